"""Shares of a day, efforts and rates, in whatever unit of time they are given."""

import re
from dataclasses import dataclass

from clusterhire.errors import BadValueError, quoted
from clusterhire.model import values

MOST_SHARE = 3.0
_WEEKS_IN_A_YEAR = 52
_WORDS = {
    "minute": "minute minutes mins",
    "hour": "h hr hrs hour hours hourly ph std",
    "day": "d day days daily pd ed eday edays",
    "week": "w wk wks week weeks weekly",
    "month": "mo mos month months monthly",
    "year": "y yr year years yearly annum annual annually pa",
}
_UNITS = {word: unit for unit, words in _WORDS.items() for word in words.split()}
_AMOUNT = re.compile(r"[$€£]?\s*(-?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?)\s*(.*)")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::[0-5]\d)?")  # hours, as a spreadsheet shows them
_IN_SEVERAL_UNITS = re.compile(r"(\d+ ?[wdhm] ?){2,4}")  # as in 1d 4h
_BY_THE_CALENDAR = re.compile(r"\b(calendar|cal|elapsed|ed|edays?)\b")
_PHRASES = {"full time": "100%", "full-time": "100%", "half time": "50%", "half-time": "50%"}


def units_in(text: str) -> list[str]:
    return [_UNITS[word] for word in re.findall(r"[a-z]+", text.casefold()) if word in _UNITS]


@dataclass(frozen=True)
class WorkingTime:
    hours_per_day: float
    days_per_week: int

    def days_in(self, unit: str) -> float:
        year = _WEEKS_IN_A_YEAR * self.days_per_week
        lengths = {"hour": 1 / self.hours_per_day, "day": 1, "week": self.days_per_week, "month": year / 12}
        return lengths["hour"] / 60 if unit == "minute" else lengths.get(unit, year)

    def share_unit(self, text: str) -> float | None:
        """The share of a day that 1 stands for beside `%`, `FTE` or `h/week`, in a cell or a header."""
        if re.search(r"%|\bper ?cent|\bpct\b", text, re.IGNORECASE):
            return 0.01
        if len(units := units_in(text)) == 2:
            shorter, longer = sorted(map(self.days_in, units))
            return shorter / longer
        return 1.0 if re.search(r"\bftes?\b", text, re.IGNORECASE) else None

    def share(self, value: object, bare_unit: float | None) -> float:
        """A load or an availability, of which 1 is a full day. `bare_unit` is for a number that has no unit."""
        if values.is_blank(value):
            return 1.0
        fix = "Write it like 60%, 0.6 FTE, 24 h/week or 3 days/week."
        number, words = _split(_PHRASES.get(values.fold(str(value)), value), f"a share of time. {fix}")
        unit = self.share_unit(words) if words else bare_unit or (1.0 if number <= 1 else None)
        if unit is None:
            raise BadValueError("share-without-unit", f"{quoted(value)} does not say how much of the time it is. {fix}")
        if number * unit > MOST_SHARE:
            raise BadValueError(
                "share-too-large", f"{quoted(value)} is over {MOST_SHARE:.0%} of one person's time. {fix}"
            )
        return float(f"{number * unit:.12g}")

    def effort(self, value: object, bare_unit: str) -> float | None:
        """One person's effort, in days."""
        if values.is_blank(value):
            return None
        if _IN_SEVERAL_UNITS.fullmatch(text := values.fold(str(value))):
            parts = re.findall(r"(\d+) ?(\w)", text)
            return sum(int(number) * self.days_in(_UNITS.get(letter, "minute")) for number, letter in parts)
        number, words = _split(value, "an effort. Give a number of days, or write 40 h.")
        units = units_in(words) if words else ["hour" if _CLOCK.fullmatch(text) else bare_unit]
        if len(units) != 1:
            raise BadValueError(
                "bad-effort", f"{quoted(value)} is not an effort. Give a number of days, or write 40 h."
            )
        return number * self.days_in(units[0])

    def rate(self, value: object, bare_unit: str) -> tuple[float, str]:
        """Cents for a full day, and the unit that it was given in. A converted rate is rounded to the cent."""
        if values.is_blank(value):
            return 0.0, "day"
        fix = "a rate. Write it like 620, 80 per hour or 96000 per year."
        number, words = _split(re.sub(r"(?<=\d),(?=\d{3}\b)", "", str(value)), fix)
        if words and not re.fullmatch(rf"(/|per |an? )? ?({'|'.join(_UNITS)})", words):
            raise BadValueError("bad-rate", f"{quoted(value)} is not {fix}")
        unit = units_in(words)[0] if words else bare_unit
        return round(100 * number / self.days_in(unit), 6 if unit == "day" else 0), unit


def duration(value: object, header: str) -> tuple[float, str]:
    """A length of time and its unit, which is the header's if the cell has none. Days are working days."""
    fix = "Write it like 10 days, 6 weeks or 3 months, or put the unit in the header."
    number, words = _split(value, f"a duration. {fix}")
    units = units_in(words or header)
    if len(units) != 1 or not 0 < number <= 20_000:
        raise BadValueError("bad-duration", f"{quoted(value)} does not say how long it is. {fix}")
    return number, "calendar day" if units == ["day"] and _BY_THE_CALENDAR.search(f"{words} {header}") else units[0]


def _split(value: object, what: str) -> tuple[float, str]:
    if clock := _CLOCK.fullmatch(text := values.fold(str(value))):
        return int(clock[1]) + int(clock[2]) / 60, ""
    found = _AMOUNT.fullmatch(text)
    if found is None:
        raise BadValueError("bad-amount", f"{quoted(value)} is not {what}")
    return values.number(found[1].replace(",", ".")), found[2]
