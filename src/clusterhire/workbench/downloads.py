"""Edited tables as a workbook."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from pathlib import PurePath

from clusterhire.model.api import data_of
from clusterhire.readers.files.grid import Exact
from clusterhire.workbench.sources import Files
from clusterhire.workbench.tables import NUMBERS, Tables
from clusterhire.writers.tables_workbook import as_tables_workbook
from clusterhire.writers.tidy import tidy_tables

_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[+-]\d+)?")
_DATES = frozenset({"from", "until", "start", "end", "latest_start"})


def tables_workbook(tables: Tables) -> bytes:
    """In the tidy form, so that it reads back the same with no settings but the calendar's."""
    sheets: dict[str, list[Sequence[object]]] = {}
    for kind, (header, rows) in tidy_tables(data_of(tables.problem), every_tag_column=True).items():
        fields = [name if name in tables.fields[kind] else "" for name in header]  # a tag stays text
        if typed := [list(map(_typed, fields, map(str, row))) for row in rows]:
            sheets[kind.title()] = [list(header), *typed]
    return as_tables_workbook(sheets.items())


def _typed(field: str, cell: str) -> object:
    if cell and field in _DATES:
        return date.fromisoformat(cell)
    return _number(cell) if cell and field in NUMBERS else cell


def _number(cell: str) -> object:
    """A spreadsheet keeps 15 digits, so a longer number stays text, as does one with a currency or a unit."""
    if not _PLAIN_NUMBER.fullmatch(cell):
        return cell
    return float(cell) if Decimal(f"{float(cell):.15g}") == Decimal(cell) else cell


def sheets_workbook(files: Files) -> bytes:
    """The user's own sheets, with their mends."""
    return as_tables_workbook(
        (
            name.partition("#")[2] or PurePath(name).stem,
            [
                [_number(cell) if isinstance(cell, Exact) else cell for cell in row]
                for at, row in enumerate(sheet.rows)
                if at not in sheet.deleted
            ],
        )
        for name, sheet in files.sheets.items()
    )
