"""The HTML report. The web page shows the same parts, from the same templates."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from clusterhire import words
from clusterhire.analysis.dated.timeline import timeline_of
from clusterhire.analysis.obstacles import left_out
from clusterhire.analysis.roster import engagements, members, skills_by
from clusterhire.analysis.stand_ins import without_stand_in
from clusterhire.analysis.team_map import team_map
from clusterhire.analysis.what_if import WhatIf
from clusterhire.model.api import Plan, Problem, Series, profit_word
from clusterhire.writers import summary
from clusterhire.writers.calendar_charts import load_chart, month_chart, timeline_chart
from clusterhire.writers.charts import series_chart, team_chart


@cache
def templates() -> Environment:
    loader = PackageLoader("clusterhire.writers")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "amount": words.amount,
        "figure": words.figure,
        "listing": words.listing,
        "skills_by": skills_by,
    }
    environment.globals["profit_word"] = profit_word
    return environment


def plan_content(problem: Problem, plan: Plan) -> dict[str, Any]:
    what_if = WhatIf(problem, plan)
    network, timeline = (None, timeline_of(what_if.diary)) if plan.calendar else (team_map(what_if), None)
    return {
        "plan": plan,
        "headline": summary.headline(problem, plan),
        "details": summary.details(problem, plan),
        "changes": summary.change_lines(plan),
        "project_count": len(problem.projects),
        "projects": engagements(problem, plan),
        "team": members(problem, plan),
        "irreplaceable": set(without_stand_in(what_if)),
        "left_out": left_out(what_if),
        "timeline": timeline,
        "timeline_chart": timeline and timeline_chart(timeline.bars),
        "load_chart": load_chart(timeline) if timeline and timeline.people else None,
        "month_chart": timeline and month_chart(timeline.months, profit_word(plan)),
        "network": network,
        "drawing": team_chart(network) if network and network.links else None,
    }


def series_content(series: Series) -> dict[str, Any]:
    return {
        "series": series,
        "series_headline": summary.series_headline(series),
        "chart": series_chart(series) if series.plans else None,
        "rows": list(zip(series.plans, summary.series_notes(series), strict=True)),
    }


def as_report(problem: Problem, result: Plan | Series) -> bytes:
    """A series is followed by its richest plan in full."""
    if isinstance(result, Plan):
        content = plan_content(problem, result) | {"series": None}
    else:
        content = series_content(result) | (plan_content(problem, result.plans[-1]) if result.plans else {"plan": None})
    return templates().get_template("report.html").render(interactive=False, **content).encode()
