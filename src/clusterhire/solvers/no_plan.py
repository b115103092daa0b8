"""Says which of a request's constraints conflict."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from clusterhire.errors import NoPlanError
from clusterhire.model.plan import OPPOSITE, Constraints, begun_under
from clusterhire.model.values import money
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.conflicts import narrowed
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.outcome import Outcome

_LIMITS = ("min_profit", "max_communication", "as_of")
_LISTS = (*OPPOSITE, "starts", "tasks")

Rule = tuple[str, Any]


def no_plan(
    request: Request, proved: bool, control: Control, any_plan: Callable[[Request, Control], Outcome]
) -> NoPlanError:
    given = request.constraints
    rules: list[Rule] = [("budget", money(request.budget))] * request.has_budget
    rules += [(kind, getattr(given, kind)) for kind in _LIMITS if getattr(given, kind) is not None]
    rules += [(kind, name) for kind in _LISTS for name in getattr(given, kind)]
    if request.find_conflict:
        rules, proved = narrowed(
            rules, proved, lambda fewer: any_plan(_under(request, fewer), control.part()), control.should_stop
        )
    return NoPlanError(
        [_as_typed(given, *rule) for rule in rules], proved, control.cancelled_by == "interrupt", control.failures
    )


def _as_typed(given: Constraints, kind: str, value: Any) -> str:
    if kind == "starts":
        form = "--as-of, by which {} has started, on {}" if value[0] in begun_under(given) else "--start {}={}"
        return form.format(*value)
    if kind == "tasks":
        form = (
            "--as-of, by which {0} has started, with {2} as {1}"
            if value[0] in begun_under(given)
            else "--assign {}/{}={}"
        )
        return form.format(*value)
    return f"--{kind.replace('_', '-')} {value}"


def _under(request: Request, rules: list[Rule]) -> Request:
    values = dict(rules)
    named: dict[str, Any] = {kind: tuple(name for rule, name in rules if rule == kind) for kind in _LISTS}
    limits: dict[str, Any] = {kind: values.get(kind) for kind in _LIMITS}
    budget = request.budget if "budget" in values else request.data.most_spend
    return replace(request, budget=budget, constraints=Constraints(**named, **limits))
