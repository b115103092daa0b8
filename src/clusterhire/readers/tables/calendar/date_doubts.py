"""Dates that are valid, and still may not be the days that were meant."""

import re
from datetime import date, timedelta

from clusterhire.errors import quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.input.coded import some_of_each
from clusterhire.model.input.dated_columns import DATE_COLUMNS
from clusterhire.model.input.dates import possible_orders
from clusterhire.model.input.table import Table
from clusterhire.readers.tables.calendar.horizon import with_columns
from clusterhire.readers.tables.sheets.reading import Reading

# KW, CW and 2027-W10 are ISO's by definition.
_PLAIN_WEEK = re.compile(r"(?:(\d{4})[ ,/]+)?(?:week|wk|w)[ .]?(\d{1,2})(?:[-/, ]+(\d{4}))?", re.IGNORECASE)
_SWAPPABLE = re.compile(r"\d{4}-\d\d-(0\d|1[012])( 00:00:00)?")
_STORED = re.compile(r"\d{4}-\d\d-\d\d( 00:00:00)?")


def is_a_plain_week(label: str) -> bool:
    return bool(_PLAIN_WEEK.fullmatch(label.strip()))


def weeks_ahead(year: int) -> int:
    """How far a spreadsheet's WEEKNUM is ahead of ISO. Its week 1 has 1 January, and ISO's the first Thursday."""
    return int(date(year, 1, 1).weekday() in (4, 5))


def doubt_about_weeks(label: str, monday: date) -> Message:
    text = f"{quoted(label)} was read as ISO counts, from {monday}. By a spreadsheet's WEEKNUM it is a week sooner. "
    return Message("week-numbering", text, "Say which, with ", Remedy("weeks", "iso", alternatives=("weeknum",)), ".")


def with_dates_checked(table: Table, reading: Reading) -> Table:
    columns = {name: set(some_of_each(table.columns[name])) for name in DATE_COLUMNS if name in table.columns}
    typed = {name: {cell for cell in cells if cell and not _STORED.fullmatch(cell)} for name, cells in columns.items()}
    if not any(typed.values()):
        return table
    _warn_of_swapped_dates(table, columns, typed, reading)
    for name, cells in typed.items():
        if weeks := {cell: day for cell in cells if (day := _monday_in_doubt(cell))}:
            table = _with_weeks_settled(table, name, weeks, reading)
    return table


def _monday_in_doubt(cell: str) -> date | None:
    found = _PLAIN_WEEK.fullmatch(cell.strip())
    if not found or not 1900 < (year := int(found[1] or found[3] or 0)) < 2200 or not weeks_ahead(year):
        return None
    return date.fromisocalendar(year, 1, 1) + timedelta(weeks=int(found[2]) - 1)


def _with_weeks_settled(table: Table, column: str, mondays: dict[str, date], reading: Reading) -> Table:
    cells = table.columns[column]
    if reading.weeks == "weeknum":
        sooner = {cell: f"{monday - timedelta(7):%G-W%V}" for cell, monday in mondays.items()}
        return with_columns(table, **{column: [sooner.get(cell, cell) for cell in cells]})
    if reading.weeks is None and all(one.code != "week-numbering" for one in reading.findings.warnings):
        at = next(at for at, cell in enumerate(cells) if cell in mondays)
        reading.warn(table.located(at, column, doubt_about_weeks(cells[at], mondays[cells[at]])))
    return table


def _warn_of_swapped_dates(
    table: Table, columns: dict[str, set[str]], typed: dict[str, set[str]], reading: Reading
) -> None:
    """A spreadsheet that expects the other order makes a date of 2/3, the wrong way round, and leaves 16/3 as text."""
    orders = [own for cells in typed.values() for cell in cells if (own := possible_orders(cell))]
    stored = {cell for name, cells in columns.items() for cell in cells - typed[name] if cell}
    if not orders or any(len(own) > 1 for own in orders) or not all(map(_SWAPPABLE.fullmatch, stored)):
        return
    places = ((at, name) for name in columns for at, cell in enumerate(table.columns[name]) if cell in stored)
    if place := next(
        ((at, name) for at, name in places if table.columns[name][at][5:7] != table.columns[name][at][8:10]), None
    ):
        at, name = place
        text = f"real dates such as {table.columns[name][at][:10]} stand among dates that are kept as text. "
        why = "The spreadsheet may have swapped their day and month. Check them, and type them all like 2027-03-01."
        reading.warn(table.fault(at, name, "dates-may-be-swapped", text, why))
