"""The search's current plan, with the four steps that change it and a journal to take them back."""

from copy import copy
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats
from clusterhire.compiled import Int32, Records, inline, inner, records
from clusterhire.solvers.undated.instance import staffing as flow
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation
from clusterhire.solvers.undated.instance.staffing import Staffing

# The rows of `State.lists`.
TEAM, TAKEN, CHANGED, SUSPECTS = range(4)
NEVER = 2**62  # a person or project is barred from every trial up to the one in their `barred` field


class Candidate:
    cost: float
    fee: float
    potential: float  # the worth of their skills that the team lacks
    barred: int
    forced: Int32
    place: Int32  # in the TEAM list
    suspect: Int32  # whether the team may be able to do without them


class ProjectEstimate:
    """What adding a project would take, from the lightest holders of the skills that the team lacks."""

    profit: float
    lack_cost: float
    lack_distance: float
    barred: int
    missing: Int32  # heads
    place: Int32  # in the TAKEN list
    required: Int32


class NeedEstimate:
    cost: float  # of its lightest holder
    distance: float
    worth: float  # its share of the profit of the projects that require it
    holders: Int32
    heads: Int32
    first_project: Int32  # its place in `wanting`
    last_project: Int32
    counted: Int32  # whether its worth is in its holders' potential


class Totals:
    profit: float
    spend: float
    communication: float
    fees: float
    # What one more unit costs just now, with the penalties:
    on_spend: float
    on_distance: float
    # The price of breaking each limit, and its shape:
    budget_penalty: float
    profit_penalty: float
    distance_penalty: float
    relief: float
    stiffness: float
    # The scoring, beside what it is applied to:
    per_profit: float
    per_spend: float
    per_distance: float
    net: float
    budget: float
    min_profit: float
    max_communication: float
    # The lengths of the lists and the journal:
    team: int
    taken: int
    changed: int
    suspects: int
    steps: int
    trial: int


class State(NamedTuple):
    staffing: Staffing
    people: Records[Candidate]
    needs: Records[NeedEstimate]
    projects: Records[ProjectEstimate]
    holders: Array  # for each need, from its `first`: its holders, most promising first
    wanting: Array  # for each need, from its `first_project`: the projects that require it
    distance: Floats  # between candidates; empty where distance does not count
    near: Floats  # each candidate's summed distance to the team as last committed
    lists: Array
    journal: Array  # an expert's number, or -1 less a project's, for each step since the last commit
    now: Records[Totals]
    rng: Array

    @staticmethod
    def empty(instance: Instance, formulation: Formulation, merit: Floats, distance: Floats) -> "State":
        people = records(Candidate, len(instance.people))
        people["cost"], people["fee"], people["forced"] = instance.cost, formulation.fee, formulation.forced

        reachable = instance.within_reach(formulation.scoring.budget)
        projects = records(ProjectEstimate, len(instance.projects))
        projects["profit"], projects["required"] = instance.profit, formulation.required
        projects["barred"] = np.where(reachable, 0, NEVER)

        needs, holders = records(NeedEstimate, instance.need_count), instance.holders
        needs["holders"], needs["heads"] = holders.sizes(), instance.heads
        needs["first_project"], needs["last_project"] = instance.wanted_by.start[:-1], instance.wanted_by.start[1:]
        share = reachable * instance.profit / np.maximum(1, instance.needs.sizes())
        needs["worth"] = np.bincount(instance.needs.items, share[instance.owner], instance.need_count)

        # No single repair takes more steps than this, and none starts once the journal is half full.
        steps = 4 * int(np.minimum(instance.headcount, len(people)).sum() + len(people) + len(projects)) + 64
        now = records(Totals)
        for name, term in formulation.scoring._asdict().items():
            now[name] = term
        return State(
            Staffing.empty(instance),
            people,
            needs,
            projects,
            holders.items[np.lexsort((-merit[holders.items], holders.owners()))].astype(np.int32),
            instance.owner[instance.wanted_by.items].astype(np.int32),
            distance,
            np.zeros(len(distance)),
            np.zeros((4, max(len(people), len(projects)) + 1), np.int32),
            np.zeros(2 * steps, np.int32),
            now,
            np.zeros(1, np.uint64),
        )


@inline
def distance_to_team(state: State, expert: int) -> float:
    """Trials are mostly rejected, so `near` is left alone and corrected here for the few who changed."""
    if len(state.near) == 0:
        return 0.0
    total: float = state.near[expert]
    for at in range(state.now[0].changed):
        other = state.lists[CHANGED, at]
        total += (
            state.distance[other, expert] if state.staffing.experts[other].hired else -state.distance[other, expert]
        )
    return total


@inline
def burden(state: State, expert: int) -> float:
    """What having this expert costs, in the objective and in pressure on the constraints."""
    person, now = state.people[expert], state.now[0]
    return now.on_spend * person.cost + now.on_distance * distance_to_team(state, expert) + person.fee


@inline
def _strain(now: Totals, excess: float, limit: float) -> float:
    """Steeper the further a limit is broken. Room under it earns a `relief` that fades with depth."""
    depth = now.stiffness * excess / max(limit, 1.0)
    return excess * (1 + depth * (1 + depth) / 2 if excess > 0 else now.relief / (1 - depth))


@inline
def penalised_value(now: Totals, profit: float, spend: float, communication: float) -> float:
    """The value, less a penalty for the strain on each limit."""
    total = now.per_profit * profit - now.per_spend * spend - now.per_distance * communication - now.fees
    total -= now.budget_penalty * _strain(now, spend - now.budget, now.budget)
    if now.profit_penalty > 0:
        total -= now.profit_penalty * _strain(now, now.min_profit - profit, now.min_profit)
    if now.distance_penalty > 0:
        total -= now.distance_penalty * _strain(now, communication - now.max_communication, now.max_communication)
    return total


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
    return 2 * state.now[0].steps < len(state.journal)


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
    """A state of one's own. The lists that no step changes are shared."""
    staffing = Staffing._make(map(copy, template.staffing))
    own = ("people", "needs", "projects", "near", "lists", "journal", "now", "rng")
    return template._replace(staffing=staffing, **{name: getattr(template, name).copy() for name in own})
