"""A forecast, and its form as JSON. Money is not in cents, and a range is the 10th, 50th and 90th percentiles."""

import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from clusterhire.model.api import Plan

FORECAST_FORMAT = 1
Range = tuple[float, float, float]


@dataclass(frozen=True)
class Call:
    """Yes or no to one vacancy or one deal."""

    name: str
    yes: bool
    cost: float  # of the hire in all, or of the bid
    other_choice_costs: float | None  # in value, with the other calls as they are; None where that was not measured
    error: float | None  # the standard error of that
    close: bool
    pinned: bool  # or ruled out by the rules
    over_budget: bool  # if it were added
    goes_with: list[str]  # the calls that links would change with it
    profit: float | None = None  # this and the next two are only for a deal
    probability: float | None = None
    if_won: float | None = None  # what winning it adds to the value


@dataclass(frozen=True)
class Shortage:
    """One skill in one month. Days short are those of open seats, and the bench is the idle days of its holders."""

    skill: str
    month: str
    chance: float
    days_short: Range
    bench_days: Range


@dataclass(frozen=True)
class Load:
    """All the firm's days in one month. Capacity is the time that staff and hires have, after bookings and leave."""

    month: str
    demand: Range
    capacity: float
    with_contractors: float


@dataclass(frozen=True)
class Contractor:
    """How often they are needed. The days and the dates are over the outcomes in which they are."""

    name: str
    chance: float
    days: Range
    start: str  # this and the next are medians
    end: str
    chance_by_month: dict[str, float]


@dataclass(frozen=True)
class Alternative:
    """Another decision, priced on the same outcomes as the forecast's own."""

    hires: list[str]
    bids: list[str]
    mean: float
    worst_fifth: float
    error: float  # of the difference between its mean and the forecast's
    caution: float | None = None


@dataclass(frozen=True)
class Vacancy:
    """A candidate who is not in the tables, made up from the shortages and tested like any other."""

    name: str
    skills: dict[str, float]
    grade: str | None
    rate: float
    fee: float
    start: str
    cost: float
    yes: bool
    other_choice_costs: float | None
    close: bool


@dataclass(frozen=True)
class Outcome:
    name: str
    plan: Plan


@dataclass(frozen=True, kw_only=True)
class Forecast:
    """Hires and bids, with what they are worth over many outcomes. Its fields are the keys of its JSON."""

    hires: list[str]
    bids: list[str]
    value: float
    value_bound: float
    low: float
    high: float
    mean: float
    error: float  # the standard error of the mean; 0 for outcomes that were listed
    worst_fifth: float
    caution: float
    profit: float  # this and the next three are means
    spend: float
    payroll: float
    earned_before: float  # the part of the profit that falls before `as_of`
    bid_cost: float
    budget: float | None
    open_rate: float
    distance_price: float
    bound_is: str = "proved"
    drawn: bool
    chosen_on: int  # outcomes
    compared_on: int
    every_decision_tried: bool
    other_choices_estimated: bool  # from switches in single outcomes, for lack of time to price each in full
    first_day: str
    last_day: str
    currency: str = ""
    stopped_by: str
    seed: int
    seconds: float
    values: list[float] = field(repr=False)  # by outcome that is reported
    vacancies: list[Call] = field(repr=False)
    deals: list[Call] = field(repr=False)
    on_expected_profits: Alternative | None = field(repr=False)
    cautions: list[Alternative] = field(repr=False)
    months: list[Load] = field(repr=False)
    shortages: list[Shortage] = field(repr=False)
    contractors: list[Contractor] = field(repr=False)
    proposed: list[Vacancy] = field(default_factory=list, repr=False)
    with_proposed: Alternative | None = field(default=None, repr=False)
    conditions: list[str] = field(repr=False)  # its pins, in words
    warnings: list[str] = field(repr=False)
    outcomes: list[Outcome] = field(default_factory=list, repr=False)  # only if they were listed

    def to_dict(self) -> dict[str, Any]:
        content = {"kind": "forecast", "format": FORECAST_FORMAT, **asdict(replace(self, outcomes=[]))}
        content["outcomes"] = [{"name": one.name, "plan": one.plan.to_dict()} for one in self.outcomes]
        if self.drawn:
            del content["outcomes"]
        plain: dict[str, Any] = json.loads(json.dumps(content, allow_nan=False))
        return plain

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), ensure_ascii=False, indent=2)
