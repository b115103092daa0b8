"""Numbers and lists as people write them."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal

# Control characters, and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_DAY = re.compile(r"(?<= )\d{4}-\d\d-\d\d(?![\w-])")


def printable(text: str) -> str:
    """The text with anything that would steer a terminal spelled out."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def amount(money: float, with_cents: bool = False) -> str:
    """`with_cents` is for a column in which other amounts have some."""
    return f"{money:,.2f}".removesuffix("" if with_cents else ".00")


def figure(number: float) -> str:
    """A distance or a price, to the digits that matter. One that ends within two decimals is not rounded."""
    if number and abs(number - round(number, 2)) < 1e-12 * abs(number):
        return exactly(round(number, 2))
    return f"{number:.3g}" if abs(number) < 10 else f"{number:,.1f}".removesuffix(".0")


def exactly(number: float) -> str:
    """For a limit, which a rounded figure would misstate. Only the noise of floating point is left out."""
    return f"{Decimal(f'{number:.15g}'):,f}"


def day_in_words(day: str) -> str:
    """From ISO to a form that nobody can misread."""
    return f"{date.fromisoformat(day):%d %b %Y}".lstrip("0")


def month_in_words(month: str) -> str:
    """From a form such as 2027-03."""
    return f"{date.fromisoformat(month + '-01'):%b %Y}"


def with_days_in_words(text: str) -> str:
    return _DAY.sub(lambda day: day_in_words(day[0]) if _is_day(day[0]) else day[0], text)


def _is_day(text: str) -> bool:
    try:
        return bool(date.fromisoformat(text))
    except ValueError:
        return False


def signed(number: float, form: Callable[[float], str]) -> str:
    return f"{'+' * (number > 0)}{form(number)}"


def count(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def days(number: float) -> str:
    """Of work, to a tenth."""
    shown = f"{number:,.1f}".removesuffix(".0") if number >= 0.05 or not number else f"{number:.1g}"
    return f"{shown} {'day' if shown == '1' else 'days'}"


def percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.0%}"


def period(start: str, end: str) -> str:
    return f"on {start}" if start == end else f"from {start} to {end}"


def people(number: int) -> str:
    return count(number, "person", "people")


def listing(items: Sequence[str], most: int = 6) -> str:
    shown = list(items) if len(items) <= most + 1 else [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]])) or "none"
