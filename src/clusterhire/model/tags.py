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

    def written_out(self, columns: TagColumns) -> list["Selection"]:
        """As tidy tables have it. They respell or drop any column but these, so a tag on another becomes its names."""
        return [self] if self.column in columns else [Selection(name, (name,)) for name in self.names]
