"""Why a project is not taken."""

from dataclasses import dataclass

import numpy as np

from clusterhire.analysis.dated.obstacles import reason_left_out
from clusterhire.analysis.terms import exclusions
from clusterhire.analysis.what_if import Answer, WhatIf
from clusterhire.model.api import cents, money
from clusterhire.solvers.api import projects_by_likely_cost
from clusterhire.words import amount, listing, people

_MOST_COSTED = 12


@dataclass(frozen=True)
class Shortage:
    """A requirement that too few people can fill, at any budget."""

    requirement: str
    available: int

    def __str__(self) -> str:
        who = f"only {people(self.available)}" if self.available else "nobody"
        return f"{self.requirement}, which {who} available can do"


@dataclass(frozen=True)
class LeftOut:
    project: str
    profit: float
    reason: str


def shortages(what_if: WhatIf, project: int, among: np.ndarray | None = None) -> list[Shortage]:
    """The project's requirements that lack holders, among all who are available or among those flagged."""
    data, found = what_if.data, []
    able = what_if.request.available if among is None else among
    for at in data.projects.requirements(project):
        holders = data.experts.qualified(data.projects.skills.items[at], data.projects.level[at])
        count = int((able[holders] & (data.experts.capacity[holders] > 0)).sum())
        if count < data.projects.headcount[at]:
            found.append(Shortage(data.describe_requirement(at), count))
    return found


def extra_budget(what_if: WhatIf, answer: Answer) -> float | None:
    return None if answer.plan is None else money(cents(answer.plan.budget) - cents(what_if.plan.budget))


def addition_in_words(what_if: WhatIf, answer: Answer, hide_pay: bool = False) -> str:
    if answer.plan is None:
        if answer.proved:
            terms = f"at any budget{exclusions(what_if.plan)}"
            return f"The people with its skills have too little capacity to add it to this plan, {terms}."
        return "No way was found to add it to this plan."
    hires, extra = sorted(set(answer.plan.hired) - set(what_if.plan.hired)), extra_budget(what_if, answer)
    takes = f"Adding it takes {listing(hires) if hires else 'no new hire'}"
    if extra and hide_pay:
        return f"{takes}, and more budget."
    if extra:
        basis = f"proved the least{exclusions(what_if.plan)}" if answer.proved else "the least found"
        return f"{takes}, and {amount(extra)} more budget ({basis})."
    cap = what_if.plan.constraints.max_communication
    if cap is not None and answer.plan.communication_cost > cap:
        return f"{takes}, which fits the budget but not the cap on communication cost."
    if answer.plan.value <= what_if.plan.value:
        costs = "salaries and distance" if what_if.plan.net else "distance"
        return f"{takes}, which fits the budget, but costs more in {costs} than it earns."
    return f"{takes}, which fits the budget and would make a better plan."


def left_out(what_if: WhatIf, hide_pay: bool = False) -> list[LeftOut]:
    """Every project not taken, richest first. Only the first few are costed."""
    projects, hired = what_if.data.projects, np.zeros(len(what_if.data.experts.names), bool)
    hired[what_if.draft.hired] = True
    untaken, found, costed = np.setdiff1d(np.arange(len(projects.names)), what_if.draft.projects), [], 0
    for project in untaken[np.argsort(-projects.profit[untaken], kind="stable")]:
        name = projects.names[project]
        if name in what_if.plan.constraints.skip:
            reason = "It is skipped on request."
        elif what_if.plan.calendar:
            reason = reason_left_out(what_if.diary, what_if.plan, project, hide_pay)
        elif lacking := shortages(what_if, project):
            reason = f"It needs {listing(list(map(str, lacking)), 3)}."
        elif (costed := costed + 1) <= _MOST_COSTED and what_if.request.candidate_count < 50_000:
            reason = addition_in_words(what_if, what_if.adding(name, with_proof=False), hide_pay)
        elif lacking := shortages(what_if, project, hired):
            reason = f"The team lacks {listing([shortage.requirement for shortage in lacking], 3)}."
        else:
            reason = "The team has its skills, but adding it was not costed."
        found.append(LeftOut(name, money(projects.profit[project]), reason))
    return found


def why_empty(what_if: WhatIf) -> list[str]:
    """For a plan with no project: the budget that a first one needs, and the skills that are missing."""
    data, plan = what_if.data, what_if.plan
    if plan.calendar:
        return [f"{one.project}: {one.reason}" for one in left_out(what_if)[:3]]
    wanted = [(at, name) for at, name in enumerate(data.projects.names) if name not in plan.constraints.skip]
    lacks = [f"{name} needs {lack}" for at, name in wanted for lack in shortages(what_if, at)]
    lines = [f"{listing(lacks, 3)}."] if lacks else []
    costs = []
    for project in projects_by_likely_cost(what_if.request)[:_MOST_COSTED]:
        name = data.projects.names[project]
        if first := what_if.adding(name, with_proof=False, keep=plan.constraints.hire).plan:
            costs.append((first.spend, name))
    if not costs:
        return lines or ["Every project is skipped, or needs more capacity than its skills' holders have."]
    spend, name = min(costs)
    first_project = f"The first project, {name}, can be staffed with a budget of {amount(spend)}"
    if cents(spend) > what_if.request.budget:
        return [f"{first_project}.", *lines]
    if plan.status == "optimal":
        return [f"{first_project}, but none is worth taking under this objective and these constraints.", *lines]
    return [f"{first_project}, but {plan.method} finished none.", *lines]
