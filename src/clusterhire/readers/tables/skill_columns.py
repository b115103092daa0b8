"""Finds the skills of each row: in a list, in numbered columns, or in a column for each skill."""

import re
from collections.abc import Callable, Sequence

from clusterhire.errors import quoted
from clusterhire.model.table import Parsed
from clusterhire.model.values import Skill, fold
from clusterhire.readers.cells.headers import NOT_A_SKILL, plain_header
from clusterhire.readers.cells.skills import MARKED, SkillLists, level_of
from clusterhire.readers.tables.sheet import Sheet

_NUMBERED = re.compile(
    r"((required|primary|secondary|tertiary|other|main|additional) )?(skill|competency|requirement)s?( \d+)?"
)
_NUMBERED_LEVEL = re.compile(r"(skill )?(\d+ )?(min )?(level|proficiency)( \d+)?")
_GRID_QUESTION = re.compile(r".+ \[(.+)\]|skills? ?[:_] ?(.+)", re.IGNORECASE)
_LARGEST_USUAL_LEVEL = 10

Skills = tuple[Skill, ...]


def list_columns(sheet: Sheet) -> list[int]:
    named = sheet.fields.get("skills", [])
    if sheet.reading.chosen_header(sheet.kind, "skills") and named:
        return named
    columns = sorted(
        {*named, *(at for at, header in enumerate(sheet.headers) if _NUMBERED.fullmatch(plain_header(header)))}
    )
    return [at for at in columns if not _GRID_QUESTION.fullmatch(sheet.headers[at]) or sheet.headers[at][-1].isdigit()]


def mentioned_skills(sheet: Sheet) -> set[str]:
    """Roughly the skills that a sheet names, to help tell skills from other columns in the other sheet."""
    listed = list_columns(sheet)
    if not listed:
        return {fold(header) for header in sheet.headers if not NOT_A_SKILL.fullmatch(plain_header(header))}
    cells = {cell for at in listed for cell in sheet.columns[at]}
    return {fold(re.sub(r"^\s*\d+ x |>?=.*", "", part)) for cell in cells for part in re.split(r"[;,|\n]", cell)}


def skills_by_row(sheet: Sheet, known: Callable[[], set[str]], optional: bool = False) -> tuple[Parsed, int | None]:
    """Each row's skills, and the first column that they came from."""
    columns = list_columns(sheet)
    parts = [_listed(sheet, column, len(columns) == 1) for column in columns]
    if not columns and optional:
        return Parsed([()] * len(sheet.rows)), None
    if not columns:
        skills = known()
        found = {at: part for at in sheet.unread() if (part := _marked(sheet, at, skills)) is not None}
        columns, parts = list(found), list(found.values())
    if not columns:
        sheet.ask(["skills"], "No column lists skills, and none is a skill with marks under it.")
        return Parsed([()] * len(sheet.rows)), None
    if len(parts) == 1:
        return Parsed(parts[0]), columns[0]
    return Parsed(tuple(skill for part in row for skill in part) for row in zip(*parts, strict=True)), columns[0]


def _listed(sheet: Sheet, column: int, alone: bool) -> Sequence[Skills]:
    cells, lists = sheet.use(column, "skills"), SkillLists(sheet.reading.level_words)
    parsed: dict[str, Skills] = {}
    problems = {}
    for cell in set(cells):
        try:
            parsed[cell] = lists.parse(cell)
        except ValueError as error:
            parsed[cell], problems[cell] = (), str(error)
    for at in sheet.matching(column, problems.__contains__) if problems else ():
        sheet.fault(at, column, problems[cells[at]])
    if lists.split_at_commas and any(";" in cell for cell in parsed):
        sheet.warn(f"column {sheet.label(column)} separates skills with semicolons in some rows and commas in others.")
    rows = list(map(parsed.__getitem__, cells))
    beside = column + 1 < len(sheet.headers) and _NUMBERED_LEVEL.fullmatch(plain_header(sheet.headers[column + 1]))
    # Next to a list of several skills, a level is the person's grade and a headcount is the project's size.
    if ("level" in sheet.fields or "headcount" in sheet.fields or beside) and max(
        map(len, parsed.values()), default=0
    ) == 1:
        if (level := sheet.column_of("level") if alone else column + 1 if beside else None) is not None:
            rows = _with_levels(sheet, rows, level)
        if alone and sheet.kind != "roles" and (heads := sheet.column_of("headcount")) is not None:
            rows = _with_headcounts(sheet, rows, heads)
    return rows


def _with_levels(sheet: Sheet, rows: list[Skills], column: int) -> list[Skills]:
    for at, cell in enumerate(sheet.use(column, "level")):
        level = level_of(cell, sheet.reading.level_words)
        if level is None:
            sheet.fault(at, column, f"{quoted(cell)} is not a level. Give a number, or a word such as Intermediate.")
        elif cell.strip() and level != MARKED:
            rows[at] = tuple(skill._replace(level=level) for skill in rows[at])
    return rows


def _with_headcounts(sheet: Sheet, rows: list[Skills], column: int) -> list[Skills]:
    for at, cell in enumerate(sheet.columns[column]):
        if count := re.fullmatch(r"([0-9]{1,6})([.,]0)?", cell.strip()):
            rows[at] = tuple(skill._replace(headcount=int(count[1])) for skill in rows[at] if int(count[1]))
        elif cell.strip():
            sheet.fault(at, column, f"{quoted(cell)} is not a headcount. Give a whole number of people.")
    return rows


def _marked(sheet: Sheet, column: int, known: set[str]) -> Sequence[Skills] | None:
    """The column as one skill's marks, or None if it is something else."""
    header, cells = sheet.headers[column], sheet.columns[column]
    question = _GRID_QUESTION.fullmatch(header)
    label = (question[1] or question[2]).strip() if question else header
    levels = {cell: level_of(cell, sheet.reading.level_words) for cell in set(cells)}
    if not label or fold(label) not in known:
        filled = [levels[cell] for cell in cells if cell.strip()]
        usual = sum(level is not None and level <= _LARGEST_USUAL_LEVEL for level in filled)
        if NOT_A_SKILL.fullmatch(plain_header(label)) or 2 * usual <= len(filled):
            return None
    elif not any(level is not None for cell, level in levels.items() if cell.strip()) and len(levels) > 2:
        return None
    sheet.use(column, "skills")
    for at in sheet.matching(column, lambda cell: levels[cell] is None):
        sheet.fault(at, column, f"{quoted(cells[at])} is not a mark or a level. Use x, a number, or leave it blank.")
    if sheet.kind == "projects" and any(
        level and level > 1 and cell.strip().isdigit() for cell, level in levels.items()
    ):
        message = f"{sheet.grid.source}: numbers under a skill were read as minimum levels, not as headcounts."
        if message not in sheet.reading.findings.warnings:
            sheet.reading.findings.warnings.append(message)
    skills = {
        cell: (Skill(label, None if level in (MARKED, 1) else level),) if level else ()
        for cell, level in levels.items()
    }
    return [skills[cell] for cell in cells]
