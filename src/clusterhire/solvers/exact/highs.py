"""Runs HiGHS in a process of its own, so that it can be stopped at any moment, and its death is not ours."""

import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import Any

from clusterhire.arrays import Floats
from clusterhire.solvers.exact.program import Program
from clusterhire.solvers.runtime.effort import Effort

Message = tuple[str, Any]

_COMMAND = [sys.executable, "-P", "-m", "clusterhire.solvers.exact.worker"]
# Apart from ours, it does not get Ctrl-C. This process does, and then ends it.
_APART: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    _APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}


def run_highs(
    program: Program,
    start: Floats | None,
    effort: Effort,
    should_stop: Callable[[], bool],
    on_plan: Callable[[Floats], object],
    on_bound: Callable[[float], object],
) -> Message:
    """Returns the worker's last message, or ("stopped", None). A failure also becomes a warning."""
    with closing(_messages((program.packed(), start, {"threads": effort.threads}), should_stop)) as messages:
        for kind, content in messages:
            if kind == "plan":
                on_plan(content)
            elif kind == "bound":
                on_bound(content)
            else:
                if kind == "failed":
                    effort.control.fail(f"HiGHS failed ({content}), so the proof was not completed.")
                return kind, content
    return "stopped", None


def _messages(arguments: tuple[Any, ...], should_stop: Callable[[], bool]) -> Generator[Message, None, None]:
    inbox: queue.Queue[Message] = queue.Queue()
    try:
        worker = subprocess.Popen(_COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, **_APART)
    except OSError as error:
        yield "failed", f"it could not be started: {error.strerror}"
        return

    def converse() -> None:
        assert worker.stdin is not None and worker.stdout is not None
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            with open(worker.stdin.fileno(), "wb", closefd=False) as outgoing:
                pickle.dump(arguments, outgoing)
            with open(worker.stdout.fileno(), "rb", closefd=False) as incoming:
                while True:
                    inbox.put(pickle.load(incoming))
        inbox.put(("failed", "its process ended early, perhaps for lack of memory"))

    with worker:
        listener = threading.Thread(target=converse, daemon=True)
        listener.start()
        try:
            while not should_stop():
                with suppress(queue.Empty):
                    yield inbox.get(timeout=0.02)
        finally:
            worker.kill()
            listener.join()
