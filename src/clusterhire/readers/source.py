"""`read`: from files to a problem."""

import gc
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from clusterhire.errors import InputError
from clusterhire.messages import Cell, Message, Remedy
from clusterhire.model.input.dated_columns import checked_settings
from clusterhire.model.problem import Problem
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import TIDY_KINDS, named_like
from clusterhire.readers.files.grid import MOST_BYTES, Grid, refuse
from clusterhire.readers.settings_file import read_settings
from clusterhire.readers.tables.assembly import problem_from
from clusterhire.readers.tables.calendar.rule_sheets import rule_sheet_on_trial
from clusterhire.readers.tables.discovery.folder import File, Folder, is_table_file
from clusterhire.readers.tables.discovery.main_tables import MAIN_KINDS, best_sheets
from clusterhire.readers.tables.discovery.replay import take_earlier_tables
from clusterhire.readers.tables.network.links import matrix_corner
from clusterhire.readers.tables.sheets.header import find_header
from clusterhire.readers.tables.sheets.reading import Reading, field_key

Location = str | PathLike[str]
Locations = Location | Sequence[Location] | None

_CALENDAR_OPTIONS = ("workweek", "hours_per_day", "dates", "first_day", "last_day")


def read(
    source: Location | None = None,
    budget: float | None = None,
    *,
    experts: Locations = None,
    projects: Locations = None,
    collaborations: Locations = None,
    history: Locations = None,
    columns: Mapping[str, str] | None = None,
    default_cost: float | str | None = None,
    default_capacity: int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    default_profit: float | str | None = None,
    levels: Sequence[str] | None = None,
    expected: bool = False,
    where: Sequence[str] | None = None,
    keep_all_rows: bool = False,
    settings: Location | None = None,
    calendar: bool = False,
    roles: Locations = None,
    bookings: Locations = None,
    leave: Locations = None,
    workweek: str | None = None,
    hours_per_day: float | None = None,
    dates: str | None = None,
    first_day: date | str | None = None,
    last_day: date | str | None = None,
    grid_unit: str | None = None,
    rules: Locations = None,
    ignore: Sequence[str] | None = None,
    weeks: str | None = None,
) -> Problem:
    """Read a folder of tables, or a workbook. Raises InputError, with every fault found, if they are not clear.

    `experts`, `projects`, `collaborations` and `history` each name a table's file or files, or "book.xlsx#Sheet".
    `columns` maps a field to its header, as in {"cost": "TJM"}. `encoding` and `decimal` settle what a file leaves
    ambiguous, and `levels` are the words of a scale, from not held upwards.

    Lost deals and people who have left are left out, unless `keep_all_rows`. `where` filters, as in ["Office=Oslo"].
    `expected` weighs each profit by its probability. `settings` is a file from `tidy`, which other arguments override.

    `calendar=True` plans over dates, and also reads `roles`, `bookings`, `leave` and `rules`. `workweek` is like
    "Sun-Thu", `dates` is "dmy" or "mdy", and `first_day` and `last_day` are the horizon for projects that have no
    dates. `grid_unit` is "hours", "days", "percent" or "fte", for a schedule that does not say. `weeks` is "iso" or
    "weeknum", for a label such as Week 10.

    `ignore` leaves out files or sheets by name, and columns as in "Staff:Grade".
    """
    reading = reading_for(
        settings,
        columns=columns,
        default_cost=default_cost,
        default_capacity=default_capacity,
        default_profit=default_profit,
        encoding=encoding,
        decimal=decimal,
        levels=levels.split(",") if isinstance(levels, str) else levels and list(levels),
        expected=expected,
        where=[where] if isinstance(where, str) else where and list(where),
        keep_all_rows=keep_all_rows,
        grid_unit=grid_unit,
        weeks=weeks,
        ignore=[ignore] if isinstance(ignore, str) else ignore and list(ignore),
        calendar=calendar,
        **dict(zip(_CALENDAR_OPTIONS, (workweek, hours_per_day, dates, first_day, last_day), strict=True)),
    )
    places = dict(zip(TIDY_KINDS, (experts, projects, collaborations, history), strict=True))
    places |= {"roles": roles, "bookings": bookings, "leave": leave, "rules": rules}
    named = {kind: [place] if isinstance(place, str | PathLike) else place for kind, place in places.items() if place}
    if reading.calendar is None and (roles or bookings or leave):  # rules get only a warning
        raise _needs_calendar()
    collecting = gc.isenabled()
    gc.disable()  # millions of new cells would set it off again and again, with nothing to free
    try:
        grids = {kind: [_named_grid(kind, place, reading) for place in own] for kind, own in named.items()}
        paths = [] if source is None else paths_in(Path(source))
        reading.findings.files += paths
        taken = {Path(grid.source).resolve() for own in grids.values() for grid in own}
        files = [File(str(path), partial(_content, path)) for path in paths if path.resolve() not in taken]
        return read_files(files, reading, grids, str(source or "")).replace(budget=budget)
    finally:
        if collecting:
            gc.enable()


def reading_for(settings: Location | None, **given: Any) -> Reading:
    """From the options of `read`."""
    saved = read_settings(settings) if settings else {"options": {}, "tables": {}, "columns": {}}
    is_given = {name: value is not None and value is not False and value != [] for name, value in given.items()}
    options = saved["options"] | {name: value for name, value in given.items() if is_given[name]}
    chosen = given.get("columns") or {}
    earlier = {
        key: header for key, header in saved["options"].get("columns", {}).items() if field_key(key) not in chosen
    }
    options["columns"] = {**earlier, **chosen}
    calendar = checked_settings(*(options.pop(name, None) for name in _CALENDAR_OPTIONS))
    if not (is_dated := options.pop("calendar", False)) and (calendar != checked_settings() or "grid_unit" in options):
        raise _needs_calendar()
    reading = Reading(
        calendar=calendar if is_dated else None,
        earlier_tables=saved["tables"],
        earlier_columns=saved["columns"],
        **options,
    )
    reading.findings.files += [Path(settings)] if settings else []
    return reading


def _needs_calendar() -> InputError:
    return InputError(
        Message(
            "needs-calendar",
            "Roles, bookings, leave and the options for dates are used only over dates. Add ",
            Remedy("calendar"),
            ".",
        )
    )


def read_files(files: Sequence[File], reading: Reading, named: dict[str, list[Grid]], place: str = "") -> Problem:
    folder = Folder(files, reading, dict(named))
    folder.open_likely()
    take_earlier_tables(folder)
    reading.findings.given = {kind: [grid.source for grid in grids] for kind, grids in folder.given.items()}
    return problem_from(folder, place)


def _named_grid(kind: str, place: Location, reading: Reading) -> Grid:
    path, sheet = Path(place), None
    if not path.exists() and "#" in str(place):
        name, _, sheet = str(place).rpartition("#")
        path = Path(name)
    reading.findings.files.append(path)
    # An old plan does say who worked together.
    grids = File(str(path), partial(_content, path)).grids(reading, may_be_a_plan=kind == "history")
    if sheet is not None:
        found = [grid for grid in grids if fold(grid.source) == fold(f"{path}#{sheet}")]
    else:
        found = grids if len(grids) == 1 else _sheets_for(kind, grids, reading)
    if len(found) != 1:
        sheets = ", ".join(grid.source for grid in grids) or "none"
        raise refuse(
            str(path),
            "which-sheet",
            f"Say which sheet has the {kind}, with ",
            Remedy(kind, "FILE#SHEET"),
            f". The sheets are: {sheets}.",
        )
    return found[0]


def _sheets_for(kind: str, grids: Sequence[Grid], reading: Reading) -> list[Grid]:
    if kind in MAIN_KINDS:
        return best_sheets(kind, grids, reading)

    def has_columns(grid: Grid) -> bool:
        if kind == "rules":
            return rule_sheet_on_trial(grid, reading).fields.keys() >= {"subject", "rule", "object"}
        fields = find_header(grid, kind, reading).fields.keys()
        if kind == "collaborations":
            return fields >= {"a", "b"} or matrix_corner(grid) is not None
        return len(fields) > 1 and ("project" if kind in ("history", "roles") else "start") in fields

    fitting = [grid for grid in grids if has_columns(grid) and fold(grid.name) not in MAIN_KINDS]
    return (
        [grid for grid in grids if fold(grid.name) == kind]
        or [grid for grid in fitting if kind in named_like(grid.name)]
        or fitting
    )


def paths_in(source: Path) -> list[Path]:
    try:
        if source.is_file():
            return [source]
        return sorted(path for path in source.iterdir() if is_table_file(path.name) and path.is_file())
    except OSError as error:
        text = f"{source}: {error.strerror}. Give a folder of tables, or a workbook."
        raise InputError(Message("unreadable-source", text, cell=Cell(str(source)))) from None


def _content(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise refuse(
                str(path),
                "file-too-large",
                f"It is over the limit of {MOST_BYTES // 2**20:,} MB. Leave out rows or columns.",
            )
        return path.read_bytes()
    except OSError as error:
        raise refuse(
            str(path), "unreadable-file", f"{error.strerror}. Check the path, and that it is a file you can read."
        ) from None
