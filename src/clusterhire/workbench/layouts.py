"""Where a table has its header, and which of its columns say what a row is about."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from clusterhire.model.api import header_key
from clusterhire.readers.cells import contents
from clusterhire.readers.tables.sheets.header import ROWS_ABOVE_HEADER, ROWS_JUDGED
from clusterhire.readers.tables.sheets.reading import Outline

ROWS_WITH_HEADERS = ROWS_ABOVE_HEADER + 2  # a header may have two rows
_NAMES = ("name", "first", "last")
_WHO_AND_WHEN = ("person", "first", "last", "project", "start", "end")
KEY_FIELDS = {
    "experts": _NAMES,
    "projects": ("name", "client"),
    "roles": ("project", "role"),
    "bookings": _WHO_AND_WHEN,
    "leave": _WHO_AND_WHEN,
    "holidays": _WHO_AND_WHEN,
    "schedule": ("person", "first", "last", "project", "role", "skills", "period"),
    "rules": ("subject", "rule", "object"),
    "collaborations": ("a", "b"),
    "history": ("person", "first", "last", "project"),
}
# A booking or a role is no more than its cells, so one that differs in these may well be another.
TELLING_FIELDS = {"bookings": ("load", "days", "duration"), "roles": ("skills", "headcount", "load", "days")}

Rows = Sequence[list[str]]


class Layout(NamedTuple):
    """Rows and columns count from 0. There is a header for each column, which may be blank."""

    header_row: int  # where it has none, the row before the data
    headers: Sequence[str]
    key: Sequence[int] = ()  # the columns that together tell a row from the others
    id: int | None = None
    fills_down: bool = False  # a row with no name goes on with the one above
    telling: Sequence[int] = ()
    fields: Mapping[int, str] = {}  # what each column is read as, where that is known


def layout_of(rows: Rows, outline: Outline | None) -> Layout:
    """Of a sheet as its file has it, by how it was read. One that was not read is judged by its looks."""
    if outline is None or outline.is_turned or outline.header_row >= len(rows):
        widths = [sum(map(bool, row)) for row in rows[:ROWS_WITH_HEADERS]]
        top = next((at for at, width in enumerate(widths) if 3 * width >= 2 * max(widths)), -1)
        headers = _headers(rows, top)
        return Layout(top, headers, [0] if outline else _text_columns(rows, top, len(headers)))
    top = outline.header_row
    plain, joined = (_headers(rows, top if any(outline.headers) else -1, has_two) for has_two in (False, True))
    has_two_rows = any(one != other == read for one, other, read in zip(plain, joined, outline.headers, strict=False))
    headers = joined if has_two_rows else plain

    def columns(*fields: str) -> list[int]:
        read = [at for at, field in outline.fields.items() if field in fields]
        named = [at for field in fields for at in outline.named.get(field, ())]
        return [at for at in dict.fromkeys([*named, *read]) if at < len(headers)]

    key, ids = columns(*KEY_FIELDS.get(outline.kind, ())), columns("id", "email")
    if not (key := key or ids):
        return Layout(top, headers, _text_columns(rows, top, len(headers)), fields=outline.fields)
    names = [tuple(cell_of(row, at) for at in key) for row in rows[top + 1 : top + 1 + ROWS_JUDGED] if any(row)]
    has_a_row_per_skill = columns("level") or 4 * len(set(names)) < 3 * len(names)
    if has_a_row_per_skill or (outline.kind == "roles" and not columns("role")):
        key, ids = list(dict.fromkeys([*key, *ids, *columns("skills")])), []
    fills_down, telling = outline.kind not in ("leave", "holidays"), columns(*TELLING_FIELDS.get(outline.kind, ()))
    return Layout(top, headers, key, next(iter(ids), None), fills_down, telling, outline.fields)


def layout_with(rows: Rows, labels: Collection[str]) -> Layout:
    """Of a newer version of a sheet, before it is read. Its header is the row that has most of the older one's."""
    width, top = _width(rows), rows[:ROWS_WITH_HEADERS]
    choices = [Layout(at, _headers(top, at, has_two, width)) for has_two in (False, True) for at in range(-1, len(top))]
    return max(choices, key=lambda one: len({header_key(header) for header in one.headers}.intersection(labels)))


def is_counter(ids: Iterable[str]) -> bool:
    """Whether they are an unbroken run of numbers, as they would be if each export numbered its rows afresh."""
    numbers = {int(found[1]) for one in ids if (found := re.fullmatch(r"\D{0,12}([0-9]{1,9})\D?", one))}
    return bool(numbers) and max(numbers) - min(numbers) + 1 == len(numbers)


def cell_of(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _width(rows: Rows) -> int:
    return max(1, max(map(len, rows), default=0))


def _headers(rows: Rows, top: int, has_two_rows: bool = False, width: int = 0) -> list[str]:
    lower, upper = rows[top] if top >= 0 else [], rows[top - 1] if has_two_rows and top > 0 else []
    return [cell_of(lower, at).strip() or cell_of(upper, at).strip() for at in range(width or _width(rows))]


def _text_columns(rows: Rows, top: int, width: int) -> list[int]:
    """Those that do not hold figures, which are what changes from week to week."""
    body = rows[top + 1 : top + 1 + ROWS_JUDGED]
    samples = [contents.sample(cell_of(row, at) for row in body) for at in range(width)]
    return [at for at, cells in enumerate(samples) if cells and contents.share(cells, contents.is_number) < 0.5] or [0]
