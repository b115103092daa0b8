"""What calamine leaves out of an xlsx sheet: formulas with no value, errors, number formats and hidden rows."""

import posixpath
import re
import zipfile
from xml.etree import ElementTree

from clusterhire.readers.files.details import ERROR, NO_RESULT, Details
from clusterhire.readers.files.number_formats import PERCENT, Meaning, meaning_of

_ROW_OR_CELL = re.compile(
    rb"<(?:\w+:)?(?:row(\s[^>]*|/?)>|c(?=[\s/>])([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>))",
    re.DOTALL,
)
_PLACE, _STYLE = re.compile(rb"""\sr=["']([A-Z]{0,3})(\d{1,7})["']"""), re.compile(rb"""\ss=["'](\d+)""")
_TYPE, _HIDDEN = re.compile(rb"""\st=["'](\w+)"""), re.compile(rb"""\shidden=["'](1|true)""")
_FORMULA, _VALUE = re.compile(rb"<(?:\w+:)?f[\s>/]"), re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?>([^<]+)<")
_BUILT_IN = {"9": PERCENT, "10": PERCENT}


def xlsx_details(archive: zipfile.ZipFile, source: str) -> dict[str, Details]:
    """For each visible sheet."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}
    # A program that cannot calculate stores 0 for each formula, and asks for a calculation on opening.
    uncalculated = any(one.get("fullCalcOnLoad") in ("1", "true") for one in book.findall("{*}calcPr"))
    meanings, found = _meanings_by_style(archive), {}
    for sheet in book.findall("{*}sheets/{*}sheet"):
        link, name = next((value for key, value in sheet.items() if key.endswith("}id")), None), sheet.get("name", "")
        if sheet.get("state", "visible") == "visible":
            found[name] = Details(f"{source}#{name}")
            _scan(archive.read(posixpath.normpath(paths[link])), found[name], meanings, uncalculated)
    return found


def _meanings_by_style(archive: zipfile.ZipFile) -> dict[bytes, Meaning]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    by_format = _BUILT_IN | {
        entry.get("numFmtId", ""): meaning_of(entry.get("formatCode", ""))
        for entry in styles.findall("{*}numFmts/{*}numFmt")
    }
    formats = [style.get("numFmtId", "") for style in styles.findall("{*}cellXfs/{*}xf")]
    return {b"%d" % at: meaning for at, number in enumerate(formats) if (meaning := by_format.get(number))}


def _scan(xml: bytes, details: Details, meanings: dict[bytes, Meaning], uncalculated: bool) -> None:
    """A row or a cell that does not give its place follows the one before."""
    row = column = -1
    for found in _ROW_OR_CELL.finditer(xml):
        of_row, attributes, content = found.groups()
        place = _PLACE.search(attributes if of_row is None else of_row)
        if of_row is not None:
            row, column = int(place[2]) - 1 if place else row + 1, -1
            details.hidden_rows.update([row] if _HIDDEN.search(of_row) else ())
            continue
        row, column = (int(place[2]) - 1, _column(place[1])) if place else (row, column + 1)
        if not content:
            continue
        details.reach(row, column)
        kind = typed[1] if (typed := _TYPE.search(attributes)) else b""
        if kind == b"e":
            details.unusable[row, column] = ERROR
        elif _FORMULA.search(content):
            value = _VALUE.search(content)
            if (value is None and kind != b"str") or (uncalculated and value and value[1] in (b"0", b"0.0")):
                details.unusable[row, column] = NO_RESULT
        if meanings and (style := _STYLE.search(attributes)) and style[1] in meanings:
            details.meanings[row, column] = meanings[style[1]]


def _column(letters: bytes) -> int:
    column = -1
    for letter in letters:
        column = (column + 1) * 26 + letter - 65
    return column
