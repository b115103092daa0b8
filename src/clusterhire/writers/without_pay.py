"""Hides pay at its source. Whatever is then worked out or written cannot give it away, since it was never there."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import (
    Changes,
    Data,
    DatedAssignment,
    Evaluator,
    Plan,
    Problem,
    Series,
    TableRule,
    Work,
    data_of,
    dated_tasks,
    findings_of,
    problem_of,
    with_leave,
)
from clusterhire.words import listing

Result = TypeVar("Result", bound=Plan | Series)


def without_pay(problem: Problem, result: Result) -> tuple[Problem, Result]:
    """The same decisions, for a firm in which everyone costs one cent, and the budget covers them all.

    Writers still leave those amounts out, as they are not true. The cent keeps a what-if from hiring needlessly.
    """
    data = data_of(problem)
    nominal = replace(
        data,
        experts=replace(data.experts, cost=np.ones_like(data.experts.cost)),
        calendar=data.calendar and replace(data.calendar, rate=np.zeros_like(data.calendar.rate)),
        rules=tuple(_without_tag_on_pay(data, rule) for rule in data.rules),
    )
    hidden: Plan | Series
    if isinstance(result, Series):
        plans = tuple(_same_decisions(problem, plan, nominal) for plan in result.plans)
        hidden = replace(result, plans=plans, unmet=(0.0,) * len(result.unmet))
    else:
        assert isinstance(result, Plan)
        hidden = _same_decisions(problem, result, nominal)
    return problem_of(nominal, findings_of(problem)), hidden  # type: ignore[return-value]


def _same_decisions(problem: Problem, plan: Plan, nominal: Data) -> Plan:
    """The budget, the ceilings, and the prices of distance, open seats and splits go: each may follow from pay."""
    draft = WhatIf(problem, plan).draft
    terms = replace(plan, budget=None if plan.budget is None else len(nominal.experts.names), distance_price=0.0)
    terms = replace(terms, open_rate=plan.open_rate and 0, split_cost=plan.split_cost and 0)
    told = {name: getattr(plan, name) for name in ("status", "stopped_by", "warnings")}
    told["changes"] = plan.changes and _changes_without_pay(plan.changes)
    if plan.ledger is not None:
        ledger = replace(plan.ledger, rates={}, fees={}, payroll=())
        terms = replace(terms, assignments=_unpaid(dated_tasks(plan)), ledger=ledger, payroll=0)
    return replace(Evaluator.for_plan(nominal, terms).accept(draft, plan.method), **told)


def _changes_without_pay(changes: Changes) -> Changes:
    def unpaid(work: Work) -> Work:
        return Work(*map(_unpaid, work))

    people = changes.people and {name: unpaid(work) for name, work in changes.people.items()}
    totals = changes.totals_before and changes.totals_before._replace(margin=0)
    return replace(
        changes, totals_before=totals, people=people, open_seats=changes.open_seats and unpaid(changes.open_seats)
    )


def _unpaid(tasks: Iterable[DatedAssignment]) -> tuple[DatedAssignment, ...]:
    return tuple(with_leave(task._replace(cost=0), task.leave_days) for task in tasks)


def _without_tag_on_pay(data: Data, rule: TableRule) -> TableRule:
    """A tag on a column that was read as a field, such as `rate=620`, gives way to the names that it stands for."""
    subject = rule.subject
    if rule.subject_kind != "expert" or not subject.is_tag or subject.column in data.tag_columns["expert"]:
        return rule
    return replace(rule, subject=subject._replace(text=listing(subject.names)))
