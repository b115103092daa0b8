"""Workspaces in SQLite. A change is on disk before it is confirmed, and never lands on one that went unseen."""

import hashlib
import json
import os
import re
import secrets
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.workbench.document.workspace import FORMAT, Workspace
from clusterhire.workbench.migration import migrated

FILE_NAME = "workspaces.sqlite"
MOST_UNDOS = 30

_OWNER = "workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE"
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS workspaces (
    id TEXT PRIMARY KEY, document TEXT NOT NULL, revision INTEGER NOT NULL, stamp INTEGER NOT NULL, saved TEXT NOT NULL
);
CREATE TABLE IF NOT EXISTS history (
    {_OWNER}, revision INTEGER, document TEXT NOT NULL, PRIMARY KEY (workspace, revision)
);
CREATE TABLE IF NOT EXISTS blobs ({_OWNER}, digest TEXT, content BLOB NOT NULL, PRIMARY KEY (workspace, digest));
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class StorageError(InputError):
    """The database cannot be opened or written."""


class ConflictError(InputError):
    """Another tab changed the workspace first."""


class GoneError(InputError):
    """What was asked for has been deleted."""


class SavedWorkspace(NamedTuple):
    """A workspace as it was loaded, with the counts that tell whether it has changed."""

    workspace: Workspace
    revision: int  # counts the user's changes
    stamp: int  # counts those, and plans that arrive
    can_undo: bool


class WorkspaceSummary(NamedTuple):
    """One line of the list of workspaces."""

    id: str
    name: str
    origin: str
    saved: str


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def usual_folder() -> Path:
    from platformdirs import user_data_path

    return user_data_path("clusterhire", appauthor=False)


class Store:
    """The SQLite database of workspaces, their files and plans, and their steps for Undo."""

    def __init__(self, folder: Path) -> None:
        self.path = folder.absolute() / FILE_NAME
        try:
            folder.mkdir(0o700, parents=True, exist_ok=True)
            os.close(os.open(self.path, os.O_CREAT | os.O_RDWR, 0o600))
            self.path.chmod(0o600)  # SQLite gives its journal the same
        except OSError as error:
            raise StorageError(
                Message(
                    "unusable-folder",
                    f"Work cannot be kept in {folder} ({error.strerror}). Choose another with ",
                    Remedy("workspace"),
                    ".",
                )
            ) from None
        with self._connection() as database:
            version = database.execute("PRAGMA user_version").fetchone()[0]
            if version > FORMAT:
                raise StorageError(
                    Message("newer-store", f"{self.path} was saved by a newer clusterhire. Upgrade this one.")
                )
            if version == 0:
                database.executescript(f"PRAGMA auto_vacuum = FULL; {_SCHEMA}")
        if 0 < version < FORMAT:
            self._migrate()

    def _migrate(self) -> None:
        """Every document, with its steps for Undo, or none of them."""
        with self._transaction() as database:
            version = database.execute("PRAGMA user_version").fetchone()[0]  # another server may have come first
            for table in ("workspaces", "history"):
                for row, document in database.execute(f"SELECT rowid, document FROM {table}").fetchall():
                    newer = migrated(json.loads(document), version).model_dump_json()
                    database.execute(f"UPDATE {table} SET document = ? WHERE rowid = ?", [newer, row])
            database.execute(f"PRAGMA user_version = {FORMAT}")

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self.path, timeout=60, isolation_level=None)) as database:
                # What is deleted has salaries in it, so it is overwritten too.
                database.executescript(
                    "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA synchronous = EXTRA"
                )
                yield database
        except sqlite3.DatabaseError as error:
            if getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                raise StorageError(
                    Message(
                        "damaged-store",
                        f"{self.path} is damaged. Restore it from a backup, or move it away to start afresh.",
                    )
                ) from None
            raise StorageError(
                Message(
                    "store-not-written",
                    f"That was not saved: {self.path} cannot be written ({error}). ",
                    "If the disk is full, free some space and try again. Your earlier work is safe.",
                )
            ) from None

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with self._connection() as database:
            database.execute("BEGIN IMMEDIATE")
            yield database
            database.execute("COMMIT")  # otherwise closing rolls it back

    def listed(self) -> list[WorkspaceSummary]:
        query = "SELECT id, json_extract(document, '$.name'), json_extract(document, '$.origin'), saved FROM workspaces"
        with self._connection() as database:
            return list(map(WorkspaceSummary._make, database.execute(f"{query} ORDER BY saved DESC")))

    def create(self, workspace: Workspace, blobs: Iterable[bytes] = ()) -> str:
        with self._transaction() as database:
            database.execute("INSERT INTO workspaces VALUES (?, '', 0, 0, '')", [key := secrets.token_hex(8)])
            _write(database, key, workspace, blobs, is_the_users=True)
        return key

    def load(self, key: str) -> SavedWorkspace:
        with self._connection() as database:
            return _read(database, key)

    def blob(self, key: str, digest: str) -> bytes:
        with self._connection() as database:
            row = database.execute(
                "SELECT content FROM blobs WHERE workspace = ? AND digest = ?", [key, digest]
            ).fetchone()
        if row is None:
            raise GoneError(
                Message("content-gone", "That file or plan is no longer in the workspace. Reload the page.")
            )
        return bytes(row[0])

    def change(self, key: str, revision: int, edit: Callable[[Workspace], Iterable[bytes] | None]) -> None:
        """`edit` changes the workspace in place, and returns the content of any digests that it adds."""
        with self._transaction() as database:
            workspace = _read(database, key, revision).workspace
            blobs = edit(workspace) or ()
            database.execute("INSERT INTO history SELECT id, revision, document FROM workspaces WHERE id = ?", [key])
            newest = "SELECT revision FROM history WHERE workspace = :key ORDER BY revision DESC LIMIT :most"
            database.execute(
                f"DELETE FROM history WHERE workspace = :key AND revision NOT IN ({newest})",
                {"key": key, "most": MOST_UNDOS},
            )
            _write(database, key, workspace, blobs, is_the_users=True)
            _erase_unneeded(database, key, workspace)

    def amend(self, key: str, edit: Callable[[Workspace], Iterable[bytes] | None]) -> None:
        """For the result of a solve, which belongs to the change that asked for it."""
        with self._transaction() as database:
            workspace = _read(database, key).workspace
            _write(database, key, workspace, edit(workspace) or (), is_the_users=False)

    def undo(self, key: str, revision: int) -> None:
        with self._transaction() as database:
            if not _read(database, key, revision).can_undo:
                raise InputError(Message("nothing-to-undo", "There is nothing left to undo."))
            last, document = database.execute(
                "SELECT max(revision), document FROM history WHERE workspace = ?", [key]
            ).fetchone()
            database.execute("DELETE FROM history WHERE workspace = ? AND revision = ?", [key, last])
            _write(database, key, Workspace.model_validate_json(document), (), is_the_users=True)

    def delete(self, key: str, revision: int | None = None) -> None:
        with self._transaction() as database:
            _read(database, key, revision)
            database.execute("DELETE FROM workspaces WHERE id = ?", [key])


def _read(database: sqlite3.Connection, key: str, revision: int | None = None) -> SavedWorkspace:
    has_history = "EXISTS (SELECT 1 FROM history WHERE workspace = id)"
    row = database.execute(
        f"SELECT document, revision, stamp, {has_history} FROM workspaces WHERE id = ?", [key]
    ).fetchone()
    if row is None:
        raise GoneError(Message("workspace-gone", "This workspace has been deleted."))
    if revision not in (None, row[1]):
        raise ConflictError(
            Message(
                "changed-elsewhere",
                "That was not saved, because this workspace was changed in another tab. ",
                "You now see the latest version: make your change again if you still want it.",
            )
        )
    return SavedWorkspace(Workspace.model_validate_json(row[0]), row[1], row[2], bool(row[3]))


def _write(
    database: sqlite3.Connection, key: str, workspace: Workspace, blobs: Iterable[bytes], is_the_users: bool
) -> None:
    database.execute(
        "UPDATE workspaces SET document = ?, revision = revision + ?, stamp = stamp + 1, saved = ? WHERE id = ?",
        [workspace.model_dump_json(), is_the_users, datetime.now(UTC).isoformat(), key],
    )
    database.executemany(
        "INSERT OR IGNORE INTO blobs VALUES (?, ?, ?)", ((key, digest_of(blob), blob) for blob in blobs)
    )


def _erase_unneeded(database: sqlite3.Connection, key: str, workspace: Workspace) -> None:
    """Not when a plan arrives, since a request may be about to show the one before it."""
    needed = workspace.digests()
    for (document,) in database.execute("SELECT document FROM history WHERE workspace = ?", [key]):
        needed.update(re.findall(r'"([0-9a-f]{64})"', document))
    held = {digest for (digest,) in database.execute("SELECT digest FROM blobs WHERE workspace = ?", [key])}
    database.executemany("DELETE FROM blobs WHERE workspace = ? AND digest = ?", ((key, one) for one in held - needed))
