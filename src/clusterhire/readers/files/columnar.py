"""Reads a long, regular CSV file straight into coded columns, with no object for each cell or row.

It gives up at anything irregular, and the usual reader then does the work and words the message.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np

from clusterhire.arrays import Array
from clusterhire.compiled import inline, inner, kernel
from clusterhire.model.input.coded import Coded
from clusterhire.readers.files.grid import LONGEST_CELL

_COMMA, _QUOTE, _SPACE, _RETURN, _NEWLINE = b',"\x20\r\n'
_TOP = 500  # rows: enough to judge what a table is
_AHEAD = 64  # rows whose likely twins are fetched into the cache together


class ColumnRows(Sequence[list[str]]):
    """A header and its coded columns, seen as rows. They are coded in the background, while other files are read."""

    def __init__(self, header: list[list[str]], top: list[list[str]], height: int, coming: list[Future[Coded]]) -> None:
        """`top` has the first rows, which can be looked at with no wait."""
        self.header, self._top, self._height, self._coming = header, top, height, coming

    @property
    def columns(self) -> list[Coded]:
        return [column.result() for column in self._coming]

    def __len__(self) -> int:
        return len(self.header) + self._height

    def __getitem__(self, at: Any) -> Any:
        if at == slice(len(self.header), None):
            return ColumnRows([], self._top, self._height, self._coming)
        if isinstance(at, slice):
            return [self[row] for row in range(len(self))[at]]
        row = range(len(self))[at] - len(self.header)
        if row < len(self._top):
            return self.header[row] if row < 0 else self._top[row]
        return [column[row] for column in self.columns]

    def __iter__(self) -> Iterator[list[str]]:
        yield from self.header
        yield from map(list, zip(*self.columns, strict=True))


def columnar_rows(text: str) -> ColumnRows | None:
    """The rows that the csv module would give. The header must have no quotes, and the text no NUL."""
    content = np.frombuffer(text.encode(errors="surrogatepass") + b"\n" * (not text.endswith("\n")), np.uint8)
    line = text[: text.find("\n") + 1]
    header = line.rstrip("\r\n").split(",")
    if len(header) < 2 or not line.isascii() or any(mark in "".join(header) for mark in '" \r'):
        return None
    begins = np.empty((len(header), text.count("\n") + 1), np.int32)
    ends = np.empty_like(begins)
    if (height := _find_cells(content, len(line), begins, ends)) <= 0:
        return None

    def coded(column: int) -> Coded:
        codes, joined = _code(content, begins[column, :height], ends[column, :height])
        return Coded(_text(joined).split("\0")[:-1], codes)

    thread = ThreadPoolExecutor(1)
    coming = [thread.submit(coded, column) for column in range(len(header))]
    thread.shutdown(wait=False)
    top = [
        [_text(content[begin:end]) for begin, end in zip(begins[:, row], ends[:, row], strict=True)]
        for row in range(min(height, _TOP))
    ]
    return ColumnRows([header], top, height, coming)


def _text(content: Array) -> str:
    return content.tobytes().decode(errors="surrogatepass").replace('""', '"')


@inline
def _is_plain(byte: int) -> bool:
    return byte > _COMMA or not (byte == _COMMA or byte == _QUOTE or byte == _RETURN or byte == _NEWLINE)  # noqa: SIM109


@kernel
def _find_cells(content: Array, at: int, begins: Array, ends: Array) -> int:
    """Mark each cell, inside any quotes. Returns the number of rows, or -1. The content ends with a newline."""
    row, last = 0, len(begins) - 1
    while at < len(content):
        for column in range(last + 1):
            while content[at] == _SPACE:
                at += 1
            is_quoted = content[at] == _QUOTE
            at += is_quoted
            begins[column, row] = at
            if is_quoted:
                while at + 1 < len(content) and (content[at] != _QUOTE or content[at + 1] == _QUOTE):
                    at += 1 + (content[at] == _QUOTE)
                if at + 1 >= len(content):
                    return -1
            else:
                while _is_plain(content[at]):
                    at += 1
            ends[column, row] = at
            at += is_quoted
            at += column == last and content[at] == _RETURN
            if content[at] != (_NEWLINE if column == last else _COMMA) or at - begins[column, row] > LONGEST_CELL:
                return -1
            at += 1
        row += 1
    return row


@kernel
def _code(content: Array, begins: Array, ends: Array) -> tuple[Array, Array]:
    """Number the distinct cells with a hash table. Returns each row's number, and those cells, each ended by a NUL."""
    codes = np.empty(len(begins), np.int32)  # each row's hash, until it has its number
    for row in range(len(begins)):
        mixed = np.uint64(0xCBF29CE484222325)
        for at in range(begins[row], ends[row]):
            mixed = (mixed ^ np.uint64(content[at])) * np.uint64(0x100000001B3)
        codes[row] = (mixed * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(33)
    table, hashes, count = np.full(1024, -1, np.int32), np.empty(len(begins), np.int32), 0
    joined, starts = np.empty(len(content) + _AHEAD, np.uint8), np.empty(len(begins) + 1, np.int32)
    starts[0], fetched = 0, joined[-_AHEAD:]
    for row in range(len(begins)):
        if row % _AHEAD == 0:  # with no branch between them, these waits for memory overlap
            for at in range(min(_AHEAD, len(begins) - row)):
                fetched[at] = joined[starts[max(0, table[codes[row + at] & (len(table) - 1)])]]
        slot, length = codes[row] & (len(table) - 1), ends[row] - begins[row]
        while table[slot] >= 0 and not _is_same(joined, starts, table[slot], content, begins[row], length):
            slot = (slot + 1) & (len(table) - 1)
        if table[slot] < 0:
            for at in range(length):
                joined[starts[count] + at] = content[begins[row] + at]
            joined[starts[count] + length], starts[count + 1] = 0, starts[count] + length + 1
            table[slot], hashes[count] = count, codes[row]
            count += 1
        codes[row] = table[slot]
        if 3 * count > len(table):  # a table no larger than it need be stays in the cache
            table = np.full(4 * len(table), -1, np.int32)
            _enter(hashes[:count], table)
    return codes, joined[: starts[count]]


@inner
def _enter(hashes: Array, table: Array) -> None:
    for code in range(len(hashes)):
        slot = hashes[code] & (len(table) - 1)
        while table[slot] >= 0:
            slot = (slot + 1) & (len(table) - 1)
        table[slot] = code


@inline
def _is_same(joined: Array, starts: Array, code: int, content: Array, begin: int, length: int) -> bool:
    at = 0
    while at < length and joined[starts[code] + at] == content[begin + at]:
        at += 1
    return bool(at == length and joined[starts[code] + at] == 0)
