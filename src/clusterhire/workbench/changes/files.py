"""Changes to the files, and to how they are read."""

from typing import Literal

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import CALENDAR_FIELDS, FIELDS
from clusterhire.readers.files.grid import column_letter
from clusterhire.readers.tables.discovery.folder import fault_in_upload
from clusterhire.readers.tables.sheets.header import titles_of
from clusterhire.workbench.changes import answers
from clusterhire.workbench.changes.base import Change, OpenScenario
from clusterhire.workbench.changes.references import follow_namesakes
from clusterhire.workbench.document.sources import Column, ReadOptions, Use
from clusterhire.workbench.history import Place
from clusterhire.workbench.newer_files import hand_on, move_choices, sheets_with_choices
from clusterhire.workbench.sources import opened, reading_with, titles_as_read
from clusterhire.workbench.tables import SHEET, title_of


def add_file(current: OpenScenario, name: str, content: bytes, replaces: str | None = None) -> None:
    """It takes the place of one with the same name, or of `replaces`, and inherits its mends."""
    if fault := fault_in_upload(name):
        raise InputError(Message("not-a-table-file", fault))
    sources = current.workspace.sources
    before = sources.model_copy(deep=True)
    older = replaces if replaces in sources.files else name
    if older != name and name in sources.files:
        raise InputError(Message("file-exists", f"There is already a file called {name}. Remove that one first."))
    if (digest := sources.files.pop(older, None)) and sheets_with_choices(sources, older):
        old_content, encoding = current.cache.store.blob(current.key, digest), sources.options.encoding
        hand_on(sources, opened(older, old_content, encoding), opened(name, content, encoding), older, name)
    sources.files[name] = current.keep(content)  # last, as the newest
    follow_namesakes(current, before, {name: content})


class RemoveFile(Change):
    """Removes a file, with its mends and all that was chosen for its sheets."""

    kind: Literal["remove file"]
    name: str

    def label(self, current: OpenScenario) -> str:
        return f"Remove {self.name}"

    def apply(self, current: OpenScenario) -> None:
        current.workspace.sources.files.pop(self.name, None)
        for sheet in sheets_with_choices(current.workspace.sources, self.name):
            move_choices(current.workspace.sources, sheet, None)


class AddEmptySheet(Change):
    """For someone who has a file of only the people, or only the projects."""

    kind: Literal["add empty sheet"]
    table: Literal["experts", "projects"]

    def label(self, current: OpenScenario) -> str:
        return f"Add an empty {self.table}.csv"

    def apply(self, current: OpenScenario) -> None:
        if (name := f"{self.table}.csv") in current.workspace.sources.files:
            raise InputError(Message("file-exists", f"There is already a file called {name}. Type in that one."))
        is_undated = current.workspace.sources.options.calendar is False or self.table == "experts"
        add_file(current, name, ",".join((FIELDS if is_undated else CALENDAR_FIELDS)[self.table]).encode())


class UseSheet(Change):
    """Says which table a sheet is. With no `use`, that is worked out again."""

    kind: Literal["use sheet"]
    table: str
    use: Use | None

    def label(self, current: OpenScenario) -> str:
        return f"Choose the use of {title_of(self.table)}"

    def place(self) -> Place:
        return Place(table=self.table)

    def apply(self, current: OpenScenario) -> None:
        uses, sheet = current.workspace.sources.uses, self.table.removeprefix(SHEET)
        uses.pop(sheet, None)
        uses |= {sheet: self.use} if self.use else {}


class ReadColumn(Change):
    """Says which field a column is.

    `field` may also be "ignored", or None to have it worked out again. `header` renames the column.
    """

    kind: Literal["read column"]
    table: str
    column: Column
    field: str | None
    header: str | None = None

    def label(self, current: OpenScenario) -> str:
        return f"Choose how column {column_letter(self.column)} of {title_of(self.table)} is read"

    def place(self) -> Place:
        return Place(table=self.table, column=self.column)

    def apply(self, current: OpenScenario) -> None:
        files, sources, sheet = current.tables.files, current.workspace.sources, self.table.removeprefix(SHEET)
        if sheet not in files.sheets or (outline := files.outline(sheet)) is None:
            raise InputError(Message("sheet-not-read", "Say first what this sheet is, with “Use as”."))
        headers, choices = files.headers(sheet), files.choices(sheet)
        headers += [""] * (self.column + 1 - len(headers))
        if self.header not in (None, headers[self.column]) and any(outline.headers):
            headers[self.column] = (self.header or "").strip()
            with current.editing(self.table) as editor:
                editor.set(outline.header_row, self.column, headers[self.column])
        ignored = files.ignored_columns(sheet) - {self.column} | ({self.column} if self.field == "ignored" else set())
        # One column's header, or its being ignored, can change the title of another that shares the header.
        titles, as_read, before = titles_of(headers), titles_as_read(headers, ignored), titles_of(files.headers(sheet))
        absent = [one for one in sources.ignored.pop(sheet, ()) if one not in (*before, *files.headers(sheet))]
        if kept := [*absent, *(titles[at] for at in sorted(ignored))]:
            sources.ignored[sheet] = kept
        for key, column in choices.items():
            sources.options.columns[key] = as_read[column]
            if column == self.column:
                del sources.options.columns[key]
        if self.field not in (None, "ignored"):
            key = f"{outline.kind}.{self.field}"
            sources.options.columns = files.with_choice(sources.options.columns, sheet, key, as_read[self.column])
            reading_with(sources.options, True)


class SetOptions(Change):
    """Replaces the settings by which the files are read."""

    kind: Literal["set options"]
    options: ReadOptions

    def label(self, current: OpenScenario) -> str:
        return "Change the settings"

    def apply(self, current: OpenScenario) -> None:
        reading_with(self.options, True)  # which refuses what it cannot use
        current.workspace.sources.options = self.options


class ReadInFull(Change):
    """Has the files of an older workspace read as if they were added today."""

    kind: Literal["read in full"]

    def label(self, current: OpenScenario) -> str:
        return "Read the files in full"

    def apply(self, current: OpenScenario) -> None:
        current.workspace.sources.stored_before_rules = []


AnyChange = answers.AnyChange | AddEmptySheet | ReadColumn | ReadInFull | RemoveFile | SetOptions | UseSheet
