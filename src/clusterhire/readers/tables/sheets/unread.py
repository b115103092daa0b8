"""What an unread column's cells could be, and the fields that take one where its header only hints at them."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property

from clusterhire.model.input.dated_columns import unit_by_size
from clusterhire.model.input.working_time import units_in
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import LIKELY, ranks_of
from clusterhire.readers.cells.numbers import currencies_in, unit_in
from clusterhire.readers.cells.vocabulary import cues, mentions, says, words
from clusterhire.readers.tables.sheets.header import MOST_TASKS
from clusterhire.readers.tables.sheets.sheet import Sheet

_MOST = 0.8
_MOST_HOURS = 5000


class Column:
    """One column of a sheet, judged by its first cells."""

    def __init__(self, sheet: Sheet, at: int) -> None:
        self.sheet, self.at, self.header = sheet, at, sheet.in_english[at]
        self.cells = [cell for cell in contents.sample(sheet.columns[at]) if not says(cell, "nothing")]

    def most(self, test: Callable[[str], object]) -> bool:
        return contents.share(self.cells, test) >= _MOST

    def hints_at(self, field: str) -> bool:
        return mentions(self.header, cues(field))

    @cached_property
    def named(self) -> set[str]:
        """The fields that its header is a name of."""
        ranks = ranks_of(self.sheet.headers[self.at][:200], self.sheet.kind, self.sheet.reading.calendar is not None)
        return {name for name, rank in ranks.items() if rank < LIKELY}

    @cached_property
    def is_another_fact(self) -> bool:
        """Whether its header says that it is of no account to a plan, as Phone and Hours logged do."""
        return mentions(self.header, words("other_fact"))

    @cached_property
    def numbers(self) -> list[float]:
        """None unless most cells are numbers."""
        found = [number for cell in self.cells if (number := contents.number_in(cell)) is not None]
        return found if len(found) >= _MOST * len(self.cells) else []

    @cached_property
    def has_dates(self) -> bool:
        return contents.share(self.cells, contents.is_written_date) >= 0.5

    @cached_property
    def has_weekdays(self) -> bool:
        return self.most(contents.weekdays_in)

    @property
    def has_text(self) -> bool:
        return self.most(contents.is_text) and not self.has_time

    @property
    def has_time(self) -> bool:
        """Numbers, with or without a unit of time, but no money."""
        return self.most(contents.is_time) and not any(map(currencies_in, (self.header, *self.cells)))

    @property
    def has_counts(self) -> bool:
        return bool(self.numbers) and self.most(str.isdigit) and max(self.numbers) <= MOST_TASKS

    @property
    def has_money(self) -> bool:
        return self.most(contents.is_money) and max(self.numbers, default=0) > MOST_TASKS

    @property
    def has_amounts(self) -> bool:
        """Numbers that are too large to be hours."""
        return self.has_money and max(self.numbers) > _MOST_HOURS and not units_in(self.header)

    @cached_property
    def shares(self) -> list[float]:
        """Of someone's time, if the model would read every cell as one."""
        time, unit = self.sheet.reading.working_time, self.sheet.reading.working_time.share_unit(self.header)
        bare = [
            number for cell in self.cells if re.fullmatch(r"[\d.,]+", cell) and (number := contents.number_in(cell))
        ]
        if unit is None and bare and units_in(self.header):
            return []
        try:
            return [time.share(cell, unit_by_size(unit, bare)) for cell in self.cells]
        except ValueError:
            return []

    @cached_property
    def has_efforts(self) -> bool:
        """Whether every cell is so much work, in a unit that it or its header gives."""
        in_header = units_in(self.header)
        units = ([*units_in(cell)][:1] if ":" not in cell else ["hour"] for cell in self.cells)
        is_a_share = any("%" in cell or "/" in cell or "per" in cell for cell in self.cells)
        return self.has_time and not is_a_share and len(in_header) < 2 and all(own or in_header for own in units)


def _is_availability(column: Column) -> bool:
    """With no hint in its header, most people must be full time, and nobody more."""
    if not column.shares or not 0 < min(column.shares) <= max(column.shares) <= 1.25 or "target" in column.named:
        return False
    (usual, _), *others = Counter(column.shares).most_common()
    is_full = all(map(str.strip, column.sheet.columns[column.at]))
    return column.hints_at("availability") or (bool(others) and is_full and usual == max(column.shares) == 1)


def _is_load(column: Column) -> bool:
    return any(column.shares) and (
        column.hints_at("load") or (column.sheet.kind == "bookings" and 0 < min(column.shares) < 1)
    )


def _has_a_working_week(column: Column) -> bool:
    """As against days off, which are fewer."""
    if not column.has_weekdays or column.hints_at("days_off"):
        return False
    return column.hints_at("workdays") or column.most(lambda cell: len(contents.weekdays_in(cell) or ()) > 2)


def _is_effort(column: Column) -> bool:
    return column.has_efforts and (column.hints_at("days") or column.sheet.kind != "projects")


def _is_dated(field: str) -> Callable[[Column], bool]:
    return lambda column: column.has_dates and column.hints_at(field)


def _is_currency(column: Column) -> bool:
    return bool(column.cells) and all(
        len(cell) <= 3 and currencies_in(cell) and not cell.islower() for cell in column.cells
    )


def _is_unit(column: Column) -> bool:
    return "rate" in column.sheet.fields and len(set(column.cells)) > 1 and all(map(unit_in, column.cells))


# By kind of table: each field, the others that make it needless, and its test.
_Guess = tuple[str, tuple[str, ...], Callable[[Column], bool]]
_START: _Guess = "start", (), _is_dated("start")
_END: _Guess = "end", ("duration",), _is_dated("end")
_DATED_GUESSES: dict[str, list[_Guess]] = {
    "experts": [
        ("workdays", ("days_off",), _has_a_working_week),
        ("days_off", ("workdays",), lambda column: column.has_weekdays and column.hints_at("days_off")),
        ("availability", (), _is_availability),
        ("until", (), _is_dated("until")),
        ("from", (), _is_dated("from")),
        ("cost", (), lambda column: column.has_money and column.hints_at("cost") and "rate" in column.sheet.fields),
        (
            "rate",
            ("cost",),
            lambda column: column.has_money and column.hints_at("rate") and bool(units_in(column.header)),
        ),
        ("unit", (), _is_unit),
    ],
    "projects": [_START, _END, ("load", ("days",), _is_load), ("days", ("load",), _is_effort)],
    "roles": [_START, _END, ("load", ("days",), _is_load), ("days", ("load",), _is_effort)],
    "bookings": [_START, _END, ("load", ("days",), _is_load), ("days", ("load",), _is_effort)],
    "leave": [
        _START,
        ("return", ("end", "duration"), _is_dated("return")),
        ("part", (), lambda column: "%" in column.header and bool(column.shares) and column.hints_at("part")),
        ("end", ("return", "duration"), lambda column: column.has_dates and "start" in column.sheet.fields),
    ],
    "holidays": [("start", (), lambda column: column.has_dates and not column.hints_at("end")), _END],
}


def unread_columns(sheet: Sheet) -> list[Column]:
    return [column for at in sheet.unread() if (column := Column(sheet, at)).cells]


def guess_fields(sheet: Sheet) -> None:
    """A missing field takes the one unread column that passes its test. It is only likely, so its use is warned of."""
    reading = sheet.reading
    _capacity_as_availability(sheet)
    if sheet.header.is_tidy or not reading.infers:
        return
    columns = unread_columns(sheet)
    _settle_currency(sheet, [column for column in columns if _is_currency(column)])
    for at in sheet.fields.get("end", ()) if sheet.kind == "leave" and "end" in sheet.header.likely else ():
        if Column(sheet, at).hints_at("return"):  # "Back to work" has the word to
            sheet.give(at, "return", likely=True)
    for name, rivals, test in _DATED_GUESSES.get(sheet.kind, ()) if reading.calendar else ():
        if not sheet.fields.keys().isdisjoint((name, *rivals)) or sheet.choice_for(name):
            continue
        spare = (column for column in columns if column.at in sheet.unread() and not column.is_another_fact)
        if len(found := [column for column in spare if not column.named - {name} and test(column)]) == 1:
            sheet.give(found[0].at, name, likely=True)


def _settle_currency(sheet: Sheet, columns: list[Column]) -> None:
    """A CRM has one for each of its amounts, and names it after that."""
    amounts = {sheet.in_english[at] for name in ("profit", "cost", "rate") for at in sheet.fields.get(name, ())}
    if columns and amounts and "currency" not in sheet.fields and not sheet.choice_for("currency"):
        best = max(columns, key=lambda column: " ".join(column.header.replace("currency", "").split()) in amounts)
        sheet.give(best.at, "currency")


def _capacity_as_availability(sheet: Sheet) -> None:
    """Over dates, a capacity in hours a week or in percent is a share of the time."""
    if sheet.reading.calendar is None or sheet.kind != "experts" or sheet.choice_for("capacity"):
        return
    for at in sheet.fields.get("capacity", ()) if "availability" not in sheet.fields else ():
        texts = sheet.in_english[at], *contents.sample(sheet.columns[at])
        is_a_fraction = all(re.fullmatch(r"1([.,]0+)?|0?[.,]\d+", cell) for cell in texts[1:]) and set(texts[1:]) - {
            "1"
        }
        is_a_percentage = max(Column(sheet, at).numbers, default=0) == 100
        if (
            is_a_fraction
            or is_a_percentage
            or any(len(units_in(text)) == 2 or re.search(r"%|\bfte\b", text.lower()) for text in texts)
        ):
            sheet.give(at, "availability")
