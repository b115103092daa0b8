"""Puts a schedule into an empty state: as much of it as fits, with its gaps filled and more work added."""

import numpy as np

from clusterhire.arrays import Array
from clusterhire.compiled import Records, borrow, inline, inner, kernel
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.search.annealing_run import Run, adapt_weights, is_within_limits, keep_if_best
from clusterhire.solvers.dated.search.changes import assign, drop, open_project, roll_back, shape
from clusterhire.solvers.dated.search.freed_time import gain_so_far, links_allow, take_if_free
from clusterhire.solvers.dated.search.linked import drop_unsupported
from clusterhire.solvers.dated.search.placing import place
from clusterhire.solvers.dated.search.queries import clashes_with_taken, fits, is_in_role, next_in_role
from clusterhire.solvers.dated.search.repair import take_by_force
from clusterhire.solvers.dated.search.seats import borrow_seat, count_lacking, some_slot, wait_for_role, week_of
from clusterhire.solvers.dated.search.state import State, Task


@kernel
def load(state: State, run: Run, start: Array, tasks: Records[Task], then: Array, by_force: int) -> None:
    """`then` are starts to take afterwards, each if it pays. The first `by_force` of them may move other tasks."""
    _load(borrow(state), borrow(run), start, tasks, then, by_force)


@inner
def _load(state: State, run: Run, start: Array, tasks: Records[Task], then: Array, by_force: int) -> None:
    now = state.now[0]
    now.trial, now.on_time_cost = 1, 1.0
    adapt_weights(state, run.scoring)
    for project in range(len(start)):
        if start[project] >= 0 and not clashes_with_taken(state, start[project]):
            open_project(state, start[project])
        now.changes = 0
    for task in tasks:
        _load_task(state, task)
        now.changes = 0
    for project in range(len(start)):
        if state.start[project] >= 0 and (state.projects[project].needs_missing or not _fill_gaps(state, project)):
            drop(state, project)
            drop_unsupported(state)
        now.changes = 0
    keep_if_best(state, run)
    for at in range(len(then)):
        is_taken = take_if_free(state, then[at]) or (at < by_force and _take_with_nothing_lost(state, then[at]))
        if is_taken and now.spend > run.scoring.budget:
            roll_back(state, 0)
        now.changes = 0
        now.trial += len(state.seats) > len(state.shortlist.homes)  # so that borrowed seats can be lent again
    keep_if_best(state, run)


@inner
def _take_with_nothing_lost(state: State, start: int) -> bool:
    """Force a project in, if that pays, and every other stays."""
    now, project = state.now[0], state.shortlist.projects[state.shortlist.starts[start].project]
    if not links_allow(state, start):
        return False
    gain, profit = gain_so_far(state), now.profit + project.profit
    now.trial += 1  # so that the tasks which were last placed may move too
    take_by_force(state, start)
    if now.profit >= profit and gain_so_far(state) >= gain and is_within_limits(state) and not now.broken_links:
        return True
    roll_back(state, 0)
    return False


@inline
def _is_still_needed(state: State, task: Task) -> bool:
    count_lacking(state, task.slot)
    needed = True
    for week in range(week_of(state, task.slot, task.first_day), week_of(state, task.slot, task.after_day - 1) + 1):
        needed = needed and state.lacking[week] >= task.halves
    return needed


@inner
def _seat_for(state: State, task: Task) -> int:
    role, empty = state.shortlist.roles[state.shortlist.slots[task.slot].role], NOBODY
    for at in range(role.after_seat - 1, role.first_seat - 1, -1):
        if state.seats[at].pin == task.pair:
            return at if state.seats[at].pair < 0 else NOBODY
        if state.seats[at].pin < 0 and state.seats[at].pair < 0:
            empty = at
    if not role.may_split:
        return empty
    if not _is_still_needed(state, task):
        return NOBODY
    return empty if empty >= 0 else borrow_seat(state)


@inner
def _load_task(state: State, task: Task) -> None:
    slot, person = state.shortlist.slots[task.slot], state.shortlist.pairs[task.pair].person
    if state.start[state.shortlist.starts[slot.start].project] != slot.start or slot.cost == np.inf:
        return
    at = _seat_for(state, task)
    if at >= 0:
        seat = state.seats[at]
        shape(state, seat, task.slot, task.first_day, task.after_day, task.halves)
        if fits(state, person, seat.first, seat.after, seat.load) and not is_in_role(state, person, seat):
            assign(state, at, task.pair)


@inner
def _fill_gaps(state: State, project: int) -> bool:
    """With people who are free, or with open seats."""
    now, own, done = state.now[0], state.shortlist.projects[project], True
    for role in range(own.first_role, own.after_role):
        at = state.shortlist.roles[role].first_seat
        while at >= 0 and state.seats[at].pair < 0:
            at = next_in_role(state, at)
        done = done and wait_for_role(
            state, state.seats[at].slot if at >= 0 else some_slot(state, role, state.start[project])
        )
    for place_in_list in range(now.waiting):
        done = done and place(state, state.waiting[place_in_list], True)
    now.waiting = 0
    return done
