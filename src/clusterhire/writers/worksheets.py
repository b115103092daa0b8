"""How tables and text are laid out on the sheets of a workbook. Text is never written as anything but text."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any

from clusterhire.words import printable

HEADING = {"bold": True, "font_color": "white", "bg_color": "#1F4E5F"}
LONGEST_TEXT = 32767  # that a cell can hold

_LONGEST_NAME = 27  # of a sheet's 31, with room for a number
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")
_RESERVED_NAME = "history"  # Excel keeps it for tracked changes
_WIDEST = 70
_LINE_HEIGHT = 15
_TEXT = {"valign": "top", "text_wrap": True, "indent": 1}
_LABEL_WIDTH, _FIGURE_WIDTH, _REST_WIDTH = 34, 18, 48

Rows = list[Sequence[Any]]


def dated(day: str | None) -> date | None:
    return date.fromisoformat(day) if day else None


def shown_text(text: str) -> str:
    """For a cell that is only read by people."""
    return printable(text)[:LONGEST_TEXT]


def sheet_name(book: Any, title: str) -> str:
    """The nearest name to the title that Excel allows for this workbook's next sheet."""
    taken = {_RESERVED_NAME, *(sheet.name.lower() for sheet in book.worksheets())}
    name = stem = _NOT_IN_A_NAME.sub(" ", title)[:_LONGEST_NAME].strip() or "Sheet"
    number = len(book.worksheets())
    while name.lower() in taken:
        name = f"{stem} {(number := number + 1)}"
    return name


def set_page(sheet: Any, is_wide: bool = True) -> None:
    """As wide as one page, whatever the paper."""
    sheet.set_landscape() if is_wide else sheet.set_portrait()
    sheet.fit_to_pages(1, 0)
    sheet.set_footer("&L&A&R&P of &N")


def add_table(
    book: Any,
    name: str,
    table: Rows,
    totals: Sequence[Sequence[Any]] = (),
    title: str = "",
    widest: int = _WIDEST,
    shares: Sequence[str] = (),
) -> None:
    """`totals` stand apart below it, out of the reach of sorting. The columns headed `shares` show percentages."""
    sheet, top, widths = book.add_worksheet(name), 2 * bool(title), []
    for column, (header, *cells) in enumerate(zip(*table, strict=True)):
        sums = [row[column] for row in totals]
        style = _style_for(header, [*cells, *sums]) | ({"num_format": "0%"} if header in shares else {})
        sheet.write_string(top, column, header, book.add_format(HEADING | {"indent": 1, "align": style["align"]}))
        _write_column(sheet, top + 1, column, cells, book.add_format(style))
        _write_column(sheet, top + len(table) + 1, column, sums, book.add_format(style | {"bold": True}))
        scale = 1.1 if style["align"] == "left" else 1.4
        widths.append(
            min(widest, max([len(header) + 6, *(len(str(cell or "")) * scale + 3 for cell in (*cells, *sums))]))
        )
        sheet.set_column(column, column, widths[-1])
    for row, cells_of_row in enumerate(table[1:], top + 1):
        sheet.set_row(
            row, max(_height(str(cell or ""), width) for cell, width in zip(cells_of_row, widths, strict=True))
        )
    if title:
        _write_across(
            sheet,
            0,
            (0, len(widths) - 1),
            title,
            sum(widths) / 1.3,
            book.add_format(_TEXT | {"bold": True, "font_size": 13}),
        )
    sheet.freeze_panes(top + 1, 0)
    sheet.autofilter(top, 0, top + len(table) - 1, len(widths) - 1)
    sheet.repeat_rows(top)
    set_page(sheet)


def add_opening(
    book: Any, sentences: Sequence[str], figures: Sequence[tuple[str, float]], notes: Sequence[tuple[str, list[str]]]
) -> None:
    sheet, text, whole = (
        book.add_worksheet("Summary"),
        book.add_format(_TEXT),
        _LABEL_WIDTH + _FIGURE_WIDTH + _REST_WIDTH,
    )
    sheet.hide_gridlines(2)
    for column, width in enumerate((_LABEL_WIDTH, _FIGURE_WIDTH, _REST_WIDTH)):
        sheet.set_column(column, column, width)
    for row, sentence in enumerate(sentences):
        size = 12 if row else 14
        style = book.add_format(_TEXT | {"bold": not row, "font_size": size})
        _write_across(sheet, row, (0, 2), sentence, whole * 10 / size, style, size / 10)
    row, heading = len(sentences) + 1, book.add_format(HEADING | {"indent": 1})
    sheet.write_row(row, 0, ("Figure", "Value", ""), heading)
    sheet.write_string(row, 1, "Value", book.add_format(HEADING | {"indent": 1, "align": "right"}))
    for row, (label, value) in enumerate(figures, len(sentences) + 2):
        sheet.write_string(row, 0, shown_text(label), text)
        sheet.write_number(row, 1, value, book.add_format(_style_for(label, [value])))
        sheet.set_row(row, _height(label, _LABEL_WIDTH))
    sheet.write_row(row := row + 2, 0, ("What this rests on", "", ""), heading)
    for label, lines in notes:
        for at, line in enumerate(lines):
            sheet.write_string(row := row + 1, 0, "" if at else label, text)
            _write_across(sheet, row, (1, 2), line, whole - _LABEL_WIDTH, text)
    set_page(sheet, is_wide=False)


def _style_for(header: str, cells: Sequence[Any]) -> dict[str, Any]:
    numbers = [cell for cell in cells if isinstance(cell, int | float)]
    if not numbers and not any(isinstance(cell, date) for cell in cells):
        return _TEXT | {"align": "left"}
    is_a_share = header in ("Load", "Target") or header.startswith("Use")
    figure = "0%" if is_a_share else "#,##0.00" if any(cell % 1 for cell in numbers) else "#,##0"
    return {"valign": "top", "align": "right", "indent": 1, "num_format": figure if numbers else "d mmm yyyy"}


def _write_column(sheet: Any, top: int, column: int, cells: Sequence[Any], style: Any) -> None:
    for row, cell in enumerate(cells, top):
        if isinstance(cell, str):  # never `write`, which would take "=1+1" for a formula
            sheet.write_string(row, column, shown_text(cell), style)
        elif cell is not None:
            sheet.write(row, column, cell, style)


def _write_across(
    sheet: Any, row: int, columns: tuple[int, int], text: str, width: float, style: Any, size: float = 1
) -> None:
    sheet.merge_range(row, columns[0], row, columns[1], "", style)
    sheet.write_string(row, columns[0], shown_text(text), style)
    sheet.set_row(row, size * _height(text, width))


def _height(text: str, width: float) -> float:
    """LibreOffice does not grow wrapped rows by itself, and nothing grows merged ones."""
    return _LINE_HEIGHT * min(1 + int(1.05 * len(text) / width), 19) + 2
