"""What calamine leaves out of an ods sheet: merges, errors, formulas with no value, value types and hidden rows."""

import re
import zipfile
from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree

from clusterhire.readers.files.details import ERROR, NO_RESULT, Details
from clusterhire.readers.files.number_formats import PERCENT, Meaning, currency

_OASIS = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_TABLE, _OFFICE, _STYLE, _NUMBER = (_OASIS % name for name in ("table", "office", "style", "datastyle"))
_LIBRE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ERROR_TEXT = re.compile(r"#(N/A|[A-Z/0]+[!?])|Err:\d+")
_MOST_HIDDEN = 100_000  # one element can stand for a million empty rows


def ods_details(archive: zipfile.ZipFile, source: str) -> dict[str, Details]:
    """For each visible sheet."""
    parts = [
        ElementTree.fromstring(archive.read(name))
        for name in ("content.xml", "styles.xml")
        if name in archive.NameToInfo
    ]
    styles = [style for part in parts for style in part.iter(f"{_STYLE}style")]
    hidden = {_name(style) for style in styles if any(one.get(f"{_TABLE}display") == "false" for one in style)}
    formats = dict(pair for part in parts for pair in _formats(part))
    meanings = {_name(style): formats.get(style.get(f"{_STYLE}data-style-name")) for style in styles}
    found = {}
    for table in parts[0].iter(f"{_TABLE}table"):
        if table.get(f"{_TABLE}style-name", "") not in hidden:
            name = table.get(f"{_TABLE}name", "")
            found[name] = Details(f"{source}#{name}")
            _scan(table, found[name], meanings)
    return found


def _name(style: ElementTree.Element) -> str | None:
    return style.get(f"{_STYLE}name")


def _formats(part: ElementTree.Element) -> Iterator[tuple[str | None, Meaning]]:
    yield from ((_name(style), PERCENT) for style in part.iter(f"{_NUMBER}percentage-style"))
    for style in part.iter(f"{_NUMBER}currency-style"):
        if sign := style.findtext(f"{_NUMBER}currency-symbol", "").strip():
            yield _name(style), currency(sign)


def _times(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _scan(table: ElementTree.Element, details: Details, meanings: dict[str | None, Meaning | None]) -> None:
    top = 0
    for row in table.iter(f"{_TABLE}table-row"):
        rows, left = range(top, top := top + _times(row, "rows-repeated")), 0
        if row.get(f"{_TABLE}visibility", "visible") != "visible":
            details.hidden_rows.update(rows[:_MOST_HIDDEN])
        for cell in row:
            columns = range(left, left := left + _times(cell, "columns-repeated"))
            kind, has_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
            if not (kind or has_formula or len(cell)) or not (rows and columns):
                continue
            details.reach(rows[-1], columns[-1])
            height, width = _times(cell, "rows-spanned"), _times(cell, "columns-spanned")
            if height * width > 1:
                details.merged.append(((rows[0], columns[0]), (rows[0] + height - 1, columns[0] + width - 1)))
            if cell.get(_LIBRE_TYPE) == "error" or _ERROR_TEXT.fullmatch("".join(cell.itertext()).strip()):
                details.unusable |= dict.fromkeys(product(rows, columns), ERROR)
            elif has_formula and not len(cell) and not any(key.endswith("value") for key in cell.attrib):
                details.unusable |= dict.fromkeys(product(rows, columns), NO_RESULT)
            elif meaning := _meaning(cell, kind) or meanings.get(cell.get(f"{_TABLE}style-name", "")):
                details.meanings |= dict.fromkeys(product(rows, columns), meaning)


def _meaning(cell: ElementTree.Element, kind: str | None) -> Meaning | None:
    if kind == "currency" and (code := cell.get(f"{_OFFICE}currency")):
        return currency(code)
    return PERCENT if kind == "percentage" else None
