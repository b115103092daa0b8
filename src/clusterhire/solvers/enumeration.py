"""Branch and bound for small problems: it settles the whole ranking, ties included, or runs out of work.

It decides every project, richest first, and then hires or rules out one holder at a time until nothing is short.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints, Ragged
from clusterhire.compiled import borrow, inline, inner, kernel, row_of
from clusterhire.solvers.goal import Terms, outranks, rank_of
from clusterhire.solvers.pool import Pool
from clusterhire.solvers.staffing import Staffing, drop, join, leave, make_room, records, settle, take
from clusterhire.solvers.task import Task

_MOST_CANDIDATES, _MOST_PROJECTS = 80, 24
_WORK_BETWEEN_POLLS = 2e6


class _Tree(NamedTuple):
    s: Staffing
    terms: Terms
    people: Array
    holders: Ragged
    distance: Floats
    order: Ints  # the projects to decide
    profit: Floats
    undecided: Floats  # the profit of `order[at:]`
    deficit: Ints  # by need: the tasks that its hired holders could not do even if they did nothing else
    path: Ints  # the decisions so far: an expert's number, or -1 less a project's
    now: Array
    best_rank: Floats
    best_hired: Ints
    best_taken: Ints


def is_small(pool: Pool) -> bool:
    return len(pool.people) <= _MOST_CANDIDATES and len(pool.projects) <= _MOST_PROJECTS


def enumerate_plans(task: Task, work: float) -> None:
    """Offer the task the best plan found, and mark it proved if the whole tree was seen."""
    pool, goal, f64, i64 = task.pool, task.goal, np.float64, np.int64
    people = records(len(pool.people), cost=f64, fee=f64, near=f64, ruled_out=i64, reach=f64)
    people["cost"], people["fee"] = pool.cost, goal.fee
    order = np.flatnonzero(pool.within_reach(goal.terms.budget) & ~goal.required)
    order = order[np.argsort(-pool.profit[order], kind="stable")]
    tree = _Tree(
        Staffing.empty(pool),
        goal.terms,
        people,
        pool.holders,
        task.distances.table(pool.people, pool.people),
        order,
        pool.profit.astype(f64),
        np.append(np.cumsum(pool.profit[order][::-1])[::-1], 0).astype(f64),
        np.zeros(pool.need_count, i64),
        np.zeros(len(people) + len(order), i64),
        records(1, profit=f64, spend=f64, communication=f64, fees=f64, depth=i64, branch=i64),
        np.array(task.best.rank, f64),
        np.full(len(people), -1),
        np.full(len(pool.projects), -1),
    )
    pins = [np.flatnonzero(goal.forced), -1 - np.flatnonzero(goal.required)]
    finished = _explore(tree, np.concatenate(pins), min(work, _WORK_BETWEEN_POLLS))
    while not finished and tree.s.counts[0]["work"] < work and not task.should_stop():
        finished = _explore(tree, order[:0], _WORK_BETWEEN_POLLS)
    if tuple(tree.best_rank) != task.best.rank:
        task.offer(np.flatnonzero(tree.best_hired > 0), np.flatnonzero(tree.best_taken > 0), -tree.best_rank[1])
    if finished:
        task.value_bound, task.ties_settled = task.best.rank[0], True


@kernel
def _explore(tree: _Tree, pins: Ints, work: float) -> bool:
    """Go on from where the last call stopped. Returns True at the end of the tree."""
    t = borrow(tree)
    now, limit = t.now[0], t.s.counts[0].work + work
    for choice in pins:
        _switch(t, choice, 1)
    while t.s.counts[0].work < limit:
        staffed = settle(t.s)
        if _promising(t):
            if now.depth < len(t.order) or not staffed:
                t.path[now.depth] = -1 - t.order[now.depth] if now.depth < len(t.order) else now.branch
                _switch(t, t.path[now.depth], 1)
                now.depth += 1
                continue
            _record(t)
        if not _backtrack(t):
            return True
    return False


@inner
def _switch(t: _Tree, choice: int, sign: int) -> None:
    now = t.now[0]
    if choice < 0:
        now.profit += sign * t.profit[-1 - choice]
        if sign > 0:
            take(t.s, -1 - choice)
        else:
            drop(t.s, -1 - choice)
        return
    person = t.people[choice]
    now.spend += sign * person.cost
    now.fees += sign * person.fee
    now.communication += sign * person.near
    for other in range(len(t.people)):
        t.people[other].near += sign * t.distance[choice, other]
    if sign > 0:
        join(t.s, choice)
    else:
        leave(t.s, choice)


@inner
def _backtrack(t: _Tree) -> bool:
    """Turn the last yes into a no. Returns False if there is none."""
    now = t.now[0]
    while now.depth:
        choice = t.path[now.depth - 1]
        if t.s.projects[-1 - choice].taken if choice < 0 else t.s.experts[choice].hired:
            _switch(t, choice, -1)
            if choice >= 0:
                t.people[choice].ruled_out = 1
            return True
        if choice >= 0:
            t.people[choice].ruled_out = 0
        now.depth -= 1
    return False


@inline
def _record(t: _Tree) -> None:
    now, best = t.now[0], t.best_rank
    rank = rank_of(t.terms, now.profit, now.spend, now.communication, now.fees)
    if outranks(rank, (best[0], best[1], best[2], best[3])):
        best[0], best[1], best[2], best[3] = rank
        for expert in range(len(t.people)):
            t.best_hired[expert] = t.s.experts[expert].hired
        for project in range(len(t.profit)):
            t.best_taken[project] = t.s.projects[project].taken


@inline
def _open(t: _Tree, expert: int) -> bool:
    return not t.s.experts[expert].hired and not t.people[expert].ruled_out


@inner
def _promising(t: _Tree) -> bool:
    """Whether the best that could lie below this node beats the best known. It also picks whom to branch on."""
    s, now, best = t.s, t.now[0], t.best_rank
    s.counts[0].work += len(s.arcs) // 4 + 8
    spend, distance = _floor_from_deficits(t)
    if s.counts[0].shortages and spend < np.inf:
        other_spend, other_distance = _floor_from_shortage(t)
        spend, distance = max(spend, other_spend), max(distance, other_distance)
    rewards = 0.0
    for expert in range(len(t.people)):
        rewards += min(0.0, t.people[expert].fee) * _open(t, expert)
    profit = now.profit + t.undecided[min(now.depth, len(t.order))]
    hope = rank_of(t.terms, profit, now.spend + spend * (1 - 1e-12), now.communication + distance, now.fees + rewards)
    return outranks(hope, (best[0], best[1], best[2], best[3]))


@inner
def _floor_from_deficits(t: _Tree) -> tuple[float, float]:
    """The least further spend and distance, if each task in deficit went to its best-value holder."""
    s = t.s
    for person in t.people:
        person.reach = 0.0
    for at in range(s.counts[0].shortages):
        need = s.needs[s.shortages[at]]
        deficit = need.demand
        for place in range(need.first, need.first + need.members):
            deficit -= min(s.experts[s.arcs[s.serving[place]].expert].capacity, need.limit)
        t.deficit[at] = deficit
        for expert in row_of(t.holders, s.shortages[at]):
            t.people[expert].reach += min(max(deficit, 0), need.limit)
    spend = distance = 0.0
    t.now[0].branch, fewest = -1, len(t.people) + 1
    for at in range(s.counts[0].shortages):
        if t.deficit[at] > 0:
            cheapest, nearest, choice, holders = np.inf, np.inf, -1, 0
            for expert in row_of(t.holders, s.shortages[at]):
                if _open(t, expert):
                    person, holders = t.people[expert], holders + 1
                    tasks = min(person.reach, s.experts[expert].capacity)
                    nearest = min(nearest, person.near / tasks)
                    if person.cost / tasks < cheapest:
                        cheapest, choice = person.cost / tasks, expert
            if holders == 0:
                return np.inf, 0.0
            spend, distance = spend + t.deficit[at] * cheapest, distance + t.deficit[at] * nearest
            if holders < fewest:
                t.now[0].branch, fewest = choice, holders
    return spend, distance


@inner
def _floor_from_shortage(t: _Tree) -> tuple[float, float]:
    """The same from the total shortage, which each new hire cuts by at most their capacity."""
    s, now, short = t.s, t.now[0], 0
    for at in range(s.counts[0].shortages):
        short += s.needs[s.shortages[at]].short
    if now.branch < 0:
        make_room(s, s.shortages[0])  # it fails, and lists the needs whose holders could help
        for at in range(s.counts[0].reached):
            for expert in row_of(t.holders, s.queue[at]):
                if _open(t, expert) and (now.branch < 0 or t.people[expert].cost < t.people[now.branch].cost):
                    now.branch = expert
        if now.branch < 0:
            return np.inf, 0.0
    cheapest = nearest = np.inf
    for expert in range(len(t.people)):
        if _open(t, expert) and s.experts[expert].capacity:
            tasks = min(short, s.experts[expert].capacity)
            cheapest, nearest = (
                min(cheapest, t.people[expert].cost / tasks),
                min(nearest, t.people[expert].near / tasks),
            )
    return short * cheapest, short * nearest
