"""Carries along whatever refers to a person or a project that is renamed or deleted."""

from collections.abc import Mapping

from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.api import OPPOSITE
from clusterhire.readers.tables.calendar.rule_sheets import rule_called
from clusterhire.workbench.changes.base import OpenScenario
from clusterhire.workbench.tables import OBJECT, RULE, SUBJECT, TAGGED, TITLES

_NAMED_IN: dict[str, dict[str, tuple[int, ...]]] = {
    "experts": {"bookings": (0,), "leave": (0,), "collaborations": (0, 1)},
    "projects": {"roles": (0,)},
}

NewNames = Mapping[str, str | None]  # by the old name; None for one that is deleted


def follow_names(current: OpenScenario, table: str, names: NewNames) -> None:
    """What refers to a renamed person or project follows it. What refers to a deleted one goes, but for links."""
    if table not in _NAMED_IN:
        return
    names = {old: new for old, new in names.items() if old and old != new}
    others = [row[0] for row in current.tables.tables[table].rows[1:] if row and row[0] in names]
    # With a namesake left, or where names were only moved about, the references still mean someone.
    names = {old: new for old, new in names.items() if others.count(old) == 1 and old not in names.values()}
    if not names:
        return
    for kind, columns in _NAMED_IN[table].items():
        if kind in current.tables.kinds:
            with current.editing(kind) as editor:
                for row, column in ((row, column) for row in range(1, editor.height) for column in columns):
                    if (old := editor.table.cell(row, column)) in names:
                        if (new := names[old]) is not None:
                            editor.set(row, column, new)
                        elif kind != "collaborations":
                            editor.delete(row)
    if "rules" in current.tables.kinds:
        _follow_in_rules(current, TAGGED[table], names)
    _follow_in_pins(current, table == "experts", names)


def _follow_in_rules(current: OpenScenario, kind: str, names: NewNames) -> None:
    deleted = {old for old, new in names.items() if new is None}
    with current.editing("rules") as editor:
        for row in range(1, editor.height):
            subject, word, project = (editor.table.cell(row, column).strip() for column in (SUBJECT, RULE, OBJECT))
            rule = rule_called(word)
            # A person and a project may have the same name, so the rule decides which its subject is.
            cells = {SUBJECT: subject} if rule is None or rule.subject_kind == kind else {}
            if kind == "project":
                cells[OBJECT] = project
                if rule and rule.needs_object and project in deleted and cells.get(SUBJECT) not in deleted:
                    raise _still_needed(subject, word, project, row)
            for column, old in cells.items():
                if old in deleted:
                    editor.delete(row)
                elif new := names.get(old):
                    editor.set(row, column, new)


def _still_needed(subject: str, word: str, project: str, row: int) -> InputError:
    """To delete a prerequisite's rule with it would set free whatever needed it."""
    text = (
        f"{project} was not deleted, because {subject} cannot be taken without it. "
        f"Delete the rule first, if {subject} no longer needs it. Otherwise turn {project} down, or delete both."
    )
    rule = Message("rule-cited", f"{subject} {word} {project}", source=TITLES["rules"], row=row + 1)
    return InputError([Message("prerequisite-deleted", text), rule])


def _follow_in_pins(current: OpenScenario, are_people: bool, names: NewNames) -> None:
    terms, place = current.scenario.terms, 2 if are_people else 0
    for kind in (kind for kind in OPPOSITE if (kind in ("hire", "exclude")) == are_people):
        setattr(terms, kind, [new for old in getattr(terms, kind) if (new := names.get(old, old))])
    if not are_people:
        terms.start = {new: day for old, day in terms.start.items() if (new := names.get(old, old))}
        terms.shifts = {new: weeks for old, weeks in terms.shifts.items() if (new := names.get(old, old))}
    tasks = ((task, names.get(task[place], task[place])) for task in terms.assign)
    terms.assign = [(*task[:2], new) if are_people else (new, *task[1:]) for task, new in tasks if new]
