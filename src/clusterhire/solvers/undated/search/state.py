"""An annealing run's current plan. `hire`, `fire`, `take` and `drop` change it, and a journal can undo them."""

from copy import copy
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats
from clusterhire.compiled import Int32, Records, inline, inner, records
from clusterhire.solvers.undated.instance import staffing as flow
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation
from clusterhire.solvers.undated.instance.staffing import Staffing
from clusterhire.solvers.undated.search.totals import Totals, penalised_value

# The rows of `State.lists`.
TEAM, TAKEN, CHANGED, MAYBE_SPARE = range(4)
NEVER = 2**62  # a person or project is barred from every trial up to the one in their `barred` field


class Candidate:
    """What a run knows of one candidate, beside their tasks."""

    cost: float
    hire_charge: float
    potential: float  # the summed `worth` of the needs that they hold and the team lacks
    barred: int
    forced: Int32
    place: Int32  # in the TEAM list
    is_listed: Int32  # in MAYBE_SPARE: the members whom a change may have made redundant


class ProjectEstimate:
    """A project, with what adding it would take if each missing head went to the holder of least marginal cost."""

    profit: float
    missing_cost: float
    missing_distance: float
    barred: int
    missing: Int32  # heads for which the team has no holder
    place: Int32  # in the TAKEN list
    required: Int32


class NeedEstimate:
    """A need, with what a holder of it costs and is worth."""

    cost: float  # `cost` and `distance` are those of the holder of least marginal cost
    distance: float
    worth: float  # its share of the profit of the projects that require it
    holders: Int32
    heads: Int32
    first_project: Int32  # its place in `wanting`
    last_project: Int32
    counted: Int32  # whether its worth is in its holders' potential


class State(NamedTuple):
    """One annealing run's plan and working memory."""

    staffing: Staffing
    people: Records[Candidate]
    needs: Records[NeedEstimate]
    projects: Records[ProjectEstimate]
    holders: Array  # for each need, from its `first`: its holders, most promising first
    wanting: Array  # for each need, from its `first_project`: the projects that require it
    distance: Floats  # between candidates; empty where distance does not count
    team_distance: Floats  # each candidate's summed distance to the team as last committed
    lists: Array  # TEAM, TAKEN projects, experts CHANGED since the last commit, and members who are MAYBE_SPARE
    journal: Array  # the steps since the last commit: e for expert e, and -1 - p for project p
    now: Records[Totals]
    rng: Array

    @staticmethod
    def empty(instance: Instance, formulation: Formulation, reduced_profit: Floats, distance: Floats) -> "State":
        people = records(Candidate, len(instance.people))
        people["cost"], people["hire_charge"], people["forced"] = (
            instance.cost,
            formulation.hire_charge,
            formulation.forced,
        )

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
            staffing=Staffing.empty(instance),
            people=people,
            needs=needs,
            projects=projects,
            holders=holders.items[np.lexsort((-reduced_profit[holders.items], holders.owners()))].astype(np.int32),
            wanting=instance.owner[instance.wanted_by.items].astype(np.int32),
            distance=distance,
            team_distance=np.zeros(len(distance)),
            lists=np.zeros((4, max(len(people), len(projects)) + 1), np.int32),
            journal=np.zeros(2 * steps, np.int32),
            now=now,
            rng=np.zeros(1, np.uint64),
        )


@inline
def distance_to_team(state: State, expert: int) -> float:
    """An expert's summed distance to the current team.

    Most trials are rejected, so `team_distance` is updated only by `commit`, and is corrected here for the changes
    since.
    """
    if len(state.team_distance) == 0:
        return 0.0
    total: float = state.team_distance[expert]
    for at in range(state.now[0].changed):
        other = state.lists[CHANGED, at]
        total += (
            state.distance[other, expert] if state.staffing.experts[other].hired else -state.distance[other, expert]
        )
    return total


@inline
def marginal_cost(state: State, expert: int) -> float:
    """What having this expert takes from the value, with the penalties on the limits taken as linear."""
    person, now = state.people[expert], state.now[0]
    return now.spend_weight * person.cost + now.distance_weight * distance_to_team(state, expert) + person.hire_charge


@inline
def current_value(state: State) -> float:
    now = state.now[0]
    return penalised_value(now, now.profit, now.spend, now.communication)


@inline
def _list_as_maybe_spare(state: State, need: int) -> None:
    """List the need's hired holders for `prune` to look at."""
    first = state.staffing.needs[need].first
    for place in range(first, first + state.staffing.needs[need].members):
        expert = state.staffing.arcs[state.staffing.serving[place]].expert
        if not state.people[expert].is_listed:
            state.people[expert].is_listed = 1
            state.lists[MAYBE_SPARE, state.now[0].maybe_spare] = expert
            state.now[0].maybe_spare += 1


@inner
def _switch_expert(state: State, expert: int) -> None:
    now, person, staffing = state.now[0], state.people[expert], state.staffing
    sign = -1 if staffing.experts[expert].hired else 1
    now.communication += sign * distance_to_team(state, expert)
    now.spend += sign * person.cost
    now.charges += sign * person.hire_charge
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
                project.missing_cost -= sign * need.cost
                project.missing_distance -= sign * need.distance
    staffing.counts[0].work += work // 3


@inner
def _switch_project(state: State, project: int) -> None:
    now, record = state.now[0], state.projects[project]
    if state.staffing.projects[project].taken:
        flow.drop(state.staffing, project)
        now.taken -= 1
        now.profit -= record.profit
        last = state.lists[TAKEN, now.taken]
        state.lists[TAKEN, record.place], state.projects[last].place = last, record.place
    else:
        flow.take(state.staffing, project)
        state.lists[TAKEN, now.taken], record.place = project, now.taken
        now.taken += 1
        now.profit += record.profit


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
        _list_as_maybe_spare(state, state.staffing.arcs[arc].need)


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
        need = state.staffing.needs[state.staffing.requirements[at].need]
        if need.demand == 0 or need.members > 1:
            _list_as_maybe_spare(state, state.staffing.requirements[at].need)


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
    flow.assign_tasks(state.staffing)


@inner
def commit(state: State) -> None:
    """Accept the changes so far, and empty the journal."""
    now, team_distance = state.now[0], state.team_distance
    for at in range(now.changed if len(team_distance) else 0):
        other = state.lists[CHANGED, at]
        sign, row = 1.0 if state.staffing.experts[other].hired else -1.0, state.distance[other]
        for expert in range(len(team_distance)):
            team_distance[expert] += sign * row[expert]
    state.staffing.counts[0].work += now.changed * len(team_distance) // 24
    now.changed = now.steps = 0


def fresh_copy(template: State) -> State:
    """A copy for one run. The arrays that never change are shared with the template."""
    staffing = Staffing._make(map(copy, template.staffing))
    own = ("people", "needs", "projects", "team_distance", "lists", "journal", "now", "rng")
    return template._replace(staffing=staffing, **{name: getattr(template, name).copy() for name in own})
