"""A forecast as a report, a workbook or a CSV file."""

import io
from collections.abc import Sequence
from typing import Any

from clusterhire.analysis.forecast.result import Forecast
from clusterhire.words import month_in_words, printable
from clusterhire.writers.brief import Cover
from clusterhire.writers.charts import ACCENT, INK, WARM
from clusterhire.writers.forecast_brief import ForecastBrief, Table, whole
from clusterhire.writers.forecast_charts import fan_chart, heat_map, spread_chart, spread_of
from clusterhire.writers.report import templates
from clusterhire.writers.worksheets import Rows, add_opening, add_table, dated, sheet_name

_CHART_SIZE = {"width": 640, "height": 340}


def forecast_html(forecast: Forecast, cover: Cover, interactive: bool = False) -> str:
    """The whole report, or for the page only its body."""
    brief = ForecastBrief(forecast, cover.hide_pay)
    has_spread = not cover.hide_pay and len(set(forecast.values)) > 1
    html = (
        templates()
        .get_template("forecast.html" if interactive else "forecast_report.html")
        .render(
            brief=brief,
            cover=cover,
            interactive=interactive,
            fan=fan_chart(forecast) if forecast.months else None,
            spread=spread_chart(brief) if has_spread else None,
            heat=heat_map(forecast),
            calls={"vacancies": _by_name(forecast.vacancies), "deals": _by_name(forecast.deals)},
            whole=whole,
        )
    )
    return printable(html)


def _by_name(calls: Sequence[Any]) -> dict[str, Any]:
    return {call.name: call for call in calls}


def forecast_rows(forecast: Forecast, cover: Cover) -> Rows:
    """A row for each vacancy and each deal."""
    rows: Rows = [
        ("Choice of", "Name", "Yes", "Close call", "Revenue", "Probability", "Cost", "The other choice costs")
    ]
    for kind, calls in (("vacancy", forecast.vacancies), ("deal", forecast.deals)):
        for one in calls:
            flags = ("yes" if flag else "no" for flag in (one.yes, one.close))
            rows.append((kind, one.name, *flags, one.profit, one.probability, one.cost, one.other_choice_costs))
    return [row[:-2] for row in rows] if cover.hide_pay else rows


def forecast_workbook(forecast: Forecast, cover: Cover) -> bytes:
    import xlsxwriter

    brief, content = ForecastBrief(forecast, cover.hide_pay), io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        notes = [("Caution", list(cover.cautions)), ("Warnings", forecast.warnings), *brief.basis]
        add_opening(book, [brief.headline, *brief.sentences], brief.figures, notes)
        for table in brief.tables:
            name = _add(book, table)
            if table.key == "months":
                _add_fan(book, name, len(table.rows))
        _add_heat_map(book, forecast)
        if not cover.hide_pay and len(set(forecast.values)) > 1:
            _add_spread(book, brief)
    return content.getvalue()


def _add(book: Any, table: Table) -> str:
    forms, name = list(table.columns.values()), sheet_name(book, table.title)
    rows = [
        [dated(cell) if form == "day" else cell for cell, form in zip(row, forms, strict=True)] for row in table.rows
    ]
    shares = [header for header, form in table.columns.items() if form == "share"]
    add_table(book, name, [list(table.columns), *rows], title=table.caption or table.title, shares=shares)
    return name


def _column(sheet: str, column: int, rows: int) -> list[object]:
    """Below a title and a header."""
    return [sheet, 3, column, 2 + rows, column]


def _add_fan(book: Any, sheet: str, months: int) -> None:
    chart = book.add_chart({"type": "line"})
    lines = [(ACCENT, "round_dot"), (ACCENT, "solid"), (ACCENT, "round_dot"), (INK, "solid"), (WARM, "dash")]
    for column, (colour, dashes) in enumerate(lines, 1):
        places = {"categories": _column(sheet, 0, months), "values": _column(sheet, column, months)}
        chart.add_series(places | {"name": [sheet, 2, column], "line": {"color": colour, "dash_type": dashes}})
    chart.set_y_axis({"name": "Days", "num_format": "#,##0"})
    chart.set_size(_CHART_SIZE)
    book.get_worksheet_by_name(sheet).insert_chart(months + 4, 0, chart)


def _add_heat_map(book: Any, forecast: Forecast) -> None:
    if not (heat := heat_map(forecast)):
        return
    months, name = [month_in_words(one.month) for one in forecast.months], "Chance of running short"
    rows: Rows = [("Skill", *months), *((skill, *(one.chance for one in own)) for skill, own in heat.items())]
    add_table(book, name, rows, title="The chance that a skill has an open seat in each month.", shares=months)
    scale = {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": "#E59A68"}
    scale |= {"min_type": "num", "max_type": "num", "min_value": "0", "max_value": "1"}
    book.get_worksheet_by_name(name).conditional_format(3, 1, 2 + len(heat), len(months), scale)


def _add_spread(book: Any, brief: ForecastBrief) -> None:
    (counts, edges), name = spread_of(brief), "Spread of the margin"
    shares = (counts / counts.sum()).tolist()
    rows: Rows = [("From", "To", "Share of outcomes")]
    rows += zip(map(round, edges[:-1].tolist()), map(round, edges[1:].tolist()), shares, strict=True)
    add_table(book, name, rows, title=f"The {brief.measure} in each outcome.", shares=rows[0][2:])
    chart = book.add_chart({"type": "column"})
    places = {"categories": _column(name, 0, len(counts)), "values": _column(name, 2, len(counts))}
    chart.add_series(places | {"fill": {"color": ACCENT}, "gap": 10})
    chart.set_legend({"none": True})
    chart.set_size(_CHART_SIZE)
    book.get_worksheet_by_name(name).insert_chart(2, 4, chart)
