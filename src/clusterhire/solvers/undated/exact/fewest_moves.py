"""Who does what after a replan: a transportation problem in which each task that changes hands costs 1."""

from typing import Any

import numpy as np

from clusterhire.arrays import ints
from clusterhire.model.draft import Draft
from clusterhire.solvers.undated.instance.optimisation import Optimisation


def fewest_moves(optimisation: Optimisation, earlier: Draft) -> Draft:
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
