"""Finds the columns by which an extra table refers to the experts or the projects, from how well their cells agree."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clusterhire.errors import quoted
from clusterhire.model.names import nearest
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import LIKELY, ranks_of
from clusterhire.readers.cells.vocabulary import mentions, words
from clusterhire.readers.tables.rows.roster import Roster, check_for_namesakes, filled_down, reference_key
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.words import listing

AGREES = 0.5

_REFERENCES = {"experts": ("name", "email", "id"), "projects": ("name", "id")}
_IDENTITY = ("name", "first", "last", "email", "id", "person", "project")


class Reference(NamedTuple):
    """The columns in which a sheet names rows of a roster: one, or first and last names."""

    agreement: float
    columns: tuple[int, ...]

    def cells(self, sheet: Sheet) -> list[str]:
        if len(self.columns) == 1:
            return list(map(str.strip, sheet.columns[self.columns[0]]))
        parts = zip(*(sheet.columns[at] for at in self.columns), strict=True)
        return [" ".join(map(str.strip, part)).strip() for part in parts]

    def claim(self, sheet: Sheet, field: str) -> list[str]:
        for at in self.columns:
            sheet.release(at)
            sheet.use(at, field)
        return self.cells(sheet)


def reference_to(roster: Roster, sheet: Sheet, field: str | None = None) -> Reference | None:
    """The best, if any agrees. `field` is what the user would call it in `--column`."""
    if field and len(sheet.fields.get(field, ())) == 1 and (sheet.header.is_tidy or sheet.choice_for(field)):
        return Reference(1, (sheet.fields[field][0],))
    found = []
    for columns, merit in _candidates(roster, sheet):
        cells = Reference(0, columns).cells(sheet)
        if (agreement := roster.agreement(cells)) >= AGREES:
            found.append((agreement + merit * 0.1 + contents.share(cells, bool) * 0.01, Reference(agreement, columns)))
    return max(found, key=lambda one: one[0])[1] if found else None


def _candidates(roster: Roster, sheet: Sheet) -> Iterator[tuple[tuple[int, ...], float]]:
    """Each with the merit of its header. Any small numbers agree with ids, so numbers need a header that says so."""
    if roster.kind == "experts" and {"first", "last"} <= sheet.fields.keys():
        yield (sheet.fields["first"][0], sheet.fields["last"][0]), 2
    for at, header in enumerate(sheet.headers):
        ranks = ranks_of(header, roster.kind, False) if header else {}
        named = [name for name in _REFERENCES[roster.kind] if ranks.get(name, LIKELY) < LIKELY]
        if named:
            is_bare = sheet.in_english[at] in ("id", "name", "code", "title")
            yield (at,), 1 if is_bare else 2 if named == ["name"] else 3
        elif (
            not mentions(header, words("someone_else"))
            and contents.share(contents.sample(sheet.columns[at]), contents.is_text) > 0.5
        ):
            yield (at,), 0


def name_rows(sheet: Sheet, reference: Reference, roster: Roster, field: str, strict: bool = False) -> None:
    """Say whom each row of an extra table is about, and drop those about someone who was left out.

    Rows about nobody known are passed over with a warning; if `strict` they stay, for the model to refuse.
    """
    cells = reference.claim(sheet, field)
    cells = cells if strict and sheet.kind != "roles" else filled_down(sheet, cells)
    check_for_namesakes(sheet, reference.columns[0], cells, roster)
    sheet.names = roster.resolved(cells)
    roster.drop_left_out(sheet)
    if not strict and (unknown := [name for name in dict.fromkeys(sheet.names) if roster.find(name) is None]):
        near = nearest(unknown[0], roster.directory.names, 0.75)
        hint = f" Is {quoted(unknown[0])} {quoted(near)}?" if near and not unknown[0][-1:].isdigit() else ""
        sheet.warn(
            "unknown-names",
            f"passed over {listing(list(map(quoted, unknown)), 4)}, not among the {roster.kind}.{hint}",
            about=unknown[0],
        )
        strangers = set(unknown)
        sheet.drop(at for at, name in enumerate(sheet.names) if name in strangers)
    for name in _IDENTITY if not strict else ():
        sheet.fields.pop(name, None)


def shared_columns(extra: Sheet, main: Sheet) -> list[tuple[int, int]]:
    """Pairs of a column of the extra table and one of the main, such as Grade, by which each main row finds its own."""
    found = []
    mains = {
        at: {reference_key(cell) for cell in set(main.columns[at])} - {""}
        for at in sorted(
            [
                *main.unread(),
                *(at for name in ("title", "level") for at in main.fields.get(name, ())),
                *(at for at, name in main.used.items() if name in ("title", "type", "qualification")),
            ]
        )
    }
    values = {
        at
        for name in ("cost", "rate", "bill", "skills", "currency", "unit", "headcount")
        for at in extra.fields.get(name, ())
    }
    for theirs in (at for at in range(len(extra.headers)) if at not in values):
        keys = {reference_key(cell) for cell in set(extra.columns[theirs])} - {""}
        is_text = contents.share(contents.sample(extra.columns[theirs]), contents.is_text) > 0.5
        merits = {
            ours: len(keys & own) / min(len(keys), len(own)) + same_header
            for ours, own in mains.items()
            if keys & own and ((same_header := extra.in_english[theirs] == main.in_english[ours] != "") or is_text)
        }
        if merits and merits[best := max(merits, key=merits.__getitem__)] >= AGREES:
            found.append((theirs, best))
    return found


def _rows_by_key(extra: Sheet, main: Sheet, pairs: Sequence[tuple[int, int]], field: str) -> list[list[int]]:
    """For each row of the main sheet, the rows of the extra table that have its values in the shared columns."""
    theirs = zip(*(filled_down(extra, extra.use(at, field)) for at, _ in pairs), strict=True)
    ours = zip(*(main.use(at, main.used.get(at, field)) for _, at in pairs), strict=True)
    rows = defaultdict(list)
    for at, key in enumerate(theirs):
        rows[tuple(map(reference_key, key))].append(at)
    for at, _ in pairs:
        extra.release(at)
    return [rows.get(tuple(map(reference_key, key)), []) if any(key) else [] for key in ours]


def _rows_by_name(extra: Sheet, main: Sheet) -> list[list[int]]:
    """The same, once both have their rows named."""
    rows = defaultdict(list)
    for at, name in enumerate(extra.names):
        rows[name].append(at)
    return [rows.get(name.strip(), []) for name in main.names]


class Joined(NamedTuple):
    """An extra table, and for each row of each main sheet, the rows of it that belong there."""

    sheet: Sheet
    rows: dict[Sheet, list[list[int]]]

    @staticmethod
    def by_name(extra: Sheet, roster: Roster) -> "Joined":
        if reference := reference_to(roster, extra):
            name_rows(extra, reference, roster, "name")
        return Joined(extra, {main: _rows_by_name(extra, main) for main in roster.sheets})

    @staticmethod
    def by_shared_columns(extra: Sheet, roster: Roster, field: str) -> "Joined":
        pairs = {main: shared_columns(extra, main) for main in roster.sheets}
        return Joined(
            extra, {main: _rows_by_key(extra, main, own, field) if own else [] for main, own in pairs.items()}
        )

    @staticmethod
    def by_anything(extra: Sheet, roster: Roster) -> "Joined":
        """By name if it can be."""
        if reference_to(roster, extra):
            return Joined.by_name(extra, roster)
        return Joined.by_shared_columns(extra, roster, "type")

    @property
    def is_joined(self) -> bool:
        return any(self.rows.values())

    def looked_up(self, main: Sheet, cells: Sequence[str], what: str) -> list[str]:
        """For each row of the main sheet, the one value that its rows here give."""
        found: dict[tuple[int, ...], str] = {}
        for rows in set(map(tuple, self.rows[main])):
            given = [at for at in rows if cells[at].strip()]
            for at in (at for at in given if cells[at] != cells[given[0]]):
                first = self.sheet.rows[given[0]]
                self.sheet.fault(
                    at,
                    None,
                    "conflicting-rows",
                    f"This row and row {first} give two different {what}s for the same thing. Keep one.",
                )
            found[rows] = cells[given[0]] if given else ""
        return [found[tuple(rows)] for rows in self.rows[main]]
