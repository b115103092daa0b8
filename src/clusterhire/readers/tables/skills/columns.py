"""Decides which columns of a sheet give its skills, by their headers and by the skills that the other table names."""

from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from functools import cached_property
from itertools import repeat
from typing import Any

from clusterhire.messages import Remedy
from clusterhire.model.input.table import Parsed, Table
from clusterhire.model.values import Skill, fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import ranks_of
from clusterhire.readers.cells.levels import USUAL_WORDS
from clusterhire.readers.cells.vocabulary import mentions, words
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.lists import Skills, labels_in, list_columns, listed_skills, parsed
from clusterhire.readers.tables.skills.matrix import (
    marked_skills,
    matrix_columns,
    possible_skills,
    skill_of,
    wanted_columns,
)

_ENOUGH = 0.3  # of a column's entries, for it to be a list of skills


class KnownSkills(Set[str]):
    """The skills that the experts name, or that the projects do, folded.

    They show which columns of the other table hold skills. Tidy tables seldom need them, so they are found lazily.
    """

    def __init__(
        self, sheets: Iterable[Sheet], roles: Iterable[Table] = (), other: "KnownSkills | None" = None
    ) -> None:
        """In `roles`, a role with no skills is named for its skill. `other` may show how a cell is to be split."""
        self._listed = {sheet: list_columns(sheet) for sheet in sheets}
        self._roles, self._other = list(roles), other
        # What other columns could hold, where no header says skills. This cannot wait, as reading takes them.
        self.guesses: set[str] = set()
        for sheet in (sheet for sheet, listed in self._listed.items() if not listed or _are_vague(sheet, listed)):
            lists = (at for at in _spare_text(sheet) if parsed(sheet, at).lists.has_lists)
            self.guesses.update(possible_skills(sheet), *(labels_in(sheet, at) for at in lists))

    @cached_property
    def skills(self) -> set[str]:
        found = set[str]().union(
            *(
                labels_in(sheet, at, () if self._other is None else self._other)
                for sheet, own in self._listed.items()
                for at in own
            )
        )
        for table in self._roles:
            for own, role in set(zip(table.columns["skills"], table.columns.get("role", repeat("")), strict=False)):
                found.update([fold(skill.label) for skill in own] or [fold(role)])
        return found

    @cached_property
    def titles(self) -> set[str]:
        titles = (
            title for sheet in self._listed for at in sheet.fields.get("title", ()) for title in labels_in(sheet, at)
        )
        return {name for title in titles for name in (title, _without_grade(title)[0])}

    @cached_property
    def _all(self) -> set[str]:
        return self.skills | self.titles | self.guesses

    @classmethod
    def _from_iterable(cls, labels: Iterable[Any]) -> Any:
        return set(labels)

    def __contains__(self, label: object) -> bool:
        return label in self._all

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)


def has_skills(sheet: Sheet, known: KnownSkills) -> bool:
    return bool(list_columns(sheet) or wanted_columns(sheet, known) or _agreeing(sheet, known, None))


def skills_by_row(
    sheet: Sheet, known: KnownSkills, elsewhere: Collection[str] | None = None
) -> tuple[Parsed, int | None]:
    """Each row's skills, and the first column that they came from. `elsewhere` are those that other tables give."""
    columns = list_columns(sheet)
    if sheet.header.is_tidy or (columns and sheet.choice_for("skills")):
        parts = {at: listed_skills(sheet, at, len(columns) == 1, known) for at in columns}
    else:
        parts = _by_evidence(sheet, columns, known, elsewhere)
    if len(parts) < 2:
        return Parsed(next(iter(parts.values()), [()] * len(sheet.rows))), next(iter(parts), None)
    return Parsed(tuple(skill for part in row for skill in part) for row in zip(*parts.values(), strict=True)), min(
        parts
    )


def _by_evidence(
    sheet: Sheet, columns: list[int], known: KnownSkills, elsewhere: Collection[str] | None
) -> dict[int, Sequence[Skills]]:
    """Where skills are given already, a further column counts only if experts would else lack some that are wanted."""
    are_other_tags = _are_vague(sheet, columns) and not any(labels_in(sheet, at, known) & known for at in columns)
    if (
        columns
        and are_other_tags
        and (elsewhere is not None or _agreeing(sheet, known, None) or _titles(sheet, known, set()))
    ):
        columns = []
    named = set(elsewhere or ()).union(*(labels_in(sheet, at, known) for at in columns))
    is_first = not columns and elsewhere is None
    marks = (
        matrix_columns(sheet, known)
        if is_first
        else wanted_columns(sheet, known.skills - named)
        if sheet.kind == "experts"
        else []
    )
    parts = {
        at: marked_skills(
            sheet, at, sheet.kind != "experts" and fold(skill_of(sheet, at)) in known.titles - known.skills
        )
        for at in marks
    }
    named.update(fold(skill_of(sheet, at)) for at in marks)
    more = [at for at in _agreeing(sheet, known, None if is_first and not marks else named) if at not in columns]
    for at in more:
        if "skill" not in sheet.in_english[at] and any(sheet.headers):
            fix = "If it has none, use ", Remedy("column", f"{sheet.kind}.skills=HEADER"), "."
            sheet.warn(
                "likely-skills",
                f"column {sheet.label(at)} was read as skills, since the other table names them too. ",
                *fix,
                column=at,
            )
        named |= labels_in(sheet, at, known)
    if not columns and len(more) == 1:
        sheet.give(more[0], "skills")
    for at in sorted(columns + more):
        parts[at] = listed_skills(sheet, at, len(columns or more) == 1 and at in (columns or more), known)
    for at in _titles(sheet, known, named):
        sheet.note(
            "titles-as-skills", f"each {sheet.title(at)} counts as a skill, since the projects ask for them.", column=at
        )
        lists = parsed(sheet, at).skills
        by_cell = {cell: tuple(_as_skill(title, known) for title in titles) for cell, titles in lists.items()}
        parts[at] = [by_cell[cell] for cell in sheet.use(at, "title")]
    return parts


def _are_vague(sheet: Sheet, columns: list[int]) -> bool:
    """Tags are skills in one firm, and clients or offices in the next."""
    return all(ranks_of(sheet.headers[at], sheet.kind, False).get("skills", 0) >= 2 for at in columns)


def _spare_text(sheet: Sheet) -> list[int]:
    return [
        at
        for at in sheet.unread()
        if not mentions(sheet.headers[at], words("not_a_list") - {"name"})
        and not mentions(sheet.headers[at], words("not_held"))
        and contents.share(contents.sample(sheet.columns[at]), lambda cell: contents.is_text(cell) or ";" in cell) > 0.5
    ]


def _agreeing(sheet: Sheet, known: KnownSkills, named: set[str] | None) -> list[int]:
    """Columns of text that name the other table's skills. `named` is None while the sheet has no skills."""
    found = []
    for at in _spare_text(sheet):
        labels = labels_in(sheet, at, known)
        shared, says_so = labels & known, _says_skills(sheet, at) and not labels <= (named or set())
        adds = named is None or (sheet.kind == "experts" and shared & known.skills - named)
        if not shared & (known.skills | known.titles) and not parsed(sheet, at).lists.has_lists:
            shared = shared if len(shared) > 1 else set()  # one word that two guesses share is chance
        if shared and (says_so or (adds and len(shared) >= _ENOUGH * min(len(labels), len(known)))):
            found.append(at)
    return found


def _says_skills(sheet: Sheet, column: int) -> bool:
    """As Soft skills does, and Skill category does not."""
    return "skills" in sheet.in_english[column].split() and "skills" in ranks_of(
        sheet.headers[column], sheet.kind, False
    )


def _titles(sheet: Sheet, known: KnownSkills, named: set[str]) -> list[int]:
    """The column of job titles, if it has some that are wanted and that nobody would else have."""
    for at in sheet.fields.get("title", ()):
        if {name for title in labels_in(sheet, at) for name in (title, _without_grade(title)[0])} & known - named:
            return [at]
    return []


def _without_grade(title: str) -> tuple[str, float | None]:
    grade, _, rest = title.partition(" ")
    return (rest, USUAL_WORDS[fold(grade)]) if rest and fold(grade) in ("junior", "mid", "senior") else (title, None)


def _as_skill(title: Skill, known: KnownSkills) -> Skill:
    """A Senior Designer is a Designer at that level, where that is what the projects ask for."""
    label, level = _without_grade(title.label)
    return Skill(label, level) if fold(title.label) not in known and fold(label) in known else title
