"""Passes over rows that stand among a table's own and are not: totals, notes, and rows that have only a number."""

import math
import re
from collections.abc import Sequence

from clusterhire.errors import quoted
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.vocabulary import english, mentions, plain_header, says, words
from clusterhire.readers.tables.sheet import Sheet
from clusterhire.readers.tables.skill_lists import list_columns

_TOTAL = re.compile(r"(\w+ ){0,2}(sub ?)?totals?( costs?| profit| revenue| value| general| geral)?|sum|average")
_TOTAL_CLUES = ("tota", "sum", "som", "gesamt", "aver", "durchs", "moyen", "promed", "gemidd")
_FOOTNOTE = re.compile(r"[*†‡¹²³©(\[].*\s.*|.*:", re.DOTALL)
_LABEL_FIELDS = ("name", "first", "project", "person", "title", "role", "email", "id")
_MOST_SUMMARIES = 4
_WORDS_IN_A_NOTE = 5


def drop_asides(sheet: Sheet) -> None:
    if not sheet.rows:
        return
    label = _label_column(sheet)
    _drop_bare_numbers(sheet, label)
    if not sheet.header.is_tidy:
        _drop_labelled_totals(sheet, label)
    _drop_notes(sheet, label)
    _drop_summaries(sheet, label)


def _label_column(sheet: Sheet) -> int:
    """Where a total's label would stand: with the names, or else with the most varied text."""
    named = [at for name in _LABEL_FIELDS for at in sheet.fields.get(name, ())]
    if sheet.fields.keys() & {"name", "first"}:
        return named[0]
    spare = [*named, *sheet.unread()]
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
    while first > 1 and len(set(_filled(sheet, first - 1).values())) <= 2:
        first -= 1
    notes, apart = [], False
    for at in range(first, len(sheet.rows)):
        filled = _filled(sheet, at)
        text, priced = next(iter(filled.values())), any(contents.is_number(filled.get(one, "")) for one in amounts)
        apart = apart or bool(notes) or sheet.rows[at] > sheet.rows[at - 1] + 1
        opens_as_note = says(re.split(r":", text)[0], "note") and not sheet.header.is_tidy
        if opens_as_note or text.endswith(":"):
            notes += [at] * (not (priced and sheet.header.is_tidy))
        elif (
            not priced
            and (list(filled) == [0] or not _lists_skills(sheet, at, listed))
            and (amounts or len(filled) == 1)
        ):
            starts_as_note = any(f"{english(text)} ".startswith(f"{word} ") for word in words("note"))
            if _FOOTNOTE.fullmatch(text) or starts_as_note or re.search(r": | = ", text):
                notes.append(at)
            elif apart or len(text.split()) >= _WORDS_IN_A_NOTE or _is_sentence(text, sheet.columns[label][0]):
                notes.append(at)
                sheet.warn(f"row {sheet.rows[at]}, {quoted(text)}, was taken for a note. If it is not, fill it in.")
    sheet.learn_legend(list(_filled(sheet, at).values()) for at in notes)
    sheet.drop(notes)


def _is_sentence(text: str, usual: str) -> bool:
    """Where names have capitals, words that have none."""
    return usual.istitle() and sum(word.islower() and len(word) > 3 for word in text.split()) > 1


def _drop_summaries(sheet: Sheet, label: int) -> None:
    """Last rows that have only a label and numbers, each of which sums, averages or counts the column above it."""
    start = len(sheet.rows)
    while start > max(1, len(sheet.rows) - _MOST_SUMMARIES) and _figures(sheet, start - 1, label):
        start -= 1
    for end in range(start, len(sheet.rows)):
        verdicts = [_is_summary(sheet, at, end, label) for at in range(end, len(sheet.rows))]
        if all(verdicts):
            sheet.drop(range(end, len(sheet.rows)))
            return
        if verdicts == [None]:
            fix = "It was kept. If it only sums them up, delete it."
            sheet.warn(f"row {sheet.rows[end]}, {quoted(sheet.columns[label][end])}, matches the rows above it. {fix}")


def _figures(sheet: Sheet, at: int, label: int) -> dict[int, float]:
    """The row's numbers, if beside them it has at most a label."""
    filled = {column: cell for column, cell in _filled(sheet, at).items() if cell != "-"}
    texts = [column for column, cell in filled.items() if not contents.is_number(cell)]
    if len(texts) > 1 or any(column in list_columns(sheet) for column in texts):
        return {}
    return {column: contents.number_in(cell) or 0 for column, cell in filled.items() if column not in (*texts, label)}


def _is_summary(sheet: Sheet, at: int, end: int, label: int) -> bool | None:
    """None where the figures agree, but could by chance. `end` is the row after the data."""
    figures = _figures(sheet, at, label)
    how = {column: _sums_up(figure, sheet.columns[column][:end]) for column, figure in figures.items() if figure}
    name = next((cell for column, cell in _filled(sheet, at).items() if column not in figures and cell != "-"), "")
    if not any(how.values()) or 2 * sum(map(bool, how.values())) < len(how):
        return False
    is_labelled = all(how.values()) and mentions(name, words("summary" if "sum" in how.values() else "average"))
    if not name or is_labelled or (says(name, "summary") and not sheet.header.is_tidy):
        return True
    usual = [column for column, cells in enumerate(sheet.columns) if column not in figures and all(cells[:end])]
    is_sparse = any(not sheet.columns[column][at].strip() for column in usual)
    could_be_data = sheet.header.is_tidy and sorted(sheet.columns[label]) == list(sheet.columns[label])
    if end < 2 or could_be_data or not all(how.values()):
        return False
    unlikely = len(how) > 1 or (end > 2 and "sum" in how.values()) or any(figure % 10 for figure in figures.values())
    return True if unlikely and is_sparse else None if "sum" in how.values() or is_sparse else False


def _sums_up(figure: float, cells: Sequence[str]) -> str | None:
    known = {cell: contents.number_in(cell) for cell in set(cells)}
    numbers = [number for cell in cells if (number := known[cell]) is not None]
    if not numbers:
        return "count" if figure == sum(bool(cell.strip()) and not says(cell, "no") for cell in cells) else None
    if math.isclose(figure, sum(numbers), rel_tol=1e-9, abs_tol=0.005):
        return "sum"
    rounding = 0.5 if figure == int(figure) and figure > 100 else 0.05
    return "mean" if len(set(numbers)) > 1 and abs(figure - sum(numbers) / len(numbers)) <= rounding else None
