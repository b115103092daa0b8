"""Changes to a scenario's pins."""

from datetime import date
from typing import Literal

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import OPPOSITE, DatedStaffing, data_of, day_of, iso
from clusterhire.words import day_in_words
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.document.scenario import Terms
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
        terms.assign = [task for task in terms.assign if task[0 if kind == "skip" else 2] != name]


class Unpin(Change):
    """Removes one pin."""

    kind: Literal["unpin"]
    pin: Literal["hire", "exclude", "require", "skip", "start", "assign", "max_communication"]
    names: list[str]

    def label(self, current: OpenScenario) -> str:
        return f"Remove the pin on {', '.join(self.names) or 'communication cost'}"

    def apply(self, current: OpenScenario) -> None:
        _unpin(current.scenario.terms, self.pin, self.names)


def _unpin(terms: Terms, pin: str, names: list[str]) -> None:
    if pin == "max_communication":
        terms.max_communication = None
    elif pin == "start":
        terms.start = {project: day for project, day in terms.start.items() if project not in names}
        terms.shifts = {project: weeks for project, weeks in terms.shifts.items() if project not in names}
    elif pin == "assign":
        terms.assign = [task for task in terms.assign if list(task) != names]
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
        if not 1970 < self.day.year < 2200:
            raise InputError(Message("start-too-far", f"The year {self.day.year} is too far off. Check it."))
        terms = current.scenario.terms
        _unpin(terms, "skip", [name])
        _unpin(terms, "start", [name])
        terms.start[name] = day = iso(first + 7 * weeks)
        if not 0 <= weeks <= calendar.most_slip[project]:
            terms.shifts[name] = weeks
        _caution_about_start(current, name, day)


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
    """The role's other holders are pinned too, so that it is the right one who gives way."""

    kind: Literal["give task"]
    project: str
    role: str
    person: str
    instead_of: str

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
        staying = {
            task.expert
            for task in plan.assignments
            if task.expert and (task.project, task.role) == (self.project, self.role)
        } - {self.instead_of}
        if self.person in staying:
            raise InputError(
                Message("already-in-role", f"{self.person} already has a place in that role. Choose someone else.")
            )
        terms.assign = [task for task in terms.assign if task[:2] != (self.project, self.role)]
        terms.assign += [
            (self.project, self.role, name) for name in (self.person, *sorted(staying.difference(terms.exclude)))
        ]
        _unpin(terms, "exclude", [self.person])
        _unpin(terms, "skip", [self.project])


AnyChange = GiveTask | MoveStart | Pin | Unpin
