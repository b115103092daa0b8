"""What a problem over dates adds to its experts and projects, and the rules of time that follow from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints, Ragged, offsets
from clusterhire.model.parts import Experts
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.tags import Selection
from clusterhire.model.values import fold
from clusterhire.model.workweek import Workweek

# Shares of a day are compared as whole numbers of ticks, so that sums are exact.
FULL_DAY = 10**8
TOLERANCE = 99  # a millionth of a day, less what rounding to ticks may add
MOST_LEAVE = 5  # a task can go to someone who is away for at most one of its working days in this many
EVERYONE = -1
NEVER = 10**7  # a day after any date, for a span that has no end


def ticks(share: Any) -> Any:
    return np.rint(np.multiply(share, FULL_DAY)).astype(np.int64)


def pay_for(rate: Any, effort: Any) -> Any:
    """A task's pay in cents. Half a cent rounds up, whatever the noise of the product."""
    return np.floor(rate * effort + 0.500001)


@dataclass(frozen=True, eq=False, repr=False)
class Roles:
    """In the order of their projects, and then of their names. Dates are before any slip."""

    names: tuple[str, ...]
    project: Ints
    skills: Ragged
    level: Floats  # beside `skills.items`; 0 where any holder will do
    headcount: Ints
    load: Floats
    start: Ints
    end: Ints


class Spans(NamedTuple):
    """Bookings or leave, in the order of their people."""

    person: Ints
    start: Ints
    end: Ints
    load: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Calendar:
    """Rates, dates, roles, bookings and leave, as arrays."""

    settings: CalendarSettings
    week: Workweek
    rate: Floats  # by expert, in cents
    availability: Floats
    joins: Ints
    leaves: Ints
    start: Ints  # by project
    end: Ints
    latest_start: Ints
    roles: Roles
    bookings: Spans
    leave: Spans
    leave_tags: tuple[Selection | None, ...]  # beside `leave`: the tag of the row that a span came from

    @cached_property
    def most_slip(self) -> Ints:
        """In weeks, by project."""
        return (self.latest_start - self.start) // 7

    @cached_property
    def role_start(self) -> Ints:
        """Where each project's roles begin among all roles."""
        return offsets(np.bincount(self.roles.project, minlength=len(self.start)))

    @cached_property
    def begins(self) -> Ints:
        """By project: its start, or that of a role which begins sooner."""
        begins = self.start.copy()
        np.minimum.at(begins, self.roles.project, self.roles.start)
        return begins

    @cached_property
    def horizon(self) -> tuple[int, int]:
        """The first and the last day on which any project could run."""
        slip = 7 * self.most_slip
        last = max((self.end + slip).max(), (self.roles.end + slip[self.roles.project]).max(initial=-NEVER))
        return int(self.begins.min()), int(last)

    @cached_property
    def effort(self) -> Floats:
        """By role: one person's work, in days."""
        first, after = self.days_of(np.arange(len(self.roles.names)), 0)
        effort: Floats = self.roles.load * (after - first)
        return effort

    def arrays(self) -> list[Array]:
        """All of its content but the names."""
        roles = self.roles
        people = [self.rate, self.availability, self.joins, self.leaves, *self.bookings, *self.leave]
        work = [self.start, self.end, self.latest_start, roles.project, *roles.skills, roles.level, roles.headcount]
        return [*people, *work, ticks(roles.load), roles.start, roles.end]

    def roles_of(self, project: int) -> range:
        return range(self.role_start[project], self.role_start[project + 1])

    def role_named(self, project: int, name: str) -> int | None:
        return next((role for role in self.roles_of(project) if fold(self.roles.names[role]) == fold(name)), None)

    def days_of(self, role: Any, slip: Any) -> tuple[Any, Any]:
        """The number of a role's first working day, and of the one after its last. It takes arrays too."""
        shift = slip * len(self.week)
        return self.week.before(self.roles.start[role]) + shift, self.week.before(self.roles.end[role] + 1) + shift

    def holders(self, experts: Experts, role: int) -> Ints:
        """Everyone who has all of a role's skills."""
        skills, found = self.roles.skills, None
        for at in range(skills.start[role], skills.start[role + 1]):
            able = experts.qualified(skills.items[at], self.roles.level[at])
            found = able if found is None else np.intersect1d(found, able, assume_unique=True)
        return np.arange(len(experts.names)) if found is None else found

    def working(self, people: Ints, first: int, after: int) -> Array:
        """Ticks that each of these people works, on each of these working days."""
        days = self.week.day_at(np.arange(first, after))
        present = (self.joins[people, None] <= days) & (days <= self.leaves[people, None])
        working: Array = present * ticks(self.availability[people])[:, None]
        return working

    def booked(self, people: Ints, first: int, after: int) -> Array:
        return self._covered(self.bookings, people, first, after)

    def free(self, people: Ints, first: int, after: int) -> Array:
        """The ticks that tasks may take, by person and working day. `people` are sorted, here and above."""
        free: Array = np.maximum(self.working(people, first, after) - self.booked(people, first, after) + TOLERANCE, 0)
        return free

    def away(self, people: Ints, first: int, after: int) -> Array:
        """Whether each person is on leave or has a holiday."""
        holidays = self._covered(self.leave, np.array([EVERYONE]), first, after)
        away: Array = self._covered(self.leave, people, first, after) + holidays > 0
        return away

    def _covered(self, spans: Spans, people: Ints, first: int, after: int) -> Array:
        rows = np.flatnonzero(np.isin(spans.person, people))
        begin, end = self.week.before(spans.start[rows]), self.week.before(spans.end[rows] + 1)
        place = np.searchsorted(people, spans.person[rows])
        return summed_by_day(len(people), first, after, place, begin, end, ticks(spans.load[rows]))


def summed_by_day(rows: int, first: int, after: int, row: Ints, begin: Ints, end: Ints, amount: Any) -> Array:
    """A table from `first` to `after`, in which each amount is added to its row from `begin` up to `end`."""
    steps = np.zeros((rows, after - first + 1), np.result_type(amount, np.int64))
    np.add.at(steps, (row, np.clip(begin, first, after) - first), amount)
    np.subtract.at(steps, (row, np.clip(end, first, after) - first), amount)
    return np.cumsum(steps, axis=1)[:, :-1]


def in_batches(people: Ints, days: int) -> list[Ints]:
    """So that a table by person and day stays small, however long the horizon."""
    size = max(1, 2_000_000 // max(1, days))
    return [people[at : at + size] for at in range(0, len(people), size)]
