"""Shares a search's work among its heuristics by how each has lately done.

This is stride scheduling: a round of work w makes its heuristic due w / weight later, and the one due soonest goes
next. So each gets work in proportion to its weight.
"""

from dataclasses import dataclass
from enum import Enum
from typing import Generic, TypeVar

Heuristic = TypeVar("Heuristic")

_PROMISING = 0.6  # the weight that a heuristic tends to if it comes close to the best plan without beating it
_WINNING = 3.0  # the weight after a new best plan
_FADING = 0.55  # multiplies the weight after a round that found nothing of use


class Success(Enum):
    """How well a round did, compared with the plans already known."""

    BEST, CLOSE, NOTHING, FAR_OFF = range(4)


@dataclass(eq=False)
class WorkShare(Generic[Heuristic]):
    """One heuristic's weight, and when it is next due."""

    heuristic: Heuristic
    least_weight: float = 0.02  # so that one which is out of favour can still come back
    weight: float = _PROMISING
    due: float = 0.0

    def record(self, work: float, success: Success) -> None:
        weights = {
            Success.BEST: _WINNING,
            Success.CLOSE: (self.weight + _PROMISING) / 2,
            Success.NOTHING: self.weight * _FADING,
            Success.FAR_OFF: self.weight * _FADING**4,
        }
        self.weight = max(self.least_weight, weights[success])
        self.due += work / self.weight
