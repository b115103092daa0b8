"""Lays out the seats that a role still needs, and puts them on the list of those that wait."""

import numpy as np

from clusterhire.compiled import inline, inner
from clusterhire.model.draft import WHOLE
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.search.changes import open_project, shape, shape_whole
from clusterhire.solvers.dated.search.queries import first_slot_of, fits, is_present, next_in_role
from clusterhire.solvers.dated.search.shortlist import Choice, Role, Slot
from clusterhire.solvers.dated.search.state import State
from clusterhire.solvers.runtime.rng import uniform

_LANES = 2
_NOISE = 0.3  # in the choice of an offset, as a share of the role's worth


@inline
def wait(state: State, seat: int) -> None:
    state.waiting[state.now[0].waiting] = seat
    state.now[0].waiting += 1


@inline
def may_wait(state: State) -> bool:
    """Whether the list has room for all the seats of a project, and then some."""
    return 2 * state.now[0].waiting < len(state.waiting)


@inner
def borrow_seat(state: State) -> int:
    """An empty one from the pool, or NOBODY."""
    now, homes = state.now[0], len(state.shortlist.homes)
    size = (len(state.seats) - homes) // _LANES
    for _ in range(size):
        now.next_to_lend = (now.next_to_lend + 1) % size
        at = homes + _LANES * now.next_to_lend + state.lane
        if state.seats[at].pair < 0 and state.seats[at].borrowed_in != now.trial:
            state.seats[at].borrowed_in, state.seats[at].last_pair = now.trial, NOBODY
            return int(at)
    now.work += size / 8
    return NOBODY


@inline
def week_of(state: State, slot: int, day: int) -> int:
    """Counted from the slot's first."""
    return int(
        day // state.shortlist.days_a_week - state.shortlist.slots[slot].first_day // state.shortlist.days_a_week
    )


@inline
def week_edge(state: State, first_day: int, after_day: int, week: int) -> int:
    """The day on which this week of a span begins, or on which the span ends."""
    days = state.shortlist.days_a_week
    return min(max(first_day - first_day % days + week * days, first_day), after_day)


@inner
def count_lacking(state: State, slot: int) -> int:
    """Fill `state.lacking` with the halves that a role in parts still needs, beside its pins. Returns its weeks."""
    own, lacking = state.shortlist.slots[slot], state.lacking
    role = state.shortlist.roles[own.role]
    weeks, at = week_of(state, slot, own.first_day + role.length - 1) + 1, role.first_seat
    for week in range(weeks):
        lacking[week] = WHOLE * role.heads
    while at >= 0:
        seat = state.seats[at]
        if seat.pin >= 0:
            _take_from_lacking(
                state,
                slot,
                state.shortlist.homes[at].first_day,
                state.shortlist.homes[at].after_day,
                state.shortlist.homes[at].halves,
            )
        elif seat.pair >= 0:
            _take_from_lacking(state, slot, seat.first_day, seat.after_day, seat.halves)
        at = next_in_role(state, at)
    state.now[0].work += 1 + weeks / 8
    return weeks


@inline
def _take_from_lacking(state: State, slot: int, first_day: int, after_day: int, halves: int) -> None:
    for week in range(week_of(state, slot, first_day), week_of(state, slot, after_day - 1) + 1 if halves else 0):
        state.lacking[week] -= halves


@inner
def _wait_for_gaps(state: State, slot: int) -> bool:
    """Each gap is as wide and as long as it can be, so that parts which were apart are joined again."""
    own, lacking, weeks = state.shortlist.slots[slot], state.lacking, count_lacking(state, slot)
    role = state.shortlist.roles[own.role]
    home, last_day = role.first_seat, own.first_day + role.length
    for first in range(weeks):
        if lacking[first] < 0:  # its pins overlap
            return False
        while lacking[first]:
            halves, after = min(lacking[first], WHOLE), first
            while after < weeks and lacking[after] >= halves:
                lacking[after] -= halves
                after += 1
            while home < role.after_seat and (state.seats[home].pair >= 0 or state.seats[home].pin >= 0):
                home += 1
            at, home = home if home < role.after_seat else borrow_seat(state), home + 1
            if at < 0 or not may_wait(state):
                return False
            days = week_edge(state, own.first_day, last_day, first), week_edge(state, own.first_day, last_day, after)
            shape(state, state.seats[at], slot, days[0], days[1], halves)
            wait(state, at)
    return True


@inline
def shape_home(state: State, at: int, slot: int) -> None:
    """As all of the slot, or as its pinned part."""
    home = state.shortlist.homes[at]
    if home.halves:
        shape(state, state.seats[at], slot, home.first_day, home.after_day, home.halves)
    else:
        shape_whole(state, state.seats[at], slot)


@inner
def wait_for_role(state: State, slot: int) -> bool:
    """Make all that the role lacks in this slot wait. None of its seats may be waiting already. False if it cannot."""
    role = state.shortlist.roles[state.shortlist.slots[slot].role]
    for at in range(role.first_seat, role.after_seat):
        if state.seats[at].pair < 0 and (state.seats[at].pin >= 0 or not role.may_split):
            shape_home(state, at, slot)
            wait(state, at)
    return _wait_for_gaps(state, slot) if role.may_split else True


@inline
def _halves_they_have(state: State, choice: Choice, slot: Slot, role: Role, is_whole: bool) -> int:
    if is_whole and fits(state, choice.person, slot.first, slot.after, role.load):
        return WHOLE
    if not (role.may_halve and fits(state, choice.person, slot.first, slot.after, role.half_load)):
        return 0
    return int(is_whole or is_present(state, slot.role, choice.person, slot.first_day, slot.first_day + role.length))


@inline
def has_people(state: State, slot_at: int) -> bool:
    """Whether enough people are free for all of a slot's days, whole or in halves."""
    slot = state.shortlist.slots[slot_at]
    role = state.shortlist.roles[slot.role]
    needed = WHOLE * role.heads
    for at in range(slot.first_choice, slot.after_choice if needed else 0):
        state.now[0].work += 0.3
        needed -= _halves_they_have(state, state.shortlist.choices[at], slot, role, at < slot.after_whole)
        if needed <= 0:
            break
    return needed <= 0


@inner
def some_slot(state: State, role_at: int, start: int) -> int:
    """For a role that floats: a cheap one, and if possible one for which people are free."""
    role, first = state.shortlist.roles[role_at], first_slot_of(state, role_at, start)
    best, least = first, np.inf
    for slot in range(first, first + role.offsets if role.offsets > 1 else 0):
        cost = state.shortlist.slots[slot].cost + _NOISE * role.worth * uniform(state.rng)
        if cost < least:
            cost += 0.0 if has_people(state, slot) else role.worth * role.heads
            if cost < least:
                best, least = slot, cost
    return best


@inner
def open_and_wait(state: State, start: int) -> bool:
    """Open a project, and make all its seats wait. After False, the caller must drop it or roll it back."""
    project = state.shortlist.projects[state.shortlist.starts[start].project]
    open_project(state, start)
    for role in range(project.first_role, project.after_role):
        if not wait_for_role(state, some_slot(state, role, start)):
            return False
    return True
