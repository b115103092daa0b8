"""When a solve stops, and how it reports its progress."""

import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import Any

_REPORT_EVERY = 0.1


@dataclass(frozen=True)
class Progress:
    """The state of a solve. The figures are those of the best plan so far, and None until there is one."""

    stage: str = "starting"
    seconds: float = 0.0
    profit: float | None = None
    communication_cost: float | None = None
    team_size: int | None = None
    profit_bound: float | None = None


Callback = Callable[[Progress], object]


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Control:
    """The clock, callback and stop signal of one solve, or of a part of its `parent`."""

    def __init__(
        self, time_limit: float | None = None, callback: Callback | None = None, parent: "Control | None" = None
    ) -> None:
        self.time_limit, self.callback = time_limit, callback
        self._cancelled_by: str | None = None
        self._parent = parent
        self.failures: list[str] = []
        self.state = Progress()
        self._started = self._reported = time.perf_counter()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock during this block."""
        elapsed = self.seconds
        with self._parent.paused() if self._parent else nullcontext():
            yield
        self._started = time.perf_counter() - elapsed

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return math.inf if self.time_limit is None else self.time_limit - self.seconds

    @property
    def cancelled_by(self) -> str | None:
        return self._cancelled_by or (self._parent.cancelled_by if self._parent else None)

    @property
    def stopped_by(self) -> str | None:
        return self.cancelled_by or ("time_limit" if self.remaining <= 0 else None)

    def part(self, share: float = 1.0, stage: str | None = None, is_heard: bool = False) -> "Control":
        """A control for one step of this solve, with this share of the time left.

        It reports only that time passes, unless it `is_heard`.
        """
        time_limit = None if self.time_limit is None else max(1e-3, share * self.remaining)

        def pass_on(state: Progress) -> None:
            if is_heard:
                self.state = state
                self.report()
            else:
                self._report_if_due()

        part = Control(time_limit, pass_on, self)
        if stage is not None:
            self.report(stage=stage)
        return part

    def cancel(self, reason: str) -> None:
        self._cancelled_by = self._cancelled_by or reason

    def fail(self, message: str) -> None:
        """Record that a step failed. The solve goes on with what it has."""
        if message not in self.failures:
            self.failures.append(message)
        if self._parent is not None:
            self._parent.fail(message)

    def report(self, **changes: Any) -> None:
        self._reported = time.perf_counter()
        self.state = replace(self.state, seconds=self.seconds, **changes)
        if self.callback is not None and self.callback(self.state) is True:
            self.cancel("callback")

    def should_stop(self) -> bool:
        """Call the callback if that is due, and then say whether the solve is over."""
        self._report_if_due()
        return self.stopped_by is not None

    def _report_if_due(self) -> None:
        if time.perf_counter() - self._reported > _REPORT_EVERY:
            self.report()

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Let the first Ctrl-C end the solve in good order. A second one raises as usual."""
        usual = signal.default_int_handler
        if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is not usual:
            yield
            return

        def interrupt(*_: object) -> None:
            signal.signal(signal.SIGINT, usual)
            self.cancel("interrupt")

        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)
