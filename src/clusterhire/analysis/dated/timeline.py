"""A plan, and people's time, summed by week and by month."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.dated.diary import Diary
from clusterhire.arrays import Array, Floats, Ints
from clusterhire.model.api import (
    CANDIDATE,
    CONTRACTOR,
    FULL_DAY,
    STAFF,
    TOLERANCE,
    Calendar,
    Data,
    DatedStaffing,
    Draft,
    Tasks,
    in_batches,
    iso,
    money,
)


class Weeks(NamedTuple):
    """Days by person and week. A day of leave counts in neither."""

    starts: list[str]
    working: Floats
    free: Floats

    @property
    def load(self) -> Floats:
        """The share of working time that tasks and bookings take, or NaN in a week with none."""
        return 1 - np.divide(self.free, self.working, out=np.full_like(self.free, np.nan), where=self.working > 0)


class Month(NamedTuple):
    """The shares of a plan's profit, spend and payroll that fall in one month."""

    month: str
    profit: float
    spend: float
    payroll: float

    @property
    def margin(self) -> float:
        return round(self.profit - self.spend - self.payroll, 2)


class Bar(NamedTuple):
    """A project on the timeline. Its days include its slip, which is in weeks."""

    project: str
    first_day: int
    last_day: int
    slip: int
    is_signed: bool


class Timeline(NamedTuple):
    """What the pictures of a plan show. `load` is by week, for everyone in the plan or on the staff."""

    bars: list[Bar]
    months: list[Month]
    weeks: list[str]
    people: list[str]
    load: Floats


def timeline_of(diary: Diary) -> Timeline | None:
    data, draft = diary.data, diary.draft
    if not (bars := bars_of(data, draft)):
        return None
    weeks = weeks_of(diary, data.dated.week.week_of(bars[0].first_day), max(bar.last_day for bar in bars))
    shown = np.union1d(draft.hired, own_people(diary))
    shown = shown[np.argsort(data.dated.kind[shown] == CONTRACTOR, kind="stable")]
    people = [data.experts.names[at] for at in shown]
    return Timeline(bars, months_of(data, draft), weeks.starts, people, weeks.load[shown])


def own_people(diary: Diary) -> Ints:
    """The staff, and the candidates whom the plan recruits."""
    kind = diary.data.dated.kind
    return np.flatnonzero((kind == STAFF) | ((kind == CANDIDATE) & diary.hired))


def weeks_of(diary: Diary, first_day: int, last_day: int) -> Weeks:
    starts = np.arange(diary.data.dated.week.week_of(first_day), last_day + 1, 7)
    edges = np.clip(np.append(starts, last_day + 1), first_day, last_day + 1)
    return Weeks(list(map(iso, starts.tolist())), *days_between(diary, edges))


def days_between(diary: Diary, dates: Ints) -> list[Floats]:
    """The working days and the free days, by person and by period from each of these dates up to the next."""
    calendar = diary.data.dated
    edges = calendar.week.before(dates)
    days, parts = slice(edges[0] - diary.first, edges[-1] - diary.first), []

    def by_period(table: Array) -> Floats:
        totals = np.pad(np.cumsum(table, axis=1), ((0, 0), (1, 0)))
        return np.round(np.diff(totals[:, edges - edges[0]]) / FULL_DAY, 4)

    for people in in_batches(np.arange(len(diary.free)), edges[-1] - edges[0]):
        working, away = calendar.working(people, edges[0], edges[-1]), diary.away[people, days]
        free = np.maximum(diary.free[people, days].astype(np.int64) - TOLERANCE, 0)
        parts.append([by_period(table) for table in (working * ~away, free * ~away)])
    return list(map(np.concatenate, zip(*parts, strict=True)))


def days_by_month(calendar: Calendar, first: int, after: int) -> Iterator[tuple[str, int]]:
    """How many of these working days fall in each month."""
    days = calendar.week.day_at(np.arange(first, after)).astype("datetime64[D]")
    months, counts = np.unique(days.astype("datetime64[M]"), return_counts=True)
    return zip(map(str, months), counts.tolist(), strict=True)


def bars_of(data: Data, draft: Draft) -> list[Bar]:
    """Each project from its first day to its last, earliest first."""
    calendar, ends = data.dated, data.dated.end.copy()
    np.maximum.at(ends, calendar.roles.project, calendar.roles.end)
    bars = [
        Bar(data.projects.names[at], first + 7 * slip, last + 7 * slip, slip, bool(calendar.signed[at]))
        for at, slip in zip(draft.projects.tolist(), draft.slip.tolist(), strict=True)
        for first, last in [(int(calendar.begins[at]), int(ends[at]))]
    ]
    return sorted(bars, key=lambda bar: bar.first_day)


def months_of(data: Data, draft: Draft) -> list[Month]:
    """Profit, pay and salaries are spread evenly over working days. A one-off cost falls with its person's first."""
    calendar, staffing = data.dated, DatedStaffing(data)
    profit, spend = defaultdict[str, int](int), defaultdict[str, int](int)

    def spread(totals: dict[str, int], cents: int, first: int, after: int) -> None:
        after, days, given = max(after, first + 1), 0, 0
        for month, count in days_by_month(calendar, first, after):
            days += count
            due = cents * days // int(after - first)
            totals[month], given = totals[month] + due - given, due

    for bar in bars_of(data, draft):
        earned = int(data.projects.profit[data.projects.directory.index(bar.project)])
        spread(profit, earned, calendar.week.before(bar.first_day), calendar.week.before(bar.last_day + 1))
    tasks = Tasks.of(draft)
    begin, end, outset = tasks.first, tasks.after, calendar.week.before(calendar.horizon[0])
    for pay, first, after in zip(staffing.pay_by_task(tasks).tolist(), begin, end, strict=True):
        spread(spend, pay, first, after)
    for person in draft.hired[data.fee[draft.hired] > 0].tolist():
        first = min(begin[tasks.person == person], default=outset)
        if calendar.kind[person] == CANDIDATE:
            first, after = (calendar.week.before(days[person] + side) for side, days in enumerate(calendar.employed))
            spread(spend, int(data.fee[person] - data.experts.cost[person]), first, after)
        spread(spend, int(data.experts.cost[person]), first, first + 1)
    payroll = _payroll_by_month(calendar)
    known = np.array(sorted({*profit, *spend, *payroll}), "datetime64[M]")
    months = map(str, np.arange(known[0], known[-1] + 1)) if len(known) else ()
    return [Month(one, money(profit[one]), money(spend[one]), money(payroll.get(one, 0))) for one in months]


def _payroll_by_month(calendar: Calendar) -> dict[str, int]:
    """From running totals, so that the months add up to the cent."""
    if not calendar.payroll.any():
        return {}
    first, last = calendar.horizon
    months = np.arange(*np.array([first, last], "datetime64[D]").astype("datetime64[M]") + np.arange(2))
    ends = np.minimum((months + 1).astype("datetime64[D]").astype(np.int64) - 1, last)
    paid = [int(calendar.salaries(first, end)[calendar.kind == STAFF].sum()) for end in ends.tolist()]
    return dict(zip(map(str, months), np.diff([0, *paid]).tolist(), strict=True))
