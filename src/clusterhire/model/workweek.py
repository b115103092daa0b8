"""Days and working days. A day is a number, counted from 1 January 1970."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from clusterhire.errors import BadValueError, quoted

_ORIGIN = date(1970, 1, 1)
_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_SINCE_MONDAY = 3  # the origin is a Thursday


def day_of(when: date | str) -> int:
    return ((date.fromisoformat(when) if isinstance(when, str) else when) - _ORIGIN).days


def date_of(day: int) -> date:
    return _ORIGIN + timedelta(int(day))


def iso(day: int) -> str:
    return date_of(day).isoformat()


@dataclass(frozen=True)
class Workweek:
    days: tuple[int, ...]  # Monday is 0; the first is the one that the week starts on

    @staticmethod
    def parse(text: object) -> "Workweek":
        """Read `Mon-Fri`, `Sun-Thu` or `Mon,Tue,Thu-Sat`."""
        days: list[int] = []
        for part in re.split(r"[,;]", str(text)):
            ends = [_weekday(word) for word in re.split(r"[-–]| to ", part)]
            if len(ends) > 2 or -1 in ends:
                raise BadValueError(
                    "bad-workweek", f"{quoted(text)} is not a week. Write it like Mon-Fri, Sun-Thu or Mon,Tue,Thu."
                )
            days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
        return Workweek(tuple(dict.fromkeys(days)))

    def __len__(self) -> int:
        return len(self.days)

    def __str__(self) -> str:
        names = [_NAMES[day][:3] for day in self.days]
        unbroken = all(day == (self.days[0] + step) % 7 for step, day in enumerate(self.days))
        return f"{names[0]}-{names[-1]}" if unbroken and names[1:] else ",".join(names)

    def before(self, day: Any) -> Any:
        """How many working days precede a day, or each of an array. So a working day's own number."""
        weeks, weekday = np.divmod(day + _SINCE_MONDAY, 7)
        return weeks * len(self) + np.searchsorted(sorted(self.days), weekday)

    def day_at(self, number: Any) -> Any:
        """The working day with this number."""
        weeks, place = np.divmod(number, len(self))
        return weeks * 7 + np.array(sorted(self.days))[place] - _SINCE_MONDAY

    def place_in_week(self, number: Any) -> Any:
        """How many of its week's working days precede the working day with this number."""
        return (number - sorted(self.days).index(self.days[0])) % len(self)

    def week_of(self, day: int) -> int:
        """The first day of this day's week."""
        return day - (day + _SINCE_MONDAY - self.days[0]) % 7


def _weekday(word: str) -> int:
    word = word.strip().title()
    return next((at for at, name in enumerate(_NAMES) if len(word) > 1 and name.startswith(word)), -1)
