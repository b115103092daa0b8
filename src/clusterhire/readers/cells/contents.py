"""What the cells of a column look like, whatever its header says."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

from clusterhire.model.input.dates import ORDERS, possible_orders, written_day
from clusterhire.model.workweek import iso
from clusterhire.readers.cells.numbers import written_number
from clusterhire.readers.cells.vocabulary import says

SAMPLE = 60

_LETTER, _DIGIT, _PLAIN = re.compile(r"[^\W\d_]"), re.compile(r"\d"), re.compile(r"[0-9]{1,15}(\.[0-9]{1,2})?")
_DATE_LIKE = re.compile(r"\d{1,4}\W{1,2}\w{1,9}\W{1,2}\d{1,4}( 00:00:00)?")
_TIME = re.compile(
    r"\d+:\d\d(:\d\d)?|(full|half)[ -]time|(\d+ ?[wdhm] ?){2,4}"
    r"|[\d.,]+ ?(fte|(h|hrs?|hours?|mins?|minutes|d|days?|w|wks?|weeks?|months?)\b.{0,12})"
)
_WEEKDAYS = {
    word: day
    for day, names in enumerate(
        (
            "monday mon mo montag lundi maandag lunes",
            "tuesday tue tu dienstag di mardi dinsdag martes",
            "wednesday wed we mittwoch mi mercredi woensdag miércoles",
            "thursday thu thur th donnerstag do jeudi donderdag jueves",
            "friday fri fr freitag vendredi vrijdag viernes",
            "saturday sat sa samstag samedi zaterdag sábado",
            "sunday sun su sonntag so dimanche zondag domingo",
        )
    )
    for word in names.split()
}


def sample(cells: Iterable[str]) -> list[str]:
    """The first cells that are filled."""
    return list(islice(filter(None, map(str.strip, cells)), SAMPLE))


def share(cells: Sequence[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(cell)) for cell in cells) / max(len(cells), 1)


def is_number(cell: str) -> bool:
    """With or without a currency, a unit or a percent sign."""
    return bool(_PLAIN.fullmatch(cell) or (_DIGIT.search(cell) and written_number(cell.removesuffix("%"))))


def is_money(cell: str) -> bool:
    return not cell.endswith("%") and is_number(cell)


def number_in(cell: str) -> float | None:
    """For judging a cell alone. A column is read under one convention, by `number_columns`."""
    if _PLAIN.fullmatch(cell):
        return float(cell)
    written = written_number(cell.strip().removesuffix("%"))
    values = [written.value(mark) for mark in ".,"] if written else []
    return max((float(value) for value in values if value is not None), default=None)


def is_date(cell: str) -> bool:
    for order in ORDERS:
        try:
            written_day(cell, order=order)
        except ValueError:
            continue
        return True
    return False


def day_in(cell: str, order: str | None = None) -> str | None:
    """As ISO has it, if the cell is one day. With no `order`, only if it can be read in one way."""
    if not _DATE_LIKE.fullmatch(cell):
        return None
    try:
        order = order or _only_order(cell)
        days = {written_day(cell, last, order) for last in (False, True)} if order else set()
        return iso(days.pop()) if len(days) == 1 else None
    except ValueError:
        return None


def _only_order(cell: str) -> str | None:
    orders = possible_orders(cell) or ORDERS[:1]
    return orders[0] if len(orders) == 1 else None


def is_time(cell: str) -> bool:
    """An amount or a share of it, such as 20h, 30:00, 0.5 FTE or Half time."""
    return is_number(cell) or bool(_TIME.fullmatch(cell.lower()))


def weekdays_in(cell: str) -> frozenset[int] | None:
    """From 0 for Monday, if the cell only lists days or runs of them, as `Mon-Wed, Fri` does."""
    found, last, is_a_run = set[int](), None, False
    for word in re.findall(r"[^\W_]+|[-–]", cell[:100].lower()):
        if word in ("-", "–", "to", "thru", "through", "bis"):
            is_a_run = last is not None
        elif word not in ("and", "every", "und"):
            if (day := _WEEKDAYS.get(word, _WEEKDAYS.get(word.removesuffix("s")))) is None:
                return None
            first = last if is_a_run and last is not None else day
            found.update((first + step) % 7 for step in range((day - first) % 7 + 1))
            last, is_a_run = day, False
    return frozenset(found) or None


def is_yes_or_no(cell: str) -> bool:
    return says(cell, "no") or (len(cell) > 1 and says(cell, "yes")) or cell in ("y", "Y")


def is_text(cell: str) -> bool:
    return bool(_LETTER.search(cell)) and not is_number(cell) and not is_yes_or_no(cell) and not is_written_date(cell)


def is_written_date(cell: str) -> bool:
    return len(cell) > 5 and sum(map(str.isdigit, cell)) > 2 and not cell.isdigit() and is_date(cell)


def is_name(cell: str) -> bool:
    """An id may be a number."""
    return not is_yes_or_no(cell) and not is_written_date(cell)


TESTS: dict[str, Callable[[str], bool]] = {
    "name": is_name,
    "skills": is_name,
    "money": is_money,
    "number": is_number,
    "date": is_date,
    "time": is_time,
    "weekdays": lambda cell: weekdays_in(cell) is not None or says(cell, "nothing"),
}
