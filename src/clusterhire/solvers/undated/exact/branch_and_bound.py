"""Depth-first branch and bound for small problems. It proves the whole ranking, ties included, or runs out of work.

It decides every project, the most profitable first, and then hires or rules out one holder at a time until no need is
short. A node is pruned unless it could beat the best plan with the profit of all undecided projects and the least
further spend and distance that its shortages force.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats, Ints, Ragged
from clusterhire.compiled import Records, borrow, inline, inner, kernel, records, row_of
from clusterhire.solvers.runtime.scoring import Scoring, outranks, rank_of
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.instance.staffing import Staffing, assign_tasks, augment, drop, join, leave, take

_MOST_CANDIDATES, _MOST_PROJECTS = 80, 24
_WORK_BETWEEN_POLLS = 2e6


class _Candidate:
    """What the tree knows of one candidate at the current node."""

    cost: float
    hire_charge: float
    team_distance: float  # their summed distance to the team
    ruled_out: int
    reach: float  # how many tasks in deficit they could take


class _Node:
    """The totals of the decisions made so far."""

    profit: float
    spend: float
    communication: float
    charges: float
    depth: int
    branch: int  # whom to decide on next


class _Tree(NamedTuple):
    """The search's data, its path to the current node, and the best plan found."""

    staffing: Staffing
    scoring: Scoring
    people: Records[_Candidate]
    holders: Ragged
    distance: Floats
    order: Ints  # the projects to decide
    profit: Floats
    undecided: Floats  # the profit of `order[at:]`
    deficit: Ints  # by short need: the tasks that its hired holders could not do even if they did nothing else
    path: Ints  # the decisions so far: e for expert e, and -1 - p for project p
    now: Records[_Node]
    best_rank: Floats
    best_hired: Ints
    best_taken: Ints


def is_small(instance: Instance) -> bool:
    return len(instance.people) <= _MOST_CANDIDATES and len(instance.projects) <= _MOST_PROJECTS


def branch_and_bound(optimisation: Optimisation, work: float) -> None:
    """Offer the optimisation the best plan found, and mark it proved if the whole tree was seen."""
    instance, formulation, f64, i64 = optimisation.instance, optimisation.formulation, np.float64, np.int64
    people = records(_Candidate, len(instance.people))
    people["cost"], people["hire_charge"] = instance.cost, formulation.hire_charge
    order = np.flatnonzero(instance.within_reach(formulation.scoring.budget) & ~formulation.required)
    order = order[np.argsort(-instance.profit[order], kind="stable")]
    tree = _Tree(
        staffing=Staffing.empty(instance),
        scoring=formulation.scoring,
        people=people,
        holders=instance.holders,
        distance=optimisation.distances.table(instance.people, instance.people),
        order=order,
        profit=instance.profit.astype(f64),
        undecided=np.append(np.cumsum(instance.profit[order][::-1])[::-1], 0).astype(f64),
        deficit=np.zeros(instance.need_count, i64),
        path=np.zeros(len(people) + len(order), i64),
        now=records(_Node),
        best_rank=np.array(optimisation.best.rank, f64),
        best_hired=np.full(len(people), -1),
        best_taken=np.full(len(instance.projects), -1),
    )
    pins = [np.flatnonzero(formulation.forced), -1 - np.flatnonzero(formulation.required)]
    finished = _explore(tree, np.concatenate(pins), min(work, _WORK_BETWEEN_POLLS))
    while not finished and tree.staffing.counts["work"][0] < work and not optimisation.effort.should_stop():
        finished = _explore(tree, order[:0], _WORK_BETWEEN_POLLS)
    if tuple(tree.best_rank) != optimisation.best.rank:
        optimisation.offer(np.flatnonzero(tree.best_hired > 0), np.flatnonzero(tree.best_taken > 0), -tree.best_rank[1])
    if finished:
        optimisation.value_bound, optimisation.ties_settled = optimisation.best.rank[0], True


@kernel
def _explore(by_value: _Tree, pins: Ints, work: float) -> bool:
    """Go on from where the last call stopped. Returns True at the end of the tree."""
    tree = borrow(by_value)
    now, limit = tree.now[0], tree.staffing.counts[0].work + work
    for choice in pins:
        _switch(tree, choice, 1)
    while tree.staffing.counts[0].work < limit:
        staffed = assign_tasks(tree.staffing)
        if _promising(tree):
            if now.depth < len(tree.order) or not staffed:
                tree.path[now.depth] = -1 - tree.order[now.depth] if now.depth < len(tree.order) else now.branch
                _switch(tree, tree.path[now.depth], 1)
                now.depth += 1
                continue
            _record(tree)
        if not _backtrack(tree):
            return True
    return False


@inner
def _switch(tree: _Tree, choice: int, sign: int) -> None:
    """Make a choice (`sign` 1) or undo it (-1). It is encoded as in `_Tree.path`."""
    now = tree.now[0]
    if choice < 0:
        now.profit += sign * tree.profit[-1 - choice]
        if sign > 0:
            take(tree.staffing, -1 - choice)
        else:
            drop(tree.staffing, -1 - choice)
        return
    person = tree.people[choice]
    now.spend += sign * person.cost
    now.charges += sign * person.hire_charge
    now.communication += sign * person.team_distance
    for other in range(len(tree.people)):
        tree.people[other].team_distance += sign * tree.distance[choice, other]
    if sign > 0:
        join(tree.staffing, choice)
    else:
        leave(tree.staffing, choice)


@inner
def _backtrack(tree: _Tree) -> bool:
    """Go back to the last choice that was made, and take the branch without it. Returns False if there is none."""
    now = tree.now[0]
    while now.depth:
        choice = tree.path[now.depth - 1]
        if tree.staffing.projects[-1 - choice].taken if choice < 0 else tree.staffing.experts[choice].hired:
            _switch(tree, choice, -1)
            if choice >= 0:
                tree.people[choice].ruled_out = 1
            return True
        if choice >= 0:
            tree.people[choice].ruled_out = 0
        now.depth -= 1
    return False


@inline
def _record(tree: _Tree) -> None:
    now, best = tree.now[0], tree.best_rank
    rank = rank_of(tree.scoring, now.profit, now.spend, now.communication, now.charges)
    if outranks(rank, (best[0], best[1], best[2], best[3])):
        best[0], best[1], best[2], best[3] = rank
        for expert in range(len(tree.people)):
            tree.best_hired[expert] = tree.staffing.experts[expert].hired
        for project in range(len(tree.profit)):
            tree.best_taken[project] = tree.staffing.projects[project].taken


@inline
def _open(tree: _Tree, expert: int) -> bool:
    return not tree.staffing.experts[expert].hired and not tree.people[expert].ruled_out


@inner
def _promising(tree: _Tree) -> bool:
    """Whether the best that could lie below this node beats the best known. It also picks whom to branch on."""
    staffing, now, best = tree.staffing, tree.now[0], tree.best_rank
    staffing.counts[0].work += len(staffing.arcs) // 4 + 8
    spend, distance = _bound_from_deficits(tree)
    if staffing.counts[0].shortages and spend < np.inf:
        other_spend, other_distance = _bound_from_shortage(tree)
        spend, distance = max(spend, other_spend), max(distance, other_distance)
    rewards = 0.0
    for expert in range(len(tree.people)):
        rewards += min(0.0, tree.people[expert].hire_charge) * _open(tree, expert)
    profit = now.profit + tree.undecided[min(now.depth, len(tree.order))]
    best_case = rank_of(
        tree.scoring, profit, now.spend + spend * (1 - 1e-12), now.communication + distance, now.charges + rewards
    )
    return outranks(best_case, (best[0], best[1], best[2], best[3]))


@inner
def _bound_from_deficits(tree: _Tree) -> tuple[float, float]:
    """Lower bounds on further spend and distance, if each task in deficit went to the cheapest holder per task."""
    staffing = tree.staffing
    for person in tree.people:
        person.reach = 0.0
    for at in range(staffing.counts[0].shortages):
        need = staffing.needs[staffing.shortages[at]]
        deficit = need.demand
        for place in range(need.first, need.first + need.members):
            deficit -= min(staffing.experts[staffing.arcs[staffing.serving[place]].expert].capacity, need.limit)
        tree.deficit[at] = deficit
        for expert in row_of(tree.holders, staffing.shortages[at]):
            tree.people[expert].reach += min(max(deficit, 0), need.limit)
    spend = distance = 0.0
    tree.now[0].branch, fewest = -1, len(tree.people) + 1
    for at in range(staffing.counts[0].shortages):
        if tree.deficit[at] > 0:
            cheapest, nearest, choice, holders = np.inf, np.inf, -1, 0
            for expert in row_of(tree.holders, staffing.shortages[at]):
                if _open(tree, expert):
                    person, holders = tree.people[expert], holders + 1
                    tasks = min(person.reach, staffing.experts[expert].capacity)
                    nearest = min(nearest, person.team_distance / tasks)
                    if person.cost / tasks < cheapest:
                        cheapest, choice = person.cost / tasks, expert
            if holders == 0:
                return np.inf, 0.0
            spend, distance = spend + tree.deficit[at] * cheapest, distance + tree.deficit[at] * nearest
            if holders < fewest:
                tree.now[0].branch, fewest = choice, holders
    return spend, distance


@inner
def _bound_from_shortage(tree: _Tree) -> tuple[float, float]:
    """Lower bounds on the same from the total shortage, which each new hire cuts by at most their capacity."""
    staffing, now, short = tree.staffing, tree.now[0], 0
    for at in range(staffing.counts[0].shortages):
        short += staffing.needs[staffing.shortages[at]].short
    if now.branch < 0:
        augment(staffing, staffing.shortages[0])  # it fails, and lists the needs whose holders could help
        for at in range(staffing.counts[0].reached):
            for expert in row_of(tree.holders, staffing.queue[at]):
                if _open(tree, expert) and (now.branch < 0 or tree.people[expert].cost < tree.people[now.branch].cost):
                    now.branch = expert
        if now.branch < 0:
            return np.inf, 0.0
    cheapest = nearest = np.inf
    for expert in range(len(tree.people)):
        if _open(tree, expert) and staffing.experts[expert].capacity:
            tasks = min(short, staffing.experts[expert].capacity)
            cheapest, nearest = (
                min(cheapest, tree.people[expert].cost / tasks),
                min(nearest, tree.people[expert].team_distance / tasks),
            )
    return short * cheapest, short * nearest
