"""Solves several variants of one problem."""

from collections.abc import Sequence

from clusterhire.errors import NoPlanError
from clusterhire.model.plan import Plan
from clusterhire.solvers.control import Control
from clusterhire.solvers.dispatch import run
from clusterhire.solvers.request import Request


def solve_each(requests: Sequence[Request], control: Control, stage: str) -> list[Plan | NoPlanError]:
    """The outcomes, in order, with the time left shared evenly. A cancelled run keeps only those that finished."""
    outcomes: list[Plan | NoPlanError] = []
    for at, request in enumerate(requests):
        outcome = attempt(request, control.part(1 / (len(requests) - at), f"{stage} {at + 1} of {len(requests)}"))
        if control.cancelled_by:
            break
        outcomes.append(outcome)
    return outcomes


def attempt(request: Request, control: Control) -> Plan | NoPlanError:
    try:
        return run(request, control)
    except NoPlanError as error:
        return error
