"""What projects need, where another table says it: requirements, roles, or the standard team for a project's type."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from clusterhire.errors import quoted
from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model.input.dated_columns import DatedColumns
from clusterhire.model.input.table import FIRM_FIELDS, Findings, Parsed, Table
from clusterhire.model.input.working_time import units_in
from clusterhire.model.values import Skill, fold
from clusterhire.readers.cells.vocabulary import plain_header
from clusterhire.readers.tables.calendar.firm_columns import firm_values, incumbents_in
from clusterhire.readers.tables.rows.joins import Joined, name_rows, reference_to
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.readers.tables.sheets.sheet import Columns, Sheet
from clusterhire.readers.tables.skills.columns import KnownSkills, skills_by_row
from clusterhire.readers.tables.skills.lists import Skills, headcounts, list_columns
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


class _Role(NamedTuple):
    """One role of a project, and the row of the sheet that it is from."""

    project: str
    at: int
    skills: Skills
    headcount: int
    incumbents: tuple[str, ...] = ()


def roles_table(sheet: Sheet, needs: Needs, held: KnownSkills, people: Roster) -> Table:
    """A row for each role. Its column "row" says which of the sheet's it is from."""
    incumbents, splits = incumbents_in(sheet, people), firm_values(sheet, "split", skills=held)
    _name_as_skill(sheet)
    for days in sheet.fields.get("days", ()):
        if len(units_in(sheet.in_english[days])) == 2:  # hours a week are no effort
            sheet.give(days, "load")
    skills, column = skills_by_row(sheet, held, set() if "role" in sheet.fields else None)
    timed = TIME_FIELDS if sheet.reading.calendar else ("days",)
    places = {name: at for name in ("role", "headcount", *timed) if (at := sheet.column_of(name)) is not None}
    if column is None and "role" not in places and needs:
        sheet.ask(["skills", "role"], "No column gives the skills or the role.")
    heads = headcounts(sheet, places["headcount"]) if "headcount" in places else [1] * len(sheet.rows)
    holders = incumbents or [()] * len(sheet.rows)
    roles = [_Role(project, at, skills[at], heads[at], holders[at]) for project, at in needs if heads[at]]
    facts = [*places.values(), *(at for at, name in sheet.used.items() if name == "requirement")]
    if "role" not in places:
        roles = _one_for_each_skill(sheet, roles)
    elif not sheet.header.is_tidy:
        roles = _with_continuing_rows(sheet, roles, facts)
    if incumbents and not sheet.header.is_tidy:
        roles = _with_seats_joined(sheet, roles, [at for at in facts if at != places.get("headcount")])
    _warn_of_crowded_roles(sheet, roles, places.get("headcount"))
    projects, rows, wanted, numbers, named = zip(*roles, strict=True) if roles else ((), (), (), (), ())
    columns: Columns = {name: [sheet.columns[column][at] for at in rows] for name, column in places.items()}
    columns |= {"project": projects, "skills": Parsed(wanted), "headcount": numbers, "row": rows}
    columns |= {"person": named} if incumbents else {}
    columns |= {"split": [splits[at] for at in rows]} if splits else {}
    read_apart = ("project", "skills", *FIRM_FIELDS["roles"])
    places |= {name: at for at, name in sorted(sheet.used.items(), reverse=True) if name in read_apart}
    return replace(sheet.table(columns, places), rows=[sheet.rows[at] for at in rows])


def told_apart(table: Table, sheet: Sheet) -> Table:
    """A project may have one role in several phases, or at several grades. Rows that are just alike stay a fault."""
    if sheet.header.is_tidy:
        return table
    titles = table.columns.get("role", [""] * len(table.rows))
    names = [
        title.strip() or " and ".join(one.label for one in own)
        for title, own in zip(titles, table.columns["skills"], strict=True)
    ]
    groups = defaultdict(list)
    for at, (project, name) in enumerate(zip(table.columns["project"], names, strict=True)):
        groups[project, fold(name)].append(at)
    spare = [at for at in range(len(sheet.headers)) if sheet.used.get(at) in (None, "requirement", "start")]
    renamed = []
    for own in (own for own in groups.values() if len(own) > 1):
        rows = [table.columns["row"][at] for at in own]
        if len({tuple(column[row] for column in sheet.columns) for row in rows}) < len(rows):
            continue
        options = ([sheet.columns[column][row].strip() for row in rows] for column in spare)
        fitting = (
            marks for marks in options if len(set(marks)) == len(rows) and all(0 < len(mark) < 30 for mark in marks)
        )
        for at, mark in zip(own, next(fitting, None) or range(1, len(rows) + 1), strict=True):
            names[at] = f"{names[at]} ({mark})"
            renamed.append(names[at])
    if not renamed:
        return table
    sheet.note("roles-renamed", f"roles of one name in a project are told apart: {listing(renamed, 3)}.")
    skills = Parsed(own or (Skill(title.strip()),) for title, own in zip(titles, table.columns["skills"], strict=True))
    return replace(table, columns=table.columns | {"role": names, "skills": skills})


def _one_for_each_skill(sheet: Sheet, roles: list[_Role]) -> list[_Role]:
    """Where no column names roles, a row's skills are one person's only in a table that is called roles."""
    is_so_called = re.search(r"\b(roles?|positions?|seats)\b", plain_header(sheet.grid.name))
    if is_so_called and all(skill.headcount == 1 for role in roles for skill in role.skills):
        return roles
    return [
        role._replace(skills=(skill._replace(headcount=1),), headcount=role.headcount * skill.headcount)
        for role in roles
        for skill in role.skills
    ]


def _with_continuing_rows(sheet: Sheet, roles: list[_Role], facts: Collection[int]) -> list[_Role]:
    """A role may take a row for each of its skills."""
    found: dict[object, _Role] = {}
    for role in roles:
        key = role.project, *(sheet.columns[column][role.at] for column in facts)
        if (first := found.setdefault(key, role)) is role:
            continue
        is_new = len(role.skills) == 1 and fold(role.skills[0].label) not in {fold(one.label) for one in first.skills}
        if is_new and len({first.incumbents, role.incumbents} - {()}) < 2:
            found[key] = first._replace(
                skills=first.skills + role.skills, incumbents=first.incumbents or role.incumbents
            )
        else:
            found[role] = role
    return list(found.values())


def _with_seats_joined(sheet: Sheet, roles: list[_Role], facts: Collection[int]) -> list[_Role]:
    """A role may take a row for each of its people. Rows that differ only in who has them add up."""
    alike: dict[object, list[_Role]] = defaultdict(list)
    for role in roles:
        alike[role.project, frozenset(role.skills), *(fold(sheet.columns[at][role.at]) for at in facts)].append(role)
    joined = []
    for seats in alike.values():
        names = [name for seat in seats for name in seat.incumbents]
        if len(seats) == 1 or not names or len(set(names)) < len(names):
            joined += seats
            continue
        joined.append(seats[0]._replace(headcount=sum(seat.headcount for seat in seats), incumbents=tuple(names)))
        rows, role = listing([str(sheet.rows[seat.at]) for seat in seats]), joined[-1]
        sheet.note("seats-joined", f"rows {rows} are one role of {role.project}, for {role.headcount} people.")
    return joined


def _warn_of_crowded_roles(sheet: Sheet, roles: list[_Role], headcounts: int | None) -> None:
    """Several names beside no headcount may be as many seats, or people who share one."""
    unstated = (role for role in roles if headcounts is None or not sheet.columns[headcounts][role.at].strip())
    if crowded := [role.at for role in unstated if len(role.incumbents) > role.headcount]:
        rows = listing([f"row {sheet.rows[at]}" for at in dict.fromkeys(crowded)], 4)
        text = f"with no headcount, a role is one person's work, though several are named in {rows}. "
        fix = "Give the number of people under headcount."
        sheet.warn("crowded-role", text, fix, at=crowded[0], column=sheet.fields["person"][0])


def _name_as_skill(sheet: Sheet) -> None:
    """Beside a level and no skills, the role is the skill."""
    if "level" in sheet.fields and len(sheet.fields.get("role", ())) == 1 and not list_columns(sheet):
        sheet.give(sheet.fields["role"][0], "skills")


def is_timeless(table: Table) -> bool:
    """Whether it only lists skills, which then are as if they stood in the project's own row."""
    return _lists_skills(table) and table.columns.keys().isdisjoint(FIRM_FIELDS["roles"])


def _lists_skills(table: Table) -> bool:
    return table.columns.keys().isdisjoint(("role", *TIME_FIELDS)) and all(
        len(skills) == 1 for skills in table.columns["skills"]
    )


def take_loads_of_projects(roles: Table, projects: Sequence[Table], reading: Reading) -> None:
    """A list of skills is at each project's load, and stays so when it also says who does them."""
    if reading.calendar is None or not _lists_skills(roles):
        return
    columns, loads = DatedColumns([], reading.calendar, Findings()), dict[str, float]()  # faults are reported later
    for table in projects:
        loads |= zip(map(str.strip, table.columns["name"]), columns.shares(table, "load").tolist(), strict=True)
    roles.columns["load"] = [f"{100 * loads.get(name.strip(), 1):.10f}%" for name in roles.columns["project"]]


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
                if first.level != skill.level:
                    raised.append((skill.label, project))
                number = heads * skill.headcount
                level = max(first.level or 0, skill.level or 0) or None
                found[project][fold(skill.label)] = Skill(
                    first.label,
                    level,
                    first.headcount + number if role or first.level != skill.level else max(first.headcount, number),
                )
    if split:
        reading.warn(
            Message(
                "role-split",
                "Without ",
                Remedy("calendar"),
                f", each skill of a role such as {quoted(split[0])} may go to another person.",
                subjects=(Subject("value", split[0]),),
            )
        )
    if raised:
        shown = listing([f"{quoted(label)} on {project}" for label, project in raised], 3)
        subjects = Subject("skill", raised[0][0]), Subject("project", raised[0][1])
        reading.warn(
            Message(
                "level-raised",
                f"A skill that is asked for at two levels counts at the higher: {shown}.",
                subjects=subjects,
            )
        )
    return {project: tuple(skills.values()) for project, skills in found.items()}
