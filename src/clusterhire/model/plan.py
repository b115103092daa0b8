"""A plan, and its form as JSON."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

FORMAT = 1
OPPOSITE = {"hire": "exclude", "exclude": "hire", "require": "skip", "skip": "require"}


class Assignment(NamedTuple):
    """One task: an expert fills one requirement of one project."""

    project: str
    skill: str
    expert: str


@dataclass(frozen=True)
class Constraints:
    hire: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    require: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    min_profit: float | None = None
    max_communication: float | None = None


class Move(NamedTuple):
    """A task that changes hands on a project that stays. None stands for a task that is new, or gone."""

    project: str
    skill: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Changes:
    hired: tuple[str, ...]
    released: tuple[str, ...]
    taken: tuple[str, ...]
    dropped: tuple[str, ...]
    moved: tuple[Move, ...]

    def to_dict(self) -> dict[str, Any]:
        return {name: list(items) for name, items in vars(self).items()} | {
            "moved": [move._asdict() for move in self.moved]
        }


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
    budget: float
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
    assignments: tuple[Assignment, ...] = field(repr=False)
    tables: str = field(default="", repr=False)  # a digest of the problem's tables
    changes: Changes | None = field(default=None, repr=False)  # from an earlier plan
    richest: Richest | None = field(default=None, repr=False)  # where it is proved, and closeness has a price
    warnings: tuple[str, ...] = field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        content = {"format": FORMAT, **asdict(self), "assignments": [task._asdict() for task in self.assignments]}
        for key in ("changes", "richest", "warnings"):
            if not content[key]:
                del content[key]
        content |= {} if self.changes is None else {"changes": self.changes.to_dict()}
        plain: dict[str, Any] = json.loads(json.dumps(content, allow_nan=False))
        return plain

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), ensure_ascii=False, indent=2)
