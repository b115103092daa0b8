"""Whether this Numba can take the shortcuts of `linking` and `borrowing`. If not, everything is plain `njit`."""

import os
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba

from clusterhire.compiled.cache import cache_folder

SETTING = "CLUSTERHIRE_KERNELS"  # "plain" or "linked" settles it
_TESTED = ("0.61.", "0.68.")
_SECONDS_FOR_THE_PROBE = 120


@cache
def shortcuts_work() -> bool:
    if os.environ.get(SETTING) in ("plain", "linked"):
        return os.environ[SETTING] == "linked"
    if numba.__version__.startswith(_TESTED):
        return _private_parts_are_there()
    folder = cache_folder()
    verdict = folder / f"numba-{numba.__version__}" if folder else None
    if verdict is not None and verdict.exists():
        return verdict.read_bytes() == b"linked"
    works = _private_parts_are_there() and _probe_passes()
    if verdict is not None:
        with suppress(OSError):
            draft = verdict.with_name(f"{os.getpid()}.part")
            draft.write_bytes(b"linked" if works else b"plain")
            draft.replace(verdict)
    return works


def _private_parts_are_there() -> bool:
    """Whether Numba still has the methods that `linking` replaces. Replacing a renamed one would raise nothing."""
    try:
        from numba.core.codegen import CPUCodeLibrary

        import clusterhire.compiled.borrowing
        import clusterhire.compiled.linking  # noqa: F401
    except Exception:
        return False
    return all(hasattr(CPUCodeLibrary, name) for name in ("_optimize_final_module", "_finalize_final_module"))


def _probe_passes() -> bool:
    """It runs in a process of its own, since a mismatch in LLVM can end one."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("probe.py"))]
    environment = os.environ | {SETTING: "linked"}
    try:
        result = subprocess.run(command, env=environment, capture_output=True, timeout=_SECONDS_FOR_THE_PROBE)
    except (OSError, subprocess.TimeoutExpired):
        return False
    return result.returncode == 0
