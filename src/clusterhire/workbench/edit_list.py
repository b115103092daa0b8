"""A scenario's edits in words, for those who get the plan. They never say what anyone is paid."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date

from clusterhire.model.api import RowRule, data_of, row_kinds
from clusterhire.readers.tables.money.costs import PAY
from clusterhire.words import day_in_words
from clusterhire.workbench.tables import TAGGED, TITLES, Tables


def edits_in_words(tables: Tables) -> Iterator[str]:
    if not (tables.edits and tables.files.files):
        return
    for kind, table in tables.tables.items():
        columns = _columns_to_tell(tables, kind)
        for row in sorted(table.edit_at):
            is_new = row >= len(table.base)
            name = _name_of(kind, table.rows[row] if is_new else table.base[row])
            if row in table.deleted or is_new:
                if name:
                    yield f"{TITLES[kind]}: {name} is {'added' if is_new else 'removed'}."
            elif kind == "rules":
                yield f"{TITLES[kind]}: {name} becomes {_name_of(kind, table.rows[row])}."
            elif edited := [
                _cell_in_words(field, table.cell(row, at)) for at, field in columns if (row, at) in table.was
            ]:
                yield f"{TITLES[kind]}: {name} has {', '.join(edited)}."


def _columns_to_tell(tables: Tables, kind: str) -> list[tuple[int, str]]:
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


def _name_of(kind: str, cells: Sequence[str]) -> str:
    if kind != "rules":
        return ", ".join(filter(None, cells[: 1 if kind in TAGGED else 2]))
    subject, word, target, amount = (*cells, "", "", "", "")[:4]
    words = " ".join(filter(None, (subject, word, target)))
    if amount and word in row_kinds():
        words += f" ({amount} {row_kinds()[word].amount_is})"
    return words and f"“{words}”"


def _cell_in_words(field: str, cell: str) -> str:
    if field in PAY:
        return f"another {field}"
    with suppress(ValueError):
        if date.fromisoformat(cell).isoformat() == cell:
            cell = day_in_words(cell)
    return f"{field.replace('_', ' ')} {cell or 'blank'}"
