"""The work that one more person could take on, and a rough figure for what that is worth. It only picks whom to try."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.dated.demand import open_gaps
from clusterhire.analysis.dated.diary import Diary, diary_of
from clusterhire.analysis.dated.making_room import may_lose
from clusterhire.analysis.dated.seats import Seat, team_of
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Floats
from clusterhire.model.api import CONTRACTOR, OPEN, Data, grade_skill

_WORTH_OF_A_HOLE = 4  # times the highest rate, for a day of a seat that is open with no open rate


class Need(NamedTuple):
    """An open seat, a contractor's task, or a gap in a project that is turned down."""

    seat: Seat
    holder: int | None  # OPEN or a contractor, or None for a gap
    worth: float  # in cents, for a full day


class Opening(NamedTuple):
    """What someone who is just able to fill `role` could do, the most worthwhile first."""

    role: int
    needs: list[Need]
    days: Floats  # by working day of the diary: their load, and what it is worth
    worth: Floats


def openings(what_if: WhatIf, skill: int | None) -> list[Opening]:
    """The most promising for each set of skills, whatever its levels. The best come first."""
    data, diary, grade = what_if.data, diary_of(what_if), grade_skill(what_if.data)
    needs = sorted(_needs(what_if), key=lambda need: (-need.worth, need.seat))
    by_levels: dict[tuple[tuple[int, float], ...], list[Need]] = {}
    for need in needs:
        by_levels.setdefault(_levels(data, need.seat.role), []).append(need)
    best: dict[tuple[int, ...], Opening] = {}
    for levels, own in sorted(by_levels.items()):
        held, key = dict(levels), tuple(one for one, _ in levels if one != grade)
        if skill is None or skill in held:
            within = [others for asked, others in by_levels.items() if all(held.get(s, 0) >= n for s, n in asked)]
            opening = _opening(diary, own[0].seat.role, [need for others in within for need in others])
            if key not in best or opening.worth.sum() > best[key].worth.sum():
                best[key] = opening
    return sorted(best.values(), key=lambda opening: -opening.worth.sum())


def _levels(data: Data, role: int) -> tuple[tuple[int, float], ...]:
    roles = data.dated.roles
    wanted = range(*roles.skills.start[role : role + 2])
    return tuple(sorted((int(roles.skills.items[at]), max(1.0, float(roles.level[at]))) for at in wanted))


def _needs(what_if: WhatIf) -> Iterator[Need]:
    data, calendar, diary = what_if.data, what_if.data.dated, diary_of(what_if)
    hole = data.open_pay if data.terms.open_rate is not None else _WORTH_OF_A_HOLE * max(1.0, calendar.rate.max())
    for seat, person in team_of(what_if.draft):
        if person == OPEN:
            yield Need(seat, OPEN, hole)
        elif calendar.kind.any() and calendar.kind[person] == CONTRACTOR and may_lose(diary, (seat, person)):
            yield Need(seat, person, float(calendar.rate[person]))
    for project, gaps in open_gaps(what_if).items():
        if gaps and not _is_outdone(diary, project):
            roles = calendar.roles_of(project)
            effort = float((calendar.effort[roles] * calendar.roles.headcount[roles]).sum())
            lacking = sum(gap.missing * gap.seat.effort(data) for gap in gaps)
            # All of it comes only if one person is all that it lacks.
            is_alone = len({gap.role for gap in gaps}) == 1 and max(gap.missing for gap in gaps) <= 1
            worth = data.projects.profit[project] / ((effort + lacking) / 2 if is_alone else 2 * effort)
            yield from (Need(gap.seat, None, float(worth)) for gap in gaps)


def _is_outdone(diary: Diary, project: int) -> bool:
    """No hire helps a project whose taken rivals earn as much as it does."""
    profit, links = diary.data.projects.profit, diary.links.get(project, ())
    rivals = list({link.other for link in links if link.kind == "rival"} & diary.slip_of.keys())
    return bool(rivals) and bool(profit[rivals].sum() >= profit[project])


def _opening(diary: Diary, role: int, needs: list[Need]) -> Opening:
    days, worth = np.zeros((2, diary.after - diary.first))
    taken = []
    for need in sorted(needs, key=lambda need: (-need.worth, -need.seat.effort(diary.data))):
        columns, load = diary.columns(need.seat), need.seat.load(diary.data)
        if days[columns].max() + load <= 1 + 1e-9:
            days[columns] += load
            worth[columns] += load * need.worth
            taken.append(need)
    return Opening(role, taken, days, worth)
