"""Random, the paper's baseline: the best of 10,000 groups, each drawn from all experts until the budget is full."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, Ragged, offsets
from clusterhire.compiled import inner, kernel, row_of
from clusterhire.model.draft import Draft
from clusterhire.network.distances import Distances
from clusterhire.solvers.runtime.rng import below
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.staffing import Staffing, drop, join, leave, staffed, take_in_order
from clusterhire.solvers.undated.paper.greedy import first_best

GROUPS = 10_000
_MEMBERS_AT_ONCE = 4_000_000
_TIE = 1 - 1e-13  # 1/CC is tiny for a large group, and must still count


class _Pool(NamedTuple):
    """Everyone who may be drawn, cheapest first."""

    expert: Ints
    cost: Ints
    candidate: Ints  # the number in the instance, or -1 for someone who can fill nothing
    component: Ints
    budget: int
    # Working memory:
    drawn: Flags
    group: Ints


def random_groups(
    instance: Instance,
    cost: Ints,
    available: Flags,
    distances: Distances,
    weights: tuple[float, float],
    seed: int,
    should_stop: Callable[[], bool],
) -> Draft:
    """`weights` are those of profit and of closeness in the paper's objective."""
    experts = np.flatnonzero(available)
    experts = experts[np.argsort(cost[experts], kind="stable")]
    candidate = np.full(len(cost), -1)
    candidate[instance.people] = np.arange(len(instance.people))
    component = np.unique(distances.component[experts], return_inverse=True)[1]
    working = np.zeros(len(experts), bool), np.zeros(len(experts), np.int64)
    pool = _Pool(experts, cost[experts], candidate[experts], component, instance.budget, *working)
    by_profit = np.argsort(-instance.profit, kind="stable")
    # Where the budget pays for everyone, all groups are the same.
    seeds = np.random.SeedSequence(seed).generate_state(GROUPS if pool.cost.sum() > instance.budget else 1, np.uint64)

    staffing, scored = Staffing.empty(instance), []
    at_once = max(1, _MEMBERS_AT_ONCE // (1 + len(_group(pool, seeds[:1].copy()))))
    for at in range(0, len(seeds), at_once):
        scored.append(_score_groups(pool, seeds[at : at + at_once].copy(), staffing, by_profit, instance.profit))
        if should_stop():
            break
    profit, apart = np.concatenate(scored).T

    # Pairs in different components give a floor on a group's communication cost, and so a ceiling on its objective.
    communication = apart * (distances.unreachable / distances.unit)

    def objective() -> Floats:
        return np.asarray(weights[0] * profit + weights[1] / np.maximum(1, communication))

    unmeasured = np.full(len(profit), distances.present and weights[1] > 0)
    batch = 1
    while True:
        best_measured = objective()[~unmeasured].max(initial=0)
        rivals = np.flatnonzero(unmeasured & (objective() >= best_measured * _TIE))
        if len(rivals) == 0 or (batch > 1 and should_stop()):
            break
        rivals = rivals[np.argsort(-objective()[rivals], kind="stable")][:batch]
        communication[rivals] += _along_paths([experts[_group(pool, seeds[[at]])] for at in rivals], distances)
        unmeasured[rivals], batch = False, at_once
    group = _group(pool, seeds[[first_best(np.where(unmeasured, 0, objective()), _TIE)]])
    team = pool.candidate[group]
    return staffed(instance, np.sort(team[team >= 0]), by_profit)._replace(hired=experts[group])


def _along_paths(groups: list[Ints], distances: Distances) -> Floats:
    """Each group's summed distance over the pairs that have a path. One search serves all of a person's groups."""
    groups = [group[distances.node[group] >= 0] for group in groups]
    people, places = np.unique(np.concatenate(groups), return_inverse=True)
    members = Ragged(offsets([len(group) for group in groups]), places)
    memberships, total = members.transposed(len(people)), np.zeros(len(groups))
    for sources, block in distances.blocks(people, people):
        _add_distances(sources, np.ascontiguousarray(block.T), memberships, members, total)
    return total / 2


@kernel
def _add_distances(sources: Ints, block: Floats, memberships: Ragged, members: Ragged, total: Floats) -> None:
    for at in range(len(sources)):
        for group in row_of(memberships, sources[at]):
            for other in row_of(members, group):
                if block[other, at] < np.inf:
                    total[group] += block[other, at]


@inner
def _draw(pool: _Pool, state: Array) -> int:
    """Draw among those who still fit until nobody does. Returns the size of the group."""
    size, left, fitting, drawn_fitting = 0, pool.budget, len(pool.cost), 0
    while True:
        if fitting and pool.cost[fitting - 1] > left:
            low = 0
            while low < fitting:
                middle = (low + fitting) // 2
                low, fitting = (middle + 1, fitting) if pool.cost[middle] <= left else (low, middle)
            drawn_fitting = 0
            for member in pool.group[:size]:
                drawn_fitting += member < fitting
        if drawn_fitting == fitting:
            break
        pick = below(state, fitting)
        if not pool.drawn[pick]:
            pool.drawn[pick], pool.group[size] = True, pick
            size, drawn_fitting, left = size + 1, drawn_fitting + 1, left - pool.cost[pick]
    for member in pool.group[:size]:
        pool.drawn[member] = False
    return size


@kernel
def _group(pool: _Pool, state: Array) -> Ints:
    return pool.group[: _draw(pool, state)].copy()


@kernel
def _score_groups(pool: _Pool, seeds: Array, staffing: Staffing, by_profit: Ints, profit: Ints) -> Floats:
    """For each group, its profit and how many of its pairs have no path."""
    scores, in_component = np.zeros((len(seeds), 2)), np.zeros(len(pool.cost), np.int32)
    for at in range(len(seeds)):
        group = pool.group[: _draw(pool, seeds[at : at + 1])]
        apart = len(group) * (len(group) - 1) // 2
        for member in group:
            apart -= in_component[pool.component[member]]
            in_component[pool.component[member]] += 1
            if pool.candidate[member] >= 0:
                join(staffing, pool.candidate[member])
        take_in_order(staffing, by_profit)
        for project in by_profit:
            if staffing.projects[project].taken:
                scores[at, 0] += profit[project]
                drop(staffing, project)
        for member in group:
            in_component[pool.component[member]] = 0
            if pool.candidate[member] >= 0:
                leave(staffing, pool.candidate[member])
        scores[at, 1] = apart
    return scores
