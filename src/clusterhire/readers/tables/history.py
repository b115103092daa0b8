"""From a work history to links: two people with n joint projects are at distance 1/n."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations

from clusterhire.model.table import Table
from clusterhire.model.values import fold
from clusterhire.readers.cells.skills import literal
from clusterhire.readers.files.grid import refuse
from clusterhire.readers.tables.entities import people_names
from clusterhire.readers.tables.links import Rename, link_table
from clusterhire.readers.tables.sheet import Sheet

# A project of more people than this links each of them to one go-between, half the distance from each.
LARGE_PROJECT = 100
MOST_LINKS = 10_000_000
_MOST_COMBINATIONS = 3000


def history_table(sheet: Sheet, rename: Rename, is_expert: Callable[[str], bool]) -> Table | None:
    project_column = sheet.column_of("project")
    listed = sheet.column_of("members") if "person" not in sheet.fields and "first" not in sheet.fields else None
    found = people_names(sheet, "person") if listed is None else (sheet.columns[listed], listed)
    if found is None or (project_column is None and listed is None):
        sheet.ask(["person" if found is None else "project"], "A history needs a project, and a person or members.")
        return None
    cells = found[0]
    titles = [str(row) for row in sheet.rows] if project_column is None else sheet.columns[project_column]
    # A column called Staff or Team member may hold lists too.
    lists = listed is not None or len({*titles}) == len(titles)
    people = {cell: rename(_members(cell, is_expert) if lists else [cell.strip()]) for cell in set(cells)}
    teams: dict[str, set[str]] = defaultdict(set)
    for at, (title, cell) in enumerate(zip(titles, cells, strict=True)):
        if title.strip() and cell.strip():
            teams[fold(title)].update(people[cell])
        elif re.fullmatch(r"(grand |sub)?totals?:?", fold(title + cell)) or (listed is not None and title.strip()):
            sheet.passed_over.append(sheet.rows[at])
        else:
            sheet.fault(
                at, found[1] if title.strip() else project_column, "The cell is empty. Fill it in, or delete the row."
            )
    return link_table(sheet, list(_links(teams, sheet.grid.source)))


def _members(cell: str, is_expert: Callable[[str], bool]) -> list[str]:
    names = literal(cell) if cell.lstrip().startswith("[") else None
    if not isinstance(names, list):
        names = re.split(r"[;|\n\r]", cell)
        names = cell.split(",") if len(names) == 1 and not is_expert(cell.strip()) else names
    return [str(name).strip() for name in names if str(name).strip()]


def _links(teams: dict[str, set[str]], source: str) -> Iterator[tuple[str, str, float]]:
    large_of: dict[str, frozenset[str]] = defaultdict(frozenset)
    joint: Counter[tuple[str, str]] = Counter()
    too_many = refuse(source, "The history makes too many links. Leave out entries that everyone books, such as leave.")
    for title, team in teams.items():
        if len(team) > LARGE_PROJECT:
            large_of.update({person: large_of[person] | {title} for person in team})
        else:
            joint.update(combinations(sorted(team), 2))
        if len(joint) > MOST_LINKS:
            raise too_many
    for (a, b), count in joint.items():
        yield a, b, 1 / (count + len(large_of[a] & large_of[b]))

    # Each set of large projects that two people share has its go-between, so that their distance too is 1/n.
    kinds = set(large_of.values())
    if len(kinds) > _MOST_COMBINATIONS:
        raise too_many
    shared = (kinds | {one & other for one, other in combinations(kinds, 2)}) - {frozenset()}
    if len(shared) > _MOST_COMBINATIONS:
        raise too_many
    for titles in sorted(map(sorted, shared)):
        hub = f"(project {' + '.join(titles)})"
        yield from (
            (person, hub, 0.5 / len(titles)) for person in set.intersection(*(teams[title] for title in titles))
        )
