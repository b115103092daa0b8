"""Changes to a scenario's pins."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, Literal

from clusterhire.analysis.dated.parts import is_a_part
from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import (
    OPPOSITE,
    Data,
    DatedAssignment,
    DatedStaffing,
    Plan,
    data_of,
    dated_tasks,
    day_of,
    iso,
)
from clusterhire.words import day_in_words, listing
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.document.base import Day
from clusterhire.workbench.document.scenario import TASK_PINS, Terms
from clusterhire.workbench.rules import citing, rules_against_start, rules_against_task


class Pin(Change):
    """Pins a person or a project in or out, in place of any opposite pin."""

    kind: Literal["hire", "exclude", "require", "skip"]
    name: str

    def label(self, current: OpenScenario) -> str:
        words = {"hire": "Hire {}", "exclude": "Leave {} out", "require": "Take {}", "skip": "Turn {} down"}
        return words[self.kind].format(self.name)

    def apply(self, current: OpenScenario) -> None:
        add_pin(current.scenario.terms, self.kind, self.name)


def add_pin(terms: Terms, kind: str, name: str) -> None:
    _unpin(terms, OPPOSITE[kind], [name])
    setattr(terms, kind, sorted({*getattr(terms, kind), name}))
    if kind == "skip":
        _unpin(terms, "start", [name])
    if kind in ("skip", "exclude"):
        _unpin_tasks(terms, lambda task: task[0 if kind == "skip" else 2] == name)


def unpin_project(terms: Terms, name: str, keeps_tasks: bool) -> None:
    for kind in ("require", "skip") if keeps_tasks else ("require", "skip", "start"):
        _unpin(terms, kind, [name])
    _unpin_tasks(terms, lambda task: task[0] == name and not keeps_tasks)


def _unpin_tasks(terms: Terms, goes: Callable[[Sequence[Any]], bool]) -> None:
    for kind in TASK_PINS:
        setattr(terms, kind, [task for task in getattr(terms, kind) if not goes(task)])


class Unpin(Change):
    """Removes one pin."""

    kind: Literal["unpin"]
    pin: Literal["hire", "exclude", "require", "skip", "start", "assign", "assign_part", "max_communication"]
    names: list[str]

    def label(self, current: OpenScenario) -> str:
        return f"Remove the pin on {', '.join(self.names[:3]) or 'communication cost'}"

    def apply(self, current: OpenScenario) -> None:
        _unpin(current.scenario.terms, self.pin, self.names)


def _unpin(terms: Terms, pin: str, names: list[str]) -> None:
    if pin == "max_communication":
        terms.max_communication = None
    elif pin == "start":
        terms.start = {project: day for project, day in terms.start.items() if project not in names}
        terms.shifts = {project: weeks for project, weeks in terms.shifts.items() if project not in names}
    elif pin in TASK_PINS:
        _unpin_tasks(terms, lambda task: list(task[:5]) == names)
    else:
        setattr(terms, pin, [name for name in getattr(terms, pin) if name not in names])


class MoveStart(Change):
    """To the nearest whole week. It may go beyond what the tables allow: see `shifts`."""

    kind: Literal["move start"]
    project: str
    day: date

    def label(self, current: OpenScenario) -> str:
        return f"Move the start of {self.project}"

    def apply(self, current: OpenScenario) -> None:
        data = data_of(current.tables.problem)
        if data.calendar is None:
            raise InputError(Message("plan-without-dates", "Only a plan over dates has starts."))
        project, calendar = data.projects.directory.index(self.project), data.calendar
        first, name = int(calendar.start[project]), data.projects.names[project]
        weeks = round((day_of(self.day) - first) / 7)
        _refuse_history(current, name, iso(first + 7 * weeks))
        if not 1970 < self.day.year < 2200:
            raise InputError(Message("start-too-far", f"The year {self.day.year} is too far off. Check it."))
        terms = current.scenario.terms
        _move_pinned_parts(current, name, first + 7 * weeks)
        _unpin(terms, "skip", [name])
        _unpin(terms, "start", [name])
        terms.start[name] = day = iso(first + 7 * weeks)
        if not 0 <= weeks <= calendar.most_slip[project]:
            terms.shifts[name] = weeks
        _caution_about_start(current, name, day)


def _refuse_history(current: OpenScenario, project: str, start: str) -> None:
    terms, outcome = current.scenario.terms, current.scenario.outcome
    if terms.as_of is None:
        return
    began = current.cache.plan(current.key, outcome.plan).starts.get(project, start) if outcome else start
    if min(began, start) < terms.as_of:
        why = f"{project} has begun" if began != start and began < terms.as_of else "That day has gone by"
        text = f"{why}: the days before {day_in_words(terms.as_of)} are history, and cannot be changed."
        raise InputError(Message("is-history", text))


def _move_pinned_parts(current: OpenScenario, project: str, day: int) -> None:
    """They have dates of their own, which would hold the project where it is."""
    terms, outcome = current.scenario.terms, current.scenario.outcome
    starts = current.cache.plan(current.key, outcome.plan).starts if outcome and terms.assign_part else {}
    if before := terms.start.get(project) or starts.get(project):
        days = day - day_of(before)
        terms.assign_part = [
            (*pin[:3], iso(day_of(pin[3]) + days), iso(day_of(pin[4]) + days), pin[5]) if pin[0] == project else pin
            for pin in terms.assign_part
        ]


def _caution_about_start(current: OpenScenario, project: str, day: str) -> None:
    """The pin stands even against a rule, since the other projects may be able to give way."""
    outcome, problem = current.scenario.outcome, current.planned_tables().result.problem
    if outcome is None or problem is None or not (plan := current.cache.plan(current.key, outcome.plan)).calendar:
        return
    if rules := rules_against_start(data_of(problem), plan, project, day):
        binding = [rule for rule in rules if rule.is_hard]
        effect = "goes against a rule, so other projects have to make way" if binding else "is charged for"
        opening = f"Starting {project} on {day_in_words(day)} {effect}."
        current.cautions += citing("start-against-rule", opening, binding or rules)


class GiveTask(Change):
    """Those who have the role on the same days are pinned too, so that it is the right one who gives way."""

    kind: Literal["give task"]
    project: str
    role: str
    person: str
    instead_of: str | None  # None for an open seat
    start: Day | None = None  # which of their parts, if they have several

    def label(self, current: OpenScenario) -> str:
        return f"Give {self.role} on {self.project} to {self.person}"

    def apply(self, current: OpenScenario) -> None:
        terms, data = current.scenario.terms, data_of(current.tables.problem)
        staffing, person = DatedStaffing(data), data.experts.directory.index(self.person)
        role = staffing.need_named(data.projects.directory.index(self.project), self.role) if data.calendar else None
        if role is None:
            raise InputError(Message("role-gone", f"{self.project} no longer has that role. Solve again first."))
        if not staffing.can_fill(person, role):
            raise InputError(
                Message(
                    "lacks-skills",
                    f"{self.person} lacks the skills for {staffing.describe(role)}. Choose someone else.",
                )
            )
        plan = current.cache.plan(current.key, current.outcome.plan)
        against = rules_against_task(data, plan, self.project, self.role, self.person)
        if binding := [rule for rule in against if rule.is_hard]:
            opening = f"A rule keeps {self.person} from this task. Choose someone else, or remove the rule."
            raise InputError(citing("task-against-rule", opening, binding))
        if against:
            opening = f"Giving {self.role} on {self.project} to {self.person} is charged for."
            current.cautions += citing("task-is-charged", opening, against)
        team = [task for task in dated_tasks(plan) if (task.project, task.role) == (self.project, self.role)]
        given = next((one for one in team if one.expert == self.instead_of and self.start in (None, one.start)), None)
        if given is None:
            raise InputError(Message("task-gone", "That task is no longer in the plan. Look at it again."))
        planned = current.cache.shown(current.key, current.outcome).what_if.data
        if history := planned.history:
            if not history.is_ahead(given):
                raise InputError(Message("is-history", "That task is over, and history cannot be changed."))
            team = [history.rest_of(one) for one in team if one is not given and history.is_ahead(one)]
            given = history.rest_of(given)
        staying = [one for one in team if one is not given and one.start <= given.end and given.start <= one.end]
        if any(one.expert == self.person for one in staying):
            raise InputError(
                Message("already-in-role", f"{self.person} already has a place in that role. Choose someone else.")
            )
        _unpin(terms, "exclude", [self.person])
        _unpin(terms, "skip", [self.project])
        before = {pin[:3] for kind in TASK_PINS for pin in getattr(terms, kind)}
        _pin_instead(planned, terms, given._replace(expert=self.person), staying)
        after = {pin[:3] for kind in TASK_PINS for pin in getattr(terms, kind)}
        if others := sorted({name for _, _, name in after - before} - {self.person}):
            whose = "the open seat" if self.instead_of is None else f"the place of {self.instead_of}"
            text = f"So that {self.person} takes {whose}, the others in this role are pinned too: {listing(others, 3)}."
            current.cautions.append(Message("partners-pinned", text))
        if own := _own_work_in_the_way(staffing, plan, given._replace(expert=self.person)):
            text = f"{self.person} is the incumbent as {listing(own, 2)}, and may lose days of that to make room."
            current.cautions.append(Message("incumbent-may-lose", text))


def _own_work_in_the_way(staffing: DatedStaffing, plan: Plan, given: DatedAssignment) -> list[str]:
    """The roles that they hold as an incumbent on those days, if those leave too little time for the task."""
    data, found = staffing.data, []
    person = data.experts.directory.index(given.expert or "")
    for task in dated_tasks(plan):
        if task.expert == given.expert and task.start <= given.end and given.start <= task.end:
            project = data.projects.directory.find(task.project)
            role = None if project is None else staffing.need_named(project, task.role)
            if role is not None and person in data.dated.roles.incumbents.row(role):
                found.append(task)
    if given.load + sum(task.load for task in found) <= data.dated.availability[person] + 1e-9:
        return []
    return sorted({f"{task.role} on {task.project}" for task in found})


def _pin_instead(data: Data, terms: Terms, given: DatedAssignment, staying: Sequence[DatedAssignment]) -> None:
    """The role's pins on other days stay."""
    names = given.project, given.role
    _unpin_tasks(
        terms, lambda pin: pin[:2] == names and (not pin[3:] or (pin[3] <= given.end and given.start <= pin[4]))
    )
    for task in (given, *staying):
        if task.expert is None or task.expert in terms.exclude:
            continue
        if is_a_part(data, task):
            terms.assign_part.append((*names, task.expert, task.start, task.end, task.load))
        else:
            terms.assign.append((*names, task.expert))


AnyChange = GiveTask | MoveStart | Pin | Unpin
