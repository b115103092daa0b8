"""Project-Pick: Algorithm 2 of Patel and Kargar (2017). Comments give its line numbers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints, Ragged, offsets
from clusterhire.compiled import inner, kernel, row_of
from clusterhire.model.draft import Draft
from clusterhire.network.distances import Distances
from clusterhire.network.row_cache import RowCache, slot
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.paper.contenders import Contenders
from clusterhire.solvers.undated.paper.greedy import TIE, Greedy, first_best, ratio

_WORK_BETWEEN_POLLS = 2e7


class _Covers(NamedTuple):
    """E_p for every project, in the order picked, with what the kernel needs to find it."""

    start: Ints  # a project's room in `members`: one place for each head
    members: Ints  # -1 in the unused places
    needs: Ragged
    by_rarity: Ints  # each project's requirements, rarest skill first
    holders: Ragged
    cost: Floats
    capacity: Ints
    # Working memory, by requirement and by candidate:
    heads: Ints
    skills: Ints
    distance: Floats
    candidates: Ints


def project_pick(
    instance: Instance,
    distances: Distances,
    tradeoff: float,
    should_stop: Callable[[], bool],
    are_enough: Callable[[int], bool] = lambda hires: False,
) -> Draft:
    state = Greedy(instance, distances, tradeoff)  # 1
    covers, contenders = _empty_covers(state), Contenders(instance, state.tradeoff == 1)
    owner = Ragged(covers.start, covers.members).owners()
    hires = 0
    stale = np.ones(len(instance.projects), bool)
    searches = distances.work_per_source * 25 * (state.tradeoff < 1)
    at_once = max(1, int(_WORK_BETWEEN_POLLS / (1 + len(instance.people) / 4 + searches)))

    def over_covers(figure: np.ndarray) -> Floats:
        used = covers.members >= 0
        return np.bincount(owner[used], figure[covers.members[used]], len(instance.projects)).astype(np.float64)

    while state.spent < instance.budget and state.open_requirements.any():  # 2
        available = state.affordable()  # 3
        # A cover stands until its project changes or a member leaves ℛ: losing anyone else changes no argmax.
        stale |= over_covers(~available) > 0
        waiting = np.flatnonzero(stale & (state.open_requirements > 0))
        covers = covers._replace(needs=contenders.needs, holders=contenders.holders)
        for at in range(0, len(waiting), at_once):  # 6-18
            if should_stop():
                return state.draft()
            _cover(covers, waiting[at : at + at_once], state.open_heads, available, state.cache, state.tradeoff)
        stale[:] = False
        fits = over_covers(instance.cost) <= instance.budget - state.spent  # 19-21
        projects = np.flatnonzero((state.open_requirements > 0) & (over_covers(available) > 0) & fits)
        if len(projects) == 0:
            break  # 4-5 and 22-23
        profit_term = ratio(state.profit[projects], over_covers(state.cost)[projects])
        project = projects[first_best(state.score(profit_term, over_covers(state.distance_to_team)[projects]))]  # 24
        before = len(state.tasks)
        members = covers.members[covers.start[project] : covers.start[project + 1]]
        _take(state, project, members[members >= 0].tolist())
        if are_enough(hires := hires + int((members >= 0).sum())):
            break
        contenders.strike_off(members[members >= 0])
        stale[instance.owner[[requirement for requirement, _ in state.tasks[before:]]]] = True
    return state.draft()  # 32


def _take(state: Greedy, project: int, members: list[int]) -> None:
    instance = state.instance
    spare = {}
    for expert in members:  # 25
        requirements = state.open_to(expert)
        here = instance.owner[requirements] == project
        for requirement in requirements[here][: state.capacity[expert]].tolist():
            state.assign(expert, requirement)
        spare[expert] = requirements[~here]
    for expert, requirements in spare.items():  # 26
        state.hire(expert)  # 27
        requirements = requirements[state.open_heads[requirements] > 0]
        order = np.lexsort(
            (-instance.profit[instance.owner[requirements]], instance.rarity[instance.needs.items[requirements]])
        )
        for requirement in requirements[order][: state.capacity[expert]].tolist():  # 28-31
            state.assign(expert, requirement)


def _empty_covers(state: Greedy) -> _Covers:
    instance, people = state.instance, len(state.instance.people)
    heads = np.bincount(instance.owner, instance.headcount, len(instance.projects))
    start = offsets(np.minimum(heads, people).astype(np.int64))
    by_rarity = np.lexsort((instance.rarity[instance.needs.items], instance.owner))
    working = (
        np.zeros_like(instance.headcount),
        np.zeros(people, np.int64),
        np.zeros(people),
        np.zeros(people, np.int64),
    )
    return _Covers(
        start,
        np.full(start[-1], -1),
        instance.needs,
        by_rarity,
        instance.holders,
        state.cost,
        instance.capacity,
        *working,
    )


@kernel
def _cover(
    covers: _Covers, projects: Ints, open_heads: Ints, available: Flags, cache: RowCache, tradeoff: float
) -> None:
    """Lines 7-18 for each project. One that cannot be covered is left with no members."""
    for project in projects:
        members = covers.members[covers.start[project] : covers.start[project + 1]]
        requirements = covers.by_rarity[covers.needs.start[project] : covers.needs.start[project + 1]]
        count, missing = _start_cover(covers, requirements, open_heads, available)  # 7
        candidates, size = covers.candidates[:count], 0
        while missing:  # 8
            expert = _best_candidate(covers, candidates, tradeoff if size else 1.0)  # 9-17
            if expert < 0:
                size = 0
                break
            members[size] = expert  # 18
            size += 1
            missing -= _fill(covers, requirements, expert)
            if missing and tradeoff < 1:
                row = cache.rows[slot(cache, expert)]
                for other in candidates:
                    covers.distance[other] += row[other]
        for at in range(size, len(members)):
            members[at] = -1
        for other in candidates:
            covers.skills[other], covers.distance[other] = 0, 0.0


@inner
def _start_cover(covers: _Covers, requirements: Ints, open_heads: Ints, available: Flags) -> tuple[int, int]:
    """Count Skill(e, p) for everyone in ℛ. Returns how many have any, and how many heads are open."""
    count = missing = 0
    for requirement in requirements:
        covers.heads[requirement] = open_heads[requirement]
        missing += open_heads[requirement]
        if open_heads[requirement]:
            for expert in row_of(covers.holders, covers.needs.items[requirement]):
                if available[expert]:
                    if covers.skills[expert] == 0:
                        covers.candidates[count] = expert
                        count += 1
                    covers.skills[expert] += 1
    return count, missing


@inner
def _best_candidate(covers: _Covers, candidates: Ints, tradeoff: float) -> int:
    """The argmax of Equation 2, or -1 if nobody covers anything."""
    best, best_score = -1, -1.0
    for expert in candidates:
        if covers.skills[expert] > 0:  # 10
            score = 0.0  # a division by 0 gives infinity
            if tradeoff > 0:
                score += tradeoff * min(covers.skills[expert], covers.capacity[expert]) / covers.cost[expert]
            if tradeoff < 1:
                score += (1 - tradeoff) / covers.distance[expert]
            if score * TIE > best_score or (score >= best_score * TIE and expert < best):
                best, best_score = expert, score
    return best


@inner
def _fill(covers: _Covers, requirements: Ints, expert: int) -> int:
    """Update S_p: the expert fills what their capacity allows, rarest first. Returns how many heads that is."""
    filled, reach = 0, min(covers.skills[expert], covers.capacity[expert])
    for requirement in requirements:
        holders = row_of(covers.holders, covers.needs.items[requirement])
        if filled < reach and covers.heads[requirement] and _holds(holders, expert):
            filled += 1
            covers.heads[requirement] -= 1
            if covers.heads[requirement] == 0:
                for other in holders:
                    if covers.skills[other] > 0:
                        covers.skills[other] -= 1
    covers.skills[expert] = 0
    return filled


@inner
def _holds(holders: Ints, expert: int) -> bool:
    low, high = 0, len(holders)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if holders[middle] < expert else (low, middle)
    return bool(low < len(holders) and holders[low] == expert)
