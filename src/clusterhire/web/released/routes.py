"""What a program can ask of its workspace."""

import asyncio
import io
import json
import zipfile
from collections.abc import AsyncIterator, Callable
from dataclasses import asdict, replace
from itertools import islice
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel

from clusterhire import demo
from clusterhire.analysis.explain import explain
from clusterhire.analysis.frontier import frontier
from clusterhire.analysis.replan import replan
from clusterhire.analysis.shared.changes import changes_between
from clusterhire.analysis.sweep import USUAL_STEPS, sweep
from clusterhire.model.api import Problem
from clusterhire.readers.cells.numbers import typed_money
from clusterhire.readers.tables.discovery.folder import fault_in_upload
from clusterhire.solvers.api import Callback, Options, solve
from clusterhire.web.jobs import RefusalError, Runner
from clusterhire.web.released import workspace as limits
from clusterhire.web.released.views import View, render, shown_plan, shown_series, view
from clusterhire.web.released.workspace import Workspace
from clusterhire.writers.brief import Cover
from clusterhire.writers.save import as_bytes

router = APIRouter(prefix="/api")


class Opened(BaseModel):
    """The key of a new workspace."""

    key: str


class Answers(BaseModel):
    """Settles what the tables leave open."""

    columns: dict[str, str] = {}
    default_cost: str | None = None


class Terms(BaseModel):
    """What to solve under."""

    budget: str
    net: bool = False


class Pin(BaseModel):
    """A pin to set or to remove."""

    kind: Literal["hire", "exclude", "require", "skip", "max_communication"]
    name: str | None = None
    on: bool = True


class Answer(BaseModel):
    """An explanation, as HTML."""

    html: str


def _workspace(request: Request, key: str) -> Workspace:
    found: Workspace = request.app.state.workspaces.get(key)
    return found


def _idle(workspace: Annotated[Workspace, Depends(_workspace)]) -> Workspace:
    if workspace.busy:
        raise RefusalError(409, "A solve is running in this tab. Stop it first.")
    workspace.job, workspace.notice = None, ""
    return workspace


def _runner(request: Request) -> Runner:
    runner: Runner = request.app.state.runner
    return runner


Current = Annotated[Workspace, Depends(_workspace)]
Idle = Annotated[Workspace, Depends(_idle)]
Solves = Annotated[Runner, Depends(_runner)]


@router.post("/workspaces")
def open_workspace(request: Request) -> Opened:
    return Opened(key=request.app.state.workspaces.add(request.app.state.new_workspace()))


@router.get("/template.zip")
def download_template() -> Response:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, table in demo.tables().items():
            archive.writestr(name, b"\xef\xbb\xbf" + table)
    return _attachment(content.getvalue(), "template.zip")


@router.get("/{key}/view")
def show(workspace: Current) -> View:
    return view(workspace)


@router.put("/{key}/files", status_code=204)
async def upload(workspace: Idle, name: Annotated[str, Query(max_length=200)], request: Request) -> None:
    """The body is the file. Its name is only a label, and is never used as a path."""
    if fault := fault_in_upload(name):
        raise RefusalError(415, fault)
    others = [len(content) for other, content in workspace.files.items() if other != name]
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) + sum(others) > limits.MOST_UPLOAD_BYTES or len(others) >= limits.MOST_FILES:
            most = f"{limits.MOST_FILES} files and {limits.MOST_UPLOAD_BYTES // 2**20} MB"
            raise RefusalError(413, f"The page takes at most {most}. For more, run: clusterhire serve FOLDER")
    workspace.files[name] = bytes(content)


@router.post("/{key}/read")
def read_tables(workspace: Idle, answers: Answers) -> View:
    workspace.columns |= answers.columns
    workspace.default_cost = answers.default_cost or workspace.default_cost
    workspace.read()
    return view(workspace)


@router.post("/{key}/demo")
def open_demo(workspace: Idle) -> View:
    workspace.clear(demo.tables())
    workspace.read()
    workspace.budget = str(demo.BUDGET)
    return view(workspace)


@router.post("/{key}/clear")
def clear(workspace: Idle) -> View:
    workspace.clear()
    return view(workspace)


@router.post("/{key}/jobs/{kind}")
def start(workspace: Idle, runner: Solves, kind: Literal["solve", "replan", "frontier", "sweep"], terms: Terms) -> View:
    problem = workspace.loaded().replace(budget=typed_money("budget", terms.budget))
    workspace.budget, workspace.net = terms.budget, terms.net
    workspace.job = runner.start(_work(workspace, problem, kind))
    return view(workspace)


def _work(workspace: Workspace, problem: Problem, kind: str) -> Callable[[Callback], None]:
    pins = replace(workspace.pins, max_communication=None) if kind in ("frontier", "sweep") else workspace.pins
    options: dict[str, Any] = {name: pin for name, pin in asdict(pins).items() if name in Options.__annotations__}
    options["net"] = workspace.net
    if pins.max_communication is not None:
        options["tradeoff"] = 1  # the cap already says how close the team is to be
    earlier = workspace.plan if kind == "replan" else None

    def work(progress: Callback) -> None:
        if kind == "frontier":
            workspace.series[kind] = shown_series(frontier(problem, progress=progress, **options))
        elif kind == "sweep":
            budgets = [round((problem.budget or 0) * step, 2) for step in USUAL_STEPS]
            workspace.series[kind] = shown_series(sweep(problem, budgets, progress=progress, **options))
        else:
            if earlier is None:
                plan = solve(problem, progress=progress, **options)
            else:
                plan = replan(problem, earlier, keep_constraints=False, progress=progress, **options)
            workspace.adopt(*shown_plan(problem, plan))
            workspace.series = {}

    return work


@router.get("/{key}/events", response_class=StreamingResponse)
def events(workspace: Current) -> StreamingResponse:
    """Server-sent events: `progress` five times a second, and then `done`."""

    async def stream() -> AsyncIterator[str]:
        while (job := workspace.job) is not None and not job.finished:
            yield f"event: progress\ndata: {json.dumps(asdict(job.progress))}\n\n"
            await asyncio.sleep(0.2)
        yield "event: done\ndata: {}\n\n"

    return StreamingResponse(stream(), media_type="text/event-stream")


@router.post("/{key}/stop", status_code=204)
def stop(workspace: Current) -> None:
    if workspace.job is not None:
        workspace.job.stopping = True


@router.post("/{key}/take/{kind}/{number}")
def take(workspace: Idle, kind: Literal["frontier", "sweep"], number: int) -> View:
    plans = workspace.series[kind][0].plans if kind in workspace.series else ()
    if not 0 <= number < len(plans):
        raise RefusalError(404, "That plan is no longer on offer. Compare again.")
    plan = replace(plans[number], changes=changes_between(workspace.plan, plans[number]))
    workspace.adopt(*shown_plan(workspace.loaded(), plan))
    return view(workspace)


@router.post("/{key}/pin")
def set_pin(workspace: Idle, pin: Pin) -> View:
    workspace.pin(pin.kind, pin.name, pin.on)
    return view(workspace)


@router.post("/{key}/undo")
def undo(workspace: Idle) -> View:
    workspace.undo()
    return view(workspace)


@router.get("/{key}/people")
def find_people(workspace: Current, text: str) -> list[str]:
    return list(islice((name for name in workspace.loaded().experts if text.casefold() in name.casefold()), 10))


@router.get("/{key}/explanation")
def explanation(workspace: Current, runner: Solves, project: str | None = None, expert: str | None = None) -> Answer:
    with runner.place():
        answer = explain(workspace.loaded(), workspace.plan, project=project, expert=expert)
    return Answer(html=render("explanation.html", answer=answer))


@router.get("/{key}/plan.{extension}")
def download(workspace: Current, runner: Solves, extension: Literal["xlsx", "html", "json", "csv"]) -> Response:
    with runner.place():
        return _attachment(as_bytes(workspace.loaded(), workspace.plan, f".{extension}", Cover()), f"plan.{extension}")


def _attachment(content: bytes, name: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type="application/octet-stream", headers=headers)
