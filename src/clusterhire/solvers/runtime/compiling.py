"""Gets kernels compiled, or loaded from their cache, while the clock stands still."""

import gc
import subprocess
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

from clusterhire.compiled import on_compile
from clusterhire.solvers.runtime.control import Control, core_count

Step = Callable[[], object]

_done: set[Step] = set()
_loading = threading.Lock()


def get_ready(steps: Sequence[Step], control: Control, helper: Sequence[str] | None) -> None:
    """Run each step once in this process.

    If any has to compile, the command `helper` is started to compile the same steps in reverse order on another core.
    """
    if _done.issuperset(steps):
        return
    with _loading, control.paused(), ExitStack() as cleanup:
        compiling = False

        def notice() -> None:
            nonlocal compiling
            if not compiling:
                compiling = True
                control.report(stage="compiling")
                _speed_up(cleanup, helper)

        with on_compile(notice):
            for step in steps:
                if step not in _done:
                    step()
                    _done.add(step)


def _speed_up(cleanup: ExitStack, helper: Sequence[str] | None) -> None:
    if gc.isenabled():  # the compiler makes millions of objects, and frees few
        gc.disable()
        cleanup.callback(gc.enable)
    if helper and helper[0] and core_count() > 1:
        with suppress(OSError):  # nothing depends on its success
            nowhere = subprocess.DEVNULL
            process = cleanup.enter_context(subprocess.Popen(helper, stdin=nowhere, stdout=nowhere, stderr=nowhere))
            cleanup.callback(process.kill)
