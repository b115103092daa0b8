"""The columns of money that rules add to the experts or the projects."""

from collections.abc import Sequence

from clusterhire.errors import quoted
from clusterhire.model.input.working_time import units_in
from clusterhire.model.rules import rule_columns
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.vocabulary import VOCABULARY, plain_header, says
from clusterhire.readers.tables.rows.joins import Joined
from clusterhire.readers.tables.sheets.number_columns import numbers
from clusterhire.readers.tables.sheets.sheet import Columns, Sheet


def rule_amounts(sheet: Sheet, extras: Sequence[Joined]) -> tuple[Columns, dict[str, int]]:
    """By field, with the columns that they are from. A joined table gives those that the sheet lacks."""
    columns: Columns = {}
    places = {}
    for name in rule_columns(sheet.kind) if sheet.reading.calendar else ():
        if found := _amounts(sheet, name):
            columns[name], places[name] = found
        for extra in (extra for extra in extras if name not in columns and extra.rows[sheet]):
            if found := _amounts(extra.sheet, name):
                columns[name] = extra.looked_up(sheet, found[0], name.replace("_", " "))
    return columns, places


def _amounts(sheet: Sheet, name: str) -> tuple[list[str], int] | None:
    if name not in sheet.fields:
        return None
    per, first = VOCABULARY["rule_columns"].get(name, {}).get("per"), sheet.fields[name][0]
    header, wording = sheet.title(first), name.replace("_", " ")
    filled = [cell for cell in contents.sample(sheet.columns[first]) if not says(cell, "nothing")]
    is_meant = plain_header(header) == wording or sheet.choice_for(name)
    if not is_meant and contents.share(filled, contents.is_money) < 0.5:
        if filled:
            text = f"{quoted(header)} was not read as the {wording}, since its cells are not amounts of money."
            sheet.warn("rule-column-not-used", text, column=first)
        return None
    column = sheet.column_of(name) or 0
    cells = ["" if says(cell, "nothing") else cell for cell in numbers(sheet, column, money=True, is_rate=True)]
    usual = units_in(sheet.in_english[column])
    for at in (at for at, cell in enumerate(cells) if cell.strip() not in ("", "0") and per):
        amount, _, unit = cells[at].partition(" per ")
        if (unit := unit or next(iter(usual), "")) not in ("", per):
            sheet.fault(at, column, "wrong-unit", f"This is per {unit}, but the {wording} is per {per}. Convert it.")
        elif not unit and not is_meant:
            text = f"{quoted(header)} was read as the {wording} per {per}. If it is not, convert it or rename it."
            sheet.warn("rate-without-unit", text, column=column)
        cells[at] = amount
    return cells, column
