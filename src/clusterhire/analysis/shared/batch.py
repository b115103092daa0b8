"""Solves several variants of one problem, here or on a cluster."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from clusterhire.errors import NoPlanError
from clusterhire.model.api import Data, Plan
from clusterhire.solvers.api import Control, Request, completed, controlled, run

PlanOrError = Plan | NoPlanError


def solve_each(
    requests: Sequence[Request], control: Control, stage: str, scheduler: str | None
) -> dict[int, PlanOrError]:
    """The results by position, with the time left shared evenly. A cancelled run has only those that finished.

    Here the variants take turns, since each search uses every core.
    """
    results: dict[int, PlanOrError] = {}
    if scheduler is not None:
        each = None if control.time_limit is None else max(1e-3, control.remaining / len(requests))
        jobs = [_portable(replace(request, time_limit=each)) for request in requests]

        def cancelled() -> bool:
            return control.should_stop() and control.cancelled_by is not None

        for at, result in completed(_solve_remotely, requests[0].data, jobs, scheduler, 0, cancelled):
            results[at] = result
            control.report(stage=f"{stage} {len(results)} of {len(requests)}")
        return dict(sorted(results.items()))
    for at, request in enumerate(requests):
        result = attempt(request, control.part(1 / (len(requests) - at), f"{stage} {at + 1} of {len(requests)}"))
        if control.cancelled_by:
            break
        results[at] = result
    return results


def attempt(request: Request, control: Control) -> PlanOrError:
    try:
        return run(request, control)
    except NoPlanError as error:
        return error


def _portable(request: Request) -> dict[str, Any]:
    """The request without its tables, which the workers already have."""
    terms = {field.name: getattr(request, field.name) for field in fields(request)}
    return terms | {"data": None, "distances": request.distances.unreachable}


def _solve_remotely(data: Data, terms: dict[str, Any]) -> PlanOrError:
    terms = terms | {"data": data, "distances": data.distances(terms["distances"]), "threads": 1}
    request = Request(**terms)
    with controlled(request, None) as control:
        return attempt(request, control)
