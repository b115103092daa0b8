"""Who could take a hire's place with no project lost."""

import numpy as np

from clusterhire.analysis.dated.explain import stand_ins_by_task
from clusterhire.analysis.what_if import WhatIf
from clusterhire.model.api import Plan
from clusterhire.solvers.api import irreplaceable, staffed_by, stand_ins


def without_stand_in(what_if: WhatIf) -> list[str]:
    """Over dates, those with a task for which nobody else is free."""
    if what_if.plan.calendar:
        alone = np.array([not len(others) for others in stand_ins_by_task(what_if, what_if.draft.tasks[:, 0])], bool)
        return [what_if.data.experts.names[at] for at in np.unique(what_if.draft.tasks[alone, 1])]
    hires = irreplaceable(what_if.loose(hire=what_if.plan.hired), what_if.draft.hired)
    return [what_if.data.experts.names[at] for at in hires]


def best_stand_ins(what_if: WhatIf, expert: int, most: int) -> tuple[bool, list[tuple[str, Plan]]]:
    """Whether the team needs no stand-in; and the best ones with their plans, those within the budget first."""
    plan, experts, request = what_if.plan, what_if.data.experts, what_if.loose(hire=what_if.plan.hired)
    spare, outsiders = stand_ins(request, what_if.draft.hired, expert)
    rest, cost = np.setdiff1d(what_if.draft.hired, [expert]), experts.cost[outsiders]
    distance = request.distances.sums(rest, outsiders) * request.distances.unit
    over = np.maximum(0, experts.cost[rest].sum() + cost - what_if.request.budget)
    order = np.lexsort((cost, distance, plan.distance_price * distance + plan.net * cost / 100, over))
    return spare, [
        (experts.names[outsider], what_if.checked(request, staffed_by(request, np.union1d(rest, [outsider]))))
        for outsider in outsiders[order[:most]]
    ]
