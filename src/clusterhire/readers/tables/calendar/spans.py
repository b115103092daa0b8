"""Bookings, leave and holidays that have a row for each span. Their cells stay as text, for the model to read."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from clusterhire.errors import quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.input.table import Table, rows_of
from clusterhire.model.input.working_time import units_in
from clusterhire.readers.cells.headers import DATED_KINDS, LIKELY, named_like, ranks_of
from clusterhire.readers.cells.vocabulary import mentions, says, words
from clusterhire.readers.tables.calendar import booking_rows, days_away
from clusterhire.readers.tables.calendar.booking_rows import DatesElsewhere
from clusterhire.readers.tables.calendar.holiday_places import whose_holidays
from clusterhire.readers.tables.calendar.horizon import Horizon, with_columns
from clusterhire.readers.tables.network.history import people_in
from clusterhire.readers.tables.rows.filters import rows_left_out
from clusterhire.readers.tables.rows.roster import Roster, check_for_namesakes
from clusterhire.readers.tables.rows.totals_and_notes import drop_totals_and_notes
from clusterhire.readers.tables.sheets.sheet import Columns, Sheet
from clusterhire.words import count, listing

_FIELDS = ("start", "end", "return", "duration", "load", "days", "part")


def span_tables(sheet: Sheet, people: Roster, horizon: Horizon, elsewhere: DatesElsewhere) -> dict[str, Table]:
    """By kind: bookings may have leave among their rows, and leave for part of a day is a booking."""
    if not any(sheet.headers) and not sheet.rows:
        sheet.warn("empty-table", "it is empty, with not even a header. If its export failed, export it again.")
    drop_totals_and_notes(sheet)
    sheet.drop(rows_left_out(sheet), silently=True)
    places = {}
    if found := people_in(sheet, people):
        check_for_namesakes(sheet, found[1], found[0], people)
        sheet.names, places["person"] = people.resolved(found[0]), found[1]
        people.drop_left_out(sheet)
        _drop_placeholders(sheet, people)
    if sheet.kind == "bookings":
        return _bookings(sheet, people, places, horizon, elsewhere)
    return _leave(sheet, people, places, horizon)


def _table(sheet: Sheet, places: dict[str, int], required: Sequence[str]) -> Table:
    places = places | {name: at for name in _FIELDS if (at := sheet.column_of(name)) is not None}
    for name in (name for name in required if name not in places and sheet.rows):
        is_optional = name == "person" and sheet.kind == "leave"
        for_all = (", or make them everyone's holidays with ", sheet.choosing(name)) if is_optional else ()
        sheet.ask(
            [name], f"No column gives the {name}.", more=(*for_all, ", or leave the table out with ", sheet.ignoring())
        )
    columns: Columns = {name: sheet.columns[at] for name, at in places.items()}
    return sheet.table(columns | {"person": sheet.names or [""] * len(sheet.rows)}, places)


def _leave(sheet: Sheet, people: Roster, places: dict[str, int], horizon: Horizon) -> dict[str, Table]:
    if "person" in places:
        days_away.settle_rows_without_a_person(sheet, people, places["person"])
    if sheet.header.is_tidy:
        return {"leave": _table(sheet, places, ["start"])}
    days_away.drop_days_at_work(sheet)
    days_away.drop_reversals(sheet)
    tags = whose_holidays(sheet, people)
    is_anonymous = sheet.kind == "leave" and "person" not in places and tags is None
    is_in_doubt = is_anonymous and sheet.unread() and not sheet.reading.is_turned_off(sheet.kind, "person")
    table = _table(sheet, places, ["start", "person"] if is_in_doubt else ["start"])
    if is_anonymous and sheet.rows and not sheet.reading.is_turned_off(sheet.kind, "person"):
        sheet.warn("leave-for-everyone", "it names nobody, so its dates are holidays for everyone.")
    if "part" in table.columns and table.columns.keys().isdisjoint(("end", "return", "duration")):
        table = _lasting_its_hours(table)
    if tags is None:
        return days_away.whole_and_part_days(sheet, table, horizon)
    whole = days_away.whole_and_part_days(sheet, with_columns(table, person=[""] * len(tags)), horizon)["leave"]
    rows = [at for at, own in enumerate(tags) for _ in own]
    return {"leave": with_columns(rows_of(whole, rows), person=[tag for own in tags for tag in own])}


def _lasting_its_hours(table: Table) -> Table:
    """With no end, 16 hours of leave are two days."""
    if len(units := units_in(table.header("part"))) != 1:
        return table
    lengths = [cell if units_in(cell) or not cell.strip() else f"{cell} {units[0]}" for cell in table.columns["part"]]
    table = replace(table, headers={**table.headers, "duration": table.headers["part"]})
    return with_columns(table, duration=[cell if cell.strip("0.: ") else "" for cell in lengths])


def _bookings(
    sheet: Sheet, people: Roster, places: dict[str, int], horizon: Horizon, elsewhere: DatesElsewhere
) -> dict[str, Table]:
    _prefer_total_to_bare_hours(sheet)
    if "person" in places and not sheet.header.is_tidy:
        booking_rows.drop_unusable_rows(sheet, people, places["person"])
    borrowed = elsewhere.dates_for(sheet, horizon)
    has_ends = "duration" in sheet.fields or "end" in borrowed or "start" in sheet.fields.keys() - sheet.header.likely
    table = _table(
        sheet, places, ["person", *([] if "start" in borrowed else ["start"]), *([] if has_ends else ["end"])]
    )
    table = booking_rows.with_open_ends(sheet, with_columns(table, **borrowed), horizon)
    labels = [sheet.columns[at] for at in (*sheet.fields.get("project", ()), *sheet.unread())]
    off = {cell for column in labels for cell in set(column) if says(cell, "time_off")}
    away = [at for at in range(len(sheet.rows)) if any(column[at] in off for column in labels)] if off else []
    if (column := sheet.column_of("project")) is not None:
        warn_of_double_counting(sheet, sheet.columns[column], elsewhere.work)
    if not away:
        return {"bookings": booking_rows.one_person_a_row(table, people)}
    sheet.note("bookings-as-leave", f"{count(len(away), 'row')} such as {quoted(min(off))} were read as leave.")
    parts = {"bookings": sorted(set(range(len(table.rows))) - set(away)), "leave": away}
    return {kind: booking_rows.one_person_a_row(rows_of(table, rows), people) for kind, rows in parts.items()}


def _drop_placeholders(sheet: Sheet, people: Roster) -> None:
    nobody = {
        name
        for name in set(sheet.names) - people.directory.exact.keys()
        if people.find(name) is None and "=" not in name and mentions(name, words("placeholder"))
    }
    if nobody:
        sheet.warn(
            "placeholders",
            f"passed over {listing(sorted(map(quoted, nobody)), 3)}, who are no one yet. ",
            "Put what they stand for in the roles.",
            about=min(nobody),
        )
        sheet.drop(at for at, name in enumerate(sheet.names) if name in nobody)


def _prefer_total_to_bare_hours(sheet: Sheet) -> None:
    """Hours with no period, beside a start and an end, are likeliest to be for the whole span."""
    for at in sheet.fields.get("load", ()) if not sheet.choice_for("load") else ():
        if len(units_in(sheet.in_english[at])) == 1 and not any(map(units_in, set(sheet.columns[at]))):
            sheet.release(at)
            if "days" not in sheet.fields:
                sheet.give(at, "days")
                header = sheet.title(at)
                sheet.warn(
                    "hours-as-total",
                    f"{quoted(header)} was read as each booking's total. Confirm it with ",
                    sheet.choosing("days", at),
                    f". If it is wrong, add the unit, as in {header} per week.",
                    column=at,
                )


def warn_of_double_counting(sheet: Sheet, booked: Sequence[str], work: Roster) -> None:
    if both := sorted({name for cell in set(booked) if (name := work.find(cell)) and name not in work.left_out}):
        sheet.warn(
            "booked-and-planned",
            f"people are booked on {listing(both, 3)}, which the plan would staff again. ",
            "If that work is settled, use ",
            Remedy("skip"),
            ", and if it is not, ",
            sheet.ignoring(),
            ".",
            about=both[0],
        )


def offer_of_calendar(sheets: Sequence[Sheet], unused: Sequence[str], rules: Sequence[str]) -> list[Message]:
    """For tables that are read without a calendar. `unused` and `rules` name files and sheets."""
    seen = [
        PurePath(label).name
        for label in unused
        if ({*DATED_KINDS} - {"rules"}) & {*named_like(re.sub(r".*[#/\\]|\.\w+$", "", label))}
    ]
    seen += [name for name in rules if name not in seen]
    for sheet in sheets:
        ranks = (ranks_of(sheet.headers[at], sheet.kind, True) for at in sheet.unread())
        if any(own.get(name, LIKELY) < LIKELY for own in ranks for name in ("start", "end", "from", "until")):
            seen.insert(0, f"the dates in {PurePath(sheet.grid.source).name}")
    text = f"To plan over dates, with {', '.join(seen)}, use "
    return [Message("calendar-offered", text, Remedy("calendar"), ".")] if seen else []
