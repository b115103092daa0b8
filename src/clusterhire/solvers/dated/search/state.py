"""A schedule that is being searched, and what can be asked of it. Only `changes` alters the schedule itself."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array
from clusterhire.compiled import Int32, Records, inline, records
from clusterhire.solvers.dated.instance.formulation import NOT_TAKEN
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search.shortlist import FOLLOWS, Link, Shortlist
from clusterhire.solvers.runtime.rng import generator

NOBODY = -1
_MOST_REPACKED = 128


class Seat:
    """One head of a role, and who has it. A person's seats form doubly linked lists, one for each stretch."""

    role: Int32
    pair: Int32
    person: Int32
    first: Int32
    after: Int32
    load: Int32
    next: Int32  # among its person's tasks that begin in the same stretch
    previous: Int32
    is_first: Int32  # of its person's seats on the project, and so the one that counts for distance
    last_pair: Int32  # the last that it had
    placed_in: Int32  # the last trial that assigned it, which may not eject it again


class Person:
    """What the search keeps for each person."""

    tasks: Int32  # one more if they must be hired
    barred_in: Int32  # the trial in which they may get no task


class LinkedProject:
    """What the search keeps for each project, for its links."""

    rivals_taken: Int32
    rival_profit: float  # of those
    dropped_at: int  # a value of `Now.swaps`
    needs_missing: Int32
    gathered_in: Int32  # the last trial that put it in `State.sequence`
    direction: Int32  # this and the next two are for `linked`, while the project is pending; otherwise 0
    wish: Int32
    priority: float


class Change:
    """One entry of the journal: a project opened or closed, or a seat assigned or unassigned."""

    kind: Int32
    subject: Int32  # a project or a seat
    start: Int32
    pair: Int32


class Now:
    """The schedule's running totals, the weights that guide repair, and counters."""

    profit: float
    spend: float
    communication: float
    charges: float
    slip: float
    missing: float  # required projects that are not taken
    broken_links: int  # only within a trial
    on_profit: float  # the `on_` fields are the weights by which repair compares people
    on_spend: float
    on_distance: float
    on_time_cost: float
    noise: float
    budget_penalty: float
    profit_penalty: float
    distance_penalty: float
    trial: int
    swaps: int  # tries of `swap_for_rivals`
    least_gain: float  # what this trial must gain to be kept
    is_quick: int  # set by an operator whose trial should not look for work for the people whom it frees
    changes: int  # entries in the journal
    waiting: int  # seats in `State.waiting`
    pending: int  # projects in `State.pending`
    work: float


class State(NamedTuple):
    """One thread's schedule, with all that is kept up to date as it changes."""

    shortlist: Shortlist
    start: Array  # by project
    seats: Records[Seat]
    people: Records[Person]
    projects: Records[LinkedProject]
    free: Array  # ticks, by person and period
    spare_tasks: Array  # the same for capacity, and empty if nobody has a limit
    first_task: Array  # by person and stretch of `shortlist.longest` periods
    now: Records[Now]
    journal: Records[Change]
    waiting: Array  # seats of open projects that have nobody
    pending: Array  # projects that wait for a start
    sequence: Array  # projects that are being repacked
    tried_in: Array  # by start: the last trial that offered it freed time
    blocker: Array  # by start: the role that last had nobody free
    queue: Array  # starts to offer freed time to
    priority: Array  # beside `queue`
    rng: Array

    @staticmethod
    def empty(optimisation: DatedOptimisation, shortlist: Shortlist, *seeds: int) -> "State":
        instance, forced, i32 = optimisation.instance, optimisation.formulation.forced, np.int32
        seats, people, now = records(Seat, len(instance.seat_role)), records(Person, len(forced)), records(Now)
        seats["role"], seats["load"] = instance.seat_role, instance.load[instance.seat_role]
        seats["pair"] = seats["person"] = seats["last_pair"] = NOBODY
        people["tasks"] = forced
        now["spend"], now["charges"] = instance.fee[forced].sum(), optimisation.formulation.hire_charge[forced].sum()
        now["missing"] = len(shortlist.required)
        projects = records(LinkedProject, len(instance.profit))
        projects["needs_missing"] = np.bincount(instance.links.needs[:, 0], minlength=len(projects))
        periods, room = instance.free.shape[1], 4 * (len(seats) + len(instance.profit)) + 64
        return State(
            shortlist,
            np.full(len(instance.profit), NOT_TAKEN, i32),
            seats,
            people,
            projects,
            instance.free.copy(),
            np.repeat(instance.capacity.astype(i32)[:, None], periods * instance.limits_tasks, axis=1),
            np.full((len(people), periods // shortlist.longest + 1), NOBODY, i32),
            now,
            records(Change, 4 * room),
            np.zeros(room, i32),
            np.zeros(len(projects), i32),
            np.zeros(_MOST_REPACKED, i32),
            np.zeros(len(shortlist.starts), i32),
            shortlist.projects["first_role"][instance.start_project].astype(i32),
            np.zeros(64, i32),
            np.zeros(64),
            generator(*seeds),
        )

    def copy_from(self, other: "State") -> None:
        """Take on another's schedule and weights."""
        for name in ("start", "seats", "people", "projects", "free", "spare_tasks", "first_task", "now", "tried_in"):
            np.copyto(getattr(self, name).view(np.uint8), getattr(other, name).view(np.uint8))


@inline
def fits(state: State, person: int, first: int, after: int, load: int) -> bool:
    free, row = state.free, np.uint64(person)
    if (
        min(free[row, np.uint64(first)], free[row, np.uint64(after - 1)], free[row, np.uint64((first + after) >> 1)])
        < load
    ):
        return False
    least = free[row, np.uint64(first)]
    for period in range(np.uint64(first), np.uint64(after)):
        least = min(least, free[row, period])
    state.now[0].work += 0.5 + (after - first) / 64
    if least < load:
        return False
    if state.spare_tasks.shape[1]:
        for period in range(first, after):
            if state.spare_tasks[person, period] == 0:
                return False
    return True


@inline
def is_in_role(state: State, person: int, role: int) -> bool:
    first, found = state.shortlist.roles[role].first_seat, False
    for seat in range(first, first + state.shortlist.roles[role].heads):
        found |= state.seats[seat].person == person
    return found


@inline
def distance_to_team(state: State, person: int, project: int) -> float:
    """What the person would add to the project's communication cost, or -1 if they are on it already."""
    total, work = 0.0, state.shortlist.projects[project]
    for seat in range(work.first_seat, work.after_seat):
        if state.seats[seat].is_first:
            if state.seats[seat].person == person:
                return -1.0
            total += state.shortlist.distance[state.seats[seat].person, person]
    state.now[0].work += (work.after_seat - work.first_seat) / 8
    return total


@inline
def breaks_lag(state: State, lag: Link, start: int) -> bool:
    """Whether this start of the lag's own project is too near the other's, if that is taken."""
    if state.start[lag.other] < 0:
        return False
    lead = state.shortlist.starts[start].slip - state.shortlist.starts[state.start[lag.other]].slip
    return bool((lead if lag.kind == FOLLOWS else -lead) < lag.weeks)


@inline
def clashes_with_taken(state: State, start: int) -> bool:
    """Whether a rival is taken, or a lag would be broken."""
    project = state.shortlist.starts[start].project
    found = state.projects[project].rivals_taken > 0
    for at in range(state.shortlist.projects[project].first_link, state.shortlist.projects[project].after_lag):
        found = found or breaks_lag(state, state.shortlist.links[at], start)
    return found
