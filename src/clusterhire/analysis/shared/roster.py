"""A plan joined with its tables: what every way of showing it needs."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

from clusterhire.model.api import (
    KINDS,
    NO_LIMIT,
    STAFF,
    Data,
    DatedAssignment,
    Evaluator,
    Plan,
    PlanView,
    Problem,
    Task,
    data_of,
    dated_tasks,
    iso,
    money,
)
from clusterhire.words import count, period

OPEN_SEAT = "Open seat"


@dataclass(frozen=True)
class Member:
    """Someone in a plan, or on the staff. `cost` is what they add to the spend."""

    name: str
    cost: float
    capacity: int | None
    tasks: tuple[Task, ...]
    kind: str | None = None  # as in KINDS, if the firm has staff or candidates
    periods: tuple[tuple[str, str], ...] = ()  # when a contractor is needed, or a candidate is paid
    days: float = 0.0  # of work


@dataclass(frozen=True)
class Engagement:
    """A chosen project, with its tasks."""

    name: str
    profit: float
    tasks: tuple[Task, ...]
    is_signed: bool = False


def kind_of(data: Data | None, name: str) -> str | None:
    """None where the tables do not tell kinds apart, or no longer have the person."""
    if data is None or data.calendar is None or not data.calendar.kind.any():
        return None
    return None if (at := data.experts.directory.find(name)) is None else KINDS[data.calendar.kind[at]]


class Roster:
    """Who does what, under the plan's own format and terms."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        evaluator = Evaluator.for_plan(data_of(problem), plan)
        if any(task.leave_days is None for task in dated_tasks(plan)):  # an older release did not count them
            plan = replace(plan, assignments=evaluator.measured(plan).assignments)
        self.data, self.plan, self.view = evaluator.data, plan, PlanView(plan, evaluator.data)
        self.has_kinds = self.data.calendar is not None and bool(self.data.calendar.kind.any())
        self._sizes = Counter((task.project, task.role) for task in plan.assignments)

    @cached_property
    def members(self) -> list[Member]:
        """Everyone in the plan, and then the staff who have no task."""
        data, tasks = self.data, defaultdict(list)
        for task in self.plan.assignments:
            tasks[task.expert].append(task)
        staff = compress(data.experts.names, data.dated.kind == STAFF) if self.has_kinds else ()
        return [self._member(name, tasks[name]) for name in dict.fromkeys((*self.plan.hired, *staff))]

    def of_kind(self, kind: str) -> list[Member]:
        return [one for one in self.members if one.kind == kind]

    @cached_property
    def engagements(self) -> list[Engagement]:
        """The chosen projects, richest first."""
        projects, calendar, tasks = self.data.projects, self.data.calendar, defaultdict(list)
        for task in self.plan.assignments:
            tasks[task.project].append(task)
        chosen = [
            Engagement(name, money(projects.profit[at]), tuple(tasks[name]), bool(calendar and calendar.signed[at]))
            for name in self.plan.projects
            for at in [projects.directory.index(name)]
        ]
        return sorted(chosen, key=lambda project: -project.profit)

    @property
    def open_seats(self) -> list[Task]:
        return [task for task in self.plan.assignments if task.expert is None]

    @property
    def spend_by_kind(self) -> dict[str, float]:
        """What the spend is made of, where it has more than the pay of a team."""
        if self.has_kinds:
            kinds = {"Contractors": self.of_kind("contractor"), "Vacancies": self.of_kind("candidate")}
        else:
            kinds = {"The team": self.members} if self.open_seats else {}
        parts = {name: round(sum(one.cost for one in own), 2) for name, own in kinds.items()}
        return {name: cost for name, cost in (parts | {"Open seats": pay_of(self.open_seats)}).items() if cost}

    def is_a_part(self, task: Task) -> bool:
        """Whether it is less than all of a seat."""
        if (role := self._role_of(task)) is None or not isinstance(task, DatedAssignment):
            return False
        is_split = self._sizes[task.project, task.role] > self.data.dated.roles.headcount[role]
        return bool(is_split and self.view.full_days(task) < self.data.dated.effort[role] * (1 - 1e-6))

    def has_own_days(self, task: Task) -> bool:
        """Whether the plan, and not the tables, says when it is. So it is for a part, or a role that floats."""
        role = self._role_of(task)
        return role is not None and (bool(self.data.dated.most_offset[role]) or self.is_a_part(task))

    def duty(self, task: Task) -> str:
        """Such as "Lead", or "Lead from 2027-03-01 to 2027-03-12 at 50%, with 2 days away"."""
        if not isinstance(task, DatedAssignment):
            return task.role
        text = task.role
        if task.expert is None or self.has_own_days(task):
            text += f" {period(task.start, task.end)} at {task.load:.0%}"
        return f"{text}, with {count(task.leave_days, 'day')} away" if task.leave_days else text

    def duties_by(self, tasks: Iterable[Task], by: str) -> dict[str | None, str]:
        """For each "expert" or each "project", in the order of their names. Open seats come first, under None."""
        duties = defaultdict(list)
        for task in tasks:
            duties[getattr(task, by)].append(self.duty(task))
        separator = "; " if self.plan.calendar else ", "
        return {name: separator.join(duties[name]) for name in sorted(duties, key=lambda name: name or "")}

    def duties(self, tasks: Iterable[Task], by: str = "expert") -> list[str]:
        """Such as `Ada (Python, SQL)`."""
        return [f"{name or OPEN_SEAT} ({work})" for name, work in self.duties_by(tasks, by).items()]

    def _role_of(self, task: Task) -> int | None:
        if self.plan.charges is None:
            return None
        return self.data.dated.role_named(self.data.projects.directory.index(task.project), task.role)

    def _member(self, name: str, tasks: list[Task]) -> Member:
        data, at, kind = self.data, self.data.experts.directory.index(name), kind_of(self.data, name)
        capacity = None if data.experts.capacity[at] == NO_LIMIT else int(data.experts.capacity[at])
        member = Member(name, round(money(data.fee[at]) + pay_of(tasks), 2), capacity, tuple(tasks), kind)
        if kind is None:
            return member
        dated = [task for task in tasks if isinstance(task, DatedAssignment)]
        first, last = data.dated.employed
        periods = [(iso(first[at]), iso(last[at]))] if kind == "candidate" else self._unbroken(dated)
        return replace(member, periods=tuple(periods), days=round(sum(map(self.view.full_days, dated)), 2))

    def _unbroken(self, tasks: list[DatedAssignment]) -> list[tuple[str, str]]:
        """The runs of working days that these tasks cover."""
        found, reached = list[tuple[str, str]](), 0
        for task in sorted(tasks, key=lambda task: task.start):
            first, after = self.view.working_days(task)
            if found and first <= reached:
                found[-1], reached = (found[-1][0], max(found[-1][1], task.end)), max(reached, after)
            else:
                found, reached = [*found, (task.start, task.end)], after
        return found


def pay_of(tasks: Iterable[Task]) -> float:
    return round(sum(task.cost for task in tasks if isinstance(task, DatedAssignment)), 2)


def pairs_of(plan: Plan) -> int:
    """How many pairs of people its communication cost is summed over."""
    teams = {(task.project, task.expert) for task in plan.assignments if task.expert is not None}
    sizes = Counter(project for project, _ in teams).values() if plan.calendar else [len(plan.hired)]
    return sum(size * (size - 1) // 2 for size in sizes)


def average_distance(plan: Plan) -> float | None:
    """Unlike the communication cost, it does not fall merely because the team is smaller."""
    return plan.communication_cost / pairs if (pairs := pairs_of(plan)) else None
