"""Dates as people write them. A month, a quarter or a week is a span, which stands for its first or its last day."""

import re
import unicodedata
from calendar import monthrange
from datetime import date, timedelta

from clusterhire.errors import BadValueError, quoted
from clusterhire.model.values import name_text
from clusterhire.model.workweek import date_of, day_of

ORDERS = ("dmy", "mdy")
EPOCH_1900, EPOCH_1904 = date(1899, 12, 30), date(1904, 1, 1)

_SERIALS = range(20_000, 100_000)  # from 1954 on: a smaller number is more likely a year or a duration
_MONTHS = (
    "january januar janvier enero janeiro januari",
    "february februar fevrier febrero fevereiro februari",
    "march marz mars marzo marco maart mrt mrz",
    "april avril abril",
    "may mai mayo maio mei",
    "june juni juin junio junho",
    "july juli juillet julio julho",
    "august aout agosto augustus",
    "september septembre septiembre setembro",
    "october oktober octobre octubre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro",
)
_TIME = re.compile(
    r"(?<=\d)(t|,? at |,? )(\d{1,2}:\d\d(:\d\d([.,]\d+)?)?|(?<=t)\d{4,6}(\.\d+)?) ?([ap]m)? ?"
    r"(z|[a-z]{2,5})? ?([+-]\d\d?(:?\d\d)?)?( ?[\[(].*[\])])?$|(?<=\d)z$|(?<=-\d\d)[+-]\d\d:\d\d$"
)
_CLOCK = re.compile(r"(?<=[t ])(\d{1,2}):(\d\d)(?::\d\d(?:[.,]\d+)?)? ?([ap]m)?")
_WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[.,]? ?")
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_YEAR_FIRST = re.compile(r"(\d{4})([-/. ]?)(\d{1,2})\2(\d{1,2})")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_PART = r"(?P<unit>week|wk|w|kw|cw|q)[ .]?(?P<number>\d{1,2})"
_PARTS_OF_A_YEAR = (
    re.compile(rf"(?P<year>\d{{4}})[-/, ]*{_PART}(-?(?P<weekday>[1-7]))?"),
    re.compile(rf"{_PART}[-/, ]+(?P<year>\d{{4}})"),
    re.compile(r"(?P<year>\d{4})[-/](?P<number>\d{1,2})"),
    re.compile(r"(?P<number>\d{1,2})[-/](?P<year>\d{4})"),
)

Span = tuple[date, date]


def written_day(value: object, last: bool = False, order: str = "dmy", epoch: date = EPOCH_1900) -> int:
    """The day as written, whatever its time or zone."""
    try:
        span = _span(_plain(value), order, epoch)
    except (ValueError, OverflowError):
        raise BadValueError("no-such-day", f"{quoted(value)} is a day that does not exist. Correct it.") from None
    if span is None:
        raise BadValueError(
            "not-a-date", f"{quoted(value)} is not a date. Write it with its year, like 2027-03-01 or 1 March 2027."
        )
    return day_of(span[last])


def time_of_day(value: object) -> tuple[float, bool] | None:
    """The hour that stands beside a date, and whether it is in UTC."""
    if ":" not in (text := name_text(value)[:100].casefold()) or not (found := _CLOCK.search(text)):
        return None
    hour = int(found[1]) % 12 + 12 * (found[3] == "pm") if found[3] else int(found[1])
    return hour + int(found[2]) / 60, bool(re.search(r"(z|utc|\+00(:?00)?)$", text))


def possible_orders(value: object) -> tuple[str, ...]:
    """For a date such as 03/04/2027, the orders in which it can be read. None where the order changes nothing."""
    found = _YEAR_LAST.fullmatch(_plain(value))
    if not found or int(found[1]) == int(found[3]):
        return ()
    return tuple(order for order, month in zip(ORDERS, (found[3], found[1]), strict=True) if 0 < int(month) <= 12)


def months_later(day: int, months: float) -> int:
    """The same day of a later month, or its last. A part of a month is so much of 30 days."""
    first = date_of(day)
    year, month = divmod(first.year * 12 + first.month - 1 + int(months), 12)
    return day_of(date(year, month + 1, min(first.day, monthrange(year, month + 1)[1]))) + round(months % 1 * 30)


def is_serial(value: object) -> bool:
    return bool(re.fullmatch(r"\d{5}([.,]\d+)?", text := name_text(value))) and int(text[:5]) in _SERIALS


def _plain(value: object) -> str:
    if isinstance(value, str) and _ISO.fullmatch(value):  # nearly all are, and need none of this
        return value
    letters = unicodedata.normalize("NFKD", name_text(value)[:100].casefold()).replace("–", "-")
    text = " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())
    return _TIME.sub("", _WEEKDAY.sub("", text))


def _span(text: str, order: str, epoch: date) -> Span | None:
    if is_serial(text):
        return _one_day(epoch + timedelta(int(text[:5])))
    if (found := _YEAR_FIRST.fullmatch(text)) and (found[2] or len(text) == 8):
        return _one_day(date(int(found[1]), int(found[3]), int(found[4])))
    if found := _YEAR_LAST.fullmatch(text):
        day, month = (found[1], found[3]) if order == "dmy" else (found[3], found[1])
        return _one_day(date(_year(found[4]), int(month), int(day)))
    for pattern in _PARTS_OF_A_YEAR:
        if found := pattern.fullmatch(text):
            return _part_of_a_year(found.groupdict())
    return _with_month_name(text)


def _part_of_a_year(parts: dict[str, str]) -> Span:
    year, number, unit = int(parts["year"]), int(parts["number"]), parts.get("unit")
    if unit is None or unit == "q":
        return _months(year, 3 * number - 2, 3 * number) if unit else _months(year, number, number)
    if parts.get("weekday"):
        return _one_day(date.fromisocalendar(year, number, int(parts["weekday"])))
    return date.fromisocalendar(year, number, 1), date.fromisocalendar(year, number, 7)


def _with_month_name(text: str) -> Span | None:
    bare = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b", " ", text)
    words, numbers = re.findall(r"[a-z]+", bare), re.findall(r"[0-9]+", bare)
    if len(words) != 1 or len(words[0]) < 3:
        return None
    months = [at for at, names in enumerate(_MONTHS, 1) if any(name.startswith(words[0]) for name in names.split())]
    if len(months) != 1:
        return None
    # "Mar-27" is how spreadsheets show a month. "Mar 27" and "27-Mar" are days with no year.
    if len(numbers) == 1 and (len(numbers[0]) == 4 or re.fullmatch(r"[a-z]+(-| ?['’])\d\d", text)):
        return _months(_year(numbers[0]), months[0], months[0])
    if len(numbers) == 2:
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        return _one_day(date(_year(year), months[0], int(day))) if len(year) in (2, 4) else None
    return None


def _year(digits: str) -> int:
    """Two digits are from 1950 to 2049, as Windows has a spreadsheet read them."""
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year < 50 else 1900)


def _one_day(day: date) -> Span:
    return day, day


def _months(year: int, first: int, last: int) -> Span:
    return date(year, first, 1), date(year, last, monthrange(year, last)[1])
