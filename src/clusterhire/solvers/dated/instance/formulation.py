"""What `search` and `exact` optimise over dates, and the form of their answer."""

import math
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats
from clusterhire.compiled import inline
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.runtime.scoring import UNRANKED, Rank, Scoring, rank_of

NOT_TAKEN = -1


class DatedFormulation(NamedTuple):
    """The objective and the limits. Charges count against the value, but not against the budget."""

    scoring: Scoring
    forced: Flags  # by person
    required: Flags  # by project
    hire_charge: Floats  # by person, and never negative
    start_charge: Floats
    pair_charge: Floats

    @staticmethod
    def plain(instance: DatedInstance, scoring: Scoring) -> "DatedFormulation":
        """With no pin and no charge yet."""
        people, projects = np.zeros(len(instance.fee), bool), np.zeros(len(instance.profit), bool)
        return DatedFormulation(
            scoring, people, projects, *(np.zeros(len(one)) for one in (people, instance.possible, instance.pay))
        )

    @property
    def has_charges(self) -> bool:
        return bool(self.hire_charge.any() or self.start_charge.any() or self.pair_charge.any())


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
