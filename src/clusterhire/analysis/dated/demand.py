"""The work that a plan turns away, and what one more person would earn."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from clusterhire.analysis.dated.diary import Diary, diary_of
from clusterhire.analysis.dated.obstacles import Gap, gaps_of
from clusterhire.analysis.dated.timeline import days_by_month
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Ints, Ragged, ints
from clusterhire.model.api import CONTRACTOR, NEVER, NO_LIMIT, Data, Draft, Experts, Plan, TableRule, dated_tasks, money
from clusterhire.solvers.api import Control, run_near

_MOST_RECRUITS = 5
_EFFORT_OF_A_TRIAL = 0.15


@dataclass(frozen=True)
class Demand:
    """Days of work in projects that are not taken. `short_days` are those for which nobody is free."""

    skill: str
    month: str
    days: float
    short_days: float


@dataclass(frozen=True)
class Recruit:
    """One more full-time person, paid, connected and tagged as the median holder is. `gain` is in the plan's value."""

    skills: list[str]
    rate: float
    cost: float
    gain: float
    start: str | None  # of their first task
    projects: list[str]
    proved: bool
    rules: list[str] | None = None  # where the tables have any: those that cover the recruit


def open_gaps(diary: Diary) -> dict[int, list[Gap]]:
    """For each project that is not taken, though it was open to be."""
    untaken = np.setdiff1d(np.arange(len(diary.data.projects.names)), diary.draft.projects).tolist()
    return {at: gaps_of(diary, at) for at in untaken if diary.slips(at)}


def turned_away(diary: Diary, gaps: dict[int, list[Gap]]) -> list[Demand]:
    """Each project counts at the start that lacks fewest people, and a role counts under each of its skills."""
    calendar, roles, totals = (
        diary.data.dated,
        diary.data.dated.roles,
        defaultdict[tuple[str, str], Ints](lambda: ints([0, 0])),
    )
    for project, own in gaps.items():
        slip, missing = own[0].slip if own else diary.slips(project)[0], {gap.role: gap.missing for gap in own}
        for role in calendar.roles_of(project):
            heads = roles.load[role] * ints([roles.headcount[role], missing.get(role, 0)])
            for month, days in days_by_month(calendar, *calendar.days_of(role, slip)):
                for skill in roles.skills.row(role).tolist():
                    totals[diary.data.skills[skill], month] = totals[diary.data.skills[skill], month] + days * heads
    return [Demand(*key, *np.round(days, 2).tolist()) for key, days in sorted(totals.items())]


def recruits(what_if: WhatIf, gaps: dict[int, list[Gap]], skill: int | None) -> list[Recruit]:
    """Tries the sets of skills that hold up the most profit. Each is set against the same search with nobody added."""
    data, roles = what_if.data, what_if.data.dated.roles
    held_up, blocked = defaultdict[tuple[int, ...], float](float), defaultdict(list)
    for project, own in gaps.items():
        for gap in own:
            if skill in (None, *(wanted := tuple(roles.skills.row(gap.role).tolist()))):
                held_up[wanted] += data.projects.profit[project] / len(own)
                blocked[wanted].append(gap.role)
    scarce = sorted(held_up, key=lambda wanted: -held_up[wanted])[:_MOST_RECRUITS]
    if not scarce:
        return []
    without = _searched(what_if, data, what_if.draft, what_if.control.part(stage="without a recruit"))
    start, found = what_if.evaluator.draft_of(without)[0], []
    for wanted in scarce:
        labels, larger = [data.skills[one] for one in wanted], _with_recruit(diary_of(what_if), blocked[wanted])
        plan = _searched(what_if, larger, start, what_if.control.part(stage=f"recruiting for {labels[0]}"))
        gain = round(plan.value - without.value, 2)
        tasks = [task for task in dated_tasks(plan) if task.expert == larger.experts.names[-1] and gain > 0]
        pay = money(round(larger.dated.rate[-1])), money(larger.experts.cost[-1])
        first, projects = min((task.start for task in tasks), default=None), sorted({task.project for task in tasks})
        proved = plan.status == without.status == "optimal"
        found.append(Recruit(labels, *pay, gain if tasks else 0.0, first, projects, proved, _rules_on_recruit(larger)))
    return sorted(found, key=lambda recruit: -recruit.gain)


def _rules_on_recruit(data: Data) -> list[str] | None:
    own = [rule for rule in data.rules if _is_tagged(rule, data.experts.names[-1])]
    return [str(rule.cited()) for rule in own] if data.rules else None


def _is_tagged(rule: TableRule, person: str) -> bool:
    """Whether the rule covers them through a tag, such as their office, and not by their name."""
    return rule.subject_kind == "expert" and rule.subject.is_tag and person in rule.subject.names


def _searched(what_if: WhatIf, data: Data, start: Draft, control: Control) -> Plan:
    request, distances = what_if.request, data.distances(what_if.plan.unreachable_distance or None)
    budget = request.budget if request.has_budget else data.most_spend
    request = replace(request, data=data, distances=distances, budget=budget, effort=_EFFORT_OF_A_TRIAL)
    return run_near(request, what_if.evaluator.objective, control, start)


def _with_recruit(diary: Diary, roles: list[int]) -> Data:
    """The tables with one more person, last of all, who can fill these roles, and is otherwise a median holder."""
    data, experts, calendar = diary.data, diary.data.experts, diary.data.dated
    wanted, peers = calendar.roles.skills.row(roles[0]), np.concatenate([diary.holders(role) for role in roles])
    peers = np.unique(peers) if len(peers) else np.arange(len(experts.names))
    is_barred = np.any([diary.primitives.is_barred(role, peers) for role in roles], axis=0)
    peers = peers if is_barred.all() else peers[~is_barred]
    typical = peers[np.lexsort((experts.cost[peers], calendar.rate[peers]))[len(peers) // 2]]
    level = calendar.roles.level[calendar.roles.skills.positions(ints(roles))].reshape(len(roles), -1).max(axis=0)
    skills = np.append(experts.holders.owners(), wanted)
    people = np.append(experts.holders.items, [len(experts.names)] * len(wanted))
    name = "A recruit"
    while experts.directory.find(name) is not None:
        name += "*"
    network, node = data.network, -1
    if network is not None and data.node[typical] >= 0:  # no two experts may share a node
        network, node = network.with_twin(data.node[typical], name), len(network.names)
    rules = tuple(  # nobody would recruit a person who is barred from the very work that they are wanted for
        replace(rule, subject=rule.subject._replace(names=(*rule.subject.names, name)))
        if _is_tagged(rule, experts.names[typical]) and not is_barred.all()
        else rule
        for rule in data.rules
    )
    return replace(
        data,
        rules=rules,
        network=network,
        node=np.append(data.node, node),
        experts=Experts(
            (*experts.names, name),
            np.append(experts.cost, experts.cost[typical]),
            np.append(experts.capacity, NO_LIMIT),
            Ragged.grouped(skills, people, len(data.skills)),
            np.append(experts.level, np.maximum(level, 1))[np.argsort(skills, kind="stable")],
        ),
        calendar=replace(
            calendar,
            rate=np.append(calendar.rate, calendar.rate[typical]),
            availability=np.append(calendar.availability, 1),
            joins=np.append(calendar.joins, -NEVER),
            leaves=np.append(calendar.leaves, NEVER),
            kind=np.append(calendar.kind, CONTRACTOR),
            target=np.append(calendar.target, calendar.target[typical]),
        ),
    )
