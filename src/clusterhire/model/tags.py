"""Tags: `column=value` stands for every person or project that has this value in this column."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

Kind = Literal["expert", "project"]
TagColumns = Mapping[str, tuple[str, ...]]  # by header: a cell for each person or project, in the order of their names


class Selection(NamedTuple):
    """The people or the projects that a cell stands for."""

    text: str  # a name or a tag, spelt as the tables have it
    names: tuple[str, ...]
    column: str = ""  # for a tag, its header

    @property
    def is_tag(self) -> bool:
        return bool(self.column)
