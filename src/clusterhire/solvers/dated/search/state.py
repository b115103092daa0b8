"""A schedule that is being searched. `queries` asks of it, and only `changes` alters the schedule itself."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Ints
from clusterhire.compiled import Float32, Int32, Records, records
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.instance.formulation import NOT_TAKEN
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search.shortlist import Shortlist
from clusterhire.solvers.runtime.rng import generator

MOST_HELPERS = 40
_MOST_REPACKED, _MOST_IN_FOCUS = 128, 600
FOR_GOOD = 2**31 - 1  # as the last trial for which someone is barred
NO_TIME = 2**29  # ticks that are taken from each of their periods too, so that no task fits


class Seat:
    """A place for one task, and who has it. While it is empty, its days and its load say what it waits for.

    A role's own seats are its *homes*. Where it is in more parts than that, it borrows seats from a pool after them.
    """

    role: Int32
    pair: Int32
    person: Int32
    first: Int32  # period
    after: Int32
    load: Int32
    next: Int32  # among its person's tasks that begin in the same stretch, in a doubly linked list
    previous: Int32
    following: Int32  # on its project, role after role. The list has every home, and each borrowed seat that is filled
    is_first: Int32  # of its person's seats on the project, and so the one that counts for distance
    last_pair: Int32  # the last that it had
    placed_in: Int32  # the last trial that assigned it, which may not eject it again
    borrowed_in: Int32  # the last trial that used it, which may not lend it again
    pin: Int32  # the only pair that may have it, or NOBODY
    slot: Int32
    first_day: Int32
    after_day: Int32
    halves: Int32
    is_whole: Int32
    is_unsaved: Int32  # it is in `State.unsaved`
    portion: Float32  # of a whole seat's work
    pay: float  # this and the next are set while it is filled
    charge: float
    time_cost: float  # only under shaping


class Person:
    """What the search keeps for each person."""

    tasks: Int32  # one more if they must be hired
    barred_until: Int32  # the last trial in which they may get no task
    over_target: float  # their use of time less their target, while ties are settled


class ProjectState:
    """What the search keeps for each project, which is mostly for its links."""

    required: Int32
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
    pair: Int32  # from here on, only for a seat
    slot: Int32
    first_day: Int32
    after_day: Int32
    halves: Int32


class Task:
    """One of `Placements`, as a record."""

    slot: Int32
    pair: Int32
    first_day: Int32
    after_day: Int32
    halves: Int32


class Switch:
    """A change of terms: a project becomes required or is dropped, or a person becomes available or is barred."""

    subject: Int32  # a person, or the number of people plus a project
    work: float  # of the search that follows it, for each role that is near
    gain: float  # what came of both


class Helper:
    """Someone who could do a part of the seat that is being covered."""

    pair: Int32
    person: Int32
    daily: float  # the cost of a day at the role's whole load
    joining: float  # the cost of bringing them into the project
    least: float  # of the cost up to a week from which they are free, less their own days until then: a bound on a part


class Now:
    """The schedule's running totals, the weights that guide repair, and counters."""

    profit: float
    spend: float
    communication: float
    charges: float
    time_cost: float  # of all tasks, at the multipliers
    shaping: float  # the share of that which counts against the schedule. Once it is 0, it must stay so
    slip: float
    splits: int
    taken: int  # ticks, from incumbents
    open: int
    most_taken: float  # this and the next are the limits from earlier aims, or what the run's best has reached
    most_open: float
    spare: float  # this and the next are kept only while ties are settled
    off_target: float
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
    taken_penalty: float
    open_penalty: float
    is_strict: int  # no trial is kept that passes the limits from earlier aims
    found_cost: float  # of the last pair that repair has found
    next_to_lend: int  # among this lane's seats of the pool
    trial: int
    swaps: int  # tries of `swap_for_rivals`
    least_gain: float  # what this trial must gain to be kept
    is_quick: int  # set by an operator whose trial should not look for work for the people whom it frees
    changes: int  # entries in the journal
    waiting: int  # seats in `State.waiting`
    pending: int  # projects in `State.pending`
    only_required: int  # as in the formulation
    focused: int  # roles in `State.focus`; with none, the operators draw from the whole schedule
    unsaved: int  # seats in `State.unsaved`
    sweep: float  # where the part that the operators draw from begins, as a share of the shortlist's draws
    work: float


class State(NamedTuple):
    """One thread's schedule, with all that is kept up to date as it changes."""

    shortlist: Shortlist
    start: Array  # by project
    seats: Records[Seat]
    people: Records[Person]
    projects: Records[ProjectState]
    free: Array  # ticks, by person and period
    spare_tasks: Array  # the same for capacity, and empty if nobody has a limit
    first_task: Array  # by person and stretch of `shortlist.longest` periods
    now: Records[Now]
    journal: Records[Change]
    unsaved: Array  # seats that have changed since the best schedule was saved
    waiting: Array  # seats of open projects that have nobody
    pending: Array  # projects that wait for a start
    sequence: Array  # projects that are being repacked
    tried_in: Array  # by start: the last trial that offered it freed time
    blocker: Array  # by start: the role that last had nobody free
    queue: Array  # starts to offer freed time to
    priority: Array  # beside `queue`
    focus: Array  # roles near a switch, each as often as it should be drawn
    focused_in: Array  # by role: the last trial that put it there
    rng: Array
    lane: int  # it borrows only every other seat of the pool, so that the moves of two lanes can be merged
    lacking: Array  # this and the rest are scratch space for roles in parts; by week, in halves
    helpers: Records[Helper]
    halves_free: Array  # by helper and week
    path: Array  # by week: the least cost up to it, and its last part's helper and first week
    parts: Records[Task]  # whose `slot` is a helper, and whose days are weeks

    @staticmethod
    def empty(optimisation: DatedOptimisation, shortlist: Shortlist, pool: int, stream: int, lane: int) -> "State":
        instance, formulation, i32 = optimisation.instance, optimisation.formulation, np.int32
        forced = formulation.forced
        seats, people, now = _empty_seats(shortlist, pool), records(Person, len(forced)), records(Now)
        people["tasks"], people["over_target"] = forced, instance.workloads.over_target
        now["off_target"] = (people["over_target"] ** 2).sum() * bool(len(shortlist.use_per_day))
        free, weeks = (
            instance.free.copy(),
            int(instance.length[instance.may_split].max(initial=0)) // instance.days_a_week + 3,
        )
        free[instance.open_person : len(free) * (instance.open_person >= 0)] = np.iinfo(i32).max
        now["spend"], now["charges"] = instance.fee[forced].sum(), formulation.hire_charge[forced].sum()
        projects = records(ProjectState, len(instance.profit))
        projects["required"], now["only_required"] = formulation.required, formulation.only_required
        now["most_taken"], now["most_open"] = formulation.most
        now["missing"] = formulation.required.sum()
        projects["needs_missing"] = np.bincount(instance.links.needs[:, 0], minlength=len(projects))
        periods, room = instance.free.shape[1], 4 * (len(seats) + len(instance.profit)) + 64
        return State(
            shortlist,
            np.full(len(instance.profit), NOT_TAKEN, i32),
            seats,
            people,
            projects,
            free,
            np.repeat(instance.capacity.astype(i32)[:, None], periods * instance.limits_tasks, axis=1),
            np.full((len(people), periods // shortlist.longest + 1), NOBODY, i32),
            now,
            records(Change, 4 * room),
            np.zeros(len(seats), i32),
            np.zeros(room, i32),
            np.zeros(len(projects), i32),
            np.zeros(_MOST_REPACKED, i32),
            np.zeros(len(shortlist.starts), i32),
            shortlist.projects["first_role"][instance.start_project].astype(i32),
            np.zeros(64, i32),
            np.zeros(64),
            np.zeros(_MOST_IN_FOCUS, i32),
            np.zeros(len(shortlist.roles), i32),
            generator(optimisation.seed, stream, lane),
            lane,
            np.zeros(weeks, i32),
            records(Helper, MOST_HELPERS + 1),
            np.zeros((MOST_HELPERS + 1, weeks), np.int8),
            np.zeros((weeks, 3)),
            records(Task, 3 * weeks),
        )

    def focus_on(self, roles: Ints) -> None:
        """Unless there are too many."""
        if len(roles) <= len(self.focus):
            self.focus[: len(roles)], self.now["focused"] = roles, len(roles)

    def bar(self, people: Ints) -> None:
        """For good. They must have no task yet."""
        self.free[people] -= NO_TIME
        self.people["barred_until"][people] = FOR_GOOD

    def copy_from(self, other: "State") -> None:
        """Take on another's schedule and weights."""
        for name in ("start", "seats", "people", "projects", "free", "spare_tasks", "first_task", "now", "tried_in"):
            np.copyto(getattr(self, name).view(np.uint8), getattr(other, name).view(np.uint8))


def _empty_seats(shortlist: Shortlist, pool: int) -> Records[Seat]:
    roles, homes = shortlist.roles, len(shortlist.homes)
    seats = records(Seat, homes + pool)
    seats["pair"] = seats["person"] = seats["last_pair"] = seats["following"] = seats["pin"] = seats["slot"] = NOBODY
    seats["role"][:homes] = np.repeat(np.arange(len(roles)), roles["after_seat"] - roles["first_seat"])
    seats["pin"][:homes], project = shortlist.homes["pin"], roles["project"][seats["role"][:homes]]
    followed = np.flatnonzero(project[:-1] == project[1:])
    seats["following"][followed] = followed + 1
    return seats
