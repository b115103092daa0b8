"""The plans that no other beats on both profit and closeness."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from clusterhire.analysis.shared.aims import is_better
from clusterhire.analysis.shared.batch import attempt, solve_each
from clusterhire.errors import NoPlanError
from clusterhire.model.api import Data, Evaluator, Plan, Problem, Series
from clusterhire.solvers.api import PAPER_METHODS, Callback, Control, Options, Request, controlled, run

_STEPS = 10
_MOST_PLANS = 200
_EFFORT_EACH = 0.2


def frontier(
    problem: Problem, *, scheduler: str | None = None, progress: Callback | None = None, **options: Unpack[Options]
) -> Series:
    """The non-dominated plans, by rising communication cost. It takes the options of `solve`.

    Each is the richest plan under a cap on communication cost, which it records. A small problem gets every such
    plan, and a large one about ten. A time limit covers them all; `tradeoff` sets only the paper's λ.
    `scheduler` is the address of a Dask cluster on which to run them.
    """
    request = Request.of(problem, options)
    if request.method in PAPER_METHODS:
        with controlled(request, progress) as control:
            grid = [replace(request, tradeoff=None, paper_tradeoff=step / _STEPS) for step in range(_STEPS + 1)]
            found = solve_each(grid, control, "plan", scheduler).values()
        rated = (_with_paper_tradeoff(plan, request) for plan in found if isinstance(plan, Plan))
        return _series(request.data, rated, control)
    request = replace(request, tradeoff=None, distance_price=0.0, effort=_EFFORT_EACH)
    with controlled(_capped(request, 0) if request.distances.present else request, progress) as control:
        plans = [run(request, control.part(0.2 if request.distances.present else 1.0, "the richest plan"))]
        complete = request.is_small and _walk_down(request, plans, control)
        if not complete and plans[-1].communication_cost > 0:
            # Communication cost grows with the square of the team, so these caps are about evenly apart in profit.
            caps = [plans[-1].communication_cost * (step / _STEPS) ** 2 for step in range(_STEPS)]
            found = solve_each([_capped(request, cap) for cap in caps], control, "plan", scheduler).values()
            plans += [plan for plan in found if isinstance(plan, Plan)]
        return _series(request.data, plans, control)


def _capped(request: Request, cap: float) -> Request:
    return replace(request, constraints=replace(request.constraints, max_communication=cap), find_conflict=False)


def _walk_down(request: Request, plans: list[Plan], control: Control) -> bool:
    """Add the next closer plan for as long as each is proved. Returns True if that reached the closest of all."""
    while plans[-1].status == "optimal" and len(plans) < _MOST_PLANS and control.remaining > control.seconds / 2:
        if plans[-1].communication_cost == 0:
            return True
        step = 1e-6 if plans[-1].calendar else 1e-8  # over dates HiGHS proves each plan, and its tolerance is coarser
        closer = attempt(_capped(request, plans[-1].communication_cost * (1 - step)), control.part(0.2, "closer plans"))
        if control.cancelled_by or isinstance(closer, NoPlanError):
            return isinstance(closer, NoPlanError) and closer.proved
        plans.append(closer)
    return False


def _with_paper_tradeoff(plan: Plan, request: Request) -> Plan:
    """The plan, rated under the caller's λ and not the one that made it."""
    rated = Evaluator.for_plan(request.data, replace(plan, paper_tradeoff=request.paper_tradeoff)).reassess(plan)
    return replace(plan, paper_tradeoff=rated.paper_tradeoff, paper_objective=rated.paper_objective)


def _series(data: Data, plans: Iterable[Plan], control: Control) -> Series:
    kept: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (plan.communication_cost, -plan.value, plan.spend)):
        if not kept or is_better(data, kept[-1], plan):
            kept = [other for other in kept if other.communication_cost < plan.communication_cost]
            cap = plan.constraints.max_communication and plan.communication_cost
            kept.append(replace(plan, constraints=replace(plan.constraints, max_communication=cap)))
    return Series("frontier", tuple(kept), control.cancelled_by or "finished")
