"""Warns of each unread column that could have filled a missing field, or could say which rows count."""

from collections import defaultdict
from collections.abc import Sequence

from clusterhire.errors import quoted
from clusterhire.messages import Part, Remedy
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import is_known_header
from clusterhire.readers.cells.vocabulary import mentions, says, words
from clusterhire.readers.tables.accounting import UNREAD
from clusterhire.readers.tables.accounting.defaults import DEFAULTS, Default, names_of
from clusterhire.readers.tables.accounting.firm import Firm
from clusterhire.readers.tables.calendar.periods import is_period
from clusterhire.readers.tables.rows.filters import MOST_STATES
from clusterhire.readers.tables.rows.roster import reference_key
from clusterhire.readers.tables.sheets.sheet import Sheet, field_in_words
from clusterhire.readers.tables.sheets.unread import Column, unread_columns
from clusterhire.readers.tables.skills.lists import labels_in
from clusterhire.readers.tables.skills.matrix import skill_of
from clusterhire.words import listing

# Their headers are everyday words, so only the cells count.
_EVERYDAY = frozenset({"kind", "target", "status", "person", "split", "level", "unit", "cost", "rate", "profit"})
_KEYS = frozenset({"title", "type", "name"})  # what a table is only joined by
_MOST_FIELDS_OFFERED = 3


def warn_of_unread_columns(firm: Firm) -> None:
    for sheet in (sheet for sheet in firm.sheets if not sheet.header.is_tidy):
        have, groups = firm.fields_of(sheet), defaultdict(list)
        lacking = _lacking(sheet, have)
        for column in unread_columns(sheet) if sheet.kind in ("bookings", "leave", "holidays") else ():
            _doubt_spans(column)
        for column in (
            one for one in (*unread_columns(sheet), *_figures_in_a_matrix(sheet, firm)) if _counts(one, have)
        ):
            named = [one for one in lacking if one.field in column.named - _EVERYDAY]
            fitting = named or [one for one in lacking if one.fits(column, firm)]
            if any(sheet.reading.is_turned_off(sheet.kind, one.field) for one in fitting):
                continue
            if mentions(column.header, words("limit")) and column.numbers and not column.named:
                _warn(column, "limit", "no plan keeps to it. If it matters, check the plan against it.")
            elif fitting:
                groups[tuple(sorted(fitting, key=lambda one: not column.hints_at(one.field)))].append(column)
            elif column.at not in sheet.used:
                _doubt(column, firm)
        for defaults, columns in groups.items():
            is_read_elsewhere = any(one.kind == sheet.kind and defaults[0].field in one.fields for one in firm.sheets)
            _warn_of_defaults(sheet, defaults, columns, is_read_elsewhere)
        _warn_of_unasked_skills(sheet, firm)
        _warn_of_keys_as_titles(sheet, firm)
        if sheet.unread() and set(sheet.used.values()) <= _KEYS and not firm.is_main(sheet):
            shown = listing([sheet.label(at) for at in range(len(sheet.headers)) if at not in sheet.used], 12)
            text = (
                f"nothing was taken from it, such as {shown}. If it has more people, call it Staff, "
                "Contractors or Vacancies."
            )
            sheet.warn(f"{UNREAD}table", text, " Otherwise use ", sheet.ignoring(), ".")


def _lacking(sheet: Sheet, have: set[str]) -> list[Default]:
    fields = set(sheet.reading.vocabulary.get(sheet.kind, ()))
    if sheet.kind == "roles" and not sheet.reading.calendar:
        fields &= {"headcount", "level"}
    return [
        one for one in DEFAULTS.get(sheet.kind, ()) if one.field in fields and have.isdisjoint((one.field, *one.others))
    ]


def _counts(column: Column, have: set[str]) -> bool:
    """Unless its header says that it is another fact, or another way to put what was read."""
    sheet = column.sheet
    is_a_bar = sheet.kind != "schedule" and is_period(sheet.headers[column.at])
    is_a_second = not column.named.isdisjoint(have - {"status"})
    return not (column.at in sheet.explained or column.is_another_fact or is_a_bar or is_a_second)


def _unasked_columns(sheet: Sheet, firm: Firm) -> list[int]:
    """Those of a matrix of people's skills that no project asks for."""
    matrix = (at for at, name in sheet.used.items() if name == "skills" and at not in sheet.fields.get("skills", ()))
    unasked = firm.skills - firm.wanted if sheet.kind == "experts" else set()
    return [at for at in sorted(matrix) if fold(skill_of(sheet, at)) in unasked]


def _figures_in_a_matrix(sheet: Sheet, firm: Firm) -> list[Column]:
    """A number that everyone has, where they do not all have the skills beside it, may be no skill."""

    def is_full(at: int) -> bool:
        return all(cell.strip().isdigit() and int(cell) for cell in sheet.columns[at])

    full = list(filter(is_full, _unasked_columns(sheet, firm)))
    has_gaps = full and not all(is_full(at) for at, name in sheet.used.items() if name == "skills")
    return [Column(sheet, at) for at in full] if has_gaps and len(full) < _MOST_FIELDS_OFFERED else []


def _warn_of_unasked_skills(sheet: Sheet, firm: Firm) -> None:
    if firm.unheld and (columns := _unasked_columns(sheet, firm)):
        shown, missing = listing([sheet.label(at) for at in columns], 12), listing(list(map(quoted, firm.unheld)), 3)
        text = f"nobody has {missing}, and no project asks for {shown}. If one is the other, give it that header."
        sheet.warn(f"{UNREAD}skill", text, column=columns[0])


def _warn_of_keys_as_titles(sheet: Sheet, firm: Firm) -> None:
    """One table may be joined by a column of ids or addresses, while the rest still cannot find anyone by it."""
    for at in (at for at, field in sheet.used.items() if field == "title" and sheet.kind == "experts"):
        column = Column(sheet, at)
        is_a_key = len(set(column.cells)) == len(set(sheet.names)) and not is_known_header(sheet.headers[at])
        if firm.is_main(sheet) and is_a_key and not firm.strangers.isdisjoint(map(reference_key, column.cells)):
            field = "email" if column.most(lambda cell: "@" in cell) else "id"
            text = f"column {sheet.label(at)} was only used to join a table. If it says who is who, use "
            sheet.warn(f"{UNREAD}key", text, sheet.choosing(field, at), ".", column=at)


def _warn_of_defaults(
    sheet: Sheet, defaults: Sequence[Default], columns: Sequence[Column], is_read_elsewhere: bool
) -> None:
    first, places = columns[0], [column.at for column in columns]
    shown, how = (
        listing([sheet.label(at) for at in places], 30),
        "read as a skill" if first.at in sheet.used else "not read",
    )
    parts: list[Part] = [
        f"columns {shown} were" if places[1:] else f"column {shown} was",
        f" {how}, so {defaults[0].assumed}. ",
    ]
    if not defaults[0].is_readable(first):
        parts.append(f"For the {field_in_words(defaults[0].field)}, write it with a unit, as in 20 h/week or 12 days. ")
    for one in [one for one in defaults if all(map(one.is_readable, columns))][:_MOST_FIELDS_OFFERED]:
        parts += f"For the {field_in_words(one.field)}, use ", sheet.choosing(one.field, *places), ". "
    # To say that no column is the field would hold for the table's other sheets too.
    is_one_spare = (len(places) == 1 or is_read_elsewhere) and first.at not in sheet.used
    parts += "Otherwise use ", sheet.ignoring(first.at) if is_one_spare else sheet.choosing(defaults[0].field), "."
    sheet.warn(f"{UNREAD}column", *parts, column=first.at)


def _warn(column: Column, code: str, *parts: Part) -> None:
    sheet, at = column.sheet, column.at
    way_out = " Otherwise use ", sheet.ignoring(at), "."
    sheet.warn(f"{UNREAD}{code}", f"column {sheet.label(at)} was not read, so ", *parts, *way_out, column=at)


def _doubt_spans(column: Column) -> None:
    """A span may stand for some of its days only, or be one of several versions."""
    sheet, states = column.sheet, sorted(set(column.cells))
    is_repeated = mentions(column.header, words("repeats")) or column.most(
        lambda cell: says(cell.split()[0], "repeats")
    )
    if is_repeated and not column.has_time and not all(says(state, "no") for state in states):
        _warn(column, "repeats", "each row takes every day between its dates. Give each time its own row, or a load.")
    elif mentions(column.header, words("version")) and states[1:]:
        one = Remedy.of("where", *(f"{sheet.title(column.at)}={state}" for state in states[:_MOST_FIELDS_OFFERED]))
        _warn(column, "versions", "its versions add up. To read only one, use ", one, ".")
    else:
        return
    sheet.explained.add(column.at)


def _doubt(column: Column, firm: Firm) -> None:
    """For a column that fills no field, and still could change what the rows mean."""
    sheet, header, is_varied = column.sheet, column.header, len(set(column.cells)) > 1
    is_for_everyone = sheet.kind in ("leave", "holidays") and "person" not in sheet.used.values()
    is_work = bool(sheet.reading.calendar) and sheet.kind in ("projects", "roles")
    if is_for_everyone and is_varied and mentions(header, words("place")):
        _warn(column, "place", "these are holidays for everyone. If it says whose, give the people that column too.")
    elif is_work and column.has_text and (mentions(header, words("qualification")) or says(header, "grade")):
        _warn(column, "qualification", "anyone may do the work. If it limits who, give the people that column too.")
    elif is_work and names_of(firm.people, column):
        _warn(column, "people", "nobody is on the work yet. To keep them on it, name them in a table of roles.")
    elif _is_plain(column) or sheet.kind in ("history", "collaborations", "codes", "rules"):
        return
    elif sheet.kind == "schedule" and _could_be_a_period(column):
        _warn(column, "period", "its figures book no time. If it is a period, head it with its date.")
    elif (state := _state_to_leave_out(column, firm)) and not sheet.reading.keep_all_rows:
        _warn(
            column,
            "state",
            "every row counts. To leave some out, use ",
            Remedy.of("where", f"{sheet.title(column.at)}!={state}"),
            ".",
        )
    elif sheet.kind in ("experts", "projects", "roles") and _has_skills(column, firm):
        _warn(column, "skills", "the skills in it do not count. If they should, head it Skills 2.")


def _is_plain(column: Column) -> bool:
    facts = words("not_a_skill") | words("not_a_list") | words("free_text") | words("not_held")
    return is_known_header(column.sheet.headers[column.at]) or mentions(column.header, facts)


def _could_be_a_period(column: Column) -> bool:
    is_under_a_period = is_period(column.sheet.headers[column.at].rpartition(" for ")[2])
    return (
        column.has_time and not is_under_a_period and not mentions(column.header, words("summary") | words("free_time"))
    )


def _state_to_leave_out(column: Column, firm: Firm) -> str | None:
    sheet, states = column.sheet, sorted(set(column.cells))
    if len(states) > MOST_STATES:
        return None
    gone = words(f"gone_{sheet.kind}" if firm.is_main(sheet) else "gone_dated")
    if ended := [state for state in states if len(state.split()) <= 3 and mentions(state, gone)]:
        return ended[0]
    if states[1:] and all(map(contents.is_yes_or_no, states)):
        return next((state for state in states if says(state, "no")), states[0])
    is_sparse = not all(map(str.strip, sheet.columns[column.at]))
    are_types = column.has_text and 1 < len(states) <= len(column.cells) / 2 and not column.has_weekdays
    return (
        states[0] if (are_types or (is_sparse and any(sheet.headers))) and sheet.kind in ("leave", "holidays") else None
    )


def _has_skills(column: Column, firm: Firm) -> bool:
    return column.has_text and not labels_in(column.sheet, column.at).isdisjoint(firm.skills)
