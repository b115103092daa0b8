"""Where the kernels' machine code is kept."""

import hashlib
import os
import re
import shutil
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

LONGEST_NAME = 20  # of a file of machine code

_PACKAGE = Path(__file__).parent.parent
_OUR_FOLDER = re.compile(r"clusterhire-[0-9a-f]{12}")
_SECONDS_KEPT_IF_SHARED = 30 * 86_400


@cache
def cache_folder() -> Path | None:
    """The first writable place, under a digest of all kernel sources.

    Numba notices a change only in the file of the cached function itself, and not in the files that it calls.
    """
    sources = (path.read_bytes() for path in sorted(_PACKAGE.rglob("*.py")))
    digest = hashlib.sha256(b"".join(text for text in sources if b"clusterhire.compiled" in text)).hexdigest()
    own = _PACKAGE / "__pycache__"
    chosen = [Path(place) for place in [os.environ.get("NUMBA_CACHE_DIR")] if place]
    for base in (*chosen, own, platformdirs.user_cache_path()):
        folder = base / f"clusterhire-{digest[:12]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(prefix="x" * LONGEST_NAME, dir=folder).close()  # Windows limits a path's length
            os.utime(folder)
        except OSError:
            continue
        # In a shared place, another installation may still be using its own.
        _clear_others(folder, 0 if base == own else _SECONDS_KEPT_IF_SHARED)
        return folder
    return None


def _clear_others(current: Path, unused_for: float) -> None:
    for folder in current.parent.glob("clusterhire-*"):
        with suppress(OSError):
            ours = _OUR_FOLDER.fullmatch(folder.name) and folder != current
            if ours and time.time() - folder.stat().st_mtime >= unused_for:
                shutil.rmtree(folder)
