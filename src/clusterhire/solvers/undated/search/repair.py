"""Making a damaged plan staffable again, and no larger than it need be."""

import numpy as np

from clusterhire.compiled import inline, inner
from clusterhire.solvers.runtime.rng import below, uniform
from clusterhire.solvers.undated.instance.staffing import make_room, settle
from clusterhire.solvers.undated.search.state import (
    SUSPECTS,
    State,
    burden,
    distance_to_team,
    drop,
    fire,
    hire,
    roll_back,
)


@inline
def going_rate(state: State, need: int) -> float:
    """The burden of the need's lightest holder, when last looked at."""
    return state.now[0].on_spend * state.needs[need].cost + state.now[0].on_distance * state.needs[need].distance


@inline
def can_hire(state: State, expert: int) -> bool:
    return not state.staffing.experts[expert].hired and state.people[expert].barred < state.now[0].trial


@inner
def _best_holder(state: State, need: int) -> int:
    """The holder whose burden is least, after credit for the other needs that they would serve; or -1."""
    staffing, now = state.staffing, state.now[0]
    # The credit for a need that is short, one that a member already serves, and one that no project wants yet.
    # They are drawn afresh each time, so that no single guess about what pays holds the search back.
    for_short, for_relief = 0.5 + 0.6 * uniform(state.rng), 0.5 * uniform(state.rng) ** 2
    for_bare, noise = 0.15 * uniform(state.rng) ** 3, 0.4 * uniform(state.rng) ** 2
    best, lowest, looks = -1, np.inf, 3 + int(30 * uniform(state.rng) ** 2)
    for at in range(staffing.needs[need].first, staffing.needs[need].first + state.needs[need].holders):
        expert = state.holders[at]
        if not can_hire(state, expert):
            continue
        credit, person = 0.0, staffing.experts[expert]
        for arc in range(person.first, person.last):
            other = staffing.needs[staffing.arcs[arc].need]
            share = for_short if other.short else for_relief if other.demand else for_bare * (other.members == 0)
            credit += share * going_rate(state, staffing.arcs[arc].need)
        score = burden(state, expert) * (1 + noise * uniform(state.rng)) - credit
        if score < lowest:
            best, lowest = expert, score
        staffing.counts[0].work += 2 + (person.last - person.first + now.changed) // 3
        looks -= 1
        if looks == 0:
            break
    return best


@inner
def drop_one_wanting(state: State, need: int) -> bool:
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
def cover(state: State) -> bool:
    """Hire until nothing is short. Where nobody can help, drop a project; returns False if that too is ruled out."""
    staffing, counts = state.staffing, state.staffing.counts[0]
    while not settle(staffing):
        need = staffing.shortages[below(state.rng, counts.shortages)]
        other = staffing.shortages[below(state.rng, counts.shortages)]
        need = other if state.needs[other].holders < state.needs[need].holders else need
        expert = _best_holder(state, need)
        if staffing.needs[need].members and (expert < 0 or uniform(state.rng) < 0.3):
            make_room(staffing, need)  # it fails, and lists the needs whose holders could free a member
            offset = below(state.rng, counts.reached)
            for at in range(counts.reached):
                helper = _best_holder(state, staffing.queue[(at + offset) % counts.reached])
                if helper >= 0:
                    expert = helper
                    break
        if expert >= 0:
            hire(state, expert)
        elif not drop_one_wanting(state, need):
            return False
    return True


@inner
def drop_unstaffed(state: State) -> bool:
    """Drop projects until nothing is short."""
    while not settle(state.staffing):
        for at in range(state.staffing.counts[0].shortages):
            need = state.staffing.shortages[at]
            if state.staffing.needs[need].short and not drop_one_wanting(state, need):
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
    """Let go of the suspects whom the team can do without, the heaviest first."""
    now = state.now[0]
    while now.suspects:
        kept, heaviest, most = 0, -1, -np.inf
        state.staffing.counts[0].work += now.suspects
        for at in range(now.suspects):
            expert = state.lists[SUSPECTS, at]
            if not _may_be_spared(state, expert):
                state.people[expert].suspect = 0
                continue
            weight = burden(state, expert)
            idle = state.staffing.experts[expert].spare == state.staffing.experts[expert].capacity
            if idle and state.staffing.experts[expert].last - state.staffing.experts[expert].first == 1:
                state.people[expert].suspect = 0
                fire(state, expert)
                continue
            if weight > most:
                heaviest, most = kept, weight
            state.lists[SUSPECTS, kept] = expert
            kept += 1
        now.suspects = kept
        if kept:
            expert, steps = state.lists[SUSPECTS, heaviest], now.steps
            now.suspects -= 1
            state.lists[SUSPECTS, heaviest], state.people[expert].suspect = state.lists[SUSPECTS, now.suspects], 0
            fire(state, expert)
            if not settle(state.staffing):
                roll_back(state, steps)


@inner
def update_estimates(state: State) -> None:
    """Find each need's lightest holder, and from those what each project would take to add."""
    staffing = state.staffing
    for at in range(len(state.projects)):
        state.projects[at].missing, state.projects[at].lack_cost, state.projects[at].lack_distance = 0, 0.0, 0.0
    for at in range(len(state.needs)):
        need, lowest = state.needs[at], np.inf
        for place in range(staffing.needs[at].first, staffing.needs[at].first + need.holders):
            expert = state.holders[place]
            weight = burden(state, expert)
            if weight < lowest:
                lowest, need.cost, need.distance = weight, state.people[expert].cost, distance_to_team(state, expert)
        lacking = need.heads - staffing.needs[at].members
        for place in range(need.first_project, need.last_project if lacking > 0 else 0):
            project = state.projects[state.wanting[place]]
            project.missing += lacking
            project.lack_cost += lacking * need.cost
            project.lack_distance += lacking * need.distance
    staffing.counts[0].work += len(state.holders) // 2
