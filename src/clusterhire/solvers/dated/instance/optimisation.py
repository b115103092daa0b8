"""One optimisation over dates: what is asked, how much effort it may take, and what is known so far."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints
from clusterhire.model.calendar import in_batches, summed_by_day
from clusterhire.model.draft import Draft
from clusterhire.model.values import money
from clusterhire.network.distances import Distances
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.instance.formulation import NOT_TAKEN, DatedFormulation, Schedule, schedule_rank
from clusterhire.solvers.runtime.effort import Effort
from clusterhire.solvers.runtime.scoring import UNRANKED, outranks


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
    value_bound: float = math.inf  # on the formulation's value
    ties_settled: bool = False

    def __post_init__(self) -> None:
        self.best = self.empty = Schedule(
            np.full(len(self.instance.profit), NOT_TAKEN), np.full(len(self.instance.seat_role), NOT_TAKEN)
        )

    @property
    def impossible(self) -> bool:
        return self.value_bound == -math.inf

    @property
    def proved(self) -> bool:
        return self.best.feasible and self.best.rank[0] >= self.value_bound - 1e-6 - 1e-12 * abs(self.value_bound)

    @property
    def settled(self) -> bool:
        return self.proved or self.impossible

    @property
    def is_weighed(self) -> bool:
        """False only while distances matter and are not known yet."""
        return bool(len(self.table)) or not self.formulation.scoring.weighs_distance

    def has_beaten(self, schedule: Schedule) -> bool:
        return self.best.rank[0] > schedule.rank[0]

    def weigh_distances(self) -> None:
        """From here on, closeness is part of every rank."""
        if self.distances.present and not len(self.table):
            everyone = np.arange(len(self.instance.fee))
            self.table = self.distances.table(everyone, everyone, self.effort.poll)
            self.best = self.ranked(self.best) if self.best.feasible else self.best

    def limit_earnings(self, ceiling: float) -> None:
        self.earnings_bound = min(self.earnings_bound, ceiling)
        if not self.formulation.has_change_penalties or ceiling == -math.inf:
            self.value_bound = min(self.value_bound, ceiling)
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
        hired[self.instance.people.items[schedule.pair[schedule.pair >= 0]]] = True
        return hired

    def spend(self, schedule: Schedule) -> float:
        return float(
            self.instance.pay[schedule.pair[schedule.pair >= 0]].sum() + self.instance.fee[self.hired(schedule)].sum()
        )

    def ranked(self, schedule: Schedule) -> Schedule:
        """A staffed schedule with its rank, worked out afresh. One that breaks a constraint is unranked."""
        instance, formulation, taken = self.instance, self.formulation, schedule.start >= 0
        starts, pairs = schedule.start[taken], schedule.pair[schedule.pair >= 0]
        charges = (
            formulation.hire_charge[self.hired(schedule)].sum()
            + formulation.start_charge[starts].sum()
            + formulation.pair_charge[pairs].sum()
        )
        profit, slip = float(instance.profit[taken].sum()), float(instance.slips.items[starts].sum())
        rank = schedule_rank(
            formulation.scoring, profit, self.spend(schedule), self.communication(schedule), charges, slip
        )
        slips = np.full(len(taken), NOT_TAKEN)
        slips[taken] = instance.slips.items[starts]
        is_allowed = taken[formulation.required].all() and instance.links.are_kept(slips)
        return Schedule(schedule.start.copy(), schedule.pair.copy(), rank if is_allowed else UNRANKED)

    def offer(self, schedule: Schedule) -> Schedule:
        schedule = self.ranked(schedule)
        if outranks(schedule.rank, self.best.rank):
            self.best = schedule
            self.effort.control.report(
                profit=money(int(self.instance.profit[schedule.start >= 0].sum())),
                team_size=int(self.hired(schedule).sum()),
                communication_cost=-schedule.rank[1] * self.distances.unit if len(self.table) else None,
            )
        return schedule

    def fits(self, schedule: Schedule) -> bool:
        """Whether everyone has time for their tasks, to the tick."""
        instance, seats = self.instance, np.flatnonzero(schedule.pair >= 0)
        role, person = instance.seat_role[seats], instance.people.items[schedule.pair[seats]]
        slot, periods = instance.slot_of(role, schedule.start[instance.role_project[role]]), instance.free.shape[1]
        for some in in_batches(np.unique(person), periods):
            own = np.isin(person, some)
            table = (
                len(some),
                0,
                periods,
                np.searchsorted(some, person[own]),
                instance.first[slot[own]],
                instance.after[slot[own]],
            )
            if (summed_by_day(*table, instance.load[role[own]]) > instance.free[some]).any():
                return False
            if (summed_by_day(*table, 1) > instance.capacity[some, None]).any():
                return False
        return True

    def draft(self, schedule: Schedule) -> Draft:
        instance, seats, taken = self.instance, np.flatnonzero(schedule.pair >= 0), np.flatnonzero(schedule.start >= 0)
        tasks = np.column_stack(
            (instance.roles.items[instance.seat_role[seats]], instance.people.items[schedule.pair[seats]])
        )
        return Draft(np.flatnonzero(self.hired(schedule)), taken, tasks, instance.slips.items[schedule.start[taken]])

    def schedule_of(self, draft: Draft) -> Schedule:
        """What is left of a plan in this instance. Some seats may be empty, and some people overbooked."""
        instance, start, pair = self.instance, self.empty.start.copy(), self.empty.pair.copy()
        for project, slip in zip(draft.projects.tolist(), draft.slip.tolist(), strict=True):
            for at in instance.slips.start[project] + np.flatnonzero(instance.slips.row(project) == slip):
                start[project] = at if instance.possible[at] else NOT_TAKEN
        for role, at in self.pairs_of(draft):
            if (begun := start[instance.role_project[role]]) >= 0:
                seats = pair[instance.seat_start[role] : instance.seat_start[role + 1]]
                if at not in seats and instance.is_able(instance.slot_of(role, begun), at):
                    seats[np.flatnonzero(seats < 0)[:1]] = at
        return Schedule(start, pair)

    def pairs_of(self, draft: Draft) -> Iterator[tuple[int, int]]:
        """The role and the pair of each of a plan's tasks that this instance has."""
        instance = self.instance
        for source, person in draft.tasks.tolist():
            for role in range(*np.searchsorted(instance.roles.items, (source, source + 1))):
                for rank in np.flatnonzero(instance.people.row(role) == person):
                    yield role, int(instance.people.start[role] + rank)

    def communication(self, schedule: Schedule) -> float:
        if not len(self.table):
            return 0.0
        instance, seats, total = self.instance, np.flatnonzero(schedule.pair >= 0), 0.0
        keys = (
            instance.role_project[instance.seat_role[seats]] * len(self.table)
            + instance.people.items[schedule.pair[seats]]
        )
        project, person = np.divmod(np.unique(keys), len(self.table))
        for apart in range(1, len(person)):
            together: Ints = np.flatnonzero(project[apart:] == project[:-apart])
            if not len(together):
                break
            total += self.table[person[together], person[together + apart]].sum()
        return total
