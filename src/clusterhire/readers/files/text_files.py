"""From the bytes of a CSV or TSV file to a grid. A text file that holds HTML or XML is handed on."""

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice
from statistics import median_low

from clusterhire.errors import quoted
from clusterhire.messages import Cell, Message, Remedy, Subject
from clusterhire.model.input.table import CALENDAR_FIELDS, FIELDS
from clusterhire.readers.cells.headers import is_known_header
from clusterhire.readers.files.grid import LONGEST_CELL, MOST_COLUMNS, Grid, refuse
from clusterhire.readers.files.markup import is_markup, markup_grids

LONG_TEXT = 8_000_000  # from here, reading by column repays loading its kernels

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "cp850",
    "mac_roman",
    "cp932",
    "euc_jp",
    "gb18030",
    "cp949",
    "big5",
]
# In Western text, a symbol is not next to a letter's both sides, and accents do not come four in a row.
_NOT_WESTERN = re.compile(r"[a-zA-Z][\x80-\x9f¡-³µ-¿‚ƒ„†‡ˆ‰‹˜›™][a-zA-Z]|[a-z][ŠŽŒŸÀ-Þ][a-z]|[^\x00-\x7f]{4}")
_DECLARED = re.compile(rb"""<(?:meta|\?xml)[^>]*(?:charset|encoding)=["']?(?!utf)([\w-]+)""", re.IGNORECASE)
_MANY_CELLS = 1000  # in a row
_SEPARATORS = ",;\t|"
_TIDY_OPENINGS = tuple(",".join(fields) for fields in (*FIELDS.values(), *CALENDAR_FIELDS.values()))
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[^\w\r\n]*(\r\n|\r|\n)', re.IGNORECASE)
# The apostrophe that keeps a spreadsheet from running text as a formula.
_GUARD = re.compile(r"'(?='*[=+\-@])")


def text_grids(content: bytes, source: str, name: str, encoding: str | None) -> list[Grid]:
    text, warnings = _decode(content, source, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise refuse(source, "not-a-table-file", "This is not a text file or a workbook. Save it as CSV or xlsx.")
    if is_markup(text):
        return [replace(grid, warnings=warnings) for grid in markup_grids(text, source, name)]
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_CELL))
    declared = _SEPARATOR_LINE.match(text)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared and declared[1] != '"' else _separator(text[:200_000])
    is_guarded = "'" in text and _GUARD.search(text)
    if len(text) >= LONG_TEXT and separator == "," and text.startswith(_TIDY_OPENINGS) and not is_guarded:
        from clusterhire.readers.files.columnar import columnar_rows

        if columns := columnar_rows(text):
            return [Grid(source, name, columns, separator, warnings=warnings)]
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        rows = _with_loose_quotes(text, separator, source, len(rows) + 1, error)
    if max(map(len, rows), default=0) > _MANY_CELLS:
        _trim_long_rows(rows, separator, source)
    if is_guarded:
        rows = [[cell[1:] if _GUARD.match(cell) else cell for cell in row] for row in rows]
    return [Grid(source, name, rows, separator, warnings=warnings)]


def _trim_long_rows(rows: list[list[str]], separator: str, source: str) -> None:
    """Every row is padded to the longest, so one stray run of separators would make all the later steps slow."""
    usual = median_low(map(len, rows))
    for number, row in enumerate(rows, 1):
        while len(row) > max(usual, 1) and not row[-1].strip():
            row.pop()
        if len(row) > max(MOST_COLUMNS, 2 * usual):
            fix = f"Put quotes around any value that contains {quoted(separator)}."
            raise refuse(source, "too-many-cells", f"The row has {len(row):,} cells. {fix}", row=number)


def _with_loose_quotes(text: str, separator: str, source: str, row: int, error: csv.Error) -> list[list[str]]:
    """Spaces after a closing quote are harmless. Anything else about quotes could swallow rows, and is refused."""
    if "field limit" in str(error):
        raise refuse(
            source,
            "cell-too-long",
            f"A cell is over the limit of {LONGEST_CELL:,} characters. Close its quote, or split it.",
            row=row,
        )
    trimmed = re.sub(f'" +(?=[{re.escape(separator)}\r\n]|$)', '"', text)
    try:
        return list(
            csv.reader(io.StringIO(trimmed, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
        )
    except csv.Error:
        raise refuse(
            source, "open-quote", 'A quote (") is not closed, or has text after it. Close it, or double it.', row=row
        ) from None


def _decode(content: bytes, source: str, encoding: str | None) -> tuple[str, list[Message]]:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if marked is None and content[:400].count(0) > len(content[:400]) / 5:
        marked = "utf-16-le" if content[1:400:2].count(0) > content[:400:2].count(0) else "utf-16-be"
    try:
        return content.decode(marked or "utf-8"), []
    except UnicodeDecodeError as error:
        row, valid = content[: error.start].count(b"\n") + 1, content.decode("utf-8", "ignore")
    accents = len(valid) - len(valid.encode("ascii", "ignore"))
    if marked or (not encoding and accents > len(content) - len(valid.encode())):
        raise refuse(
            source, "damaged-text", "The text is damaged, or mixes encodings. Save it again as UTF-8.", row=row
        )
    try:
        text = content.decode(page := encoding or _code_page(content))
    except (LookupError, UnicodeError):
        raise refuse(
            source,
            "unknown-encoding",
            "Its encoding is unknown. Save it as UTF-8, or give the right ",
            Remedy("encoding"),
            ".",
            row=row,
        ) from None
    word = re.search(r"\w*[^\W\x00-\x7f]\w*|[^\x00-\x7f]", text)
    guess = f"{source} is not UTF-8, and was read as {page}. If {quoted(word and word[0])} is misspelt, use "
    subjects = (Subject("value", word[0]),) if word else ()
    warning = Message("encoding-guessed", guess, Remedy("encoding"), ".", subjects=subjects, cell=Cell(source))
    return text, [] if encoding else [warning]


def _code_page(content: bytes) -> str:
    # Whole lines that are not ASCII: a sample cut at a byte count could end inside a character, or miss them all.
    lines = (line for line in io.BytesIO(content) if not line.isascii())
    sample = b"".join([content[:400].rpartition(b"\n")[0], b"\n", *islice(lines, 2000)])
    if declared := _DECLARED.search(content[:2000]):
        return "cp1252" if declared[1].lower() == b"iso-8859-1" else declared[1].decode()
    western = sample.decode("cp1252", "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=["cp1252", *_CODE_PAGES]).best()
    return best.encoding if best else "cp1252"


def _separator(sample: str) -> str:
    """The one that reveals the most known headers, and then the one that gives the most rows of one width."""

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 50))
        except csv.Error:
            return 0, 0
        rows = [row for row in rows if len(row) > 1]
        known = max((sum(map(is_known_header, set(row[:40]))) for row in rows[:20]), default=0)
        return known if known > 1 else 0, max(Counter(map(len, rows)).values(), default=0)

    if sample.startswith(_TIDY_OPENINGS):
        return ","
    return max((separator for separator in _SEPARATORS if separator in sample), key=merit, default=",")
