"""Growing a plan into its limits and shrinking it back, from the projects' side and from the experts'."""

import numpy as np

from clusterhire.compiled import inline, inner
from clusterhire.solvers.chance import below, uniform
from clusterhire.solvers.search.repair import can_hire, cover, drop_unstaffed, prune
from clusterhire.solvers.search.walk import (
    TAKEN,
    TEAM,
    Walk,
    burden,
    current_energy,
    distance_to_team,
    drop,
    energy,
    fire,
    hire,
    journal_has_room,
    roll_back,
    take,
)
from clusterhire.solvers.staffing import settle

_MOST_STEPS = 12


@inline
def can_take(w: Walk, project: int) -> bool:
    return not w.s.projects[project].taken and w.projects[project].barred < w.now[0].trial


@inner
def take_free(w: Walk) -> None:
    """Take every project that the team can staff as it is."""
    count = len(w.projects)
    offset = below(w.chance, count)
    w.s.counts[0].work += count // 8
    for at in range(count):
        project = at + offset if at + offset < count else at + offset - count
        if w.projects[project].missing == 0 and can_take(w, project):
            steps = w.now[0].steps
            take(w, project)
            if not settle(w.s):
                roll_back(w, steps)


@inner
def best_project(w: Walk, noise: float, must_gain: bool) -> int:
    """The open project with the most profit for the burden that it seems to add, or -1."""
    now, best, highest, before = w.now[0], -1, -1.0, current_energy(w)
    hope = min(1.0, 0.45 + uniform(w.chance))  # one hire may serve several needs
    w.s.counts[0].work += len(w.projects) // 3
    for at in range(len(w.projects)):
        project = w.projects[at]
        weight = max(1e-9, now.on_spend * project.lack_cost + now.on_distance * project.lack_distance)
        if project.profit * (1 + noise) > highest * weight and can_take(w, at):
            spend, communication = (
                now.spend + hope * project.lack_cost,
                now.communication + hope * project.lack_distance,
            )
            if not must_gain or energy(now, now.profit + project.profit, spend, communication) > before:
                ratio = project.profit * (1 + noise * uniform(w.chance)) / weight
                if ratio > highest:
                    best, highest = at, ratio
    return best


@inner
def worst_project(w: Walk, looks: int) -> int:
    """Of a few projects drawn, the one with the least profit for the burden that it alone causes, or -1."""
    s, worst, lowest = w.s, -1, np.inf
    for _ in range(min(looks, 2 * w.now[0].taken)):
        project = w.lists[TAKEN, below(w.chance, w.now[0].taken)]
        if w.projects[project].required or w.projects[project].barred == w.now[0].trial:
            continue
        saved = 1e-9
        for at in range(s.projects[project].first, s.projects[project].last):
            need = s.needs[s.wants[at].need]
            expert = s.arcs[s.serving[need.first]].expert
            load = max(1, s.experts[expert].capacity - s.experts[expert].spare)
            if load < 3:
                saved += burden(w, expert) / load**2
        s.counts[0].work += (s.projects[project].last - s.projects[project].first) // 2
        if w.projects[project].profit / saved < lowest:
            worst, lowest = project, w.projects[project].profit / saved
    return worst


@inner
def best_expert(w: Walk, noise: float, must_gain: bool) -> int:
    """The outsider whose skills that the team lacks are worth the most for their burden, or -1."""
    s, now = w.s, w.now[0]
    for at in range(len(w.needs)):
        need = w.needs[at]
        change = (s.needs[at].members < need.heads) - need.counted
        if change:
            need.counted += change
            s.counts[0].work += need.holders // 4
            for place in range(s.needs[at].first, s.needs[at].first + need.holders):
                w.people[w.holders[place]].potential += change * need.worth
    best, highest, before = -1, 0.0, current_energy(w)
    s.counts[0].work += (len(w.needs) + len(w.people)) // 4
    for expert in range(len(w.people)):
        person = w.people[expert]
        if person.potential * (1 + noise) > highest * now.on_spend * person.cost and can_hire(w, expert):
            distance = distance_to_team(w, expert)
            after = energy(now, now.profit + person.potential, now.spend + person.cost, now.communication + distance)
            if not must_gain or after > before:
                weight = max(1e-9, now.on_spend * person.cost + now.on_distance * distance)
                ratio = person.potential * (1 + noise * uniform(w.chance)) / weight
                if ratio > highest:
                    best, highest = expert, ratio
    return best


@inner
def worst_expert(w: Walk, looks: int) -> int:
    """Of a few members drawn, the one whose irreplaceable skills are worth the least for their burden, or -1."""
    s, worst, lowest = w.s, -1, np.inf
    for _ in range(min(looks, 2 * w.now[0].team)):
        expert = w.lists[TEAM, below(w.chance, w.now[0].team)]
        if w.people[expert].forced or w.people[expert].barred == w.now[0].trial:
            continue
        lost = 0.0
        for arc in range(s.experts[expert].first, s.experts[expert].last):
            need = w.needs[s.arcs[arc].need]
            if s.arcs[arc].flow and s.needs[s.arcs[arc].need].members <= need.heads:
                lost += need.worth * s.arcs[arc].flow / (need.last_project - need.first_project)
        s.counts[0].work += 2 + (s.experts[expert].last - s.experts[expert].first) // 2
        ratio = lost / max(1e-9, burden(w, expert))
        if ratio < lowest:
            worst, lowest = expert, ratio
    return worst


@inner
def add_project(w: Walk, project: int) -> bool:
    w.projects[project].barred = w.now[0].trial
    take(w, project)
    if not cover(w):
        return False
    prune(w)
    return True


@inner
def remove_project(w: Walk, project: int) -> None:
    w.projects[project].barred = w.now[0].trial
    drop(w, project)
    prune(w)


@inner
def add_expert(w: Walk, expert: int) -> None:
    w.people[expert].barred = w.now[0].trial
    hire(w, expert)
    take_free(w)
    prune(w)


@inner
def remove_expert(w: Walk, expert: int) -> bool:
    w.people[expert].barred = w.now[0].trial
    fire(w, expert)
    if not drop_unstaffed(w):
        return False
    prune(w)
    return True


@inner
def grow(w: Walk, by_experts: bool) -> None:
    """Add while that pays."""
    noise = (0.2 if by_experts else 0.8) * uniform(w.chance) ** 2
    for _ in range(_MOST_STEPS):
        choice = best_expert(w, noise, True) if by_experts else best_project(w, noise, True)
        if choice < 0 or not journal_has_room(w):
            return
        steps, before, staffed = w.now[0].steps, current_energy(w), True
        if by_experts:
            add_expert(w, choice)
        else:
            staffed = add_project(w, choice)
        if not staffed or current_energy(w) <= before:
            roll_back(w, steps)
            return


@inner
def shrink(w: Walk, by_experts: bool) -> None:
    """Remove while that pays."""
    now = w.now[0]
    for _ in range(_MOST_STEPS):
        looks = 1 + int(12 * uniform(w.chance))
        choice = worst_expert(w, looks) if by_experts else worst_project(w, looks)
        if choice < 0 or not journal_has_room(w):
            return
        steps, before, staffed = now.steps, current_energy(w), True
        if by_experts:
            staffed = remove_expert(w, choice)
        else:
            remove_project(w, choice)
        if not staffed or current_energy(w) <= before:
            roll_back(w, steps)
            return
        if now.spend <= now.budget and now.communication <= now.max_communication:
            return
