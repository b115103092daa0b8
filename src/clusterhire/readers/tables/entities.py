"""From a sheet of experts or projects to a tidy table, with one row for each name."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from clusterhire.errors import quoted
from clusterhire.model import values
from clusterhire.model.table import CALENDAR_FIELDS, FIELDS, Parsed, Table
from clusterhire.model.values import fold, option
from clusterhire.readers.cells.headers import plain_header
from clusterhire.readers.cells.numbers import typed_amount
from clusterhire.readers.tables.dated import dated_columns, table_of
from clusterhire.readers.tables.number_columns import numbers
from clusterhire.readers.tables.sheet import Sheet
from clusterhire.readers.tables.skill_columns import list_columns, skills_by_row

_TOTAL = re.compile(r"(\w+ ){0,2}(sub)?totals?( costs?| profit| revenue| value)?|sum|summe|gesamt|average")
_TOTAL_CLUES = ("total", "\nsum\n", "\nsum:", "\nsumme", "\ngesamt", "\naverage")
_UNLIMITED = {"unlimited", "no limit", "∞"}


def people_names(sheet: Sheet, field: str = "name") -> tuple[Sequence[str], int] | None:
    """One name column, or first and last names. Where there are both, "Name" may be only the surname."""
    first, last = sheet.fields.get("first"), sheet.fields.get("last") or sheet.fields.get(field)
    whole = field in sheet.fields and ("last" in sheet.fields or not first)
    if first and last and not (whole and not _is_reference(sheet.headers[sheet.fields[field][0]])):
        pairs = zip(sheet.use(first[0], "name"), sheet.use(last[0], "name"), strict=True)
        return [f"{given.strip()} {family.strip()}".strip() for given, family in pairs], first[0]
    for name in (field, "email", "id"):
        if name in sheet.fields and (column := sheet.column_of(name)) is not None:
            return sheet.columns[column], column
    return None


def _is_reference(header: str) -> bool:
    return bool(re.search(r"\b(id|e ?mail)\b", plain_header(header)))


def aliases(sheet: Sheet) -> dict[str, str]:
    """Other ways in which a table may refer to each person, folded. One that two people share is left out."""
    others = [sheet.columns[column] for name in ("email", "id") for column in sheet.fields.get(name, ())]
    if "first" in sheet.fields and "last" in sheet.fields:
        given, family = (sheet.columns[sheet.fields[name][0]] for name in ("first", "last"))
        others.append([f"{last}, {first}" for first, last in zip(given, family, strict=True)])
    found = people_names(sheet) if others else None
    meanings = defaultdict(set)
    for column in others if found else ():
        for alias, name in zip(column, found[0] if found else (), strict=True):
            if alias.strip() and name.strip():
                meanings[fold(alias)].add(name.strip())
    for name in ("email", "id"):
        for at in sheet.fields.get(name, ()):
            sheet.use(at, name)
    return {alias: names.pop() for alias, names in meanings.items() if len(names) == 1}


def entity_table(
    sheet: Sheet,
    known_skills: Callable[[], set[str]],
    rates: Callable[[Sheet], Sequence[str] | None],
    skills_are_optional: bool = False,
) -> Table | None:
    """None if the sheet lacks a column, which is then among the faults. `rates` may supply costs from elsewhere."""
    amount = FIELDS[sheet.kind][1]
    drop_totals(sheet, amount)
    found = people_names(sheet) or _unheaded_names(sheet)
    if found is None:
        sheet.ask(["name"], "No column gives the names.")
        return None
    columns: dict[str, Sequence[Any]] = {"name": found[0]}
    places = {"name": found[1]}
    if (column := sheet.column_of(amount)) is not None:
        columns[amount], places[amount] = numbers(sheet, column, money=True), column
    elif "rate" in sheet.fields:
        columns[amount] = [""] * len(sheet.rows)
    elif amount == "cost" and (costs := rates(sheet)) is not None:
        columns[amount] = costs
    elif amount == "profit" or sheet.reading.default_cost is None:
        sheet.ask([amount], f"No column gives the {amount}.", more=", or use --default-cost" * (amount == "cost"))
        return None
    if (column := sheet.column_of("capacity")) is not None:
        columns["capacity"], places["capacity"] = _capacities(sheet, column), column
    dated, dated_places = dated_columns(sheet)
    columns, places = columns | dated, places | dated_places
    columns["skills"], column = skills_by_row(sheet, known_skills, skills_are_optional)
    places |= {} if column is None else {"skills": column}
    table = table_of(sheet, columns, places)
    if len(set(found[0])) < len(found[0]) or not all(found[0]):
        table = _one_row_each(sheet, table)
    return _with_defaults(sheet, table) if sheet.kind == "experts" else table


def _unheaded_names(sheet: Sheet) -> tuple[Sequence[str], int] | None:
    """A matrix often leaves its top left corner empty."""
    for column, header in enumerate(sheet.headers):
        if header:
            return None
        if any(re.search(r"[^\W\d]", cell) for cell in sheet.columns[column]):
            return sheet.use(column, "name"), column
    return None


def drop_totals(sheet: Sheet, amount: str) -> None:
    """A row is a total if it is labelled as one and lists no skills: "Total rebrand" with skills is a project."""
    listed, totals = list_columns(sheet), []
    last_label = min((columns[0] for name, columns in sheet.fields.items() if name in ("name", "first")), default=0)
    for column in range(min(last_label + 1, len(sheet.columns))):
        text = "\n".join(("", *sheet.columns[column], "")).lower()
        if not any(clue in text for clue in _TOTAL_CLUES):
            continue
        for at, label in enumerate(map(plain_header, sheet.columns[column])):
            named = column < last_label and sheet.columns[last_label][at].strip()
            skilled = any(re.search(r"[^\W\d]", sheet.columns[skills][at]) for skills in listed)
            dated = any(sheet.columns[start][at].strip() for start in sheet.fields.get("start", ()))
            if not (named or skilled or dated) and (
                _TOTAL.fullmatch(label) or (listed and re.match(r"(sub)?total ", label))
            ):
                totals.append(at)
    if (
        totals
        and tuple(sheet.headers) in (FIELDS[sheet.kind], CALENDAR_FIELDS[sheet.kind])
        and sheet.header_number == 1
    ):
        with suppress(ValueError):  # in a tidy file, it must also add up
            amounts = [float(cell) for cell in sheet.columns[sheet.fields[amount][0]]]
            totals = [at for at in totals if math.isclose(2 * amounts[at], sum(amounts))]
    sheet.drop(totals)


def _capacities(sheet: Sheet, column: int) -> Sequence[str]:
    fix = "Capacity is how many tasks a person can take: give a whole number, or leave it blank for no limit."
    if re.search(r"%|\b(hours?|hrs|days?|fte)\b", sheet.headers[column], re.IGNORECASE):
        sheet.fault(None, column, f"This is not a number of tasks. {fix}")
    cells = numbers(sheet, column)
    words = {
        cell: "" if fold(cell) in _UNLIMITED else re.sub(r" tasks?$", "", cell)
        for cell in set(cells)
        if not cell.isdigit()
    }
    return [words.get(cell, cell) for cell in cells] if words.keys() - {""} else cells


def _with_defaults(sheet: Sheet, table: Table) -> Table:
    reading = sheet.reading
    for name, parse, default in (
        ("cost", values.cents, reading.default_cost),
        ("capacity", values.capacity, reading.default_capacity),
    ):
        if default is not None:
            default = option(f"default {name}", typed_amount, str(default))
            option(f"default {name}", parse, default)
            cells = table.columns.get(name, [""] * len(table.rows))
            if blanks := sum(not cell.strip() for cell in cells):
                reading.findings.notes.append(f"A default {name} of {default} fills in for {blanks:,} of the experts.")
            table.columns[name] = [cell if cell.strip() else default for cell in cells]
    return table


def _one_row_each(sheet: Sheet, table: Table) -> Table:
    """Join the rows of a table with one for each skill. In any other, only exact repeats go."""
    names, skills = [name.strip() for name in table.columns["name"]], table.columns["skills"]
    listed = list_columns(sheet)
    singular = len(listed) == 1 and not plain_header(sheet.headers[listed[0]]).endswith("s")
    long = len(listed) == 1 and max(map(len, skills)) <= 1 and (singular or len(set(names)) <= 0.75 * len(names))
    groups: dict[object, list[int]] = defaultdict(list)
    facts = [name for name in table.columns if name not in ("name", "skills")]
    for at, name in enumerate(names):
        if long and at and not name and not any(table.columns[fact][at].strip() for fact in facts):
            names[at] = name = names[at - 1]
        groups[at if not name else name if long else (name, *(column[at] for column in sheet.columns))].append(at)
    if not long and len(groups) < len(names):
        first, again = next(rows for rows in groups.values() if len(rows) > 1)[:2]
        sheet.warn(f"row {table.rows[again]} repeats row {table.rows[first]} exactly. Repeated rows count once.")
    columns: dict[str, Sequence[Any]] = {"name": [names[rows[0]] for rows in groups.values()]}
    columns["skills"] = Parsed(
        tuple(dict.fromkeys(skill for at in rows for skill in skills[at])) for rows in groups.values()
    )
    for fact in facts:
        columns[fact] = [_agreed(sheet, table, fact, names[rows[0]], rows) for rows in groups.values()]
    for reference in (column for name in ("email", "id") for column in sheet.fields.get(name, ())):
        table.columns["reference"] = sheet.columns[reference]
        for rows in groups.values():
            _agreed(sheet, table, "reference", names[rows[0]], rows)
    return replace(table, columns=columns, rows=[table.rows[rows[0]] for rows in groups.values()])


def _agreed(sheet: Sheet, table: Table, fact: str, name: str, rows: list[int]) -> str:
    """The one value that a name's rows give, some of which may leave it blank."""
    cells = table.columns[fact]
    given = [at for at in rows if cells[at].strip()]
    for at in given[1:]:
        if _number_or_text(cells[at]) != _number_or_text(cells[given[0]]):
            both = " and ".join(f"{quoted(cells[one])} in row {table.rows[one]}" for one in (given[0], at))
            sheet.fault(at, None, f"{quoted(name)} has the {fact} {both}. Make them agree, or tell the names apart.")
    return str(cells[given[0]]) if given else ""


def _number_or_text(cell: str) -> object:
    try:
        return values.exact_number(cell)
    except ValueError:
        return fold(cell)
