"""Sorts the grids beside the main tables by their kinds, and picks among those of one kind."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from clusterhire.messages import Message
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import DATED_KINDS
from clusterhire.readers.cells.vocabulary import mentions, words
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.calendar.periods import with_days_dated
from clusterhire.readers.tables.discovery.firm_tables import roles_with_people, tables_of_facts
from clusterhire.readers.tables.discovery.folder import Folder
from clusterhire.readers.tables.discovery.table_kinds import NETWORK_KINDS, PAY_FIELDS, ExtraTable, MainTables
from clusterhire.readers.tables.rows.joins import AGREES
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.header import ROWS_ABOVE_HEADER, ROWS_JUDGED


class ExtraGrids(NamedTuple):
    """The extra tables, by kind.

    Beside the tidy kinds there are: schedule, codes, about_people, about_projects, by_title, templates,
    kinds_and_targets and statuses.
    """

    grids: dict[str, list[Grid]]
    with_skills: set[Grid]  # those that give the experts theirs


def extra_grids(folder: Folder, people: Roster, work: Roster, spare: Sequence[Grid]) -> ExtraGrids:
    """`spare` grids were given as experts or projects but are not the main ones, so they must be extra tables."""
    mains, found = MainTables(people, work, folder.grids), defaultdict[str, list[ExtraTable]](list)
    if folder.closed and not mains.are_complete():
        folder.open(lambda file: fold(file.stem) not in ("bookings", "leave", "holidays"))
    folder.grids = [_upright(grid, mains) for grid in folder.grids]
    if folder.reading.calendar:
        folder.grids = list(map(with_days_dated, folder.grids))
        folder.given |= {
            kind: list(map(with_days_dated, own)) for kind, own in folder.given.items() if kind in DATED_KINDS
        }
    extras = [ExtraTable(grid, mains) for grid in (*spare, *folder.grids)]
    kinds = {extra.grid: extra.kind() for extra in extras}
    if folder.reading.calendar:
        kinds |= roles_with_people(kinds, people, work, "roles" in folder.given)
        kinds |= tables_of_facts(kinds, people, work)
    for extra in extras:
        kind = kinds[extra.grid]
        if kind and kind not in folder.given and (kind != "rules" or extra.is_dated):
            found[kind].append(extra)
        elif extra.grid in spare:
            message = "No column of it names the experts or the projects, or it adds nothing to them. Leave it out."
            folder.reading.findings.faults.append(Message("unrelated-table", message, source=extra.grid.source))
    for kind in NETWORK_KINDS:
        found[kind] = _best_named(kind, found[kind], folder.is_settled)
    skilled = [extra for kind in ("about_people", "by_title") for extra in found[kind] if extra.gives_skills]
    chosen = [extra for extra in skilled if "skills" in extra.hints or extra.grid in spare] or skilled
    useless = {
        one for one in skilled if one not in chosen and not one.has("experts", *PAY_FIELDS, "capacity", "availability")
    }
    grids = defaultdict(
        list, {kind: folder.take(one.grid for one in own if one not in useless) for kind, own in found.items()}
    )
    for kind in (*NETWORK_KINDS, *DATED_KINDS):
        for grid in folder.given.get(kind, ()):
            is_schedule = kind in DATED_KINDS and kind != "rules" and ExtraTable(grid, mains).is_schedule()
            grids["schedule" if is_schedule else kind].append(grid)
    return ExtraGrids(grids, {extra.grid for extra in chosen})


def _upright(grid: Grid, mains: MainTables) -> Grid:
    """The grid with a row for each person, where a matrix of skills has the people across its top."""
    top = next((at for at, row in enumerate(grid.rows[:ROWS_ABOVE_HEADER]) if sum(map(bool, row)) > 2), None)
    if top is None or fold(grid.name) in NETWORK_KINDS or not mains.people_lack_skills:
        return grid
    across, down = grid.rows[top][1:], (row[0] for row in grid.rows[top + 1 : ROWS_JUDGED] if row)
    names = [cell for cell in across if contents.is_text(cell) and mains.people.find(cell)]
    if len(names) < max(2, AGREES * len(across)) or mains.people.agreement(down) >= AGREES:
        return grid
    rows = [list(column) for column in zip_longest(*[[]] * top, ["Name", *across], *grid.rows[top + 1 :], fillvalue="")]
    return replace(grid, rows=rows, is_turned=True, banners=set(), hidden_rows=set(), unmended=None)


def _best_named(kind: str, extras: list[ExtraTable], only_tidy: bool) -> list[ExtraTable]:
    """Those with the tidy name; failing that, with a name like it; failing that, all."""
    fresh = [extra for extra in extras if not mentions(extra.grid.name, words("stale") - {"past", "history"})] or extras
    if only_tidy or any(extra.name == kind for extra in extras):
        return [extra for extra in extras if extra.name == kind]
    return [extra for extra in fresh if extra.is_named(kind)] or fresh
