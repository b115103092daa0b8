"""Rules out the starts that could not be staffed even if their project were the only one."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Ints, Ragged, runs
from clusterhire.model.calendar import MOST_LEAVE
from clusterhire.model.draft import WHOLE
from clusterhire.solvers.dated.instance.arrays import DatedInstance, Placements
from clusterhire.solvers.dated.instance.parts import are_allowed, halves_free, week_edges

_TRIES_FOR_A_TEAM = 200


class _Need(NamedTuple):
    """So many of these people must do all of a slot."""

    slot: int
    people: list[int]
    heads: int


def rule_out_the_impossible(instance: DatedInstance, dated_pins: Placements) -> None:
    """Completes `possible` and `able`. A pin with dates is able only in the slots that hold those dates."""
    role = np.searchsorted(instance.people.start, dated_pins.pair, "right") - 1
    pins = dated_pins.where(np.repeat(np.arange(len(role)), instance.starts.sizes()[role]))
    pins = pins._replace(slot=instance.starts.positions(role))
    rank = instance.rank_of(pins.pair, instance.slot_role[pins.slot])
    instance.able[instance.able_start[pins.slot] + rank] = are_allowed(instance, pins)

    counts, role = _able_counts(instance), instance.slot_role
    pinned = instance.pins.all[role]
    pins_met = np.bincount(
        np.repeat(np.arange(len(role)), pinned), instance.able[runs(instance.able_start[:-1], pinned)], len(role)
    )
    usable = (counts >= instance.heads[role]) | instance.may_be_open[role]
    for slot in np.flatnonzero(~usable & instance.may_split[role]).tolist():
        usable[slot] = _has_people_each_week(instance, slot)
    usable &= pins_met == pinned
    first_slots = np.flatnonzero((np.arange(len(role)) - instance.starts.start[role]) % instance.offsets[role] == 0)
    if len(first_slots):
        instance.possible[instance.starts.items[first_slots[~np.logical_or.reduceat(usable, first_slots)]]] = False

    is_plain = ~instance.may_split & ~instance.may_be_open & (instance.offsets == 1)
    is_tight = (counts < instance.seats_by_project[instance.role_project[role]]) | (pinned > 0)
    tight = np.flatnonzero(is_tight & is_plain[role] & instance.possible[instance.starts.items])
    by_start = Ragged.grouped(instance.starts.items[tight], tight, len(instance.possible))
    for start in np.flatnonzero(by_start.sizes() > 1).tolist():
        needs = [need for slot in by_start.row(start).tolist() for need in _needs_of(instance, slot)]
        instance.possible[start] = _may_have_a_team(instance, sorted(needs, key=lambda need: len(need.people)))
    instance.possible[:] = instance.links.propagated(instance.slips, instance.possible, instance.required)
    is_kept: Flags = usable & instance.possible[instance.starts.items]
    instance.able[:] &= np.repeat(is_kept, np.diff(instance.able_start))


def _able_counts(instance: DatedInstance) -> Ints:
    """By slot. They are summed in batches, since NumPy would widen all the flags at once."""
    counts, edges = np.zeros(len(instance.first_day), np.int64), instance.able_start
    for some in np.array_split(np.flatnonzero(np.diff(edges)), 1 + len(instance.able) // 10**6):
        if len(some):
            flags = instance.able[edges[some[0]] : edges[some[-1] + 1]]
            counts[some] = np.add.reduceat(flags, edges[some] - edges[some[0]], dtype=np.int64)
    return counts


def _has_people_each_week(instance: DatedInstance, slot: int) -> bool:
    role, days = instance.slot_role[slot], week_edges(instance, slot)
    people = np.unique(instance.people.row(role))
    away = instance.absences.days_away(people[:, None], days[:-1], days[1:])
    halves = halves_free(instance, slot, people) * (away * MOST_LEAVE <= instance.length[role])
    return bool(halves.sum(axis=0).min() >= WHOLE * instance.heads[role])


def _needs_of(instance: DatedInstance, slot: int) -> list[_Need]:
    people, role = instance.able_people(slot).tolist(), instance.slot_role[slot]
    pinned, others = int(instance.pins.all[role]), int(instance.heads[role] - instance.pins.all[role])
    return [*(_Need(slot, [person], 1) for person in people[:pinned]), _Need(slot, people[pinned:], others)]


def _may_have_a_team(instance: DatedInstance, needs: list[_Need]) -> bool:
    """False if these needs of one start would overload the few who can meet them. It gives up in favour of True."""
    tries = _TRIES_FOR_A_TEAM

    def fill(rest: list[_Need], tasks: list[tuple[int, int]]) -> bool:
        nonlocal tries
        if not rest:
            return True
        for team in combinations(rest[0].people, rest[0].heads):
            if (tries := tries - 1) < 0:
                return True
            more = [*tasks, *((person, rest[0].slot) for person in team)]
            fits = all(_can_do_all(instance, person, [slot for who, slot in more if who == person]) for person in team)
            if fits and fill(rest[1:], more):
                return True
        return False

    return fill(needs, [])


def _can_do_all(instance: DatedInstance, person: int, slots: list[int]) -> bool:
    if len(slots) == 1:
        return True
    used = np.zeros((2, instance.free.shape[1]), np.int64)
    for slot in slots:
        used[:, instance.first[slot] : instance.after[slot]] += [[instance.load[instance.slot_role[slot]]], [1]]
    return bool((used[0] <= instance.free[person]).all() and used[1].max() <= instance.capacity[person])
