"""Why a project is not taken, over dates, and the smallest change that lets it in with nobody moved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np

from clusterhire.analysis.dated.diary import Diary, diary_of
from clusterhire.analysis.dated.obstacles import blocked_role, gap_in_words, gaps_of
from clusterhire.analysis.dated.side_plans import Addition, with_project
from clusterhire.analysis.shared.account import SKIPPED, Account, Facts
from clusterhire.analysis.shared.changes import differences
from clusterhire.analysis.shared.forcing import forcing_in
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import ints
from clusterhire.messages import Subject
from clusterhire.model.api import Draft, Plan, cents, iso, money
from clusterhire.words import amount, count, listing

# Costing a project has the evaluator check a whole plan, so a large plan has fewer costed.
_LEAST_COSTED, _TASKS_CHECKED_IN_ALL = 12, 200_000


def why_not(what_if: WhatIf, project: int, at_once: bool) -> Account:
    name = what_if.data.projects.names[project]
    allowed = what_if.allowing("require", name)
    if at_once:
        return Account({}, [_reason(allowed, project, False, iter([True]))])
    return _in_full(allowed, project) + forcing_in(what_if, what_if.forcing("require", name))


def reasons_left_out(what_if: WhatIf, projects: Sequence[int], hide_pay: bool) -> Iterator[str]:
    size = 1 + len(what_if.draft.tasks) + len(what_if.evaluator.rules)
    checks, ruled_out = iter([True] * max(_LEAST_COSTED, _TASKS_CHECKED_IN_ALL // size)), what_if.ruled_out
    for project in projects:
        yield SKIPPED if ruled_out[project] else _reason(what_if, project, hide_pay, checks)


def _reason(what_if: WhatIf, project: int, hide_pay: bool, checks: Iterator[bool]) -> str:
    diary = diary_of(what_if)
    if not diary.slips(project):
        return what_if.once(_why_they_cannot_start)[project]
    if gaps := gaps_of(diary, project):
        return " ".join(gap_in_words(diary, gap) for gap in gaps[:2])
    if (addition := _addition(diary, project)) is None:
        return "Each role has people free, but no team was found for all of them at once."
    if not next(checks, False):
        return "Each role has people free, but adding it was not costed."
    return _addition_in_words(what_if, addition, with_project(what_if, addition), hide_pay)


def _in_full(what_if: WhatIf, project: int) -> Account:
    diary = diary_of(what_if)
    blocked = [blocked_role(diary, gap) for gap in gaps_of(diary, project)]
    facts: Facts = {"blocked_roles": list(map(asdict, blocked)), "later_start": None}
    facts["addition"], sentences = {"possible": False, "proved": bool(blocked)}, list(map(str, blocked))
    if not diary.slips(project):
        sentences.append(what_if.once(_why_they_cannot_start)[project])
    for key, beyond in (("addition", False), ("later_start", True)):
        if addition := _addition(diary, project, beyond):
            return Account(facts, sentences) + _added(what_if, addition, key)
    return Account(facts, [*sentences, "No start was found that lets it in with nobody moved."])


def _why_they_cannot_start(what_if: WhatIf) -> dict[int, str]:
    """For each project that has no start left, the words of the rules that its first start would break."""
    asked, data = what_if.primitives, what_if.data
    projects = np.flatnonzero(asked.first_slip > asked.last_slip)
    roles = np.flatnonzero(np.isin(data.dated.roles.project, projects))
    tasks = np.column_stack((roles, np.zeros_like(roles)))  # a role may begin before its project, whoever fills it
    faults = defaultdict(list)
    for _, fault in what_if.evaluator.broken_rules(Draft(ints(), projects, tasks, np.zeros_like(projects))):
        faults[fault.subjects].append(str(fault))
    words = {at: faults[Subject("project", data.projects.names[at]),] for at in projects.tolist()}
    return {at: " ".join(own) or "The rules leave it no day on which to start." for at, own in words.items()}


def _addition(diary: Diary, project: int, beyond: bool = False) -> Addition | None:
    """The cheapest that is found among its starts, or with `beyond` the first after its latest start."""
    teams = ((slip, diary.team_for(project, slip)) for slip in diary.slips(project, beyond))
    found = (Addition(project, slip, team, diary.cost_of(team)) for slip, team in teams if team is not None)
    return next(found, None) if beyond else min(found, key=lambda one: one.cost, default=None)


def _added(what_if: WhatIf, addition: Addition, key: str) -> Account:
    plan, larger = what_if.plan, with_project(what_if, addition)
    facts = {
        "possible": True,
        "proved": False,
        "start": larger.starts[what_if.data.projects.names[addition.project]],
        "hires": sorted(set(larger.hired) - set(plan.hired)),
        "extra_budget": round((larger.budget or 0) - (plan.budget or 0), 2),
        **differences(plan, larger),
    }
    sentences = [_addition_in_words(what_if, addition, larger)]
    if team := sorted({what_if.data.experts.names[who] for _, who in addition.team}):
        sentences.append(f"That team is {listing(team)}.")
    return Account({key: facts}, sentences)


def _addition_in_words(what_if: WhatIf, addition: Addition, larger: Plan, hide_pay: bool = False) -> str:
    """Its figures are those of `larger`, the checked plan that has it."""
    plan, calendar, project = what_if.plan, what_if.data.dated, addition.project
    start, late = iso(calendar.start[project] + 7 * addition.slip), addition.slip - calendar.most_slip[project]
    when = f"If it could start on {start}, {count(late, 'week')} later than it may," if late > 0 else f"From {start}"
    text, cost = f"{when} people who are free could staff it", cents(larger.spend) - cents(plan.spend)
    gain = int(what_if.data.projects.profit[project]) - (cost if plan.net else 0)
    over, is_a_loss = round((larger.budget or 0) - (plan.budget or 0), 2), plan.net and gain <= 0
    if hide_pay:
        return text + (", but at no gain." if is_a_loss else ", with more budget." if over else ".")
    text += f" for {amount(money(cost))}"
    if is_a_loss:
        return f"{text}, which is no less than it earns."
    text += f", a gain of {amount(money(gain))}"
    if plan.distance_price or plan.constraints.max_communication is not None:
        text += " before closeness is counted"
    return f"{text}, with {amount(over)} more budget." if over else f"{text}."
