"""Which skills hold up the most profit among the projects that a plan turns down."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import money

_MOST_SKILLS = 5


@dataclass(frozen=True)
class WantedSkill:
    """A project that lacks several skills counts under each, so `profit` is no forecast of what one hire would add."""

    skill: str
    profit: float
    projects: list[str]  # richest first


def wanted_skills(what_if: WhatIf) -> list[WantedSkill]:
    projects, held_up = what_if.data.projects, defaultdict[str, set[int]](set)
    for skill, project in _skills_lacking(what_if):
        held_up[skill].add(project)
    found = [
        WantedSkill(
            skill,
            money(projects.profit[list(own)].sum()),
            [projects.names[at] for at in sorted(own, key=lambda at: (-projects.profit[at], at))],
        )
        for skill, own in held_up.items()
    ]
    return sorted(found, key=lambda one: (-one.profit, one.skill))[:_MOST_SKILLS]


def _skills_lacking(what_if: WhatIf) -> Iterator[tuple[str, int]]:
    """Requirements that too few hires with a task to spare can fill, each with its project."""
    data, draft, projects = what_if.data, what_if.draft, what_if.data.projects
    has_room = np.zeros(len(data.experts.names), bool)
    has_room[draft.hired] = True
    has_room &= np.bincount(draft.tasks[:, 1], minlength=len(has_room)) < data.experts.capacity
    for project in np.setdiff1d(what_if.untaken, np.flatnonzero(what_if.ruled_out)).tolist():
        for at in projects.requirements(project):
            holders = data.experts.qualified(projects.skills.items[at], projects.level[at])
            if has_room[holders].sum() < projects.headcount[at]:
                yield data.skill_of(at), project
