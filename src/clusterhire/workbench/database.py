"""The SQLite file of saved work: its tables, its connections, and what their failures mean."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.workbench.document.workspace import FORMAT

FILE_NAME = "workspaces.sqlite"
SECONDS_TO_WAIT = 30  # for a lock

_OWNER = "workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE"
# `digests` are those that the step names, so that its files and plans are kept without its being parsed.
STEPS = f"""CREATE TABLE IF NOT EXISTS steps (
    {_OWNER}, number INTEGER, is_undone INTEGER NOT NULL, label TEXT NOT NULL, digests TEXT NOT NULL,
    step TEXT NOT NULL, PRIMARY KEY (workspace, number)
)"""
_SCHEMA = f"""
PRAGMA auto_vacuum = FULL;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS workspaces (
    id TEXT PRIMARY KEY, document TEXT NOT NULL, revision INTEGER NOT NULL, stamp INTEGER NOT NULL, saved TEXT NOT NULL
);
{STEPS};
CREATE TABLE IF NOT EXISTS blobs ({_OWNER}, digest TEXT, content BLOB NOT NULL, PRIMARY KEY (workspace, digest));
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class StorageError(InputError):
    """The database cannot be opened, read or written."""


def usual_folder() -> Path:
    from platformdirs import user_data_path

    return user_data_path("clusterhire", appauthor=False)


class Database:
    """It is made if it is not there. `stored_format` is what it had when it was opened."""

    def __init__(self, folder: Path) -> None:
        self.path = folder.absolute() / FILE_NAME
        try:
            folder.mkdir(0o700, parents=True, exist_ok=True)
            os.close(os.open(self.path, os.O_CREAT | os.O_RDWR, 0o600))
            self.path.chmod(0o600)  # SQLite gives its journal the same
        except OSError as error:
            text = f"Work cannot be kept in {folder} ({error.strerror}). Choose another with "
            raise StorageError(Message("unusable-folder", text, Remedy("workspace"), ".")) from None
        with self.connection() as connection:
            version = connection.execute("PRAGMA user_version").fetchone()[0]
            if version > FORMAT:
                text = f"{self.path} was saved by a newer clusterhire. Upgrade this one."
                raise StorageError(Message("newer-store", text))
            if version == 0:
                connection.executescript(_SCHEMA)
        self.stored_format: int = version or FORMAT

    @contextmanager
    def connection(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self.path, timeout=SECONDS_TO_WAIT, isolation_level=None)) as connection:
                # What is deleted has salaries in it, so no trace of it is left in the file.
                connection.executescript(
                    "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA synchronous = EXTRA"
                )
                yield connection
        except sqlite3.DatabaseError as error:
            raise StorageError(self._explained(error)) from None

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        with self.connection() as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.execute("COMMIT")  # otherwise closing rolls it back

    def _explained(self, error: sqlite3.DatabaseError) -> Message:
        safe = "Nothing was changed, and your earlier work is safe."
        match getattr(error, "sqlite_errorcode", 0) & 0xFF:  # the higher bits only give detail
            case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_NOTADB:
                text = f"{self.path} is damaged. Restore it from a backup, or move it away to start afresh."
                return Message("damaged-store", text)
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
                text = f"Another program has locked {self.path}, as a backup or a database viewer may."
                return Message("store-locked", f"{text} Close it, or wait, and try again. {safe}")
            case sqlite3.SQLITE_FULL:
                text = f"The disk is full, so {self.path} cannot be written. Free some space and try again."
                return Message("disk-full", f"{text} {safe}")
            case _:
                text = f"{self.path} cannot be used ({error}). Check that its folder is there and can be written to."
                return Message("store-not-written", f"{text} {safe}")
