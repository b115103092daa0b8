"""`replan`: a good plan for changed tables or constraints that disturbs few people."""

from dataclasses import replace
from typing import Any, Unpack, cast

import numpy as np

from clusterhire.analysis.changes import changes_between
from clusterhire.analysis.what_if import start_from
from clusterhire.arrays import ints
from clusterhire.errors import InputError
from clusterhire.model.evaluate import Draft, Evaluator
from clusterhire.model.plan import OPPOSITE, Plan
from clusterhire.model.problem import Data, Problem, option
from clusterhire.model.values import cents, number
from clusterhire.solvers.baselines import objective_of
from clusterhire.solvers.conflict import no_plan
from clusterhire.solvers.dispatch import controlled, evaluator_for, plan_of
from clusterhire.solvers.instance.optimisation import Optimisation
from clusterhire.solvers.optimising import optimisation_for, optimise
from clusterhire.solvers.request import PAPER_METHODS, Options, Request
from clusterhire.solvers.runtime.control import Callback

_USUAL_PENALTY = 0.1  # of the earlier plan's profit for each hire


def replan(
    problem: Problem,
    plan: Plan,
    *,
    change_penalty: float | None = None,
    keep_constraints: bool = True,
    progress: Callback | None = None,
    **options: Unpack[Options],
) -> Plan:
    """A new plan, with its `changes` from `plan`. Each person hired or let go costs `change_penalty`.

    The earlier plan's objective and constraints hold unless `options` change them, and so does its budget if the
    problem has none. It may name people and projects that are gone.
    """
    problem = problem if problem.budget is not None else problem.replace(budget=plan.budget)
    request = Request.of(problem, _inherited(problem._data, plan, options, keep_constraints))
    if request.method in PAPER_METHODS:
        raise InputError(f"{request.method} cannot weigh changes. Use --method search or exact.")
    penalty = None if change_penalty is None else option("change penalty", number, change_penalty)
    with controlled(request, progress) as control:
        same_terms = (request.budget, request.constraints, request.net) == (
            cents(plan.budget),
            plan.constraints,
            plan.net,
        )
        same_price = all(
            options.get(name) in (None, getattr(plan, name))
            for name in ("tradeoff", "distance_price", "unreachable_distance")
        )
        if (
            same_terms
            and same_price
            and plan.tables == request.data.digest
            and not Evaluator.for_plan(request.data, plan).faults(plan)
        ):
            return replace(plan, changes=changes_between(plan, plan))
        objective = objective_of(request, control)[0]
        optimisation = optimisation_for(request, objective, control)
        earlier = evaluator_for(request, objective).draft_of(plan)[0]
        fee = _fee(optimisation, plan, penalty, objective.distance_price)
        optimisation.formulation.fee[:] = np.where(np.isin(optimisation.instance.people, earlier.hired), -fee, fee)
        optimise(request, optimisation, [start_from(optimisation, earlier)], against_greedy=False)
        if not optimisation.best.feasible:
            raise no_plan(request, optimisation.impossible, control)
        new = plan_of(request, objective, optimisation, _fewest_moves(optimisation, earlier))
    return replace(new, changes=changes_between(plan, new))


def _inherited(data: Data, plan: Plan, options: Options, keep_constraints: bool) -> Options:
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    merged: dict[str, Any] = {"net": plan.net, "unreachable_distance": plan.unreachable_distance or None}
    if "tradeoff" not in given and "distance_price" not in given and plan.method not in PAPER_METHODS:
        merged |= {"tradeoff": plan.tradeoff} if plan.tradeoff in (0, 1) else {"distance_price": plan.distance_price}
    if not keep_constraints:
        return cast(Options, merged | given)
    merged |= {
        "min_profit": plan.constraints.min_profit,
        "max_communication": plan.constraints.max_communication,
    } | given
    new = {kind: [given[kind]] if isinstance(given.get(kind), str) else list(given.get(kind, ())) for kind in OPPOSITE}
    for kind, opposite in OPPOSITE.items():
        directory = (data.experts if kind in ("hire", "exclude") else data.projects).directory
        gone = {None, *map(directory.find, new[opposite])}
        merged[kind] = new[kind] + [
            name for name in getattr(plan.constraints, kind) if directory.find(name) not in gone
        ]
    return cast(Options, merged)


def _fee(optimisation: Optimisation, plan: Plan, penalty: float | None, price: float) -> float:
    """The penalty in the goal's own unit: cents, or units of distance where closeness comes first."""
    share = _USUAL_PENALTY / max(1, len(plan.hired))
    if optimisation.formulation.scoring.per_profit:
        return 100 * (share * plan.profit if penalty is None else penalty)
    return (share * plan.communication_cost if penalty is None else penalty / price) / optimisation.distances.unit


def _fewest_moves(optimisation: Optimisation, earlier: Draft) -> Draft:
    """Staff the new plan so that as many tasks as possible stay with the same person."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    instance = optimisation.instance.among(optimisation.best.team)
    wanted = instance.needs.positions(optimisation.best.projects)
    able = instance.holders.select(instance.needs.items[wanted])
    if len(able.items) == 0:
        return optimisation.draft()
    pairs = np.column_stack((wanted[able.owners()], able.items))
    old = set(map(tuple, earlier.tasks.tolist()))
    moved = [tuple(pair) not in old for pair in instance.draft(ints(), ints(), pairs).tasks.tolist()]

    def totals(rows: np.ndarray, least: Any, most: np.ndarray) -> LinearConstraint:
        entries = np.ones(len(pairs)), (rows, np.arange(len(pairs)))
        return LinearConstraint(csr_array(entries, shape=(len(most), len(pairs))), least, most)

    limits = [
        totals(able.owners(), instance.headcount[wanted], instance.headcount[wanted]),
        totals(able.items, 0, instance.capacity),
    ]
    chosen = milp(
        np.array(moved, float), constraints=limits, integrality=np.ones(len(pairs), int), bounds=Bounds(0, 1)
    ).x
    assert chosen is not None  # the search has already staffed this plan once
    tasks = pairs[chosen > 0.5]
    return instance.draft(
        np.union1d(tasks[:, 1], np.flatnonzero(optimisation.formulation.forced[optimisation.best.team])),
        optimisation.best.projects,
        tasks,
    )
