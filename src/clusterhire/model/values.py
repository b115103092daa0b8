"""Single values in their tidy form. Each parser raises a BadValueError that says how to fix the value."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal, InvalidOperation
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeVar

from clusterhire.errors import BadValueError, InputError, message_of, quoted

Value = TypeVar("Value")

NO_LIMIT = 2**30
LARGEST_NUMBER = 10**13  # in cents, a float still holds it exactly

_SKILL = re.compile(r"(?:(\d+) x )?(.*?)(?:\s*(>?=)\s*([^=]*))?", re.DOTALL)


class Skill(NamedTuple):
    """A skill held, or a requirement. A requirement with no level accepts any holder."""

    label: str
    level: float | None = None
    headcount: int = 1


def fold(text: str) -> str:
    """The text without its letter case, spacing, Unicode form and curly apostrophes."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("’", "'").split())


def is_blank(value: object) -> bool:
    """Whether a value is missing, as a file or a data frame marks it."""
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, Real):
        return value != value
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def name_text(value: object) -> str:
    """A name as text. A data frame turns the id 101 into 101.0 when its column has a gap."""
    if is_blank(value):
        return ""
    if isinstance(value, Real) and not isinstance(value, Integral) and float(value).is_integer():
        return str(int(float(value)))
    return str(value).strip()


def exact_number(value: object) -> Decimal:
    """A finite number of 0 or more."""
    if is_blank(value):
        raise BadValueError("missing-value", "the value is missing. Give a number, or 0.")
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or "_" in str(value):
        raise BadValueError("not-a-number", f"{quoted(value)} is not a number. Give a number, such as 1250.50.")
    if number < 0:
        raise BadValueError("negative-number", f"{quoted(value)} is negative. Give 0 or more.")
    if number > LARGEST_NUMBER:
        raise BadValueError(
            "number-too-large", f"{quoted(value)} is over the limit of {LARGEST_NUMBER:,}. Use a larger unit."
        )
    return number


def number(value: object) -> float:
    return float(exact_number(value))


def cents(value: object) -> int:
    return int((exact_number(value) * 100).to_integral_value(ROUND_HALF_UP))


def finer_than_a_cent(value: object) -> bool:
    return abs(exact_number(value) * 100 - cents(value)) > Decimal("1e-4")


def money(amount_in_cents: int) -> float:
    """Cents as money: a whole amount stays an integer, so that it prints as one."""
    amount = int(amount_in_cents)
    return amount / 100 if amount % 100 else amount // 100


def capacity(value: object) -> int:
    if is_blank(value):
        return NO_LIMIT
    fix = "Give a whole number of tasks, or leave it blank for no limit."
    try:
        tasks = exact_number(value)
    except ValueError:
        tasks = None
    if tasks is None or tasks != tasks.to_integral_value():
        raise BadValueError("bad-capacity", f"{quoted(value)} is not a number of tasks. {fix}")
    return min(int(tasks), NO_LIMIT)


def distance(value: object) -> float:
    return 1.0 if is_blank(value) else number(value)


def skill(text: str) -> Skill:
    """Read `SQL`, `Python=3` or `2 x Python>=2`."""
    if "=" not in text and " x " not in text:
        return Skill(text.strip())
    match = _SKILL.fullmatch(text.strip())
    assert match is not None  # every part of the pattern is optional
    headcount, label, sign, level = match.groups()
    if not label or (headcount and not 0 < int(headcount) < NO_LIMIT):
        raise BadValueError(
            "bad-skill", f"{quoted(text)} is not a skill. Write it like SQL, Python=3 or 2 x Python>=2."
        )
    return Skill(label.strip(), _level(label, level) if sign else None, int(headcount or 1))


def skills(value: object) -> tuple[Skill, ...]:
    """Read a tidy cell, a collection of skills, or a mapping from skill to level."""
    if isinstance(value, str):
        return tuple([skill(part) for part in value.split(";") if part.strip()])
    if is_blank(value):
        return ()
    if isinstance(value, Mapping):
        return tuple(
            skill(str(label))._replace(level=None if is_blank(level) else _level(label, level))
            for label, level in value.items()
        )
    if isinstance(value, Iterable):
        return tuple(item if isinstance(item, Skill) else skill(str(item)) for item in value if not is_blank(item))
    raise BadValueError("bad-skills", f'{quoted(value)} is not a list of skills. Write it like "Python=3;SQL".')


def _level(label: object, value: object) -> float:
    try:
        return number(value)
    except ValueError:
        raise BadValueError(
            "bad-level", f"{quoted(value)} is not a level for {quoted(label)}. Give a number of 0 or more."
        ) from None


def option(name: str, parse: Callable[[Any], Value], value: object) -> Value:
    """Parse an argument, and name it if it is bad."""
    try:
        return parse(value)
    except ValueError as error:
        raise InputError(message_of(error).prefixed(f"The {name}: ")) from None
