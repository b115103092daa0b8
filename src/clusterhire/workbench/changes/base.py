"""What a change works on."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from clusterhire.errors import InputError
from clusterhire.workbench.desk import Desk
from clusterhire.workbench.document import Model, Scenario, Workspace
from clusterhire.workbench.edits import Editor
from clusterhire.workbench.store import GoneError, digest_of
from clusterhire.workbench.tables import Tables

SHEET = "file:"  # before a sheet's name, to tell it from a kind of table


@dataclass
class Work:
    desk: Desk
    key: str
    workspace: Workspace
    scenario_id: str  # a change may move on to another
    blobs: list[bytes] = field(default_factory=list)

    @property
    def scenario(self) -> Scenario:
        if (found := self.workspace.scenario(self.scenario_id)) is None:
            raise GoneError("This scenario has been deleted.")
        return found

    @cached_property
    def tables(self) -> Tables:
        """As they stood before the change."""
        return self.desk.tables(self.key, self.workspace.sources, self.scenario.edits)

    def keep(self, content: bytes) -> str:
        self.blobs.append(content)
        return digest_of(content)

    @contextmanager
    def editing(self, table: str) -> Iterator[Editor]:
        """A sheet is mended for all scenarios, and a table is edited for this one. Each can be edited once."""
        files, name = self.tables.files, table.removeprefix(SHEET)
        if table.startswith(SHEET) and name in files.sheets:
            edits, content, header_row = self.workspace.sources.mends, files.sheets[name], files.header_row(name)
        elif table in self.tables.kinds:
            edits, content, header_row = self.scenario.edits, self.tables.tables[table], 0
        else:
            raise InputError("That table is not there at the moment. Mend the files first.")
        editor = Editor(content, edits.setdefault(name, []), header_row)
        yield editor
        editor.finish()
        if not editor.edits:
            del edits[name]


class Change(Model):
    def apply(self, work: Work) -> None:
        raise NotImplementedError
