"""Tells that one file is a newer version of another, and hands on to it what was done to the older."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice
from pathlib import PurePath
from typing import Any
from weakref import WeakKeyDictionary

from clusterhire.model.api import fold, header_key
from clusterhire.readers.files.grid import Grid
from clusterhire.workbench.document.sources import Sources
from clusterhire.workbench.layouts import cell_of, layout_of
from clusterhire.workbench.sources import Opened, grids_in

_ROWS_COMPARED = 5000
_LEAST_SHARED = 0.6
_VERSION_WORDS = re.compile(
    r"\b(copy( of)?|final|new|newer|latest|updated?|old|draft|v|ver|version|rev|w|wk|week"
    r"|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?(ember)?|oct(ober)?|(nov|dec)(ember)?)\b"
)


class _Looks:
    """A sheet's headers, and the words in its most varied column of text, which says what its rows are about."""

    def __init__(self, grid: Grid) -> None:
        rows = list(islice(grid.rows, _ROWS_COMPARED))
        layout = layout_of(rows, None)
        self.headers = set(map(header_key, layout.headers)) - {""}
        body = rows[layout.header_row + 1 :]
        self.columns = {
            header_key(layout.headers[at]): {fold(cell_of(row, at)[:100]) for row in body} - {""} for at in layout.key
        }

    def has_the_columns_of(self, other: "_Looks") -> bool:
        return _share(self.headers, other.headers) >= _LEAST_SHARED

    def likeness(self, other: "_Looks") -> float:
        """The share of their rows that both have, or 0 if that is too few or their columns differ."""
        shared = [label for label in self.columns if label in other.columns]
        if not shared or not self.has_the_columns_of(other):
            return 0
        label = max(shared, key=lambda label: len(self.columns[label]))
        share = _share(self.columns[label], other.columns[label])
        return share if share >= 0.5 else 0


_LOOKS = WeakKeyDictionary[Grid, _Looks]()  # they are asked for with every change


def _share(one: set[str], other: set[str]) -> float:
    return len(one & other) / max(len(one), len(other), 1)


def _bare_name(file: str) -> list[str]:
    """Without the numbers and words by which people and browsers tell versions apart."""
    return _VERSION_WORDS.sub("", re.sub(r"[\W\d_]+", " ", fold(PurePath(file).stem))).split()


def _looks_of(grid: Grid) -> _Looks:
    if grid not in _LOOKS:
        _LOOKS[grid] = _Looks(grid)
    return _LOOKS[grid]


def superseded(files: Mapping[str, Opened]) -> Iterator[tuple[str, str]]:
    """Each older file with its newer version. The files are in the order in which they came."""
    looks = {name: list(map(_looks_of, grids_in(own))) for name, own in files.items()}
    for older, newer in combinations(looks, 2):
        is_named_alike = _bare_name(older) == _bare_name(newer)
        kept = [
            any(one.likeness(other) or (is_named_alike and one.has_the_columns_of(other)) for other in looks[newer])
            for one in looks[older]
        ]
        if 2 * sum(kept) > len(kept) or (is_named_alike and any(kept)):
            yield older, newer


def hand_on(sources: Sources, older: Opened, newer: Opened, old_name: str, new_name: str) -> None:
    """The mends and choices of each sheet go to the one of the same name, or else to the one that is like it."""
    heirs = {sheet: new_name + sheet.removeprefix(old_name) for sheet in sheets_with_choices(sources, old_name)}
    old, new = grids_in(older), grids_in(newer)
    present, renamed = {grid.source for grid in new}, {new_name + grid.source.removeprefix(old_name) for grid in old}
    unclaimed = [grid for grid in new if grid.source not in renamed]
    for grid in (grid for grid in old if grid.source in heirs and heirs[grid.source] not in present):
        alike = unclaimed if len(old) == len(new) == 1 else _like(grid, unclaimed)
        if len(alike) == 1:
            heirs[grid.source] = alike[0].source
            unclaimed = [one for one in unclaimed if one is not alike[0]]
    for sheet, heir in heirs.items():
        move_choices(sources, sheet, heir)


def _like(grid: Grid, others: Sequence[Grid]) -> list[Grid]:
    return [other for other in others if _looks_of(grid).likeness(_looks_of(other))]


def move_choices(sources: Sources, sheet: str, heir: str | None) -> None:
    """A sheet's mends, its use and its ignored columns. With no heir they are dropped, and an heir's own stand."""
    if sheet == heir:
        return
    mends = sources.mends.pop(sheet, [])
    if heir and mends:
        sources.mends[heir] = [*mends, *sources.mends.get(heir, ())]
    choices: list[dict[str, Any]] = [sources.uses, sources.ignored]
    for by_sheet in choices:
        if (choice := by_sheet.pop(sheet, None)) and heir:
            by_sheet.setdefault(heir, choice)


def sheets_with_choices(sources: Sources, file: str) -> list[str]:
    sheets = dict.fromkeys((*sources.mends, *sources.uses, *sources.ignored))
    return [sheet for sheet in sheets if sheet == file or sheet.startswith(f"{file}#")]
