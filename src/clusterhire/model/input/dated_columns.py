"""Reads the columns of a calendar's tables. What a cell leaves open is settled for its whole column or file."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial, wraps
from math import ceil
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np

from clusterhire.arrays import Floats, Ints, ints
from clusterhire.errors import BadValueError, InputError, message_of, quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model import values
from clusterhire.model.calendar import NEVER
from clusterhire.model.input.coded import some_of_each
from clusterhire.model.input.dates import ORDERS, is_serial, months_later, possible_orders, time_of_day, written_day
from clusterhire.model.input.table import Findings, Table
from clusterhire.model.input.working_time import WorkingTime, duration, units_in
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.values import option
from clusterhire.model.workweek import Workweek, day_of, iso

NOT_GIVEN = -NEVER
MOST_HOURS_A_WEEK = 60  # a bare number above it can only be a percentage
_PERCENT, _LARGEST_FRACTION = 0.01, 1.5
DATE_COLUMNS = ("from", "until", "start", "end", "latest_start", "return")
_WORKING_HOURS = (6, 20)  # a span that ends before them, or starts after them in UTC, has none of that day
_ENDS = ("until", "end", "latest_start")

Rest = ParamSpec("Rest")
Column = TypeVar("Column")


def checked_settings(
    workweek: object = None,
    hours_per_day: object = None,
    dates: str | None = None,
    first: object = None,
    last: object = None,
) -> CalendarSettings:
    week = option("workweek", Workweek.parse, "Mon-Fri" if workweek is None else workweek)
    hours = 8.0 if hours_per_day is None else option("hours per day", values.number, hours_per_day)
    if not 0 < hours <= 24:
        fix = "Give ", Remedy("hours-per-day"), " a number above 0, up to 24."
        raise InputError(Message("bad-hours-per-day", f"A day cannot have {hours:g} hours. ", *fix))
    if dates not in (None, *ORDERS):
        text = f" {quoted(dates)} will not do. Give dmy for day first, or mdy for month first."
        raise InputError(Message("bad-date-order", Remedy("dates"), text))
    ends = typed_day(Remedy("from"), first, dates), typed_day(Remedy("until"), last, dates, last=True)
    if ends[0] and ends[1] and ends[1] < ends[0]:
        parts = Remedy("until"), f" {ends[1]} is before ", Remedy("from"), f" {ends[0]}. Correct one of them."
        raise InputError(Message("horizon-backwards", *parts))
    return CalendarSettings(str(week), hours, dates, *ends)


def typed_day(flag: Remedy, value: object, order: str | None, last: bool = False) -> str | None:
    """An option's date, as ISO."""
    if value is None:
        return None
    orders = possible_orders(value)
    if len(orders) > 1 and order is None:
        text = f" {quoted(value)} could be day or month first. Write it like 2027-03-01, or use "
        raise InputError(Message("ambiguous-date", flag, text, Remedy("dates"), "."))
    order = orders[0] if len(orders) == 1 else order or ORDERS[0]
    try:
        return iso(written_day(value, last, order))
    except ValueError as error:
        raise InputError(message_of(error).prefixed("The date for ", flag, ": ")) from None


def unit_by_size(stated: float | None, numbers: Sequence[float]) -> float | None:
    """The share that a plain 1 stands for. A spreadsheet keeps 50% as 0.5, whatever the header says."""
    if stated == _PERCENT and 0 < max(numbers, default=0) <= _LARGEST_FRACTION:
        return 1.0
    are_percentages = max(numbers, default=0) > MOST_HOURS_A_WEEK and not any(0 < one <= 1 for one in numbers)
    return _PERCENT if stated is None and are_percentages else stated


def before_the_start(start: int, end: int, fix: str = "Correct one of them.") -> Message:
    return Message("before-the-start", f"{iso(end)} is before the start, {iso(start)}. {fix}")


def _part_by_part(
    read: Callable[Concatenate["DatedColumns", Table, Rest], Column],
) -> Callable[Concatenate["DatedColumns", Table, Rest], Column]:
    """Tables that are stacked each have their own units and order of day and month."""

    @wraps(read)
    def call(self: "DatedColumns", table: Table, /, *more: Rest.args, **named: Rest.kwargs) -> Column:
        found: list[Any] = [read(self, part, *more, **named) for part in table.parts or [table]]
        return cast(Column, np.concatenate(found))

    return call


class DatedColumns:
    """Parses columns of dates, shares, efforts and rates, and reports what it finds to `findings`."""

    def __init__(self, tables: Iterable[Table], settings: CalendarSettings, findings: Findings) -> None:
        self.settings, self.findings = settings, findings
        self.week = Workweek.parse(settings.workweek)
        self.time = WorkingTime(settings.hours_per_day, len(self.week))
        by_file = defaultdict(list)
        for part in (part for table in tables for part in table.parts or [table]):
            by_file[part.file].append(part)
        self._orders = {file: self._order_of(sheets) for file, sheets in by_file.items()}
        if len(orders := set(self._orders.values()) - {None}) == 1:
            findings.choices["dates"] = orders.pop()

    @_part_by_part
    def days(self, table: Table, column: str, last: bool = False) -> Ints:
        order, last = self._orders.get(table.file), last or column in _ENDS

        def parse(cell: object) -> int:
            unsettled = order is None and possible_orders(cell)  # it is among the faults already
            if values.is_blank(cell) or unsettled:
                return NOT_GIVEN
            return written_day(cell, last, order or ORDERS[0], table.epoch)

        days = ints(table.parsed(column, parse, NOT_GIVEN, self.findings))
        if any(serials := table.parsed(column, is_serial, False, self.findings)):
            at = serials.index(True)
            self._note(
                table, column, "day-numbers", f"has day numbers: {table.columns[column][at]} is {iso(days[at])}."
            )
        return ints(days + self._days_off_by_the_clock(table, column) * (days != NOT_GIVEN))

    def _days_off_by_the_clock(self, table: Table, column: str) -> Any:
        """A span that ends at midnight lacks that day. Where every time is midnight, the cells are plain dates."""
        if column not in ("start", "end") or column not in table.columns:
            return 0
        edges = (str(cell) for edge in ("start", "end") for cell in some_of_each(table.columns.get(edge, ())))
        times = {cell: time for cell in set(edges) if (time := time_of_day(cell))}
        if not any(hour for hour, _ in times.values()):
            return 0
        early, late = _WORKING_HOURS
        starts, cells = (list(map(str, table.columns.get(edge, [""] * len(table.rows)))) for edge in ("start", column))
        steps = ints(
            [
                cell in times and times[cell][1] and times[cell][0] >= late
                if column == "start"
                else -(cell in times and times[cell][0] < early and cell[:10] != start[:10])
                for start, cell in zip(starts, cells, strict=True)
            ]
        )
        for at in np.flatnonzero(steps)[:1].tolist():
            side = "starts on the next day" if column == "start" else "ends on the day before"
            text = f"{quoted(cells[at])} is about midnight, so that span {side}, as do any like it. "
            fix = "If not, take the time off the date."
            self.findings.warnings.append(table.fault(at, column, "midnight-stamp", text, fix))
        return steps

    def ends(self, table: Table, start: Ints) -> Ints:
        """The last days. Where none is given, a day of return or a duration gives it."""
        end = self.days(table, "end")
        if "return" in table.columns:
            back = self.days(table, "return")
            end = np.where((end == NOT_GIVEN) & (back != NOT_GIVEN), np.maximum(back - 1, start), end)
        for at, cell in enumerate(table.columns.get("duration", ())):
            if end[at] != NOT_GIVEN or values.is_blank(cell):
                continue
            part = table.origin(at)[0]
            try:
                length, unit = duration(cell, part.header("duration"))
                if start[at] == NOT_GIVEN and not self.settings.first_day:
                    text = "a duration needs a start. Give one, or a day for all that lack it with "
                    raise BadValueError("duration-without-start", text, Remedy("from"), ".")
                first = day_of(self.settings.first_day or "") if start[at] == NOT_GIVEN else int(start[at])
                end[at] = self._last_day(first, length, unit)
            except ValueError as error:
                self.findings.faults.append(table.located(at, "duration", message_of(error)))
            else:
                text = "gives the ends, in working days." if unit == "day" else "gives the ends."
                self._note(part, "duration", "ends-from-durations", text)
        return end

    def _last_day(self, first: int, length: float, unit: str) -> int:
        if unit in ("month", "year"):
            return months_later(first, length * (12 if unit == "year" else 1)) - 1
        if unit == "calendar day":
            return first + ceil(length) - 1
        return int(self.week.day_at(self.week.before(first) + ceil(length * self.time.days_in(unit) - 1e-9) - 1))

    @_part_by_part
    def shares(self, table: Table, column: str) -> Floats:
        cells = {str(cell).strip() for cell in table.columns.get(column, ()) if not values.is_blank(cell)}
        bare = [float(cell.replace(",", ".")) for cell in cells if re.fullmatch(r"[0-9]+([.,][0-9]+)?", cell)]
        unit = self.time.share_unit(table.header(column))
        if unit is None and bare and (alone := units_in(table.header(column))):
            fix = "Make it like hours per week, or name another with ", Remedy("column", f"{column}=HEADER"), "."
            message = f"the header has one unit, {alone[0]}, which does not say how much of the time it is. "
            self.findings.faults.append(table.fault(0, column, "share-with-one-unit", message, *fix))
            return np.ones(len(table.rows))
        if (meant := unit_by_size(unit, bare)) != unit:
            unit, read_as = meant, "percentages" if meant == _PERCENT else "fractions"
            self._note(table, column, f"read-as-{read_as}", f"has plain numbers, which were read as {read_as}.")
        if any(map(units_in, [*cells, table.header(column)])):
            text = f"is a share of {len(self.week)} days a week, of {self.time.hours_per_day:g} hours."
            self._note(table, column, "share-of-a-week", text)
        return np.array(table.parsed(column, partial(self.time.share, bare_unit=unit), 1.0, self.findings), float)

    @_part_by_part
    def efforts(self, table: Table) -> Floats:
        """In days, and NaN where none is given."""
        unit = next(iter(units_in(table.header("days"))), "day")
        if unit != "day":
            text = f"was turned into days, at {self.time.days_in(unit):.4g} for each {unit}."
            self._note(table, "days", "effort-converted", text)
        return np.array(table.parsed("days", partial(self.time.effort, bare_unit=unit), None, self.findings), float)

    @_part_by_part
    def rates(self, table: Table) -> Floats:
        parse = partial(self.time.rate, bare_unit=next(iter(units_in(table.header("rate"))), "day"))
        rates = table.parsed("rate", parse, (0.0, "day"), self.findings)
        for unit in sorted({unit for _, unit in rates} - {"day"}):
            days = self.time.days_in(unit)
            step = f"multiplied by {1 / days:g} hours" if unit == "hour" else f"divided by {days:.4g} working days"
            text = f"has rates by the {unit}, which were {step} to give a day's pay."
            self._note(table, "rate", "rate-converted", text)
        return np.array([rate for rate, _ in rates], float)

    def fault_where(self, table: Table, wrong: Any, column: str, message: Message) -> None:
        self.findings.faults += [table.located(at, column, message) for at in np.flatnonzero(wrong).tolist()]

    def check_order(self, table: Table, start: Ints, end: Ints, column: str, fix: str = "Correct one of them.") -> None:
        for at in np.flatnonzero((end < start) & (end != NOT_GIVEN)).tolist():
            self.findings.faults.append(table.located(at, column, before_the_start(start[at], end[at], fix)))

    def _note(self, table: Table, column: str, code: str, text: str) -> None:
        header = table.headers.get(column, column)
        note = Message(code, f"column {header} {text}", source=table.source, cell=table.cell(None, column))
        if note not in self.findings.notes:
            self.findings.notes.append(note)

    def _order_of(self, tables: list[Table]) -> str | None:
        """Any date that can be read only one way settles its file. Otherwise only the user can."""
        first: dict[tuple[str, ...], tuple[Table, int, str]] = {}
        for table in tables:
            for column in DATE_COLUMNS:
                for at, cell in enumerate(table.columns.get(column, ())):
                    if isinstance(cell, str) and cell and not cell[:4].isdigit():
                        first.setdefault(possible_orders(cell), (table, at, column))
        decided = [order for order in ORDERS if (order,) in first]
        shown = {orders: quoted(table.columns[column][at]) for orders, (table, at, column) in first.items()}
        if len(decided) == 1:
            if self.settings.dates not in (None, decided[0]):
                table, at, column = first[decided[0],]
                read = f"{tables[0].file} is read as {decided[0]} despite "
                parts = read, Remedy("dates"), f", since it has {shown[decided[0],]}."
                self.findings.warnings.append(Message("date-order-overruled", *parts, cell=table.cell(at, column)))
            return decided[0]
        if decided:
            table, at, column = first[ORDERS[1:]]
            message = f"{shown['mdy',]} has the month first, but {shown['dmy',]} has the day first. Write them alike."
            self.findings.faults.append(table.fault(at, column, "mixed-date-orders", message))
            return None
        if ORDERS in first and self.settings.dates is None:
            table, at, column = first[ORDERS]
            message = f"{shown[ORDERS]} could have the day or the month first, and no date in the file settles it. "
            fix = "Say which, with ", Remedy("dates", "dmy", alternatives=("mdy",)), "."
            self.findings.faults.append(table.fault(at, column, "ambiguous-date", message, *fix))
        return self.settings.dates
