"""Settles the last ties for good: in the end, no task could go to another member of staff to better effect."""

from clusterhire.arrays import Array, Ints
from clusterhire.compiled import borrow, inner, kernel
from clusterhire.solvers.dated.instance.formulation import is_better
from clusterhire.solvers.dated.search.annealing_run import Run, keep_if_best, standing
from clusterhire.solvers.dated.search.changes import assign, roll_back, unassign
from clusterhire.solvers.dated.search.queries import fits, is_in_role, is_present
from clusterhire.solvers.dated.search.state import State

_MOST_PASSES = 50


@kernel
def settle_workloads(state: State, run: Run, is_able: Array, able_start: Ints) -> None:
    """It looks at all staff, and not only at the shortlist. The last two arguments are the instance's."""
    _settle(borrow(state), borrow(run), is_able, able_start)


@inner
def _settle(state: State, run: Run, is_able: Array, able_start: Ints) -> None:
    for _ in range(_MOST_PASSES):
        moved = 0
        for at in range(len(state.seats)):
            if state.seats[at].pair >= 0 and state.seats[at].pin < 0:
                moved += _give_to_the_best(state, run, at, is_able, able_start)
        if not moved:
            break
    keep_if_best(state, run)


@inner
def _give_to_the_best(state: State, run: Run, at: int, is_able: Array, able_start: Ints) -> bool:
    seat, role, moved = state.seats[at], state.shortlist.roles[state.seats[at].role], False
    for pair in range(role.first_pair + role.after_seat - role.first_seat - role.heads, role.after_pair):
        person = state.shortlist.pairs[pair].person
        if not state.shortlist.use_per_day[person] or (
            seat.is_whole and not is_able[able_start[seat.slot] + pair - role.first_pair]
        ):
            continue
        is_free = fits(state, person, seat.first, seat.after, seat.load) and not is_in_role(state, person, seat)
        if is_free and is_present(state, seat.role, person, seat.first_day, seat.after_day):
            was = standing(state, run.scoring)
            unassign(state, at)
            assign(state, at, pair)
            rank, taken, opened = standing(state, run.scoring)
            if is_better(rank, taken, opened, was[0], was[1], was[2]):
                moved = True
            else:
                roll_back(state, 0)
            state.now[0].changes = 0
    return moved
