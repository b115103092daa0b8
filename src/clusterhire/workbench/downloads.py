"""Edited tables as a workbook, with amounts, shares and dates that a spreadsheet can calculate with."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from pathlib import PurePath

from clusterhire.model.api import data_of, findings_of, row_kinds, rule_columns
from clusterhire.readers.cells.contents import day_in
from clusterhire.readers.cells.numbers import written_number
from clusterhire.readers.files.grid import Exact
from clusterhire.readers.tables.sheets.number_columns import header_scale
from clusterhire.workbench.references import RULE
from clusterhire.workbench.sources import Files
from clusterhire.workbench.tables import Tables
from clusterhire.writers.tables_workbook import Figure, WorkbookCell, as_tables_workbook
from clusterhire.writers.tidy import tidy_tables

_MONEY = frozenset({"cost", "rate", "bill", "profit", "expenses", *rule_columns("experts"), *rule_columns("projects")})
_DATES = frozenset({"from", "until", "start", "end", "latest_start", "period"})
_OTHER_FIGURES = frozenset(
    {"capacity", "distance", "headcount", "amount", "days", "count", "margin"}
    | {"availability", "load", "target", "probability"}
)
_FIGURES = _MONEY | _OTHER_FIGURES
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")  # 007 is an id, and would lose its zeros
_ISO_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def tables_workbook(tables: Tables) -> bytes:
    """In the tidy form, so that it reads back the same with no settings but the calendar's."""
    sheets, currency = dict[str, list[Sequence[WorkbookCell]]](), findings_of(tables.problem).currency
    for kind, (header, rows) in tidy_tables(data_of(tables.problem), every_tag_column=True).items():
        fields = [name if name in tables.fields[kind] else "" for name in header]  # a tag stays text
        if typed := [list(_tidy_row(fields, list(map(str, row)), currency)) for row in rows]:
            sheets[kind.title()] = [list(header), *typed]
    return as_tables_workbook(sheets.items())


def _tidy_row(fields: Sequence[str], cells: Sequence[str], currency: str) -> Iterator[WorkbookCell]:
    for field, cell in zip(fields, cells, strict=True):
        is_money = row_kinds()[cells[RULE]].amount_is_money if field == "amount" else field in _MONEY
        if field in _FIGURES:
            yield _figure(cell, ".", currency if is_money else "")
        else:
            yield _day(cell) if field in _DATES else cell


def sheets_workbook(files: Files) -> bytes:
    """The user's own sheets, with their mends."""
    return as_tables_workbook(
        (name.partition("#")[2] or PurePath(name).stem, list(_sheet_rows(files, name))) for name in files.sheets
    )


def _sheet_rows(files: Files, sheet: str) -> Iterator[list[WorkbookCell]]:
    """Each cell is taken as the readers took it. Added rows go above any totals and notes, which must stay last."""
    table, outline, problem = files.sheets[sheet], files.outline(sheet), files.result.problem
    fields, marks = (outline.fields, outline.decimal_marks) if outline else ({}, {})
    order = findings_of(problem).choices["options"].get("dates") if problem else None
    size, top = len(table.base), files.header_row(sheet)
    foot = max((number for number in outline.rows if number <= size), default=top + 1) if outline else size

    def typed(row: int, column: int, cell: str) -> WorkbookCell:
        field = fields.get(column) if row > top else None
        if isinstance(cell, Exact):
            return _figure(cell, ".")
        if field in _DATES or _ISO_DAY.fullmatch(cell):
            # Unless one order holds for all the files, 13/01/2027 must stay to tell how to read 02/03/2027.
            return _day(cell, order) if order or not re.match(r"[0-9]{1,2}[-/.] ?[0-9]", cell) else cell
        if field in _MONEY:
            if outline and header_scale(outline.headers[column]) > 1 and re.search(r"[^\W\d]", cell):
                return cell  # 12k as a number would be scaled again by its header
            return _figure(cell, marks.get(column, "."))
        if field in _FIGURES and not re.search(r"[^\W\d]", cell):
            return _figure(cell, marks.get(column))
        return _figure(cell, None) if _WHOLE.fullmatch(cell) else cell

    for row in (*range(foot), *range(size, len(table.rows)), *range(foot, size)):
        if row not in table.deleted:
            yield [typed(row, column, cell) for column, cell in enumerate(table.rows[row])]


def _day(cell: str, order: str | None = None) -> date | str:
    """A month or a quarter stays as it was written, and so does a date from before spreadsheets count."""
    with suppress(ValueError):
        if (day := date.fromisoformat(day_in(cell.strip(), order) or "")).year > 1900:
            return day
    return cell


def _figure(cell: str, decimal_mark: str | None, currency: str = "") -> Figure | str:
    """It stays text if it could be read in two ways, or has more than the 15 digits that a spreadsheet keeps."""
    is_share = cell.rstrip().endswith("%")
    if (written := written_number(cell.rstrip().removesuffix("%"))) is None or len(written.currencies) > 1:
        return cell
    values = {value for mark in decimal_mark or ".," if (value := written.value(mark)) is not None}
    if len(values) != 1 or Decimal(f"{float(number := values.pop()):.15g}") != number:
        return cell
    if is_share:
        return Figure(float(number / 100), is_share=True)
    return Figure(float(number), next(iter(written.currencies), currency), written.unit or "")
