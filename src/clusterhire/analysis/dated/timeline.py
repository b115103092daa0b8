"""A plan, and people's time, summed by week."""

from typing import NamedTuple

import numpy as np

from clusterhire.analysis.dated.diary import Diary, diary_of, diary_over
from clusterhire.analysis.dated.months import Month, months_of
from clusterhire.analysis.shared.roster import Roster
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Array, Floats, Ints
from clusterhire.model.api import (
    CANDIDATE,
    CONTRACTOR,
    FULL_DAY,
    STAFF,
    TOLERANCE,
    Data,
    Draft,
    day_of,
    in_batches,
    iso,
)


class Weeks(NamedTuple):
    """Days by person and week. A day of leave counts in neither, and nor does one that is history."""

    starts: list[str]
    working: Floats
    free: Floats

    @property
    def load(self) -> Floats:
        """The share of working time that tasks and bookings take, or NaN in a week with none."""
        return 1 - np.divide(self.free, self.working, out=np.full_like(self.free, np.nan), where=self.working > 0)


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


def timeline_of(what_if: WhatIf) -> Timeline | None:
    data, draft = what_if.data, what_if.draft
    if not (bars := taken_bars(what_if.roster)):
        return None
    first, last = data.dated.week.week_of(bars[0].first_day), max(bar.last_day for bar in bars)
    diary = diary_over(what_if, first, last) if data.history else diary_of(what_if)
    weeks = weeks_of(diary, first, max(first, last))
    shown = np.union1d(draft.hired, own_people(diary))
    shown = shown[np.argsort(data.dated.kind[shown] == CONTRACTOR, kind="stable")]
    people = [data.experts.names[at] for at in shown]
    return Timeline(bars, months_of(what_if.roster), weeks.starts, people, weeks.load[shown])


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
    edges, history = calendar.week.before(dates), diary.data.history
    edges = edges if history is None else np.maximum(edges, history.today)
    days, parts = slice(edges[0] - diary.first, edges[-1] - diary.first), []

    def by_period(table: Array) -> Floats:
        totals = np.pad(np.cumsum(table, axis=1), ((0, 0), (1, 0)))
        return np.round(np.diff(totals[:, edges - edges[0]]) / FULL_DAY, 4)

    for people in in_batches(np.arange(len(diary.free)), edges[-1] - edges[0]):
        working, away = calendar.working(people, edges[0], edges[-1]), diary.away[people, days]
        free = np.maximum(diary.free[people, days].astype(np.int64) - TOLERANCE, 0)
        parts.append([by_period(table) for table in (working * ~away, free * ~away)])
    return list(map(np.concatenate, zip(*parts, strict=True)))


def bars_of(data: Data, draft: Draft) -> list[Bar]:
    """Each project from its first day to its last, earliest first."""
    calendar, ends = data.dated, data.dated.ends
    bars = [
        Bar(data.projects.names[at], first + 7 * slip, last + 7 * slip, slip, bool(calendar.signed[at]))
        for at, slip in zip(draft.projects.tolist(), draft.slip.tolist(), strict=True)
        for first, last in [(int(calendar.begins[at]), int(ends[at]))]
    ]
    return sorted(bars, key=lambda bar: bar.first_day)


def taken_bars(roster: Roster) -> list[Bar]:
    """With those that are history."""
    calendar, number, bars = roster.data.dated, roster.data.projects.directory.exact, []
    for name, earning in roster.ledger.earnings.items():
        late = day_of(roster.plan.starts[name]) - int(calendar.start[number[name]]) if name in number else 0
        slip = 0 if earning.earned_before else max(0, late // 7)
        bars.append(Bar(name, day_of(earning.start), day_of(earning.end), slip, earning.signed))
    return sorted(bars, key=lambda bar: bar.first_day)
