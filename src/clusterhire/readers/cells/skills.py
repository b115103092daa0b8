"""Skills within one cell: a list of them, or a mark under a skill's header."""

import ast
import json
import re
import warnings
from collections.abc import Mapping
from typing import Any

from clusterhire.errors import quoted
from clusterhire.model import values
from clusterhire.model.values import Skill, fold

MARKED = -1.0  # held, at no stated level

_MARKS = frozenset(
    {"x", "×", "✓", "✔", "✅", "☑", "☒", "√", "•", "●", "*", "+", "y", "yes", "true", "ja", "oui", "required"}
)
_NOTHING = frozenset({"-", "–", "—", "n/a", "none", "null", "nan"})
_LEVEL = re.compile(
    r"(?:l|lvl ?|level ?)?(\d{1,3}(?:[.,]\d+)?)\+?(?: ?/ ?\d+| ?[-–=:(.]? ?[^\W\d_][^\d]*)?|[^\W\d_][^\d(]*\((\d)\)"
)
_STRONG_SEPARATORS = re.compile(r"[;|\n\r\t•·；]")
_UNTIDY = re.compile(r"[|\n\r\t•·；\[{(]|;\s*(;|$)|^\s*;")
_COMMAS = re.compile(r"(?:(?<!\d)[,，、]|[,，、](?!\d))(?![^(]{0,200}\))")
_HEADS_FIRST, _HEADS_LAST = (
    re.compile(r"(\d{1,6}) ?[x×X] (.+)", re.DOTALL),
    re.compile(r"(.+) \(?[x×] ?(\d{1,6})\)?", re.DOTALL),
)
_LEVEL_LAST = re.compile(r"(.+?) ?(?:\(([^()]+)\)|: ?([^:]+)| [-–] (.+))", re.DOTALL)
_ORNAMENT = re.compile(r"[=≥(:×]| [-–x]|[xX] ")


def level_of(cell: str, words: Mapping[str, float]) -> float | None:
    """The level that a cell states, MARKED for a plain mark, 0 for not held, or None if it is neither."""
    text = fold(cell[:100]).replace("\ufe0f", "")
    if not text:
        return 0.0
    if text in _MARKS:
        return MARKED
    if text in words:
        return words[text]
    if set(text) <= {"★", "☆", "⭐"}:
        return float(len(text) - text.count("☆"))
    match = _LEVEL.fullmatch(text)
    return float((match[1] or match[2]).replace(",", ".")) if match else None


class SkillLists(dict[str, Skill]):
    """Parses cells that list skills. As a mapping, it remembers each part that it has parsed."""

    def __init__(self, words: Mapping[str, float]) -> None:
        self.words = words
        self.split_at_commas = False

    def parse(self, cell: str) -> tuple[Skill, ...]:
        if ";" in cell and not _UNTIDY.search(cell):
            return tuple(map(self.__getitem__, cell.split(";")))
        cell = cell.strip()
        if cell[:1] in ("[", "{", "(") and cell[-1] in "]})":
            content = literal(cell)
            if isinstance(content, list | tuple | set | dict):
                return self._from_literal(content)
            if cell[0] != "(" and ("'" in cell or '"' in cell):
                raise ValueError(f"{quoted(cell)} is not a valid list. Check its quotes, or separate the skills with ;")
            cell = cell[1:-1] if cell[0] != "(" and not re.search(r"[\]}]", cell[1:-1]) else cell
        if not cell or (len(cell) < 5 and cell.lower() in _NOTHING):
            return ()
        parts = _STRONG_SEPARATORS.split(cell)
        if len(parts) == 1:
            parts = _COMMAS.split(cell)
            self.split_at_commas |= len(parts) > 1
            parts = parts if len(parts) > 1 else cell.split(" / ")
        return tuple([self[part] for part in parts if part and not part.isspace()])

    def __missing__(self, part: str) -> Skill:
        self[part] = skill = self._part(part.strip().removeprefix("- "))
        return skill

    def _part(self, text: str) -> Skill:
        if not _ORNAMENT.search(text) or len(text) > 300:
            return Skill(text)
        text, heads = text.replace("≥", ">="), None
        if match := _HEADS_FIRST.fullmatch(text):
            heads, text = match[1], match[2]
        elif match := _HEADS_LAST.fullmatch(text):
            text, heads = match[1], match[2]
        if "=" in text:
            label, _, stated = text.rpartition("=")
            level = level_of(stated, self.words) if stated.strip().isalpha() else None
            text = text if level in (None, MARKED) else f"{label}={level}"
        elif match := _LEVEL_LAST.fullmatch(text):
            level = level_of(match[2] or match[3] or match[4], self.words)
            if level is not None and 0 <= level <= 10 and "year" not in text.lower():  # "Office (365)" is a name
                text = f"{match[1]}={level}"
        return values.skill(text if heads is None else f"{heads} x {text}")

    def _from_literal(self, content: Any) -> tuple[Skill, ...]:
        if isinstance(content, dict):
            return tuple(self._entry(label, level) for label, level in content.items())
        skills = []
        for item in content:
            if isinstance(item, dict) and (label := item.get("skill", item.get("name"))) is not None:
                skills.append(
                    self._entry(
                        label, item.get("level", item.get("min_level")), item.get("headcount", item.get("count", 1))
                    )
                )
            elif isinstance(item, list | tuple) and len(item) == 2:
                skills.append(self._entry(*item))
            elif isinstance(item, str):
                skills += [self[item]] if item.strip() else []
            else:
                raise ValueError(f"{quoted(item)} is not a skill. List names, or pairs of a name and a level.")
        return tuple(skills)

    def _entry(self, label: object, stated: object, heads: object = 1) -> Skill:
        number = type(stated) in (int, float)
        level = values.number(stated) if number else MARKED if stated is None else level_of(str(stated), self.words)
        if level is None or not str(label).strip() or not isinstance(heads, int) or not 0 < heads < values.NO_LIMIT:
            raise ValueError(f"{quoted(label)} has no usable level or headcount. Give numbers.")
        return Skill(str(label).strip(), None if level == MARKED else level, heads)


def literal(cell: str) -> Any:
    for parse in (json.loads, ast.literal_eval):
        try:
            with warnings.catch_warnings(action="ignore"):
                return parse(cell)
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
    return None
