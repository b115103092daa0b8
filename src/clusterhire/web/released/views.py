"""A workspace as HTML."""

from contextlib import suppress
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader
from markupsafe import Markup
from pydantic import BaseModel

from clusterhire.errors import SCREENFUL, InputError
from clusterhire.model.api import Plan, Problem, Series, findings_of
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.web.released.workspace import Workspace
from clusterhire.writers.brief import Cover
from clusterhire.writers.report import plan_content, series_content, templates
from clusterhire.writers.summary import details, headline


class View(BaseModel):
    """A workspace as HTML, and whether a solve is running."""

    html: str
    busy: bool


@cache
def _templates() -> Environment:
    return templates().overlay(
        loader=ChoiceLoader([PackageLoader("clusterhire.web.released"), PackageLoader("clusterhire.writers")])
    )


def render(template: str, **content: Any) -> str:
    return _templates().get_template(template).render(interactive=True, **content)


def shown_plan(problem: Problem, plan: Plan) -> tuple[Plan, str, str]:
    content = plan_content(problem, plan, Cover())
    content |= {
        "headline": headline(problem, plan),
        "details": details(problem, plan),
        "project_count": len(problem.projects),
    }
    return plan, Markup(render("headline.html", **content)), Markup(render("plan.html", **content))


def shown_series(series: Series) -> tuple[Series, str]:
    return series, Markup(render("series.html", **series_content(series)))


def view(workspace: Workspace) -> View:
    busy, rows = workspace.busy, _rows_by_source(workspace) if workspace.faults else {}
    faults = [
        (fault, rows.get(fault.source, [])[(fault.row or 0) - 1 : fault.row or 0])
        for fault in workspace.faults[:SCREENFUL]
    ]
    error = str(workspace.job.error or "") if workspace.job else ""
    findings = findings_of(workspace.problem) if workspace.problem else None
    return View(
        html=render("page.html", w=workspace, busy=busy, error=error, faults=faults, findings=findings), busy=busy
    )


def _rows_by_source(workspace: Workspace) -> dict[str, list[list[str]]]:
    rows: dict[str, list[list[str]]] = {}
    for file in workspace.as_files():
        with suppress(InputError):
            rows |= {grid.source: list(grid.rows) for grid in file.grids(Reading())}
    return rows
