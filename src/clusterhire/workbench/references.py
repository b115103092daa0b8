"""What refers to a person or a project follows it when it is renamed, and goes when it is deleted.

For rows that come from the files, this is worked out each time and never stored. So it holds for next week's rows too,
and ends when the person or the project is restored.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from clusterhire.model.api import RULE_FIELDS
from clusterhire.readers.tables.calendar.rule_sheets import rule_called
from clusterhire.workbench.edits import EditedTable
from clusterhire.workbench.layouts import cell_of

SUBJECT, RULE, OBJECT, AMOUNT = range(len(RULE_FIELDS))  # the columns of the rules
NAMED_IN: dict[str, dict[str, tuple[int, ...]]] = {
    "experts": {"bookings": (0,), "leave": (0,), "collaborations": (0, 1), "rules": (SUBJECT,)},
    "projects": {"roles": (0,), "rules": (SUBJECT, OBJECT)},
}

NewNames = Mapping[str, str | None]  # by the old name; None for one that is deleted


class Reference(NamedTuple):
    """A cell that names a person or a project which has been renamed or deleted."""

    row: int
    column: int
    old: str
    new: str | None
    is_typed: bool
    is_needed: bool  # the row is a rule, and another project cannot be taken without this one


def references(table: EditedTable, kind: str, owners: str, names: NewNames) -> Iterator[Reference]:
    """In a table of one `kind`, to the experts or the projects. Links outlast a person, as paths run through anyone."""
    for row in range(1, len(table.rows)):
        cells = table.hidden.get(row) or table.rows[row]
        for column in NAMED_IN[owners][kind]:
            if (old := cell_of(cells, column).strip()) not in names or (kind, names[old]) == ("collaborations", None):
                continue
            rule = rule_called(cell_of(cells, RULE).strip()) if kind == "rules" else None
            # A person and a project may have the same name, so the rule decides which its subject is.
            if rule and column == SUBJECT and f"{rule.subject_kind}s" != owners:
                continue
            stays = row not in table.hidden and names.get(cell_of(cells, SUBJECT).strip(), "") is not None
            is_needed = bool(rule and rule.needs_object and column == OBJECT and stays and names[old] is None)
            yield Reference(row, column, old, names[old], (row, column) in table.was, is_needed)


def carry_along(tables: Mapping[str, EditedTable]) -> None:
    """A rule that needs a deleted project stays, as a fault, since without it another project would be set free."""
    for owners, kinds in NAMED_IN.items():
        names = new_names(tables[owners]) if owners in tables else {}
        for kind in (kind for kind in kinds if names and kind in tables):
            table = tables[kind]
            for one in list(references(table, kind, owners, names)):
                if one.is_typed or one.is_needed or one.row in table.deleted:
                    continue
                if one.new is None:
                    table.hide(one.row)
                else:
                    table.carry(one.row, one.column, one.new)


def known_as(table: EditedTable, row: int) -> str:
    """The name that refers to a row. It stays as it was while the row's own is blank, or is another's too."""
    edit = table.edit_of(row)
    return (edit and edit.known_as) or cell_of(table.own_cells(row), 0)


def last_name(table: EditedTable, row: int) -> str:
    """What a row is called, or was when it was deleted."""
    edit = table.edit_of(row)
    typed = (cell.now for cell in (edit.cells if edit else ()) if table.column_for(cell, row) == 0)
    return next(typed, cell_of(table.own_cells(row), 0)).strip()


def new_names(table: EditedTable) -> dict[str, str | None]:
    """By the names in the files."""
    live = {row: table.cell(row, 0).strip() for row in table.edit_at if row not in table.deleted}
    # An added row takes over what refers to its name, and so does one onto which the names were only moved about.
    heirs = {name for row, name in live.items() if row >= len(table.base) or name != known_as(table, row)}
    gone = {last_name(table, row) for row in table.deleted} - heirs
    names: dict[str, str | None] = {}
    for row in (row for row in table.edit_at if row < len(table.base)):
        old, new = table.base[row][0], known_as(table, row)
        if (new in gone and live.get(row) != new) or (row in table.deleted and new not in heirs):
            names[old] = None
        elif new != old:
            names[old] = new
    return names
