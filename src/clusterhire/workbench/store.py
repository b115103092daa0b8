"""Saved workspaces. A change is on disk before it is confirmed, and never lands on one that went unseen."""

import hashlib
import json
import re
import secrets
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from sqlite3 import Connection
from typing import Any, NamedTuple

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.workbench.database import STEPS, Database, StorageError
from clusterhire.workbench.document.scenario import Task
from clusterhire.workbench.document.workspace import FORMAT, Workspace
from clusterhire.workbench.history import Step, StopSolve, no_solve, parts_of
from clusterhire.workbench.migration import migrated

MOST_UNDOS = 100

Edit = Callable[[Workspace], Iterable[bytes] | None]  # changes it in place, and gives the content of any new digests

_DAMAGED = Message(
    "damaged-workspace",
    "Part of this workspace is damaged. Delete it, and open an export of it or restore a backup. "
    "Your other workspaces are not affected.",
)


class ConflictError(InputError):
    """Another tab changed the workspace first."""


class GoneError(InputError):
    """What was asked for has been deleted."""


class SavedWorkspace(NamedTuple):
    """A workspace as it was loaded, with the counts that tell whether it has changed."""

    workspace: Workspace
    revision: int  # counts the user's changes
    stamp: int  # counts those, and plans that arrive
    undo: str | None  # the label of the step that Undo would take back
    redo: str | None


class WorkspaceSummary(NamedTuple):
    """One line of the list of workspaces."""

    id: str
    name: str
    origin: str
    saved: str


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Store:
    """Workspaces, with their files and plans, and their steps for Undo and Redo."""

    def __init__(self, folder: Path) -> None:
        self._database = Database(folder)
        self.path = self._database.path
        if self._database.stored_format < FORMAT:
            with self._database.transaction() as database:
                _migrate(database)

    def listed(self) -> list[WorkspaceSummary]:
        """With any that is damaged, so that it can be deleted."""
        field = "CASE WHEN json_valid(document) THEN CAST(json_extract(document, '$.{}') AS TEXT) END".format
        query = f"SELECT id, {field('name')}, {field('origin')}, saved FROM workspaces ORDER BY saved DESC"
        with self._database.connection() as database:
            database.text_factory = partial(str, errors="replace")
            return [
                WorkspaceSummary(key, name or "A damaged workspace", origin or "", saved)
                for key, name, origin, saved in database.execute(query)
            ]

    def create(self, workspace: Workspace, blobs: Iterable[bytes] = ()) -> str:
        with self._database.transaction() as database:
            database.execute("INSERT INTO workspaces VALUES (?, '', 0, 0, '')", [key := secrets.token_hex(8)])
            _write(database, key, workspace, blobs, is_the_users=True)
        return key

    def load(self, key: str) -> SavedWorkspace:
        with self._database.connection() as database:
            database.execute("BEGIN")  # so that its steps are of the same moment
            return _read(database, key)

    def blob(self, key: str, digest: str) -> bytes:
        with self._database.connection() as database:
            return _blob(database, key, digest)

    def change(self, key: str, revision: int, edit: Edit, step: Step, stop: StopSolve = no_solve) -> None:
        """`edit` may fill in more of `step`. One that changes nothing is not kept for Undo."""
        with self._database.transaction() as database:
            before = parts_of(workspace := _read(database, key, revision).workspace)
            blobs = edit(workspace) or ()
            _write(database, key, workspace, blobs, is_the_users=True)
            step.record(before, workspace, stop)
            if step.parts:
                database.execute("DELETE FROM steps WHERE workspace = ? AND is_undone", [key])
                _keep(database, key, revision, step, is_undone=False)
                newest = "SELECT number FROM steps WHERE workspace = :key ORDER BY number DESC LIMIT :most"
                database.execute(
                    f"DELETE FROM steps WHERE workspace = :key AND number NOT IN ({newest})",
                    {"key": key, "most": MOST_UNDOS},
                )
            _erase_unneeded(database, key, workspace)

    def amend(self, key: str, edit: Edit) -> None:
        """For the result of a solve, which belongs to the step that asked for it."""
        with self._database.transaction() as database:
            workspace = _read(database, key).workspace
            _write(database, key, workspace, edit(workspace) or (), is_the_users=False)

    def swap(self, key: str, revision: int, is_redo: bool, stop: StopSolve = no_solve) -> tuple[Step, dict[str, Task]]:
        """Undo or redo one step. It returns the step, and the solves that should start again, by scenario."""
        with self._database.transaction() as database:
            workspace = _read(database, key, revision).workspace
            if (row := _next_step(database, key, is_redo, "number, CAST(step AS BLOB)")) is None:
                word = "redo" if is_redo else "undo"
                raise InputError(Message(f"nothing-to-{word}", f"There is nothing left to {word}."))
            try:
                step = Step.model_validate_json(row[1])
                to_start, workspace = step.cut_off, step.swap(workspace, stop)
            except (KeyError, TypeError, ValueError):
                text = "What was kept of that step is damaged, so it stays as it is. The rest of your work is safe."
                raise StorageError(Message("damaged-step", text)) from None
            _keep(database, key, row[0], step, is_undone=not is_redo)
            _write(database, key, workspace, (), is_the_users=True)
        return step, to_start

    def delete(self, key: str, revision: int | None = None) -> None:
        with self._database.transaction() as database:
            _row(database, key, revision)
            database.execute("DELETE FROM workspaces WHERE id = ?", [key])


def _row(database: Connection, key: str, revision: int | None) -> tuple[bytes, int, int]:
    query = "SELECT CAST(document AS BLOB), revision, stamp FROM workspaces WHERE id = ?"
    if (row := database.execute(query, [key]).fetchone()) is None:
        raise GoneError(Message("workspace-gone", "This workspace has been deleted."))
    if revision not in (None, row[1]):
        raise ConflictError(
            Message(
                "changed-elsewhere",
                "That was not saved, because this workspace was changed in another tab. ",
                "You now see the latest version: make your change again if you still want it.",
            )
        )
    return row[0], row[1], row[2]


def _read(database: Connection, key: str, revision: int | None = None) -> SavedWorkspace:
    document, revision, stamp = _row(database, key, revision)
    try:
        workspace = Workspace.model_validate_json(document)
    except ValueError:
        raise StorageError(_DAMAGED) from None
    undo, redo = (_next_step(database, key, is_redo, "label") for is_redo in (False, True))
    return SavedWorkspace(workspace, revision, stamp, undo and undo[0], redo and redo[0])


def _next_step(database: Connection, key: str, is_redo: bool, columns: str) -> Any:
    order = "ASC" if is_redo else "DESC"
    query = f"SELECT {columns} FROM steps WHERE workspace = ? AND is_undone = ? ORDER BY number {order}"
    return database.execute(query, [key, is_redo]).fetchone()


def _blob(database: Connection, key: str, digest: str) -> bytes:
    query = "SELECT CAST(content AS BLOB) FROM blobs WHERE workspace = ? AND digest = ?"
    if (row := database.execute(query, [key, digest]).fetchone()) is None:
        raise GoneError(Message("content-gone", "That file or plan is no longer in the workspace. Reload the page."))
    if digest_of(content := row[0] or b"") != digest:
        raise StorageError(_DAMAGED)
    return content


def _write(database: Connection, key: str, workspace: Workspace, blobs: Iterable[bytes], is_the_users: bool) -> None:
    database.execute(
        "UPDATE workspaces SET document = ?, revision = revision + ?, stamp = stamp + 1, saved = ? WHERE id = ?",
        [workspace.model_dump_json(), is_the_users, datetime.now(UTC).isoformat(), key],
    )
    database.executemany(
        "INSERT OR IGNORE INTO blobs VALUES (?, ?, ?)", ((key, digest_of(blob), blob) for blob in blobs)
    )


def _keep(database: Connection, key: str, number: int, step: Step, is_undone: bool) -> None:
    text = step.model_dump_json()
    digests = " ".join(set(re.findall(r'"([0-9a-f]{64})"', text)))
    database.execute(
        "INSERT OR REPLACE INTO steps VALUES (?, ?, ?, ?, ?, ?)", [key, number, is_undone, step.label, digests, text]
    )


def _erase_unneeded(database: Connection, key: str, workspace: Workspace) -> None:
    """Not when a plan arrives, since a request may be about to show the one before it."""
    needed = workspace.digests()
    for (digests,) in database.execute("SELECT digests FROM steps WHERE workspace = ?", [key]):
        needed.update(digests.split())
    held = {digest for (digest,) in database.execute("SELECT digest FROM blobs WHERE workspace = ?", [key])}
    database.executemany("DELETE FROM blobs WHERE workspace = ? AND digest = ?", ((key, one) for one in held - needed))


def _migrate(database: Connection) -> None:
    """Format 1 kept a whole document for each Undo. Its steps are the differences between those.

    A damaged document is left as it is, and Undo ends at a damaged step, so that all the rest still opens.
    """
    if (version := database.execute("PRAGMA user_version").fetchone()[0]) == FORMAT:
        return  # another server came first
    database.execute(STEPS)
    for key, document in database.execute("SELECT id, CAST(document AS BLOB) FROM workspaces").fetchall():
        query = "SELECT revision, CAST(document AS BLOB) FROM history WHERE workspace = ? ORDER BY revision DESC"
        blob = partial(_blob, database, key)
        with suppress(InputError, ValueError):
            later = migrated(json.loads(document), version, blob)
            database.execute("UPDATE workspaces SET document = ? WHERE id = ?", [later.model_dump_json(), key])
            for revision, older in database.execute(query, [key]).fetchall():
                earlier, step = (
                    migrated(json.loads(older), version, blob),
                    Step(label="A change from before the upgrade"),
                )
                step.record(parts_of(earlier), later, no_solve)
                step.began_in = step.ended_in = next((name.split("/")[0] for name in step.parts if "/" in name), "")
                if step.parts:
                    _keep(database, key, revision, step, is_undone=False)
                later = earlier
    database.execute("DROP TABLE history")
    database.execute(f"PRAGMA user_version = {FORMAT}")
