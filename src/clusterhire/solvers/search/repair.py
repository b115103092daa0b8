"""Making a damaged plan staffable again, and no larger than it need be."""

import numpy as np

from clusterhire.compiled import inline, inner
from clusterhire.solvers.chance import below, uniform
from clusterhire.solvers.search.walk import SUSPECTS, Walk, burden, distance_to_team, drop, fire, hire, roll_back
from clusterhire.solvers.staffing import make_room, settle


@inline
def going_rate(w: Walk, need: int) -> float:
    """The burden of the need's lightest holder, when last looked at."""
    return w.now[0].on_spend * w.needs[need].cost + w.now[0].on_distance * w.needs[need].distance  # type: ignore[no-any-return]


@inline
def can_hire(w: Walk, expert: int) -> bool:
    return not w.s.experts[expert].hired and w.people[expert].barred < w.now[0].trial


@inner
def _best_holder(w: Walk, need: int) -> int:
    """The holder whose burden is least, after credit for the other needs that they would serve; or -1."""
    s, now = w.s, w.now[0]
    # The credit for a need that is short, one that a member already serves, and one that no project wants yet.
    # They are drawn afresh each time, so that no single guess about what pays holds the search back.
    for_short, for_relief = 0.5 + 0.6 * uniform(w.chance), 0.5 * uniform(w.chance) ** 2
    for_bare, noise = 0.15 * uniform(w.chance) ** 3, 0.4 * uniform(w.chance) ** 2
    best, lowest, looks = -1, np.inf, 3 + int(30 * uniform(w.chance) ** 2)
    for at in range(s.needs[need].first, s.needs[need].first + w.needs[need].holders):
        expert = w.holders[at]
        if not can_hire(w, expert):
            continue
        credit, person = 0.0, s.experts[expert]
        for arc in range(person.first, person.last):
            other = s.needs[s.arcs[arc].need]
            share = for_short if other.short else for_relief if other.demand else for_bare * (other.members == 0)
            credit += share * going_rate(w, s.arcs[arc].need)
        score = burden(w, expert) * (1 + noise * uniform(w.chance)) - credit
        if score < lowest:
            best, lowest = expert, score
        s.counts[0].work += 2 + (person.last - person.first + now.changed) // 3
        looks -= 1
        if looks == 0:
            break
    return best


@inner
def drop_one_wanting(w: Walk, need: int) -> bool:
    """Drop a project that requires this need, if any may be dropped."""
    first, count = w.needs[need].first_project, w.needs[need].last_project - w.needs[need].first_project
    offset = below(w.chance, count)
    for at in range(count):
        project = w.wanting[first + (at + offset if at + offset < count else at + offset - count)]
        if w.s.projects[project].taken and not w.projects[project].required:
            drop(w, project)
            return True
    return False


@inner
def cover(w: Walk) -> bool:
    """Hire until nothing is short. Where nobody can help, drop a project; returns False if that too is ruled out."""
    s, counts = w.s, w.s.counts[0]
    while not settle(s):
        need = s.shortages[below(w.chance, counts.shortages)]
        other = s.shortages[below(w.chance, counts.shortages)]
        need = other if w.needs[other].holders < w.needs[need].holders else need
        expert = _best_holder(w, need)
        if s.needs[need].members and (expert < 0 or uniform(w.chance) < 0.3):
            make_room(s, need)  # it fails, and lists the needs whose holders could free a member
            offset = below(w.chance, counts.reached)
            for at in range(counts.reached):
                helper = _best_holder(w, s.queue[(at + offset) % counts.reached])
                if helper >= 0:
                    expert = helper
                    break
        if expert >= 0:
            hire(w, expert)
        elif not drop_one_wanting(w, need):
            return False
    return True


@inner
def drop_unstaffed(w: Walk) -> bool:
    """Drop projects until nothing is short."""
    while not settle(w.s):
        for at in range(w.s.counts[0].shortages):
            need = w.s.shortages[at]
            if w.s.needs[need].short and not drop_one_wanting(w, need):
                return False
    return True


@inline
def _may_be_spared(w: Walk, expert: int) -> bool:
    s = w.s
    if not s.experts[expert].hired or w.people[expert].forced:
        return False
    for arc in range(s.experts[expert].first, s.experts[expert].last):
        if s.arcs[arc].flow and s.needs[s.arcs[arc].need].members <= w.needs[s.arcs[arc].need].heads:
            return False
    return True


@inner
def prune(w: Walk) -> None:
    """Let go of the suspects whom the team can do without, the heaviest first."""
    now = w.now[0]
    while now.suspects:
        kept, heaviest, most = 0, -1, -np.inf
        w.s.counts[0].work += now.suspects
        for at in range(now.suspects):
            expert = w.lists[SUSPECTS, at]
            if not _may_be_spared(w, expert):
                w.people[expert].suspect = 0
                continue
            weight = burden(w, expert)
            idle = w.s.experts[expert].spare == w.s.experts[expert].capacity
            if idle and w.s.experts[expert].last - w.s.experts[expert].first == 1:
                w.people[expert].suspect = 0
                fire(w, expert)
                continue
            if weight > most:
                heaviest, most = kept, weight
            w.lists[SUSPECTS, kept] = expert
            kept += 1
        now.suspects = kept
        if kept:
            expert, steps = w.lists[SUSPECTS, heaviest], now.steps
            now.suspects -= 1
            w.lists[SUSPECTS, heaviest], w.people[expert].suspect = w.lists[SUSPECTS, now.suspects], 0
            fire(w, expert)
            if not settle(w.s):
                roll_back(w, steps)


@inner
def requote(w: Walk) -> None:
    """Find each need's lightest holder, and from those what each project would take to add."""
    s = w.s
    for at in range(len(w.projects)):
        w.projects[at].missing, w.projects[at].lack_cost, w.projects[at].lack_distance = 0, 0.0, 0.0
    for at in range(len(w.needs)):
        need, lowest = w.needs[at], np.inf
        for place in range(s.needs[at].first, s.needs[at].first + need.holders):
            expert = w.holders[place]
            weight = burden(w, expert)
            if weight < lowest:
                lowest, need.cost, need.distance = weight, w.people[expert].cost, distance_to_team(w, expert)
        lacking = need.heads - s.needs[at].members
        for place in range(need.first_project, need.last_project if lacking > 0 else 0):
            project = w.projects[w.wanting[place]]
            project.missing += lacking
            project.lack_cost += lacking * need.cost
            project.lack_distance += lacking * need.distance
    s.counts[0].work += len(w.holders) // 2
