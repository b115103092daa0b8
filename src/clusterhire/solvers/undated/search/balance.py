"""Greedy steps that add to a plan or remove from it, by projects or by experts. The operators are built from them."""

import numpy as np

from clusterhire.compiled import inline, inner
from clusterhire.solvers.runtime.rng import below, uniform
from clusterhire.solvers.undated.instance.staffing import assign_tasks
from clusterhire.solvers.undated.search.repair import can_hire, drop_unstaffed, hire_until_staffed, prune
from clusterhire.solvers.undated.search.state import (
    TAKEN,
    TEAM,
    State,
    current_value,
    distance_to_team,
    drop,
    fire,
    hire,
    journal_has_room,
    marginal_cost,
    roll_back,
    take,
)
from clusterhire.solvers.undated.search.totals import penalised_value

_MOST_STEPS = 12


@inline
def can_take(state: State, project: int) -> bool:
    return not state.staffing.projects[project].taken and state.projects[project].barred < state.now[0].trial


@inner
def take_free(state: State) -> None:
    """Take every project that the team can staff as it is."""
    count = len(state.projects)
    offset = below(state.rng, count)
    state.staffing.counts[0].work += count // 8
    for at in range(count):
        project = at + offset if at + offset < count else at + offset - count
        if state.projects[project].missing == 0 and can_take(state, project):
            steps = state.now[0].steps
            take(state, project)
            if not assign_tasks(state.staffing):
                roll_back(state, steps)


@inner
def best_project(state: State, noise: float, must_gain: bool) -> int:
    """The project not taken with the most profit for its estimated marginal cost, or -1.

    Each ratio is raised at random by up to the share `noise`. With `must_gain`, it must seem to raise the value.
    """
    now, best, highest, before = state.now[0], -1, -1.0, current_value(state)
    discount = min(1.0, 0.45 + uniform(state.rng))  # one hire may serve several needs
    state.staffing.counts[0].work += len(state.projects) // 3
    for at in range(len(state.projects)):
        project = state.projects[at]
        weight = max(1e-9, now.spend_weight * project.missing_cost + now.distance_weight * project.missing_distance)
        if project.profit * (1 + noise) > highest * weight and can_take(state, at):
            spend, communication = (
                now.spend + discount * project.missing_cost,
                now.communication + discount * project.missing_distance,
            )
            if not must_gain or penalised_value(now, now.profit + project.profit, spend, communication) > before:
                ratio = project.profit * (1 + noise * uniform(state.rng)) / weight
                if ratio > highest:
                    best, highest = at, ratio
    return best


@inner
def worst_project(state: State, sample_size: int) -> int:
    """Of a few taken projects drawn, the one with the least profit for the cost that dropping it may save, or -1."""
    staffing, worst, lowest = state.staffing, -1, np.inf
    for _ in range(min(sample_size, 2 * state.now[0].taken)):
        project = state.lists[TAKEN, below(state.rng, state.now[0].taken)]
        if state.projects[project].required or state.projects[project].barred == state.now[0].trial:
            continue
        saved = 1e-9
        for at in range(staffing.projects[project].first, staffing.projects[project].last):
            need = staffing.needs[staffing.requirements[at].need]
            expert = staffing.arcs[staffing.serving[need.first]].expert
            load = max(1, staffing.experts[expert].capacity - staffing.experts[expert].spare)
            if load < 3:
                saved += marginal_cost(state, expert) / load**2
        staffing.counts[0].work += (staffing.projects[project].last - staffing.projects[project].first) // 2
        if state.projects[project].profit / saved < lowest:
            worst, lowest = project, state.projects[project].profit / saved
    return worst


@inner
def best_expert(state: State, noise: float, must_gain: bool) -> int:
    """The outsider with the most `potential` for their marginal cost, or -1. See `best_project` for the rest."""
    staffing, now = state.staffing, state.now[0]
    for at in range(len(state.needs)):
        need = state.needs[at]
        change = (staffing.needs[at].members < need.heads) - need.counted
        if change:
            need.counted += change
            staffing.counts[0].work += need.holders // 4
            for place in range(staffing.needs[at].first, staffing.needs[at].first + need.holders):
                state.people[state.holders[place]].potential += change * need.worth
    best, highest, before = -1, 0.0, current_value(state)
    staffing.counts[0].work += (len(state.needs) + len(state.people)) // 4
    for expert in range(len(state.people)):
        person = state.people[expert]
        if person.potential * (1 + noise) > highest * now.spend_weight * person.cost and can_hire(state, expert):
            distance = distance_to_team(state, expert)
            after = penalised_value(
                now, now.profit + person.potential, now.spend + person.cost, now.communication + distance
            )
            if not must_gain or after > before:
                weight = max(1e-9, now.spend_weight * person.cost + now.distance_weight * distance)
                ratio = person.potential * (1 + noise * uniform(state.rng)) / weight
                if ratio > highest:
                    best, highest = expert, ratio
    return best


@inner
def worst_expert(state: State, sample_size: int) -> int:
    """Of a few members drawn, the one whose irreplaceable skills are worth the least for their marginal cost, or -1."""
    staffing, worst, lowest = state.staffing, -1, np.inf
    for _ in range(min(sample_size, 2 * state.now[0].team)):
        expert = state.lists[TEAM, below(state.rng, state.now[0].team)]
        if state.people[expert].forced or state.people[expert].barred == state.now[0].trial:
            continue
        lost = 0.0
        for arc in range(staffing.experts[expert].first, staffing.experts[expert].last):
            need = state.needs[staffing.arcs[arc].need]
            if staffing.arcs[arc].flow and staffing.needs[staffing.arcs[arc].need].members <= need.heads:
                lost += need.worth * staffing.arcs[arc].flow / (need.last_project - need.first_project)
        staffing.counts[0].work += 2 + (staffing.experts[expert].last - staffing.experts[expert].first) // 2
        ratio = lost / max(1e-9, marginal_cost(state, expert))
        if ratio < lowest:
            worst, lowest = expert, ratio
    return worst


@inner
def add_project(state: State, project: int) -> bool:
    state.projects[project].barred = state.now[0].trial
    take(state, project)
    if not hire_until_staffed(state):
        return False
    prune(state)
    return True


@inner
def remove_project(state: State, project: int) -> None:
    state.projects[project].barred = state.now[0].trial
    drop(state, project)
    prune(state)


@inner
def add_expert(state: State, expert: int) -> None:
    state.people[expert].barred = state.now[0].trial
    hire(state, expert)
    take_free(state)
    prune(state)


@inner
def remove_expert(state: State, expert: int) -> bool:
    state.people[expert].barred = state.now[0].trial
    fire(state, expert)
    if not drop_unstaffed(state):
        return False
    prune(state)
    return True


@inner
def grow(state: State, by_experts: bool) -> None:
    """Add the best expert or project, for as long as that raises the penalised value."""
    noise = (0.2 if by_experts else 0.8) * uniform(state.rng) ** 2
    for _ in range(_MOST_STEPS):
        choice = best_expert(state, noise, True) if by_experts else best_project(state, noise, True)
        if choice < 0 or not journal_has_room(state):
            return
        steps, before, staffed = state.now[0].steps, current_value(state), True
        if by_experts:
            add_expert(state, choice)
        else:
            staffed = add_project(state, choice)
        if not staffed or current_value(state) <= before:
            roll_back(state, steps)
            return


@inner
def shrink(state: State, by_experts: bool) -> None:
    """Remove a poor expert or project, for as long as that raises the penalised value and a limit is broken."""
    now = state.now[0]
    for _ in range(_MOST_STEPS):
        sample_size = 1 + int(12 * uniform(state.rng))
        choice = worst_expert(state, sample_size) if by_experts else worst_project(state, sample_size)
        if choice < 0 or not journal_has_room(state):
            return
        steps, before, staffed = now.steps, current_value(state), True
        if by_experts:
            staffed = remove_expert(state, choice)
        else:
            remove_project(state, choice)
        if not staffed or current_value(state) <= before:
            roll_back(state, steps)
            return
        if now.spend <= now.budget and now.communication <= now.max_communication:
            return
