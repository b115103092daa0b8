"""A schedule that is being searched, and the four changes that can be made to it. A journal lets each be undone."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array
from clusterhire.compiled import Int32, Records, as_int64, inline, inner, records
from clusterhire.solvers.dated.instance.formulation import NOT_TAKEN
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search.shortlist import FOLLOWS, NEEDED_BY, NEEDS, RIVAL, Link, Shortlist
from clusterhire.solvers.runtime.rng import generator

OPEN, CLOSE, ASSIGN, UNASSIGN = range(4)  # `kind ^ 1` undoes `kind`
NOBODY = -1
_MOST_REPACKED = 128


class Seat:
    """One head of a role, and who has it. A person's seats form doubly linked lists, one for each stretch."""

    role: Int32
    pair: Int32
    person: Int32
    first: Int32
    after: Int32
    load: Int32
    next: Int32  # among its person's tasks that begin in the same stretch
    previous: Int32
    is_first: Int32  # of its person's seats on the project, and so the one that counts for distance
    last_pair: Int32  # the last that it had
    placed_in: Int32  # the last trial that assigned it, which may not eject it again


class Person:
    """What the search keeps for each person."""

    tasks: Int32  # one more if they must be hired
    barred_in: Int32  # the trial in which they may get no task


class LinkedProject:
    """What the search keeps for each project, for its links."""

    rivals_taken: Int32
    rival_profit: float  # of those
    dropped_at: int  # a value of `Now.swaps`
    needs_missing: Int32
    gathered_in: Int32  # the last trial that put it in `State.sequence`
    direction: Int32  # this and the next two are for `linked`, while the project is pending; otherwise 0
    wish: Int32
    priority: float


class Change:
    """One entry of the journal: a project opened or closed, or a seat assigned or unassigned."""

    kind: Int32
    subject: Int32  # a project or a seat
    start: Int32
    pair: Int32


class Now:
    """The schedule's running totals, the weights that guide repair, and counters."""

    profit: float
    spend: float
    communication: float
    charges: float
    slip: float
    missing: float  # required projects that are not taken
    broken_links: int  # only within a trial
    on_profit: float  # the `on_` fields are the weights by which repair compares people
    on_spend: float
    on_distance: float
    on_time_cost: float
    noise: float
    budget_penalty: float
    profit_penalty: float
    distance_penalty: float
    trial: int
    swaps: int  # tries of `swap_for_rivals`
    least_gain: float  # what this trial must gain to be kept
    is_quick: int  # set by an operator whose trial should not look for work for the people whom it frees
    changes: int  # entries in the journal
    waiting: int  # seats in `State.waiting`
    pending: int  # projects in `State.pending`
    work: float


class State(NamedTuple):
    """One thread's schedule, with all that is kept up to date as it changes."""

    shortlist: Shortlist
    start: Array  # by project
    seats: Records[Seat]
    people: Records[Person]
    projects: Records[LinkedProject]
    free: Array  # ticks, by person and period
    spare_tasks: Array  # the same for capacity, and empty if nobody has a limit
    first_task: Array  # by person and stretch of `shortlist.longest` periods
    now: Records[Now]
    journal: Records[Change]
    waiting: Array  # seats of open projects that have nobody
    pending: Array  # projects that wait for a start
    sequence: Array  # projects that are being repacked
    tried_in: Array  # by start: the last trial that offered it freed time
    blocker: Array  # by start: the role that last had nobody free
    queue: Array  # starts to offer freed time to
    priority: Array  # beside `queue`
    rng: Array

    @staticmethod
    def empty(optimisation: DatedOptimisation, shortlist: Shortlist, *seeds: int) -> "State":
        instance, forced, i32 = optimisation.instance, optimisation.formulation.forced, np.int32
        seats, people, now = records(Seat, len(instance.seat_role)), records(Person, len(forced)), records(Now)
        seats["role"], seats["load"] = instance.seat_role, instance.load[instance.seat_role]
        seats["pair"] = seats["person"] = seats["last_pair"] = NOBODY
        people["tasks"] = forced
        now["spend"], now["charges"] = instance.fee[forced].sum(), optimisation.formulation.hire_charge[forced].sum()
        now["missing"] = len(shortlist.required)
        projects = records(LinkedProject, len(instance.profit))
        projects["needs_missing"] = np.bincount(instance.links.needs[:, 0], minlength=len(projects))
        periods, room = instance.free.shape[1], 4 * (len(seats) + len(instance.profit)) + 64
        return State(
            shortlist,
            np.full(len(instance.profit), NOT_TAKEN, i32),
            seats,
            people,
            projects,
            instance.free.copy(),
            np.repeat(instance.capacity.astype(i32)[:, None], periods * instance.limits_tasks, axis=1),
            np.full((len(people), periods // shortlist.longest + 1), NOBODY, i32),
            now,
            records(Change, 4 * room),
            np.zeros(room, i32),
            np.zeros(len(projects), i32),
            np.zeros(_MOST_REPACKED, i32),
            np.zeros(len(shortlist.starts), i32),
            shortlist.projects["first_role"][instance.start_project].astype(i32),
            np.zeros(64, i32),
            np.zeros(64),
            generator(*seeds),
        )

    def copy_from(self, other: "State") -> None:
        """Take on another's schedule and weights."""
        for name in ("start", "seats", "people", "projects", "free", "spare_tasks", "first_task", "now", "tried_in"):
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
    first, found = state.shortlist.roles[role].first_seat, False
    for seat in range(first, first + state.shortlist.roles[role].heads):
        found |= state.seats[seat].person == person
    return found


@inline
def distance_to_team(state: State, person: int, project: int) -> float:
    """What the person would add to the project's communication cost, or -1 if they are on it already."""
    total, work = 0.0, state.shortlist.projects[project]
    for seat in range(work.first_seat, work.after_seat):
        if state.seats[seat].is_first:
            if state.seats[seat].person == person:
                return -1.0
            total += state.shortlist.distance[state.seats[seat].person, person]
    state.now[0].work += (work.after_seat - work.first_seat) / 8
    return total


@inline
def breaks_lag(state: State, lag: Link, start: int) -> bool:
    """Whether this start of the lag's own project is too near the other's, if that is taken."""
    if state.start[lag.other] < 0:
        return False
    lead = state.shortlist.starts[start].slip - state.shortlist.starts[state.start[lag.other]].slip
    return bool((lead if lag.kind == FOLLOWS else -lead) < lag.weeks)


@inline
def clashes_with_taken(state: State, start: int) -> bool:
    """Whether a rival is taken, or a lag would be broken."""
    project = state.shortlist.starts[start].project
    found = state.projects[project].rivals_taken > 0
    for at in range(state.shortlist.projects[project].first_link, state.shortlist.projects[project].after_lag):
        found = found or breaks_lag(state, state.shortlist.links[at], start)
    return found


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
