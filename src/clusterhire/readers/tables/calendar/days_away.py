"""Which rows of a table of leave or of holidays take time away: from whom, and for how much of the day."""

import re

import numpy as np

from clusterhire.errors import quoted
from clusterhire.messages import Part, Remedy
from clusterhire.model.input.dated_columns import NOT_GIVEN
from clusterhire.model.input.dates import time_of_day
from clusterhire.model.input.table import CALENDAR_FIELDS, Table, rows_of
from clusterhire.model.input.working_time import units_in
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import named_like
from clusterhire.readers.cells.vocabulary import english, mentions, says, words
from clusterhire.readers.tables.calendar.horizon import Horizon, in_percent, with_columns
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.sheets.unread import Column, unread_columns
from clusterhire.words import count, listing

_NEARLY_WHOLE = 0.85  # as 7 hours are of a day of 8
_NOT = re.compile(r"\b(non|not|no)\b")


def is_at_work(label: str) -> bool:
    """Whether a sort of day is one on which the person works."""
    return says(label, "at_work_codes") or (mentions(label, words("at_work")) and not _NOT.search(english(label)))


def is_away(label: str) -> bool:
    return not is_at_work(label) and (says(label, "away_codes") or mentions(label, words("away")))


def drop_days_at_work(sheet: Sheet) -> None:
    """An export of absences lists days at home too, and a calendar of exceptions its extra working days."""
    for column in unread_columns(sheet):
        cells = sheet.columns[column.at]
        if labels := _at_work(column):
            rows = [at for at, cell in enumerate(cells) if cell in labels and not sheet.is_added(at)]
            shown = listing(sorted(quoted(label.strip()) for label in labels), 3)
            text = f"left out {count(len(rows), 'row')} whose {sheet.title(column.at)} is {shown}, as days at work. "
            sheet.note("days-at-work", text, "To keep them, use ", Remedy("keep-all-rows"), ".", column=column.at)
            sheet.use(column.at, "type")
            sheet.drop(rows, silently=True)
            _doubt_types(sheet, column.at)
        elif column.has_text and _names_types(column):
            sheet.use(column.at, "type")
            _doubt_types(sheet, column.at)


def _at_work(column: Column) -> set[str]:
    labels = {cell for cell in column.sheet.columns[column.at] if cell.strip()}
    if column.sheet.reading.keep_all_rows or mentions(column.header, words("place")):
        return set()
    if column.most(lambda cell: contents.is_yes_or_no(cell) or cell in ("0", "1")):
        is_work = is_at_work(column.header.removeprefix("is "))
        is_off = says(column.header.removeprefix("is "), "time_off") or column.header.endswith("working day")
        agreed = {cell for cell in labels if says(cell, "yes") or cell == "1"}
        return agreed if is_work else labels - agreed if is_off else set()
    meanings = {cell: column.sheet.reading.day_codes.get(fold(cell), cell) for cell in labels}
    if mentions(column.header, words("free_text")) and not _names_types(column):  # "Remote island trip" is a holiday
        return {cell for cell, meaning in meanings.items() if says(meaning, "at_work")}
    return {cell for cell, meaning in meanings.items() if is_at_work(meaning) and len(cell.strip()) > 1}


def _names_types(column: Column) -> bool:
    """A holiday's own name, or a reason in someone's own words, is no type."""
    if mentions(column.header, words("status") | words("place")) or column.has_weekdays:
        return False
    if re.search(r"\b(type|kind|category|policy)\b", column.header):
        return True
    if column.header == "reason":  # a list to pick from in one firm, and free text in the next
        return column.most(lambda cell: len(cell.split()) <= 3) and any(map(is_away, column.cells))
    is_free = mentions(column.header, words("free_text") | words("other_fact")) or column.sheet.kind == "holidays"
    return not is_free and (
        bool(named_like(column.header)) or column.most(lambda cell: "@" not in cell and is_away(cell))
    )


def _doubt_types(sheet: Sheet, column: int) -> None:
    labels = {cell.strip() for cell in sheet.columns[column]} - {""}
    unknown = sorted(
        label
        for label in labels
        if not (is_away(sheet.reading.day_codes.get(fold(label), label)) or contents.is_yes_or_no(label))
        if not label.isdigit()
    )
    is_free = mentions(sheet.in_english[column], words("free_text")) and not _names_types(Column(sheet, column))
    if unknown and not is_free and not sheet.reading.keep_all_rows:
        text = f"rows whose {sheet.title(column)} is {listing(list(map(quoted, unknown)), 4)} count as time away. "
        out = Remedy.of("where", f"{sheet.title(column)}!={unknown[0]}")
        fix: list[Part] = ["To leave some out, use ", out, "."]
        # To ignore the column would bring back any days at work.
        if not any(is_at_work(row[column]) for row in sheet.grid.rows if column < len(row)):
            fix += " If all are right, use ", sheet.ignoring(column), "."
        sheet.warn("unknown-leave-type", text, *fix, column=column, about=unknown[0])


def drop_reversals(sheet: Sheet) -> None:
    """A ledger takes a request back with a row for minus its days."""
    amounts = [sheet.columns[at] for name in ("duration", "part") for at in sheet.fields.get(name, ())]
    if not (minus := [at for at in range(len(sheet.rows)) if any(re.match(r"-\s*\d", one[at]) for one in amounts)]):
        return
    dates = (sheet.columns[at] for name in ("start", "end") for at in sheet.fields.get(name, ()))
    keys, gone = list(zip(sheet.names or sheet.rows, *dates, strict=True)), set(minus)
    for at in minus:
        gone.update([other for other, key in enumerate(keys) if key == keys[at] and other not in gone][:1])
    rows = listing([f"row {sheet.rows[at]}" for at in sorted(gone)], 4)
    sheet.warn(
        "leave-reversed", f"passed over {rows}: a figure below 0 takes back leave with the same dates.", at=minus[0]
    )
    sheet.drop(gone)


def settle_rows_without_a_person(sheet: Sheet, people: Roster, column: int) -> None:
    """Only in the tidy form, or among holidays, does a blank stand for everyone."""
    everyone = {name for name in set(sheet.names) if says(name, "everyone") and people.find(name) is None}
    blank = [at for at, name in enumerate(sheet.names) if not name.strip()]
    sheet.names = ["" if name in everyone else name for name in sheet.names] if everyone else sheet.names
    is_tidy = tuple(fold(header) for header in sheet.headers[:3]) == CALENDAR_FIELDS["leave"]
    if sheet.kind != "leave" or sheet.header.is_tidy or not sheet.reading.infers:
        return
    labels = [sheet.columns[at] for at in range(len(sheet.headers)) if at != column]
    blank = [at for at in blank if not any(_is_a_public_holiday(cells[at]) for cells in labels)]
    if not blank:
        return
    rows = listing([f"row {sheet.rows[at]}" for at in blank], 4)
    if is_tidy and not any(sheet.headers[3:]):
        text = f"with no person, {rows} counts as a holiday for everyone. To say so, write Everyone there."
        sheet.warn("leave-without-person", text, at=blank[0], column=column)
        return
    text = f"passed over {rows}, with no person. Give the name, or write Everyone for a holiday."
    sheet.warn("leave-without-person", text, at=blank[0], column=column)
    sheet.drop(blank)


def _is_a_public_holiday(label: str) -> bool:
    return "holidays" in named_like(label[:100]) and english(label) != "holidays"


def whole_and_part_days(sheet: Sheet, table: Table, horizon: Horizon) -> dict[str, Table]:
    """By kind. Leave is by the day, so a part of one becomes a booking."""
    halves = _marked_as_halves(sheet)
    has_times = any(time_of_day(cell) for cell in contents.sample(table.columns.get("end", ())))
    if not (halves or has_times or {"duration", "part"} & table.columns.keys()):
        return {"leave": table}
    start, end = horizon.spans(table)
    working = np.maximum(horizon.working_days(start, np.where(end == NOT_GIVEN, start, end)), 1).tolist()
    amounts = [0.5 * (at in halves) or _days_taken(table, at, days, horizon) for at, days in enumerate(working)]
    parts, unclear = {}, [at for at, amount in enumerate(amounts) if amount is None and "end" in table.columns]
    for at, (amount, days) in enumerate(zip(amounts, working, strict=True)):
        if not amount or amount >= days:
            continue
        if days > 1 and amount.is_integer() and "part" not in table.columns:
            unclear += [at] if amount <= days / 2 and days - amount > 1 else []  # more than holidays could explain
            continue
        is_personal = table.columns["person"][at] and "=" not in table.columns["person"][at]
        if is_personal and amount / days < (_NEARLY_WHOLE if days == 1 else 0.51) and (days == 1 or at not in halves):
            parts[at] = amount / days
        elif amount / days < _NEARLY_WHOLE or amount % 1 == 0.5:
            unclear.append(at)
    if unclear:
        rows = listing([f"row {table.rows[at]}" for at in dict.fromkeys(unclear)], 4)
        text = f"in {rows}, every day between the dates counts as a whole day. To take less, give each day its own row."
        sheet.warn("part-days-as-whole", text, at=sheet.rows.index(table.rows[unclear[0]]))
    if not parts:
        return {"leave": table}
    sheet.note("part-days-booked", f"leave for part of a day, in {count(len(parts), 'row')}, counts as a booking.")
    booked = rows_of(table, list(parts))
    ends = zip(booked.columns["start"], booked.columns.get("end", booked.columns["start"]), strict=True)
    booked = with_columns(booked, load=list(map(in_percent, parts.values())), end=[end or day for day, end in ends])
    return {"leave": rows_of(table, [at for at in range(len(table.rows)) if at not in parts]), "bookings": booked}


def _marked_as_halves(sheet: Sheet) -> set[int]:
    found = set()
    for at in (at for at in range(len(sheet.headers)) if sheet.used.get(at) in (None, "type")):
        header, labels = sheet.in_english[at], set(sheet.columns[at])
        marks = {cell for cell in labels if says(cell, "half_day") or "half day" in english(cell)}
        if mentions(header, frozenset({"half"})):
            marks |= {cell for cell in labels if says(cell, "yes") or cell == "1"}
        elif re.search(r"\b(full|all|whole) day\b", header) and "part" not in sheet.fields:
            marks |= {cell for cell in labels if says(cell, "no") or cell == "0"}
        if marks:
            sheet.use(at, "part")
            found.update(sheet.matching(at, marks.__contains__))
    return found


def _days_taken(table: Table, at: int, working_days: int, horizon: Horizon) -> float | None:
    """By the row's own figure, or else by its times of day. 0 where neither says, and None for a bad figure."""
    time = horizon.columns.time
    for name in (name for name in ("part", "duration") if name in table.columns and table.columns[name][at].strip()):
        cell, header = table.columns[name][at], table.header(name)
        try:
            if time.share_unit(f"{cell} {header}") or (name == "part" and not units_in(f"{cell} {header}")):
                return time.share(cell, time.share_unit(header)) * working_days
            days = time.effort(cell, next(iter(units_in(header)), "day")) or 0.0
        except ValueError:
            return None
        # Hours that would not even fill one day of several are for each of them.
        return days * working_days if name == "part" and days <= 1 else days
    begins, ends = (time_of_day(table.columns.get(name, table.rows)[at]) for name in ("start", "end"))
    return max(ends[0] - begins[0], 0) / time.hours_per_day if begins and ends and working_days == 1 else 0.0
