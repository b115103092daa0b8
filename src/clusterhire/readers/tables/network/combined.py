"""From the grids of links and of history to one table of links."""

from collections.abc import Sequence
from dataclasses import replace

from clusterhire.errors import quoted
from clusterhire.model.input.table import Parsed, Table, stacked
from clusterhire.model.values import distance, fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import named_like
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.network.history import history_table
from clusterhire.readers.tables.network.links import matrix_corner, matrix_table, pair_table
from clusterhire.readers.tables.rows.joins import AGREES
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.header import find_header, without_header
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.readers.tables.sheets.sheet import Sheet


def network_table(pairs: Sequence[Grid], histories: Sequence[Grid], people: Roster) -> tuple[list[Sheet], Table | None]:
    reading, tables = people.sheets[0].reading, []
    sheets: list[Sheet] = []

    def rename(references: Sequence[str]) -> Sequence[str]:
        """The model matches spellings by itself, so this is needed only for ids and e-mail addresses."""
        if (
            shared := next((one for one in references if fold(one) in people.namesakes), None)
            if people.namesakes
            else None
        ):
            example = people.namesakes[fold(shared)]
            sheets[-1].warn(
                "ambiguous-name",
                f"several experts are called {quoted(shared)}, so it links none. Say which, as in {example}.",
                about=shared,
            )
        return people.resolved(references) if people.has_other_names else references

    past = [_sheet(grid, "history", reading, people) for grid in histories]
    for grid in pairs:
        has_ends = find_header(grid, "collaborations", reading).fields.keys() >= {"a", "b"}
        if not has_ends and (corner := matrix_corner(grid)):
            sheets.append(
                Sheet.of(grid, "collaborations", reading, find_header(grid, "collaborations", reading, corner[0]))
            )
            tables.append(matrix_table(sheets[-1], corner[1], rename))
        elif not has_ends and "project" in find_header(grid, "history", reading).fields:
            past.append(Sheet.of(grid, "history", reading))
        else:
            sheets.append(sheet := _sheet(grid, "collaborations", reading, people))
            if not has_ends and (ends := ends_by_agreement(sheet, people)):
                sheet.give(ends[0], "a")
                sheet.give(ends[1], "b", likely=any(sheet.headers))
            if not sheet.rows:
                sheet.warn("no-links", "it has no links, so closeness does not count.")
            if (sheet.rows or any(sheet.headers)) and (table := pair_table(sheet, rename)):
                tables.append(table)
    tables += [history_table(past, people)] if past else []
    if len(tables) > 1:
        lengths = [Parsed(table.parsed("distance", distance, 1.0, reading.findings)) for table in tables]
        tables = [
            replace(table, columns=table.columns | {"distance": own})
            for table, own in zip(tables, lengths, strict=True)
        ]
    return sheets + past, stacked(tables) if tables else None


def _sheet(grid: Grid, kind: str, reading: Reading, people: Roster) -> Sheet:
    """A first row that names an expert is no header."""
    header = find_header(grid, kind, reading)
    if len(header.fields) < 2 and any(map(people.find, header.cells)):
        header = without_header(grid, kind, reading)
    return Sheet.of(grid, kind, reading, header)


def ends_by_agreement(sheet: Sheet, people: Roster) -> list[int]:
    """The two columns that name experts, if there are two that differ."""
    found = [
        at
        for at, cells in enumerate(sheet.columns)
        if at not in (*sheet.fields.get("distance", ()), *sheet.fields.get("count", ()))
        and contents.share(contents.sample(cells), people.find) >= AGREES
        and (
            contents.share(contents.sample(cells), contents.is_text) > 0.5
            or (at < 2 and (not any(sheet.headers) or "collaborations" in named_like(sheet.grid.name)))
        )
    ]
    ends = [people.resolved(sheet.columns[at]) for at in found]
    return found if len(found) == 2 and ends[0] != ends[1] else []
