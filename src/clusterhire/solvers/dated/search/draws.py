"""Random tasks and people, for the operators."""

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.search.placing import last_choice
from clusterhire.solvers.dated.search.queries import next_in_role
from clusterhire.solvers.dated.search.state import State
from clusterhire.solvers.runtime.rng import below, uniform


@inline
def _some_task_in_focus(state: State) -> int:
    at = state.shortlist.roles[state.focus[below(state.rng, state.now[0].focused)]].first_seat
    found, seen = NOBODY, 0
    while at >= 0:
        seen += state.seats[at].pair >= 0
        if state.seats[at].pair >= 0 and uniform(state.rng) * seen < 1:
            found = at
        at = next_in_role(state, at)
    return as_int64(found)


@inner
def some_task(state: State) -> int:
    if state.now[0].focused:
        return _some_task_in_focus(state)
    for _ in range(20 if len(state.seats) else 0):
        seat = below(state.rng, len(state.seats))
        if state.seats[seat].pair >= 0:
            return as_int64(seat)
    return as_int64(NOBODY)


@inline
def some_start(state: State) -> int:
    """More likely a promising one, or else any of a project in focus. The shortlist must have starts to draw."""
    shortlist = state.shortlist
    if not state.now[0].focused:
        return as_int64(shortlist.start_draws[below(state.rng, len(shortlist.start_draws))])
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
    rank = int((after - first) * uniform(state.rng) ** 2)
    return as_int64(state.shortlist.choices[first + rank].pair if first < after and seat.pin < 0 else NOBODY)
