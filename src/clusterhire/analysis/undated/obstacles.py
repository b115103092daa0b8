"""Why a project is not taken."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from clusterhire.analysis.shared.account import SKIPPED
from clusterhire.analysis.shared.what_if import Answer, WhatIf
from clusterhire.analysis.undated.side_plans import adding, lasting_conditions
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


def shortages(what_if: WhatIf, project: int, among: np.ndarray | None = None) -> list[Shortage]:
    """The project's requirements that lack holders, among all who are available or among those flagged."""
    data, found = what_if.data, []
    able = what_if.primitives.available if among is None else among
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
            terms = f"at any budget{lasting_conditions(what_if.plan)}"
            return f"The people with its skills have too little capacity to add it to this plan, {terms}."
        return "No way was found to add it to this plan."
    hires, extra = sorted(set(answer.plan.hired) - set(what_if.plan.hired)), extra_budget(what_if, answer)
    if hide_pay:
        return f"It could be staffed with {listing(hires) if hires else 'no new hire'}."
    takes = f"Adding it takes {listing(hires) if hires else 'no new hire'}"
    if extra:
        basis = f"proved the least{lasting_conditions(what_if.plan)}" if answer.proved else "the least found"
        return f"{takes}, and {amount(extra)} more budget ({basis})."
    cap = what_if.plan.constraints.max_communication
    if cap is not None and answer.plan.communication_cost > cap:
        return f"{takes}, which fits the budget but not the cap on communication cost."
    if answer.plan.value <= what_if.plan.value:
        costs = "salaries and distance" if what_if.plan.net else "distance"
        return f"{takes}, which fits the budget, but costs more in {costs} than it earns."
    return f"{takes}, which fits the budget and would make a better plan."


def reasons_left_out(what_if: WhatIf, projects: Sequence[int], hide_pay: bool) -> Iterator[str]:
    hired, ruled_out, costed = np.zeros(len(what_if.data.experts.names), bool), what_if.ruled_out, 0
    hired[what_if.draft.hired] = True
    for project in projects:
        if ruled_out[project]:
            yield SKIPPED
        elif lacking := shortages(what_if, project):
            yield f"It needs {listing(list(map(str, lacking)), 3)}."
        elif (costed := costed + 1) <= _MOST_COSTED and what_if.request.candidate_count < 50_000:
            yield addition_in_words(what_if, adding(what_if, project, with_proof=False), hide_pay)
        elif lacking := shortages(what_if, project, hired):
            yield f"The team lacks {listing([shortage.requirement for shortage in lacking], 3)}."
        else:
            yield "The team has its skills, but adding it was not costed."


def why_empty(what_if: WhatIf) -> list[str]:
    """For a plan with no project: the budget that a first one needs, and the skills that are missing."""
    data, plan = what_if.data, what_if.plan
    wanted = [(at, data.projects.names[at]) for at in np.flatnonzero(~what_if.ruled_out).tolist()]
    lacks = [f"{name} needs {lack}" for at, name in wanted for lack in shortages(what_if, at)]
    lines = [f"{listing(lacks, 3)}."] if lacks else []
    costs = []
    for project in projects_by_likely_cost(what_if.request)[:_MOST_COSTED]:
        name = data.projects.names[project]
        if first := adding(what_if, project, with_proof=False, keep=plan.constraints.hire).plan:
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
