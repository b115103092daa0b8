"""The differences between two plans."""

from collections import defaultdict
from itertools import zip_longest
from typing import Any

from clusterhire.model.api import Changes, Move, Plan, Shift, fold
from clusterhire.words import amount, figure, listing, signed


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
    return Changes(hires, gone, taken, dropped, moved, shifted)


def change_count(changes: Changes) -> int:
    return sum(map(len, vars(changes).values()))


def charges_change(plan: Plan, other: Plan) -> float:
    return round((other.charges or 0) - (plan.charges or 0), 2)


def differences(plan: Plan, other: Plan) -> dict[str, Any]:
    facts: dict[str, Any] = {
        "profit_change": round(other.profit - plan.profit, 2),
        "cost_change": round(other.spend - plan.spend, 2),
        "communication_change": round(other.communication_cost - plan.communication_cost, 9),
    }
    if plan.charges is not None:
        facts |= {"charges_change": charges_change(plan, other), "value_change": round(other.value - plan.value, 2)}
    return facts | {"plan": other.to_dict()}


def figures_in_words(plan: Plan, other: Plan) -> str:
    """Such as "Profit changes by +900 and communication cost by -2"."""
    parts = [f"Profit changes by {signed(round(other.profit - plan.profit, 2), amount)}"]
    if plan.calendar:
        parts.append(f"spend by {signed(round(other.spend - plan.spend, 2), amount)}")
    if charges := charges_change(plan, other):
        parts.append(f"charges by {signed(charges, amount)}")
    farther = round(other.communication_cost - plan.communication_cost, 9)
    return listing([*parts, f"communication cost by {signed(farther, figure)}"])


def in_words(changes: Changes) -> str:
    """Such as "hires Ada; drops Churn"."""
    parts = {"hires": changes.hired, "lets go of": changes.released, "takes": changes.taken, "drops": changes.dropped}
    parts["moves"] = tuple(f"{shift.project} to {shift.after}" for shift in changes.shifted)
    return (
        "; ".join(f"{verb} {listing(names)}" for verb, names in parts.items() if names) or "keeps the team and projects"
    )
