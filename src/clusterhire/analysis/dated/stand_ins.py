"""Who else is free for a hire's tasks."""

import numpy as np

from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.side_plans import with_stand_in
from clusterhire.analysis.shared.account import MOST_SHOWN, Account, Facts, Quote
from clusterhire.analysis.shared.changes import charges_change
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Ints
from clusterhire.model.api import Constraints, DatedStaffing, Plan
from clusterhire.words import amount, listing, signed


def without_stand_in(what_if: WhatIf) -> list[str]:
    """Those with a task for which nobody else is free."""
    tasks = what_if.draft.tasks
    alone = np.array([not len(others) for others in _others_free(what_if, tasks[:, 0])], bool)
    return [what_if.data.experts.names[at] for at in np.unique(tasks[alone, 1])]


def stand_ins(what_if: WhatIf, expert: int) -> Account:
    """The cheapest few for each of their tasks."""
    data, roles, found, account = what_if.data, what_if.data.dated.roles, [], Account()
    held = what_if.draft.tasks[what_if.draft.tasks[:, 1] == expert, 0]
    for role, others in zip(held.tolist(), _others_free(what_if, held), strict=True):
        task = data.projects.names[roles.project[role]], roles.names[role]
        plans = {
            data.experts.names[at]: with_stand_in(what_if, role, expert, at) for at in others[:MOST_SHOWN].tolist()
        }
        best = [_stand_in(what_if.plan, name, plan) for name, plan in plans.items()]
        found.append({"project": task[0], "role": task[1], "stand_ins": best})
        work, names = f"{task[1]} on {task[0]}", list(map(_in_words, best))
        sentence = f"Free for {work}: {listing(names)}." if names else f"Nobody else is free for {work}."
        quotes = (
            Quote(f"Give it to {name}", plan, Constraints(tasks=((*task, name),))) for name, plan in plans.items()
        )
        account += Account({}, [sentence]).quoting(*quotes)
    return account.with_facts({"cover": found, "no_stand_in": any(not task["stand_ins"] for task in found)})


def _stand_in(plan: Plan, name: str, other: Plan) -> Facts:
    """The change in cost is that of the whole plan, which saves the one-off cost of someone left with no task."""
    facts = {"name": name, "cost_change": round(other.spend - plan.spend, 2)}
    return facts if other.charges is None else facts | {"charges_change": charges_change(plan, other)}


def _in_words(stand_in: Facts) -> str:
    charges = f", charges {signed(change, amount)}" if (change := stand_in.get("charges_change")) else ""
    return f"{stand_in['name']} (cost {signed(stand_in['cost_change'], amount)}{charges})"


def _others_free(what_if: WhatIf, roles: Ints) -> list[Ints]:
    """For a task in each of these roles: who else is free for it, cheapest first."""
    tasks, staffing = what_if.draft.tasks, DatedStaffing(what_if.data)
    slip = staffing.slip_by_project(what_if.draft)[staffing.owner]
    free = {role: diary_of(what_if).free_for(role, slip[role]) for role in np.unique(roles).tolist()}
    return [free[role][~np.isin(free[role], tasks[tasks[:, 0] == role, 1])] for role in roles.tolist()]
