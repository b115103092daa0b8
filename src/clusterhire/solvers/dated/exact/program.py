"""A problem over dates as a mixed-integer program: a binary for each start, each placement and each hire."""

import math
from collections import Counter
from typing import Any

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, Ragged, ints, runs
from clusterhire.model.calendar import FULL_DAY
from clusterhire.model.draft import WHOLE
from clusterhire.solvers.dated.bounds.day_limits import PERCENT, stepped
from clusterhire.solvers.dated.exact.teams import groups, weigh_distances
from clusterhire.solvers.dated.exact.workloads import workload_ties
from clusterhire.solvers.dated.instance.arrays import Placements
from clusterhire.solvers.dated.instance.formulation import NOT_TAKEN, SAME_DAYS, Schedule
from clusterhire.solvers.dated.instance.links import LinkRows
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.runtime.highs.program import Program


class DatedProgram(Program):
    """The columns are `take` for each start, `give` for each placement and `hire` for each person.

    `use` has a column for each slot. It is that of the slot's start, unless the role floats.
    """

    def __init__(self, optimisation: DatedOptimisation, placements: Placements, with_ties: bool) -> None:
        """Only `placements` may be used. They are in the order of their slots."""
        super().__init__()
        self.optimisation, self.placements = optimisation, placements
        instance, formulation = optimisation.instance, optimisation.formulation
        self.person, self.role = instance.people.items[placements.pair], instance.slot_role[placements.slot]
        self.is_staffed, scoring = self.person != instance.open_person, formulation.scoring
        profit, pay = instance.profit[instance.start_project], instance.pay_of(placements)
        hire_cost = scoring.per_spend * instance.fee + formulation.hire_charge
        self.paid_for = (instance.fee > 0) | (formulation.hire_charge > 0)
        is_part = instance.may_split[self.role]
        seats = np.bincount(instance.role_project, instance.heads * instance.may_split, len(instance.profit))
        seats = seats[instance.start_project]
        gain = scoring.per_profit * profit - formulation.start_charge + instance.split_credit[instance.start_project]
        self.take = self.add_columns(gain, 0, instance.possible, integer=True)
        charge = formulation.charge_of(instance, placements) + instance.split_charge[self.role] * is_part
        self.give = self.add_columns(-scoring.per_spend * pay - charge, 0, 1, integer=True)
        self.hire = self.add_columns(-hire_cost, formulation.forced | ~self.paid_for, 1, integer=True)
        self.use, self.floating = (
            self.take[instance.starts.items],
            np.flatnonzero(instance.offsets[instance.slot_role] > 1),
        )
        self.use[self.floating] = self.add_columns(np.zeros(len(self.floating)), 0, 1, integer=True)
        self.integers = self.column_count
        self._choose_the_starts()
        self._staff_the_roles()
        self._keep_the_links()
        for person, own in enumerate(groups(self.person, len(instance.fee))):
            if len(own) and person != instance.open_person:
                self._limit_the_days(person, own)
        spend = np.concatenate((self.give, self.hire)), np.concatenate((pay, instance.fee))
        if scoring.budget < math.inf:
            self.add_limit(*spend, scoring.budget)
        if scoring.min_profit:
            self.add_limit(self.take, -profit, -scoring.min_profit)
        self._limit_the_shortfall()
        if len(optimisation.table) and (with_ties or scoring.weighs_distance):
            self.communication = weigh_distances(self, optimisation, placements, self.give)
            self.ties.append(self.communication)
        if not with_ties:
            self.ties = []
            return
        splits = np.concatenate((self.give, self.take)), np.concatenate((is_part, -seats))
        self.ties += [spend, (self.take, instance.slips.items), splits]
        self.ties += workload_ties(self, instance, placements, self.give)
        self.ties.append((self.use[self.floating], self._offsets(self.floating)))

    def columns_of(self, schedule: Schedule) -> Floats:
        """The integer columns for a schedule that uses only this program's placements."""
        columns, wanted = np.zeros(self.integers), Counter(map(tuple, np.column_stack(schedule.tasks).tolist()))
        columns[self.take[schedule.start[schedule.start >= 0]]] = 1
        columns[self.use[schedule.tasks.slot]] = 1
        near = np.flatnonzero(
            np.isin(self.placements.slot, schedule.tasks.slot) & np.isin(self.placements.pair, schedule.tasks.pair)
        )
        for at, row in zip(near, map(tuple, np.column_stack(self.placements.where(near)).tolist()), strict=True):
            columns[self.give[at]] = wanted[row] > 0
            wanted[row] -= 1
        columns[self.hire] = self.optimisation.hired(schedule) | ~self.paid_for
        return columns

    def schedule_of(self, chosen: Flags) -> Schedule:
        instance, starts = self.optimisation.instance, np.flatnonzero(chosen[self.take])
        start = np.full(len(instance.profit), NOT_TAKEN)
        start[instance.start_project[starts]] = starts
        return Schedule(start, self.placements.where(chosen[self.give]))

    def _offsets(self, slots: Ints) -> Ints:
        instance = self.optimisation.instance
        return (slots - instance.starts.start[instance.slot_role[slots]]) % instance.offsets[instance.slot_role[slots]]

    def _equal(self, count: int, *terms: tuple[Ints, Ints, Any]) -> None:
        """So many rows in which the terms sum to 0. A term is the rows, the columns and their weights."""
        for sign in (1, -1):
            rows = self.add_rows(count, 0)
            for row, columns, weights in terms:
                self.put(rows[row], columns, sign * weights)

    def _choose_the_starts(self) -> None:
        instance, required = self.optimisation.instance, self.optimisation.formulation.required
        self.put(self.add_rows(len(required), 1)[instance.start_project], self.take, 1)
        self.put(self.add_rows(len(required), -1.0 * required)[instance.start_project], self.take, -1)
        is_first = self._offsets(self.floating) == 0
        starts = self.take[instance.starts.items[self.floating[is_first]]]
        self._equal(
            len(starts), (np.cumsum(is_first) - 1, self.use[self.floating], 1), (np.arange(len(starts)), starts, -1)
        )

    def _staff_the_roles(self) -> None:
        """The seats flow through each slot: on any day inside it, as many begin as end."""
        instance, tasks = self.optimisation.instance, self.placements
        slots, width, seats = np.arange(len(self.use)), len(instance.period_at), tasks.halves / WHOLE
        goes_on = tasks.after_day < instance.after_day[tasks.slot]
        keys = (
            slots * width + instance.first_day,
            tasks.slot * width + tasks.first_day,
            (tasks.slot * width + tasks.after_day)[goes_on],
        )
        days = np.unique(np.concatenate(keys))
        opening, begin, end = (np.searchsorted(days, own) for own in keys)
        heads = instance.heads[instance.slot_role]
        self._equal(
            len(days),
            (begin, self.give, seats),
            (end, self.give[goes_on], -seats[goes_on]),
            (opening, self.use, -heads),
        )

        pinned = np.flatnonzero(instance.rank_of(tasks.pair, self.role) < instance.pins.all[self.role])
        pins = runs(instance.people.start[:-1], instance.pins.all)
        projects = np.repeat(instance.role_project, instance.pins.all)
        taken = instance.slips.select(projects).owners(), self.take[instance.slips.positions(projects)], -1
        self._equal(len(pins), (np.searchsorted(pins, tasks.pair[pinned]), self.give[pinned], 1), taken)

        # Nobody has more than one seat of a role in any week. A role that is not split is as one week.
        shared = np.flatnonzero((instance.heads[self.role] > 1) & self.is_staffed)
        week = np.where(instance.may_split[self.role[shared]], instance.days_a_week, width)
        first, count = (
            tasks.first_day[shared] // week,
            (tasks.after_day[shared] - 1) // week - tasks.first_day[shared] // week + 1,
        )
        shared = np.repeat(shared, count)
        _, one, row = np.unique(
            (tasks.slot[shared] * len(instance.fee) + self.person[shared]) * width + runs(first, count), True, True
        )
        self.at_most(self.give[shared], row, self.use[tasks.slot[shared[one]]], seats[shared])

        paid = np.flatnonzero(self.paid_for[self.person])
        pairs, which = np.unique(tasks.pair[paid], return_inverse=True)
        portion = seats * (tasks.after_day - tasks.first_day) / instance.length[self.role]
        self.at_most(self.give[paid], which, self.hire[instance.people.items[pairs]], portion[paid])

    def _limit_the_shortfall(self) -> None:
        instance, most, tasks = self.optimisation.instance, self.optimisation.formulation.most, self.placements
        days = instance.load_of(tasks) * (tasks.after_day - tasks.first_day) / FULL_DAY
        if most.taken < math.inf:
            held = instance.is_incumbent[tasks.pair]
            weights = np.concatenate((instance.claim[instance.start_project] / FULL_DAY, -days[held]))
            self.add_limit(
                np.concatenate((self.take, self.give[held])), weights, (most.taken + SAME_DAYS / 2) / FULL_DAY
            )
        if most.open < math.inf:
            self.add_limit(self.give[~self.is_staffed], days[~self.is_staffed], (most.open + SAME_DAYS / 2) / FULL_DAY)

    def _keep_the_links(self) -> None:
        """Only starts that these placements could staff get into the rows, which keeps those of a core problem few."""
        instance = self.optimisation.instance
        is_empty = np.bincount(self.placements.slot, minlength=len(instance.first)) == 0
        is_empty[self.floating] = False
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

    def _limit_the_days(self, person: int, own: Ints) -> None:
        instance, tasks = self.optimisation.instance, self.placements.where(own)
        first, after = instance.period_at[tasks.first_day], instance.period_at[tasks.after_day]
        load, free = instance.load_of(tasks), instance.free[person]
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
