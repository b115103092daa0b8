"""One kind of record for all that users are told about their input and their plans.

Faults, warnings, notes, violations and conflicts are all a `Message`. Code looks at its fields, and never at its words.
"""

import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

_PLACEHOLDERS = ("HEADER", "LETTER", "FILE#SHEET")  # a value that ends in one is for the user to complete


class Subject(NamedTuple):
    """Something that a message is about."""

    kind: Literal["expert", "project", "skill", "table", "header", "value"]
    name: str


class Cell(NamedTuple):
    """Where the page points for a message: a cell, or a whole row, column or sheet."""

    source: str
    row: int | None = None  # from 1, as a spreadsheet numbers them
    column: int | None = None  # from 0


@dataclass(frozen=True)
class Remedy:
    """An option to set or to change. The terminal shows it as a flag, and the page as a control."""

    option: str  # the flag, without its dashes
    value: str = ""  # as it would be typed after the flag
    label: str = ""  # its words where there are no flags, if the option's name does not settle them
    alternatives: tuple[str, ...] = ()  # other values that would do as well
    off: bool = False  # the remedy is to do without the option

    @staticmethod
    def of(option: str, *values: str, label: str = "") -> "Remedy":
        """For values that hold a user's own text, which a shell would need in quotes."""
        first, *others = map(_as_typed, values)
        return Remedy(option, first, label, tuple(others))

    @property
    def choices(self) -> list[str]:
        """The values that can be given as they stand, without their quotes."""
        typed = (value for value in (self.value, *self.alternatives) if value and not value.endswith(_PLACEHOLDERS))
        return [" ".join(shlex.split(value)) for value in typed]

    def __str__(self) -> str:
        flag = f"leave out --{self.option}" if self.off else f"--{self.option}"
        return " or ".join(f"{flag} {value}" if value else flag for value in (self.value, *self.alternatives))


def _as_typed(value: str) -> str:
    if re.fullmatch(r"[\w/][\w=.,:/#%+@-]*", value):
        return value
    return shlex.quote(value) if re.search(r'["$`\\]|!(?!=)', value) else f'"{value}"'


Part = str | Remedy


@dataclass(frozen=True, init=False)
class Message:
    """`Message("no-budget", "There is no budget. Give one, such as ", Remedy("budget", "40000"), ".")`"""

    code: str  # the kind of message, which outlives any change of its words
    parts: tuple[Part, ...]  # its sentences, with each remedy in its place
    source: str  # the file or sheet; with the row and the column, as a spreadsheet shows them
    row: int | None
    column: str
    subjects: tuple[Subject, ...]
    fields: tuple[str, ...]  # where it is a question: the fields that a column could be chosen for
    options: tuple[str, ...]  # and the headers to choose from
    cell: Cell | None  # never printed, so it may be more exact than the place above

    def __init__(
        self,
        code: str,
        *parts: Part,
        source: str = "",
        row: int | None = None,
        column: str = "",
        subjects: tuple[Subject, ...] = (),
        fields: tuple[str, ...] = (),
        options: tuple[str, ...] = (),
        cell: Cell | None = None,
    ) -> None:
        given = code, parts, source, row, column, subjects, fields, options, cell
        vars(self).update(zip(self.__dataclass_fields__, given, strict=True))

    def replace(self, **changes: Any) -> "Message":
        """A copy with some fields changed."""
        given = vars(self) | changes
        return Message(given.pop("code"), *given.pop("parts"), **given)

    def prefixed(self, *parts: Part) -> "Message":
        return self.replace(parts=(*parts, *self.parts))

    def within(self, code: str, opening: str) -> "Message":
        """A new message that repeats this one, with its place, after some opening words."""
        place = f"{self.place}: " if self.place else ""
        cell = self.cell or (Cell(self.source, self.row) if self.source else None)
        return Message(code, opening + place, *self.parts, subjects=self.subjects, cell=cell)

    def capitalised(self) -> "Message":
        first, *rest = self.parts
        return self.replace(parts=(first[:1].upper() + first[1:], *rest)) if isinstance(first, str) else self

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        return tuple(part for part in self.parts if isinstance(part, Remedy))

    @property
    def place(self) -> str:
        parts = (self.source, self.row and f"row {self.row}", self.column and f"column {self.column}")
        return ", ".join(part for part in parts if part)

    @property
    def message(self) -> str:
        """Its words for the terminal, without its place."""
        return self.worded(str)

    def worded(self, remedy: Callable[[Remedy], str]) -> str:
        return "".join(part if isinstance(part, str) else remedy(part) for part in self.parts)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message
