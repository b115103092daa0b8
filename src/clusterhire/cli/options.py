"""Options that several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy

if TYPE_CHECKING:
    from clusterhire.model.api import Problem

USUAL = "The usual options"
_PANELS = USUAL, "Constraints", "Staffing", "Objective", "Output", "Effort", "Tables", "Calendar"


def _option(panel: str, metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


Source = Annotated[Path | None, typer.Argument(help="A folder of tables, or a workbook.", show_default=False)]
Budget = Annotated[
    str | None,
    _option(USUAL, "AMOUNT", "The most to spend, such as 40k. Optional with --calendar and --net."),
]
Folder = Annotated[Path, typer.Option(metavar="FOLDER", help="Where to write.", show_default=False)]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Names = list[str] | None
Paths = list[Path] | None


@dataclass
class Tables:
    experts: Annotated[Paths, _option("Tables", "FILE", "Name, cost, capacity and skills. Repeatable, as all are.")] = (
        None
    )
    projects: Annotated[Paths, _option("Tables", "FILE", "Name, profit and skills.")] = None
    collaborations: Annotated[Paths, _option("Tables", "FILE", "Pairs of people, with a distance.")] = None
    history: Annotated[Paths, _option("Tables", "FILE", "Who worked on which project.")] = None
    column: Annotated[Names, _option("Tables", "FIELD=HEADER", "Say which column a field is. Repeatable.")] = None
    ignore: Annotated[Names, _option("Tables", "TABLE[:HEADER]", "Leave out a table or a column. Repeatable.")] = None
    default_cost: Annotated[str | None, _option("Tables", "AMOUNT", "For experts with no cost, or no rate.")] = None
    default_capacity: Annotated[int | None, _option("Tables", "N", "For experts with no capacity.")] = None
    default_profit: Annotated[str | None, _option("Tables", "AMOUNT", "For projects with no amount.")] = None
    levels: Annotated[str | None, _option("Tables", "WORD,WORD,...", "A scale's words, from not held upwards.")] = None
    expected: Annotated[bool, _option("Tables", None, "Weigh each profit by its probability.", "--expected")] = False
    where: Annotated[Names, _option("Tables", "COLUMN=VALUE", "Read only such rows; != for others. Repeatable.")] = None
    keep_all_rows: Annotated[
        bool, _option("Tables", None, "Keep lost deals and people who have left.", "--keep-all-rows")
    ] = False
    settings: Annotated[Path | None, _option("Tables", "FILE", "Read as tidy did, by its settings.json.")] = None
    encoding: Annotated[str | None, _option("Tables", "NAME", "For text that is not Unicode, such as cp1250.")] = None
    decimal: Annotated[str | None, _option("Tables", "MARK", "A point or a comma, where a column is ambiguous.")] = None
    calendar: Annotated[bool, _option(USUAL, None, "Plan over dates.", "--calendar")] = False
    roles: Annotated[Paths, _option("Calendar", "FILE", "Each project's roles, with loads and dates.")] = None
    bookings: Annotated[Paths, _option("Calendar", "FILE", "Time that is already taken.")] = None
    leave: Annotated[Paths, _option("Calendar", "FILE", "Leave and holidays.")] = None
    rules: Annotated[Paths, _option("Calendar", "FILE", "Links between projects, and who works on what.")] = None
    workweek: Annotated[str | None, _option("Calendar", "DAYS", "Such as Sun-Thu (default Mon-Fri).")] = None
    hours_per_day: Annotated[float | None, _option("Calendar", "H", "In a full day (default 8).")] = None
    dates: Annotated[str | None, _option("Calendar", "dmy|mdy", "Day or month first, where no date says.")] = None
    grid_unit: Annotated[str | None, _option("Calendar", "UNIT", "In a schedule: hours, days, percent or fte.")] = None
    weeks: Annotated[str | None, _option("Calendar", "iso|weeknum", "How a label such as Week 10 is counted.")] = None
    first_day: Annotated[str | None, _option("Calendar", "DATE", "The first day of the period.", "--from")] = None
    last_day: Annotated[str | None, _option("Calendar", "DATE", "The last day of the period.", "--until")] = None

    def read(
        self,
        source: Path | None,
        budget: str | float | None = None,
        for_the_page: bool = False,
        without: tuple[str, ...] = (),
    ) -> "Problem":
        """`without` are the codes of notes that this command has no use for."""
        from clusterhire.cli.console import note, warn
        from clusterhire.model.api import findings_of
        from clusterhire.readers.cells.numbers import typed_money
        from clusterhire.readers.source import read
        from clusterhire.readers.tables.sheets.reading import free_key

        given = dict(vars(self))
        pairs = [choice.partition("=") for choice in given.pop("column") or ()]
        if not all(sign for _, sign, _ in pairs):
            parts = Remedy("column"), " takes a field and a header, as in ", Remedy("column", "cost=TJM"), "."
            raise InputError(Message("bad-column-choice", *parts))
        columns: dict[str, str] = {}
        for name, _, header in pairs:
            columns[free_key(name.strip(), columns)] = header
        problem = read(source, None if budget is None else typed_money("budget", str(budget)), columns=columns, **given)
        if for_the_page and any(one.code == "calendar-offered" for one in findings_of(problem).notes):
            note("The tables have dates. The page says how it reads them, under Data.")
            return problem
        for line in (one for one in findings_of(problem).notes if one.code not in without):
            note(str(line))
        warn(problem.warnings)
        return problem


@dataclass
class Solving:
    method: Annotated[
        str | None, _option("Objective", "NAME", "search (default), exact, expert-pick, project-pick or random.")
    ] = None
    tradeoff: Annotated[
        float | None,
        _option("Objective", "L", "1 is money alone, 0 puts teams who know each other first (default 0.9)."),
    ] = None
    distance_price: Annotated[float | None, _option("Objective", "X", "What one unit of distance costs.")] = None
    unreachable_distance: Annotated[float | None, _option("Objective", "D", "What a pair with no path costs.")] = None
    net: Annotated[bool | None, _option(USUAL, None, "Profit is revenue: subtract the spend.", "--net")] = None
    hire: Annotated[Names, _option("Constraints", "NAME", "Hire this person. Repeatable.")] = None
    exclude: Annotated[Names, _option("Constraints", "NAME", "Never hire this person. Repeatable.")] = None
    require: Annotated[Names, _option("Constraints", "PROJECT", "Take this project. Repeatable.")] = None
    skip: Annotated[Names, _option("Constraints", "PROJECT", "Never take this project. Repeatable.")] = None
    start: Annotated[Names, _option("Constraints", "PROJECT=DATE", "Over dates: start it then. Repeatable.")] = None
    assign: Annotated[
        Names, _option("Constraints", "PROJECT/ROLE=NAME", "Over dates: give them this task. Repeatable.")
    ] = None
    assign_part: Annotated[
        Names, _option("Constraints", "TASK,START,END[,LOAD]", "Like --assign, for some weeks of a role. Repeatable.")
    ] = None
    as_of: Annotated[str | None, _option("Constraints", "DATE", "Over dates: plan only from this day on.")] = None
    open_rate: Annotated[str | None, _option("Staffing", "AMOUNT", "Let any seat stay open, at this a day.")] = None
    split: Annotated[
        bool | None, _option("Staffing", None, "Let roles be shared and handed over.", "--split/--no-split")
    ] = None
    split_cost: Annotated[str | None, _option("Staffing", "AMOUNT", "For each split (default: two days' pay).")] = None
    cover_after: Annotated[int | None, _option("Staffing", "N", "Cover any absence of over N working days.")] = None
    min_profit: Annotated[str | None, _option("Constraints", "AMOUNT", "Earn at least this.")] = None
    max_communication: Annotated[float | None, _option("Constraints", "C", "Cap the communication cost.")] = None
    time_limit: Annotated[float | None, _option(USUAL, "SECONDS", "Stop after this long.")] = None
    iterations: Annotated[int | None, _option("Effort", "N", "Stop after this much work, reproducibly.")] = None
    seed: Annotated[int | None, _option("Effort", "N", "Seed for random choices (default 0).")] = None
    threads: Annotated[int | None, _option("Effort", "N", "Cores to use (default: all).")] = None

    def given(self) -> Any:
        """The options that were set, as the library's keyword arguments."""
        from clusterhire.readers.cells.numbers import typed_money

        given = {name: value for name, value in vars(self).items() if value not in (None, [], ())}
        amounts = given.keys() & {"min_profit", "open_rate", "split_cost"}
        return given | {name: typed_money(name.replace("_", " "), given[name]) for name in amounts}


@dataclass
class Output:
    json: Annotated[bool, _option(USUAL, None, "Print JSON.", "--json")] = False
    out: Annotated[Path | None, _option(USUAL, "FILE", "Also save as .json, .csv, .xlsx, .html or .ics.")] = None
    hide_pay: Annotated[
        bool, _option("Output", None, "Leave out pay, payroll, spend and the budget.", "--hide-pay")
    ] = False
    person: Annotated[str | None, _option("Output", "NAME", "Only their work and changes, with nobody's pay.")] = None
    layout: Annotated[
        str | None, _option("Output", "NAME", "For --out: board (.html), or allocations, runn or weeks (.csv).")
    ] = None


def _place_in_help(parameter: inspect.Parameter) -> int:
    """Panels are shown in the order of their first options. What few people need comes last."""
    panel = getattr(getattr(parameter.annotation, "__metadata__", [None])[0], "rich_help_panel", None)
    return _PANELS.index(panel) if panel in _PANELS else -1


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass parameter as options, and hand the command the filled dataclass."""
    parameters = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {each.name: each.annotation for each in parameters if is_dataclass(each.annotation)}
    flat = [each for each in parameters if each.name not in groups]
    for group in groups.values():
        flat += inspect.signature(group).parameters.values()
    flat.sort(key=_place_in_help)

    @wraps(command)
    def call(**given: Any) -> None:
        filled = {name: group(*(given.pop(field.name) for field in fields(group))) for name, group in groups.items()}
        command(**given, **filled)

    call.__signature__ = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in flat])  # type: ignore[attr-defined]
    call.__annotations__ = {each.name: each.annotation for each in flat}
    return call
