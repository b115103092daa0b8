"""Edits and mends in words, for those who get the plan. They never say what anyone is paid."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date

from clusterhire.model.api import RowRule, data_of, row_kinds
from clusterhire.readers.tables.money.costs import PAY
from clusterhire.readers.tables.sheets.reading import Outline
from clusterhire.words import day_in_words
from clusterhire.workbench.edits import EditedTable
from clusterhire.workbench.sources import Files
from clusterhire.workbench.tables import SHEET, TAGGED, TITLES, Tables, title_of

_NAMING = ("name", "first", "last", "person", "project", "role", "a", "b", "subject", "rule", "object")
# Only what a column was read as shows that it holds no pay. A tag or a filter may be on any column.
_NOT_PAY = {
    *_NAMING,
    *("skills", "level", "title", "capacity", "availability", "headcount", "load", "days", "time", "status"),
    *("kind", "target", "split"),
    *("from", "until", "start", "end", "latest_start", "duration"),
    *("profit", "probability", "client", "delay_cost", "amount", "gap", "distance", "count"),
}


def edits_in_words(tables: Tables) -> Iterator[str]:
    """All that sets the tables apart from the files as they were dropped. Tables that were typed in have no such."""
    yield from mends_in_words(tables.files)
    if not (tables.edits and tables.files.files):
        return
    for kind, table in tables.tables.items():
        columns = columns_to_tell(tables, kind)
        for row in sorted(table.edit_at):
            is_new = row >= len(table.base)
            name = name_of(kind, table.rows[row] if is_new else table.base[row])
            if row in table.deleted or is_new:
                if name:
                    yield f"{TITLES[kind]}: {name} is {'added' if is_new else 'removed'}."
            elif kind == "rules":
                yield f"{TITLES[kind]}: {name} becomes {name_of(kind, table.rows[row])}."
            elif edited := [
                cell_in_words(field, table.cell(row, at)) for at, field in columns if (row, at) in table.was
            ]:
                yield f"{TITLES[kind]}: {name} has {', '.join(edited)}."


def mends_in_words(files: Files) -> Iterator[str]:
    """A sheet that was not read changes no plan, so it is left out."""
    for sheet, table in files.sheets.items():
        if sheet in files.result.outlines:
            for row in sorted(table.edit_at):
                if words := _mend_in_words(table, files.outline(sheet), row):
                    yield f"{title_of(SHEET + sheet)}: {words}."


def _mend_in_words(table: EditedTable, outline: Outline | None, row: int) -> str:
    """`outline` is None for a sheet that was read on its side, whose columns are not fields."""
    is_new, fields = row >= len(table.base), outline.fields if outline else {}
    cells = table.rows[row] if is_new else table.base[row]
    names = [cell for at, cell in enumerate(cells) if cell and fields.get(at) in _NAMING]
    if outline is None or row + 1 not in outline.rows:
        # It was not read as a record. It may be a header or a footnote, with anything in any column.
        fields, names = {}, [name for name in names if not any(map(str.isdigit, name))]
    label = f"row {row + 1} ({', '.join(names)})" if names else f"row {row + 1}"
    if is_new:
        return f"{label} is added" if any(cells) else ""
    if row in table.deleted:
        return f"{label} is removed"
    edited = [at for at in range(len(table.rows[row])) if (row, at) in table.was]
    told = [_mended_cell(outline, at, table.cell(row, at)) if outline and at in fields else None for at in edited]
    if words := ", ".join(dict.fromkeys(one or "another cell changed" for one in told)):
        return f"{label} has {words}" if any(told) else f"{label} is edited"
    return ""


def _mended_cell(outline: Outline, column: int, cell: str) -> str | None:
    if (field := outline.fields[column]) in PAY:
        return cell_in_words(field, cell)
    return cell_in_words(outline.headers[column] or field, cell) if field in _NOT_PAY else None


def columns_to_tell(tables: Tables, kind: str) -> list[tuple[int, str]]:
    """A tag column that no rule or leave names changes no plan, and it may hold pay, so it is left out."""
    data, named = data_of(tables.problem), set[str]()
    for rule in data.rules:
        if isinstance(rule, RowRule) and kind in TAGGED:
            sides = (rule.subject_kind, rule.subject), ("project", rule.object)
            named |= {selection.column for side, selection in sides if side == TAGGED[kind]}
    if kind == "experts" and data.calendar:
        named |= {tag.column for tag in data.calendar.leave_tags if tag}
    return [
        (at, field) for at, field in enumerate(tables.headers[kind]) if at < len(tables.fields[kind]) or field in named
    ]


def name_of(kind: str, cells: Sequence[str]) -> str:
    if kind != "rules":
        return ", ".join(filter(None, cells[: 1 if kind in TAGGED else 2]))
    subject, word, target, amount = (*cells, "", "", "", "")[:4]
    words = " ".join(filter(None, (subject, word, target)))
    if amount and word in row_kinds():
        words += f" ({amount} {row_kinds()[word].amount_is})"
    return words and f"“{words}”"


def cell_in_words(field: str, cell: str) -> str:
    if field in PAY or (field == "target" and cell and not cell.endswith("%")):  # that may be a bonus
        return f"another {field}"
    with suppress(ValueError):
        if date.fromisoformat(cell).isoformat() == cell:
            cell = day_in_words(cell)
    return f"{field.replace('_', ' ')} {cell or 'blank'}"
