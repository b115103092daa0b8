"""The work that a plan turns away."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.months import days_by_month
from clusterhire.analysis.dated.obstacles import Gap, gaps_of
from clusterhire.analysis.dated.seats import Seat, seats_of
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Floats
from clusterhire.model.api import grade_skill


@dataclass(frozen=True)
class Demand:
    """Days of work in projects that are not taken. `short_days` are in roles that nobody is free to finish."""

    skill: str
    month: str
    days: float
    short_days: float


def open_gaps(what_if: WhatIf) -> dict[int, list[Gap]]:
    """For each project that is not taken, though it was open to be."""
    return what_if.once(_open_gaps)


def _open_gaps(what_if: WhatIf) -> dict[int, list[Gap]]:
    diary = diary_of(what_if)
    return {at: gaps_of(diary, at) for at in what_if.untaken.tolist() if diary.slips(at)}


def turned_away(what_if: WhatIf) -> list[Demand]:
    """Each project counts at the start that lacks fewest people, and a role under each of its skills but the grade."""
    data, roles, grade = what_if.data, what_if.data.dated.roles, grade_skill(what_if.data)
    totals = defaultdict[tuple[str, str], Floats](lambda: np.zeros(2))

    def count(seat: Seat, heads: tuple[float, float]) -> None:
        skills = roles.skills.row(seat.role).tolist()
        for month, days in days_by_month(data.dated, seat.first, seat.after):
            for skill in (skill for skill in skills if skill != grade or len(skills) == 1):
                totals[data.skills[skill], month] += days * seat.load(data) * np.array(heads)

    for project, gaps in open_gaps(what_if).items():
        for role in data.dated.roles_of(project):
            own = [gap for gap in gaps if gap.role == role]
            seats = seats_of(data, role, gaps[0].slip if gaps else diary_of(what_if).slips(project)[0])
            holding = (
                one for one in seats if all(one.first <= gap.seat.first < gap.seat.after <= one.after for gap in own)
            )
            count(next(holding), (roles.headcount[role], 0))
            for gap in own:
                count(gap.seat, (0, gap.missing))
    return [Demand(*key, *np.round(days, 2).tolist()) for key, days in sorted(totals.items())]
