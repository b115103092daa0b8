"""From a list of pairs, or a square matrix of distances, to a tidy table of links."""

import re
from collections.abc import Callable, Sequence

from clusterhire.errors import message_of, quoted
from clusterhire.messages import Remedy
from clusterhire.model import values
from clusterhire.model.input.coded import some_of_each
from clusterhire.model.input.table import Parsed, Table
from clusterhire.model.values import fold
from clusterhire.readers.cells.levels import USUAL_WORDS, level_of
from clusterhire.readers.cells.vocabulary import plain_header, says
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.sheets.header import ROWS_ABOVE_HEADER
from clusterhire.readers.tables.sheets.number_columns import numbers
from clusterhire.readers.tables.sheets.sheet import Sheet

_NO_LINK = {"", "-", "–", "—", "inf", "∞", "n/a", "na", "x"}

Rename = Callable[[Sequence[str]], Sequence[str]]


def matrix_corner(grid: Grid) -> tuple[int, int] | None:
    """The row and column where a square matrix's header row meets its column of the same names."""
    wide = [at for at, row in enumerate(grid.rows[:ROWS_ABOVE_HEADER]) if sum(map(bool, row)) > 1]
    for at, row in enumerate(grid.rows[:ROWS_ABOVE_HEADER]):
        for corner in range(min(3, len(row) - 2)):
            across = {fold(cell) for cell in row[corner + 1 :]} - {""}
            down = {fold(below[corner]) for below in grid.rows[at + 1 : at + 3 + len(across)] if len(below) > corner}
            are_names = len(across) == sum(bool(cell.strip()) for cell in row[corner + 1 :])  # marks would repeat
            if (
                are_names
                and len(across) > 1
                and not any(map(_is_mark, across))
                and row[corner + 1].strip()
                and len(across & down) >= 0.8 * len(across)
            ):
                numeric = all(cell.replace(".", "").replace(",", "").isdigit() for cell in across)
                if not numeric or (at == wide[0] and not row[corner].strip().replace(".", "").isdigit()):
                    return at, corner
    return None


def _is_mark(cell: str) -> bool:
    """People may be numbered or lettered, but are not called Expert or ✓."""
    return not re.fullmatch(r"\w|.*\d.*", cell) and level_of(cell, USUAL_WORDS) is not None


def pair_table(sheet: Sheet, rename: Rename) -> Table | None:
    ends = sheet.column_of("a"), sheet.column_of("b")
    if ends[0] is None or ends[1] is None:
        sheet.ask(["a" if ends[0] is None else "b"], "A link needs two columns of people, a and b.")
        return None
    if not all(some_of_each(sheet.columns[ends[1]])):
        firsts, lone = sheet.columns[ends[0]], sheet.matching(ends[1], lambda cell: not cell)
        sheet.drop(at for at in lone if plain_header(firsts[at]).endswith("total"))
    chosen = [name for name in ("distance", "count") if sheet.choice_for(name)]
    measure = next((name for name in (*chosen, "distance", "count") if name in sheet.fields), None)
    column = None if measure is None else sheet.column_of(measure)
    if column is None:
        for at in sheet.unread():
            if says(plain_header(sheet.headers[at]), "near_or_far") or (not any(sheet.headers) and at > ends[0]):
                problem = f"{quoted(sheet.title(at))} could mean near or far: a distance grows apart, a count together."
                sheet.ask(["distance", "count"], problem, [at])
            elif at > ends[0] and all(
                cell.replace(".", "").replace(",", "").isdigit() for cell in set(sheet.columns[at])
            ):
                sheet.warn(
                    "unused-link-column",
                    f"every link has distance 1. To use {sheet.label(at)}, name it with ",
                    Remedy("column", "distance= or count="),
                    ".",
                    column=at,
                )
    elif measure == "count":
        counts = numbers(sheet, column)
        sheet.drop([at for at, count in enumerate(counts) if count and not count.strip("0.")], silently=True)
    columns = {"a": rename(sheet.columns[ends[0]]), "b": rename(sheet.columns[ends[1]])}
    places = {"a": ends[0], "b": ends[1]}
    if column is not None:
        columns["distance"], places["distance"] = numbers(sheet, column), column
    table = sheet.table(dict(columns), places)
    if measure == "count":
        counts_read = table.parsed("distance", values.number, 1.0, sheet.reading.findings)
        table.columns["distance"] = Parsed(1 / (count or 1) for count in counts_read)
    return table


def matrix_table(sheet: Sheet, corner: int, rename: Rename) -> Table:
    people, height = rename(sheet.use(corner, "names")), len(sheet.rows)
    across = [at for at in range(corner + 1, len(sheet.headers)) if sheet.headers[at]]
    others = rename([sheet.headers[at] for at in across])
    cells = numbers(sheet, corner, cells=[cell for at in across for cell in sheet.use(at, "distance")])
    links: dict[tuple[str, str], float] = {}
    for place, cell in enumerate(cells):
        column, at = divmod(place, height)
        if cell.strip().lower() not in _NO_LINK and fold(people[at]) != fold(others[column]):
            try:
                links[people[at].strip(), others[column]] = values.number(cell)
            except ValueError as error:
                sheet.add_fault(at, across[column], message_of(error))
            if not people[at].strip():
                sheet.fault(at, corner, "missing-name", "The name is missing. Fill it in, or delete the row.")
    if 0 in links.values():
        sheet.warn(
            "zero-distance", "a 0 between two people was read as no distance at all. Leave the cell blank for no link."
        )
    if uneven := next((pair for pair, length in links.items() if links.get(pair[::-1], length) != length), None):
        sheet.warn(
            "uneven-matrix",
            f"the matrix has two distances for {uneven[0]} and {uneven[1]}. The shorter of each such pair counts.",
            about=uneven[0],
        )
    return link_table(sheet, [(a, b, length) for (a, b), length in links.items()])


def link_table(sheet: Sheet, links: Sequence[tuple[str, str, float]]) -> Table:
    a, b, length = zip(*links, strict=True) if links else ((), (), ())
    return Table(sheet.grid.source, {"a": a, "b": b, "distance": Parsed(length)}, [sheet.header.at + 1] * len(links))
