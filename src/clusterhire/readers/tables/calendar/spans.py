"""Bookings, leave and holidays that have a row for each span. Their cells stay as text, for the model to read."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from clusterhire.errors import quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.input.table import Table, rows_of
from clusterhire.model.input.working_time import units_in
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import DATED_KINDS, LIKELY, named_like, ranks_of
from clusterhire.readers.cells.vocabulary import mentions, says, words
from clusterhire.readers.tables.network.history import people_in
from clusterhire.readers.tables.rows.filters import rows_left_out
from clusterhire.readers.tables.rows.roster import Roster, check_for_namesakes
from clusterhire.readers.tables.rows.totals_and_notes import drop_totals_and_notes
from clusterhire.readers.tables.sheets.sheet import Columns, Sheet
from clusterhire.words import count, listing


def span_tables(sheet: Sheet, people: Roster, work: Roster) -> dict[str, Table]:
    """By kind: a table of bookings may have leave among its rows."""
    if not any(sheet.headers) and not sheet.rows:
        sheet.warn("empty-table", "it is empty, with not even a header. If its export failed, export it again.")
    drop_totals_and_notes(sheet)
    sheet.drop(rows_left_out(sheet), silently=True)
    places = {}
    if found := people_in(sheet, people):
        check_for_namesakes(sheet, found[1], found[0], people)
        sheet.names, places["person"] = people.resolved(found[0]), found[1]
        is_chosen = sheet.reading.chosen_header(sheet.kind, "person") and sheet.kind != "bookings"
        if is_chosen and _shares_values(sheet, found[1], people):
            sheet.names = _as_tags(sheet, found[1])
        people.drop_left_out(sheet)
        _drop_placeholders(sheet, people)
    _prefer_total_to_bare_hours(sheet)
    places |= {
        name: at for name in ("start", "end", "duration", "load", "days") if (at := sheet.column_of(name)) is not None
    }
    required = {
        "bookings": ("person", "start", "duration" if "duration" in places else "end"),
        "leave": ("start", *["person"] * bool(sheet.unread())),
    }
    for name in required.get(sheet.kind, ("start",)):
        if name not in places and sheet.rows:
            sheet.ask([name], f"No column gives the {name}.")
    if sheet.kind == "leave" and "person" not in places and sheet.rows:
        sheet.warn("leave-for-everyone", "it names nobody, so its dates are holidays for everyone.")
    if sheet.kind == "holidays" and "person" not in places:
        _offer_groups(sheet, people)
    columns: Columns = {name: sheet.columns[at] for name, at in places.items()}
    table = sheet.table(columns | {"person": sheet.names or [""] * len(sheet.rows)}, places)
    if sheet.kind != "bookings":
        return {"leave": table}
    labels = [sheet.columns[at] for at in (*sheet.fields.get("project", ()), *sheet.unread())]
    off = {cell for column in labels for cell in set(column) if says(cell, "time_off")}
    away = [at for at in range(len(sheet.rows)) if any(column[at] in off for column in labels)] if off else []
    if (column := sheet.column_of("project")) is not None:
        warn_of_double_counting(sheet, sheet.columns[column], work)
    if not away:
        return {"bookings": table}
    sheet.note("bookings-as-leave", f"{count(len(away), 'row')} such as {quoted(min(off))} were read as leave.")
    return {"bookings": rows_of(table, sorted(set(range(len(table.rows))) - set(away))), "leave": rows_of(table, away)}


def _shares_values(sheet: Sheet, column: int, people: Roster) -> bool:
    """Whether the people have this column too, as they may have an Office, with some of the same values."""
    header, cells = fold(sheet.headers[column]), set(map(fold, sheet.columns[column])) - {""}
    return any(
        fold(main.headers[at]) == header and not cells.isdisjoint(map(fold, main.columns[at]))
        for main in people.sheets
        for at in range(len(main.headers))
        if main.used.get(at) not in ("name", "email", "id")
    )


def _as_tags(sheet: Sheet, column: int) -> list[str]:
    cells = map(str.strip, sheet.columns[column])
    return ["" if not cell or says(cell, "everyone") else f"{sheet.title(column)}={cell}" for cell in cells]


def _offer_groups(sheet: Sheet, people: Roster) -> None:
    for at in (at for at in sheet.unread() if _shares_values(sheet, at, people)):
        text = f"column {sheet.label(at)} is not used, so these are holidays for everyone. If it says whose, use "
        choice = Remedy("column", quoted(f"holidays.person={sheet.title(at)}"), f"“Person” for “{sheet.title(at)}”")
        sheet.warn("holidays-by-group", text, choice, ".", column=at)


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
    for at in sheet.fields.get("load", ()) if not sheet.reading.chosen_header(sheet.kind, "load") else ():
        if len(units_in(sheet.in_english[at])) == 1 and not any(map(units_in, set(sheet.columns[at]))):
            sheet.release(at)
            if "days" not in sheet.fields:
                sheet.give(at, "days")
                header = sheet.title(at)
                sheet.warn(
                    "hours-as-total",
                    f"{quoted(header)} was read as each booking's total. ",
                    f"If it is not, add its unit, as in {header} per week.",
                    column=at,
                )


def warn_of_double_counting(sheet: Sheet, booked: Sequence[str], work: Roster) -> None:
    if both := sorted({name for cell in set(booked) if (name := work.find(cell)) and name not in work.left_out}):
        sheet.warn(
            "booked-and-planned",
            f"people are booked on {listing(both, 3)}, which the plan would staff again. ",
            "If that work is settled, use ",
            Remedy("skip"),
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
