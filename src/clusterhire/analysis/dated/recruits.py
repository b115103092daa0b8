"""Whom to recruit next: what one more person would add, by a replan with them in the tables."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.needs import Opening, openings
from clusterhire.analysis.dated.newcomers import Newcomer, covers_by_tag, newcomer_for, with_grade, with_newcomer
from clusterhire.analysis.dated.seats import Change
from clusterhire.analysis.dated.side_plans import draft_after
from clusterhire.analysis.shared.aims import is_better, shortfall
from clusterhire.analysis.shared.money import margin
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import (
    CANDIDATE,
    CONTRACTOR,
    KINDS,
    OPEN,
    Data,
    Draft,
    Evaluator,
    Plan,
    PlanView,
    dated_tasks,
    day_of,
    grades_of,
    money,
    profit_word,
)
from clusterhire.solvers.api import Callback, controlled
from clusterhire.words import amount, count, days, listing, period, signed

# How many sets of skills are tried, by the most tasks that a plan may have for it.
_MOST_TRIED = ((500, 5), (5000, 3), (np.inf, 1))
_EFFORT_TO_PROVE, _EFFORT_TO_SEARCH = 0.15, 0.015
LEAST_DAYS_FOR_A_POST = 40  # less work is for a contractor, even where the horizon's end makes a salary look cheaper


@dataclass(frozen=True)
class Recruit:
    """One more full-time person, paid, connected and tagged as the median holder is. `gain` is in the plan's value."""

    skills: list[str]
    rate: float  # a day; 0 only where the tables give nobody a rate
    cost: float  # once
    gain: float
    start: str | None  # of their first task; None if they would add nothing
    projects: list[str]  # that they would work on
    proved: bool
    rules: list[str] | None  # where the tables have any: those that cover the recruit
    # A candidate is paid from `start` to the horizon's end. A contractor is paid by the day, and so is everyone
    # where the tables have no kinds, which is None.
    kind: str | None
    levels: dict[str, float]  # by skill, where a level is asked
    grade: str | None
    end: str | None  # of their last task
    days: float  # of work
    pay: float  # in all
    closes_open_days: float
    lets_in: list[str]  # projects that are turned down without them
    adds: float  # the gain before charges and distance
    gain_is_after: list[str]  # which of those two count
    measure: str  # what that is in: the margin, or without `net` the profit

    @property
    def skills_in_words(self) -> str:
        skills = [f"{one} at level {self.levels[one]:g}" if one in self.levels else one for one in self.skills]
        return listing(skills or ["any skill"])

    @property
    def profile(self) -> str:
        """Such as "SQL at level 2 (grade Senior)"."""
        return self.skills_in_words + (f" (grade {self.grade})" if self.grade else "")

    @property
    def terms(self) -> str:
        if not self.rate:
            return f"for {amount(self.cost)} once" if self.cost else "before pay, which the tables do not give"
        fee = f" and {amount(self.cost)} once" if self.cost else ""
        return f"at {amount(self.rate)} a day{fee}{', busy or not' if self.kind == 'candidate' else ''}"

    @property
    def effect(self) -> str:
        closes = f"closes {days(self.closes_open_days)} of open seats and " if self.closes_open_days > 0 else ""
        change = f"adds {amount(self.adds)} to" if self.adds >= 0 else f"takes {amount(-self.adds)} off"
        basis = "proved" if self.proved else "the best found"
        if abs(self.gain - self.adds) >= 0.01:
            basis = f"{signed(self.gain, amount)} after {listing(self.gain_is_after)}; {basis}"
        return f"{closes}{change} the {self.measure} ({basis})"

    def __str__(self) -> str:
        if self.start is None or self.end is None:
            basis = "proved" if self.proved else "the best found"
            return f"One more person with {self.profile}, {self.terms}, adds nothing alone ({basis})."
        who = (
            f"{'A contractor' if self.kind else 'One more person'} with {self.profile}, {period(self.start, self.end)}"
        )
        if self.kind == "candidate":
            who = f"A new hire with {self.profile}, from {self.start}"
        pay = f" for {amount(self.pay)} in all" if self.pay else ""
        work = f"They would have {days(self.days)} of work{pay}, on {listing(self.projects, 3)}"
        text = f"{who} {self.terms}, {self.effect}. {work}"
        text += f", and let in {listing(self.lets_in, 3)}." if self.lets_in else "."
        if not self.rules:
            return text
        others = f", and {count(len(self.rules) - 1, 'more rule')}" if self.rules[1:] else ""
        return f"{text} Like a typical holder, they are covered by {self.rules[0]}{others}."


class _Trial(NamedTuple):
    newcomer: Newcomer
    data: Data
    plan: Plan | None  # if it is better than the plan without them
    proved: bool


def recruits(what_if: WhatIf, skill: int | None = None, progress: Callback | None = None) -> list[Recruit]:
    """The best first, by the plan's own aims. Each is set against the same search with nobody added."""
    most = next(number for size, number in _MOST_TRIED if len(what_if.draft.tasks) <= size)
    if not (tried := list(islice(filter(partial(_could_pay, what_if), openings(what_if, skill)), most))):
        return []
    with controlled(what_if.request, progress) as what_if.control:
        without = what_if.plan
        if without.status != "optimal":
            what_if.control.report(stage="without a recruit")
            found = _replanned(what_if, what_if.data, what_if.draft)
            without = found if found and is_better(what_if.data, without, found) else without
        base = what_if if without is what_if.plan else WhatIf(what_if.problem, without, what_if.control)
        best = [min(_trials(base, opening), key=lambda trial: _rank(base, trial)) for opening in tried]
    if what_if.control.cancelled_by == "interrupt":
        raise KeyboardInterrupt
    return [_recruit(base, trial) for trial in sorted(best, key=lambda trial: _rank(base, trial))]


def _could_pay(what_if: WhatIf, opening: Opening) -> bool:
    """Not where all that they could do is to take a few days from a contractor who costs no more."""
    rate = newcomer_for(what_if.data, what_if.primitives, opening.role, CONTRACTOR).rate
    is_a_gain = any(need.holder in (None, OPEN) or need.worth > rate for need in opening.needs)
    return is_a_gain or bool(opening.days.sum() >= LEAST_DAYS_FOR_A_POST)


def _rank(what_if: WhatIf, trial: _Trial) -> tuple[float, ...]:
    plan = trial.plan or what_if.plan
    return *shortfall(what_if.data, what_if.plan, plan), -plan.value, plan.spend


def _trials(what_if: WhatIf, opening: Opening) -> Iterator[_Trial]:
    """As a contractor; and on the payroll, where the firm has one and there is enough to do."""
    diary, calendar = diary_of(what_if), what_if.data.dated
    what_if.control.report(stage=f"recruiting for {calendar.roles.names[opening.role]}")
    yield _trial(
        what_if, opening, with_grade(what_if.data, newcomer_for(diary.data, diary.primitives, opening.role, CONTRACTOR))
    )
    if not calendar.kind.any() or opening.days.sum() < LEAST_DAYS_FOR_A_POST:
        return
    newcomer = with_grade(what_if.data, newcomer_for(diary.data, diary.primitives, opening.role, CANDIDATE))
    end = int(calendar.week.before(calendar.horizon[1] + 1))

    def surplus(first: int) -> float:
        own = (need for need in opening.needs if need.seat.first >= first)
        return sum(need.worth * need.seat.effort(diary.data) for need in own) - newcomer.rate * (end - first)

    starts = sorted({need.seat.first for need in opening.needs})
    enough = [first for first in starts if opening.days[first - diary.first :].sum() >= LEAST_DAYS_FOR_A_POST]
    trial = _trial(what_if, opening, newcomer._replace(joins=int(calendar.week.day_at(max(enough, key=surplus)))))
    if trial.plan is not None and _days_of_newcomer(trial.data, trial.plan) >= LEAST_DAYS_FOR_A_POST:
        yield trial


def _trial(what_if: WhatIf, opening: Opening, newcomer: Newcomer) -> _Trial:
    """A candidate is then paid only from their first task."""
    data = with_newcomer(what_if.data, newcomer)
    found = _replanned(what_if, data, _with_needs_given(what_if, opening, newcomer))
    proved = found is not None and found.status == what_if.plan.status == "optimal"
    starts = [task.start for task in dated_tasks(found) if task.expert == data.experts.names[-1]] if found else []
    if found is None or not starts:
        return _Trial(newcomer, data, None, proved)
    if newcomer.kind == CANDIDATE:
        newcomer = newcomer._replace(joins=day_of(min(starts)))
        data = with_newcomer(what_if.data, newcomer)
        found = Evaluator.for_plan(data, found).reassess(found)
    return _Trial(newcomer, data, found if is_better(what_if.data, what_if.plan, found) else None, proved)


def _with_needs_given(what_if: WhatIf, opening: Opening, newcomer: Newcomer) -> Draft:
    """Where a short search starts: they have the open seats and the dearer contractors' tasks. It may be broken."""
    data, diary, change = what_if.data, diary_of(what_if), Change()
    pay, joins = newcomer.rate if newcomer.kind == CONTRACTOR else 0, data.dated.week.before(newcomer.joins)
    for seat, holder, worth in opening.needs:
        is_there = holder is not None and (seat, holder) in diary.team_in(seat.role)
        if is_there and holder is not None and worth > pay and seat.first >= joins:
            change += Change([(seat, holder)], [(seat, len(data.experts.names))])
    return draft_after(what_if, change)


def _replanned(what_if: WhatIf, data: Data, start: Draft) -> Plan | None:
    distances = data.distances(what_if.plan.unreachable_distance or None)
    request = replace(what_if.request, data=data, distances=distances)
    return what_if.solved_again(request, start, _EFFORT_TO_PROVE if request.is_small else _EFFORT_TO_SEARCH).plan


def _days_of_newcomer(data: Data, plan: Plan) -> float:
    view = PlanView(plan, data)
    return round(sum(view.full_days(task) for task in dated_tasks(plan) if task.expert == data.experts.names[-1]), 2)


def _recruit(what_if: WhatIf, trial: _Trial) -> Recruit:
    (newcomer, data, _, proved), without, plan = trial, what_if.plan, trial.plan or what_if.plan
    name, grades = data.experts.names[-1], grades_of(what_if.data)
    tasks = [task for task in dated_tasks(plan) if task.expert == name]
    levels = {data.skills[skill]: level for skill, level in newcomer.levels.items() if skill != grades.skill}
    grade = grades.of[newcomer.like] if grades.skill not in newcomer.levels else f"{newcomer.levels[grades.skill]:g}"
    costs = {"charges": plan.charges != without.charges, "distance": bool(plan.distance_price)}
    return Recruit(
        skills=list(levels),
        rate=money(round(newcomer.rate)),
        cost=money(newcomer.cost),
        gain=round(plan.value - without.value, 2),
        start=min((task.start for task in tasks), default=None),
        projects=sorted({task.project for task in tasks}),
        proved=proved,
        rules=[str(rule.cited()) for rule in data.rules if covers_by_tag(rule, name)] if data.rules else None,
        kind=KINDS[newcomer.kind] if what_if.data.dated.kind.any() else None,
        levels={skill: level for skill, level in levels.items() if level > 1},
        grade=what_if.data.grade_names.get(grade, grade) or None,
        end=max((task.end for task in tasks), default=None),
        days=_days_of_newcomer(data, plan),
        pay=round(money(data.fee[-1]) + sum(task.cost for task in tasks), 2) if tasks else 0,
        closes_open_days=round(without.open_days - plan.open_days, 2),
        lets_in=sorted(set(plan.projects) - set(without.projects)),
        adds=round(margin(plan) - margin(without) if plan.net else plan.profit - without.profit, 2),
        gain_is_after=[name for name, counts in costs.items() if counts],
        measure="margin" if plan.net else profit_word(plan).lower(),
    )
