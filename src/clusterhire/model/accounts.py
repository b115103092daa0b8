"""Writes a plan's ledger from its tables, and sums money over days."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from clusterhire.model.calendar import CANDIDATE, STAFF, Calendar
from clusterhire.model.ledger import Earning, Fee, Ledger
from clusterhire.model.plan import Plan, dated_tasks
from clusterhire.model.problem import Data
from clusterhire.model.values import money
from clusterhire.model.workweek import Workweek, day_of, iso

Steps = Sequence[tuple[str, float]]  # as `Ledger.payroll`


def ledger_of(data: Data, plan: Plan) -> Ledger:
    """For as much of the plan as these tables hold."""
    calendar, people, earnings = data.dated, data.experts.directory.exact, {}
    for name, start in plan.starts.items():
        if (at := data.projects.directory.exact.get(name)) is not None:
            late = day_of(start) - int(calendar.start[at])
            dates = iso(calendar.begins[at] + late), iso(calendar.ends[at] + late)
            earnings[name] = Earning(money(data.projects.profit[at]), *dates, bool(calendar.signed[at]))
    hired = {name: people[name] for name in plan.hired if name in people}
    return Ledger(
        *data.ids_by_name,
        earnings,
        {name: float(calendar.day_pay[at]) / 100 for name, at in hired.items() if calendar.day_pay[at]},
        {name: fee_of(data, at) for name, at in hired.items() if data.fee[at]},
        payroll_steps(calendar),
    )


def fee_of(data: Data, person: int) -> Fee:
    calendar = data.dated
    salary = calendar.rate[person] * calendar.availability[person] * (calendar.kind[person] == CANDIDATE)
    return Fee(money(data.fee[person]), float(salary) / 100, *(iso(days[person]) for days in calendar.employed))


def payroll_steps(calendar: Calendar) -> tuple[tuple[str, float], ...]:
    """The last step is to 0."""
    first, last = np.maximum(calendar.joins, calendar.horizon[0]), np.minimum(calendar.leaves, calendar.horizon[1])
    pay = calendar.rate * calendar.availability / 100
    own, rises = (calendar.kind == STAFF) & (first <= last) & (pay > 0), defaultdict[int, float](float)
    for start, end, amount in zip(first[own].tolist(), last[own].tolist(), pay[own].tolist(), strict=True):
        rises[start] += amount
        rises[end + 1] -= amount
    totals = accumulate(rises[day] for day in sorted(rises))
    return tuple((iso(day), abs(round(total, 6))) for day, total in zip(sorted(rises), totals, strict=True))


def paid_from(steps: Steps, week: Workweek, day: str) -> float:
    """The payroll from this day on."""
    edges = week.before(np.array([day_of(max(start, day)) for start, _ in steps], np.int64)).tolist()
    return math.fsum(pay * (after - first) for (_, pay), (first, after) in zip(steps, pairwise(edges), strict=False))


def working_days(week: Workweek, start: str, end: str) -> int:
    return max(0, int(week.before(day_of(end) + 1) - week.before(day_of(start))))


def ledger_for(data: Data, plan: Plan) -> Ledger:
    """Its own. For a plan from a release that kept none, the nearest that its tasks and today's tables give.

    What those leave unexplained of its revenue and spend belongs to the projects and the people who have gone.
    """
    if plan.ledger is not None:
        return plan.ledger
    known, tasks = ledger_of(data, plan), dated_tasks(plan)
    earnings, fees, rates, effort = dict(known.earnings), dict(known.fees), {}, defaultdict[str, float](float)
    for task in tasks:
        days = task.load * working_days(data.dated.week, task.start, task.end)
        effort[task.project] += days
        if task.expert and task.cost and days:
            rate = known.rates.get(task.expert, 0)
            rates[task.expert] = rate if abs(rate * days - task.cost) < 0.01 else task.cost / days
    gone = [name for name in plan.projects if name not in earnings]
    rest = max(0, plan.profit - sum(one.revenue for one in earnings.values()))
    for name in gone:
        share = (effort[name] or 1) / sum(effort[other] or 1 for other in gone)
        end = max((task.end for task in tasks if task.project == name), default=plan.starts[name])
        earnings[name] = Earning(round(rest * share, 2), plan.starts[name], end, False)
    left = [name for name in plan.hired if name not in known.experts]
    rest = plan.spend - sum(task.cost for task in tasks) - sum(one.amount for one in fees.values())
    for name in left if rest > 0.005 else ():
        start = min((task.start for task in tasks if task.expert == name), default=iso(data.dated.horizon[0]))
        fees[name] = Fee(round(rest / len(left), 2), 0, start, start)
    named = dict.fromkeys(plan.hired, ""), dict.fromkeys(plan.projects, "")
    return Ledger(*named, earnings, rates, fees, known.payroll if plan.payroll else ())
