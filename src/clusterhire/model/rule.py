"""What a rule is. Each kind of rule is one file in `rules`, and each object is one pin or one row of a table.

A rule states itself twice. `impose` tells the solvers, in primitives and by index. `violations` and `charges` tell the
evaluator, from the finished plan's names and dates. The two share no code, so that the evaluator is a real check.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.model.names import Directory
from clusterhire.model.plan import Constraints, DatedAssignment, Plan, dated_tasks
from clusterhire.model.primitives import Primitives
from clusterhire.model.workweek import day_of, iso

if TYPE_CHECKING:
    from clusterhire.model.problem import Data


@dataclass(frozen=True)
class PlanView:
    """A plan with its tables, and the look-ups that rules share."""

    plan: Plan
    data: "Data"

    @cached_property
    def hired(self) -> frozenset[str]:
        return frozenset(self.plan.hired)

    @cached_property
    def taken(self) -> frozenset[str]:
        return frozenset(self.plan.projects)

    @cached_property
    def tasks_on(self) -> dict[str, list[DatedAssignment]]:
        """By project."""
        tasks = defaultdict(list)
        for task in dated_tasks(self.plan):
            tasks[task.project].append(task)
        return tasks

    def taken_among(self, projects: Iterable[str]) -> list[str]:
        return [name for name in projects if name in self.taken]

    def taken_together(self, some: Iterable[str], others: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Each two different projects, one from each group, that are both taken."""
        pairs = product(self.taken_among(some), self.taken_among(others))
        return ((one, other) for one, other in pairs if one != other)

    def tasks_of(self, people: Iterable[str], projects: Iterable[str]) -> list[DatedAssignment]:
        group = set(people)
        return [task for project in projects for task in self.tasks_on.get(project, ()) if task.expert in group]

    def working_days(self, task: DatedAssignment) -> tuple[int, int]:
        """The number of its first working day, and of the one after its last."""
        week = self.data.dated.week
        return int(week.before(day_of(task.start))), int(week.before(day_of(task.end) + 1))

    def full_days(self, task: DatedAssignment) -> float:
        first, after = self.working_days(task)
        return task.load * (after - first)

    def weight(self, project: str) -> float:
        """What its charges count for."""
        at = self.data.projects.directory.exact.get(project)
        return 1.0 if at is None else float(self.data.weight[at])

    def days_late(self, project: str) -> int:
        return day_of(self.plan.starts[project]) - int(
            self.data.dated.start[self.data.projects.directory.exact[project]]
        )

    def end_of(self, project: str) -> str:
        return iso(self.data.dated.end[self.data.projects.directory.exact[project]] + self.days_late(project))


class Charge(NamedTuple):
    """An amount that lowers a plan's value, and is not spend. All charges on one thing are rounded together."""

    on: DatedAssignment | str  # one of the plan's own tasks, or the name of a project
    cents: float


def total_of(charges: Iterable[Charge]) -> int:
    """In cents. Like pay, charges are rounded for each task, even where two tasks are alike."""
    totals = defaultdict[object, float](float)
    for charge in charges:
        totals[charge.on if isinstance(charge.on, str) else id(charge.on)] += charge.cents
    return sum(math.floor(total + 0.500001) for total in totals.values())


class Rule:
    """Something that a plan must keep to, or is charged for."""

    is_hard: ClassVar[bool] = True  # False where it only charges, and so is never to blame if there is no plan

    @classmethod
    def implied_by(cls, data: "Data") -> list[Self]:
        """Those that the calendar or the staffing terms bring with them. Other rules are pins, or in `data.rules`."""
        return []

    def impose(self, data: "Data", primitives: Primitives) -> None:
        raise NotImplementedError

    def violations(self, view: PlanView) -> Iterator[Message]:
        return iter(())

    def charges(self, view: PlanView) -> Iterator[Charge]:
        return iter(())

    def cited(self) -> Message:
        """The rule as its user gave it, for a conflict or a reason."""
        raise NotImplementedError


class Pin(Rule):
    """A rule that is given as an option, and that a plan records among its `constraints`."""

    option: ClassVar[str]  # the keyword in Python; with dashes for underscores, the flag
    field: ClassVar[str | None]  # of `Constraints`
    order: ClassVar[int]  # in which kinds of pin are listed
    is_limit: ClassVar[bool] = False  # on the plan as a whole, and not on one person or project
    in_paper: ClassVar[bool] = False  # whether the paper's methods can keep to it

    @classmethod
    def checked(cls, data: "Data", given: Any) -> Any:
        """From the option's value, which may be None, to that of the field. Raises InputError."""
        raise NotImplementedError

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        raise NotImplementedError

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        """What ends "the best plan, with ...", spelling out up to `most` of these pins. It may be empty."""
        raise NotImplementedError

    def _as_flag(self, value: object, label: str) -> Message:
        return Message(f"pin-{self.flag()}", Remedy(self.flag(), str(value), label))

    @classmethod
    def flag(cls) -> str:
        return cls.option.replace("_", "-")


def as_list(given: Any) -> list[Any]:
    """An option that may be left out, given once, or given several times."""
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def dated_only(data: "Data", kind: type[Pin], given: Any) -> list[Any]:
    """`as_list`, for an option that has no meaning without dates."""
    if (pins := as_list(given)) and data.calendar is None:
        fix = " is used only over dates. Add ", Remedy("calendar"), ", or leave it out."
        raise InputError(Message("needs-calendar", Remedy(kind.flag()), *fix))
    return pins


def checked_names(given: Any, directory: Directory) -> tuple[str, ...]:
    """As the tables spell them, sorted."""
    return tuple(sorted({directory.names[directory.index(name)] for name in as_list(given)}))
