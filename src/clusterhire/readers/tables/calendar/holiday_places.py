"""Whose holidays they are, where a list says so by place: in a column, in a column for each, or in its name."""

import re
from collections import defaultdict
from collections.abc import Collection

from clusterhire.errors import quoted
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.vocabulary import mentions, says, words
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.words import listing

Tags = list[list[str]]  # by row: the tag of each place that has it, or a blank for everyone
Values = dict[str, dict[str, str]]  # by the header of a column of the people: its values, by their folded form


def whose_holidays(sheet: Sheet, people: Roster) -> Tags | None:
    """None if nothing says where."""
    chosen = [at for at, name in sheet.used.items() if name == "person" and sheet.choice_of(name, at)]
    if not chosen and (sheet.names or not sheet.reading.infers or sheet.reading.is_turned_off(sheet.kind, "person")):
        return None
    values = _values_of(people)
    if chosen:
        return _by_column(sheet, chosen, values)
    places = {header: own for header, own in values.items() if mentions(header, words("place"))}
    return _by_column(sheet, sheet.unread(), values) or _by_marks(sheet, values) or _by_name(sheet, places)


def _values_of(people: Roster) -> Values:
    spelling, found = dict[str, str](), defaultdict[str, dict[str, str]](dict)
    for main in people.with_left_out().sheets:
        for at, header in enumerate(main.headers):
            if header and main.used.get(at) not in ("name", "email", "id"):
                cells = {cell.strip() for cell in set(main.columns[at]) if cell.strip()}
                found[spelling.setdefault(fold(header), header)] |= {fold(cell): cell for cell in sorted(cells)}
    return found


def _by_column(sheet: Sheet, columns: list[int], values: Values) -> Tags | None:
    def merit(column: int, header: str) -> int:
        is_a_place = mentions(header, words("place")) or fold(header) == fold(sheet.headers[column])
        named = {fold(one) for cell in set(sheet.columns[column]) for one in _places_in(cell, values[header])} - {""}
        shared = [place for place in named & values[header].keys() if is_a_place or contents.is_text(place)]
        return len(shared) + is_a_place if shared and (is_a_place or 2 * len(shared) >= len(named)) else 0

    best, column, header = max(((merit(at, one), at, one) for at in columns for one in values), default=(0, 0, ""))
    if not best:
        return None
    cells, known = sheet.use(column, "person"), values[header]
    places = {cell: _places_in(cell, known) for cell in set(cells)}
    if elsewhere := sorted({place for own in places.values() for place in own if place and fold(place) not in known}):
        text = f"nobody's {header} is {listing(list(map(quoted, elsewhere)), 3)}, so nobody has those holidays. "
        sheet.warn("holidays-for-nobody", text, "If someone should, spell the two alike.", column=column)
    elif not sheet.choice_of("person", column):
        _note(sheet, f"each holiday is for the people of its {header}.")
    return [
        [f"{header}={one}" if one else "" for one in places[cell] if not one or fold(one) in known] for cell in cells
    ]


def _places_in(cell: str, known: Collection[str]) -> list[str]:
    if fold(cell) in known:
        return [cell.strip()]
    if not cell.strip() or says(cell, "everyone"):
        return [""]
    return [place.strip() for place in re.split(r"[,;/|&\n]| and ", cell) if place.strip()]


def _by_marks(sheet: Sheet, values: Values) -> Tags | None:
    for header, known in values.items():
        marked = [
            at for at in sheet.unread() if fold(sheet.headers[at]) in known and contents.is_text(sheet.headers[at])
        ]
        if marked:
            _note(sheet, f"each holiday is for the people of each {header} that has a mark.")
            tags = [f"{header}={sheet.headers[at]}" for at in marked]
            rows = zip(*(sheet.use(at, "person") for at in marked), strict=True)
            return [[tag for tag, cell in zip(tags, row, strict=True) if _is_a_mark(cell)] for row in rows]
    return None


def _is_a_mark(cell: str) -> bool:
    return cell.strip() not in ("", "0") and not says(cell, "no") and not says(cell, "nothing")


def _by_name(sheet: Sheet, places: Values) -> Tags | None:
    titles = " ".join([sheet.grid.name, *(cell for row in sheet.grid.rows[: max(sheet.header.at, 0)] for cell in row)])
    padded = f" {_words(titles)} "
    for header, known in places.items():
        if named := [place for place in known.values() if contents.is_text(place) and f" {_words(place)} " in padded]:
            _note(sheet, f"by its name, these holidays are for the people whose {header} is {listing(named)}.")
            return [[f"{header}={place}" for place in named]] * len(sheet.rows)
    return None


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def _note(sheet: Sheet, text: str) -> None:
    sheet.note("holidays-by-place", text, " To give them to all, use ", sheet.choosing("person"), ".")
