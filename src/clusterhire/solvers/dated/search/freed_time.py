"""Offers the time that a trial has freed to projects that are not taken, and to tasks that it would make cheaper."""

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.search.repair import best_free_pair
from clusterhire.solvers.dated.search.state import (
    CLOSE,
    LIFT,
    NOBODY,
    State,
    fits,
    has_room,
    is_in_role,
    lift,
    open_project,
    place,
    roll_back,
)
from clusterhire.solvers.runtime.rng import uniform

_MOST_OFFERED = 12
_JITTER = 0.2  # in the order of offers, as a share of a mean profit
_CHANGES_CHEAPENED = 200


@inline
def gain_so_far(state: State) -> float:
    now = state.now[0]
    worth = now.on_profit * (now.profit - 100 * now.missing * state.listed.mean_profit)
    return worth - now.on_spend * now.spend - now.on_distance * now.communication - now.charges


@inline
def _has_people(state: State, role_at: int, start: int) -> bool:
    role = state.listed.roles[role_at]
    slot, needed = state.listed.slots[role.slot_less_start + start], role.heads
    for at in range(slot.first_choice, slot.after_choice):
        state.now[0].work += 0.3
        needed -= fits(state, state.listed.choices[at].person, slot.first, slot.after, role.load)
        if needed == 0:
            return True
    return False


@inner
def take_if_free(state: State, start: int) -> bool:
    """Take a project if it pays with the people who are free."""
    project = state.listed.projects[state.listed.starts[start].project]
    blocker, roles = state.blocker[start] - project.first_role, project.after_role - project.first_role
    for step in range(roles):
        role = project.first_role + (blocker + step) % roles
        if not _has_people(state, role, start):
            state.blocker[start] = role
            return False
    changes, before, seats = state.now[0].changes, gain_so_far(state), project.after_seat - project.first_seat
    open_project(state, start)
    first = state.listed.roles[state.blocker[start]].first_seat - project.first_seat if seats else 0
    for step in range(seats):
        seat = project.first_seat + (first + step) % seats
        pair = best_free_pair(state, seat)
        if pair < 0:
            roll_back(state, changes)
            return False
        place(state, seat, pair)
    if gain_so_far(state) < before:
        roll_back(state, changes)
        return False
    return True


@inline
def _enqueue(state: State, count: int, start: int) -> int:
    """Keeps the most promising starts, the best first."""
    state.tried_in[start] = state.now[0].trial
    priority = state.listed.starts[start].margin + _JITTER * state.listed.mean_profit * uniform(state.rng)
    at = min(count, _MOST_OFFERED)
    while at and priority > state.priority[at - 1]:
        state.queue[at], state.priority[at] = state.queue[at - 1], state.priority[at - 1]
        at -= 1
    state.queue[at], state.priority[at] = start, priority
    return min(count + 1, _MOST_OFFERED)


@inline
def _first_opening(state: State, person: int, period: int) -> int:
    """The first of the person's openings that could end after this period."""
    low, high = state.listed.opening_start[person], state.listed.opening_start[person + 1]
    while low < high:
        middle = (low + high) >> 1
        if state.listed.openings[middle].reach > period:
            high = middle
        else:
            low = middle + 1
    return int(low)


@inner
def _look_for_work(state: State, person: int, first: int, after: int, count: int) -> int:
    """Queue the projects that could use this time."""
    now, openings, begin = state.now[0], state.listed.openings, _first_opening(state, person, first)
    for at in range(begin, state.listed.opening_start[person + 1]):
        opening = openings[at]
        if opening.first >= after:
            break
        now.work += 0.25
        if state.start[opening.project] >= 0 or opening.after <= first or state.tried_in[opening.start] == now.trial:
            continue
        if fits(state, person, opening.first, opening.after, opening.load):
            state.tried_in[opening.start] = now.trial
            if _has_people(state, state.blocker[opening.start], opening.start):
                count = _enqueue(state, count, opening.start)
    return count


@inner
def _take_over(state: State, person: int, first: int, after: int) -> None:
    """Give the person the task, among others', that they would do most cheaply."""
    now, openings, pairs = state.now[0], state.listed.openings, state.listed.pairs
    best, best_pair, most = NOBODY, NOBODY, 1e-9
    for at in range(_first_opening(state, person, first), state.listed.opening_start[person + 1]):
        opening = openings[at]
        if opening.first >= after:
            break
        now.work += 0.25
        if (
            state.start[opening.project] == opening.start
            and opening.after > first
            and fits(state, person, opening.first, opening.after, opening.load)
        ):
            role, own = state.listed.roles[opening.role], pairs[opening.pair]
            for seat in range(role.first_seat, role.first_seat + role.heads):
                theirs = pairs[state.seats[seat].pair]
                saving = now.on_spend * (theirs.pay - own.pay) + theirs.charge - own.charge
                if state.people[theirs.person].tasks == 1:
                    saving += now.on_spend * state.listed.fee[theirs.person]
                if saving > most and not is_in_role(state, person, opening.role):
                    best, best_pair, most = seat, opening.pair, saving
    if best >= 0:
        changes, before = now.changes, gain_so_far(state)
        lift(state, best)
        place(state, best, best_pair)
        if gain_so_far(state) <= before:
            roll_back(state, changes)


@inner
def use_freed_time(state: State) -> None:
    """Offer what this trial has freed to projects that are not taken."""
    now, count = state.now[0], 0
    for at in range(now.changes):
        entry = state.journal[at]
        if entry.kind == LIFT:
            slot = state.listed.slots[state.listed.roles[state.seats[entry.subject].role].slot_less_start + entry.start]
            person = state.listed.pairs[entry.pair].person
            if state.people[person].barred_in != now.trial:
                count = _look_for_work(state, person, slot.first, slot.after, count)
        elif entry.kind == CLOSE and state.start[entry.subject] < 0:
            for start in range(
                state.listed.projects[entry.subject].first_start, state.listed.projects[entry.subject].after_start
            ):
                if state.tried_in[start] != now.trial and state.listed.starts[start].margin > -np.inf:
                    count = _enqueue(state, count, start)
    for at in range(count):
        if state.start[state.listed.starts[state.queue[at]].project] < 0 and has_room(state):
            take_if_free(state, as_int64(state.queue[at]))


@inner
def cheapen(state: State) -> None:
    """Let whoever this trial has freed take over a task from someone dearer, who is then freed in turn."""
    now, at = state.now[0], 0
    while at < now.changes and at < _CHANGES_CHEAPENED and has_room(state):
        entry, at = state.journal[at], at + 1
        if entry.kind == LIFT:
            slot = state.listed.slots[state.listed.roles[state.seats[entry.subject].role].slot_less_start + entry.start]
            person = state.listed.pairs[entry.pair].person
            if state.people[person].barred_in != now.trial:
                _take_over(state, person, slot.first, slot.after)
