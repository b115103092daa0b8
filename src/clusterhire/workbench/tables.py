"""A scenario's tables: what the files were understood as, in the tidy form, with the scenario's own edits."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cached_property

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import CALENDAR_FIELDS, FIELDS, Problem, data_of, findings_of, problem_of
from clusterhire.readers.files.grid import Exact, Grid
from clusterhire.readers.source import read_files
from clusterhire.readers.tables.money.costs import PAY
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.words import day_in_words
from clusterhire.workbench.document import Edits, ReadOptions
from clusterhire.workbench.edits import EditedTable
from clusterhire.workbench.sources import Files, ReadResult
from clusterhire.writers.tidy import tidy_rows

SHEET = "file:"  # before a sheet's name, to tell it from a kind of table
TITLES = {
    "experts": "People",
    "projects": "Projects",
    "roles": "Roles",
    "bookings": "Bookings",
    "leave": "Leave",
    "collaborations": "Worked together",
}
NUMBERS = frozenset({"cost", "capacity", "rate", "profit", "distance", "headcount"})
_STILL_OF_USE = {"workweek", "hours_per_day", "dates", "first_day", "last_day", "decimal", "levels"}


class Tables:
    """The tidy tables of one scenario, and the problem that they make."""

    def __init__(self, files: Files, edits: Edits) -> None:
        self.files, self.is_dated = files, files.result.is_dated
        self.fields = CALENDAR_FIELDS if self.is_dated else FIELDS
        self.kinds = [kind for kind in TITLES if kind in self.fields and not files.result.faults]
        self.edits = {kind: own for kind, own in edits.items() if own and kind in self.kinds}

    @cached_property
    def tables(self) -> dict[str, EditedTable]:
        base = self.files.result.problem
        rows = {kind: [list(self.fields[kind])] for kind in self.kinds}
        for kind, own in tidy_rows(data_of(base)).items() if base else ():
            makers = [Exact if name in NUMBERS else str for name in self.fields[kind]]
            rows[kind] += ([make(cell) for make, cell in zip(makers, row, strict=True)] for row in own)
        if self.is_dated and self.kinds:
            _leave_out_implied_dates(rows)
        return {kind: EditedTable(rows[kind], self.edits.get(kind, ())) for kind in self.kinds}

    def named(self, table: str) -> tuple[EditedTable, int]:
        """A sheet or a kind of table, and the row of its header."""
        if table.startswith(SHEET) and (sheet := table.removeprefix(SHEET)) in self.files.sheets:
            return self.files.sheets[sheet], self.files.header_row(sheet)
        if table in self.kinds:
            return self.tables[table], 0
        raise InputError(Message("table-gone", "That table is not there at the moment. Mend the files first."))

    @cached_property
    def result(self) -> ReadResult:
        """Of the edited tables. What was wrong with the files themselves still holds."""
        first = self.files.result
        if first.faults or (first.problem and not self.edits):
            return first
        options = ReadOptions(**self.files.sources.options.model_dump(include=_STILL_OF_USE))
        second = ReadResult.at(options, self.is_dated, self._read)
        of_files = [warning for warning in first.warnings if warning.source or warning.cell]
        return replace(second, warnings=[*of_files, *second.warnings], notes=first.notes)

    def _read(self, reading: Reading) -> Problem:
        grids = {
            kind: [Grid(TITLES[kind], kind, _padded(table.rows))]
            for kind, table in self.tables.items()
            if kind in ("experts", "projects") or any(map(any, table.rows[1:]))
        }
        return read_files([], reading, grids)

    @cached_property
    def problem(self) -> Problem:
        if (problem := self.result.problem) is None:
            opening = "The tables need mending first, under Data. "
            raise InputError(self.result.faults[0].within("tables-need-mending", opening))
        base, options = self.files.result.problem, self.files.sources.options
        currency = options.currency or findings_of(base or problem).currency or findings_of(problem).currency
        findings = replace(findings_of(problem), currency=currency, sources=findings_of(base).sources if base else [])
        data = data_of(problem)
        return problem_of(replace(data, expected=True) if options.expected and not data.expected else data, findings)

    def changes(self) -> Iterator[str]:
        """The edits in words, for those who get the plan. They never say what anyone is paid."""
        for kind, table in self.tables.items() if self.edits and self.files.files else ():
            for row in sorted(table.edit_at):
                is_new = row >= len(table.base)
                cells = table.rows[row] if is_new else table.base[row]
                name = ", ".join(filter(None, cells[: 1 if kind in ("experts", "projects") else 2]))
                if row in table.deleted or is_new:
                    yield from [f"{TITLES[kind]}: {name} is {'added' if is_new else 'removed'}."] * bool(name)
                    continue
                parts = (
                    f"another {field}"
                    if field in PAY
                    else f"{field.replace('_', ' ')} {_cell_in_words(table.cell(row, at))}"
                    for at, field in enumerate(self.fields[kind])
                    if (row, at) in table.was
                )
                yield f"{TITLES[kind]}: {name} has {', '.join(parts)}."


def _cell_in_words(cell: str) -> str:
    with suppress(ValueError):
        if date.fromisoformat(cell).isoformat() == cell:
            return day_in_words(cell)
    return cell or "blank"


def _leave_out_implied_dates(rows: Mapping[str, list[list[str]]]) -> None:
    """So that a change to a project's dates carries its roles along."""
    start, end, latest = (CALENDAR_FIELDS["projects"].index(name) for name in ("start", "end", "latest_start"))
    spans = {row[0]: (row[start], row[end]) for row in rows["projects"][1:]}
    for row in rows["projects"][1:]:
        row[latest] = "" if row[latest] == row[start] else row[latest]
    for row in rows["roles"][1:]:
        row[-2:] = ["" if day == implied else day for day, implied in zip(row[-2:], spans[row[0]], strict=True)]


def _padded(rows: Sequence[list[str]]) -> list[list[str]]:
    width = len(rows[0])
    return [row if len(row) == width else [*row, *[""] * width][:width] for row in rows]
