"""What `search` and `exact` optimise over dates, and the form of their answer."""

import math
from typing import NamedTuple, Self

import numpy as np

from clusterhire.arrays import Array, Flags, Floats
from clusterhire.compiled import inline
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.runtime.scoring import UNRANKED, Rank, Scoring, rank_of

NOT_TAKEN = -1


class DatedFormulation(NamedTuple):
    """The objective and the limits. Charges count against the value, but not against the budget.

    The charges are the instance's, plus any change penalties: those steer a replan, and are no part of the value.
    """

    scoring: Scoring
    forced: Flags  # by person
    required: Flags  # by project
    hire_charge: Floats  # by person, and never negative
    start_charge: Floats
    pair_charge: Floats
    has_change_penalties: bool = False

    @staticmethod
    def of(instance: DatedInstance, scoring: Scoring, forced: Flags) -> "DatedFormulation":
        charges = np.zeros(len(forced)), instance.start_charge, instance.pair_charge
        return DatedFormulation(scoring, forced, instance.required, *charges)

    def with_change_penalties(self, penalty: float, new: Flags, same_start: Flags, same_pair: Flags) -> Self:
        """Each hire of someone new costs the penalty, and each start or pair that stays the same earns it."""
        return self._replace(
            hire_charge=self.hire_charge + penalty * new,
            start_charge=self.start_charge - penalty * same_start,
            pair_charge=self.pair_charge - penalty * same_pair,
            has_change_penalties=bool(penalty and (new.any() or same_start.any() or same_pair.any())),
        )


class Schedule(NamedTuple):
    """A plan in an instance's numbering: a start for each project, and a person for each seat."""

    start: Array  # by project, or NOT_TAKEN
    pair: Array  # by seat, or NOT_TAKEN
    rank: Rank = UNRANKED

    @property
    def feasible(self) -> bool:
        return self.rank[0] > -math.inf


@inline
def schedule_rank(
    scoring: Scoring, profit: float, spend: float, communication: float, charges: float, slip: float
) -> Rank:
    """By value, then the closer team, the lower spend and the earlier starts."""
    value = rank_of(scoring, profit, spend, communication, charges)[0]
    return value, -communication, -spend, -slip
