"""From a work history to links: two people with n joint projects are at distance 1/n."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from clusterhire.errors import quoted
from clusterhire.model.input.table import Table
from clusterhire.model.values import fold
from clusterhire.readers.cells.skills import literal
from clusterhire.readers.cells.vocabulary import says
from clusterhire.readers.files.grid import refuse
from clusterhire.readers.tables.network.links import link_table
from clusterhire.readers.tables.rows.joins import reference_to
from clusterhire.readers.tables.rows.roster import Names, Roster, stated_names
from clusterhire.readers.tables.sheets.sheet import Sheet

# A project of more people than this links each of them to one go-between, half the distance from each.
LARGE_PROJECT = 100
MOST_LINKS = 10_000_000
_MOST_COMBINATIONS = 3000


def history_table(sheets: Sequence[Sheet], people: Roster) -> Table:
    """A project that runs through several sheets, as through monthly timesheets, counts once."""
    teams: dict[str, set[str]] = defaultdict(set)
    for sheet in sheets:
        _add_teams(sheet, people, teams)
    return link_table(sheets[0], list(_links(teams, sheets[0].grid.source)))


def people_in(sheet: Sheet, people: Roster) -> Names | None:
    """The column that its header names, unless it names no expert and another does."""
    better = None if sheet.header.is_tidy else reference_to(people, sheet, "person")
    stated = better and stated_names(sheet.copy_on_trial(), "person")
    is_a_tie = len(sheet.fields.get("person", ())) > 1 and better and better.columns[0] in sheet.fields["person"]
    is_a_tie = is_a_tie and any(sheet.in_english[at] == "id" for at in sheet.fields["person"])  # the row's own
    if better and (not stated or is_a_tie or people.agreement(stated[0]) < better.agreement):
        return better.claim(sheet, "person"), better.columns[0]
    return stated_names(sheet, "person")


def _add_teams(sheet: Sheet, people: Roster, teams: dict[str, set[str]]) -> None:
    listed = sheet.column_of("members") if "person" not in sheet.fields and "first" not in sheet.fields else None
    found = people_in(sheet, people) if listed is None else (sheet.columns[listed], listed)
    if "project" not in sheet.fields and not any(sheet.headers) and sheet.unread():
        sheet.give(sheet.unread()[0], "project")
    project_column = sheet.column_of("project")
    if found is None or (project_column is None and listed is None):
        sheet.ask(["person" if found is None else "project"], "A history needs a project, and a person or members.")
        return
    cells = found[0]
    titles = (
        [f"{sheet.grid.name} {row}" for row in sheet.rows] if project_column is None else sheet.columns[project_column]
    )
    # A column called Staff or Team member may hold lists too.
    lists = listed is not None or len({*titles}) == len(titles)
    named = {cell: people.resolved(_members(cell, people) if lists else [cell.strip()]) for cell in set(cells)}
    time_off = {title for title in set(titles) if says(title, "time_off")}
    if time_off:
        sheet.note(
            "time-off-in-history", f"{quoted(min(time_off))} is time off, and links nobody.", column=project_column
        )
    for at, (title, cell) in enumerate(zip(titles, cells, strict=True)):
        if title.strip() and cell.strip():
            teams[fold(title)].update(() if title in time_off else named[cell])
        elif re.fullmatch(r"(grand |sub)?totals?:?", fold(title + cell)) or (listed is not None and title.strip()):
            sheet.passed_over.append(sheet.rows[at])
        else:
            sheet.fault(
                at,
                found[1] if title.strip() else project_column,
                "empty-cell",
                "The cell is empty. Fill it in, or delete the row.",
            )


def _members(cell: str, people: Roster) -> list[str]:
    names = literal(cell) if cell.lstrip().startswith("[") else None
    if not isinstance(names, list):
        names = re.split(r"[;|\n\r]", cell)
        names = cell.split(",") if len(names) == 1 and people.find(cell) is None else names
    return [str(name).strip() for name in names if str(name).strip()]


def _links(teams: dict[str, set[str]], source: str) -> Iterator[tuple[str, str, float]]:
    large_of: dict[str, frozenset[str]] = defaultdict(frozenset)
    joint: Counter[tuple[str, str]] = Counter()
    too_many = refuse(
        source,
        "too-many-links",
        "The history makes too many links. Leave out entries that everyone books, such as leave.",
    )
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
