"""What a plan over dates records of its tables, so that its past can be told once they have changed."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Earning(NamedTuple):
    """A taken project's revenue, and its dates within the plan."""

    revenue: float
    start: str
    end: str
    signed: bool  # or begun
    earned_before: float = 0  # the part of it from before `start`, if it was under way before any plan had it


class Fee(NamedTuple):
    """What someone adds to the spend beside their tasks. Part of it may be a salary, over these dates."""

    amount: float
    salary: float  # for a working day
    start: str
    end: str


class Event(NamedTuple):
    """A task as diaries know it."""

    uid: str
    sequence: int
    status: str  # as in RFC 5545: TENTATIVE, CONFIRMED or CANCELLED
    project: str
    role: str
    expert: str | None
    start: str
    end: str
    load: float


@dataclass(frozen=True)
class Ledger:
    """Its fields are the keys of its JSON."""

    experts: dict[str, str] = field(default_factory=dict)  # everyone in the tables, with their id or ""
    projects: dict[str, str] = field(default_factory=dict)  # the same
    earnings: dict[str, Earning] = field(default_factory=dict)
    rates: dict[str, float] = field(default_factory=dict)  # of those in the plan who are paid by the day
    fees: dict[str, Fee] = field(default_factory=dict)
    payroll: tuple[tuple[str, float], ...] = ()  # from each date on: the pay of all staff for a working day
    events: tuple[Event, ...] = ()  # only those that differ from what a first plan would give

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "earnings": {name: one._asdict() for name, one in self.earnings.items()},
            "fees": {name: one._asdict() for name, one in self.fees.items()},
            "events": [one._asdict() for one in self.events],
        }
