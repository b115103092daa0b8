"""Skills that a column lists, with the levels and headcounts that stand beside it."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import filterfalse
from typing import NamedTuple

from clusterhire.errors import message_of, quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model import values
from clusterhire.model.input.coded import looked_up, some_of_each
from clusterhire.model.values import Skill, fold
from clusterhire.readers.cells.levels import MARKED, grade_rank, level_of
from clusterhire.readers.cells.respelling import second_reading
from clusterhire.readers.cells.skills import Respelling, SkillLists
from clusterhire.readers.cells.vocabulary import english, mentions, plain_header, words
from clusterhire.readers.tables.sheets.sheet import Sheet

GRID_QUESTION = re.compile(r".+ \[(.+)\]|skills? ?[:_] ?(.+)", re.IGNORECASE | re.DOTALL)

_NUMBERED = re.compile(
    r"((required|primary|secondary|tertiary|other|main|additional) )?(skill|competency|requirement)s?( \d+)?"
)
_NUMBERED_LEVEL = re.compile(r"((primary|secondary|tertiary) )?(skill )?(\d+ )?(min )?(level|proficiency)( \d+)?")
_MOSTLY = 0.6
_MOST_HEADS = 1_000_000

Skills = tuple[Skill, ...]


class ParsedColumn(NamedTuple):
    """The skills in each distinct cell of a column, and what is wrong with those that have none."""

    lists: SkillLists
    skills: dict[str, Skills]  # by cell
    problems: dict[str, Message]


def list_columns(sheet: Sheet) -> list[int]:
    named = sheet.fields.get("skills", [])
    if sheet.header.is_tidy or ((chosen := sheet.choice_for("skills")) and (named or not chosen[1])):
        return named
    numbered = (at for at, header in enumerate(sheet.headers) if _NUMBERED.fullmatch(english(plain_header(header))))
    return [at for at in sorted({*named, *numbered}) if not _is_one_skills_column(sheet.headers[at])]


def _is_one_skills_column(header: str) -> bool:
    question = GRID_QUESTION.fullmatch(header)
    label = question and english(question[1] or question[2])
    return bool(label and not re.fullmatch(r".*\d|(name|id|code|set|list|required|needed)s?", label))


def parsed(sheet: Sheet, column: int, respell: Respelling | None = None) -> ParsedColumn:
    if respell is None and column in sheet.parsed_lists:
        kept: ParsedColumn = sheet.parsed_lists[column]
        return kept
    lists, cells = SkillLists(sheet.level_words, respell), some_of_each(sheet.columns[column])
    found = ParsedColumn(lists, lists.parse_plain(cells), {})
    for cell in filterfalse(found.skills.__contains__, cells):
        try:
            found.skills[cell] = found.lists.parse(cell)
        except ValueError as error:
            found.skills[cell], found.problems[cell] = (), message_of(error)
    if respell is None:
        sheet.parsed_lists[column] = found
    return found


def labels_in(sheet: Sheet, column: int, known: Collection[str] = ()) -> set[str]:
    """The skills that a column would list, folded."""
    lists = parsed(sheet, column).lists
    if second := second_reading(lists, known):
        lists = parsed(sheet, column, second.respell).lists
    labels = {fold(label) for label in lists.literal_labels.union(skill.label for skill in lists.values())}
    names = sheet.reading.skill_names
    return {fold(names.get(label, label)) for label in labels} if names else labels


def listed_skills(sheet: Sheet, column: int, alone: bool, known: Collection[str]) -> Sequence[Skills]:
    """Each row's. `alone` says that no other column lists skills, so that a level anywhere is this one's."""
    cells, found = sheet.use(column, "skills"), parsed(sheet, column)
    if second := second_reading(found.lists, known):
        found = parsed(sheet, column, second.respell)
        if second.doubt:
            sheet.warn("skills-respelt", f"in column {sheet.label(column)}, ", *second.doubt, column=column)
    for at in sheet.matching(column, found.problems.__contains__) if found.problems else ():
        sheet.add_fault(at, column, found.problems[cells[at]])
    if found.lists.split_at_commas and any(";" in cell for cell in found.skills):
        sheet.warn(
            "mixed-separators",
            f"column {sheet.label(column)} separates skills with semicolons in some rows and commas in others.",
            column=column,
        )
    by_cell = found.skills
    if names := sheet.reading.skill_names:
        by_cell = {
            cell: tuple(skill._replace(label=names.get(fold(skill.label), skill.label)) for skill in skills)
            for cell, skills in by_cell.items()
        }
    rows = looked_up(by_cell, cells)
    beside = column + 1 < len(sheet.headers) and _NUMBERED_LEVEL.fullmatch(
        english(plain_header(sheet.headers[column + 1]))
    )
    if alone and not beside and "level" not in sheet.fields:
        _level_by_contents(sheet, column + 1)
    # Next to a list of several skills, a level is the person's grade and a headcount is the project's size.
    if not (sheet.fields.keys() & {"level", "headcount"} or beside) or not has_one_a_row(sheet, rows):
        return rows
    if (level := _level_column(sheet) if alone else column + 1 if beside else None) is not None:
        rows = _with_levels(sheet, rows, level)
    if alone and sheet.kind != "roles" and (heads := sheet.column_of("headcount")) is not None:
        rows = [
            tuple(skill._replace(headcount=number) for skill in skills if number)
            for skills, number in zip(rows, headcounts(sheet, heads), strict=True)
        ]
    return rows


def has_one_a_row(sheet: Sheet, rows: Sequence[Skills]) -> bool:
    """Where names repeat, a few cells that list two do not make it a column of lists."""
    sizes = [len(skills) for skills in rows if skills]
    repeats = len(set(sheet.names)) < len(sheet.names)
    return bool(sizes) and sizes.count(1) >= len(sizes) * (_MOSTLY if repeats else 1)


def _level_by_contents(sheet: Sheet, column: int) -> None:
    """Levels that stand beside the skills, under any header, and change from one of a name's rows to the next."""
    if column in sheet.unread() and not mentions(sheet.headers[column], words("not_a_skill") | words("no_measure")):
        scale, cells = sheet.level_words, sheet.columns[column]
        levels = {level_of(cell, scale) for cell in set(cells) if cell.strip()}
        changes = len(set(zip(sheet.names, cells, strict=False))) > len(set(sheet.names))
        if changes and all(level is not None and 0 <= level <= 5 for level in levels) and not sheet.choice_for("level"):
            sheet.give(column, "level", likely=True)


def _level_column(sheet: Sheet) -> int | None:
    """A plain Level or Rating may be the person's own, from a review or a pay scale."""
    columns = sheet.fields.get("level", [])
    if len(columns) > 1 or not columns or sheet.choice_for("level") or sheet.kind != "experts":
        return sheet.column_of("level")
    header, by_name = sheet.in_english[columns[0]], defaultdict(list)
    for name, cell in zip(sheet.names, sheet.columns[columns[0]], strict=False):
        by_name[name].append(cell)
    several = [set(cells) for cells in by_name.values() if len(cells) > 1]
    follows_skill = any(len(cells) > 1 for cells in several)
    follows_person = len(several) > 3 or plain_header(header) == "rating" or mentions(header, words("not_a_level"))
    scale = sheet.level_words
    are_grades = all(level_of(cell, scale) is None for cell in sheet.columns[columns[0]] if cell.strip())
    has_grades = any(
        grade_rank(cell) is not None and level_of(cell, scale) is None for cell in set(sheet.columns[columns[0]])
    )
    if (
        (follows_person or has_grades or (are_grades and not several))
        and not follows_skill
        and not re.search("skill|proficiency", header)
    ):
        sheet.explained.add(columns[0])
        way = Remedy("levels") if has_grades or are_grades else Remedy.of("column", f"level={sheet.title(columns[0])}")
        fix = "If it is, use ", way, ". If not, use ", Remedy("column", "level="), "."
        sheet.warn(
            "level-of-person",
            f"column {sheet.label(columns[0])} seems to rate the person, and was not taken for a skill's level. ",
            *fix,
            column=columns[0],
        )
        return None
    return sheet.column_of("level")


def no_level(sheet: Sheet, column: int, cell: str, what: str) -> Message:
    """The message for a cell that states no level, with the column's own words for `--levels`."""
    scale = [one for one in dict.fromkeys(map(str.strip, sheet.columns[column])) if one and not one[0].isdigit()]
    order = f" This column has: {', '.join(scale[:8])}." if len(scale) > 1 else ""
    text = f"{quoted(cell)} is not {what}. Correct it, or list the words upwards with "
    how = ", after one for not held, as in None,Some,Good."
    way_out = " If the column is about something else, use ", sheet.ignoring(column), "."
    return Message("not-a-level", text, Remedy("levels"), how + order, *way_out)


def _with_levels(sheet: Sheet, rows: list[Skills], column: int) -> list[Skills]:
    words = sheet.level_words
    levels = {cell: level_of(cell, words) for cell in set(sheet.use(column, "level"))}
    for at, cell in enumerate(sheet.columns[column]):
        if levels[cell] is None:
            sheet.add_fault(at, column, no_level(sheet, column, cell, "a level"))
        elif cell.strip() and levels[cell] != MARKED:
            rows[at] = tuple(skill._replace(level=levels[cell]) for skill in rows[at])
    return rows


def headcounts(sheet: Sheet, column: int) -> list[int]:
    """Blank is 1."""
    cells, numbers = sheet.columns[column], {}
    for cell in set(cells):
        with suppress(ValueError):
            numbers[cell] = values.capacity(cell.strip().removesuffix(",0") or 1)
    for at in sheet.matching(column, lambda cell: numbers.get(cell, _MOST_HEADS) >= _MOST_HEADS):
        fix = "Give a whole number of people, and put part time under load."
        sheet.fault(at, column, "bad-headcount", f"{quoted(cells[at])} is not a headcount. {fix}")
    return [numbers.get(cell, 1) for cell in cells]
