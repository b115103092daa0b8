"""The four changes that can be made to a schedule. Each updates its totals, and a journal lets it be undone."""

import math

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.model.calendar import FULL_DAY
from clusterhire.model.draft import WHOLE
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.instance.formulation import NOT_TAKEN
from clusterhire.solvers.dated.search.queries import breaks_lag, distance_to_team, first_seat_of, time_cost_in
from clusterhire.solvers.dated.search.shortlist import NEEDED_BY, NEEDS, RIVAL
from clusterhire.solvers.dated.search.state import Change, Seat, State

OPEN, CLOSE, ASSIGN, UNASSIGN = range(4)  # `kind ^ 1` undoes `kind`


@inner
def _count_links(state: State, start: int, sign: int) -> None:
    project, broken = state.shortlist.starts[start].project, 0
    own = state.shortlist.projects[project]
    for at in range(own.first_link, own.after_link):
        link = state.shortlist.links[at]
        is_taken = state.start[link.other] >= 0
        if link.kind == RIVAL:
            state.projects[link.other].rivals_taken += sign
            state.projects[link.other].rival_profit += sign * own.profit
            broken += is_taken
        elif link.kind == NEEDED_BY:
            state.projects[link.other].needs_missing -= sign
            broken -= is_taken
        else:
            broken += not is_taken if link.kind == NEEDS else breaks_lag(state, link, start)
    state.now[0].broken_links += sign * broken
    state.projects[project].dropped_at = state.now[0].swaps
    state.now[0].work += (own.after_link - own.first_link) / 8


@inline
def _count_project(state: State, start: int, sign: int) -> None:
    now, begun = state.now[0], state.shortlist.starts[start]
    work = state.shortlist.projects[begun.project]
    now.profit += sign * work.profit
    now.charges += sign * (begun.charge - work.split_credit)
    now.slip += sign * begun.slip
    now.splits -= sign * work.heads
    now.taken += sign * work.claim
    now.missing -= sign * state.projects[begun.project].required
    state.start[begun.project] = start if sign > 0 else NOT_TAKEN
    if work.first_link < work.after_link:
        _count_links(state, start, sign)


@inline
def shape(state: State, seat: Seat, slot: int, first_day: int, after_day: int, halves: int) -> None:
    """Say what an empty seat waits for. It needs no entry in the journal, since assigning the seat records it."""
    shortlist = state.shortlist
    seat.role, seat.slot, seat.halves = shortlist.slots[slot].role, slot, halves
    seat.first_day, seat.after_day, role = first_day, after_day, shortlist.roles[seat.role]
    seat.first, seat.after = shortlist.period_at[first_day], shortlist.period_at[after_day]
    seat.load = role.load if halves == WHOLE else role.half_load
    seat.is_whole = halves == WHOLE and after_day - first_day == role.length
    seat.portion = 1.0 if seat.is_whole else halves * (after_day - first_day) / (WHOLE * role.length)


@inline
def shape_whole(state: State, seat: Seat, slot: int) -> None:
    own = state.shortlist.slots[slot]
    shape(state, seat, slot, own.first_day, own.first_day + state.shortlist.roles[own.role].length, WHOLE)


@inline
def _effort(state: State, seat: Seat) -> float:
    return state.shortlist.roles[seat.role].share * (seat.halves / WHOLE) * (seat.after_day - seat.first_day)


@inner
def _price_by_the_day(state: State, seat: Seat) -> None:
    """For a part, or a role that floats. It rounds as `pay_for` does."""
    shortlist, effort = state.shortlist, _effort(state, seat) * state.shortlist.roles[seat.role].weight
    pair, role = shortlist.pairs[seat.pair], shortlist.roles[seat.role]
    seat.pay = math.floor(shortlist.day_pay[seat.person] * effort + 0.500001)
    seat.charge = math.floor(pair.day_charge * effort + 0.500001)
    late = shortlist.days_a_week * (shortlist.slots[seat.slot].start - shortlist.projects[role.project].first_start)
    for at in range(pair.first_kept, pair.after_kept):
        has_its_days = shortlist.kept[at, 1] + late == seat.first_day and shortlist.kept[at, 2] + late == seat.after_day
        if has_its_days and shortlist.kept[at, 3] == seat.halves:
            seat.charge -= shortlist.penalty


@inner
def _count_workload(state: State, seat: Seat, sign: int) -> None:
    now, shortlist, person = state.now[0], state.shortlist, state.people[seat.person]
    away = shortlist.absences.away[seat.person, seat.after_day] - shortlist.absences.away[seat.person, seat.first_day]
    use = shortlist.use_per_day[seat.person] * seat.load * (seat.after_day - seat.first_day - away) / FULL_DAY
    now.off_target += (person.over_target + sign * use) ** 2 - person.over_target**2
    person.over_target += sign * use
    now.spare += sign * shortlist.spare_levels[seat.pair] * _effort(state, seat)


@inline
def _count_task(state: State, seat: Seat, sign: int) -> None:
    now, person, load = state.now[0], seat.person, np.int32(sign * seat.load)
    free, row, ticks = state.free, np.uint64(person), sign * as_int64(seat.load) * (seat.after_day - seat.first_day)
    if person == state.shortlist.open_person:
        now.open += ticks
    else:
        for period in range(np.uint64(seat.first), np.uint64(seat.after)):
            free[row, period] -= load
    if state.spare_tasks.shape[1]:
        for period in range(seat.first, seat.after):
            state.spare_tasks[person, period] -= sign
    now.spend += sign * seat.pay
    now.time_cost += sign * seat.time_cost
    now.charges += sign * (seat.charge + state.shortlist.roles[seat.role].split_charge)
    now.splits += sign
    now.taken -= ticks * state.shortlist.pairs[seat.pair].is_incumbent
    state.people[person].tasks += sign
    if state.people[person].tasks == (sign > 0):
        now.spend += sign * state.shortlist.fee[person]
        now.charges += sign * state.shortlist.hire_charge[person]
    if len(state.shortlist.use_per_day):
        _count_workload(state, seat, sign)
    now.work += 2 + (seat.after - seat.first) / 48


@inner
def _seat(state: State, entry: Change) -> None:
    at, pair = entry.subject, state.shortlist.pairs[entry.pair]
    seat, person = state.seats[at], pair.person
    has_its_days = seat.first_day == entry.first_day and seat.after_day == entry.after_day
    if not (has_its_days and seat.slot == entry.slot and seat.halves == entry.halves):
        shape(state, seat, entry.slot, entry.first_day, entry.after_day, entry.halves)
    role = state.shortlist.roles[seat.role]
    if len(state.shortlist.distance):
        added = distance_to_team(state, person, role.project)
        state.now[0].communication += max(added, 0.0)
        seat.is_first = added >= 0
    seat.pair, seat.person, stretch = entry.pair, person, seat.first // state.shortlist.longest
    seat.next, seat.previous = state.first_task[person, stretch], NOBODY
    if seat.next >= 0:
        state.seats[seat.next].previous = at
    state.first_task[person, stretch] = at
    if at >= len(state.shortlist.homes):
        last_home = state.seats[role.after_seat - 1]
        seat.following, last_home.following = last_home.following, at
    seat.pay, seat.charge = pair.pay, pair.charge
    seat.time_cost = time_cost_in(state, person, seat) if state.now[0].shaping else 0.0
    if not seat.is_whole or role.offsets > 1:
        _price_by_the_day(state, seat)
    _count_task(state, seat, 1)


@inner
def _unseat(state: State, at: int) -> None:
    seat, role = state.seats[at], state.shortlist.roles[state.seats[at].role]
    person = seat.person
    _count_task(state, seat, -1)
    if seat.next >= 0:
        state.seats[seat.next].previous = seat.previous
    if seat.previous >= 0:
        state.seats[seat.previous].next = seat.next
    else:
        state.first_task[person, seat.first // state.shortlist.longest] = seat.next
    if at >= len(state.shortlist.homes):
        before = role.after_seat - 1
        while state.seats[before].following != at:
            before = state.seats[before].following
        state.seats[before].following, seat.borrowed_in = seat.following, state.now[0].trial
    seat.last_pair = seat.pair
    seat.pair = seat.person = NOBODY
    if seat.is_first:
        seat.is_first, other = 0, first_seat_of(state, role.project)
        while other >= 0:
            if state.seats[other].person == person:
                state.seats[other].is_first = 1
                return
            other = state.seats[other].following
        state.now[0].communication -= distance_to_team(state, person, role.project)


@inner
def _apply(state: State, entry: Change, kind: int) -> None:
    if kind >= ASSIGN and not state.seats[entry.subject].is_unsaved:
        state.seats[entry.subject].is_unsaved, state.unsaved[state.now[0].unsaved] = 1, entry.subject
        state.now[0].unsaved += 1
    if kind == ASSIGN:
        _seat(state, entry)
    elif kind == UNASSIGN:
        _unseat(state, entry.subject)
    else:
        _count_project(state, entry.start, 1 if kind == OPEN else -1)


@inline
def repeat(state: State, entry: Change) -> None:
    """Make a change that another state has made."""
    state.journal[state.now[0].changes] = entry
    state.now[0].changes += 1
    _apply(state, entry, entry.kind)


@inner
def _change_project(state: State, kind: int, start: int) -> None:
    entry = state.journal[state.now[0].changes]
    entry.kind, entry.subject, entry.start = kind, state.shortlist.starts[start].project, start
    state.now[0].changes += 1
    _apply(state, entry, kind)


@inner
def _change_seat(state: State, kind: int, at: int, pair: int) -> None:
    entry, seat = state.journal[state.now[0].changes], state.seats[at]
    entry.kind, entry.subject, entry.start, entry.pair = kind, at, state.shortlist.slots[seat.slot].start, pair
    entry.slot, entry.first_day, entry.after_day, entry.halves = seat.slot, seat.first_day, seat.after_day, seat.halves
    state.now[0].changes += 1
    _apply(state, entry, kind)


@inner
def roll_back(state: State, changes: int) -> None:
    """Undo all but the first `changes` of the journal."""
    now = state.now[0]
    while now.changes > changes:
        now.changes -= 1
        _apply(state, state.journal[now.changes], state.journal[now.changes].kind ^ 1)


@inline
def has_room(state: State) -> bool:
    """Whether the journal could take the dropping of every project, and then some."""
    return 2 * state.now[0].changes < len(state.journal)


@inline
def project_of(state: State, seat: int) -> int:
    return state.shortlist.roles[state.seats[seat].role].project


@inline
def open_project(state: State, start: int) -> None:
    _change_project(state, OPEN, start)


@inline
def assign(state: State, seat: int, pair: int) -> None:
    _change_seat(state, ASSIGN, seat, pair)
    state.seats[seat].placed_in = state.now[0].trial


@inline
def unassign(state: State, seat: int) -> None:
    _change_seat(state, UNASSIGN, seat, state.seats[seat].pair)


@inner
def drop(state: State, project: int) -> None:
    at = first_seat_of(state, project)
    while at >= 0:
        seat, at = at, state.seats[at].following
        if state.seats[seat].pair >= 0:
            unassign(state, seat)
    _change_project(state, CLOSE, state.start[project])
