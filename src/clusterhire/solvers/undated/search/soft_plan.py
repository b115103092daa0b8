"""A soft plan: one in which tasks may go unstaffed, against a penalty. `soft_annealing` improves it.

A need that is short of s > 0 tasks costs fixed_penalty + s × task_penalty. Since no change has to be repaired, hiring
one person or taking one project can be weighed in a few additions. Penalties and marginal costs are in units of a
typical member's marginal cost.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats
from clusterhire.compiled import Float32, Int32, Records, inline, inner, records
from clusterhire.solvers.runtime.rng import below, generator
from clusterhire.solvers.undated.bounds.lagrangian import Duals
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation

DRAWS = 4096  # the size of the table of random numbers; a power of two


class Person:
    """A candidate in a soft plan."""

    first: Int32  # their arcs are from `first` to before `last`
    last: Int32
    cost: Float32
    hire_charge: Float32
    spare: Int32  # capacity not in use
    capacity: Int32
    hired: Int32
    forced: Int32


class Need:
    """A need in a soft plan, with its penalties."""

    first: Int32  # where its rows of `holders` and `serving` begin
    holders: Int32
    members: Int32  # hired holders
    free: Int32  # members with room for another task
    short: Int32  # tasks that have nobody
    limit: Int32  # the most of its tasks that one person may take
    listed: Int32  # whether it is in `shortages`
    least_cost: Float32  # the least marginal cost of a holder
    fixed_penalty: Float32  # for being short at all
    task_penalty: Float32  # for each task that it is short of


class Arc:
    """Joins a person to a need that they can fill."""

    person: Int32
    flow: Int32  # how many of the need's tasks they do
    place: Int32  # in `serving`


class Project:
    """A project in a soft plan."""

    first: Int32  # its tasks are from `first` to before `last`
    last: Int32
    taken: Int32
    required: Int32
    skip_until: int  # it is not weighed before this sweep
    profit: float


class Totals:
    """A soft plan's totals, and how far its annealing has come."""

    profit: float  # as it counts in the value
    spend: float
    charges: float
    budget: float
    per_spend: float
    usual_cost: float  # the mean among likely hires, as is `usual_charge`
    usual_charge: float
    least_multiplier: float
    base_multiplier: float  # the budget's Lagrange multiplier, which changes slowly
    multiplier: float  # the same, with a correction for the spend just now
    cost_weight: float  # converts a cost to the unit of the penalties
    value_weight: float  # converts a profit or a charge to it
    best: float  # the estimated value of the best plan
    done: float  # the share of the run
    work: float
    team: int  # the length of that list, as is `shortages`
    shortages: int
    sweep: int
    draw: int  # the place in `draws`


class SoftPlan(NamedTuple):
    """The state of one run of soft annealing."""

    people: Records[Person]
    needs: Records[Need]
    arcs: Records[Arc]
    projects: Records[Project]
    ability: Array  # by arc: its need
    holders: Array  # most promising first
    serving: Array  # for each need, the arcs of its hired holders
    tasks: Array  # the need of each
    next_task_penalty: Array  # by need: the penalty that one more task would add
    total_penalty: Array  # by need: its penalty now, which is the most that a new holder could remove
    team: Array
    shortages: Array
    best_team: Array  # ended by -1
    best_projects: Array  # flags
    draws: Floats  # one row from the exponential distribution, and one from Gumbel's
    now: Records[Totals]
    rng: Array

    @staticmethod
    def empty(instance: Instance, formulation: Formulation, duals: Duals, seed: int) -> "SoftPlan":
        scoring, abilities, holders = formulation.scoring, instance.abilities, instance.holders
        people = records(Person, len(instance.people))
        people["first"], people["last"] = abilities.start[:-1], abilities.start[1:]
        people["cost"], people["hire_charge"], people["forced"] = (
            instance.cost,
            formulation.hire_charge,
            formulation.forced,
        )
        people["spare"] = people["capacity"] = np.minimum(instance.capacity, instance.headcount.sum())
        arcs = records(Arc, len(abilities.items))
        arcs["person"] = abilities.owners()

        projects = records(Project, len(instance.projects))
        ends = np.append(0, np.cumsum(instance.headcount))[instance.needs.start]
        projects["first"], projects["last"], projects["required"] = ends[:-1], ends[1:], formulation.required
        projects["profit"] = scoring.per_profit * instance.profit
        projects["skip_until"] = np.where(instance.within_reach(scoring.budget), 0, 2**62)

        now, likely = (
            records(Totals),
            np.argsort(-duals.reduced_profit)[: max(1, int((duals.reduced_profit >= 0).sum()))],
        )
        now["budget"], now["per_spend"], now["best"] = scoring.budget, scoring.per_spend, -np.inf
        cost, charge = max(1.0, instance.cost[likely].mean()), np.abs(formulation.hire_charge[likely]).mean()
        usual_profit = projects["profit"].mean() if len(projects) else 0.0
        least_multiplier = 1e-3 * max(1.0, usual_profit) / cost
        multiplier = max(scoring.per_profit * duals.budget_multiplier, least_multiplier)
        now["usual_cost"], now["usual_charge"], now["least_multiplier"] = cost, charge, least_multiplier
        now["base_multiplier"] = now["multiplier"] = multiplier
        rate = multiplier + scoring.per_spend
        marginal_cost = np.maximum(0.05, (rate * instance.cost + formulation.hire_charge) / (rate * cost + charge))

        needs, held = records(Need, instance.need_count), holders.sizes() > 0
        needs["first"], needs["holders"] = holders.start[:-1], holders.sizes()
        needs["limit"] = np.where(instance.heads > 1, 1, 2**30)
        needs["least_cost"][held] = np.minimum.reduceat(marginal_cost[holders.items], holders.start[:-1][held])
        exponential = np.random.default_rng(seed).exponential(size=DRAWS)
        return SoftPlan(
            people=people,
            needs=needs,
            arcs=arcs,
            projects=projects,
            ability=abilities.items.astype(np.uint32),
            holders=holders.items[np.lexsort((-duals.reduced_profit[holders.items], holders.owners()))].astype(
                np.uint32
            ),
            serving=np.zeros(len(arcs), np.uint32),
            tasks=np.repeat(instance.needs.items, instance.headcount).astype(np.uint32),
            next_task_penalty=np.zeros(len(needs), np.float32),
            total_penalty=np.zeros(len(needs), np.float32),
            team=np.zeros(len(people), np.int32),
            shortages=np.zeros(len(needs), np.int32),
            best_team=np.full(len(people) + 1, -1, np.int32),
            best_projects=np.zeros(len(projects), np.uint8),
            draws=np.array([exponential, -np.log(exponential[::-1])]),
            now=now,
            rng=generator(seed),
        )


@inline
def update_penalties(plan: SoftPlan, at: int) -> None:
    """Recompute a need's `next_task_penalty` and `total_penalty` after a change to it."""
    need = plan.needs[at]
    plan.next_task_penalty[at] = (need.free == 0) * (need.task_penalty + need.fixed_penalty * (need.short == 0))
    plan.total_penalty[at] = (need.short > 0) * need.fixed_penalty + need.short * need.task_penalty


@inline
def _fall_short(plan: SoftPlan, at: int, tasks: int) -> None:
    need, now = plan.needs[at], plan.now[0]
    need.short += tasks
    if need.short and not need.listed:
        need.listed, plan.shortages[now.shortages] = 1, at
        now.shortages += 1
    update_penalties(plan, at)


@inner
def give(plan: SoftPlan, arc: int, tasks: int) -> None:
    """Give a member some tasks of a need. A negative number takes them away."""
    person = plan.people[plan.arcs[arc].person]
    plan.arcs[arc].flow += tasks
    change = (person.spare > tasks) - (person.spare > 0)
    person.spare -= tasks
    for other in range(person.first, person.last if change else 0):
        plan.needs[plan.ability[other]].free += change
        update_penalties(plan, plan.ability[other])
    _fall_short(plan, plan.ability[arc], -tasks)
    plan.now[0].work += 3


@inline
def room_on(plan: SoftPlan, arc: int) -> int:
    """How many more tasks of its need the arc's member could take."""
    own = plan.arcs[arc]
    return min(plan.people[own.person].spare, plan.needs[plan.ability[arc]].limit - own.flow)


@inline
def some_hired_holder(plan: SoftPlan, at: int) -> int:
    """The arc of one of the need's members. There must be one."""
    return int(plan.serving[plan.needs[at].first + below(plan.rng, plan.needs[at].members)])


@inner
def fill(plan: SoftPlan, at: int) -> None:
    """Give the need's open tasks to members who have room."""
    need = plan.needs[at]
    place = below(plan.rng, need.members)
    for _ in range(need.members):
        if not (need.short and need.free):
            return
        arc, place = plan.serving[need.first + place], place + 1 if place + 1 < need.members else 0
        tasks = min(need.short, room_on(plan, arc))
        if tasks:
            give(plan, arc, tasks)
        plan.now[0].work += 0.2


@inner
def take(plan: SoftPlan, at: int) -> None:
    project = plan.projects[at]
    project.taken = 1
    plan.now[0].profit += project.profit
    for task in range(project.first, project.last):
        _fall_short(plan, plan.tasks[task], 1)
        fill(plan, plan.tasks[task])


@inner
def drop(plan: SoftPlan, at: int) -> None:
    project = plan.projects[at]
    project.taken = 0
    plan.now[0].profit -= project.profit
    for task in range(project.first, project.last):
        need = plan.needs[plan.tasks[task]]
        if not need.short:
            place = below(plan.rng, need.members)
            while not plan.arcs[plan.serving[need.first + place]].flow:
                place = place + 1 if place + 1 < need.members else 0
            give(plan, plan.serving[need.first + place], -1)
        _fall_short(plan, plan.tasks[task], -1)


@inner
def hire(plan: SoftPlan, at: int) -> None:
    person, now = plan.people[at], plan.now[0]
    person.hired, plan.team[now.team] = 1, at
    now.team += 1
    now.spend += person.cost
    now.charges += person.hire_charge
    for arc in range(person.first, person.last):
        need = plan.needs[plan.ability[arc]]
        plan.arcs[arc].place, plan.serving[need.first + need.members] = need.first + need.members, arc
        need.members += 1
        need.free += person.spare > 0
        update_penalties(plan, plan.ability[arc])
    for fill_up in range(2):  # one task of each need first, which removes the most fixed penalties
        for arc in range(person.first, person.last):
            tasks = min(1 + fill_up * person.spare, plan.needs[plan.ability[arc]].short, room_on(plan, arc))
            if tasks:
                give(plan, arc, tasks)


@inner
def fire(plan: SoftPlan, place: int) -> None:
    """Let go of the member at this place in `team`. The last takes their place."""
    person, now = plan.people[plan.team[place]], plan.now[0]
    now.team -= 1
    person.hired, plan.team[place] = 0, plan.team[now.team]
    now.spend -= person.cost
    now.charges -= person.hire_charge
    for at in range(person.first, person.last):
        need, arc = plan.needs[plan.ability[at]], plan.arcs[at]
        need.members -= 1
        need.free -= person.spare > 0
        moved = plan.serving[need.first + need.members]
        plan.serving[arc.place], plan.arcs[moved].place = moved, arc.place
        _fall_short(plan, plan.ability[at], arc.flow)
        arc.flow = 0
    person.spare = person.capacity
    for at in range(person.first, person.last):
        fill(plan, plan.ability[at])
