"""Finds the people or the projects that a name or a tag stands for."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Subject
from clusterhire.model.input import tag_doubts
from clusterhire.model.input.firm_columns import with_contractors
from clusterhire.model.input.table import MISSING_NAME, Findings, Table
from clusterhire.model.names import Directory, nearest
from clusterhire.model.tags import Kind, Selection, TagColumns
from clusterhire.model.values import fold, name_text
from clusterhire.words import listing

_LONGEST_HEADER = 1000  # that a tag may name


def header_key(header: str) -> str:
    return fold(header.replace("_", " "))


class Selector:
    """A name comes before a tag that is spelt the same. Headers and values match whatever their case and spacing."""

    def __init__(self, table: Table, directory: Directory, kind: Kind) -> None:
        self.table, self.directory, self.kind = table, directory, kind
        self._found: dict[str, Selection | InputError] = {}
        self._by_value: dict[str, dict[str, list[int]]] = {}

    def select(self, cell: object) -> Selection:
        """Raises InputError, with the nearest match, if it stands for nothing."""
        text = name_text(cell)
        if text not in self._found:  # looking for the nearest match is slow, so a miss is kept too
            try:
                self._found[text] = self._selection(text)
            except InputError as error:
                self._found[text] = error
        if isinstance(found := self._found[text], InputError):
            raise InputError(found.faults)
        return found

    def report_doubts(self, findings: Findings) -> None:
        """About the columns that the tags selected so far have named."""
        tagged = defaultdict(set)
        for found in self._found.values():
            if isinstance(found, Selection) and found.is_tag:
                tagged[found.column].add(fold(found.text.removeprefix(f"{found.column}=")))
        for header, values in tagged.items():
            cells, names = self._columns[header], self.directory.names
            findings.warnings += tag_doubts.passed_by(header, cells, names, values, self.kind)
            findings.notes += tag_doubts.blanks(header, cells, names)

    @cached_property
    def other_columns(self) -> TagColumns:
        """Those that were not read as a field, and that only a tag can use."""
        return self._in_order_of_names([part.other_columns for part in self._parts])

    @property
    def _parts(self) -> Sequence[Table]:
        return self.table.parts or [self.table]

    @cached_property
    def _columns(self) -> TagColumns:
        """A column that was read as a field answers to its own header, and to the field's name."""
        fields = self._in_order_of_names([{**part.field_columns, **part.columns} for part in self._parts])
        taken = set(map(header_key, self.other_columns))
        return {**self.other_columns, **{name: own for name, own in fields.items() if header_key(name) not in taken}}

    def _in_order_of_names(self, by_part: list[Mapping[str, Sequence[Any]]]) -> TagColumns:
        """Where the table is stacked from several, a column is blank in those that lack it."""
        headers, cells = dict[str, str](), defaultdict[str, list[str]](lambda: [""] * len(self.directory.names))
        for part, columns in zip(self._parts, by_part, strict=True):
            places = [self.directory.exact[name_text(name)] for name in part.columns["name"]]
            for header, column in columns.items():
                own = cells[headers.setdefault(header_key(header), header)]
                for place, cell in zip(places, column, strict=True):
                    own[place] = own[place] or _as_text(cell)
        kinds = headers.get("kind") if self.kind == "expert" else None
        return {header: tuple(with_contractors(own) if header == kinds else own) for header, own in cells.items()}

    def _selection(self, text: str) -> Selection:
        if not text:
            raise InputError(MISSING_NAME)
        if "=" not in text or self.directory.find(text) is not None:
            if self.directory.find(text) is None and (fix := self._what_was_meant(text)):
                fault = f"There is no {self.kind} called {quoted(text)}. {fix}"
                raise InputError(Message("unknown-name", fault, subjects=(Subject("value", text),)))
            name = self.directory.names[self.directory.index(text)]
            return Selection(name, (name,))
        header, value = self._split(text)
        if header not in self._by_value:
            self._by_value[header] = defaultdict(list)
            for at, cell in enumerate(self._columns[header]):
                self._by_value[header][fold(cell)].append(at)
        if not (rows := self._by_value[header].get(fold(value))):
            near = nearest(value, sorted(set(self._columns[header]) - {""}), 0.0)
            fix = "That column is empty." if near is None else f"Did you mean {quoted(f'{header}={near}')}?"
            raise _matches_nothing(text, f"No {self.kind} has {quoted(value)} under {header}. {fix}")
        names = tuple(self.directory.names[at] for at in rows)
        return Selection(f"{header}={self._columns[header][rows[0]]}", names, header)

    def _what_was_meant(self, text: str) -> str | None:
        """For what is no misspelling: several names, a part of one, or a tag that lacks its column or its sign."""
        parts = [part.strip() for part in re.split(r"[,;/&\n]| and ", text)]
        if len(parts) > 1 and all(self.directory.find(part) is not None for part in parts):
            return "Give each name a row of its own, or give them a tag."
        for value in (fold(text), fold(text.partition(":")[2])):
            if value in self._tag_for_value:
                return f"Did you mean the tag {quoted(self._tag_for_value[value])}?"
        if names := [name for name in self.directory.names if f" {fold(text)} " in f" {fold(name)} "]:
            return f"Give the whole name: {listing(list(map(quoted, names)), 3)}."
        return None

    @cached_property
    def _tag_for_value(self) -> dict[str, str]:
        columns = reversed(list(self.other_columns.items()))  # so that the first column has the last word
        return {fold(cell): f"{header}={cell}" for header, cells in columns for cell in sorted(set(cells)) if cell}

    def _split(self, text: str) -> tuple[str, str]:
        """A header or a value may itself hold an equals sign."""
        headers = {header_key(header): header for header in self._columns}
        for at in (at for at, letter in enumerate(text[:_LONGEST_HEADER]) if letter == "="):
            if (header := headers.get(header_key(text[:at]))) is not None:
                return header, text[at + 1 :].strip()
        wanted, _, value = text.partition("=")
        if wanted.rstrip().endswith(("!", "<", ">")):
            fix = "Write a row for each value that you mean, or add a column that marks them."
            raise _matches_nothing(text, f"{quoted(text)} is not a tag, which can only say column=value. {fix}")
        near = nearest(wanted.strip(), list(self._columns), 0.5)
        columns = listing([*self.other_columns] or [*self._columns], 12)
        fix = f"Add it, or use one of: {columns}." if near is None else f"Did you mean {quoted(f'{near}={value}')}?"
        raise _matches_nothing(text, f"The {self.kind}s have no column {quoted(wanted.strip())}. {fix}")


def _as_text(cell: Any) -> str:
    """A reader has already made a list of a cell of skills."""
    if isinstance(cell, list | tuple):
        return ";".join(str(getattr(item, "label", item)) for item in cell)
    return name_text(cell)


def _matches_nothing(tag: str, text: str) -> InputError:
    return InputError(Message("unknown-tag", text, subjects=(Subject("value", tag),)))
