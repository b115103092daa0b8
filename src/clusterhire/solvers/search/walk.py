"""The search's current plan, with the four steps that change it and a journal to take them back."""

from typing import Any, NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ragged
from clusterhire.compiled import inline, inner
from clusterhire.solvers import staffing
from clusterhire.solvers.goal import Goal, Terms
from clusterhire.solvers.pool import Pool
from clusterhire.solvers.staffing import Staffing, records

# The columns of `Walk.lists`.
TEAM, TAKEN, CHANGED, SUSPECTS = range(4)
NEVER = 2**62  # a person or project is barred from every trial up to the one in their `barred` field


class Walk(NamedTuple):
    s: Staffing
    people: Array
    needs: Array
    projects: Array
    holders: Array  # for each need, from its `first`: its holders, most promising first
    wanting: Array  # for each need, from its `first_project`: the projects that require it
    distance: Floats  # between candidates; empty where distance does not count
    near: Floats  # each candidate's summed distance to the team as last committed
    lists: Array
    journal: Array  # an expert's number, or -1 less a project's, for each step since the last commit
    now: Array  # one record: totals, list sizes, weights and terms
    chance: Array

    @staticmethod
    def empty(pool: Pool, goal: Goal, merit: Floats, distance: Floats) -> "Walk":
        i32, i64, f64 = np.int32, np.int64, np.float64
        people = records(
            len(pool.people), cost=f64, fee=f64, potential=f64, barred=i64, forced=i32, place=i32, suspect=i32
        )
        people["cost"], people["fee"], people["forced"] = pool.cost, goal.fee, goal.forced

        reachable = pool.within_reach(goal.terms.budget)
        projects = records(
            len(pool.projects),
            profit=f64,
            lack_cost=f64,
            lack_distance=f64,
            barred=i64,
            missing=i32,
            place=i32,
            required=i32,
        )
        projects["profit"], projects["required"] = pool.profit, goal.required
        projects["barred"] = np.where(reachable, 0, NEVER)

        needs = records(
            pool.need_count,
            cost=f64,
            distance=f64,
            worth=f64,
            holders=i32,
            heads=i32,
            first_project=i32,
            last_project=i32,
            counted=i32,
        )
        needs["holders"], needs["heads"] = pool.holders.sizes(), pool.heads
        needs["first_project"], needs["last_project"] = pool.wanted_by.start[:-1], pool.wanted_by.start[1:]
        share = reachable * pool.profit / np.maximum(1, pool.needs.sizes())
        needs["worth"] = np.bincount(pool.needs.items, share[pool.owner], pool.need_count)

        holders = Ragged(
            pool.holders.start, pool.holders.items[np.lexsort((-merit[pool.holders.items], pool.holders.owners()))]
        )
        # No single repair takes more steps than this, and none starts once the journal is half full.
        steps = 4 * int(np.minimum(pool.headcount, len(people)).sum() + len(people) + len(projects)) + 64
        now = records(
            1,
            **dict.fromkeys(("profit", "spend", "communication", "fees", "on_spend", "on_distance", "on_profit"), f64),
            **dict.fromkeys(
                ("budget_push", "profit_push", "distance_push", "relief", "stiffness", *Terms._fields), f64
            ),
            **dict.fromkeys(("team", "taken", "changed", "suspects", "steps", "trial"), i64),
        )
        for name, term in goal.terms._asdict().items():
            now[name] = term
        return Walk(
            Staffing.empty(pool),
            people,
            needs,
            projects,
            holders.items.astype(i32),
            pool.owner[pool.wanted_by.items].astype(i32),
            distance,
            np.zeros(len(distance)),
            np.zeros((4, max(len(people), len(projects)) + 1), i32),
            np.zeros(2 * steps, i32),
            now,
            np.zeros(1, np.uint64),
        )


@inline
def distance_to_team(w: Walk, expert: int) -> float:
    """Trials are mostly rejected, so `near` is left alone and corrected here for the few who changed."""
    if len(w.near) == 0:
        return 0.0
    total = w.near[expert]
    for at in range(w.now[0].changed):
        other = w.lists[CHANGED, at]
        total += w.distance[other, expert] if w.s.experts[other].hired else -w.distance[other, expert]
    return total  # type: ignore[no-any-return]


@inline
def burden(w: Walk, expert: int) -> float:
    """What having this expert costs, in the objective and in pressure on the constraints."""
    person, now = w.people[expert], w.now[0]
    return now.on_spend * person.cost + now.on_distance * distance_to_team(w, expert) + person.fee  # type: ignore[no-any-return]


@inline
def _strain(now: Any, excess: float, limit: float) -> float:
    """Steeper the further a limit is broken. Room under it earns a `relief` that fades with depth."""
    depth = now.stiffness * excess / max(limit, 1.0)
    return excess * (1 + depth * (1 + depth) / 2 if excess > 0 else now.relief / (1 - depth))  # type: ignore[no-any-return]


@inline
def energy(now: Any, profit: float, spend: float, communication: float) -> float:
    """The value, less a push against the strain on each limit."""
    total = now.per_profit * profit - now.per_spend * spend - now.per_distance * communication - now.fees
    total -= now.budget_push * _strain(now, spend - now.budget, now.budget)
    if now.profit_push > 0:
        total -= now.profit_push * _strain(now, now.min_profit - profit, now.min_profit)
    if now.distance_push > 0:
        total -= now.distance_push * _strain(now, communication - now.max_communication, now.max_communication)
    return total  # type: ignore[no-any-return]


@inline
def current_energy(w: Walk) -> float:
    now = w.now[0]
    return energy(now, now.profit, now.spend, now.communication)


@inline
def _suspect_servers(w: Walk, need: int) -> None:
    """Those who serve this need may have become redundant."""
    first = w.s.needs[need].first
    for place in range(first, first + w.s.needs[need].members):
        expert = w.s.arcs[w.s.serving[place]].expert
        if not w.people[expert].suspect:
            w.people[expert].suspect = 1
            w.lists[SUSPECTS, w.now[0].suspects] = expert
            w.now[0].suspects += 1


@inner
def _switch_expert(w: Walk, expert: int) -> None:
    now, person, s = w.now[0], w.people[expert], w.s
    sign = -1 if s.experts[expert].hired else 1
    now.communication += sign * distance_to_team(w, expert)
    now.spend += sign * person.cost
    now.fees += sign * person.fee
    if sign > 0:
        staffing.join(s, expert)
        w.lists[TEAM, now.team], person.place = expert, now.team
    else:
        staffing.leave(s, expert)
        last = w.lists[TEAM, now.team - 1]
        w.lists[TEAM, person.place], w.people[last].place = last, person.place
    now.team += sign

    at = 0
    while at < now.changed and w.lists[CHANGED, at] != expert:
        at += 1
    if at == now.changed:
        w.lists[CHANGED, at] = expert
        now.changed += 1
    else:
        now.changed -= 1
        w.lists[CHANGED, at] = w.lists[CHANGED, now.changed]

    work = 25
    for arc in range(s.experts[expert].first, s.experts[expert].last):
        need = w.needs[s.arcs[arc].need]
        if s.needs[s.arcs[arc].need].members + (sign < 0) <= need.heads:
            work += need.last_project - need.first_project
            for at in range(need.first_project, need.last_project):
                project = w.projects[w.wanting[at]]
                project.missing -= sign
                project.lack_cost -= sign * need.cost
                project.lack_distance -= sign * need.distance
    s.counts[0].work += work // 3


@inner
def _switch_project(w: Walk, project: int) -> None:
    now, work = w.now[0], w.projects[project]
    if w.s.projects[project].taken:
        staffing.drop(w.s, project)
        now.taken -= 1
        now.profit -= work.profit
        last = w.lists[TAKEN, now.taken]
        w.lists[TAKEN, work.place], w.projects[last].place = last, work.place
    else:
        staffing.take(w.s, project)
        w.lists[TAKEN, now.taken], work.place = project, now.taken
        now.taken += 1
        now.profit += work.profit


@inline
def _log(w: Walk, step: int) -> None:
    w.journal[w.now[0].steps] = step
    w.now[0].steps += 1


@inline
def journal_has_room(w: Walk) -> bool:
    return 2 * w.now[0].steps < len(w.journal)  # type: ignore[no-any-return]


@inner
def hire(w: Walk, expert: int) -> None:
    _log(w, expert)
    _switch_expert(w, expert)
    for arc in range(w.s.experts[expert].first, w.s.experts[expert].last):
        _suspect_servers(w, w.s.arcs[arc].need)


@inline
def fire(w: Walk, expert: int) -> None:
    _log(w, expert)
    _switch_expert(w, expert)


@inline
def take(w: Walk, project: int) -> None:
    _log(w, -1 - project)
    _switch_project(w, project)


@inner
def drop(w: Walk, project: int) -> None:
    _log(w, -1 - project)
    _switch_project(w, project)
    for at in range(w.s.projects[project].first, w.s.projects[project].last):
        need = w.s.needs[w.s.wants[at].need]
        if need.demand == 0 or need.members > 1:
            _suspect_servers(w, w.s.wants[at].need)


@inner
def roll_back(w: Walk, steps: int) -> None:
    """Return to the staffable plan of when the journal had this many steps."""
    now = w.now[0]
    while now.steps > steps:
        now.steps -= 1
        step = w.journal[now.steps]
        if step >= 0:
            _switch_expert(w, step)
        else:
            _switch_project(w, -1 - step)
    staffing.settle(w.s)


@inner
def commit(w: Walk) -> None:
    now, near = w.now[0], w.near
    for at in range(now.changed if len(near) else 0):
        other = w.lists[CHANGED, at]
        sign, row = 1.0 if w.s.experts[other].hired else -1.0, w.distance[other]
        for expert in range(len(near)):
            near[expert] += sign * row[expert]
    w.s.counts[0].work += now.changed * len(near) // 24
    now.changed = now.steps = 0


def fresh_copy(template: Walk) -> Walk:
    """A walk of one's own. The lists that no step changes are shared."""
    s = Staffing._make(array.copy() for array in template.s)
    own = ("people", "needs", "projects", "near", "lists", "journal", "now", "chance")
    return template._replace(s=s, **{name: getattr(template, name).copy() for name in own})
