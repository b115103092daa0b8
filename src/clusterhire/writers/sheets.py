"""Plans and series as rows, and those as CSV and as a workbook."""

import io
from collections.abc import Sequence
from typing import Any

from clusterhire.analysis.dated.news import news_of
from clusterhire.analysis.left_out import LeftOut
from clusterhire.analysis.shared.money import is_in_a_firms_words, spend_word
from clusterhire.analysis.shared.roster import OPEN_SEAT, Roster, average_distance, kind_of, pay_of
from clusterhire.analysis.shared.terms import terms_of
from clusterhire.model.api import Assignment, DatedAssignment, Plan, Problem, Series, Task, money, profit_word
from clusterhire.words import with_days_in_words
from clusterhire.writers import firm_sheets
from clusterhire.writers.basis import basis
from clusterhire.writers.brief import Brief, Cover
from clusterhire.writers.calendar_sheets import add_calendar_sheets
from clusterhire.writers.series import closing_columns, series_headline, series_notes
from clusterhire.writers.summary import change_lines
from clusterhire.writers.tidy import write_csv
from clusterhire.writers.worksheets import Rows, add_opening, add_table, dated

_ABOUT_PAY = ("Cost", "Spend", "Outside spend", "Budget")  # the headers of such columns
_WIDEST_ADVICE = 42  # so that an open seat fits a screen
_ID_HEADERS = {"project": "Project code", "expert": "Expert id"}
_DATED_HEADERS = ("Project", "Role", "Expert", "Start", "End", "Load", "Cost", "Days", "Days of leave")


def as_csv(problem: Problem, result: Plan | Series, cover: Cover) -> bytes:
    """A row for each task, or for each plan of a series. The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    rows = _assignments(Roster(problem, result)) if isinstance(result, Plan) else _series_for_programs(result, cover)
    write_csv(text, _shown(rows, cover))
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
    problem, plan, cover, roster = brief.problem, brief.plan, brief.cover, brief.what_if.roster
    if brief.open_seats:
        seats = _shown(firm_sheets.open_seats(brief), cover)
        add_table(book, "Open seats", seats, title=" ".join(brief.unstaffed), widest=_WIDEST_ADVICE)
    notes = [("Caution", list(cover.cautions))] if cover.cautions else []
    notes += [("Scenario", [cover.title] if cover.title else []), *basis(problem, plan, cover)]
    notes += [("What changed", change_lines(plan, data=roster.data) if cover.knows_earlier_plan else [])]
    notes = [(heading, list(map(with_days_in_words, lines))) for heading, lines in notes]
    sentences = [*brief.unstaffed[:1], *brief.decision, *brief.dear_vacancies]
    add_opening(book, sentences, [*brief.totals, *_other_figures(roster, plan, cover)], notes)
    pay, turned_down = pay_of(plan.assignments), round(sum(one.profit for one in brief.left_out), 2)
    bought = [("Open seats", pay_of(roster.open_seats), len(roster.open_seats))] if roster.open_seats else []
    totals: dict[str, Rows] = {
        "Team": [*bought, ("Total", plan.spend, len(plan.assignments))],
        "Projects": [("Total taken", plan.profit), ("Total turned down", turned_down)],
        "Assignments": [("Total", *[None] * 5, pay)] if plan.calendar and not cover.hide_pay else [],
    }
    if len(outsiders := firm_sheets.outsiders(roster)) > 1:
        add_table(book, "Bring in", _shown(outsiders, cover))
    for name, table in _parts(roster, brief.left_out).items():
        shown = _shown([*table, *totals[name]], cover)
        add_table(book, name, shown[: len(table)], shown[len(table) :])
    if news := news_of(Roster(problem, plan)) if cover.knows_earlier_plan else []:
        told = [
            (one.task.expert or OPEN_SEAT, one.task.project, one.task.role, with_days_in_words(one.words))
            for one in news
        ]
        add_table(book, "Changes", [("Person", "Project", "Role", "What changed"), *told])
    if brief.losses:
        add_table(book, "Incumbents", firm_sheets.losses(brief))
    if brief.wanted:
        rows = [(one.skill, one.profit, "; ".join(one.projects)) for one in brief.wanted]
        add_table(book, "Hire next", [("Skill", f"{profit_word(plan)} held up", "Projects that lack it"), *rows])
    if brief.recruits:
        add_table(book, "Hire next", firm_sheets.recruits(brief))
    if brief.rules:
        add_table(book, "Rules", [("Where", "Rule", "Charges"), *brief.rules], [("Total", None, plan.charges)])
    if brief.timeline:
        add_calendar_sheets(book, brief.timeline, brief.drawn_tasks, plan, not cover.hide_pay)
    if brief.use:
        add_table(book, "Use of time", *firm_sheets.use_of_time(brief.use))


def _add_series(book: Any, problem: Problem, series: Series, cover: Cover) -> None:
    rows = _series(
        series, profit_word(*series.plans), spend_word(*series.plans), closing_columns(series, cover.hide_pay)
    )
    add_table(book, "Summary", _shown(rows, cover), title=series_headline(series, problem, cover.hide_pay))
    parts: dict[str, Rows] = {}
    for number, plan in enumerate(series.plans, 1):
        for name, (header, *own) in _parts(Roster(problem, plan), ()).items():
            parts.setdefault(name, [("Plan", *header)]).extend((number, *row) for row in own)
    for name, table in parts.items():
        add_table(book, name, _shown(table, cover))
    if (
        series.plans
        and series.plans[-1].charges is not None
        and (rules := Brief(problem, series.plans[-1], cover).rules)
    ):
        add_table(book, "Rules", [("Where", "Rule"), *((rule.place, rule.words) for rule in rules)])


def _shown(table: Rows, cover: Cover) -> Rows:
    """Short rows are filled out."""
    kept = [at for at, header in enumerate(table[0]) if not (cover.hide_pay and header in _ABOUT_PAY)]
    return [[row[at] if at < len(row) else None for at in kept] for row in table]


def _other_figures(roster: Roster, plan: Plan, cover: Cover) -> list[tuple[str, float]]:
    parts = {} if cover.hide_pay else roster.spend_by_kind
    figures = {
        **{f"{spend_word(plan)} on {name.lower()}": cost for name, cost in parts.items()},
        "Open days": round(plan.open_days, 2) or None,
        "Projects": len(plan.projects),
        "Team size": len(plan.hired),
        "Communication cost": plan.communication_cost,
        "Pairs with no path": plan.unreachable_pairs,
        f"The most that any plan can earn {terms_of(roster.data, plan)}": plan.profit_bound,
    }
    return [(name, value) for name, value in figures.items() if value is not None]


def _series(series: Series, profit: str, spend: str, closing: dict[str, list[float]]) -> Rows:
    """`profit` and `spend` are headers."""
    header = ("Plan", "Budget", profit, "Communication cost", "Projects", "Team", spend, "Note", "Average distance")
    rows: Rows = [(*header, *closing)]
    for at, (plan, note) in enumerate(zip(series.plans, series_notes(series), strict=True)):
        figures = plan.budget, plan.profit, plan.communication_cost, len(plan.projects), len(plan.hired), plan.spend
        rows.append((at + 1, *figures, note, average_distance(plan), *(cells[at] for cells in closing.values())))
    return rows


def _series_for_programs(series: Series, cover: Cover) -> Rows:
    """Its first columns have the names and the figures of the JSON, whatever the plans' terms."""
    plans, closing = series.plans, closing_columns(series, cover.hide_pay)
    if "Charges" in closing and is_in_a_firms_words(*plans) and not cover.hide_pay:
        closing = {"Charges": closing["Charges"], "Value": [money(round(100 * plan.value)) for plan in plans]} | closing
    return _series(series, "Expected profit" if any(plan.expected for plan in plans) else "Profit", "Spend", closing)


def _assignments(roster: Roster) -> Rows:
    headers = _DATED_HEADERS if roster.plan.calendar else tuple(field.title() for field in Assignment._fields)
    rows: Rows = [headers if roster.plan.charges is None else (*headers, "Part", "Kind")]
    for project in roster.engagements:
        rows += [_task(roster, task) if isinstance(task, DatedAssignment) else task for task in project.tasks]
        rows += [] if project.tasks else [[project.name]]
    rows += [[None, None, one.name] for one in roster.members if not one.tasks and one.name in roster.view.hired]
    return _with_ids(roster, rows, project=0, expert=2)


def _with_ids(roster: Roster, table: Rows, **columns: int) -> Rows:
    """With a last column for each kind of name in these columns, where the tables have ids for it."""
    known = {kind: ids for kind in columns if (ids := roster.data.ids.get(kind))}
    if not known:
        return table
    header, *rows = ([*row, *[None] * (len(table[0]) - len(row))][: len(table[0])] for row in table)
    body = ([*row, *(ids.get(row[columns[kind]] or "") for kind, ids in known.items())] for row in rows)
    return [[*header, *map(_ID_HEADERS.__getitem__, known)], *body]


def _task(roster: Roster, task: DatedAssignment) -> Sequence[Any]:
    kind = "open seat" if task.expert is None else kind_of(roster.data, task.expert)
    when, days = (dated(task.start), dated(task.end)), round(roster.view.full_days(task), 2)
    shape = days, task.leave_days, "yes" if roster.is_a_part(task) else None, kind
    return task.project, task.role, task.expert, *when, task.load, task.cost, *shape


def _parts(roster: Roster, left_out: Sequence[LeftOut]) -> dict[str, Rows]:
    def duties(tasks: Sequence[Task], by: str) -> str:
        return with_days_in_words("; ".join(roster.duties(tasks, by)))

    team: Rows = [("Name", "Cost", "Tasks", "Capacity", "Works on", *(["Kind"] if roster.has_kinds else []))]
    for one in sorted(roster.members, key=lambda one: one.kind or ""):
        team.append((one.name, one.cost, len(one.tasks), one.capacity, duties(one.tasks, "project"), one.kind))
    projects: Rows = [("Project", profit_word(roster.plan), "Taken", "Who does what, or why not")]
    for work in roster.engagements:
        projects.append(
            (work.name, work.profit, work.standing.title() if work.is_signed else "Yes", duties(work.tasks, "expert"))
        )
    projects += [(one.project, one.profit, "No", with_days_in_words(one.reason)) for one in left_out]
    return {
        "Team": _with_ids(roster, team, expert=0),
        "Projects": _with_ids(roster, projects, project=0),
        "Assignments": _assignments(roster),
    }
