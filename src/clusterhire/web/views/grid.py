"""One table or sheet, as the page's grid shows it."""

from itertools import islice
from typing import Any

from clusterhire.readers.cells.headers import fields_by_kind
from clusterhire.readers.tables.sheets.header import titles_of
from clusterhire.readers.tables.sheets.reading import field_key
from clusterhire.workbench.edits import EditedTable
from clusterhire.workbench.sources import Files
from clusterhire.workbench.tables import SHEET, TAGGED, Tables
from clusterhire.writers.template import hint_for

MOST_ROWS_SENT = 100_000

_PLAIN_NAMES = {
    "a": "one person",
    "b": "the other",
    "first": "first name",
    "last": "last name",
    "title": "job title",
    "bill": "billing rate",
    "count": "joint projects",
    "cost": "one-off cost",
    "rate": "day rate",
    "workdays": "working days",
    "return": "day of return",
    "part": "part of the day",
    "depends": "depends on",
    "conflicts": "conflicts with",
}

Facts = dict[str, Any]


def grid_of(tables: Tables, name: str, search: str) -> Facts:
    """Each row is its number and then its cells. Beyond a limit, only a search reaches the rest."""
    table, top = tables.named(name)
    facts = _of_sheet(tables.files, name.removeprefix(SHEET)) if name.startswith(SHEET) else _of_kind(tables, name)
    rows = ((at, row) for at, row in islice(enumerate(table.rows), top + 1, None) if at not in table.deleted)
    rows = ((at, row) for at, row in rows if any(row) or at in table.edit_at)
    wanted = search.casefold()
    found = ([at, *row] for at, row in rows if not wanted or any(wanted in cell.casefold() for cell in row))
    return facts | {
        "rows": list(islice(found, MOST_ROWS_SENT)),
        "is_cut": len(table.rows) > MOST_ROWS_SENT,
        "most": MOST_ROWS_SENT,
        "height": len(table.rows),
        "was": [[*place, text] for place, text in table.was.items()],
        "edits": len(table.edits),
        "deleted": [[at, _deleted_row(table, at)] for at in sorted(table.deleted & table.edit_at.keys())],
    }


def _deleted_row(table: EditedTable, row: int) -> str:
    """Its first cells, as they would come back."""
    cells = table.own_cells(row) or [cell.now for cell in table.edits[table.edit_at[row]].cells]
    return ", ".join([cell[:40] for cell in cells if cell not in ("", "0")][:3]) or "A blank row"


def _plain(field: str, is_dated: bool) -> str:
    return field if field == "cost" and not is_dated else _PLAIN_NAMES.get(field, field.replace("_", " "))


def _of_kind(tables: Tables, kind: str) -> Facts:
    fields = tables.fields[kind]
    columns = [{"title": _plain(field, tables.is_dated).capitalize(), "field": field} for field in fields]
    columns += ({"title": header} for header in tables.headers[kind][len(fields) :])
    for column, header in zip(columns, tables.headers[kind], strict=True):
        column["hint"] = hint_for(header, kind)
    return {"columns": columns, "takes_tags": tables.is_dated and kind in TAGGED}


def _of_sheet(files: Files, sheet: str) -> Facts:
    outline, ignored, is_dated = files.outline(sheet), files.ignored_columns(sheet), files.result.is_dated
    fields, columns = fields_by_kind(is_dated).get(outline.kind, {}) if outline else {}, []
    choices = {
        at: name for key, at in files.choices(sheet).items() if (name := field_key(key).rpartition(".")[2]) in fields
    }
    for at, (header, title) in enumerate(zip(headers := files.headers(sheet), titles_of(headers), strict=True)):
        field = outline and outline.fields.get(at)
        columns.append(
            {
                "title": title,
                "header": header,
                "read_as": outline and (_plain(field, is_dated) if field else "not used"),
                "is_used": bool(field),
                "chosen": "ignored" if at in ignored else choices.get(at),
            }
        )
    rows = range(len(files.sheets[sheet].rows))
    read = set(outline.rows) if outline else ()
    return {
        "columns": columns,
        "fields": {name: _plain(name, is_dated) for name in fields},
        "has_header": bool(outline and any(outline.headers)),
        "passed_over": [at for at in rows if at + 1 not in read] if outline else [],
    }
