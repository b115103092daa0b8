"""Which skills hold up the most profit among the projects that a plan turns down."""

from collections import defaultdict
from dataclasses import dataclass

from clusterhire.analysis.answers import answers_for
from clusterhire.analysis.shared.what_if import WhatIf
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
    for skill, project, day in answers_for(what_if).skills_lacking(what_if):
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
