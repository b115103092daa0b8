"""Opening, changing and removing workspaces."""

from dataclasses import asdict
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Response
from pydantic import BaseModel, Field

from clusterhire.web.backend import AuthorisedBackend, Backend, refuse_to_hide_pay
from clusterhire.web.uploads import FileName, Upload
from clusterhire.web.views.state import state_of
from clusterhire.workbench import archive
from clusterhire.workbench.changes import cells, deals, files, pins, plans, rules, scenarios, weeks
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.document.base import Name
from clusterhire.workbench.document.scenario import Task
from clusterhire.workbench.document.workspace import Workspace
from clusterhire.workbench.history import Step
from clusterhire.workbench.marks import marks_for
from clusterhire.workbench.starting import demo_workspace, empty_workspace

_TASK_LABELS = {
    "best": "Solve",
    "fewest": "Solve",
    "frontier": "Compare teams",
    "sweep": "Compare budgets",
    "forecast": "Forecast",
}

router = APIRouter()

AnyChange = Annotated[
    cells.AnyChange
    | deals.AnyChange
    | files.AnyChange
    | pins.AnyChange
    | plans.AnyChange
    | rules.AnyChange
    | scenarios.AnyChange
    | weeks.AnyChange,
    Field(discriminator="kind"),
]


class Start(BaseModel):
    """A request for a new workspace."""

    kind: Literal["empty", "demo", "demo without dates"]
    name: Name = "My firm"


class StepRequest(BaseModel):
    """A change, a solve, or both."""

    change: AnyChange | None = None
    task: Task | None = None


@router.get("")
def list_workspaces(backend: AuthorisedBackend) -> dict[str, Any]:
    return {"workspaces": [one._asdict() for one in backend.store.listed()], "place": str(backend.store.path)}


@router.post("")
def create(backend: AuthorisedBackend, start: Start) -> str:
    if start.kind == "empty":
        return empty_workspace(backend.store, start.name)
    return demo_workspace(backend.store, start.kind == "demo")


@router.put("")
def open_export(backend: AuthorisedBackend, name: FileName, content: Upload) -> str:
    return archive.imported(backend.store, content, name)


@router.get("/{key}")
def show(backend: AuthorisedBackend, key: str, scenario: str = "") -> dict[str, Any]:
    return state_of(backend, key, scenario)


@router.get("/{key}/pulse")
def pulse(backend: AuthorisedBackend, key: str, scenario: str) -> dict[str, Any]:
    progress = backend.progress(key, scenario)  # first, so that a finished solve's plan is in the stamp
    saved = backend.store.load(key)
    return {"stamp": saved.stamp, "revision": saved.revision, **progress}


@router.patch("/{key}")
def take_step(backend: AuthorisedBackend, key: str, scenario: str, revision: int, asked: StepRequest) -> dict[str, Any]:
    change, task = asked.change, asked.task
    step = Step(
        label=_TASK_LABELS[task or "best"], began_in=scenario, place=change.place() if change else None, task=task
    )
    done: list[OpenScenario] = []

    def edit(workspace: Workspace) -> list[bytes]:
        done.append(current := OpenScenario(backend.cache, key, workspace, scenario))
        if change:
            step.label = change.label(current)
            change.apply(current)
        step.ended_in = current.scenario.id
        return current.blobs

    backend.store.change(key, revision, edit, step, partial(backend.cut_off, key))
    if task:
        backend.start(OpenScenario(backend.cache, key, done[0].workspace, step.ended_in), task)
    cautions = marks_for(done[0].edited_tables(), done[0].cautions) if done[0].cautions else []
    return state_of(backend, key, step.ended_in) | {"cautions": list(map(asdict, cautions))}


@router.post("/{key}/undo")
def undo(backend: AuthorisedBackend, key: str, scenario: str, revision: int) -> dict[str, Any]:
    return _swap(backend, key, scenario, revision, is_redo=False)


@router.post("/{key}/redo")
def redo(backend: AuthorisedBackend, key: str, scenario: str, revision: int) -> dict[str, Any]:
    return _swap(backend, key, scenario, revision, is_redo=True)


def _swap(backend: Backend, key: str, scenario: str, revision: int, is_redo: bool) -> dict[str, Any]:
    """The answer is the state of the scenario where the step was taken."""
    step, to_start = backend.store.swap(key, revision, is_redo, partial(backend.cut_off, key))
    if not step.is_shared:
        scenario = step.ended_in if is_redo else step.began_in
    for own, task in to_start.items():
        backend.start(backend.open(key, own), task)
    place = None if step.task else step.place  # with a solve, the plan is what the planner was looking at
    return state_of(backend, key, scenario) | {"swapped": {"label": step.label, "place": place}}


@router.post("/{key}/stop", status_code=204)
def stop(backend: AuthorisedBackend, key: str, scenario: str) -> None:
    if job := backend.job(key, scenario):
        job.stopping = True


@router.delete("/{key}", status_code=204)
def delete(backend: AuthorisedBackend, key: str, revision: int | None = None) -> None:
    backend.store.delete(key, revision)
    backend.drop(key)
    backend.cache.forget()


@router.get("/{key}/export", dependencies=[Depends(refuse_to_hide_pay)])
def export(backend: AuthorisedBackend, key: str) -> Response:
    return Response(archive.exported(backend.store, key), media_type="application/octet-stream")
