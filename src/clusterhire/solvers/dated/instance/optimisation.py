"""One optimisation over dates: what is asked, how much effort it may take, and what is known so far."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints
from clusterhire.model.calendar import in_batches, summed_by_day
from clusterhire.model.values import money
from clusterhire.network.distances import Distances
from clusterhire.solvers.dated.instance.arrays import DatedInstance, Placements
from clusterhire.solvers.dated.instance.formulation import (
    NOT_TAKEN,
    UNRANKED,
    DatedFormulation,
    Schedule,
    Shortfall,
    is_within,
    value_of,
)
from clusterhire.solvers.runtime.effort import Effort


@dataclass(eq=False)
class DatedOptimisation:
    """The best schedule and the lowest ceilings so far, which every stage reads and may improve."""

    instance: DatedInstance
    formulation: DatedFormulation
    distances: Distances
    effort: Effort
    seed: int = 0
    table: Floats = field(default_factory=lambda: np.zeros((0, 0)))  # all distances, once they are weighed
    earnings_bound: float = math.inf  # on the value before distance and change penalties
    plain_bound: float = math.inf  # on the value before change penalties
    value_bound: float = math.inf  # on the formulation's value
    ties_settled: bool = False
    resolution: float = 1e-6  # two values that are this close count as equal

    def __post_init__(self) -> None:
        self.best = self.empty = Schedule(np.full(len(self.instance.profit), NOT_TAKEN), Placements.joined())

    @property
    def impossible(self) -> bool:
        return self.value_bound == -math.inf

    @property
    def proved(self) -> bool:
        slack = self.resolution + 1e-12 * abs(self.value_bound)
        return self.best.feasible and self.best.rank[0] >= self.value_bound - slack

    @property
    def settled(self) -> bool:
        return self.proved or self.impossible

    @property
    def is_weighed(self) -> bool:
        """False only while distances matter and are not known yet."""
        return bool(len(self.table)) or not self.formulation.scoring.weighs_distance

    def has_beaten(self, schedule: Schedule) -> bool:
        return self.best.rank[0] > schedule.rank[0]

    def weigh_distances(self, poll: Callable[[], None]) -> None:
        """From here on, closeness is part of every rank. `poll` may raise, to give up."""
        if self.distances.present and not len(self.table):
            has_open = self.instance.open_person >= 0
            everyone = np.arange(len(self.instance.fee) - has_open)
            table = self.distances.table(everyone, everyone, poll)
            self.table = np.pad(table, (0, 1)) if has_open else table
            self.best = self.ranked(self.best) if self.best.feasible else self.best

    def limit_value(self, ceiling: float) -> None:
        """The ceiling is on the value before change penalties."""
        self.plain_bound = min(self.plain_bound, ceiling)
        if not self.formulation.has_change_penalties or ceiling == -math.inf:
            self.value_bound = min(self.value_bound, ceiling)

    def limit_earnings(self, ceiling: float) -> None:
        self.earnings_bound = min(self.earnings_bound, ceiling)
        self.limit_value(ceiling)
        if not self.formulation.scoring.per_spend:
            self.value_bound = (
                -math.inf if self.profit_bound < self.formulation.scoring.min_profit else self.value_bound
            )
            self.effort.control.report(profit_bound=money(int(max(0, self.profit_bound))))

    @property
    def profit_bound(self) -> float:
        """It holds only where spend is no part of the value."""
        return min(
            self.earnings_bound + self.instance.charge_range[1],
            float(self.instance.profit[self.instance.can_start].sum()),
        )

    def hired(self, schedule: Schedule) -> Flags:
        hired = self.formulation.forced.copy()
        hired[self.instance.people.items[schedule.tasks.pair]] = True
        return hired

    def spend(self, schedule: Schedule) -> float:
        return float(self.instance.pay_of(schedule.tasks).sum() + self.instance.fee[self.hired(schedule)].sum())

    def shortfall(self, schedule: Schedule) -> Shortfall:
        instance, tasks = self.instance, schedule.tasks
        work = instance.load_of(tasks) * (tasks.after_day - tasks.first_day)
        taken = instance.claim[schedule.start >= 0].sum() - work[instance.is_incumbent[tasks.pair]].sum()
        return Shortfall(float(taken), float(work[instance.people.items[tasks.pair] == instance.open_person].sum()))

    def ranked(self, schedule: Schedule) -> Schedule:
        """A staffed schedule with its rank, worked out afresh. One that breaks a constraint is unranked."""
        instance, formulation, taken = self.instance, self.formulation, schedule.start >= 0
        starts, tasks = schedule.start[taken], schedule.tasks
        splits = float(tasks.count - instance.seats_by_project[taken].sum())
        charges = (
            formulation.hire_charge[self.hired(schedule)].sum()
            + formulation.start_charge[starts].sum()
            + formulation.charge_of(instance, tasks).sum()
            + (instance.split_charge * instance.may_split)[instance.slot_role[tasks.slot]].sum()
            - instance.split_credit[taken].sum()
        )
        profit, slip = float(instance.profit[taken].sum()), float(instance.slips.items[starts].sum())
        spend, communication = self.spend(schedule), self.communication(schedule)
        value = value_of(formulation.scoring, profit, spend, communication, float(charges))
        slips = np.full(len(taken), NOT_TAKEN)
        slips[taken] = instance.slips.items[starts]
        is_allowed = taken[formulation.required].all() and instance.links.are_kept(slips)
        shortfall = Shortfall(*np.where(np.isinf(formulation.most), 0.0, self.shortfall(schedule)).tolist())
        if not (is_allowed and value > -math.inf and is_within(formulation.most, *shortfall)):
            return Schedule(schedule.start.copy(), tasks, UNRANKED)
        spare, off_target = self._workloads(tasks)
        rank = value, -communication, -spend, -slip, -splits, -spare, -off_target
        return Schedule(schedule.start.copy(), tasks, rank, shortfall)

    def _workloads(self, tasks: Placements) -> tuple[float, float]:
        """The skill to spare, and the sum of squared distances from targets."""
        instance, workloads = self.instance, self.instance.workloads
        if not instance.has_staff:
            return 0.0, 0.0
        use = np.bincount(instance.people.items[tasks.pair], instance.use_of(tasks), len(instance.fee))
        spare = workloads.spare_levels[tasks.pair] @ instance.effort_of(tasks)
        return float(spare), float(((workloads.over_target + use) ** 2).sum())

    def offer(self, schedule: Schedule) -> Schedule:
        schedule = self.ranked(schedule)
        if schedule.beats(self.best):
            self.best = schedule
            reached = np.where(np.isinf(self.formulation.most), np.inf, schedule.shortfall)
            self.formulation = self.formulation._replace(most=Shortfall(*reached.tolist()))
            self.effort.control.report(
                profit=money(int(self.instance.profit[schedule.start >= 0].sum())),
                team_size=len(set(np.flatnonzero(self.hired(schedule)).tolist()) - {self.instance.open_person}),
                communication_cost=-schedule.rank[1] * self.distances.unit if len(self.table) else None,
            )
        return schedule

    def fits(self, schedule: Schedule) -> bool:
        """Whether everyone has time for their tasks, to the tick."""
        instance, tasks, periods = self.instance, self._staffed(schedule), self.instance.free.shape[1]
        person, load = instance.people.items[tasks.pair], instance.load_of(tasks)
        first, after = instance.period_at[tasks.first_day], instance.period_at[tasks.after_day]
        for some in in_batches(np.unique(person), periods):
            own = np.isin(person, some)
            table = len(some), 0, periods, np.searchsorted(some, person[own]), first[own], after[own]
            if (summed_by_day(*table, load[own]) > instance.free[some]).any():
                return False
            if (summed_by_day(*table, 1) > instance.capacity[some, None]).any():
                return False
        return True

    def _staffed(self, schedule: Schedule) -> Placements:
        return schedule.tasks.where(self.instance.people.items[schedule.tasks.pair] != self.instance.open_person)

    def communication(self, schedule: Schedule) -> float:
        if not len(self.table):
            return 0.0
        instance, tasks, total = self.instance, self._staffed(schedule), 0.0
        keys = instance.slot_project[tasks.slot] * len(self.table) + instance.people.items[tasks.pair]
        project, person = np.divmod(np.unique(keys), len(self.table))
        for apart in range(1, len(person)):
            together: Ints = np.flatnonzero(project[apart:] == project[:-apart])
            if not len(together):
                break
            total += self.table[person[together], person[together + apart]].sum()
        return total
