"""Everyone's time by working day, with a plan's tasks held still."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.dated.links import Link, links_by_project, overlap
from clusterhire.analysis.dated.seats import Change, Seat, Team, team_of
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Array, Flags, Ints, ints
from clusterhire.model.api import (
    CANDIDATE,
    MOST_LEAVE,
    NEVER,
    OPEN,
    WHOLE,
    Data,
    Draft,
    Primitives,
    Tasks,
    in_batches,
    pay_for,
    summed_by_day,
    ticks,
)

WEEKS_BEYOND = 26  # how far past its latest start a project is tried
NO_PLAN = Draft(ints(), ints(), ints().reshape(0, len(Tasks._fields)))


class Days(NamedTuple):
    """Tables with a row for each person and a column for each working day, or one person's rows."""

    free: Array  # in ticks
    at_once: Array  # tasks
    away: Array


class Diary:
    """Who could take on more, and when. It only proposes: what is said to be possible must also pass the evaluator.

    Its tables run from `first` up to `after`. A changed copy shares them, and holds only the rows that differ.
    """

    def __init__(
        self, primitives: Primitives, draft: Draft = NO_PLAN, other_days: Sequence[int] = (), net: bool = True
    ) -> None:
        """`other_days` are to be covered beside the horizon. `net` is whether spend lowers the value."""
        data, calendar = primitives.data, primitives.data.dated
        self.data, self.draft, self.primitives, self.net = data, draft, primitives, net
        self.slip_of = dict(zip(draft.projects.tolist(), draft.slip.tolist(), strict=True))  # by taken project
        days = [calendar.begins.min(), calendar.horizon[0], calendar.horizon[1] + 7 * WEEKS_BEYOND, *other_days]
        self.first, self.after = map(int, calendar.week.before(ints([min(days) - 7, max(days) + 7])))
        everyone, span = np.arange(len(data.experts.names)), (self.first, self.after)
        self.hired = np.isin(everyone, draft.hired)
        shape, tasks = (len(everyone), self.after - self.first), Tasks.of(draft)
        self.free, self.at_once, self.away = np.empty(shape, np.int32), np.empty(shape, np.int32), np.empty(shape, bool)
        for people in in_batches(everyone, shape[1]):
            own = tasks.where(np.isin(tasks.person, people))
            table = len(people), *span, own.person - people[0], own.first, own.after
            used = summed_by_day(*table, ticks(calendar.roles.load_of(own)))
            self.free[people], self.at_once[people] = calendar.free(people, *span) - used, summed_by_day(*table, 1)
            self.away[people] = calendar.away(people, *span)
        self._by_role, self._by_person = defaultdict[int, Team](list), defaultdict[int, Team](list)
        for seat, person in team_of(draft):
            self._by_role[seat.role].append((seat, person))
            self._by_person[person].append((seat, person))
        self._changes = Change()
        self._changed_rows: dict[int, Days] = {}
        self.holders = cache(partial(calendar.holders, data.experts))
        self.allowed_for = cache(lambda role: self.allowed_among(role, self.holders(role)))

    def changed(self, change: Change) -> "Diary":
        """With the change made. Its `draft` and its whole tables stay those of the plan."""
        other = copy(self)
        other._changes, other._changed_rows = self._changes + change, dict(self._changed_rows)  # noqa: SLF001
        other.slip_of = change.slips_after(self.slip_of) if change.slips else self.slip_of
        other.hired = self.hired.copy()
        for sign, team in ((-1, change.removed), (1, change.added)):
            for seat, person in (task for task in team if task[1] != OPEN):
                rows = other.own_rows(person)
                rows.free[self.columns(seat)] -= sign * ticks(seat.load(self.data))
                rows.at_once[self.columns(seat)] += sign
                other.hired[person] = self.primitives.must_hire[person] or rows.at_once.any()
        return other

    def with_time_of(self, person: int, data: Data) -> "Diary":
        """With one person's bookings and leave as these other tables have them."""
        other, span = self.changed(Change()), (ints([person]), self.first, self.after)
        rows = other.own_rows(person)
        rows.free[:] += (data.dated.free(*span) - self.data.dated.free(*span))[0]
        rows.away[:] = data.dated.away(*span)[0]
        return other

    def without(self, person: int) -> "Diary":
        """In which they are offered no seat."""
        other = copy(self)
        other.allowed_for = cache(lambda role: np.setdiff1d(self.allowed_for(role), [person]))
        return other

    def own_rows(self, person: int) -> Days:
        """Rows that this copy may write to."""
        rows = self._changed_rows.get(person) or Days(self.free[person], self.at_once[person], self.away[person])
        self._changed_rows[person] = Days._make(row.copy() for row in rows)
        return self._changed_rows[person]

    def team_in(self, role: int) -> Team:
        added = [task for task in self._changes.added if task[0].role == role]
        return self._without_removed([*self._by_role.get(role, ()), *added])

    def team_on(self, project: int) -> Team:
        return [task for role in self.data.dated.roles_of(project) for task in self.team_in(role)]

    def tasks_of(self, person: int) -> Team:
        added = [task for task in self._changes.added if task[1] == person]
        return self._without_removed([*self._by_person.get(person, ()), *added])

    def _without_removed(self, team: Team) -> Team:
        for task in self._changes.removed:
            if task in team:
                team.remove(task)
        return team

    @cached_property
    def links(self) -> dict[int, list[Link]]:
        return links_by_project(self.primitives)

    def slips(self, project: int, beyond: bool = False) -> range:
        """The weeks by which a project may start late, or with `beyond` those after its latest start."""
        first, last = int(self.primitives.first_slip[project]), int(self.primitives.last_slip[project])
        if not beyond:
            return range(first, last + 1)
        # A later `latest_start` is of no use where a rule sets the limit.
        is_the_tables_limit = last == self.data.dated.most_slip[project]
        calendar, most = self.data.dated, last + WEEKS_BEYOND
        if ((calendar.kind == CANDIDATE) & (calendar.leaves == NEVER)).any():  # a longer horizon would add to their pay
            most = min(most, int(calendar.horizon[1] - calendar.end[project]) // 7)
        return range(max(first, last + 1), most + 1) if is_the_tables_limit else range(0)

    def slips_held_still(self, project: int) -> range:
        """The one that it has, if it is taken."""
        return (
            range(self.slip_of[project], self.slip_of[project] + 1) if project in self.slip_of else self.slips(project)
        )

    def slips_beside_plan(self, project: int, beyond: bool = False) -> range:
        """Those of `slips` that its links to the taken projects allow."""
        slips = self.slips(project, beyond)
        for link in self.links.get(project, ()):
            if link.other in self.slip_of:
                slips = overlap(slips, link.slips_allowed(self.slips_held_still(link.other)))
        return slips

    def open_slips(self, project: int, beyond: bool = False) -> range:
        """Those at which it could be added by itself, if people were free."""
        return range(0) if self.prerequisites_lacking(project) else self.slips_beside_plan(project, beyond)

    def prerequisites_lacking(self, project: int) -> list[int]:
        needed = (link.other for link in self.links.get(project, ()) if link.kind == "needs")
        return [other for other in dict.fromkeys(needed) if other not in self.slip_of]

    def is_excluded(self, role: int, people: Ints) -> Flags:
        """Someone who is not available still keeps a task that is fixed, so long as that is no new hire."""
        asked = self.primitives
        keeps_it = np.isin(people, asked.fixed[role]) & ~asked.must_hire[people] if role in asked.fixed else False
        return np.asarray(~(asked.available[people] | keeps_it))

    def allowed_among(self, role: int, people: Ints) -> Ints:
        """Those whom no rule keeps from the role."""
        return ints(people[~self.is_excluded(role, people) & ~self.primitives.is_barred(role, people)])

    def is_incumbent(self, role: int, person: int) -> bool:
        return person in self.data.dated.roles.incumbents.row(role)

    def is_pinned(self, seat: Seat, person: int) -> bool:
        asked = self.primitives
        is_a_fixed_part = (person, seat.first, seat.after, seat.halves) in asked.fixed_parts.get(seat.role, ())
        return is_a_fixed_part or person in asked.fixed.get(seat.role, ())

    def columns(self, seat: Seat) -> slice:
        return slice(seat.first - self.first, seat.after - self.first)

    def days(self, people: Ints, seat: Seat) -> Days:
        """These people's rows, on the seat's days."""
        columns = self.columns(seat)
        found = Days(self.free[people, columns], self.at_once[people, columns], self.away[people, columns])
        for person, rows in self._changed_rows.items():
            if (is_theirs := people == person).any():
                for table, row in zip(found, rows, strict=True):
                    table[is_theirs] = row[columns]
        return found

    def has_time(self, people: Ints, seat: Seat, days: Days) -> Flags:
        """By person and day, whatever their leave. Nobody may carry more than one head of a role."""
        found: Flags = days.free >= ticks(seat.load(self.data))
        found &= days.at_once < self.data.experts.capacity[people, None]
        carried = defaultdict[int, Ints](lambda: np.full(seat.after - seat.first, seat.halves))
        for own, person in self.team_in(seat.role):
            carried[person][max(0, own.first - seat.first) : max(0, own.after - seat.first)] += own.halves
        for person, halves in carried.items():
            found[people == person] &= halves <= WHOLE
        return found

    def is_present(self, away: Flags, begin: Ints, end: Ints) -> Flags:
        """By row of `away`, and by span of its columns: whether the rules on leave allow a task over those days."""
        before = running_totals(away)
        found: Flags = (before[:, end] - before[:, begin]) * MOST_LEAVE <= end - begin
        if (most := self.primitives.most_days_away) is not None and most < away.shape[1]:
            too_long = running_totals(before[:, most + 1 :] - before[:, : -most - 1] > most)  # by its first day
            earliest = np.minimum(begin, too_long.shape[1] - 1)
            found &= too_long[:, np.maximum(end - most, earliest)] == too_long[:, earliest]
        return found

    def is_too_much_away(self, away: Flags) -> Flags:
        """By row, for a task over all of these days."""
        return ~self.is_present(away, ints([0]), ints([away.shape[1]]))[:, 0]

    def with_time_for(self, people: Ints, seat: Seat) -> Ints:
        """Those of them who could take all of the seat, as far as their time goes."""
        days = self.days(people, seat)
        has_time = self.has_time(people, seat, days).all(axis=1)
        found = ints(people[has_time])
        return found[~self.is_too_much_away(days.away[has_time])] if days.away[has_time].any() else found

    def free_for(self, seat: Seat) -> Ints:
        """Who could take all of this seat with nothing else changed, cheapest first."""
        return self.cheapest_first(seat, self.with_time_for(self.allowed_for(seat.role), seat))

    def cheapest_first(self, seat: Seat, people: Ints) -> Ints:
        """By what each would take off the plan's value, and then by what they would add to its spend."""
        cost = self.cost(seat, people)
        return ints(people[np.lexsort((cost, self.charge(seat, people) + (cost if self.net else 0)))])

    def charge(self, seat: Seat, people: Ints) -> Ints:
        """In cents: what the rules would charge each of them for the seat."""
        return ints(pay_for(self.primitives.day_charge(seat.role, people), seat.paid_days(self.data)))

    def cost(self, seat: Seat, people: Ints) -> Ints:
        """In cents: the seat's pay, and the fee of anyone who is not in the plan yet."""
        pay = pay_for(self.data.dated.day_pay[people], seat.paid_days(self.data))
        return ints(pay + self.data.fee[people] * ~self.hired[people])


def running_totals(table: Array) -> Ints:
    """By row: the sum of all columns before each, and last the sum of them all."""
    totals = np.zeros((len(table), table.shape[1] + 1), np.int64)
    np.cumsum(table, axis=1, out=totals[:, 1:])
    return totals


def diary_of(what_if: WhatIf) -> Diary:
    return what_if.once(diary_over)


def diary_over(what_if: WhatIf, *other_days: int) -> Diary:
    return Diary(what_if.primitives, what_if.draft, other_days, what_if.plan.net)
