"""Finds the cell, column or table that each fault and doubt is about."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.readers.files.grid import column_letter
from clusterhire.workbench.edits import Edited
from clusterhire.workbench.tables import SHEET, TITLES, Tables
from clusterhire.workbench.wording import for_the_page

MOST_MARKS = 200
_MOST_SEARCHED = 40
_PLACE = re.compile(r"(?:, row (\d+))?(?:, column (\w+(?: \(.*?\))?))?: (.*)", re.DOTALL)
_SEARCH_ORDER = ("projects", "roles", "collaborations", "experts")


@dataclass(frozen=True)
class Mark:
    """`table` is a kind of table, or a sheet's name after "file:". Rows count from 0, with any above the header."""

    text: str
    is_fault: bool
    table: str | None = None
    row: int | None = None
    column: int | None = None


@dataclass(frozen=True)
class _Place:
    table: str
    content: Edited
    headers: Sequence[str]
    header_row: int


def marks_of(tables: Tables) -> Iterator[Mark]:
    """Faults first."""
    files, attempt = tables.files, tables.attempt
    places = {
        name: _Place(SHEET + name, one, files.headers(name), files.header_row(name))
        for name, one in files.sheets.items()
    }
    if tables.edits or attempt.warnings or not files.files:
        places |= {TITLES[kind]: _Place(kind, one, tables.fields[kind], 0) for kind, one in tables.tables.items()}
    yield from (_of_fault(fault, places, True) for fault in attempt.faults)
    for error in files.files.values():
        if isinstance(error, InputError) and error.faults[0] not in attempt.faults:
            yield Mark(for_the_page(f"Not used. {error}"), False)
    for place in places.values():
        yield from (Mark(one.text, False, place.table, one.row, one.column) for one in place.content.doubts)
    for name in files.sources.mends.keys() - files.sheets.keys():
        if files.sources.mends[name]:
            yield Mark(f"You mended {name}, which is no longer there. That is kept in case it returns.", False)
    warnings = (text for text in attempt.warnings if not text.startswith("Passed over a file"))
    for number, text in enumerate(warnings):
        yield _of_warning(text, places, number < _MOST_SEARCHED)


def _of_fault(fault: Message, places: dict[str, _Place], is_fault: bool) -> Mark:
    text = for_the_page(fault.message[:1].upper() + fault.message[1:])
    if (place := places.get(fault.source)) is None:
        return Mark(for_the_page(str(fault)), is_fault)
    label = fault.column.partition(" (")[0] or (fault.options[0] if len(fault.options) == 1 else "")
    column = next(
        (at for at, header in enumerate(place.headers) if label and label in (column_letter(at), header)), None
    )
    row = fault.row - 1 if fault.row and place.header_row < fault.row - 1 < len(place.content.rows) else None
    return Mark(text, is_fault, place.table, row, column)


def _of_warning(text: str, places: dict[str, _Place], may_search: bool) -> Mark:
    """A warning is a sentence, whose opening or whose first quotation says where to look."""
    source = max(
        (name for name in places if text.startswith(name) and _PLACE.match(text, len(name))), key=len, default=None
    )
    if source is None:
        mark, searched = (
            Mark(for_the_page(text), False),
            [places[TITLES[kind]] for kind in _SEARCH_ORDER if TITLES[kind] in places],
        )
    else:
        row, column, message = _PLACE.findall(text[len(source) :])[0]
        column = column or "".join(re.findall(r"column ([A-Z]{1,3})\b", message)[:1])
        mark, searched = (
            _of_fault(Message("warning", message, source=source, row=int(row or 0), column=column), places, False),
            [places[source]],
        )
    searched = [place for name, place in places.items() if text.startswith(f"{name} is ")] or searched
    quotation = re.search(r'"(.+?)(?:\.\.\.)?"', text)
    if not (quotation and may_search and mark.row is None and mark.column is None):
        return mark
    for place in searched:
        if source and quotation[1] in place.headers:
            return replace(mark, column=list(place.headers).index(quotation[1]))
        word = re.compile(rf"(?<!\w){re.escape(quotation[1])}(?!\w)")
        for at, cells in islice(enumerate(place.content.rows), place.header_row + 1, None):
            for number in (number for number, cell in enumerate(cells) if quotation[1] in cell and word.search(cell)):
                return replace(mark, table=place.table, row=at, column=number)
    return mark
