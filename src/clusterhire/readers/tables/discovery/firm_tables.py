"""The extra tables that the firm's columns mark out: roles with people in them, and lists of kinds or statuses.

This comes after every other test, since each depends on what the other tables have turned out to be.
"""

from collections.abc import Mapping, Sequence

from clusterhire.messages import Cell, Message, Remedy
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import DATED_KINDS, TIDY_KINDS, named_like, ranks_of
from clusterhire.readers.cells.vocabulary import mentions, words
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.calendar.firm_columns import candidates
from clusterhire.readers.tables.rows.joins import Joined, reference_to
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.rows.totals_and_notes import drop_totals_and_notes
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.columns import KnownSkills, has_skills

Kinds = Mapping[Grid, str | None]

_GIVE_NEEDS = frozenset({"roles", "templates", "schedule"})
_WITH_PEOPLE = (None, "bookings", "history", "collaborations")  # what roles that name people are at first taken for


def roles_with_people(kinds: Kinds, people: Roster, work: Roster, has_roles: bool) -> Kinds:
    """A table that says who does what is one of roles if it is called so, or if nothing else says what projects need.

    `has_roles` says that the user has named a table of them.
    """
    reading, held = work.sheets[0].reading, KnownSkills(people.sheets)
    names = {*TIDY_KINDS, *DATED_KINDS} - {"roles"}
    grids = [grid for grid, kind in kinds.items() if kind in _WITH_PEOPLE and fold(grid.name) not in names]
    sheets = {grid: Sheet.on_trial(grid, "roles", reading) for grid in grids if not has_roles and not _is_stale(grid)}
    if not (
        grids := [
            grid for grid, one in sheets.items() if _has_people(one, people) and reference_to(work, one, "project")
        ]
    ):
        return {}
    named = [grid for grid in grids if named_like(grid.name)[:1] == ["roles"]]
    if _GIVE_NEEDS.isdisjoint(kinds.values()) and not _lists_needs(work, held):
        unnamed = [grid for grid in grids if {"history", "bookings"}.isdisjoint(named_like(grid.name))]
        best = named or unnamed or grids
        return {grid: "roles" for grid in best if "role" in sheets[grid].fields or has_skills(sheets[grid], held)}
    asking = [grid for grid in named if _asks_for_skills(sheets[grid], held)]
    return {grid: "roles" for grid in asking if _settle_for_roles(grid, kinds[grid], work)}


def _settle_for_roles(grid: Grid, kind: str | None, work: Roster) -> bool:
    """Rows that all name someone stay bookings or a history, unless each is a different role of a project to plan."""
    if kind not in ("bookings", "history"):
        return True
    reading = work.sheets[0].reading
    sheet = Sheet.of(grid, "roles", reading.on_trial())
    drop_totals_and_notes(sheet)
    if not all(cell.strip() for at in _person_columns(sheet) for cell in sheet.columns[at]):
        return True
    projects = reference.cells(sheet) if (reference := reference_to(work, sheet, "project")) else [""] * len(sheet.rows)
    titles = (sheet.columns[at] for at in sheet.fields.get("role") or sheet.fields.get("skills") or [])
    is_roles = all(map(work.find, projects)) and len(set(zip(projects, *titles, strict=True))) == len(projects)
    read_as, other = ("roles", kind) if is_roles else (kind, "roles")
    parts = f"it says who does what, and was read as the {read_as}. If it is the {other}, use ", Remedy(other), "."
    reading.warn(Message("roles-or-bookings", *parts, source=grid.source, cell=Cell(grid.source)))
    return is_roles


def _is_stale(grid: Grid) -> bool:
    return mentions(grid.name, words("stale"))


def _person_columns(sheet: Sheet) -> list[int]:
    """Even one that the user has turned off, which leaves the table what it is."""
    headed = [at for at, header in enumerate(sheet.headers) if "person" in ranks_of(header[:200], "roles", True)]
    return [column.at for column in candidates(sheet, "person") if column.is_chosen] or headed


def _has_people(sheet: Sheet, people: Roster) -> bool:
    """Under any header, if some roles have nobody: bookings and a history name someone in every row."""
    if _person_columns(sheet):
        return True
    who = reference_to(people, sheet) if sheet.reading.infers else None
    return who is not None and not all(map(people.find, who.cells(sheet)))


def _lists_needs(work: Roster, held: KnownSkills) -> bool:
    """An empty column of skills lists none."""
    return any(
        has_skills(sheet, held) and all(any(sheet.columns[at]) for at in sheet.fields.get("skills", ()))
        for sheet in work.sheets
    )


def _asks_for_skills(sheet: Sheet, held: KnownSkills) -> bool:
    """A role may be named for its skill."""
    roles = (cell for at in sheet.fields.get("role", ()) for cell in set(sheet.columns[at]))
    return has_skills(sheet, held) or any(fold(role) in held for role in roles)


def tables_of_facts(kinds: Kinds, people: Roster, work: Roster) -> Kinds:
    """Those of no other use that give a kind, a target or a status, where the main table has none."""
    spare = [grid for grid, kind in kinds.items() if kind is None and not _is_stale(grid)]
    if not spare:
        return {}
    found = dict.fromkeys(_giving("status", spare, work), "statuses")
    with_kinds = _giving("kind", spare, people)
    joined = [grid for grid, kind in kinds.items() if kind in ("about_people", "by_title")]
    has_kinds = with_kinds or _has("kind", people.sheets) or _giving("kind", joined, people)
    with_targets = _giving("target", spare, people) if has_kinds else []
    return found | dict.fromkeys([*with_kinds, *with_targets], "kinds_and_targets")


def _has(field: str, sheets: Sequence[Sheet]) -> bool:
    return any(column.is_borne_out for sheet in sheets for column in candidates(sheet, field))


def _giving(field: str, grids: Sequence[Grid], roster: Roster) -> list[Grid]:
    reading = roster.sheets[0].reading
    headed = [grid for grid in grids if candidates(Sheet.on_trial(grid, roster.kind, reading), field)]
    if not headed or all(_has(field, [sheet]) for sheet in roster.sheets):
        return []
    return [grid for grid in headed if _gives(field, grid, roster)]


def _gives(field: str, grid: Grid, roster: Roster) -> bool:
    """A target may go by grade, but a kind or a status only by name."""
    reading = roster.sheets[0].reading
    sheet = Sheet.of(grid, roster.kind, reading.on_trial())
    drop_totals_and_notes(sheet)
    if field != "target" and not reference_to(roster, sheet):
        return False
    joined = Joined.by_anything(sheet, roster.with_left_out())
    columns = (column for rows in joined.rows.values() if any(rows) for column in candidates(sheet, field, rows))
    if not any(column.is_borne_out for column in columns):
        return False
    for fault in sheet.reading.findings.faults[:1]:  # the plan can do without this table
        reading.warn(fault.within("file-passed-over", f"Passed over a table that may give the {field}. "))
    return not sheet.reading.findings.faults
