"""One optimisation over dates: what it maximises, the best schedule so far, and what is proved."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints
from clusterhire.compiled import inline
from clusterhire.model.calendar import in_batches, summed_by_day
from clusterhire.model.draft import Draft
from clusterhire.model.values import money
from clusterhire.network.distances import Distances
from clusterhire.solvers.dated.instance.arrays import Agenda
from clusterhire.solvers.runtime.effort import Effort
from clusterhire.solvers.runtime.scoring import UNRANKED, Rank, Scoring, outranks, rank_of

NOT_TAKEN = -1


class Aim(NamedTuple):
    """The charges count against the value, but not against the budget. They are what makes a replan change little."""

    scoring: Scoring
    forced: Flags  # by person
    required: Flags  # by project
    hire_charge: Floats  # by person, and never negative
    start_charge: Floats
    pair_charge: Floats

    @staticmethod
    def plain(agenda: Agenda, scoring: Scoring) -> "Aim":
        """With no pin and no charge yet."""
        people, projects = np.zeros(len(agenda.fee), bool), np.zeros(len(agenda.profit), bool)
        return Aim(scoring, people, projects, *(np.zeros(len(one)) for one in (people, agenda.possible, agenda.pay)))

    @property
    def has_charges(self) -> bool:
        return bool(self.hire_charge.any() or self.start_charge.any() or self.pair_charge.any())


class Schedule(NamedTuple):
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


@dataclass(eq=False)
class Scheduling:
    agenda: Agenda
    aim: Aim
    distances: Distances
    effort: Effort
    seed: int = 0
    table: Floats = field(default_factory=lambda: np.zeros((0, 0)))  # all distances, once they are weighed
    earnings_bound: float = math.inf  # on profit, less spend if that counts
    value_bound: float = math.inf  # with the charges
    ties_settled: bool = False

    def __post_init__(self) -> None:
        self.best = self.empty = Schedule(
            np.full(len(self.agenda.profit), NOT_TAKEN), np.full(len(self.agenda.seat_role), NOT_TAKEN)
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
        return bool(len(self.table)) or not self.aim.scoring.weighs_distance

    def has_beaten(self, schedule: Schedule) -> bool:
        return self.best.rank[0] > schedule.rank[0]

    def weigh_distances(self) -> None:
        """From here on, closeness is part of every rank."""
        if self.distances.present and not len(self.table):
            everyone = np.arange(len(self.agenda.fee))
            self.table = self.distances.table(everyone, everyone, self.effort.poll)
            self.best = self.ranked(self.best) if self.best.feasible else self.best

    def limit_earnings(self, ceiling: float) -> None:
        self.earnings_bound = min(self.earnings_bound, ceiling)
        if not self.aim.has_charges or ceiling == -math.inf:
            self.value_bound = min(self.value_bound, ceiling)
        if not self.aim.scoring.per_spend:
            self.value_bound = -math.inf if ceiling < self.aim.scoring.min_profit else self.value_bound
            self.effort.control.report(profit_bound=money(int(max(0, self.earnings_bound))))

    def hired(self, schedule: Schedule) -> Flags:
        hired = self.aim.forced.copy()
        hired[self.agenda.people.items[schedule.pair[schedule.pair >= 0]]] = True
        return hired

    def spend(self, schedule: Schedule) -> float:
        return float(
            self.agenda.pay[schedule.pair[schedule.pair >= 0]].sum() + self.agenda.fee[self.hired(schedule)].sum()
        )

    def ranked(self, schedule: Schedule) -> Schedule:
        """A staffed schedule with its rank, worked out afresh. One that breaks a constraint is unranked."""
        agenda, aim, taken = self.agenda, self.aim, schedule.start >= 0
        starts, pairs = schedule.start[taken], schedule.pair[schedule.pair >= 0]
        charges = (
            aim.hire_charge[self.hired(schedule)].sum() + aim.start_charge[starts].sum() + aim.pair_charge[pairs].sum()
        )
        profit, slip = float(agenda.profit[taken].sum()), float(agenda.slips.items[starts].sum())
        rank = schedule_rank(aim.scoring, profit, self.spend(schedule), self._communication(schedule), charges, slip)
        return Schedule(schedule.start.copy(), schedule.pair.copy(), rank if taken[aim.required].all() else UNRANKED)

    def offer(self, schedule: Schedule) -> Schedule:
        schedule = self.ranked(schedule)
        if outranks(schedule.rank, self.best.rank):
            self.best = schedule
            self.effort.control.report(
                profit=money(int(self.agenda.profit[schedule.start >= 0].sum())),
                team_size=int(self.hired(schedule).sum()),
                communication_cost=-schedule.rank[1] * self.distances.unit if len(self.table) else None,
            )
        return schedule

    def fits(self, schedule: Schedule) -> bool:
        """Whether everyone has time for their tasks, to the tick."""
        agenda, seats = self.agenda, np.flatnonzero(schedule.pair >= 0)
        role, person = agenda.seat_role[seats], agenda.people.items[schedule.pair[seats]]
        slot, periods = agenda.slot_of(role, schedule.start[agenda.role_project[role]]), agenda.free.shape[1]
        for some in in_batches(np.unique(person), periods):
            own = np.isin(person, some)
            table = (
                len(some),
                0,
                periods,
                np.searchsorted(some, person[own]),
                agenda.first[slot[own]],
                agenda.after[slot[own]],
            )
            if (summed_by_day(*table, agenda.load[role[own]]) > agenda.free[some]).any():
                return False
            if (summed_by_day(*table, 1) > agenda.capacity[some, None]).any():
                return False
        return True

    def draft(self, schedule: Schedule) -> Draft:
        agenda, seats, taken = self.agenda, np.flatnonzero(schedule.pair >= 0), np.flatnonzero(schedule.start >= 0)
        tasks = np.column_stack(
            (agenda.roles.items[agenda.seat_role[seats]], agenda.people.items[schedule.pair[seats]])
        )
        return Draft(np.flatnonzero(self.hired(schedule)), taken, tasks, agenda.slips.items[schedule.start[taken]])

    def schedule_of(self, draft: Draft) -> Schedule:
        """What is left of a plan in this agenda. Some seats may be empty, and some people overbooked."""
        agenda, start, pair = self.agenda, self.empty.start.copy(), self.empty.pair.copy()
        for project, slip in zip(draft.projects.tolist(), draft.slip.tolist(), strict=True):
            for at in agenda.slips.start[project] + np.flatnonzero(agenda.slips.row(project) == slip):
                start[project] = at if agenda.possible[at] else NOT_TAKEN
        for role, at in self.pairs_of(draft):
            if (begun := start[agenda.role_project[role]]) >= 0:
                seats = pair[agenda.seat_start[role] : agenda.seat_start[role + 1]]
                if at not in seats and agenda.is_able(agenda.slot_of(role, begun), at):
                    seats[np.flatnonzero(seats < 0)[:1]] = at
        return Schedule(start, pair)

    def pairs_of(self, draft: Draft) -> Iterator[tuple[int, int]]:
        """The role and the pair of each of a plan's tasks that this agenda has."""
        agenda = self.agenda
        for source, person in draft.tasks.tolist():
            for role in range(*np.searchsorted(agenda.roles.items, (source, source + 1))):
                for rank in np.flatnonzero(agenda.people.row(role) == person):
                    yield role, int(agenda.people.start[role] + rank)

    def _communication(self, schedule: Schedule) -> float:
        if not len(self.table):
            return 0.0
        agenda, seats, total = self.agenda, np.flatnonzero(schedule.pair >= 0), 0.0
        keys = (
            agenda.role_project[agenda.seat_role[seats]] * len(self.table) + agenda.people.items[schedule.pair[seats]]
        )
        project, person = np.divmod(np.unique(keys), len(self.table))
        for apart in range(1, len(person)):
            together: Ints = np.flatnonzero(project[apart:] == project[:-apart])
            if not len(together):
                break
            total += self.table[person[together], person[together + apart]].sum()
        return total
