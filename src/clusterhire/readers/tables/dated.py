"""A calendar's tables, and its columns in the others. Their cells stay as text, for the model to read."""

import re
from collections.abc import Collection, Iterable, Sequence
from pathlib import PurePath
from typing import Any

from clusterhire.errors import InputError, quoted
from clusterhire.model.dates import EPOCH_1900, EPOCH_1904
from clusterhire.model.table import CALENDAR_FIELDS, CALENDAR_REQUIRED, FIELDS, Table
from clusterhire.model.values import fold
from clusterhire.model.working_time import units_in
from clusterhire.readers.cells.headers import CALENDAR_VOCABULARY, DATED_TABLE_NAMES, plain_header
from clusterhire.readers.cells.numbers import written_number
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.number_columns import numbers
from clusterhire.readers.tables.settings import Reading
from clusterhire.readers.tables.sheet import Sheet, header_row

Columns = dict[str, Sequence[Any]]


def kind_by_name(name: str) -> str | None:
    words = plain_header(name)
    return next((kind for kind, names in DATED_TABLE_NAMES.items() if re.search(rf"\b({names})\b", words)), None)


def dated_grids(grids: Sequence[Grid], kinds: Collection[str], reading: Reading) -> dict[str, Grid]:
    """For each kind: the grid with its tidy name, or else the one with its columns."""
    found: dict[str, Grid] = {}
    for kind in kinds:
        exact = [grid for grid in grids if fold(grid.name) == kind]
        best = exact or [grid for grid in grids if _kind_of(grid, reading) == kind]
        if len(best) > 1:
            listed = " and ".join(grid.source for grid in best)
            fix = "Put them in one table." if kind == "holidays" else f"Name one with --{kind}, or remove the other."
            raise InputError(f"{listed} could each be the {kind}. {fix}")
        found |= dict(zip([kind], best, strict=False))
    return found


def _kind_of(grid: Grid, reading: Reading) -> str | None:
    if fold(grid.name) in CALENDAR_VOCABULARY:
        return None
    roles, bookings, leave, experts, projects = (
        header_row(grid, kind, reading)[1].keys() for kind in ("roles", "bookings", "leave", "experts", "projects")
    )
    named, person = kind_by_name(grid.name), bool(bookings & {"person", "first"})
    if named in ("leave", "holidays"):
        return named if "start" in leave else None
    if experts & {"cost", "rate"} or "profit" in projects:
        return None
    if (
        person
        and {"start", "end"} <= bookings
        and "skills" not in experts
        and (named == "bookings" or "load" in bookings)
    ):
        return "bookings"
    return "roles" if "project" in roles and ({"role", "skills"} <= roles or named == "roles") else None


def cost_as_rate(people: Sheet) -> None:
    """A cost that is given for a unit of time is a rate."""
    if "rate" in people.fields or len(people.fields.get("cost", ())) != 1:
        return
    column = people.fields["cost"][0]
    header, written = people.headers[column], map(written_number, set(people.columns[column]))
    beside = (cell for at in people.fields.get("unit", ()) for cell in set(people.columns[at]))
    if units_in(header) or any(number and number.unit for number in written) or any(map(units_in, beside)):
        people.fields["rate"] = people.fields.pop("cost")
    elif re.search("salary|wage|pay", plain_header(header)):
        people.warn(f"{quoted(header)} is paid once, in full. If it is a rate, add its unit, as in {header} per year.")


def dated_columns(sheet: Sheet) -> tuple[Columns, dict[str, int]]:
    """What a calendar adds to a sheet of experts or projects, and the column that each is from."""
    names = CALENDAR_FIELDS[sheet.kind][len(FIELDS[sheet.kind]) :] if sheet.reading.calendar else ()
    places = _places(sheet, names)
    columns: Columns = {name: sheet.columns[at] for name, at in places.items()}
    if "rate" in places:
        rates, unit = numbers(sheet, places["rate"], money=True, is_rate=True), sheet.column_of("unit")
        units = [units_in(cell) for cell in sheet.columns[unit]] if unit is not None else [[]] * len(rates)
        columns["rate"] = [
            f"{rate} per {per[0]}" if per and rate.strip() and " per " not in rate else rate
            for rate, per in zip(rates, units, strict=True)
        ]
    return columns, places


def dated_table(sheet: Sheet, columns: Columns, places: dict[str, int]) -> Table:
    """The roles, bookings or leave, with what the caller has read of them already."""
    kind = "leave" if sheet.kind == "holidays" else sheet.kind
    rest = _places(sheet, (name for name in CALENDAR_FIELDS[kind] if name not in columns))
    columns = columns | {name: sheet.columns[at] for name, at in rest.items()}
    required = (*CALENDAR_REQUIRED[kind], *["person"] * (sheet.kind == "leave" and bool(sheet.unread())))
    for name in required:
        if name not in columns and sheet.rows:
            sheet.ask([name], f"No column gives the {name}.")
    return table_of(sheet, columns, places | rest)


def table_of(sheet: Sheet, columns: Columns, places: dict[str, int]) -> Table:
    labels = {name: sheet.label(at) for name, at in places.items()}
    return Table(
        sheet.grid.source, columns, sheet.rows, labels, EPOCH_1904 if sheet.grid.counts_from_1904 else EPOCH_1900
    )


def _places(sheet: Sheet, names: Iterable[str]) -> dict[str, int]:
    return {name: at for name in names if (at := sheet.column_of(name)) is not None}


def offer_of_calendar(sheets: Sequence[Sheet], others: Sequence[str]) -> list[str]:
    """For tables that are read without a calendar. `others` name the files and sheets that were not used."""
    seen = [PurePath(label).name for label in others if kind_by_name(re.sub(r".*[#/\\]|\.\w+$", "", label))]
    for sheet in sheets:
        fields = CALENDAR_VOCABULARY[sheet.kind]
        dates = {header for name in ("start", "end", "from", "until") for header in fields.get(name, ())}
        if any(plain_header(sheet.headers[at]) in dates for at in sheet.unread()):
            seen.insert(0, f"the dates in {PurePath(sheet.grid.source).name}")
    return [f"To plan over dates, with {', '.join(seen)}, use --calendar."] * bool(seen)
