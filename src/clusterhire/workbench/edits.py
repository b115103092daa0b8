"""Edits to a table, kept apart from it so that they outlive a newer version of its file.

An edit is made only where its row and its column are certain. Any other is held back, and becomes a question.
"""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import fold, header_key
from clusterhire.workbench.document.sources import CellEdit, Record, RowEdit
from clusterhire.workbench.layouts import Rows, cell_of, layout_with
from clusterhire.workbench.names import Names
from clusterhire.workbench.records import Records

_NO_NAMES = Names()


class Doubt(NamedTuple):
    """Something about an edit that only the user can settle."""

    about: Literal["row", "column", "value", "duplicate"]
    edit: RowEdit
    cell: CellEdit | None = None
    row: int | None = None
    column: int | None = None


class EditedTable:
    """A table with its edits made. Added rows come last and a deleted one is left blank, so no row ever moves."""

    def __init__(self, base: Rows, edits: Sequence[RowEdit], records: Records | None = None) -> None:
        """Without `records`, its header is looked for by what the edits remember of it."""
        self.base, self.rows, self.edits = base, list(base), edits
        self.edit_at: dict[int, int] = {}  # for a row, its place among the edits
        self.was: dict[tuple[int, int], str] = {}  # by row and column
        self.deleted: set[int] = set()
        self.doubts: list[Doubt] = []
        self.carried: set[tuple[int, int]] = set()  # cells that followed a name in another table
        self.hidden: dict[int, list[str]] = {}  # the cells of rows that went with a person or a project
        self.added_columns: dict[str, int] = {}  # by the label of a header that was typed
        if not edits:
            return
        self.records = records or Records(base, layout_with(base, set(_labels_in(edits))))
        found = {number: self._row_for(edit) for number, edit in enumerate(edits) if edit.kind != "added"}
        self.edit_at = {row: number for number, row in found.items() if row is not None}  # the latest has the row
        for number in sorted(range(len(edits)), key=lambda number: edits[number].kind != "header"):
            if (edit := edits[number]).kind == "added":
                self._add(number, edit)
            elif (row := found[number]) is not None and self.edit_at[row] == number:
                self._apply(row, edit)
            else:
                self.doubts.append(Doubt("row", edit))

    def cell(self, row: int, column: int) -> str:
        return cell_of(self.rows[row], column)

    def edit_of(self, row: int) -> RowEdit | None:
        return self.edits[self.edit_at[row]] if row in self.edit_at else None

    def own_cells(self, row: int) -> list[str]:
        """As its file has them."""
        return self.base[row] if row < len(self.base) else []

    def column_for(self, cell: CellEdit, row: int) -> int | None:
        if cell.version != self.records.version and (label := header_key(cell.header)) in self.added_columns:
            return self.added_columns[label]
        return self.records.find_column(cell, self.own_cells(row))

    def lost_header(self, doubt: Doubt) -> str | None:
        """The label of the header whose going is the cause of the doubt."""
        label = header_key(doubt.cell.header) if doubt.cell and doubt.about == "column" else ""
        return label if label and label not in self.records.columns else None

    def asked_with(self, doubt: Doubt) -> list[Doubt]:
        """A header that has gone is asked about once, for all the edits under it."""
        label = self.lost_header(doubt)
        return [one for one in self.doubts if self.lost_header(one) == label] if label else [doubt]

    def has_own_header(self, column: int) -> bool:
        return self.records.columns.get(header_key(cell_of(self.records.layout.headers, column))) == [column]

    def can_be_overridden(self, added: RowEdit) -> bool:
        """Whether just one row of the file is like an added one, and has no edit of its own."""
        namesakes = self.records.namesakes(added.record)
        return len(namesakes) == 1 and namesakes[0] not in self.edit_at

    def carry(self, row: int, column: int, name: str) -> None:
        self.rows[row] = [name if at == column else cell for at, cell in enumerate(self.rows[row])]
        self.carried.add((row, column))

    def hide(self, row: int) -> None:
        """For as long as what it refers to is deleted."""
        self.hidden[row], self.rows[row] = self.rows[row], []
        self.deleted.add(row)

    def _row_for(self, edit: RowEdit) -> int | None:
        top = self.records.layout.header_row
        if edit.kind == "header" and not edit.deleted and edit.record.version != self.records.version:
            return top if top >= 0 else None
        return self.records.find(edit.record, edit.cells)

    def _add(self, number: int, edit: RowEdit) -> None:
        """Unless the file has gained the same record since, which must not count twice."""
        is_named = any(edit.record.key.values()) and edit.record.version != self.records.version
        namesakes = self.records.namesakes(edit.record) if is_named and not edit.deleted else []
        if len(namesakes) <= edit.record.namesakes:
            self.rows.append([])
            self.edit_at[len(self.rows) - 1] = number
            self._apply(len(self.rows) - 1, edit)
        elif edit.overrides and self.can_be_overridden(edit):
            self.edit_at[namesakes[0]] = number
            self._apply(namesakes[0], edit)
        elif len(namesakes) > 1 or not all(self._has_already(namesakes[0], cell) for cell in edit.cells):
            self.doubts.append(Doubt("duplicate", edit, row=namesakes[-1]))

    def _has_already(self, row: int, cell: CellEdit) -> bool:
        column = self.column_for(cell, row)
        return column is not None and fold(cell_of(self.base[row], column)) == fold(cell.now)

    def _apply(self, row: int, edit: RowEdit) -> None:
        if edit.deleted:
            self.rows[row] = []
            self.deleted.add(row)
            return
        cells = self.rows[row] = list(self.rows[row])
        for cell in edit.cells:
            is_new_header = edit.kind == "header" and not cell.header
            column = self._new_column(cell) if is_new_header else self.column_for(cell, row)
            if column is None or (row, column) in self.was:
                self.doubts.append(Doubt("column", edit, cell, row))
                continue
            cells += [""] * (column + 1 - len(cells))
            theirs, names = cells[column], self.records.names.get(column, _NO_NAMES)
            is_as_it_was = cell.was in (theirs, names.bare(theirs), names.full(theirs) or theirs)
            if not is_as_it_was and theirs != cell.now and edit.kind != "added":
                self.doubts.append(Doubt("value", edit, cell, row, column))
            self.was[row, column], cells[column] = theirs, names.called(cell.means) or cell.now
        if edit.went_with:
            self.hide(row)

    def _new_column(self, cell: CellEdit) -> int | None:
        """A column that was added makes way for those that its file has gained, unless it is one of them."""
        headers, label = self.records.layout.headers, header_key(cell.now)
        if cell.version != self.records.version and (own := self.records.columns.get(label)):
            return own[0] if len(own) == 1 else None
        column = cell.column
        while cell.version != self.records.version and (
            cell_of(headers, column) or column in self.added_columns.values()
        ):
            column += 1
        self.added_columns[label] = column
        return column


def _labels_in(edits: Sequence[RowEdit]) -> Iterator[str]:
    for edit in edits:
        yield from (*edit.record.id, *edit.record.key, *edit.record.rest)
        yield from (header_key(cell.header) for cell in edit.cells if cell.header)


class Editor:
    """Records changes to a table in `edits`. Rows are numbered as in `table`, and those beyond its end are added."""

    def __init__(self, table: EditedTable, edits: list[RowEdit], records: Records) -> None:
        self.table, self.edits, self.records = table, edits, records
        self.height = len(table.rows)
        self._edit_at = dict(table.edit_at)
        self._own = dict(zip(map(id, table.edits), edits, strict=False))
        self._opened: set[int] = set()

    def edit(self, row: int) -> RowEdit:
        """The row's edit, which now remembers the row and its columns as they are today."""
        if not 0 <= row <= self.height:
            raise InputError(Message("row-gone", "That row is not in the table. Reload the page."))
        if row not in self._edit_at:
            self._edit_at[row], self.height = len(self.edits), max(self.height, row + 1)
            self.edits.append(RowEdit(kind="added", record=Record()))
        edit = self.edits[self._edit_at[row]]
        if row not in self._opened:
            self._opened.add(row)
            if row < len(self.table.base) and not edit.overrides:
                is_header = row == self.records.layout.header_row and any(self.records.layout.headers)
                edit.kind, edit.record = "header" if is_header else "row", self.records.describe(row)
            edit.cells = [self._brought_up_to_date(row, cell) for cell in edit.cells]
        return edit

    def _brought_up_to_date(self, row: int, cell: CellEdit) -> CellEdit:
        is_new_header = not cell.header and row == self.records.layout.header_row
        column = self.table.added_columns.get(header_key(cell.now)) if is_new_header else None
        if (column := self.table.column_for(cell, row) if column is None else column) is None:
            return cell
        fresh = self.cell_edit(
            row, column, cell.was, self.records.names.get(column, _NO_NAMES).called(cell.means) or cell.now
        )
        return fresh.model_copy(update={"means": fresh.means or cell.means})

    def cell_edit(self, row: int, column: int, was: str, now: str) -> CellEdit:
        top, headers = self.records.layout[:2]
        header = cell_of(headers, column)
        if not header and row != top and column in self.table.added_columns.values():
            header = self.table.cell(top, column)
        among = self.records.among(self.table.own_cells(row), header)
        cell = CellEdit(version=self.records.version, column=column, header=header, among=among, was=was, now=now)
        cell.field = self.records.layout.fields.get(column, "")
        cell.means = self.records.names.get(column, _NO_NAMES).full(now.strip()) if self.records.refers else ""
        return cell

    def set(self, row: int, column: int, text: str) -> None:
        edit, was = self.edit(row), cell_of(self.table.own_cells(row), column)
        edit.cells = [cell for cell in edit.cells if (cell.version, cell.column) != (self.records.version, column)]
        if text != was or edit.overrides or (row, column) in self.table.carried:
            edit.cells.append(self.cell_edit(row, column, was, text))

    def delete(self, row: int) -> None:
        self._stop_overriding(row)
        self.edit(row).deleted = True

    def _stop_overriding(self, row: int) -> None:
        if row < len(self.table.base) and (edit := self.edit(row)).overrides:
            edit.kind, edit.overrides, edit.record = "row", False, self.records.describe(row)

    def restore(self, row: int) -> None:
        self._stop_overriding(row)
        edit = self.edit(row)
        edit.deleted = False
        if edit.kind != "added":
            edit.cells, edit.known_as, edit.went_with = [], None, []

    def own(self, edit: RowEdit) -> RowEdit:
        """The table may hold copies of the edits, which others share and which must not be changed."""
        return self._own[id(edit)]

    def forget(self, edit: RowEdit, cell: CellEdit | None = None) -> None:
        """One of the table's edits, or one cell of it."""
        own = self.own(edit)
        if cell is None:
            own.kind, own.cells, own.deleted, own.overrides = "row", [], False, False
        else:
            own.cells = [one for one in own.cells if one != cell]

    def follow_header(self, label: str, column: int) -> None:
        """The edits under a header that has gone go to this column. They still know what they were typed over."""
        for cell in (cell for edit in self.edits for cell in edit.cells if header_key(cell.header) == label):
            cell.header = cell_of(self.records.layout.headers, column)

    def forget_all(self) -> None:
        for edit in self.table.edits:
            self.forget(edit)

    def finish(self) -> None:
        """Note what each added row is about, and forget the edits that change nothing."""
        for edit in (self.edits[self._edit_at[row]] for row in self._opened if row >= len(self.table.base)):
            typed = {cell.column: cell.now for cell in edit.cells if cell.version == self.records.version}
            record = self.records.describe_added([typed.get(at, "") for at in range(len(self.records.labels))])
            edit.record, edit.overrides = record, edit.overrides and record.key == edit.record.key
        self.edits[:] = [edit for edit in self.edits if not edit.changes_nothing]
