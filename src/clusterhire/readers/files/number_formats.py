"""What a spreadsheet's number format adds to the meaning of a number: a percent, a currency, a scale or a unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from clusterhire.readers.cells.numbers import written_number
from clusterhire.readers.files.grid import Exact

# ECMA-376, 18.8.31: quotes and a backslash show text, while _ and * only pad with the width of the next character.
_TOKEN = re.compile(
    r'"(?P<text>[^"]*)"|\\(?P<escaped>.)|[_*].|\[\$(?P<currency>[^\]-]*)[^\]]*\]|\[[^\]]*\]|(?P<code>.)'
)
_DIGIT_CODES = "0#?.,()+- "


class Meaning(NamedTuple):
    """What a cell's number format adds to its number, such as a percent sign."""

    factor: int
    suffix: str

    def of(self, number: str) -> Exact:
        return Exact(f"{float(number) * self.factor:.15g}{self.suffix}")


PERCENT = Meaning(100, "%")


def currency(sign: str) -> Meaning:
    """A sign that is not known stays in the format's brackets, which mark it as a currency."""
    known = written_number(f"1 {sign}")
    return Meaning(1, f" {sign}" if known and known.currencies else f" [${sign}]")


@lru_cache(1024)
def meaning_of(code: str) -> Meaning | None:
    """By the format's first section, which is for positive numbers."""
    text, codes, sign = "", "", ""
    for token in _TOKEN.finditer(code.replace("General", "0")):
        if token["code"] == ";":
            break
        codes += token["code"] or ""
        sign = sign or (token["currency"] or "").strip()
        shown = token["text"] or token["escaped"] or token["code"] or ""
        text += " " if shown in _DIGIT_CODES and not token["escaped"] else shown
    if "%" in codes:
        return PERCENT
    if (text := " ".join(text.strip("()+- ").split())) == "%":
        return Meaning(1, "%")
    scaled_for_show = re.search(r"[0#],+(?![0#?,])", codes)  # 40000 shown as 40k
    text = re.sub(r"(?i)\b(k|m|mn|mio|bn)\b", "", text).strip() if scaled_for_show else text
    written = written_number(f"1 {text}")
    says_more = written and (written.currencies or written.unit or written.scale > 1)
    suffix = (currency(sign).suffix if sign else "") + f" {text}" * bool(says_more)
    return Meaning(1, suffix) if suffix else None
