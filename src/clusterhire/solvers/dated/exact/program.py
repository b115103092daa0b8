"""A problem over dates as a mixed-integer program: a binary for each start, each placement and each hire."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, Ragged, ints, runs
from clusterhire.solvers.dated.bounds.day_limits import PERCENT, stepped
from clusterhire.solvers.dated.instance.arrays import Placements
from clusterhire.solvers.dated.instance.formulation import NOT_TAKEN, Schedule
from clusterhire.solvers.dated.instance.links import LinkRows
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.runtime.highs.program import Program


class DatedProgram(Program):
    """The columns are `take` for each start, `give` for each placement and `hire` for each person."""

    def __init__(self, optimisation: DatedOptimisation, placements: Placements, with_ties: bool) -> None:
        """Only `placements` may be used. They are in the order of their slots."""
        super().__init__()
        self.optimisation, self.placements = optimisation, placements
        instance, formulation, scoring = (
            optimisation.instance,
            optimisation.formulation,
            optimisation.formulation.scoring,
        )
        self.person, self.role = instance.people.items[placements.pair], instance.slot_role[placements.slot]
        profit, pay = instance.profit[instance.start_project], instance.pay[placements.pair]
        hire_cost = scoring.per_spend * instance.fee + formulation.hire_charge
        self.paid_for = (instance.fee > 0) | (formulation.hire_charge > 0)
        self.take = self.add_columns(
            scoring.per_profit * profit - formulation.start_charge, 0, instance.possible, integer=True
        )
        self.give = self.add_columns(
            -scoring.per_spend * pay - formulation.pair_charge[placements.pair], 0, 1, integer=True
        )
        self.hire = self.add_columns(-hire_cost, formulation.forced | ~self.paid_for, 1, integer=True)
        self._staff_the_roles()
        self._keep_the_links()
        for person, own in enumerate(_groups(self.person, len(instance.fee))):
            if len(own):
                self._limit_the_days(person, own)
        spend = np.concatenate((self.give, self.hire)), np.concatenate((pay, instance.fee))
        if scoring.budget < math.inf:
            self.add_limit(*spend, scoring.budget)
        if scoring.min_profit:
            self.add_limit(self.take, -profit, -scoring.min_profit)
        if len(optimisation.table) and (with_ties or scoring.weighs_distance):
            self.communication = self._weigh_distances()
            self.ties.append(self.communication)
        self.ties = [*self.ties, spend, (self.take, instance.slips.items)] if with_ties else []

    def columns_of(self, schedule: Schedule) -> Floats:
        """The integer columns for a schedule that uses only this program's placements."""
        instance, columns = self.optimisation.instance, np.zeros(self.hire[-1] + 1)
        is_used = np.zeros(len(instance.pay), bool)
        is_used[schedule.pair[schedule.pair >= 0]] = True
        columns[self.take[schedule.start[schedule.start >= 0]]] = 1
        columns[self.give] = (
            is_used[self.placements.pair] * columns[self.take[instance.starts.items[self.placements.slot]]]
        )
        columns[self.hire] = self.optimisation.hired(schedule) | ~self.paid_for
        return columns

    def schedule_of(self, chosen: Flags) -> Schedule:
        instance, starts = self.optimisation.instance, np.flatnonzero(chosen[self.take])
        start, pair = np.full(len(instance.profit), NOT_TAKEN), np.full(len(instance.seat_role), NOT_TAKEN)
        start[instance.start_project[starts]] = starts
        pair[start[instance.role_project[instance.seat_role]] >= 0] = self.placements.pair[chosen[self.give]]
        return Schedule(start, pair)

    def _staff_the_roles(self) -> None:
        instance, required, (slot, pair) = (
            self.optimisation.instance,
            self.optimisation.formulation.required,
            self.placements,
        )
        self.put(self.add_rows(len(required), 1)[instance.start_project], self.take, 1)
        self.put(self.add_rows(len(required), -1.0 * required)[instance.start_project], self.take, -1)
        take = self.take[instance.starts.items]
        for sign in (1, -1):
            rows = self.add_rows(len(take), 0)
            self.put(rows[slot], self.give, sign)
            self.put(rows, take, -sign * instance.heads[instance.slot_role])
        shared = np.flatnonzero(instance.heads[self.role] > 1)
        self._at_most(self.give[shared], np.arange(len(shared)), take[slot[shared]])
        paid = np.flatnonzero(self.paid_for[self.person])
        pairs, which = np.unique(pair[paid], return_inverse=True)
        self._at_most(self.give[paid], which, self.hire[instance.people.items[pairs]])

    def _keep_the_links(self) -> None:
        """Only starts that these placements could staff get into the rows, which keeps those of a core problem few."""
        instance = self.optimisation.instance
        is_empty = np.bincount(self.placements.slot, minlength=len(instance.first)) == 0
        usable = np.setdiff1d(np.flatnonzero(instance.possible), instance.starts.items[is_empty])
        slips = Ragged.grouped(instance.start_project[usable], instance.slips.items[usable], len(instance.profit))
        links = LinkRows.of(instance.links, slips)
        rows, ones = self.add_rows(len(links.sign), links.limit), np.ones_like(links.sign)
        for first, after, sign in (
            (links.first, links.after, ones),
            (links.other_first, links.other_after, links.sign),
        ):
            count = after - first
            self.put(np.repeat(rows, count), self.take[usable[runs(first, count)]], np.repeat(sign, count))

    def _at_most(self, columns: Ints, group: Ints, limit: Ints) -> None:
        """The columns of each group sum to no more than its column in `limit`."""
        rows = self.add_rows(len(limit), 0)
        self.put(rows[group], columns, 1)
        self.put(rows, limit, -1)

    def _limit_the_days(self, person: int, own: Ints) -> None:
        instance, slot = self.optimisation.instance, self.placements.slot[own]
        first, after, load, free = (
            instance.first[slot],
            instance.after[slot],
            instance.load[self.role[own]],
            instance.free[person],
        )
        periods = _busiest_periods(free, first, after)
        begin, end = np.searchsorted(periods, first), np.searchsorted(periods, after)
        task = np.repeat(np.arange(len(own)), end - begin)
        row = np.arange(len(task)) - np.searchsorted(task, task) + begin[task]
        unit, free = max(1, int(np.gcd.reduce(load))), free[periods]
        limits = [
            (load[task] // unit, free // unit),
            (2 * stepped(load[task] // PERCENT, free[row] // PERCENT, 1), np.full(len(periods), 2)),
            (np.ones(len(task)), np.full(len(periods), instance.capacity[person])),
        ]
        if load.min() > free.max() / 2:
            del limits[1]
        for weight, most in limits:
            binding = np.bincount(row, weight, len(periods)) > most
            rows, kept = self.add_rows(int(binding.sum()), 0), binding[row] & (weight > 0)
            self.put(rows[np.cumsum(binding)[row[kept]] - 1], self.give[own[task[kept]]], weight[kept])
            self.put(rows, self.hire[person], -most[binding])

    def _weigh_distances(self) -> tuple[Ints, Floats]:
        """A column for each two people who could be on one project. Returns them all, with their distances."""
        instance, scoring = self.optimisation.instance, self.optimisation.formulation.scoring
        found = [
            self._weigh_team(own) for own in _groups(instance.role_project[self.role], len(instance.profit)) if len(own)
        ]
        columns = np.concatenate([ints(), *(columns for columns, _ in found)])
        lengths = np.concatenate([np.zeros(0), *(lengths for _, lengths in found)])
        if scoring.max_communication < math.inf:
            self.add_limit(columns, lengths, scoring.max_communication * (1 + 1e-10))
        return columns, lengths

    def _weigh_team(self, own: Ints) -> tuple[Ints, Floats]:
        instance, give = self.optimisation.instance, self.give[own]
        people, who = np.unique(self.person[own], return_inverse=True)
        roles, what = np.unique(self.role[own], return_inverse=True)
        a, b = ints(list(combinations(range(len(people)), 2))).reshape(-1, 2).T
        lengths = self.optimisation.table[people[a], people[b]]
        member = self.add_columns(np.zeros(len(people)), 0, 1)
        both = self.add_columns(-self.optimisation.formulation.scoring.per_distance * lengths, 0, 1)
        pairs, which = np.unique(what * len(people) + who, return_inverse=True)
        self._at_most(give, which, member[pairs % len(people)])
        rows = self.add_rows(len(both), 1)
        for columns, weight in ((member[a], 1), (member[b], 1), (both, -1)):
            self.put(rows, columns, weight)
        # Whoever is on the project is with as many others as each role has heads, unless they are one of those.
        one, other, both_ways = np.concatenate((a, b)), np.concatenate((b, a)), np.tile(both, 2)
        self._at_most(both_ways, np.arange(len(one)), member[one])
        rows = self.add_rows(len(people), 0)
        self.put(rows, member, 1)
        self.put(rows[who], give, -1)
        for at, role in enumerate(roles):
            rows, holds = self.add_rows(len(people), 0), np.isin(other, who[what == at])
            self.put(rows, member, instance.heads[role])
            self.put(rows[one[holds]], both_ways[holds], -1)
            self.put(rows[who[what == at]], give[what == at], -1)
        return both, lengths


def _groups(keys: Ints, count: int) -> Iterator[Ints]:
    grouped = Ragged.grouped(keys, np.arange(len(keys)), count)
    return map(grouped.row, range(count))


def _busiest_periods(free: Array, first: Ints, after: Ints) -> Ints:
    """The periods whose limits imply those of the rest, for one person's placements."""
    edges = np.unique(np.concatenate((first, after)))
    least = np.minimum.reduceat(free[: edges[-1]], edges[:-1])
    keep = np.isin(edges[1:], after)
    keep[:-1] |= least[:-1] < least[1:]
    kept = np.flatnonzero(keep)
    begins = np.diff(np.searchsorted(np.sort(first), edges[kept], "right"), prepend=0) > 0
    begins[1:] |= least[kept[1:]] < least[kept[:-1]]
    return ints([edges[at] + free[edges[at] : edges[at + 1]].argmin() for at in kept[begins]])
