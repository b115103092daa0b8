"""From the tables that web systems export under the name of a workbook, HTML or Excel's 2003 XML, to grids."""

import re
from typing import Any

from clusterhire.readers.files.details import ERROR, NO_RESULT, Details, put
from clusterhire.readers.files.grid import Exact, Grid, refuse
from clusterhire.readers.files.number_formats import PERCENT, meaning_of

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_OPENING = re.compile(r"\s*<(\?xml|!doctype|!--|html|head|meta|style|body|div|table|(\w+:)?workbook)\b", re.IGNORECASE)
_WIDEST_SPAN = 1000  # as in HTML itself


def is_markup(text: str) -> bool:
    return bool(_OPENING.match(text[:1000]))


def markup_grids(text: str, source: str, name: str) -> list[Grid]:
    from lxml import etree

    content = text.lstrip().encode(errors="replace")
    try:
        if _SS[1:-1] in text[:5000] and re.search(r"<(\w+:)?Workbook\b", text[:5000]):
            book = etree.fromstring(content, etree.XMLParser(encoding="utf-8", resolve_entities=False))
            return _worksheets(book, source)
        page = etree.fromstring(content, etree.HTMLParser(encoding="utf-8"))
    except (etree.XMLSyntaxError, ValueError):
        page = None
    tables = [] if page is None else page.xpath("//table[not(.//table)]")
    if not tables:
        raise refuse(
            source,
            "no-table-in-markup",
            "This is a web page or XML with no table that can be read. Save it as CSV or xlsx.",
        )
    labels = [source] if len(tables) == 1 else [f"{source}#Table {at + 1}" for at in range(len(tables))]
    return [_html_table(table, Details(label), name) for table, label in zip(tables, labels, strict=True)]


def _html_table(table: Any, details: Details, name: str) -> Grid:
    rows: list[list[str]] = []
    covered_until: dict[int, int] = {}  # for each column, the last row of a cell from above
    for at, row in enumerate(table.iter("tr")):
        column = 0
        for cell in row.xpath("td|th"):
            while covered_until.get(column, -1) >= at:
                column += 1
            height, width = (_span(cell.get(side)) for side in ("rowspan", "colspan"))
            details.reach(at, column + width - 1)
            put(rows, (at, column + width - 1), "")
            put(rows, (at, column), _shown(cell))
            if height * width > 1:
                details.merged.append(((at, column), (at + height - 1, column + width - 1)))
            covered_until |= dict.fromkeys(range(column, column := column + width), at + height - 1)
    return details.grid(name, [row + [""] * (details.width - len(row)) for row in rows])


def _span(given: str | None) -> int:
    return min(max(int(given), 1), _WIDEST_SPAN) if given and re.fullmatch(r"[0-9]{1,9}", given) else 1


def _shown(cell: Any) -> str:
    """Only tags break a line: a line end in the source is a space."""
    for block in cell.iter("br", "p", "div", "li"):
        block.text = f"\u2028{block.text or ''}"
    lines = (" ".join(line.split()) for line in cell.xpath("string()").split("\u2028"))
    return "\n".join(filter(None, lines))


def _worksheets(book: Any, source: str) -> list[Grid]:
    formats = {one.getparent().get(f"{_SS}ID"): one.get(f"{_SS}Format", "") for one in book.iter(f"{_SS}NumberFormat")}
    grids = []
    for sheet in book.iter(f"{_SS}Worksheet"):
        if "Hidden" not in sheet.findtext("{*}WorksheetOptions/{*}Visible", ""):
            grids.append(_worksheet(sheet, Details(f"{source}#{sheet.get(f'{_SS}Name', '')}"), formats))
    return grids


def _worksheet(sheet: Any, details: Details, formats: dict[str, str]) -> Grid:
    rows: list[list[str]] = []
    at = -1
    for row in sheet.iter(f"{_SS}Row"):
        at, column = max(at + 1, int(row.get(f"{_SS}Index", 0)) - 1), -1
        details.hidden_rows.update([at] if row.get(f"{_SS}Hidden") == "1" else ())
        for cell in row.iter(f"{_SS}Cell"):
            place = at, max(column + 1, int(cell.get(f"{_SS}Index", 0)) - 1)
            down, column = int(cell.get(f"{_SS}MergeDown", 0)), place[1] + int(cell.get(f"{_SS}MergeAcross", 0))
            data, code = cell.find(f"{_SS}Data"), formats.get(cell.get(f"{_SS}StyleID"), "")
            if data is None and cell.get(f"{_SS}Formula") is None:
                continue
            details.reach(*place)
            if data is None or data.get(f"{_SS}Type") == "Error":
                details.unusable[place] = NO_RESULT if data is None else ERROR
                continue
            text = "".join(data.itertext())
            put(rows, place, Exact(f"{float(text):.15g}") if text and data.get(f"{_SS}Type") == "Number" else text)
            if meaning := PERCENT if code == "Percent" else meaning_of(code):
                details.meanings[place] = meaning
            if (at + down, column) != place:
                details.merged.append((place, (at + down, column)))
        at += int(row.get(f"{_SS}Span", 0))
    return details.grid(sheet.get(f"{_SS}Name", ""), [row + [""] * (details.width - len(row)) for row in rows])
