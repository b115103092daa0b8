"""The parts of `explain` that differ over dates."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from clusterhire.analysis.changes import differences
from clusterhire.analysis.dated.obstacles import Opening, blocked_role, gaps_of, opening_for, opening_in_words
from clusterhire.analysis.what_if import WhatIf
from clusterhire.arrays import Ints, ints
from clusterhire.model.api import Constraints, DatedStaffing, Draft, cents, iso, money
from clusterhire.words import amount, listing, signed

_MOST_SHOWN = 3

Facts = dict[str, Any]


def why_not(what_if: WhatIf, project: int) -> tuple[Facts, list[str]]:
    """The roles that lack people, and the smallest change that lets the project in with nobody moved."""
    diary = what_if.diary
    blocked = [blocked_role(diary, gap) for gap in gaps_of(diary, project)]
    facts: Facts = {
        "blocked_roles": list(map(asdict, blocked)),
        "addition": {"possible": False, "proved": bool(blocked)},
    }
    facts["later_start"], sentences = None, list(map(str, blocked))
    if not diary.slips(project):
        sentences.append(f"It would have had to begin by {diary.rules.as_of}.")
    for key, beyond in (("addition", False), ("later_start", True)):
        if opening := opening_for(diary, project, beyond):
            facts[key] = _with_project(what_if, project, opening)
            team = sorted({what_if.data.experts.names[who] for _, who in opening.team})
            words = opening_in_words(diary, what_if.plan, project, opening)
            return facts, [*sentences, words, *[f"That team is {listing(team)}."] * bool(team)]
    return facts, [*sentences, "No start was found that lets it in with nobody moved."]


def _with_project(what_if: WhatIf, project: int, opening: Opening) -> Facts:
    """The plan is checked against tables in which the project may start that late."""
    plan, draft, calendar, team = what_if.plan, what_if.draft, what_if.data.dated, ints(opening.team).reshape(-1, 2)
    start, latest = calendar.start[project] + 7 * opening.slip, calendar.latest_start.copy()
    latest[project] = max(latest[project], start)
    budget = None if plan.budget is None else max(cents(plan.budget), cents(plan.spend) + opening.cost)
    data = replace(what_if.data, calendar=replace(calendar, latest_start=latest))
    larger = Draft(
        np.union1d(draft.hired, team[:, 1]),
        np.append(draft.projects, project),
        np.concatenate((draft.tasks, team)),
        np.append(draft.slip, opening.slip),
    )
    other = replace(what_if.evaluator, data=data, budget=budget, constraints=Constraints()).accept(larger, "search")
    return {
        "possible": True,
        "proved": False,
        "start": iso(start),
        "hires": sorted(set(other.hired) - set(plan.hired)),
        "extra_budget": round((other.budget or 0) - (plan.budget or 0), 2),
        **differences(plan, other),
    }


def stand_ins_by_task(what_if: WhatIf, roles: Ints) -> list[Ints]:
    """For a task in each of these roles: who else is free for it, cheapest first."""
    tasks, rules = what_if.draft.tasks, DatedStaffing(what_if.data)
    slip = rules.slip_by_project(what_if.draft)[rules.owner]
    free = {role: what_if.diary.free_for(role, slip[role]) for role in np.unique(roles).tolist()}
    return [free[role][~np.isin(free[role], tasks[tasks[:, 0] == role, 1])] for role in roles.tolist()]


def cover(what_if: WhatIf, expert: int) -> tuple[Facts, list[str]]:
    """Who could take each of a hire's tasks."""
    data, diary, roles, found, sentences = what_if.data, what_if.diary, what_if.data.dated.roles, [], []
    held = what_if.draft.tasks[what_if.draft.tasks[:, 1] == expert, 0]
    for role, others in zip(held.tolist(), stand_ins_by_task(what_if, held), strict=True):
        project, own = data.projects.names[roles.project[role]], diary.cost(role, expert)
        dearer = {data.experts.names[who]: money(int(diary.cost(role, who) - own)) for who in others[:_MOST_SHOWN]}
        stand_ins = [{"name": name, "cost_change": change} for name, change in dearer.items()]
        found.append({"project": project, "role": roles.names[role], "stand_ins": stand_ins})
        work, names = (
            f"{roles.names[role]} on {project}",
            [f"{who} (cost {signed(by, amount)})" for who, by in dearer.items()],
        )
        sentences.append(f"Free for {work}: {listing(names)}." if names else f"Nobody else is free for {work}.")
    return {"cover": found, "no_stand_in": any(not task["stand_ins"] for task in found)}, sentences
