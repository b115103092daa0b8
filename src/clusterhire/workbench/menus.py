"""What a cell of a rule may hold: the names in a table, and its `column=value` tags."""

from collections import Counter
from collections.abc import Iterable
from heapq import nsmallest
from typing import NamedTuple

from clusterhire.model.api import Kind, fold
from clusterhire.words import count, people
from clusterhire.workbench.tables import Tables

MOST_ENTRIES = 30
_PLACES_KEPT_FOR_TAGS = 10  # or a long list of names would crowd them out


class Entry(NamedTuple):
    """One line of a menu."""

    value: str
    note: str
    folded: str  # what typed text is looked for in
    is_tag: bool


class Menu(NamedTuple):
    """The entries that are shown, and how many more there are."""

    entries: list[Entry]
    more: int


def menu_for(entries: Iterable[Entry], typed: str) -> Menu:
    wanted = fold(typed)
    found = [entry for entry in entries if wanted in entry.folded]

    def best(is_tag: bool, most: int) -> list[Entry]:
        own = (entry for entry in found if entry.is_tag == is_tag)
        return nsmallest(most, own, key=lambda entry: (entry.folded != wanted, not entry.folded.startswith(wanted)))

    tags = best(True, MOST_ENTRIES)
    names = best(False, MOST_ENTRIES - min(len(tags), _PLACES_KEPT_FOR_TAGS))
    shown = [*names, *tags][:MOST_ENTRIES]
    return Menu(shown, len(found) - len(shown))


def entries_of(tables: Tables, kind: Kind) -> list[Entry]:
    """The names, and then the tags from the widest to the narrowest.

    They come from the cells, and not from the problem, since a rule is a fault until all of it has been typed.
    """
    if (table := f"{kind}s") not in tables.kinds:
        return []
    rows, headers = [row for row in tables.tables[table].rows[1:] if row and row[0].strip()], tables.headers[table]
    columns = [at for at, name in enumerate(headers) if at >= len(tables.fields[table]) or name in ("kind", "status")]
    tags = Counter(
        f"{headers[at]}={row[at].strip()}" for row in rows for at in columns if at < len(row) and row[at].strip()
    )
    are_people = table == "experts"
    names = [Entry(row[0].strip(), "person" if are_people else "project", fold(row[0]), False) for row in rows]
    return names + [
        Entry(tag, people(size) if are_people else count(size, "project"), fold(tag), True)
        for tag, size in tags.most_common()
    ]
