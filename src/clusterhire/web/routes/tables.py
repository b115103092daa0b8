"""A scenario's tables and the user's sheets, to show and to download."""

from itertools import islice
from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from clusterhire.web.backend import CurrentPlan, CurrentScenario
from clusterhire.web.views.grid import grid_of
from clusterhire.workbench.downloads import sheets_workbook, tables_workbook

router = APIRouter()


@router.get("/{key}/table")
def show_table(current: CurrentScenario, table: str, search: str = "") -> Response:
    return JSONResponse(grid_of(current.tables, table, search))


@router.get("/{key}/people")
def find_people(shown: CurrentPlan, text: str) -> list[str]:
    return list(islice((name for name in shown.problem.experts if text.casefold() in name.casefold()), 10))


@router.get("/{key}/workbook/{which}")
def download(current: CurrentScenario, which: Literal["tables", "sheets"]) -> Response:
    content = tables_workbook(current.tables) if which == "tables" else sheets_workbook(current.tables.files)
    return Response(content, media_type="application/octet-stream")
