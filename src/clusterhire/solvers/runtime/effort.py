"""How much an optimisation may do: an amount of counted work, which makes it reproducible, or else a time limit."""

import math
from dataclasses import dataclass, replace

from clusterhire.solvers.runtime.control import Control

# Kernels count their work in units of about this many nanoseconds. An iteration is about one trial.
NANOSECONDS_PER_WORK = 18.0
WORK_PER_ITERATION = 250


class AbandonedError(Exception):
    """Ends a step that cannot be completed in the time or memory allowed."""


@dataclass(eq=False)
class Effort:
    """The work or time that one optimisation may use, and how much of it is spent. Stages ask for it by shares."""

    control: Control
    work: float | None  # None under a time limit
    threads: int = 1
    spent: float = 0.0
    work_per_second: float = 1e9 / NANOSECONDS_PER_WORK  # on one thread
    reserve: float = 0.0  # seconds kept back for checking the plan
    patience: float = math.inf  # the work after which a search that has found nothing better ends
    may_use_highs: bool = True  # its process takes half a second to start, which a quick answer cannot spare
    begun: float = 0.0  # the seconds on the clock when it began

    def part(self, share: float, stage: str) -> "Effort":
        """This share of what is left, for an optimisation that comes first. Call `after` when that has ended."""
        work = None if self.work is None else share * self.work
        return replace(self, control=self.control.part(share, stage), work=work, spent=0.0, begun=0.0)

    def after(self, part: "Effort") -> None:
        """What is left becomes the whole, so that all stages still get their shares."""
        if self.work is not None and part.work is not None:
            self.work -= min(part.spent, part.work)
        self.begun, self.work_per_second = self.control.seconds, part.work_per_second

    def should_stop(self) -> bool:
        return self.control.should_stop() or self.control.remaining <= self.reserve

    def poll(self) -> None:
        """Raise `AbandonedError` if it is time to stop."""
        if self.should_stop():
            raise AbandonedError

    def poll_for_cancel(self) -> None:
        """The same for a step that goes on past the time limit."""
        if self.control.should_stop() and self.control.cancelled_by:
            raise AbandonedError

    def work_until(self, share: float) -> float:
        """The work, over all threads, that is left before this share of the effort is used."""
        if self.work is not None:
            return share * self.work - self.spent
        assert self.control.time_limit is not None
        seconds = (
            self.begun + share * max(1e-6, self.control.time_limit - self.reserve - self.begun) - self.control.seconds
        )
        return seconds * self.work_per_second * self.threads

    @property
    def whole_work(self) -> float:
        return self.work_until(1) - self.work_until(0)

    @property
    def share_used(self) -> float:
        return -self.work_until(0) / whole if (whole := self.whole_work) > 0 else 1.0

    def work_for_one_until(self, share: float) -> float:
        """Like `work_until`, for a step that runs on one thread."""
        return self.work_until(share) / (self.threads if self.work is None else 1)

    def out_of_time(self, share: float) -> bool:
        """For a step that counts no work: whether to stop, or this share of a time limit has gone."""
        return self.should_stop() or (self.work is None and self.work_until(share) < 0)

    def record(self, work: float, seconds: float) -> None:
        """Count a round's work, and update the estimate of the machine's speed."""
        self.spent += work
        self.work_per_second = (self.work_per_second + work / self.threads / seconds) / 2

    @property
    def limit(self) -> str:
        """The `stopped_by` of a solve that is neither cancelled nor proved."""
        if self.control.failures:
            return "failure"
        return "iterations" if self.work is not None and not self.control.stopped_by else "time_limit"


class Stall:
    """Tells when a search has gone on for too long without a better value. It counts from when it is made."""

    def __init__(self, effort: Effort, share_of_patience: float = 1.0) -> None:
        self._effort, self._share, self._best = effort, share_of_patience, -math.inf
        self._begun = self._improved_at = effort.spent

    def notice(self, value: float) -> None:
        if value > self._best:
            self._best, self._improved_at = value, self._effort.spent

    @property
    def is_stalled(self) -> bool:
        """Whether the best value has stood for the effort's patience, and for longer than it took to find."""
        enough = max(self._share * self._effort.patience, self._improved_at - self._begun)
        return self._best > -math.inf and self._effort.spent - self._improved_at > enough
