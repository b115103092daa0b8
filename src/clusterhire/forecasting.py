"""`forecast`, which stands above the readers because its outcomes may come from a file."""

from collections.abc import Iterable, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Unpack

from clusterhire.analysis.forecast.result import Forecast
from clusterhire.analysis.forecast.run import MOST_OUTCOMES, Listed, forecast_of
from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.model.api import Problem
from clusterhire.readers.outcomes_file import outcomes_from, read_outcomes
from clusterhire.solvers.api import Callback, Options

Outcomes = int | str | PathLike[str] | Mapping[str, Iterable[str]] | Iterable[Iterable[str]] | None


def forecast(
    problem: Problem,
    *,
    outcomes: Outcomes = None,
    caution: float = 0.0,
    scheduler: str | None = None,
    progress: Callback | None = None,
    **options: Unpack[Options],
) -> Forecast:
    """Decide which candidates to hire and which projects to bid for, before it is known which bids will win.

    `outcomes` is how many to draw, or a file that lists them, or the deals that each of them wins. `caution` is the
    weight, from 0 to 1, on the worst fifth. `scheduler` is the address of a Dask cluster. The problem's budget caps the
    hires and the bids together, and the other options are those of `solve`.
    """
    chosen: int | Listed | None = None
    if isinstance(outcomes, str | PathLike):
        chosen = read_outcomes(problem, Path(outcomes))
    elif isinstance(outcomes, Iterable):
        chosen = outcomes_from(problem, outcomes)
    elif outcomes is not None:
        if not (isinstance(outcomes, Real) and 1 <= outcomes <= MOST_OUTCOMES and outcomes % 1 == 0):
            text = f" takes a whole number from 1 to {MOST_OUTCOMES:,}, or a file."
            raise InputError(Message("bad-value", Remedy("outcomes"), text))
        chosen = int(outcomes)
    return forecast_of(problem, chosen, caution, scheduler, progress, options)
