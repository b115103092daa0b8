"""A problem over dates, as read-only arrays. People and projects keep the problem's numbers, and money is in cents.

A *start* is a project with one slip. A *slot* is a role at one start, and at one offset if the role floats. A *pair* is
a role and someone who may fill it. A *placement* is a task that a plan could have: a slot or a part of one, and such a
person who has the time. A *period* is a run of working days in which no placement begins or ends.

Days are working days, counted from the first of a week. Where seats may be open, one more person comes after all the
others and stands for them. That person has every skill, and time without end.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, Ragged, ints, offsets
from clusterhire.model.calendar import FULL_DAY, MOST_LEAVE, pay_for, ticks
from clusterhire.model.draft import WHOLE
from clusterhire.solvers.dated.instance.links import Links

NOBODY = -1


class Placements(NamedTuple):
    """Tasks as parallel arrays."""

    slot: Ints
    pair: Ints
    first_day: Ints
    after_day: Ints
    halves: Ints  # of the role's load

    @staticmethod
    def joined(*parts: "Placements") -> "Placements":
        return Placements._make(np.concatenate([ints(), *(part[at] for part in parts)]) for at in range(5))

    @property
    def count(self) -> int:  # type: ignore[override]
        return len(self.slot)

    def where(self, chosen: Array) -> "Placements":
        """By flags, or by positions."""
        return Placements._make(column[chosen] for column in self)


class Pins(NamedTuple):
    """Each pinned task has a pair of its own. A role lists those for whole seats first, and then those for parts."""

    whole: Ints  # by role: how many seats are pinned whole
    all: Ints  # by role: how many tasks are pinned
    parts: Placements  # their slots are not set


class Absences(NamedTuple):
    """Running sums by person and day, for the rules on leave. They have no days unless parts or staff need them."""

    away: Array
    too_long: Array  # counts each day that ends a run of more than `most_in_a_row`
    most_in_a_row: int
    runs_on: Ints  # a few rows of a role, a person, a first day and the day after: their share of leave is no bar

    def days_away(self, person: Array, first_day: Array, after_day: Array) -> Ints:
        return ints(self.away[person, after_day] - self.away[person, first_day])

    def allow(self, role: Any, person: Array, first_day: Array, after_day: Array) -> Flags:
        since = np.minimum(first_day + self.most_in_a_row, after_day)
        is_covered = self.too_long[person, after_day] == self.too_long[person, since]
        is_there = self.days_away(person, first_day, after_day) * MOST_LEAVE <= after_day - first_day
        for own, who, first, after in self.runs_on.tolist():
            if np.any(role == own):
                is_there = is_there | ((role == own) & (person == who) & (first_day == first) & (after_day == after))
        allowed: Flags = is_covered & is_there
        return allowed


class Workloads(NamedTuple):
    """What settles the last ties, among staff. Someone's use of time is the share of their days that work takes."""

    per_day: Floats  # by person: the use of time that one day's work adds; 0 unless they are staff
    over_target: Floats  # by person: their use before any task, less their target
    spare_levels: Floats  # by pair: the levels that a member of staff holds above those asked


@dataclass(frozen=True, eq=False, repr=False)
class DatedInstance:
    """The tables, cut down by the rules' primitives to the starts and people that are still possible."""

    origin: int  # the calendar's number for day 0
    days_a_week: int
    period_at: Array  # by day: the period that a task which begins or ends there begins or ends at
    fee: Floats  # by person
    day_pay: Floats
    capacity: Ints
    free: Array  # ticks, by person and period
    open_person: int  # or NOBODY
    absences: Absences
    workloads: Workloads
    profit: Floats  # by project
    slips: Ragged  # by project: a position in its items is a start
    roles: Ragged  # by project: the calendar's number for each
    heads: Ints  # by role
    share: Floats  # its load, in days
    weight: Floats  # what its pay and charges count for: 1, unless they are weighed by a probability
    length: Ints
    may_split: Flags
    may_halve: Flags
    may_be_open: Flags  # if so, the last of its pairs stands for an open seat
    offsets: Ints  # its slots at each start: 1 unless it floats
    pins: Pins
    people: Ragged  # by role, cheapest first after its pins: a position in its items is a pair
    day_charge: Floats  # by pair
    is_incumbent: Flags
    starts: Ragged  # by role: a position in its items is a slot
    first_day: Ints  # by slot
    able: Flags  # by slot, and then by its role's pairs: whether they could do all of it if they had no other task
    possible: Flags  # by start: False where it could not be staffed even by itself, or its links rule it out
    start_charge: Floats
    split_charge: Floats  # by role
    claim: Ints  # by project: the ticks that its incumbents could hold if it were the only one
    least_taken: int  # no plan takes fewer ticks from those claims; it is below 0 where a claim may be understated
    links: Links
    required: Flags  # by project, with all that those need

    @cached_property
    def role_project(self) -> Ints:
        return self.roles.owners()

    @cached_property
    def start_project(self) -> Ints:
        return self.slips.owners()

    @cached_property
    def slot_role(self) -> Ints:
        return self.starts.owners()

    @cached_property
    def slot_project(self) -> Ints:
        return self.role_project[self.slot_role]

    @cached_property
    def pair_role(self) -> Ints:
        return self.people.owners()

    @cached_property
    def seat_count(self) -> int:
        return int(self.heads.sum())

    @cached_property
    def seats_by_project(self) -> Ints:
        return ints(np.bincount(self.role_project, self.heads, len(self.profit)))

    @cached_property
    def split_credit(self) -> Floats:
        """By project. Each task that could be a part is charged as a split, and each seat gives one of those back."""
        by_role = self.heads * self.may_split * self.split_charge
        return np.bincount(self.role_project, by_role, len(self.profit)).astype(float)

    @cached_property
    def load(self) -> Ints:
        """By role, in ticks."""
        return ints(ticks(self.share))

    @cached_property
    def half_load(self) -> Ints:
        return ints(ticks(self.share / WHOLE))

    @cached_property
    def effort(self) -> Floats:
        """By role: one seat's work, in days."""
        return self.share * self.length

    @cached_property
    def after_day(self) -> Ints:
        """By slot, as are the next two."""
        return self.first_day + self.length[self.slot_role]

    @cached_property
    def first(self) -> Ints:
        return ints(self.period_at[self.first_day])

    @cached_property
    def after(self) -> Ints:
        return ints(self.period_at[self.after_day])

    @cached_property
    def pay(self) -> Floats:
        """By pair, for a whole seat."""
        return np.asarray(pay_for(self.day_pay[self.people.items], self._paid_days))

    @property
    def _paid_days(self) -> Floats:
        return np.repeat(self.effort * self.weight, self.people.sizes())

    @cached_property
    def pair_charge(self) -> Floats:
        """For a whole seat."""
        if not self.day_charge.any():
            return self.day_charge
        return np.asarray(pay_for(self.day_charge, self._paid_days))

    @cached_property
    def able_start(self) -> Ints:
        """Where each slot's flags begin in `able`."""
        return offsets(self.people.sizes()[self.slot_role])

    @cached_property
    def can_start(self) -> Flags:
        """By project."""
        return np.bincount(self.start_project, self.possible, len(self.profit)) > 0

    @cached_property
    def has_parts(self) -> bool:
        return bool(self.may_split.any())

    @cached_property
    def has_staff(self) -> bool:
        return bool(self.workloads.per_day.any())

    @cached_property
    def has_charges(self) -> bool:
        return bool(self.start_charge.any() or self.day_charge.any() or (self.split_charge * self.may_split).any())

    @cached_property
    def charge_range(self) -> tuple[float, float]:
        """The least and the most that any plan is charged."""
        if not self.has_charges:
            return 0.0, 0.0
        totals, most_parts = [], float((self.heads * self.may_split) @ (WHOLE * (self.length // self.days_a_week + 2)))
        for extreme in (np.minimum, np.maximum):
            by_project, by_role = np.zeros(len(self.profit)), np.zeros(len(self.heads))
            extreme.at(by_project, self.start_project, self.start_charge)
            extreme.at(by_role, self.pair_role, self.pair_charge)
            totals.append(float(by_project.sum() + by_role @ self.heads))
        rounding = most_parts * bool(self.day_charge.any())  # each part's charge is rounded by itself
        return totals[0] - rounding * bool(totals[0]), totals[1] + rounding + most_parts * self.split_charge.max(
            initial=0
        )

    @cached_property
    def placement_count(self) -> int:
        """Of whole seats."""
        return int(np.count_nonzero(self.able))

    @cached_property
    def limits_tasks(self) -> bool:
        return bool(self.is_limited.any())

    @cached_property
    def is_limited(self) -> Flags:
        """By person: whether they could have more tasks at once than their capacity."""
        return np.asarray(self.capacity < self.seat_count + self.heads @ self.may_halve)

    def able_people(self, slot: int) -> Array:
        return self.people.row(self.slot_role[slot])[self.able[self.able_start[slot] : self.able_start[slot + 1]]]

    def is_able(self, slot: Ints, pair: Ints | int) -> Flags:
        able: Flags = self.able[self.able_start[slot] + self.rank_of(pair, self.slot_role[slot])]
        return able

    def rank_of(self, pair: Ints | int, role: Ints) -> Ints:
        """A pair's place among those of its role."""
        return ints(pair - self.people.start[role])

    def slot_of(self, role: Ints | int, start: Ints | int) -> Ints:
        """The first, where the role floats."""
        return ints(self.starts.start[role] + (start - self.slips.start[self.role_project[role]]) * self.offsets[role])

    def whole(self, slot: Ints, pair: Ints) -> Placements:
        return Placements(slot, pair, self.first_day[slot], self.after_day[slot], np.full(len(slot), WHOLE))

    def is_whole(self, tasks: Placements) -> Flags:
        lasts = tasks.after_day - tasks.first_day == self.length[self.slot_role[tasks.slot]]
        return np.asarray(lasts & (tasks.halves == WHOLE))

    def load_of(self, tasks: Placements) -> Ints:
        """In ticks."""
        role = self.slot_role[tasks.slot]
        return np.where(tasks.halves == WHOLE, self.load[role], self.half_load[role])

    def effort_of(self, tasks: Placements) -> Floats:
        """In days."""
        return self.share[self.slot_role[tasks.slot]] * (tasks.halves / WHOLE) * (tasks.after_day - tasks.first_day)

    def paid_days_of(self, tasks: Placements) -> Floats:
        return self.effort_of(tasks) * self.weight[self.slot_role[tasks.slot]]

    def pay_of(self, tasks: Placements) -> Floats:
        return np.asarray(pay_for(self.day_pay[self.people.items[tasks.pair]], self.paid_days_of(tasks)))

    def use_of(self, tasks: Placements) -> Floats:
        """What each adds to its person's use of time. Days of leave add nothing."""
        person = self.people.items[tasks.pair]
        days = tasks.after_day - tasks.first_day - self.absences.days_away(person, tasks.first_day, tasks.after_day)
        return self.workloads.per_day[person] * self.load_of(tasks) * days / FULL_DAY
