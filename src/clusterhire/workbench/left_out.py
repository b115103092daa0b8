"""The people and projects that the reading of the files left out, which a scenario's edits may still name."""

from collections.abc import Iterator, Mapping, Sequence

from clusterhire.messages import Cell, Message, Part
from clusterhire.model.api import CALENDAR_FIELDS, fold, header_key, rule_columns
from clusterhire.workbench.document.sources import Record
from clusterhire.workbench.edits import EditedTable
from clusterhire.workbench.layouts import cell_of
from clusterhire.workbench.records import MARK_OF
from clusterhire.workbench.references import NAMED_IN, references
from clusterhire.workbench.sources import Files


class LeftOutRows:
    """Those of one scenario. A name that it has typed in again is no longer left out."""

    def __init__(self, files: Files, tables: Mapping[str, EditedTable]) -> None:
        self._files, self._tables = files, tables
        self.by_kind: dict[str, dict[str, tuple[Part, ...]]] = {}  # why each name is left out
        for kind in NAMED_IN:
            found = {name: one.why for outline in files.outlines_of(kind) for name, one in outline.left_out.items()}
            present = {fold(row[0]) for row in tables[kind].rows[1:] if row} if found else ()
            self.by_kind[kind] = {name: why for name, why in found.items() if fold(name) not in present}

    def rows(self, kind: str) -> Iterator[list[str]]:
        """Their names and tags, for the readers to leave out again, so that what names them lapses as in a file."""
        fields = len(CALENDAR_FIELDS[kind]) + len(rule_columns(kind))  # a tag may be on any later one, such as status
        tags = list(map(header_key, self._tables[kind].base[0][fields:]))
        for outline in self._files.outlines_of(kind):
            columns = {header_key(header): at for at, header in enumerate(outline.headers)}
            for name, one in outline.left_out.items():
                if name in self.by_kind[kind]:
                    cells = self._files.sheets[outline.source].rows[one.row - 1]
                    own = (cell_of(cells, columns[tag]) if tag in columns else "" for tag in tags)
                    yield [name, "0", *[""] * (fields - 2), *own]

    def doubts(self, titles: Mapping[str, str], notes: Sequence[Message]) -> list[Message]:
        """About each typed row that names one. The reading's `notes` tell of rows whose tags cover no others."""
        found = {}
        for owners, reasons in self.by_kind.items():
            for kind in (kind for kind in NAMED_IN[owners] if reasons and kind in self._tables):
                for one in references(self._tables[kind], kind, owners, dict.fromkeys(reasons)):
                    # A rule that needs a project has the readers' own warning.
                    if one.is_typed and not one.is_needed and one.row not in self._tables[kind].deleted:
                        parts = f"This row has no effect while {one.old} is left out ", *reasons[one.old], "."
                        cell = Cell(titles[kind], one.row + 1, one.column)
                        found[cell[:2]] = Message("typed-row-lapsed", *parts, cell=cell)
        lapsed = (note for note in notes if note.code == "rows-lapsed" and note.cell and note.cell[:2] not in found)
        return [*found.values(), *lapsed]

    def named_by(self, kind: str, record: Record) -> tuple[str, tuple[Part, ...]] | None:
        """Who or what took an edited row out of its table, and why."""
        records = self._tables[kind].records
        for owners, reasons in self.by_kind.items():
            for column in (0,) if kind == owners else NAMED_IN[owners].get(kind, ()):
                label, names = records.labels[column], records.names[column]
                name, own_id = record.key.get(label, ""), next(iter(record.id.values()), "")
                mark = record.key.get(MARK_OF + label, "")
                full_names = (names.called(f"{name} ({one})") for one in (own_id, mark))
                if (name := next(filter(None, full_names), "" if mark else name)) in reasons:
                    return name, reasons[name]
        return None
