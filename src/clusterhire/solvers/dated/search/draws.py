"""Random tasks and people, for the operators."""

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.search.placing import last_choice
from clusterhire.solvers.dated.search.state import State
from clusterhire.solvers.runtime.rng import below, uniform


@inline
def some_task(state: State) -> int:
    for _ in range(20 if len(state.seats) else 0):
        seat = below(state.rng, len(state.seats))
        if state.seats[seat].pair >= 0:
            return seat
    return NOBODY


@inner
def some_open_seat(state: State) -> int:
    person = state.shortlist.open_person
    count = state.people[person].tasks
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
