"""Over dates, a scenario's tables have each project's skills as roles. Two cells of its own row can then mislead."""

from collections import Counter
from collections.abc import Iterator

from clusterhire.messages import Cell, Message
from clusterhire.words import count
from clusterhire.workbench.tables import TITLES, Tables


def role_doubts(tables: Tables) -> Iterator[Message]:
    """About a load or skills that were typed for a project that has roles."""
    if not (tables.is_dated and "projects" in tables.edits):
        return
    projects, fields = tables.tables["projects"], tables.fields["projects"]
    roles = Counter(row[0].strip() for row in tables.tables["roles"].rows[1:] if row)
    skills, load = fields.index("skills"), fields.index("load")
    for row, column in projects.was:
        name = projects.cell(row, 0).strip()
        if column not in (skills, load) or not (projects.cell(row, column).strip() and roles[name]):
            continue
        cell, own = Cell(TITLES["projects"], row + 1, column), count(roles[name], "role")
        if column == skills:
            text = f"{name} needs these skills as well as its {own}. To change what it already needs, go to Roles."
            yield Message("skills-beside-roles", text, cell=cell)
        else:
            text = f"This load is only for skills in this row, and not for the {own} of {name}. Set it under Roles."
            yield Message("load-beside-roles", text, cell=cell)
