"""What `search` and `exact` optimise, by index, in cents and in units of distance."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints
from clusterhire.solvers.runtime.scoring import UNRANKED, Rank, Scoring, outranks, rank_of
from clusterhire.solvers.undated.instance.arrays import Instance


@dataclass(frozen=True, eq=False)
class Formulation:
    """The objective and the constraints of one optimisation.

    A hire charge lowers the value and is not spend. It carries a replan's change penalty, which is negative for the
    earlier team, or an estimate of distance (see `search.large`).
    """

    scoring: Scoring
    forced: Flags  # by candidate: they must be hired
    hire_charge: Floats  # by candidate
    required: Flags  # by project: it must be taken

    def among(self, candidates: Ints) -> "Formulation":
        return Formulation(self.scoring, self.forced[candidates], self.hire_charge[candidates], self.required)

    def changed(self, **scoring: float) -> "Formulation":
        return Formulation(self.scoring._replace(**scoring), self.forced, self.hire_charge, self.required)

    def for_profit(self, keep_cap: bool = False) -> "Formulation":
        """Maximise profit under the budget alone.

        With `keep_cap`, a cap on communication cost stays, and if there is one the minimum profit stays too.
        """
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
    profit, spend, charges = (
        float(instance.profit[projects].sum()),
        float(instance.cost[team].sum()),
        float(formulation.hire_charge[team].sum()),
    )
    pinned = (
        formulation.forced[team].sum() == formulation.forced.sum()
        and formulation.required[projects].sum() == formulation.required.sum()
    )
    rank = rank_of(formulation.scoring, profit, spend, communication, charges) if pinned else UNRANKED
    return Solution(np.sort(team), np.sort(projects), rank)
