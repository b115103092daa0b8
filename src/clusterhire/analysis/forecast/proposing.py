"""Makes up candidates from the days that are bought in, for tables that have none."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.dated.newcomers import Newcomer, newcomer_for, with_grade, with_newcomer
from clusterhire.analysis.forecast.result import Call, Vacancy
from clusterhire.arrays import Floats
from clusterhire.model.api import (
    CANDIDATE,
    CONTRACTOR,
    OPEN,
    Data,
    Draft,
    Primitives,
    Tasks,
    grades_of,
    iso,
    money,
    summed_by_day,
)
from clusterhire.words import listing

_MOST_PROPOSED, _MOST_OUTCOMES = 8, 100
_LEAST_DAYS = 10  # of work in a mean outcome
_LEAD_TIME = 28  # days from the first that is planned, since nobody is recruited overnight
_MOST_SKILLS = 3

Levels = tuple[tuple[int, float], ...]


class Proposal(NamedTuple):
    name: str
    newcomer: Newcomer


class _Bought(NamedTuple):
    """The open seats and the contractors' tasks that ask for one set of skills."""

    role: int  # one that asks for it
    load: Floats  # by outcome and day
    beginning: Floats  # by day: the days of work in the tasks that begin then, in all outcomes


def proposals(data: Data, primitives: Primitives, drafts: Sequence[Draft]) -> list[Proposal]:
    """Each is like someone in the firm, with those of their skills that save most. The most promising come first."""
    week, horizon = data.dated.week, data.dated.horizon
    first, after = week.before(np.array([horizon[0] + _LEAD_TIME, horizon[1] + 1])).tolist()
    bought, found = _days_bought(data, drafts[:_MOST_OUTCOMES], first, after), list[Proposal]()
    while bought and len(found) < _MOST_PROPOSED:
        lead = max(bought.values(), key=lambda one: np.minimum(one.load, 1).sum())
        newcomer = with_grade(data, newcomer_for(data, primitives, lead.role, CANDIDATE))
        newcomer = newcomer._replace(levels=_with_more_skills(data, newcomer, bought))
        within = [one for levels, one in bought.items() if all(newcomer.levels.get(s, 0) >= n for s, n in levels)]
        demand, beginning = np.sum([one.load for one in within], axis=0), sum(one.beginning for one in within)
        if (busy := np.minimum(demand, 1).mean(axis=0).sum()) < _LEAST_DAYS:
            break
        # They can have only the tasks that begin once they are there.
        surplus = np.cumsum((beginning / np.sum(beginning) * busy * data.open_pay - newcomer.rate)[::-1])[::-1]
        joins = first + int(surplus.argmax())
        if surplus.max() <= 0:
            bought = {levels: one for levels, one in bought.items() if one is not lead}
            continue
        newcomer = newcomer._replace(joins=int(week.day_at(max(first, joins - int(week.place_in_week(joins))))))
        found.append(Proposal(_name(data, newcomer, found), newcomer))
        for one in within:
            one.load[:] *= 1 - 1 / np.maximum(demand, 1)
    return found


def _days_bought(data: Data, drafts: Sequence[Draft], first: int, after: int) -> dict[Levels, _Bought]:
    """Only the tasks that begin on the working day `first` or later, and any that could be handed over then."""
    roles, rows, found = data.dated.roles, defaultdict[int, list[tuple[int, ...]]](list), dict[Levels, _Bought]()
    for at, draft in enumerate(drafts):
        tasks = Tasks.of(draft)
        is_bought = (tasks.person == OPEN) | np.isin(tasks.person, np.flatnonzero(data.dated.kind == CONTRACTOR))
        is_later = np.where(data.may_split[tasks.role], tasks.after > first, tasks.first >= first)
        for row in tasks.where(is_bought & is_later).rows.tolist():
            rows[row[0]].append((at, *row))
    for role, own in sorted(rows.items()):
        wanted = range(*roles.skills.start[role : role + 2])
        levels = tuple((int(roles.skills.items[at]), max(1.0, float(roles.level[at]))) for at in wanted)
        outcome, *columns = np.array(own).T
        tasks = Tasks(*columns)._replace(first=np.maximum(columns[2], first))
        one = found.setdefault(levels, _Bought(role, np.zeros((len(drafts), after - first)), np.zeros(after - first)))
        one.load[:] += summed_by_day(len(drafts), first, after, outcome, tasks.first, tasks.after, roles.load_of(tasks))
        np.add.at(one.beginning, tasks.first - first, roles.effort_of(tasks))
    return found


def _with_more_skills(data: Data, newcomer: Newcomer, bought: dict[Levels, _Bought]) -> dict[int, float]:
    """Only those that the holder whom they are like has too, so that such a person is known to exist at such pay."""
    levels, most = dict(newcomer.levels), max(len(newcomer.levels), _MOST_SKILLS + (grades_of(data).skill is not None))
    for wanted in sorted(bought, key=lambda one: -bought[one].load.sum()):
        more = levels | {skill: max(least, levels.get(skill, 0)) for skill, least in wanted}
        if len(more) <= most and all(data.experts.level_of(newcomer.like, skill) >= least for skill, least in wanted):
            levels = more
    return levels


def _grade(data: Data, newcomer: Newcomer) -> str | None:
    grades = grades_of(data)
    grade = f"{newcomer.levels[grades.skill]:g}" if grades.skill in newcomer.levels else grades.of[newcomer.like]
    return data.grade_names.get(grade, grade) or None


def _name(data: Data, newcomer: Newcomer, others: Sequence[Proposal]) -> str:
    skills = [data.skills[skill] for skill in newcomer.levels if skill != grades_of(data).skill]
    name = stem = f"Vacancy in {listing(skills or ['any skill'])}"
    number = 1
    while data.experts.directory.find(name) is not None or any(one.name == name for one in others):
        name = f"{stem} ({(number := number + 1)})"
    return name


def with_proposals(data: Data, proposed: Sequence[Proposal]) -> Data:
    for name, newcomer in proposed:
        data = with_newcomer(data, newcomer, name)
    return data


def vacancy_of(data: Data, proposal: Proposal, call: Call) -> Vacancy:
    newcomer = proposal.newcomer
    skills = {data.skills[skill]: level for skill, level in newcomer.levels.items()}
    pay = money(round(newcomer.rate)), money(newcomer.cost), iso(newcomer.joins), call.cost
    return Vacancy(call.name, skills, _grade(data, newcomer), *pay, call.yes, call.other_choice_costs, call.close)
