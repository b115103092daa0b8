"""The operators. Each disturbs the schedule, leaves every open project staffed, and says whether it changed anything.

An operator that returns False is not rolled back, so it must return False only before its first change.
To add one, write it here and list it in OPERATORS.
"""

import numpy as np

from clusterhire.arrays import Floats
from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.search.changes import drop, project_of, unassign
from clusterhire.solvers.dated.search.link_operators import repack_sequence, swap_for_rivals
from clusterhire.solvers.dated.search.linked import (
    take_with_links,
)
from clusterhire.solvers.dated.search.repair import MOST_EJECTIONS, fill_waiting, force, wait
from clusterhire.solvers.dated.search.shortlist import Shortlist
from clusterhire.solvers.dated.search.state import NOBODY, State, is_in_role
from clusterhire.solvers.runtime.rng import below, uniform
from clusterhire.solvers.runtime.selection import one_of

_MOST_STAND_INS = 3
_DRAWS, _DRAWS_AMONG_LINKS = 30, 150  # of a start, to find one whose project is worth forcing in
_SHARES_FOR_LINKS = 4.0, 30.0  # of swapping and of repacking, where every project has such links


@inline
def _some_task(state: State) -> int:
    for _ in range(20 if len(state.seats) else 0):
        seat = below(state.rng, len(state.seats))
        if state.seats[seat].pair >= 0:
            return seat
    return NOBODY


@inline
def _some_stand_in(state: State, seat: int) -> int:
    """A pair for the seat, more likely a promising one."""
    role = state.shortlist.roles[state.seats[seat].role]
    slot = state.shortlist.slots[role.slot_less_start + state.start[role.project]]
    rank = int((slot.after_choice - slot.first_choice) * uniform(state.rng) ** 2)
    return as_int64(state.shortlist.choices[slot.first_choice + rank].pair)


@inline
def _is_worth_its_rivals(state: State, start: int) -> bool:
    """Giving up several projects for one seldom pays, so it is seldom tried."""
    rivals = state.projects[state.shortlist.starts[start].project].rivals_taken
    state.now[0].work += 0.3 * (rivals > 1)
    return rivals <= 1 or uniform(state.rng) * rivals**4 < 1


@inner
def _force_project_in(state: State) -> bool:
    """Take a project, with people from other work if need be."""
    shortlist = state.shortlist
    if state.now[0].missing and uniform(state.rng) < 0.7:
        for _ in range(3 * len(shortlist.required)):
            project = shortlist.required[below(state.rng, len(shortlist.required))]
            first, after = shortlist.projects[project].first_start, shortlist.projects[project].after_start
            start = first + below(state.rng, after - first)
            if state.start[project] < 0 and shortlist.starts[start].margin > -np.inf:
                take_with_links(state, start)
                return True
    for _ in range(_DRAWS_AMONG_LINKS if len(shortlist.links) else _DRAWS):
        start = as_int64(shortlist.start_draws[below(state.rng, len(shortlist.start_draws))])
        if state.start[shortlist.starts[start].project] < 0 and _is_worth_its_rivals(state, start):
            take_with_links(state, start)
            return True
    return False


@inner
def _move_project(state: State) -> bool:
    """Staff a project afresh, at any of its starts."""
    for _ in range(10):
        start = as_int64(state.shortlist.start_draws[below(state.rng, len(state.shortlist.start_draws))])
        project = state.shortlist.starts[start].project
        if state.start[project] >= 0:
            drop(state, project)
            take_with_links(state, start)
            return True
    return False


@inner
def _drop_project(state: State) -> bool:
    """Give a project's time to others."""
    seat = _some_task(state)
    if seat < 0 or state.shortlist.projects[project_of(state, seat)].required:
        return False
    state.tried_in[state.start[project_of(state, seat)]] = state.now[0].trial
    drop(state, project_of(state, seat))
    return True


@inner
def _hand_over_task(state: State) -> bool:
    """Give a task to someone else, whose own tasks move on in turn."""
    seat = _some_task(state)
    if seat < 0:
        return False
    pair = _some_stand_in(state, seat)
    if is_in_role(state, state.shortlist.pairs[pair].person, state.seats[seat].role):
        return False
    unassign(state, seat)
    if not force(state, seat, pair):
        wait(state, seat)
    fill_waiting(state, below(state.rng, MOST_EJECTIONS))
    return True


@inner
def _clear(state: State, person: int, first: int, after: int) -> None:
    """Make the person's tasks in these periods wait, in random order."""
    now, longest = state.now[0], state.shortlist.longest
    for stretch in range(max(0, first // longest - 1), (after - 1) // longest + 1):
        at = state.first_task[person, stretch]
        while at >= 0:
            task, at = at, state.seats[at].next
            if state.seats[task].first < after and first < state.seats[task].after:
                unassign(state, task)
                wait(state, task)
                other = below(state.rng, now.waiting)
                state.waiting[now.waiting - 1], state.waiting[other] = state.waiting[other], task


@inner
def _reshuffle(state: State) -> bool:
    """Take the overlapping tasks from a few people who could stand in for each other, and place them again."""
    seat = _some_task(state)
    if seat < 0:
        return False
    first, after = as_int64(state.seats[seat].first), as_int64(state.seats[seat].after)
    _clear(state, as_int64(state.seats[seat].person), first, after)
    for _ in range(1 + below(state.rng, _MOST_STAND_INS)):
        _clear(state, state.shortlist.pairs[_some_stand_in(state, seat)].person, first, after)
    fill_waiting(state, below(state.rng, MOST_EJECTIONS))
    return True


@inner
def _let_someone_go(state: State) -> bool:
    """Save a one-off cost, by finding others for all of a person's tasks."""
    person = NOBODY
    for _ in range(4):
        seat = _some_task(state)
        other = state.seats[seat].person if seat >= 0 else NOBODY
        if other >= 0 and state.shortlist.fee[other] + state.shortlist.hire_charge[other] > 0:
            person = other if person < 0 or state.people[other].tasks < state.people[person].tasks else person
    if person < 0:
        return False
    state.people[person].barred_in = state.now[0].trial
    _clear(state, as_int64(person), as_int64(0), as_int64(state.free.shape[1]))
    fill_waiting(state, state.now[0].waiting * below(state.rng, MOST_EJECTIONS))
    return True


# With each one's share of the work. Adaptive shares did worse: operators that seldom gain by themselves still make the
# room that the others use.
OPERATORS = {
    _force_project_in: 1.0,
    _move_project: 1.0,
    _drop_project: 1.0,
    _hand_over_task: 1.5,
    _reshuffle: 1.0,
    _let_someone_go: 0.3,
}
apply_operator = one_of([*OPERATORS, swap_for_rivals, repack_sequence])


def shares_for(shortlist: Shortlist) -> Floats:
    """In the order of `apply_operator`. The operators for links get work as far as projects have links."""
    for_links = np.multiply(_SHARES_FOR_LINKS, (shortlist.rival_density, shortlist.lag_density))
    return np.array([*OPERATORS.values(), *(for_links if len(shortlist.links) else ())])
