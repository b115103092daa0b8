"""The level that a cell states: a number, a word, a mark or a percentage."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

from clusterhire.model.values import fold
from clusterhire.readers.cells.vocabulary import VOCABULARY, english, entries, says

MARKED = -1.0  # held, at no stated level

USUAL_WORDS = {word: float(level) for level, text in VOCABULARY["levels"].items() for word in entries(text)}

_LEVEL = re.compile(
    r"(?:l|lvl ?|level ?)?(\d{1,3}(?:[.,]\d+)?)\+?(?: ?/ ?\d+| ?[-–=:(.]? ?([^\W\d_][^\d]*))?|[^\W\d_][^\d(]*\((\d)\)"
)
_PERCENT = re.compile(r"(\d{1,3}(?:[.,]\d+)?) ?%")
_NUMBERED_WORD = re.compile(r"\b(\d{1,2})\s*[-–=:]\s*([^\W\d_][^\d,;|=:]*)")
_SYMBOL = re.compile(
    r"""(?<![^\s,;|(:])["']?([^\s\d,;|=:"'(]{1,2})["']?\s*(?:=|means|:|[-–] )\s*"""
    r"""(\w[^,;|=:)]*?)(?=\s*(?:[,;|).]|\s\S{1,2}\s*=|$))"""
)
_NOT_HELD = re.compile(r"\b(no|not|none|never|cannot|lacks?)\b")


def level_of(cell: str, words: Mapping[str, float]) -> float | None:
    """MARKED for a plain mark, 0 for not held, or None if it is no level. 100% is level 1, as a mark is."""
    text = fold(cell[:100]).replace("\ufe0f", "")
    if not text:
        return 0.0
    if text in words:
        return words[text]
    if says(text, "yes"):
        return MARKED
    if set(text) <= {"★", "☆", "⭐"}:
        return float(len(text) - text.count("☆"))
    if match := _PERCENT.fullmatch(text):
        return float(match[1].replace(",", ".")) / 100
    if match := _LEVEL.fullmatch(text):
        means_none = match[2] and USUAL_WORDS.get(english(match[2])) == 0
        return 0.0 if means_none else float((match[1] or match[3]).replace(",", "."))
    return words.get(english(text))


def could_be_no(cell: str) -> bool:
    """Whether it is a bare word such as Never, which a firm's own scale may have for its lowest level."""
    return bool(_NOT_HELD.fullmatch(fold(cell[:100])))


def legend(rows: Iterable[list[str]]) -> tuple[dict[str, float], dict[str, float]]:
    """What lines such as `2 = Capable` and `o = no` define: words, and then symbols, which hold in their sheet only."""
    words: dict[str, float] = {}
    symbols: dict[str, float] = {}
    for row in rows:
        cells = [cell.strip() for cell in row if cell.strip()]
        is_pair = len(cells) == 2 and len(cells[0]) <= 2 and not cells[1].startswith("=")
        line = " = ".join(cells) if is_pair else ",".join(cells)[:2000]
        for number, word in _NUMBERED_WORD.findall(line):
            is_none = USUAL_WORDS.get(english(word)) == 0
            words[fold(word)] = 0.0 if is_none else float(number)
            symbols |= {number: 0.0} if is_none else {}
        for symbol, meaning in _SYMBOL.findall(line):
            level = 0.0 if _NOT_HELD.search(english(meaning)) else level_of(meaning, USUAL_WORDS)
            if level is not None or re.match(r"(has|have|held|can|skilled|trained|qualified|yes)\b", english(meaning)):
                symbols[fold(symbol)] = MARKED if level is None else level
    return words, symbols


@cache
def _ladder(name: str) -> dict[str, int]:
    return {word: rank for rank, line in enumerate(VOCABULARY["ladders"][name]) for word in entries(line)}


def grade_rank(cell: str, ladder: str = "grade") -> int | None:
    """Where a word such as Analyst usually stands, from 0."""
    return _ladder(ladder).get(english(cell[:100]))
