"""Says which of a request's rules conflict."""

from collections.abc import Callable
from dataclasses import replace

from clusterhire.errors import NoPlanError
from clusterhire.model.rule import Rule
from clusterhire.solvers.overload import in_words
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.conflicts import narrowed
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.outcome import Outcome


def no_plan(
    request: Request, proved: bool, control: Control, any_plan: Callable[[Request, Control], Outcome]
) -> NoPlanError:
    def attempt(fewer: list[Rule]) -> Outcome:
        return any_plan(replace(request, only_rules=fewer), control.part())

    def is_overloaded(fewer: list[Rule]) -> Outcome:
        return Outcome(None, replace(request, only_rules=fewer).overload is not None)

    rules = [rule for rule in request.rules if rule.is_hard]
    if request.find_conflict and request.overload:  # each try is then a quick sum, with no search
        rules, proved = narrowed(rules, proved, is_overloaded, control.should_stop)
    elif request.find_conflict:
        rules, proved = narrowed(rules, proved, attempt, control.should_stop)
    fewest = replace(request, only_rules=rules)
    shortage = in_words(fewest.data, fewest.dated_instance, fewest.overload) if fewest.overload else None
    is_interrupted = control.cancelled_by == "interrupt"
    return NoPlanError([rule.cited() for rule in rules], proved, is_interrupted, control.failures, shortage)
