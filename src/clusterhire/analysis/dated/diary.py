"""Everyone's time by working day, with a plan's tasks held still."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from clusterhire.analysis.dated.links import Link, links_by_project, overlap
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Flags, Ints, ints
from clusterhire.model.api import (
    MOST_LEAVE,
    TOLERANCE,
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

Team = list[tuple[int, int]]  # of a role and a person


class Diary:
    """Who could take on more, and when. It only proposes: what is said to be possible must also pass the evaluator.

    Its tables have a row for each person, and a column for each working day from `first` up to `after`.
    """

    def __init__(
        self, primitives: Primitives, draft: Draft = NO_PLAN, other_days: Sequence[int] = (), net: bool = True
    ) -> None:
        """`other_days` are to be covered beside the horizon. `net` is whether spend lowers the value."""
        data, calendar = primitives.data, primitives.data.dated
        self.data, self.draft, self.primitives, self.net = data, draft, primitives, net
        self.slip_of = dict(zip(draft.projects.tolist(), draft.slip.tolist(), strict=True))  # by taken project
        days = [calendar.horizon[0], calendar.horizon[1] + 7 * WEEKS_BEYOND, *other_days]
        self.first, self.after = map(int, calendar.week.before(ints([min(days) - 7, max(days) + 7])))
        everyone, span = np.arange(len(data.experts.names)), (self.first, self.after)
        self.tasks = tasks = Tasks.of(draft)
        self.begin, self.end = tasks.first, tasks.after
        self.hired = np.isin(everyone, draft.hired)
        shape, person = (len(everyone), self.after - self.first), tasks.person
        self.free, self.at_once, self.away = np.empty(shape, np.int32), np.empty(shape, np.int32), np.empty(shape, bool)
        for people in in_batches(everyone, shape[1]):
            own = np.isin(person, people)
            table = len(people), *span, person[own] - people[0], self.begin[own], self.end[own]
            used = summed_by_day(*table, ticks(calendar.roles.load_of(tasks)[own]))
            self.free[people], self.at_once[people] = calendar.free(people, *span) - used, summed_by_day(*table, 1)
            self.away[people] = calendar.away(people, *span)
        self.holders = cache(lambda role: calendar.holders(data.experts, role))
        self.allowed_for = cache(self._allowed_for)
        self.charge_of = cache(lambda role, person: int(self.charge(role, ints([person]))[0]))

    @cached_property
    def links(self) -> dict[int, list[Link]]:
        return links_by_project(self.primitives)

    def columns(self, role: int, slip: int) -> slice:
        first, after = self.data.dated.days_of(role, slip)
        return slice(first - self.first, after - self.first)

    def slips(self, project: int, beyond: bool = False) -> range:
        """The weeks by which a project may start late, or with `beyond` those after its latest start."""
        first, last = int(self.primitives.first_slip[project]), int(self.primitives.last_slip[project])
        if not beyond:
            return range(first, last + 1)
        # A later `latest_start` is of no use where a rule sets the limit.
        is_the_tables_limit = last == self.data.dated.most_slip[project]
        return range(max(first, last + 1), last + 1 + WEEKS_BEYOND) if is_the_tables_limit else range(0)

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

    def is_too_much_away(self, people: Ints | int, days: slice) -> Flags:
        return np.asarray(self.away[people, days].sum(axis=-1) * MOST_LEAVE > days.stop - days.start)

    def free_for(self, role: int, slip: int) -> Ints:
        """Who could take this role with nothing else changed, cheapest first."""
        people, days = self.allowed_for(role), self.columns(role, slip)
        has_time = self.free[people, days].min(axis=1) >= ticks(self.data.dated.roles.load[role])
        has_room = self.at_once[people, days].max(axis=1) < self.data.experts.capacity[people]
        return ints(people[has_time & has_room & ~self.is_too_much_away(people, days)])

    def _allowed_for(self, role: int) -> Ints:
        """The holders whom no rule keeps from it, cheapest first."""
        people = self.holders(role)
        return self.cheapest_first(
            role, people[~self.is_excluded(role, people) & ~self.primitives.is_barred(role, people)]
        )

    def cheapest_first(self, role: int, people: Ints) -> Ints:
        """By what each would take off the plan's value, and then by what they would add to its spend."""
        cost = self.cost(role, people)
        return ints(people[np.lexsort((cost, self.charge(role, people) + (cost if self.net else 0)))])

    def charge(self, role: int, people: Ints) -> Ints:
        """In cents: what the rules would charge each of them for the whole task."""
        return ints(pay_for(self.primitives.day_charge(role, people), self.data.dated.effort[role]))

    def cost(self, role: int, people: Ints | int) -> Ints:
        """In cents: the task's pay, and the one-off cost of anyone who is not hired yet."""
        pay = pay_for(self.data.dated.day_pay[people], self.data.dated.effort[role])
        return ints(pay + self.data.fee[people] * ~self.hired[people])

    def cost_of(self, team: Team) -> int:
        calendar, new = self.data.dated, [who for who in {who for _, who in team} if not self.hired[who]]
        pay = sum(pay_for(calendar.day_pay[who], calendar.effort[role]) for role, who in team)
        return int(pay + self.data.fee[new].sum())

    def has_time_for(self, person: int, roles: list[int], slip: int) -> bool:
        if len(roles) == 1:
            return True
        free, at_once = self.free[person].astype(np.int64), self.at_once[person].copy()
        for role in roles:
            free[self.columns(role, slip)] -= ticks(self.data.dated.roles.load[role])
            at_once[self.columns(role, slip)] += 1
        return bool(free.min() >= 0 and at_once.max() <= self.data.experts.capacity[person])

    def hindrances(self, people: Ints, role: int, slip: int) -> list[tuple[str, list[int]]]:
        """Why each cannot take a role, and which of the plan's tasks they have on the days that fall short."""
        flags = zip(
            people.tolist(), self.is_excluded(role, people), self.primitives.is_barred(role, people), strict=True
        )
        return [
            ("excluded", []) if excluded else ("barred", []) if barred else self._lack_of_time(person, role, slip)
            for person, excluded, barred in flags
        ]

    def _lack_of_time(self, person: int, role: int, slip: int) -> tuple[str, list[int]]:
        calendar, days = self.data.dated, self.columns(role, slip)
        load, span = ticks(calendar.roles.load[role]), (ints([person]), *calendar.days_of(role, slip))
        if calendar.working(*span).min() + TOLERANCE < load or self.data.experts.capacity[person] == 0:
            return "unavailable", []
        if self.is_too_much_away(person, days):
            return "on leave", []
        if calendar.free(*span).min() < load:
            return "booked", []
        short = (self.free[person, days] < load) | (self.at_once[person, days] >= self.data.experts.capacity[person])
        when = span[1] + np.flatnonzero(short)
        own = np.flatnonzero(self.draft.tasks[:, 1] == person).tolist()
        in_the_way = [task for task in own if ((self.begin[task] <= when) & (when < self.end[task])).any()]
        return "busy" if in_the_way else "free", in_the_way


def diary_of(what_if: WhatIf) -> Diary:
    return what_if.once(diary_over)


def diary_over(what_if: WhatIf, *other_days: int) -> Diary:
    return Diary(what_if.primitives, what_if.draft, other_days, what_if.plan.net)
