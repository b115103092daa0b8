"""Rules that stand in the projects' own columns, such as Follows and Conflicts with."""

from collections.abc import Iterator
from dataclasses import replace

from clusterhire.errors import quoted
from clusterhire.model.input.dated_columns import NOT_GIVEN
from clusterhire.model.input.table import RULE_FIELDS, Table
from clusterhire.model.plan import CalendarSettings
from clusterhire.readers.cells.vocabulary import says
from clusterhire.readers.tables.calendar.firm_cells import names_in
from clusterhire.readers.tables.calendar.horizon import Horizon, dates_of
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.words import count, listing

# By field: its rules, and what they do.
_RULES = {
    "follows": (("requires", "after"), "a follow-on is taken only with the project that it follows, and after it"),
    "depends": (("requires",), "a project is taken only with the one that it depends on"),
    "conflicts": (("excludes",), "rivals are never both taken"),
}


def rules_in_columns(sheet: Sheet, work: Roster) -> Iterator[Table]:
    for field, (rules, effect) in _RULES.items():
        if (column := sheet.column_of(field)) is None or not (pairs := _pairs(sheet, column, work)):
            continue
        rows = [(at, rule, other) for at, other in pairs for rule in rules]
        rows = _without_overlaps(sheet, column, rows, work) if "after" in rules else rows
        if not sheet.choice_of(field, column):
            text = f"by column {sheet.label(column)}, {effect}, in {count(len(pairs), 'pair')}. "
            sheet.note(
                "rules-from-column", text, "To plan without it, use ", sheet.ignoring(column), ".", column=column
            )
        cells = [(sheet.names[at].strip(), rule, other, "") for at, rule, other in rows]
        table = sheet.table(
            dict(zip(RULE_FIELDS, zip(*cells, strict=True), strict=True)), dict.fromkeys(RULE_FIELDS, column)
        )
        yield replace(table, rows=[sheet.rows[at] for at, _, _ in rows])


def _pairs(sheet: Sheet, column: int, work: Roster) -> list[tuple[int, str]]:
    """Each row, with each project that it names. Of two rivals that name each other, the first is enough."""
    named = {cell: names_in(cell, lambda name: bool(work.find(name))) for cell in set(sheet.columns[column])}
    strangers = {name for names in named.values() for name in names if not work.find(name)}
    if unknown := sorted(name for name in strangers if not (says(name, "nothing") or says(name, "no"))):
        text = (
            f"column {sheet.label(column)} names {listing(list(map(quoted, unknown)), 3)}, which is no project here, "
        )
        sheet.warn("unknown-linked-project", text, "so that sets no rule.", column=column, about=unknown[0])
    found: dict[object, tuple[int, str]] = {}
    for at, cell in enumerate(sheet.columns[column]):
        for other in filter(None, map(work.find, named[cell])):
            pair = sheet.names[at].strip(), other
            if pair[0] != other:
                found.setdefault(frozenset(pair) if sheet.used[column] == "conflicts" else pair, (at, other))
    return list(found.values())


def _without_overlaps(
    sheet: Sheet, column: int, rows: list[tuple[int, str, str]], work: Roster
) -> list[tuple[int, str, str]]:
    """Where the tables' own dates overlap, an order would only make the follow-on impossible."""
    horizon, ends = Horizon(sheet.reading.calendar or CalendarSettings(), [], work.sheets), dict[str, int]()
    for main in work.sheets:
        ends |= dict(zip(map(str.strip, main.names), horizon.spans(dates_of(main))[1].tolist(), strict=True))
    latest = list(map(max, *(horizon.columns.days(dates_of(sheet), name) for name in ("start", "latest_start"))))
    overlaps = [
        row
        for row in rows
        if row[1] == "after" and (latest[row[0]] == NOT_GIVEN or latest[row[0]] <= ends.get(row[2], NOT_GIVEN))
    ]
    if overlaps:
        at, _, other = overlaps[0]
        text = f"{sheet.names[at]} follows {other}, but by their dates cannot start after it ends. "
        fix = "Such a project needs the other, and may overlap it. To keep them apart, give it a later start."
        sheet.warn("follower-overlaps", text, fix, at=at, column=column)
    return [row for row in rows if row not in overlaps]
