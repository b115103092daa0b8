"""Opening, changing and removing workspaces."""

from dataclasses import asdict
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import BaseModel, Field

from clusterhire.web.backend import AuthorisedBackend, refuse_to_hide_pay
from clusterhire.web.jobs import RefusalError
from clusterhire.web.views.state import state_of
from clusterhire.workbench import archive
from clusterhire.workbench.changes import cells, files, pins, plans, rules, scenarios
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.document.base import Name
from clusterhire.workbench.document.scenario import Task
from clusterhire.workbench.document.workspace import Workspace
from clusterhire.workbench.marks import marks_for
from clusterhire.workbench.starting import demo_workspace, empty_workspace

MOST_UPLOAD_BYTES = 200 * 2**20

router = APIRouter()

AnyChange = Annotated[
    cells.AnyChange | files.AnyChange | pins.AnyChange | plans.AnyChange | rules.AnyChange | scenarios.AnyChange,
    Field(discriminator="kind"),
]


class Start(BaseModel):
    """A request for a new workspace."""

    kind: Literal["empty", "demo", "demo without dates"]
    name: Name = "My firm"


class Step(BaseModel):
    """What one Undo takes back: a change, a solve, or both."""

    change: AnyChange | None = None
    task: Task | None = None


async def _upload(_: AuthorisedBackend, request: Request) -> bytes:
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > MOST_UPLOAD_BYTES:
            raise RefusalError(
                413, f"A file can have at most {MOST_UPLOAD_BYTES // 2**20} MB. Leave out rows or columns."
            )
    return bytes(content)


Upload = Annotated[bytes, Depends(_upload)]
FileName = Annotated[str, Query(max_length=255)]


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
def take_step(backend: AuthorisedBackend, key: str, scenario: str, revision: int, step: Step) -> dict[str, Any]:
    done: list[OpenScenario] = []

    def edit(workspace: Workspace) -> list[bytes]:
        done.append(current := OpenScenario(backend.cache, key, workspace, scenario))
        if step.change:
            step.change.apply(current)
        return current.blobs

    backend.store.change(key, revision, edit)
    workspace, now = done[0].workspace, done[0].scenario_id
    if step.task:
        backend.start(OpenScenario(backend.cache, key, workspace, now), step.task)
    elif (job := backend.job(key, scenario)) and (job.finished or not workspace.scenario(scenario)):
        backend.drop(key, scenario)
    cautions = marks_for(done[0].edited_tables(), done[0].cautions) if done[0].cautions else []
    return state_of(backend, key, now) | {"cautions": list(map(asdict, cautions))}


@router.put("/{key}/files")
def add_file(
    backend: AuthorisedBackend, key: str, revision: int, name: FileName, content: Upload, replaces: str | None = None
) -> int:
    def edit(workspace: Workspace) -> list[bytes]:
        files.add_file(current := OpenScenario(backend.cache, key, workspace, ""), name, content, replaces)
        return current.blobs

    backend.store.change(key, revision, edit)
    return revision + 1


@router.post("/{key}/undo")
def undo(backend: AuthorisedBackend, key: str, scenario: str, revision: int) -> dict[str, Any]:
    if backend.store.load(key).revision == revision:
        backend.drop(key)
    backend.store.undo(key, revision)
    return state_of(backend, key, scenario)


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
