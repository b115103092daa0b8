"""What calamine leaves out of an xlsx sheet: formulas with no value, errors, and percent and currency formats."""

import posixpath
import re
import zipfile
from typing import NamedTuple
from xml.etree import ElementTree

from clusterhire.readers.files.grid import MOST_SHEET_CELLS, column_letter, refuse

# A cell with content. Cells that only carry formatting close themselves, and are passed over.
_CELL = re.compile(rb"<(?:\w+:)?c( [^>]*[^/>])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_PLACE, _STYLE = re.compile(rb' r="([A-Z]{1,3})(\d{1,7})"'), re.compile(rb' s="(\d+)"')
_FORMULA, _VALUE = re.compile(rb"<(?:\w+:)?f[ >/]"), re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_SIGN = re.compile(r'\[\$([^\]-]+)|"([A-Z]{3}) ?"|(?<!\[)([%$€£¥₹])')
_BUILT_IN_PERCENT = {"9": "%", "10": "%"}


class Details(NamedTuple):
    """By (row, column), counted from 0."""

    unusable: dict[tuple[int, int], str]
    signs: dict[tuple[int, int], str]


def sheet_details(archive: zipfile.ZipFile, source: str) -> dict[str, Details]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
    # A program that cannot calculate stores 0 for each formula, and asks for a calculation on opening.
    uncalculated = book.find("{*}calcPr[@fullCalcOnLoad='1']") is not None
    signs, details = _signs_by_style(archive), {}
    for sheet in book.findall("{*}sheets/{*}sheet"):
        link, name = next((value for key, value in sheet.items() if key.endswith("}id")), None), sheet.get("name", "")
        details[name] = _scan(archive.read(posixpath.normpath(paths[link])), f"{source}#{name}", signs, uncalculated)
    return details


def _signs_by_style(archive: zipfile.ZipFile) -> dict[bytes, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles, by_format = ElementTree.fromstring(archive.read("xl/styles.xml")), dict(_BUILT_IN_PERCENT)
    for entry in styles.findall("{*}numFmts/{*}numFmt"):
        if found := _SIGN.search(entry.get("formatCode", "")):
            by_format[entry.get("numFmtId", "")] = next(filter(None, found.groups()))
    formats = [style.get("numFmtId", "") for style in styles.findall("{*}cellXfs/{*}xf")]
    return {b"%d" % at: by_format[number] for at, number in enumerate(formats) if number in by_format}


def _scan(xml: bytes, source: str, signs: dict[bytes, str], uncalculated: bool) -> Details:
    details, height, width = Details({}, {}), 0, 0
    for cell in _CELL.finditer(xml):
        attributes, content = cell.groups()
        if not content or not (place := _PLACE.search(attributes)):
            continue
        row, column = int(place[2]) - 1, -1
        for letter in place[1]:
            column = (column + 1) * 26 + letter - 65
        height, width = max(height, row + 1), max(width, column + 1)
        if height * width > MOST_SHEET_CELLS:
            reach = f"{column_letter(width - 1)}{height}"
            raise refuse(
                source, f"Values reach {reach}, over the limit of {MOST_SHEET_CELLS:,} cells. Delete stray ones."
            )
        if b't="e"' in attributes:
            details.unusable[row, column] = "an error value, such as #REF!"
        elif _FORMULA.search(content):
            value = _VALUE.search(content)
            if (value is None and b't="str"' not in attributes) or (uncalculated and value and value[1] == b"0"):
                details.unusable[row, column] = "a formula with no saved value"
        if signs and (style := _STYLE.search(attributes)) and style[1] in signs:
            details.signs[row, column] = signs[style[1]]
    return details
