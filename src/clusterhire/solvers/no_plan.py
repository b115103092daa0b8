"""Says which of a request's rules conflict."""

from collections.abc import Callable
from dataclasses import replace

from clusterhire.errors import NoPlanError
from clusterhire.model.rule import Rule
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.conflicts import narrowed
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.outcome import Outcome


def no_plan(
    request: Request, proved: bool, control: Control, any_plan: Callable[[Request, Control], Outcome]
) -> NoPlanError:
    def attempt(fewer: list[Rule]) -> Outcome:
        return any_plan(replace(request, only_rules=fewer), control.part())

    rules = [rule for rule in request.rules if rule.is_hard]
    if request.find_conflict:
        rules, proved = narrowed(rules, proved, attempt, control.should_stop)
    return NoPlanError([rule.cited() for rule in rules], proved, control.cancelled_by == "interrupt", control.failures)
