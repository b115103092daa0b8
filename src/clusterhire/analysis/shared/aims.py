"""Two plans compared by the aims that come before value: the days of incumbents, and then the open days."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.shared.account import MOST_SHOWN, Facts
from clusterhire.model.api import Data, Plan, PlanView, dated_tasks
from clusterhire.words import days, listing

_SAME = 1e-6


class Setbacks(NamedTuple):
    """What another plan does to a plan's open days and incumbents. A gain is negative."""

    more_open_days: float
    days_lost: dict[tuple[str, str, str], float]  # by project, role and incumbent

    @property
    def facts(self) -> Facts:
        keys = ("project", "role", "incumbent", "days")
        losses = [dict(zip(keys, (*task, lost), strict=True)) for task, lost in self.days_lost.items() if lost > 0]
        return {"open_days_change": self.more_open_days, "incumbents_lose": losses}

    @property
    def sentences(self) -> list[str]:
        found = []
        if self.more_open_days:
            verb = "adds" if self.more_open_days > 0 else "closes"
            found.append(f"It {verb} {days(abs(self.more_open_days))} of open seats.")
        losses = sorted(self.days_lost.items(), key=lambda loss: -loss[1])
        if lost := [f"{who} ({days(n)} of {role} on {project})" for (project, role, who), n in losses if n > 0]:
            found.append(
                f"{'Incumbents lose' if lost[1:] else 'An incumbent loses'} work: {listing(lost, MOST_SHOWN)}."
            )
        return found


def setbacks(data: Data, plan: Plan, other: Plan) -> Setbacks:
    """On a project that only the other plan takes, incumbents lose all that they do not hold."""
    if plan.charges is None or other.charges is None:
        return Setbacks(0, {})
    before, after = _days_not_held(data, plan), _days_not_held(data, other)
    lost = {task: round(not_held - before.get(task, 0), 6) for task, not_held in after.items()}
    return Setbacks(round(other.open_days - plan.open_days, 6), {task: n for task, n in lost.items() if n})


def shortfall(data: Data, plan: Plan, other: Plan) -> tuple[float, float]:
    """By how much the other plan is worse on each of the two aims. Incumbents count on the projects that both take."""
    found = setbacks(data, plan, other)
    lost = sum(n for (project, _, _), n in found.days_lost.items() if project in plan.starts)
    return round(lost, 5), round(found.more_open_days, 5) if plan.open_rate is None else 0


def is_better(data: Data, plan: Plan, other: Plan, allowance: float = 0.0) -> bool:
    """Whether the other plan is better by the aims in their order, with `allowance` added to its value."""
    return (*shortfall(data, plan, other), plan.value - other.value - allowance + _SAME) < (0, 0, 0)


def with_earlier_ceiling(data: Data, earlier: Plan, plan: Plan) -> Plan:
    """For a plan on the earlier one's terms, with more pins. Those cannot raise the value, unless they ease an aim."""
    found = setbacks(data, earlier, plan)
    is_eased = sum(found.days_lost.values()) > _SAME or (plan.open_rate is None and found.more_open_days > 0)
    if earlier.value_bound is None or plan.value_bound is None or is_eased:
        return plan
    is_of_use = earlier.unreachable_distance == plan.unreachable_distance and plan.value < earlier.value_bound
    return replace(plan, value_bound=min(plan.value_bound, earlier.value_bound)) if is_of_use else plan


def _days_not_held(data: Data, plan: Plan) -> dict[tuple[str, str, str], float]:
    """By incumbent. Where there are more of them than seats, each has an equal claim."""
    calendar, view, roles = data.dated, PlanView(plan, data), data.dated.roles
    held, found = defaultdict[tuple[str, str, str | None], float](float), {}
    own_roles = np.flatnonzero(roles.incumbents.sizes()).tolist()
    names = {role: (data.projects.names[roles.project[role]], roles.names[role]) for role in own_roles}
    wanted = set(names.values())
    for task in dated_tasks(data.history.ahead(plan) if data.history else plan) if wanted else ():
        if (task.project, task.role) in wanted:
            held[task.project, task.role, task.expert] += view.full_days(task)
    for role, (project, title) in names.items():
        people = [data.experts.names[at] for at in roles.incumbents.row(role)] if project in view.taken else []
        for name in people:
            claim = calendar.effort[role] * min(1, roles.headcount[role] / len(people))
            found[project, title, name] = float(claim) - held[project, title, name]
    return found
