"""Solves that run beside the server, a few at a time."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from clusterhire.errors import InputError, NoPlanError
from clusterhire.solvers.api import Callback, Progress

MOST_AT_ONCE = 3


class RefusalError(Exception):
    """A request that is turned down, with its HTTP status."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class Job:
    """One solve in the background: its progress, whether it is to stop, and how it ended."""

    def __init__(self) -> None:
        self.progress, self.stopping, self.finished = Progress(), False, False
        self.error: Exception | None = None

    def watch(self, progress: Progress) -> bool:
        self.progress = progress
        return self.stopping


class Runner:
    """Runs jobs on threads, at most `MOST_AT_ONCE` at a time."""

    def __init__(self) -> None:
        self._places = threading.BoundedSemaphore(MOST_AT_ONCE)

    def _take_place(self) -> None:
        if not self._places.acquire(blocking=False):
            raise RefusalError(429, f"{MOST_AT_ONCE} solves are already running. Stop one, or wait for it to finish.")

    @contextmanager
    def place(self) -> Iterator[None]:
        """For work that a request waits for."""
        self._take_place()
        try:
            yield
        finally:
            self._places.release()

    def start(self, work: Callable[[Callback], None]) -> Job:
        self._take_place()
        self._run(job := Job(), work, has_place=True)
        return job

    def queue(self, job: Job, work: Callable[[Callback], None]) -> None:
        """Like `start`, but it waits for a place, and does nothing if it is stopped before it gets one."""
        self._run(job, work, has_place=False)

    def _run(self, job: Job, work: Callable[[Callback], None], has_place: bool) -> None:
        def run() -> None:
            if not has_place:
                self._places.acquire()
            try:
                if has_place or not job.stopping:
                    work(job.watch)
            except (InputError, NoPlanError) as error:
                error.__context__ = None  # with the traceback, it would keep the solve's memory
                job.error = error.with_traceback(None)
            except Exception:
                logging.getLogger(__name__).exception("A solve failed")
                job.error = RuntimeError("The solve failed, which is a bug. The server's terminal has the details.")
            finally:
                self._places.release()
                job.finished = True

        threading.Thread(target=run, daemon=True).start()
