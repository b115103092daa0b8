"""A role's incumbents follow a person who is renamed. One who is deleted leaves the role, and the role stays."""

from collections.abc import Collection

from clusterhire.readers.tables.calendar.firm_cells import names_in
from clusterhire.workbench.edits import EditedTable, Editor
from clusterhire.workbench.references import NewNames, known_as, last_name, new_names
from clusterhire.writers.tidy import names_cell


def carry_incumbents(people: EditedTable, roles: EditedTable) -> None:
    """Nothing is stored, so whoever is restored has their roles again. Typed cells have already followed any rename."""
    if not people.edits:
        return
    known, column = _names(people), _column(roles)
    gone = dict.fromkeys({name(people, row) for row in people.deleted for name in (last_name, known_as)} - known)
    in_the_files = new_names(people)
    for row in range(1, len(roles.rows)):
        cell = roles.cell(row, column)
        if cell != (new := _followed(cell, gone if (row, column) in roles.was else in_the_files, known)):
            roles.carry(row, column, new)


def rename_typed_incumbents(people: EditedTable, roles: Editor, names: NewNames) -> None:
    """`people` are as they were before these `names` changed."""
    renamed, column = {old: new for old, new in names.items() if new}, _column(roles.table)
    for row in (row for row, at in roles.table.was if at == column and renamed):
        edit = roles.table.edit_of(row)
        typed = next(one.now for one in (edit.cells if edit else ()) if roles.table.column_for(one, row) == column)
        if typed != (new := _followed(typed, renamed, _names(people))):
            roles.set(row, column, new)


def _column(roles: EditedTable) -> int:
    return roles.base[0].index("person")


def _names(people: EditedTable) -> set[str]:
    return {row[0].strip() for row in people.rows[1:] if row}


def _followed(cell: str, names: NewNames, known: Collection[str]) -> str:
    listed = names_in(cell, lambda name: name in names or name in known) if cell and names else []
    if not any(name in names for name in listed):
        return cell
    return names_cell([new for old in listed if (new := names.get(old, old))], known.__contains__)
