"""Plans beside the given one that set its budget and its limits aside: with one more project, or one hire fewer."""

from dataclasses import replace
from typing import Any

import numpy as np

from clusterhire.analysis.shared.terms import with_conditions
from clusterhire.analysis.shared.what_if import Answer, WhatIf
from clusterhire.model.api import Constraints, Draft, Plan, cents
from clusterhire.solvers.api import Request, evaluator_for, quick_answer


def lasting_conditions(plan: Plan) -> str:
    """What still holds in a side plan, such as ", with Ada excluded"."""
    return with_conditions(_lasting_pins(plan))


def unlimited(what_if: WhatIf, **pins: Any) -> Request:
    """The plan's own projects at any spend, with these pins in place of those that are set aside."""
    others = tuple(what_if.data.projects.names[at] for at in what_if.untaken)
    constraints = replace(replace(_lasting_pins(what_if.plan), skip=others), **pins)
    return replace(what_if.request, budget=what_if.data.most_spend, constraints=constraints)


def adding(what_if: WhatIf, project: int, with_proof: bool = True, keep: tuple[str, ...] | None = None) -> Answer:
    """The least spend that keeps the plan's projects and its hires (or those in `keep`), and adds this one."""
    plan, names = what_if.plan, what_if.data.projects.names
    request = unlimited(
        what_if,
        hire=plan.hired if keep is None else keep,
        require=(*plan.projects, names[project]),
        skip=tuple(names[at] for at in what_if.untaken if at != project),
    )
    return _answer(what_if, request, least_spend=True, with_proof=with_proof)


def without(what_if: WhatIf, expert: int) -> Answer:
    """The most of the plan's profit that the rest of the team can earn, with nobody new."""
    rest = np.zeros(len(what_if.data.experts.names), bool)
    rest[what_if.draft.hired], rest[expert] = True, False
    return _answer(what_if, replace(unlimited(what_if), only=rest), least_spend=False, with_proof=True)


def checked(what_if: WhatIf, draft: Draft) -> Plan:
    """A side plan, under the plan's budget or the least one that it needs."""
    budget = max(cents(what_if.plan.budget), int(what_if.data.experts.cost[draft.hired].sum()))
    terms = replace(what_if.request, budget=budget, constraints=_lasting_pins(what_if.plan))
    return evaluator_for(terms, what_if.evaluator.objective).accept(draft, "search")


def _lasting_pins(plan: Plan) -> Constraints:
    """A side plan chooses its own team and projects, and has no limits. Every other pin holds."""
    return replace(plan.constraints, hire=(), require=(), skip=(), min_profit=None, max_communication=None)


def _answer(what_if: WhatIf, request: Request, least_spend: bool, with_proof: bool) -> Answer:
    outcome = quick_answer(request, what_if.control.part(), what_if.draft, least_spend, with_proof)
    return Answer(None if outcome.draft is None else checked(what_if, outcome.draft), outcome.proved)
