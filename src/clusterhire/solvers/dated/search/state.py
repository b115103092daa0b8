"""A schedule that is being searched, and the four changes that can be made to it. A journal lets each be undone."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array
from clusterhire.compiled import Int32, Records, as_int64, inline, inner, records
from clusterhire.solvers.dated.instance.optimisation import NOT_TAKEN, Scheduling
from clusterhire.solvers.dated.search.shortlist import Shortlist
from clusterhire.solvers.runtime.rng import generator

OPEN, CLOSE, PLACE, LIFT = range(4)
NOBODY = -1


class Seat:
    role: Int32
    pair: Int32
    person: Int32
    first: Int32
    after: Int32
    load: Int32
    next: Int32  # among its person's tasks that begin in the same stretch
    previous: Int32
    is_first: Int32  # of its person's seats on the project, and so the one that counts for distance
    placed_in: Int32  # a trial


class Person:
    tasks: Int32  # one more if they must be hired
    barred_in: Int32  # a trial


class Change:
    kind: Int32
    subject: Int32  # a project or a seat
    start: Int32
    pair: Int32


class Now:
    profit: float
    spend: float
    communication: float
    charges: float
    slip: float
    missing: float  # required projects
    on_profit: float  # what repair takes a unit of each to be worth
    on_spend: float
    on_distance: float
    on_toll: float
    noise: float
    budget_penalty: float
    profit_penalty: float
    distance_penalty: float
    trial: int
    changes: int
    waiting: int
    work: float


class State(NamedTuple):
    listed: Shortlist
    start: Array  # by project
    seats: Records[Seat]
    people: Records[Person]
    free: Array  # ticks, by person and period
    spare_tasks: Array  # the same for capacity, and empty if nobody has a limit
    first_task: Array  # by person and stretch of `listed.longest` periods
    now: Records[Now]
    journal: Records[Change]
    waiting: Array  # seats of open projects that have nobody
    tried_in: Array  # by start: a trial
    blocker: Array  # by start: the role that last had nobody free
    queue: Array  # starts to offer freed time to
    priority: Array
    rng: Array

    @staticmethod
    def empty(scheduling: Scheduling, shortlist: Shortlist, *seeds: int) -> "State":
        agenda, forced, i32 = scheduling.agenda, scheduling.aim.forced, np.int32
        seats, people, now = records(Seat, len(agenda.seat_role)), records(Person, len(forced)), records(Now)
        seats["role"], seats["load"] = agenda.seat_role, agenda.load[agenda.seat_role]
        seats["pair"] = seats["person"] = NOBODY
        people["tasks"] = forced
        now["spend"], now["charges"] = agenda.fee[forced].sum(), scheduling.aim.hire_charge[forced].sum()
        now["missing"] = len(shortlist.required)
        periods, room = agenda.free.shape[1], 4 * (len(seats) + len(agenda.profit)) + 64
        return State(
            shortlist,
            np.full(len(agenda.profit), NOT_TAKEN, i32),
            seats,
            people,
            agenda.free.copy(),
            np.repeat(agenda.capacity.astype(i32)[:, None], periods * agenda.limits_tasks, axis=1),
            np.full((len(people), periods // shortlist.longest + 1), NOBODY, i32),
            now,
            records(Change, 4 * room),
            np.zeros(room, i32),
            np.zeros(len(shortlist.starts), i32),
            shortlist.projects["first_role"][agenda.start_project].astype(i32),
            np.zeros(64, i32),
            np.zeros(64),
            generator(*seeds),
        )

    def copy_from(self, other: "State") -> None:
        """Take on another's schedule and weights."""
        for name in ("start", "seats", "people", "free", "spare_tasks", "first_task", "now", "tried_in"):
            np.copyto(getattr(self, name).view(np.uint8), getattr(other, name).view(np.uint8))


@inline
def fits(state: State, person: int, first: int, after: int, load: int) -> bool:
    free, row = state.free, np.uint64(person)
    if (
        min(free[row, np.uint64(first)], free[row, np.uint64(after - 1)], free[row, np.uint64((first + after) >> 1)])
        < load
    ):
        return False
    least = free[row, np.uint64(first)]
    for period in range(np.uint64(first), np.uint64(after)):
        least = min(least, free[row, period])
    state.now[0].work += 0.5 + (after - first) / 64
    if least < load:
        return False
    if state.spare_tasks.shape[1]:
        for period in range(first, after):
            if state.spare_tasks[person, period] == 0:
                return False
    return True


@inline
def is_in_role(state: State, person: int, role: int) -> bool:
    first, found = state.listed.roles[role].first_seat, False
    for seat in range(first, first + state.listed.roles[role].heads):
        found |= state.seats[seat].person == person
    return found


@inline
def distance_to_team(state: State, person: int, project: int) -> float:
    """What the person would add to the project's communication cost, or -1 if they are on it already."""
    total, work = 0.0, state.listed.projects[project]
    for seat in range(work.first_seat, work.after_seat):
        if state.seats[seat].is_first:
            if state.seats[seat].person == person:
                return -1.0
            total += state.listed.distance[state.seats[seat].person, person]
    state.now[0].work += (work.after_seat - work.first_seat) / 8
    return total


@inline
def _count_project(state: State, start: int, sign: int) -> None:
    now, begun = state.now[0], state.listed.starts[start]
    work = state.listed.projects[begun.project]
    now.profit += sign * work.profit
    now.charges += sign * begun.charge
    now.slip += sign * begun.slip
    now.missing -= sign * work.required
    state.start[begun.project] = start if sign > 0 else NOT_TAKEN
    for at in range(work.first_seat, work.after_seat):
        seat = state.seats[at]
        slot = state.listed.slots[state.listed.roles[seat.role].slot_less_start + start]
        seat.first, seat.after = slot.first, slot.after


@inline
def _count_task(state: State, seat: Seat, sign: int) -> None:
    now, pair, person, load = state.now[0], state.listed.pairs[seat.pair], seat.person, np.int32(sign * seat.load)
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
        now.spend += sign * state.listed.fee[person]
        now.charges += sign * state.listed.hire_charge[person]
    now.work += 2 + (seat.after - seat.first) / 48


@inner
def _seat(state: State, at: int, pair: int) -> None:
    seat, person = state.seats[at], state.listed.pairs[pair].person
    if len(state.listed.distance):
        added = distance_to_team(state, person, state.listed.roles[seat.role].project)
        state.now[0].communication += max(added, 0.0)
        seat.is_first = added >= 0
    seat.pair, seat.person, stretch = pair, person, seat.first // state.listed.longest
    seat.next, seat.previous = state.first_task[person, stretch], NOBODY
    if seat.next >= 0:
        state.seats[seat.next].previous = at
    state.first_task[person, stretch] = at
    _count_task(state, seat, 1)


@inner
def _unseat(state: State, at: int) -> None:
    seat = state.seats[at]
    person, project = seat.person, state.listed.roles[seat.role].project
    _count_task(state, seat, -1)
    if seat.next >= 0:
        state.seats[seat.next].previous = seat.previous
    if seat.previous >= 0:
        state.seats[seat.previous].next = seat.next
    else:
        state.first_task[person, seat.first // state.listed.longest] = seat.next
    seat.pair = seat.person = NOBODY
    if seat.is_first:
        seat.is_first = 0
        for other in range(state.listed.projects[project].first_seat, state.listed.projects[project].after_seat):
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
    if kind == PLACE:
        _seat(state, subject, pair)
    elif kind == LIFT:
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
    return state.listed.roles[state.seats[seat].role].project


@inline
def open_project(state: State, start: int) -> None:
    change(state, OPEN, as_int64(state.listed.starts[start].project), as_int64(start), as_int64(NOBODY))


@inline
def place(state: State, seat: int, pair: int) -> None:
    change(state, PLACE, as_int64(seat), as_int64(state.start[project_of(state, seat)]), as_int64(pair))
    state.seats[seat].placed_in = state.now[0].trial


@inline
def lift(state: State, seat: int) -> None:
    change(
        state, LIFT, as_int64(seat), as_int64(state.start[project_of(state, seat)]), as_int64(state.seats[seat].pair)
    )


@inner
def drop(state: State, project: int) -> None:
    for seat in range(state.listed.projects[project].first_seat, state.listed.projects[project].after_seat):
        if state.seats[seat].pair >= 0:
            lift(state, seat)
    change(state, CLOSE, as_int64(project), as_int64(state.start[project]), as_int64(NOBODY))
