"""What the page asks about edits that are in doubt and files that look newer, with the change that each answer is."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from clusterhire.errors import quoted
from clusterhire.messages import Message
from clusterhire.model.api import header_key
from clusterhire.readers.files.grid import column_letter
from clusterhire.words import count, listing
from clusterhire.workbench.document.sources import CellEdit, RowEdit
from clusterhire.workbench.edits import Doubt, EditedTable
from clusterhire.workbench.layouts import cell_of
from clusterhire.workbench.records import HIDDEN_PROJECT, MARK_OF, MOST_SUGGESTIONS
from clusterhire.workbench.tables import SHEET, Tables, title_of

_MOST_COLUMNS_OFFERED = 4


@dataclass(frozen=True)
class Answer:
    """A button, and the change that it sends."""

    label: str
    change: dict[str, Any]


class Question(NamedTuple):
    """A message with its answers, and its place as a mark has it."""

    message: Message
    answers: Sequence[Answer]
    table: str | None = None
    row: int | None = None
    column: int | None = None


def name_of_doubt(doubt: Doubt) -> str:
    """An answer names its question by content, so that it can never be taken for the answer to another."""
    return hashlib.sha256(repr(doubt[:3]).encode(errors="replace")).hexdigest()[:16]


def questions_of(tables: Tables) -> Iterator[Question]:
    files = tables.files
    edited = {SHEET + name: sheet for name, sheet in files.sheets.items()}
    if tables.edits and not files.result.faults:
        edited |= tables.tables
    for name, table in edited.items():
        asked = set[str]()
        for doubt in table.doubts:
            if (label := table.lost_header(doubt)) not in asked:
                asked.update([label] if label else [])
                yield _about_edit(tables, name, table, doubt)
    for sheet, mends in files.sources.mends.items():
        if mends and sheet not in files.sheets:
            yield _about_sheet(sheet, mends, list(files.sheets))


def offer_to_replace(older: str, newer: str) -> Question:
    text = f"{newer} looks like a newer version of {older}. If it takes its place, your edits go over to it."
    answers = (
        Answer(f"Replace {older}", {"kind": "replace file", "older": older, "newer": newer}),
        Answer("Keep both", {"kind": "keep both files", "older": older, "newer": newer}),
    )
    return Question(Message("newer-file", text), answers)


def edit_in_words(edit: RowEdit) -> str:
    """To follow "You"."""
    name = _record_in_words(edit)
    if edit.deleted or edit.kind == "added":
        return f"{'deleted' if edit.deleted else 'added'} {name}"
    cells = [f"{cell.header or 'a cell'} to {quoted(cell.now)}" for cell in edit.cells]
    return f"set {listing(cells, 3)} for {name}"


def _record_in_words(edit: RowEdit) -> str:
    return "the header" if edit.kind == "header" else quoted(", ".join(filter(None, _names(edit))) or "a row", 80)


def _names(edit: RowEdit) -> list[str]:
    told = (MARK_OF, HIDDEN_PROJECT)
    key = [text for label, text in edit.record.key.items() if not label.startswith(" ") or label.startswith(told)]
    return [*(key if any(key) else islice(filter(None, edit.record.rest.values()), 2)), *edit.record.id.values()]


def _about_edit(tables: Tables, name: str, table: EditedTable, doubt: Doubt) -> Question:
    def answer(label: str, **where: object) -> Answer:
        return Answer(label, {"kind": "answer", "table": name, "question": name_of_doubt(doubt), **where})

    about, edit, cell, row, column = doubt
    records, drop, opening = table.records, answer("Drop the edit"), f"You {edit_in_words(edit)}"
    if about == "row" and not name.startswith(SHEET) and (left_out := tables.left_out.named_by(name, edit.record)):
        parts = f"{opening}, but {left_out[0]} is left out ", *left_out[1], ". The edit is kept, in case that changes."
        return Question(Message("edited-row-left-out", *parts), [drop], name)
    if about == "row":
        namesakes = [at for at in records.namesakes(edit.record) if at > records.layout.header_row]
        likeliest = records.likeliest(edit.record)
        rows = list(dict.fromkeys([*(at for at in likeliest if at in namesakes), *namesakes, *likeliest]))
        why = "it is not certain which row that is now" if namesakes else "that row is no longer there"
        text = f"{opening}, but {why}. The edit is kept, and is not being used."
        verb = "Delete" if edit.deleted else "Apply to"
        offered = [at for at in rows if at not in table.deleted and not records.was_beside(edit.record, at)][
            :MOST_SUGGESTIONS
        ]
        answers = [answer(f"{verb} {_row_in_words(table, at)}", row=at) for at in offered]
        return Question(Message("edited-row-in-doubt", text), [*answers, drop], name)
    assert row is not None
    if cell is None:
        text = f"{opening}, and your files now have that too. Theirs is used."
        answers = [answer("Use mine instead", row=row), answer("Keep both", keeps_both=True), answer("Drop mine")]
        return Question(Message("added-row-in-files", text), answers, name, row)
    if about == "value":
        theirs = table.was[row, column or 0]
        text = f"You changed {cell.header or f'column {column_letter(column or 0)}'} for {_record_in_words(edit)} "
        text += f"from {quoted(cell.was)} to {quoted(cell.now)}, and your files now have {quoted(theirs)}."
        answers = [answer("Keep mine", row=row, column=column), answer(f"Use {quoted(theirs)}")]
        return Question(Message("edited-cell-changed", text, " Yours is used."), answers, name, row, column)
    headers, same = records.layout.headers, records.columns.get(header_key(cell.header), [])
    columns = same[:_MOST_COLUMNS_OFFERED] or _columns_that_fit(
        table, tables.records(name).layout.fields, edit, cell, row
    )
    if (together := len(table.asked_with(doubt))) > 1:
        text = f"You edited {together} cells under {quoted(cell.header)}, but that column is no longer there."
        answers = [answer(f"Put them in {_column_in_words(headers, at)}", row=row, column=at) for at in columns]
        message = Message("edited-column-in-doubt", text, " The edits are kept, and are not being used.")
        return Question(message, [*answers, answer("Drop the edits")], name)
    why = "it is not certain which column that is now" if same or not cell.header else "that column is no longer there"
    text = f"You {edit_in_words(edit.model_copy(update={'cells': [cell]}))}"
    text += f", with {quoted(cell.now)} under {quoted(cell.header)}" if edit.kind == "added" else ""
    answers = [answer(f"Put it in {_column_in_words(headers, at)}", row=row, column=at) for at in columns]
    message = Message("edited-column-in-doubt", f"{text}, but {why}. The edit is kept, and is not being used.")
    return Question(message, [*answers, drop], name, row)


def _columns_that_fit(
    table: EditedTable, fields: Mapping[int, str], edit: RowEdit, cell: CellEdit, row: int
) -> list[int]:
    """Those that are read as its own was. Failing that, one that holds the old text, or a new one that is not read."""
    labels, record = table.records.labels, edit.record
    known = {*record.id, *record.key, *record.rest, *(header_key(one.header) for one in edit.cells)}
    new = [at for at, label in enumerate(labels) if label not in known]
    holders = [at for at in range(len(labels)) if cell.was and cell_of(table.own_cells(row), at) == cell.was]
    alike = [at for at in new if fields.get(at) == cell.field]
    return list(dict.fromkeys(alike or [*holders, *(at for at in new if at not in fields or not cell.field)]))[
        :_MOST_COLUMNS_OFFERED
    ]


def _column_in_words(headers: Sequence[str], column: int) -> str:
    return f"column {column_letter(column)}, {headers[column][:40]}".rstrip(", ")


def _row_in_words(table: EditedTable, row: int) -> str:
    cells = [*islice(filter(None, table.base[row]), 6), *filter(None, table.records.unshown(row))]
    return quoted(", ".join(cell[:30] for cell in cells), 80)


def _about_sheet(sheet: str, mends: Sequence[RowEdit], present: Sequence[str]) -> Question:
    def answer(label: str, heir: str | None) -> Answer:
        return Answer(label, {"kind": "move mends", "sheet": sheet, "heir": heir})

    text = f"You edited {count(len(mends), 'row')} of {title_of(SHEET + sheet)}, which is no longer there."
    siblings = [one for one in present if one.partition("#")[0] == sheet.partition("#")[0]] or present
    answers = [answer(f"Apply to {title_of(SHEET + one)}", one) for one in siblings[:8]]
    message = Message("mended-sheet-gone", text, " The edits are kept, and are not being used.")
    return Question(message, [*answers, answer("Drop the edits", None)])
