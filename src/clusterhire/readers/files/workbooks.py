"""From the bytes of an xlsx, xls or ods workbook to a grid for each sheet."""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from datetime import timedelta
from typing import Any
from xml.etree.ElementTree import ParseError

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.readers.files.details import Details
from clusterhire.readers.files.grid import MOST_WORKBOOK_BYTES, Exact, Grid, refuse
from clusterhire.readers.files.ods_details import ods_details
from clusterhire.readers.files.xls_details import xls_details
from clusterhire.readers.files.xlsx_details import xlsx_details

_DAMAGED = "The workbook is damaged or has a password. Open it, and save a copy as xlsx with no password."
_XLS_1904 = bytes.fromhex("2200 0200 0100 0e00 0200")  # the Date1904 record, set, and the head of the next
_XML_1904 = re.compile(rb"""date1904=["'](1|true)|null-date [^>]*date-value=["']1904""")


def workbook_grids(content: bytes, source: str) -> list[Grid]:
    """The visible sheets."""
    import python_calamine as calamine

    try:
        is_zip = content.startswith(b"PK")
        details, is_ods = _inspect(content, source) if is_zip else (xls_details(content, source), False)
        with calamine.load_workbook(io.BytesIO(content)) as book:
            names = [
                sheet.name
                for sheet in book.sheets_metadata
                if sheet.typ == calamine.SheetTypeEnum.WorkSheet and sheet.visible == calamine.SheetVisibleEnum.Visible
            ]
            grids = [_grid(book, name, f"{source}#{name}", details.get(name), is_ods) for name in names]
        in_1904 = _counts_from_1904(content)
        return [replace(grid, counts_from_1904=in_1904) for grid in grids]
    except InputError:
        raise
    except (
        calamine.CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        ParseError,
        KeyError,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
    ):
        raise refuse(source, "damaged-workbook", _DAMAGED) from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # how the Rust library reports some damage
            raise refuse(source, "damaged-workbook", _DAMAGED) from None
        raise


def _inspect(content: bytes, source: str) -> tuple[dict[str, Details], bool]:
    """The details of its sheets, and whether it is an ods file."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_WORKBOOK_BYTES:
            limit = f"{MOST_WORKBOOK_BYTES // 2**20} MB"
            raise refuse(
                source,
                "workbook-too-large",
                f"The workbook unpacks to over the limit of {limit}. Save its tables as CSV.",
            )
        if "xl/workbook.xml" in archive.namelist():
            return xlsx_details(archive, source), False
        return (ods_details(archive, source), True) if "content.xml" in archive.namelist() else ({}, False)


def _counts_from_1904(content: bytes) -> bool:
    """calamine applies a workbook's epoch to cells formatted as dates, but does not tell it for plain numbers."""
    if not content.startswith(b"PK"):
        return _XLS_1904 in content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in {"xl/workbook.xml", "content.xml"}.intersection(archive.namelist()):
            with archive.open(name) as part:
                return bool(_XML_1904.search(part.read(2**20)))
    return False


def _grid(book: Any, name: str, source: str, found: Details | None, is_ods: bool) -> Grid:
    details, sheet = found or Details(source), book.get_sheet_by_name(name, load_merged_cells=not is_ods)
    if not is_ods:  # calamine refuses to give those, so they are among the details already
        details.merged += sheet.merged_cell_ranges
    grid = details.grid(sheet.name, [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)])
    if found is None:
        text = "its formats and errors cannot be seen. To have them checked, save it as xlsx."
        grid.warnings.append(Message("formats-unseen", text, source=source))
    return grid


def _text(value: object) -> str:
    if isinstance(value, float | int) and not isinstance(value, bool):
        # Fifteen digits are what a spreadsheet shows; the rest is the noise of its arithmetic.
        return Exact(f"{value:.15g}")
    if isinstance(value, timedelta):  # a format such as [h]:mm
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)
