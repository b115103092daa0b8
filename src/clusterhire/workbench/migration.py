"""Brings the document of an older format up to date.

Format 2 came with rules. A file that was stored before then may have a sheet or a column that would now be read as
rules. Such files are noted, so that they are still read as they were and their plans still hold.

It also ties each edit to a whole record, which can be done only with the files at hand.
"""

from collections.abc import Callable
from copy import deepcopy
from typing import Any
from weakref import WeakKeyDictionary

from pydantic import TypeAdapter

from clusterhire.workbench.document.sources import Edits, Sources, short_digest
from clusterhire.workbench.document.workspace import Origin, Workspace
from clusterhire.workbench.edits import EditedTable
from clusterhire.workbench.layouts import layout_of
from clusterhire.workbench.old_edits import OldEdit, recorded_afresh, without_a_row
from clusterhire.workbench.records import Records
from clusterhire.workbench.references import NAMED_IN, last_name
from clusterhire.workbench.sources import Files, grids_in, opened
from clusterhire.workbench.tables import Tables

ContentOf = Callable[[str], bytes]
_OldEdits = dict[str, list[OldEdit]]

_OLD_EDITS = TypeAdapter(_OldEdits)
# Each step of Undo is a document too, and most have the same files as the one before.
_LATELY_READ = WeakKeyDictionary[ContentOf, dict[str, Files]]()
_MOST_KEPT = 3


def migrated(document: Any, stored_format: int, content_of: ContentOf) -> Workspace:
    """A damaged document raises ValueError."""
    if stored_format >= 2:
        return Workspace.model_validate(document)
    try:
        return _from_format_1(deepcopy(document), content_of)
    except (AttributeError, KeyError, TypeError) as error:
        raise ValueError("not a document of format 1") from error


def _from_format_1(document: Any, content_of: ContentOf) -> Workspace:
    outcomes = [one["outcome"] for one in document["scenarios"] if one.get("outcome")]
    old_mends = [_OLD_EDITS.validate_python(one["sources"].pop("mends")) for one in (document, *outcomes)]
    old_edits = [_OLD_EDITS.validate_python(one.pop("edits")) for one in (*document["scenarios"], *outcomes)]
    for outcome in outcomes:
        outcome["edits"] = {}
    from_disk = document.pop("origin_files")
    workspace = Workspace.model_validate(document)
    workspace.last_served = Origin(files=dict.fromkeys(from_disk, ""), is_known=False)
    mends, edits = iter(old_mends), iter(old_edits)
    _mend(workspace.sources, next(mends), content_of)
    for scenario in workspace.scenarios:
        scenario.edits = _edits(workspace.sources, next(edits), content_of)
    for own in filter(None, (one.outcome for one in workspace.scenarios)):
        _mend(own.sources, next(mends), content_of)
        own.edits = _edits(own.sources, next(edits), content_of)
    return workspace


def _files(sources: Sources, content_of: ContentOf) -> Files:
    lately, text = _LATELY_READ.setdefault(content_of, {}), sources.model_dump_json()
    if text not in lately:
        for oldest in list(lately)[:-_MOST_KEPT]:
            del lately[oldest]
        files = {name: opened(name, content_of(one), sources.options.encoding) for name, one in sources.files.items()}
        lately[text] = Files(sources.model_copy(deep=True), files)
    return lately[text]


def _mend(sources: Sources, old: _OldEdits, content_of: ContentOf) -> None:
    """Twice, since which columns are the key is known only once the mended sheets have been read."""
    sources.stored_before_rules = sorted(map(short_digest, sources.files.values()))
    if not old:
        return
    rows = {
        grid.source: list(grid.rows) for own in _files(sources, content_of).files.values() for grid in grids_in(own)
    }

    def mends(records_of: Callable[[str], Records]) -> Edits:
        return {
            sheet: recorded_afresh(own, records_of(sheet)) if sheet in rows else list(map(without_a_row, own))
            for sheet, own in old.items()
        }

    sources.mends = mends(lambda sheet: Records(rows[sheet], layout_of(rows[sheet], None)))
    sources.mends = mends(_files(sources, content_of).records)


def _edits(sources: Sources, old: _OldEdits, content_of: ContentOf) -> Edits:
    if not old:
        return {}
    files = _files(sources, content_of)
    bare = Tables(files, {})
    edits = {
        kind: recorded_afresh(own, bare.records(kind), kind)
        if kind in bare.kinds
        else [without_a_row(one, kind) for one in own]
        for kind, own in old.items()
    }
    for owners in (owners for owners in NAMED_IN if owners in bare.kinds and owners in edits):
        _note_renamed(Tables(files, edits).tables[owners])
    if bare.kinds:
        _forget_followers(files, edits)
    return {kind: kept for kind, own in edits.items() if (kept := [edit for edit in own if not edit.changes_nothing])}


def _note_renamed(table: EditedTable) -> None:
    shown = {row[0].strip() for row in table.rows if row} | {last_name(table, row) for row in table.deleted}
    for row, number in table.edit_at.items():
        if row >= len(table.base) or table.base[row][0] not in shown:
            table.edits[number].known_as = last_name(table, row) or None


def _forget_followers(files: Files, edits: Edits) -> None:
    """Format 1 stored an edit for each row that followed a name. Those now follow by themselves, and come back too."""
    whole = Tables(files, edits).tables
    followed = Tables(files, {owners: edits.get(owners, []) for owners in NAMED_IN}).tables
    gone = {last_name(whole[owners], row) for owners in NAMED_IN for row in whole[owners].deleted}
    for kind in (kind for kind in whole if kind not in NAMED_IN):
        table, plain = whole[kind], followed[kind]
        for row, edit in ((row, table.edits[number]) for row, number in table.edit_at.items()):
            if row in plain.deleted:  # its name may have followed a rename before that
                edit.cells = [one for one in edit.cells if one.now not in gone or one.column > 0]
            edit.cells = [one for one in edit.cells if not _is_carried(plain, row, one.column, one.now)]
            typed = [one.now for one in edit.cells if one.column == 0]
            if edit.deleted and (typed[0] in gone if typed else row in plain.deleted):
                edit.deleted, edit.went_with = False, typed


def _is_carried(table: EditedTable, row: int, column: int, text: str) -> bool:
    return (row, column) in table.carried and table.cell(row, column) == text
