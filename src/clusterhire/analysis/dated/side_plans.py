"""Plans that differ from the given one by a project or a task, with all else held still. Each passes the evaluator."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.dated.diary import Team
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Ints, ints
from clusterhire.model.api import DatedStaffing, Draft, Evaluator, Plan, cents, money


class Addition(NamedTuple):
    """A way to add a project: a start, and a team of people who are free then."""

    project: int
    slip: int
    team: Team
    is_cheapest: bool = True  # proved so


def with_project(what_if: WhatIf, addition: Addition) -> Plan:
    """If the start is past the project's latest, it is checked against tables that allow it."""
    draft, calendar, team = what_if.draft, what_if.data.dated, ints(addition.team).reshape(-1, 2)
    project, evaluator = addition.project, what_if.evaluator
    if addition.slip > calendar.most_slip[project]:
        latest = calendar.latest_start.copy()
        latest[project] = calendar.start[project] + 7 * addition.slip
        evaluator = replace(evaluator, data=replace(what_if.data, calendar=replace(calendar, latest_start=latest)))
    larger = Draft(
        np.union1d(draft.hired, team[:, 1]),
        np.append(draft.projects, project),
        np.concatenate((draft.tasks, calendar.whole_tasks(team[:, 0], team[:, 1], addition.slip).rows)),
        np.append(draft.slip, addition.slip),
    )
    return _checked(evaluator, larger)


def with_stand_in(what_if: WhatIf, role: int, expert: int, stand_in: int) -> Plan:
    """The question is who could take the task over, so a pin on that one task is set aside."""
    data, draft, constraints = what_if.data, what_if.draft, what_if.evaluator.constraints
    roles, tasks = data.dated.roles, draft.tasks.copy()
    tasks[(tasks[:, :2] == (role, expert)).all(axis=1), 1] = stand_in
    hired = np.union1d(draft.hired, [stand_in])
    if expert not in tasks[:, 1] and not what_if.primitives.must_hire[expert]:
        hired = hired[hired != expert]
    pin = data.projects.names[roles.project[role]], roles.names[role], data.experts.names[expert]
    others = replace(constraints, tasks=tuple(task for task in constraints.tasks if task != pin))
    return _checked(replace(what_if.evaluator, constraints=others), draft._replace(hired=hired, tasks=tasks))


def check_all_could_take(what_if: WhatIf, role: int, people: Ints) -> None:
    """One check for any number of people, by putting them all in the role at once. A fault here is a bug."""
    data, draft = what_if.data, what_if.draft
    tasks = data.dated.whole_tasks(role, people, DatedStaffing(data).weeks_by_role(draft)[role]).rows
    crowded = draft._replace(hired=np.union1d(draft.hired, people), tasks=np.concatenate((draft.tasks, tasks)))
    evaluator = replace(what_if.evaluator, budget=None, distances=replace(data, network=None).distances())
    if faults := [*(fault for _, fault in evaluator.broken_rules(crowded)), *DatedStaffing(data).overloads(crowded)]:
        raise AssertionError(f"Someone who was thought free is not, which is a bug: {faults[0]}")


def _checked(evaluator: Evaluator, draft: Draft) -> Plan:
    """Under every rule but the limits on spend and communication. Its budget is the least that it needs."""
    unlimited = replace(evaluator, budget=None, constraints=replace(evaluator.constraints, max_communication=None))
    plan = unlimited.accept(draft, "search")
    return plan if evaluator.budget is None else replace(plan, budget=money(max(evaluator.budget, cents(plan.spend))))
