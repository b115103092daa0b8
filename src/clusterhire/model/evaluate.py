"""The one evaluator. It trusts no solver: it rechecks every rule and recomputes every figure."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from clusterhire.arrays import ints
from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.accounts import ledger_of
from clusterhire.model.dated_staffing import DatedStaffing
from clusterhire.model.draft import OPEN, Draft
from clusterhire.model.ledger import Ledger
from clusterhire.model.objective import Objective
from clusterhire.model.plan import Constraints, Plan, dated_tasks, history_day, staffing_terms
from clusterhire.model.problem import Data
from clusterhire.model.remaining import remaining
from clusterhire.model.rule import PlanView, Rule, total_of
from clusterhire.model.rules import rules_under
from clusterhire.model.staffing import Staffing
from clusterhire.model.values import cents, fold, money
from clusterhire.model.whole_plan import whole_plan

if TYPE_CHECKING:
    from clusterhire.network.distances import Distances

_OPTIONAL_FIGURES = ("unreachable_pairs", "value", "paper_objective")


@dataclass(frozen=True)
class Evaluator:
    """Turns drafts into plans, and checks stored ones, under one budget, objective and set of pins.

    Where there is a history, a draft has only the days to come, and only those are checked. A plan has all days.
    """

    data: Data
    budget: int | None
    objective: Objective
    constraints: Constraints
    distances: "Distances"

    @staticmethod
    def for_plan(data: Data, plan: Plan) -> "Evaluator":
        """The terms that a plan records. It is held only to the rules of its own format."""
        check_same_kind(data, plan)
        data = data.as_in_format_2() if plan.charges is None else data.under(staffing_terms(plan)).valued(plan.net)
        if (day := history_day(plan)) and data.history is None:
            data = remaining(data, day, plan, plan.constraints)
        objective = Objective(plan.distance_price, plan.net, plan.tradeoff, plan.paper_tradeoff)
        distances = data.distances(plan.unreachable_distance)
        return Evaluator(
            data, None if plan.budget is None else cents(plan.budget), objective, plan.constraints, distances
        )

    @property
    def staffing(self) -> Staffing:
        return Staffing(self.data) if self.data.calendar is None else DatedStaffing(self.data)

    @cached_property
    def rules(self) -> list[Rule]:
        return rules_under(self.data, self.constraints, self.budget)

    def accept(self, draft: Draft, method: str) -> Plan:
        """The checked plan. A fault here is a solver's bug, and nobody may see its plan."""
        plan = self._measure(draft, method)
        if faults := self._violations(draft, plan):
            raise AssertionError(f"{method} made an invalid plan, which is a bug: {list(map(str, faults[:5]))}")
        return self._whole(plan)

    def allows(self, draft: Draft) -> bool:
        return not self._violations(draft, self._measure(draft, "search"))

    def broken_rules(self, draft: Draft) -> list[tuple[Rule, Message]]:
        """Each violation of a rule, for a draft that is only being thought about. Its roles need not be filled."""
        view = PlanView(self._measure(draft, "search"), self.data)
        return [(rule, fault) for rule in self.rules for fault in rule.violations(view)]

    def reassess(self, plan: Plan) -> Plan:
        """A valid plan's decisions, checked and measured under these terms."""
        return self.accept(self.draft_of(plan)[0], plan.method)

    def measured(self, plan: Plan) -> Plan:
        """As much of a plan as the tables hold, valid or not."""
        return self._whole(self._measure(self.draft_of(plan)[0], plan.method))

    def faults(self, plan: Plan) -> list[Message]:
        """Everything wrong with a stored plan: unknown names, broken rules and misstated figures."""
        draft, faults = self.draft_of(plan)
        true = self._measure(draft, plan.method)
        faults += self._violations(draft, true)
        true = self._whole(true)
        for name in (
            "profit",
            "spend",
            "charges",
            "open_days",
            "communication_cost",
            "unreachable_pairs",
            "value",
            "paper_objective",
        ):
            stated, actual = getattr(plan, name), getattr(true, name) or 0
            slack = 0 if name in ("profit", "spend", "charges") else 1e-6
            if stated is not None and not math.isclose(stated, actual, rel_tol=slack + 1e-15, abs_tol=1e-6):
                faults.append(_misstated(name, stated, f"it is {actual}"))
        if plan.profit_bound is not None and plan.profit_bound < true.profit:
            faults.append(_misstated("profit_bound", plan.profit_bound, f"it earns {true.profit}"))
        if plan.calendar and plan.value_bound is not None and plan.value_bound < true.value - 1e-6:
            faults.append(_misstated("value_bound", plan.value_bound, f"its value is {true.value}"))
        return [*faults, *_misstated_tasks(plan, true)]

    def ledger_of(self, plan: Plan) -> Ledger:
        """By these tables, and by its history."""
        ledger = ledger_of(self.data, plan)
        return self.data.history.whole_ledger(ledger) if self.data.history else ledger

    def draft_of(self, plan: Plan) -> tuple[Draft, list[Message]]:
        """As much of a stored plan as the tables still hold, and what they do not."""
        experts, projects = self.data.experts.directory, self.data.projects.directory
        plan = self.data.history.ahead(plan) if self.data.history else plan
        hired, chosen = [experts.find(name) for name in plan.hired], [projects.find(name) for name in plan.projects]
        faults = [
            Message(f"unknown-{kind}", f"There is no {kind} called {quoted(name)}.")
            for kind, names, found in (("expert", plan.hired, hired), ("project", plan.projects, chosen))
            for name, at in zip(names, found, strict=True)
            if at is None
        ]
        tasks, stated = [], []
        for task in plan.assignments:
            project, expert = projects.find(task.project), OPEN if task.expert is None else experts.find(task.expert)
            need = None if project is None else self.staffing.need_named(project, task.role)
            if need is not None and expert is not None:
                tasks.append((need, expert))
                stated.append(task)
            else:
                text = f"The tables have no task {quoted(task.role)} on {task.project} for {task.expert or 'anyone'}."
                faults.append(Message("unknown-task", text))
        team, taken = (ints([at for at in found if at is not None]) for found in (hired, chosen))
        return self.staffing.completed(Draft(team, taken, ints(tasks).reshape(-1, 2)), plan, stated, faults), faults

    def _measure(self, draft: Draft, method: str) -> Plan:
        experts, projects, objective = self.data.experts, self.data.projects, self.objective
        hired, chosen = sorted(set(draft.hired.tolist())), sorted(set(draft.projects.tolist()))
        profit, spend = (
            money(projects.profit[chosen].sum()),
            money(self.data.fee[hired].sum() + self.staffing.pay(draft)),
        )
        communication, apart = self.staffing.communication(draft, self.distances)
        share = profit / (money(projects.profit.sum()) or 1)
        plan = Plan(
            method=method,
            budget=None if self.budget is None else money(self.budget),
            spend=spend,
            profit=profit,
            communication_cost=communication,
            unreachable_distance=self.distances.unreachable,
            unreachable_pairs=apart,
            distance_price=objective.distance_price,
            value=_rounded(objective.value(profit, spend, communication)),
            paper_objective=objective.paper_value(share, communication / self.distances.unit),
            tradeoff=objective.tradeoff,
            paper_tradeoff=objective.paper_tradeoff,
            net=objective.net,
            constraints=self.constraints,
            tables=self.data.digest,
            expected=self.data.expected,
            hired=tuple(experts.names[at] for at in hired),
            projects=tuple(projects.names[at] for at in chosen),
            assignments=self.staffing.assignments(draft),
            calendar=self.data.calendar.settings if self.data.calendar else None,
            starts=self.staffing.starts(draft),
        )
        if not (self.data.needs_format_3 or self.constraints.parts):
            return plan
        view = PlanView(plan, self.data)
        charges = money(total_of(charge for rule in self.rules for charge in rule.charges(view)))
        return replace(
            plan,
            charges=charges,
            value=_rounded(objective.value(profit, spend, communication, charges)),
            rule_rows=self.data.rule_rows,
            open_days=DatedStaffing(self.data).open_days(draft) or 0,
            payroll=money(self.data.dated.payroll.sum()),
            **vars(self.data.terms),
        )

    def _whole(self, ahead: Plan) -> Plan:
        if self.data.calendar is None:
            return ahead
        plan = replace(ahead, ledger=self.ledger_of(ahead))
        if self.data.history is None:
            return plan
        plan = whole_plan(self.data, plan, self.rules, self.distances)
        share = plan.profit / (money(self.data.projects.profit.sum() + self.data.history.earned) or 1)
        return replace(
            plan,
            value=_rounded(self.objective.value(plan.profit, plan.spend, plan.communication_cost, plan.charges or 0)),
            paper_objective=self.objective.paper_value(share, plan.communication_cost / self.distances.unit),
        )

    def _violations(self, draft: Draft, plan: Plan) -> list[Message]:
        view = PlanView(plan, self.data)
        return [*self.staffing.faults(draft), *(fault for rule in self.rules for fault in rule.violations(view))]


def with_every_figure(data: Data, plan: Plan) -> Plan:
    """A stored plan may lack the figures that follow from its decisions, and they are then worked out."""
    if not (missing := [name for name in _OPTIONAL_FIGURES if getattr(plan, name) is None]):
        return plan
    true = Evaluator.for_plan(data, plan).measured(plan)
    return replace(plan, **{name: getattr(true, name) for name in missing})


def _rounded(value: float) -> float:
    """Without the noise of floating point in its last digits."""
    return float(f"{value:.14g}")


def check_same_kind(data: Data, plan: Plan) -> None:
    if plan.calendar is not None and data.calendar is None:
        text = "The plan is over dates, but the tables were read without them. Read them with calendar=True."
        raise InputError(Message("plan-is-dated", text))
    if plan.calendar is None and data.calendar is not None:
        fix = "Leave out ", Remedy("calendar"), ", or make a new plan with it."
        raise InputError(Message("plan-is-undated", "The plan was made without a calendar. ", *fix))


def _misstated(figure: str, stated: object, truth: str) -> Message:
    return Message("misstated", f"The plan gives {figure} as {stated}, but {truth}.")


def _misstated_tasks(stated: Plan, true: Plan) -> Iterator[Message]:
    actual = defaultdict(list)
    for task in sorted(dated_tasks(true), key=lambda task: task[4:]):
        actual[task.project, fold(task.role), task.expert].append(task)
    for task in sorted(dated_tasks(stated), key=lambda task: task[4:]):
        other = own.pop(0) if (own := actual[task.project, fold(task.role), task.expert]) else task
        for name in ("start", "end", "load", "cost"):
            said, right = getattr(task, name), getattr(other, name)
            if said != right and not (name == "load" and abs(said - right) <= 1e-6):
                yield _misstated(f"the {name} of {task.role} on {task.project}", said, f"it is {right}")
