"""A scenario's tables and the user's sheets, to show and to download."""

from itertools import islice
from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from clusterhire.web.bench import Current, Planned
from clusterhire.web.views.grid import grid_of
from clusterhire.workbench.downloads import sheets_workbook, tables_workbook

router = APIRouter()


@router.get("/{key}/table")
def show_table(work: Current, table: str, search: str = "") -> Response:
    return JSONResponse(grid_of(work.tables, table, search))


@router.get("/{key}/people")
def find_people(shown: Planned, text: str) -> list[str]:
    return list(islice((name for name in shown.problem.experts if text.casefold() in name.casefold()), 10))


@router.get("/{key}/workbook/{which}")
def download(work: Current, which: Literal["tables", "sheets"]) -> Response:
    content = tables_workbook(work.tables) if which == "tables" else sheets_workbook(work.tables.files)
    return Response(content, media_type="application/octet-stream")
