"""A sketch: a plan in which tasks may go unstaffed, against a fine. `sweeps` anneals it.

Nothing has to be repaired, so one person or one project can be weighed in a few additions. Fines and burdens are in
units of a typical member's burden.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats
from clusterhire.compiled import Float32, Int32, Records, inline, inner, records
from clusterhire.solvers.runtime import rng as rng
from clusterhire.solvers.runtime.rng import below
from clusterhire.solvers.undated.bounds.lagrangian import Duals
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation

DRAWS = 4096


class Person:
    first: Int32  # their arcs are from `first` to before `last`
    last: Int32
    cost: Float32
    fee: Float32
    spare: Int32
    capacity: Int32
    hired: Int32
    forced: Int32


class Need:
    first: Int32  # its place in `holders` and `serving`
    holders: Int32
    members: Int32
    free: Int32  # members with room for another task
    short: Int32
    limit: Int32  # the most of its tasks that one person may take
    listed: Int32  # whether it is in `shortages`
    lightest: Float32  # the least burden of a holder
    fine: Float32  # for being short at all
    rate: Float32  # for each task that it is short of


class Arc:
    person: Int32
    flow: Int32
    place: Int32  # in `serving`


class Project:
    first: Int32  # its tasks are from `first` to before `last`
    last: Int32
    taken: Int32
    required: Int32
    asleep: int  # it is not weighed before this sweep
    profit: float


class Totals:
    profit: float  # as it counts in the value
    spend: float
    fees: float
    budget: float
    per_spend: float
    usual_cost: float
    usual_fee: float
    least_price: float
    settled_price: float  # of budget
    price: float  # the same, with a correction for the spend just now
    on_cost: float  # from money to burdens
    on_value: float
    best: float
    done: float
    work: float
    team: int
    shortages: int
    sweep: int
    draw: int


class Sketch(NamedTuple):
    people: Records[Person]
    needs: Records[Need]
    arcs: Records[Arc]
    projects: Records[Project]
    ability: Array  # by arc: its need
    holders: Array  # most promising first
    serving: Array
    tasks: Array  # the need of each
    toll: Array  # by need: the fine that one more task would add
    bounty: Array  # by need: the fine that a new holder could lift
    team: Array
    shortages: Array
    best_team: Array  # ended by -1
    best_projects: Array  # flags
    luck: Floats  # draws from an exponential distribution, and from Gumbel's
    now: Records[Totals]
    rng: Array

    @staticmethod
    def empty(instance: Instance, formulation: Formulation, duals: Duals, seed: int) -> "Sketch":
        scoring, abilities, holders = formulation.scoring, instance.abilities, instance.holders
        people = records(Person, len(instance.people))
        people["first"], people["last"] = abilities.start[:-1], abilities.start[1:]
        people["cost"], people["fee"], people["forced"] = instance.cost, formulation.fee, formulation.forced
        people["spare"] = people["capacity"] = np.minimum(instance.capacity, instance.headcount.sum())
        arcs = records(Arc, len(abilities.items))
        arcs["person"] = abilities.owners()

        projects = records(Project, len(instance.projects))
        ends = np.append(0, np.cumsum(instance.headcount))[instance.needs.start]
        projects["first"], projects["last"], projects["required"] = ends[:-1], ends[1:], formulation.required
        projects["profit"] = scoring.per_profit * instance.profit
        projects["asleep"] = np.where(instance.within_reach(scoring.budget), 0, 2**62)

        now, likely = records(Totals), np.argsort(-duals.merit)[: max(1, int((duals.merit >= 0).sum()))]
        now["budget"], now["per_spend"], now["best"] = scoring.budget, scoring.per_spend, -np.inf
        cost, fee = max(1.0, instance.cost[likely].mean()), np.abs(formulation.fee[likely]).mean()
        least_price = 1e-3 * max(1.0, projects["profit"].mean()) / cost
        price = max(scoring.per_profit * duals.budget_price, least_price)
        now["usual_cost"], now["usual_fee"], now["least_price"] = cost, fee, least_price
        now["settled_price"] = now["price"] = price
        rate = price + scoring.per_spend
        burden = np.maximum(0.05, (rate * instance.cost + formulation.fee) / (rate * cost + fee))

        needs, held = records(Need, instance.need_count), holders.sizes() > 0
        needs["first"], needs["holders"] = holders.start[:-1], holders.sizes()
        needs["limit"] = np.where(instance.heads > 1, 1, 2**30)
        needs["lightest"][held] = np.minimum.reduceat(burden[holders.items], holders.start[:-1][held])
        exponential = np.random.default_rng(seed).exponential(size=DRAWS)
        return Sketch(
            people,
            needs,
            arcs,
            projects,
            abilities.items.astype(np.uint32),
            holders.items[np.lexsort((-duals.merit[holders.items], holders.owners()))].astype(np.uint32),
            np.zeros(len(arcs), np.uint32),
            np.repeat(instance.needs.items, instance.headcount).astype(np.uint32),
            np.zeros(len(needs), np.float32),
            np.zeros(len(needs), np.float32),
            np.zeros(len(people), np.int32),
            np.zeros(len(needs), np.int32),
            np.full(len(people) + 1, -1, np.int32),
            np.zeros(len(projects), np.uint8),
            np.array([exponential, -np.log(exponential[::-1])]),
            now,
            rng.generator(seed),
        )


@inline
def restate(sketch: Sketch, at: int) -> None:
    need = sketch.needs[at]
    sketch.toll[at] = (need.free == 0) * (need.rate + need.fine * (need.short == 0))
    sketch.bounty[at] = (need.short > 0) * need.fine + need.short * need.rate


@inline
def _fall_short(sketch: Sketch, at: int, tasks: int) -> None:
    need, now = sketch.needs[at], sketch.now[0]
    need.short += tasks
    if need.short and not need.listed:
        need.listed, sketch.shortages[now.shortages] = 1, at
        now.shortages += 1
    restate(sketch, at)


@inner
def give(sketch: Sketch, arc: int, tasks: int) -> None:
    """Give a member some tasks of a need. A negative number takes them away."""
    person = sketch.people[sketch.arcs[arc].person]
    sketch.arcs[arc].flow += tasks
    change = (person.spare > tasks) - (person.spare > 0)
    person.spare -= tasks
    for other in range(person.first, person.last if change else 0):
        sketch.needs[sketch.ability[other]].free += change
        restate(sketch, sketch.ability[other])
    _fall_short(sketch, sketch.ability[arc], -tasks)
    sketch.now[0].work += 3


@inline
def room_on(sketch: Sketch, arc: int) -> int:
    """How many more tasks of its need the arc's member could take."""
    own = sketch.arcs[arc]
    return min(sketch.people[own.person].spare, sketch.needs[sketch.ability[arc]].limit - own.flow)


@inline
def some_server(sketch: Sketch, at: int) -> int:
    """The arc of one of the need's members. There must be one."""
    return int(sketch.serving[sketch.needs[at].first + below(sketch.rng, sketch.needs[at].members)])


@inner
def fill(sketch: Sketch, at: int) -> None:
    """Give the need's open tasks to members who have room."""
    need = sketch.needs[at]
    place = below(sketch.rng, need.members)
    for _ in range(need.members):
        if not (need.short and need.free):
            return
        arc, place = sketch.serving[need.first + place], place + 1 if place + 1 < need.members else 0
        tasks = min(need.short, room_on(sketch, arc))
        if tasks:
            give(sketch, arc, tasks)
        sketch.now[0].work += 0.2


@inner
def take(sketch: Sketch, at: int) -> None:
    project = sketch.projects[at]
    project.taken = 1
    sketch.now[0].profit += project.profit
    for task in range(project.first, project.last):
        _fall_short(sketch, sketch.tasks[task], 1)
        fill(sketch, sketch.tasks[task])


@inner
def drop(sketch: Sketch, at: int) -> None:
    project = sketch.projects[at]
    project.taken = 0
    sketch.now[0].profit -= project.profit
    for task in range(project.first, project.last):
        need = sketch.needs[sketch.tasks[task]]
        if not need.short:
            place = below(sketch.rng, need.members)
            while not sketch.arcs[sketch.serving[need.first + place]].flow:
                place = place + 1 if place + 1 < need.members else 0
            give(sketch, sketch.serving[need.first + place], -1)
        _fall_short(sketch, sketch.tasks[task], -1)


@inner
def hire(sketch: Sketch, at: int) -> None:
    person, now = sketch.people[at], sketch.now[0]
    person.hired, sketch.team[now.team] = 1, at
    now.team += 1
    now.spend += person.cost
    now.fees += person.fee
    for arc in range(person.first, person.last):
        need = sketch.needs[sketch.ability[arc]]
        sketch.arcs[arc].place, sketch.serving[need.first + need.members] = need.first + need.members, arc
        need.members += 1
        need.free += person.spare > 0
        restate(sketch, sketch.ability[arc])
    for turn in range(2):  # one task of each need first, which lifts the most fines
        for arc in range(person.first, person.last):
            tasks = min(1 + turn * person.spare, sketch.needs[sketch.ability[arc]].short, room_on(sketch, arc))
            if tasks:
                give(sketch, arc, tasks)


@inner
def fire(sketch: Sketch, place: int) -> None:
    """Let go of the member at this place in `team`. The last takes their place."""
    person, now = sketch.people[sketch.team[place]], sketch.now[0]
    now.team -= 1
    person.hired, sketch.team[place] = 0, sketch.team[now.team]
    now.spend -= person.cost
    now.fees -= person.fee
    for at in range(person.first, person.last):
        need, arc = sketch.needs[sketch.ability[at]], sketch.arcs[at]
        need.members -= 1
        need.free -= person.spare > 0
        moved = sketch.serving[need.first + need.members]
        sketch.serving[arc.place], sketch.arcs[moved].place = moved, arc.place
        _fall_short(sketch, sketch.ability[at], arc.flow)
        arc.flow = 0
    person.spare = person.capacity
    for at in range(person.first, person.last):
        fill(sketch, sketch.ability[at])
