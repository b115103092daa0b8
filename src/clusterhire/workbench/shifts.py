"""A start that is pinned beyond what the tables allow makes room for itself, for as long as the pin stands.

A late one raises the project's latest start, so that its delay is still charged. An early one moves its dates.
"""

from collections.abc import Mapping
from copy import deepcopy

from clusterhire.model.api import data_of, iso
from clusterhire.words import count
from clusterhire.workbench.document.sources import Edits
from clusterhire.workbench.edits import Editor
from clusterhire.workbench.tables import Tables

_Days = dict[tuple[str, ...], dict[str, int]]  # by the first cells of a row, and by field


def shift_in_words(weeks: int) -> str:
    return f"{count(abs(weeks), 'week')} {'late' if weeks > 0 else 'early'}"


def with_shifts(tables: Tables, edits: Edits, shifts: Mapping[str, int]) -> Edits:
    """A copy of the `edits` that gave `tables`, which also lets each project start so many weeks from its own start."""
    data = data_of(tables.result.problem) if tables.result.problem else None
    if data is None or (calendar := data.calendar) is None:
        return edits
    projects: _Days = {}
    roles: _Days = {}
    for at, name in enumerate(data.projects.names):
        days = 7 * shifts.get(name, 0)
        if days > 7 * calendar.most_slip[at]:
            projects[(name,)] = {"latest_start": calendar.start[at] + days}
        elif days < 0:
            own = {"start": calendar.start[at], "end": calendar.end[at], "latest_start": calendar.latest_start[at]}
            projects[(name,)] = {field: day + days for field, day in own.items()}
            for role in calendar.roles_of(at):
                start, end = calendar.roles.start[role] + days, calendar.roles.end[role] + days
                roles[name, calendar.roles.names[role]] = {"start": start, "end": end}
    edits = deepcopy(edits)
    _set_days(tables, edits, "projects", projects)
    _set_days(tables, edits, "roles", roles)
    return edits


def _set_days(tables: Tables, edits: Edits, kind: str, days: _Days) -> None:
    """A role's blank date follows its project."""
    table, is_project = tables.tables[kind], kind == "projects"
    editor = Editor(table, edits.setdefault(kind, []), tables.records(kind))
    for row in range(1, len(table.rows)):
        names = tuple(table.cell(row, column).strip() for column in range(1 if is_project else 2))
        for field, day in days.get(names, {}).items():
            column = tables.fields[kind].index(field)
            if is_project or table.cell(row, column):
                editor.set(row, column, iso(day))
    editor.finish()
