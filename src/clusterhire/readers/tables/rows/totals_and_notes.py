"""Passes over rows that are not data: totals, notes, and rows that have only a number."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from clusterhire.errors import quoted
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.vocabulary import FILLERS, english, mentions, plain_header, says, words
from clusterhire.readers.tables.sheets.header import is_index
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.lists import list_columns

_TOTAL = re.compile(r"(\w+ ){0,2}(sub ?)?totals?( costs?| profit| revenue| value| general| geral)?|sum|average")
_TOTAL_CLUES = ("tota", "sum", "som", "gesamt", "aver", "durchs", "moyen", "promed", "gemidd")
_FOOTNOTE = re.compile(r"[*†‡¹²³©(\[].*\s.*|.*(:|: .*| = .*)|\W+", re.DOTALL)
_LABEL_FIELDS = ("name", "first", "project", "person", "title", "role", "email", "id")
_MOST_NOTES, _MOST_SUMMARIES = 50, 4
_LARGEST_LEVEL = 10
_MANY_ROWS = 1000
_WORDS_IN_A_NOTE = 5


def drop_totals_and_notes(sheet: Sheet) -> None:
    _drop_as_before_mending(sheet)
    if not sheet.rows:
        return
    label = _label_column(sheet)
    _drop_bare_numbers(sheet, label)
    if not sheet.header.is_tidy:
        _drop_labelled_totals(sheet, label)
    if len(sheet.rows) > 1:
        _drop_notes(sheet, label)
        _drop_summaries(sheet, label)


def _drop_as_before_mending(sheet: Sheet) -> None:
    """A note is known by its place at the foot and a total by its sum, and mending other rows changes both."""
    grid = sheet.grid
    if grid.unmended is None:
        return
    rows, header = grid.unmended[: len(grid.rows)], sheet.copy_on_trial().header
    before = Sheet.of(replace(grid, rows=rows, unmended=None), sheet.kind, sheet.reading.on_trial(), header)
    drop_totals_and_notes(before)
    untouched = {number for number in before.passed_over if rows[number - 1] == grid.rows[number - 1]}
    sheet.learn_legend(rows[number - 1] for number in sorted(untouched))
    sheet.drop(at for at, number in enumerate(sheet.rows) if number in untouched)
    for warning in before.reading.findings.warnings:
        if warning.code == "row-taken-for-note" and warning.cell and warning.cell.row in untouched:
            sheet.reading.warn(warning)


def _label_column(sheet: Sheet) -> int:
    """Where a total's label would stand: with the names, or else with the most varied text."""
    named = [at for name in _LABEL_FIELDS for at in sheet.fields.get(name, ())]
    if sheet.fields.keys() & {"name", "first"}:
        return named[0]
    spare = named if sheet.header.is_tidy and sheet.kind == "roles" else [*named, *sheet.unread()]
    return max(spare, key=lambda at: sum(map(contents.is_text, set(contents.sample(sheet.columns[at])))), default=0)


def _filled(sheet: Sheet, at: int) -> dict[int, str]:
    return {column: cells[at].strip() for column, cells in enumerate(sheet.columns) if cells[at].strip()}


def _lists_skills(sheet: Sheet, at: int, listed: Sequence[int]) -> bool:
    return any(re.search(r"[^\W\d]|\d[;,]\d{3}", sheet.columns[column][at]) for column in listed)


def _drop_bare_numbers(sheet: Sheet, label: int) -> None:
    """A template numbers its rows, and its formulas give 0 in those that are not filled in."""
    if all(sheet.columns[label]) and (label or all(sheet.columns[min(1, len(sheet.columns) - 1)])):
        return
    bare = []
    for at in sheet.matching(label, lambda cell: not cell.strip() or (label == 0 and cell.strip().isdigit())):
        (first, number), *rest = _filled(sheet, at).items()
        counts = first == 0 or first in sheet.fields.get("id", ()) or says(sheet.headers[first], "index")
        counts = counts or is_index(contents.sample(sheet.columns[first]))
        has_field = any(first in sheet.fields.get(name, ()) for name in sheet.fields.keys() - {"id"})
        empty = all(contents.number_in(cell) == 0 or cell == "-" for _, cell in rest) if first != label else not rest
        if counts and empty and not has_field and re.fullmatch(r"[A-Z#]{0,4}-?\d+\.?", number):
            bare.append(at)
    sheet.drop(bare)


def _drop_labelled_totals(sheet: Sheet, label: int) -> None:
    """A row is a total if it is labelled as one and lists no skills: "Total rebrand" with skills is a project."""
    listed, totals = list_columns(sheet), []
    for column in sorted(
        {*range(min(label + 1, len(sheet.columns))), *(sheet.unread() if "name" not in sheet.fields else ())}
    ):
        text = "\n".join(sheet.columns[column]).lower()
        if not any(clue in text for clue in _TOTAL_CLUES):
            continue
        for at, cell in enumerate(sheet.columns[column]):
            said = english(plain_header(cell))
            has_none = listed and not any(sheet.columns[one][at].strip() for one in listed)
            if _TOTAL.fullmatch(said) or (has_none and re.match(r"(sub)?total ", said)):
                named = column < label and sheet.columns[label][at].strip()
                dated = any(sheet.columns[start][at].strip() for start in sheet.fields.get("start", ()))
                totals += [at] * (not (named or dated or _lists_skills(sheet, at, listed)))
    sheet.drop(totals)


def _drop_notes(sheet: Sheet, label: int) -> None:
    """From the foot of the table upwards, for as long as rows have too little to be data and read like notes."""
    amounts = [at for name in ("cost", "rate", "profit") for at in sheet.fields.get(name, ())]
    listed, first = list_columns(sheet), len(sheet.rows)
    while first > max(1, len(sheet.rows) - _MOST_NOTES) and len(set(_filled(sheet, first - 1).values())) <= 2:
        first -= 1
    notes: list[int] = []
    is_apart, usual = False, _filled(sheet, 0)
    for at in range(first, len(sheet.rows)):
        filled = _filled(sheet, at)
        text, is_priced = next(iter(filled.values())), any(contents.is_number(filled.get(one, "")) for one in amounts)
        is_apart = is_apart or bool(notes) or sheet.rows[at] > sheet.rows[at - 1] + 1
        is_data = is_priced or len(filled) >= len(usual) or (list(filled) != [0] and _lists_skills(sheet, at, listed))
        if sheet.is_added(at):
            break
        if "=" in text and any(contents.is_date(filled.get(one, "")) for one in sheet.fields.get("start", ())):
            continue  # a tag, as in "office = Oslo", with its holiday
        if (text.endswith(":") and not sheet.header.is_tidy) or (not is_data and _reads_as_note(text)):
            notes.append(at)
        elif not is_data and (amounts or len(filled) == 1) and (is_apart or _is_sentence(text, usual.get(label, ""))):
            notes.append(at)
            sheet.warn(
                "row-taken-for-note",
                f"row {sheet.rows[at]}, {quoted(text)}, was taken for a note. If it is not, fill it in.",
                at=at,
                column=next(iter(filled)),
            )
    sheet.learn_legend(list(_filled(sheet, at).values()) for at in notes)
    sheet.drop(notes)


def _reads_as_note(text: str) -> bool:
    return bool(_FOOTNOTE.fullmatch(text)) or any(f"{english(text)} ".startswith(f"{word} ") for word in words("note"))


def _is_sentence(text: str, usual: str) -> bool:
    """Many words, or where names have capitals, words that have none and are not part of a name."""
    small = [word for word in text.split() if word.islower() and word not in FILLERS]
    return len(text.split()) >= _WORDS_IN_A_NOTE or (usual.istitle() and len(small) > 1)


def _drop_summaries(sheet: Sheet, label: int) -> None:
    """Rows at either end with only a label and numbers, each of which sums, averages or counts its column."""
    if len(sheet.rows) > 2 and _figures(sheet, 0, label) and _is_summary(sheet, 0, slice(1, None), label):
        sheet.drop([0])
    start = len(sheet.rows)
    while start > max(1, len(sheet.rows) - _MOST_SUMMARIES) and _figures(sheet, start - 1, label):
        start -= 1
    for end in range(start, len(sheet.rows)):
        verdicts = [_is_summary(sheet, at, slice(end), label) for at in range(end, len(sheet.rows))]
        if all(verdicts):
            sheet.drop(range(end, len(sheet.rows)))
            return
        if verdicts == [None]:
            fix = "It was kept. If it only sums them up, delete it."
            sheet.warn(
                "possible-total",
                f"row {sheet.rows[end]}, {quoted(sheet.columns[label][end])}, matches the rows above it. {fix}",
                at=end,
                column=label,
            )


def _figures(sheet: Sheet, at: int, label: int) -> dict[int, float]:
    """The row's numbers, if beside them it has at most a label."""
    filled = {column: cell for column, cell in _filled(sheet, at).items() if cell != "-"}
    texts = [column for column, cell in filled.items() if not contents.is_number(cell)]
    if len(texts) > 1 or any(column in list_columns(sheet) for column in texts):
        return {}
    return {column: contents.number_in(cell) or 0.0 for column, cell in filled.items() if column not in (*texts, label)}


def _is_summary(sheet: Sheet, at: int, data: slice, label: int) -> bool | None:
    """None where the figures agree, but could by chance."""
    figures, height = _figures(sheet, at, label), len(range(len(sheet.rows))[data])
    name = next((cell for column, cell in _filled(sheet, at).items() if column not in figures and cell != "-"), "")
    if height > _MANY_ROWS and name and not mentions(name, words("summary")) and _are_ordinary(sheet, figures):
        return False
    # Tidy tables are sorted, and any row of them is data unless it says otherwise.
    if (
        sheet.header.is_tidy
        and not mentions(name, words("summary"))
        and sorted(sheet.columns[label]) == list(sheet.columns[label])
    ):
        return False
    how = [_sums_up(figure, sheet.columns[column][data]) for column, figure in figures.items() if figure]
    if not any(how) or 2 * sum(map(bool, how)) < len(how):
        return False
    is_labelled = all(how) and mentions(name, words("summary" if "sum" in how else "average"))
    if not name or is_labelled or (says(name, "summary") and not sheet.header.is_tidy):
        return True
    if height < 2 or not all(how):
        return False
    usual = [cells for column, cells in enumerate(sheet.columns) if column not in figures and all(cells[data])]
    is_sparse, has_fraction = any(not cells[at].strip() for cells in usual), any(one % 1 for one in figures.values())
    is_no_chance = len(how) > 1 or (height > 2 and "sum" in how) or any(figure % 10 for figure in figures.values())
    if is_no_chance and (is_sparse or (len(how) > 2 and (has_fraction or "mean" not in how))):
        return True
    return None if "sum" in how or is_sparse else False


def _are_ordinary(sheet: Sheet, figures: dict[int, float]) -> bool:
    """A sum of very many rows dwarfs the first of them, so there is no need to add them all up."""
    first = {column: contents.sample(sheet.columns[column][1:_MANY_ROWS]) for column in figures}
    return all(
        figures[column] <= sum(contents.number_in(cell) or 0 for cell in cells) for column, cells in first.items()
    )


def _sums_up(figure: float, cells: Sequence[str]) -> str | None:
    known = {cell: contents.number_in(cell) for cell in set(cells)}
    numbers = [number for cell in cells if (number := known[cell]) is not None]
    if not numbers:
        return "count" if figure == sum(bool(cell.strip()) and not says(cell, "no") for cell in cells) else None
    if math.isclose(figure, sum(numbers), rel_tol=1e-9, abs_tol=0.005):
        return "sum"
    rounding = 0.5 if figure.is_integer() and figure > 100 else 0.05
    if len(set(numbers)) > 1 and abs(figure - sum(numbers) / len(numbers)) <= rounding:
        return "mean"
    return "count" if max(numbers) <= _LARGEST_LEVEL and figure == sum(map(bool, numbers)) > max(numbers) else None
