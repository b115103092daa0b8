"""Finds people for the seats that wait, by ejection chains.

A seat goes to the cheapest free person, or to several in parts. If nobody is free it goes to someone busy, whose tasks
in the way are ejected and wait in turn. After a set number of ejections, a seat that still has nobody is left open, or
costs its project.
"""

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.model.draft import WHOLE
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.search.changes import assign, drop, has_room, project_of, roll_back, shape, unassign
from clusterhire.solvers.dated.search.cover import joining_cost, open_cost
from clusterhire.solvers.dated.search.placing import best_free_pair, last_choice, may_take, place, task_cost
from clusterhire.solvers.dated.search.queries import fits, is_settled
from clusterhire.solvers.dated.search.seats import borrow_seat, may_wait, open_and_wait, wait
from clusterhire.solvers.dated.search.state import Seat, State
from clusterhire.solvers.runtime.rng import below, uniform

MOST_EJECTIONS = 6  # for the tasks that an operator displaces
_LOYALTY = 0.9  # the chance that a project which moves offers a seat to its last holder first
_BUSY_PEOPLE_SEEN, _WAYS_TRIED = 6, 3
_SHARE = 0.5  # the chance of giving half of a seat to someone free, before anyone is ejected for it
_SETTLE = 0.3  # the chance of leaving a seat open before the ejections are used up
_INCUMBENCY = 30.0  # how much less likely an incumbent's task is to be ejected


@inline
def _shortfall(state: State, person: int, seat: Seat, first: int, after: int) -> float:
    """How much of the seat's time the person lacks in these periods, in periods."""
    free, row, load, total = state.free, np.uint64(person), seat.load, 0
    for period in range(np.uint64(first), np.uint64(after)):
        total += max(load - free[row, period], 0)
    lacking = total / max(load, 1)
    if state.spare_tasks.shape[1]:
        for period in range(first, after):
            lacking += state.spare_tasks[person, period] == 0
    state.now[0].work += 1 + (after - first) / 32
    return float(lacking)


@inner
def some_busy_pair(state: State, at: int) -> int:
    """Of a few people, the one who is cheapest once what they would have to give up is counted."""
    seat, role = state.seats[at], state.shortlist.roles[state.seats[at].role]
    if seat.pin >= 0:
        return as_int64(seat.pin if may_take(state, state.shortlist.pairs[seat.pin].person, seat) else NOBODY)
    first = state.shortlist.slots[seat.slot].first_choice
    best, least, count = NOBODY, np.inf, last_choice(state, seat) - first
    for seen in range(min(count, _BUSY_PEOPLE_SEEN)):
        rank = seen if count <= _BUSY_PEOPLE_SEEN else int(count * uniform(state.rng) ** 2)
        choice = state.shortlist.choices[first + rank]
        if may_take(state, choice.person, seat):
            lacking = _shortfall(state, choice.person, seat, seat.first, seat.after) / (seat.after - seat.first)
            clash = state.now[0].on_profit * role.worth * seat.portion * (lacking + 0.5 * uniform(state.rng))
            cost = task_cost(state, choice, seat) + joining_cost(state, choice.person, role.project) + clash
            if cost < least:
                best, least = choice.pair, cost
    return as_int64(best)


@inner
def _task_in_the_way(state: State, person: int, seat: Seat) -> int:
    """The person's task that frees most time for its worth. One that is new in this trial stays."""
    best, most, longest = NOBODY, 0.0, state.shortlist.longest
    for stretch in range(max(0, seat.first // longest - 1), (seat.after - 1) // longest + 1):
        at = state.first_task[person, stretch]
        while at >= 0:
            task = state.seats[at]
            overlaps = task.first < seat.after and seat.first < task.after
            if overlaps and task.placed_in != state.now[0].trial and not is_settled(state, at):
                eased = _eased(state, person, seat, task)
                merit = eased * (0.5 + uniform(state.rng)) / (state.shortlist.roles[task.role].worth * task.portion)
                merit /= _INCUMBENCY if state.shortlist.pairs[task.pair].is_incumbent else 1.0
                if merit > most:
                    best, most = at, merit
            state.now[0].work += 0.3
            at = task.next
    return as_int64(best)


@inline
def _eased(state: State, person: int, seat: Seat, task: Seat) -> float:
    """How much of what the person lacks for `seat` they would get by giving up `task`."""
    first, after, total = max(seat.first, task.first), min(seat.after, task.after), 0
    free, row, load, freed = state.free, np.uint64(person), seat.load, task.load
    for period in range(np.uint64(first), np.uint64(after)):
        total += min(max(load - free[row, period], 0), freed)
    if state.spare_tasks.shape[1]:
        for period in range(first, after):
            total += (load + 1) * (state.spare_tasks[person, period] == 0)
    state.now[0].work += 1 + (after - first) / 32
    return float(total)


@inner
def force(state: State, at: int, pair: int) -> bool:
    """Give a seat to someone, and make the tasks in its way wait."""
    seat, person = state.seats[at], state.shortlist.pairs[pair].person
    while not fits(state, person, seat.first, seat.after, seat.load):
        other = _task_in_the_way(state, person, seat)
        if other < 0:
            return False
        unassign(state, other)
        wait(state, other)
    assign(state, at, pair)
    return True


@inner
def _make_way(state: State, at: int) -> bool:
    """Give a seat to one of a few busy people whose tasks in its way can all go to people who are free."""
    now, seat = state.now[0], state.seats[at]
    changes, waiting = now.changes, now.waiting
    spare = (
        last_choice(state, seat)
        - state.shortlist.slots[seat.slot].first_choice
        - state.shortlist.roles[seat.role].heads
    )
    for _ in range(1 if seat.pin >= 0 else min(_WAYS_TRIED, 1 + spare)):
        pair = some_busy_pair(state, at)
        done, ejected = pair >= 0 and force(state, at, pair), waiting
        while done and ejected < now.waiting:
            done, ejected = place(state, state.waiting[ejected], False), ejected + 1
        now.waiting = waiting
        if done:
            return True
        roll_back(state, changes)
    return False


@inner
def _share(state: State, at: int) -> bool:
    """Give half of a seat to someone who is free for that, and make the other half wait."""
    seat = state.seats[at]
    if (
        seat.halves < WHOLE
        or seat.pin >= 0
        or not state.shortlist.roles[seat.role].may_halve
        or uniform(state.rng) > _SHARE
    ):
        return False
    shape(state, seat, seat.slot, seat.first_day, seat.after_day, 1)
    pair = best_free_pair(state, at)
    other = borrow_seat(state) if pair >= 0 else NOBODY
    if other < 0:
        shape(state, seat, seat.slot, seat.first_day, seat.after_day, WHOLE)
        return False
    assign(state, at, pair)
    shape(state, state.seats[other], seat.slot, seat.first_day, seat.after_day, 1)
    wait(state, other)
    return True


@inline
def _is_worth_an_open_seat(state: State, at: int) -> bool:
    seat, project = state.seats[at], state.shortlist.projects[project_of(state, at)]
    if state.shortlist.roles[seat.role].open_pair < 0 or seat.pin >= 0:
        return False
    return bool(
        state.projects[project_of(state, at)].required
        or seat.portion * open_cost(state, seat.role) < project.profit * uniform(state.rng)
    )


@inner
def fill_waiting(state: State, ejections: int) -> None:
    """Oldest first. Once the ejections are used up, a seat with nobody free stays open, or drops its project."""
    now, at = state.now[0], 0
    while at < now.waiting:
        seat, at = as_int64(state.waiting[at]), at + 1
        project = project_of(state, seat)
        if state.start[project] < 0 or state.seats[seat].pair >= 0:
            continue
        has_space = has_room(state) and may_wait(state)
        if place(state, seat, False) or (has_space and _make_way(state, seat)):
            continue
        ejections, may_open = ejections - 1, _is_worth_an_open_seat(state, seat)
        if ejections >= 0 and has_space and not (may_open and uniform(state.rng) < _SETTLE):
            if _share(state, seat):
                ejections += 1
                continue
            pair = some_busy_pair(state, seat)
            if pair >= 0 and force(state, seat, pair):
                continue
        if not (may_open and place(state, seat, True)):
            drop(state, project)
    now.waiting = 0


@inline
def _rotate_waiting(state: State, first: int, by: int) -> None:
    """Move the first `by` of the seats from `first` on to the end."""
    waiting, count = state.waiting, state.now[0].waiting
    for step in range(by):
        waiting[count + step] = waiting[first + step]
    for at in range(first, count if by else 0):
        waiting[at] = waiting[at + by]


@inner
def take_by_force(state: State, start: int) -> None:
    """Open a project and staff it, with people from other work if need be."""
    if not open_and_wait(state, start):
        drop(state, state.shortlist.starts[start].project)
    seats = state.now[0].waiting
    _rotate_waiting(state, 0, below(state.rng, seats))
    fill_waiting(state, seats + below(state.rng, MOST_EJECTIONS))


@inline
def _is_free_choice(state: State, at: int, pair: int) -> bool:
    """The person must be on the slot's shortlist, since at this start they may be away."""
    seat, person = state.seats[at], state.shortlist.pairs[pair].person
    if seat.pin >= 0 or not (fits(state, person, seat.first, seat.after, seat.load) and may_take(state, person, seat)):
        return False
    choice, after = state.shortlist.slots[seat.slot].first_choice, last_choice(state, seat)
    while choice < after and state.shortlist.choices[choice].pair != pair:
        choice += 1
    return bool(choice < after)


@inner
def take_with_free_people(state: State, start: int) -> bool:
    """Open a project if it can be staffed with no other project lost. Tasks in its way may go to someone free."""
    now, changes = state.now[0], state.now[0].changes
    done, seats = open_and_wait(state, start), now.waiting
    for place_in_list in range(seats if done else 0):
        seat = state.waiting[place_in_list]
        pair = as_int64(state.seats[seat].last_pair)
        if pair >= 0 and uniform(state.rng) < _LOYALTY and _is_free_choice(state, seat, pair):
            assign(state, seat, pair)
            state.seats[seat].placed_in = 0
    first = below(state.rng, seats)
    for step in range(seats):
        seat = state.waiting[(first + step) % seats]
        if done and state.seats[seat].pair < 0:
            done = place(state, seat, False) or (has_room(state) and _make_way(state, seat))
            done = done or (_is_worth_an_open_seat(state, seat) and place(state, seat, True))
            state.seats[seat].placed_in = 0  # a later seat may need this person more
    now.waiting = 0
    if not done:
        roll_back(state, changes)
    return done
