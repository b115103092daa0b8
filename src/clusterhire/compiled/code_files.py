"""The files of one kernel's machine code, in place of Numba's own.

Numba trusts whatever it finds on disk, and its paths can pass the 260 characters that Windows allows.
"""

import hashlib
import pickle
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.serialize import dumps

from clusterhire.compiled.cache import LONGEST_NAME

_CHECKSUM_SIZE = hashlib.sha256().digest_size


class CodeFiles:
    """A file for each of Numba's keys, with a short name and a checksum. One that is damaged counts as missing."""

    def __init__(self, folder: Path, identity: str) -> None:
        """`identity` tells this kernel, as this Python and this Numba compile it, from all others."""
        self._folder, self._identity = folder, identity

    def load(self, key: object) -> Any:
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, content = stored[:_CHECKSUM_SIZE], stored[_CHECKSUM_SIZE:]
        if hashlib.sha256(content).digest() != checksum:
            return None
        own_key, code = pickle.loads(content)
        return code if own_key == key else None

    def save(self, key: object, code: Any) -> None:
        """A full disk costs only the cache."""
        content, draft = dumps((key, code)), self._folder / f"{secrets.token_hex(6)}.part"
        with suppress(OSError):
            try:
                draft.write_bytes(hashlib.sha256(content).digest() + content)
                draft.replace(self._path(key))
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, key: object) -> Path:
        name = hashlib.sha256(f"{self._identity} {key}".encode(errors="replace")).hexdigest()
        return self._folder / name[:LONGEST_NAME]
