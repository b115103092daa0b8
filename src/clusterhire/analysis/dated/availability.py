"""`availability`: who is free when, and with a plan, what it turns away and whom to recruit."""

from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np

from clusterhire.analysis.dated.demand import Demand, turned_away
from clusterhire.analysis.dated.diary import NO_PLAN, Diary, diary_over
from clusterhire.analysis.dated.recruits import Recruit, recruits
from clusterhire.analysis.dated.timeline import own_people, weeks_of
from clusterhire.analysis.dated.use_of_time import UseOfTime, use_of_time
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Ints
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.model.api import (
    CANDIDATE,
    CONTRACTOR,
    MOST_YEARS,
    Directory,
    Plan,
    Primitives,
    Problem,
    data_of,
    day_of,
    grade_skill,
    iso,
    typed_day,
)
from clusterhire.solvers.api import Callback


@dataclass(frozen=True)
class Availability:
    """`skills` and `people` give the free days in each of `weeks`. A person counts under each of their skills.

    Where the firm has staff or candidates, `own_skills` and `use` count only its own people. The rest of `people` are
    its `contractors`, and the `candidates` who are not recruited.
    """

    first_day: str
    last_day: str
    weeks: list[str]
    skills: dict[str, list[float]]
    people: dict[str, list[float]]
    turned_away: list[Demand] = field(default_factory=list)
    recruits: list[Recruit] = field(default_factory=list)
    own_skills: dict[str, list[float]] | None = None
    contractors: list[str] = field(default_factory=list)
    candidates: list[str] = field(default_factory=list)
    use: UseOfTime | None = None

    def to_dict(self) -> dict[str, Any]:
        content = asdict(self)
        for recruit in content["recruits"]:
            if recruit["rules"] is None:
                del recruit["rules"]
        return content


def availability(
    problem: Problem,
    plan: Plan | None = None,
    *,
    skill: str | None = None,
    first_day: date | str | None = None,
    last_day: date | str | None = None,
    progress: Callback | None = None,
) -> Availability:
    """Free days by week, after bookings, leave and the plan's tasks. The period is the horizon unless one is given.

    It also gives the staff's use of time against their targets and, with a plan, whom to recruit next.
    """
    data = data_of(problem)
    if data.calendar is None:
        raise InputError(Message("needs-calendar", "Availability is over dates. Read the tables with calendar=True."))
    wanted = None if skill is None else Directory(data.skills, "skill").index(skill)
    first, last = _period(problem, first_day, last_day)
    what_if = None if plan is None else WhatIf(problem, plan)
    diary = diary_over(what_if, first, last) if what_if else Diary(Primitives(data), NO_PLAN, (first, last))
    data, weeks, holders = diary.data, weeks_of(diary, first, last), data.experts.holders
    free = weeks.free * diary.primitives.available[:, None]
    skills = range(len(data.skills)) if wanted is None else [wanted]
    shown = np.arange(len(free)) if wanted is None else holders.row(wanted)

    def by_skill(people: Ints) -> dict[str, list[float]]:
        counted = free * np.isin(np.arange(len(free)), people)[:, None]
        return {data.skills[one]: counted[holders.row(one)].sum(axis=0).round(2).tolist() for one in skills}

    people = {data.experts.names[one]: free[one].round(2).tolist() for one in shown.tolist()}
    answer = Availability(iso(first), iso(last), weeks.starts, by_skill(shown), people)
    if (kind := data.dated.kind).any():
        others = np.setdiff1d(shown, own := np.intersect1d(shown, own_people(diary)))
        grade = None if (at := grade_skill(data)) is None else data.skills[at]
        answer = replace(
            answer,
            own_skills={name: days for name, days in by_skill(own).items() if name != grade or wanted is not None},
            contractors=[data.experts.names[one] for one in others[kind[others] == CONTRACTOR]],
            candidates=[data.experts.names[one] for one in others[kind[others] == CANDIDATE]],
            use=use_of_time(diary, own, first, last),
        )
    if what_if is None:
        return answer
    demand = [one for one in turned_away(what_if) if one.skill in answer.skills]
    demand = [one for one in demand if answer.first_day[:7] <= one.month <= answer.last_day[:7]]
    return replace(answer, turned_away=demand, recruits=recruits(what_if, wanted, progress))


def _period(problem: Problem, first_day: date | str | None, last_day: date | str | None) -> tuple[int, int]:
    calendar = data_of(problem).dated
    since = typed_day(Remedy("from"), first_day, calendar.settings.dates)
    until = typed_day(Remedy("until"), last_day, calendar.settings.dates, last=True)
    first, last = day_of(since) if since else calendar.horizon[0], day_of(until) if until else calendar.horizon[1]
    both = Remedy("from"), " and ", Remedy("until"), "."
    if last < first:
        text = f"The period from {iso(first)} to {iso(last)} ends before it starts. Give "
        raise InputError(Message("backwards-period", text, *both))
    if max(last, calendar.horizon[1]) - min(first, calendar.horizon[0]) > (MOST_YEARS + 1) * 366:
        raise InputError(
            Message("too-long", f"The period and the projects span over {MOST_YEARS} years. Check ", *both)
        )
    return first, last
