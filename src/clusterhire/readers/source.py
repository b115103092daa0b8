"""`read`: from files to a problem."""

import gc
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from os import PathLike
from pathlib import Path

from clusterhire.errors import InputError
from clusterhire.model.dated_columns import checked_settings
from clusterhire.model.problem import Problem
from clusterhire.readers.cells.headers import CALENDAR_VOCABULARY, VOCABULARY
from clusterhire.readers.files.grid import MOST_BYTES, Grid, refuse
from clusterhire.readers.tables.assembly import problem_from
from clusterhire.readers.tables.discovery import File, discover, is_table_file, sheet_for
from clusterhire.readers.tables.settings import Reading

Location = str | PathLike[str]


def read(
    source: Location | None = None,
    budget: float | None = None,
    *,
    experts: Location | None = None,
    projects: Location | None = None,
    collaborations: Location | None = None,
    history: Location | None = None,
    columns: Mapping[str, str] | None = None,
    default_cost: float | str | None = None,
    default_capacity: int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    calendar: bool = False,
    roles: Location | None = None,
    bookings: Location | None = None,
    leave: Location | None = None,
    workweek: str | None = None,
    hours_per_day: float | None = None,
    dates: str | None = None,
    first_day: date | str | None = None,
    last_day: date | str | None = None,
) -> Problem:
    """Read a folder of tables, or a workbook. Raises InputError, with every fault found, if they are not clear.

    `experts`, `projects`, `collaborations` and `history` each name one table's file, or "book.xlsx#Sheet". `columns`
    maps a field to its header, as in {"cost": "TJM"}. `encoding` and `decimal` settle what a file leaves ambiguous.

    `calendar=True` plans over dates, and also reads `roles`, `bookings` and `leave`. `workweek` is like "Sun-Thu",
    `dates` is "dmy" or "mdy", and `first_day` and `last_day` are the horizon for projects that have no dates.
    """
    settings = checked_settings(workweek, hours_per_day, dates, first_day, last_day)
    reading = Reading(columns or {}, default_cost, default_capacity, encoding, decimal, settings if calendar else None)
    places = experts, projects, collaborations, history, roles, bookings, leave
    named = {kind: place for kind, place in zip(CALENDAR_VOCABULARY, places, strict=False) if place}
    if not calendar and (named.keys() - VOCABULARY.keys() or settings != checked_settings()):
        raise InputError("Roles, bookings, leave and the options for dates are used only over dates. Add --calendar.")
    collecting = gc.isenabled()
    gc.disable()  # millions of new cells would set it off again and again, with nothing to free
    try:
        grids = {kind: _named_grid(kind, place, reading) for kind, place in named.items()}
        paths = [] if source is None else paths_in(Path(source))
        reading.findings.files += paths
        taken = {Path(grid.source).resolve() for grid in grids.values()}
        files = [File(str(path), partial(_content, path)) for path in paths if path.resolve() not in taken]
        return read_files(files, reading, grids, str(source or "")).replace(budget=budget)
    finally:
        if collecting:
            gc.enable()


def read_files(files: Sequence[File], reading: Reading, named: dict[str, Grid], place: str = "") -> Problem:
    grids = named | discover(files, reading.vocabulary.keys() - named.keys(), reading)
    for kind, needs in (("experts", "names, costs and skills"), ("projects", "names, profits and skills")):
        if kind not in grids:
            raise refuse(
                place, f"There is no table of {kind}, with {needs}. Add {kind}.csv, or name a file with --{kind}."
            )
    return problem_from(grids, reading)


def _named_grid(kind: str, place: Location, reading: Reading) -> Grid:
    path, sheet = Path(place), None
    if not path.exists() and "#" in str(place):
        name, _, sheet = str(place).rpartition("#")
        path = Path(name)
    reading.findings.files.append(path)
    return sheet_for(kind, File(str(path), partial(_content, path)), sheet, reading)


def paths_in(source: Path) -> list[Path]:
    try:
        if source.is_file():
            return [source]
        return sorted(path for path in source.iterdir() if is_table_file(path.name) and path.is_file())
    except OSError as error:
        raise InputError(f"{source}: {error.strerror}. Give a folder of tables, or a workbook.") from None


def _content(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise refuse(str(path), f"It is over the limit of {MOST_BYTES // 2**20:,} MB. Leave out rows or columns.")
        return path.read_bytes()
    except OSError as error:
        raise refuse(str(path), f"{error.strerror}. Check the path, and that it is a file you can read.") from None
