"""The search's current plan, with the four steps that change it and a journal to take them back."""

from typing import Any, NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ragged
from clusterhire.compiled import inline, inner
from clusterhire.solvers.instance import staffing as flow
from clusterhire.solvers.instance.arrays import Instance
from clusterhire.solvers.instance.formulation import Formulation, Scoring
from clusterhire.solvers.instance.staffing import Staffing, records

# The columns of `State.lists`.
TEAM, TAKEN, CHANGED, SUSPECTS = range(4)
NEVER = 2**62  # a person or project is barred from every trial up to the one in their `barred` field


class State(NamedTuple):
    staffing: Staffing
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
    def empty(instance: Instance, formulation: Formulation, merit: Floats, distance: Floats) -> "State":
        i32, i64, f64 = np.int32, np.int64, np.float64
        people = records(
            len(instance.people), cost=f64, fee=f64, potential=f64, barred=i64, forced=i32, place=i32, suspect=i32
        )
        people["cost"], people["fee"], people["forced"] = instance.cost, formulation.fee, formulation.forced

        reachable = instance.within_reach(formulation.scoring.budget)
        projects = records(
            len(instance.projects),
            profit=f64,
            lack_cost=f64,
            lack_distance=f64,
            barred=i64,
            missing=i32,
            place=i32,
            required=i32,
        )
        projects["profit"], projects["required"] = instance.profit, formulation.required
        projects["barred"] = np.where(reachable, 0, NEVER)

        needs = records(
            instance.need_count,
            cost=f64,
            distance=f64,
            worth=f64,
            holders=i32,
            heads=i32,
            first_project=i32,
            last_project=i32,
            counted=i32,
        )
        needs["holders"], needs["heads"] = instance.holders.sizes(), instance.heads
        needs["first_project"], needs["last_project"] = instance.wanted_by.start[:-1], instance.wanted_by.start[1:]
        share = reachable * instance.profit / np.maximum(1, instance.needs.sizes())
        needs["worth"] = np.bincount(instance.needs.items, share[instance.owner], instance.need_count)

        holders = Ragged(
            instance.holders.start,
            instance.holders.items[np.lexsort((-merit[instance.holders.items], instance.holders.owners()))],
        )
        # No single repair takes more steps than this, and none starts once the journal is half full.
        steps = 4 * int(np.minimum(instance.headcount, len(people)).sum() + len(people) + len(projects)) + 64
        now = records(
            1,
            **dict.fromkeys(("profit", "spend", "communication", "fees", "on_spend", "on_distance", "on_profit"), f64),
            **dict.fromkeys(
                ("budget_penalty", "profit_penalty", "distance_penalty", "relief", "stiffness", *Scoring._fields), f64
            ),
            **dict.fromkeys(("team", "taken", "changed", "suspects", "steps", "trial"), i64),
        )
        for name, term in formulation.scoring._asdict().items():
            now[name] = term
        return State(
            Staffing.empty(instance),
            people,
            needs,
            projects,
            holders.items.astype(i32),
            instance.owner[instance.wanted_by.items].astype(i32),
            distance,
            np.zeros(len(distance)),
            np.zeros((4, max(len(people), len(projects)) + 1), i32),
            np.zeros(2 * steps, i32),
            now,
            np.zeros(1, np.uint64),
        )


@inline
def distance_to_team(state: State, expert: int) -> float:
    """Trials are mostly rejected, so `near` is left alone and corrected here for the few who changed."""
    if len(state.near) == 0:
        return 0.0
    total = state.near[expert]
    for at in range(state.now[0].changed):
        other = state.lists[CHANGED, at]
        total += (
            state.distance[other, expert] if state.staffing.experts[other].hired else -state.distance[other, expert]
        )
    return total  # type: ignore[no-any-return]


@inline
def burden(state: State, expert: int) -> float:
    """What having this expert costs, in the objective and in pressure on the constraints."""
    person, now = state.people[expert], state.now[0]
    return now.on_spend * person.cost + now.on_distance * distance_to_team(state, expert) + person.fee  # type: ignore[no-any-return]


@inline
def _strain(now: Any, excess: float, limit: float) -> float:
    """Steeper the further a limit is broken. Room under it earns a `relief` that fades with depth."""
    depth = now.stiffness * excess / max(limit, 1.0)
    return excess * (1 + depth * (1 + depth) / 2 if excess > 0 else now.relief / (1 - depth))  # type: ignore[no-any-return]


@inline
def penalised_value(now: Any, profit: float, spend: float, communication: float) -> float:
    """The value, less a push against the strain on each limit."""
    total = now.per_profit * profit - now.per_spend * spend - now.per_distance * communication - now.fees
    total -= now.budget_penalty * _strain(now, spend - now.budget, now.budget)
    if now.profit_penalty > 0:
        total -= now.profit_penalty * _strain(now, now.min_profit - profit, now.min_profit)
    if now.distance_penalty > 0:
        total -= now.distance_penalty * _strain(now, communication - now.max_communication, now.max_communication)
    return total  # type: ignore[no-any-return]


@inline
def current_value(state: State) -> float:
    now = state.now[0]
    return penalised_value(now, now.profit, now.spend, now.communication)


@inline
def _suspect_servers(state: State, need: int) -> None:
    """Those who serve this need may have become redundant."""
    first = state.staffing.needs[need].first
    for place in range(first, first + state.staffing.needs[need].members):
        expert = state.staffing.arcs[state.staffing.serving[place]].expert
        if not state.people[expert].suspect:
            state.people[expert].suspect = 1
            state.lists[SUSPECTS, state.now[0].suspects] = expert
            state.now[0].suspects += 1


@inner
def _switch_expert(state: State, expert: int) -> None:
    now, person, staffing = state.now[0], state.people[expert], state.staffing
    sign = -1 if staffing.experts[expert].hired else 1
    now.communication += sign * distance_to_team(state, expert)
    now.spend += sign * person.cost
    now.fees += sign * person.fee
    if sign > 0:
        flow.join(staffing, expert)
        state.lists[TEAM, now.team], person.place = expert, now.team
    else:
        flow.leave(staffing, expert)
        last = state.lists[TEAM, now.team - 1]
        state.lists[TEAM, person.place], state.people[last].place = last, person.place
    now.team += sign

    at = 0
    while at < now.changed and state.lists[CHANGED, at] != expert:
        at += 1
    if at == now.changed:
        state.lists[CHANGED, at] = expert
        now.changed += 1
    else:
        now.changed -= 1
        state.lists[CHANGED, at] = state.lists[CHANGED, now.changed]

    work = 25
    for arc in range(staffing.experts[expert].first, staffing.experts[expert].last):
        need = state.needs[staffing.arcs[arc].need]
        if staffing.needs[staffing.arcs[arc].need].members + (sign < 0) <= need.heads:
            work += need.last_project - need.first_project
            for at in range(need.first_project, need.last_project):
                project = state.projects[state.wanting[at]]
                project.missing -= sign
                project.lack_cost -= sign * need.cost
                project.lack_distance -= sign * need.distance
    staffing.counts[0].work += work // 3


@inner
def _switch_project(state: State, project: int) -> None:
    now, work = state.now[0], state.projects[project]
    if state.staffing.projects[project].taken:
        flow.drop(state.staffing, project)
        now.taken -= 1
        now.profit -= work.profit
        last = state.lists[TAKEN, now.taken]
        state.lists[TAKEN, work.place], state.projects[last].place = last, work.place
    else:
        flow.take(state.staffing, project)
        state.lists[TAKEN, now.taken], work.place = project, now.taken
        now.taken += 1
        now.profit += work.profit


@inline
def _log(state: State, step: int) -> None:
    state.journal[state.now[0].steps] = step
    state.now[0].steps += 1


@inline
def journal_has_room(state: State) -> bool:
    return 2 * state.now[0].steps < len(state.journal)  # type: ignore[no-any-return]


@inner
def hire(state: State, expert: int) -> None:
    _log(state, expert)
    _switch_expert(state, expert)
    for arc in range(state.staffing.experts[expert].first, state.staffing.experts[expert].last):
        _suspect_servers(state, state.staffing.arcs[arc].need)


@inline
def fire(state: State, expert: int) -> None:
    _log(state, expert)
    _switch_expert(state, expert)


@inline
def take(state: State, project: int) -> None:
    _log(state, -1 - project)
    _switch_project(state, project)


@inner
def drop(state: State, project: int) -> None:
    _log(state, -1 - project)
    _switch_project(state, project)
    for at in range(state.staffing.projects[project].first, state.staffing.projects[project].last):
        need = state.staffing.needs[state.staffing.wants[at].need]
        if need.demand == 0 or need.members > 1:
            _suspect_servers(state, state.staffing.wants[at].need)


@inner
def roll_back(state: State, steps: int) -> None:
    """Return to the staffable plan of when the journal had this many steps."""
    now = state.now[0]
    while now.steps > steps:
        now.steps -= 1
        step = state.journal[now.steps]
        if step >= 0:
            _switch_expert(state, step)
        else:
            _switch_project(state, -1 - step)
    flow.settle(state.staffing)


@inner
def commit(state: State) -> None:
    now, near = state.now[0], state.near
    for at in range(now.changed if len(near) else 0):
        other = state.lists[CHANGED, at]
        sign, row = 1.0 if state.staffing.experts[other].hired else -1.0, state.distance[other]
        for expert in range(len(near)):
            near[expert] += sign * row[expert]
    state.staffing.counts[0].work += now.changed * len(near) // 24
    now.changed = now.steps = 0


def fresh_copy(template: State) -> State:
    """A walk of one's own. The lists that no step changes are shared."""
    staffing = Staffing._make(array.copy() for array in template.staffing)
    own = ("people", "needs", "projects", "near", "lists", "journal", "now", "chance")
    return template._replace(staffing=staffing, **{name: getattr(template, name).copy() for name in own})
