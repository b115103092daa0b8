"""Carries along the typed cells and the pins that name a person or a project which is renamed, deleted or restored."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import OPPOSITE
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.document.scenario import TASK_PINS, Terms
from clusterhire.workbench.document.sources import RowEdit, Sources
from clusterhire.workbench.edits import EditedTable, Editor
from clusterhire.workbench.incumbents import rename_typed_incumbents
from clusterhire.workbench.references import NAMED_IN, NewNames, known_as, last_name, references
from clusterhire.workbench.sources import Files, opened
from clusterhire.workbench.tables import TITLES


@contextmanager
def editing_names(current: OpenScenario, table: str) -> Iterator[Editor]:
    """As `current.editing`, for a change that may rename, delete or restore people or projects."""
    with current.editing(table) as editor:
        edits_before = {row: editor.edits[number] for row, number in editor.table.edit_at.items()}
        yield editor
    if table not in NAMED_IN:
        return
    before, after = editor.table, EditedTable(editor.table.base, editor.edits, editor.records)
    pairs = _pairs(edits_before, after)
    names = _changed_names(before, after, pairs)
    for old, row in pairs:
        if row is not None and (edit := after.edit_of(row)):
            if old is not None and (new := names.get(known_as(before, old))):
                edit.known_as = new
            elif edit.kind == "added":
                edit.known_as = edit.known_as or after.cell(row, 0).strip() or None
    back = (old for old, row in pairs if row is not None and row not in after.deleted and old in before.deleted)
    restored = {name for old in back if old for name in (known_as(before, old), last_name(before, old))}
    for kind in (kind for kind in NAMED_IN[table] if kind in current.tables.kinds and (names or restored)):
        with current.editing(kind) as other:
            _follow_in_cells(other, kind, table, names)
            for edit in other.edits:
                edit.went_with = [name for name in edit.went_with if name not in restored]
    if table == "experts" and names and "roles" in current.tables.kinds:
        with current.editing("roles") as roles:
            rename_typed_incumbents(before, roles, names)
    _follow_in_pins(current.scenario.terms, table == "experts", names)


_Pairs = list[tuple[int | None, int | None]]


def _pairs(edits_before: Mapping[int, RowEdit], after: EditedTable) -> _Pairs:
    """The numbers of each edited row, before and after. An added row has none before it came, or after it went."""
    size = len(after.base)
    added = {id(after.edit_of(row)): row for row in range(size, len(after.rows))}
    pairs: _Pairs = [(row, row) for row in sorted({*edits_before, *after.edit_at}) if row < size]
    pairs += [(row, added.pop(id(edit), None)) for row, edit in edits_before.items() if row >= size]
    return pairs + [(None, row) for row in added.values()]


def _changed_names(before: EditedTable, after: EditedTable, pairs: _Pairs) -> dict[str, str | None]:
    """With a namesake left, or where names were only moved about, what refers to a name still means someone."""
    then, now = (Counter(row[0].strip() for row in table.rows[1:] if row) for table in (before, after))
    names: dict[str, str | None] = {}
    for old_row, row in ((old, row) for old, row in pairs if old is not None):
        shown = before.cell(old_row, 0).strip()
        old = shown if shown and then[shown] == 1 else known_as(before, old_row)
        new = None if row is None or row in after.deleted else after.cell(row, 0).strip()
        is_news = new is not None or old_row not in before.deleted
        if old and not now[old] and is_news and (new is None or (new and now[new] == 1)):
            names[old] = new
    return names


def _follow_in_cells(editor: Editor, kind: str, owners: str, names: NewNames) -> None:
    for one in references(editor.table, kind, owners, names):
        if one.is_needed:
            subject, word, project = editor.table.rows[one.row][:3]
            raise _still_needed(subject, word, project, one.row)
        if one.is_typed and one.new is None:
            editor.edit(one.row).went_with.append(one.old)
        elif one.is_typed and one.new:
            editor.set(one.row, one.column, one.new)


def _still_needed(subject: str, word: str, project: str, row: int) -> InputError:
    """To delete a prerequisite's rule with it would set free whatever needed it."""
    text = (
        f"{project} was not deleted, because {subject} cannot be taken without it. "
        f"Delete the rule first, if {subject} no longer needs it. Otherwise turn {project} down, or delete both."
    )
    rule = Message("rule-cited", f"{subject} {word} {project}", source=TITLES["rules"], row=row + 1)
    return InputError([Message("prerequisite-deleted", text), rule])


def follow_namesakes(current: OpenScenario, before: Sources, arrivals: Mapping[str, bytes]) -> None:
    """In every scenario's pins, once new files have changed what a name needs to tell it from its namesakes."""
    sources, every = current.workspace.sources, [one.terms for one in current.workspace.scenarios]
    if not any(getattr(terms, kind) for terms in every for kind in (*OPPOSITE, "start", *TASK_PINS)):
        return  # which saves reading the files twice
    old = current.cache.tables(current.key, before, {}).files
    own = {**old.files, **{name: opened(name, content, sources.options.encoding) for name, content in arrivals.items()}}
    new = Files(sources, {name: own[name] for name in sources.files})
    for kind in NAMED_IN:
        then, now = old.names(kind), new.names(kind)
        names = {name: now.called(then.full(name)) or name for name in then.marks}
        for terms in every:
            _follow_in_pins(terms, kind == "experts", names)


def _follow_in_pins(terms: Terms, are_people: bool, names: NewNames) -> None:
    place = 2 if are_people else 0
    for kind in (kind for kind in OPPOSITE if (kind in ("hire", "exclude")) == are_people):
        setattr(terms, kind, [new for old in getattr(terms, kind) if (new := names.get(old, old))])
    if not are_people:
        terms.start = {new: day for old, day in terms.start.items() if (new := names.get(old, old))}
        terms.shifts = {new: weeks for old, weeks in terms.shifts.items() if (new := names.get(old, old))}
    for kind in TASK_PINS:
        tasks = ((task, names.get(task[place], task[place])) for task in getattr(terms, kind))
        setattr(terms, kind, [(*task[:place], new, *task[place + 1 :]) for task, new in tasks if new])
