"""Reads the cells of a column that may be a kind, a target, a status, the incumbents of roles, or their splits."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from clusterhire.errors import BadValueError, quoted
from clusterhire.model.calendar import KINDS
from clusterhire.model.input import firm_columns
from clusterhire.model.input.dated_columns import MOST_HOURS_A_WEEK
from clusterhire.model.input.table import CALENDAR_FIELDS
from clusterhire.model.names import nearest
from clusterhire.model.values import fold
from clusterhire.readers.cells.skills import literal
from clusterhire.readers.cells.vocabulary import mentions, says, words
from clusterhire.readers.tables.rows.filters import means_signed
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.sheet import Sheet

_SEPARATORS = (r"[;|\n\r]", r"[/&+]| and ", ",")  # between names, the surest first


class CellReader(NamedTuple):
    """`read` gives a cell's value in the tidy form, which is empty for a blank, or raises ValueError."""

    read: Callable[[str], Any]
    is_a_slip: Callable[[str], bool] = lambda cell: False  # of a bad cell: it is still about the right thing
    rest_of: Callable[[str], Any] = lambda cell: ""  # what can be used of a bad cell


def reader_for(field: str, sheet: Sheet, column: int, people: Roster | None) -> CellReader:
    """Only the incumbents need `people`."""
    if people is not None and field == "person":
        return CellReader(
            partial(_incumbents, people=people),
            partial(_is_nearly_someone, people=people),
            partial(_known_in, people=people),
        )
    if field == "target":
        return _targets(sheet, column)
    # Under a tidy header, a cell says just what the tidy form lets it.
    tidy = CALENDAR_FIELDS[sheet.kind]
    is_free = sheet.reading.infers and (tuple(sheet.headers[: len(tidy)]) != tidy or sheet.headers[column] != field)
    if field == "kind":
        return CellReader(
            _kind if is_free else firm_columns.kind_word, lambda cell: bool(nearest(fold(cell), KINDS, 0.75))
        )
    if field == "status":
        is_a_flag = means_signed(sheet.headers[column])
        more = ["yes"] * is_a_flag + ["maybe_signed"] * bool(sheet.choice_of(field, column))
        return CellReader(partial(_status, is_free=is_free, more=more), firm_columns.is_nearly_signed)
    return CellReader(_split)


def kind_named(text: str) -> str | None:
    """From an employment type, or the name of a sheet. A fixed-term contract is a member of staff's."""
    kinds = [kind for kind in ("candidate", "contractor", "staff") if mentions(text, words(kind))]
    is_only_a_contract = not mentions(text, words("contractor") - {"contract"})
    return "staff" if kinds == ["contractor", "staff"] and is_only_a_contract else next(iter(kinds), None)


def _kind(cell: str) -> str:
    return kind_named(cell) or firm_columns.kind_word(cell)


def _status(cell: str, is_free: bool, more: Sequence[str]) -> str:
    """`more` are further lists of words that mean signed in this column."""
    if is_free and (means_signed(cell) or any(says(cell, name) for name in more)):
        return "signed"
    return "signed" if firm_columns.is_signed(cell) else "bid"


def _split(cell: str) -> str:
    return "yes" if says(cell, "yes") else "no" if says(cell, "no") else firm_columns.split_word(cell)


def _targets(sheet: Sheet, column: int) -> CellReader:
    """Plain numbers are in the header's unit, or else are fractions, or percentages if they can only be those."""
    time, header = sheet.reading.working_time, sheet.in_english[column]
    plain = (cell for cell in set(sheet.columns[column]) if re.fullmatch(r"[0-9]+([.,][0-9]+)?", cell.strip()))
    bare = [float(cell.replace(",", ".")) for cell in plain]
    unit, has_fractions = time.share_unit(header), any(0 < number < 1 for number in bare)
    has_another_unit = re.search(r"[$€£(\[]", sheet.headers[column]) and not sheet.choice_of("target", column)
    if unit == 0.01 and has_fractions:  # as a spreadsheet keeps a percentage
        unit = None
    elif unit is None and max(bare, default=0) > MOST_HOURS_A_WEEK and not has_fractions and not has_another_unit:
        unit = 0.01

    def read(cell: str) -> str:
        if (share := time.share(cell, unit)) > 1:
            raise BadValueError("target-too-large", firm_columns.target_too_large(share))
        return f"{100 * share:.10f}%"

    return CellReader(read)


def _incumbents(cell: str, people: Roster) -> tuple[str, ...]:
    found = {name: people.find(name) for name in _names_in(cell, people)}
    for name in (name for name, known in found.items() if known is None):
        if example := people.namesakes.get(fold(name)):
            text = f"Several experts are called {quoted(name)}. Say which, as in {example}."
            raise BadValueError("ambiguous-name", text)
        if not (says(name, "nothing") or says(name, "nobody") or mentions(name, words("placeholder"))):
            people.directory.index(name)  # which raises, with the nearest name
    return tuple(sorted(set(filter(None, found.values()))))


def _known_in(cell: str, people: Roster) -> tuple[str, ...]:
    return tuple(sorted(set(filter(None, map(people.find, _names_in(cell, people))))))


def _names_in(cell: str, people: Roster) -> list[str]:
    return names_in(cell, lambda name: people.find(name) is not None)


def names_in(cell: str, is_a_name: Callable[[str], bool]) -> list[str]:
    listed = literal(cell) if cell.lstrip().startswith("[") and not is_a_name(cell) else None
    if isinstance(listed, list):
        return [name for name in (str(one).strip() for one in listed) if name]
    return _cut(cell.strip(), is_a_name, _SEPARATORS)


def _cut(text: str, is_a_name: Callable[[str], bool], separators: Sequence[str]) -> list[str]:
    """A name may itself hold a separator, so a text is cut only while it names nobody."""
    if not separators or is_a_name(text) or says(text, "nothing"):
        return [text] if text else []
    return [name for part in re.split(separators[0], text) for name in _cut(part.strip(), is_a_name, separators[1:])]


def _is_nearly_someone(cell: str, people: Roster) -> bool:
    names = _names_in(cell, people)
    return any(
        people.find(name) or fold(name) in people.namesakes or nearest(name, people.directory.names, 0.75)
        for name in names
    )
