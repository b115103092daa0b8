"""Numbers as people type them: `$9,250.50`, `9.250,50 €`, `12k`, `80 per hour`."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from clusterhire.errors import BadValueError
from clusterhire.model.values import cents, money, option

_SIGNS = {
    "$": "USD CAD AUD NZD SGD HKD MXN",
    "€": "EUR",
    "£": "GBP",
    "¥": "JPY CNY",
    "₹": "INR",
    "₩": "KRW",
    "KR": "SEK NOK DKK ISK",
    "ZŁ": "PLN",
    "KČ": "CZK",
    "R$": "BRL",
    "US$": "USD",
    "C$": "CAD",
    "CA$": "CAD",
    "A$": "AUD",
    "AU$": "AUD",
    "NZ$": "NZD",
    "S$": "SGD",
    "HK$": "HKD",
    "MX$": "MXN",
    "FR": "CHF",
    "SFR": "CHF",
    "RS": "INR PKR LKR",
    "FT": "HUF",
    "LEI": "RON",
    "RM": "MYR",
    "RP": "IDR",
    "EURO": "EUR",
    "EUROS": "EUR",
    "円": "JPY",
    "元": "CNY",
    "₺": "TRY",
    "₪": "ILS",
    "₽": "RUB",
    "₴": "UAH",
    "₦": "NGN",
    "₱": "PHP",
    "₫": "VND",
    "฿": "THB",
}
_CODES = {code for codes in _SIGNS.values() for code in codes.split()} | {"ZAR", "AED", "SAR", "ARS", "CLP", "COP"}
# The first is how a number format's own sign is kept, whatever it is.
_CURRENCY = re.compile(
    r"\[\$[^\]]+\]|"
    + "|".join(
        "(?<![A-Z])" * mark[0].isalpha() + re.escape(mark) + r"(?![A-Z])\.?" * mark[-1].isalpha()
        for mark in sorted([*_SIGNS, *_CODES], key=len, reverse=True)
    )
)
_UNIT_WORDS = {
    "hour": "HOUR HOURS HR HRS H HOURLY PH STD STUNDE HEURE HORA UUR",
    "day": "DAY DAYS D DAILY PD TAG JOUR J DÍA DIA DAG",
    "week": "WEEK WK WEEKLY WOCHE SEMAINE SEMANA",
    "month": "MONTH MO MONTHLY PM MONAT MOIS MES MÊS MAAND",
    "year": "YEAR YR ANNUM YEARLY ANNUAL ANNUALLY PA P.A. JAHR AN AÑO ANO JAAR",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_UNIT = re.compile(rf"(?:/ ?|\b(?:PER|PRO|PAR|POR) |\bAN? |(?<![A-Z]))({'|'.join(map(re.escape, _UNITS))})$")
_SCALES = {"K": 1000, "M": 10**6, "MN": 10**6, "MIO": 10**6, "MILLION": 10**6, "BN": 10**9}
_NUMBER = re.compile(rf"([+-]?) ?([0-9.,][0-9.,' ]{{0,40}}?)(E[+-]?[0-9]{{1,3}})? ?({'|'.join(_SCALES)})? ?(-?)")
# With the decimal mark as a point: groups of three, or India's groups of two before the last three.
_GROUPED = re.compile(r"(\d*|[1-9]\d{0,2}(_\d{3})+|[1-9]\d?(_\d\d)+_\d{3})(\.\d*)?")


class Written(NamedTuple):
    """A number as it was typed, before its decimal mark is known."""

    digits: str
    scale: Decimal
    currencies: tuple[str, ...]
    unit: str | None

    def value(self, decimal: str) -> Decimal | None:
        """The number if this is its decimal mark, or None if it cannot be."""
        text = re.sub(r"[.,' ]", lambda mark: "." if mark[0] == decimal else "_", self.digits)
        if not _GROUPED.fullmatch(text) or text == ".":
            return None
        return Decimal(text.replace("_", "")) * self.scale


def currencies_in(text: str) -> tuple[str, ...]:
    return tuple(sign.rstrip(".") for sign in _CURRENCY.findall(text.upper()))


def unit_in(text: str) -> str | None:
    found = _UNIT.search(text.upper().strip())
    return _UNITS[found[1]] if found else None


def same_currency(one: str, other: str) -> bool:
    """`$` agrees with USD and with CAD, which do not agree with each other."""
    return bool(set(_SIGNS.get(one, one).split()) & set(_SIGNS.get(other, other).split()))


def written_number(text: str) -> Written | None:
    if len(text) > 100:
        return None
    text = " ".join(unicodedata.normalize("NFKC", text).upper().translate({0x2212: "-", 0x2019: "'"}).split())
    unit, currencies = unit_in(text), currencies_in(text)
    text = re.sub(r"(?<=\d[.,])-$", "", _CURRENCY.sub("", _UNIT.sub("", text)).strip())
    bracketed = text.startswith("(") and text.endswith(")")
    match = _NUMBER.fullmatch(text[1:-1].strip() if bracketed else text)
    if match is None:
        return None
    sign = -1 if bracketed or "-" in (match[1], match[5]) else 1
    return Written(match[2].strip(), sign * Decimal(f"1{match[3] or ''}") * _SCALES.get(match[4], 1), currencies, unit)


def typed_amount(text: str) -> str:
    """An amount from the command line, such as `40k` or `$40,000`, in its plain form. Other text is left as it is."""
    written = written_number(text)
    if written is None or written.unit:
        return text
    by_point, by_comma = written.value("."), written.value(",")
    if (
        by_point is not None
        and by_comma is not None
        and by_point != by_comma
        and "." in written.digits
        and written.scale == 1
    ):
        raise BadValueError(
            "ambiguous-amount",
            f'"{text}" could be {by_point.normalize():f} or {by_comma:f}. Write the one that you mean.',
        )
    value = by_comma if by_point is None else by_point
    return text if value is None else f"{value:f}"


def typed_money(name: str, text: str) -> float:
    """The same, as money. It raises an InputError that names the option."""
    return money(option(name, lambda text: cents(typed_amount(text)), text))
