"""Places each message on the cell, column or table that it is about, and links its remedies to their controls."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from clusterhire.errors import SCREENFUL, InputError
from clusterhire.messages import Cell, Message, Part, Remedy, Subject
from clusterhire.readers.tables.plausibility import IMPLAUSIBLE
from clusterhire.workbench.edits import EditedTable
from clusterhire.workbench.questions import Answer, Question, questions_of
from clusterhire.workbench.remedies import answers_to
from clusterhire.workbench.role_doubts import role_doubts
from clusterhire.workbench.tables import SHEET, TITLES, Tables
from clusterhire.workbench.wording import SETTINGS, TERMS, page_words

MOST_MARKS = 200
_MOST_SEARCHED = 40
_WHERE_TO_SEARCH = {"expert": ("experts",), "project": ("projects",)}
_SEARCH_ORDER = ("projects", "roles", "collaborations", "experts")


@dataclass(frozen=True)
class Phrase:
    """A stretch of a message's words. That of a remedy is a link, if it has a control to open."""

    text: str
    setting: str | None = None  # the setting that it opens
    sheet: str | None = None  # or the sheet in which it opens a column's menu
    column: int | None = None  # with none, the page asks which
    term: str | None = None  # or the term of the scenario that it leads to


@dataclass(frozen=True)
class Mark:
    """A message as the page shows it.

    `table` is a kind of table, or a sheet's name after "file:". Rows count from 0, with any above the header.
    """

    text: str
    phrases: Sequence[Phrase]  # the same words
    is_fault: bool
    is_urgent: bool
    missing_table: str | None  # a kind of table that the user could type in
    table: str | None
    row: int | None
    column: int | None  # None where the message is about no one cell of its row
    answers: Sequence[Answer] = ()


class _Spot(NamedTuple):
    """The `table`, `row` and `column` of a mark."""

    table: str | None = None
    row: int | None = None
    column: int | None = None


def marks_of(tables: Tables) -> Iterator[Mark]:
    """Faults first, and then warnings."""
    files, result = tables.files, tables.result
    for fault in result.faults:
        yield replace(_mark(tables, fault, _spot_of(tables, fault), is_fault=True), answers=answers_to(fault, files))
    for error in files.files.values():
        if isinstance(error, InputError) and error.faults[0] not in result.faults:
            yield _mark(tables, error.faults[0].within("file-not-used", "Not used. "))
    yield from (mark_for(tables, question) for question in questions_of(tables))
    yield from (replace(_mark(tables, one, _spot_of(tables, one)), is_urgent=True) for one in role_doubts(tables))
    # The files that could not be opened are listed above, whether or not the reading came to them.
    for number, warning in enumerate(one for one in result.warnings if one.code != "file-passed-over"):
        spot = _spot_of(tables, warning)
        if spot.row is None and number < _MOST_SEARCHED:
            spot = _found_by_subjects(tables, warning, spot)
        yield replace(_mark(tables, warning, spot), answers=answers_to(warning, files))


def mark_for(tables: Tables, question: Question) -> Mark:
    mark = _mark(tables, question.message, _Spot(*question[2:]))
    return replace(mark, is_urgent=True, answers=question.answers)


def marks_for(tables: Tables, messages: Sequence[Message]) -> list[Mark]:
    """For a refusal, a caution, or a solve that failed."""
    return [_mark(tables, message, _spot_of(tables, message)) for message in messages[:SCREENFUL]]


def notes_of(tables: Tables) -> list[list[Phrase]]:
    return [_phrases(tables, note, _spot_of(tables, note)) for note in tables.result.notes if note.code != "figures"]


def _mark(tables: Tables, message: Message, spot: _Spot | None = None, is_fault: bool = False) -> Mark:
    spot = spot or _Spot()
    if message.source and spot.table:  # the page shows the place as a link
        message = message.replace(source="", row=None, column="")
        if not message.code.startswith("rule-"):  # a rule that is cited begins with a name or a tag
            message = message.capitalised()
    phrases = _phrases(tables, message, spot)
    missing = _table_named_in(message) if message.code == "missing-table" else None
    text = "".join(phrase.text for phrase in phrases)
    return Mark(text, phrases, is_fault, message.code.startswith(IMPLAUSIBLE), missing, *spot)


def _phrases(tables: Tables, message: Message, spot: _Spot) -> list[Phrase]:
    def phrase(part: Part, text: str) -> Phrase:
        if not isinstance(part, Remedy):
            return Phrase(text)
        if part.option in SETTINGS:
            return Phrase(text, setting=part.option)
        if part.option in TERMS:
            return Phrase(text, term=TERMS[part.option])
        if message.code == "unmatched-column":  # its column is gone, so only the settings still list the choice
            return Phrase(text, setting="columns")
        if part.option != "column" and not (part.option == "ignore" and spot.column is not None):
            return Phrase(text)
        if spot.table and spot.table.startswith(SHEET):
            return Phrase(text, sheet=spot.table, column=spot.column)
        outlines = tables.files.result.outlines.items()
        return Phrase(text, sheet=next((SHEET + name for name, one in outlines if one.kind == spot.table), None))

    return [phrase(part, text) for part, text in page_words(message)]


def _table_named_in(message: Message) -> str | None:
    return next((subject.name for subject in message.subjects if subject.kind == "table"), None)


def _spot_of(tables: Tables, message: Message) -> _Spot:
    """From the message's own cell or place. A row at or above the header stands for the whole column."""
    source, row, column = message.cell or Cell(message.source, message.row)
    kinds = {TITLES[kind]: kind for kind in tables.kinds}
    if (name := kinds.get(source) or (SHEET + source if source in tables.files.sheets else None)) is None:
        kind = _table_named_in(message)
        return _Spot(kind if kind in tables.kinds else None)
    table, header_row = tables.named(name)
    return _Spot(name, row - 1 if row and header_row < row - 1 < len(table.rows) else None, column)


def _found_by_subjects(tables: Tables, message: Message, spot: _Spot) -> _Spot:
    """The first cell that holds the message's first subject, within whatever is known of its place."""
    subject = next((one for one in message.subjects if one.kind not in ("table", "header")), None)
    if subject is None:
        return spot
    kinds = [kind for kind in _WHERE_TO_SEARCH.get(subject.kind, _SEARCH_ORDER) if kind in tables.kinds]
    for name in [spot.table] if spot.table else kinds:
        for row, column in _cells_with(subject, *tables.named(name)):
            if spot.column in (None, column):
                return _Spot(name, row, column)
    return spot


def _cells_with(subject: Subject, table: EditedTable, header_row: int) -> Iterator[tuple[int, int]]:
    """A name fills its cell, but a skill or a value may be one of a list."""
    word = re.compile(rf"(?<!\w){re.escape(subject.name)}(?!\w)")
    matches = word.fullmatch if subject.kind in ("expert", "project") else word.search
    for row, cells in islice(enumerate(table.rows), header_row + 1, None):
        yield from ((row, column) for column, cell in enumerate(cells) if subject.name in cell and matches(cell))
