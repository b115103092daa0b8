"""A forecast from start to end: its options, the plan that it is set against, and any vacancies that it proposes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from clusterhire.analysis.forecast.proposing import proposals, vacancy_of, with_proposals
from clusterhire.analysis.forecast.result import Alternative, Forecast
from clusterhire.analysis.forecast.summing_up import Summary
from clusterhire.analysis.shared.pricing import price_without_pins
from clusterhire.arrays import Flags, ints
from clusterhire.errors import InputError, NoPlanError, quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.api import CANDIDATE, Data, Problem, data_of, findings_of, money, number, option, with_data
from clusterhire.solvers.api import (
    WORK_PER_ITERATION,
    Callback,
    Control,
    Decision,
    Forecaster,
    Request,
    controlled,
    load_schedule_kernels,
    objective_of,
    run,
)

OPEN_RATE = 1.5  # times the highest rate
MOST_OUTCOMES = 10_000
_SHARE_FOR_EXPECTED_PROFITS, _SHARE_FOR_PROPOSALS = 0.04, 0.35
_NOT_FOR_A_FORECAST = {
    "min_profit": "no profit can be promised in every outcome",
    "max_communication": "every deal that is won must be staffed, however far apart its team",
}

Listed = Mapping[str, Flags]  # by outcome: the projects that would be won


def forecast_of(
    problem: Problem,
    outcomes: int | Listed | None,
    caution: float,
    scheduler: str | None,
    progress: Callback | None,
    options: Any,
) -> Forecast:
    caution, problem = option("caution", _caution, caution), _in_full(problem, isinstance(outcomes, Mapping))
    request = _request_for(problem, options)
    won = np.array(list(outcomes.values())) if isinstance(outcomes, Mapping) else outcomes
    names = list(outcomes) if isinstance(outcomes, Mapping) else None
    with controlled(request, progress) as control:
        load_schedule_kernels(control)
        if (price := price_without_pins(request, problem, control)) is not None:
            request = replace(request, tradeoff=None, distance_price=price)
        forecaster = Forecaster(request, objective_of(request, control)[0], control)
        forecaster.check_the_pins()
        work = forecaster.usual_work(len(won) if isinstance(won, np.ndarray) else won or 0)
        work = work if request.iterations is None else request.iterations * WORK_PER_ITERATION
        rival = _on_expected_profits(problem, forecaster, options, work * _SHARE_FOR_EXPECTED_PROFITS)
        may_propose = not (request.data.dated.kind == CANDIDATE).any()
        share = 1 - _SHARE_FOR_PROPOSALS * may_propose
        forecaster.control = control.part(share, is_heard=True)
        decided, ceiling = forecaster.run(won, caution, rival, scheduler, work * share)
        summary = Summary(forecaster, decided, names)
        found = summary.forecast(caution, ceiling, rival)
        if may_propose and not control.should_stop():
            found = _with_vacancies(found, summary, control, won, scheduler, work * (1 - share))
    currency = findings_of(problem).currency
    return replace(
        found, seconds=round(control.seconds, 4), currency=currency, stopped_by=control.cancelled_by or found.stopped_by
    )


def _caution(value: object) -> float:
    if isinstance(value, str) and value.strip().endswith("%"):
        value = number(value.strip().removesuffix("%")) / 100
    if number(value) > 1:
        raise ValueError(f"{quoted(value)} is over 1. Use 0 for the mean alone, and 1 for the worst fifth alone.")
    return number(value)


def _in_full(problem: Problem, is_listed: bool) -> Problem:
    """With each deal's whole profit, even if the tables were read as expected ones."""
    data = data_of(problem)
    if data.bids is None:
        text = "A forecast needs dates. Read the tables with calendar=True."
        raise InputError(Message("needs-calendar", text))
    if data.bids.faults:
        raise InputError(data.bids.faults)
    if is_listed:  # which leaves no use for a probability
        warnings = tuple(one for one in data.bids.warnings if one.code != "probability-missing")
        data = replace(data, bids=replace(data.bids, warnings=warnings))
    if data.expected and data.bids:
        chance = np.where(data.bids.probability > 0, data.bids.probability, 1)
        profit = ints(np.rint(data.projects.profit / chance))
        data = replace(data, expected=False, projects=replace(data.projects, profit=profit))
    return with_data(problem, data)


def _request_for(problem: Problem, options: Any) -> Request:
    for name, why in _NOT_FOR_A_FORECAST.items():
        if options.get(name) is not None:
            raise InputError(
                Message("not-in-a-forecast", "Leave out ", Remedy(name.replace("_", "-")), f", since {why}.")
            )
    if options.get("method", "search") != "search":
        text = "A forecast staffs hundreds of outcomes, so it always searches. Leave out "
        raise InputError(Message("not-in-a-forecast", text, Remedy("method"), "."))
    if (rate := options.get("open_rate")) is None and not (rate := _usual_open_rate(data_of(problem))):
        text = "Nobody has a rate, so say what a day costs that must be bought in: "
        raise InputError(Message("no-open-rate", text, Remedy("open-rate", "1200"), "."))
    return Request.of(problem, options | {"net": True, "open_rate": rate})


def _usual_open_rate(data: Data) -> float:
    return money(round(OPEN_RATE * float(data.dated.rate.max(initial=0))))


def _on_expected_profits(problem: Problem, forecaster: Forecaster, options: Any, work: float) -> Flags | None:
    """The hires and the projects of `solve --expected --net`, with the same options."""
    data, control = data_of(problem), forecaster.control
    if not len(forecaster.choices.free):
        return None
    profit = ints(np.rint(data.projects.profit * forecaster.bids.probability))
    weighed = with_data(problem, replace(data, expected=True, projects=replace(data.projects, profit=profit)))
    effort = {"iterations": max(1, int(work / WORK_PER_ITERATION))} if control.time_limit is None else {}
    request = Request.of(weighed.replace(budget=None), options | {"net": True} | effort)
    try:
        plan = run(
            replace(request, is_quick=True), control.part(_SHARE_FOR_EXPECTED_PROFITS, "planning on expected profits")
        )
    except NoPlanError:
        return None
    hired, taken = np.isin(data.experts.names, list(plan.hired)), np.isin(data.projects.names, list(plan.projects))
    return forecaster.nearest(Decision(hired, taken))


def _with_vacancies(
    found: Forecast,
    first: Summary,
    control: Control,
    won: int | Flags | None,
    scheduler: str | None,
    work: float,
) -> Forecast:
    """A second forecast has them as candidates, and is set against the first."""
    request = first.forecaster.request
    if not (proposed := proposals(request.data, request.primitives, first.drafts)):
        return found
    data = with_proposals(request.data, proposed)
    distances = data.distances(request.distances.unreachable or None, request.threads)
    forecaster = Forecaster(replace(request, data=data, distances=distances), first.forecaster.objective, control)
    hired, bid_for = first.forecaster.named(first.decided.decision)
    before = forecaster.nearest(Decision(np.append(hired, [False] * len(proposed)), bid_for))
    decided, _ = forecaster.run(won, found.caution, before, scheduler, work)
    second = Summary(forecaster, decided, first.names)
    own, without = second.alternative(decided.decision), second.alternative(before)
    if own is None or without is None:
        return found
    calls = {call.name: call for call in second.calls.values() if call.profit is None}
    mean, tail = found.mean + own.mean - without.mean, found.worst_fifth + own.worst_fifth - without.worst_fifth
    return replace(
        found,
        proposed=[vacancy_of(request.data, one, calls[one.name]) for one in proposed],
        with_proposed=Alternative(own.hires, own.bids, round(mean, 2), round(tail, 2), without.error),
    )
