"""Reads a problem from tidy CSV files."""

import csv
import io
from os import PathLike
from pathlib import Path

from clusterhire.errors import Fault, InputError
from clusterhire.model.problem import Data, Problem
from clusterhire.model.table import FIELDS, OPTIONAL, Findings, Table

Location = str | PathLike[str]


def read(
    source: Location | None = None,
    budget: float | None = None,
    *,
    experts: Location | None = None,
    projects: Location | None = None,
    collaborations: Location | None = None,
) -> Problem:
    """Read a folder of tables. `experts`, `projects` and `collaborations` each name one table's file."""
    if source is not None and not Path(source).is_dir():
        raise InputError(f"{source}: There is no such folder. Check the path.")
    tables: list[Table | None] = []
    for kind, named in zip(FIELDS, (experts, projects, collaborations), strict=True):
        path = Path(named) if named else None if source is None else Path(source, f"{kind}.csv")
        absent = kind == "collaborations" and not named and (path is None or not path.exists())
        if path is None and not absent:
            raise InputError(f"No table of {kind} is given. Name a folder, or use --{kind} FILE.")
        tables.append(None if absent or path is None else _table(kind, path))
    people, work, links = tables
    assert people is not None and work is not None
    findings = Findings()
    return Problem._of(Data.from_tables(people, work, links, findings), findings).replace(budget=budget)


def _table(kind: str, path: Path) -> Table:
    try:
        header, *rows = list(csv.reader(io.StringIO(path.read_text("utf-8-sig")))) or [[]]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"{path}: It cannot be read ({error}). It must be a UTF-8 CSV file.") from None
    header = [name.strip().lower() for name in header]
    if missing := [name for name in FIELDS[kind] if name not in header and name not in OPTIONAL]:
        raise InputError(Fault(f"There is no column {missing[0]}. Found: {', '.join(header)}.", str(path), 1))
    numbers = [number for number, row in enumerate(rows, 2) if any(row)]
    rows = [row + [""] * (len(header) - len(row)) for row in rows if any(row)]
    columns = {name: [row[at] for row in rows] for at, name in enumerate(header) if name in FIELDS[kind]}
    return Table(str(path), dict(columns), numbers)
