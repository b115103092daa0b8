"""Who else is free for a hire's tasks."""

import numpy as np

from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.side_plans import with_stand_in
from clusterhire.analysis.shared.account import MOST_SHOWN, Account, Facts
from clusterhire.analysis.shared.changes import charges_change
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Ints
from clusterhire.model.api import DatedStaffing, money
from clusterhire.words import amount, listing, signed


def without_stand_in(what_if: WhatIf) -> list[str]:
    """Those with a task for which nobody else is free."""
    tasks = what_if.draft.tasks
    alone = np.array([not len(others) for others in _others_free(what_if, tasks[:, 0])], bool)
    return [what_if.data.experts.names[at] for at in np.unique(tasks[alone, 1])]


def stand_ins(what_if: WhatIf, expert: int) -> Account:
    """The cheapest few for each of their tasks."""
    data, roles, found, sentences = what_if.data, what_if.data.dated.roles, [], []
    held = what_if.draft.tasks[what_if.draft.tasks[:, 1] == expert, 0]
    for role, others in zip(held.tolist(), _others_free(what_if, held), strict=True):
        project = data.projects.names[roles.project[role]]
        best = [_stand_in(what_if, role, expert, other) for other in others[:MOST_SHOWN].tolist()]
        found.append({"project": project, "role": roles.names[role], "stand_ins": best})
        work, names = f"{roles.names[role]} on {project}", list(map(_in_words, best))
        sentences.append(f"Free for {work}: {listing(names)}." if names else f"Nobody else is free for {work}.")
    return Account({"cover": found, "no_stand_in": any(not task["stand_ins"] for task in found)}, sentences)


def _stand_in(what_if: WhatIf, role: int, expert: int, other: int) -> Facts:
    diary, plan = diary_of(what_if), with_stand_in(what_if, role, expert, other)
    dearer = money(int(diary.cost(role, other) - diary.cost(role, expert)))
    facts = {"name": what_if.data.experts.names[other], "cost_change": dearer}
    return facts if plan.charges is None else facts | {"charges_change": charges_change(what_if.plan, plan)}


def _in_words(stand_in: Facts) -> str:
    charges = f", charges {signed(change, amount)}" if (change := stand_in.get("charges_change")) else ""
    return f"{stand_in['name']} (cost {signed(stand_in['cost_change'], amount)}{charges})"


def _others_free(what_if: WhatIf, roles: Ints) -> list[Ints]:
    """For a task in each of these roles: who else is free for it, cheapest first."""
    tasks, staffing = what_if.draft.tasks, DatedStaffing(what_if.data)
    slip = staffing.slip_by_project(what_if.draft)[staffing.owner]
    free = {role: diary_of(what_if).free_for(role, slip[role]) for role in np.unique(roles).tolist()}
    return [free[role][~np.isin(free[role], tasks[tasks[:, 0] == role, 1])] for role in roles.tolist()]
