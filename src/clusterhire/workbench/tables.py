"""A scenario's tables: what the files were understood as, in the tidy form, with the scenario's own edits."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Cell, Message
from clusterhire.model.api import (
    BID_FIELDS,
    CALENDAR_FIELDS,
    FIELDS,
    FIRM_FIELDS,
    RULE_FIELDS,
    Kind,
    Problem,
    column_kinds,
    data_of,
    findings_of,
    header_key,
    problem_of,
    rule_columns,
)
from clusterhire.readers.files.grid import Exact, Grid
from clusterhire.readers.source import read_files
from clusterhire.readers.tables.accounting import UNREAD
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.workbench.document.sources import Edits, ReadOptions
from clusterhire.workbench.edits import EditedTable
from clusterhire.workbench.incumbents import carry_incumbents
from clusterhire.workbench.layouts import KEY_FIELDS, TELLING_FIELDS, Layout, Rows, cell_of
from clusterhire.workbench.left_out import LeftOutRows
from clusterhire.workbench.names import Names
from clusterhire.workbench.records import HIDDEN_ID, HIDDEN_PROJECT, MARK_OF, Records
from clusterhire.workbench.references import NAMED_IN, carry_along
from clusterhire.workbench.sources import Files, ReadResult, grids_in
from clusterhire.writers.tidy import tidy_tables

SHEET = "file:"  # before a sheet's name, to tell it from a kind of table
TITLES = {
    "experts": "People",
    "projects": "Projects",
    "roles": "Roles",
    "bookings": "Bookings",
    "leave": "Leave",
    "rules": "Rules",
    "collaborations": "Worked together",
}
TAGGED: dict[str, Kind] = {
    "experts": "expert",
    "projects": "project",
}  # the tables that can have tag columns, and what a row is
NUMBERS = frozenset({"cost", "capacity", "rate", "profit", "distance", "headcount", "amount", "bid_cost"}) | {
    kind.word for kind in column_kinds()
}
_DATED_FIELDS = {
    kind: (*own, *rule_columns(kind), *FIRM_FIELDS.get(kind, ()), *BID_FIELDS.get(kind, ()))
    for kind, own in CALENDAR_FIELDS.items()
} | {"rules": RULE_FIELDS}
_STILL_OF_USE = {"workweek", "hours_per_day", "dates", "first_day", "last_day", "decimal", "levels", "keep_all_rows"}


def title_of(table: str) -> str:
    """Of a kind of table, or of a sheet."""
    return table.removeprefix(SHEET).replace("#", " › ", 1) if table.startswith(SHEET) else TITLES.get(table, table)


class Tables:
    """The tidy tables of one scenario, and the problem that they make.

    A table's `headers` are its `fields`, and then any tag columns.
    """

    def __init__(self, files: Files, edits: Edits) -> None:
        self.files = files = _with_typed_tables(files, edits)
        self.is_dated = files.result.is_dated
        self.fields = _DATED_FIELDS if self.is_dated else FIELDS
        self.kinds = [kind for kind in TITLES if kind in self.fields and (files.typed or not files.result.faults)]
        self.edits = {kind: own for kind, own in edits.items() if own and kind in self.kinds}

    @cached_property
    def headers(self) -> dict[str, list[str]]:
        return {
            kind: self.tables[kind].base[0] if kind in self.kinds else list(own) for kind, own in self.fields.items()
        }

    @cached_property
    def tables(self) -> dict[str, EditedTable]:
        tables = {kind: EditedTable(own.rows, self.edits.get(kind, ()), own) for kind, own in self._records.items()}
        carry_along(tables)
        if self.is_dated and tables:
            carry_incumbents(tables["experts"], tables["roles"])
        return tables

    def records(self, table: str) -> Records:
        """Of a sheet or a kind of table, before any edit."""
        return self.files.records(table.removeprefix(SHEET)) if table.startswith(SHEET) else self._records[table]

    @cached_property
    def _records(self) -> dict[str, Records]:
        base = self.files.result.problem
        tidy = tidy_tables(replace(data_of(base), ids={}), every_tag_column=True) if base else {}
        rows = {kind: self._base_rows(kind, *tidy.get(kind, ((), ()))) for kind in self.kinds}
        if self.is_dated and self.kinds:
            _leave_out_implied_dates(rows)
        rows |= {kind: self._base_rows(kind, (), ()) for kind in self.files.typed}  # their rows are edits
        names = {owners: self.files.names(owners) for owners in NAMED_IN}
        return {kind: self._records_of(kind, own, names) for kind, own in rows.items()}

    def _records_of(self, kind: str, rows: Rows, names: Mapping[str, Names]) -> Records:
        """The tidy form leaves out ids, clients and what a booking is for, but they tell one row from another."""
        layout, by_column = _layout(kind, rows[0]), {0: names[kind]} if kind in names else {}
        for owners, kinds in NAMED_IN.items():
            by_column |= {at: by_column.get(at, Names()) | names[owners] for at in kinds.get(kind, ())}
        marks = {MARK_OF + rows[0][at]: (at, own.marks) for at, own in by_column.items()}
        if kind in names:
            ids, clients = self.files.cells_by_name(kind, "id", "email"), self.files.cells_by_name(kind, "client")
            marks = {HIDDEN_ID: (0, ids), MARK_OF + rows[0][0]: (0, clients)}
        hidden: dict[str, Callable[[int], str]] = {
            label: partial(_by_cell, rows, at, by_name) for label, (at, by_name) in marks.items() if by_name
        }
        if kind == "bookings" and self.files.booked_project_columns:
            hidden[HIDDEN_PROJECT] = lambda row: self.files.booked_on[row - 1] if row else ""
        return Records(rows, layout, hidden, by_column, refers=kind not in names)

    def _base_rows(self, kind: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[list[str]]:
        """With their header. It has every field, whether or not the files fill it, and the columns that were added."""
        fields = self.fields[kind]
        headers = [*fields, *(name for name in header if name not in fields)]
        headers = _with_added_columns(self.files, kind, headers) if self.is_dated else headers
        places = [header.index(name) if name in header else None for name in headers]
        makers = [Exact if name in fields and name in NUMBERS else str for name in headers]
        columns = list(zip(places, makers, strict=True))
        return [headers, *(["" if at is None else make(row[at]) for at, make in columns] for row in rows)]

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
        of_files = [one for one in first.warnings if _source_of(one) not in ("", *TITLES.values())]
        lapsed = self.left_out.doubts(TITLES, second.notes)
        of_edits = (one for one in second.warnings if not one.code.startswith(UNREAD))  # their further columns are tags
        warnings = [*lapsed, *of_files, *self._more_than_tags(second), *of_edits]
        return replace(second, warnings=warnings, notes=first.notes)

    @cached_property
    def left_out(self) -> LeftOutRows:
        return LeftOutRows(self.files, self.tables)

    def _more_than_tags(self, result: ReadResult) -> Iterator[Message]:
        """A column such as Status or Probability means something to the readers, wherever it was typed."""
        yield from (note for note in result.notes if note.code == "rows-left-out")
        if result.problem is None or not self.is_dated:
            return
        for kind, row_is in TAGGED.items():
            plain = set(map(header_key, data_of(result.problem).tag_columns[row_is]))
            for at in {at for _, at in self.tables[kind].was if at >= len(self.fields[kind])}:
                if header_key(header := self.headers[kind][at]) not in plain:
                    text = (
                        f"{quoted(header)} is read as it would be in a file, and so may be more than a tag. "
                        "If it is meant only as one, put it in a column with another name."
                    )
                    yield Message("more-than-a-tag", text, cell=Cell(TITLES[kind], None, at))

    def _read(self, reading: Reading) -> Problem:
        reading.infers = False  # all that the files' columns mean is in the tidy ones by now
        grids = {
            kind: [Grid(TITLES[kind], kind, _padded(table.rows))]
            for kind, table in self.tables.items()
            if kind in ("experts", "projects") or any(map(any, table.rows[1:]))
        }
        if self.is_dated and self.edits.keys() - TAGGED.keys():
            reading.earlier_left_out = self.left_out.by_kind
            for kind in TAGGED:
                rows = grids[kind][0].rows
                grids[kind] = [replace(grids[kind][0], rows=[*rows, *self.left_out.rows(kind)])]
        if (base := self.files.result.problem) and (currency := findings_of(base).currency):
            reading.currencies[currency] = "the money in your files"  # the tidy cells no longer show it
        return read_files([], reading, grids)

    @cached_property
    def problem(self) -> Problem:
        if (problem := self.result.problem) is None:
            opening = Message("tables-need-mending", "The tables need mending first, under Data.")
            raise InputError([opening, self.result.faults[0]])
        base, options = self.files.result.problem, self.files.sources.options
        currency = options.currency or findings_of(base or problem).currency or findings_of(problem).currency
        findings = replace(findings_of(problem), currency=currency, sources=findings_of(base).sources if base else [])
        data = data_of(problem)
        if base and problem is not base:
            read = data_of(base)
            data = replace(data, ids=read.ids)
            if data.bids and read.bids:  # a cell of a file that is no probability shows as a blank
                data = replace(data, bids=replace(data.bids, faults=(*read.bids.faults, *data.bids.faults)))
        return problem_of(replace(data, expected=True) if options.expected and not data.expected else data, findings)


def _with_typed_tables(files: Files, edits: Edits) -> Files:
    """Where the people or the projects were typed and no file has them, the files are read beside the typed ones."""
    if not any(edit.kind == "added" for kind in TAGGED for edit in edits.get(kind, ())):
        return files
    for _ in TAGGED:
        if (kind := _lacking(files)) is None:
            break
        is_dated = files.sources.options.calendar is not False
        header = list((_DATED_FIELDS if is_dated else FIELDS)[kind])
        header = _with_added_columns(files, kind, header) if is_dated else header
        rows = _padded(EditedTable([header], edits.get(kind, ()), Records([header], _layout(kind, header))).rows)
        if is_dated and kind == "projects":  # or each skill would come back as a role, beside the typed one
            skills = header.index("skills")
            rows[1:] = [[*row[:skills], "", *row[skills + 1 :]] for row in rows[1:]]
        files = Files(files.sources, files.files, {**files.typed, kind: Grid(TITLES[kind], kind, rows)})
    return files


def _with_added_columns(files: Files, kind: str, headers: list[str]) -> list[str]:
    added = (name for table, own in files.sources.added_columns.items() if table == kind for name in own)
    return [*headers, *(name for name in added if header_key(name) not in map(header_key, headers))]


def _lacking(files: Files) -> str | None:
    """A table that has no amounts, such as a list of leave, may be taken for the people for want of any better."""
    faults = files.result.faults
    missing = [subject.name for fault in faults if fault.code == "missing-table" for subject in fault.subjects]
    if files.typed:
        missing += [kind for kind in TAGGED for fault in faults if {f"{kind}.cost", f"{kind}.profit"} & {*fault.fields}]
    if any(isinstance(file, InputError) and file.faults[0] in faults for file in files.files.values()):
        missing += [] if any(map(grids_in, files.files.values())) else TAGGED
    return next((kind for kind in missing if kind not in files.typed), None)


def _layout(kind: str, header: Sequence[str]) -> Layout:
    fields = _DATED_FIELDS[kind]
    key = [at for at, field in enumerate(fields) if field in KEY_FIELDS[kind]]
    return Layout(
        0, header, key, telling=[at for at, field in enumerate(fields) if field in TELLING_FIELDS.get(kind, ())]
    )


def _by_cell(rows: Rows, column: int, by_name: Mapping[str, str], row: int) -> str:
    return by_name.get(cell_of(rows[row], column), "")


def _source_of(message: Message) -> str:
    return message.cell.source if message.cell else message.source


def _leave_out_implied_dates(rows: Mapping[str, list[list[str]]]) -> None:
    """So that a change to a project's dates carries its roles along."""
    start, end, latest = (CALENDAR_FIELDS["projects"].index(name) for name in ("start", "end", "latest_start"))
    spans = {row[0]: (row[start], row[end]) for row in rows["projects"][1:]}
    for row in rows["projects"][1:]:
        row[latest] = "" if row[latest] == row[start] else row[latest]
    columns = [CALENDAR_FIELDS["roles"].index(name) for name in ("start", "end")]
    for row in rows["roles"][1:]:
        for at, implied in zip(columns, spans[row[0]], strict=True):
            row[at] = "" if row[at] == implied else row[at]


def _padded(rows: Sequence[list[str]]) -> list[list[str]]:
    width = len(rows[0])
    return [row if len(row) == width else [*row, *[""] * width][:width] for row in rows]
