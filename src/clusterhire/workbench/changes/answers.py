"""Changes that answer the page's questions about edits and files."""

from typing import Literal

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.changes.references import editing_names
from clusterhire.workbench.document.sources import Column, Count
from clusterhire.workbench.edits import Doubt, Editor
from clusterhire.workbench.history import Place
from clusterhire.workbench.newer_files import hand_on, move_choices
from clusterhire.workbench.questions import name_of_doubt
from clusterhire.workbench.tables import SHEET, title_of

_ANSWERED = Message("question-gone", "That question has been answered already, or no longer arises.")


class SettleEdit(Change):
    """Puts an edit that is in doubt on a row or a column. With neither, it drops the edit."""

    kind: Literal["answer"]
    table: str
    question: str
    row: Count | None = None
    column: Column | None = None
    keeps_both: bool = False  # an added row, and the one like it in the files

    def label(self, current: OpenScenario) -> str:
        return f"{'Drop' if self.row is None and not self.keeps_both else 'Confirm'} an edit to {title_of(self.table)}"

    def place(self) -> Place:
        return Place(table=self.table, row=self.row, column=self.column)

    def apply(self, current: OpenScenario) -> None:
        with editing_names(current, self.table) as editor:
            doubt = next((one for one in editor.table.doubts if name_of_doubt(one) == self.question), None)
            if doubt is None:
                raise InputError(_ANSWERED)
            table = editor.table
            if (label := table.lost_header(doubt)) and self.column is not None and table.has_own_header(self.column):
                editor.follow_header(label, self.column)
            elif doubt.cell is not None:
                for one in table.asked_with(doubt):
                    editor.forget(one.edit, one.cell)
                    if one.cell and one.row is not None and self.row is not None and self.column is not None:
                        editor.set(one.row, self.column, one.cell.now)
            elif self.keeps_both:
                editor.own(doubt.edit).record.namesakes = len(editor.table.records.namesakes(doubt.edit.record))
            elif doubt.about == "duplicate" and self.row is not None and table.can_be_overridden(doubt.edit):
                editor.own(doubt.edit).overrides = True
            else:
                editor.forget(doubt.edit)
                if self.row is not None:
                    _move(editor, doubt, self.row)


def _move(editor: Editor, doubt: Doubt, row: int) -> None:
    """A cell whose column is in doubt too goes along, and is asked about next."""
    if doubt.edit.deleted:
        editor.delete(row)
        return
    for cell in doubt.edit.cells:
        cell = cell.model_copy(update={"version": ""})
        if (column := editor.table.column_for(cell, row)) is None:
            editor.edit(row).cells.append(cell)
        else:
            editor.set(row, column, cell.now)


class MoveMends(Change):
    """Of a sheet that is no longer there. With no heir, they are dropped."""

    kind: Literal["move mends"]
    sheet: str
    heir: str | None

    def label(self, current: OpenScenario) -> str:
        return f"{'Move' if self.heir else 'Drop'} the edits to {title_of(SHEET + self.sheet)}"

    def apply(self, current: OpenScenario) -> None:
        sources, sheets = current.workspace.sources, current.tables.files.sheets
        if self.sheet not in sources.mends or self.sheet in sheets or self.heir not in (None, *sheets):
            raise InputError(_ANSWERED)
        move_choices(sources, self.sheet, self.heir)


class SettleFiles(Change):
    """Says whether one of the files takes the place of another."""

    kind: Literal["replace file", "keep both files"]
    older: str
    newer: str

    def label(self, current: OpenScenario) -> str:
        if self.kind == "replace file":
            return f"Replace {self.older} with {self.newer}"
        return f"Keep both {self.older} and {self.newer}"

    def apply(self, current: OpenScenario) -> None:
        sources, files = current.workspace.sources, current.tables.files.files
        if self.older == self.newer or not {self.older, self.newer} <= files.keys():
            raise InputError(_ANSWERED)
        if self.kind == "keep both files":
            current.workspace.kept_together.append((self.older, self.newer))
        else:
            hand_on(sources, files[self.older], files[self.newer], self.older, self.newer)
            del sources.files[self.older]


AnyChange = MoveMends | SettleEdit | SettleFiles
