"""Decides which grids are the experts and which the projects, by scoring each on its name, headers and contents."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product

from clusterhire.errors import InputError
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import DATED_KINDS, TIDY_KINDS, named_like
from clusterhire.readers.cells.vocabulary import mentions, words
from clusterhire.readers.files.grid import Grid, refuse
from clusterhire.readers.tables.folder import Folder
from clusterhire.readers.tables.header import find_header
from clusterhire.readers.tables.links import matrix_corner
from clusterhire.readers.tables.periods import period_row
from clusterhire.readers.tables.roster import stated_names
from clusterhire.readers.tables.settings import Reading
from clusterhire.readers.tables.sheet import Sheet
from clusterhire.readers.tables.skill_lists import list_columns

MAIN_KINDS = {"experts": "names, costs and skills", "projects": "names, profits and skills"}

_LEAST_SCORE = 2
_BARE = ("name", "id", "code", "title", "")


class _Candidate:
    """A grid, read on trial as the experts or as the projects."""

    def __init__(self, grid: Grid, kind: str, reading: Reading) -> None:
        self.grid, self.kind, self.reading = grid, kind, reading
        self.hints = named_like(grid.name)

    @cached_property
    def sheet(self) -> Sheet:
        return Sheet.on_trial(self.grid, self.kind, self.reading)

    @cached_property
    def names(self) -> set[str]:
        sheet = Sheet.of(self.grid, self.kind, self.reading.on_trial())
        found = stated_names(sheet)
        return set(map(fold, found[0] if found else sheet.columns[0] if sheet.columns else ())) - {""}

    @property
    def money(self) -> list[int]:
        return [at for name in ("cost", "rate", "profit") for at in self.sheet.fields.get(name, ())]

    @property
    def shape(self) -> tuple[bool, bool]:
        """Whether it has amounts, and whether it has skills or room for a matrix of them."""
        return bool(self.money), bool(list_columns(self.sheet)) or len(self.sheet.unread()) > 2

    @property
    def is_stale(self) -> bool:
        return mentions(self.grid.name, words("stale"))

    @cached_property
    def score(self) -> float:
        sheet, fields, hint = self.sheet, self.sheet.fields, self.hints[0] if self.hints else None
        listed, found = bool(list_columns(sheet)), stated_names(sheet.copy_on_trial())
        if len(sheet.headers) < 2 or (
            found is None and self.kind not in self.hints and not (listed or self._is_matrix)
        ):
            return 0
        other = find_header(self.grid, "projects" if self.kind == "experts" else "experts", self.reading)
        rival = [at for name in ("cost", "rate", "profit") for at in other.fields.get(name, ())]
        points = 3 if hint == self.kind else 0 if hint in (None, "skills") or (self.money and listed) else -3
        points += listed + (2 if set(self.money) - set(rival) else bool(self.money)) - self.is_stale
        if found is not None:
            is_reference = ("name" not in fields and "first" not in fields) or "id" in sheet.in_english[
                found[1]
            ].split()
            points += (1 if sheet.in_english[found[1]] in _BARE else 2) + (len(set(found[0])) >= 0.9 * len(found[0]))
            points -= 3 * (is_reference and not self.money)
        else:
            points += self._is_matrix
        is_about_both = {"project"} < (history := find_header(self.grid, "history", self.reading).fields).keys()
        if self.kind == "experts":
            is_a_card = self.money and not listed and len(sheet.unread()) < 3 and "capacity" not in fields
            points += ("capacity" in fields) - 3 * bool(set(rival) - set(self.money)) * (hint != self.kind)
            points -= 3 * (is_about_both and not listed and hint != self.kind) + 2 * bool(
                is_a_card and hint != self.kind
            )
        else:
            is_someones = any(
                sheet.in_english[at] not in _BARE for at in history.get("person", ()) if at < len(sheet.headers)
            )
            points -= 2 * ("capacity" in other.fields) + 2 * bool(rival and not self.money and hint != self.kind)
            points -= 3 * (
                is_about_both and not self.money and (is_someones or "first" in history or "members" in history)
            )
        return 0 if not (self.money or listed) and self._is_something_else else points

    @property
    def _is_matrix(self) -> bool:
        """With no header over its names, or one that is not known."""
        return len(self.sheet.unread()) > 2 and (bool(self.money) or "skills" in self.hints)

    @property
    def _is_something_else(self) -> bool:
        pairs = find_header(self.grid, "collaborations", self.reading).fields.keys() >= {"a", "b"}
        return pairs or period_row(self.grid) is not None or matrix_corner(self.grid) is not None


def main_grids(folder: Folder, place: str) -> dict[str, list[Grid]]:
    """For the experts and the projects: the best grid, and then those that go on where it ends."""
    candidates = {kind: _candidates(kind, folder) for kind in MAIN_KINDS}
    leaders = {kind: _leaders(kind, candidates[kind], folder) for kind in MAIN_KINDS}
    pairs = [pair for pair in product(*leaders.values()) if pair[0].grid is not pair[1].grid]
    if not pairs:
        both = all(leaders.values())
        kind = min(leaders, key=lambda kind: leaders[kind][0].score if both else bool(leaders[kind]))
        raise refuse(
            place,
            f"There is no table of {kind}, with {MAIN_KINDS[kind]}. Add {kind}.csv, or name a file with --{kind}.",
        )
    best = pairs[0] if len(pairs) == 1 else max(pairs, key=lambda pair: (_total(pair), bool(pair[0].money)))
    for pair in pairs:
        if (pair[0].grid, pair[1].grid) == (best[1].grid, best[0].grid) and _total(pair) == _total(best):
            raise _could_each_be("experts", pair)
    found = {main.kind: folder.take([main.grid]) for main in best}
    for main in best:
        rivals = {one.grid: one for kind in MAIN_KINDS if kind != main.kind for one in candidates[kind]}
        others = [
            one
            for one in candidates[main.kind]
            if one is not main and (one.grid in folder.grids or main.kind in folder.given)
            if one.grid not in rivals or rivals[one.grid].score <= one.score
        ]
        found[main.kind] += folder.take(_continuations(main, others, folder))
    return found


def best_sheets(kind: str, grids: Sequence[Grid], reading: Reading) -> list[Grid]:
    """Of a workbook that was given for the experts or the projects. Several mean a tie."""
    scores = {grid: 100 if fold(grid.name) == kind else _Candidate(grid, kind, reading).score for grid in grids}
    return [grid for grid in grids if scores[grid] == max(_LEAST_SCORE, *scores.values())]


def _total(pair: Sequence[_Candidate]) -> float:
    return sum(one.score for one in pair)


def _candidates(kind: str, folder: Folder) -> list[_Candidate]:
    spoken_for = {*TIDY_KINDS, *DATED_KINDS} - {kind}
    grids = folder.given.get(kind) or [grid for grid in folder.grids if fold(grid.name) not in spoken_for]
    return [_Candidate(grid, kind, folder.reading) for grid in grids]


def _leaders(kind: str, candidates: list[_Candidate], folder: Folder) -> list[_Candidate]:
    if kind in folder.given:
        return candidates
    exact = [one for one in candidates if fold(one.grid.name) == kind]
    return exact or [one for one in candidates if one.score >= _LEAST_SCORE]


def _continuations(main: _Candidate, others: list[_Candidate], folder: Folder) -> list[Grid]:
    """Tables of the same shape with other names, such as a second office's."""
    found, kind, is_given = [], main.kind, main.kind in folder.given
    is_tidy = fold(main.grid.name) == kind
    for one in others:
        is_hinted = one.hints[:1] == [kind]
        is_alike = one.sheet.headers == main.sheet.headers and (any(one.shape) or is_hinted)
        is_peer = one.score >= _LEAST_SCORE and any(one.shape) and (is_hinted or one.score >= main.score)
        if one.shape[0] != main.shape[0] or not (is_given or (one.shape == main.shape and (is_alike or is_peer))):
            continue
        if len(one.names & main.names) >= 0.5 * max(1, min(len(one.names), len(main.names))):
            if one.shape == main.shape and (
                is_given or (fold(one.grid.name) == kind if is_tidy else one.score == main.score)
            ):
                raise _could_each_be(kind, (main, one))
        elif one.is_stale and not main.is_stale and not is_given:
            continue
        elif is_given or not is_tidy or fold(one.grid.name).startswith(kind) or (is_hinted and is_alike):
            found += [one.grid] * bool(one.names)
        else:
            folder.reading.warn(
                f"{one.grid.source} looks like more {kind}, and was not used. To read both, name each with --{kind}."
            )
    if found and not is_given:
        sources = " and ".join(grid.source for grid in (main.grid, *found))
        folder.reading.warn(f"{sources} were read together as the {kind}. To read only one, name it with --{kind}.")
    return found


def _could_each_be(kind: str, candidates: Sequence[_Candidate]) -> InputError:
    listed = " and ".join(sorted(one.grid.source for one in candidates))
    return InputError(f"{listed} could each be the {kind}. Name one with --{kind}, or remove the other.")
