"""Finds people for the seats that wait, by ejection chains.

A seat goes to the cheapest free person. If nobody is free it goes to someone busy, whose tasks in the way are ejected
and wait in turn. After a set number of ejections, a seat that still has nobody costs its project.
"""

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.search.changes import (
    assign,
    drop,
    has_room,
    open_project,
    project_of,
    roll_back,
    unassign,
)
from clusterhire.solvers.dated.search.shortlist import Choice
from clusterhire.solvers.dated.search.state import NOBODY, Seat, State, distance_to_team, fits, is_in_role
from clusterhire.solvers.runtime.rng import below, uniform

MOST_EJECTIONS = 6  # for the tasks that an operator displaces
_LOYALTY = 0.9  # the chance that a project which moves offers a seat to its last holder first
_BUSY_PEOPLE_SEEN, _WAYS_TRIED = 6, 3


@inline
def _cost(state: State, choice: Choice, project: int) -> float:
    now = state.now[0]
    cost = now.on_spend * choice.pay + choice.charge + now.on_time_cost * choice.time_cost
    if state.people[choice.person].tasks == 0:
        cost += now.on_spend * state.shortlist.fee[choice.person] + state.shortlist.hire_charge[choice.person]
    if now.on_distance:
        cost += now.on_distance * max(0.0, distance_to_team(state, choice.person, project))
    return cost


@inline
def _may_take(state: State, person: int, role: int) -> bool:
    return state.people[person].barred_in != state.now[0].trial and not is_in_role(state, person, role)


@inner
def best_free_pair(state: State, at: int) -> int:
    seat, now, choices = state.seats[at], state.now[0], state.shortlist.choices
    role = state.shortlist.roles[seat.role]
    slot = state.shortlist.slots[role.slot_less_start + state.start[role.project]]
    best, least = NOBODY, np.inf
    for place_in_list in range(slot.first_choice, slot.after_choice):
        choice = choices[place_in_list]
        if now.on_spend * choice.pay + choice.charge + now.on_time_cost * choice.time_cost < least and fits(
            state, choice.person, seat.first, seat.after, seat.load
        ):
            cost = _cost(state, choice, role.project) + now.noise * uniform(state.rng)
            if cost < least and _may_take(state, choice.person, seat.role):
                best, least = choice.pair, cost
    now.work += 1 + (slot.after_choice - slot.first_choice) * 0.3
    return as_int64(best)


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
    slot = state.shortlist.slots[role.slot_less_start + state.start[role.project]]
    best, least, count = NOBODY, np.inf, slot.after_choice - slot.first_choice
    for seen in range(min(count, _BUSY_PEOPLE_SEEN)):
        rank = seen if count <= _BUSY_PEOPLE_SEEN else int(count * uniform(state.rng) ** 2)
        choice = state.shortlist.choices[slot.first_choice + rank]
        if _may_take(state, choice.person, seat.role):
            lacking = _shortfall(state, choice.person, seat, seat.first, seat.after) / (seat.after - seat.first)
            clash = state.now[0].on_profit * role.worth * (lacking + 0.5 * uniform(state.rng))
            cost = _cost(state, choice, role.project) + clash
            if cost < least:
                best, least = choice.pair, cost
    return as_int64(best)


@inline
def wait(state: State, seat: int) -> None:
    state.waiting[state.now[0].waiting] = seat
    state.now[0].waiting += 1


@inner
def _task_in_the_way(state: State, person: int, seat: Seat) -> int:
    """The person's task that frees most time for its worth. One that is new in this trial stays."""
    best, most, longest = NOBODY, 0.0, state.shortlist.longest
    for stretch in range(max(0, seat.first // longest - 1), (seat.after - 1) // longest + 1):
        at = state.first_task[person, stretch]
        while at >= 0:
            task = state.seats[at]
            if task.first < seat.after and seat.first < task.after and task.placed_in != state.now[0].trial:
                eased = _eased(state, person, seat, task)
                merit = eased * (0.5 + uniform(state.rng)) / state.shortlist.roles[task.role].worth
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
def _make_way(state: State, seat: int) -> bool:
    """Give a seat to one of a few busy people whose tasks in its way can all go to someone free."""
    now = state.now[0]
    changes, waiting, role = now.changes, now.waiting, state.shortlist.roles[state.seats[seat].role]
    slot = state.shortlist.slots[role.slot_less_start + state.start[role.project]]
    for _ in range(min(_WAYS_TRIED, 1 + slot.after_choice - slot.first_choice - role.heads)):
        pair = some_busy_pair(state, seat)
        done, at = pair >= 0 and force(state, seat, pair), waiting
        while done and at < now.waiting:
            other, at = as_int64(state.waiting[at]), at + 1
            pair = best_free_pair(state, other)
            done = pair >= 0
            if done:
                assign(state, other, pair)
        now.waiting = waiting
        if done:
            return True
        roll_back(state, changes)
    return False


@inner
def fill_waiting(state: State, ejections: int) -> None:
    """Oldest first. Once the ejections are used up, a seat with nobody free drops its project."""
    now, at = state.now[0], 0
    while at < now.waiting:
        seat, at = as_int64(state.waiting[at]), at + 1
        project = project_of(state, seat)
        if state.start[project] < 0 or state.seats[seat].pair >= 0:
            continue
        pair = best_free_pair(state, seat)
        if pair >= 0:
            assign(state, seat, pair)
            continue
        has_space = has_room(state) and 2 * now.waiting < len(state.waiting)
        if has_space and _make_way(state, seat):
            continue
        ejections -= 1
        pair = some_busy_pair(state, seat) if ejections >= 0 and has_space else NOBODY
        if pair < 0 or not force(state, seat, pair):
            drop(state, project)
    now.waiting = 0


@inner
def take_by_force(state: State, start: int) -> None:
    """Open a project and staff it, with people from other work if need be."""
    project = state.shortlist.projects[state.shortlist.starts[start].project]
    seats = project.after_seat - project.first_seat
    open_project(state, start)
    first = below(state.rng, seats)
    for step in range(seats):
        wait(state, project.first_seat + (first + step) % seats)
    fill_waiting(state, seats + below(state.rng, MOST_EJECTIONS))


@inline
def _is_free_choice(state: State, at: int, pair: int) -> bool:
    """The person must be on the slot's shortlist, since at this start they may be away."""
    seat, role = state.seats[at], state.shortlist.roles[state.seats[at].role]
    slot, person = (
        state.shortlist.slots[role.slot_less_start + state.start[role.project]],
        state.shortlist.pairs[pair].person,
    )
    if not (fits(state, person, seat.first, seat.after, seat.load) and _may_take(state, person, seat.role)):
        return False
    choice = slot.first_choice
    while choice < slot.after_choice and state.shortlist.choices[choice].pair != pair:
        choice += 1
    return bool(choice < slot.after_choice)


@inner
def take_with_free_people(state: State, start: int) -> bool:
    """Open a project if it can be staffed with no other project lost. Tasks in its way may go to someone free."""
    project, changes = state.shortlist.projects[state.shortlist.starts[start].project], state.now[0].changes
    seats = project.after_seat - project.first_seat
    open_project(state, start)
    for seat in range(project.first_seat, project.after_seat):
        pair = as_int64(state.seats[seat].last_pair)
        if pair >= 0 and uniform(state.rng) < _LOYALTY and _is_free_choice(state, seat, pair):
            assign(state, seat, pair)
            state.seats[seat].placed_in = 0
    first = below(state.rng, seats)
    for step in range(seats):
        seat = project.first_seat + (first + step) % seats
        if state.seats[seat].pair >= 0:
            continue
        pair = best_free_pair(state, seat)
        if pair >= 0:
            assign(state, seat, pair)
        elif not (has_room(state) and _make_way(state, seat)):
            roll_back(state, changes)
            return False
        state.seats[seat].placed_in = 0  # a later seat may need this person more
    return True
