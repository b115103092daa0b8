"""Opening, changing and removing workspaces."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import BaseModel, Field

from clusterhire.web.bench import Allowed, Task
from clusterhire.web.jobs import RefusalError
from clusterhire.web.views.state import state_of
from clusterhire.workbench import archive
from clusterhire.workbench.changes import cells, files, scenarios
from clusterhire.workbench.changes.base import Work
from clusterhire.workbench.document import Name, Workspace
from clusterhire.workbench.starting import demo_workspace, empty_workspace

MOST_UPLOAD_BYTES = 200 * 2**20

router = APIRouter()

AnyChange = Annotated[
    cells.AddPeople
    | cells.DeleteRows
    | cells.RestoreRows
    | cells.SetCells
    | files.AddEmptySheet
    | files.ReadColumn
    | files.RemoveFile
    | files.SetOptions
    | files.UseSheet
    | scenarios.Choose
    | scenarios.CopyScenario
    | scenarios.DeleteScenario
    | scenarios.GiveTask
    | scenarios.MoveStart
    | scenarios.Pin
    | scenarios.Rename
    | scenarios.SetTerms
    | scenarios.TakeFromSeries
    | scenarios.Unpin,
    Field(discriminator="kind"),
]


class Start(BaseModel):
    kind: Literal["empty", "demo", "demo without dates"]
    name: Name = "My firm"


class Step(BaseModel):
    """What one Undo takes back: a change, a solve, or both."""

    change: AnyChange | None = None
    task: Task | None = None


async def _upload(_: Allowed, request: Request) -> bytes:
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
def list_workspaces(bench: Allowed) -> dict[str, Any]:
    return {"workspaces": [one._asdict() for one in bench.store.listed()], "place": str(bench.store.path)}


@router.post("")
def create(bench: Allowed, start: Start) -> str:
    if start.kind == "empty":
        return empty_workspace(bench.store, start.name)
    return demo_workspace(bench.store, start.kind == "demo")


@router.put("")
def open_export(bench: Allowed, name: FileName, content: Upload) -> str:
    return archive.imported(bench.store, content, name)


@router.get("/{key}")
def show(bench: Allowed, key: str, scenario: str = "") -> dict[str, Any]:
    return state_of(bench, key, scenario)


@router.get("/{key}/pulse")
def pulse(bench: Allowed, key: str, scenario: str) -> dict[str, Any]:
    progress = bench.progress(key, scenario)  # first, so that a finished solve's plan is in the stamp
    saved = bench.store.load(key)
    return {"stamp": saved.stamp, "revision": saved.revision, **progress}


@router.patch("/{key}")
def take_step(bench: Allowed, key: str, scenario: str, revision: int, step: Step) -> dict[str, Any]:
    done: list[Work] = []

    def edit(workspace: Workspace) -> list[bytes]:
        done.append(work := Work(bench.desk, key, workspace, scenario))
        if step.change:
            step.change.apply(work)
        return work.blobs

    bench.store.change(key, revision, edit)
    workspace, now = done[0].workspace, done[0].scenario_id
    if step.task:
        bench.start(Work(bench.desk, key, workspace, now), step.task)
    elif (job := bench.job(key, scenario)) and (job.finished or not workspace.scenario(scenario)):
        bench.drop(key, scenario)
    return state_of(bench, key, now)


@router.put("/{key}/files")
def add_file(
    bench: Allowed, key: str, revision: int, name: FileName, content: Upload, replaces: str | None = None
) -> int:
    def edit(workspace: Workspace) -> list[bytes]:
        files.add_file(work := Work(bench.desk, key, workspace, ""), name, content, replaces)
        return work.blobs

    bench.store.change(key, revision, edit)
    return revision + 1


@router.post("/{key}/undo")
def undo(bench: Allowed, key: str, scenario: str, revision: int) -> dict[str, Any]:
    if bench.store.load(key).revision == revision:
        bench.drop(key)
    bench.store.undo(key, revision)
    return state_of(bench, key, scenario)


@router.post("/{key}/stop", status_code=204)
def stop(bench: Allowed, key: str, scenario: str) -> None:
    if job := bench.job(key, scenario):
        job.stopping = True


@router.delete("/{key}", status_code=204)
def delete(bench: Allowed, key: str, revision: int | None = None) -> None:
    bench.store.delete(key, revision)
    bench.drop(key)
    bench.desk.forget()


@router.get("/{key}/export")
def export(bench: Allowed, key: str) -> Response:
    return Response(archive.exported(bench.store, key), media_type="application/octet-stream")
