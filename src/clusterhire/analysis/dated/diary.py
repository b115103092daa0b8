"""Everyone's time by working day, with a plan's tasks held still."""

from collections import defaultdict
from functools import cache

import numpy as np

from clusterhire.arrays import Flags, Ints, ints
from clusterhire.model.api import (
    MOST_LEAVE,
    TOLERANCE,
    Constraints,
    Data,
    DatedStaffing,
    Draft,
    day_of,
    in_batches,
    pay_for,
    summed_by_day,
    ticks,
)

WEEKS_BEYOND = 26  # how far past its latest start a project is tried
NO_PLAN = Draft(ints(), ints(), ints().reshape(0, 2))
_TRIES_FOR_A_TEAM = 400

Team = list[tuple[int, int]]  # of a role and a person


class Diary:
    """The tables have a row for each person, and a column for each working day from `first` up to `after`."""

    def __init__(self, data: Data, draft: Draft = NO_PLAN, rules: Constraints | None = None, *also: int) -> None:
        """`also` are days to cover beside the horizon."""
        self.data, self.draft, self.rules, calendar = data, draft, rules or Constraints(), data.dated
        days = [calendar.horizon[0], calendar.horizon[1] + 7 * WEEKS_BEYOND, *also]
        self.first, self.after = map(int, calendar.week.before(ints([min(days) - 7, max(days) + 7])))
        everyone, span = np.arange(len(data.experts.names)), (self.first, self.after)
        self.begin, self.end = DatedStaffing(data).days_by_task(draft)
        self.hired = np.isin(everyone, draft.hired)
        self.excluded = np.isin(everyone, list(map(data.experts.directory.index, self.rules.exclude)))
        shape, (role, person) = (len(everyone), self.after - self.first), draft.tasks.T
        self.free, self.at_once, self.away = np.empty(shape, np.int32), np.empty(shape, np.int32), np.empty(shape, bool)
        for people in in_batches(everyone, shape[1]):
            own = np.isin(person, people)
            table = len(people), *span, person[own] - people[0], self.begin[own], self.end[own]
            used = summed_by_day(*table, ticks(calendar.roles.load[role[own]]))
            self.free[people], self.at_once[people] = calendar.free(people, *span) - used, summed_by_day(*table, 1)
            self.away[people] = calendar.away(people, *span)
        self.holders = cache(lambda role: calendar.holders(data.experts, role))

    def columns(self, role: int, slip: int) -> slice:
        first, after = self.data.dated.days_of(role, slip)
        return slice(first - self.first, after - self.first)

    def slips(self, project: int, beyond: bool = False) -> range:
        """The weeks by which a project may start late, or with `beyond` those after its latest start."""
        calendar, as_of = self.data.dated, self.rules.as_of
        first = 0 if as_of is None else max(0, (day_of(as_of) - int(calendar.begins[project])) // 7 + 1)
        after = int(calendar.most_slip[project]) + 1
        return range(max(first, after), after + WEEKS_BEYOND) if beyond else range(first, after)

    def is_too_much_away(self, people: Ints | int, days: slice) -> Flags:
        return np.asarray(self.away[people, days].sum(axis=-1) * MOST_LEAVE > days.stop - days.start)

    def free_for(self, role: int, slip: int) -> Ints:
        """Who could take this role with nothing else changed, cheapest first."""
        people, days = self.holders(role), self.columns(role, slip)
        has_time = self.free[people, days].min(axis=1) >= ticks(self.data.dated.roles.load[role])
        has_room = self.at_once[people, days].max(axis=1) < self.data.experts.capacity[people]
        people = people[has_time & has_room & ~self.is_too_much_away(people, days) & ~self.excluded[people]]
        return ints(people[np.argsort(self.cost(role, people), kind="stable")])

    def cost(self, role: int, people: Ints | int) -> Ints:
        """In cents: the task's pay, and the one-off cost of anyone who is not hired yet."""
        pay = pay_for(self.data.dated.rate[people], self.data.dated.effort[role])
        return ints(pay + self.data.experts.cost[people] * ~self.hired[people])

    def cost_of(self, team: Team) -> int:
        calendar, new = self.data.dated, [who for who in {who for _, who in team} if not self.hired[who]]
        pay = sum(pay_for(calendar.rate[who], calendar.effort[role]) for role, who in team)
        return int(pay + self.data.experts.cost[new].sum())

    def team_for(self, project: int, slip: int) -> Team | None:
        """A cheap team of people who are free. Where roles compete for them, it tries only so many."""
        roles, free = self.data.dated.roles, {}
        for role in self.data.dated.roles_of(project):
            free[role] = self.free_for(role, slip).tolist()
            if len(free[role]) < roles.headcount[role]:
                return None
        by_scarcity = sorted(free, key=lambda role: len(free[role]) - roles.headcount[role])
        seats = [role for role in by_scarcity for _ in range(roles.headcount[role])]
        ranks, duties, rank = list[int](), defaultdict[int, list[int]](list), 0
        for _ in range(_TRIES_FOR_A_TEAM + 4 * len(seats)):
            if len(ranks) == len(seats):
                return [(role, free[role][at]) for role, at in zip(seats, ranks, strict=True)]
            role = seats[len(ranks)]
            if rank >= len(free[role]):
                if not ranks:
                    return None
                rank = ranks.pop()
                duties[free[seats[len(ranks)]][rank]].pop()
                rank += 1
            elif self._has_time_for(free[role][rank], [*duties[free[role][rank]], role], slip):
                duties[free[role][rank]].append(role)
                ranks.append(rank)
                rank = rank + 1 if seats[len(ranks) : len(ranks) + 1] == [role] else 0
            else:
                rank += 1
        return None

    def _has_time_for(self, person: int, roles: list[int], slip: int) -> bool:
        if len(roles) == 1:
            return True
        free, at_once = self.free[person].astype(np.int64), self.at_once[person].copy()
        for role in roles:
            free[self.columns(role, slip)] -= ticks(self.data.dated.roles.load[role])
            at_once[self.columns(role, slip)] += 1
        return bool(free.min() >= 0 and at_once.max() <= self.data.experts.capacity[person])

    def hindrance(self, person: int, role: int, slip: int) -> tuple[str, list[int]]:
        """Why someone cannot take a role, and which of the plan's tasks they have on the days that fall short."""
        calendar, days = self.data.dated, self.columns(role, slip)
        load, span = ticks(calendar.roles.load[role]), (ints([person]), *calendar.days_of(role, slip))
        if self.excluded[person]:
            return "excluded", []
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
