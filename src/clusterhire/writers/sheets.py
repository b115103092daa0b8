"""Plans and series as rows, and those as CSV and as a workbook."""

import io
from collections.abc import Sequence
from typing import Any

from clusterhire.analysis.left_out import LeftOut
from clusterhire.analysis.shared.roster import average_distance, duties, engagements, members, pay_of
from clusterhire.analysis.shared.terms import terms_of
from clusterhire.model.api import Assignment, Plan, Problem, Series, data_of, profit_word
from clusterhire.words import with_days_in_words
from clusterhire.writers.brief import Brief, Cover, basis
from clusterhire.writers.calendar_sheets import add_calendar_sheets
from clusterhire.writers.summary import change_lines, charge_columns, series_headline, series_notes
from clusterhire.writers.tidy import write_csv
from clusterhire.writers.worksheets import Rows, add_opening, add_table, dated

_ABOUT_PAY = ("Cost", "Spend", "Budget")  # the headers of such columns


def as_csv(problem: Problem, result: Plan | Series, cover: Cover) -> bytes:
    """A row for each task, or for each plan of a series. The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    rows = _shown(_assignments(problem, result) if isinstance(result, Plan) else _series(result, cover), cover)
    write_csv(text, rows)
    return text.getvalue().encode("utf-8-sig")


def as_workbook(problem: Problem, result: Plan | Series, cover: Cover) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        if isinstance(result, Plan):
            _add_plan(book, Brief(problem, result, cover))
        else:
            _add_series(book, problem, result, cover)
    return content.getvalue()


def _add_plan(book: Any, brief: Brief) -> None:
    problem, plan, cover = brief.problem, brief.plan, brief.cover
    notes = [("Caution", list(cover.cautions))] if cover.cautions else []
    notes += [("Scenario", [cover.title])] * bool(cover.title) + basis(problem, plan, cover)
    notes += [("What changed", change_lines(plan) * cover.knows_earlier_plan)]
    notes = [(heading, list(map(with_days_in_words, lines))) for heading, lines in notes]
    add_opening(book, brief.decision, [*brief.totals, *_other_figures(problem, plan)], notes)
    pay, turned_down = pay_of(plan.assignments), round(sum(one.profit for one in brief.left_out), 2)
    totals: dict[str, Rows] = {
        "Team": [("Total", plan.spend, len(plan.assignments), None, None)],
        "Projects": [("Total taken", plan.profit, None, None), ("Total turned down", turned_down, None, None)],
        "Assignments": [("Total", *[None] * 5, pay)] * bool(plan.calendar and not cover.hide_pay),
    }
    for name, table in _parts(problem, plan, brief.left_out).items():
        shown = _shown([*table, *totals[name]], cover)
        add_table(book, name, shown[: len(table)], shown[len(table) :])
    if brief.wanted:
        header = ("Skill", f"{profit_word(plan)} held up", "Projects that lack it", *["From"] * bool(plan.calendar))
        rows = [(one.skill, one.profit, "; ".join(one.projects), dated(one.first_day)) for one in brief.wanted]
        add_table(book, "Hire next", [header, *(row[: len(header)] for row in rows)])
    if brief.rules:
        add_table(book, "Rules", [("Where", "Rule", "Charges"), *brief.rules], [("Total", None, plan.charges)])
    if brief.timeline:
        add_calendar_sheets(book, brief.timeline, profit_word(plan), not cover.hide_pay)


def _add_series(book: Any, problem: Problem, series: Series, cover: Cover) -> None:
    add_table(
        book, "Summary", _shown(_series(series, cover), cover), title=series_headline(series, problem, cover.hide_pay)
    )
    parts: dict[str, Rows] = {}
    for number, plan in enumerate(series.plans, 1):
        for name, (header, *rows) in _parts(problem, plan, ()).items():
            parts.setdefault(name, [("Plan", *header)]).extend((number, *row) for row in rows)
    for name, table in parts.items():
        add_table(book, name, _shown(table, cover))
    if (
        series.plans
        and series.plans[-1].charges is not None
        and (rules := Brief(problem, series.plans[-1], cover).rules)
    ):
        add_table(book, "Rules", [("Where", "Rule"), *((rule.place, rule.words) for rule in rules)])


def _shown(table: Rows, cover: Cover) -> Rows:
    kept = [at for at, header in enumerate(table[0]) if not (cover.hide_pay and header in _ABOUT_PAY)]
    return [[row[at] for at in kept] for row in table]


def _other_figures(problem: Problem, plan: Plan) -> list[tuple[str, float]]:
    figures = {
        "Projects": len(plan.projects),
        "Team size": len(plan.hired),
        "Communication cost": plan.communication_cost,
        "Pairs with no path": plan.unreachable_pairs,
        f"The most that any plan can earn {terms_of(data_of(problem), plan)}": plan.profit_bound,
    }
    return [(name, value) for name, value in figures.items() if value is not None]


def _series(series: Series, cover: Cover) -> Rows:
    header = ("Plan", "Budget", profit_word(*series.plans), "Communication cost", "Projects", "Team", "Spend", "Note")
    charges = charge_columns(series, cover.hide_pay)
    rows: Rows = [(*header, "Average distance", *charges)]
    for number, (plan, note) in enumerate(zip(series.plans, series_notes(series), strict=True), 1):
        sizes = len(plan.projects), len(plan.hired)
        rows.append(
            (
                number,
                plan.budget,
                plan.profit,
                plan.communication_cost,
                *sizes,
                plan.spend,
                note,
                average_distance(plan),
                *(cells[number - 1] for cells in charges.values()),
            )
        )
    return rows


def _assignments(problem: Problem, plan: Plan) -> Rows:
    fields = ("project", "role", "expert", "start", "end", "load", "cost") if plan.calendar else Assignment._fields
    rows: Rows = [[field.title() for field in fields]]
    for project in engagements(problem, plan):
        cells = [{field: getattr(task, field) for field in fields} for task in project.tasks]
        rows += [
            [dated(cell) if field in ("start", "end") else cell for field, cell in row.items()] for row in cells
        ] or [[project.name]]
    rows += [[None, None, one.name] for one in members(problem, plan) if not one.tasks]
    return [(*row, *[None] * (len(fields) - len(row))) for row in rows]


def _parts(problem: Problem, plan: Plan, left_out: Sequence[LeftOut]) -> dict[str, Rows]:
    team: Rows = [("Name", "Cost", "Tasks", "Capacity", "Works on")]
    team += [
        (one.name, one.cost, len(one.tasks), one.capacity, "; ".join(duties(one.tasks, "project")))
        for one in members(problem, plan)
    ]
    projects: Rows = [("Project", profit_word(plan), "Taken", "Who does what, or why not")]
    projects += [(one.name, one.profit, "Yes", "; ".join(duties(one.tasks))) for one in engagements(problem, plan)]
    projects += [(one.project, one.profit, "No", with_days_in_words(one.reason)) for one in left_out]
    return {"Team": team, "Projects": projects, "Assignments": _assignments(problem, plan)}
