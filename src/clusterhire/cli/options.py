"""Options that several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from clusterhire.model.problem import Problem


def _option(panel: str, metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


Source = Annotated[Path | None, typer.Argument(help="A folder of tables.", show_default=False)]
Budget = Annotated[str, typer.Option(metavar="AMOUNT", help="The most to spend on hires.", show_default=False)]
Names = list[str] | None


@dataclass
class Tables:
    experts: Annotated[Path | None, _option("Tables", "FILE", "Name, cost, capacity and skills.")] = None
    projects: Annotated[Path | None, _option("Tables", "FILE", "Name, profit and skills.")] = None
    collaborations: Annotated[Path | None, _option("Tables", "FILE", "Pairs of people, with a distance.")] = None

    def read(self, source: Path | None, budget: Any = None) -> "Problem":
        from clusterhire.cli.console import warn
        from clusterhire.readers.source import read

        problem = read(source, budget, **vars(self))
        warn(problem.warnings)
        return problem


@dataclass
class Solving:
    method: Annotated[
        str | None, _option("Objective", "NAME", "search (default), exact, expert-pick, project-pick or random.")
    ] = None
    tradeoff: Annotated[float | None, _option("Objective", "L", "From 0, closeness first, to 1, profit first.")] = None
    distance_price: Annotated[float | None, _option("Objective", "X", "What one unit of distance costs.")] = None
    unreachable_distance: Annotated[float | None, _option("Objective", "D", "What a pair with no path costs.")] = None
    net: Annotated[bool | None, _option("Objective", None, "Subtract salaries from profit.", "--net")] = None
    hire: Annotated[Names, _option("Constraints", "NAME", "Hire this person. Repeatable.")] = None
    exclude: Annotated[Names, _option("Constraints", "NAME", "Never hire this person. Repeatable.")] = None
    require: Annotated[Names, _option("Constraints", "PROJECT", "Take this project. Repeatable.")] = None
    skip: Annotated[Names, _option("Constraints", "PROJECT", "Never take this project. Repeatable.")] = None
    min_profit: Annotated[str | None, _option("Constraints", "AMOUNT", "Earn at least this.")] = None
    max_communication: Annotated[float | None, _option("Constraints", "C", "Cap the communication cost.")] = None
    time_limit: Annotated[float | None, _option("Effort", "SECONDS", "Stop after this long.")] = None
    iterations: Annotated[int | None, _option("Effort", "N", "Stop after this much work, reproducibly.")] = None
    seed: Annotated[int | None, _option("Effort", "N", "Seed for random choices (default 0).")] = None
    threads: Annotated[int | None, _option("Effort", "N", "Cores to use (default: all).")] = None

    def given(self) -> Any:
        """The options that were set, as the library's keyword arguments."""
        return {name: value for name, value in vars(self).items() if value not in (None, [], ())}


@dataclass
class Output:
    json: Annotated[bool, _option("Output", None, "Print JSON.", "--json")] = False
    out: Annotated[Path | None, _option("Output", "FILE", "Also save as .json.")] = None


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass parameter as options, and hand the command the filled dataclass."""
    parameters = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {each.name: each.annotation for each in parameters if is_dataclass(each.annotation)}
    flat = [each for each in parameters if each.name not in groups]
    for group in groups.values():
        flat += inspect.signature(group).parameters.values()

    @wraps(command)
    def call(**given: Any) -> None:
        filled = {name: group(*(given.pop(field.name) for field in fields(group))) for name, group in groups.items()}
        command(**given, **filled)

    call.__signature__ = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in flat])  # type: ignore[attr-defined]
    call.__annotations__ = {each.name: each.annotation for each in flat}
    return call
