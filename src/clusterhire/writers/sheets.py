"""Plans and series as rows, and those as CSV and as a workbook."""

import io
from collections.abc import Sequence
from typing import Any

from clusterhire.analysis.dated.timeline import timeline_of
from clusterhire.analysis.obstacles import left_out
from clusterhire.analysis.roster import duties, engagements, members
from clusterhire.analysis.terms import terms_of
from clusterhire.analysis.what_if import WhatIf
from clusterhire.model.api import Assignment, Plan, Problem, Series, profit_word
from clusterhire.writers.calendar_sheets import add_calendar_sheets
from clusterhire.writers.summary import change_lines, details, headline, series_headline, series_notes
from clusterhire.writers.tidy import write_csv

_WIDEST = 70
_LINE_HEIGHT = 15

Rows = list[Sequence[Any]]


def as_csv(problem: Problem, result: Plan | Series) -> bytes:
    """A row for each task, or for each plan of a series. The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    write_csv(text, _assignments(problem, result) if isinstance(result, Plan) else _series(result))
    return text.getvalue().encode("utf-8-sig")


def as_workbook(problem: Problem, result: Plan | Series) -> bytes:
    import xlsxwriter

    if isinstance(result, Plan):
        lines = [headline(problem, result), *details(problem, result), *change_lines(result)]
        summary, parts = _summary(result), _parts(problem, result, with_left_out=True)
    else:
        lines, summary, parts = [series_headline(result)], _series(result), {}
        for number, plan in enumerate(result.plans, 1):
            for name, (header, *rows) in _parts(problem, plan, with_left_out=False).items():
                parts.setdefault(name, [("Plan", *header)]).extend((number, *row) for row in rows)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, table in {"Summary": summary, **parts}.items():
            _write_sheet(book, name, table, lines if name == "Summary" else [])
        if isinstance(result, Plan) and result.calendar and (timeline := timeline_of(WhatIf(problem, result).diary)):
            add_calendar_sheets(book, timeline, profit_word(result))
    return content.getvalue()


def _summary(plan: Plan) -> Rows:
    figures = {
        profit_word(plan): plan.profit,
        f"The most that any plan can earn {terms_of(plan)}": plan.profit_bound,
        "Value": plan.value if plan.calendar else None,
        f"The highest value that any plan can have {terms_of(plan)}": plan.value_bound if plan.calendar else None,
        "Budget": plan.budget,
        "Spend": plan.spend,
        "Projects": len(plan.projects),
        "Team size": len(plan.hired),
        "Communication cost": plan.communication_cost,
        "Pairs with no path": plan.unreachable_pairs,
    }
    return [("Figure", "Value"), *((name, value) for name, value in figures.items() if value is not None)]


def _series(series: Series) -> Rows:
    header = ("Plan", "Budget", profit_word(*series.plans), "Communication cost", "Projects", "Team", "Spend", "Note")
    return [header] + [
        (
            number,
            plan.budget,
            plan.profit,
            plan.communication_cost,
            len(plan.projects),
            len(plan.hired),
            plan.spend,
            note,
        )
        for number, (plan, note) in enumerate(zip(series.plans, series_notes(series), strict=True), 1)
    ]


def _assignments(problem: Problem, plan: Plan) -> Rows:
    fields = ("project", "role", "expert", "start", "end", "load", "cost") if plan.calendar else Assignment._fields
    rows: Rows = [[field.title() for field in fields]]
    for project in engagements(problem, plan):
        rows += [[getattr(task, field) for field in fields] for task in project.tasks] or [[project.name]]
    rows += [[None, None, one.name] for one in members(problem, plan) if not one.tasks]
    return [(*row, *[None] * (len(fields) - len(row))) for row in rows]


def _parts(problem: Problem, plan: Plan, with_left_out: bool) -> dict[str, Rows]:
    team: Rows = [("Name", "Cost", "Tasks", "Capacity", "Works on")]
    team += [
        (one.name, one.cost, len(one.tasks), one.capacity, "; ".join(duties(one.tasks, "project")))
        for one in members(problem, plan)
    ]
    projects: Rows = [("Project", profit_word(plan), "Taken", "Who does what, or why not")]
    projects += [(one.name, one.profit, "Yes", "; ".join(duties(one.tasks))) for one in engagements(problem, plan)]
    if with_left_out:
        projects += [(one.project, one.profit, "No", one.reason) for one in left_out(WhatIf(problem, plan))]
    return {"Team": team, "Projects": projects, "Assignments": _assignments(problem, plan)}


def _write_sheet(book: Any, name: str, table: Rows, lines: list[str]) -> None:
    sheet, top = book.add_worksheet(name), len(lines) + bool(lines)
    text, title = (
        book.add_format({"valign": "top", "text_wrap": True, "indent": 1, **extra})
        for extra in ({}, {"bold": True, "font_size": 14})
    )
    widths = []
    for column, (header, *cells) in enumerate(zip(*table, strict=True)):
        numbers = [cell for cell in cells if isinstance(cell, int | float)]
        number = book.add_format(
            {"valign": "top", "num_format": "#,##0.00" if any(cell % 1 for cell in numbers) else "#,##0"}
        )
        heading = {"bold": True, "font_color": "white", "bg_color": "#1F4E5F", "align": "right" if numbers else "left"}
        sheet.write_string(top, column, header, book.add_format(heading | {"indent": 1}))
        for row, cell in enumerate(cells, top + 1):
            if isinstance(cell, str):  # never `write`, which would take "=1+1" for a formula
                sheet.write_string(row, column, cell[:32767], text)
            elif cell is not None:
                sheet.write_number(row, column, cell, number)
        widths.append(
            min(
                _WIDEST,
                max([len(header) + 6, *(len(str(cell or "")) * (1.4 if numbers else 1.1) + 3 for cell in cells)]),
            )
        )
        sheet.set_column(column, column, widths[-1])
    for row, cells_of_row in enumerate(table[1:], top + 1):  # LibreOffice does not grow wrapped rows by itself
        height = max(
            1 + int(1.1 * len(str(cell or "")) / width) for cell, width in zip(cells_of_row, widths, strict=True)
        )
        sheet.set_row(row, _LINE_HEIGHT * min(height, 25) + 2)
    if lines:
        last = max(len(widths) - 1, 1 + round((100 - sum(widths)) / 9))
        for row, line in enumerate(lines):
            sheet.merge_range(row, 0, row, last, "", text)
            sheet.write_string(row, 0, line, text if row else title)
            sheet.set_row(row, _LINE_HEIGHT * (1 + len(line) // 95) + (3 if row else 9))
    else:
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table) - 1, len(widths) - 1)
        sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
