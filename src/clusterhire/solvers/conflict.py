"""When the constraints cannot be met, finds a small set of them that is to blame."""

from dataclasses import replace
from typing import Any

from clusterhire.errors import NoPlanError
from clusterhire.model.objective import Objective
from clusterhire.model.plan import Constraints
from clusterhire.model.values import money
from clusterhire.solvers.exact.prove import prove
from clusterhire.solvers.instance.optimisation import usual_work
from clusterhire.solvers.optimising import optimisation_for
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.search.stages import Search

_NAMED = ("hire", "exclude", "require", "skip")
_LIMITS = ("min_profit", "max_communication")
_SHARE_OF_USUAL_WORK = 0.02

Rule = tuple[str, Any]


def no_plan(request: Request, proved: bool, control: Control) -> NoPlanError:
    """Drop rules, many at a time and then singly, for as long as what is left still fails in the same way."""
    given = request.constraints
    rules: list[Rule] = [("budget", money(request.budget))]
    rules += [(kind, getattr(given, kind)) for kind in _LIMITS if getattr(given, kind) is not None]
    rules += [(kind, name) for kind in _NAMED for name in getattr(given, kind)]
    size = len(rules)
    while size > 1 and request.find_conflict:
        size, at = (size + 1) // 2, 0
        while at < len(rules) and not control.should_stop():
            fewer = rules[:at] + rules[at + size :]
            found, impossible = _test(request, fewer, control)
            if impossible or (not proved and not found and not control.should_stop()):
                rules, proved = fewer, impossible
            else:
                at += size
    flags = [f"--{kind.replace('_', '-')} {value}" for kind, value in rules]
    return NoPlanError(flags, proved, control.cancelled_by == "interrupt")


def _test(request: Request, rules: list[Rule], control: Control) -> tuple[bool, bool]:
    """Whether a plan was found under these rules alone, and whether none can exist."""
    values = dict(rules)
    named: dict[str, Any] = {kind: tuple(name for rule, name in rules if rule == kind) for kind in _NAMED}
    limits: dict[str, Any] = {kind: values.get(kind) for kind in _LIMITS}
    budget = request.budget if "budget" in values else int(request.data.experts.cost.sum())
    relaxed = replace(request, budget=budget, constraints=Constraints(**named, **limits))
    optimisation = optimisation_for(relaxed, Objective(), control.part())
    optimisation.work = usual_work(optimisation.instance) * _SHARE_OF_USUAL_WORK
    if not optimisation.impossible:
        Search(optimisation).find_any()
    if request.method == "exact" and not optimisation.best.feasible and not optimisation.impossible:
        prove(optimisation, lambda: optimisation.best.feasible or optimisation.should_stop())
    return optimisation.best.feasible, optimisation.impossible
