"""A plan, and its form as JSON."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

FORMAT = 1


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

    def to_dict(self) -> dict[str, Any]:
        content = {"format": FORMAT, **asdict(self), "assignments": [task._asdict() for task in self.assignments]}
        plain: dict[str, Any] = json.loads(json.dumps(content, allow_nan=False))
        return plain

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), ensure_ascii=False, indent=2)
