"""Takes out the tables and the columns that `--ignore` names, before anything is read from them."""

from collections.abc import Iterable
from pathlib import PurePath

from clusterhire.errors import quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.values import fold
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.sheets.header import columns_titled
from clusterhire.readers.tables.sheets.reading import Reading

_ANY_TABLE = "*"


def is_ignored(reading: Reading, *names: str) -> bool:
    """Whether a file or a sheet that goes by these names is to be left out."""
    found = [text for text in reading.ignore if fold(text) in map(fold, names)]
    reading.used_ignores.update(found)
    return bool(found)


def without_ignored(grids: Iterable[Grid], reading: Reading) -> list[Grid]:
    if not reading.ignore:
        return list(grids)
    return [_without_columns(grid, reading) for grid in grids if not is_ignored(reading, *_names_of(grid))]


def _names_of(grid: Grid) -> tuple[str, ...]:
    return grid.name, grid.source, PurePath(grid.source).name, grid.short_name


def _without_columns(grid: Grid, reading: Reading) -> Grid:
    """A table's name, or a header, may itself hold a colon."""
    prefixes = [fold(name) for name in (_ANY_TABLE, *_names_of(grid))]
    titles = {
        text[at + 1 :].strip(): text
        for text in reading.ignore
        for at, letter in enumerate(text)
        if letter == ":" and fold(text[:at]) in prefixes and text[at + 1 :].strip()
    }
    found = columns_titled(grid.rows, titles)
    reading.used_ignores.update(titles[title] for title in found)
    return grid.without(set(found.values()))


def warn_of_idle_ignores(reading: Reading) -> None:
    """It is no fault, since next month's export may well lack what was not wanted."""
    for text in (text for text in reading.ignore if text not in reading.used_ignores):
        problem = f" {quoted(text)} matches nothing. Give a file's or a sheet's name, or that, a colon and a header."
        reading.warn(Message("unmatched-ignore", Remedy("ignore"), problem))
