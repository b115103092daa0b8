"""Random tasks and people, for the operators."""

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.search.placing import last_choice, task_cost
from clusterhire.solvers.dated.search.queries import distance_saved, is_settled, next_in_role
from clusterhire.solvers.dated.search.state import State
from clusterhire.solvers.runtime.rng import below, uniform

_DRAWS_FOR_A_CLOSE_ONE = 6  # at most


@inline
def _in_the_part(state: State, count: int) -> int:
    """A place among this many draws. Two lanes work on opposite parts, so that their moves seldom collide."""
    share = state.now[0].sweep + state.lane / 2 + state.shortlist.part * uniform(state.rng)
    return int(count * (share - int(share)))


@inline
def _some_task_of(state: State, role: int) -> int:
    at, found, seen = state.shortlist.roles[role].first_seat, NOBODY, 0
    while at >= 0:
        seen += state.seats[at].pair >= 0
        if state.seats[at].pair >= 0 and uniform(state.rng) * seen < 1:
            found = at
        at = next_in_role(state, at)
    return as_int64(found)


@inner
def some_task(state: State) -> int:
    if state.now[0].focused:
        return _some_task_of(state, state.focus[below(state.rng, state.now[0].focused)])
    roles = state.shortlist.role_draws
    for _ in range(20 if len(roles) else 0):
        role = roles[_in_the_part(state, len(roles))]
        if state.start[state.shortlist.roles[role].project] >= 0:
            seat = _some_task_of(state, role)
            if seat >= 0 and not is_settled(state, seat):
                return seat
    return as_int64(NOBODY)


@inline
def some_promising_start(state: State) -> int:
    """The shortlist must have starts to draw."""
    return as_int64(state.shortlist.start_draws[_in_the_part(state, len(state.shortlist.start_draws))])


@inline
def some_start(state: State) -> int:
    """More likely a promising one, or else any of a project in focus. The shortlist must have starts to draw."""
    shortlist = state.shortlist
    if not state.now[0].focused:
        return some_promising_start(state)
    project = shortlist.projects[shortlist.roles[state.focus[below(state.rng, state.now[0].focused)]].project]
    return as_int64(project.first_start + below(state.rng, project.after_start - project.first_start))


@inner
def some_open_seat(state: State) -> int:
    person = state.shortlist.open_person
    for _ in range(8 if state.now[0].focused else 0):
        seat = some_task(state)
        if seat >= 0 and state.seats[seat].person == person:
            return seat
    count = 0 if state.now[0].focused else state.people[person].tasks
    skipped = below(state.rng, count)
    for stretch in range(state.first_task.shape[1] if count else 0):
        at = state.first_task[person, stretch]
        while at >= 0 and skipped:
            at, skipped = state.seats[at].next, skipped - 1
            state.now[0].work += 0.2
        if at >= 0:
            return as_int64(at)
    return NOBODY


@inline
def some_stand_in(state: State, at: int) -> int:
    """A pair for the seat, more likely a promising one. It is NOBODY if the seat has no choices."""
    seat = state.seats[at]
    first, after = state.shortlist.slots[seat.slot].first_choice, last_choice(state, seat)
    now, best, least = state.now[0], NOBODY, np.inf
    if first == after or seat.pin >= 0:
        return as_int64(NOBODY)
    if not now.on_distance or seat.pair < 0:
        return as_int64(state.shortlist.choices[first + int((after - first) * uniform(state.rng) ** 2)].pair)
    for _ in range(1 + below(state.rng, _DRAWS_FOR_A_CLOSE_ONE)):  # the list's order knows nothing of this team
        choice = state.shortlist.choices[first + int((after - first) * uniform(state.rng) ** 2)]
        cost = task_cost(state, choice, seat) - now.on_distance * distance_saved(state, choice.person, seat)
        if cost < least and choice.person != seat.person:
            best, least = choice.pair, cost
    return as_int64(best)
