"""The cells of a schedule as shares of a person's time, whether they hold hours, days or percentages."""

import re
from collections.abc import Iterable, Sequence

from clusterhire.errors import quoted
from clusterhire.messages import Remedy
from clusterhire.model.input.working_time import units_in
from clusterhire.readers.cells.headers import layout_of
from clusterhire.readers.cells.vocabulary import english, mentions, words
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.sheets.unread import unread_columns

_AMOUNT = re.compile(r"(\d{1,6}(?:[.,]\d+)?|[.,]\d+)(?::(\d\d)(?::\d\d)?)? ?(\D*)")
_OVERTIME = 1.25


def amount_in(cell: str) -> tuple[float, str | None] | None:
    """A number and the unit beside it, if that is all that the cell has."""
    if not (found := _AMOUNT.fullmatch(cell.strip())):
        return None
    unit = "hours" if found[2] else unit_named(found[3])
    return None if found[3] and not unit else (float(found[1].replace(",", ".")) + int(found[2] or 0) / 60, unit)


def unit_named(text: str, strictly: bool = False) -> str | None:
    """`strictly` is for a title, where "day" may be anything and a letter is no unit."""
    said = english(text)
    if re.search(r"%|\bpercent(age)?s?\b", said):
        return "percent"
    if re.search(r"\b(ftes?|headcount)\b", said):
        return "fte"
    if strictly:
        return next(iter(re.findall(r"\b(hours|days)\b", said.replace("hrs", "hours"))), None)
    return next((f"{unit}s" for unit in units_in(said) if unit in ("hour", "day")), None)


def time_columns(sheet: Sheet) -> list[int]:
    """Where a schedule has a row for each period, those that could give its time. What is planned comes first."""
    columns = [
        one for one in unread_columns(sheet) if one.has_time and (unit_named(one.header, True) or one.hints_at("load"))
    ]
    others = words("free_time") | words("other_fact")
    return [
        one.at
        for one in sorted(columns, key=lambda one: (mentions(one.header, others), not unit_named(one.header, True)))
    ]


def share_of(number: float, unit: str, working_days: int, hours_per_day: float) -> float:
    full_time = {"percent": 100, "fte": 1, "days": working_days, "hours": working_days * hours_per_day}[unit]
    return number / full_time if full_time else 0.0


def usual_unit(
    sheet: Sheet, said: Iterable[str], bare: Sequence[tuple[float, int]], hours_per_day: float, is_demand: bool
) -> str | None:
    """What plain numbers are. `said` are titles and headers, and `bare` each number with its period's working days."""
    stated = {named for text in said if (named := unit_named(text, strictly=True))}
    if stated == {"percent"} and bare and max(bare)[0] <= 1:
        stated = {"fte"}  # 0.5 under a title that says percent
    unit: str | None = sheet.reading.grid_unit or layout_of(sheet.headers).get("grid_unit")
    if unit := unit or (stated.pop() if len(stated) == 1 else None):
        if bare:
            sheet.note("grid-unit-stated", f"plain numbers are {unit}.")
        return unit
    if not bare:
        return "fte"
    likely = _by_size(bare, hours_per_day, is_demand)
    remedy, largest = Remedy("grid-unit", likely[0], alternatives=tuple(likely[1:])), f"{max(bare)[0]:g}"
    if len(likely) > 1:
        sheet.fault(
            None,
            None,
            "ambiguous-grid-unit",
            f"Numbers such as {quoted(largest)} could be {' or '.join(likely)}. Say which, with ",
            remedy,
            ".",
        )
        return None
    sheet.warn(
        "grid-unit-guessed",
        f"nothing says what its numbers are, and by their size they were read as {likely[0]}. "
        "Confirm or change that with ",
        remedy,
        ".",
    )
    return likely[0]


def _by_size(bare: Sequence[tuple[float, int]], hours_per_day: float, is_demand: bool) -> list[str]:
    """The units in which the largest number is about one person's time. Two mean that it is close."""
    most, numbers = max(bare)[0], {number for number, _ in bare}
    a_day = max(number / max(days, 1) for number, days in bare)
    if most <= 1:
        return ["fte"]
    if a_day <= 1:
        return ["fte", "days"] if is_demand and most <= 4 else ["fte"] if most <= 1.5 else ["days"]
    could_be_hours = a_day <= hours_per_day * _OVERTIME * (3 if is_demand else 1)
    could_be_percent = most >= 20 and all(number % 5 == 0 for number in numbers)
    if not could_be_hours:
        return ["percent"] if could_be_percent or most <= 100 else ["hours", "percent"]
    if could_be_percent and most == 100:
        return ["percent"]
    is_full_time = any(number == days * hours_per_day for number, days in bare) or most > 100
    return ["hours", "percent"] if could_be_percent and not is_full_time else ["hours"]
