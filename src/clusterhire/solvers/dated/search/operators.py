"""The operators. Each disturbs the schedule, leaves every open project staffed, and says whether it changed anything.

An operator that returns False is not rolled back, so it must return False only before its first change.
To add one, write it here and list it in OPERATORS.
"""

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.instance.formulation import DatedFormulation
from clusterhire.solvers.dated.search.changes import drop, project_of, unassign
from clusterhire.solvers.dated.search.draws import (
    some_open_seat,
    some_promising_start,
    some_stand_in,
    some_start,
    some_task,
)
from clusterhire.solvers.dated.search.link_operators import repack_sequence, swap_for_rivals
from clusterhire.solvers.dated.search.linked import (
    take_with_links,
)
from clusterhire.solvers.dated.search.placing import may_take
from clusterhire.solvers.dated.search.queries import is_present, is_settled, next_in_role
from clusterhire.solvers.dated.search.repair import MOST_EJECTIONS, fill_waiting, force
from clusterhire.solvers.dated.search.seats import some_slot, wait, wait_for_role
from clusterhire.solvers.dated.search.shortlist import Shortlist
from clusterhire.solvers.dated.search.state import State
from clusterhire.solvers.runtime.rng import below, uniform
from clusterhire.solvers.runtime.selection import one_of

_MOST_STAND_INS = 3
_DRAWS, _DRAWS_AMONG_LINKS = 30, 150  # of a start, to find one whose project is worth forcing in
_DRAWS_FOR_A_PART = 4  # of a task, to find one that is a part or floats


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
            is_missing = state.start[project] < 0 and state.projects[project].required
            if is_missing and shortlist.starts[start].margin > -np.inf:
                take_with_links(state, start)
                return True
    draws = _DRAWS_AMONG_LINKS if len(shortlist.links) else _DRAWS
    for _ in range(draws if len(shortlist.start_draws) and not state.now[0].only_required else 0):
        start = some_promising_start(state)
        if state.start[shortlist.starts[start].project] < 0 and _is_worth_its_rivals(state, start):
            take_with_links(state, start)
            return True
    return False


@inner
def _move_project(state: State) -> bool:
    """Staff a project afresh, at any of its starts."""
    for _ in range(10 if len(state.shortlist.start_draws) else 0):
        start = some_start(state)
        project = state.shortlist.starts[start].project
        if state.start[project] >= 0 and state.shortlist.starts[start].margin > -np.inf:
            drop(state, project)
            take_with_links(state, start)
            return True
    return False


@inner
def _drop_project(state: State) -> bool:
    """Give a project's time to others."""
    seat = some_task(state)
    if seat < 0 or state.projects[project_of(state, seat)].required:
        return False
    state.tried_in[state.start[project_of(state, seat)]] = state.now[0].trial
    drop(state, project_of(state, seat))
    return True


@inner
def _hand_over(state: State, seat: int) -> bool:
    pair = some_stand_in(state, seat) if seat >= 0 else NOBODY
    if pair < 0 or not may_take(state, state.shortlist.pairs[pair].person, state.seats[seat]):
        return False
    unassign(state, seat)
    if not force(state, seat, pair):
        wait(state, seat)
    fill_waiting(state, below(state.rng, MOST_EJECTIONS))
    return True


@inner
def _hand_over_task(state: State) -> bool:
    """Give a task to someone else, whose own tasks move on in turn."""
    return _hand_over(state, some_task(state))


@inner
def _fill_open_seat(state: State) -> bool:
    """The same for an open seat."""
    return _hand_over(state, some_open_seat(state))


@inner
def _lay_out_role(state: State) -> bool:
    """Join a role's parts again and staff it afresh, perhaps in other parts, or in other weeks if it floats."""
    at = some_task(state)
    for _ in range(_DRAWS_FOR_A_PART):
        is_fixed = at < 0 or (state.seats[at].is_whole and state.shortlist.roles[state.seats[at].role].offsets == 1)
        at = some_task(state) if is_fixed else at
    if at < 0:
        return False
    slot, pair, role_at = as_int64(state.seats[at].slot), as_int64(state.seats[at].pair), as_int64(state.seats[at].role)
    role, clears_all = state.shortlist.roles[role_at], uniform(state.rng) < 0.5
    moves, other = role.offsets > 1 and (clears_all or not role.may_split), role.first_seat
    is_pinned = state.seats[at].pin >= 0
    while other >= 0:
        seat, other = other, next_in_role(state, other)
        if state.seats[seat].pair >= 0 and (moves or clears_all or seat == at or uniform(state.rng) < 0.5):
            unassign(state, seat)
    if not wait_for_role(state, some_slot(state, role_at, state.start[role.project]) if moves else slot):
        drop(state, role.project)
    elif role.may_split and not is_pinned and pair != role.open_pair and uniform(state.rng) < 0.5:
        seat = state.waiting[below(state.rng, state.now[0].waiting)]
        person, own = state.shortlist.pairs[pair].person, state.seats[seat]
        if (
            own.pin < 0
            and may_take(state, person, own)
            and is_present(state, own.role, person, own.first_day, own.after_day)
        ):
            force(state, seat, pair)
    fill_waiting(state, below(state.rng, MOST_EJECTIONS))
    return True


@inner
def clear(state: State, person: int, first: int, after: int) -> None:
    """Make the person's tasks in these periods wait, in random order."""
    now, longest = state.now[0], state.shortlist.longest
    for stretch in range(max(0, first // longest - 1), (after - 1) // longest + 1):
        at = state.first_task[person, stretch]
        while at >= 0:
            task, at = at, state.seats[at].next
            if state.seats[task].first < after and first < state.seats[task].after and not is_settled(state, task):
                unassign(state, task)
                wait(state, task)
                other = below(state.rng, now.waiting)
                state.waiting[now.waiting - 1], state.waiting[other] = state.waiting[other], task


@inner
def _reshuffle(state: State) -> bool:
    """Take the overlapping tasks from a few people who could stand in for each other, and place them again."""
    seat = some_task(state)
    if seat < 0:
        return False
    first, after = as_int64(state.seats[seat].first), as_int64(state.seats[seat].after)
    if state.seats[seat].person == state.shortlist.open_person:
        unassign(state, seat)
        wait(state, seat)
    else:
        clear(state, state.seats[seat].person, first, after)
    for _ in range(1 + below(state.rng, _MOST_STAND_INS)):
        pair = some_stand_in(state, seat)
        if pair >= 0:
            clear(state, state.shortlist.pairs[pair].person, first, after)
    fill_waiting(state, below(state.rng, MOST_EJECTIONS))
    return True


@inner
def _let_someone_go(state: State) -> bool:
    """Save a one-off cost, by finding others for all of a person's tasks."""
    person = NOBODY
    for _ in range(4):
        seat = some_task(state)
        other = state.seats[seat].person if seat >= 0 else NOBODY
        if other >= 0 and state.shortlist.fee[other] + state.shortlist.hire_charge[other] > 0:
            person = other if person < 0 or state.people[other].tasks < state.people[person].tasks else person
    if person < 0:
        return False
    state.people[person].barred_until = state.now[0].trial
    clear(state, as_int64(person), as_int64(0), as_int64(state.free.shape[1]))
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
    swap_for_rivals: 4.0,  # this and the next where every project has such links
    repack_sequence: 30.0,
    _fill_open_seat: 1.0,
    _lay_out_role: 1.0,
}
# Starts and fees are then most of what is left to choose. Even a share of 0 is enough to take a project that is out.
_WHERE_ALL_IS_REQUIRED = {
    _force_project_in: 0.0,
    _move_project: 2.5,
    _hand_over_task: 2.0,
    _reshuffle: 0.5,
    _let_someone_go: 1.0,
    _fill_open_seat: 0.1,
}
# A close team is built a seat at a time, and is lost with its project.
_WITH_DISTANCE = {_force_project_in: 0.7, _drop_project: 0.5, _hand_over_task: 2.5}
# A run that has no time to settle does best with the operators that gain by themselves.
_IN_A_HURRY = {
    _force_project_in: 2.0,
    _move_project: 0.4,
    _drop_project: 0.12,
    _hand_over_task: 3.5,
    _reshuffle: 0.35,
    _let_someone_go: 0.1,
    _fill_open_seat: 0.1,
}
apply_operator = one_of(list(OPERATORS))


def shares_for(shortlist: Shortlist, formulation: DatedFormulation, is_hurried: bool) -> tuple[Ints, Floats]:
    """The operators that this problem has a use for, as `apply_operator` numbers them, and their shares of the work."""
    shares, roles = dict(OPERATORS), shortlist.roles
    shares[swap_for_rivals] *= shortlist.rival_density
    shares[repack_sequence] *= shortlist.lag_density
    has_links, has_parts = len(shortlist.links), (roles["may_split"] | (roles["offsets"] > 1)).any()
    has_a_use = {swap_for_rivals: has_links, repack_sequence: has_links, _lay_out_role: has_parts}
    has_a_use[_fill_open_seat] = shortlist.open_person >= 0
    if formulation.scoring.per_distance:
        shares |= _WITH_DISTANCE
    if is_hurried:
        shares |= _IN_A_HURRY
    if formulation.only_required:
        has_a_use[_drop_project] = has_a_use[swap_for_rivals] = False
        shares |= _WHERE_ALL_IS_REQUIRED
    used = np.flatnonzero([bool(has_a_use.get(operator, True)) for operator in OPERATORS])
    return used, np.array(list(shares.values()))[used]
