"""What `search` and `exact` optimise, by index, in cents and in units of distance."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints
from clusterhire.compiled import inline
from clusterhire.solvers.instance.arrays import Instance

# value, minus communication cost, earnings, minus spend: larger is better, and earlier entries come first.
Rank = tuple[float, float, float, float]
UNRANKED: Rank = (-math.inf, 0.0, 0.0, 0.0)


class Scoring(NamedTuple):
    """value = per_profit × profit - per_spend × spend - per_distance × communication cost - the hires' fees."""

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


@dataclass(frozen=True, eq=False)
class Formulation:
    scoring: Scoring
    forced: Flags  # by candidate
    fee: Floats  # by candidate; a negative fee is a reward for hiring them
    required: Flags  # by project

    def among(self, candidates: Ints) -> "Formulation":
        return Formulation(self.scoring, self.forced[candidates], self.fee[candidates], self.required)

    def changed(self, **scoring: float) -> "Formulation":
        return Formulation(self.scoring._replace(**scoring), self.forced, self.fee, self.required)

    def for_profit(self, keep_cap: bool = False) -> "Formulation":
        """Profit under the budget alone. A cap on communication cost, if kept, keeps the minimum profit with it."""
        plain = self.changed(per_profit=1.0, per_spend=0.0, per_distance=0.0)
        capped = keep_cap and self.scoring.max_communication < math.inf
        return plain if capped else plain.changed(min_profit=0.0, max_communication=math.inf)

    @property
    def is_profit_alone(self) -> bool:
        return self.for_profit().scoring == self.scoring._replace(min_profit=0.0)


class Solution(NamedTuple):
    """A team and the projects that it can staff, in an instance's numbering."""

    team: Ints
    projects: Ints
    rank: Rank = UNRANKED

    @property
    def feasible(self) -> bool:
        return self.rank[0] > -math.inf

    @property
    def communication(self) -> float:
        return -self.rank[1]

    def beats(self, other: "Solution") -> bool:
        return outranks(self.rank, other.rank)


def ranked(instance: Instance, formulation: Formulation, team: Ints, projects: Ints, communication: float) -> Solution:
    """Rank a staffable plan. One that breaks a constraint stays unranked."""
    profit, spend, fees = (
        float(instance.profit[projects].sum()),
        float(instance.cost[team].sum()),
        float(formulation.fee[team].sum()),
    )
    pinned = (
        formulation.forced[team].sum() == formulation.forced.sum()
        and formulation.required[projects].sum() == formulation.required.sum()
    )
    rank = rank_of(formulation.scoring, profit, spend, communication, fees) if pinned else UNRANKED
    return Solution(np.sort(team), np.sort(projects), rank)


@inline
def rank_of(scoring: Scoring, profit: float, spend: float, communication: float, fees: float) -> Rank:
    if (
        spend > scoring.budget
        or profit < scoring.min_profit
        or communication > scoring.max_communication * (1 + 1e-10) + 1e-9
    ):
        return (-np.inf, 0.0, 0.0, 0.0)
    value = scoring.per_profit * profit - scoring.per_spend * spend - scoring.per_distance * communication - fees
    return (value, -communication, profit - scoring.net * spend, -spend)


@inline
def outranks(one: Rank, other: Rank) -> bool:
    """Compare in order, ignoring differences that rounding can cause."""
    if one[0] == -np.inf or other[0] == -np.inf:
        return one[0] > other[0]
    for at in range(4):
        if abs(one[at] - other[at]) > 1e-7 + 1e-12 * abs(other[at]):
            return one[at] > other[at]
    return False
