"""Questions about a scenario's rules. None of them knows a rule by its name."""

from collections.abc import Sequence
from dataclasses import replace

from clusterhire.messages import Message, Subject
from clusterhire.model.api import (
    Data,
    DatedAssignment,
    Plan,
    PlanView,
    RowRule,
    TableRule,
    data_of,
    dated_tasks,
)
from clusterhire.workbench.tables import Tables


def rules_by_row(tables: Tables) -> dict[int, RowRule]:
    """By their rows in the scenario's table."""
    data = data_of(tables.problem)
    rules = [rule for rule in data.rules if isinstance(rule, RowRule)]
    if tables.result is tables.files.result:  # they were read from the files, and the table was written from them
        return dict(enumerate((row for rule in rules for row in rule.written_out(data)), 1))
    return dict(sorted(((rule.place.row or 0) - 1, rule) for rule in rules))


def rules_covering(tables: Tables, kind: str, name: str) -> dict[int, RowRule]:
    """Those that name a person or a project, or one of its tags."""
    return {
        row: rule
        for row, rule in rules_by_row(tables).items()
        if (rule.subject_kind == kind and name in rule.subject.names)
        or (kind == "project" and name in rule.object.names)
    }


def rules_against_start(data: Data, plan: Plan, project: str, day: str) -> list[TableRule]:
    """If the project started on this day, and nothing else in the plan changed."""
    moved = replace(plan, projects=(*{*plan.projects, project},), starts=plan.starts | {project: day})
    return _rules_against(PlanView(moved, data), Subject("project", project), project)


def rules_against_task(data: Data, plan: Plan, project: str, role: str, person: str) -> list[TableRule]:
    """If the person had a place in this role."""
    places = [task for task in dated_tasks(plan) if (task.project, task.role) == (project, role)]
    if not places:
        return []
    task = places[0]._replace(expert=person)
    return _rules_against(PlanView(replace(plan, assignments=(task,)), data), Subject("expert", person), task)


def _rules_against(view: PlanView, subject: Subject, charged: DatedAssignment | str) -> list[TableRule]:
    return [
        rule
        for rule in view.data.rules
        if any(subject in violation.subjects for violation in rule.violations(view))
        or any(charge.on == charged and charge.cents > 0 for charge in rule.charges(view))
    ]


def citing(code: str, opening: str, rules: Sequence[TableRule], most: int = 4) -> list[Message]:
    """Some words, and then the first few rules with their rows."""
    return [Message(code, opening), *(rule.cited() for rule in rules[:most])]
