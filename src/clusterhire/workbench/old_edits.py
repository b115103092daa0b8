"""Edits as format 1 kept them. It knew a row by as few of its first words as told it from the others.

Each is placed as that format placed it, and then recorded afresh with its whole key.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

from clusterhire.model.api import CALENDAR_FIELDS, header_key
from clusterhire.workbench.document.base import StrictModel
from clusterhire.workbench.document.sources import CellEdit, Count, Record, RowEdit
from clusterhire.workbench.edits import EditedTable, Editor
from clusterhire.workbench.layouts import KEY_FIELDS, ROWS_WITH_HEADERS, Rows, cell_of
from clusterhire.workbench.records import Records

_FIGURES = re.compile(r"[\d\s.,%+-]*")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")


class OldEdit(StrictModel):
    """The changes to one row. An added row has no key."""

    key: list[str] | None
    nth: Count = 0  # among rows with that key
    cells: list[CellEdit]
    deleted: bool = False


def recorded_afresh(old: Sequence[OldEdit], records: Records, kind: str | None = None) -> list[RowEdit]:
    """`kind` is that of a tidy table, and None for a sheet."""
    base = records.rows if kind is None else [row[: len(CALENDAR_FIELDS[kind])] for row in records.rows]
    by_first_word = defaultdict(list)
    for at, cells in enumerate(base):
        by_first_word[next(iter(_words(cells)), "")].append(at)
    edits: list[RowEdit] = []
    editor, taken = Editor(EditedTable(records.rows, []), edits, records), set[int]()
    for one in old:
        row = editor.height if one.key is None else _row_for(one, base, by_first_word[(*one.key, "")[0]], taken)
        if row is None:
            edits.append(without_a_row(one, kind))
            continue
        taken.add(row)
        (edit := editor.edit(row)).deleted = one.deleted
        for cell in one.cells:
            column = _column_for(cell, base)
            edit.cells.append(cell if column is None else editor.cell_edit(row, column, cell.was, cell.now))
    editor.finish()
    return edits


def without_a_row(old: OldEdit, kind: str | None = None) -> RowEdit:
    """Its words are kept as clues to ask with. They are a key only where they are sure to be a whole one."""
    if old.key is None:
        typed = {header_key(cell.header): cell.now for cell in old.cells}
        fields = [field for field in CALENDAR_FIELDS.get(kind or "", ()) if field in KEY_FIELDS[kind or ""]]
        record = Record(key={field: typed.get(field, "") for field in fields})
        return RowEdit(kind="added", record=record, cells=old.cells, deleted=old.deleted)
    if kind in ("experts", "projects") and len(old.key) == 1:
        record = Record(key={"name": old.key[0]}, namesakes=1, copies=1)
    else:
        record = Record(rest={f" word {at}": word for at, word in enumerate(old.key)})
    return RowEdit(record=record, cells=old.cells, deleted=old.deleted)


def _words(row: Sequence[str]) -> list[str]:
    """Its words and dates, and then its figures."""
    return sorted(filter(None, row), key=lambda cell: bool(_FIGURES.fullmatch(cell) and not _ISO_DAY.fullmatch(cell)))


def _row_for(edit: OldEdit, base: Rows, candidates: Sequence[int], taken: set[int]) -> int | None:
    key = edit.key or []
    rows = [at for at in candidates if _words(base[at])[: len(key)] == key]
    unchanged = [at for at in rows if all(cell.was in (*base[at], "") for cell in edit.cells)]
    own = rows[edit.nth : edit.nth + 1]
    likeliest = [at for at in own if at in unchanged] + unchanged + own
    return next((at for at in likeliest if at not in taken), None)


def _column_for(cell: CellEdit, base: Rows) -> int | None:
    top = base[:ROWS_WITH_HEADERS]
    if not cell.header or any(cell_of(row, cell.column) == cell.header for row in top):
        return cell.column
    return next((row.index(cell.header) for row in top if cell.header in row), None)
