"""One kind of record for all that users are told about their input and their plans.

Faults, warnings, notes, violations and conflicts are all a `Message`. Code looks at its fields, and never at its words.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple


class Subject(NamedTuple):
    """Something that a message is about."""

    kind: Literal["expert", "project", "skill", "table", "header", "value"]
    name: str


@dataclass(frozen=True)
class Remedy:
    """An option to set or to change. The terminal shows it as a flag, and the page as a control."""

    option: str  # the flag, without its dashes
    value: str = ""  # as it would be typed after the flag
    label: str = ""  # its words where there are no flags, if the option's name does not settle them

    def __str__(self) -> str:
        return f"--{self.option} {self.value}" if self.value else f"--{self.option}"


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
    ) -> None:
        given = code, parts, source, row, column, subjects, fields, options
        vars(self).update(zip(self.__annotations__, given, strict=True))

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
