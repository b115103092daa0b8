"""Edits to a table, kept apart from it so that they outlive a newer version of its file."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Cell, Message
from clusterhire.model.api import header_key
from clusterhire.readers.tables.sheets.header import ROWS_ABOVE_HEADER
from clusterhire.workbench.document.sources import CellEdit, RowEdit

ROWS_WITH_HEADERS = ROWS_ABOVE_HEADER + 2  # a header may have two rows
_FIGURES = re.compile(r"[\d\s.,%+-]*")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")


class EditedTable:
    """A table with its edits made. Added rows come last and a deleted one is left blank, so no row ever moves."""

    def __init__(self, base: Sequence[list[str]], edits: Sequence[RowEdit]) -> None:
        self.base, self.rows = base, list(base)
        self.edit_at: dict[int, int] = {}  # for a row, its place among the edits
        self.was: dict[tuple[int, int], str] = {}  # by row and column
        self.deleted: set[int] = set()
        self.doubts: list[Message] = []  # their cells have no source, which the table does not know
        self.unplaced: list[int] = []  # edits whose rows are gone
        for number, edit in enumerate(edits):
            if (row := self._row_for(edit)) is None:
                self.unplaced += [number] * (not edit.deleted)
            else:
                self.edit_at[row] = number
                self._apply(row, edit)
        for number in self.unplaced:
            name = quoted(", ".join(edits[number].key or ()))
            text = f"You changed {name}, which is no longer there. The change is kept in case it returns."
            self.doubts.append(Message("edited-row-gone", text))

    @cached_property
    def _by_label(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for at, row in enumerate(self.base):
            rows[next(self._words(row), "")].append(at)
        return rows

    def _words(self, row: Sequence[str]) -> Iterator[str]:
        """The cells that say which row it is, and then its figures, which may be ids."""
        yield from (cell for cell in row if not _FIGURES.fullmatch(cell) or _ISO_DAY.fullmatch(cell))
        yield from (cell for cell in row if cell and _FIGURES.fullmatch(cell) and not _ISO_DAY.fullmatch(cell))

    def _matching(self, key: Sequence[str]) -> list[int]:
        rows = self._by_label.get(key[0] if key else "", [])
        return [at for at in rows if list(islice(self._words(self.base[at]), len(key))) == list(key)]

    def _row_for(self, edit: RowEdit) -> int | None:
        if edit.key is None:
            self.rows.append([])
            return len(self.rows) - 1
        rows = self._matching(edit.key)
        unchanged = [at for at in rows if all(cell.was in (*self.base[at], "") for cell in edit.cells)]
        own = rows[edit.nth : edit.nth + 1]
        likeliest = [at for at in own if at in unchanged] + unchanged + own
        return next((at for at in likeliest if at not in self.edit_at), None)

    def column_for(self, cell: CellEdit) -> int | None:
        top = self.base[:ROWS_WITH_HEADERS]
        if not cell.header or any(_cell(row, cell.column) == cell.header for row in top):
            return cell.column
        return next((row.index(cell.header) for row in top if cell.header in row), None)

    def _apply(self, row: int, edit: RowEdit) -> None:
        if edit.deleted:
            self.rows[row] = []
            self.deleted.add(row)
            return
        cells = self.rows[row] = list(self.rows[row])
        for cell in edit.cells:
            if (column := self.column_for(cell)) is None:
                text = f"You typed {quoted(cell.now)} under {quoted(cell.header)}, which is no longer a column."
                self.doubts.append(Message("edited-column-gone", text, cell=Cell("", row + 1)))
                continue
            cells += [""] * (column + 1 - len(cells))
            if cells[column] not in (cell.was, cell.now):
                text = "You changed {} to {}, and your files now have {}.".format(
                    *map(quoted, (cell.was, cell.now, cells[column]))
                )
                fix = " Yours is used. Type it again to confirm it, or restore the row."
                self.doubts.append(Message("edited-cell-changed", text, fix, cell=Cell("", row + 1, column)))
            self.was[row, column], cells[column] = cells[column], cell.now

    def cell(self, row: int, column: int) -> str:
        return _cell(self.rows[row], column)

    def key_of(self, row: int) -> tuple[list[str], int]:
        """As few of a row's words as tell it from the others, and its place among any that they do not."""
        words = list(self._words(self.base[row]))
        size = next((size for size in range(1, len(words)) if len(self._matching(words[:size])) == 1), len(words))
        return words[:size], self._matching(words[:size]).index(row)


class TidyTable(EditedTable):
    """A table whose first row is its header. Only its first `key_width` columns tell its rows apart.

    So columns that later releases or newer files add at its end move no edit to another row.
    """

    def __init__(self, base: Sequence[list[str]], edits: Sequence[RowEdit], key_width: int) -> None:
        self.key_width = key_width
        self._columns = {header_key(header): at for at, header in reversed(list(enumerate(base[0])))}
        super().__init__(base, edits)

    def _words(self, row: Sequence[str]) -> Iterator[str]:
        return super()._words(row[: self.key_width])

    def column_for(self, cell: CellEdit) -> int | None:
        return self._columns.get(header_key(cell.header))


class RulesTable(TidyTable):
    """A rule is found again by all of its subject, rule and object, since with any other it is another rule."""

    def _words(self, row: Sequence[str]) -> Iterator[str]:
        return iter(row[: self.key_width])

    def key_of(self, row: int) -> tuple[list[str], int]:
        key = list(self._words(self.base[row]))
        return key, self._matching(key).index(row)


class Editor:
    """Records changes to a table in `edits`. Rows are numbered as in `table`, and those beyond its end are added."""

    def __init__(self, table: EditedTable, edits: list[RowEdit], header_row: int) -> None:
        self.table, self.edits, self._edit_at = table, edits, dict(table.edit_at)
        self._headers = table.base[header_row] if 0 <= header_row < len(table.base) else []
        self.height = len(table.rows)

    def _edit(self, row: int) -> RowEdit:
        if not 0 <= row <= self.height:
            raise InputError(Message("row-gone", "That row is not in the table. Reload the page."))
        if row not in self._edit_at:
            key, nth = self.table.key_of(row) if row < len(self.table.base) else (None, 0)
            self._edit_at[row], self.height = len(self.edits), max(self.height, row + 1)
            self.edits.append(RowEdit(key=key, nth=nth))
        return self.edits[self._edit_at[row]]

    def set(self, row: int, column: int, text: str) -> None:
        edit, header = self._edit(row), _cell(self._headers, column)
        was = _cell(self.table.base[row], column) if edit.key is not None else ""
        is_unique = bool(header) and self._headers.count(header) == 1
        edit.cells = [
            cell
            for cell in edit.cells
            if not (is_unique and cell.header == header) and self.table.column_for(cell) != column
        ]
        if text != was:
            edit.cells.append(CellEdit(column=column, header=header, was=was, now=text))

    def delete(self, row: int) -> None:
        self._edit(row).deleted = True

    def restore(self, row: int) -> None:
        edit = self._edit(row)
        edit.deleted, edit.cells = False, edit.cells if edit.key is None else []

    def finish(self) -> None:
        """Forget the edits that change nothing."""
        self.edits[:] = [edit for edit in self.edits if not edit.changes_nothing]


def _cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""
