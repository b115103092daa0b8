"""Warns of each unused table that names our people or our work, and has something that a plan could use."""

from clusterhire.errors import quoted
from clusterhire.messages import Cell, Message, Part
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import DATED_KINDS, is_known_header, named_like
from clusterhire.readers.cells.vocabulary import mentions, words
from clusterhire.readers.tables.accounting import UNREAD
from clusterhire.readers.tables.accounting.firm import Firm
from clusterhire.readers.tables.calendar.horizon import days_in
from clusterhire.readers.tables.rows.joins import reference_to
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.sheets.unread import Column
from clusterhire.words import listing

_MOST_HOLIDAYS = 200


def warn_of_unused_tables(firm: Firm) -> None:
    reading = firm.people.sheets[0].reading
    told = {one.cell.source for one in reading.findings.warnings if one.cell}
    for grid in (grid for grid in firm.unused if grid.source not in told):
        hints = set(named_like(grid.name))
        is_for_a_forecast = bool(grid.rows) and set(map(fold, grid.rows[0])) == {"outcome", "project"}
        if is_for_a_forecast or mentions(grid.name, words("balance")):
            continue
        if reading.calendar is None and not hints.isdisjoint(DATED_KINDS):
            continue  # a note offers the calendar
        sheet = Sheet.on_trial(grid, "bookings" if reading.calendar else "history", reading)
        if sheet.rows and (doubt := _doubt_about(sheet, hints, firm)):
            headers = [quoted(header) for header in sheet.headers if header]
            opening = f"this table, with {listing(headers, 12)}, was not used" if headers else "it was not used"
            parts = opening, *doubt, ". If it is of no account, use ", sheet.ignoring(), "."
            reading.warn(Message(f"{UNREAD}table", *parts, source=grid.source, cell=Cell(grid.source)))


def _doubt_about(sheet: Sheet, hints: set[str], firm: Firm) -> list[Part]:
    has_people, has_work = (reference_to(roster, sheet) is not None for roster in (firm.people, firm.work))
    columns = [column for at in range(len(sheet.headers)) if not (column := Column(sheet, at)).is_another_fact]
    if firm.first_day is not None:
        dated = [one.at for one in columns if one.has_dates]
        days = days_in((row[at] for row in sheet.grid.rows for at in dated if at < len(row)), last=True)
        is_current = max(days, default=firm.first_day - 1) >= firm.first_day
        if has_people and (is_current or (not days and not hints.isdisjoint(("bookings", "leave")))):
            return [", so it takes nobody's time. If it should, ", *_ways_to_use(sheet)]
        if not hints.isdisjoint(("leave", "holidays")):
            return [", so nobody is away by it. If someone should be, head its dates Start and End"]
        is_a_list_of_days = len(dated) == 1 and not (has_people or has_work or any(one.numbers for one in columns))
        if is_a_list_of_days and is_current and len(sheet.grid.rows) <= _MOST_HOLIDAYS:
            return [". If it lists holidays, give it the name Holidays"]
        if has_work and is_current:
            return [", so its dates change nothing. If it has roles, give it a column headed Role or Skills"]
    has_people = has_people or sum(one.most(lambda cell: firm.people.find(cell) is not None) for one in columns) > 1
    is_stale = mentions(sheet.grid.name, words("stale") - {"past", "history"} | words("not_held"))
    if (
        not is_stale
        and (has_people or has_work or not hints.isdisjoint(("skills", "history")))
        and any(map(_is_unknown, columns))
    ):
        return [". If it has skills, pay, or who worked on what, give its columns such headers"]
    return []


def _ways_to_use(sheet: Sheet) -> list[Part]:
    if "start" not in sheet.fields:
        return ["give it columns headed Start and End, and a name such as Bookings or Leave"]
    if sheet.fields.keys().isdisjoint(("end", "duration")):
        return ["use ", sheet.using_as("leave")]
    return ["use ", sheet.using_as("bookings"), " or ", sheet.using_as("leave")]


def _is_unknown(column: Column) -> bool:
    is_a_fact = mentions(column.header, words("not_a_skill") | words("not_a_list"))
    return bool(column.cells) and not is_a_fact and not is_known_header(column.sheet.headers[column.at])
