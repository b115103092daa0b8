"""The base class of all changes, and the open scenario that they are applied to."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.workbench.cache import StoreCache
from clusterhire.workbench.document.base import StrictModel
from clusterhire.workbench.document.scenario import Outcome, Scenario
from clusterhire.workbench.document.workspace import Workspace
from clusterhire.workbench.edits import Editor
from clusterhire.workbench.history import Place
from clusterhire.workbench.store import GoneError, digest_of
from clusterhire.workbench.tables import SHEET, Tables


@dataclass
class OpenScenario:
    """One scenario of a loaded workspace. `blobs` are new files and plans, to be saved with its next change.

    `cautions` are what the user should know about a change that was made all the same.
    """

    cache: StoreCache
    key: str
    workspace: Workspace
    scenario_id: str  # a change may move on to another
    blobs: list[bytes] = field(default_factory=list)
    cautions: list[Message] = field(default_factory=list)

    @property
    def scenario(self) -> Scenario:
        if (found := self.workspace.scenario(self.scenario_id)) is None:
            raise GoneError(Message("scenario-gone", "This scenario has been deleted."))
        return found

    @property
    def outcome(self) -> Outcome:
        if self.scenario.outcome is None:
            raise InputError(Message("no-plan-yet", "There is no plan yet. Solve first."))
        return self.scenario.outcome

    @cached_property
    def tables(self) -> Tables:
        """As they stood before the change."""
        return self.edited_tables()

    def edited_tables(self) -> Tables:
        """With as much of the change as has been made."""
        return self.cache.tables(self.key, self.workspace.sources, self.scenario.edits)

    def planned_tables(self) -> Tables:
        """What a solve would be given."""
        return self.cache.planned_tables(self.key, self.workspace.sources, self.scenario.edits, self.scenario.terms)

    def keep(self, content: bytes) -> str:
        self.blobs.append(content)
        return digest_of(content)

    @contextmanager
    def editing(self, table: str) -> Iterator[Editor]:
        """A sheet is mended for all scenarios, and a table is edited for this one. Each can be edited once."""
        content, name = self.tables.named(table)[0], table.removeprefix(SHEET)
        edits = self.workspace.sources.mends if table.startswith(SHEET) else self.scenario.edits
        editor = Editor(content, edits.setdefault(name, []), self.tables.records(table))
        yield editor
        editor.finish()
        if not editor.edits:
            del edits[name]


class Change(StrictModel):
    """One thing that a user does to a workspace, as the page sends it."""

    def label(self, current: OpenScenario) -> str:
        """Its name for Undo, as a command. It is asked for before the change is applied."""
        raise NotImplementedError

    def place(self) -> Place | None:
        """Where Undo and Redo go, if it is in a table."""
        return None

    def apply(self, current: OpenScenario) -> None:
        raise NotImplementedError
