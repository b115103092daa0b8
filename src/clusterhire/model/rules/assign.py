"""`--assign PROJECT/ROLE=NAME`"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model.dated_staffing import DatedStaffing
from clusterhire.model.plan import Constraints, begun_tasks
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Pin, PlanView, as_list, dated_only
from clusterhire.model.values import fold
from clusterhire.words import count, listing


@dataclass(frozen=True)
class Assign(Pin):
    """The project is taken, and the person has one of this role's seats from its first day to its last."""

    option, field = "assign", "tasks"
    order = 6

    project: str
    role: str
    expert: str
    has_begun: bool  # then `replan` pinned it, and it stands even if the person is excluded

    @classmethod
    def checked(cls, data: Data, given: Any) -> tuple[tuple[str, str, str], ...]:
        """From triples of a project, a role and a person, or texts such as "Audit/Lead=Ada"."""
        staffing, pins = DatedStaffing(data), dated_only(data, cls, given)
        tasks = {role_and_person(data, names_in(data, pin) if isinstance(pin, str) else as_list(pin)) for pin in pins}
        for role, people in Counter(role for role, _ in tasks).items():
            if people > staffing.headcount[role]:
                work = f"{staffing.name_of(role)} on {data.projects.names[staffing.owner[role]]}"
                text = f"{work} has {count(staffing.headcount[role], 'place')}, and is given to {people}. Drop one."
                raise InputError(Message("too-many-in-role", text))
        return tuple(
            (data.projects.names[staffing.owner[role]], staffing.name_of(role), data.experts.names[person])
            for role, person in sorted(tasks)
        )

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        begun = begun_tasks(constraints)
        return [cls(*task, task in begun) for task in constraints.tasks]

    def impose(self, data: Data, primitives: Primitives) -> None:
        project, person = data.projects.directory.index(self.project), data.experts.directory.index(self.expert)
        primitives.must_take[project] = True
        if (role := data.dated.role_named(project, self.role)) is None:
            primitives.rule_out(project)
        else:
            primitives.fix(role, person)
        if not self.has_begun:
            primitives.must_hire[person] = True

    def violations(self, view: PlanView) -> Iterator[Message]:
        projects, experts = view.data.projects, view.data.experts
        project, person = projects.directory.find(self.project), experts.directory.find(self.expert)
        tasks = [] if project is None else view.tasks_on[projects.names[project]]
        role = None if project is None else view.data.dated.role_named(project, self.role)
        whole = math.inf if role is None else view.data.dated.effort[role] * (1 - 1e-9)
        team = {task.expert for task in tasks if fold(task.role) == fold(self.role) and view.full_days(task) >= whole}
        if person is None or experts.names[person] not in team:
            text = f"{self.expert} must do {self.role} on {self.project}, and does not."
            subjects = Subject("expert", self.expert), Subject("project", self.project)
            yield Message("task-not-given", text, subjects=subjects)

    def cited(self) -> Message:
        if self.has_begun:
            text = f", by which {self.project} has started, with {self.expert} as {self.role}"
            return Message("has-begun", Remedy("as-of"), text)
        task = f"{self.project}/{self.role}"
        return self._as_flag(f"{task}={self.expert}", f"Give {task} to {self.expert}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        own = [f"{pin.expert} as {pin.role} on {pin.project}" for pin in pins if not pin.has_begun]
        return listing(own, most) if own else ""


def role_and_person(data: Data, parts: list[Any]) -> tuple[int, int]:
    """From the names of a project, a role and a person."""
    if len(parts) != 3:
        usage = " takes a project, a role and a person, as in ", Remedy("assign", '"Audit/Lead=Ada"'), "."
        raise InputError(Message("bad-pin", Remedy("assign"), *usage))
    staffing = DatedStaffing(data)
    project, person = data.projects.directory.index(parts[0]), data.experts.directory.index(parts[2])
    title, name = data.projects.names[project], data.experts.names[person]
    if (role := staffing.need_named(project, str(parts[1]))) is None:
        roles = listing([staffing.name_of(one) for one in staffing.needs_of(project)], 12)
        text = f"{title} has no role called {quoted(parts[1])}. Its roles are: {roles}."
        raise InputError(Message("unknown-role", text, subjects=(Subject("project", title),)))
    if not staffing.can_fill(person, role):
        text = f"{name} lacks the skills for {staffing.describe(role)} on {title}. Choose someone else."
        raise InputError(Message("lacks-skills", text, subjects=(Subject("expert", name), Subject("project", title))))
    return role, person


def names_in(data: Data, text: str) -> list[str]:
    """A name may itself hold a slash or an equals sign, so the split that names the most known things wins."""

    def splits() -> Iterator[list[str]]:
        for slash in (at for at, letter in enumerate(text) if letter == "/"):
            for sign in (at for at, letter in enumerate(text) if letter == "=" and at > slash):
                yield [text[:slash].strip(), text[slash + 1 : sign].strip(), text[sign + 1 :].strip()]

    def known(parts: list[str]) -> int:
        project = data.projects.directory.find(parts[0])
        role = None if project is None else data.dated.role_named(project, parts[1])
        return sum(one is not None for one in (project, role, data.experts.directory.find(parts[2])))

    return max(splits(), key=known, default=[])
