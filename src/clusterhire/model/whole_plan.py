"""A plan for the days to come, with its history put back and its figures for all days."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from clusterhire.model.dated_staffing import distance_within
from clusterhire.model.objective import Objective
from clusterhire.model.plan import DatedAssignment, Plan, dated_tasks
from clusterhire.model.problem import Data
from clusterhire.model.rule import PlanView, Rule, total_of
from clusterhire.model.rules.split_cost import SplitCost
from clusterhire.model.values import cents, money

if TYPE_CHECKING:
    from clusterhire.network.distances import Distances


def whole_plan(data: Data, ahead: Plan, rules: Sequence[Rule], distances: "Distances") -> Plan:
    """All but its value. Charges and distances steer a plan and are not money, so they follow today's tables."""
    history = data.history
    assert history is not None
    tasks = history.joined(dated_tasks(ahead))
    starts = dict(sorted((ahead.starts | dict(history.starts)).items()))
    plan = replace(
        ahead,
        profit=money(cents(ahead.profit) + history.earned),
        spend=money(cents(ahead.spend) + history.spent),
        payroll=history.payroll,
        hired=tuple(sorted({*ahead.hired, *history.people})),
        projects=tuple(starts),
        starts=starts,
        assignments=tasks,
    )
    view, (communication, apart) = PlanView(plan, data.with_the_past), _communication(data, tasks, distances)
    return replace(
        plan,
        communication_cost=communication,
        unreachable_pairs=apart,
        charges=_charges(view, rules),
        open_days=round(math.fsum(view.full_days(task) for task in tasks if task.expert is None), 6),
    )


def most_from_history(
    data: Data, plan: Plan, rules: Sequence[Rule], objective: Objective, distances: "Distances"
) -> float:
    """The most that history adds to the value of the days to come, whichever way those are planned.

    The splits and distances of a running project depend on that, and can only lower it.
    """
    if (history := data.history) is None:
        return 0.0
    running, begun = {data.projects.names[at] for at in data.dated.roles.project.tolist()}, dict(history.starts)
    finished = tuple(task for task in history.tasks if task.project not in running)
    past = replace(plan, projects=tuple(begun), starts=begun, assignments=history.tasks)
    charges = _charges(PlanView(past, data.with_the_past), [rule for rule in rules if not isinstance(rule, SplitCost)])
    splits = [rule for rule in rules if isinstance(rule, SplitCost)]
    charges += _charges(PlanView(replace(past, assignments=finished), data.with_the_past), splits)
    rounding = 0.01 * len(history.tasks) * any(not rule.is_hard for rule in data.rules)  # of each task's charges
    communication = _communication(data, finished, distances)[0]
    return objective.value(money(history.earned), money(history.spent), communication, charges) + rounding


def _charges(view: PlanView, rules: Iterable[Rule]) -> float:
    return money(total_of(charge for rule in rules for charge in rule.charges(view)))


def _communication(data: Data, tasks: Iterable[DatedAssignment], distances: "Distances") -> tuple[float, int]:
    person = data.experts.directory.exact
    return distance_within(((task.project, person[task.expert]) for task in tasks if task.expert in person), distances)
