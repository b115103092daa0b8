"""A problem over dates, as read-only arrays. People and projects keep the problem's numbers, and money is in cents.

A *start* is a project with one slip. A *slot* is a role at one start, and a *seat* is one head of a role. A *pair* is a
role and someone who may fill it, and a *placement* is a slot and such a person who has the time. A *period* is a run of
working days in which no slot begins or ends.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, Ragged, ints, offsets, runs
from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.calendar import MOST_LEAVE, Calendar, in_batches, pay_for, ticks
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.solvers.dated.instance.links import Links

MOST_PLACEMENTS = 200_000_000
MOST_PERSON_PERIODS = 50_000_000
_TRIES_FOR_A_TEAM = 200


class Placements(NamedTuple):
    """Placements as two parallel arrays."""

    slot: Ints
    pair: Ints


@dataclass(frozen=True, eq=False, repr=False)
class DatedInstance:
    """The tables, cut down by the rules' primitives to the starts and people that are still possible."""

    fee: Floats  # by person
    capacity: Ints
    free: Array  # ticks, by person and period
    profit: Floats  # by project
    slips: Ragged  # by project: a position in its items is a start
    roles: Ragged  # by project: the calendar's role that each is, or is a part of
    heads: Ints  # by role
    load: Ints
    people: Ragged  # by role, cheapest first: a position in its items is a pair
    pay: Floats  # by pair
    starts: Ragged  # by role: a position in its items is a slot
    first: Ints  # by slot: its first period
    after: Ints
    able: Flags  # by slot, and then by its role's pairs: whether the person could do this task if they had no other
    start_charge: Floats  # by start
    pair_charge: Floats
    links: Links
    required: Flags  # by project, with all that those need

    @staticmethod
    def of(data: Data, primitives: Primitives) -> "DatedInstance":
        calendar, count = data.dated, np.maximum(primitives.last_slip - primitives.first_slip + 1, 0)
        slips = Ragged(offsets(count), runs(primitives.first_slip, count))
        source, heads, people = _roles(data, primitives, count)
        project = calendar.roles.project[source]
        starts = Ragged(offsets(count[project]), runs(slips.start[project], count[project]))
        begin, end = calendar.days_of(source[starts.owners()], slips.items[starts.items])
        edges = np.unique(np.concatenate((begin, end, [] if len(begin) else [0, 1])).astype(np.int64))
        if len(edges) * len(data.experts.names) > MOST_PERSON_PERIODS:
            raise _too_large(f"{MOST_PERSON_PERIODS:,} people times days on which a role can begin or end")
        load, first, after = (
            ticks(calendar.roles.load[source]),
            np.searchsorted(edges, begin),
            np.searchsorted(edges, end),
        )
        free, able = _free_and_able(calendar, edges, people, starts, load, first, after)
        free, first, after = _without_idle_periods(free, first, after)
        links = Links.of(primitives)
        instance = DatedInstance(
            data.experts.cost.astype(float),
            data.experts.capacity,
            free,
            data.projects.profit.astype(float),
            slips,
            Ragged(offsets(np.bincount(project, minlength=len(count))), source),
            heads,
            load,
            people,
            pay_for(calendar.rate[people.items], np.repeat(calendar.effort[source], people.sizes())),
            starts,
            first,
            after,
            able,
            primitives.slip_charge[slips.owners()] * slips.items,
            _pair_charges(calendar, primitives, source, people),
            links,
            links.with_their_needs(primitives.must_take),
        )
        instance.possible[:] = links.propagated(slips, instance.possible, instance.required)
        able &= np.repeat(instance.possible[starts.items], np.diff(instance.able_start))
        return instance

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
    def seat_role(self) -> Ints:
        return np.repeat(np.arange(len(self.heads)), self.heads)

    @cached_property
    def seat_start(self) -> Ints:
        """Where each role's seats begin."""
        return offsets(self.heads)

    @cached_property
    def able_start(self) -> Ints:
        """Where each slot's flags begin in `able`."""
        return offsets(self.people.sizes()[self.slot_role])

    @cached_property
    def possible(self) -> Flags:
        """By start: False where it could not be staffed even if it were the only project, or its links rule it out."""
        counts, filled = np.zeros(len(self.first), np.int64), np.flatnonzero(np.diff(self.able_start))
        for some in np.array_split(filled, 1 + len(self.able) // 10**6) if len(filled) else ():
            if len(some):
                flags = self.able[self.able_start[some[0]] : self.able_start[some[-1] + 1]]
                counts[some] = np.add.reduceat(flags, self.able_start[some] - self.able_start[some[0]], dtype=np.int64)
        short = self.starts.items[counts < self.heads[self.slot_role]]
        possible: Flags = np.bincount(short, minlength=len(self.slips.items)) == 0
        seats = np.bincount(self.role_project, self.heads, len(self.profit))[self.role_project]
        tight = np.flatnonzero((counts < seats[self.slot_role]) & possible[self.starts.items])
        by_start = Ragged.grouped(self.starts.items[tight], tight, len(possible))
        for start in np.flatnonzero(by_start.sizes() > 1).tolist():
            possible[start] = self._may_have_a_team(sorted(by_start.row(start).tolist(), key=counts.__getitem__))
        return possible

    @cached_property
    def can_start(self) -> Flags:
        """By project."""
        return np.bincount(self.start_project, self.possible, len(self.profit)) > 0

    @cached_property
    def has_charges(self) -> bool:
        return bool(self.start_charge.any() or self.pair_charge.any())

    @cached_property
    def charge_range(self) -> tuple[float, float]:
        """The least and the most that any plan is charged."""
        if not self.has_charges:
            return 0.0, 0.0
        totals = []
        for extreme in (np.minimum, np.maximum):
            by_project, by_role = np.zeros(len(self.profit)), np.zeros(len(self.heads))
            extreme.at(by_project, self.start_project, self.start_charge)
            extreme.at(by_role, self.people.owners(), self.pair_charge)
            totals.append(float(by_project.sum() + by_role @ self.heads))
        return totals[0], totals[1]

    def able_people(self, slot: int) -> Array:
        return self.people.row(self.slot_role[slot])[self.able[self.able_start[slot] : self.able_start[slot + 1]]]

    def is_able(self, slot: Ints, pair: Ints | int) -> Flags:
        able: Flags = self.able[self.able_start[slot] + pair - self.people.start[self.slot_role[slot]]]
        return able

    def _may_have_a_team(self, slots: list[int]) -> bool:
        """False if these slots of one start would overload the few who can fill them. It gives up in favour of True."""
        tries = _TRIES_FOR_A_TEAM

        def fill(rest: list[int], tasks: list[tuple[int, int]]) -> bool:
            nonlocal tries
            if not rest:
                return True
            for team in combinations(self.able_people(rest[0]).tolist(), self.heads[self.slot_role[rest[0]]]):
                if (tries := tries - 1) < 0:
                    return True
                more = [*tasks, *((person, rest[0]) for person in team)]
                fits = all(self._can_do_all(person, [slot for who, slot in more if who == person]) for person in team)
                if fits and fill(rest[1:], more):
                    return True
            return False

        return fill(slots, [])

    def _can_do_all(self, person: int, slots: list[int]) -> bool:
        if len(slots) == 1:
            return True
        used = np.zeros((2, self.free.shape[1]), np.int64)
        for slot in slots:
            used[:, self.first[slot] : self.after[slot]] += [[self.load[self.slot_role[slot]]], [1]]
        return bool((used[0] <= self.free[person]).all() and used[1].max() <= self.capacity[person])

    @cached_property
    def placement_count(self) -> int:
        return int(np.count_nonzero(self.able))

    @cached_property
    def limits_tasks(self) -> bool:
        return bool((self.capacity < len(self.seat_role)).any())

    def placements(self) -> Placements:
        at = np.flatnonzero(self.able)
        slot = np.searchsorted(self.able_start, at, "right") - 1
        return Placements(slot, self.people.start[self.slot_role[slot]] + at - self.able_start[slot])

    def slot_of(self, role: Ints | int, start: Ints | int) -> Ints:
        slot: Ints = self.starts.start[role] + start - self.slips.start[self.role_project[role]]
        return slot


def _too_large(limit: str) -> InputError:
    fix = "Plan a shorter time, or one part of the firm, or allow less slip."
    return InputError(Message("too-large", f"A calendar can have at most {limit}. {fix}"))


def _roles(data: Data, primitives: Primitives, start_count: Ints) -> tuple[Ints, Ints, Ragged]:
    """Each fixed person gets a part of the role that only they can fill, so no solver need know of them."""
    calendar, size = data.dated, 0
    by_skills: dict[object, Ints] = {}
    parts: list[tuple[int, int, Ints]] = []
    for role in np.flatnonzero(start_count[calendar.roles.project]).tolist():
        if (skills := tuple(data.skills_of_role(role))) not in by_skills:
            holders = calendar.holders(data.experts, role)
            holders = holders[data.experts.capacity[holders] > 0]
            by_skills[skills] = holders[np.argsort(calendar.rate[holders], kind="stable")].astype(np.int32)
        holders, heads, fixed = by_skills[skills], calendar.roles.headcount[role], primitives.fixed.get(role, ())
        # Only the skills are shared between roles. Whatever a rule says of this role comes after the cache.
        holders = holders[~primitives.is_barred(role, holders)]
        others = (
            holders[primitives.available[holders] & ~np.isin(holders, fixed)]
            if fixed
            else holders[primitives.available[holders]]
        )
        if not 0 <= heads - len(fixed) <= len(others):
            parts.append((role, 1, holders[:0]))
            continue
        parts += [(role, 1, holders[holders == person]) for person in fixed]
        if heads > len(fixed):
            parts.append((role, heads - len(fixed), others))
        if (
            size := size + ((heads > len(fixed)) * len(others) + 10) * start_count[calendar.roles.project[role]]
        ) > MOST_PLACEMENTS:
            raise _too_large(f"{MOST_PLACEMENTS:,} choices of a role, a start and someone with its skills")
    lists = [people for _, _, people in parts]
    people = Ragged(offsets([len(one) for one in lists]), np.concatenate([np.zeros(0, np.int32), *lists]))
    return ints([part[0] for part in parts]), ints([part[1] for part in parts]), people


def _pair_charges(calendar: Calendar, primitives: Primitives, source: Ints, people: Ragged) -> Floats:
    charges = np.zeros(len(people.items))
    for at, role in enumerate(source.tolist() if primitives.has_day_charges else ()):
        own = slice(people.start[at], people.start[at + 1])
        charges[own] = pay_for(primitives.day_charge(role, people.items[own]), calendar.effort[role])
    return charges


def _free_and_able(
    calendar: Calendar, edges: Ints, people: Ragged, starts: Ragged, load: Ints, first: Ints, after: Ints
) -> tuple[Array, Flags]:
    everyone, days = np.arange(len(calendar.rate)), (int(edges[0]), int(edges[-1]))
    able_start, start_count = offsets(np.repeat(people.sizes(), starts.sizes())), starts.sizes()
    free, able = np.zeros((len(everyone), len(edges) - 1), np.int32), np.zeros(able_start[-1], bool)
    pairs, pair_role = Ragged.grouped(people.items, np.arange(len(people.items)), len(everyone)), people.owners()
    level, allowed = np.log2(after - first).astype(np.int64), (edges[after] - edges[first]) // MOST_LEAVE
    for some in in_batches(everyone, max(days[1] - days[0], 4 * len(able) // len(everyone))):
        free[some] = np.minimum.reduceat(calendar.free(some, *days), edges[:-1] - days[0], axis=1)
        away = np.pad(np.cumsum(calendar.away(some, *days), axis=1), ((0, 0), (1, 0)))[:, edges - days[0]]
        least = _least_in_windows(free[some], int(level.max(initial=0)))
        pair = pairs.items[pairs.start[some[0]] : pairs.start[some[-1] + 1]]
        role, row = pair_role[pair], people.items[pair] - some[0]
        slot = starts.positions(role)
        rank, row, needed = (np.repeat(one, start_count[role]) for one in (pair - people.start[role], row, load[role]))
        begin, end, power = first[slot], after[slot], level[slot]
        room = np.minimum(least[power, row, begin], least[power, row, end - (1 << power)])
        able[able_start[slot] + rank] = (room >= needed) & (away[row, end] - away[row, begin] <= allowed[slot])
    return free, able


def _least_in_windows(table: Array, top: int) -> Array:
    """Entry [k, row, at] is the least of 2**k columns from `at`. Two such windows cover any span."""
    least = np.repeat(table[None], top + 1, axis=0)
    for power in range(top):
        least[power + 1, :, : -(1 << power)] = np.minimum(
            least[power, :, : -(1 << power)], least[power, :, 1 << power :]
        )
    return least


def _without_idle_periods(free: Array, first: Ints, after: Ints) -> tuple[Array, Ints, Ints]:
    """Drop each period whose slots all go on into a neighbour, in which nobody has more time."""
    for forward in (True, False):
        keep, step = np.zeros(free.shape[1], bool), np.diff(free, axis=1)
        if forward:
            keep[after - 1], keep[-1] = True, True
            keep[:-1] |= (step > 0).any(axis=0)
        else:
            keep[first], keep[0] = True, True
            keep[1:] |= (step < 0).any(axis=0)
        free, first, after = np.ascontiguousarray(free[:, keep]), offsets(keep)[first], offsets(keep)[after]
    return free, first, after
