"""`solve`: from a problem and options to a checked plan."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Unpack

from clusterhire.model.evaluate import Draft, Evaluator
from clusterhire.model.objective import Objective
from clusterhire.model.plan import Plan
from clusterhire.model.problem import Problem
from clusterhire.model.values import money
from clusterhire.solvers.baselines import baseline, objective_of
from clusterhire.solvers.conflict import no_plan
from clusterhire.solvers.exact.prove import check_size
from clusterhire.solvers.instance.optimisation import Optimisation
from clusterhire.solvers.optimising import optimisation_for, optimise
from clusterhire.solvers.request import PAPER_METHODS, Options, Request
from clusterhire.solvers.runtime.control import Callback, Control
from clusterhire.solvers.warm_up import load_kernels


def solve(problem: Problem, *, progress: Callback | None = None, **options: Unpack[Options]) -> Plan:
    """Find a plan. The options are the command line's, with underscores: `tradeoff=0.9`, `exclude=["Ada"]`.

    `progress` is called about ten times a second with the run's state; returning True stops the run, as Ctrl-C does.
    Raises InputError for a bad option, and NoPlanError if the constraints are not met.
    """
    request = Request.of(problem, options)
    with controlled(request, progress) as control:
        return run(request, control)


@contextmanager
def controlled(request: Request, progress: Callback | None) -> Iterator[Control]:
    """A control whose clock starts once the kernels are ready, and which turns Ctrl-C into an orderly stop."""
    if request.method == "exact":
        check_size(request.instance, request.weighs_distance)
    control = Control(None, progress)
    load_kernels(request.method, control)
    control.time_limit = request.time_limit
    with control.catching_interrupts():
        yield control


def run(request: Request, control: Control) -> Plan:
    control.report(stage="starting")
    objective, reference = objective_of(request, control)
    if request.method in PAPER_METHODS:
        control.report(stage=request.method)
        draft = baseline(request, request.method, request.paper_tradeoff, control.should_stop)
        stopped_by = control.stopped_by or "finished"
        return _stamped(evaluator_for(request, objective).accept(draft, request.method), request, control, stopped_by)
    optimisation = optimisation_for(request, objective, control)
    if reference is not None and not optimisation.impossible:
        optimisation.offer_draft(reference)
    optimise(request, optimisation)
    if not optimisation.best.feasible:
        raise no_plan(request, optimisation.impossible, control)
    return plan_of(request, objective, optimisation)


def evaluator_for(request: Request, objective: Objective) -> Evaluator:
    return Evaluator(request.data, request.budget, objective, request.constraints, request.distances)


def plan_of(request: Request, objective: Objective, optimisation: Optimisation, draft: Draft | None = None) -> Plan:
    """The optimisation's best plan, checked, with what was proved about it."""
    plan = evaluator_for(request, objective).accept(draft or optimisation.draft(), request.method)
    scoring = optimisation.formulation.scoring
    is_value = scoring.per_profit == 1 and not optimisation.formulation.fee.any()
    # Closest first, the value is proved only once the profit among the closest teams is too.
    optimal = optimisation.proved and (is_value or optimisation.ties_settled) and not optimisation.formulation.fee.any()
    value_bound = plan.value if optimal else max(plan.value, optimisation.value_bound / 100) if is_value else None
    plan = replace(
        plan,
        status="optimal" if optimal else "feasible",
        profit_bound=money(int(optimisation.profit_bound)),
        value_bound=value_bound,
    )
    limit = "iterations" if optimisation.work is not None and not optimisation.control.stopped_by else "time_limit"
    return _stamped(
        plan,
        request,
        optimisation.control,
        optimisation.control.cancelled_by or ("proof" if optimisation.proved else limit),
    )


def _stamped(plan: Plan, request: Request, control: Control, stopped_by: str) -> Plan:
    return replace(plan, stopped_by=stopped_by, seed=request.seed, seconds=round(control.seconds, 4))
