"""Small optimisations around a plan. Each answer is a plan that the evaluator has passed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from clusterhire.arrays import ints
from clusterhire.errors import InputError
from clusterhire.model.evaluate import Draft, Evaluator
from clusterhire.model.plan import OPPOSITE, Constraints, Plan
from clusterhire.model.problem import Problem
from clusterhire.model.values import cents
from clusterhire.solvers.dispatch import evaluator_for, plan_of
from clusterhire.solvers.exact.prove import MOST_ENTRIES, prove
from clusterhire.solvers.instance.formulation import Solution
from clusterhire.solvers.instance.optimisation import Optimisation
from clusterhire.solvers.optimising import optimisation_for, optimise
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.search.stages import Search

_EFFORT_OF_A_RESOLVE = 0.3
_WORK_OF_A_DETAIL = 2e6
_SECONDS_FOR_A_PROOF = 2.0


@dataclass(frozen=True)
class Answer:
    """`proved` says that the plan is the best, or, with no plan, that none exists."""

    plan: Plan | None
    proved: bool


class WhatIf:
    def __init__(self, problem: Problem, plan: Plan, control: Control | None = None) -> None:
        self.evaluator, self.control = Evaluator.for_plan(problem._data, plan), control or Control()
        if faults := self.evaluator.faults(plan):
            raise InputError(f"The plan does not fit these tables. {faults[0]} Use check for the rest, or replan.")
        self.data, self.draft = problem._data, self.evaluator.draft_of(plan)[0]
        self.plan = replace(self.evaluator.accept(self.draft, plan.method), status=plan.status)
        base = Request.of(problem.replace(budget=plan.budget), {"seed": plan.seed})
        self.request = replace(base, constraints=plan.constraints, distances=self.evaluator.distances)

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
        request = replace(self.request, constraints=replace(rules, **edits), effort=_EFFORT_OF_A_RESOLVE)
        optimisation = optimisation_for(request, self.evaluator.objective, self.control.part())
        optimise(request, optimisation, [start_from(optimisation, self.draft)], against_greedy=False)
        if not optimisation.best.feasible:
            return Answer(None, optimisation.impossible)
        plan = plan_of(request, self.evaluator.objective, optimisation)
        return Answer(plan, plan.status == "optimal")

    def adding(self, project: str, with_proof: bool = True, keep: tuple[str, ...] | None = None) -> Answer:
        """The least spend that keeps the plan's projects and its hires (or those in `keep`), and adds this one."""
        skip = tuple(name for name in self._loose.constraints.skip if name != project)
        request = self.loose(
            hire=self.plan.hired if keep is None else keep, require=(*self.plan.projects, project), skip=skip
        )
        return self._settled(
            request, lambda optimisation: optimisation.formulation.changed(per_profit=0.0, per_spend=1.0), with_proof
        )

    def without(self, expert: str) -> Answer:
        """The most of the plan's profit that the rest of the team can earn, with nobody new."""
        request = self.loose()
        available = np.zeros(len(self.data.experts.names), bool)
        available[request.experts_named(set(self.plan.hired) - {expert})] = True
        return self._settled(replace(request, only=available), lambda optimisation: optimisation.formulation, True)

    def checked(self, request: Request, draft: Draft) -> Plan:
        """A side plan, under the plan's budget or the least one that it needs."""
        budget = max(cents(self.plan.budget), int(self.data.experts.cost[draft.hired].sum()))
        scoring = replace(request, budget=budget, constraints=Constraints(exclude=self.plan.constraints.exclude))
        return evaluator_for(scoring, self.evaluator.objective).accept(draft, "search")

    def _settled(self, request: Request, formulation: Callable[[Optimisation], Any], with_proof: bool) -> Answer:
        optimisation = optimisation_for(
            request, replace(self.evaluator.objective, distance_price=0.0, net=False, tradeoff=1), self.control.part()
        )
        optimisation.formulation, optimisation.work = formulation(optimisation), _WORK_OF_A_DETAIL
        Search(optimisation, [start_from(optimisation, self.draft)]).optimise(1.0)
        if (
            with_proof
            and not optimisation.proved
            and not optimisation.impossible
            and 10 * len(optimisation.instance.holders.items) < MOST_ENTRIES
        ):
            deadline = optimisation.control.seconds + _SECONDS_FOR_A_PROOF
            prove(optimisation, lambda: optimisation.should_stop() or optimisation.control.seconds > deadline)
        if not optimisation.best.feasible:
            return Answer(None, optimisation.impossible)
        return Answer(self.checked(request, optimisation.draft()), optimisation.proved)


def start_from(optimisation: Optimisation, draft: Draft) -> Solution:
    """What is left of a plan in the task's pool. It may not be staffable."""
    instance = optimisation.instance
    projects = np.isin(instance.projects, draft.projects) & instance.within_reach(
        optimisation.formulation.scoring.budget
    )
    return Solution(ints(np.flatnonzero(np.isin(instance.people, draft.hired))), ints(np.flatnonzero(projects)))
