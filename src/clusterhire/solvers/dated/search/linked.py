"""Moves projects that have links, and mends the links that a move breaks.

Projects that need a start are *pending*. They are placed one by one, as in the serial schedule generation scheme of
project scheduling: forwards, each at its earliest start after its predecessors, or backwards, each at its latest start
before its successors. Whatever a placed project needs, or now overlaps, becomes pending in turn.
"""

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.search.changes import CLOSE, OPEN, drop, has_room
from clusterhire.solvers.dated.search.freed_time import has_people_for_all
from clusterhire.solvers.dated.search.queries import breaks_lag
from clusterhire.solvers.dated.search.repair import take_by_force, take_with_free_people
from clusterhire.solvers.dated.search.shortlist import FOLLOWS, NEEDED_BY, NEEDS, PRECEDES, RIVAL
from clusterhire.solvers.dated.search.state import State
from clusterhire.solvers.runtime.rng import below, uniform

FORWARDS, BACKWARDS = 1, -1


@inline
def place_in_pass(state: State, start: int, direction: int) -> float:
    """A start's place in the order of a pass: its first period forwards, and its last backwards."""
    return float(state.shortlist.starts[start].first if direction == FORWARDS else -state.shortlist.starts[start].after)


@inner
def make_pending(state: State, project: int, wish: int, direction: int, priority: float) -> None:
    """It will get the start `wish`, or the nearest one in this direction that works. Lower priorities go first."""
    if state.start[project] >= 0:
        drop(state, project)
    own = state.projects[project]
    if not own.direction:
        state.pending[state.now[0].pending] = project
        state.now[0].pending += 1
    own.wish, own.direction, own.priority = wish, direction, priority


@inline
def _waits_for_another(state: State, project: int) -> bool:
    direction, links = state.projects[project].direction, state.shortlist.links
    anchor = FOLLOWS if direction == FORWARDS else PRECEDES
    for at in range(state.shortlist.projects[project].first_link, state.shortlist.projects[project].after_lag):
        if links[at].kind == anchor and state.projects[links[at].other].direction == direction:
            return True
    return False


@inner
def _next_pending(state: State) -> int:
    now, best, least = state.now[0], 0, np.inf
    for at in range(now.pending):
        if state.projects[state.pending[at]].priority < least and not _waits_for_another(state, state.pending[at]):
            best, least = at, state.projects[state.pending[at]].priority
    now.work += now.pending / 4
    project = state.pending[best]
    now.pending -= 1
    state.pending[best] = state.pending[now.pending]
    return as_int64(project)


@inner
def _nearest_allowed(state: State, project: int, wish: int, direction: int) -> int:
    """The first start from `wish` on that suits its open predecessors, or its successors. It may be out of range."""
    shortlist, start = state.shortlist, wish
    own = shortlist.projects[project]
    at_no_slip = own.first_start - shortlist.starts[own.first_start].slip
    for at in range(own.first_link, own.after_lag):
        link = shortlist.links[at]
        if state.start[link.other] >= 0:
            level = at_no_slip + shortlist.starts[state.start[link.other]].slip
            if direction == FORWARDS and link.kind == FOLLOWS:
                start = max(start, level + link.weeks)
            elif direction == BACKWARDS and link.kind == PRECEDES:
                start = min(start, level - link.weeks)
    return start


@inner
def clear_the_way(state: State, start: int) -> None:
    """Before a project is opened here: drop its rivals, and make pending what it needs and what it would overlap."""
    shortlist = state.shortlist
    own = shortlist.projects[shortlist.starts[start].project]
    for at in range(own.first_link, own.after_link):
        link = shortlist.links[at]
        other, theirs = as_int64(link.other), as_int64(state.start[link.other])
        if link.kind == RIVAL and theirs >= 0:
            drop(state, other)
        elif link.kind == NEEDS and theirs < 0 and not state.projects[other].direction:
            needed = shortlist.projects[other]
            wish = as_int64(needed.after_start - 1)
            if needed.first_link == needed.after_lag:  # it has no lag to settle its start
                wish -= below(state.rng, needed.after_start - needed.first_start)
            make_pending(state, other, wish, as_int64(BACKWARDS), uniform(state.rng))
        elif at < own.after_lag and breaks_lag(state, link, start):
            direction = as_int64(FORWARDS if link.kind == PRECEDES else BACKWARDS)
            make_pending(state, other, theirs, direction, place_in_pass(state, theirs, direction))
    state.now[0].work += (own.after_link - own.first_link) / 8


@inner
def _place(state: State, project: int, wish: int, direction: int, may_force: bool) -> None:
    """At the first start with people free. If there is none, it is forced in at the first allowed, or stays out."""
    own, first_allowed = state.shortlist.projects[project], as_int64(NOBODY)
    start = _nearest_allowed(state, project, wish, direction)
    while own.first_start <= start < own.after_start:
        if state.shortlist.starts[start].margin > -np.inf:
            first_allowed = start if first_allowed < 0 else first_allowed
            if has_people_for_all(state, start) and take_with_free_people(state, start):
                clear_the_way(state, start)
                return
        start += direction
    if may_force and first_allowed >= 0:
        clear_the_way(state, first_allowed)
        take_by_force(state, first_allowed)


@inner
def place_pending(state: State, may_force: bool) -> None:
    while state.now[0].pending:
        project = _next_pending(state)
        own = state.projects[project]
        direction, own.direction = as_int64(own.direction), 0
        if has_room(state):
            _place(state, project, as_int64(own.wish), direction, may_force)


@inner
def take_with_links(state: State, start: int) -> None:
    """Force a project in, with what it needs even at a loss, and move or drop what is in its way."""
    clear_the_way(state, start)
    take_by_force(state, start)
    place_pending(state, True)


@inner
def drop_unsupported(state: State) -> None:
    """Drop each project that this trial has left without one that it needs, and so on down the line."""
    now, shortlist, at = state.now[0], state.shortlist, 0
    while now.broken_links and at < now.changes:
        entry, at = state.journal[at], at + 1
        project = as_int64(entry.subject)
        if entry.kind == OPEN and state.start[project] >= 0 and state.projects[project].needs_missing:
            drop(state, project)
        elif entry.kind == CLOSE and state.start[project] < 0:
            for link_at in range(shortlist.projects[project].after_lag, shortlist.projects[project].after_link):
                link = shortlist.links[link_at]
                if link.kind == NEEDED_BY and state.start[link.other] >= 0:
                    drop(state, as_int64(link.other))
