"""Skills that each have a column, with marks or levels under it."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from clusterhire.model.values import Skill, fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.levels import MARKED, level_of
from clusterhire.readers.cells.vocabulary import english, mentions, plain_header, words
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.lists import GRID_QUESTION, Skills, no_level

_FACT = re.compile(
    r"|unnamed \d+|(grand )?total.*|duration.*|.+ id|(is|has) .+|(.* )?(years?|months?|weeks?|days?|hours?)( .*)?"
)
_MOST_WORDS_IN_A_SKILL = 4
_LARGEST_USUAL_LEVEL = 10
_MOST_WORDS_ON_A_SCALE = 8


def skill_of(sheet: Sheet, column: int) -> str:
    question = GRID_QUESTION.fullmatch(sheet.headers[column])
    label = (question[1] or question[2]).strip() if question else sheet.subjects.get(column, sheet.headers[column])
    return sheet.reading.skill_names.get(fold(label), label)


def _levels(sheet: Sheet, column: int) -> dict[str, float | None]:
    scale = sheet.level_words
    return {cell: level_of(cell, scale) for cell in set(sheet.columns[column])}


def _is_fact(label: str) -> bool:
    plain = plain_header(label)
    return bool(_FACT.fullmatch(plain)) or label.endswith("?") or english(plain) in words("not_a_skill")


def possible_skills(sheet: Sheet) -> set[str]:
    """The headers that may be skills, folded."""
    labels = (skill_of(sheet, at) for at in range(len(sheet.headers)) if at not in sheet.used)
    return {fold(label) for label in labels if not _is_fact(label)}


def _subjects(sheet: Sheet, known: Collection[str]) -> dict[int, str]:
    """Where headers put the same words around different known skills, as a form does, what stands between them."""
    headers = {at: sheet.headers[at] for at in sheet.unread() if not mentions(sheet.headers[at], words("not_held"))}
    frames = Counter(frame for header in headers.values() for frame in _frames(header[:200], known))
    for frame, times in frames.most_common(1):
        found = {at: re.fullmatch(frame, header, re.DOTALL) for at, header in headers.items()}
        return {at: match[1].strip() for at, match in found.items() if match and times > 1}
    return {}


def _frames(header: str, known: Collection[str]) -> Iterator[str]:
    """A pattern for each known skill in the header, which has any text in its place and any number for a number."""
    spans = [word.span() for word in re.finditer(r"[^\s?:()_]+", header)]
    for at, (start, _) in enumerate(spans):
        for _, end in spans[at : at + _MOST_WORDS_IN_A_SKILL]:
            if fold(header[start:end]) in known:
                yield re.sub(r"\d+", r"\\d+", f"{re.escape(header[:start])}(.+){re.escape(header[end:])}")


def wanted_columns(sheet: Sheet, known: Collection[str]) -> list[int]:
    """Those that are headed by a known skill, and have marks or words on a scale."""
    if not any(fold(skill_of(sheet, at)) in known for at in range(len(sheet.headers))):
        sheet.subjects = _subjects(sheet, known)
    named = [at for at in sheet.unread() if fold(skill_of(sheet, at)) in known]
    named = [at for at in named if english(plain_header(sheet.headers[at])) not in words("not_a_list")]
    cells = {at: set(sheet.columns[at]) - {""} for at in named}

    def has_marks(at: int) -> bool:
        """Words that are not known are a scale if other columns use them too."""
        is_shared = any(cells[at] & cells[other] for other in named if other != at)
        is_a_scale = len(cells[at]) < 2 or (is_shared and len(cells[at]) <= _MOST_WORDS_ON_A_SCALE)
        return is_a_scale or any(level is not None for cell, level in _levels(sheet, at).items() if cell.strip())

    return list(filter(has_marks, named))


def matrix_columns(sheet: Sheet, known: Collection[str]) -> list[int]:
    """Columns of known skills, and others like them. With no known skill, small numbers are only facts."""
    wanted = wanted_columns(sheet, known)
    others = [at for at in sheet.unread() if at not in wanted and _looks_like_marks(sheet, at)]
    if not wanted:
        return [] if known else others
    styles = {style for at in wanted for style in _styles(sheet, at)}

    def is_alike(at: int) -> bool:
        own = _styles(sheet, at)
        is_a_figure = sheet.kind == "experts" and all(_levels(sheet, at).values())  # everyone has some of it
        return wanted[0] < at < wanted[-1] or bool(own & styles) or not (own == {"answer"} or is_a_figure)

    return sorted([*wanted, *filter(is_alike, others)])


def _looks_like_marks(sheet: Sheet, column: int) -> bool:
    levels = _levels(sheet, column)
    filled = [levels[cell] for cell in sheet.columns[column] if cell.strip()]
    usual = sum(level is not None and level <= _LARGEST_USUAL_LEVEL for level in filled)
    return not _is_fact(skill_of(sheet, column)) and 2 * usual > len(filled)


def _styles(sheet: Sheet, column: int) -> set[str]:
    return {
        "answer"
        if contents.is_yes_or_no(cell.strip())
        else "mark"
        if level == MARKED
        else "fraction"
        if level and level % 0.5 and "%" not in cell
        else "level"
        for cell, level in _levels(sheet, column).items()
        if level != 0 or contents.is_yes_or_no(cell.strip())
    }


def marked_skills(sheet: Sheet, column: int, counts_heads: bool) -> Sequence[Skills]:
    """`counts_heads` says that a number is how many people, as it is under a job title."""
    label, cells, levels = skill_of(sheet, column), sheet.use(column, "skills"), _levels(sheet, column)
    for at in sheet.matching(column, lambda cell: levels[cell] is None):
        sheet.add_fault(at, column, no_level(sheet, column, cells[at], "a mark or a level"))
    if sheet.kind != "experts" and any(
        level and level > 1 and cell.strip().isdigit() for cell, level in levels.items()
    ):
        read_as = "headcounts, not as minimum levels" if counts_heads else "minimum levels, not as headcounts"
        sheet.warn(
            "numbers-in-matrix",
            f"numbers under a {'job title' if counts_heads else 'skill'} were read as {read_as}.",
            column=column,
        )

    def skill(cell: str, level: float) -> Skill:
        if counts_heads and cell.strip().isdigit():
            return Skill(label, None, int(level))
        return Skill(label, None if level == MARKED or (level == 1 and "%" not in cell) else level)

    skills = {cell: (skill(cell, level),) if level else () for cell, level in levels.items()}
    return [skills[cell] for cell in cells]
