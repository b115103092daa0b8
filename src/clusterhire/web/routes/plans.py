"""Showing, explaining, comparing and exporting plans."""

import io
import zipfile
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse

from clusterhire.analysis.dated.board import board_of, takers
from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.open_seats import open_seats
from clusterhire.analysis.dated.shortfalls import nearest_in_words, ways_in_words
from clusterhire.analysis.shared.roster import Roster
from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.web.backend import AuthorisedBackend, CurrentPlan, CurrentScenario
from clusterhire.web.jobs import RefusalError
from clusterhire.web.views.comparison import comparison_of
from clusterhire.web.views.reasons import reasons_for
from clusterhire.words import with_days_in_words
from clusterhire.workbench.agreed import opened, told_plan
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.document.scenario import SeriesKind
from clusterhire.workbench.edit_list import edits_in_words
from clusterhire.workbench.forecasts import is_out_of_date, shown_forecast
from clusterhire.workbench.shifts import shift_in_words
from clusterhire.workbench.solving import is_stale
from clusterhire.writers.brief import Cover
from clusterhire.writers.forecast_files import forecast_html
from clusterhire.writers.report import news_content, plan_content, series_content, templates
from clusterhire.writers.save import as_bytes, check_cover, files_for_each, forecast_bytes

router = APIRouter()


def _over_dates(shown: CurrentPlan) -> None:
    if shown.plan.calendar is None:
        raise InputError(Message("plan-without-dates", "This plan has no dates. Reload the page."))


@router.get("/{key}/board")
def board(shown: CurrentPlan) -> Response:
    _over_dates(shown)
    response = JSONResponse(board_of(shown.what_if))
    diary_of(shown.what_if)  # which every panel needs
    return response


@router.get("/{key}/takers")
def find_takers(
    shown: CurrentPlan, project: str, role: str, start: date | None = None, end: date | None = None, load: float = 1
) -> list[dict[str, Any]]:
    _over_dates(shown)
    return takers(shown.what_if, project, role, (str(start), str(end), load) if start and end else None)


@router.get("/{key}/open-seat")
def open_seat(shown: CurrentPlan, project: str, role: str, start: date) -> list[str]:
    """Who comes nearest, and what would close it."""
    _over_dates(shown)
    seats = open_seats(shown.what_if, shown.what_if.data.projects.directory.index(project))
    is_bought = shown.plan.open_rate is not None
    first = max(str(start), history.first_day) if (history := shown.what_if.data.history) else str(start)
    own = [seat for seat in seats if seat.role == role and seat.start in (str(start), first)][:1]
    texts = (text for seat in own for text in (nearest_in_words(seat), ways_in_words(seat, is_bought, False)))
    return list(map(with_days_in_words, texts))


@router.get("/{key}/details/{part}")
def details(shown: CurrentPlan, part: Literal["projects", "reasons"]) -> str:
    return (
        templates()
        .get_template(f"{part}.html")
        .render(interactive=True, **plan_content(shown.problem, shown.plan, Cover()))
    )


@router.get("/{key}/series/{kind}")
def series(current: CurrentScenario, kind: SeriesKind, digest: str | None = None) -> str:
    if (outcome := current.scenario.outcome) is None or kind not in outcome.series:
        return ""
    if digest not in (None, outcome.series[kind]):
        raise RefusalError(409, "A newer chart has taken the place of this one.")
    problem = current.cache.shown(current.key, outcome).problem
    content = series_content(current.cache.series(current.key, outcome.series[kind]), problem=problem)
    return templates().get_template("series.html").render(interactive=True, **content)


@router.get("/{key}/reason")
def reason(
    backend: AuthorisedBackend,
    current: CurrentScenario,
    shown: CurrentPlan,
    at_once: bool,
    project: str | None = None,
    expert: str | None = None,
) -> dict[str, Any]:
    return reasons_for(current, shown, project, expert, backend.question(current.key), at_once)


@router.get("/{key}/comparison")
def compare(current: CurrentScenario, among: Annotated[list[str], Query(min_length=2, max_length=4)]) -> dict[str, Any]:
    return comparison_of([opened(current, one) for one in among])


@router.get("/{key}/plan.{extension}")
def download(
    current: CurrentScenario,
    shown: CurrentPlan,
    extension: Literal["xlsx", "html", "json", "ics", "csv", "zip"],
    hide_pay: bool = False,
    layout: str | None = None,
) -> Response:
    if hide_pay and extension == "json":
        raise InputError(Message("pay-in-json", "A plan as JSON is kept whole, so pay cannot be hidden."))
    plan = told_plan(current) if current.workspace.agreed else shown.plan
    if extension == "zip":
        _over_dates(shown)
        return Response(_zipped(files_for_each(Roster(shown.problem, plan))), media_type="application/octet-stream")
    cover = Cover(
        hide_pay,
        f"{current.workspace.name}, {current.scenario.name}",
        tuple(edits_in_words(shown.own_tables)),
        knows_earlier_plan=bool(current.workspace.agreed),
        cautions=tuple(_cautions(current)),
        layout=layout,
    )
    check_cover(shown.problem, cover)
    return Response(as_bytes(shown.problem, plan, f".{extension}", cover), media_type="application/octet-stream")


@router.get("/{key}/forecast")
def forecast(current: CurrentScenario) -> str:
    return forecast_html(shown_forecast(current), Cover(), interactive=True)


@router.get("/{key}/forecast.{extension}")
def download_forecast(current: CurrentScenario, extension: Literal["xlsx", "html"], hide_pay: bool = False) -> Response:
    found, title = shown_forecast(current), f"{current.workspace.name}, {current.scenario.name}"
    caution = "This forecast is out of date: the scenario's tables or terms were changed after it was made."
    cover = Cover(hide_pay, title, cautions=(caution,) if is_out_of_date(current) else ())
    return Response(forecast_bytes(found, f".{extension}", cover), media_type="application/octet-stream")


@router.get("/{key}/news")
def news(current: CurrentScenario, shown: CurrentPlan) -> str:
    """What differs from the plan that was agreed before this one."""
    _over_dates(shown)
    return (
        templates()
        .get_template("news.html")
        .render(interactive=True, **news_content(shown.problem, told_plan(current)))
    )


def _zipped(files: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def _cautions(current: OpenScenario) -> Iterator[str]:
    if is_stale(current):
        yield "This plan is out of date: the scenario's tables or terms were changed after it was made."
    for project, weeks in current.outcome.terms.shifts.items():
        yield f"{project} is pinned to start {shift_in_words(weeks)}, which its dates in the tables do not allow."
