"""Skills that one cell lists."""

import ast
import json
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from clusterhire.errors import BadValueError, quoted
from clusterhire.model import values
from clusterhire.model.values import Skill
from clusterhire.readers.cells.levels import MARKED, level_of
from clusterhire.readers.cells.vocabulary import words

# Shapes, dingbats and arrows, and the private characters that Word's own bullets become when they are pasted.
BULLETS = "•·‣⁃∙⋅▪-◿■-▩♦❖❥❧➔-➿→⇒⬛-⬪⚫⚪✓✔✦✧・\uf000-\uf8ff🔴-🔹"
_ANY_SYMBOL = r"(?<!\S)[*~»›\u2190-\u2bff\U0001f300-\U0001faff]\ufe0f? ?(?=[^\W\d])"  # alone, and before a word
_STRONG_SEPARATORS = re.compile(rf"[;|\n\r\t；\u2028{BULLETS}]|{_ANY_SYMBOL}")
_UNTIDY = re.compile(r"[^ -')+-9;-Z_a-zÀ-ž]")  # any but plain letters, digits and harmless signs
_LEADING_BULLET = re.compile(r"^(?:[-–—*+>o]|\d{1,2}[.)])\s+|^[-–—](?=[^\W\d])")
# The comma of `Python=2,5` is a decimal mark.
COMMAS = re.compile(r"(?:(?<!\d),|,(?!\d{1,2}\b)|[，、])(?![^(]{0,200}\))")
YEARS = re.compile(r"year|\d\+? ?(y|yrs?|months?|jahre|ans|años|anos|jaar)\b", re.IGNORECASE)
_CODES = re.compile(r"\d+(, ?\d+)+")
_HEADS_FIRST, _HEADS_LAST = (
    re.compile(r"(\d{1,6}) ?[x×X] (.+)", re.DOTALL),
    re.compile(r"(.+) \(?[x×] ?(\d{1,6})\)?", re.DOTALL),
)
_LEVEL_LAST = re.compile(r"(.+?) ?(?:\(([^()]+)\)|: ?([^:]+)| [-–] (.+))", re.DOTALL)
_ORNAMENT = re.compile(r"[=≥(:×]| [-–x]|[xX] ")


Respelling = Callable[[str], list[str]]


class SkillLists(dict[str, Skill]):
    """Parses cells that list skills. As a mapping, it remembers each part that it has parsed."""

    def __init__(self, words: Mapping[str, float], respell: Respelling | None = None) -> None:
        self.words, self.respell = words, respell
        self.split_at_commas = self.has_lists = False
        self.literal_labels: set[str] = set()

    def parse(self, cell: str) -> tuple[Skill, ...]:
        if ";" in cell and not _UNTIDY.search(cell) and self.respell is None:
            self.has_lists = True
            return tuple(map(self.__getitem__, filter(str.strip, cell.split(";"))))
        cell = cell.strip()
        if cell[:1] in ("[", "{", "(") and cell[-1] in "]})":
            content = literal(cell)
            if isinstance(content, list | tuple | set | dict):
                self.has_lists = True
                return self._from_literal(content)
            if cell[0] != "(" and ("'" in cell or '"' in cell):
                raise BadValueError(
                    "bad-list", f"{quoted(cell)} is not a valid list. Check its quotes, or separate the skills with ;"
                )
            cell = cell[1:-1] if cell[0] != "(" and not re.search(r"[\]}]", cell[1:-1]) else cell
        elif cell.startswith(("[", "{")) and _is_cut_off(cell):
            raise BadValueError(
                "list-cut-off", f"{quoted(cell)} is not a valid list: it is cut off. Complete it, or export it again."
            )
        if not cell or (len(cell) < 5 and cell.lower() in words("nothing")):
            return ()
        parts = self._parts(cell)
        self.has_lists |= len(parts) > 1
        return tuple(map(self.__getitem__, parts))

    def parse_plain(self, cells: Sequence[str]) -> dict[str, tuple[Skill, ...]]:
        """What `parse` gives for the cells with semicolons, all at once. If any is untidy or faulty, it is nothing."""
        lists = [cell for cell in cells if ";" in cell]
        text = f";{';'.join(lists)};"
        if self.respell is None and not _UNTIDY.search(text) and ";;" not in text.replace(" ", ""):
            with suppress(ValueError):
                self.has_lists, skill = True, self.__getitem__
                return {cell: tuple(map(skill, cell.split(";"))) for cell in lists}
        return {}

    def _parts(self, cell: str) -> list[str]:
        parts = _STRONG_SEPARATORS.split(cell)
        if len(parts) == 1 and (dash := re.match(r"[-–—+>] ", cell)):
            parts = cell[2:].split(f" {dash[0]}")
        if len(parts) == 1:
            parts = cell.split(",") if _CODES.fullmatch(cell) else COMMAS.split(cell)
            self.split_at_commas |= len(parts) > 1
            parts = parts if len(parts) > 1 else cell.split(" / ")
        parts = [part for part in parts if part.strip(" \xa0\ufe0f") and not part.rstrip().endswith(":")]  # a heading
        return parts if self.respell is None else [piece for part in parts for piece in self.respell(part.strip())]

    def __missing__(self, part: str) -> Skill:
        text = part.replace("\ufe0f", "").strip()
        self[part] = skill = self._part(text if text[:2].isalpha() else _LEADING_BULLET.sub("", text))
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
            level = level_of(stated, self.words) if re.search(r"[^\W\d_]|%", stated) else None
            text = text if level in (None, MARKED) else f"{label}={level}"
        elif match := _LEVEL_LAST.fullmatch(text):
            level = level_of(match[2] or match[3] or match[4], self.words)
            if level is not None and 0 <= level <= 10 and not YEARS.search(text):  # "Office (365)" is a name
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
            elif type(item) is int:
                skills.append(self[str(item)])
            else:
                raise BadValueError(
                    "bad-skill", f"{quoted(item)} is not a skill. List names, or pairs of a name and a level."
                )
        return tuple(skills)

    def _entry(self, label: object, stated: object, heads: object = 1) -> Skill:
        number = type(stated) in (int, float)
        level = values.number(stated) if number else MARKED if stated is None else level_of(str(stated), self.words)
        if level is None or not str(label).strip() or not isinstance(heads, int) or not 0 < heads < values.NO_LIMIT:
            raise BadValueError("bad-level", f"{quoted(label)} has no usable level or headcount. Give numbers.")
        self.literal_labels.add(str(label).strip())
        return Skill(str(label).strip(), None if level == MARKED else level, heads)


def _is_cut_off(cell: str) -> bool:
    return cell.count("[") + cell.count("{") > cell.count("]") + cell.count("}")


def literal(cell: str) -> Any:
    for parse in (json.loads, ast.literal_eval):
        try:
            with warnings.catch_warnings(action="ignore"):
                return parse(cell)
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
    return None
