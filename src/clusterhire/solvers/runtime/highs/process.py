"""Runs HiGHS in a process of its own, so that it can be stopped at any moment and its crash does not end ours."""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import Any

from clusterhire.arrays import Floats
from clusterhire.solvers.runtime.effort import Effort
from clusterhire.solvers.runtime.highs.program import Program

Message = tuple[str, Any]

_COMMAND = [sys.executable, "-P", "-m", "clusterhire.solvers.runtime.highs.worker"]
_ENTRIES_WORTH_THE_MEMORY = 200_000  # after a larger program, the worker holds too much memory to be kept idle
# In a process group of its own, the worker does not get Ctrl-C. This process does, and then ends the worker.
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
    on_proof: Callable[[float], object] = float,
    on_iterations: Callable[[int], object] = int,
    **options: Any,
) -> Message:
    """Returns the worker's last message, or ("stopped", None). A failure also becomes a warning."""
    with closing(_messages((program.packed(), start, {"threads": effort.threads} | options), should_stop)) as messages:
        for kind, content in messages:
            if kind == "plan":
                on_plan(content)
            elif kind == "bound":
                on_bound(content)
            elif kind == "proved":
                on_proof(content)
            elif kind == "iterations":
                on_iterations(content)
            else:
                if kind == "failed":
                    effort.control.fail(f"HiGHS failed ({content}), so the proof was not completed.")
                return kind, content
    return "stopped", None


class _Worker:
    """A process that runs HiGHS. It ends by itself when this one does."""

    def __init__(self) -> None:
        self.command, self.inbox = _COMMAND, queue.Queue[Message]()
        self.process = subprocess.Popen(_COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, **_APART)
        self.threads = [threading.Thread(target=self._listen, daemon=True)]
        self.threads[0].start()

    def give(self, arguments: tuple[Any, ...]) -> None:
        def write() -> None:
            assert self.process.stdin is not None
            with suppress(OSError), open(self.process.stdin.fileno(), "wb", closefd=False) as outgoing:
                pickle.dump(arguments, outgoing)

        self.threads[1:] = [threading.Thread(target=write, daemon=True)]
        self.threads[1].start()

    def _listen(self) -> None:
        assert self.process.stdout is not None
        with (
            suppress(EOFError, OSError, pickle.UnpicklingError),
            open(self.process.stdout.fileno(), "rb", closefd=False) as incoming,
        ):
            while True:
                self.inbox.put(pickle.load(incoming))
        self.inbox.put(("failed", "its process ended early, perhaps for lack of memory"))

    def end(self) -> None:
        with self.process:
            self.process.kill()
            for thread in self.threads:
                thread.join()


_idle: list[_Worker] = []  # starting one takes longer than most small proofs
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


@atexit.register
def _end_idle_workers() -> None:
    while _idle:
        _idle.pop().end()


def _a_worker() -> _Worker:
    with suppress(IndexError):
        worker = _idle.pop()
        if worker.command == _COMMAND and worker.process.poll() is None:
            return worker
        worker.end()
    return _Worker()


def _messages(arguments: tuple[Any, ...], should_stop: Callable[[], bool]) -> Generator[Message, None, None]:
    try:
        worker, finished = _a_worker(), False
    except OSError as error:
        yield "failed", f"it could not be started: {error.strerror}"
        return
    try:
        worker.give(arguments)
        while not should_stop():
            with suppress(queue.Empty):
                message = worker.inbox.get(timeout=0.02)
                finished = message[0] in ("optimal", "infeasible", "limit")
                yield message
    finally:
        if finished and not _idle and len(arguments[0].weight) < _ENTRIES_WORTH_THE_MEMORY:
            _idle.append(worker)
        else:
            worker.end()
