"""Changes the terms under a schedule, mends it at once, and points the search at the roles that are near the change."""

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.search.changes import ASSIGN, UNASSIGN, drop, has_room, roll_back
from clusterhire.solvers.dated.search.freed_time import gain_so_far, reassign_to_freed_people, take_over
from clusterhire.solvers.dated.search.linked import drop_unsupported, take_with_links
from clusterhire.solvers.dated.search.operators import clear
from clusterhire.solvers.dated.search.queries import next_in_role
from clusterhire.solvers.dated.search.repair import MOST_EJECTIONS, fill_waiting
from clusterhire.solvers.dated.search.state import FOR_GOOD, NO_TIME, State

_COPIES_OF_A_PAID_ROLE = 4  # in the focus: money is saved there, and the other roles only make room
_MOST_TAKEN_OVER = 20


@inner
def make_switch(state: State, subject: int) -> None:
    """`subject` is as in `Switch`. The journal is left with the changes."""
    now, project = state.now[0], subject - len(state.people)
    now.trial, now.focused, now.is_quick, now.noise, now.on_time_cost = now.trial + 1, 0, 0, 1e-9, 0.5
    if project >= 0:
        _switch_project(state, project)
    else:
        _switch_person(state, subject)
    drop_unsupported(state)
    reassign_to_freed_people(state)
    for at in range(now.changes):
        entry = state.journal[at]
        if entry.kind in (ASSIGN, UNASSIGN):
            _focus_on(state, state.shortlist.slots[entry.slot].role)
            days = state.shortlist.period_at
            _focus_on_work_for(
                state, state.shortlist.pairs[entry.pair].person, days[entry.first_day], days[entry.after_day]
            )
    if project < 0:
        _focus_on_work_for(state, subject, 0, state.free.shape[1])


@inline
def _switch_project(state: State, project: int) -> None:
    own = state.projects[project]
    own.required = 1 - own.required
    if state.start[project] < 0:
        state.now[0].missing += 1 if own.required else -1
    if own.required and state.start[project] < 0:
        _take_at_its_best(state, project)
    elif not own.required and state.start[project] >= 0:
        drop(state, project)


@inner
def _take_at_its_best(state: State, project: int) -> None:
    own, now, best, most = state.shortlist.projects[project], state.now[0], -1, -np.inf
    for start in range(own.first_start, own.after_start):
        if state.shortlist.starts[start].margin > -np.inf:
            take_with_links(state, as_int64(start))
            if gain_so_far(state) > most and not now.broken_links:
                best, most = start, gain_so_far(state)
            roll_back(state, 0)
            now.trial += 1
    if best >= 0:
        take_with_links(state, as_int64(best))


@inline
def _switch_person(state: State, person: int) -> None:
    own, periods = state.people[person], as_int64(state.free.shape[1])
    is_coming = own.barred_until == FOR_GOOD
    own.barred_until = 0 if is_coming else FOR_GOOD
    if not is_coming:
        clear(state, person, as_int64(0), periods)
    for period in range(periods):
        state.free[person, period] += NO_TIME if is_coming else -NO_TIME
    fill_waiting(state, state.now[0].waiting * MOST_EJECTIONS // 2)
    for _ in range(_MOST_TAKEN_OVER if is_coming else 0):
        if not (has_room(state) and take_over(state, person, as_int64(0), periods)):
            break


@inner
def _focus_on(state: State, role: int) -> None:
    now, at, is_paid = state.now[0], state.shortlist.roles[role].first_seat, False
    if state.focused_in[role] == now.trial or state.start[state.shortlist.roles[role].project] < 0:
        return
    state.focused_in[role] = now.trial
    while at >= 0:
        is_paid, at = is_paid or (state.seats[at].pair >= 0 and state.seats[at].pay > 0), next_in_role(state, at)
    for _ in range(min(len(state.focus) - now.focused, _COPIES_OF_A_PAID_ROLE if is_paid else 1)):
        state.focus[now.focused] = role
        now.focused += 1


@inner
def _focus_on_work_for(state: State, person: int, first: int, after: int) -> None:
    """The roles in these periods that they could fill."""
    shortlist = state.shortlist
    if person == shortlist.open_person:
        return
    for at in range(shortlist.person_choice_start[person], shortlist.person_choice_start[person + 1]):
        choice = shortlist.person_choices[at]
        if choice.first >= after:
            break
        state.now[0].work += 0.1
        if choice.after > first and state.start[choice.project] == choice.start:
            _focus_on(state, shortlist.slots[choice.slot].role)
