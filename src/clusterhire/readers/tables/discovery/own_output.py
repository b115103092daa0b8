"""Recognises what clusterhire itself has written, which describes a plan and not a firm."""

import codecs
from collections.abc import Sequence

from clusterhire.readers.files.grid import Grid

_WORKBOOK_HEADER = "Who does what, or why not"
_CSV_HEADERS = (
    b"Project,Skill,Expert\r\n",
    b"Project,Role,Expert,Start,End,Load,Cost\r\n",
    b"Project,Role,Expert,Start,End,Load\r\n",
    b"Project,Role,Expert,Start,End,Load,Cost,Days,Days of leave",
    b"Project,Role,Expert,Start,End,Load,Days,Days of leave",
    b"Choice of,Name,Yes,Close call,",
    b"Plan,Budget,Profit,Communication cost,",
    b"Plan,Budget,Expected profit,Communication cost,",
)


def output_kind(content: bytes, grids: Sequence[Grid]) -> str | None:
    start = content[:400]
    is_a_forecast = {"Summary", "Demand and capacity", "Shortages by skill"} <= {grid.name for grid in grids}
    if is_a_forecast or any(grid.rows and _WORKBOOK_HEADER in grid.rows[0] for grid in grids):
        return "a workbook of results"
    if start.startswith(tuple(codecs.BOM_UTF8 + header for header in _CSV_HEADERS)):
        return "a table of results"
    if start.lstrip().startswith(b"{") and b'"format":' in start:
        return "a plan"
    return "a report" if start.startswith(b"<!doctype html>") and b"<title>Hiring plan</title>" in start else None
