"""The files that may hold tables. Each is opened only if it could be needed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import PurePath

from clusterhire.errors import InputError, message_of
from clusterhire.messages import Message
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import DATED_KINDS, TIDY_KINDS, named_like
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.files.text_files import text_grids
from clusterhire.readers.tables.discovery.ignored import is_ignored, without_ignored
from clusterhire.readers.tables.discovery.own_output import output_kind
from clusterhire.readers.tables.sheets.header import is_tidy
from clusterhire.readers.tables.sheets.reading import Reading

EXTENSIONS = frozenset({".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods"})
_WORKBOOK_OPENINGS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # a zip, and the container of an xls


class _OwnOutputError(InputError):
    """The file is a plan or a report that clusterhire wrote."""


@dataclass(frozen=True)
class File:
    """A file whose bytes are fetched only when its grids are asked for."""

    label: str
    content: Callable[[], bytes]

    @property
    def stem(self) -> str:
        return PurePath(self.label).stem

    def grids(self, reading: Reading, may_be_a_plan: bool = False) -> list[Grid]:
        content, sheets = self.content(), None
        if content.startswith(_WORKBOOK_OPENINGS):
            from clusterhire.readers.files.workbooks import workbook_grids

            sheets = workbook_grids(content, self.label)
        if not may_be_a_plan and (kind := output_kind(content, sheets or ())):
            fix = "Give the experts and projects that it was made from."
            text = f"This is {kind} that clusterhire wrote, not a firm's tables. {fix}"
            raise _OwnOutputError(Message("own-output", text, source=self.label))
        grids = text_grids(content, self.label, self.stem, reading.encoding) if sheets is None else sheets
        grids = [grid for grid in grids if grid.separator or any(map(any, grid.rows))]
        if len(grids) == 1 and (fold(self.stem) in (*TIDY_KINDS, *DATED_KINDS) or not named_like(grids[0].name)):
            grids[0].name = self.stem
        return grids


def is_table_file(name: str) -> bool:
    """Lock files and hidden files are not."""
    return PurePath(name).suffix.lower() in EXTENSIONS and not name.startswith(("~", "."))


def fault_in_upload(name: str) -> str | None:
    """An uploaded file's name is only a label, and must not look like a path."""
    if is_table_file(name) and "/" not in name and "\\" not in name:
        return None
    return f"{name} is not a table. Use one of: {', '.join(sorted(EXTENSIONS))}."


class Folder:
    """The files of one reading. `grids` are those that are open and not yet taken for any table."""

    def __init__(self, files: Iterable[File], reading: Reading, given: dict[str, list[Grid]]) -> None:
        self.closed = [one for one in files if not is_ignored(reading, one.label, PurePath(one.label).name, one.stem)]
        self.reading, kept = reading, {kind: without_ignored(own, reading) for kind, own in given.items()}
        self.given = {kind: own for kind, own in kept.items() if own}
        self.grids: list[Grid] = []
        self.unreadable: list[str] = []
        self._is_one_file = len(self.closed) == 1
        self._tidy = {fold(file.stem) for file in self.closed}

    @property
    def is_settled(self) -> bool:
        """Whether the experts, the projects and the network all have their tidy names, or were given."""
        known = self._tidy | self.given.keys()
        return {"experts", "projects"} <= known and not known.isdisjoint(("collaborations", "history"))

    def open_likely(self) -> None:
        """Beside tables with tidy names, only files whose own names suggest that they belong."""
        self.open(lambda file: not self.is_settled or bool(self.reading.calendar) or fold(file.stem) in TIDY_KINDS)
        tidy = {fold(grid.name) for grid in self.grids if grid.rows and is_tidy(grid.rows[0], fold(grid.name))}
        kinds = {"skills", "templates"} | ({"experts", "projects"} - tidy - self.given.keys())
        self.open(lambda file: not kinds.isdisjoint(named_like(file.stem)) or "requirement" in fold(file.stem))

    def open_rules(self) -> None:
        """Without a calendar they are only looked at, to offer one. So this comes after every table is chosen."""
        self.open(lambda file: "rules" in named_like(file.stem))

    def open(self, wanted: Callable[[File], bool]) -> None:
        taken = {grid.source for grids in self.given.values() for grid in grids}
        for file in [file for file in self.closed if wanted(file) and fold(file.stem) not in self.given]:
            self.closed.remove(file)
            try:
                grids = file.grids(self.reading, may_be_a_plan=fold(file.stem) == "history")
            except _OwnOutputError:
                if self._is_one_file:
                    raise
                self.unreadable.append(f"{file.label} (clusterhire's own output)")
            except InputError as error:
                if self._is_one_file or self._is_needed(fold(file.stem)):
                    raise
                self.reading.warn(
                    message_of(error).within("file-passed-over", "Passed over a file that cannot be read. ")
                )
            else:
                self.grids += without_ignored((grid for grid in grids if grid.source not in taken), self.reading)

    def _is_needed(self, name: str) -> bool:
        kinds = {*TIDY_KINDS, *(DATED_KINDS if self.reading.calendar else ())}
        return name in kinds or bool(kinds.intersection(named_like(name)) - self._tidy - self.given.keys())

    def take(self, grids: Iterable[Grid]) -> list[Grid]:
        taken = list(grids)
        self.grids = [grid for grid in self.grids if grid not in taken]
        return taken

    @property
    def unused(self) -> list[str]:
        return [*(file.label for file in self.closed), *self.unreadable, *(grid.source for grid in self.grids)]
