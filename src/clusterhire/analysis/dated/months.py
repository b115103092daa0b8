"""A plan's money by month."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.shared.roster import Roster
from clusterhire.model.api import Calendar, cents, dated_tasks, day_of, iso, money, paid_from, pay_for, working_days


class Month(NamedTuple):
    """The shares of a plan's profit, spend and payroll that fall in one month."""

    month: str
    profit: float
    spend: float
    payroll: float
    signed: float  # of the profit

    @property
    def bid(self) -> float:
        return round(self.profit - self.signed, 2)

    @property
    def costs(self) -> float:
        return round(self.spend + self.payroll, 2)

    @property
    def margin(self) -> float:
        return round(self.profit - self.spend - self.payroll, 2)


def days_by_month(calendar: Calendar, first: int, after: int) -> Iterator[tuple[str, int]]:
    """How many of these working days fall in each month."""
    days = calendar.week.day_at(np.arange(first, after)).astype("datetime64[D]")
    months, counts = np.unique(days.astype("datetime64[M]"), return_counts=True)
    return zip(map(str, months), counts.tolist(), strict=True)


def months_of(roster: Roster) -> list[Month]:
    """Profit, pay and salaries are spread evenly over working days. A one-off cost falls with its person's first."""
    calendar, ledger, first_days = roster.data.dated, roster.ledger, dict[str | None, str]()
    profit, signed, spend = (defaultdict[str, int](int) for _ in range(3))

    def spread(totals: dict[str, int], amount: int, start: str, end: str) -> None:
        first, days, given = int(calendar.week.before(day_of(start))), 0, 0
        length = max(1, working_days(calendar.week, start, end))
        for month, count in days_by_month(calendar, first, first + length):
            days += count
            due = amount * days // length
            totals[month], given = totals[month] + due - given, due

    for earning in ledger.earnings.values():
        for totals in (profit, signed) if earning.signed else (profit,):
            spread(totals, cents(earning.revenue) - cents(earning.earned_before), earning.start, earning.end)
    for task in dated_tasks(roster.plan):
        spread(spend, cents(task.cost), task.start, task.end)
        first_days[task.expert] = min(task.start, first_days.get(task.expert, task.start))
    for name, fee in ledger.fees.items():
        salary = min(cents(fee.amount), int(pay_for(100 * fee.salary, working_days(calendar.week, fee.start, fee.end))))
        first = fee.start if salary else first_days.get(name, fee.start)
        spread(spend, salary, first, fee.end if salary else first)
        spread(spend, cents(fee.amount) - salary, first, first)
    payroll = _payroll_by_month(roster)
    known = np.array(sorted({*profit, *spend, *payroll}), "datetime64[M]")
    months = map(str, np.arange(known[0], known[-1] + 1)) if len(known) else ()
    return [Month(one, *(money(totals.get(one, 0)) for totals in (profit, spend, payroll, signed))) for one in months]


def _payroll_by_month(roster: Roster) -> dict[str, int]:
    """From running totals, so that the months add up to the cent."""
    if not (roster.plan.payroll and (steps := roster.ledger.payroll)):
        return {}
    ends = np.array([steps[0][0], iso(day_of(steps[-1][0]) - 1)], "datetime64[D]").astype("datetime64[M]")
    months = list(map(str, np.arange(ends[0], ends[1] + 1)))
    left = [round(100 * paid_from(steps, roster.data.dated.week, f"{month}-01")) for month in months[1:]]
    return dict(zip(months, (-np.diff([cents(roster.plan.payroll), *left, 0])).tolist(), strict=True))
