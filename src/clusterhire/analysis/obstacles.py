"""Why a project is not taken, and why a plan is empty."""

from dataclasses import dataclass, replace

import numpy as np

from clusterhire.arrays import ints
from clusterhire.model.plan import Plan
from clusterhire.model.problem import Problem
from clusterhire.model.values import money
from clusterhire.solvers.pool import Pool
from clusterhire.solvers.project_pick import project_pick
from clusterhire.solvers.request import Request


@dataclass(frozen=True)
class Shortage:
    """A requirement that too few people can fill, at any budget."""

    project: str
    requirement: str
    available: int


@dataclass(frozen=True)
class Emptiness:
    shortages: tuple[Shortage, ...]
    first_project: str | None  # the cheapest to staff, if any can be
    budget_needed: float | None


def shortages(request: Request) -> tuple[Shortage, ...]:
    pool, data = request.pool, request.data
    holders = pool.holders.sizes()[pool.needs.items]
    return tuple(
        Shortage(
            data.projects.names[pool.projects[pool.owner[at]]],
            data.describe_requirement(pool.requirements[at]),
            int(holders[at]),
        )
        for at in np.flatnonzero(holders < pool.headcount)
    )


def why_empty(problem: Problem, plan: Plan) -> Emptiness:
    rules = plan.constraints
    request = Request.of(problem.replace(budget=plan.budget), {"exclude": rules.exclude, "skip": rules.skip})
    data, costs = request.data, []
    for project in request.pool.projects:
        pool = Pool.of(data, 0, request.available, ints([project]))
        draft = project_pick(replace(pool, budget=int(pool.cost.sum()) + 1), request.distances, 1.0, bool)
        if len(draft.projects):
            costs.append((money(data.experts.cost[draft.hired].sum()), data.projects.names[project]))
    budget, name = min(costs, default=(None, None))
    return Emptiness(shortages(request), name, budget)
