"""Finds and reads the columns that describe a firm as it is: kind, target, status, person and split.

Their headers are everyday words, which are as often about something else. So no header alone makes a column one of
them: its cells must bear that out. And unless the user has surely meant it, a bad cell gets a warning and no more.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from clusterhire.errors import message_of, quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.calendar import KINDS
from clusterhire.model.input.coded import looked_up, some_of_each
from clusterhire.model.input.table import CALENDAR_FIELDS, FIRM_FIELDS, Table
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import LIKELY, ranks_of
from clusterhire.readers.cells.vocabulary import says
from clusterhire.readers.files.grid import Unusable
from clusterhire.readers.tables.calendar.firm_cells import kind_named, reader_for
from clusterhire.readers.tables.rows.joins import Joined
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.header import columns_called
from clusterhire.readers.tables.sheets.reading import field_key
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.words import count, listing

_SHARED_USES = (None, "filter", "status", "title", "type")  # a column that has one of these may be read as well
_USUAL = {"kind": "contractor", "status": "bid"}  # these say no more than a blank does
_HOLDS = {
    "kind": "staff, contractor or candidate",
    "target": "shares of time, such as 80%",
    "status": "signed",
    "person": "names of experts",
    "split": "yes or no",
}
_IF_BLANK = {
    "kind": "they count as a contractor",
    "target": "the usual target holds",
    "status": "it counts as a bid",
    "person": "such a name is passed over",
    "split": "it counts as blank",
}

Groups = Sequence[Sequence[int]]  # rows of a sheet that are about one person or project


class FirmColumn:
    """A column that has a field's header, or was chosen for it. Nothing is reported before `take` or `pass_over`."""

    def __init__(self, sheet: Sheet, field: str, at: int, groups: Groups, people: Roster | None) -> None:
        self.sheet, self.field, self.at, self._groups = sheet, field, at, groups
        self._reader, self._cells = reader_for(field, sheet, at, people), sheet.columns[at]
        self._read: dict[str, Any] = {}
        reading = sheet.reading
        self._key = "roles.person" if field == "person" else field  # bookings and leave have a person too
        self.is_chosen = field_key(sheet.choice_of(field, at) or "person") != "person"
        tidy = CALENDAR_FIELDS[sheet.kind]
        self.is_tidy = tuple(sheet.headers[: len(tidy)]) == tidy and sheet.headers[at] == field
        self._is_replayed = sheet.headers[at] in reading.earlier_columns.get(f"{sheet.kind}.{field}", ())

    def _value(self, cell: str) -> Any:
        """A message, for a bad cell."""
        if cell not in self._read:
            try:
                is_blank = not cell.strip() or (self.field != "person" and says(cell, "nothing"))
                self._read[cell] = "" if is_blank else self._reader.read(cell)
            except ValueError as error:
                self._read[cell] = message_of(error).capitalised()
            if isinstance(cell, Unusable):
                fix = "Recalculate and save the workbook, or type a value."
                self._read[cell] = Message("unusable-cell", f"The cell holds {cell}. {fix}")
        return self._read[cell]

    def _is_bad(self, cell: str) -> bool:
        return isinstance(self._value(cell), Message)

    def _fits(self, cell: str) -> bool:
        return self._reader.is_a_slip(cell) if self._is_bad(cell) else True

    @cached_property
    def _sample(self) -> dict[str, int]:
        """The commonest cells that are not blank, with their counts, so that the order of rows changes nothing."""
        times = Counter(self._cells)
        commonest = sorted(sorted(times), key=times.__getitem__, reverse=True)
        return {cell: times[cell] for cell in islice(filter(self._value, commonest), contents.SAMPLE)}

    @cached_property
    def _clashes(self) -> dict[int, int]:
        """Each row that differs from an earlier one about the same thing, with that row."""
        found: dict[int, int] = {}
        for rows in set(map(tuple, self._groups)):
            given = [at for at in rows if self._value(self._cells[at]) and not self._is_bad(self._cells[at])]
            values = [self._value(self._cells[at]) for at in given]
            found |= {at: given[0] for at, value in zip(given, values, strict=True) if value != values[0]}
        return found

    @cached_property
    def is_borne_out(self) -> bool:
        """Most of its cells fit the field, and some say more than a blank would."""
        if self.is_chosen or self._is_replayed:
            return True
        fitting = sum(times for cell, times in self._sample.items() if self._fits(cell))
        if 2 * fitting < sum(self._sample.values()) or 2 * len(self._clashes) > len(self._groups):
            return False
        cells = set(some_of_each(self._cells))
        return any(_beyond_a_blank(self.field, self._value(cell)) and self._fits(cell) for cell in cells)

    def pass_over(self) -> None:
        """Says why, unless the column is plainly of no account."""
        if self.field == "status" or not (self._clashes or any(map(self._is_bad, self._sample))):
            return
        why = "rows about one thing differ in it" if self._clashes else f"too few of its cells are {_HOLDS[self.field]}"
        fix = "If it should be, correct it. If not, use ", self.sheet.ignoring(self.at), "."
        parts = f"column {self.sheet.label(self.at)} was not read, since {why}. ", *fix
        is_doubtful = self.field == "person" or (not self._clashes and any(map(self._fits, self._sample)))
        if not is_doubtful and fold(self.sheet.headers[self.at]) != self.field:
            return
        self.sheet.explained.add(self.at)
        (self.sheet.warn if is_doubtful else self.sheet.note)("firm-column-not-used", *parts, column=self.at)

    def take(self) -> list[Any]:
        """Its values by row, in the tidy form. A bad cell is reported, and what is bad in it counts as blank."""
        sheet, cells = self.sheet, self._cells
        sheet.give(self.at, self.field)
        sheet.used[self.at] = self.field  # first, since unusable cells are reported with the other bad ones
        sheet.use(self.at, self.field)
        by_cell = {cell: self._value(cell) for cell in set(some_of_each(cells))}
        bad = {cell for cell, value in by_cell.items() if isinstance(value, Message)}
        problems = {at: by_cell[cells[at]] for at in sheet.matching(self.at, bad.__contains__)} if bad else {}
        for at, first in self._clashes.items():
            text = f"{quoted(cells[at])} differs from {quoted(cells[first])} in row {sheet.rows[first]}. Keep one."
            problems[at] = Message("conflicting-rows", text)
        self._report(problems)
        values = looked_up(by_cell, cells)
        for at in problems:
            values[at] = self._reader.rest_of(cells[at])
        return values

    def _report(self, problems: dict[int, Message]) -> None:
        sheet, rows = self.sheet, defaultdict(list)
        for at, message in sorted(problems.items()):
            if self.field == "status" or not (self.is_chosen or self.is_tidy):  # any status is a valid one
                rows[message].append(at)
            elif self.is_chosen:
                sheet.add_fault(at, self.at, message)
            else:
                way_out = " If the column is about something else, use ", Remedy("column", f"{self._key}="), "."
                sheet.add_fault(at, self.at, message.replace(parts=(*message.parts, *way_out)))
        for message, (first, *others) in rows.items():
            until = "the first stands" if first in self._clashes else _IF_BLANK[self.field]
            also = f" The same goes for {count(len(others), 'more row')}." if others else ""
            told = message.replace(parts=(*message.parts, f" Until then, {until}.{also}"))
            sheet.reading.warn(sheet.located(first, self.at, told))

    def note_effect(self, values: Sequence[Any]) -> None:
        """Tables that had this column before it meant anything now give another plan."""
        effect = _effect(self.field, values)
        if self.is_chosen and self.field == "status" and not effect:
            text = f"no cell of column {self.sheet.label(self.at)} says signed, so every project is a bid."
            self.sheet.warn("nothing-signed", text, column=self.at)
        elif effect and not (self.is_chosen or self._is_replayed):
            stages = sorted({cell.strip() for cell in self._sample if self._value(cell) == "signed"})
            if self.field == "status" and list(map(fold, stages)) != ["signed"]:
                effect += f". {listing(list(map(quoted, stages)), 4)} counts as signed"
            text = f"by column {self.sheet.label(self.at)}, {effect}. To plan without it, use "
            self.sheet.note("firm-column-read", text, Remedy("column", f"{self._key}="), ".", column=self.at)


def _beyond_a_blank(field: str, value: Any) -> Any:
    return "" if not value or value == _USUAL.get(field) else value


def _effect(field: str, values: Sequence[Any]) -> str:
    if field == "kind":
        staff, candidates = (values.count(kind) for kind in KINDS[1:])
        effects = {
            f"{count(staff, 'member')} of staff {'is' if staff == 1 else 'are'} paid anyway": staff,
            f"{count(candidates, 'candidate')} would be paid whether busy or not": candidates,
        }
        return " and ".join(text for text, number in effects.items() if number)
    number = values.count("signed") if field == "status" else sum(map(bool, values))
    effects_by_field = {
        "target": f"targets are set for {count(number, 'person', 'people')}",
        "status": f"every plan takes {count(number, 'signed project')}, and the rest are bids",
        "person": f"incumbents keep {count(number, 'role')}",
        "split": f"it is settled for {count(number, 'role')} whether work may be done in parts",
    }
    return effects_by_field[field] if number else ""


def candidates(sheet: Sheet, field: str, groups: Groups = (), people: Roster | None = None) -> list[FirmColumn]:
    """The columns that the user chose for a field, or else that have its header."""
    reading = sheet.reading
    if reading.calendar is None:
        return []
    chosen = sheet.choice_for(field)
    places = columns_called(chosen[1], sheet.headers) if chosen else []
    if chosen is None:
        earlier = reading.earlier_columns.get(f"{sheet.kind}.{field}", ())
        taken = {at for name, own in sheet.fields.items() if name != field for at in own}
        places = [at for at, header in enumerate(sheet.headers) if header in earlier] or [
            at
            for at, header in enumerate(sheet.headers)
            if ranks_of(header[:200], sheet.kind, True).get(field, LIKELY) <= (1 if reading.infers else 0)
            or (reading.infers and sheet.used.get(at) == field == "status")  # the cells gave lost deals away
            if at not in taken and sheet.used.get(at) in (field, *_SHARED_USES)
        ]
        places.sort(key=lambda at: fold(sheet.headers[at]) != field)
    return [FirmColumn(sheet, field, at, groups, people) for at in places]


def firm_values(
    sheet: Sheet, field: str, extras: Sequence[Joined] = (), skills: Collection[str] = (), people: Roster | None = None
) -> list[Any] | None:
    """By row, from the sheet's own column or else a joined table's. A column that is headed by a skill stays one."""
    if sheet.reading.calendar is None:
        return None
    own = candidates(sheet, field, _rows_of_one_name(sheet), people)
    joined = {
        column: extra.rows[sheet]
        for extra in extras
        for column in candidates(extra.sheet, field, extra.rows[sheet])
        if any(extra.rows[sheet])
    }
    found = [one for one in (*own, *joined) if one.is_chosen or one.is_tidy or not _is_a_skill(one, skills)]
    if (column := next((one for one in found if one.is_borne_out), None)) is None:
        for one in found:
            one.pass_over()
        return None
    values = column.take()
    if column in joined:
        values = [next(filter(None, map(values.__getitem__, rows)), "") for rows in joined[column]]
    elif groups := _rows_of_one_name(sheet):  # so that each name counts once
        for rows in groups:
            first = next(filter(None, map(values.__getitem__, rows)), "")
            for at in rows:
                values[at] = first if at == rows[0] else ""
    column.note_effect(values)
    return values


def kind_of_sheet(sheet: Sheet, people: Roster) -> str | None:
    """By its name, and only beside sheets of another kind, since any list of people may be called Staff."""
    reading, named = sheet.reading, {one: kind_named(one.grid.name) for one in people.sheets}
    if not reading.calendar or not reading.infers or reading.is_turned_off(sheet.kind, "kind"):
        return None
    if len(set(named.values())) < 2 or set(named.values()) <= {None, "staff"}:
        return None
    has_salaries = any("salary" in header for header in sheet.in_english)
    if (kind := named[sheet] or ("staff" if has_salaries else None)) not in (None, "contractor"):
        text = f"by its {'name' if named[sheet] else 'salaries'}, {_effect('kind', [kind] * len(set(sheet.names)))}. "
        is_in_doubt = not named[sheet] and sheet is not people.sheets[0]
        tell = sheet.warn if is_in_doubt else sheet.note
        text += "If they are vacancies, call the sheet so. " if is_in_doubt else ""
        tell("kind-of-sheet", text, "To pay everyone by the day worked, use ", Remedy("column", "kind="), ".")
    return kind


def incumbents_in(roles: Sheet, people: Roster) -> list[tuple[str, ...]] | None:
    """By row, without those who were left out. None if nobody is in any role."""
    named, gone = firm_values(roles, "person", people=people) or [], people.gone
    if lost := sorted(gone.intersection(name for names in named for name in names)):
        text = f"the roles of {listing(lost, 4)}, left out, go to others."
        roles.warn("incumbents-left-out", text, column=roles.fields["person"][0], about=lost[0])
    kept = [tuple(name for name in names if name not in gone) for names in named]
    return kept if any(kept) else None


def read_otherwise(sheet: Sheet, tables: Sequence[Table]) -> Iterator[int]:
    """The sheet's columns that would not give each of its rows the kind, target or status that the tables have."""

    def stated(field: str) -> list[Any]:
        cells = (cell for table in tables for cell in table.columns.get(field, [""] * len(table.rows)))
        return [_beyond_a_blank(field, cell) for cell in cells]

    for field in (field for field in FIRM_FIELDS[sheet.kind] if field != "target" or any(stated("kind"))):
        for column in candidates(trial := sheet.copy_on_trial(), field):
            values = column.take() if column.is_borne_out else [""] * len(sheet.rows)
            has_problems = trial.reading.findings.faults or trial.reading.findings.warnings
            if has_problems or [_beyond_a_blank(field, value) for value in values] != stated(field):
                yield column.at


def _is_a_skill(column: FirmColumn, skills: Collection[str]) -> bool:
    return column.field in ("target", "split") and fold(column.sheet.headers[column.at]) in skills


def _rows_of_one_name(sheet: Sheet) -> Groups:
    """Where the experts or the projects take several rows each."""
    if sheet.kind == "roles" or len(set(sheet.names)) == len(sheet.names):
        return ()
    rows = defaultdict(list)
    for at, name in enumerate(sheet.names):
        rows[name.strip() or at].append(at)
    return list(rows.values())
