"""`--assign-part PROJECT/ROLE=NAME,START,END[,LOAD]`"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model.draft import WHOLE
from clusterhire.model.input.dated_columns import typed_day
from clusterhire.model.input.working_time import WorkingTime
from clusterhire.model.plan import Constraints, begun_under
from clusterhire.model.primitives import Part, Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Pin, PlanView, as_list, dated_only
from clusterhire.model.rules.assign import names_in, role_and_person
from clusterhire.model.shapes import halves_in, weeks_that_hold
from clusterhire.model.values import fold, option
from clusterhire.model.workweek import day_of
from clusterhire.words import day_in_words, listing

_FLAG = Remedy("assign-part")


@dataclass(frozen=True)
class AssignPart(Pin):
    """The project is taken, and the person has a task in this role with just these dates and this load."""

    option, field = "assign_part", "parts"
    order = 6

    project: str
    role: str
    expert: str
    start: str
    end: str
    load: float
    has_begun: bool  # then `replan` pinned it, and it stands even if the person is excluded

    @classmethod
    def checked(cls, data: Data, given: Any) -> tuple[tuple[str, str, str, str, str, float], ...]:
        """From tuples of a project, a role, a person, two dates and perhaps a load, or from the flag's texts."""
        pins = dated_only(data, cls, given)
        return tuple(sorted({_checked(data, _split(data, pin) if isinstance(pin, str) else pin) for pin in pins}))

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        begun = begun_under(constraints)
        return [cls(*part, part[0] in begun and part[3] <= (constraints.as_of or "")) for part in constraints.parts]

    def impose(self, data: Data, primitives: Primitives) -> None:
        project, person = data.projects.directory.index(self.project), data.experts.directory.index(self.expert)
        primitives.must_take[project] = True
        role = data.dated.role_named(project, self.role)
        if role is None or (halves := halves_in(data, role, self.load)) is None:
            primitives.rule_out(project)
        else:
            primitives.fix_part(role, Part(person, *_days(data, self.start, self.end), halves))
        if not self.has_begun:
            primitives.must_hire[person] = True

    def violations(self, view: PlanView) -> Iterator[Message]:
        wanted = fold(self.role), fold(self.expert), _days(view.data, self.start, self.end)
        project = view.data.projects.directory.find(self.project)
        for task in [] if project is None else view.tasks_on[view.data.projects.names[project]]:
            found = fold(task.role), fold(task.expert or ""), view.working_days(task)
            if found == wanted and abs(task.load - self.load) <= 1e-6:
                return
        subjects = Subject("expert", self.expert), Subject("project", self.project)
        yield Message("task-not-given", f"The plan must have {self.words}, and does not.", subjects=subjects)

    @property
    def words(self) -> str:
        return f"{self.expert} as {self.role} on {self.project} from {self.start} to {self.end}, at {self.load:.0%}"

    def cited(self) -> Message:
        if self.has_begun:
            return Message("has-begun", Remedy("as-of"), f", by which work has begun with {self.words}")
        task, days = f"{self.project}/{self.role}", f"{day_in_words(self.start)} to {day_in_words(self.end)}"
        value = f"{task}={self.expert},{self.start},{self.end},{100 * self.load:.10g}%"
        return self._as_flag(value, f"Give {task} to {self.expert}, from {days}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        own = [pin.words for pin in pins if not pin.has_begun]
        return listing(own, most) if own else ""


def _days(data: Data, start: str, end: str) -> tuple[int, int]:
    return int(data.dated.week.before(day_of(start))), int(data.dated.week.before(day_of(end) + 1))


def _split(data: Data, text: str) -> list[str]:
    """A name may itself hold a comma, so the cells are counted from the end."""
    has_load = text.rstrip().endswith("%")
    task, *cells = text.rsplit(",", 3 if has_load else 2)
    return [*names_in(data, task), *map(str.strip, cells)]


def _checked(data: Data, pin: Any) -> tuple[str, str, str, str, str, float]:
    if len(cells := as_list(pin)) not in (5, 6):
        usage = " takes a task, its first and last day, and perhaps its load, as in "
        example = Remedy("assign-part", '"Audit/Lead=Ada,2027-02-08,2027-02-19,50%"')
        raise InputError(Message("bad-pin", _FLAG, usage, example, "."))
    calendar, (role, person) = data.dated, role_and_person(data, cells[:3])
    project, name = data.projects.names[calendar.roles.project[role]], calendar.roles.names[role]
    start, end = (typed_day(_FLAG, cells[3 + last], calendar.settings.dates, bool(last)) or "" for last in (0, 1))
    time, load = WorkingTime(calendar.settings.hours_per_day, len(calendar.week)), float(calendar.roles.load[role])
    halves = halves_in(data, role, option("load", lambda cell: time.share(cell, None), cells[5]) if cells[5:] else load)
    work, subjects = f"{name} on {project}", (Subject("project", project),)
    if not data.may_split[role] and (halves is None or not weeks_that_hold(data, role, *_days(data, start, end))):
        fix = "Give all of it, or allow parts with ", Remedy("split"), " or in its column split."
        raise InputError(Message("role-not-split", f"{work} is not done in parts. ", *fix, subjects=subjects))
    if halves is None:
        loads = f"{load:.0%} or {load / 2:.0%}" if calendar.roles.can_be_halved[role] else f"{load:.0%}"
        raise InputError(Message("bad-part", f"A part of {work} has a load of {loads}. Give that.", subjects=subjects))
    if not weeks_that_hold(data, role, *_days(data, start, end)):
        text = f"{start} to {end} is no part of {work}. Give whole weeks of it, or its own first or last day."
        raise InputError(Message("bad-part", text, subjects=subjects))
    return project, name, data.experts.names[person], start, end, load * (halves / WHOLE)
