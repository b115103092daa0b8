"""Shares a search's work among its tactics by how each has lately done."""

from dataclasses import dataclass
from enum import Enum
from typing import Generic, TypeVar

Tactic = TypeVar("Tactic")

_PROMISING = 0.6  # the weight that turns lead to if they come close to the best plan without beating it
_WINNING = 3.0
_FADING = 0.55


class Result(Enum):
    BEST, CLOSE, NOTHING, FAR_OFF = range(4)


@dataclass(eq=False)
class Entry(Generic[Tactic]):
    """Of several entries, the one that is due soonest goes next."""

    tactic: Tactic
    least_weight: float = 0.02  # so that one which is out of favour can still come back
    weight: float = _PROMISING
    due: float = 0.0

    def record(self, work: float, result: Result) -> None:
        weights = {
            Result.BEST: _WINNING,
            Result.CLOSE: (self.weight + _PROMISING) / 2,
            Result.NOTHING: self.weight * _FADING,
            Result.FAR_OFF: self.weight * _FADING**4,
        }
        self.weight = max(self.least_weight, weights[result])
        self.due += work / self.weight
