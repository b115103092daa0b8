"""When people work, where their own row does not say it plainly: contracts, fixed days off and lead times."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil, isclose
from typing import NamedTuple

from clusterhire.errors import message_of
from clusterhire.messages import Remedy
from clusterhire.model.calendar import KINDS, NEVER, STAFF
from clusterhire.model.input.dated_columns import MOST_HOURS_A_WEEK, NOT_GIVEN, DatedColumns
from clusterhire.model.input.dates import months_later
from clusterhire.model.input.table import Table
from clusterhire.model.input.working_time import duration, units_in
from clusterhire.model.workweek import date_of, day_of, iso
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.vocabulary import mentions, says, words
from clusterhire.readers.tables.calendar.horizon import Horizon, dates_of, in_percent, with_columns
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.sheets.unread import Column, unread_columns
from clusterhire.words import count, people

_CALENDAR_DAYS = {"day": 1, "calendar day": 1, "week": 7}


class _Step(NamedTuple):
    """Someone's share of full time over a span, and the row that gives it."""

    first: int
    last: int
    share: float
    at: int


class WorkingPatterns:
    """Completes the tidy tables of `experts`, and gives the `bookings` and the `leave` that follow from them."""

    def __init__(self, experts: Sequence[Table], horizon: Horizon) -> None:
        self.experts, self.horizon = list(experts), horizon
        self.bookings: list[Table] = []
        self.leave: list[Table] = []
        self._by_the_day: set[str] = set()  # those whose availability is so many hours of each day that they work

    def _cells(self, field: str) -> dict[str, str]:
        """By name, where they are filled."""
        pairs = (zip(table.columns["name"], table.columns.get(field, ()), strict=False) for table in self.experts)
        return {name.strip(): cell for own in pairs for name, cell in own if cell.strip()}

    def _shares(self) -> dict[str, float]:
        given, read = self._cells("availability"), self.horizon.columns.shares
        pairs = (
            zip(table.columns["name"], read(table, "availability").tolist(), strict=True) for table in self.experts
        )
        return {name.strip(): share for own in pairs for name, share in own if name.strip() in given}

    def _fill(self, field: str, values: dict[str, str]) -> None:
        """Only blanks. The new cells carry their own units, so a header's unit does no harm."""
        for at, table in enumerate(self.experts) if values else ():
            rows = zip(table.columns["name"], table.columns.get(field, [""] * len(table.rows)), strict=True)
            cells = [cell if cell.strip() else values.get(name.strip(), "") for name, cell in rows]
            self.experts[at] = replace(table, columns=table.columns | {field: cells})

    def add_working_time(self, sheet: Sheet) -> None:
        """From a side table whose rows are named. Time that is lacking for only a while becomes a booking."""
        if self.horizon.edges is None or (column := sheet.column_of("availability")) is None:
            return
        (first, last), own = self.horizon.edges, self._shares()
        is_contracts = mentions(sheet.grid.name, words("contracts"))
        found, lacking = {}, []
        steps = self._steps(sheet, column)
        for name, all_steps in steps.items():
            # The step of the day before counts too, so that a change on the first day is still a change.
            near = [step for step in all_steps if step.last >= first - 1 and step.first <= last] or all_steps[-1:]
            is_new = all_steps[0].first >= first and not is_contracts
            found[name] = own.get(name) or max([step.share for step in near] + [1.0] * is_new)
            is_lasting = len(all_steps) == 1 and all_steps[0].first < first and all_steps[0].last >= last
            lacking += [(name, step) for step in near if step.share < found[name] - 1e-9 and not is_lasting]
        self._fill("availability", {name: in_percent(share) for name, share in found.items()})
        if sorted(units_in(sheet.in_english[column])) in (["day", "hour"], ["day", "minute"]):
            self._by_the_day.update(found.keys() - own.keys())
        if is_contracts:
            self._fill("from", {name: iso(its[0].first) for name, its in steps.items() if its[0].first > NOT_GIVEN})
            self._fill("until", {name: iso(its[-1].last) for name, its in steps.items() if its[-1].last < NEVER})
        text = (
            f"by column {sheet.label(column)}, "
            f"the time is less than full for {people(sum(share < 1 for share in found.values()))}. "
        )
        if lacking := [(name, step) for name, step in lacking if step.last >= first and step.first <= last]:
            text += f"Time that is lacking for only a while is booked, in {count(len(lacking), 'row')}. "
            rows = [
                (name, iso(max(step.first, first)), iso(min(step.last, last)), in_percent(found[name] - step.share))
                for name, step in lacking
            ]
            self.bookings.append(_spans(sheet, column, rows, [step.at for _, step in lacking]))
        sheet.note("working-time-read", text, "To plan without it, use ", sheet.ignoring(column), ".", column=column)

    def _steps(self, sheet: Sheet, column: int) -> dict[str, list[_Step]]:
        """By name, in order. A step with no end lasts until the next begins."""
        for name in ("from", "until"):
            sheet.column_of(name)
        dates = dates_of(sheet)
        table = sheet.table({"availability": sheet.columns[column]}, {"availability": column})
        table = replace(table, units={"availability": _unit_of_time(sheet, column)})
        columns = DatedColumns([dates], self.horizon.settings, sheet.reading.findings)
        rows = zip(
            columns.days(dates, "from"),
            columns.days(dates, "until"),
            columns.shares(table, "availability"),
            strict=True,
        )
        known = {name.strip() for one in self.experts for name in one.columns["name"]}
        found = defaultdict(list)
        for at, (first, last, share) in enumerate(rows):
            if sheet.names[at] in known and sheet.columns[column][at].strip():
                found[sheet.names[at]].append(_Step(int(first), NEVER if last == NOT_GIVEN else int(last), share, at))
        for name, steps in found.items():
            steps.sort()
            for step, later in pairwise(steps):
                if step.first == later.first and not isclose(step.share, later.share):
                    text = f"This row and row {sheet.rows[step.at]} give {name} two shares of time. Keep one, or use "
                    sheet.fault(later.at, column, "conflicting-rows", text, sheet.ignoring(column), ".")
            ends = [later.first - 1 for later in steps[1:]] + [NEVER]
            found[name] = [
                step._replace(last=min(step.last, end))
                for step, end in zip(steps, ends, strict=True)
                if end >= step.first
            ]
        return found

    def add_hours_by_weekday(self, sheet: Sheet) -> None:
        """From a column for each day of the week."""
        columns = [
            one for one in unread_columns(sheet) if len(contents.weekdays_in(one.header) or ()) == 1 and one.numbers
        ]
        time = sheet.reading.working_time
        if len(columns) < time.days_per_week - 1 or not sheet.reading.infers or "availability" in sheet.fields:
            return
        full_day = time.hours_per_day if max(max(one.numbers) for one in columns) > 1 else 1
        rows = zip(sheet.names, *(sheet.use(one.at, "availability") for one in columns), strict=True)
        totals = {name.strip(): sum(contents.number_in(cell) or 0 for cell in row) for name, *row in rows if any(row)}
        self._fill(
            "availability", {name: in_percent(total / full_day / time.days_per_week) for name, total in totals.items()}
        )
        sheet.note(
            "hours-by-weekday", "the days of the week add up to each person's availability.", column=columns[0].at
        )

    def add_days_off(self, sheet: Sheet) -> None:
        """They are leave, unless the person's availability allows for them already."""
        field = "workdays" if "workdays" in sheet.fields else "days_off"
        if (column := sheet.column_of(field)) is None or self.horizon.edges is None:
            return
        week, shares = frozenset(self.horizon.columns.week.days), self._shares()
        if any(sorted(units_in(table.header("availability"))) == ["day", "hour"] for table in self.experts):
            shares = {}
        off = {}
        for at, cell in enumerate(sheet.columns[column]):
            if (days := contents.weekdays_in(cell)) is not None:
                off[sheet.names[at].strip()] = at, week - days if field == "workdays" else week & days
            elif cell.strip() and not says(cell, "nothing"):
                text = "These are not days of the week. Write them like Fri or Mon-Wed, or use "
                sheet.fault(at, column, "not-weekdays", text, sheet.ignoring(column), ".")
        off = {name: own for name, own in off.items() if own[1]}
        spread = {
            name
            for name, (_, days) in off.items()
            if name not in self._by_the_day and shares.get(name, 1) <= 1.01 - len(days) / len(week)
        }
        if spread:
            text = f"for {people(len(spread))}, the days off in column {sheet.label(column)} are in their availability "
            sheet.note("days-off-spread", text, "already, which is spread over the week.", column=column)
        if not (off := {name: own for name, own in off.items() if name not in spread}):
            return
        rows = [(at, (name, *span)) for name, (at, days) in off.items() for span in self._runs(days)]
        self.leave.append(_spans(sheet, column, [span for _, span in rows], [at for at, _ in rows]))
        text = f"the days off of {people(len(off))}, by column {sheet.label(column)}, count as leave, "
        fix = "of which a task may have only a fifth. To spread them over the week, give their availability too."
        tell = sheet.note if sheet.choice_of(field, column) else sheet.warn
        tell("days-off-as-leave", text, fix, column=column)

    def _runs(self, weekdays: frozenset[int]) -> Iterator[tuple[str, str]]:
        first, last = self.horizon.edges or (0, -1)
        days = {day for day in range(first, last + 1) if date_of(day).weekday() in weekdays}
        starts, ends = (sorted(day for day in days if day + step not in days) for step in (-1, 1))
        return ((iso(start), iso(end)) for start, end in zip(starts, ends, strict=True))

    def add_lead_times(self, sheet: Sheet, projects: Sequence[Table]) -> None:
        """Someone who is yet to be found can start only so long after the plan does."""
        if self.horizon.edges is None or (column := sheet.column_of("lead_time")) is None:
            return
        settings, kinds, found = self.horizon.settings, self._cells("kind"), {}
        today = day_of(settings.first_day) if settings.first_day else self._first_bid(projects)
        for at, (name, cell) in enumerate(zip(map(str.strip, sheet.names), sheet.columns[column], strict=True)):
            if not cell.strip("0 ") or says(cell, "nothing") or kinds.get(name) == KINDS[STAFF]:
                continue
            try:
                length, unit = duration(cell, sheet.in_english[column])
            except ValueError as error:
                sheet.add_fault(at, column, message_of(error))
                continue
            months = length * (12 if unit == "year" else 1)
            day = (
                months_later(today, months)
                if unit in ("month", "year")
                else today + ceil(length * _CALENDAR_DAYS.get(unit, 0))
            )
            found[name] = iso(day)
        self._fill("from", found)
        text = f"the lead times in column {sheet.label(column)} count from {iso(today)}"
        if found and settings.first_day:
            sheet.note("lead-times-read", text, ". To do without, use ", sheet.ignoring(column), ".", column=column)
        elif found:
            first_day = Remedy("from", iso(today))
            sheet.warn(
                "lead-times-from",
                text,
                ", when the first bid starts. Confirm or change that with ",
                first_day,
                ".",
                column=column,
            )

    def _first_bid(self, projects: Sequence[Table]) -> int:
        """Signed work may have begun long ago, but no bid has."""
        starts = [
            int(start)
            for table in projects
            for start, status in zip(
                self.horizon.spans_within(table)[0], table.columns.get("status", table.rows), strict=True
            )
            if status != "signed"
        ]
        return min(starts, default=(self.horizon.edges or (0,))[0])


def _unit_of_time(sheet: Sheet, column: int) -> str:
    """The header, or where that gives plain numbers no unit, the one in which the largest is about full time."""
    own = Column(sheet, column)
    if (
        (own.shares and max(own.shares) <= 1.25 and sheet.kind != "schedule")
        or len(units_in(own.header)) == 2
        or not own.numbers
    ):
        return own.header
    most = max(own.numbers)
    units = (
        (1.25, "FTE"),
        (7, "days per week"),
        (12, "hours per day"),
        (MOST_HOURS_A_WEEK, "hours per week"),
        (100, "%"),
    )
    unit = next((unit for limit, unit in units if most <= limit), "hours per month")
    sheet.note("unit-by-size", f"by their size, the numbers in column {sheet.label(column)} are {unit}.", column=column)
    return unit


def _spans(sheet: Sheet, column: int, rows: Sequence[Sequence[str]], places: Sequence[int]) -> Table:
    fields = ("person", "start", "end", "load")
    columns = dict(zip(fields, zip(*rows, strict=True), strict=False)) or dict.fromkeys(fields[:3], ())
    table = with_columns(sheet.table({}, dict.fromkeys(fields, column)), **columns)
    return replace(table, rows=[sheet.rows[at] for at in places], units={})
