"""The columns that a tag may name: those of the experts or the projects, and of the tables that are joined to them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from clusterhire.errors import quoted
from clusterhire.model.input.selector import Selector, header_key
from clusterhire.model.input.table import CALENDAR_FIELDS, FIRM_FIELDS, Table
from clusterhire.model.rules import rule_columns
from clusterhire.model.tags import Kind
from clusterhire.model.values import fold
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.calendar.firm_columns import candidates, read_otherwise
from clusterhire.readers.tables.rows.filters import rows_left_out
from clusterhire.readers.tables.rows.joins import Joined
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.rows.totals_and_notes import drop_totals_and_notes
from clusterhire.readers.tables.sheets.header import ROWS_JUDGED, find_header
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.columns import KnownSkills, skills_by_row

# What a column may be used for while its cells can still be written out as they are.
_PLAIN_USES = ("filter", "status", "kind", "target", "title", "type", "client", "qualification")
# A cell for each column that the tidy form always fills in.
_ALWAYS_FILLED = {"cost": "0", "rate": "0", "profit": "0", "availability": "100%"} | dict.fromkeys(
    ("start", "end", "latest_start"), "2027-01-04"
)


def headers_in_tags(cells: Iterable[str]) -> set[str]:
    """The keys of the headers that these cells may name. A header may itself hold an equals sign."""
    tags = (cell for cell in set(cells) if "=" in cell)
    return {header_key(tag[:at]) for tag in tags for at, letter in enumerate(tag[:200]) if letter == "="}


class RosterColumns:
    """Every column's cell for each name of a roster, even those that a filter left out. Columns go by `header_key`."""

    def __init__(self, roster: Roster, extras: Sequence[Grid]) -> None:
        self.roster, self.kind, self._everyone = roster, roster.kind, roster.with_left_out()
        self.headers: dict[str, str] = {}
        self._cells: dict[str, dict[str, str]] = defaultdict(dict)
        self._places: dict[str, list[tuple[Grid, int]]] = defaultdict(list)
        self._in_doubt: dict[str, str] = {}  # a name whose rows differ in the column
        for sheet in self._everyone.sheets:
            self._add(sheet, [name.strip() for name in sheet.names], range(len(sheet.rows)))
            sheet.fields.pop("client", None)  # so that a table of clients can be joined by it
        for grid in extras:
            self.join(Sheet.of(grid, self.kind, roster.sheets[0].reading.on_trial()))

    def can_join(self, grid: Grid, wanted: Collection[str]) -> bool:
        """Whether the grid has one of the wanted columns that is still lacking, and is about the roster's rows."""
        if not (lacking := set(wanted) - self.headers.keys()):
            return False
        sheet = Sheet.on_trial(grid, self.kind, self.roster.sheets[0].reading)
        return not lacking.isdisjoint(map(header_key, sheet.headers)) and self._joined(sheet).is_joined

    def join(self, sheet: Sheet) -> None:
        drop_totals_and_notes(sheet)
        sheet.drop(rows_left_out(sheet), silently=True)
        pairs = [
            (name.strip(), at)
            for main, rows in self._joined(sheet).rows.items()
            for name, own in zip(main.names, rows, strict=False)
            for at in own
        ]
        if pairs:
            self._add(sheet, [name for name, _ in pairs], [at for _, at in pairs], is_extra=True)

    def _joined(self, sheet: Sheet) -> Joined:
        return Joined.by_anything(sheet, self._everyone)

    def _add(self, sheet: Sheet, names: Sequence[str], rows: Sequence[int], is_extra: bool = False) -> None:
        """A name's first cell that is filled stands."""
        has_one_row_each = not is_extra and len(set(names)) == len(names)
        for at, header in enumerate(sheet.headers):
            if not (key := header_key(header)) or (is_extra and sheet.used.get(at) in ("name", "type")):
                continue
            self.headers.setdefault(key, header.strip())
            self._places[key].append((sheet.grid, at))
            cells, column = self._cells[key], sheet.columns[at]
            if has_one_row_each and not cells:
                cells.update(zip(names, column, strict=True))
                continue
            for name, row in zip(names, rows, strict=True):
                if not cells.get(name, "").strip():
                    cells[name] = column[row]
                elif column[row].strip() and fold(column[row]) != fold(cells[name]):
                    self._in_doubt.setdefault(key, name)

    def _column(self, key: str, names: Sequence[str]) -> list[str]:
        cells = self._cells[key]
        return [cells.get(name, "") for name in names]

    @cached_property
    def selector(self) -> Selector:
        """It finds those who were left out too."""
        directory = self.roster.directory
        columns = {header: self._column(key, directory.names) for key, header in self.headers.items()}
        main = self.roster.sheets[0]
        by_field = {name: header_key(main.headers[own[0]]) for name, own in main.fields.items()}
        firm = (column for name in FIRM_FIELDS[self.kind] for column in candidates(main, name)[:1])
        by_field |= {column.field: header_key(main.headers[column.at]) for column in firm}
        fields = {name: self._column(key, directory.names) for name, key in by_field.items() if name != "name"}
        rows, kind = range(len(directory.names)), _KINDS[self.kind]
        return Selector(Table("", fields | {"name": directory.names}, rows, other_columns=columns), directory, kind)

    def added_to(
        self, tables: Sequence[Table], sheets: Sequence[Sheet], known: KnownSkills, wanted: Collection[str]
    ) -> list[Table]:
        """The roster's tables with their columns for tags. `wanted` ones now count as read in `sheets`."""
        by_grid = {sheet.grid: sheet for sheet in sheets}
        keys = [key for key in self.headers if key in wanted or key not in self._in_doubt]
        uses = {key: {by_grid[grid].used.get(at) for grid, at in self._places[key]} - {None} for key in keys}
        spare = [key for key in keys if uses[key] <= set(_PLAIN_USES)]
        others = set(spare) - self._read_beside_tidy_columns(spare, tables, known)
        for key in (key for key in keys if key in wanted):
            for sheet, at in ((by_grid[grid], at) for grid, at in self._places[key]):
                sheet.use(at, sheet.used.get(at, "tag"))
            if name := self._in_doubt.get(key):
                grid, at = self._places[key][-1]
                text = f"{quoted(name)} has more than one {self.headers[key]}, and tags go by the first. Keep one."
                by_grid[grid].warn("several-tag-values", text, column=at, about=name)
        found = []
        for table in tables:
            names = [name.strip() for name in table.columns["name"]]
            other_columns = {self.headers[key]: self._column(key, names) for key in keys if key in others}
            field_columns = {self.headers[key]: self._column(key, names) for key in keys if key not in others}
            found.append(replace(table, other_columns=other_columns, field_columns=field_columns))
        return found

    def _read_beside_tidy_columns(self, keys: Sequence[str], tables: Sequence[Table], known: KnownSkills) -> set[str]:
        """Those that would change a tidy table's meaning if it carried them, as a Status with lost deals would.

        They count as fields, and so are never written out. To find them, such a table is read on trial.
        """
        if not keys:
            return set()
        fields = [*CALENDAR_FIELDS[self.kind], *rule_columns(self.kind)]
        names = [name.strip() for table in tables for name in table.columns["name"]]
        columns: list[Sequence[str]] = [names, *([_ALWAYS_FILLED.get(name, "")] * len(names) for name in fields[1:])]
        columns += (self._column(key, names) for key in keys)
        top = [list(row) for row in zip(*(column[:ROWS_JUDGED] for column in columns), strict=True)]
        headers = [key if key in FIRM_FIELDS[self.kind] else self.headers[key] for key in keys]  # as they are written
        grid = Grid("", self.kind, [[*fields, *headers], *top], separator=",")
        reading = self.roster.sheets[0].reading.on_trial()
        reading = replace(reading, columns={}, earlier_columns={}, where=(), keep_all_rows=False)
        sheet = Sheet(grid, self.kind, reading, find_header(grid, self.kind, reading), columns, range(len(names)))
        misread = list(read_otherwise(sheet, tables))
        rows_left_out(sheet)
        held = {skill.label for table in tables for skills in table.columns["skills"] for skill in skills}
        skills_by_row(sheet, known, set(map(fold, held)))
        read = {*sheet.used, *(at for name, own in sheet.fields.items() if name not in _PLAIN_USES for at in own)}
        read.update(misread)
        read.update(one.cell.column or 0 for one in reading.findings.warnings if one.cell)
        return {key for at, key in enumerate(keys, len(fields)) if at in read or key in map(header_key, fields)}


_KINDS: dict[str, Kind] = {"experts": "expert", "projects": "project"}
