"""The HTML report. The web page shows the same parts, from the same templates."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from markupsafe import Markup, escape

from clusterhire import words
from clusterhire.analysis.dated.news import by_person, by_project, news_of
from clusterhire.analysis.shared.money import is_in_a_firms_words, spend_word
from clusterhire.analysis.shared.roster import Roster, average_distance, pay_of
from clusterhire.model.api import Plan, Problem, Series, data_of, dated_tasks, profit_word
from clusterhire.writers.basis import basis
from clusterhire.writers.brief import Brief, Cover
from clusterhire.writers.calendar_charts import Scale, load_gradient, month_chart
from clusterhire.writers.charts import series_chart, team_chart
from clusterhire.writers.front_page import MOST_LINES, FrontPage
from clusterhire.writers.personal import Note
from clusterhire.writers.series import money_columns, plotted, series_headline, series_notes
from clusterhire.writers.summary import change_lines

_MOST_ROWS, _FIRST_ROWS = 60, 15


@cache
def templates() -> Environment:
    loader = PackageLoader("clusterhire.writers")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "amount": words.amount,
        "day": words.day_in_words,
        "days": words.with_days_in_words,
        "unbroken": _with_days_unbroken,
        "figure": words.figure,
        "in_days": words.days,
        "listing": words.listing,
        "load_gradient": load_gradient,
        "month": words.month_in_words,
        "pay": pay_of,
        "percent": words.percent,
    }
    environment.globals |= {"count": words.count, "profit_word": profit_word, "average_distance": average_distance}
    environment.globals |= {"spend_word": spend_word, "is_in_a_firms_words": is_in_a_firms_words}
    environment.globals |= {"month_chart": month_chart, "team_chart": team_chart, "scale_of": Scale.of}
    environment.globals |= {"most_lines": MOST_LINES, "first_rows": _first_rows}
    return environment


def _with_days_unbroken(text: str) -> Markup:
    """For large type, in which a date across two lines is ugly."""
    return Markup(re.sub(r"\b\d\d? [A-Z][a-z]{2} \d{4}\b[,.]?", r'<span class="load">\g<0></span>', str(escape(text))))


@pass_context
def _first_rows(context: Context, rows: Sequence[Any]) -> Sequence[Any]:
    """A report over dates prints only the head of a long list, so that someone would read it. The workbook has all."""
    is_cut = not context["interactive"] and context["plan"].calendar and len(rows) > _MOST_ROWS
    return rows[:_FIRST_ROWS] if is_cut else rows


def plan_content(problem: Problem, plan: Plan, cover: Cover) -> dict[str, Any]:
    brief = Brief(problem, plan, cover)
    roster = brief.what_if.roster
    team = roster.members
    pay = [*(one.cost for one in team), *(task.cost for task in dated_tasks(plan))]
    return {
        "plan": plan,
        "brief": brief,
        "with_pay": not cover.hide_pay,
        "changes": change_lines(plan, data=roster.data) if cover.knows_earlier_plan else [],
        "projects": roster.engagements,
        "roster": roster,
        "team": roster.of_kind("staff") if roster.has_kinds else team,
        "cents": {"pay": any(cost % 1 for cost in pay), "profit": (data_of(problem).projects.profit % 100).any()},
    }


def news_content(problem: Problem, plan: Plan) -> dict[str, Any]:
    roster = Roster(problem, plan)
    news = news_of(roster)
    return {
        "changes": change_lines(plan, data=roster.data),
        "by_person": by_person(news),
        "by_project": by_project(news),
    }


def series_content(series: Series, with_pay: bool = True, problem: Problem | None = None) -> dict[str, Any]:
    plans = series.plans if with_pay else [replace(plan, budget=None) for plan in series.plans]
    return {
        "with_pay": with_pay,
        "series": series,
        "series_headline": series_headline(series, problem, not with_pay),
        "money_columns": money_columns(series, not with_pay) if series.plans else {},
        "plotted": plotted(series, not with_pay)[0] if series.plans else "",
        "chart": series_chart(series, with_pay) if series.plans else None,
        "rows": list(zip(plans, series_notes(series), strict=True)),
    }


def as_note(note: Note) -> bytes:
    return words.printable(templates().get_template("note.html").render(note=note)).encode()


def as_report(problem: Problem, result: Plan | Series, cover: Cover) -> bytes:
    """A series is followed by its richest plan in full."""
    content: dict[str, Any] = {"plan": None, "series": None, "cover": cover}
    if isinstance(result, Series):
        content |= series_content(result, not cover.hide_pay, problem)
    for plan in [result] if isinstance(result, Plan) else result.plans[-1:]:
        content |= plan_content(problem, plan, cover) | {"basis": [] if cover.layout else basis(problem, plan, cover)}
        content["front"] = FrontPage(content["brief"]) if plan.calendar else None
        content |= news_content(problem, plan) if cover.knows_earlier_plan else {"by_person": {}}
    return words.printable(templates().get_template("report.html").render(interactive=False, **content)).encode()
