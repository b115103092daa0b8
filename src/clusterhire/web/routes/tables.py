"""A scenario's tables and the user's sheets, to add, to show and to download."""

from itertools import chain, islice
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Response
from fastapi.responses import JSONResponse

from clusterhire.model.api import Kind
from clusterhire.web.backend import AuthorisedBackend, CurrentPlan, CurrentScenario, refuse_to_hide_pay
from clusterhire.web.uploads import FileName, Upload
from clusterhire.web.views.grid import grid_of
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.changes.files import add_file
from clusterhire.workbench.document.workspace import Workspace
from clusterhire.workbench.downloads import sheets_workbook, tables_workbook
from clusterhire.workbench.history import Step
from clusterhire.workbench.menus import menu_for
from clusterhire.workbench.rules import rules_covering

_MOST_RULES_IN_A_PANEL = 6

router = APIRouter()


@router.put("/{key}/files")
def put_file(
    backend: AuthorisedBackend, key: str, revision: int, name: FileName, content: Upload, replaces: str | None = None
) -> int:
    step = Step(label=f"Add {name}")

    def edit(workspace: Workspace) -> list[bytes]:
        if (old := replaces or name) in workspace.sources.files:
            step.label = f"Replace {old}"
        add_file(current := OpenScenario(backend.cache, key, workspace, ""), name, content, replaces)
        return current.blobs

    backend.store.change(key, revision, edit, step)
    return revision + 1


@router.get("/{key}/table")
def show_table(current: CurrentScenario, table: str, search: str = "") -> Response:
    return JSONResponse(grid_of(current.tables, table, search))


@router.get("/{key}/people")
def find_people(shown: CurrentPlan, text: str) -> list[str]:
    return list(islice((name for name in shown.problem.experts if text.casefold() in name.casefold()), 10))


@router.get("/{key}/menu")
def menu(
    current: CurrentScenario, of: Annotated[list[Kind], Query()], text: str = "", tags: bool = True
) -> dict[str, Any]:
    every = chain.from_iterable(current.cache.menu_entries(current.tables, kind) for kind in of)
    entries, more = menu_for((entry for entry in every if tags or not entry.is_tag), text)
    return {"entries": [{"value": entry.value, "note": entry.note} for entry in entries], "more": more}


@router.get("/{key}/rules")
def rules_of(current: CurrentScenario, kind: Kind, name: str) -> dict[str, Any]:
    """From today's tables, and not from the plan's, since those are what a panel changes."""
    rules = rules_covering(current.tables, kind, name)
    shown = [{"row": row, "text": rule.words} for row, rule in islice(rules.items(), _MOST_RULES_IN_A_PANEL)]
    return {"rules": shown, "more": len(rules) - len(shown)}


@router.get("/{key}/workbook/{which}", dependencies=[Depends(refuse_to_hide_pay)])
def download(current: CurrentScenario, which: Literal["tables", "sheets"]) -> Response:
    content = tables_workbook(current.tables) if which == "tables" else sheets_workbook(current.tables.files)
    return Response(content, media_type="application/octet-stream")
