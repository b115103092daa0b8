"""Decides which grids are the experts and which the projects, by scoring each on its name, headers and contents."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product

from clusterhire.errors import InputError
from clusterhire.messages import Cell, Message, Remedy, Subject
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import DATED_KINDS, TIDY_KINDS, named_like
from clusterhire.readers.cells.vocabulary import mentions, words
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.calendar.firm_cells import kind_named
from clusterhire.readers.tables.calendar.periods import period_row
from clusterhire.readers.tables.calendar.rule_sheets import can_only_be_rules, rule_sheet_on_trial
from clusterhire.readers.tables.discovery.folder import Folder
from clusterhire.readers.tables.network.links import matrix_corner
from clusterhire.readers.tables.rows.roster import found_names, is_reference
from clusterhire.readers.tables.rows.totals_and_notes import drop_totals_and_notes
from clusterhire.readers.tables.sheets.header import find_header
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.readers.tables.sheets.sheet import Sheet, ignoring
from clusterhire.readers.tables.skills.lists import list_columns

MAIN_KINDS = {"experts": "names, costs and skills", "projects": "names, profits and skills"}

_LEAST_SCORE = 2
_BARE = ("name", "id", "code", "title", "")


class _Candidate:
    """A grid, read on trial as the experts or as the projects."""

    def __init__(self, grid: Grid, kind: str, reading: Reading) -> None:
        self.grid, self.kind, self.reading = grid, kind, reading
        self.hint = next(iter(named_like(grid.name)), None)

    @cached_property
    def sheet(self) -> Sheet:
        sheet = Sheet.on_trial(self.grid, self.kind, self.reading)
        drop_totals_and_notes(sheet)
        return sheet

    @cached_property
    def names(self) -> set[str]:
        sheet = Sheet.of(self.grid, self.kind, self.reading.on_trial())
        found = found_names(sheet)
        return set(map(fold, found[0] if found else sheet.columns[0] if sheet.columns else ())) - {""}

    @property
    def shape(self) -> tuple[bool, bool]:
        """Whether it has amounts, and whether it has skills or room for a matrix of them."""
        return bool(_amounts(self.sheet)), bool(list_columns(self.sheet)) or len(self.sheet.unread()) > 2

    @property
    def is_stale(self) -> bool:
        return mentions(self.grid.name, words("stale"))

    @cached_property
    def score(self) -> int:
        if len(self.sheet.headers) < 2 or can_only_be_rules(rule_sheet_on_trial(self.grid, self.reading)):
            return 0
        other = Sheet.on_trial(self.grid, "projects" if self.kind == "experts" else "experts", self.reading)
        own, theirs, listed = _amounts(self.sheet), _amounts(other), bool(list_columns(self.sheet))
        if not (own or listed) and self._is_network_or_schedule():
            return 0
        is_named_so, is_staffing = self.hint == self.kind, self._has_people_and_projects()
        evidence = {
            "its name says so": 3 * is_named_so,
            "its name says otherwise": -3 * (self.hint not in (None, "skills", self.kind) and not (own and listed)),
            "it is an old copy": -self.is_stale,
            "it lists skills": listed,
            "it has amounts that only this kind has": 2 if own - theirs else bool(own),
            "it has names": self._points_for_names(bool(own)),
        }
        if self.kind == "experts":
            is_a_card = (
                bool(own) and not listed and len(self.sheet.unread()) < 3 and "capacity" not in self.sheet.fields
            )
            evidence |= {
                "it has capacities": "capacity" in self.sheet.fields,
                "it has profits": -3 * (bool(theirs - own) and not is_named_so),
                "it says who does what": -3 * (is_staffing and not listed and not is_named_so),
                "it is only a rate card": -2 * (is_a_card and not is_named_so),
            }
        else:
            evidence |= {
                "it has capacities": -2 * ("capacity" in other.fields),
                "it has only costs": -2 * (bool(theirs) and not own and not is_named_so),
                "it says who does what": -3 * (is_staffing and not own),
            }
        return sum(evidence.values())

    def _points_for_names(self, has_amounts: bool) -> int:
        """Most for a header that only this kind has, over names that are all different."""
        sheet = self.sheet.copy_on_trial()
        if (found := found_names(sheet)) is None:
            return -2
        is_own_header = sheet.in_english[found[1]] not in _BARE
        points = (1 + is_own_header if "name" not in sheet.header.likely else 0) + (
            len(set(found[0])) >= 0.9 * len(found[0])
        )
        is_an_id = is_reference(sheet.headers[found[1]]) or sheet.used.get(found[1]) in ("id", "email")
        return points - 3 * (is_an_id and not has_amounts)

    def _has_people_and_projects(self) -> bool:
        history = Sheet.on_trial(self.grid, "history", self.reading)
        people = [at for name in ("person", "first", "members") for at in history.fields.get(name, ())]
        projects = [history.in_english[at] for at in history.fields.get("project", ())]
        return any(history.in_english[at] not in _BARE for at in people) and bool(
            {*projects} - {"job title", "job", "team"}
        )

    def _is_network_or_schedule(self) -> bool:
        pairs = find_header(self.grid, "collaborations", self.reading).fields.keys() >= {"a", "b"}
        return pairs or period_row(self.grid) is not None or matrix_corner(self.grid) is not None


def _amounts(sheet: Sheet) -> set[int]:
    return {at for name in ("cost", "rate", "bill", "profit") for at in sheet.fields.get(name, ())}


def main_grids(folder: Folder, place: str) -> dict[str, list[Grid]]:
    """For the experts and the projects: the best grid, and then those that go on where it ends."""
    candidates = {kind: _candidates(kind, folder) for kind in MAIN_KINDS}
    leaders = {kind: _leaders(kind, candidates[kind], folder) for kind in MAIN_KINDS}
    pairs = [pair for pair in product(*leaders.values()) if pair[0].grid is not pair[1].grid]
    if not pairs:
        both = all(leaders.values())
        kind = min(leaders, key=lambda kind: leaders[kind][0].score if both else bool(leaders[kind]))
        text = f"There is no table of {kind}, with {MAIN_KINDS[kind]}. Add {kind}.csv, or name a file with "
        subjects = (Subject("table", kind),)
        raise InputError(Message("missing-table", text, Remedy(kind), ".", source=place, subjects=subjects))
    best = pairs[0] if len(pairs) == 1 else max(pairs, key=lambda pair: (_total(pair), pair[0].shape[0]))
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
    if any(
        _differ_in_kind(one, other)
        for one, other in product(candidates["experts"], repeat=2)
        if {one.grid, other.grid} <= {*found["experts"]}
    ):
        found["experts"].sort(key=lambda grid: -len(grid.rows))  # the staff before a few vacancies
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
    """Tables of the same shape with other names, such as a second office's. One with the tidy name stands alone."""
    found, kind, is_given = [], main.kind, main.kind in folder.given
    is_tidy = fold(main.grid.name) == kind
    for one in others:
        is_hinted = one.hint == kind
        is_alike = one.sheet.headers == main.sheet.headers and (any(one.shape) or is_hinted)
        is_peer = one.score >= _LEAST_SCORE and any(one.shape) and (is_hinted or one.score >= main.score)
        is_named_for_a_kind = is_hinted or kind_named(one.grid.name) in ("contractor", "candidate")
        is_another_kind = is_named_for_a_kind and all(one.shape) and _differ_in_kind(main, one)
        is_another_kind |= is_hinted and one.score >= _LEAST_SCORE and one.shape[1] and _differ_in_kind(main, one)
        is_same_shape = one.shape[0] == main.shape[0] and (
            is_given or (one.shape == main.shape and (is_alike or is_peer))
        )
        if not (is_same_shape or is_another_kind):
            continue
        if len(one.names & main.names) >= 0.5 * max(1, min(len(one.names), len(main.names))):
            if one.shape == main.shape and (
                is_given or (fold(one.grid.name) == kind if is_tidy else one.score == main.score)
            ):
                raise _could_each_be(kind, (main, one))
        elif one.is_stale and not main.is_stale and not is_given:
            continue
        elif is_given or not is_tidy:
            found += [one.grid] * bool(one.names)
        else:
            folder.reading.warn(
                Message(
                    "table-not-used",
                    f"{one.grid.source} looks like more {kind}, and was not used. To read both, name each with ",
                    Remedy(kind),
                    ". If not, use ",
                    ignoring(one.grid),
                    ".",
                    cell=Cell(one.grid.source),
                )
            )
    kinds = {kind_named(grid.name) for grid in (main.grid, *found)} if kind == "experts" else set()
    if found and not is_given and not (folder.reading.calendar and len(kinds) > len(found)):
        sources = " and ".join(grid.source for grid in (main.grid, *found))
        folder.reading.warn(
            Message(
                "tables-read-together",
                f"{sources} were read together as the {kind}. To leave one out, use ",
                ignoring(found[-1]),
                ". To confirm it, name each with ",
                Remedy(kind),
                ".",
                cell=Cell(main.grid.source),
            )
        )
    return found


def _differ_in_kind(main: _Candidate, other: _Candidate) -> bool:
    """Staff, contractors and vacancies each have their own columns."""
    is_dated = main.reading.calendar is not None and main.reading.infers
    return is_dated and main.kind == "experts" and kind_named(main.grid.name) != kind_named(other.grid.name)


def _could_each_be(kind: str, candidates: Sequence[_Candidate]) -> InputError:
    listed = " and ".join(sorted(one.grid.source for one in candidates))
    return InputError(
        Message(
            "which-table",
            f"{listed} could each be the {kind}. Name one with ",
            Remedy.of(kind, *sorted(one.grid.source for one in candidates)),
            ", or remove the other.",
        )
    )
