"""Reads a whole column of numbers under one convention, one currency and one unit."""

import re
from collections.abc import Sequence

from clusterhire.errors import quoted
from clusterhire.messages import Remedy
from clusterhire.model.input.coded import Coded, some_of_each
from clusterhire.model.input.working_time import units_in
from clusterhire.readers.cells.numbers import Written, currencies_in, same_currency, unit_in, written_number
from clusterhire.readers.files.grid import Exact
from clusterhire.readers.tables.sheets.sheet import Sheet

_PLAIN = re.compile(r"[0-9]*(\.([0-9]{1,2}|[0-9]{4,}))?|0\.[0-9]+")
_ALSO_WORDS = ("FT", "FR", "RM", "RP")  # as in "FT salary"
_HEADER_SCALE = re.compile(
    r"[(\[ ](?:in )?[$€£]?(?:(k|'?000s?|thousands?)|m|mn|millions?) ?(?:[$€£]|usd|eur|gbp)?[)\]]?$", re.IGNORECASE
)


def numbers(
    sheet: Sheet, column: int, money: bool = False, cells: Sequence[str] | None = None, is_rate: bool = False
) -> Sequence[str]:
    """The column in plain digits. A cell that is no number is left as it is, for the model to refuse.

    A rate keeps its unit, as in `80 per hour`.
    """
    cells = sheet.columns[column] if cells is None else cells
    distinct, header = dict.fromkeys(some_of_each(cells)), sheet.headers[column]
    factor = header_scale(header) if money else 1
    plain = factor == 1 and sheet.reading.decimal != "," and all(map(_PLAIN.fullmatch, distinct))
    written = {} if plain else {cell: found for cell in distinct if (found := written_number(cell))}
    if money:
        _check_currency(sheet, column, written)
    if money and not is_rate:
        _check_unit(sheet, column, written)
    if plain:
        return cells
    decimal = sheet.decimal_marks[column] = _decimal_mark(sheet, column, cells, written, money)
    if factor > 1:
        sheet.warn(
            "scaled-by-header", f"{quoted(header)} was read in units of {factor:,}, as its header says.", column=column
        )
    values = {}
    for cell, number in written.items():
        value = number.value("." if isinstance(cell, Exact) else decimal)
        if value is not None and (money or not (number.currencies or number.unit)):
            values[cell] = f"{value * (factor if abs(number.scale) == 1 else 1):f}"
            values[cell] += f" per {number.unit}" if is_rate and number.unit else ""
    if isinstance(cells, Coded):
        return Coded([values.get(cell, cell) for cell in cells.distinct], cells.codes)
    return [values.get(cell, cell) for cell in cells]


def header_scale(header: str) -> int:
    scale = _HEADER_SCALE.search(header)
    return 1 if scale is None else 1000 if scale[1] else 10**6


def _decimal_mark(sheet: Sheet, column: int, cells: Sequence[str], written: dict[str, Written], money: bool) -> str:
    typed = {
        cell: (number.value("."), number.value(",")) for cell, number in written.items() if not isinstance(cell, Exact)
    }
    only = {
        ".": [cell for cell, (point, comma) in typed.items() if comma is None and point is not None],
        ",": [cell for cell, (point, comma) in typed.items() if point is None and comma is not None],
    }
    if only["."] or only[","] or sheet.reading.decimal:
        mark = sheet.reading.decimal if not (only["."] or only[","]) else max(only, key=lambda mark: len(only[mark]))
        assert mark is not None
        for cell in only["," if mark == "." else "."]:
            message = (
                f"{quoted(cell)} and {quoted(only[mark][0])} use different decimal marks. Write them the same way."
            )
            sheet.fault(_position(cells, cell) % len(sheet.rows), column, "mixed-decimal-marks", message)
        return mark
    doubtful = next((cell for cell, (point, comma) in typed.items() if point != comma), None)
    if doubtful is None:
        return "."
    continental = sheet.grid.separator == ";" or "€" in doubtful
    # Money does not have three decimals, so on the continent its comma groups digits and a distance's does not.
    mark = "," if continental and money != ("," in doubtful) else "."
    if money or "," in doubtful or continental:
        value, other = written[doubtful].value(mark), "," if mark == "." else "."
        sheet.warn(
            "ambiguous-decimal-mark",
            f"column {sheet.label(column)} is ambiguous, and {quoted(doubtful)} was read as {value:f}. ",
            "If that is wrong, use ",
            Remedy("decimal", f"'{other}'"),
            ".",
            column=column,
        )
    return mark


def _position(cells: Sequence[str], cell: str) -> int:
    return list(cells).index(cell)


def _beside(sheet: Sheet, name: str) -> dict[str, tuple[int, int]]:
    """Each value of a column such as Currency, with the row and column where it first stands."""
    column = sheet.column_of(name) if name in sheet.fields else None
    if column is None:
        return {}
    return {cell.strip(): (at, column) for at, cell in reversed(list(enumerate(sheet.columns[column]))) if cell.strip()}


def _check_currency(sheet: Sheet, column: int, written: dict[str, Written]) -> None:
    seen = sheet.reading.currencies
    in_header = [sign for sign in currencies_in(sheet.headers[column]) if sign not in _ALSO_WORDS]
    places: dict[str, tuple[int | None, int]] = dict.fromkeys(in_header, (None, column))
    for cell, number in written.items():
        for currency in number.currencies:
            if currency not in places:
                places[currency] = _position(sheet.columns[column], cell), column
    places |= {name.upper(): place for name, place in _beside(sheet, "currency").items()}
    for currency, (at, where) in places.items():
        if clash := next((other for other in seen if not same_currency(currency, other)), None):
            sheet.fault(
                at,
                where,
                "mixed-currencies",
                f"This is in {currency}, but {seen[clash]} is in {clash}. Convert to one currency.",
            )
        else:
            seen.setdefault(
                currency, f"{sheet.grid.source}, row {sheet.header.at + 1 if at is None else sheet.rows[at]}"
            )


def _check_unit(sheet: Sheet, column: int, written: dict[str, Written]) -> None:
    places: dict[str, tuple[int | None, int]] = {}
    for unit in units_in(" ".join(re.findall(r"\w{3,}|(?<=per )\w+|\bp[hda]\b", sheet.in_english[column]))):
        places[unit] = None, column
    for cell, number in written.items():
        if number.unit and number.unit not in places:
            places[number.unit] = _position(sheet.columns[column], cell), column
    if "unit" in sheet.fields and any(map(unit_in, set(sheet.columns[sheet.fields["unit"][0]]))):
        places |= {per: place for name, place in _beside(sheet, "unit").items() if (per := unit_in(name))}
    if sheet.kind == "experts":
        for unit, place in places.items():
            seen = sheet.reading.cost_units
            if other := next((other for other in seen if other != unit and seen[other] != sheet.grid.source), None):
                sheet.fault(
                    *place,
                    "mixed-units",
                    f"This is per {unit}, but {seen[other]} is per {other}. Convert them, or use ",
                    Remedy("calendar"),
                    ".",
                )
            seen.setdefault(unit, sheet.grid.source)
    units = list(places)
    for unit in units[1:]:
        sheet.fault(
            *places[unit],
            "mixed-units",
            f"This is per {unit}, but others are per {units[0]}. Convert them to one unit.",
        )
    if len(units) == 1:
        sheet.warn(
            "amount-per-unit",
            f"{quoted(sheet.headers[column])} is per {units[0]}, and counts once. Give the budget in that unit.",
            column=column,
        )
