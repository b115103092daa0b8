"""Comes at the last step of profit from the other side: earn more than the best plan, and get the spend down.

A search for profit keeps falling back to its best plan. Here that plan is out of bounds, and the many richer plans
that are only just over budget make a plateau on which a run can wander far.
"""

import numpy as np

from clusterhire.solvers.bounds.lagrangian import Duals
from clusterhire.solvers.instance.formulation import Solution
from clusterhire.solvers.instance.optimisation import Optimisation
from clusterhire.solvers.search.annealer import STYLES, Annealer
from clusterhire.solvers.search.shortlister import Shortlister


class _NarrowShortlister(Shortlister):
    """Keeps the prices of the search for profit, which tell who could be in a richer plan."""

    def _reprice(self, best: Solution, distance_penalty: float) -> float:
        return 0.0

    def _room(self, best: Solution | None) -> float:
        return (self.duals.ceiling - self.formulation.scoring.min_profit) * self.rng.uniform(0.1, 0.3)


class FromAbove(Annealer):
    shortlister_kind = _NarrowShortlister
    # Profit beyond the target counts against a plan: it is what keeps the spend up.
    styles = tuple(style._replace(relief=-0.4) for style in STYLES[:3])

    def __init__(self, optimisation: Optimisation, duals: Duals, best: Solution, stream: int) -> None:
        target = best.rank[0] + max(1, np.gcd.reduce(optimisation.instance.profit))
        scoring = {
            "per_profit": 0.0,
            "per_spend": 1.0,
            "min_profit": float(target),
            "budget": 1.1 * optimisation.formulation.scoring.budget,
        }
        super().__init__(optimisation, optimisation.formulation.changed(**scoring), duals, [best], stream)

    @property
    def fits(self) -> bool:
        return bool(self.elite) and -self.leader.rank[0] <= self.optimisation.formulation.scoring.budget
