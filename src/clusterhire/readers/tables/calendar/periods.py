"""Headers that are days, weeks or months, and the span of days that each stands for."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from clusterhire.errors import BadValueError, quoted
from clusterhire.messages import Remedy
from clusterhire.model.input.dates import EPOCH_1900, EPOCH_1904, ORDERS, months_later, possible_orders, written_day
from clusterhire.model.workweek import Workweek, date_of, iso
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import is_known_header
from clusterhire.readers.cells.vocabulary import english
from clusterhire.readers.files.grid import Grid

Span = tuple[int, int]

_PREFIX = re.compile(
    r"^(w/?[ceb]\b\.?|(week|wk|woche|semaine|semana) "
    r"(of|commencing|starting|beginning|ending|vom|du|del|de|van)\b)[ :]*",
    re.IGNORECASE,
)
_ENDING = re.compile(r"(w/?e|(week|wk) ending)\b", re.IGNORECASE)
_SUFFIX = re.compile(r"\s*(\(.*\)|\b(hours|hrs|days|fte)|%)$", re.IGNORECASE)
_WEEK_WORD = re.compile(r"^(semaine|semana|sem\.?|woche|s)(?= ?\d{1,2}\b)", re.IGNORECASE)
_EDGE = re.compile(r"\b(from|to|until|through|start|end|begin|between|and|period|range|first|last)\b")
_MONTH = re.compile(r"[^\W\d_]{3,} \d{4}|\d{4}-\d\d")
_FEWEST_DAYS = 5
_ROWS_SEARCHED = 20
_YEARS = range(1950, 2200)
_ANY_YEAR = 2004  # it has 53 weeks and a leap day


class UnclearPeriodsError(BadValueError):
    """A schedule's headers do not say which days they stand for."""

    label: int | None = None  # the place of the first that is out of step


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
    rows, found, top = grid.rows[:_ROWS_SEARCHED], None, 0
    for at, row in enumerate(rows):
        columns = [column for column, cell in enumerate(row) if column and is_period(cell)]
        if _is_a_filter(row, columns):
            top = at + 1
        elif len(columns) > 1 and (found is None or at == found + 1):
            is_apart = top and not any(rows[at - 1])
            above = (
                {one[column] for column in columns if column < len(one)} - {""}
                for one in rows[at if is_apart else top : at]
            )
            if any(sum(not is_period(cell) for cell in cells) > 1 for cells in above):
                return None  # they have headers, such as Start and End, and so are data
            found = at
        elif len(row) > 2 and all(map(is_known_header, row)):
            break
    if found is None or not any(map(any, grid.rows[found + 1 :])):
        return None
    serials = [int(cell) for cell in rows[found] if cell.isascii() and cell.isdigit() and is_period(cell)]
    return None if any(not 0 < later - one <= 31 for one, later in pairwise(serials)) else found


def _is_a_filter(row: Sequence[str], periods: Sequence[int]) -> bool:
    """As in "From, Mar 2027, To, Apr 2027", where each period follows its label."""
    labels = [row[column - 1] for column in periods]
    return len(labels) == 2 and all(map(_EDGE.search, map(english, labels))) and not any(map(is_period, labels))


def spans_of(
    labels: Sequence[str],
    grid: Grid,
    week: Workweek,
    order: str | None,
    year: int | None,
    near: int | None,
    heading: str | None,
) -> tuple[list[Span], str]:
    """Each label's first and last day, and what to tell the user, if something had to be assumed.

    Labels with no year start in `year`, or failing that as close as they can to the day `near`. Where they stand in a
    column, in any order, `heading` is its header.
    """
    texts, doubts = [_bare(label) for label in labels], []
    near = near if near is not None and date_of(near).year in _YEARS else None
    lacks_year = year is None and not all(map(contents.is_date, texts))
    if lacks_year and near is None:
        raise UnclearPeriodsError(
            "period-without-year",
            f"{quoted(labels[0])} has no year. Add it, or give the first day with ",
            Remedy("from"),
            ".",
        )
    middle = year or (None if near is None else date_of(near).year)
    years = [None] if middle is None else [middle + step for step in ((0, -1) if year else (-1, 0, 1))]
    readings = {}
    for one in ORDERS:
        found = [spans for first in years if (spans := _read(texts, one, first, grid))]
        if year:  # a year's grid may open with the last week or month of the year before
            spans = max(found, key=lambda spans: _in_year(spans, year), default=[])
        else:
            spans = min(found, key=lambda spans: abs(spans[0][0] - (near or 0)), default=[])
        if step := spans and _step(spans if heading is None else sorted(set(spans)), heading or ""):
            readings[one] = tuple(spans), step
    if not readings:
        raise _irregular(labels, texts, years, grid)
    if len(set(readings.values())) > 1 and order is None:
        either = Remedy("dates", "dmy", alternatives=("mdy",))
        example = quoted(max(texts, key=lambda text: len(possible_orders(text))))
        raise UnclearPeriodsError(
            "ambiguous-date", f"{example} could have the day or the month first. Use ", either, "."
        )
    days, step = readings.get(order or "") or next(iter(readings.values()))
    if lacks_year:
        doubts.append(f"{quoted(labels[0])} has no year, and was read as from {iso(days[0][0])}. If not, add the year.")
    firsts = [first for first, _ in days]
    if heading and step in ("week", "month") and step not in heading.replace("w c", "week").split():
        doubts.append(
            f"its dates are a {step} apart, so each stands for its {step}. To say so, head them {step.title()}."
        )
    if step == "month":
        days = tuple((start := first - date_of(first).day + 1, months_later(start, 1) - 1) for first in firsts)
    elif step == "week":
        says_so = bool(_ENDING.match(heading or labels[0].strip()))
        ends_week = firsts[-1] - week.week_of(firsts[-1]) in (4, 5) and not _PREFIX.match(labels[0].strip())
        doubts += [f"{quoted(labels[0])} was read as the last day of its week."] * (ends_week and not says_so)
        following = dict(pairwise(sorted(firsts)))  # the first week may be short
        days = tuple(
            (day - 6, day) if says_so or ends_week else (day, min(day + 7, following.get(day, day + 7)) - 1)
            for day in firsts
        )
    return list(days), " ".join(doubts)


def _in_year(spans: Sequence[Span], year: int | None) -> float:
    """Half a period in favour of a first one in that year, which is how a fiscal year is often titled."""
    years = [date_of((first + last) // 2).year for first, last in spans]
    return years.count(year or 0) + (len(years) / 2 if years[0] == year else 0)


def _irregular(
    labels: Sequence[str], texts: Sequence[str], years: Sequence[int | None], grid: Grid
) -> UnclearPeriodsError:
    def are_regular(size: int) -> bool:
        found = (_read(texts[:size], order, year, grid) for order in ORDERS for year in years)
        return any(spans and _step(spans, "") for spans in found)

    at = next((size for size in range(len(texts) - 1, 0, -1) if are_regular(size)), 0)
    text = (
        f"{quoted(labels[at])} is out of step with the periods before it. They must be days, weeks or months, in order."
    )
    error = UnclearPeriodsError("irregular-periods", text)
    error.label = at
    return error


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


def _step(spans: Sequence[Span], heading: str) -> str | None:
    """What single days stand for, by how far apart they are, or "span" where the headers say so themselves."""
    if all(first < last for first, last in spans):
        return "span" if all(one[1] < later[0] for one, later in pairwise(spans)) else None
    gaps = [later[0] - one[0] for one, later in pairwise(spans)]
    if heading:
        is_monthly = len(spans) > 1 and all(date_of(first).day == 1 for first, _ in spans)
        is_weekly = len(spans) > 1 and all(gap % 7 == 0 for gap in gaps) and 7 in gaps
        by_gaps = "month" if is_monthly else "week" if is_weekly else "day"
        return next((unit for unit in ("month", "week") if unit in heading.replace("w c", "week").split()), by_gaps)
    if not gaps or min(gaps) <= 0:
        return None if gaps else "day"
    days = {date_of(first).day if date_of(first + 1).day > 1 else 0 for first, _ in spans}
    if days in ({1}, {0}) and 28 <= min(gaps) <= 31:
        return "month"
    if all(gap % 7 == 0 for gap in gaps[1:]) and 7 in gaps and (gaps[0] < 7 or gaps[0] % 7 == 0):
        return "week"
    return "day" if 1 in gaps and sorted(gaps)[len(gaps) // 2] <= 3 else None


def with_its_year(label: str, year: int | None, heading: str) -> str:
    """For a period in a column, beside a column of years. Under Month or Week it may be a bare number."""
    label = label.strip()
    if year is None or contents.is_date(_bare(label)):
        return label
    if label.isdigit() and len(label) < 3:
        return f"Week {label} {year}" if "week" in heading else f"{year}-{label}"
    return _with_year(_bare(label), year)


def with_days_dated(grid: Grid) -> Grid:
    """With dates for headers 1, 2, 3 and so on, where a title or the sheet's name gives their month."""
    for at, row in enumerate(grid.rows[:_ROWS_SEARCHED]):
        numbered = [column for column, cell in enumerate(row) if column and cell.strip().isdecimal()]
        if len(numbered) < _FEWEST_DAYS or [int(row[column]) for column in numbered] != [*range(1, len(numbered) + 1)]:
            continue
        titles = " ".join([*(cell for above in grid.rows[:at] for cell in dict.fromkeys(above)), grid.name])
        months = (text for text in _MONTH.findall(titles.replace("_", " ")) if contents.is_date(text))
        if (month := next(months, None)) is None:
            break
        first, cells = written_day(month), list(row)
        for step, column in enumerate(numbered):
            cells[column] = iso(first + step) if first + step <= written_day(month, last=True) else ""
        above = [[cell if not is_period(cell) else "" for cell in own] for own in grid.rows[:at]]
        return replace(grid, rows=[*above, cells, *grid.rows[at + 1 :]])
    return grid
