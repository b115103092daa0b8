"""`sweep`: what each step up in budget buys."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from clusterhire.analysis.shared.aims import is_better
from clusterhire.analysis.shared.batch import solve_each
from clusterhire.analysis.shared.pricing import price_without_pins
from clusterhire.errors import InputError, NoPlanError
from clusterhire.messages import Message, Remedy
from clusterhire.model.api import Evaluator, Plan, Problem, Series, cents, money, option
from clusterhire.solvers.api import PAPER_METHODS, Callback, Control, Options, Request, controlled, objective_of

USUAL_STEPS = (0.5, 0.75, 1, 1.25, 1.5, 2)  # around a given budget
_EFFORT_EACH = 0.4


def sweep(
    problem: Problem,
    budgets: Iterable[float],
    *,
    scheduler: str | None = None,
    progress: Callback | None = None,
    **options: Unpack[Options],
) -> Series:
    """A plan for each budget, smallest first. It takes the options of `solve`, and a time limit covers them all.

    The distance price is set once, at the largest budget. A budget under which the constraints fail is in `unmet`.
    `scheduler` is the address of a Dask cluster on which to run them.
    """
    return _sweep(problem, budgets, progress, options, scheduler, unpinned=None)


def sweep_as_solved(
    problem: Problem, unpinned: Problem, budgets: Iterable[float], progress: Callback | None, options: Options
) -> Series:
    """Each budget has the distance price that `offers` would give it. That of the largest is often far lower."""
    return _sweep(problem, budgets, progress, options, None, unpinned)


def _sweep(
    problem: Problem,
    budgets: Iterable[float],
    progress: Callback | None,
    options: Options,
    scheduler: str | None,
    unpinned: Problem | None,
) -> Series:
    """With `unpinned` each budget has its own price of distance, and without it they share one."""
    amounts = sorted({option("budget", cents, budget) for budget in budgets})
    if not amounts:
        raise InputError(
            Message("no-budgets", "There are no budgets. Give some, as in ", Remedy("budgets", "100k,150k,200k"), ".")
        )
    largest = Request.of(problem.replace(budget=money(amounts[-1])), options)
    with controlled(largest, progress) as control:
        shared = replace(largest, effort=_EFFORT_EACH)
        if unpinned is None and largest.tradeoff not in (0, 1):
            price = objective_of(largest, control.part(0.3, "setting the price"))[0].distance_price
            shared = replace(shared, tradeoff=None, distance_price=price)
        requests = [replace(shared, budget=budget, find_conflict=budget == amounts[-1]) for budget in amounts]
        if unpinned is not None:
            requests = [_priced_without_pins(request, unpinned, control) for request in requests]
        results = solve_each(requests, control, "budget", scheduler)
    plans: list[Plan] = []
    unmet = []
    for at, result in results.items():
        request = requests[at]
        plan = result if isinstance(result, Plan) else None
        if plans and request.method not in PAPER_METHODS:
            plan = _carried_up(plans[-1], request, plan)
        if plan is None:
            unmet.append(money(request.budget))
        else:
            plans.append(plan)
    if not plans and not control.cancelled_by and isinstance(last := results[len(requests) - 1], NoPlanError):
        raise last
    return Series("sweep", tuple(plans), control.cancelled_by or "finished", tuple(unmet))


def _priced_without_pins(request: Request, unpinned: Problem, control: Control) -> Request:
    price = price_without_pins(request, unpinned, control)
    return request if price is None else replace(request, tradeoff=None, distance_price=price)


def _carried_up(smaller: Plan, request: Request, found: Plan | None) -> Plan:
    """A smaller budget's plan is a plan for the larger one too, so it stands unless one as good was found."""
    run = found or smaller
    plan = replace(Evaluator.for_plan(request.data, run), budget=request.budget).reassess(smaller)
    if found and not is_better(request.data, found, plan):
        return found
    return replace(
        plan,
        profit_bound=found.profit_bound if found else None,
        value_bound=max(plan.value, found.value_bound or 0) if found and found.calendar else None,
        seed=run.seed,
        seconds=run.seconds,
        stopped_by=run.stopped_by,
    )
