"""From a sheet of experts or projects to a tidy table, with one row for each name."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from clusterhire.errors import quoted
from clusterhire.messages import Remedy
from clusterhire.model import values
from clusterhire.model.calendar import KINDS, STAFF
from clusterhire.model.input.table import Parsed, Table
from clusterhire.model.values import Skill, fold
from clusterhire.readers.tables.calendar.firm_columns import firm_values, kind_of_sheet
from clusterhire.readers.tables.entities.defaults import with_default, with_default_pay
from clusterhire.readers.tables.money.costs import pay_columns
from clusterhire.readers.tables.money.profits import amounts
from clusterhire.readers.tables.money.rule_columns import rule_amounts
from clusterhire.readers.tables.rows.joins import Joined
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.number_columns import numbers
from clusterhire.readers.tables.sheets.sheet import Columns, Sheet
from clusterhire.readers.tables.skills.columns import KnownSkills, skills_by_row
from clusterhire.readers.tables.skills.lists import Skills, has_one_a_row

_UNLIMITED = {"unlimited", "no limit", "∞"}
_DATED_FIELDS = ("availability", "from", "until", "start", "end", "latest_start", "duration", "load", "days")
_NO_SKILLS = {
    "experts": "The experts name no skills that a project asks for. "
    "Add a column of skills, or a table with a row for each person and skill.",
    "projects": "The projects name no skills that an expert has. "
    "Add a column of skills, a table of requirements, or a table of standard teams by type.",
}


def experts_table(
    sheet: Sheet,
    people: Roster,
    extras: Sequence[Joined],
    wanted: KnownSkills,
    more: Mapping[str, Skills] | None,
    facts: Sequence[Joined],
) -> Table:
    """`more` are the skills that other tables give each name, or None if there is no such table.

    `facts` are tables that give only a kind or a target.
    """
    firm = _kinds_and_targets(sheet, people, [*extras, *facts], wanted)
    kinds = zip(sheet.names, firm.get("kind", ()), strict=False)
    staff = {name for name, kind in kinds if kind == KINDS[STAFF]}
    columns, places = pay_columns(sheet, extras, staff, not set(firm.get("kind", ())).isdisjoint(KINDS[1:]))
    if not columns and sheet.reading.default_cost is None and not (staff and staff.issuperset(sheet.names)):
        fields = ["rate", "cost"] if sheet.reading.calendar else ["cost"]
        sheet.ask(fields, f"No column gives the {' or the '.join(fields)}.", more=(", or use ", Remedy("default-cost")))
    columns.setdefault("cost", [""] * len(sheet.rows))
    if (column := sheet.column_of("capacity")) is not None:
        columns["capacity"], places["capacity"] = _capacities(sheet, column), column
    for extra in (extra for extra in extras if "capacity" not in columns and extra.rows[sheet]):
        if (column := extra.sheet.column_of("capacity")) is not None:
            columns["capacity"] = extra.looked_up(sheet, _capacities(extra.sheet, column), "capacity")
    for_rules, their_places = rule_amounts(sheet, extras)
    table = _table(sheet, people, columns | for_rules | firm, places | their_places, wanted, more)
    has_rates = any("rate" in one.fields for one in (*people.sheets, *(extra.sheet for extra in extras)))
    return with_default(with_default_pay(table, sheet, has_rates), sheet, "capacity", sheet.reading.default_capacity)


def _kinds_and_targets(sheet: Sheet, people: Roster, extras: Sequence[Joined], wanted: KnownSkills) -> Columns:
    """Contractors have no targets, so among them alone a Target is about something else."""
    found = {"kind": firm_values(sheet, "kind", extras)}
    if kind := kind_of_sheet(sheet, people):
        found["kind"] = [own or kind for own in found["kind"] or [""] * len(sheet.rows)]
    if set(found["kind"] or ()) & set(KINDS[1:]) or sheet.choice_for("target"):
        found["target"] = firm_values(sheet, "target", extras, wanted)
    return {name: values for name, values in found.items() if values is not None}


def projects_table(
    sheet: Sheet,
    work: Roster,
    extras: Sequence[Joined],
    held: KnownSkills,
    more: Mapping[str, Skills] | None,
    facts: Sequence[Joined],
) -> Table:
    """Its profits are blank where no column gives them. `facts` are tables that give only a status."""
    columns: Columns = {"profit": [""] * len(sheet.rows)}
    if (statuses := firm_values(sheet, "status", [*extras, *facts])) is not None:
        columns["status"] = statuses
    places = {}
    if found := amounts(sheet):
        columns["profit"], places["profit"] = found
    for extra in extras:
        if found := amounts(extra.sheet):
            theirs = extra.looked_up(sheet, found[0], "profit")
            columns["profit"] = [
                own if own.strip() else other for own, other in zip(columns["profit"], theirs, strict=True)
            ]
    for_rules, their_places = rule_amounts(sheet, extras)
    return _table(sheet, work, columns | for_rules, places | their_places, held, more)


def _table(
    sheet: Sheet,
    roster: Roster,
    columns: Columns,
    places: dict[str, int],
    known: KnownSkills,
    more: Mapping[str, Skills] | None,
) -> Table:
    places |= {name: at for name in _DATED_FIELDS if (at := sheet.column_of(name)) is not None}
    columns |= {name: sheet.columns[places[name]] for name in _DATED_FIELDS if name in places}
    elsewhere = None if more is None else {fold(skill.label) for skills in more.values() for skill in skills}
    columns["skills"], column = skills_by_row(sheet, known, elsewhere)
    if column is not None:
        places["skills"] = column
    elif more is None and sheet.rows:
        sheet.ask(["skills"], _NO_SKILLS[sheet.kind], more=(" if one has them",))
    table = sheet.table({"name": sheet.names} | columns, {"name": roster.name_columns[sheet]} | places)
    if len(set(sheet.names)) < len(sheet.names) or not all(sheet.names):
        table = _one_row_each(sheet, table)
    if more:
        rows = zip(table.columns["name"], table.columns["skills"], strict=True)
        table.columns["skills"] = Parsed(highest((*own, *more.get(name.strip(), ()))) for name, own in rows)
    return table


def highest(skills: Skills) -> Skills:
    """Each skill once, at the highest level and headcount that it is given."""
    found: dict[str, Skill] = {}
    for skill in skills:
        first = found.setdefault(fold(skill.label), skill)
        level = max((one.level for one in (first, skill) if one.level is not None), default=None)
        found[fold(skill.label)] = first._replace(level=level, headcount=max(first.headcount, skill.headcount))
    return tuple(found.values())


def _capacities(sheet: Sheet, column: int) -> Sequence[str]:
    meaning = "Capacity is how many tasks a person can take. "
    fix = meaning, "Give whole numbers, or use ", Remedy("column", "capacity="), " to do without."
    if re.search(r"%|\b(hours?|hrs|days?|fte)\b", sheet.in_english[column]):
        sheet.fault(None, column, "bad-capacity", "This is not a number of tasks. ", *fix)
    cells = numbers(sheet, column)
    words = {
        cell: "" if fold(cell) in _UNLIMITED else re.sub(r" tasks?$", "", cell)
        for cell in set(cells)
        if not cell.isdigit()
    }
    for cell, plain in words.items():
        try:
            values.capacity(plain)
        except ValueError:
            words[cell] = ""
            for at in (at for at, one in enumerate(cells) if one == cell):
                sheet.fault(at, column, "bad-capacity", f"{quoted(cell)} is not a number of tasks. ", *fix)
    return [words.get(cell, cell) for cell in cells] if words.keys() - {""} else cells


def _one_row_each(sheet: Sheet, table: Table) -> Table:
    """Join the rows of a table with one for each skill. In any other, only exact repeats go."""
    names, skills = [name.strip() for name in table.columns["name"]], table.columns["skills"]
    listed = [at for at, name in sheet.used.items() if name == "skills"]
    alike = [(name, *(column[at] for column in sheet.columns)) for at, name in enumerate(names)]
    long = len(listed) == 1 and has_one_a_row(sheet, skills) and len(set(alike)) > len(set(names))
    groups: dict[object, list[int]] = defaultdict(list)
    for at, name in enumerate(names):
        groups[at if not name else name if long else alike[at]].append(at)
    first, again = next((rows for rows in groups.values() if len(rows) > 1), (0, 0))[:2]
    if again and not long:
        sheet.warn(
            "repeated-row",
            f"row {table.rows[again]} repeats row {table.rows[first]} exactly. Repeated rows count once.",
            at=again,
        )
    elif (
        again
        and sheet.in_english[listed[0]].endswith("s")
        and "level" not in sheet.used.values()
        and len(groups) > 0.75 * len(names)
    ):
        sheet.warn(
            "rows-joined",
            f"rows {table.rows[first]} and {table.rows[again]} were both taken to be of {quoted(names[first])}. ",
            "If not, tell the names apart.",
            at=again,
            about=names[first],
        )
    columns: Columns = {"name": [names[rows[0]] for rows in groups.values()]}
    columns["skills"] = Parsed(
        tuple(dict.fromkeys(skill for at in rows for skill in skills[at])) for rows in groups.values()
    )
    for fact in sorted(table.columns.keys() - columns.keys()):
        columns[fact] = [_agreed(sheet, table, fact, names[rows[0]], rows) for rows in groups.values()]
    return replace(table, columns=columns, rows=[table.rows[rows[0]] for rows in groups.values()])


def _agreed(sheet: Sheet, table: Table, fact: str, name: str, rows: list[int]) -> str:
    """The one value that a name's rows give, some of which may leave it blank."""
    cells = table.columns[fact]
    given = [at for at in rows if cells[at].strip()]
    for at in given[1:]:
        if _number_or_text(cells[at]) != _number_or_text(cells[given[0]]):
            both = " and ".join(f"{quoted(cells[one])} in row {table.rows[one]}" for one in (given[0], at))
            sheet.fault(
                at,
                None,
                "conflicting-rows",
                f"{quoted(name)} has the {fact} {both}. Make them agree, or tell the names apart.",
            )
    return str(cells[given[0]]) if given else ""


def _number_or_text(cell: str) -> object:
    try:
        return values.exact_number(cell)
    except ValueError:
        return fold(cell)
