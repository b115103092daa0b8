"""What `search` and `exact` optimise over dates, and the form of their answer."""

import math
from typing import NamedTuple, Self

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, ints
from clusterhire.compiled import inline
from clusterhire.model.calendar import FULL_DAY, pay_for
from clusterhire.solvers.dated.instance.arrays import DatedInstance, Placements
from clusterhire.solvers.runtime.scoring import Scoring, outranks, rank_of

NOT_TAKEN = -1
SAME_DAYS = FULL_DAY // 10_000  # in ticks: two sums of days that are this close count as equal
_STEERING = 10.0, 4.0  # a day taken from an incumbent, and an open day, in mean profits of a day's work

# The value, and then the ties with their signs turned: communication cost, spend, slip, splits, skill to spare, and the
# distance from targets. Larger is better, and earlier entries come first.
DatedRank = tuple[float, float, float, float, float, float, float]
UNRANKED: DatedRank = (-math.inf, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


class Shortfall(NamedTuple):
    """What the two aims before value count, in ticks."""

    taken: float  # from incumbents
    open: float


NO_LIMITS = Shortfall(math.inf, math.inf)


class DatedFormulation(NamedTuple):
    """The objective and the limits. Charges count against the value, but not against the budget.

    The charges are the instance's, plus any change penalties: those steer a replan, and are no part of the value.
    """

    scoring: Scoring
    forced: Flags  # by person
    required: Flags  # by project
    hire_charge: Floats  # by person, and never negative
    start_charge: Floats
    pair_charge: Floats  # for a whole seat of a role that does not float
    kept: Ints  # rows of `shapes_of`, for the other tasks that earn the penalty
    penalty: float = 0.0
    has_change_penalties: bool = False
    most: Shortfall = NO_LIMITS  # what the earlier aims have reached
    thrift: float = 0.0  # a weight on spend that guides repair, and is no part of the value
    only_required: bool = False  # no other project may be taken, as in an outcome of a forecast

    @staticmethod
    def of(instance: DatedInstance, scoring: Scoring, forced: Flags, most: Shortfall = NO_LIMITS) -> "DatedFormulation":
        charges = np.zeros(len(forced)), instance.start_charge, instance.pair_charge
        return DatedFormulation(scoring, forced, instance.required, *charges, ints().reshape(0, 4), most=most)

    def with_change_penalties(
        self, instance: DatedInstance, penalty: float, new: Flags, same_start: Flags, same: Placements
    ) -> Self:
        """Each hire of someone new costs the penalty, and each start or task that stays the same earns it."""
        same, same_pair = (
            same.where(instance.people.items[same.pair] != instance.open_person),
            np.zeros(len(self.pair_charge), bool),
        )
        same_pair[same.pair[_is_plain(instance, same)]] = True
        return self._replace(
            hire_charge=self.hire_charge + penalty * new,
            start_charge=self.start_charge - penalty * same_start,
            pair_charge=self.pair_charge - penalty * same_pair,
            kept=np.unique(shapes_of(instance, same.where(~_is_plain(instance, same))), axis=0),
            penalty=penalty,
            has_change_penalties=bool(penalty and (new.any() or same_start.any() or same.count)),
        )

    def charge_of(self, instance: DatedInstance, tasks: Placements) -> Floats:
        """By task, and without the charge for splits."""
        charge, other = self.pair_charge[tasks.pair], np.flatnonzero(~_is_plain(instance, tasks))
        if len(other):
            tasks = tasks.where(other)
            charge[other] = pay_for(instance.day_charge[tasks.pair], instance.paid_days_of(tasks))
        if len(other) and len(self.kept):
            kept = set(map(tuple, self.kept.tolist()))
            charge[other] -= self.penalty * np.array(
                [tuple(row) in kept for row in shapes_of(instance, tasks).tolist()]
            )
        return charge

    def steering(self, instance: DatedInstance) -> Shortfall:
        """What pricing and repair charge for a tick of each, so that they keep near their limits."""
        wanted = instance.can_start
        days = max(1.0, float((instance.effort * instance.heads)[wanted[instance.role_project]].sum()))
        worth = max(1.0, instance.profit[wanted].sum() / days, self.scoring.per_spend * instance.day_pay.max())
        weights = (
            weight * worth / FULL_DAY * (most < math.inf) for weight, most in zip(_STEERING, self.most, strict=True)
        )
        return Shortfall(*map(float, weights))

    def day_steering(self, instance: DatedInstance) -> Floats:
        """The same by pair, for each of their days."""
        taken, opened = self.steering(instance)
        if not (taken or opened):
            return np.zeros(len(instance.day_charge))
        is_open = instance.people.items == instance.open_person
        return np.asarray(FULL_DAY * (opened * is_open - taken * instance.is_incumbent))


def _is_plain(instance: DatedInstance, tasks: Placements) -> Flags:
    return np.asarray(instance.is_whole(tasks) & (instance.offsets[instance.slot_role[tasks.slot]] == 1))


def shapes_of(instance: DatedInstance, tasks: Placements) -> Ints:
    """Rows of a pair, a first and an after day, and halves. The days are those at the project's first start."""
    start = instance.starts.items[tasks.slot]
    late = instance.days_a_week * (start - instance.slips.start[instance.start_project[start]])
    return np.column_stack((tasks.pair, tasks.first_day - late, tasks.after_day - late, tasks.halves))


class Schedule(NamedTuple):
    """A plan in an instance's numbering."""

    start: Array  # by project, or NOT_TAKEN
    tasks: Placements
    rank: DatedRank = UNRANKED
    shortfall: Shortfall = Shortfall(0.0, 0.0)  # 0 in an aim that has no limit

    @property
    def feasible(self) -> bool:
        return self.rank[0] > -math.inf

    def beats(self, other: "Schedule") -> bool:
        return is_better(self.rank, *self.shortfall, other.rank, *other.shortfall)


@inline
def value_of(scoring: Scoring, profit: float, spend: float, communication: float, charges: float) -> float:
    """Minus infinity if a limit is broken."""
    return rank_of(scoring, profit, spend, communication, charges)[0]


def is_within(most: Shortfall, taken: float, opened: float) -> bool:
    return taken <= most.taken + SAME_DAYS and opened <= most.open + SAME_DAYS


@inline
def is_better(
    rank: DatedRank, taken: float, opened: float, other: DatedRank, other_taken: float, other_open: float
) -> bool:
    """By all the aims, in their order."""
    if rank[0] > -np.inf and other[0] > -np.inf:
        if abs(taken - other_taken) > SAME_DAYS:
            return taken < other_taken
        if abs(opened - other_open) > SAME_DAYS:
            return opened < other_open
    return outranks(rank, other)
