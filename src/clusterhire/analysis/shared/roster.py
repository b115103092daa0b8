"""A plan joined with its tables: what every way of showing it needs."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

from clusterhire.model.api import (
    KINDS,
    NEVER,
    NO_LIMIT,
    STAFF,
    Data,
    DatedAssignment,
    Evaluator,
    Ledger,
    Plan,
    PlanView,
    Problem,
    Task,
    data_of,
    dated_tasks,
    day_of,
    iso,
    money,
)
from clusterhire.words import count, period

OPEN_SEAT = "Open seat"
FORMER = "former"  # the kind of someone in a plan's history whom the tables no longer have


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
    is_signed: bool = False  # or begun
    standing: str = "bid"  # or "signed", or for one that only counts as signed, "begun" or "over"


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
        self.data, self.plan, self._evaluator = evaluator.data.with_the_past, plan, evaluator
        self.view, self.history = PlanView(plan, self.data), self.data.history
        self.has_kinds = self.data.calendar is not None and bool(self.data.calendar.kind.any())
        self._sizes = Counter((task.project, task.role) for task in plan.assignments)

    @cached_property
    def ledger(self) -> Ledger:
        """Only over dates."""
        return self._evaluator.ledger_of(self.plan)

    @property
    def first_day(self) -> int:
        """That is not history."""
        return day_of(self.history.day) if self.history else -NEVER

    def is_ahead(self, task: Task) -> bool:
        """Whether any of it is still to come."""
        return self.history is None or not isinstance(task, DatedAssignment) or self.history.is_ahead(task)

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
        projects, tasks = self.data.projects, defaultdict(list)
        for task in self.plan.assignments:
            tasks[task.project].append(task)
        chosen = [
            Engagement(name, earning.revenue, tuple(tasks[name]), earning.signed, self.standing(name))
            if self.plan.calendar and (earning := self.ledger.earnings.get(name))
            else Engagement(name, money(projects.profit[projects.directory.index(name)]), tuple(tasks[name]))
            for name in self.plan.projects
        ]
        return sorted(chosen, key=lambda project: -project.profit)

    def standing(self, project: str) -> str:
        """Of one that is taken."""
        at = self.data.projects.directory.find(project)
        if at is not None and self.data.dated.signed[at]:
            return "signed"
        if self.history and self.ledger.earnings[project].end < self.history.first_day:
            return "over"
        return "begun" if self.ledger.earnings[project].signed else "bid"

    @property
    def standings(self) -> str:
        """Such as " (2 signed, 3 begun)", or nothing."""
        counts = Counter(one.standing for one in self.engagements)
        parts = [f"{counts[word]:,} {word}" for word in ("signed", "begun", "over") if counts[word]]
        return f" ({', '.join(parts)})" if parts else ""

    @property
    def open_seats(self) -> list[Task]:
        return [task for task in self.plan.assignments if task.expert is None]

    @property
    def holes(self) -> list[DatedAssignment]:
        """The open seats, as far as they are still to come."""
        seats = [task for task in dated_tasks(self.plan) if task.expert is None and self.is_ahead(task)]
        return list(map(self.history.rest_of, seats)) if self.history else seats

    @property
    def spend_by_kind(self) -> dict[str, float]:
        """What the spend is made of, where it has more than the pay of a team."""
        if self.has_kinds:
            kinds = {"Contractors": self.of_kind("contractor"), "Vacancies": self.of_kind("candidate")}
            kinds["People now on the staff or gone"] = [*self.of_kind("staff"), *self.of_kind(FORMER)]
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
        project = None if self.plan.charges is None else self.data.projects.directory.find(task.project)
        return None if project is None else self.data.dated.role_named(project, task.role)

    def _member(self, name: str, tasks: list[Task]) -> Member:
        data, directory, kind = self.data, self.data.experts.directory, kind_of(self.data, name)
        at = directory.find(name) if self.history else directory.index(name)
        capacity = None if at is None or data.experts.capacity[at] == NO_LIMIT else int(data.experts.capacity[at])
        fee = self.ledger.fees.get(name) if self.plan.calendar else None
        cost = fee.amount if fee else 0 if at is None or self.history else money(data.fee[at])
        kind = FORMER if at is None and self.has_kinds else kind
        member = Member(name, round(cost + pay_of(tasks), 2), capacity, tuple(tasks), kind)
        if kind is None:
            return member
        dated = [task for task in tasks if isinstance(task, DatedAssignment)]
        periods = self._unbroken(dated)
        if kind == "candidate" and at is not None:
            periods = [
                (fee.start, fee.end) if fee else (iso(data.dated.employed[0][at]), iso(data.dated.employed[1][at]))
            ]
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
