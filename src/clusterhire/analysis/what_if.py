"""Small optimisations around a plan. Each answer is a plan that the evaluator has passed."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from clusterhire.analysis.dated.diary import Diary
from clusterhire.errors import InputError, NoPlanError
from clusterhire.model.api import OPPOSITE, Constraints, Draft, Evaluator, Plan, Problem, cents, data_of
from clusterhire.solvers.api import Control, Request, evaluator_for, quick_answer, run_near, run_with_few_changes

_EFFORT_OF_A_RESOLVE = 0.3
_USUAL_PENALTY = 0.1


def usual_penalty(plan: Plan, at_stake: float | None = None) -> float:
    """What a change costs: a share of the profit for each hire, or over dates for each task."""
    units = len(plan.assignments if plan.calendar else plan.hired)
    return _USUAL_PENALTY / max(1, units) * (plan.profit if at_stake is None else at_stake)


@dataclass(frozen=True)
class Answer:
    """`proved` says that the plan is the best, or, with no plan, that none exists."""

    plan: Plan | None
    proved: bool


class WhatIf:
    def __init__(self, problem: Problem, plan: Plan, control: Control | None = None) -> None:
        self.evaluator, self.control = Evaluator.for_plan(data_of(problem), plan), control or Control()
        if faults := self.evaluator.faults(plan):
            raise InputError(f"The plan does not fit these tables. {faults[0]} Use check for the rest, or replan.")
        self.data, self.draft = data_of(problem), self.evaluator.draft_of(plan)[0]
        self.plan = replace(self.evaluator.accept(self.draft, plan.method), status=plan.status)
        base = Request.of(
            problem.replace(budget=plan.budget), {"seed": plan.seed, "net": bool(plan.calendar and plan.net)}
        )
        self.request = replace(base, constraints=plan.constraints, distances=self.evaluator.distances)

    @cached_property
    def diary(self) -> Diary:
        return Diary(self.data, self.draft, self.plan.constraints)

    @cached_property
    def _loose(self) -> Request:
        """Only the plan's projects, with no limit and no pin but the exclusions."""
        others = tuple(sorted(set(self.data.projects.names) - set(self.plan.projects)))
        rules = Constraints(exclude=self.plan.constraints.exclude, skip=others)
        return replace(self.request, budget=int(self.data.experts.cost.sum()), constraints=rules)

    def loose(self, **rules: Any) -> Request:
        return replace(self._loose, constraints=replace(self._loose.constraints, **rules))

    def forcing(self, **pins: str) -> Answer:
        """The best plan at this budget with one more `hire` or `require`."""
        rules = self.plan.constraints
        edits: dict[str, Any] = {kind: (*getattr(rules, kind), name) for kind, name in pins.items()}
        edits |= {
            OPPOSITE[kind]: tuple(sorted(set(getattr(rules, OPPOSITE[kind])) - {name})) for kind, name in pins.items()
        }
        request = replace(
            self.request, constraints=replace(rules, **edits), effort=_EFFORT_OF_A_RESOLVE, find_conflict=False
        )
        terms = request, self.evaluator.objective, self.control.part(), self.draft
        try:
            if self.plan.calendar and not request.is_small:  # a free search would bury the answer in other changes
                plan = run_with_few_changes(*terms, usual_penalty(self.plan))
            else:
                plan = run_near(*terms)
        except NoPlanError as error:
            return Answer(None, error.proved)
        return Answer(plan, plan.status == "optimal")

    def adding(self, project: str, with_proof: bool = True, keep: tuple[str, ...] | None = None) -> Answer:
        """The least spend that keeps the plan's projects and its hires (or those in `keep`), and adds this one."""
        skip = tuple(name for name in self._loose.constraints.skip if name != project)
        request = self.loose(
            hire=self.plan.hired if keep is None else keep, require=(*self.plan.projects, project), skip=skip
        )
        return self._answer(request, least_spend=True, with_proof=with_proof)

    def without(self, expert: str) -> Answer:
        """The most of the plan's profit that the rest of the team can earn, with nobody new."""
        request = self.loose()
        available = np.zeros(len(self.data.experts.names), bool)
        available[request.experts_named(set(self.plan.hired) - {expert})] = True
        return self._answer(replace(request, only=available), least_spend=False, with_proof=True)

    def checked(self, request: Request, draft: Draft) -> Plan:
        """A side plan, under the plan's budget or the least one that it needs."""
        budget = max(cents(self.plan.budget), int(self.data.experts.cost[draft.hired].sum()))
        terms = replace(request, budget=budget, constraints=Constraints(exclude=self.plan.constraints.exclude))
        return evaluator_for(terms, self.evaluator.objective).accept(draft, "search")

    def _answer(self, request: Request, least_spend: bool, with_proof: bool) -> Answer:
        outcome = quick_answer(request, self.control.part(), self.draft, least_spend, with_proof)
        return Answer(None if outcome.draft is None else self.checked(request, outcome.draft), outcome.proved)
