"""Reads a workspace's files, with their mends, and keeps what was learnt even if the reading fails."""

import logging
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Cell, Message, Remedy
from clusterhire.model.api import Problem, data_of, findings_of, fold, rule_columns
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.source import read_files, reading_for
from clusterhire.readers.tables.calendar.booking_origins import booking_origins
from clusterhire.readers.tables.discovery.folder import File
from clusterhire.readers.tables.sheets.header import columns_titled, titles_of
from clusterhire.readers.tables.sheets.reading import Outline, Reading, field_key, free_key
from clusterhire.workbench.document.sources import ReadOptions, Sources, short_digest
from clusterhire.workbench.edits import EditedTable
from clusterhire.workbench.layouts import cell_of, is_counter, layout_of
from clusterhire.workbench.names import Names
from clusterhire.workbench.records import Records

_DATED_OPTIONS = {"workweek", "hours_per_day", "dates", "grid_unit", "weeks", "first_day", "last_day"}
_DATED_USES = ("roles", "bookings", "leave", "rules")
OLDER_READING = "older-reading"

Opened = Sequence[Grid] | InputError


@dataclass(frozen=True)
class _OpenFile(File):
    """A file whose grids are already at hand, or the error that opening it gave."""

    opened: Opened = ()

    def grids(self, reading: Reading, may_be_a_plan: bool = False) -> list[Grid]:
        if isinstance(self.opened, InputError):
            raise self.opened
        return list(self.opened)


@dataclass(frozen=True)
class ReadResult:
    """What one reading gave: a problem or its faults, with its warnings, notes and outlines."""

    is_dated: bool
    problem: Problem | None = None
    faults: Sequence[Message] = ()
    warnings: Sequence[Message] = ()
    notes: Sequence[Message] = ()
    outlines: Mapping[str, Outline] = field(default_factory=dict)  # by sheet
    booking_origins: Callable[[], Sequence[Cell]] = tuple

    @staticmethod
    def at(options: ReadOptions, is_dated: bool, read: Callable[[Reading], Problem]) -> "ReadResult":
        reading, problem, faults = Reading(), None, tuple[Message, ...]()
        try:
            reading = reading_with(options, is_dated)
            problem = read(reading)
        except InputError as error:
            faults = error.faults
        except Exception:  # or else the workspace could never be opened again, to undo the change
            logging.getLogger(__name__).exception("Reading the tables failed")
            faults = (
                Message("reading-crashed", "The tables could not be read, which is a bug. Undo the last change."),
            )
        findings = reading.findings if problem is None else findings_of(problem)
        outlines = {outline.source: outline for outline in reading.outlines}
        result = ReadResult(is_dated, problem, faults, findings.warnings, findings.notes, outlines)
        if problem is None or reading.dated_tables is None:
            return result
        return replace(
            result, booking_origins=partial(booking_origins, reading.dated_tables, data_of(problem).experts.directory)
        )

    @property
    def has_dates(self) -> bool:
        return any(
            one.kind == "schedule" or (one.kind in ("projects", "roles") and {"start", "end"} & {*one.fields.values()})
            for one in self.outlines.values()
        ) and not any(fault.code == "no-horizon" for fault in self.faults)


def reading_with(options: ReadOptions, is_dated: bool) -> Reading:
    given = options.model_dump(exclude={"calendar", "currency", *(() if is_dated else _DATED_OPTIONS)})
    if not is_dated:  # a column that was chosen for a date stays chosen, for when the calendar is on again
        known = {f"{kind}.{name}" for kind, names in Reading().vocabulary.items() for name in names}
        known |= {key.partition(".")[2] for key in known}
        given["columns"] = {key: header for key, header in options.columns.items() if field_key(key.lower()) in known}
    return reading_for(None, calendar=is_dated, **given)


def opened(name: str, content: bytes, encoding: str | None) -> Opened:
    try:
        return File(name, lambda: content).grids(Reading(encoding=encoding))
    except InputError as error:
        return error


def grids_in(file: Opened) -> Sequence[Grid]:
    return () if isinstance(file, InputError) else file


class Files:
    """A workspace's files. `sheets` are all that could be opened, and `result` is what they were understood as."""

    def __init__(self, sources: Sources, files: Mapping[str, Opened], typed: Mapping[str, Grid] | None = None) -> None:
        """`typed` are tables, by kind, that stand in for those which the files lack."""
        self.sources, self.files, self.typed = sources, files, typed or {}
        self._records: dict[str, Records] = {}
        self.grids = {grid.source: grid for own in files.values() for grid in grids_in(own)}
        self.sheets = {name: EditedTable(grid.rows, sources.mends.get(name, ())) for name, grid in self.grids.items()}
        self._unread: set[tuple[str, int | None]] = set()  # sheets, and columns of sheets
        self._infers = not sources.files or any(
            short_digest(digest) not in sources.stored_before_rules for digest in sources.files.values()
        )
        self.result = self._settled() if files else ReadResult(sources.options.calendar is not False)
        if doubts := list(self._rules_in_older_files()):
            self._unread = {(cell.source, cell.column) for doubt in doubts if (cell := doubt.cell)}
            again = self._settled()
            self.result = replace(again, warnings=[*doubts, *again.warnings])
        if not self._infers and self._says_more():
            text = "These files were added before clusterhire read such things as grades, stages and employment types. "
            doubt = Message(OLDER_READING, text, "They are still read as they were, so that no plan changes.")
            self.result = replace(self.result, warnings=[doubt, *self.result.warnings])

    def _says_more(self) -> bool:
        """Whether older files would give other tables, if they were added today."""
        whole = ReadResult.at(self.sources.options, self.result.is_dated, partial(self._read, in_full=True))
        return len({one.problem and data_of(one.problem).digest for one in (whole, self.result)}) > 1

    def _rules_in_older_files(self) -> Iterator[Message]:
        """What was stored before rules were read stays unread until the user says so, so that no plan changes."""
        sources = self.sources
        for name, own in self.files.items():
            if isinstance(own, InputError) or short_digest(sources.files[name]) not in sources.stored_before_rules:
                continue
            for outline in filter(None, (self.result.outlines.get(grid.source) for grid in own)):
                why = "was added before clusterhire read rules, so it is still not used. To use it, choose"
                if outline.kind == "rules" and outline.source not in sources.uses:
                    parts = f"This sheet {why} Rules under ", Remedy("rules"), "."
                    yield Message("older-rules", *parts, cell=Cell(outline.source))
                for column, read_as in outline.fields.items():
                    if (
                        read_as in rule_columns(outline.kind)
                        and f"{outline.kind}.{read_as}" not in sources.options.columns
                    ):
                        text = f"{quoted(outline.headers[column])} {why} {read_as.replace('_', ' ')} in "
                        yield Message(
                            "older-rules", text, Remedy("column"), ".", cell=Cell(outline.source, None, column)
                        )

    def _settled(self) -> ReadResult:
        options = self.sources.options
        if self.typed:
            return ReadResult.at(options, options.calendar is not False, self._read)
        first = ReadResult.at(options, bool(options.calendar), self._read)
        has_no_dates = first.problem and not any(note.code == "calendar-offered" for note in first.notes)
        if options.calendar is not None or has_no_dates:
            return first
        dated = ReadResult.at(options, True, self._read)
        return dated if dated.has_dates else first

    def _read(self, reading: Reading, in_full: bool = False) -> Problem:
        reading.infers = self._infers or in_full
        uses, named, files = self.sources.uses, {kind: [grid] for kind, grid in self.typed.items()}, []
        for name, own in sorted(self.files.items()):
            if isinstance(own, InputError):
                files.append(_OpenFile(name, bytes, own))
                continue
            for grid in own:
                if (use := uses.get(grid.source, "nothing")) != "nothing" and (
                    reading.calendar or use not in _DATED_USES
                ):
                    named.setdefault(use, []).append(self._as_mended(grid))
            left = (grid for grid in own if grid.source not in uses and (grid.source, None) not in self._unread)
            if rest := list(map(self._as_mended, left)):
                files.append(_OpenFile(name, bytes, rest))
        return read_files(files, reading, named)

    def _as_mended(self, grid: Grid) -> Grid:
        table = self.sheets[grid.source]
        unread = {at for sheet, at in self._unread if sheet == grid.source and at is not None}
        mended = replace(grid, rows=table.rows, unmended=table.base if table.edit_at else None)
        return mended.without(self.ignored_columns(grid.source) | unread)

    def records(self, sheet: str) -> Records:
        """By which new mends will know their rows again."""
        if sheet not in self._records:
            rows = self.sheets[sheet].base
            self._records[sheet] = Records(rows, layout_of(rows, self.result.outlines.get(sheet)))
        return self._records[sheet]

    def cells_by_name(self, kind: str, *fields: str) -> dict[str, str]:
        """For the experts or the projects, under the first of these fields that a sheet has."""
        found: dict[str, str] = {}
        for outline in self.outlines_of(kind):
            rows = self.sheets[outline.source].rows
            left_out = [(name, one.row) for name, one in outline.left_out.items()]
            for column in [at for name in fields for at in outline.named.get(name, ())][:1]:
                for name, number in (*zip(outline.names, outline.rows, strict=False), *left_out):
                    found.setdefault(name.strip(), cell_of(rows[number - 1], column).strip())
        return found

    def outlines_of(self, kind: str) -> list[Outline]:
        return [outline for outline in map(self.outline, self.sheets) if outline and outline.kind == kind]

    def names(self, kind: str) -> Names:
        """Ids that only count the rows mark nobody, as they may be dealt out afresh."""
        ids, clients = self.cells_by_name(kind, "id", "email"), self.cells_by_name(kind, "client")
        marked = ((name, f" ({mark})") for marks in (clients, ids) for name, mark in marks.items())
        stated = {name: name.removesuffix(ending) for name, ending in marked if name.endswith(ending)}
        return Names(stated, clients if not ids or is_counter(ids.values()) else ids)

    @cached_property
    def booked_project_columns(self) -> dict[str, int]:
        """By sheet."""
        outlines = (*self.outlines_of("bookings"), *self.outlines_of("schedule"))
        return {one.source: one.named["project"][0] for one in outlines if one.named.get("project")}

    @cached_property
    def booked_on(self) -> list[str]:
        """The project of each of the calendar's bookings."""
        columns = self.booked_project_columns
        return [
            cell_of(self.sheets[sheet].rows[row - 1], columns[sheet]).strip() if row and sheet in columns else ""
            for sheet, row, _ in self.result.booking_origins()
        ]

    def ignored_columns(self, sheet: str) -> set[int]:
        """They are known by their titles, and must be found before the sheet is read."""
        ignored = self.sources.ignored.get(sheet)
        return set(columns_titled(self.sheets[sheet].rows, ignored).values()) if ignored else set()

    def header_row(self, sheet: str) -> int:
        """A sheet that was not read, or was read on its side, is shown as it stands."""
        outline = self.outline(sheet)
        return outline.header_row if outline else -1

    def outline(self, sheet: str) -> Outline | None:
        outline = self.result.outlines.get(sheet)
        return None if outline is None or outline.is_turned else outline

    def headers(self, sheet: str) -> list[str]:
        table, outline = self.sheets[sheet], self.outline(sheet)
        found = [""] * max(1, *map(len, table.rows), 1)
        for at in range(len(found)) if outline and any(outline.headers) else ():
            understood = outline.headers[at] if outline and at < len(outline.headers) else ""
            found[at] = understood or table.cell(self.header_row(sheet), at).strip()
        return found

    def with_choice(self, chosen: Mapping[str, str], sheet: str, key: str, title: str) -> dict[str, str]:
        """It takes the place of any other for that field, unless that is about another sheet."""
        others = {one for other in self.sheets if other != sheet for one in self.choices(other)} - {
            *self.choices(sheet)
        }
        kept = {one: header for one, header in chosen.items() if field_key(one) != key or one in others}
        return kept | {free_key(key, kept): title}

    def choices(self, sheet: str) -> dict[str, int]:
        """The columns that the user chose for fields, by the key of each choice."""
        outline, ignored = self.outline(sheet), self.ignored_columns(sheet)
        titles = list(map(fold, titles_as_read(self.headers(sheet), ignored)))
        return {
            key: titles.index(fold(title))
            for key, title in self.sources.options.columns.items()
            if outline and key.rpartition(".")[0] in ("", outline.kind) and fold(title) in titles
        }


def titles_as_read(headers: Sequence[str], ignored: Collection[int]) -> list[str]:
    """The readers never see a column that is ignored, so it makes no other's header a repeat."""
    return titles_of(["" if at in ignored else header for at, header in enumerate(headers)])
