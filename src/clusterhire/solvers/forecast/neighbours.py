"""What a decision would lose if one of its choices went the other way."""

from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Floats
from clusterhire.solvers.forecast.choices import Choices
from clusterhire.solvers.forecast.gains import Gains
from clusterhire.solvers.forecast.outcomes import worth
from clusterhire.solvers.forecast.pricing import Book

_CLOSE = 0.25  # of a choice's clear gain


class Other(NamedTuple):
    """By free choice, in cents, and NaN where it is not known."""

    cost: Floats  # in value
    error: Floats
    if_won: Floats  # what a deal adds to an outcome in which it is won
    is_close: Flags  # the cost is small, or within twice its error
    is_estimated: bool  # from switches, and not by staffing each outcome afresh


class Neighbours:
    """The decisions that differ from this one in one choice, and in whatever its links take with it."""

    def __init__(self, choices: Choices, decision: Flags) -> None:
        self.choices, self.decision = choices, decision

    @cached_property
    def _all(self) -> list[Flags]:
        return [self.choices.switched(self.decision, one) for one in self.choices.free.tolist()]

    @cached_property
    def _is_allowed(self) -> Flags:
        return np.array([self.choices.allows(one) for one in self._all], bool)

    @property
    def allowed(self) -> list[Flags]:
        return list(compress(self._all, self._is_allowed))

    def unknown(self) -> Other:
        nothing = np.full(len(self.choices.free), np.nan)
        return Other(nothing, nothing, nothing, np.zeros(len(nothing), bool), False)

    def priced(self, book: Book, won: Flags, caution: float, are_drawn: bool) -> Other:
        choices, (cost, error, if_won) = self.choices, np.full((3, len(self._all)), np.nan)
        book.staff([self.decision, *self.allowed], won)
        values, active = book.values(self.decision, won), choices.active(self.decision, won)
        for at in np.flatnonzero(self._is_allowed).tolist():
            if not np.isfinite([values, theirs := book.values(self._all[at], won)]).all():
                continue
            cost[at], error[at] = worth(values, caution) - worth(theirs, caution), 0.0
            if (
                own := (values - theirs)[
                    active[:, choices.free[at]] | choices.active(self._all[at], won)[:, choices.free[at]]
                ]
            ).size:
                error[at] = (
                    are_drawn * own.std() * np.sqrt(len(own)) / len(won)
                )  # its own wins are drawn to their share
                if_won[at] = own.mean() + choices.cost @ self.decision - choices.cost @ self._all[at]
        return self._other(cost, error, if_won, False)

    def estimated(self, gains: Gains) -> Other:
        free, (cost, error) = self.choices.free, np.full((2, len(self._all)), np.nan)
        is_on = self.decision[free]
        for at in np.flatnonzero(self._is_allowed).tolist():
            changed = (self._all[at] != self.decision)[free]
            # What needs a deal is dropped with it, and is in that deal's own samples but for the cost of its bid.
            is_sampled = changed & (~is_on[at] | (free == free[at]))
            gain = np.where(is_sampled, gains.gain, -self.choices.cost[free])
            cost[at], error[at] = np.where(is_on, gain, -gain)[changed].sum(), np.linalg.norm(gains.error[is_sampled])
        return self._other(cost, error, np.where(np.isfinite(gains.error), gains.if_active, np.nan), True)

    def _other(self, cost: Floats, error: Floats, if_won: Floats, is_estimated: bool) -> Other:
        cost, error = np.where(np.isfinite(error), (cost, error), np.nan)
        return Other(cost, error, if_won, cost < np.maximum(2 * error, _CLOSE * self.choices.clear_gain), is_estimated)
