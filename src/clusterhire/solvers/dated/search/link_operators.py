"""The operators for projects with links. They keep the contract that `operators` states."""

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.search.linked import (
    BACKWARDS,
    FORWARDS,
    make_pending,
    place_in_pass,
    place_pending,
    take_with_links,
)
from clusterhire.solvers.dated.search.shortlist import PRECEDES
from clusterhire.solvers.dated.search.state import State
from clusterhire.solvers.runtime.rng import below, uniform

_DRAWS_FOR_A_SWAP = 200
_TABU_TENURE = 40  # in tries
_MOST_SHIFT = 3.0  # of a project in the order of its sequence, in its own lengths


@inner
def swap_for_rivals(state: State) -> bool:
    """Take a project in place of its rivals, if their profits let the trial be kept.

    As in tabu search, one that has just been dropped stays out for a while, or most swaps would undo the last.
    """
    shortlist, now = state.shortlist, state.now[0]
    now.swaps += 1
    for _ in range(_DRAWS_FOR_A_SWAP if len(shortlist.with_rivals) else 0):
        project = shortlist.with_rivals[below(state.rng, len(shortlist.with_rivals))]
        own, counts = shortlist.projects[project], state.projects[project]
        now.work += 0.2
        if own.profit - counts.rival_profit >= now.least_gain and state.start[project] < 0:
            start = own.first_start + below(state.rng, own.after_start - own.first_start)
            if now.swaps > counts.dropped_at + _TABU_TENURE and shortlist.starts[start].margin > -np.inf:
                take_with_links(state, start)
                now.is_quick = 1
                return True
    return False


@inner
def _gather_sequence(state: State, pivot: int) -> int:
    """Fill `state.sequence` with the taken projects that lags join to the pivot, nearest first. Returns how many."""
    shortlist, trial, count, at = state.shortlist, state.now[0].trial, 1, 0
    state.sequence[0], state.projects[pivot].gathered_in = pivot, trial
    while at < count:
        project, at = shortlist.projects[state.sequence[at]], at + 1
        for link in range(project.first_link, project.after_lag):
            other = shortlist.links[link].other
            if state.start[other] >= 0 and state.projects[other].gathered_in != trial and count < len(state.sequence):
                state.sequence[count], state.projects[other].gathered_in = other, trial
                count += 1
    return count


@inline
def _furthest_start(state: State, project: int, direction: int) -> int:
    """Where a pass begins to look. Backwards, a project that nothing in the sequence follows gets no later."""
    own = state.shortlist.projects[project]
    if direction == FORWARDS:
        return as_int64(own.first_start)
    for at in range(own.first_link, own.after_lag):
        link = state.shortlist.links[at]
        if link.kind == PRECEDES and state.projects[link.other].gathered_in == state.now[0].trial:
            return as_int64(own.after_start - 1)
    return as_int64(state.start[project])


@inner
def _pass_over_sequence(state: State, count: int, direction: int, shift: float, begin: float) -> None:
    """Place again the projects from `begin` on, in their present order, but with the first one's place shifted."""
    for at in range(count):
        project = as_int64(state.sequence[at])
        start = as_int64(state.start[project])
        priority = place_in_pass(state, start, direction) if start >= 0 else 0.0
        priority += uniform(state.rng) + (shift if at == 0 else 0.0)
        if priority >= begin:
            make_pending(state, project, _furthest_start(state, project, direction), direction, priority)
    place_pending(state, False)


@inner
def repack_sequence(state: State) -> bool:
    """Start a sequence of projects as early as it can, with one of them moved in its order.

    Half of the time it is first pushed up against its last projects, which closes gaps (forward-backward improvement).
    """
    shortlist = state.shortlist
    if not len(shortlist.with_lags):
        return False
    pivot = shortlist.with_lags[below(state.rng, len(shortlist.with_lags))]
    start = as_int64(state.start[pivot])
    if start < 0:
        return False
    count, direction = _gather_sequence(state, pivot), as_int64(FORWARDS if uniform(state.rng) < 0.5 else BACKWARDS)
    length = shortlist.starts[start].after - shortlist.starts[start].first + 1
    shift = _MOST_SHIFT * length * (2 * uniform(state.rng) - 1)
    _pass_over_sequence(state, count, direction, shift, place_in_pass(state, start, direction) + min(shift, 0.0))
    if direction == BACKWARDS:
        _pass_over_sequence(state, count, -direction, 0.0, -np.inf)
    state.now[0].is_quick = count == len(state.start)  # there is then no other project to offer time to
    return True
