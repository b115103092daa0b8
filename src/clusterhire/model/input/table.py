"""A table in the tidy form, which remembers where each value came from."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from clusterhire.errors import InputError, message_of
from clusterhire.messages import Cell, Message, Part, Subject
from clusterhire.model.input.coded import Coded, looked_up, some_of_each
from clusterhire.model.input.dates import EPOCH_1900
from clusterhire.model.values import is_blank, name_text

Value = TypeVar("Value")

SETTINGS_FORMAT = 1
FIELDS = {
    "experts": ("name", "cost", "capacity", "skills"),
    "projects": ("name", "profit", "skills"),
    "collaborations": ("a", "b", "distance"),
}
OPTIONAL = {"capacity", "distance"}
CALENDAR_FIELDS = FIELDS | {
    "experts": (*FIELDS["experts"], "rate", "availability", "from", "until"),
    "projects": (*FIELDS["projects"], "start", "end", "latest_start", "load"),
    "roles": ("project", "role", "skills", "headcount", "load", "days", "start", "end"),
    "bookings": ("person", "start", "end", "load"),
    "leave": ("person", "start", "end"),
}
# These follow the others, and are written only where they are used.
FIRM_FIELDS = {"experts": ("kind", "target"), "projects": ("status",), "roles": ("person", "split")}
BID_FIELDS = {"projects": ("probability", "bid_cost")}
RULE_FIELDS = ("subject", "rule", "object", "amount")
CALENDAR_REQUIRED = {
    "experts": ("name", "skills"),
    "projects": ("name", "profit"),
    "collaborations": ("a", "b"),
    "roles": ("project",),
    "bookings": ("person", "start", "end"),
    "leave": ("start",),
    "rules": RULE_FIELDS[:3],
}
MISSING_NAME = Message("missing-name", "the name is missing. Fill it in, or delete the row.")


@dataclass
class Findings:
    """What reading has turned up so far. Faults are gathered, so that a user can fix them all in one go."""

    faults: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)  # the names of the files that were used
    given: dict[str, list[str]] = field(default_factory=dict)  # by kind: the files or sheets that were named for it
    currency: str = ""
    choices: dict[str, Any] = field(default_factory=dict)  # what a settings file would replay

    def raise_faults(self) -> None:
        if self.faults:
            # One fault to a cell: a later one there is only a consequence of the first.
            first: dict[object, Message] = {}
            for fault in self.faults:
                first.setdefault((fault.source, fault.row, fault.column or fault.message), fault)
            raise InputError(sorted(first.values(), key=lambda fault: (fault.source, fault.row or 0)))


class Parsed(list[Any]):
    """A column that a reader has already parsed."""


@dataclass(frozen=True)
class Table:
    """Columns of cells by their tidy names, with the file, rows and headers that they came from."""

    source: str
    columns: dict[str, Sequence[Any]]
    rows: Sequence[int]
    headers: Mapping[str, str] = field(default_factory=dict)
    epoch: date = EPOCH_1900  # the day from which its workbook counts
    units: Mapping[str, str] = field(default_factory=dict)  # each header in English, where a reader has it
    parts: tuple["Table", ...] = ()  # where it is several tables, one under the other
    positions: Mapping[str, int] = field(default_factory=dict)  # of each column in its sheet, from 0
    # For tags, by their own headers: the columns that were not read as a field, and those that were.
    other_columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    field_columns: Mapping[str, Sequence[Any]] = field(default_factory=dict)

    @property
    def file(self) -> str:
        return re.sub(r"(\.(xls[xm]?|ods))#.*", r"\1", self.source, flags=re.IGNORECASE)

    def header(self, column: str) -> str:
        """The words that may give the column's unit."""
        return self.units.get(column, "")

    def origin(self, at: int) -> tuple["Table", int]:
        for part in self.parts:
            if at < len(part.rows):
                return part.origin(at)
            at -= len(part.rows)
        return self, at

    def cell(self, at: int | None, column: str) -> Cell:
        """With no row, the whole column."""
        part, row = self.origin(at or 0)
        return Cell(part.source, None if at is None else part.rows[row], part.positions.get(column))

    def fault(self, at: int, column: str, code: str, *parts: Part, subjects: tuple[Subject, ...] = ()) -> Message:
        """A message about one cell. Its words start in lower case, since the name of the row may go before them."""
        return self.located(at, column, Message(code, *parts, subjects=subjects))

    def located(self, at: int, column: str, message: Message) -> Message:
        if self.parts:
            part, at = self.origin(at)
            return part.located(at, column, message)
        owner = self.columns["name"][at] if column != "name" and "name" in self.columns else ""
        message = message.capitalised() if is_blank(owner) else message.prefixed(f"For {owner}, ")
        header = self.headers.get(column, column)
        return message.replace(source=self.source, row=self.rows[at], column=header, cell=self.cell(at, column))

    def parsed(self, column: str, parse: Callable[[Any], Value], fallback: Value, findings: Findings) -> list[Value]:
        """Parse a column, each distinct value once. A bad value is reported and becomes `fallback`."""
        cells = self.columns.get(column, [None] * len(self.rows))
        if isinstance(cells, Parsed):
            return cells
        try:
            return looked_up({cell: parse(cell) for cell in set(some_of_each(cells))}, cells)
        except (TypeError, ValueError, KeyError):  # a list, a bad value or a NaN: go row by row
            pass
        values = []
        for at, cell in enumerate(cells):
            try:
                values.append(parse(cell))
            except ValueError as error:
                findings.faults.append(self.located(at, column, message_of(error)))
                values.append(fallback)
        return values

    def coded_names(self, column: str, findings: Findings) -> Coded:
        cells = self.columns[column]
        if isinstance(cells, Coded) and all(stripped := list(map(str.strip, cells.distinct))):
            return Coded(stripped, cells.codes)
        return Coded(self.names(column, findings), np.arange(len(cells)))

    def names(self, column: str, findings: Findings) -> list[str]:
        cells = self.columns[column]
        try:
            names = list(map(str.strip, cells))
        except TypeError:
            names = list(map(name_text, cells))
        if not all(names):
            findings.faults += [self.located(at, column, MISSING_NAME) for at, name in enumerate(names) if not name]
        return names


def rows_of(table: Table, kept: Sequence[int]) -> Table:
    """Some rows of a table that is not stacked, and has no columns for tags."""
    columns: dict[str, Sequence[Any]] = {name: [cells[at] for at in kept] for name, cells in table.columns.items()}
    return replace(table, columns=columns, rows=[table.rows[at] for at in kept])


def stacked(tables: Sequence[Table]) -> Table:
    """Several tables of one kind as one. Each keeps its own headers, units and rows for its messages."""
    if len(tables) == 1:
        return tables[0]
    columns: dict[str, Sequence[Any]] = {}
    for name in dict.fromkeys(name for table in tables for name in table.columns):
        is_parsed = any(isinstance(table.columns.get(name), Parsed) for table in tables)
        cells = (cell for table in tables for cell in table.columns.get(name, [""] * len(table.rows)))
        columns[name] = Parsed(cells) if is_parsed else list(cells)
    return Table(tables[0].source, columns, [row for table in tables for row in table.rows], parts=tuple(tables))
