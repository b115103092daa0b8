"""Second readings of a column of skills, which are taken only where the other side's skills bear them out.

`python sql` is two skills if the projects ask for each, and `Machine Learning` stays one.
"""

import re
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import NamedTuple

from clusterhire.errors import quoted
from clusterhire.model.values import fold
from clusterhire.readers.cells.levels import level_of
from clusterhire.readers.cells.skills import COMMAS, YEARS, Respelling, SkillLists

_LABELLED = re.compile(r"([^:=(]{1,60}):\s*([^\W\d_].*|\..+)", re.DOTALL)
_REMARK = re.compile(r"(.+?) ?(?:\([^()]+\)|: ?[^:]+| [-–] .+)", re.DOTALL)
_JOINERS = (re.compile(r"(\s*[/+&]\s*(?=\w)|\s+(?:and|und|et|y|-)\s+)"), re.compile(r"(\s+)"))
_ENOUGH = 0.3  # of the parts that a reading would change
_MOST_WORDS = 5  # in one skill


class SecondReading(NamedTuple):
    respell: Respelling
    doubt: str  # what the user should be told, if anything


def second_reading(lists: SkillLists, known: Collection[str]) -> SecondReading | None:
    """`lists` has parsed the column. `known` are the other side's skills, folded."""
    scratch = SkillLists(lists.words)

    def name_in(text: str) -> str:
        try:
            return fold(scratch[text].label)
        except ValueError:
            return text

    strange = {part.strip(): skill.label for part, skill in lists.items() if fold(skill.label) not in known}
    readings = list(_readings(strange, lists, name_in, known))
    if not readings:
        return None

    def respell(part: str) -> list[str]:
        pieces = [part]
        for reading in readings:
            pieces = [new.strip() for piece in pieces for new in reading.respell(piece) if new.strip()]
        return pieces

    return SecondReading(respell, " ".join(reading.doubt for reading in readings).strip())


def _readings(
    strange: dict[str, str], lists: SkillLists, name_in: Callable[[str], str], known: Collection[str]
) -> Iterator[SecondReading]:
    """`strange` has the parts that name no known skill, each with the name that it was first read as."""

    def is_known(text: str) -> bool:
        return name_in(text) in known

    def without_label(part: str) -> list[str]:
        if not (group := _LABELLED.fullmatch(part)):
            return [part]
        pieces = COMMAS.split(group[2])
        has_level = level_of(pieces[0].strip(), lists.words) is not None
        return [part] if has_level or (is_known(group[1]) and not pieces[1:] and not is_known(pieces[0])) else pieces

    def without_remark(part: str) -> list[str]:
        found = _REMARK.fullmatch(part)
        return [found[1]] if found and part in remarks and (on_scale or YEARS.search(part)) else [part]

    groups = [pieces for part in strange if (pieces := without_label(part)) != [part]]
    if any(len(pieces) > 1 for pieces in groups) or _borne_out(groups, is_known, 1):
        yield SecondReading(without_label, "")

    remarks = {part: found[1] for part, label in strange.items() if (found := _REMARK.fullmatch(label))}
    on_scale = 2 * len(remarks) > len(lists) and len(remarks) > 1
    changed = {part: without_remark(part) for part in remarks if without_remark(part) != [part]}
    if _borne_out(changed.values(), is_known, 1):
        part, (name,) = min(changed.items())
        levels = "" if YEARS.search(part) else " If such words are levels, list them with --levels."
        yield SecondReading(without_remark, f"{quoted(part)} was read as {quoted(name)}, at no level.{levels}")

    for joiner in (re.compile(f"({COMMAS.pattern})"),) if lists.has_lists else _JOINERS:
        split = partial(_split, joiner, is_known)
        changed = {part: pieces for part in strange if len(pieces := split(part)) > 1}
        if _borne_out(changed.values(), is_known, 2):
            part = min(part for part, pieces in changed.items() if sum(map(is_known, pieces)) > 1)
            yield SecondReading(split, f"{quoted(part)} was read as {len(changed[part])} skills, and others likewise.")


def _borne_out(changes: Collection[list[str]], is_known: Callable[[str], bool], least: int) -> bool:
    agreeing = sum(sum(map(is_known, pieces)) >= least for pieces in changes)
    return agreeing >= max(1, _ENOUGH * len(changes))


def _split(joiner: re.Pattern[str], is_known: Callable[[str], bool], part: str) -> list[str]:
    """Pieces that together name a known skill, as CI and CD may, stay together."""
    pieces, found = joiner.split(part[:2000]), []  # with what joins them in between
    at = 0
    while at < len(pieces):
        ends = range(min(len(pieces), at + 2 * _MOST_WORDS - 1), at + 1, -2)
        end = next((end for end in ends if is_known("".join(pieces[at:end]))), at + 1)
        found.append("".join(pieces[at:end]))
        at = end + 1
    return found
