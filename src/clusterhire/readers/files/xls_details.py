"""What calamine leaves out of an xls sheet: errors, formulas with no value, number formats and hidden rows."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from clusterhire.readers.files.details import ERROR, NO_RESULT, Details
from clusterhire.readers.files.number_formats import meaning_of

# From [MS-XLS]: a Formula record has its result at byte 6, and its tokens from byte 22.
_FORMULA, _EMPTY_RESULT, _EMPTY_TEXT_TOKEN = 0x0006, b"\x03\x00\x00\x00\x00\x00\xff\xff", b"\x17\x00"


def xls_details(content: bytes, source: str) -> dict[str, Details]:
    """For each visible sheet, or for none if xlrd cannot open the file."""
    import xlrd

    try:
        with xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        ) as book:
            uncalculated = _never_calculated(book.mem, book.base, book.stream_len)
            return {
                sheet.name: _scan(sheet, Details(f"{source}#{sheet.name}"), uncalculated)
                for sheet in book.sheets()
                if not sheet.visibility
            }
    except Exception:  # xlrd reports damage with errors of many kinds, and calamine may still read the values
        return {}


def _scan(sheet: Any, details: Details, uncalculated: bool) -> Details:
    import xlrd

    formats = [sheet.book.format_map.get(style.format_key) for style in sheet.book.xf_list]
    meanings = [meaning_of(one.format_str) if one and one.format_str else None for one in formats]
    details.hidden_rows.update(at for at, row in sheet.rowinfo_map.items() if row.hidden)
    for at in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(at)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                details.unusable[at, column] = ERROR
            elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and uncalculated:
                details.unusable[at, column] = NO_RESULT
            elif cell.ctype == xlrd.XL_CELL_NUMBER and (meaning := meanings[cell.xf_index]):
                details.meanings[at, column] = meaning
    return details


def _never_calculated(stream: bytes, start: int, length: int) -> bool:
    """A program that cannot calculate gives every formula an empty result, even those that have no "" to give."""
    formulas = list(_formulas(stream, start, start + length))
    all_empty = all(record[6:14] == _EMPTY_RESULT for record in formulas)
    return all_empty and any(_EMPTY_TEXT_TOKEN not in record[22:] for record in formulas)


def _formulas(stream: bytes, at: int, end: int) -> Iterator[bytes]:
    while at + 4 <= min(end, len(stream)):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _FORMULA:
            yield stream[at + 4 : at + 4 + size]
        at += 4 + size
