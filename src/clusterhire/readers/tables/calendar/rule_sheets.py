"""Recognises a table of rules and its columns, by their headers or by the words of the rules themselves."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from clusterhire.model.plan import CalendarSettings
from clusterhire.model.rules import row_kinds
from clusterhire.model.table_rule import RowRule
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.levels import could_be_no
from clusterhire.readers.cells.vocabulary import VOCABULARY, entries
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.sheets.header import ROWS_JUDGED, find_header, without_header
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.readers.tables.sheets.sheet import Sheet


@cache
def _kinds_by_phrase() -> dict[str, type[RowRule]]:
    kinds = row_kinds()
    synonyms = {
        phrase: kinds[word] for word, text in VOCABULARY["rules"].items() if word in kinds for phrase in entries(text)
    }
    return synonyms | {_phrase(word): kind for word, kind in kinds.items()}


def _phrase(cell: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(cell[:200]).replace("'", "")))


def rule_called(cell: str) -> type[RowRule] | None:
    """By its own word, or by a synonym from the vocabulary."""
    return _kinds_by_phrase().get(_phrase(cell))


def share_of_rules(cells: Sequence[str]) -> float:
    return contents.share(contents.sample(cells), rule_called)


def rule_sheet(grid: Grid, reading: Reading) -> Sheet:
    header = find_header(grid, "rules", reading)
    with_rules = {at for row in grid.rows[: header.at + 1] for at, cell in enumerate(row[1:-1], 1) if rule_called(cell)}
    if "rule" not in header.fields and any(_goes_on_with_rules(grid.rows[header.at + 1 :], at) for at in with_rules):
        header = without_header(grid, "rules", reading)  # what was taken for a header is the first rule
    sheet = Sheet.of(grid, "rules", reading, header)
    if not header.is_tidy:
        _find_rule_column(sheet)
        _find_name_columns(sheet)
    return sheet


def _goes_on_with_rules(rows: Sequence[Sequence[str]], column: int) -> bool:
    """Under a header such as Follows, the cells are projects."""
    cells = [row[column] if column < len(row) else "" for row in rows[:ROWS_JUDGED] if any(row)]
    return not cells or any(map(rule_called, cells))


def rule_sheet_on_trial(grid: Grid, reading: Reading) -> Sheet:
    """Its first rows. It works without a calendar too, so that the calendar can be offered."""
    dated = replace(reading.on_trial(), calendar=reading.calendar or CalendarSettings())
    return rule_sheet(replace(grid, rows=grid.rows[:ROWS_JUDGED]), dated)


def states_rules(sheet: Sheet) -> bool:
    """Whether it has the three columns, and mostly known rules in one of them."""
    has_columns = sheet.fields.keys() >= {"subject", "rule", "object"}
    return has_columns and share_of_rules(sheet.columns[sheet.fields["rule"][0]]) >= 0.5


def can_only_be_rules(sheet: Sheet) -> bool:
    """A matrix of skills may have a column full of Never, so that word counts only under a header for rules."""
    if not states_rules(sheet):
        return False
    at = sheet.fields["rule"][0]
    return sheet.in_english[at] == "rule" or any(
        rule_called(cell) and not could_be_no(cell) for cell in sheet.columns[at]
    )


def _find_rule_column(sheet: Sheet) -> None:
    """The cells outweigh the headers: a column called Rule may only number them."""
    shares = [share_of_rules(column) for column in sheet.columns]
    if max(shares, default=0) >= 0.5 and not sheet.choice_for("rule"):
        sheet.give(shares.index(max(shares)), "rule")


def _find_name_columns(sheet: Sheet) -> None:
    """Where the headers do not say, a row reads as a sentence: the subject, the rule, the object and the amount."""
    if len(both := sheet.fields.get("subject", [])) == 2 and "object" not in sheet.fields:
        sheet.give(both[1], "object")
    if len(sheet.fields.get("rule", ())) != 1:
        return
    rule = sheet.fields["rule"][0]
    if sheet.fields.get("subject") == [rule + 1] and "object" not in sheet.fields and rule - 1 in sheet.unread():
        sheet.give(rule + 1, "object")  # such as Project, which could head either
    for name, column in (("subject", rule - 1), ("object", rule + 1)):
        if name not in sheet.fields and column in sheet.unread():
            sheet.give(column, name)
    if not any(sheet.headers) and rule + 2 in sheet.unread() and "amount" not in sheet.fields:
        sheet.give(rule + 2, "amount")
