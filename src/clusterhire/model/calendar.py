"""What a problem over dates adds to its experts and projects, and the rules of time that follow from it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, Ragged, ints, offsets
from clusterhire.model.draft import WHOLE, Tasks
from clusterhire.model.parts import Experts
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.tags import Selection
from clusterhire.model.values import fold
from clusterhire.model.workweek import Workweek

# Shares of a day are compared as whole numbers of ticks, so that sums are exact.
FULL_DAY = 10**8
TOLERANCE = 99  # a millionth of a day, less what rounding to ticks may add
MOST_LEAVE = 5  # a task can go to someone who is away for at most one of its working days in this many
LEAST_HALF = 0.2  # of a day: a role is shared in halves only if each is this much
USUAL_TARGET = 0.8
KINDS = ("contractor", "staff", "candidate")
CONTRACTOR, STAFF, CANDIDATE = range(len(KINDS))
NO, BLANK, YES = -1, 0, 1  # a role's cell under `split`
EVERYONE = -1
NEVER = 10**7  # a day after any date, for a span that has no end


def ticks(share: Any) -> Any:
    return np.rint(np.multiply(share, FULL_DAY)).astype(np.int64)


def pay_for(rate: Any, effort: Any) -> Any:
    """A task's pay in cents. Half a cent rounds up, whatever the noise of the product."""
    return np.floor(rate * effort + 0.500001)


def days_to_do(effort: Any, load: Any) -> Any:
    """The working days that an effort takes at a load."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.ceil(np.divide(effort, load) - 1e-9)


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
    floating_days: Floats  # one person's effort where the role floats within its dates, and otherwise NaN
    split: Ints  # NO, BLANK or YES
    incumbents: Ragged

    @cached_property
    def floats(self) -> Flags:
        return ~np.isnan(self.floating_days)

    @cached_property
    def can_be_halved(self) -> Flags:
        """If it may be split at all."""
        return self.load / 2 >= LEAST_HALF - 1e-9

    def may_split(self, by_default: bool) -> Flags:
        """`by_default` is the option `split`."""
        allowed: Flags = (self.split == YES) | ((self.split == BLANK) & (by_default | (self.incumbents.sizes() > 0)))
        return allowed

    def load_of(self, tasks: Tasks) -> Floats:
        return self.load[tasks.role] * (tasks.halves / WHOLE)

    def effort_of(self, tasks: Tasks) -> Floats:
        """In days."""
        return self.load_of(tasks) * (tasks.after - tasks.first)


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
    kind: Ints  # by expert: a position in KINDS
    target: Floats
    signed: Flags  # by project
    # These two are only for the days that remain after an `as_of`.
    span: tuple[int, int] | None = None  # in place of the horizon
    runs_on: Ints = field(default_factory=lambda: ints().reshape(0, 4))  # role, person, first, after: leave is no bar

    @property
    def is_a_going_concern(self) -> bool:
        """Whether it has any staff, candidates, signed work, or roles that have incumbents, split or float."""
        roles = self.roles
        return bool(self.kind.any() or self.signed.any() or roles.floats.any() or roles.may_split(False).any())

    def as_in_format_2(self) -> "Calendar":
        """Without any of those. The days of a role that floats are spread evenly over its dates."""
        roles = self.roles
        nobody = Ragged(np.zeros_like(roles.incumbents.start), ints())
        load = np.where(roles.floats, roles.floating_days / self.window, roles.load)
        fixed = np.full(len(load), np.nan)
        plain = replace(roles, load=load, floating_days=fixed, split=np.zeros_like(roles.split), incumbents=nobody)
        return replace(self, roles=plain, kind=np.zeros_like(self.kind), signed=np.zeros_like(self.signed))

    @cached_property
    def day_pay(self) -> Floats:
        """By expert: what a full day's work adds to the spend. Staff and candidates are paid whether busy or not."""
        return np.where(self.kind == CONTRACTOR, self.rate, 0.0)

    def salaries(self, first_day: Any, last_day: Any) -> Ints:
        """By expert, in cents: rate × availability for each working day of this span on which they are employed."""
        first, last = np.maximum(self.joins, first_day), np.minimum(self.leaves, last_day)
        days = np.maximum(self.week.before(last + 1) - self.week.before(first), 0)
        return ints(pay_for(self.rate, self.availability * days))

    @cached_property
    def employed(self) -> tuple[Ints, Ints]:
        """By expert: their first and last day, which are the horizon's where none is given."""
        first, last = self.horizon
        return np.where(self.joins > -NEVER, self.joins, first), np.where(self.leaves < NEVER, self.leaves, last)

    @cached_property
    def payroll(self) -> Ints:
        """By expert, in cents: the pay of staff over the horizon."""
        return np.where(self.kind == STAFF, self.salaries(*self.horizon), 0)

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
    def ends(self) -> Ints:
        """By project: its end, or that of a role which ends later."""
        ends = self.end.copy()
        np.maximum.at(ends, self.roles.project, self.roles.end)
        return ends

    @cached_property
    def horizon(self) -> tuple[int, int]:
        """The first and the last day on which any project could run."""
        return self.span or (int(self.begins.min()), int((self.ends + 7 * self.most_slip).max()))

    @cached_property
    def window(self) -> Ints:
        """By role: the working days within its dates."""
        return ints(self.week.before(self.roles.end + 1) - self.week.before(self.roles.start))

    @cached_property
    def length(self) -> Ints:
        """By role: the working days that it lasts."""
        return ints(np.where(self.roles.floats, days_to_do(self.roles.floating_days, self.roles.load), self.window))

    @cached_property
    def most_offset(self) -> Ints:
        """By role: how many weeks into its dates it may begin. It is 0 unless the role floats."""
        return (self.window - self.length) // len(self.week)

    @cached_property
    def effort(self) -> Floats:
        """By role: one person's work, in days."""
        return self.roles.load * self.length

    def arrays(self) -> list[Array]:
        """All of its content but the names."""
        roles = self.roles
        people = [self.rate, self.availability, self.joins, self.leaves, *self.bookings, *self.leave]
        work = [self.start, self.end, self.latest_start, roles.project, *roles.skills, roles.level, roles.headcount]
        arrays = [*people, *work, ticks(roles.load), roles.start, roles.end]
        if self.is_a_going_concern or roles.split.any():  # other tables keep the digest that they had in format 2
            arrays += [self.kind, ticks(self.target), self.signed, self.length, roles.split, *roles.incumbents]
        return arrays

    def roles_of(self, project: int) -> range:
        return range(self.role_start[project], self.role_start[project + 1])

    def role_named(self, project: int, name: str) -> int | None:
        return next((role for role in self.roles_of(project) if fold(self.roles.names[role]) == fold(name)), None)

    def days_of(self, role: Any, weeks: Any) -> tuple[Any, Any]:
        """The number of a role's first working day, and of the one after its last. It takes arrays too.

        `weeks` is its project's slip, plus its own offset if it floats.
        """
        first = self.week.before(self.roles.start[role]) + weeks * len(self.week)
        return first, first + self.length[role]

    def whole_tasks(self, role: Any, person: Any, weeks: Any) -> Tasks:
        """Each of these people in each of these roles, from its first day to its last. `weeks` is as in `days_of`."""
        role, person, weeks = np.broadcast_arrays(*(np.atleast_1d(ints(one)) for one in (role, person, weeks)))
        return Tasks(role, person, *self.days_of(role, weeks), np.full(len(role), WHOLE))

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

    def time_in_horizon(self, people: Ints) -> tuple[Ints, Ints]:
        """The ticks that each of these people works, and those of them that are booked. Leave counts in neither."""
        span, found = self.week.before(np.add(self.horizon, (0, 1))), [np.zeros((2, 0), np.int64)]
        for some in in_batches(people, span[1] - span[0]):
            working = self.working(some, *span) * ~self.away(some, *span)
            found.append(np.stack((working, np.minimum(self.booked(some, *span), working))).sum(axis=2))
        working, booked = np.concatenate(found, axis=1)
        return working, booked

    def days_away(self, tasks: Tasks) -> Ints:
        """By task: how many of its working days its person is away. An open seat has none."""
        found = np.zeros(len(tasks.role), np.int64)
        first, after = (int(tasks.first.min()), int(tasks.after.max())) if len(found) else (0, 0)
        for people in in_batches(np.unique(tasks.staffed.person), after - first):
            own = np.flatnonzero(np.isin(tasks.person, people))
            before = np.pad(np.cumsum(self.away(people, first, after), axis=1), ((0, 0), (1, 0)))
            row = np.searchsorted(people, tasks.person[own])
            found[own] = before[row, tasks.after[own] - first] - before[row, tasks.first[own] - first]
        return found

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
