"""From a sheet of rules to tidy ones: each rule by its own word, with plain amounts and the names that we know."""

import re
from collections import defaultdict
from collections.abc import Sequence

from clusterhire.errors import quoted
from clusterhire.model.input.table import RULE_FIELDS, Table, rows_of
from clusterhire.model.input.working_time import units_in
from clusterhire.model.table_rule import RowRule
from clusterhire.readers.cells.numbers import currencies_in
from clusterhire.readers.cells.vocabulary import says
from clusterhire.readers.tables.calendar.rule_sheets import rule_called
from clusterhire.readers.tables.rows.filters import rows_left_out
from clusterhire.readers.tables.rows.roster import Roster, check_for_namesakes
from clusterhire.readers.tables.sheets.number_columns import numbers
from clusterhire.readers.tables.sheets.sheet import Columns, Sheet

_LENGTH = re.compile(r"(.*\d) ?([^\W\d][^\d]*)")  # such as "1,5 weeks"

Kinds = Sequence[type[RowRule] | None]  # by row; None where the rule is unknown, which the model reports


def rule_tables(sheet: Sheet, people: Roster, work: Roster) -> list[Table]:
    """One for each column of amounts, so that a message points at the column that its row uses."""
    sheet.drop(rows_left_out(sheet), silently=True)
    places = {name: at for name in RULE_FIELDS[:3] if (at := sheet.column_of(name)) is not None}
    if missing := [name for name in RULE_FIELDS[:3] if name not in places]:
        if sheet.rows:
            sheet.ask(missing[:1], f"No column gives the {missing[0]}.")
        return []
    _drop_headings(sheet, places, people, work)
    subjects, words, objects = (sheet.columns[at] for at in places.values())
    called = {word: rule_called(word) for word in set(words)}
    kinds = [called[word] for word in words]
    of_people = [kind is not None and kind.subject_kind == "expert" for kind in kinds]
    persons = _names(sheet, places["subject"], _only(subjects, of_people), people)
    projects = _names(sheet, places["subject"], _only(subjects, [not one for one in of_people]), work)
    amounts, amount_columns = _amounts(sheet, kinds)
    columns: Columns = {
        "subject": [person or project for person, project in zip(persons, projects, strict=True)],
        "rule": [kind.word if kind else word for kind, word in zip(kinds, words, strict=True)],
        "object": _names(sheet, places["object"], objects, work),
        "amount": amounts,
    }
    groups = defaultdict(list)
    for at, column in enumerate(amount_columns):
        groups[column].append(at)
    return [
        rows_of(sheet.table(columns, places if column is None else places | {"amount": column}), rows)
        for column, rows in groups.items()
    ]


def _only(cells: Sequence[str], wanted: Sequence[bool]) -> list[str]:
    return [cell if is_wanted else "" for cell, is_wanted in zip(cells, wanted, strict=True)]


def _names(sheet: Sheet, column: int, cells: Sequence[str], roster: Roster) -> Sequence[str]:
    check_for_namesakes(sheet, column, cells, roster)
    return roster.resolved(cells)


def _drop_headings(sheet: Sheet, places: dict[str, int], people: Roster, work: Roster) -> None:
    """Rows with only a number, a heading or a remark. A name or a tag by itself is a rule that is unfinished."""
    headings = []
    for at in sheet.matching(places["rule"], lambda cell: not cell.strip()):
        text = sheet.columns[places["subject"]][at].strip()
        if sheet.columns[places["object"]][at].strip() or "=" in text or people.find(text) or work.find(text):
            continue
        headings.append(at)
        if len(text.split()) > 3:  # it may be a rule in the user's own words
            message = f"row {sheet.rows[at]}, {quoted(text)}, was taken for a note. If it is not, fill it in."
            sheet.warn("row-taken-for-note", message, at=at, column=places["subject"])
    sheet.drop(headings)


def _amounts(sheet: Sheet, kinds: Kinds) -> tuple[list[str], list[int | None]]:
    """Each row's amount and its column. Times and money may share a column, or have one each."""
    fields = {name: at for name in ("amount", "gap", "charge") if (at := sheet.column_of(name)) is not None}
    usual = {is_money: fields.get("charge" if is_money else "gap", fields.get("amount")) for is_money in (False, True)}
    amounts, columns = [""] * len(kinds), [usual[kind.amount_is_money] if kind else None for kind in kinds]
    for name, column in fields.items():
        cells = sheet.columns[column]
        nothing = {cell for cell in set(cells) if cell.strip() in ("", "0") or says(cell, "nothing")}
        for kind in filter(None, dict.fromkeys(kinds)):
            is_wrong_column = name == ("gap" if kind.amount_is_money else "charge")
            rows = [at for at, own in enumerate(kinds) if own is kind and cells[at] not in nothing]
            for at, amount in zip(rows, _plain(sheet, column, rows, kind) if rows else (), strict=True):
                if kind.amount_is and (is_wrong_column or amounts[at]):
                    text = f"{kind.word} takes one amount, {_unit_in_words(kind)}. Clear {quoted(cells[at])}."
                    sheet.fault(at, column, "needless-amount", text)
                amounts[at], columns[at] = amount, column
    for column in fields.values():  # 0 is an amount too, but gives way to any other
        for at in sheet.matching(column, lambda cell: cell.strip() == "0"):
            amounts[at] = amounts[at] or ("0" if columns[at] == column else "")
    return amounts, columns


def _plain(sheet: Sheet, column: int, rows: Sequence[int], kind: type[RowRule]) -> list[str]:
    """These rows' cells as plain numbers. A unit in a cell or in the header must be the rule's own."""
    cells = [sheet.columns[column][at] for at in rows]
    if not kind.amount_is:
        return cells
    own, in_header = set(units_in(kind.amount_is)), units_in(sheet.in_english[column])
    padded, units = [""] * len(sheet.rows), []
    for at, cell in zip(rows, cells, strict=True):
        length = None if kind.amount_is_money else _LENGTH.fullmatch(cell.strip())
        padded[at] = length[1] if length and units_in(length[2]) else cell
    plain = numbers(sheet, column, money=kind.amount_is_money, cells=padded, is_rate=True)
    for at, cell in zip(rows, cells, strict=True):
        units = units_in(re.sub(r".*\d", "", cell)) or in_header
        if (own and units and own.isdisjoint(units)) or (currencies_in(cell) and not kind.amount_is_money):
            shown = f"{quoted(cell)} under {quoted(sheet.title(column))}" if units is in_header else quoted(cell)
            text = f"{shown} will not do: {kind.word} takes an amount {_unit_in_words(kind)}. Convert it."
            sheet.fault(at, column, "wrong-unit", text)
    return [re.sub(r"(?<=\d) per \w+$", "", plain[at]) for at in rows]


def _unit_in_words(kind: type[RowRule]) -> str:
    return f"of money {kind.amount_is}" if kind.amount_is_money else f"in {kind.amount_is}"
