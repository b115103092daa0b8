"""The one evaluator. It trusts no solver: it rechecks every rule and recomputes every figure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from clusterhire.arrays import ints
from clusterhire.errors import InputError, quoted
from clusterhire.model.dated_staffing import DatedStaffing
from clusterhire.model.draft import Draft
from clusterhire.model.objective import Objective
from clusterhire.model.plan import Constraints, Plan, dated_tasks
from clusterhire.model.problem import Data
from clusterhire.model.staffing import Staffing
from clusterhire.model.values import cents, fold, money

if TYPE_CHECKING:
    from clusterhire.network.distances import Distances


@dataclass(frozen=True)
class Evaluator:
    data: Data
    budget: int | None
    objective: Objective
    constraints: Constraints
    distances: "Distances"

    @staticmethod
    def for_plan(data: Data, plan: Plan) -> "Evaluator":
        """The terms that a plan records."""
        check_same_kind(data, plan)
        objective = Objective(plan.distance_price, plan.net, plan.tradeoff, plan.paper_tradeoff)
        distances = data.distances(plan.unreachable_distance)
        return Evaluator(
            data, None if plan.budget is None else cents(plan.budget), objective, plan.constraints, distances
        )

    @property
    def rules(self) -> Staffing:
        return Staffing(self.data) if self.data.calendar is None else DatedStaffing(self.data)

    def accept(self, draft: Draft, method: str) -> Plan:
        """The checked plan. A fault here is a solver's bug, and nobody may see its plan."""
        plan = self._measure(draft, method)
        if faults := [*self.rules.faults(draft, self.constraints), *self._limit_faults(plan)]:
            raise AssertionError(f"{method} made an invalid plan, which is a bug: {faults[:5]}")
        return plan

    def reassess(self, plan: Plan) -> Plan:
        """A valid plan's decisions, checked and measured under these terms."""
        return self.accept(self.draft_of(plan)[0], plan.method)

    def faults(self, plan: Plan) -> list[str]:
        """Everything wrong with a stored plan: unknown names, broken rules and misstated figures."""
        draft, faults = self.draft_of(plan)
        true = self._measure(draft, plan.method)
        faults += [*self.rules.faults(draft, self.constraints), *self._limit_faults(true)]
        for name in ("profit", "spend", "communication_cost", "unreachable_pairs", "value", "paper_objective"):
            stated, actual = getattr(plan, name), getattr(true, name)
            slack = 0 if name in ("profit", "spend") else 1e-6
            if stated is not None and not math.isclose(stated, actual, rel_tol=slack + 1e-15, abs_tol=1e-6):
                faults.append(f"The plan gives {name} as {stated}, but it is {actual}.")
        if plan.profit_bound is not None and plan.profit_bound < true.profit:
            faults.append(f"The plan gives profit_bound as {plan.profit_bound}, but it earns {true.profit}.")
        if plan.calendar and plan.value_bound is not None and plan.value_bound < true.value - 1e-6:
            faults.append(f"The plan gives value_bound as {plan.value_bound}, but its value is {true.value}.")
        return [*faults, *_misstated_tasks(plan, true)]

    def draft_of(self, plan: Plan) -> tuple[Draft, list[str]]:
        """As much of a stored plan as the tables still hold, and what they do not."""
        experts, projects = self.data.experts.directory, self.data.projects.directory
        hired, chosen = [experts.find(name) for name in plan.hired], [projects.find(name) for name in plan.projects]
        faults = [
            f"There is no {kind} called {quoted(name)}."
            for kind, names, found in (("expert", plan.hired, hired), ("project", plan.projects, chosen))
            for name, at in zip(names, found, strict=True)
            if at is None
        ]
        tasks = []
        for task in plan.assignments:
            project, expert = projects.find(task.project), experts.find(task.expert)
            need = None if project is None else self.rules.need_named(project, task.role)
            if need is not None and expert is not None:
                tasks.append((need, expert))
            else:
                faults.append(f"The tables have no task {quoted(task.role)} on {task.project} for {task.expert}.")
        team, taken = (ints([at for at in found if at is not None]) for found in (hired, chosen))
        return self.rules.with_slips(Draft(team, taken, ints(tasks).reshape(-1, 2)), plan, faults), faults

    def _measure(self, draft: Draft, method: str) -> Plan:
        experts, projects, objective = self.data.experts, self.data.projects, self.objective
        hired, chosen = sorted(set(draft.hired.tolist())), sorted(set(draft.projects.tolist()))
        profit, spend = money(projects.profit[chosen].sum()), money(experts.cost[hired].sum() + self.rules.pay(draft))
        communication, apart = self.rules.communication(draft, self.distances)
        share = profit / (money(projects.profit.sum()) or 1)
        return Plan(
            method=method,
            budget=None if self.budget is None else money(self.budget),
            spend=spend,
            profit=profit,
            communication_cost=communication,
            unreachable_distance=self.distances.unreachable,
            unreachable_pairs=apart,
            distance_price=objective.distance_price,
            value=float(f"{objective.value(profit, spend, communication):.14g}"),
            paper_objective=objective.paper_value(share, communication / self.distances.unit),
            tradeoff=objective.tradeoff,
            paper_tradeoff=objective.paper_tradeoff,
            net=objective.net,
            constraints=self.constraints,
            tables=self.data.digest,
            expected=self.data.expected,
            hired=tuple(experts.names[at] for at in hired),
            projects=tuple(projects.names[at] for at in chosen),
            assignments=self.rules.assignments(draft),
            calendar=self.data.calendar.settings if self.data.calendar else None,
            starts=self.rules.starts(draft),
        )

    def _limit_faults(self, plan: Plan) -> Iterator[str]:
        rules, hired, chosen = self.constraints, set(plan.hired), set(plan.projects)
        if self.budget is not None and cents(plan.spend) > self.budget:
            yield f"The spend of {plan.spend} is over the budget of {plan.budget}."
        working = hired - _only_fixed(plan) if rules.tasks else hired
        yield from (f"{name} must be hired, and is not." for name in rules.hire if name not in hired)
        yield from (f"{name} is excluded, but hired." for name in rules.exclude if name in working)
        yield from (f"{name} is required, but not taken." for name in rules.require if name not in chosen)
        yield from (f"{name} is to be skipped, but taken." for name in rules.skip if name in chosen)
        if rules.min_profit is not None and plan.profit < rules.min_profit:
            yield f"The profit of {plan.profit} is under the minimum of {rules.min_profit}."
        if rules.max_communication is not None and plan.communication_cost > rules.max_communication * (1 + 1e-9):
            yield f"The communication cost of {plan.communication_cost} is over the limit of {rules.max_communication}."


def check_same_kind(data: Data, plan: Plan) -> None:
    if plan.calendar is not None and data.calendar is None:
        raise InputError("The plan is over dates, but the tables were read without them. Read them with calendar=True.")
    if plan.calendar is None and data.calendar is not None:
        raise InputError("The plan was made without a calendar. Leave out --calendar, or make a new plan with it.")


def _only_fixed(plan: Plan) -> set[str]:
    """Those who do fixed tasks and no others. Excluding someone cannot undo what they have begun."""
    fixed = {(project, fold(role), expert) for project, role, expert in plan.constraints.tasks}
    free = {task.expert for task in plan.assignments if (task.project, fold(task.role), task.expert) not in fixed}
    return {expert for _, _, expert in fixed} - free


def _misstated_tasks(stated: Plan, true: Plan) -> Iterator[str]:
    actual = {(task.project, fold(task.role), task.expert): task for task in dated_tasks(true)}
    for task in dated_tasks(stated):
        other = actual.get((task.project, fold(task.role), task.expert), task)
        for name in ("start", "end", "load", "cost"):
            said, right = getattr(task, name), getattr(other, name)
            if said != right and not (name == "load" and abs(said - right) <= 1e-6):
                yield f"The plan gives the {name} of {task.role} on {task.project} as {said}, but it is {right}."
