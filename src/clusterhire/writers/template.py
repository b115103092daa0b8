"""A workbook to fill in: a sheet for each table, with example rows, a hint on each column, and validation."""

import io
from datetime import date
from typing import Any, NamedTuple

from clusterhire.model.api import CALENDAR_FIELDS, FIELDS

_ROWS = 2000  # how far down validation and formats reach
_AMOUNT = {"validate": "decimal", "criteria": ">=", "value": 0, "error_message": "Give a number of 0 or more."}
_WHOLE = {"validate": "integer", "criteria": ">=", "value": 0, "error_message": "Give a whole number."}
_SHARE = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1, "error_message": "Give 0% to 100%."}
_DATE = {"validate": "date", "criteria": ">=", "value": date(2000, 1, 1), "error_message": "Give a date."}
_TEXT = {"validate": "any"}


def _one_of(sheet: str, error_type: str = "stop") -> dict[str, str]:
    message = f"This name is not on the sheet {sheet}."
    return {
        "validate": "list",
        "source": f"={sheet}!$A$2:$A${_ROWS}",
        "error_message": message,
        "error_type": error_type,
    }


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


_COLUMNS = {
    "name": _Column("Each name once.", _TEXT, "@", 26),
    "cost": _Column("Paid once, if this person is hired.", _AMOUNT, "#,##0.00"),
    "capacity": _Column("How many tasks this person can take. Blank is no limit.", _WHOLE),
    "skills": _Column(
        "Separate them with semicolons. Python=3 is a level, and Python>=2 asks for one.", _TEXT, "@", 34
    ),
    "rate": _Column("Pay for one full day.", _AMOUNT, "#,##0.00"),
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
    "project": _Column("A name from the sheet Projects.", _one_of("Projects"), "@", 26),
    "role": _Column("One person must have all of a role's skills.", _TEXT, "@", 16),
    "headcount": _Column("How many people. Blank is 1.", _WHOLE),
    "days": _Column("One person's effort in days, in place of a load.", _AMOUNT),
    "person": _Column("A name from the sheet Experts. For a holiday, leave it blank.", _one_of("Experts"), "@", 26),
}

_INES, _TOM, _UMA, _CHURN, _AUDIT = (
    f"{name} (example)" for name in ("Ines", "Tom", "Uma", "Churn model", "Data audit")
)
_EXAMPLES: dict[str, list[tuple[Any, ...]]] = {
    "experts": [
        (_INES, 8200, 3, "Python=3;SQL", 640, 0.8),
        (_TOM, 6100, 2, "SQL;Design", 520),
        (_UMA, 7000, None, "SQL=2;Python", 580, None, date(2027, 3, 1)),
    ],
    "projects": [
        (_CHURN, 61000, "Python>=2;2 x SQL", date(2027, 3, 1), date(2027, 4, 9), date(2027, 3, 29), 0.3),
        (_AUDIT, 24000, "SQL", date(2027, 4, 5), date(2027, 4, 30), None, 0.5),
    ],
    "collaborations": [(_INES, _TOM, 0.5), (_TOM, _UMA, 1)],
    "roles": [(_AUDIT, "Reviewer", "Python;SQL", 1, None, 4)],
    "bookings": [(_TOM, date(2027, 3, 1), date(2027, 3, 12), 0.4)],
    "leave": [(_INES, date(2027, 4, 12), date(2027, 4, 16)), (None, date(2027, 3, 26), date(2027, 3, 26))],
}
_READ_ME = (
    "How to fill this in",
    "Replace the example rows with your own, and delete those that you do not need. Select a cell for a hint.",
    "Experts and Projects are needed. Collaborations says who has worked with whom, and may stay empty.",
    "Then run: clusterhire solve THIS-FILE.xlsx --budget 25k",
    "Grey headers, and the sheets Roles, Bookings and Leave, are for planning over dates. All of them are optional.",
    "To use them, run: clusterhire solve THIS-FILE.xlsx --calendar --net",
)


def hint_for(field: str) -> str:
    return _COLUMNS[field].hint.replace("the sheet Experts", "the people").replace("the sheet Projects", "the projects")


def template() -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        guide = book.add_worksheet("Read me")
        guide.hide_gridlines(2)
        guide.set_column(0, 0, 110)
        for row, line in enumerate(_READ_ME):
            guide.write_string(row, 0, line, book.add_format({} if row else {"bold": True, "font_size": 14}))
        for kind in CALENDAR_FIELDS:
            _add_table(book, kind)
    return content.getvalue()


def _add_table(book: Any, kind: str) -> None:
    sheet = book.add_worksheet(kind.title())
    sheet.freeze_panes(1, 1)
    for at, name in enumerate(CALENDAR_FIELDS[kind]):
        column, colour = _COLUMNS[name], "#1F4E5F" if name in FIELDS.get(kind, ()) else "#66737A"
        sheet.set_column(at, at, column.width, book.add_format({"num_format": column.number_format}))
        align = "left" if column.number_format == "@" else "right"
        sheet.write_string(
            0, at, name, book.add_format({"bold": True, "font_color": "white", "bg_color": colour, "align": align})
        )
        sheet.data_validation(1, at, _ROWS - 1, at, column.rule | {"input_title": name, "input_message": column.hint})
    for row, cells in enumerate(_EXAMPLES[kind], 1):
        for at, cell in enumerate(cells):
            if cell is not None:
                style = book.add_format({"num_format": _COLUMNS[CALENDAR_FIELDS[kind][at]].number_format})
                sheet.write(row, at, cell, style)
