"""Second readings of a column of skills, which are taken only where the other table's skills bear them out.

`python sql` is two skills if the projects ask for each, and `Machine Learning` stays one.
"""

import re
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import NamedTuple

from clusterhire.errors import quoted
from clusterhire.messages import Part, Remedy
from clusterhire.model.values import fold
from clusterhire.readers.cells.levels import level_of
from clusterhire.readers.cells.skills import COMMAS, YEARS, Respelling, SkillLists

_LABELLED = re.compile(r"([^:=(]{1,60}):\s*([^\W\d_].*|\..+)", re.DOTALL)
_LOOSELY_LABELLED = re.compile(r"([^:=(]{1,60}?)(?: [-–] | ?\()([^\W\d_][^()]*)\)?", re.DOTALL)
_REMARK = re.compile(r"(.+?) ?(?:\([^()]+\)|: ?[^:]+| [-–] .+)", re.DOTALL)
_JOINERS = (re.compile(r"(\s*[/+&]\s*(?=\w)|\s+(?:and|und|et|y|-)\s+)"), re.compile(r"(\s+)"))
_MARKS, _MARKS_AND_JOINERS = (
    re.compile(r"[:(,，、]| [-–] |\.(;|$)"),
    re.compile(r"[:(/+&.\s]"),
)  # without which none applies
_ENOUGH = 0.3  # of the parts that a reading would change
_MOST_WORDS = 5  # in one skill


class SecondReading(NamedTuple):
    """Another way to split or spell the parts of a column's lists."""

    respell: Respelling
    doubt: tuple[Part, ...] = ()  # what the user should be told, if anything


def second_reading(lists: SkillLists, known: Collection[str]) -> SecondReading | None:
    """`lists` has parsed the column. `known` are the other table's skills, folded."""
    if not (_MARKS if lists.has_lists else _MARKS_AND_JOINERS).search(";".join(lists)):
        return None
    column = _Column(lists, _single_words(lists, known) or known)
    if not column.strange:
        return None
    splits = list(column.splits())
    readings = [
        *column.without_labels(),
        *column.without_stops(),
        *(() if splits else column.without_remarks()),
        *splits,
    ]

    def respell(part: str) -> list[str]:
        pieces = [part]
        for reading in readings:
            pieces = [new.strip() for piece in pieces for new in reading.respell(piece) if new.strip()]
        return pieces

    spaced = [part for reading in readings if reading.doubt for part in (" ", *reading.doubt)]
    return SecondReading(respell, tuple(spaced[1:])) if readings else None


def _single_words(lists: SkillLists, known: Collection[str]) -> set[str]:
    """Where both tables list skills with only spaces between, few cells are the same, and yet nearly all words are."""
    own = set() if lists.has_lists else {fold(skill.label) for skill in lists.values()}
    if not own or 2 * len(own.intersection(known)) >= min(len(own), len(known)):
        return set()
    mine, theirs = ([word for label in labels for word in label.split()] for labels in (own, known))
    recur = len(set(mine)) <= 0.6 * len(mine) and len(set(theirs)) < len(theirs)
    return set(theirs) if recur and len({*mine} & {*theirs}) >= 0.8 * min(len({*mine}), len({*theirs})) else set()


class _Column:
    """Each method yields its reading, if the known skills bear it out."""

    def __init__(self, lists: SkillLists, known: Collection[str]) -> None:
        self.lists, self.known, self._scratch = lists, known, SkillLists(lists.words)
        # The parts that name no known skill, each with the name that it was first read as.
        self.strange = {part.strip(): skill.label for part, skill in lists.items() if fold(skill.label) not in known}

    def is_known(self, text: str) -> bool:
        try:
            return fold(self._scratch[text].label) in self.known
        except ValueError:
            return False

    def without_labels(self) -> Iterator[SecondReading]:
        """`Data: SQL, Excel`. With a dash or brackets, it must be how the whole column is written."""
        loose = [part for part in self.strange if _LOOSELY_LABELLED.fullmatch(part)]
        for pattern in (_LABELLED, *[_LOOSELY_LABELLED] * (2 * len(loose) > len(self.lists))):
            respell = partial(self._without_label, pattern)
            groups = [pieces for part in self.strange if (pieces := respell(part)) != [part]]
            is_plain = pattern is _LABELLED and any(len(pieces) > 1 for pieces in groups)
            if is_plain or _borne_out(groups, self.is_known, 1):
                yield SecondReading(respell)

    def _without_label(self, pattern: re.Pattern[str], part: str) -> list[str]:
        if len(sentences := re.split(r"\. (?=[^:.]+: )", part)) > 1:
            return [piece for sentence in sentences for piece in self._without_label(pattern, sentence)]
        if not (group := pattern.fullmatch(part)):
            return [part]
        pieces = COMMAS.split(group[2].rstrip(". "))
        has_level = level_of(pieces[0].strip(), self.lists.words) is not None
        is_a_remark = self.is_known(group[1]) and not pieces[1:] and not self.is_known(pieces[0])
        return [part] if has_level or is_a_remark else pieces

    def without_stops(self) -> Iterator[SecondReading]:
        """A list may end as a sentence does."""
        if ended := {part for part in self.strange if part.endswith(".") and self.is_known(part[:-1])}:
            yield SecondReading(lambda part: [part[:-1] if part in ended else part])

    def without_remarks(self) -> Iterator[SecondReading]:
        """`Python (5 years)`, or a word that is no known level where most parts have one."""
        heads = {part: found[1] for part, label in self.strange.items() if (found := _REMARK.fullmatch(label))}
        if 2 * len(heads) <= len(self.lists) or len(heads) < 2:
            heads = {part: head for part, head in heads.items() if YEARS.search(part)}
        if _borne_out([[head] for head in heads.values()], self.is_known, 1):
            part = min(heads)
            fix = () if YEARS.search(part) else (" If such words are levels, list them with ", Remedy("levels"), ".")
            doubt = f"{quoted(part)} was read as {quoted(heads[part])}, at no level.", *fix
            yield SecondReading(lambda part: [heads.get(part, part)], doubt)

    def splits(self) -> Iterator[SecondReading]:
        """Two known skills in one part are evidence. So is one, where no part is known as it stands."""
        least = 1 if len(self.strange) == len(self.lists) > 1 and not self.lists.has_lists else 2
        for joiner in (re.compile(f"({COMMAS.pattern})"),) if self.lists.has_lists else _JOINERS:
            split = partial(_split, joiner, self.is_known)
            parts = (part for part in self.strange if least == 2 or not _REMARK.fullmatch(self.strange[part]))
            changed = {part: pieces for part in self.strange if len(pieces := split(part)) > 1}
            plain = [changed[part] for part in parts if part in changed]
            if _borne_out(changed.values(), self.is_known, 2) or (
                len(plain) > 1 and _borne_out(plain, self.is_known, least)
            ):
                part = max(sorted(changed), key=lambda part: sum(map(self.is_known, changed[part])))
                doubt = f"{quoted(part)} was read as {len(changed[part])} skills, and others likewise."
                yield SecondReading(split, (doubt,))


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
