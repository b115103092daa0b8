"""A sheet of assumptions, with a label and a value in each row, may give the horizon and the hours in a day."""

from dataclasses import replace

from clusterhire.errors import quoted
from clusterhire.messages import Cell, Message
from clusterhire.model.plan import CalendarSettings
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.vocabulary import english, says
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.discovery.folder import Folder
from clusterhire.readers.tables.sheets.sheet import ignoring
from clusterhire.words import listing

_SETTINGS = ("first_day", "last_day", "hours_per_day")
_MOST_ROWS = 60


def read_assumptions(folder: Folder) -> None:
    """An option comes before the sheet."""
    reading = folder.reading
    for grid in [grid for grid in folder.grids if reading.calendar and reading.infers and len(grid.rows) <= _MOST_ROWS]:
        pairs = [cells[:2] for row in grid.rows if 1 < len(cells := [cell.strip() for cell in row if cell.strip()]) < 4]
        values = {label: _value(label, cell, reading.calendar or CalendarSettings()) for label, cell in pairs}
        if found := dict(filter(None, values.values())):
            folder.take([grid])
            unset = {
                name: value
                for name, value in found.items()
                if getattr(reading.calendar, name) == getattr(CalendarSettings(), name)
            }
            reading.calendar = replace(reading.calendar or CalendarSettings(), **unset)  # type: ignore[arg-type]
            reading.assumed.update(unset)
            rest = [label for label, cell in pairs if not values[label] and contents.is_number(cell)]
            _report(
                folder,
                grid,
                [
                    f"{label} is {str(own[1]).removesuffix('.0')}"
                    for label, own in values.items()
                    if own and own[0] in unset
                ],
                rest,
            )


def _value(label: str, cell: str, settings: CalendarSettings) -> tuple[str, str | float] | None:
    name = next((name for name in _SETTINGS if says(english(label), name)), None)
    if name == "hours_per_day":
        hours = contents.number_in(cell) or 0
        return (name, hours) if 0 < hours <= 24 else None
    return (name, day) if name and (day := contents.day_in(cell, settings.dates)) else None


def _report(folder: Folder, grid: Grid, read: list[str], rest: list[str]) -> None:
    place = {"source": grid.source, "cell": Cell(grid.source)}
    if read:
        note = Message("assumptions-read", f"{listing(read)}. To plan without them, use ", ignoring(grid), ".")
        folder.reading.findings.notes.append(note.replace(**place))
    if rest:
        text = (
            f"no plan allows for {listing(list(map(quoted, rest)), 4)}. "
            "Work that into the other tables' figures, if it counts."
        )
        folder.reading.warn(Message("assumptions-not-used", text).replace(**place))
