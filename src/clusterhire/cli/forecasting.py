"""The command that decides before the deals are known."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from clusterhire.cli.console import live_progress, note, print_json, stdout, warn
from clusterhire.cli.delivery import check_output
from clusterhire.cli.options import Output, Scheduler, Solving, Source, Tables

if TYPE_CHECKING:
    from clusterhire.model.api import Problem

_OF_NO_USE_HERE = ("probability-unused",)


def forecast(
    source: Source = None,
    *,
    outcomes: Annotated[
        str | None, typer.Option(metavar="N|FILE", help="How many outcomes to draw, or a file that lists them.")
    ] = None,
    caution: Annotated[str, typer.Option(metavar="W", help="From 0 to 1: the weight on the worst fifth.")] = "0",
    budget: Annotated[str | None, typer.Option(metavar="AMOUNT", help="The most for hires and bids together.")] = None,
    scheduler: Scheduler = None,
    tables: Tables,
    solving: Solving,
    output: Output,
) -> None:
    """Decide whom to hire and what to bid for, before the deals are known.

    For example: clusterhire forecast firm.xlsx --out forecast.html
    """
    problem = replace(tables, calendar=True, expected=False).read(source, budget, without=_OF_NO_USE_HERE)
    deliver_forecast(problem, solving, output, _number_or_path(outcomes), caution, scheduler)


def _number_or_path(typed: str | None) -> float | Path | None:
    try:
        return None if typed is None else float(typed)
    except ValueError:
        return Path(typed or "")


def deliver_forecast(
    problem: "Problem",
    solving: Solving,
    output: Output,
    outcomes: float | Path | None = None,
    caution: str = "0",
    scheduler: str | None = None,
) -> None:
    from clusterhire.forecasting import forecast
    from clusterhire.model.api import findings_of
    from clusterhire.writers.brief import Cover
    from clusterhire.writers.forecast_brief import ForecastBrief
    from clusterhire.writers.save import check_forecast_cover, save
    from clusterhire.writers.terminal import show_forecast

    findings_of(problem).files += [outcomes] if isinstance(outcomes, Path) else []
    check_output(problem, output)
    check_forecast_cover(
        output.out.suffix.lower() if output.out else "", Cover(person=output.person, layout=output.layout)
    )
    with live_progress() as progress:
        asked = {"outcomes": outcomes, "caution": caution, "scheduler": scheduler, **solving.given()}
        result = forecast(problem, progress=progress, **asked)
    warn(result.warnings)
    try:
        if output.json:
            print_json(result.to_dict())
        else:
            show_forecast(stdout(), ForecastBrief(result, output.hide_pay))
    finally:  # a closed pipe must not cost the file
        if output.out is not None:
            save(problem, result, output.out, hide_pay=output.hide_pay)
            note(f"Saved {output.out}.")
    if result.stopped_by == "interrupt":
        raise typer.Exit(130)
