"""The pictures of a plan over dates, as sheets of a workbook."""

import math
from datetime import date
from typing import Any

from clusterhire.analysis.dated.timeline import Timeline
from clusterhire.model.api import date_of, day_of
from clusterhire.writers.worksheets import HEADING, set_page, shown_text

_DAY = {"num_format": "yyyy-mm-dd"}


def add_calendar_sheets(book: Any, timeline: Timeline, profit: str, with_spend: bool) -> None:
    _add_timeline(book, timeline)
    _add_load(book, timeline)
    _add_months(book, timeline, ("Month", profit, *["Spend"] * with_spend))


def _sheet_by_week(book: Any, name: str, headers: tuple[str, ...], weeks: list[str], width: float) -> Any:
    sheet, upright = book.add_worksheet(name), book.add_format(HEADING | _DAY | {"rotation": 90, "align": "center"})
    sheet.write_row(0, 0, headers, book.add_format(HEADING))
    sheet.write_row(0, len(headers), map(date.fromisoformat, weeks), upright)
    sheet.set_row(0, 78)
    sheet.set_column(0, len(headers) - 1, 12)
    sheet.set_column(0, 0, 32)
    sheet.set_column(len(headers), len(headers) + len(weeks) - 1, width)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    set_page(sheet)
    return sheet


def _add_timeline(book: Any, timeline: Timeline) -> None:
    sheet = _sheet_by_week(book, "Timeline", ("Project", "Start", "End"), timeline.weeks, 3)
    day, running, origin = book.add_format(_DAY), book.add_format({"bg_color": "#1F6F80"}), day_of(timeline.weeks[0])
    for row, bar in enumerate(timeline.bars, 1):
        sheet.write_string(row, 0, shown_text(bar.project))
        sheet.write_row(row, 1, map(date_of, (bar.first_day, bar.last_day)), day)
        for week in range((bar.first_day - origin) // 7, (bar.last_day - origin) // 7 + 1):
            sheet.write_blank(row, 3 + week, None, running)


def _add_load(book: Any, timeline: Timeline) -> None:
    sheet = _sheet_by_week(book, "Load", ("Person",), timeline.weeks, 5.5)
    share = book.add_format({"num_format": "0%"})
    for row, (name, loads) in enumerate(zip(timeline.people, timeline.load.round(4).tolist(), strict=True), 1):
        sheet.write_string(row, 0, shown_text(name))
        sheet.write_row(row, 1, [None if math.isnan(load) else load for load in loads], share)
    ends = {"min_type": "num", "min_value": 0, "min_color": "#FFFFFF", "max_type": "num", "max_value": 1}
    scale = {"type": "2_color_scale", "max_color": "#6FB3C1", **ends}
    sheet.conditional_format(1, 1, max(1, len(timeline.people)), len(timeline.weeks), scale)


def _add_months(book: Any, timeline: Timeline, headers: tuple[str, ...]) -> None:
    sheet, chart, last = book.add_worksheet("By month"), book.add_chart({"type": "column"}), len(timeline.months)
    sheet.write_row(0, 0, headers, book.add_format(HEADING | {"align": "right"}))
    money = {"num_format": "#,##0.00", "align": "right"}
    sheet.set_column(0, 2, 16, book.add_format(money))
    for row, month in enumerate(timeline.months, 1):
        sheet.write_row(row, 0, month[: len(headers)])
    totals = [round(sum(one.profit for one in timeline.months), 2), round(sum(one.spend for one in timeline.months), 2)]
    sheet.write_row(last + 2, 0, ("Total", *totals)[: len(headers)], book.add_format(money | {"bold": True}))
    for column, colour in enumerate(("#1F6F80", "#9AA8B0")[: len(headers) - 1], 1):
        cells = {"categories": [sheet.name, 1, 0, last, 0], "values": [sheet.name, 1, column, last, column]}
        chart.add_series({"name": [sheet.name, 0, column], "fill": {"color": colour}, **cells})
    chart.set_y_axis({"num_format": "#,##0"})
    sheet.insert_chart(1, 4, chart)
    set_page(sheet)
