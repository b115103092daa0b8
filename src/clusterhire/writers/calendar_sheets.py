"""The pictures of a plan over dates, as sheets of a workbook."""

import math
from datetime import date
from typing import Any

from clusterhire.analysis.dated.timeline import Timeline
from clusterhire.analysis.shared.money import is_in_a_firms_words, spend_word
from clusterhire.analysis.shared.roster import OPEN_SEAT
from clusterhire.model.api import DatedAssignment, Plan, date_of, day_of, profit_word
from clusterhire.writers.worksheets import HEADING, set_page, shown_text

_DAY = {"num_format": "yyyy-mm-dd"}
_COLOURS = {"project": "#1F6F80", "bid": "#6FB3C1", "part": "#9AA8B0", "open": "#C0392B"}


def add_calendar_sheets(
    book: Any, timeline: Timeline, tasks: dict[str, list[DatedAssignment]], plan: Plan, with_pay: bool
) -> None:
    """`tasks` are drawn under their projects."""
    _add_timeline(book, timeline, tasks)
    _add_load(book, timeline)
    columns = {profit_word(plan): [one.profit for one in timeline.months]}
    if with_pay:
        columns[spend_word(plan)] = [one.spend for one in timeline.months]
    if with_pay and plan.payroll:
        columns["Payroll"] = [one.payroll for one in timeline.months]
    if with_pay and is_in_a_firms_words(plan):
        columns["Margin"] = [one.margin for one in timeline.months]
    _add_months(book, [one.month for one in timeline.months], columns)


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


def _add_timeline(book: Any, timeline: Timeline, tasks: dict[str, list[DatedAssignment]]) -> None:
    sheet = _sheet_by_week(book, "Timeline", ("Project", "Start", "End"), timeline.weeks, 3)
    day, origin, indented = book.add_format(_DAY), day_of(timeline.weeks[0]), book.add_format({"indent": 2})
    fills = {kind: book.add_format({"bg_color": colour}) for kind, colour in _COLOURS.items()}
    rows, has_signed = [], any(bar.is_signed for bar in timeline.bars)
    for bar in timeline.bars:
        kind = "bid" if has_signed and not bar.is_signed else "project"
        rows.append((f"{bar.project} (signed)" if bar.is_signed else bar.project, bar.first_day, bar.last_day, kind))
        for task in tasks.get(bar.project, ()):
            label = f"{task.role}: {task.expert or OPEN_SEAT}, {task.load:.0%}"
            rows.append((label, day_of(task.start), day_of(task.end), "part" if task.expert else "open"))
    for row, (label, first, last, kind) in enumerate(rows, 1):
        sheet.write_string(row, 0, shown_text(label), indented if kind in ("part", "open") else None)
        sheet.write_row(row, 1, map(date_of, (first, last)), day)
        for week in range((first - origin) // 7, (last - origin) // 7 + 1):
            sheet.write_blank(row, 3 + week, None, fills[kind])
    sheet.set_column(0, 0, 44 if tasks else 32)


def _add_load(book: Any, timeline: Timeline) -> None:
    sheet = _sheet_by_week(book, "Load", ("Person",), timeline.weeks, 5.5)
    share = book.add_format({"num_format": "0%"})
    for row, (name, loads) in enumerate(zip(timeline.people, timeline.load.round(4).tolist(), strict=True), 1):
        sheet.write_string(row, 0, shown_text(name))
        sheet.write_row(row, 1, [None if math.isnan(load) else load for load in loads], share)
    ends = {"min_type": "num", "min_value": 0, "min_color": "#FFFFFF", "max_type": "num", "max_value": 1}
    scale = {"type": "2_color_scale", "max_color": "#6FB3C1", **ends}
    sheet.conditional_format(1, 1, max(1, len(timeline.people)), len(timeline.weeks), scale)


def _add_months(book: Any, months: list[str], columns: dict[str, list[float]]) -> None:
    sheet, chart, last = book.add_worksheet("By month"), book.add_chart({"type": "column"}), len(months)
    sheet.write_row(0, 0, ("Month", *columns), book.add_format(HEADING | {"align": "right"}))
    money = {"num_format": "#,##0.00", "align": "right"}
    sheet.set_column(0, len(columns), 16, book.add_format(money))
    for row, figures in enumerate(zip(months, *columns.values(), strict=True), 1):
        sheet.write_row(row, 0, figures)
    totals = [round(sum(cells), 2) for cells in columns.values()]
    sheet.write_row(last + 2, 0, ("Total", *totals), book.add_format(money | {"bold": True}))
    drawn = [column for column, header in enumerate(columns, 1) if header != "Margin"]
    for column, colour in zip(drawn, ("#1F6F80", "#A04812", "#9AA8B0"), strict=False):
        cells = {"categories": [sheet.name, 1, 0, last, 0], "values": [sheet.name, 1, column, last, column]}
        chart.add_series({"name": [sheet.name, 0, column], "fill": {"color": colour}, **cells})
    chart.set_y_axis({"num_format": "#,##0"})
    sheet.insert_chart(1, len(columns) + 2, chart)
    set_page(sheet)
