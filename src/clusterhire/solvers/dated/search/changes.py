"""The four changes that can be made to a schedule. Each updates its totals, and a journal lets it be undone."""

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.instance.formulation import NOT_TAKEN
from clusterhire.solvers.dated.search.shortlist import NEEDED_BY, NEEDS, RIVAL
from clusterhire.solvers.dated.search.state import NOBODY, Seat, State, breaks_lag, distance_to_team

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
    now.charges += sign * begun.charge
    now.slip += sign * begun.slip
    now.missing -= sign * work.required
    state.start[begun.project] = start if sign > 0 else NOT_TAKEN
    if work.first_link < work.after_link:
        _count_links(state, start, sign)
    for at in range(work.first_seat, work.after_seat):
        seat = state.seats[at]
        slot = state.shortlist.slots[state.shortlist.roles[seat.role].slot_less_start + start]
        seat.first, seat.after = slot.first, slot.after


@inline
def _count_task(state: State, seat: Seat, sign: int) -> None:
    now, pair, person, load = state.now[0], state.shortlist.pairs[seat.pair], seat.person, np.int32(sign * seat.load)
    free, row = state.free, np.uint64(person)
    for period in range(np.uint64(seat.first), np.uint64(seat.after)):
        free[row, period] -= load
    if state.spare_tasks.shape[1]:
        for period in range(seat.first, seat.after):
            state.spare_tasks[person, period] -= sign
    now.spend += sign * pair.pay
    now.charges += sign * pair.charge
    state.people[person].tasks += sign
    if state.people[person].tasks == (sign > 0):
        now.spend += sign * state.shortlist.fee[person]
        now.charges += sign * state.shortlist.hire_charge[person]
    now.work += 2 + (seat.after - seat.first) / 48


@inner
def _seat(state: State, at: int, pair: int) -> None:
    seat, person = state.seats[at], state.shortlist.pairs[pair].person
    if len(state.shortlist.distance):
        added = distance_to_team(state, person, state.shortlist.roles[seat.role].project)
        state.now[0].communication += max(added, 0.0)
        seat.is_first = added >= 0
    seat.pair, seat.person, stretch = pair, person, seat.first // state.shortlist.longest
    seat.next, seat.previous = state.first_task[person, stretch], NOBODY
    if seat.next >= 0:
        state.seats[seat.next].previous = at
    state.first_task[person, stretch] = at
    _count_task(state, seat, 1)


@inner
def _unseat(state: State, at: int) -> None:
    seat = state.seats[at]
    person, project = seat.person, state.shortlist.roles[seat.role].project
    _count_task(state, seat, -1)
    if seat.next >= 0:
        state.seats[seat.next].previous = seat.previous
    if seat.previous >= 0:
        state.seats[seat.previous].next = seat.next
    else:
        state.first_task[person, seat.first // state.shortlist.longest] = seat.next
    seat.last_pair = seat.pair
    seat.pair = seat.person = NOBODY
    if seat.is_first:
        seat.is_first = 0
        for other in range(state.shortlist.projects[project].first_seat, state.shortlist.projects[project].after_seat):
            if state.seats[other].person == person:
                state.seats[other].is_first = 1
                return
        state.now[0].communication -= distance_to_team(state, person, project)


@inner
def change(state: State, kind: int, subject: int, start: int, pair: int) -> None:
    entry = state.journal[state.now[0].changes]
    entry.kind, entry.subject, entry.start, entry.pair = kind, subject, start, pair
    state.now[0].changes += 1
    _apply(state, kind, subject, start, pair)


@inner
def _apply(state: State, kind: int, subject: int, start: int, pair: int) -> None:
    if kind == ASSIGN:
        _seat(state, subject, pair)
    elif kind == UNASSIGN:
        _unseat(state, subject)
    else:
        _count_project(state, start, 1 if kind == OPEN else -1)


@inner
def roll_back(state: State, changes: int) -> None:
    """Undo all but the first `changes` of the journal."""
    now = state.now[0]
    while now.changes > changes:
        now.changes -= 1
        entry = state.journal[now.changes]
        _apply(state, entry.kind ^ 1, entry.subject, entry.start, entry.pair)


@inline
def has_room(state: State) -> bool:
    """Whether the journal could take the dropping of every project, and then some."""
    return 2 * state.now[0].changes < len(state.journal)


@inline
def project_of(state: State, seat: int) -> int:
    return state.shortlist.roles[state.seats[seat].role].project


@inline
def open_project(state: State, start: int) -> None:
    change(state, OPEN, as_int64(state.shortlist.starts[start].project), as_int64(start), as_int64(NOBODY))


@inline
def assign(state: State, seat: int, pair: int) -> None:
    change(state, ASSIGN, as_int64(seat), as_int64(state.start[project_of(state, seat)]), as_int64(pair))
    state.seats[seat].placed_in = state.now[0].trial


@inline
def unassign(state: State, seat: int) -> None:
    change(
        state,
        UNASSIGN,
        as_int64(seat),
        as_int64(state.start[project_of(state, seat)]),
        as_int64(state.seats[seat].pair),
    )


@inner
def drop(state: State, project: int) -> None:
    for seat in range(state.shortlist.projects[project].first_seat, state.shortlist.projects[project].after_seat):
        if state.seats[seat].pair >= 0:
            unassign(state, seat)
    change(state, CLOSE, as_int64(project), as_int64(state.start[project]), as_int64(NOBODY))
