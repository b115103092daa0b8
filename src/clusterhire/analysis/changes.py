"""The differences between two plans."""

from collections import defaultdict
from itertools import zip_longest

from clusterhire.model.api import Changes, Move, Plan, fold
from clusterhire.words import listing


def changes_between(before: Plan, after: Plan) -> Changes:
    old, new = (set(plan.projects) for plan in (before, after))
    staff: dict[tuple[str, str], tuple[set[str], set[str]]] = defaultdict(lambda: (set(), set()))
    labels = {}
    for side, plan in enumerate((before, after)):
        for task in plan.assignments:
            if task.project in old and task.project in new:
                staff[task.project, fold(task.skill)][side].add(task.expert)
                labels[fold(task.skill)] = task.skill
    moved = tuple(
        Move(project, labels[skill], *people)
        for (project, skill), (was, now) in sorted(staff.items())
        for people in zip_longest(sorted(was - now), sorted(now - was))
    )
    hired, released = set(after.hired) - set(before.hired), set(before.hired) - set(after.hired)
    return Changes(
        tuple(sorted(hired)), tuple(sorted(released)), tuple(sorted(new - old)), tuple(sorted(old - new)), moved
    )


def in_words(changes: Changes) -> str:
    """Such as "hires Ada; drops Churn"."""
    parts = {"hires": changes.hired, "lets go of": changes.released, "takes": changes.taken, "drops": changes.dropped}
    return (
        "; ".join(f"{verb} {listing(names)}" for verb, names in parts.items() if names) or "keeps the team and projects"
    )
