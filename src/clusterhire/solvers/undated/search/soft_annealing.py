"""Simulated annealing of a soft plan, in sweeps over its projects, its members and its shortages.

Taking or dropping a project and letting a member go follow Metropolis's rule. A hire is drawn with odds
exp(gain / temperature), by adding Gumbel noise to each gain and taking the highest.

A need's penalties rise while it is short and decay all the time, so each need is short for about the same share of the
time, however dear it is to staff. That share falls with the temperature, until nearly everything is staffed.
"""

import math

import numpy as np

from clusterhire.compiled import as_int64, borrow, inline, inner, kernel
from clusterhire.solvers.runtime.acceptance import cooled
from clusterhire.solvers.runtime.rng import below, uniform
from clusterhire.solvers.runtime.stopping import Stop, goes_on
from clusterhire.solvers.undated.search.soft_plan import (
    DRAWS,
    SoftPlan,
    drop,
    fill,
    fire,
    give,
    hire,
    room_on,
    some_hired_holder,
    take,
    update_penalties,
)

_EXPONENTIAL, _GUMBEL = range(2)
_SWEEPS_BETWEEN_DECAYS = 16
# Pairs are for the start and the end of a run. The least penalties are shares of a need's `least_cost`.
_TEMPERATURE = 0.125, 0.045
_SHARE_SHORT = 0.35, 0.015
_LEAST_FIXED_PENALTY, _LEAST_TASK_PENALTY = (0.45, 0.6), 0.1
# What a fixed penalty gains if its need is short for a whole run, and the share of that which a task penalty gains.
_GROWTH, _GROWTH_PER_TASK = 4.0, 0.15
_SAMPLE_SIZE = 30  # holders weighed for a shortage
# Spend over and under the budget is valued at these multiples of the budget's multiplier.
_WORTH_OF_EXCESS, _WORTH_OF_ROOM = 1.2, 0.3


@inline
def _draw(plan: SoftPlan, kind: int) -> float:
    """The next random number of this kind, from a table: a logarithm would double the time of a decision."""
    plan.now[0].draw += 1
    return float(plan.draws[kind, plan.now[0].draw & (DRAWS - 1)])


@inline
def _marginal_cost(plan: SoftPlan, person: int) -> float:
    return (
        plan.now[0].cost_weight * plan.people[person].cost + plan.now[0].value_weight * plan.people[person].hire_charge
    )


@inner
def _weigh_projects(plan: SoftPlan, temperature: float) -> None:
    now = plan.now[0]
    now.work += len(plan.projects) / 10
    for at in range(len(plan.projects)):
        project = plan.projects[at]
        if project.skip_until > now.sweep:
            continue
        gain = project.profit * now.value_weight
        for task in range(np.uint64(project.first), np.uint64(project.last)):
            if project.taken:
                need = plan.needs[plan.tasks[task]]
                gain -= need.task_penalty * (need.short > 0) + need.fixed_penalty * (need.short == 1)
            else:
                gain -= plan.next_task_penalty[plan.tasks[task]]
        now.work += 1 + (project.last - project.first) / 8
        loss = -np.inf if project.required else (gain if project.taken else -gain)
        if project.required and project.taken:
            project.skip_until = 2**62
        elif loss >= temperature * _draw(plan, _EXPONENTIAL):
            # One that is far from changing need not be weighed every time.
            project.skip_until = now.sweep + min(8, int(loss / (6 * temperature)) ** 2) + 1
        elif project.taken:
            drop(plan, at)
        else:
            take(plan, at)


@inner
def _weigh_members(plan: SoftPlan, temperature: float) -> None:
    now, place = plan.now[0], 0
    now.work += 2.5 * now.team
    while place < now.team:
        person = plan.people[plan.team[place]]
        loss, has_room = -_marginal_cost(plan, plan.team[place]), person.spare > 0
        for arc in range(np.uint64(person.first), np.uint64(person.last)):
            need = plan.needs[plan.ability[arc]]
            left = max(0, plan.arcs[arc].flow - (need.free - has_room) * (need.limit > 1))
            loss += need.fixed_penalty * ((left > 0) & (need.short == 0)) + need.task_penalty * left
        if loss < temperature * _draw(plan, _EXPONENTIAL) and not person.forced:
            fire(plan, place)
            continue
        place += 1
        if person.spare > 1 and person.first < person.last:
            _relieve_a_teammate(plan, person.first + below(plan.rng, person.last - person.first))


@inline
def _relieve_a_teammate(plan: SoftPlan, arc: int) -> None:
    """Take a task from a teammate who has no spare capacity, since that is most useful when many members have some."""
    if plan.needs[plan.ability[arc]].members > 1 and room_on(plan, arc):
        other = some_hired_holder(plan, plan.ability[arc])
        if plan.arcs[other].flow and not plan.people[plan.arcs[other].person].spare:
            give(plan, other, -1)
            give(plan, arc, 1)


@inline
def _penalties_removed(plan: SoftPlan, at: int) -> float:
    person, removed = plan.people[at], 0.0
    room = as_int64(person.capacity)
    for arc in range(np.uint64(person.first), np.uint64(person.last)):
        need = plan.needs[plan.ability[arc]]
        tasks = min(room, need.short, need.limit)
        room -= tasks
        removed += need.task_penalty * tasks + need.fixed_penalty * (
            (tasks > 0) & (tasks == min(need.short, need.limit))
        )
    return removed


@inner
def _best_holder(plan: SoftPlan, at: int, temperature: float) -> int:
    """One of the need's holders, drawn by what hiring them would gain; or -1 for nobody."""
    need, best, highest = plan.needs[at], -1, temperature * _draw(plan, _GUMBEL)
    sample_size = min(need.holders, _SAMPLE_SIZE)
    plan.now[0].work += 4 + 1.4 * sample_size
    for look in range(sample_size):
        place = look if need.holders == sample_size else int(need.holders * uniform(plan.rng) ** 2)
        holder = plan.holders[np.uint64(need.first + place)]
        person, at_most = plan.people[holder], np.float32(0)
        gain = temperature * _draw(plan, _GUMBEL) - _marginal_cost(plan, holder)
        for arc in range(np.uint64(person.first), np.uint64(person.last)):
            at_most += plan.total_penalty[plan.ability[arc]]
        if gain + at_most > highest and not person.hired:
            gain += _penalties_removed(plan, holder)
            if gain > highest:
                best, highest = holder, gain
    return best


@inner
def _pass_on(plan: SoftPlan, at: int, temperature: float) -> None:
    """Let a fully loaded member take a task of this need, by giving up one with a lower penalty."""
    need, arc = plan.needs[at], some_hired_holder(plan, at)
    person, given_up = plan.people[plan.arcs[arc].person], -1
    lowest = need.task_penalty + need.fixed_penalty * (need.short == 1) + temperature * _draw(plan, _EXPONENTIAL)
    for other in range(person.first, person.last if plan.arcs[arc].flow < need.limit else 0):
        if plan.arcs[other].flow and other != arc and plan.next_task_penalty[plan.ability[other]] < lowest:
            given_up, lowest = other, plan.next_task_penalty[plan.ability[other]]
    if given_up >= 0:
        give(plan, given_up, -1)
        give(plan, arc, 1)
        fill(plan, plan.ability[given_up])


@inner
def _weigh_shortages(plan: SoftPlan, temperature: float, growth: float) -> None:
    now = plan.now[0]
    for place in range(now.shortages):
        at = as_int64(plan.shortages[place])
        need = plan.needs[at]
        if need.short and need.free:
            fill(plan, at)
        if not need.short:
            continue
        need.fixed_penalty = min(2 * need.least_cost, need.fixed_penalty + growth)
        need.task_penalty = min(2 * need.least_cost, need.task_penalty + growth * _GROWTH_PER_TASK * (need.short > 1))
        update_penalties(plan, at)
        holder = _best_holder(plan, at, temperature)
        if holder >= 0:
            hire(plan, holder)
        if need.short and need.members:
            _pass_on(plan, at, temperature)


@inner
def _lower_penalties(plan: SoftPlan, by: float) -> None:
    first, last = _LEAST_FIXED_PENALTY
    least = first + (last - first) * plan.now[0].done ** 3
    plan.now[0].work += len(plan.needs) / 2
    for at in range(len(plan.needs)):
        need = plan.needs[at]
        need.fixed_penalty = max(least * need.least_cost, need.fixed_penalty - by)
        need.task_penalty = max(_LEAST_TASK_PENALTY * need.least_cost, need.task_penalty - by * _GROWTH_PER_TASK)
        update_penalties(plan, at)


@inner
def _end_sweep(plan: SoftPlan, progress: float) -> None:
    """Keep the plan if it is the best after the estimated cost of repair, and steer the spend toward the budget."""
    now, kept, penalties, repairs = plan.now[0], 0, 0.0, 0.0
    for place in range(now.shortages):
        at = plan.shortages[place]
        need = plan.needs[at]
        need.listed, plan.shortages[kept] = need.short > 0, at
        kept += need.listed
        penalties += plan.total_penalty[at]
        repairs += need.least_cost * ((need.short + 1) // 2)
    now.shortages = kept
    excess = now.spend + repairs * now.usual_cost - now.budget
    value = now.profit - now.charges - now.per_spend * (excess + now.budget) - repairs * now.usual_charge
    value -= now.base_multiplier * excess * (_WORTH_OF_EXCESS if excess > 0 else _WORTH_OF_ROOM)
    if value > now.best:
        now.best = value
        now.work += (now.team + len(plan.projects)) / 10
        for place in range(now.team):
            plan.best_team[place] = plan.team[place]
        plan.best_team[now.team] = -1
        for at in range(len(plan.projects)):
            plan.best_projects[at] = plan.projects[at].taken
    share_over = (now.spend + penalties * now.usual_cost) / max(1.0, now.budget) - 1
    drift = min(0.1, max(-0.1, share_over)) * 10 * progress
    now.base_multiplier = max(now.least_multiplier, now.base_multiplier * (1 + drift))
    now.multiplier = now.base_multiplier * math.exp(min(1.0, share_over))


@kernel
def anneal_soft_plan(plan: SoftPlan, stop: Stop, until: float) -> None:
    """Go on from where the last call ended, until this share of the whole run is done."""
    _anneal(borrow(plan), stop, until)


@inner
def _anneal(plan: SoftPlan, stop: Stop, until: float) -> None:
    now = plan.now[0]
    now.work, begun, progress, decay = 0.0, now.done, 0.0, 0.0
    for person in range(len(plan.people) if now.sweep == 0 else 0):
        if plan.people[person].forced:
            hire(plan, person)
    while goes_on(stop, now.work):
        now.value_weight = 1 / ((now.multiplier + now.per_spend) * now.usual_cost + now.usual_charge)
        now.cost_weight, now.draw = (now.multiplier + now.per_spend) * now.value_weight, below(plan.rng, DRAWS)
        temperature = cooled(*_TEMPERATURE, now.done)
        decay += _GROWTH * progress * cooled(*_SHARE_SHORT, now.done)
        if now.sweep % _SWEEPS_BETWEEN_DECAYS == 0:
            _lower_penalties(plan, decay)
            decay = 0.0
        now.sweep += 1
        _weigh_projects(plan, temperature)
        _weigh_members(plan, temperature)
        _weigh_shortages(plan, temperature, _GROWTH * progress)
        _end_sweep(plan, progress)
        now.work += 10
        progress = begun + (until - begun) * min(1.0, now.work / stop.work) - now.done
        now.done += progress
