"""Greedy repair: hiring until a changed plan can be staffed again, and letting go of whoever is then spare."""

import numpy as np

from clusterhire.compiled import inline, inner
from clusterhire.solvers.runtime.rng import below, uniform
from clusterhire.solvers.undated.instance.staffing import assign_tasks, augment
from clusterhire.solvers.undated.search.state import (
    MAYBE_SPARE,
    State,
    distance_to_team,
    drop,
    fire,
    hire,
    marginal_cost,
    roll_back,
)


@inline
def least_marginal_cost(state: State, need: int) -> float:
    """The lowest marginal cost among the need's holders, as of the last `update_estimates`."""
    return (
        state.now[0].spend_weight * state.needs[need].cost + state.now[0].distance_weight * state.needs[need].distance
    )


@inline
def can_hire(state: State, expert: int) -> bool:
    return not state.staffing.experts[expert].hired and state.people[expert].barred < state.now[0].trial


@inner
def _best_holder(state: State, need: int) -> int:
    """The holder with the least marginal cost, after a credit for each need that they could serve; or -1."""
    staffing, now = state.staffing, state.now[0]
    # A need's credit is a share of its least marginal cost, by whether it is short, already served, or not yet wanted.
    # The shares are drawn afresh each time, since no fixed ones suit every problem.
    for_short, for_served = 0.5 + 0.6 * uniform(state.rng), 0.5 * uniform(state.rng) ** 2
    for_unwanted, noise = 0.15 * uniform(state.rng) ** 3, 0.4 * uniform(state.rng) ** 2
    best, lowest, sample_size = -1, np.inf, 3 + int(30 * uniform(state.rng) ** 2)
    for at in range(staffing.needs[need].first, staffing.needs[need].first + state.needs[need].holders):
        expert = state.holders[at]
        if not can_hire(state, expert):
            continue
        credit, person = 0.0, staffing.experts[expert]
        for arc in range(person.first, person.last):
            other = staffing.needs[staffing.arcs[arc].need]
            share = for_short if other.short else for_served if other.demand else for_unwanted * (other.members == 0)
            credit += share * least_marginal_cost(state, staffing.arcs[arc].need)
        score = marginal_cost(state, expert) * (1 + noise * uniform(state.rng)) - credit
        if score < lowest:
            best, lowest = expert, score
        staffing.counts[0].work += 2 + (person.last - person.first + now.changed) // 3
        sample_size -= 1
        if sample_size == 0:
            break
    return best


@inner
def drop_a_project_with(state: State, need: int) -> bool:
    """Drop a project that requires this need, if any may be dropped."""
    first, count = state.needs[need].first_project, state.needs[need].last_project - state.needs[need].first_project
    offset = below(state.rng, count)
    for at in range(count):
        project = state.wanting[first + (at + offset if at + offset < count else at + offset - count)]
        if state.staffing.projects[project].taken and not state.projects[project].required:
            drop(state, project)
            return True
    return False


@inner
def hire_until_staffed(state: State) -> bool:
    """Hire until no need is short, dropping a project where nobody can help. Returns False if it may not be dropped."""
    staffing, counts = state.staffing, state.staffing.counts[0]
    while not assign_tasks(staffing):
        need = staffing.shortages[below(state.rng, counts.shortages)]
        other = staffing.shortages[below(state.rng, counts.shortages)]
        need = other if state.needs[other].holders < state.needs[need].holders else need
        expert = _best_holder(state, need)
        if staffing.needs[need].members and (expert < 0 or uniform(state.rng) < 0.3):
            augment(staffing, need)  # it fails, and lists the needs whose holders could free a member
            offset = below(state.rng, counts.reached)
            for at in range(counts.reached):
                helper = _best_holder(state, staffing.queue[(at + offset) % counts.reached])
                if helper >= 0:
                    expert = helper
                    break
        if expert >= 0:
            hire(state, expert)
        elif not drop_a_project_with(state, need):
            return False
    return True


@inner
def drop_unstaffed(state: State) -> bool:
    """Drop projects until nothing is short."""
    while not assign_tasks(state.staffing):
        for at in range(state.staffing.counts[0].shortages):
            need = state.staffing.shortages[at]
            if state.staffing.needs[need].short and not drop_a_project_with(state, need):
                return False
    return True


@inline
def _may_be_spared(state: State, expert: int) -> bool:
    staffing = state.staffing
    if not staffing.experts[expert].hired or state.people[expert].forced:
        return False
    for arc in range(staffing.experts[expert].first, staffing.experts[expert].last):
        if (
            staffing.arcs[arc].flow
            and staffing.needs[staffing.arcs[arc].need].members <= state.needs[staffing.arcs[arc].need].heads
        ):
            return False
    return True


@inner
def prune(state: State) -> None:
    """Let go of those in the MAYBE_SPARE list whom the team can do without, the highest marginal cost first."""
    now = state.now[0]
    while now.maybe_spare:
        kept, dearest, most = 0, -1, -np.inf
        state.staffing.counts[0].work += now.maybe_spare
        for at in range(now.maybe_spare):
            expert = state.lists[MAYBE_SPARE, at]
            if not _may_be_spared(state, expert):
                state.people[expert].is_listed = 0
                continue
            weight = marginal_cost(state, expert)
            idle = state.staffing.experts[expert].spare == state.staffing.experts[expert].capacity
            if idle and state.staffing.experts[expert].last - state.staffing.experts[expert].first == 1:
                state.people[expert].is_listed = 0
                fire(state, expert)
                continue
            if weight > most:
                dearest, most = kept, weight
            state.lists[MAYBE_SPARE, kept] = expert
            kept += 1
        now.maybe_spare = kept
        if kept:
            expert, steps = state.lists[MAYBE_SPARE, dearest], now.steps
            now.maybe_spare -= 1
            state.lists[MAYBE_SPARE, dearest] = state.lists[MAYBE_SPARE, now.maybe_spare]
            state.people[expert].is_listed = 0
            fire(state, expert)
            if not assign_tasks(state.staffing):
                roll_back(state, steps)


@inner
def update_estimates(state: State) -> None:
    """Find each need's holder of least marginal cost, and from those estimate what adding each project would take."""
    staffing = state.staffing
    for at in range(len(state.projects)):
        state.projects[at].missing, state.projects[at].missing_cost, state.projects[at].missing_distance = 0, 0.0, 0.0
    for at in range(len(state.needs)):
        need, lowest = state.needs[at], np.inf
        for place in range(staffing.needs[at].first, staffing.needs[at].first + need.holders):
            expert = state.holders[place]
            weight = marginal_cost(state, expert)
            if weight < lowest:
                lowest, need.cost, need.distance = weight, state.people[expert].cost, distance_to_team(state, expert)
        lacking = need.heads - staffing.needs[at].members
        for place in range(need.first_project, need.last_project if lacking > 0 else 0):
            project = state.projects[state.wanting[place]]
            project.missing += lacking
            project.missing_cost += lacking * need.cost
            project.missing_distance += lacking * need.distance
    staffing.counts[0].work += len(state.holders) // 2
