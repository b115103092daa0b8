"""Rows of bookings that lack something: a person, an end, or dates that another table has."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from clusterhire.errors import quoted
from clusterhire.model.input.dated_columns import NOT_GIVEN
from clusterhire.model.input.table import Table, rows_of
from clusterhire.model.values import fold
from clusterhire.model.workweek import iso
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import named_like
from clusterhire.readers.cells.vocabulary import says
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.calendar.firm_cells import names_in
from clusterhire.readers.tables.calendar.horizon import Horizon, with_columns
from clusterhire.readers.tables.rows.joins import reference_to
from clusterhire.readers.tables.rows.roster import Roster, reference_key
from clusterhire.readers.tables.sheets.sheet import Columns, Sheet
from clusterhire.words import listing

# Takes the first unused grid that passes a test, and returns it as a sheet of the given kind.
TakeUnused = Callable[[Callable[[Grid], bool], str], Sheet | None]


def is_only_a_guess(sheet: Sheet) -> bool:
    """Whether nothing but its contents says that the sheet has bookings."""
    given = sheet.reading.findings.given.get("bookings", ())
    return "bookings" not in named_like(sheet.grid.name) and sheet.grid.source not in given


def warn_of_guessed_bookings(sheet: Sheet, how: str = "") -> None:
    sheet.reading.guessed[sheet.grid.source] = sheet.ignoring()
    text = f"it has our people and dates, so it was read as bookings{how}. Confirm it with "
    sheet.warn("likely-bookings", text, sheet.using_as("bookings"), ", or use ", sheet.ignoring(), ".")


def drop_unusable_rows(sheet: Sheet, people: Roster, column: int) -> None:
    """A list of tasks has headings, work that is nobody's yet, and work of people whom we do not plan."""
    dated = [sheet.columns[at] for name in ("start", "end") for at in sheet.fields.get(name, ())]
    blank = [at for at, name in enumerate(sheet.names) if not name.strip()]
    if nobodys := [at for at in blank if any(cells[at].strip() for cells in dated)]:
        rows = listing([f"row {sheet.rows[at]}" for at in nobodys], 4)
        sheet.warn("booking-without-person", f"passed over {rows}, with no person.", at=nobodys[0], column=column)
    sheet.drop(blank)
    is_a_list_of_tasks = sheet.fields.keys().isdisjoint(("load", "days"))
    if is_only_a_guess(sheet) and is_a_list_of_tasks:
        warn_of_guessed_bookings(sheet, ", each at full time")
    if is_a_list_of_tasks and "bookings" not in named_like(sheet.grid.name):
        known = {name: all(map(people.find, _names(name, people))) for name in set(sheet.names)}
        dated = [sheet.columns[at] for name in ("start", "end") for at in sheet.fields.get(name, ())]
        lacking = [at for at, name in enumerate(sheet.names) if not (known[name] and all(one[at] for one in dated))]
        _pass_over(sheet, lacking, "for lack of a date, or of a person whom we know")


def _pass_over(sheet: Sheet, rows: Sequence[int], why: str) -> None:
    if rows:
        shown = listing([f"row {sheet.rows[at]}" for at in rows], 4)
        sheet.warn("bookings-passed-over", f"passed over {shown}, {why}.", at=rows[0])
        sheet.drop(rows, silently=True)


def _names(cell: str, people: Roster) -> list[str]:
    return names_in(cell, lambda name: people.find(name) is not None)


def one_person_a_row(table: Table, people: Roster) -> Table:
    """A task may have several assignees. Each gets its load."""
    strangers = set(table.columns["person"]) - people.directory.exact.keys()
    lists = {
        cell: names for cell in strangers if len(names := _names(cell, people)) > 1 and all(map(people.find, names))
    }
    if not lists:
        return table
    pairs = [(at, name) for at, cell in enumerate(table.columns["person"]) for name in lists.get(cell, [cell])]
    return with_columns(rows_of(table, [at for at, _ in pairs]), person=people.resolved([name for _, name in pairs]))


def with_open_ends(sheet: Sheet, table: Table, horizon: Horizon) -> Table:
    """A booking with no end runs to the edge of the horizon, as a project does."""
    ends = table.columns.get("end", [""] * len(table.rows))
    open_ends = {cell for cell in set(ends) if not cell.strip() or says(cell, "open_end") or says(cell, "nothing")}
    lengths = table.columns.get("duration", [""] * len(table.rows))
    rows = [at for at, cell in enumerate(ends) if cell in open_ends and not lengths[at].strip()] if open_ends else []
    if not rows or horizon.edges is None or "start" not in table.columns:
        return table
    starts, filled, last = horizon.columns.days(table, "start"), list(ends), horizon.edges[1]
    for at in rows:
        filled[at] = iso(max(last, starts[at]))
    text = f"with no end, {listing([f'row {table.rows[at]}' for at in rows], 4)} runs to the horizon's, {iso(last)}."
    tell = sheet.note if all(says(ends[at], "open_end") for at in rows) else sheet.warn
    tell("open-ended-bookings", text, column=table.positions.get("end"))
    return with_columns(table, end=filled)


@dataclass
class DatesElsewhere:
    """Where bookings with no dates can find some: with their projects, or in a table of phases or tasks."""

    work: Roster
    projects: Sequence[Table]
    take: TakeUnused

    def dates_for(self, sheet: Sheet, horizon: Horizon) -> Columns:
        """The columns that the sheet lacks. Rows for which none are found are dropped."""
        lacking = [name for name in ("start", "end") if name not in sheet.fields]
        if "end" not in lacking or "duration" in sheet.fields or not sheet.rows:
            return {}
        phases = self.take(lambda grid: bool(key_to_dates(sheet, grid)), "bookings") if "start" in lacking else None
        found = _of_phases(sheet, phases) if phases else self._of_projects(sheet, horizon)
        if found is None:
            return {}
        spans, where = found
        if "start" in lacking:
            _pass_over(sheet, [at for at, span in enumerate(spans) if not span], f"since {where} has no dates for them")
            spans = list(filter(None, spans))
        sheet.note("dates-borrowed", f"the {' and the '.join(lacking)} of each row are from {where}.")
        return {name: [span[name == "end"] if span else "" for span in spans] for name in lacking}

    def _of_projects(self, sheet: Sheet, horizon: Horizon) -> tuple[list[tuple[str, str] | None], str] | None:
        if (reference := reference_to(self.work, sheet, "project")) is None:
            return None
        dates = {
            name.strip(): (iso(start), iso(end))
            for table in self.projects
            for name, start, end in zip(table.columns["name"], *horizon.spans(table), strict=True)
            if NOT_GIVEN not in (start, end)
        }
        sheet.give(reference.columns[0], "project")
        return [dates.get(self.work.find(cell) or "") for cell in reference.cells(sheet)], "the table of projects"


def key_to_dates(sheet: Sheet, grid: Grid) -> tuple[int, int] | None:
    """A column of the sheet, and one of the grid, by which each of its rows finds a row with dates there."""
    other = Sheet.of(grid, "bookings", sheet.reading.on_trial()) if grid is not sheet.grid else None
    if other is None or not {"start", "end"} <= other.fields.keys():
        return None
    for ours in sheet.unread():
        keys = set(map(reference_key, contents.sample(sheet.columns[ours])))
        for theirs, cells in enumerate(other.columns):
            own = [reference_key(cell) for cell in cells if cell.strip()]
            stem = fold(grid.name).removesuffix("s")
            is_so_called = sheet.in_english[ours] == other.in_english[theirs] or stem in sheet.in_english[ours]
            is_a_key = len(set(own)) == len(own) and 2 * len(keys.intersection(own)) > len(keys)
            if is_a_key and (is_so_called or not any(map(str.isdigit, keys))):
                return ours, theirs
    return None


def _of_phases(sheet: Sheet, phases: Sheet) -> tuple[list[tuple[str, str] | None], str] | None:
    if (key := key_to_dates(sheet, phases.grid)) is None:
        return None
    starts, ends = (phases.use(phases.fields[name][0], name) for name in ("start", "end"))
    rows = zip(phases.use(key[1], "phase"), starts, ends, strict=True)
    dates = {reference_key(name): (start, end) for name, start, end in rows if start.strip() and end.strip()}
    return [dates.get(reference_key(cell)) for cell in sheet.use(key[0], "phase")], quoted(phases.grid.name)
