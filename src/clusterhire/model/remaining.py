"""The tables cut down to the days still to come. A begun project counts as signed, and its people as incumbents."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from clusterhire.arrays import Flags, Ints, Ragged, ints, offsets
from clusterhire.model.calendar import BLANK, CANDIDATE, MOST_LEAVE, NEVER, STAFF, YES, Calendar, Roles
from clusterhire.model.history import History
from clusterhire.model.past import days_away_in, history_of, horizon_from, slip_so_far
from clusterhire.model.plan import Constraints, DatedAssignment, Plan, dated_tasks
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rules import primitives_of
from clusterhire.model.rules.as_of import AsOf
from clusterhire.model.table_rule import RowRule
from clusterhire.model.workweek import day_of

_TasksByRole = dict[int, list[DatedAssignment]]


def remaining(data: Data, day: str, plan: Plan | None, constraints: Constraints) -> Data:
    """`plan` is the one whose past is kept. Of the constraints, only who is excluded and what is skipped count."""
    history, calendar = history_of(data, day, plan, constraints), data.dated
    start, end, latest = calendar.start.copy(), calendar.end.copy(), calendar.latest_start.copy()
    slip, begun = np.zeros(len(start), np.int64), np.zeros(len(start), bool)
    signed = calendar.signed & (calendar.begins + 7 * calendar.most_slip > day_of(history.last_day))
    for name, began in history.starts:
        if (at := data.projects.directory.exact.get(name)) is not None:
            slip[at], begun[at], signed[at] = slip_so_far(data, at, began), True, name not in history.closed
            start[at] = latest[at] = day_of(began)
            end[at] += 7 * slip[at]
    engaged = (
        np.isin(data.experts.names, list(history.people)) if history.people else np.zeros(len(calendar.rate), bool)
    )
    is_new = (calendar.kind == CANDIDATE) & ~engaged & (calendar.joins > -NEVER)
    first, last = horizon_from(history)
    calendar = replace(
        calendar,
        start=start,
        end=end,
        latest_start=latest,
        signed=signed,
        roles=_roles(data, history, plan, begun, slip),
        kind=np.where((calendar.kind == CANDIDATE) & engaged, STAFF, calendar.kind),
        joins=np.where(is_new, np.maximum(calendar.joins, day_of(day)), calendar.joins),
        span=(first, max(first, last)),
    )
    experts = replace(data.experts, cost=np.where(engaged, 0, data.experts.cost))
    rest = replace(data, calendar=calendar, experts=experts, history=history)
    rest = replace(rest, calendar=replace(calendar, runs_on=_runs_on(rest, plan)))
    return _with_links_settled(rest, data.dated.signed)


def _roles(data: Data, history: History, plan: Plan | None, begun: Flags, slip: Ints) -> Roles:
    calendar, roles, week, today = data.dated, data.dated.roles, data.dated.week, history.today
    start, end, days = (
        roles.start + 7 * slip[roles.project],
        roles.end + 7 * slip[roles.project],
        roles.floating_days.copy(),
    )
    tasks, incumbents = _tasks_by_role(data, plan), [roles.incumbents.row(at) for at in range(len(start))]
    is_begun = begun[roles.project]
    for role in np.flatnonzero(is_begun).tolist():
        incumbents[role] = _incumbents(data, history, tasks[role], incumbents[role])
        if not roles.floats[role] or (opens := int(week.before(start[role]))) >= today:
            continue
        last = opens + len(week) * int(calendar.most_offset[role])
        first = min((int(week.before(day_of(task.start))) for task in tasks[role]), default=last)
        if min(first, last) >= today:  # it still floats, in what is left of its dates
            start[role] += 7 * -((opens - today) // len(week))
        else:
            first = min(first, last)
            start[role], end[role] = week.day_at(ints([first, first + calendar.length[role] - 1]))
            days[role] = np.nan
    start = np.where(is_begun & (week.before(start) < today), day_of(history.first_day), start)
    kept = np.flatnonzero(~is_begun | (week.before(end + 1) > today))
    people = [incumbents[role] for role in kept.tolist()]
    return Roles(
        tuple(roles.names[role] for role in kept.tolist()),
        roles.project[kept],
        roles.skills.select(kept),
        roles.level[roles.skills.positions(kept)],
        roles.headcount[kept],
        roles.load[kept],
        start[kept],
        end[kept],
        days[kept],
        np.where(is_begun & (roles.split == BLANK), YES, roles.split)[kept],
        Ragged(offsets(list(map(len, people))), np.concatenate([ints(), *people])),
    )


def _tasks_by_role(data: Data, plan: Plan | None) -> _TasksByRole:
    found: _TasksByRole = defaultdict(list)
    for task in dated_tasks(plan) if plan else ():
        project = data.projects.directory.exact.get(task.project)
        if project is not None and (role := data.dated.role_named(project, task.role)) is not None:
            found[role].append(task)
    return found


def _incumbents(data: Data, history: History, tasks: list[DatedAssignment], named: Ints) -> Ints:
    """Those who were to go on in the role, or if it overruns, those who had it last.

    Where the tables name someone else for it, the firm has changed its mind, and the tables win.
    """
    person, calendar = data.experts.directory.exact, data.dated
    since = min(history.first_day, max((task.end for task in tasks), default=""))
    known = {person[task.expert] for task in tasks if task.expert in person}
    if any(one not in known and calendar.leaves[one] >= day_of(history.first_day) for one in named.tolist()):
        return named
    own = {person[task.expert] for task in tasks if task.expert in person and task.end >= since}
    return ints(sorted({*own, *(one for one in named.tolist() if calendar.leaves[one] >= day_of(history.first_day))}))


def _runs_on(data: Data, plan: Plan | None) -> Ints:
    """The rest of a running task is not judged alone on its leave, or every holiday near an end would cause a handover.

    It may run on if it has no new leave, or if all of it still keeps the rule.
    """
    found, week, history = [], data.dated.week, data.history
    assert history is not None
    running = {(task.project, task.role, task.expert) for task in history.tasks if task.end >= history.last_day}
    own = [
        (role, task)
        for role, tasks in _tasks_by_role(data, plan).items()
        for task in tasks
        if (task.project, task.role, task.expert) in running and task.start <= history.first_day <= task.end
    ]
    whole = [task for _, task in own]
    counts = days_away_in(data, whole), days_away_in(data, list(map(history.rest_of, whole)))
    for (role, task), away, ahead in zip(own, *counts, strict=True):
        first, after = week.before(ints([day_of(task.start), day_of(task.end) + 1])).tolist()
        is_accepted = away * MOST_LEAVE <= after - first or away <= (task.leave_days or 0)
        if is_accepted and ahead * MOST_LEAVE > after - history.today:
            found.append((role, data.experts.directory.exact[task.expert or ""], history.today, after))
    return ints(found).reshape(-1, 4)


def _with_links_settled(data: Data, was_signed: Flags) -> Data:
    """What begun work requires is as good as signed. A link is waived once no choice that is left could keep it."""
    history, calendar, names = data.history, data.dated, data.projects.names
    assert history is not None
    links = [rule for rule in data.rules if isinstance(rule, RowRule) and rule.subject_kind == "project"]
    if not links:
        return data
    asked, signed, waived = primitives_of(data, [AsOf(history.day, frozenset())]), calendar.signed.copy(), set()
    begun = np.isin(names, [name for name, _ in history.starts]) if history.starts else np.zeros(len(names), bool)
    is_gone = asked.first_slip > asked.last_slip
    imposed = [(rule, primitives_of(data, [rule])) for rule in links]
    for a, b in (pair for _, own in imposed for pair in own.needs):
        signed[b] |= begun[a] and signed[a] and not is_gone[b]
    for rule, own in imposed:
        pairs = [(a, b) for a, b in own.needs if is_gone[b] and (signed[a] or (was_signed[b] and not begun[b]))]
        pairs += _lags_overtaken(own, asked, signed, begun | (asked.first_slip > 0))
        waived |= {(rule.word, names[a], names[b]) for a, b in pairs}
    settled: Calendar = replace(calendar, signed=signed)
    return replace(data, calendar=settled, history=replace(history, waived=frozenset(waived)))


def _lags_overtaken(own: Primitives, asked: Primitives, signed: Flags, is_affected: Flags) -> list[tuple[int, int]]:
    return [
        (a, b)
        for a, b, weeks in own.lags
        if signed[a] and signed[b] and (is_affected[a] or is_affected[b])
        if asked.last_slip[a] - asked.first_slip[b] < weeks
    ]
