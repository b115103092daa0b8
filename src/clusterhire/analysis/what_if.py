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
from clusterhire.solvers.control import Control
from clusterhire.solvers.dispatch import evaluator_for, plan_of
from clusterhire.solvers.exact.prove import MOST_ENTRIES, prove
from clusterhire.solvers.goal import Solution
from clusterhire.solvers.optimising import optimise, task_for
from clusterhire.solvers.request import Request
from clusterhire.solvers.search.stages import Search
from clusterhire.solvers.task import Task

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
        task = task_for(request, self.evaluator.objective, self.control.part())
        optimise(request, task, [start_from(task, self.draft)], against_greedy=False)
        if not task.best.feasible:
            return Answer(None, task.impossible)
        plan = plan_of(request, self.evaluator.objective, task)
        return Answer(plan, plan.status == "optimal")

    def adding(self, project: str, with_proof: bool = True, keep: tuple[str, ...] | None = None) -> Answer:
        """The least spend that keeps the plan's projects and its hires (or those in `keep`), and adds this one."""
        skip = tuple(name for name in self._loose.constraints.skip if name != project)
        request = self.loose(
            hire=self.plan.hired if keep is None else keep, require=(*self.plan.projects, project), skip=skip
        )
        return self._settled(request, lambda task: task.goal.changed(per_profit=0.0, per_spend=1.0), with_proof)

    def without(self, expert: str) -> Answer:
        """The most of the plan's profit that the rest of the team can earn, with nobody new."""
        request = self.loose()
        available = np.zeros(len(self.data.experts.names), bool)
        available[request.experts_named(set(self.plan.hired) - {expert})] = True
        return self._settled(replace(request, only=available), lambda task: task.goal, True)

    def checked(self, request: Request, draft: Draft) -> Plan:
        """A side plan, under the plan's budget or the least one that it needs."""
        budget = max(cents(self.plan.budget), int(self.data.experts.cost[draft.hired].sum()))
        terms = replace(request, budget=budget, constraints=Constraints(exclude=self.plan.constraints.exclude))
        return evaluator_for(terms, self.evaluator.objective).accept(draft, "search")

    def _settled(self, request: Request, goal: Callable[[Task], Any], with_proof: bool) -> Answer:
        task = task_for(
            request, replace(self.evaluator.objective, distance_price=0.0, net=False, tradeoff=1), self.control.part()
        )
        task.goal, task.work = goal(task), _WORK_OF_A_DETAIL
        Search(task, [start_from(task, self.draft)]).optimise(1.0)
        if with_proof and not task.proved and not task.impossible and 10 * len(task.pool.holders.items) < MOST_ENTRIES:
            deadline = task.control.seconds + _SECONDS_FOR_A_PROOF
            prove(task, lambda: task.should_stop() or task.control.seconds > deadline)
        if not task.best.feasible:
            return Answer(None, task.impossible)
        return Answer(self.checked(request, task.draft()), task.proved)


def start_from(task: Task, draft: Draft) -> Solution:
    """What is left of a plan in the task's pool. It may not be staffable."""
    pool = task.pool
    projects = np.isin(pool.projects, draft.projects) & pool.within_reach(task.goal.terms.budget)
    return Solution(ints(np.flatnonzero(np.isin(pool.people, draft.hired))), ints(np.flatnonzero(projects)))
