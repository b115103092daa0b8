"""From a grid to a sheet: its header is found, its columns are given to fields, and rows that are not data go."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest

from clusterhire.errors import Fault, quoted
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import plain_header
from clusterhire.readers.files.grid import Grid, Unusable, column_letter
from clusterhire.readers.tables.settings import Reading

ROWS_ABOVE_HEADER = 50
_LEGEND = re.compile(r"\b(\d{1,2})\s*[-–=:]\s*([^\W\d_][^\d,;|=:]*)")


def candidates(kind: str, headers: Sequence[str], reading: Reading) -> dict[str, list[int]]:
    """For each field that any column could be, the best such columns. Several mean a tie."""
    found: dict[str, list[int]] = {}
    for name in reading.vocabulary[kind]:
        if chosen := reading.chosen_header(kind, name):
            wanted = fold(chosen[1])
            if matching := [at for at, header in enumerate(headers) if fold(header) == wanted]:
                found[name] = matching
    plain = [plain_header(header) if _could_be_header(header) else "" for header in headers]
    for name, ranks in reading.vocabulary[kind].items():
        taken = {at for columns in found.values() for at in columns}
        ranked = {at: ranks[header] for at, header in enumerate(plain) if header in ranks and at not in taken}
        if name in ("profit", "cost"):  # a margin in percent is no amount
            ranked = {at: rank for at, rank in ranked.items() if "%" not in headers[at]}
        if ranked and name not in found:
            found[name] = [at for at, rank in ranked.items() if rank == min(ranked.values())]
    return found


def _could_be_header(header: str) -> bool:
    return len(header) < 200 and not isinstance(header, Unusable)


def header_row(grid: Grid, kind: str, reading: Reading) -> tuple[int, dict[str, list[int]]]:
    """The row that names the most fields. A row of one cell is a title, unless no wider row names any."""
    best, best_score, best_fields = -1, (False, 0), {}
    for at, row in enumerate(grid.rows[:ROWS_ABOVE_HEADER]):
        fields = candidates(kind, row, reading) if any(row) else {}
        score = bool(fields) and sum(map(bool, row)) > 1, len(fields)
        if score > best_score:
            best, best_score, best_fields = at, score, fields
    if best < 0:
        best = next((at for at, row in enumerate(grid.rows) if sum(map(bool, row)) > 1), 0)
    return best, best_fields


@dataclass(eq=False)
class Sheet:
    grid: Grid
    kind: str
    reading: Reading
    header_number: int
    headers: list[str]
    columns: list[Sequence[str]]
    rows: Sequence[int]  # as a spreadsheet numbers them
    fields: dict[str, list[int]] = field(default_factory=dict)
    used: dict[int, str] = field(default_factory=dict)  # the field that each column was read for
    passed_over: list[int] = field(default_factory=list)

    @staticmethod
    def of(grid: Grid, kind: str, reading: Reading, at: int | None = None) -> "Sheet":
        at = header_row(grid, kind, reading)[0] if at is None else at
        for row in grid.rows[:at]:
            for level, word in _LEGEND.findall(",".join(row)):
                reading.level_words[fold(word)] = float(level)
        headers = [cell.strip() for cell in grid.rows[at]] if grid.rows else []
        if at + 1 < len(grid.rows) and _continues_header(
            headers, grid.rows[at + 1], candidates(kind, headers, reading)
        ):
            at += 1
            headers = [lower.strip() or upper for upper, lower in zip_longest(headers, grid.rows[at], fillvalue="")]
        body = grid.rows[at + 1 :]
        columns = _transposed(body)
        columns += [[""] * len(body)] * (len(headers) - len(columns))
        sheet = Sheet(grid, kind, reading, at + 1, headers, columns, range(at + 2, at + 2 + len(body)))
        sheet.fields = candidates(kind, headers, reading)
        sheet._drop_rows_that_are_not_data(body)
        sheet._check_overflow()
        return sheet

    def label(self, column: int) -> str:
        header = self.headers[column][:60]
        return f"{column_letter(column)} ({header})" if header else column_letter(column)

    def fault(self, at: int | None, column: int | None, message: str) -> None:
        row = self.header_number if at is None else self.rows[at]
        self.reading.findings.faults.append(
            Fault(message, self.grid.source, row, "" if column is None else self.label(column))
        )

    def warn(self, message: str) -> None:
        self.reading.findings.warnings.append(f"{self.grid.source}: {message}")

    def ask(self, names: Sequence[str], problem: str, among: Iterable[int] | None = None, more: str = "") -> None:
        """Report that only the user can say which column a field is."""
        options = tuple(self.headers[at] for at in among or range(len(self.headers)) if self.headers[at])
        flags = " or ".join(f"--column {name}={options[0] if len(options) == 1 else 'HEADER'}" for name in names)
        found = "" if among else f" The columns found are: {', '.join(options[:30]) or 'none'}."
        keys = tuple(f"{self.kind}.{name}" for name in names)
        message = f"{problem}{found} Choose with {flags}{more}."
        self.reading.findings.faults.append(Fault(message, self.grid.source, self.header_number, "", keys, options))

    def column_of(self, name: str) -> int | None:
        """The field's column, which now counts as read."""
        columns = self.fields.get(name, [])
        if len(columns) > 1:
            self.ask(
                [name], f"{' and '.join(quoted(self.headers[at]) for at in columns)} could each be the {name}.", columns
            )
        if columns:
            self.use(columns[0], name)
        return columns[0] if columns else None

    def use(self, column: int, name: str) -> Sequence[str]:
        if (chosen := self.reading.chosen_header(self.kind, name)) and fold(chosen[1]) == fold(self.headers[column]):
            self.reading.used_columns.add(chosen[0])
        if column not in self.used and not self.grid.separator:
            for at in self.matching(column, lambda cell: isinstance(cell, Unusable)):
                fix = "Recalculate and save the workbook, or type a value."
                self.fault(at, column, f"The cell holds {self.columns[column][at]}. {fix}")
        self.used[column] = name
        return self.columns[column]

    def unread(self) -> list[int]:
        """The columns with content that no field has."""
        claimed = {at for name, columns in self.fields.items() if name != "level" for at in columns}
        return [
            at for at in range(len(self.headers)) if at not in self.used and at not in claimed and any(self.columns[at])
        ]

    def drop(self, unwanted: Iterable[int], silently: bool = False) -> None:
        if gone := set(unwanted):
            self.passed_over += [] if silently else [self.rows[at] for at in gone]
            kept = [at for at in range(len(self.rows)) if at not in gone]
            self.rows = [self.rows[at] for at in kept]
            self.columns = [[column[at] for at in kept] for column in self.columns]

    def matching(self, column: int, test: Callable[[str], object]) -> list[int]:
        return [at for at, cell in enumerate(self.columns[column]) if test(cell)]

    def summary(self, content: str) -> str:
        """One line on what was read, and what was not."""
        by_field: dict[str, list[str]] = {}
        for column, name in sorted(self.used.items()):
            by_field.setdefault(name, []).append(self.headers[column] or column_letter(column))
        taken = [name + _origin(name, headers) for name, headers in by_field.items()]
        ignored = [self.label(at) for at in range(len(self.headers)) if at not in self.used and any(self.columns[at])]
        if self.header_number > 1 and any(map(any, self.grid.rows[: self.header_number - 1])):
            ignored.append(f"everything above row {self.header_number}")
        ignored += [f"row {number}" for number in sorted(self.passed_over)]
        more = f" and {len(ignored) - 8} more" * (len(ignored) > 8)
        return (
            f"{self.grid.source}: {content}, with {', '.join(taken)}."
            + f" Ignored {', '.join(ignored[:8])}{more}." * bool(ignored)
        )

    def _drop_rows_that_are_not_data(self, body: list[list[str]]) -> None:
        """Blank rows, repeats of the header, banners, comments, and notes set apart below the table."""
        if not body or not self.columns:
            self.rows = []
            return
        second, header = self.columns[min(1, len(self.columns) - 1)], self.grid.rows[self.header_number - 1]
        repeat = header[1] if len(header) > 1 else None
        clean = all(map(str.strip, second)) and repeat not in second
        doubtful = [] if clean else [at for at, cell in enumerate(second) if not cell.strip() or cell == repeat]
        filled = {at: [cell for cell in body[at] if cell.strip()] for at in doubtful}
        blank, end = {at for at in doubtful if not filled[at]}, len(body)
        while end and len(filled.get(end - 1, "--")) < 2:
            end -= 1
        gap = min((at for at in blank if at >= end), default=len(body))
        asides = [
            at
            for at, cells in filled.items()
            if cells
            and (body[at] == header or at + self.header_number in self.grid.banners or at > gap or _is_comment(cells))
        ]
        self.passed_over += [self.rows[at] for at in asides]
        self.drop(blank.union(asides), silently=True)

    def _check_overflow(self) -> None:
        """In a text file, cells beyond the header mean that a separator inside a value was not quoted."""
        beyond = range(len(self.headers), len(self.columns))
        self.headers += [""] * len(beyond)
        for column in beyond if self.grid.separator else ():
            for at in self.matching(column, str.strip):
                fix = f"Put quotes around any value that contains {quoted(self.grid.separator)}."
                self.fault(at, None, f"The row has more cells than the header. {fix}")


def _transposed(rows: list[list[str]]) -> list[Sequence[str]]:
    if len(set(map(len, rows))) != 1:
        return list(zip_longest(*rows, fillvalue=""))
    cells = list(chain.from_iterable(rows))  # several times quicker than zip, for rows of one length
    return [cells[at :: len(rows[0])] for at in range(len(rows[0]))]


def _origin(name: str, headers: list[str]) -> str:
    if len(headers) > 2:
        return f" from {len(headers)} columns"
    return "" if headers == [name] else f" from {' and '.join(map(quoted, headers))}"


def _is_comment(cells: list[str]) -> bool:
    return len(cells) == 1 and cells[0].startswith("# ")


def _continues_header(upper: list[str], lower: list[str], fields: dict[str, list[int]]) -> bool:
    """Whether a second header row names the columns under a group heading, such as Skills."""
    if not fields or not upper:
        return False
    first = min(at for columns in fields.values() for at in columns)
    beside_name = lower[first].strip() if first < len(lower) else ""
    grouped = [cell for at, cell in enumerate(lower) if at and (at >= len(upper) or upper[at] in ("", upper[at - 1]))]
    return beside_name in ("", upper[first]) and any(re.search(r"[^\W\d]", cell) for cell in grouped)
