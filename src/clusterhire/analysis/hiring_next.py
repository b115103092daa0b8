"""Which skills hold up the most profit among the projects that a plan turns down."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from clusterhire.analysis.dated.demand import open_gaps
from clusterhire.analysis.dated.obstacles import dates_of
from clusterhire.analysis.what_if import WhatIf
from clusterhire.model.api import money

_MOST_SKILLS = 5


@dataclass(frozen=True)
class WantedSkill:
    """A project that lacks several skills counts under each, so `profit` is no forecast of what one hire would add."""

    skill: str
    profit: float
    projects: list[str]  # richest first
    first_day: str | None  # over dates, when the first of them needs it


def wanted_skills(what_if: WhatIf) -> list[WantedSkill]:
    projects, held_up = what_if.data.projects, defaultdict[str, dict[int, str]](dict)
    for skill, project, day in (_nobody_free if what_if.plan.calendar else _beyond_the_team)(what_if):
        held_up[skill][project] = min(day, held_up[skill].get(project, day))
    found = [
        WantedSkill(
            skill,
            money(projects.profit[list(own)].sum()),
            [projects.names[at] for at in sorted(own, key=lambda at: -projects.profit[at])],
            min(own.values()) or None,
        )
        for skill, own in held_up.items()
    ]
    return sorted(found, key=lambda one: (-one.profit, one.skill))[:_MOST_SKILLS]


def _nobody_free(what_if: WhatIf) -> Iterator[tuple[str, int, str]]:
    for project, gaps in open_gaps(what_if.diary).items():
        for gap in gaps:
            skills = " and ".join(skill.label for skill in what_if.data.skills_of_role(gap.role))
            yield skills, project, dates_of(what_if.diary, gap)[0]


def _beyond_the_team(what_if: WhatIf) -> Iterator[tuple[str, int, str]]:
    """Requirements that too few hires with a task to spare can fill."""
    data, draft, projects = what_if.data, what_if.draft, what_if.data.projects
    has_room = np.zeros(len(data.experts.names), bool)
    has_room[draft.hired] = True
    has_room &= np.bincount(draft.tasks[:, 1], minlength=len(has_room)) < data.experts.capacity
    for project in np.setdiff1d(np.arange(len(projects.names)), draft.projects).tolist():
        for at in (
            projects.requirements(project) if projects.names[project] not in what_if.plan.constraints.skip else ()
        ):
            if (
                has_room[data.experts.qualified(projects.skills.items[at], projects.level[at])].sum()
                < projects.headcount[at]
            ):
                yield data.skill_of(at), project, ""
