"""A caller's options, checked and tied to a problem."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, TypedDict

import numpy as np

from clusterhire.arrays import Flags, Ints, ints
from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Part, Remedy
from clusterhire.model import values
from clusterhire.model.objective import DEFAULT_TRADEOFF, PAPER_TRADEOFF
from clusterhire.model.plan import Constraints
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data, Problem, data_of, earlier_plan
from clusterhire.model.rule import Rule
from clusterhire.model.rules import checked_constraints, pin_kinds, primitives_of, rules_under
from clusterhire.model.terms import StaffingTerms
from clusterhire.model.values import option
from clusterhire.network.distances import Distances
from clusterhire.solvers.as_of import from_day_on, work_under_way
from clusterhire.solvers.dated.exact import prove as prove_schedule
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.instance.build import instance_of
from clusterhire.solvers.overload import Overload, overload_in
from clusterhire.solvers.runtime.control import Control, core_count
from clusterhire.solvers.runtime.effort import WORK_PER_ITERATION, Effort
from clusterhire.solvers.undated.exact.branch_and_bound import is_small
from clusterhire.solvers.undated.instance.arrays import Instance

PAPER_METHODS = ("expert-pick", "project-pick", "random")
METHODS = ("search", "exact", *PAPER_METHODS)
_SEARCH_OR_EXACT = Remedy("method", "search or exact")


class SolvingOptions(TypedDict, total=False):
    """The keyword arguments of everything that solves."""

    method: str
    tradeoff: float | None
    distance_price: float | None
    net: bool
    hire: Iterable[str]
    exclude: Iterable[str]
    require: Iterable[str]
    skip: Iterable[str]
    start: Mapping[str, date | str] | Iterable[str]
    assign: Iterable[tuple[str, str, str] | str]
    assign_part: Iterable[Sequence[Any] | str]
    open_rate: float | None
    split: bool
    split_cost: float | None
    cover_after: int | None
    min_profit: float | None
    max_communication: float | None
    unreachable_distance: float | None
    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int | None


class Options(SolvingOptions, total=False):
    """Those of `solve`. To `replan`, the day is an argument of its own."""

    as_of: date | str | None


@dataclass(frozen=True, eq=False)
class Request:
    """One question to the solvers: the tables, the rules, the objective and the effort."""

    data: Data
    budget: int
    method: str
    tradeoff: float | None  # None where a price is given
    paper_tradeoff: float
    distance_price: float | None
    net: bool
    constraints: Constraints
    distances: Distances
    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int
    effort: float = 1.0  # the share of the usual work, where no limit is given
    find_conflict: bool = True
    is_local: bool = False  # it only adds pins to the terms of the plan that it stays near
    prices_closeness: bool = False  # over dates: also look for the plan that earns most whatever its distances
    is_quick: bool = False  # over dates: no proof is wanted
    only: Flags | None = None  # the experts to choose from, if not all
    has_budget: bool = True  # without one, `budget` is more than any plan can spend
    only_rules: Sequence[Rule] | None = None  # while a conflict is narrowed down: those that are still held
    warnings: tuple[Message, ...] = ()  # for its plan

    @staticmethod
    def of(problem: Problem, options: Options) -> "Request":
        if unknown := sorted(options.keys() - Options.__annotations__.keys()):
            raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
        net = bool(options.get("net"))
        data = data_of(problem).valued(net)
        if data.calendar is not None and options.get("method") in PAPER_METHODS:
            fix = "Use ", _SEARCH_OR_EXACT, ", or leave out ", Remedy("calendar"), "."
            raise InputError(
                Message("not-in-paper", f"{options['method']} follows the paper, which has no dates. ", *fix)
            )
        if problem.budget is None and not (net and data.calendar):
            give = "Give one, such as ", Remedy("budget", "40000"), ", or budget=40_000 in Python."
            other = (" Or add ", Remedy("net"), ", so that pay counts against profit.") if data.calendar else ()
            raise InputError(Message("no-budget", "There is no budget. ", *give, *other))

        def given(name: str, parse: Any = values.number) -> Any:
            value = options.get(name)
            return None if value is None else option(name.replace("_", " "), parse, value)

        method = options.get("method", "search")
        if method not in METHODS:
            text = f"There is no method {quoted(method)}. Choose one of: {', '.join(METHODS)}."
            raise InputError(Message("unknown-method", text))
        tradeoff, price = given("tradeoff", _tradeoff), given("distance_price")
        if tradeoff is not None and price is not None:
            text = "Give a tradeoff or a distance price, not both: the tradeoff sets the price."
            raise InputError(Message("rival-options", text))
        if options.get("time_limit") is not None and options.get("iterations") is not None:
            raise InputError(Message("rival-options", "Give a time limit or a number of iterations, not both."))
        usual = PAPER_TRADEOFF if method in PAPER_METHODS else DEFAULT_TRADEOFF
        terms = given("open_rate", _money), bool(options.get("split")), given("split_cost", _money)
        staffing, warnings = StaffingTerms(*terms, given("cover_after", _positive_count)), list[Message]()
        if options.get("as_of") is None:
            data = _under(data, staffing)
            constraints, warnings = checked_constraints(data, options), work_under_way(data)
        else:
            if (earlier := earlier_plan(problem)) and staffing.split_cost is None:  # or the past would be repriced
                staffing = replace(staffing, split_cost=earlier.split_cost)
            data, constraints, warnings = from_day_on(_under(data, staffing), options, earlier)
            data = _under(data, data.terms)
        if method in PAPER_METHODS:
            _refuse_what_the_paper_lacks(method, constraints, net)
        threads = given("threads", _positive_count) or core_count()
        return Request(
            data,
            data.most_spend if problem.budget is None else values.cents(problem.budget),
            method,
            usual if tradeoff is None and price is None else tradeoff,
            PAPER_TRADEOFF if tradeoff is None else tradeoff,
            price,
            net,
            constraints,
            data.distances(given("unreachable_distance"), threads),
            given("time_limit", _duration),
            given("iterations", _positive_count),
            given("seed", _count) or 0,
            threads,
            has_budget=problem.budget is not None,
            warnings=tuple(warnings),
        )

    def with_effort(self, effort: float = 1.0, find_conflict: bool = True) -> "Request":
        """A copy that shares the arrays which have been built so far."""
        other = copy(self)
        vars(other).update(effort=effort, find_conflict=find_conflict)
        return other

    @property
    def weighs_distance(self) -> bool:
        priced = self.distance_price if self.tradeoff is None else self.tradeoff < 1
        return self.distances.present and bool(priced or self.primitives.max_communication is not None)

    @property
    def candidate_count(self) -> int:
        return len(self.instance.people)

    @property
    def is_small(self) -> bool:
        """Whether its best plan can usually be proved at once."""
        if self.data.calendar is not None:
            return prove_schedule.is_small(self.dated_instance, self.weighs_distance)
        return is_small(self.instance)

    def effort_under(self, control: Control, usual_work: float, usual_patience: float) -> Effort:
        """The usual ones apply where no limit is given."""
        if self.iterations is not None:
            return Effort(control, float(self.iterations * WORK_PER_ITERATION), self.threads)
        if control.time_limit is not None:
            return Effort(control, None, self.threads)
        return Effort(control, usual_work * self.effort, self.threads, patience=usual_patience)

    def experts_named(self, names: Iterable[str]) -> Ints:
        return ints([self.data.experts.directory.index(name) for name in names])

    def projects_named(self, names: Iterable[str]) -> Ints:
        return ints([self.data.projects.directory.index(name) for name in names])

    @cached_property
    def rules(self) -> Sequence[Rule]:
        if self.only_rules is not None:
            return self.only_rules
        return rules_under(self.data, self.constraints, self.budget if self.has_budget else None)

    @cached_property
    def primitives(self) -> Primitives:
        """All that the solvers learn of the rules."""
        primitives = primitives_of(self.data, self.rules)
        if self.only is not None:
            primitives.available &= self.only
        return primitives

    @property
    def available(self) -> Flags:
        return self.primitives.available

    @property
    def spend_limit(self) -> int:
        return self.data.most_spend if self.primitives.budget is None else self.primitives.budget

    @cached_property
    def instance(self) -> Instance:
        asked = self.primitives
        projects = np.flatnonzero(asked.first_slip <= asked.last_slip)
        return Instance.of(self.data, self.spend_limit, asked.available, projects, np.flatnonzero(asked.must_hire))

    @cached_property
    def dated_instance(self) -> DatedInstance:
        return instance_of(self.data, self.primitives)

    @cached_property
    def overload(self) -> Overload | None:
        return None if self.data.calendar is None else overload_in(self.data, self.dated_instance)


def _under(data: Data, terms: StaffingTerms) -> Data:
    """The tables under these terms. A split that is given no cost costs two days at the median rate."""
    given = [name for name, value in vars(terms).items() if value is not None and value is not False]
    if data.calendar is None and given:
        fix = " is used only over dates. Add ", Remedy("calendar"), ", or leave it out."
        raise InputError(Message("needs-calendar", Remedy(given[0].replace("_", "-")), *fix))
    if data.calendar is not None and terms.split_cost is None and data.dated.roles.may_split(terms.split).any():
        terms = replace(terms, split_cost=values.money(round(2 * float(np.median(data.dated.rate)))))
    return data.under(terms)


def _money(value: object) -> float:
    return values.money(values.cents(value))


def _refuse_what_the_paper_lacks(method: str, constraints: Constraints, net: bool) -> None:
    lacking = [Remedy(kind.flag()) for kind in pin_kinds() if not kind.in_paper and kind.listed_in(constraints)]
    if net:
        lacking.append(Remedy("net"))
    if lacking:
        either: list[Part] = [part for flag in lacking for part in (" or ", flag)]
        only = (
            ". It takes only ",
            Remedy("exclude"),
            " and ",
            Remedy("skip"),
            "; for the rest use ",
            _SEARCH_OR_EXACT,
            ".",
        )
        raise InputError(Message("not-in-paper", f"{method} follows the paper, which has no ", *either[1:], *only))


def _tradeoff(value: Any) -> float:
    try:
        if 0 <= float(value) <= 1:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{quoted(value)} is not between 0 and 1. Use 1 for profit first, and 0 for closeness first.")


def _duration(value: object) -> float:
    if not values.number(value):
        raise ValueError("0 leaves no time. Give a number of seconds above 0.")
    return values.number(value)


def _count(value: Any, least: int = 0) -> int:
    if not hasattr(value, "__index__") or not least <= value < 2**63:
        raise ValueError(f"{quoted(value)} will not do. Give a whole number of {least} or more.")
    return operator.index(value)


def _positive_count(value: object) -> int:
    return _count(value, 1)
