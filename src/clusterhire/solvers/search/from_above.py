"""Comes at the last step of profit from the other side: earn more than the best plan, and get the spend down.

A search for profit keeps falling back to its best plan. Here that plan is out of bounds, and the many richer plans
that are only just over budget make a plateau on which a run can wander far.
"""

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.solvers.bound import Quote
from clusterhire.solvers.goal import Solution
from clusterhire.solvers.search.campaign import STYLES, Campaign
from clusterhire.solvers.task import Task


class FromAbove(Campaign):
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

    def _reprice(self) -> float:
        return 0.0

    def _narrowed(self, members: Ints, merit: Floats) -> Ints:
        room = (self.quote.ceiling - self.goal.terms.min_profit) * self.rng.uniform(0.1, 0.3)
        return members[merit[members] >= -room]
