"""How much of their time the firm's own people spend on work, against their targets, and what is left on the bench."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from clusterhire.analysis.dated.diary import Diary, diary_of
from clusterhire.analysis.dated.timeline import days_between, own_people
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Floats, Ints
from clusterhire.model.api import grades_of


@dataclass(frozen=True)
class Use:
    """Of a person, a grade or the firm. Use is tasks and bookings over working time, with leave in neither.

    A share is None where there is no working time.
    """

    name: str
    grade: str | None
    people: int
    target: float | None  # of a group, weighed by working time
    use: float | None
    bench_days: float
    use_by_month: list[float | None]
    bench_days_by_month: list[float]
    days_by_month: list[float]  # of working time


@dataclass(frozen=True)
class UseOfTime:
    """For the staff, and the candidates whom the plan recruits."""

    months: list[str]
    grades_from: str | None  # "skill" or "column"
    people: list[Use]  # the furthest below their targets first
    grades: list[Use]
    firm: Use
    without_work: list[str]  # staff with no task and no booking


def use_of_time(diary: Diary, people: Ints, first_day: int, last_day: int) -> UseOfTime | None:
    """Of these people, if there are any."""
    data, grades = diary.data, grades_of(diary.data)
    if not len(people):
        return None
    months = np.arange(*np.array([first_day, last_day], "datetime64[D]").astype("datetime64[M]") + np.arange(2))
    edges = np.append(np.maximum(months.astype("datetime64[D]").astype(np.int64), first_day), last_day + 1)
    (working, free), names = days_between(diary, edges), data.grade_names

    def use(name: str, grade: str, group: Ints) -> Use:
        time, bench = working[group].sum(axis=0), free[group].sum(axis=0)
        aimed = working[group].sum(axis=1) @ data.dated.target[group]
        target = _share(aimed, time.sum()) if len(group) > 1 else float(data.dated.target[group[0]])
        by_month = list(map(_share, time - bench, time))
        overall, in_all = _share(time.sum() - bench.sum(), time.sum()), round(float(bench.sum()), 2)
        return Use(
            name,
            names.get(grade, grade) or None,
            len(group),
            target,
            overall,
            in_all,
            by_month,
            bench.round(2).tolist(),
            time.round(2).tolist(),
        )

    by_grade = defaultdict(list)
    for person in people.tolist() if grades.source else ():
        by_grade[grades.of[person]].append(person)
    each = [use(data.experts.names[person], grades.of[person], np.array([person])) for person in people.tolist()]
    in_order = sorted(
        by_grade, key=lambda grade: (not grade, float(grade or 0) if grades.source == "skill" else 0, grade)
    )
    return UseOfTime(
        months=list(map(str, months)),
        grades_from=grades.source,
        people=sorted(each, key=lambda one: (one.use is None, (one.use or 0) - (one.target or 0))),
        grades=[use(names.get(grade, grade) or "No grade", grade, np.array(by_grade[grade])) for grade in in_order],
        firm=use("All", "", people),
        without_work=[one.name for one in each if one.use == 0],
    )


def use_over_horizon(what_if: WhatIf) -> UseOfTime | None:
    diary = diary_of(what_if)
    return use_of_time(diary, own_people(diary), *what_if.data.dated.horizon)


def _share(part: float | Floats, whole: float | Floats) -> float | None:
    return round(float(part / whole), 4) if whole else None
