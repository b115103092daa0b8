"""People's grades: the levels of a skill called grade, or else the cells of a column of that name."""

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from clusterhire.model.input.selector import header_key
from clusterhire.model.values import fold

if TYPE_CHECKING:
    from clusterhire.model.problem import Data

_WORD = "grade"
_OTHER_WORDS = re.compile(r"\b(grade|level|seniority|band|rank|tier)\b")


class Grades(NamedTuple):
    """`of` has each person's grade, or "" where they have none."""

    source: str | None  # "skill", "column", or None where the tables have neither
    of: list[str]
    skill: int | None = None


def grade_skill(data: "Data") -> int | None:
    return next((at for at, name in enumerate(data.skills) if fold(name) == _WORD), None)


def names_of_grades(data: "Data") -> dict[str, str]:
    """The firm's own word for each level of the skill, where a column of the people has one."""
    grades = grades_of(data)
    columns = data.tag_columns.get("expert", {}) if grades.source == "skill" else {}
    for cells in (cells for header, cells in columns.items() if _OTHER_WORDS.search(header_key(header))):
        pairs = {(level, cell.strip()) for level, cell in zip(grades.of, cells, strict=True) if level}
        names = dict(pairs)
        if 1 < len(pairs) == len(names) == len(set(names.values())) and all(names.values()):
            return names
    return {}


def skill_at(label: str, level: float | None, name: str | None = None) -> str:
    """Such as "SQL at level 2", or for a grade, which may have a `name`, "grade Manager"."""
    if not level:
        return label
    return f"{_WORD} {name or f'{level:g}'}" if fold(label) == _WORD else f"{label} at level {level:g}"


def grades_of(data: "Data") -> Grades:
    experts = data.experts
    if (skill := grade_skill(data)) is not None:
        levels = np.zeros(len(experts.names))
        levels[experts.holders.row(skill)] = experts.level[slice(*experts.holders.start[skill : skill + 2])]
        return Grades("skill", [f"{level:g}" if level else "" for level in levels.tolist()], skill)
    for header, cells in data.tag_columns.get("expert", {}).items():
        if header_key(header) == _WORD:
            spelling = {fold(cell): cell for cell in reversed(cells)}
            return Grades("column", [spelling[fold(cell)] for cell in cells])
    return Grades(None, [""] * len(experts.names))
