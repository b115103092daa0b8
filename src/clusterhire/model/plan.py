"""A plan, and its form as JSON."""

import json
import math
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from clusterhire.model.ledger import Ledger
from clusterhire.model.terms import StaffingTerms

FORMAT, CALENDAR_FORMAT, RULES_FORMAT = 1, 2, 3
_SINCE_FORMAT_3 = ("charges", "rule_rows", "open_days", "payroll", *StaffingTerms.__annotations__)
_PRECISION = 1e-11  # solvers take values within 1e-12 of each other for equal, and may do so several times over
_IF_ANY = ("shifted", "recut", "renamed", "signed", "stopped")  # the keys of `changes` that are left out when empty
OPPOSITE = {"hire": "exclude", "exclude": "hire", "require": "skip", "skip": "require"}


class Assignment(NamedTuple):
    """One task: an expert fills one requirement of one project."""

    project: str
    skill: str
    expert: str

    @property
    def role(self) -> str:
        return self.skill


class _DatedFields(NamedTuple):
    project: str
    skill: str
    expert: str | None
    role: str
    start: str
    end: str
    load: float
    cost: float


class DatedAssignment(_DatedFields):
    """A task over dates, which are ISO and include any slip. `skill` has all of the role's, with semicolons between.

    `expert` is None in an open seat. `leave_days` are the working days of it that they are away, if the plan says.
    """

    leave_days: int | None = None  # it stands outside the tuple, which programs unpack


Task = Assignment | DatedAssignment


def with_leave(task: DatedAssignment, days: int | None) -> DatedAssignment:
    task.leave_days = days
    return task


def task_content(task: Task) -> dict[str, Any]:
    """Its form in JSON."""
    leave = task.leave_days if isinstance(task, DatedAssignment) else None
    return task._asdict() | ({} if leave is None else {"leave_days": leave})


@dataclass(frozen=True)
class CalendarSettings:
    """How the tables' dates and shares of time were read."""

    workweek: str = "Mon-Fri"
    hours_per_day: float = 8.0
    dates: str | None = None
    first_day: str | None = None
    last_day: str | None = None


@dataclass(frozen=True)
class Constraints:
    """The pins that a plan was made under, as it stores them. Each field belongs to a rule in `rules`."""

    hire: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    require: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    min_profit: float | None = None
    max_communication: float | None = None
    # Only over dates. A project with a fixed start or task is required.
    as_of: str | None = None  # the days before this one are history
    starts: tuple[tuple[str, str], ...] = ()  # project and date
    tasks: tuple[tuple[str, str, str], ...] = ()  # project, role and expert
    parts: tuple[tuple[str, str, str, str, str, float], ...] = ()  # the same, then its first and last day, and its load
    # Format 2 had no history. It pinned whatever had begun on or before `as_of`, and let nothing else begin by then.
    pins_what_has_begun: bool = False


_ONLY_OVER_DATES = ("as_of", "starts", "tasks", "parts")


def begun_under(constraints: Constraints) -> set[str]:
    """The projects whose starts are fixed by `as_of`, and not by a pin."""
    as_of = constraints.as_of if constraints.pins_what_has_begun else None
    return {project for project, day in constraints.starts if as_of and day <= as_of}


def begun_tasks(constraints: Constraints) -> set[tuple[str, str, str]]:
    """The pinned tasks of those projects."""
    begun = begun_under(constraints)
    return {task for task in (*constraints.tasks, *(part[:3] for part in constraints.parts)) if task[0] in begun}


class Move(NamedTuple):
    """A task that changes hands on a project that stays. None stands for a task that is new, or gone."""

    project: str
    skill: str
    before: str | None
    after: str | None


class Shift(NamedTuple):
    """A project that stays, with another start."""

    project: str
    before: str
    after: str


class Share(NamedTuple):
    """Someone's days in a role, or with no expert an open seat's."""

    expert: str | None
    start: str
    end: str
    load: float


class Recut(NamedTuple):
    """A role on a project that stays, whose parts, open seats or floating days differ."""

    project: str
    role: str
    before: tuple[Share, ...]
    after: tuple[Share, ...]


class Work(NamedTuple):
    """All of someone's tasks in two plans."""

    before: tuple[DatedAssignment, ...]
    after: tuple[DatedAssignment, ...]


class Totals(NamedTuple):
    """Of an earlier plan."""

    profit: float
    margin: float


class Renaming(NamedTuple):
    """An "expert" or a "project" that was followed through a change of name."""

    kind: str
    before: str
    after: str


@dataclass(frozen=True)
class Changes:
    """How a plan differs from an earlier one."""

    hired: tuple[str, ...]
    released: tuple[str, ...]
    taken: tuple[str, ...]
    dropped: tuple[str, ...]
    moved: tuple[Move, ...]
    shifted: tuple[Shift, ...] = ()
    recut: tuple[Recut, ...] = ()
    # Only for a replan over dates. All names are the new ones.
    people: dict[str, Work] | None = field(default=None, hash=False)  # everyone whose work differs in any way
    open_seats: Work | None = None  # if they differ
    renamed: tuple[Renaming, ...] = ()
    signed: tuple[str, ...] = ()  # the projects that stay, and were bids
    stopped: tuple[str, ...] = ()  # those that had begun, and end early
    totals_before: Totals | None = None  # if they differ

    def to_dict(self) -> dict[str, Any]:
        given = {name: items for name, items in vars(self).items() if items is not None}
        return {name: _content(items) for name, items in given.items() if items or name not in _IF_ANY}


def _content(item: Any) -> Any:
    if isinstance(item, DatedAssignment):
        return task_content(item)
    if isinstance(item, dict):
        return {name: _content(field) for name, field in item.items()}
    if hasattr(item, "_asdict"):
        return {name: _content(field) for name, field in item._asdict().items()}
    return list(map(_content, item)) if isinstance(item, tuple) else item


@dataclass(frozen=True)
class Richest:
    """The plan that earns most under the same constraints, whatever its distances: after salaries, if they count."""

    profit: float
    spend: float
    communication_cost: float


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Whom to hire, which projects to take, and who does what. Its fields are the keys of its JSON."""

    method: str
    status: str = "feasible"
    stopped_by: str = "finished"
    seed: int = 0
    seconds: float = 0.0
    budget: float | None
    spend: float
    profit: float
    profit_bound: float | None = None
    communication_cost: float
    unreachable_distance: float
    unreachable_pairs: int
    distance_price: float
    value: float
    value_bound: float | None = None
    paper_objective: float
    tradeoff: float | None
    paper_tradeoff: float
    net: bool
    constraints: Constraints
    hired: tuple[str, ...] = field(repr=False)
    projects: tuple[str, ...] = field(repr=False)
    assignments: tuple[Task, ...] = field(repr=False)
    tables: str = field(default="", repr=False)  # a digest of the problem's tables
    changes: Changes | None = field(default=None, repr=False)  # from an earlier plan
    richest: Richest | None = field(
        default=None, repr=False
    )  # where closeness has a price; only without dates is it proved
    warnings: tuple[str, ...] = field(default=(), repr=False)
    expected: bool = field(default=False, repr=False)  # its profits are weighed by their probabilities
    calendar: CalendarSettings | None = field(default=None, repr=False)
    starts: dict[str, str] = field(default_factory=dict, repr=False, hash=False)
    charges: float | None = field(default=None, repr=False)  # None before format 3
    rule_rows: int = field(default=0, repr=False)  # so that it is noticed if their table is left out later
    open_days: float = field(default=0, repr=False)
    payroll: float = field(default=0, repr=False)  # the pay of all staff over the horizon, which is no part of `spend`
    open_rate: float | None = field(default=None, repr=False)
    split: bool = field(default=False, repr=False)
    split_cost: float | None = field(default=None, repr=False)
    cover_after: int | None = field(default=None, repr=False)
    ledger: Ledger | None = field(default=None, repr=False, compare=False)  # only over dates

    def to_dict(self) -> dict[str, Any]:
        content = {
            "format": format_of(self),
            **asdict(replace(self, assignments=(), changes=None, ledger=None)),
            "assignments": list(map(task_content, self.assignments)),
        }
        del content["constraints"]["pins_what_has_begun"]
        for key in ("changes", "richest", "warnings", "expected", "ledger"):
            if not content[key]:
                del content[key]
        for key in _SINCE_FORMAT_3 if self.charges is None else ():
            del content[key]
        if self.calendar is None:
            del content["calendar"], content["starts"]
            for key in _ONLY_OVER_DATES:
                del content["constraints"][key]
        elif not self.constraints.parts:
            del content["constraints"]["parts"]
        content |= {} if self.changes is None else {"changes": self.changes.to_dict()}
        content |= {} if self.ledger is None else {"ledger": self.ledger.to_dict()}
        plain: dict[str, Any] = json.loads(json.dumps(content, allow_nan=False))
        return plain

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), ensure_ascii=False, indent=2)


def format_of(plan: Plan) -> int:
    """This and the rest are functions to keep them out of the public surface."""
    if plan.calendar is None:
        return FORMAT
    return CALENDAR_FORMAT if plan.charges is None else RULES_FORMAT


def history_day(plan: Plan) -> str | None:
    """The day before which it is history, if any is."""
    return None if plan.constraints.pins_what_has_begun else plan.constraints.as_of


def staffing_terms(plan: Plan) -> StaffingTerms:
    return StaffingTerms(plan.open_rate, plan.split, plan.split_cost, plan.cover_after)


def tolerance(plan: Plan, all_profit: float) -> float:
    """By how much a proof or a ceiling may be off, since solvers work in floating point. It is 0 under a billion."""
    return math.floor(100 * _PRECISION * max(all_profit, abs(plan.value))) / 100


def dated_tasks(plan: Plan) -> list[DatedAssignment]:
    return [task for task in plan.assignments if isinstance(task, DatedAssignment)]


def profit_word(*plans: Plan) -> str:
    """What outputs call the profit of these plans. Over dates, where pay comes out of it, it is revenue."""
    word = "revenue" if plans and all(plan.calendar and plan.net for plan in plans) else "profit"
    return f"Expected {word}" if any(plan.expected for plan in plans) else word.title()
