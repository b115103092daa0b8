"""Roles from what a project's own row says: its effort, its hours for each trade, and what it asks of everyone."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from math import ceil, isnan

from clusterhire.messages import Message
from clusterhire.model.input.dated_columns import DatedColumns
from clusterhire.model.input.table import Parsed, Table, rows_of
from clusterhire.model.values import Skill, fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.vocabulary import cues, mentions, says, words
from clusterhire.readers.tables.calendar.horizon import Horizon, with_columns
from clusterhire.readers.tables.entities.tidy_table import highest
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.sheets.unread import Column
from clusterhire.readers.tables.skills.columns import KnownSkills
from clusterhire.readers.tables.skills.lists import Skills
from clusterhire.words import listing

_AROUND_A_TRADE = re.compile(
    r"(?i)[(\[].*?[)\]]|%|(?<![^\W_])(hours?|hrs?|h|days?|ftes?|effort|est|estimated?|planned|required|needed|man|person|stunden|tage)(?![^\W_])"
)


def efforts_by_skill(sheet: Sheet, held: KnownSkills) -> list[Table]:
    """A table of roles for each column such as SQL hours."""
    if sheet.header.is_tidy or not sheet.reading.infers:
        return []
    guessed = [at for name in ("days", "load") for at in sheet.fields.get(name, ()) if name in sheet.header.likely]
    columns = (Column(sheet, at) for at in sorted({*sheet.unread(), *guessed}))
    timed = {
        one: _trade(sheet.headers[one.at], held)
        for one in columns
        if one.cells and (one.has_efforts or _is_in_ftes(one))
    }
    if not any(fold(trade) in held for trade in timed.values()):
        return []
    is_no_trade = words("other_fact") | words("summary") | cues("days")
    trades = {
        one: trade
        for one, trade in timed.items()
        if fold(trade) in held or (trade and not mentions(trade, is_no_trade))
    }
    titles = listing([sheet.title(one.at) for one in trades], 3)
    sheet.note(
        "efforts-by-skill",
        f"{titles} give the work for each skill, and no level.",
        column=min(one.at for one in trades),
    )
    return [_roles_of_trade(sheet, one, trade) for one, trade in trades.items()]


def _is_in_ftes(column: Column) -> bool:
    return "fte" in column.header.split() and bool(column.shares)


def _trade(header: str, held: KnownSkills) -> str:
    bare = " ".join(_AROUND_A_TRADE.sub(" ", header).replace("_", " ").split()).strip(" -:,")
    return header.strip() if fold(header) in held else bare


def _roles_of_trade(sheet: Sheet, column: Column, trade: str) -> Table:
    sheet.release(column.at)
    cells, field, size = sheet.use(column.at, "effort"), "days" if column.has_efforts else "load", len(sheet.rows)
    roles = {"project": sheet.names, "role": [trade] * size, field: cells, "headcount": [1] * size}
    table = sheet.table(roles, dict.fromkeys(("role", "skills", field), column.at))
    rows = [
        at
        for at, cell in enumerate(cells)
        if cell.strip() and not says(cell, "nothing") and contents.number_in(cell) != 0
    ]
    return with_columns(rows_of(table, rows), skills=Parsed([(Skill(trade),)] * len(rows)))


def as_roles(projects: Table, names: Collection[str]) -> Table:
    """The skills in these projects' own rows, which they lose, as a table of roles."""
    own = Parsed(projects.columns["skills"])
    pairs = [
        (at, skill) for at, name in enumerate(projects.columns["name"]) if name.strip() in names for skill in own[at]
    ]
    for at, _ in pairs:
        own[at] = ()
    projects.columns["skills"] = own
    rows = rows_of(projects, [at for at, _ in pairs])
    columns = {
        "project": [name.strip() for name in rows.columns["name"]],
        "role": [skill.label for _, skill in pairs],
        "skills": Parsed((skill._replace(headcount=1),) for _, skill in pairs),
        "headcount": [skill.headcount for _, skill in pairs],
    }
    return replace(rows, columns=columns | {name: rows.columns[name] for name in ("load",) if name in rows.columns})


def with_qualifications(roles: Table, by_row: Sequence[Skills] | None, by_project: Mapping[str, Skills]) -> Table:
    """A role keeps the name that it had without them."""
    if by_row is None and not by_project:
        return roles
    names, skills = list(roles.columns.get("role", [""] * len(roles.rows))), Parsed()
    for at, (project, own) in enumerate(zip(roles.columns["project"], roles.columns["skills"], strict=True)):
        own = own or (Skill(names[at].strip()),) * bool(names[at].strip())
        names[at] = names[at].strip() or " and ".join(skill.label for skill in own)
        more = (*(by_row[roles.columns["row"][at]] if by_row else ()), *by_project.get(project.strip(), ()))
        skills.append(highest((*own, *more)) if own else own)
    return with_columns(roles, role=names, skills=skills)


def efforts_of(projects: Table, horizon: Horizon, sheet: Sheet) -> dict[str, tuple[float, int]]:
    """By name, for those with an effort and no load: that in days, and their working days."""
    if "days" not in projects.columns:
        return {}
    efforts = DatedColumns([], horizon.settings, sheet.reading.findings).efforts(projects).tolist()
    loads = projects.columns.get("load", [""] * len(efforts))
    rows = zip(
        projects.columns["name"],
        efforts,
        horizon.working_days(*horizon.spans_within(projects)).tolist(),
        loads,
        strict=True,
    )
    found = {
        name.strip(): (days, working)
        for name, days, working, load in rows
        if days > 0 and not isnan(days) and not load.strip()
    }
    if (
        found
        and not sheet.choice_of("days", column := projects.positions["days"])
        and "days" not in sheet.header.likely
    ):
        text = (
            f"by column {sheet.label(column)}, a project's effort is shared evenly by its roles. "
            "To plan without it, use "
        )
        sheet.note("project-effort", text, sheet.ignoring(column), ".", column=column)
    return found


def spread_efforts(roles: Sequence[Table], efforts: Mapping[str, tuple[float, int]]) -> list[Message]:
    """Over the seats of each project whose roles say nothing of their time. Too much for one person takes more."""
    seats, timed = defaultdict(list), set()
    for table in roles if efforts else ():
        for at, project in enumerate(map(str.strip, table.columns["project"])):
            if any(str(table.columns[name][at]).strip() for name in ("load", "days") if name in table.columns):
                timed.add(project)
            elif project in efforts:
                seats[project].append((table, at))
    for table in {id(table): table for own in seats.values() for table, _ in own}.values():
        table.columns["days"] = list(table.columns.get("days", [""] * len(table.rows)))
        table.columns["headcount"] = list(table.columns["headcount"])
    for project in seats.keys() - timed:
        days, working = efforts[project]
        each = days / sum(table.columns["headcount"][at] for table, at in seats[project])
        times = ceil(each / max(working, 1) - 1e-9)
        for table, at in seats[project]:
            table.columns["days"][at] = f"{each / times:.10f} days"  # type: ignore[index]
            table.columns["headcount"][at] *= times  # type: ignore[index]
    if not (mixed := sorted(timed & seats.keys())):
        return []
    text = (
        f"Some roles of {listing(mixed, 3)} have a load or an effort, so the project's own effort is not used, "
        "and the others are full time."
    )
    return [Message("effort-not-spread", text, " Give each role its own.")]
