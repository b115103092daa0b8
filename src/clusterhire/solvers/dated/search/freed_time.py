"""Offers the time that a trial has freed to projects that are not taken, and to tasks that it would make cheaper."""

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.search.changes import CLOSE, OPEN, UNASSIGN, assign, has_room, roll_back, unassign
from clusterhire.solvers.dated.search.placing import place
from clusterhire.solvers.dated.search.queries import (
    clashes_with_taken,
    distance_saved,
    first_slot_of,
    fits,
    is_barred,
    is_in_role,
    is_on_offer,
    is_present,
    next_in_role,
    time_cost_in,
)
from clusterhire.solvers.dated.search.seats import has_people, open_and_wait
from clusterhire.solvers.dated.search.shortlist import NEEDED_BY, RIVAL, PersonChoice
from clusterhire.solvers.dated.search.state import Seat, State
from clusterhire.solvers.runtime.rng import uniform

_MOST_OFFERED = 12
_JITTER = 0.15  # in the order of cheapest, as a share of a mean profit
_MOST_CHANGES_REVISITED = 200


@inline
def charges_so_far(state: State) -> float:
    """With the steering and the shaping."""
    now, shortlist = state.now[0], state.shortlist
    steered = shortlist.steering.taken * now.taken + shortlist.steering.open * now.open
    return now.charges + steered + now.shaping * now.time_cost


@inline
def gain_so_far(state: State) -> float:
    now = state.now[0]
    worth = now.on_profit * (now.profit - 100 * now.missing * state.shortlist.mean_profit)
    return worth - now.on_spend * now.spend - now.on_distance * now.communication - charges_so_far(state)


@inline
def _has_people(state: State, role_at: int, start: int) -> bool:
    """Work that must be done is always worth a try, where it may have parts or open seats."""
    role, first = state.shortlist.roles[role_at], first_slot_of(state, role_at, start)
    if (role.may_split or role.open_pair >= 0) and state.projects[role.project].required:
        return True
    found = False
    for slot in range(first, first + role.offsets):
        found = found or has_people(state, slot)
    return found


@inner
def has_people_for_all(state: State, start: int) -> bool:
    """Whether each role by itself has enough people free. The one that failed last time is tried first."""
    project = state.shortlist.projects[state.shortlist.starts[start].project]
    blocker, roles = state.blocker[start] - project.first_role, project.after_role - project.first_role
    for step in range(roles):
        role = project.first_role + (blocker + step) % roles
        if not _has_people(state, role, start):
            state.blocker[start] = role
            return False
    return True


@inline
def links_allow(state: State, start: int) -> bool:
    project = state.shortlist.starts[start].project
    return is_on_offer(state, project) and not (
        state.projects[project].needs_missing or clashes_with_taken(state, start)
    )


@inner
def take_if_free(state: State, start: int) -> bool:
    """Take a project if its links allow it, and it pays with the people who are free."""
    if not (links_allow(state, start) and has_people_for_all(state, start)):
        return False
    now, changes, before = state.now[0], state.now[0].changes, gain_so_far(state)
    done, seats, first = open_and_wait(state, start), now.waiting, 0
    while first < seats and state.seats[state.waiting[first]].role != state.blocker[start]:
        first += 1
    for step in range(seats):
        done = done and place(state, state.waiting[(first + step) % seats], True)
    now.waiting = 0
    if not done or gain_so_far(state) < before:
        roll_back(state, changes)
        return False
    return True


@inline
def _enqueue(state: State, count: int, start: int) -> int:
    """Keeps the most promising starts, the best first."""
    state.tried_in[start] = state.now[0].trial
    priority = state.shortlist.starts[start].margin + _JITTER * state.shortlist.mean_profit * uniform(state.rng)
    at = min(count, _MOST_OFFERED)
    while at and priority > state.priority[at - 1]:
        state.queue[at], state.priority[at] = state.queue[at - 1], state.priority[at - 1]
        at -= 1
    state.queue[at], state.priority[at] = start, priority
    return min(count + 1, _MOST_OFFERED)


@inline
def _first_choice(state: State, person: int, period: int) -> int:
    """The first of the person's choices that could end after this period."""
    low, high = state.shortlist.person_choice_start[person], state.shortlist.person_choice_start[person + 1]
    while low < high:
        middle = (low + high) >> 1
        if state.shortlist.person_choices[middle].reach > period:
            high = middle
        else:
            low = middle + 1
    return int(low)


@inner
def _look_for_work(state: State, person: int, first: int, after: int, count: int) -> int:
    """Queue the projects that could use this time."""
    now, person_choices, begin = state.now[0], state.shortlist.person_choices, _first_choice(state, person, first)
    for at in range(begin, state.shortlist.person_choice_start[person + 1]):
        choice = person_choices[at]
        if choice.first >= after:
            break
        now.work += 0.25
        if state.start[choice.project] >= 0 or choice.after <= first or state.tried_in[choice.start] == now.trial:
            continue
        if len(state.shortlist.links) and not links_allow(state, choice.start):
            continue
        if fits(state, person, choice.first, choice.after, choice.load):
            state.tried_in[choice.start] = now.trial
            if _has_people(state, state.blocker[choice.start], choice.start):
                count = _enqueue(state, count, choice.start)
    return count


@inline
def _saving(state: State, choice: PersonChoice, seat: Seat) -> float:
    now, own, theirs = state.now[0], state.shortlist.pairs[choice.pair], state.shortlist.pairs[seat.pair]
    saving = now.on_spend * (theirs.pay - own.pay) + theirs.charge - own.charge + theirs.steering - own.steering
    fee = now.on_spend * state.shortlist.fee[theirs.person] if state.people[theirs.person].tasks == 1 else 0.0
    closer = now.on_distance * distance_saved(state, own.person, seat) if now.on_distance else 0.0
    eased = now.shaping * (seat.time_cost - time_cost_in(state, own.person, seat)) if now.shaping else 0.0
    return seat.portion * saving + fee + closer + eased


@inner
def take_over(state: State, person: int, first: int, after: int) -> bool:
    """Give the person the task, among others', that they would do most cheaply."""
    now, person_choices = state.now[0], state.shortlist.person_choices
    best, best_pair, most = NOBODY, NOBODY, 1e-9
    for at in range(_first_choice(state, person, first), state.shortlist.person_choice_start[person + 1]):
        choice = person_choices[at]
        if choice.first >= after:
            break
        now.work += 0.25
        if state.start[choice.project] != choice.start or choice.after <= first:
            continue
        role = state.shortlist.roles[state.shortlist.slots[choice.slot].role]
        other = (
            role.first_seat
            if role.may_split or fits(state, person, choice.first, choice.after, choice.load)
            else NOBODY
        )
        while other >= 0:
            seat = state.seats[other]
            is_movable = seat.pair >= 0 and seat.pin < 0 and seat.slot == choice.slot
            saving = _saving(state, choice, seat) if is_movable and seat.person != person else 0.0
            if saving > most and not is_in_role(state, person, seat):
                has_time = not role.may_split or fits(state, person, seat.first, seat.after, seat.load)
                if has_time and (
                    not role.may_split or is_present(state, seat.role, person, seat.first_day, seat.after_day)
                ):
                    best, best_pair, most = other, choice.pair, saving
            other = next_in_role(state, other)
    if best < 0:
        return False
    changes, before = now.changes, gain_so_far(state)
    unassign(state, best)
    assign(state, best, best_pair)
    if gain_so_far(state) <= before:
        roll_back(state, changes)
    return now.changes > changes


@inner
def _queue_starts(state: State, project: int, count: int) -> int:
    """Queue the starts of a project that is not taken."""
    if state.start[project] < 0:
        for start in range(
            state.shortlist.projects[project].first_start, state.shortlist.projects[project].after_start
        ):
            is_new = state.tried_in[start] != state.now[0].trial
            if is_new and state.shortlist.starts[start].margin > -np.inf and links_allow(state, start):
                count = _enqueue(state, count, start)
    return count


@inner
def _queue_linked(state: State, project: int, count: int) -> int:
    """Queue what the opening, closing or moving of this project may have let in."""
    own, is_taken = state.shortlist.projects[project], state.start[project] >= 0
    for at in range(own.first_link, own.after_link):
        link = state.shortlist.links[at]
        may_help = at < own.after_lag or link.kind == (NEEDED_BY if is_taken else RIVAL)
        if may_help and not (state.projects[link.other].rivals_taken or state.projects[link.other].needs_missing):
            count = _queue_starts(state, link.other, count)
    state.now[0].work += (own.after_link - own.first_link) / 8
    return count


@inner
def use_freed_time(state: State) -> None:
    """Offer what this trial has freed to projects that are not taken."""
    now, count = state.now[0], 0
    for at in range(now.changes):
        entry = state.journal[at]
        if entry.kind == UNASSIGN and not now.is_quick:
            first, after = state.shortlist.period_at[entry.first_day], state.shortlist.period_at[entry.after_day]
            person = state.shortlist.pairs[entry.pair].person
            if not is_barred(state, person):
                count = _look_for_work(state, person, first, after, count)
        elif entry.kind in (OPEN, CLOSE):
            if entry.kind == CLOSE:
                count = _queue_starts(state, entry.subject, count)
            count = _queue_linked(state, entry.subject, count)
    for at in range(count):
        if state.start[state.shortlist.starts[state.queue[at]].project] < 0 and has_room(state):
            take_if_free(state, as_int64(state.queue[at]))


@inner
def reassign_to_freed_people(state: State) -> None:
    """Let whoever this trial has freed take over a task from someone dearer, who is then freed in turn."""
    now, at = state.now[0], 0
    while at < now.changes and at < _MOST_CHANGES_REVISITED and has_room(state):
        entry, at = state.journal[at], at + 1
        if entry.kind == UNASSIGN and not now.is_quick:
            first, after = state.shortlist.period_at[entry.first_day], state.shortlist.period_at[entry.after_day]
            person = state.shortlist.pairs[entry.pair].person
            if not is_barred(state, person):
                take_over(state, person, first, after)
