"""The dates that a reader needs before the model has checked them. A bad one is passed over here, and refused there."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from clusterhire.arrays import Ints
from clusterhire.model.input.dated_columns import DATE_COLUMNS, NOT_GIVEN, DatedColumns
from clusterhire.model.input.dates import ORDERS, written_day
from clusterhire.model.input.table import Findings, Table
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.workweek import day_of
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.sheet import Sheet


def days_in(cells: Iterable[str], last: bool = False) -> list[int]:
    """Every day that the cells could stand for, whichever comes first of day and month."""
    days = []
    for cell, order in ((cell, order) for cell in set(cells) for order in ORDERS):
        with suppress(ValueError):
            days.append(written_day(cell, last, order))
    return days


def first_day_of(work: Roster) -> int | None:
    """Of the horizon, from the projects' own rows."""
    if (settings := work.sheets[0].reading.calendar) and settings.first_day:
        return day_of(settings.first_day)
    cells = (cell for sheet in work.sheets for at in sheet.fields.get("start", ()) for cell in sheet.columns[at])
    return min(days_in(cells), default=None)


def dates_of(sheet: Sheet) -> Table:
    """Its dated columns, which do not yet count as read."""
    places = {name: sheet.fields[name][0] for name in (*DATE_COLUMNS, "duration") if name in sheet.fields}
    return sheet.table({name: sheet.columns[at] for name, at in places.items()}, places)


class Horizon:
    """From the first day on which any project could run to the last, or wider if the options say so."""

    def __init__(self, settings: CalendarSettings, work: Sequence[Table], sheets: Sequence[Sheet]) -> None:
        """`work` are the projects and the roles. Any of the `sheets` may settle the order of its file's dates."""
        self.settings, self._work, self._sheets = settings, work, sheets

    @cached_property
    def columns(self) -> DatedColumns:
        """What it finds is never reported."""
        return DatedColumns([*self._work, *map(dates_of, self._sheets)], self.settings, Findings())

    def spans(self, table: Table) -> tuple[Ints, Ints]:
        start = self.columns.days(table, "start")
        return start, self.columns.ends(table, start)

    def spans_within(self, table: Table) -> tuple[Ints, Ints]:
        """With the horizon's edge for a date that is missing."""
        (start, end), (first, last) = self.spans(table), self.edges or (0, 0)
        return np.where(start == NOT_GIVEN, first, start), np.where(end == NOT_GIVEN, last, end)

    def working_days(self, start: Ints, end: Ints) -> Ints:
        days: Ints = self.columns.week.before(end + 1) - self.columns.week.before(start)
        return days

    @cached_property
    def edges(self) -> tuple[int, int] | None:
        """None where no table has dates, which the model refuses."""
        days = [day_of(day) for day in (self.settings.first_day, self.settings.last_day) if day]
        for table in self._work:
            start, end = self.spans(table)
            latest = self.columns.days(table, "latest_start")
            slip = np.where((start == NOT_GIVEN) | (end == NOT_GIVEN), 0, np.maximum(latest - start, 0) // 7 * 7)
            days += [*start.tolist(), *(end + slip).tolist()]
        known = set(days) - {NOT_GIVEN}
        return (min(known), max(known)) if known else None


def with_columns(table: Table, **columns: Sequence[object]) -> Table:
    """Cells that a reader has worked out, to which no header's unit applies."""
    units = {name: header for name, header in table.units.items() if name not in columns}
    return replace(table, columns=table.columns | columns, units=units)


def in_percent(share: float) -> str:
    return f"{100 * share:.10f}%"
