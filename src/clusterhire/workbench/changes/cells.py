"""Changes to the cells of a table or a sheet."""

from collections.abc import Mapping
from itertools import count, islice
from typing import Annotated, Literal

from pydantic import Field

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import OPPOSITE, fold
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.document import Column, Name
from clusterhire.workbench.tables import SHEET

_NAMED_IN: dict[str, dict[str, tuple[int, ...]]] = {
    "experts": {"bookings": (0,), "leave": (0,), "collaborations": (0, 1)},
    "projects": {"roles": (0,)},
}

Row = Annotated[int, Field(ge=0)]


class SetCells(Change):
    """Types or pastes into cells of a sheet or a table."""

    kind: Literal["set cells"]
    table: str
    cells: list[tuple[Row, Column, str]]

    def apply(self, current: OpenScenario) -> None:
        names: dict[str, str | None] = {}
        with current.editing(self.table) as editor:
            for row, column, text in sorted(self.cells):
                if not self.table.startswith(SHEET) and (row == 0 or column >= len(current.tables.fields[self.table])):
                    raise InputError(
                        Message(
                            "paste-too-wide",
                            "That does not fit: it goes beyond the last column. Paste it further to the left.",
                        )
                    )
                editor.set(row, column, text)
                if column == 0 and row < len(editor.table.rows) and text.strip():
                    names[editor.table.cell(row, 0)] = text.strip()
        _follow_names(current, self.table, names)


class DeleteRows(Change):
    """Deletes rows of a sheet or a table."""

    kind: Literal["delete rows"]
    table: str
    rows: list[Row]

    def apply(self, current: OpenScenario) -> None:
        with current.editing(self.table) as editor:
            rows = [row for row in self.rows if row < len(editor.table.rows) and (row or self.table.startswith(SHEET))]
            for row in rows:
                editor.delete(row)
        _follow_names(current, self.table, {editor.table.cell(row, 0): None for row in rows})


class RestoreRows(Change):
    """Back to what the files have. With no rows given, that is the whole table, and forgets even unplaced edits."""

    kind: Literal["restore rows"]
    table: str
    rows: list[Row] | None = None

    def apply(self, current: OpenScenario) -> None:
        with current.editing(self.table) as editor:
            table = editor.table
            rows = [row for row in table.edit_at if self.rows is None or row in self.rows]
            for row in rows:
                editor.restore(row)
            if self.rows is None:
                editor.edits.clear()
        _follow_names(
            current,
            self.table,
            {table.cell(row, 0): "".join(table.base[row][:1]) for row in rows if row < len(table.base)},
        )


class AddPeople(Change):
    """People who are not yet hired. `cells` are by field."""

    kind: Literal["add people"]
    name: Name
    number: Annotated[int, Field(ge=1, le=500)]
    cells: dict[str, str]

    def apply(self, current: OpenScenario) -> None:
        with current.editing("experts") as editor:
            taken = {fold(row[0]) for row in editor.table.rows if row}
            numbered = (f"{self.name} {at}" for at in count(1))
            is_free = self.number == 1 and fold(self.name) not in taken
            for name in (
                [self.name] if is_free else islice((one for one in numbered if fold(one) not in taken), self.number)
            ):
                row, cells = editor.height, self.cells | {"name": name}
                for column, field in enumerate(current.tables.fields["experts"]):
                    editor.set(row, column, cells.get(field, ""))


def _follow_names(current: OpenScenario, table: str, names: Mapping[str, str | None]) -> None:
    """What refers to a renamed person or project follows it. What refers to a deleted one goes, but for links."""
    if table not in _NAMED_IN:
        return
    names = {old: new for old, new in names.items() if old and old != new}
    others = [row[0] for row in current.tables.tables[table].rows[1:] if row and row[0] in names]
    # With a namesake left, or where names were only moved about, the references still mean someone.
    names = {old: new for old, new in names.items() if others.count(old) == 1 and old not in names.values()}
    for kind, columns in _NAMED_IN[table].items() if names else ():
        if kind in current.tables.kinds:
            with current.editing(kind) as editor:
                for row, column in ((row, column) for row in range(1, editor.height) for column in columns):
                    if (old := editor.table.cell(row, column)) in names:
                        if (new := names[old]) is not None:
                            editor.set(row, column, new)
                        elif kind != "collaborations":
                            editor.delete(row)
    _follow_in_pins(current, table == "experts", names)


def _follow_in_pins(current: OpenScenario, are_people: bool, names: Mapping[str, str | None]) -> None:
    terms, place = current.scenario.terms, 2 if are_people else 0
    for kind in (kind for kind in OPPOSITE if (kind in ("hire", "exclude")) == are_people):
        setattr(terms, kind, [new for old in getattr(terms, kind) if (new := names.get(old, old))])
    if not are_people:
        terms.start = {new: day for old, day in terms.start.items() if (new := names.get(old, old))}
    tasks = ((task, names.get(task[place], task[place])) for task in terms.assign)
    terms.assign = [(*task[:2], new) if are_people else (new, *task[1:]) for task, new in tasks if new]
