"""Headers that are days, weeks or months, and the span of days that each stands for."""

import re
from collections.abc import Sequence
from itertools import pairwise

from clusterhire.errors import quoted
from clusterhire.model.dates import EPOCH_1900, EPOCH_1904, ORDERS, months_later, possible_orders, written_day
from clusterhire.model.workweek import Workweek, date_of, iso
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import is_known_header
from clusterhire.readers.files.grid import Grid

Span = tuple[int, int]

_PREFIX = re.compile(
    r"^(w/?[ceb]\b\.?|(week|wk|woche|semaine|semana) (of|commencing|starting|beginning|ending|vom|du|del|de|van)\b)[ :]*",
    re.IGNORECASE,
)
_ENDING = re.compile(r"(w/?e|(week|wk) ending)\b", re.IGNORECASE)
_SUFFIX = re.compile(r"\s*(\(.*\)|\b(hours|hrs|days|fte)|%)$", re.IGNORECASE)
_WEEK_WORD = re.compile(r"^(semaine|semana|sem\.?|woche|s)(?= ?\d{1,2}\b)", re.IGNORECASE)
_ROWS_SEARCHED = 20
_YEARS = range(1950, 2200)
_ANY_YEAR = 2004  # it has 53 weeks and a leap day


class UnclearPeriodsError(ValueError):
    pass


def _bare(header: str) -> str:
    text = _WEEK_WORD.sub("week", _SUFFIX.sub("", _PREFIX.sub("", " ".join(header[:80].split()))))
    first, _, last = text.replace(" – ", " - ").replace(" to ", " - ").partition(" - ")
    year = re.search(r"\b\d{4}$", last)
    return f"{first} {year[0]}" if year and not contents.is_date(first) else first


def _with_year(text: str, year: int) -> str:
    mark = re.fullmatch(r"\d{1,2}([/.])\d{1,2}\.?", text)
    return f"{text.rstrip('.')}{mark[1]}{year}" if mark else f"{text} {year}"


def is_period(header: str) -> bool:
    text = _bare(header) if 2 <= len(header) < 80 else ""
    if not text or re.fullmatch(r"\d{1,4}|\d+[.,]\d+", text):
        return False
    return contents.is_date(text) or contents.is_date(_with_year(text, _ANY_YEAR))


def period_row(grid: Grid) -> int | None:
    """The row that heads columns with periods. Where weeks stand under their months, it is the weeks'."""
    rows, found = grid.rows[:_ROWS_SEARCHED], None
    for at, row in enumerate(rows):
        columns = [column for column, cell in enumerate(row) if column and is_period(cell)]
        if len(columns) > 1 and (found is None or at == found + 1):
            above = ({one[column] for column in columns if column < len(one)} - {""} for one in rows[:at])
            if any(sum(not is_period(cell) for cell in cells) > 1 for cells in above):
                return None  # they have headers, such as Start and End, and so are data
            found = at
        elif len(row) > 2 and all(map(is_known_header, row)):
            break
    if found is None or not any(map(any, grid.rows[found + 1 :])):
        return None
    serials = [int(cell) for cell in rows[found] if cell.isascii() and cell.isdigit() and is_period(cell)]
    return None if any(not 0 < later - one <= 31 for one, later in pairwise(serials)) else found


def spans_of(
    headers: Sequence[str], grid: Grid, week: Workweek, order: str | None, year: int | None, near: int | None
) -> tuple[list[Span], str]:
    """Each header's first and last day, and what to tell the user, if something had to be assumed.

    Headers with no year start in `year`, or failing that as close as they can to the day `near`.
    """
    texts, doubt = [_bare(header) for header in headers], ""
    if (has_no_year := not all(map(contents.is_date, texts))) and year is None and near is None:
        raise UnclearPeriodsError(f"{quoted(headers[0])} has no year. Add it, or give the first day with --from.")
    near = near if near is not None and date_of(near).year in _YEARS else None
    years = [year] if year or near is None else [date_of(near).year + step for step in (-1, 0, 1)]
    readings = {}
    for one in ORDERS:
        found = [spans for first in years if (spans := _read(texts, one, first, grid))]
        if found:
            readings[one] = min(found, key=lambda spans: abs(spans[0][0] - (near or 0)))
    regular = {one: spans for one, spans in readings.items() if _step(spans)}
    if not regular:
        raise UnclearPeriodsError("The columns are not days, weeks or months in order. Head each with its first day.")
    if len({tuple(spans) for spans in regular.values()}) > 1 and order is None:
        example = next(
            (header for header, text in zip(headers, texts, strict=True) if len(possible_orders(text)) > 1), headers[0]
        )
        raise UnclearPeriodsError(
            f"{quoted(example)} could have the day or the month first. Say which, with --dates dmy or --dates mdy."
        )
    spans = regular.get(order or "") or next(iter(regular.values()))
    if has_no_year and year is None:
        doubt = f"{quoted(headers[0])} has no year, and was read as from {iso(spans[0][0])}. If that is wrong, add the year."
    if _step(spans) == "week":
        firsts = [first for first, _ in spans]
        is_late = firsts[-1] - week.week_of(firsts[-1]) in (4, 5)
        if _ENDING.match(headers[0].strip()) or (is_late and not _PREFIX.match(headers[0].strip())):
            doubt += (
                ""
                if _ENDING.match(headers[0].strip())
                else f" {quoted(headers[0])} was read as the last day of its week."
            )
            return [(day - 6, day) for day in firsts], doubt.strip()
        return [
            (day, min(day + 7, later) - 1) for day, later in zip(firsts, [*firsts[1:], firsts[-1] + 7], strict=True)
        ], doubt
    if _step(spans) == "month":
        firsts = [first - date_of(first).day + 1 for first, _ in spans]
        return [(first, months_later(first, 1) - 1) for first in firsts], doubt
    return spans, doubt


def _read(texts: Sequence[str], order: str, year: int | None, grid: Grid) -> list[Span] | None:
    spans: list[Span] = []
    epoch = EPOCH_1904 if grid.counts_from_1904 else EPOCH_1900
    try:
        for text in texts:
            dated = text if contents.is_date(text) or year is None else _with_year(text, year)
            if dated != text and year and spans and written_day(dated, False, order, epoch) < spans[-1][0]:
                dated = _with_year(text, year := year + 1)
            spans.append((written_day(dated, False, order, epoch), written_day(dated, True, order, epoch)))
    except ValueError:
        return None
    return spans if all(date_of(first).year in _YEARS for first, _ in spans) else None


def _step(spans: Sequence[Span]) -> str | None:
    """What single days stand for, by how far apart they are, or "span" where the headers say so themselves."""
    if all(first < last for first, last in spans):
        return "span" if all(one[1] < later[0] for one, later in pairwise(spans)) else None
    gaps = [later[0] - one[0] for one, later in pairwise(spans)]
    if not gaps or min(gaps) <= 0:
        return None if gaps else "day"
    days = {date_of(first).day if date_of(first + 1).day > 1 else 0 for first, _ in spans}
    if days in ({1}, {0}) and min(gaps) >= 28 and min(gaps) <= 31:
        return "month"
    if all(gap % 7 == 0 for gap in gaps[1:]) and 7 in gaps and (gaps[0] < 7 or gaps[0] % 7 == 0):
        return "week"
    return "day" if 1 in gaps and sorted(gaps)[len(gaps) // 2] <= 3 else None
