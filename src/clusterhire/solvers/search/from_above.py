"""Comes at the last step of profit from the other side: earn more than the best plan, and get the spend down.

A search for profit keeps falling back to its best plan. Here that plan is out of bounds, and the many richer plans
that are only just over budget make a plateau on which a run can wander far.
"""

import numpy as np

from clusterhire.solvers.bound import Quote
from clusterhire.solvers.goal import Solution
from clusterhire.solvers.search.campaign import STYLES, Campaign
from clusterhire.solvers.search.scout import Scout
from clusterhire.solvers.task import Task


class _NarrowScout(Scout):
    """Keeps the prices of the search for profit, which tell who could be in a richer plan."""

    def _reprice(self, best: Solution, distance_push: float) -> float:
        return 0.0

    def _room(self, best: Solution | None) -> float:
        return (self.quote.ceiling - self.goal.terms.min_profit) * self.rng.uniform(0.1, 0.3)


class FromAbove(Campaign):
    scout_kind = _NarrowScout
    # Profit beyond the target counts against a plan: it is what keeps the spend up.
    styles = tuple(style._replace(relief=-0.4) for style in STYLES[:3])

    def __init__(self, task: Task, quote: Quote, best: Solution, stream: int) -> None:
        target = best.rank[0] + max(1, np.gcd.reduce(task.pool.profit))
        terms = {
            "per_profit": 0.0,
            "per_spend": 1.0,
            "min_profit": float(target),
            "budget": 1.1 * task.goal.terms.budget,
        }
        super().__init__(task, task.goal.changed(**terms), quote, [best], stream)

    @property
    def fits(self) -> bool:
        return bool(self.elite) and -self.leader.rank[0] <= self.task.goal.terms.budget
