"""A sheet: a grid's columns below its header, with a record of what is read from them and what is passed over."""

from collections import ChainMap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, zip_longest
from typing import Any

from clusterhire.errors import quoted
from clusterhire.messages import Cell, Message, Part, Remedy, Subject
from clusterhire.model.input.coded import some_of_each
from clusterhire.model.input.dates import EPOCH_1900, EPOCH_1904
from clusterhire.model.input.table import Table
from clusterhire.model.values import fold
from clusterhire.readers.cells.levels import legend
from clusterhire.readers.cells.vocabulary import english
from clusterhire.readers.files.grid import Grid, Unusable, column_letter
from clusterhire.readers.tables.sheets.header import (
    ROWS_JUDGED,
    Header,
    choice_among,
    find_header,
    spelt_out,
    titles_of,
)
from clusterhire.readers.tables.sheets.reading import LeftOut, Outline, Reading
from clusterhire.words import listing

Columns = dict[str, Sequence[Any]]

_MOST_OFFERED = 4
_FIELDS_IN_WORDS = {
    "from": "first day",
    "until": "last day",
    "days": "effort",
    "return": "day of return",
    "part": "part of the day",
    "first": "first name",
    "last": "last name",
    "workdays": "working days",
    "follows": "project that each follows",
    "depends": "project that each depends on",
    "conflicts": "project that each rules out",
    "count": "count of joint projects",
}
_INDISPENSABLE = ("name", "person", "project", "cost", "rate", "profit", "skills", "start", "end")


@dataclass(eq=False)
class Sheet:
    """A grid that is read as one kind of table. `at` is a place in `rows`, and columns count from 0."""

    grid: Grid
    kind: str
    reading: Reading
    header: Header
    columns: list[Sequence[str]]
    rows: Sequence[int]  # as a spreadsheet numbers them
    used: dict[int, str] = field(default_factory=dict)  # the field that each column was read for
    passed_over: list[int] = field(default_factory=list)
    symbols: dict[str, float] = field(default_factory=dict)  # from its own legend
    names: Sequence[str] = ()  # of whom or what each row is about, once that is known
    subjects: dict[int, str] = field(default_factory=dict)  # the skill that a column's question is about
    decimal_marks: dict[int, str] = field(default_factory=dict)  # of the columns whose numbers needed one
    left_out: Mapping[str, LeftOut] = field(default_factory=dict)  # by name
    explained: set[int] = field(default_factory=set)  # unread columns of which the user has been told why
    parsed_lists: dict[int, Any] = field(default_factory=dict)  # kept, as both tables' skills depend on them

    @staticmethod
    def of(grid: Grid, kind: str, reading: Reading, header: Header | None = None) -> "Sheet":
        header = header or find_header(grid, kind, reading)
        body = grid.rows[header.at + 1 :]
        columns = _transposed(body)
        columns += [[""] * len(body)] * (len(header.cells) - len(columns))
        sheet = Sheet(grid, kind, reading, header, columns, range(header.at + 2, header.at + 2 + len(body)))
        sheet.learn_legend(grid.rows[: max(header.at, 0)])
        sheet._drop_rows_that_are_not_data(body)
        sheet._check_overflow()
        return sheet

    @staticmethod
    def on_trial(grid: Grid, kind: str, reading: Reading) -> "Sheet":
        """Its first rows, to judge what it is."""
        return Sheet.of(replace(grid, rows=grid.rows[:ROWS_JUDGED]), kind, reading.on_trial())

    def copy_on_trial(self) -> "Sheet":
        header = replace(self.header, fields=dict(self.fields), likely=set())
        return replace(
            self, reading=self.reading.on_trial(), header=header, used=dict(self.used), passed_over=[], explained=set()
        )

    @property
    def headers(self) -> list[str]:
        return self.header.cells

    @property
    def fields(self) -> dict[str, list[int]]:
        return self.header.fields

    @cached_property
    def in_english(self) -> list[str]:
        """Each header, with any unit that its tool leaves out."""
        return [english(header.replace("/", " per ")) for header in spelt_out(self.headers)]

    @property
    def level_words(self) -> Mapping[str, float]:
        return ChainMap(self.reading.given_levels, self.symbols, self.reading.level_words)

    def learn_legend(self, rows: Iterable[list[str]]) -> None:
        words, symbols = legend(rows)
        self.reading.level_words |= words
        self.symbols |= symbols

    def title(self, column: int) -> str:
        """What `--column` calls it."""
        return self._titles[column]

    @cached_property
    def _titles(self) -> list[str]:
        return titles_of(self.headers)

    def choice_for(self, name: str) -> tuple[str, str] | None:
        """The key and header of the `--column` that settles this field in this sheet, if one does."""
        return choice_among(self.headers, self.reading.choices(self.kind, name))

    def choice_of(self, name: str, column: int) -> str | None:
        """The key of the `--column` that gives this column to this field, if one does."""
        chosen = self.choice_for(name)
        return (
            chosen[0] if chosen and fold(chosen[1]) in map(fold, (self.title(column), self.headers[column])) else None
        )

    def choosing(self, name: str, *columns: int) -> Remedy:
        """The remedy that gives a field one of these columns, or with none, no column."""
        titles = [self.title(at) for at in columns[:_MOST_OFFERED]] or [""]
        return Remedy.of("column", *(f"{self.kind}.{name}={title}" for title in titles))

    def ignoring(self, column: int | None = None) -> Remedy:
        """The remedy that leaves a column out, or the whole sheet."""
        return ignoring(self.grid, None if column is None else self.title(column))

    def using_as(self, kind: str) -> Remedy:
        return using_as(self.grid, kind)

    def label(self, column: int) -> str:
        header = self.headers[column][:60]
        return f"{column_letter(column)} ({header})" if header else column_letter(column)

    def cell(self, at: int | None = None, column: int | None = None) -> Cell:
        """Where a row or a column stands in the file, which may have the sheet on its side."""
        row = None if at is None else self.rows[at]
        if self.grid.is_turned:
            return Cell(self.grid.source, None if column is None else column + 1, None if row is None else row - 1)
        return Cell(self.grid.source, row, column)

    def fault(self, at: int | None, column: int | None, code: str, *parts: Part) -> None:
        """With no row, the fault is the header's."""
        self.add_fault(at, column, Message(code, *parts))

    def add_fault(self, at: int | None, column: int | None, message: Message) -> None:
        self.reading.findings.faults.append(self.located(at, column, message))

    def located(self, at: int | None, column: int | None, message: Message) -> Message:
        row = self.header.at + 1 if at is None else self.rows[at]
        label, cell = "" if column is None else self.label(column), self.cell(at, column)
        if self.grid.is_turned:
            cell = Cell(self.grid.source, (column or 0) + 1, row - 1)
            row, label = (column or 0) + 1, column_letter(row - 1)
        return message.replace(source=self.grid.source, row=row, column=label, cell=cell)

    def warn(
        self, code: str, *parts: Part, at: int | None = None, column: int | None = None, about: str | None = None
    ) -> None:
        """The terminal names only the sheet. The row, the column or the text that it is `about` are for the page."""
        subjects = () if about is None else (Subject("value", about),)
        self.reading.warn(Message(code, *parts, source=self.grid.source, subjects=subjects, cell=self.cell(at, column)))

    def note(self, code: str, *parts: Part, column: int | None = None) -> None:
        self.reading.findings.notes.append(Message(code, *parts, source=self.grid.source, cell=self.cell(None, column)))

    def ask(
        self, names: Sequence[str], problem: str, among: Iterable[int] | None = None, more: Sequence[Part] = ()
    ) -> None:
        """Report that only the user can say which column a field is. `problem` is the message's first part."""
        offered = list(among or (at for at, header in enumerate(self.headers) if header or any(self.columns[at])))
        options = tuple(map(self.title, offered))
        shown = options if among or len(options) == 1 else ["HEADER"]
        remedy = Remedy.of("column", *(f"{name}={title}" for name in names for title in shown[:_MOST_OFFERED]))
        found = "" if among else f" The columns found are: {', '.join(options[:30]) or 'none'}."
        choose = f"{found} Choose with ", remedy, *more, "."
        question = Message(
            "which-column",
            problem,
            *choose,
            source=self.grid.source,
            row=self.header.at + 1,
            fields=tuple(f"{self.kind}.{name}" for name in names),
            options=options,
            cell=self.cell(None, offered[0] if len(offered) == 1 else None),
        )
        self.reading.findings.faults.append(question)

    def column_of(self, name: str) -> int | None:
        """The field's column, which now counts as read."""
        columns = self.fields.get(name, [])
        if len(columns) > 1:
            self.ask(
                [name], f"{' and '.join(quoted(self.title(at)) for at in columns)} could each be the {name}.", columns
            )
        if columns:
            self.use(columns[0], name)
        return columns[0] if columns else None

    def use(self, column: int, name: str) -> Sequence[str]:
        if self.choice_of(name, column):  # any earlier choice for it here is overruled, and no slip
            choices = self.reading.choices(self.kind, name)
            self.reading.used_columns.update(one[0] for one in choices if choice_among(self.headers, [one]))
        if name in self.header.likely and self.fields.get(name) == [column]:
            text = f"column {self.label(column)} was taken for the {field_in_words(name)}, which is only likely. "
            other = Remedy("column", f"{self.kind}.{name}=HEADER") if name in _INDISPENSABLE else self.ignoring(column)
            answers = "Confirm it with ", self.choosing(name, column), ". If it is wrong, use ", other, "."
            self.warn("likely-column", text, *answers, column=column)
        if column not in self.used and not self.grid.separator:
            for at in self.matching(column, lambda cell: isinstance(cell, Unusable)):
                fix = "Recalculate and save the workbook, or type a value."
                self.fault(at, column, "unusable-cell", f"The cell holds {self.columns[column][at]}. {fix}")
        self.used[column] = name
        return self.columns[column]

    def give(self, column: int, name: str, likely: bool = False) -> None:
        """Make a column a field's, on other evidence than its header."""
        self.release(column)
        self.fields[name] = [column]
        self.header.likely.discard(name)
        self.header.likely.update([name] * likely)

    def release(self, column: int) -> None:
        kept = {name: [at for at in columns if at != column] for name, columns in self.fields.items()}
        self.header.fields = {name: columns for name, columns in kept.items() if columns}

    def unread(self) -> list[int]:
        """The columns with content that no field has."""
        claimed = {at for name, columns in self.fields.items() if name != "level" for at in columns}
        return [
            at for at in range(len(self.headers)) if at not in self.used and at not in claimed and any(self.columns[at])
        ]

    def is_added(self, at: int) -> bool:
        unmended = self.grid.unmended
        return unmended is not None and self.rows[at] > len(unmended)

    def drop(self, unwanted: Iterable[int], silently: bool = False) -> None:
        """A row that the user added is data, however it looks, so it is never passed over."""
        if gone := {at for at in unwanted if silently or not self.is_added(at)}:
            self.passed_over += [] if silently else [self.rows[at] for at in gone]
            kept = [at for at in range(len(self.rows)) if at not in gone]
            self.rows = [self.rows[at] for at in kept]
            self.columns = [[column[at] for at in kept] for column in self.columns]
            self.names = self.names and [self.names[at] for at in kept]
            self.parsed_lists.clear()

    def matching(self, column: int, test: Callable[[str], object]) -> list[int]:
        return [at for at, cell in enumerate(self.columns[column]) if test(cell)]

    def note_idle_choices(self) -> None:
        """A column that was chosen for a field which nothing needs is no fault, but the user should know."""
        for name, columns in self.fields.items():
            for at in columns:
                if (key := self.choice_of(name, at)) and key not in self.reading.used_columns:
                    self.use(at, name)
                    text = f"{quoted(self.title(at))} is read as you chose, and nothing in the plan depends on it."
                    self.note("choice-not-needed", text, column=at)

    def table(self, columns: Columns, places: Mapping[str, int]) -> Table:
        """`places` has the column that each field is from."""
        labels = {name: self.label(at) for name, at in places.items()}
        units = {name: self.in_english[at] for name, at in places.items()}
        epoch = EPOCH_1904 if self.grid.counts_from_1904 else EPOCH_1900
        return Table(self.grid.source, columns, self.rows, labels, epoch, units, positions=dict(places))

    def outline(self) -> Outline:
        """Where the reading failed, the columns that it would have used count too."""
        claimed = {at: name for name, columns in self.fields.items() for at in columns if len(columns) == 1}
        fields = (claimed if self.reading.findings.faults else {}) | self.used
        grid, top = self.grid, self.header.at
        return Outline(
            grid.source,
            self.kind,
            top,
            self.headers,
            fields,
            self.rows,
            grid.is_turned,
            self.fields,
            self.names,
            self.decimal_marks,
            self.left_out,
        )

    def report(self, content: str) -> Message:
        """One line on what was read, and what was not. What a glance at the sheet would not show gets a warning."""
        by_field: dict[str, list[str]] = {}
        for column, name in sorted(self.used.items()):
            by_field.setdefault(name, []).append(self.title(column))
        taken = ", ".join(name + _origin(name, headers) for name, headers in by_field.items())
        if not any(self.headers) and taken:
            self.warn(
                "no-header",
                f"it has no header, so its contents gave {taken}. If that is wrong, use ",
                Remedy("column", "FIELD=LETTER"),
                ".",
            )
        if (
            hidden := [str(row) for row in self.rows if row - 1 in self.grid.hidden_rows]
            if self.grid.hidden_rows
            else []
        ):
            self.warn(
                "hidden-rows",
                f"hidden rows were read too: {listing(hidden)}. To leave them out, delete them or use ",
                Remedy("where"),
                ".",
            )
        columns = [self.label(at) for at in range(len(self.headers)) if at not in self.used and any(self.columns[at])]
        rows = [f"row {number}" for number in sorted(self.passed_over)]
        if any(map(any, self.grid.rows[: max(self.header.at, 0)])):
            rows.insert(0, f"everything above row {self.header.at + 1}")
        ignored = "; ".join(listing(part, 8) for part in (columns, rows) if part)
        text = f"{content}, with {taken}. Ignored {ignored}." if ignored else f"{content}, with {taken}."
        return Message("table-read", text, source=self.grid.source)

    def _drop_rows_that_are_not_data(self, body: Sequence[list[str]]) -> None:
        """Blank rows, repeats of the header, banners, comments, and notes set apart below the table."""
        if not body or not self.columns:
            self.rows = []
            return
        second = self.columns[min(1, len(self.columns) - 1)]
        header = self.grid.rows[self.header.at] if any(self.headers) else []
        repeat = header[1] if len(header) > 1 else None
        clean = all(map(str.strip, some_of_each(second))) and repeat not in second
        doubtful = [] if clean else [at for at, cell in enumerate(second) if not cell.strip() or cell == repeat]
        filled = {at: [cell for cell in body[at] if cell.strip()] for at in doubtful}
        blank, end = {at for at in doubtful if not filled[at]}, len(body)
        while end and len(filled.get(end - 1, "--")) < 2:
            end -= 1
        gap = min((at for at in blank if at >= end), default=len(body))
        not_data = [
            at
            for at, cells in filled.items()
            if cells
            and not self.is_added(at)
            and (body[at] == header or self.rows[at] - 1 in self.grid.banners or at > gap or _is_comment(cells))
        ]
        self.learn_legend(body[at] for at in not_data)
        self.passed_over += [self.rows[at] for at in not_data]
        self.drop(blank.union(not_data), silently=True)

    def _check_overflow(self) -> None:
        """In a text file, cells beyond the header mean that a separator inside a value was not quoted."""
        beyond = range(len(self.headers), len(self.columns))
        self.header.cells = self.headers + [""] * len(beyond)
        for column in beyond if self.grid.separator else ():
            for at in self.matching(column, str.strip):
                fix = f"Put quotes around any value that contains {quoted(self.grid.separator)}."
                self.fault(at, None, "too-many-cells", f"The row has more cells than the header. {fix}")


def ignoring(grid: Grid, title: str | None = None) -> Remedy:
    table = grid.short_name.removeprefix("#")
    return Remedy.of("ignore", table if title is None else f"{table}:{title}")


def using_as(grid: Grid, kind: str) -> Remedy:
    return Remedy.of(kind, grid.source, label=f"“Use as” {kind}")


def field_in_words(name: str) -> str:
    return _FIELDS_IN_WORDS.get(name, name.replace("_", " "))


def _transposed(rows: Sequence[list[str]]) -> list[Sequence[str]]:
    if columns := getattr(rows, "columns", None):  # a long file is read by column in the first place
        return list(columns)
    if len(set(map(len, rows))) != 1:
        return list(zip_longest(*rows, fillvalue=""))
    cells = list(chain.from_iterable(rows))  # several times quicker than zip, for rows of one length
    return [cells[at :: len(rows[0])] for at in range(len(rows[0]))]


def _origin(name: str, headers: list[str]) -> str:
    columns = f"{len(headers)} columns" if len(headers) > 2 else " and ".join(map(quoted, headers))
    return "" if headers == [name] else f" (in {columns})" if name == "from" else f" from {columns}"


def _is_comment(cells: list[str]) -> bool:
    return len(cells) == 1 and cells[0].startswith("# ")
