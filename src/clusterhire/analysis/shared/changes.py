"""The differences between two plans."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from clusterhire.analysis.shared.aims import setbacks
from clusterhire.analysis.shared.money import is_in_a_firms_words, spend_word
from clusterhire.analysis.shared.roster import kind_of
from clusterhire.model.api import Changes, Data, Move, Plan, Recut, Share, Shift, dated_tasks, day_of, fold, profit_word
from clusterhire.words import amount, figure, listing, signed

# By kind of person: what a plan does to one who comes into it, and to one who goes out of it.
_VERBS = {
    None: ("hires", "lets go of"),
    "candidate": ("recruits", "does not recruit"),
    "contractor": ("calls", "does not call"),
    "staff": ("gives work to", "has no work for"),
}


def changes_between(before: Plan, after: Plan) -> Changes:
    old, new = (set(plan.projects) for plan in (before, after))
    staff: dict[tuple[str, str], tuple[set[str], set[str]]] = defaultdict(lambda: (set(), set()))
    labels = {}
    for side, plan in enumerate((before, after)):
        for task in plan.assignments:
            if task.project in old and task.project in new and task.expert is not None:
                staff[task.project, fold(task.role)][side].add(task.expert)
                labels[fold(task.role)] = task.role
    moved = tuple(
        Move(project, labels[skill], *people)
        for (project, skill), (was, now) in sorted(staff.items())
        for people in zip_longest(sorted(was - now), sorted(now - was))
    )
    hired, released = set(after.hired) - set(before.hired), set(before.hired) - set(after.hired)
    shifted = tuple(
        Shift(name, start, after.starts[name])
        for name, start in before.starts.items()
        if after.starts.get(name, start) != start
    )
    hires, gone, taken, dropped = (tuple(sorted(names)) for names in (hired, released, new - old, old - new))
    return Changes(hires, gone, taken, dropped, moved, shifted, () if after.charges is None else _recut(before, after))


def _recut(before: Plan, after: Plan) -> tuple[Recut, ...]:
    """Whole tasks that only change hands, or move with their project, are told well enough by a move or a shift."""
    roles = defaultdict[tuple[str, str], tuple[list[Share], list[Share]]](lambda: ([], []))
    labels = {}
    for side, plan in enumerate((before, after)):
        for task in dated_tasks(plan):
            if task.project in before.starts and task.project in after.starts:
                roles[task.project, fold(task.role)][side].append(Share(task.expert, task.start, task.end, task.load))
                labels[task.project, fold(task.role)] = task.role
    found = []
    for (project, role), (was, now) in sorted(roles.items()):
        old, new = _within_project(before, project, was), _within_project(after, project, now)
        shapes, is_open = {share[1:] for share in (*old, *new)}, any(share[0] is None for share in (*old, *new))
        if was and now and old != new and (len(shapes) > 1 or is_open):
            found.append(Recut(project, labels[project, role], tuple(was), tuple(now)))
    return tuple(found)


def _within_project(plan: Plan, project: str, shares: list[Share]) -> Counter[tuple[str | None, int, int, float]]:
    origin = day_of(plan.starts[project])
    return Counter((one.expert, day_of(one.start) - origin, day_of(one.end) - origin, one.load) for one in shares)


def whole_moves(changes: Changes) -> list[Move]:
    """Without those in a role that is recut, which says more."""
    recut = {(one.project, fold(one.role)) for one in changes.recut}
    return [move for move in changes.moved if (move.project, fold(move.skill)) not in recut]


def change_count(changes: Changes) -> int:
    lists = changes.hired, changes.released, changes.taken, changes.dropped, changes.shifted, changes.recut
    return sum(map(len, lists)) + len(whole_moves(changes))


def charges_change(plan: Plan, other: Plan) -> float:
    return round((other.charges or 0) - (plan.charges or 0), 2)


def differences(data: Data, plan: Plan, other: Plan) -> dict[str, Any]:
    facts: dict[str, Any] = {
        "profit_change": round(other.profit - plan.profit, 2),
        "cost_change": round(other.spend - plan.spend, 2),
        "communication_change": round(other.communication_cost - plan.communication_cost, 9),
    }
    if plan.charges is not None:
        facts |= {"charges_change": charges_change(plan, other), "value_change": round(other.value - plan.value, 2)}
        facts |= setbacks(data, plan, other).facts
    return facts | {"plan": other.to_dict()}


def figures_in_words(plan: Plan, other: Plan) -> str:
    """Such as "Profit changes by +900 and communication cost by -2"."""
    earned, spent = round(other.profit - plan.profit, 2), round(other.spend - plan.spend, 2)
    parts = [f"{profit_word(plan)} changes by {signed(earned, amount)}"]
    if plan.calendar:
        parts.append(f"{spend_word(plan).lower()} by {signed(spent, amount)}")
    if is_in_a_firms_words(plan):
        parts.append(f"margin by {signed(round(earned - spent, 2), amount)}")
    if charges := charges_change(plan, other):
        parts.append(f"charges by {signed(charges, amount)}")
    farther = round(other.communication_cost - plan.communication_cost, 9)
    return listing([*parts, f"communication cost by {signed(farther, figure)}"])


def in_words(changes: Changes, data: Data | None = None) -> str:
    """Such as "hires Ada; drops Churn". With the tables, each kind of person has its own verb."""
    parts: dict[str, Sequence[str]] = {}
    for side, names in enumerate((changes.hired, changes.released)):
        parts |= {verbs[side]: [one for one in names if kind_of(data, one) == kind] for kind, verbs in _VERBS.items()}
    parts |= {"takes": changes.taken, "drops": changes.dropped}
    parts["moves"] = [f"{shift.project} to {shift.after}" for shift in changes.shifted]
    return (
        "; ".join(f"{verb} {listing(names)}" for verb, names in parts.items() if names) or "keeps the team and projects"
    )
