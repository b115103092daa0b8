"""Who works when, over the outcomes: demand against capacity, shortages by skill, and the need for contractors."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from clusterhire.analysis.forecast.result import Contractor, Load, Range, Shortage
from clusterhire.arrays import Array, Flags, Floats, Ints
from clusterhire.model.api import (
    CONTRACTOR,
    FULL_DAY,
    OPEN,
    TOLERANCE,
    Data,
    Draft,
    Tasks,
    grade_skill,
    iso,
    summed_by_day,
)

_SOME = 0.01  # of a day: any less is rounding


def range_of(values: Floats) -> Range:
    low, middle, high = np.round(np.percentile(values, (10, 50, 90)), 1).tolist()
    return low, middle, high


class Days:
    """The drafts are those of equally likely outcomes. `is_in` flags the people whom the firm could call on."""

    def __init__(self, data: Data, drafts: Sequence[Draft], is_in: Flags) -> None:
        self.data, self.tasks, calendar = data, [Tasks.of(draft) for draft in drafts], data.dated
        self.first, self.after = calendar.week.before(np.add(calendar.horizon, (0, 1))).tolist()
        days = calendar.week.day_at(np.arange(self.first, self.after)).astype("datetime64[D]")
        months, self.edges = np.unique(days.astype("datetime64[M]"), return_index=True)
        self.months, everyone = list(map(str, months)), np.arange(len(is_in))
        self.present = ~calendar.away(everyone, self.first, self.after)
        free = np.maximum(calendar.free(everyone, self.first, self.after) - TOLERANCE, 0) / FULL_DAY
        self.free = self._by_month(free * self.present) * is_in[:, None]
        self.is_employed = is_in & (calendar.kind != CONTRACTOR)

    def _by_month(self, by_day: Array) -> Floats:
        return np.add.reduceat(by_day, self.edges, axis=1) if len(self.edges) else np.zeros((len(by_day), 0))

    def _summed(self, rows: int, row: Ints, tasks: Tasks) -> Array:
        loads = self.data.dated.roles.load_of(tasks)
        return summed_by_day(rows, self.first, self.after, row, tasks.first, tasks.after, loads)

    @cached_property
    def worked(self) -> Floats:
        """By outcome, person and month. Days of leave are not worked."""
        staffed = (tasks.staffed for tasks in self.tasks)
        people = len(self.free)
        return np.array([self._by_month(self._summed(people, one.person, one) * self.present) for one in staffed])

    @cached_property
    def short(self) -> Floats:
        """By outcome, skill and month. A role counts under each of its skills, but for the grade."""
        skills, grade, found = self.data.dated.roles.skills, grade_skill(self.data), []
        for tasks in self.tasks:
            seats = tasks.where(tasks.person == OPEN)
            seats, skill = (
                seats.where(np.repeat(np.arange(len(seats.role)), skills.sizes()[seats.role])),
                skills.items[skills.positions(seats.role)],
            )
            counts = (skill != grade) | (skills.sizes()[seats.role] == 1)
            found.append(self._by_month(self._summed(len(self.data.skills), skill[counts], seats.where(counts))))
        return np.array(found)

    def loads(self) -> list[Load]:
        opened = (tasks.where(tasks.person == OPEN) for tasks in self.tasks)
        bought = np.array([self._by_month(self._summed(1, 0 * one.role, one))[0] for one in opened])
        demand, own, everyone = self.worked.sum(axis=1) + bought, self.free[self.is_employed].sum(0), self.free.sum(0)
        return [
            Load(month, range_of(demand[:, at]), round(float(own[at]), 1), round(float(everyone[at]), 1))
            for at, month in enumerate(self.months)
        ]

    def shortages(self) -> list[Shortage]:
        """For each skill that some role asks for."""
        data, found = self.data, []
        idle = np.maximum(self.free - self.worked, 0) * self.is_employed[:, None]
        for skill in np.unique(data.dated.roles.skills.items).tolist():
            short, bench = self.short[:, skill], idle[:, data.experts.holders.row(skill)].sum(axis=1)
            if skill == grade_skill(data) and not short.any():
                continue
            chance = np.round((short > _SOME).mean(axis=0), 3).tolist()
            found += [
                Shortage(data.skills[skill], month, chance[at], range_of(short[:, at]), range_of(bench[:, at]))
                for at, month in enumerate(self.months)
            ]
        return found

    def contractors(self) -> list[Contractor]:
        """The likeliest first."""
        calendar, found = self.data.dated, []
        first, after = (
            np.full((len(self.tasks), len(self.free)), self.after),
            np.full((len(self.tasks), len(self.free)), self.first),
        )
        for at, tasks in enumerate(one.staffed for one in self.tasks):
            np.minimum.at(first[at], tasks.person, tasks.first)
            np.maximum.at(after[at], tasks.person, tasks.after)
        is_needed = (first < after) & (calendar.kind == CONTRACTOR)
        for person in np.flatnonzero(is_needed.any(axis=0)).tolist():
            own, worked = is_needed[:, person], self.worked[:, person]
            ends = (int(np.median(days)) for days in (first[own, person], after[own, person] - 1))
            start, end = (iso(calendar.week.day_at(day)) for day in ends)
            by_month = dict(zip(self.months, np.round((worked > _SOME).mean(axis=0), 3).tolist(), strict=True))
            name, chance = self.data.experts.names[person], round(float(own.mean()), 3)
            found.append(Contractor(name, chance, range_of(worked[own].sum(axis=1)), start, end, by_month))
        return sorted(found, key=lambda one: (-one.chance, -one.days[1], one.name))
