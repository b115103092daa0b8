"""What projects need, where another table says it: requirements, roles, or the standard team for a project's type."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from clusterhire.errors import quoted
from clusterhire.model.table import Parsed, Table
from clusterhire.model.values import Skill, fold
from clusterhire.model.working_time import units_in
from clusterhire.readers.tables.joins import Joined, name_rows, reference_to
from clusterhire.readers.tables.roster import Roster
from clusterhire.readers.tables.settings import Reading
from clusterhire.readers.tables.sheet import Columns, Sheet
from clusterhire.readers.tables.skill_columns import Known, skills_by_row
from clusterhire.readers.tables.skill_lists import Skills, headcounts, list_columns
from clusterhire.words import listing

TIME_FIELDS = ("load", "days", "start", "end", "duration")

Needs = list[tuple[str, int]]  # a project, and a row that says what it needs


def listed_needs(sheet: Sheet, work: Roster) -> Needs:
    if reference := reference_to(work, sheet, "project"):
        name_rows(sheet, reference, work, "project", strict=bool(sheet.reading.calendar))
    elif (column := sheet.column_of("project")) is not None:
        sheet.names = sheet.columns[column]
    elif sheet.rows:
        sheet.ask(["project"], "No column gives the project.")
    return [(name, at) for at, name in enumerate(sheet.names)]


def standard_needs(templates: Joined) -> Needs:
    return [
        (name.strip(), at)
        for main, rows in templates.rows.items()
        for name, own in dict(zip(main.names[::-1], rows[::-1], strict=False)).items()
        for at in own
    ]


def roles_table(sheet: Sheet, needs: Needs, held: Known) -> Table:
    """A row for each role. Where no column names roles, each skill is one, unless the table is called roles."""
    _name_as_skill(sheet)
    for at in (at for at in sheet.fields.get("days", ()) if len(units_in(sheet.in_english[at])) == 2):
        sheet.give(at, "load")  # hours a week are no effort
    skills, column = skills_by_row(sheet, held, set() if "role" in sheet.fields else None)
    timed = TIME_FIELDS if sheet.reading.calendar else ("days",)
    places = {name: at for name in ("role", "headcount", *timed) if (at := sheet.column_of(name)) is not None}
    if column is None and "role" not in places and needs:
        sheet.ask(["skills", "role"], "No column gives the skills or the role.")
    apart = "role" not in places and (
        not re.search(r"\b(roles?|positions?|seats)\b", fold(sheet.grid.name))
        or any(skill.headcount > 1 for own in skills for skill in own)
    )
    heads = headcounts(sheet, places["headcount"]) if "headcount" in places else [1] * len(sheet.rows)
    roles: dict[object, tuple[str, int, Skills, int]] = {}
    for project, at in (need for need in needs if heads[need[1]]):
        cells = tuple(sheet.columns[column][at] for column in places.values())
        if apart:
            roles |= {
                (project, at, skill): (project, at, (skill._replace(headcount=1),), heads[at] * skill.headcount)
                for skill in skills[at]
            }
            continue
        key = project, cells
        # A role may take a row for each of its skills.
        goes_on = (
            "role" in places
            and key in roles
            and len(skills[at]) == 1
            and fold(skills[at][0].label) not in {fold(one.label) for one in roles[key][2]}
        )
        if goes_on:
            roles[key] = (*roles[key][:2], roles[key][2] + skills[at], heads[at])
        else:
            roles[(project, at) if key in roles else key] = project, at, skills[at], heads[at]
    projects, rows, wanted, numbers = zip(*roles.values(), strict=True) if roles else ((), (), (), ())
    columns: Columns = {name: [sheet.columns[column][at] for at in rows] for name, column in places.items()}
    columns |= {"project": projects, "skills": Parsed(wanted), "headcount": numbers, "row": rows}
    places |= {name: at for at, name in sorted(sheet.used.items(), reverse=True) if name in ("project", "skills")}
    return replace(sheet.table(columns, places), rows=[sheet.rows[at] for at in rows])


def _name_as_skill(sheet: Sheet) -> None:
    """Beside a level and no skills, the role is the skill."""
    if "level" in sheet.fields and len(sheet.fields.get("role", ())) == 1 and not list_columns(sheet):
        sheet.give(sheet.fields["role"][0], "skills")


def is_timeless(table: Table) -> bool:
    """Whether it only lists skills, which then are as if they stood in the project's own row."""
    return table.columns.keys().isdisjoint(("role", *TIME_FIELDS)) and all(
        len(skills) == 1 for skills in table.columns["skills"]
    )


def as_requirements(tables: Iterable[Table], reading: Reading) -> dict[str, Skills]:
    """By project. Roles that ask for one skill add up, since each is a person."""
    found: dict[str, dict[str, Skill]] = defaultdict(dict)
    split, raised = [], []
    for table in tables:
        names: Sequence[str] = table.columns.get("role", [""] * len(table.rows))
        for project, role, skills, heads in zip(
            table.columns["project"], names, table.columns["skills"], table.columns["headcount"], strict=True
        ):
            split += [role] * (len(skills) > 1 and bool(role))
            for skill in skills or (Skill(role.strip()),) * bool(role.strip()):
                first = found[project].get(fold(skill.label), skill._replace(headcount=0))
                raised += [f"{quoted(skill.label)} on {project}"] * (first.level != skill.level)
                number = heads * skill.headcount
                level = max(first.level or 0, skill.level or 0) or None
                found[project][fold(skill.label)] = Skill(
                    first.label,
                    level,
                    first.headcount + number if role or first.level != skill.level else max(first.headcount, number),
                )
    if split:
        reading.warn(f"Without --calendar, each skill of a role such as {quoted(split[0])} may go to another person.")
    if raised:
        reading.warn(f"A skill that is asked for at two levels counts at the higher: {listing(raised, 3)}.")
    return {project: tuple(skills.values()) for project, skills in found.items()}
