"""Changes to the cells of a table or a sheet."""

import itertools
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import fold
from clusterhire.words import count, people
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.changes.references import editing_names
from clusterhire.workbench.document.base import Name
from clusterhire.workbench.document.sources import Column
from clusterhire.workbench.history import Place
from clusterhire.workbench.tables import SHEET, title_of

Row = Annotated[int, Field(ge=0)]


def _rows_in_words(current: OpenScenario, table: str, rows: Sequence[int]) -> str:
    content, own = current.tables.named(table)[0], set(rows)
    if len(own) != 1:
        return f"{count(len(own), 'row')} in {title_of(table)}"
    if rows[0] >= len(content.rows):
        return f"a new row in {title_of(table)}"
    return f"{next(filter(None, content.rows[rows[0]]), 'a row')[:60]} in {title_of(table)}"


class SetCells(Change):
    """Types or pastes into cells of a sheet or a table."""

    kind: Literal["set cells"]
    table: str
    cells: list[tuple[Row, Column, str]]

    def label(self, current: OpenScenario) -> str:
        return f"Edit {_rows_in_words(current, self.table, [row for row, _, _ in self.cells])}"

    def place(self) -> Place:
        row, column = min(self.cells)[:2] if self.cells else (None, None)
        return Place(table=self.table, row=row, column=column)

    def apply(self, current: OpenScenario) -> None:
        with editing_names(current, self.table) as editor:
            for row, column, text in sorted(self.cells):
                if not self.table.startswith(SHEET) and (row == 0 or column >= len(current.tables.headers[self.table])):
                    raise InputError(
                        Message(
                            "paste-too-wide",
                            "That does not fit: it goes beyond the last column. Paste it further to the left.",
                        )
                    )
                editor.set(row, column, text)


class DeleteRows(Change):
    """Deletes rows of a sheet or a table."""

    kind: Literal["delete rows"]
    table: str
    rows: list[Row]

    def label(self, current: OpenScenario) -> str:
        return f"Delete {_rows_in_words(current, self.table, self.rows)}"

    def place(self) -> Place:
        return Place(table=self.table, row=min(self.rows, default=None))

    def apply(self, current: OpenScenario) -> None:
        with editing_names(current, self.table) as editor:
            rows = [row for row in self.rows if row < len(editor.table.rows) and (row or self.table.startswith(SHEET))]
            for row in (row for row in rows if row not in editor.table.deleted):
                editor.delete(row)


class RestoreRows(Change):
    """Back to what the files have. With no rows given, that is the whole table, with even the edits in doubt."""

    kind: Literal["restore rows"]
    table: str
    rows: list[Row] | None = None

    def label(self, current: OpenScenario) -> str:
        if self.rows is None:
            return f"Restore all of {title_of(self.table)}"
        return f"Restore {_rows_in_words(current, self.table, self.rows)}"

    def place(self) -> Place:
        return Place(table=self.table, row=min(self.rows or (), default=None))

    def apply(self, current: OpenScenario) -> None:
        with editing_names(current, self.table) as editor:
            if self.rows is None:
                editor.forget_all()
            for row in editor.table.edit_at.keys() & set(self.rows or ()):
                editor.restore(row)


class AddPeople(Change):
    """People who are not yet hired. `cells` are by field."""

    kind: Literal["add people"]
    name: Name
    number: Annotated[int, Field(ge=1, le=500)]
    cells: dict[str, str]

    def label(self, current: OpenScenario) -> str:
        return f"Add {self.name if self.number == 1 else people(self.number)}"

    def place(self) -> Place:
        return Place(table="experts")

    def apply(self, current: OpenScenario) -> None:
        with current.editing("experts") as editor:
            taken = {fold(row[0]) for row in editor.table.rows if row}
            numbered = (f"{self.name} {at}" for at in itertools.count(1))
            is_free = self.number == 1 and fold(self.name) not in taken
            for name in (
                [self.name]
                if is_free
                else itertools.islice((one for one in numbered if fold(one) not in taken), self.number)
            ):
                row, cells = editor.height, self.cells | {"name": name}
                for column, field in enumerate(current.tables.fields["experts"]):
                    editor.set(row, column, cells.get(field, ""))


AnyChange = AddPeople | DeleteRows | RestoreRows | SetCells
