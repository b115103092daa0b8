"""What the user has said about their files, and what is learnt while reading them."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Part, Remedy
from clusterhire.model.input.assemble_calendar import DatedTables
from clusterhire.model.input.table import Findings
from clusterhire.model.input.working_time import WorkingTime
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.values import fold
from clusterhire.model.workweek import Workweek
from clusterhire.readers.cells.headers import Field, fields_by_kind
from clusterhire.readers.cells.levels import USUAL_WORDS

GRID_UNITS = ("hours", "days", "percent", "fte")
WEEK_NUMBERINGS = ("iso", "weeknum")

_OTHER_NAMES = {"skill": "skills", "joint": "count"}


def field_key(key: str) -> str:
    """Two sheets of one table may each need a choice for one field. Further ones are numbered, as in `from#2`."""
    return key.partition("#")[0]


def free_key(key: str, taken: Collection[str]) -> str:
    return next(one for one in (key, *(f"{key}#{number}" for number in range(2, len(taken) + 2))) if one not in taken)


class LeftOut(NamedTuple):
    """A person or a project that does not count."""

    row: int  # as a spreadsheet numbers it
    why: tuple[Part, ...]  # to follow "is left out"


class Outline(NamedTuple):
    """How one grid was understood. Columns, and the row of the header, count from 0."""

    source: str
    kind: str
    header_row: int  # where it has none, the row before the data
    headers: Sequence[str]
    fields: Mapping[int, str]  # by column
    rows: Sequence[int]  # those that were read, as a spreadsheet numbers them
    is_turned: bool
    named: Mapping[str, Sequence[int]]  # the columns that each field could have, whether or not it was read
    names: Sequence[str]  # of whom or what each row is about, where that is known
    decimal_marks: Mapping[int, str]  # by column, where its numbers needed one
    left_out: Mapping[str, LeftOut]  # by name


@dataclass
class Reading:
    """One reading of a user's files: first its options, and then what it has learnt so far."""

    columns: Mapping[str, str] = field(default_factory=dict)
    default_cost: object = None
    default_capacity: object = None
    encoding: str | None = None
    decimal: str | None = None
    calendar: CalendarSettings | None = None
    default_profit: object = None
    levels: Sequence[str] = ()
    expected: bool = False
    where: Sequence[str] = ()
    keep_all_rows: bool = False
    grid_unit: str | None = None
    weeks: str | None = None
    ignore: Sequence[str] = ()
    infers: bool = True  # off for files that a workspace stored before their columns meant so much
    # What an earlier reading chose: the headers of each `table.field`, and the files or sheets of each table.
    earlier_columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    earlier_tables: Mapping[str, Sequence[str]] = field(default_factory=dict)
    earlier_left_out: Mapping[str, Collection[str]] = field(default_factory=dict)  # names, by kind of table

    findings: Findings = field(default_factory=Findings)
    warned: set[str] = field(default_factory=set)
    outlines: Sequence[Outline] = ()
    dated_tables: DatedTables | None = None
    used_columns: set[str] = field(default_factory=set)
    used_filters: set[str] = field(default_factory=set)
    used_ignores: set[str] = field(default_factory=set)
    guessed: dict[str, Remedy] = field(default_factory=dict)  # by sheet that only seems to be bookings: its way out
    assumed: set[str] = field(default_factory=set)  # the calendar's settings that a sheet gave, and not the user
    currencies: dict[str, str] = field(default_factory=dict)  # where each was first seen
    cost_units: dict[str, str] = field(default_factory=dict)  # likewise
    level_words: dict[str, float] = field(default_factory=USUAL_WORDS.copy)
    skill_names: dict[str, str] = field(default_factory=dict)  # by code
    day_codes: dict[str, str] = field(default_factory=dict)  # what each code of attendance stands for

    def __post_init__(self) -> None:
        self.columns = {_OTHER_NAMES.get(key.lower(), key.lower()): header for key, header in self.columns.items()}
        if len(self.levels) == 1:  # the page separates them by semicolons and the command line by commas
            self.levels = [word.strip() for word in re.split("[,;]", self.levels[0])]
        fields = dict.fromkeys(name for names in self.vocabulary.values() for name in names)
        for key in self.columns:
            kind, _, name = field_key(key).rpartition(".")
            if name not in (self.vocabulary.get(kind, ()) if kind else fields):
                raise InputError(
                    Message(
                        "unknown-field",
                        Remedy("column"),
                        f" has no field {quoted(key)}. Choose from: {', '.join(fields)}.",
                    )
                )
        if self.decimal not in (None, ".", ","):
            raise InputError(
                Message(
                    "bad-decimal-mark",
                    Remedy("decimal"),
                    f" {quoted(self.decimal)} will not do. Give a point or a comma.",
                )
            )
        if self.grid_unit not in (None, *GRID_UNITS):
            raise InputError(
                Message(
                    "bad-grid-unit",
                    Remedy("grid-unit"),
                    f" {quoted(self.grid_unit)} will not do. Choose from: {', '.join(GRID_UNITS)}.",
                )
            )
        if self.weeks not in (None, *WEEK_NUMBERINGS):
            text = f" {quoted(self.weeks)} will not do. Choose from: {', '.join(WEEK_NUMBERINGS)}."
            raise InputError(Message("bad-week-numbering", Remedy("weeks"), text))
        if self.levels and not 1 < len(self.given_levels) == len(self.levels):
            raise InputError(
                Message(
                    "bad-levels",
                    Remedy("levels"),
                    " takes different words in order, the first for not held, as in None,Some,Expert.",
                )
            )
        if not all(text.partition("=")[0].strip(" !") and "=" in text for text in self.where):
            examples = Remedy("where", "Office=Oslo", "Office=Oslo or Stage!=Lead", alternatives=('"Stage!=Lead"',))
            parts = Remedy("where"), " takes a column and a value, as in ", examples, "."
            raise InputError(Message("bad-filter", *parts))

    @property
    def vocabulary(self) -> dict[str, dict[str, Field]]:
        return fields_by_kind(self.calendar is not None)

    @property
    def working_time(self) -> WorkingTime:
        settings = self.calendar or CalendarSettings()
        return WorkingTime(settings.hours_per_day, len(Workweek.parse(settings.workweek)))

    @property
    def given_levels(self) -> dict[str, float]:
        return {fold(word): float(level) for level, word in enumerate(self.levels)}

    def choices(self, kind: str, name: str) -> list[tuple[str, str]]:
        """The key and header of each `--column` for a field, the strongest first. An empty header is no column."""
        scopes = (f"{kind}.{name}", name) if self.columns else ()
        return [pair for scope in scopes for pair in reversed([*self.columns.items()]) if field_key(pair[0]) == scope]

    def is_turned_off(self, kind: str, name: str) -> bool:
        """Whether the user has said that no column gives the field."""
        return any(not header.strip() for _, header in self.choices(kind, name)[:1])

    def on_trial(self) -> "Reading":
        """For looking at a table that may not be used: nothing found there is reported or learnt."""
        return replace(
            self,
            findings=Findings(),
            warned=set(),
            guessed={},
            used_columns=set(),
            used_filters=set(),
            currencies={},
            cost_units={},
            level_words=dict(self.level_words),
        )

    def warn(self, message: Message) -> None:
        """The same words are said once, for the first cell that they are about."""
        if str(message) not in self.warned:
            self.warned.add(str(message))
            self.findings.warnings.append(message)
