"""How a plan is valued and ranked, in cents and in units of distance."""

import math
from typing import NamedTuple

import numpy as np

from clusterhire.compiled import inline

# value, minus communication cost, earnings, minus spend: larger is better, and earlier entries come first.
Rank = tuple[float, float, float, float]
UNRANKED: Rank = (-math.inf, 0.0, 0.0, 0.0)


class Scoring(NamedTuple):
    """The objective's weights, and the limits that a plan must keep.

    value = per_profit × profit - per_spend × spend - per_distance × communication cost - charges
    """

    per_profit: float
    per_spend: float
    per_distance: float
    net: float  # 1 if earnings are profit less spend, else 0
    budget: float
    min_profit: float
    max_communication: float

    @property
    def weighs_distance(self) -> bool:
        return self.per_distance > 0 or self.max_communication < math.inf


@inline
def is_over_cap(scoring: Scoring, communication: float) -> bool:
    return communication > scoring.max_communication * (1 + 1e-10) + 1e-9


@inline
def rank_of(scoring: Scoring, profit: float, spend: float, communication: float, charges: float) -> Rank:
    """A plan's `Rank`, which is UNRANKED if it breaks a limit."""
    if spend > scoring.budget or profit < scoring.min_profit or is_over_cap(scoring, communication):
        return (-np.inf, 0.0, 0.0, 0.0)
    value = scoring.per_profit * profit - scoring.per_spend * spend - scoring.per_distance * communication - charges
    return (value, -communication, profit - scoring.net * spend, -spend)


@inline
def outranks(one: tuple[float, ...], other: tuple[float, ...]) -> bool:
    """Compare in order, ignoring differences that rounding can cause."""
    if one[0] == -np.inf or other[0] == -np.inf:
        return one[0] > other[0]
    for at in range(len(one)):
        if abs(one[at] - other[at]) > 1e-7 + 1e-12 * abs(other[at]):
            return one[at] > other[at]
    return False
