"""Changes that add a rule, or a column for tags."""

from typing import Literal

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.api import header_key
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.document.base import Name
from clusterhire.workbench.document.sources import TaggedTable
from clusterhire.workbench.history import Place
from clusterhire.workbench.rules import rules_by_row


class AddRule(Change):
    """Unlike a row that is typed in, it comes whole, so one with a fault is refused."""

    kind: Literal["add rule"]
    subject: str
    rule: str
    object: str
    amount: str = ""

    def label(self, current: OpenScenario) -> str:
        return f"Add the rule “{self.subject} {self.rule} {self.object}”"

    def place(self) -> Place:
        return Place(table="rules")

    def apply(self, current: OpenScenario) -> None:
        _check_dated(current)
        before = rules_by_row(current.tables)
        with current.editing("rules") as editor:
            row = editor.height
            for column, text in enumerate((self.subject, self.rule, self.object, self.amount)):
                editor.set(row, column, text.strip())
        after = current.edited_tables()
        if faults := after.result.faults:
            raise InputError([fault.replace(source="", row=None, column="", cell=None) for fault in faults])
        if (rule := rules_by_row(after).get(row)) is None:
            raise InputError(Message("blank-rule", "Choose a rule, with its subject and its object."))
        if same := next((one for one in before.values() if one.content == rule.content), None):
            raise InputError([Message("same-rule", "That rule is there already."), same.cited()])
        if rule.subject_kind == "project" and len({*rule.subject.names, *rule.object.names}) == 1:
            raise InputError(Message("rule-with-itself", "Both stand for the same project. Choose another."))


class AddColumn(Change):
    """Adds a tag column to the people or the projects. Each scenario fills in its own cells."""

    kind: Literal["add column"]
    table: TaggedTable
    header: Name

    def label(self, current: OpenScenario) -> str:
        return f"Add the column “{self.header}”"

    def place(self) -> Place:
        return Place(table=self.table)

    def apply(self, current: OpenScenario) -> None:
        _check_dated(current)
        if header_key(self.header) in map(header_key, current.tables.headers[self.table]):
            raise InputError(Message("column-exists", f"There is already a column {quoted(self.header)}. Use that."))
        current.workspace.sources.added_columns.setdefault(self.table, []).append(self.header)


class RemoveColumn(Change):
    """Removes a column that was added, with what every scenario typed into it."""

    kind: Literal["remove column"]
    table: TaggedTable
    header: Name

    def label(self, current: OpenScenario) -> str:
        return f"Remove the column “{self.header}”"

    def place(self) -> Place:
        return Place(table=self.table)

    def apply(self, current: OpenScenario) -> None:
        added = current.workspace.sources.added_columns
        if self.header not in added.get(self.table, ()):
            raise InputError(Message("column-gone", "Only a column that was added here can be removed."))
        added[self.table].remove(self.header)
        for scenario in current.workspace.scenarios:
            for edit in (edits := scenario.edits.pop(self.table, [])):
                edit.cells = [cell for cell in edit.cells if cell.header != self.header]
            if kept := [edit for edit in edits if not edit.changes_nothing]:
                scenario.edits[self.table] = kept


def _check_dated(current: OpenScenario) -> None:
    if not current.tables.is_dated:
        text = "Rules and tags hold only over dates. Turn on "
        raise InputError(Message("needs-calendar", text, Remedy("calendar"), "."))


AnyChange = AddColumn | AddRule | RemoveColumn
