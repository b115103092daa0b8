"""A workbook to fill in: a sheet for each table, with example rows, a hint on each column, and validation."""

import io
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from clusterhire.model.api import (
    BID_FIELDS,
    CALENDAR_FIELDS,
    FIELDS,
    FIRM_FIELDS,
    KINDS,
    RULE_FIELDS,
    RowRule,
    column_kinds,
    row_kinds,
    rule_columns,
)

_ROWS = 2000  # how far down validation and formats reach
_AMOUNT = {"validate": "decimal", "criteria": ">=", "value": 0, "error_message": "Give a number of 0 or more."}
_WHOLE = {"validate": "integer", "criteria": ">=", "value": 0, "error_message": "Give a whole number."}
_SHARE = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1, "error_message": "Give 0% to 100%."}
_DATE = {"validate": "date", "criteria": ">=", "value": date(2000, 1, 1), "error_message": "Give a date."}
_TEXT = {"validate": "any"}
_OR_ANY = {"show_error": False}  # the menu stays, but other text is let through
_FOR_TAGS = {"experts": ("office",), "projects": ("client",)}


def _one_of(sheet: str, error_type: str = "stop") -> dict[str, str]:
    message = f"This name is not on the sheet {sheet}."
    return {
        "validate": "list",
        "source": f"={sheet}!$A$2:$A${_ROWS}",
        "error_message": message,
        "error_type": error_type,
    }


def _menu(words: Sequence[str], message: str) -> dict[str, Any]:
    return {"validate": "list", "source": list(words), "error_message": message}


class _Column(NamedTuple):
    hint: str
    rule: dict[str, Any]
    number_format: str = "General"
    width: int = 13


def _date(hint: str) -> _Column:
    return _Column(hint, _DATE, "yyyy-mm-dd")


def _end_of_link(which: str) -> _Column:
    return _Column(
        f"{which} of two who have worked together. It need not be an expert.", _one_of("Experts", "warning"), "@", 26
    )


def _unit_of(kind: type[RowRule]) -> str:
    return f"money {kind.amount_is}" if kind.amount_is_money else kind.amount_is


_COLUMNS = {
    "name": _Column("Each name once.", _TEXT, "@", 26),
    "cost": _Column("Paid once, if this person is hired. Over dates, staff need none.", _AMOUNT, "#,##0.00"),
    "capacity": _Column("How many tasks this person can take. Blank is no limit.", _WHOLE),
    "skills": _Column(
        "Separate them with semicolons. Python=3 is a level, and Python>=2 asks for one.", _TEXT, "@", 34
    ),
    "rate": _Column("Pay for one full day. For staff, it gives the payroll.", _AMOUNT, "#,##0.00"),
    "availability": _Column("The share of each day that this person works. Blank is 100%.", _SHARE, "0%"),
    "from": _date("The first day of work, if it is still to come."),
    "until": _date("The last day of work, if there is one."),
    "profit": _Column("Earned only if every skill is staffed.", _AMOUNT, "#,##0.00"),
    "start": _date("The first day."),
    "end": _date("The last day."),
    "latest_start": _date("The project may slip by whole weeks, up to this day."),
    "load": _Column("The share of each day that it takes. Blank is 100%.", _SHARE, "0%"),
    "a": _end_of_link("One"),
    "b": _end_of_link("The other"),
    "distance": _Column("Smaller is closer. Blank is 1.", _AMOUNT),
    "project": _Column("One of the projects.", _one_of("Projects"), "@", 26),
    "role": _Column("One person must have all of a role's skills.", _TEXT, "@", 16),
    "headcount": _Column("How many people. Blank is 1.", _WHOLE),
    "days": _Column(
        "One person's effort in days, spread evenly. With a load too, it is done at that load, in any weeks that suit.",
        _AMOUNT,
    ),
    "person": _Column(
        "One of the people. For a holiday, leave it blank, or give a tag such as office=Oslo.",
        _one_of("Experts"),
        "@",
        26,
    ),
    "subject": _Column("A project or a person, or a tag for several, such as office=Oslo.", _TEXT, "@", 26),
    "rule": _Column(
        "How the subject stands to the object.",
        _menu(list(row_kinds()), "Choose a rule from the menu."),
        "@",
    ),
    "object": _Column("A project, or a tag for several, such as client=Acme.", _one_of("Projects") | _OR_ANY, "@", 26),
    "amount": _Column(
        " ".join(f"For {word}: {_unit_of(kind)}." for word, kind in row_kinds().items() if kind.amount_is),
        _AMOUNT,
    ),
}
_BID_COLUMNS = {
    "probability": _Column("For a forecast: the chance that a bid wins. Blank is 100%.", _SHARE, "0%"),
    "bid_cost": _Column("For a forecast: what it costs to bid, won or lost.", _AMOUNT, "#,##0.00"),
}
_FIRM_COLUMNS = {
    "kind": _Column(
        "Staff are paid anyway. A contractor is paid for each day worked. A candidate, if hired, is paid for every "
        "day, busy or not. Blank is a contractor.",
        _menu(KINDS, "Choose staff, contractor or candidate."),
        "@",
    ),
    "target": _Column("For staff: the share of their time that should be on projects. Blank is 80%.", _SHARE, "0%"),
    "status": _Column(
        "Signed work is in every plan. Lost work is left out. Anything else is a bid.",
        _menu(("signed", "proposal", "lost"), "Choose a status from the menu.") | _OR_ANY,
        "@",
    ),
    "person": _Column(
        "Who is in the role now. They keep it wherever they can. Separate several with semicolons.",
        _one_of("Experts") | _OR_ANY,
        "@",
        26,
    ),
    "split": _Column(
        "Whether the role may be shared or handed over. Blank is no, unless someone is in it or splits are allowed.",
        _menu(("yes", "no"), "Choose yes or no."),
        "@",
    ),
}

_INES, _TOM, _UMA, _CHURN, _AUDIT = (
    f"{name} (example)" for name in ("Ines", "Tom", "Uma", "Churn model", "Data audit")
)
_EXAMPLES: dict[str, list[tuple[Any, ...]]] = {
    "experts": [
        (_INES, 8200, 3, "Python=3;SQL", 640, 0.8, None, None, "staff", 0.75),
        (_TOM, 6100, 2, "SQL;Design", 520, None, None, None, "contractor"),
        (_UMA, 7000, None, "SQL=2;Python", 580, None, date(2027, 3, 1), None, "candidate"),
    ],
    "projects": [
        (
            _CHURN,
            61000,
            "Python>=2;2 x SQL",
            date(2027, 3, 1),
            date(2027, 4, 9),
            date(2027, 3, 29),
            0.3,
            None,
            "proposal",
        ),
        (_AUDIT, 24000, "SQL", date(2027, 4, 5), date(2027, 4, 30), None, 0.5, None, "signed"),
    ],
    "collaborations": [(_INES, _TOM, 0.5), (_TOM, _UMA, 1)],
    "roles": [(_AUDIT, "Reviewer", "Python;SQL", 1, 0.5, 4, None, None, _INES, "no")],
    "bookings": [(_TOM, date(2027, 3, 1), date(2027, 3, 12), 0.4)],
    "leave": [(_INES, date(2027, 4, 12), date(2027, 4, 16)), (None, date(2027, 3, 26), date(2027, 3, 26))],
}
_READ_ME = (
    "How to fill this in",
    "Replace the example rows with your own, and delete those that you do not need. Select a cell for a hint.",
    "Experts and Projects are needed. Collaborations says who has worked with whom, and may stay empty.",
    "Then run: clusterhire solve THIS-FILE.xlsx --budget 25k",
    "Grey headers, and the sheets Roles, Bookings, Leave and Rules, are for planning over dates. All are optional.",
    "To use them, run: clusterhire solve THIS-FILE.xlsx --calendar --net",
    "Over dates, kind marks staff and candidates, status marks signed work, and person says who is in a role.",
    "",
    "On the sheet Rules, a subject or an object is a name, or a tag such as client=Acme or office=Oslo.",
    "A tag may name any column of Experts or Projects, so add your own. The rules are:",
    *(f"    {word}: {kind.meaning}" for word, kind in row_kinds().items()),
)


def hint_for(field: str, table: str = "") -> str:
    """For the page too, and so no hint speaks of sheets. Any column that is no field is one for tags."""
    return _column(field, table).hint


def _column(field: str, table: str) -> _Column:
    if field in FIRM_FIELDS.get(table, ()):
        return _FIRM_COLUMNS[field]
    of_rules = {kind.word: _Column(kind.meaning, _AMOUNT, "#,##0.00") for kind in column_kinds()}
    for_tags = _Column(f"Any text. A rule can name all who share it, as in {field[:60]}=VALUE.", _TEXT, "@", 16)
    return (_COLUMNS | of_rules | _BID_COLUMNS).get(field, for_tags)


def template() -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        guide = book.add_worksheet("Read me")
        guide.hide_gridlines(2)
        guide.set_column(0, 0, 110)
        for row, line in enumerate(_READ_ME):
            guide.write_string(row, 0, line, book.add_format({} if row else {"bold": True, "font_size": 14}))
        for kind, fields in (CALENDAR_FIELDS | {"rules": RULE_FIELDS}).items():
            _add_table(
                book,
                kind,
                (
                    *fields,
                    *rule_columns(kind),
                    *FIRM_FIELDS.get(kind, ()),
                    *_FOR_TAGS.get(kind, ()),
                    *BID_FIELDS.get(kind, ()),
                ),
            )
    return content.getvalue()


def _add_table(book: Any, kind: str, fields: tuple[str, ...]) -> None:
    sheet = book.add_worksheet(kind.title())
    sheet.freeze_panes(1, 1)
    for at, name in enumerate(fields):
        column, colour = _column(name, kind), "#1F4E5F" if name in FIELDS.get(kind, ()) else "#66737A"
        sheet.set_column(at, at, column.width, book.add_format({"num_format": column.number_format}))
        align = "left" if column.number_format == "@" else "right"
        sheet.write_string(
            0, at, name, book.add_format({"bold": True, "font_color": "white", "bg_color": colour, "align": align})
        )
        rule = column.rule | _OR_ANY if (kind, name) == ("leave", "person") else column.rule
        sheet.data_validation(1, at, _ROWS - 1, at, rule | {"input_title": name, "input_message": column.hint})
    for row, cells in enumerate(_EXAMPLES.get(kind, ()), 1):
        for at, cell in enumerate(cells):
            if cell is not None:
                style = book.add_format({"num_format": _column(fields[at], kind).number_format})
                sheet.write(row, at, cell, style)
