"""Each field that has a default: what is assumed without it, and the cells that could have filled it."""

import re
from collections.abc import Callable
from typing import NamedTuple

from clusterhire.model.input.working_time import units_in
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.levels import level_of
from clusterhire.readers.cells.numbers import unit_in
from clusterhire.readers.cells.vocabulary import mentions, says, words
from clusterhire.readers.tables.accounting.firm import Firm
from clusterhire.readers.tables.calendar.firm_cells import kind_named, names_in
from clusterhire.readers.tables.rows.filters import MOST_STATES, means_signed
from clusterhire.readers.tables.rows.roster import Roster, reference_key
from clusterhire.readers.tables.sheets.unread import Column

_PART_TIME = re.compile(r"(full|part)[ -]?time", re.IGNORECASE)
_ONE_NAME = re.compile(r"[^\W\d_a-z][^\W\d_]+( [^\W\d_]+)?")
_MOST_HOURS_A_MONTH, _LONGEST_DURATION, _HIGHEST_LEVEL = 200, 1000, 10

Test = Callable[[Column, Firm], object]


class Default(NamedTuple):
    field: str
    assumed: str
    fits: Test
    others: tuple[str, ...] = ()  # fields that would do as well
    is_readable: Callable[[Column], object] = bool  # whether choosing the column is all that it takes


def _dates(column: Column, _: Firm) -> bool:
    return column.has_dates


def _counts(column: Column, _: Firm) -> bool:
    return column.has_counts


def _numbers(column: Column, _: Firm) -> bool:
    return bool(column.numbers)


def _money(column: Column, _: Firm) -> bool:
    return column.has_money and max(column.numbers) > _MOST_HOURS_A_MONTH


def _one_off_money(column: Column, firm: Firm) -> bool:
    return _money(column, firm) and not (column.sheet.reading.calendar and units_in(column.header))


def _units(column: Column, _: Firm) -> bool:
    return all(map(unit_in, column.cells))


def _weekdays(column: Column, _: Firm) -> bool:
    return column.has_weekdays


def _shares(column: Column, _: Firm) -> bool:
    could_be_hours = column.has_time and max(column.numbers, default=0) <= _MOST_HOURS_A_MONTH
    return "target" not in column.named and bool(column.shares or could_be_hours or column.most(_PART_TIME.match))


def _targets(column: Column, firm: Firm) -> bool:
    return firm.has_staff and 0 < max(column.shares, default=0) <= 1


def _efforts(column: Column, _: Firm) -> bool:
    could_be_time = column.hints_at("days") or not column.has_amounts
    return column.has_time and could_be_time and not column.most(lambda cell: cell.endswith("%"))


def _lengths(column: Column, _: Firm) -> bool:
    return column.has_time and max(column.numbers, default=0) <= _LONGEST_DURATION


def _levels(column: Column, _: Firm) -> bool:
    """Beside one skill a row."""
    sheet = column.sheet
    listed = (
        sheet.parsed_lists[at] for at, name in sheet.used.items() if name == "skills" and at in sheet.parsed_lists
    )
    levels = [level_of(cell, sheet.level_words) for cell in column.cells]
    are_levels = any(levels) and all(level in range(_HIGHEST_LEVEL + 1) for level in levels)
    return are_levels and any(all(len(skills) < 2 for skills in own.skills.values()) for own in listed)


def _headcounts(column: Column, firm: Firm) -> bool:
    return column.has_counts and _levels(column, firm)


def _kinds(column: Column, _: Firm) -> bool:
    return column.most(kind_named) and len(set(map(kind_named, column.cells)) - {None}) > 1


def _stages(column: Column, _: Firm) -> bool:
    states = set(column.cells)
    return 1 < len(states) <= MOST_STATES and any(means_signed(one) or says(one, "maybe_signed") for one in states)


def _parts_of_names(column: Column, firm: Firm) -> bool:
    are_short = all(len(name.partition(" (")[0].split()) < 2 for name in column.sheet.names[: contents.SAMPLE])
    are_varied = 3 * len(set(column.cells)) > len(set(column.sheet.names))
    could_be_names = _titles(column, firm) and column.most(_ONE_NAME.fullmatch) and not column.named
    return firm.is_main(column.sheet) and are_short and are_varied and could_be_names


def _ids(column: Column, firm: Firm) -> bool:
    keys = set(map(reference_key, column.cells))
    return (
        firm.is_main(column.sheet) and 2 * len(keys) > len(set(column.sheet.names)) and len(keys & firm.strangers) > 1
    )


def names_of(roster: Roster, column: Column) -> bool:
    def has_some(cell: str) -> bool:
        return any(map(roster.find, names_in(cell, lambda name: roster.find(name) is not None)))

    return not column.numbers and not mentions(column.header, words("someone_else")) and column.most(has_some)


def _people(column: Column, firm: Firm) -> bool:
    return names_of(firm.people, column)


def _other_projects(column: Column, firm: Firm) -> bool:
    pairs = zip(column.sheet.names, column.sheet.columns[column.at], strict=False)
    return names_of(firm.work, column) and any(firm.work.find(cell) != name for name, cell in pairs if cell.strip())


def _titles(column: Column, _: Firm) -> bool:
    return column.has_text and not mentions(column.header, words("not_a_list") | words("not_a_skill"))


def _answers(column: Column, _: Firm) -> bool:
    return column.most(contents.is_yes_or_no)


def _is_a_share(column: Column) -> bool:
    return bool(column.shares)


def _has_a_unit(column: Column) -> bool:
    return len(units_in(column.header)) == 1 or column.most(units_in)


def _while_roles_are_full_time(default: Default) -> Default:
    return default._replace(fits=lambda column, firm: firm.has_only_full_time_roles and default.fits(column, firm))


_ID = Default("id", "no other table can refer to the rows by it", _ids, ("email",))
_LEVEL = Default("level", "no skill there has a level", _levels)
_UNIT = Default("unit", "every figure is in one unit", _units)
_LOAD = Default("load", "the work is full time", _shares, ("days",), _is_a_share)
_EFFORT = Default("days", "the work is full time", _efforts, ("load",), _has_a_unit)
_START = Default("start", "the work starts with its project, or the horizon", _dates)
_END = Default("end", "the work ends with its project, or the horizon", _dates, ("duration",))
_DURATION = Default("duration", _END.assumed, _lengths, ("end",), _has_a_unit)
_LAST_DAY = Default("end", "each row is for one day", _dates, ("return", "duration"))
_LENGTH = Default("duration", _LAST_DAY.assumed, _lengths, ("end", "return"), _has_a_unit)

# By kind of table. Of several that a column fits, the first is the likeliest.
DEFAULTS = {
    "experts": [
        _ID,
        Default("workdays", "everyone works every day of the week", _weekdays, ("days_off",)),
        Default("days_off", "everyone works every day of the week", _weekdays, ("workdays",)),
        Default("kind", "everyone is paid by the day worked", _kinds),
        Default("availability", "everyone works full time", _shares, (), _is_a_share),
        Default("target", "everyone has the usual target", _targets),
        Default("from", "everyone is there throughout", _dates),
        Default("until", "everyone is there throughout", _dates),
        Default("capacity", "nobody has a limit on their tasks", _counts),
        _LEVEL,
        Default("cost", "it is in nobody's cost", _one_off_money),
        Default("rate", "it is in nobody's cost", _money),
        _UNIT,
        Default("first", "each name is one word", _parts_of_names),
        Default("last", "each name is one word", _parts_of_names),
    ],
    "projects": [
        _ID,
        Default("follows", "no project depends on another", _other_projects, ("depends",)),
        Default("depends", "no project depends on another", _other_projects, ("follows",)),
        Default("conflicts", "no project rules out another", _other_projects),
        Default("status", "every project is a bid", _stages),
        *(_START, _END, _DURATION),
        Default("latest_start", "no project may start late", _dates),
        *map(_while_roles_are_full_time, (_LOAD, _EFFORT)),
        _LEVEL,
        Default("headcount", "each skill needs one person", _headcounts),
        Default("profit", "a default, or billing rates, give the amounts", _money),
        Default(
            "delay_cost",
            "it is in no project's value",
            lambda column, firm: "latest_start" in column.sheet.fields and _money(column, firm),
        ),
    ],
    "roles": [
        Default("person", "nobody is in any role yet", _people),
        *(_START, _END, _DURATION, _LOAD, _EFFORT),
        Default("headcount", "each role is for one person", _counts),
        _LEVEL,
        Default("role", "each role is named for its skills", _titles),
        Default("split", "it does not say which roles may be done in parts", _answers),
    ],
    "bookings": [_LOAD, _EFFORT, _START, _END],
    "leave": [
        _LAST_DAY,
        Default("return", _LAST_DAY.assumed, _dates, ("end", "duration")),
        _LENGTH,
        Default("part", "each day is taken whole", _lengths, ("duration",), lambda one: one.shares or _has_a_unit(one)),
    ],
    "holidays": [_LAST_DAY, _LENGTH, Default("person", "these are holidays for everyone", _people)],
    "collaborations": [
        Default("distance", "every link is 1 long", _numbers, ("count",)),
        Default("count", "every link is 1 long", _counts, ("distance",)),
    ],
    "rules": [Default("amount", "no rule has an amount", _numbers, ("gap", "charge"))],
    "schedule": [_UNIT],
}
