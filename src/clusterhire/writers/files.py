"""Writing files whole or not at all, and never over an input."""

import os
import secrets
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from clusterhire.errors import InputError
from clusterhire.messages import Message


def check_target(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a file that cannot be written, before any time is spent on its content."""
    try:
        if path.is_dir():
            raise InputError(Message("output-is-folder", "This is a folder. Give a file name.", source=str(path)))
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise InputError(
                Message(
                    "output-is-input",
                    "This is one of the inputs, which are never overwritten. Choose another.",
                    source=str(path),
                )
            )
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise _unwritable(path, error) from None


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(folder, error) from None


def claim_folder(folder: Path, names: Sequence[str]) -> None:
    """Make a folder for new tables. Tables already there may be someone's only copy, so they are left alone."""
    make_folder(folder)
    for name in names:
        if (folder / name).exists():
            raise InputError(
                Message(
                    "output-exists", "It already exists. Choose another place, or delete it.", source=str(folder / name)
                )
            )
        check_target(folder / name)


@contextmanager
def replacing(*paths: Path) -> Iterator[list[Path]]:
    """Yield temporary files, which take the places of `paths` only once all are complete."""
    drafts = [path.with_name(f".{secrets.token_hex(6)}.part") for path in paths]
    try:
        for draft, path in zip(drafts, paths, strict=True):
            draft.touch(0o600 if path.exists() else 0o666)  # never more open than the old file, even for a moment
        yield drafts
        for draft, path in zip(drafts, paths, strict=True):
            if path.exists():
                _copy_access(path, draft)
            os.replace(draft, path)
    except OSError as error:
        raise _unwritable(paths[0], error) from None
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()


def _copy_access(old: Path, new: Path) -> None:
    """Let the same people read the new file as could read the old."""
    before = old.stat()
    if sys.platform != "win32":
        for owner in (-1, before.st_uid):  # anyone may choose among their groups, but only root the owner
            with suppress(OSError):
                os.chown(new, owner, before.st_gid)
    with suppress(OSError):  # some file systems have no modes
        shutil.copystat(old, new)  # with any access control list, on Linux
        os.utime(new)
        if new.stat().st_gid != before.st_gid:
            new.chmod(stat.S_IMODE(before.st_mode) & ~stat.S_IRWXG)


def write_file(path: Path, content: bytes) -> None:
    with replacing(path) as (draft,):
        draft.write_bytes(content)


def _unwritable(path: Path, error: OSError) -> InputError:
    fix = "Choose a folder that you can write to."
    if isinstance(error, PermissionError) and path.exists():  # Windows locks a file that Excel has open
        fix = f"Close it in any other program, or {fix.lower()}"
    return InputError(Message("unwritable-output", f"It cannot be written ({error.strerror}). {fix}", source=str(path)))
