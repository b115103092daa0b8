"""Reads the past out of a plan: what was done by a day, what it cost, and what it earned."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

from clusterhire.arrays import ints
from clusterhire.model.accounts import fee_of, ledger_for, paid_from, payroll_steps, working_days
from clusterhire.model.calendar import CANDIDATE, STAFF, pay_for
from clusterhire.model.dated_staffing import DatedStaffing
from clusterhire.model.draft import OPEN, WHOLE, Tasks
from clusterhire.model.history import History
from clusterhire.model.ledger import Earning, Fee, Ledger
from clusterhire.model.plan import Constraints, DatedAssignment, Plan, dated_tasks, with_leave
from clusterhire.model.problem import Data
from clusterhire.model.values import money
from clusterhire.model.workweek import day_of, iso


def history_of(data: Data, day: str, plan: Plan | None, constraints: Constraints) -> History:
    """With no plan, signed work that is under way has begun, and nobody is on record for it."""
    history, ledger = History(day, data.dated, data.digest), ledger_for(data, plan) if plan else Ledger()
    tasks = [task for task in dated_tasks(plan) if history.has_begun(task)] if plan else []
    tasks.sort(key=lambda task: task.end, reverse=True)
    starts = _begun(data, history, plan, {task.project for task in tasks}) if plan else {}
    starts |= _under_way(data, history, starts, plan)
    closed = frozenset(name for name in starts if name not in data.projects.directory.exact or name in constraints.skip)
    history = replace(history, starts=tuple(starts.items()), closed=closed)
    outset = min([history.first_day, *(one.start for one in ledger.earnings.values()), *dict(ledger.payroll)])
    earnings = {name: _earning(data, history, name, start, ledger, outset) for name, start in starts.items()}
    if plan is None:
        return _with_payroll(replace(history, ledger=Ledger(earnings=earnings)), 0, ())
    done = tuple(_done(data, history, tasks, plan, ledger))
    staff = set(compress(data.experts.names, data.dated.kind == STAFF))
    recruits = {name: fee.start for name, fee in ledger.fees.items() if fee.salary}
    engaged = {task.expert for task in done}
    engaged |= {name for name, start in recruits.items() if start <= history.last_day or name in staff}
    fees = {
        name: fee
        for name in plan.hired
        if name in engaged and (fee := _fee(data, history, name, ledger.fees.get(name), constraints))
    }
    to_come = tuple(filter(history.is_ahead, dated_tasks(plan)))
    history = replace(history, tasks=done, to_come=to_come, ledger=Ledger(earnings=earnings, fees=fees))
    return _with_payroll(history, plan.payroll, ledger.payroll)


def slip_so_far(data: Data, project: int, start: str) -> int:
    """Of a project that began on this day. If the tables no longer allow that start, their dates are the true ones."""
    return DatedStaffing(data).slip_for(project, start) or 0


def horizon_from(history: History) -> tuple[int, int]:
    """Staff go on being paid between the last project that has gone and the first to come."""
    (first, last), day = history.calendar.horizon, day_of(history.day)
    return day if history.starts else max(day, first), last


def _begun(data: Data, history: History, plan: Plan, worked_on: set[str]) -> dict[str, str]:
    def begins(name: str, start: str) -> str:
        """A role may open before its project does."""
        at = data.projects.directory.exact.get(name)
        slip = None if at is None else DatedStaffing(data).slip_for(at, start)
        return start if at is None or slip is None else iso(data.dated.begins[at] + 7 * slip)

    return {
        name: start
        for name, start in plan.starts.items()
        if name in worked_on or begins(name, start) <= history.last_day
    }


def _under_way(data: Data, history: History, begun: dict[str, str], plan: Plan | None) -> dict[str, str]:
    """Signed work that is not over, and either cannot start any later or is new and has its people already."""
    calendar, last, found = data.dated, day_of(history.last_day), {}
    for at in (calendar.signed & (calendar.begins <= last)).nonzero()[0].tolist():
        name, roles = data.projects.names[at], calendar.roles_of(at)
        has_people = calendar.roles.incumbents.start[roles.start] < calendar.roles.incumbents.start[roles.stop]
        can_wait = calendar.begins[at] + 7 * calendar.most_slip[at] > last
        waits = can_wait and (not has_people or (plan is not None and name in plan.starts))
        if name not in begun and not waits and calendar.ends[at] >= day_of(history.first_day):
            found[name] = iso(calendar.start[at])
    return found


def _earning(data: Data, history: History, name: str, start: str, ledger: Ledger, outset: str) -> Earning:
    """A project that stops early keeps the share of its revenue that its days so far have earned.

    `outset` is the first day that any plan had.
    """
    known, at = ledger.earnings.get(name), data.projects.directory.exact.get(name)
    known = known if known and (known.start <= history.last_day or known.earned_before) else None
    if at is not None and not (known and name in history.closed):
        late, calendar = 7 * slip_so_far(data, at, start), data.dated
        now = Earning(
            money(data.projects.profit[at]), iso(calendar.begins[at] + late), iso(calendar.ends[at] + late), True
        )
        first, before = max(outset, now.start), _earned_before(history, now, outset)
        first, before = (known.start, known.earned_before) if known else (first, before)
        known = Earning(now.revenue, first, max(first, now.end), True, min(before, now.revenue))
    known = known or Earning(0, start, start, True)
    if name in history.closed and known.end >= history.first_day:
        return known._replace(
            revenue=_earned_before(history, known, history.first_day), end=history.last_day, signed=True
        )
    return known._replace(signed=True)


def _earned_before(history: History, earning: Earning, day: str) -> float:
    days, left = (working_days(history.calendar.week, max(earning.start, start), earning.end) for start in ("", day))
    return round(earning.revenue - (earning.revenue - earning.earned_before) * left / max(1, days), 2)


def days_away_in(data: Data, tasks: Sequence[DatedAssignment]) -> list[int]:
    """By today's tables. Someone whom they lack has none."""
    person, week = data.experts.directory.exact, data.dated.week
    rows = [(0, person.get(one.expert or "", OPEN), day_of(one.start), day_of(one.end) + 1, WHOLE) for one in tasks]
    spans = Tasks(*ints(rows).reshape(-1, len(Tasks._fields)).T)
    spans = spans._replace(first=week.before(spans.first), after=week.before(spans.after))
    return list(data.dated.days_away(spans).tolist())


def _done(
    data: Data, history: History, tasks: list[DatedAssignment], plan: Plan, ledger: Ledger
) -> Iterator[DatedAssignment]:
    """What a running task has cost is what it was to cost, less the rest at the rate that it was planned with."""
    so_far = [task._replace(end=history.last_day) if history.is_ahead(task) else task for task in tasks]
    for task, done, away in zip(tasks, so_far, days_away_in(data, so_far), strict=True):
        rate = plan.open_rate or 0 if task.expert is None else ledger.rates.get(task.expert, 0)
        at = data.projects.directory.exact.get(task.project)
        if plan.expected and plan.net and plan.charges is not None:  # its probability may have changed since
            rate *= 1 if at is None else data.weight[at]
            cost = pay_for(100 * rate, task.load * working_days(data.dated.week, task.start, task.end))
            is_a_bid = task.project in ledger.earnings and not ledger.earnings[task.project].signed
            task = with_leave(task._replace(cost=money(cost)), task.leave_days) if is_a_bid else task
        if not history.is_ahead(task) and task.leave_days is not None:
            yield task
            continue
        rest = pay_for(100 * rate, task.load * working_days(data.dated.week, history.first_day, task.end))
        paid = done._replace(cost=max(0.0, round(task.cost - money(rest), 2)))
        yield with_leave(paid, away if task.leave_days is None else min(away, task.leave_days))


def _fee(data: Data, history: History, name: str, was: Fee | None, constraints: Constraints) -> Fee | None:
    """A fee is paid once. Someone who was recruited is paid on, busy or not, for as long as the tables say."""
    week, person = data.dated.week, data.experts.directory.exact.get(name)

    def still_due(fee: Fee) -> float:
        return money(pay_for(100 * fee.salary, working_days(week, max(fee.start, history.first_day), fee.end)))

    if was is None or not was.salary:
        return was
    paid = max(0.0, was.amount - still_due(was))
    if person is None or data.dated.kind[person] != CANDIDATE or name in constraints.exclude:
        return was._replace(amount=round(paid, 2), end=min(was.end, history.last_day))
    now = fee_of(data, person)._replace(start=was.start)
    return now._replace(amount=round(paid + still_due(now), 2))


def _with_payroll(history: History, total: float, steps: tuple[tuple[str, float], ...]) -> History:
    """What was planned, with the days to come as today's tables have them."""
    week, ahead = history.calendar.week, payroll_steps(replace(history.calendar, span=horizon_from(history)))
    total += paid_from(ahead, week, history.day) - paid_from(steps, week, history.day)
    past = tuple(step for step in steps if step[0] < history.day)
    stop = ((history.day, 0.0),) if past and (not ahead or ahead[0][0] > history.day) else ()
    ledger = replace(history.ledger, payroll=(*past, *stop, *ahead))
    return replace(history, ledger=ledger, payroll=max(0.0, round(total, 2)))
