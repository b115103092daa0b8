"""Who could take a hire's place with no project lost."""

import numpy as np

from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.analysis.undated.side_plans import checked, unlimited
from clusterhire.model.api import Plan
from clusterhire.solvers.api import irreplaceable, staffed_by, stand_ins


def without_stand_in(what_if: WhatIf) -> list[str]:
    hires = irreplaceable(unlimited(what_if, hire=what_if.plan.hired), what_if.draft.hired)
    return [what_if.data.experts.names[at] for at in hires]


def best_stand_ins(what_if: WhatIf, expert: int, most: int) -> tuple[bool, list[tuple[str, Plan]]]:
    """Whether the team needs no stand-in; and the best ones with their plans, those within the budget first."""
    plan, experts, request = what_if.plan, what_if.data.experts, unlimited(what_if, hire=what_if.plan.hired)
    spare, outsiders = stand_ins(request, what_if.draft.hired, expert)
    rest, cost = np.setdiff1d(what_if.draft.hired, [expert]), experts.cost[outsiders]
    distance = request.distances.sums(rest, outsiders) * request.distances.unit
    over = np.maximum(0, experts.cost[rest].sum() + cost - what_if.request.budget)
    order = np.lexsort((cost, distance, plan.distance_price * distance + plan.net * cost / 100, over))
    return spare, [
        (experts.names[outsider], checked(what_if, staffed_by(request, np.union1d(rest, [outsider]))))
        for outsider in outsiders[order[:most]]
    ]
