"""Small optimisations around a plan. Each answer is a plan that the evaluator has passed."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from clusterhire.analysis.shared.roster import Roster
from clusterhire.arrays import Flags, Ints
from clusterhire.errors import InputError, NoPlanError
from clusterhire.messages import Message
from clusterhire.model.api import (
    OPPOSITE,
    Constraints,
    Draft,
    Evaluator,
    Plan,
    Primitives,
    Problem,
    data_of,
    money,
    pins_of,
    staffing_terms,
)
from clusterhire.solvers.api import Control, Request, run_near, run_with_few_changes

_EFFORT_OF_A_RESOLVE = 0.3
_USUAL_PENALTY = 0.1

Built = TypeVar("Built")


def usual_penalty(plan: Plan, at_stake: float | None = None) -> float:
    """What a change costs: a share of the profit for each hire, or over dates for each task."""
    units = len(plan.assignments if plan.calendar else plan.hired)
    return _USUAL_PENALTY / max(1, units) * (plan.profit if at_stake is None else at_stake)


def only_adds_pins(request: Request, distance_price: float, plan: Plan) -> bool:
    """Whether the request is the one that this plan over dates answers, with pins added and none taken away."""
    budget, data, was, now = (
        money(request.budget) if request.has_budget else None,
        request.data,
        plan.constraints,
        request.constraints,
    )
    terms = (
        data.digest,
        budget,
        request.net,
        distance_price,
        data.terms,
        now.as_of,
        now.min_profit,
        now.max_communication,
    )
    own = plan.tables, plan.budget, plan.net, plan.distance_price, staffing_terms(plan), was.as_of, was.min_profit
    is_alike = terms == (*own, was.max_communication) and plan.stopped_by in ("proof", "iterations", "time_limit")
    return bool(plan.calendar) and is_alike and set(pins_of(was)) < set(pins_of(now))


@dataclass(frozen=True)
class Answer:
    """`proved` says that the plan is the best, or, with no plan, that none exists."""

    plan: Plan | None
    proved: bool


class WhatIf:
    """A checked plan, with the tables and the terms that it was made under, ready for questions."""

    def __init__(self, problem: Problem, plan: Plan, control: Control | None = None) -> None:
        self.evaluator, self.control = Evaluator.for_plan(data_of(problem), plan), control or Control()
        if faults := self.evaluator.faults(plan):
            text = f"The plan does not fit these tables. {faults[0]} Use check for the rest, or replan."
            raise InputError(Message("plan-does-not-fit", text))
        self.problem, self.data, self.draft = problem, self.evaluator.data, self.evaluator.draft_of(plan)[0]
        self.plan = replace(self.evaluator.accept(self.draft, plan.method), status=plan.status)
        base = Request.of(
            problem.replace(budget=plan.budget), {"seed": plan.seed, "net": bool(plan.calendar and plan.net)}
        )
        self.request = replace(base, data=self.data, constraints=plan.constraints, distances=self.evaluator.distances)
        self.built: dict[object, object] = {}

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.problem, self.plan)

    @property
    def primitives(self) -> Primitives:
        """Who may do what, and when. No answer takes that from anywhere else."""
        return self.request.primitives

    @property
    def ruled_out(self) -> Flags:
        """By project: whether it may not be taken, whatever the date."""
        return self.primitives.last_slip < 0

    @property
    def untaken(self) -> Ints:
        """The projects that the plan leaves out, by name."""
        return np.setdiff1d(np.arange(len(self.data.projects.names)), self.draft.projects)

    @property
    def richest_untaken(self) -> list[int]:
        return sorted(self.untaken.tolist(), key=lambda project: -self.data.projects.profit[project])

    def once(self, build: Callable[["WhatIf"], Built]) -> Built:
        """`build(self)`, kept for later questions about the same plan."""
        if build not in self.built:
            self.built[build] = build(self)
        return cast(Built, self.built[build])

    def under(self, constraints: Constraints) -> "WhatIf":
        """The same plan under other pins."""
        if constraints == self.request.constraints:
            return self
        other = copy(self)
        other.evaluator = replace(self.evaluator, constraints=constraints)
        other.request, other.built = replace(self.request, constraints=constraints), {}
        return other

    def allowing(self, pin: str, name: str) -> "WhatIf":
        """Without the opposite of this "hire" or "require", if the plan has it."""
        constraints = self.request.constraints
        fewer: dict[str, Any] = {OPPOSITE[pin]: tuple(n for n in getattr(constraints, OPPOSITE[pin]) if n != name)}
        return self.under(replace(constraints, **fewer))

    def forcing(self, pin: str, name: str) -> Answer:
        """The best plan at this budget with one more "hire" or "require"."""
        constraints = self.allowing(pin, name).request.constraints
        more: dict[str, Any] = {pin: (*getattr(constraints, pin), name)}
        request = replace(self.request, constraints=replace(constraints, **more))
        if self.plan.calendar and not request.is_small:  # the very search of `replan`, so that the two agree
            return self.solved_again(replace(request, is_local=True), self.draft, 1.0)
        return self.solved_again(request, self.draft)

    def solved_again(self, request: Request, start: Draft, effort: float = _EFFORT_OF_A_RESOLVE) -> Answer:
        """The best plan near `start`, for a request that differs a little from the plan's own."""
        request = replace(request, effort=effort, find_conflict=False)
        terms = request, self.evaluator.objective, self.control.part(), start
        try:
            if self.plan.calendar and not request.is_small:  # a free search would bury the answer in other changes
                plan = run_with_few_changes(*terms, usual_penalty(self.plan))
            else:
                plan = run_near(*terms)
        except NoPlanError as error:
            return Answer(None, error.proved)
        return Answer(plan, plan.status == "optimal")
