"""A proved ceiling on profit, and the prices behind it, which also tell the search who is worth a look."""

import heapq
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.solvers.goal import Goal
from clusterhire.solvers.pool import Pool
from clusterhire.solvers.relaxation import FREE, IN, OUT, Market, improve_prices

_CORE_PER_NEED = 4
_ROUNDS = 60


class Quote(NamedTuple):
    ceiling: float
    prices: Floats
    budget_price: float
    taken: Floats  # by project, from 0 to 1
    merit: Floats  # by candidate: what they earn at these prices, less what they cost


class Pricing:
    """Finds prices for one pool and goal, and counts the work in about nanoseconds."""

    def __init__(self, pool: Pool, goal: Goal) -> None:
        self.pool, self.goal, self.work = pool, goal, 0.0
        self.decided = np.where(goal.required, IN, np.where(pool.within_reach(goal.terms.budget), FREE, OUT))
        # At first, each project shares its profit among its requirements by what their cheapest holders cost.
        weight = (pool.cheapest[pool.needs.items] + 1.0) * pool.headcount
        cover = weight / np.bincount(pool.owner, weight)[pool.owner] * pool.profit[pool.owner] / pool.headcount
        self.first_prices = np.concatenate((cover * (self.decided[pool.owner] != OUT), np.zeros(pool.need_count)))
        crowd = pool.wanted_by.sizes()
        task = np.bincount(pool.needs.items, cover, pool.need_count) / crowd**2 / 4
        self.scale = np.concatenate((cover, task)) + 1e-3

    def quote(self, start: Quote | None, passes: int, decided: Ints | None = None, toll: Floats | None = None) -> Quote:
        """Improve the prices on a core of promising candidates, and after each pass evaluate them on everybody."""
        pool, goal = self.pool, self.goal
        decided = self.decided if decided is None else decided
        toll = np.zeros(len(pool.people)) if toll is None else toll
        everybody = Market.of(pool, goal.terms.budget, goal.forced, decided, toll)
        prices = (self.first_prices if start is None else start.prices).copy()
        if len(pool.people) <= 2 * _CORE_PER_NEED * pool.need_count:
            return self._improve(everybody, prices, passes * _ROUNDS, 0.1 if start is None else 0.02)
        best = latest = self._improve(everybody, prices, 0, 0.0)
        core = goal.forced.copy()
        for done in range(passes):
            core[pool.leading_holders(latest.merit, _CORE_PER_NEED)] = True
            core[latest.merit >= 0] = True
            members = np.flatnonzero(core)
            market = Market.of(pool.among(members), goal.terms.budget, goal.forced[members], decided, toll[members])
            taken = self._improve(market, prices, _ROUNDS, 0.1 if start is None and done < 2 else 0.02).taken
            latest = self._improve(everybody, prices, 0, 0.0)._replace(taken=taken)
            self.work += 40 * len(pool.holders.items) + 3e5
            best = min(latest, best, key=lambda quote: quote.ceiling)
        return best

    def _improve(self, market: Market, prices: Floats, rounds: int, stride: float) -> Quote:
        ceiling, budget_price, taken = improve_prices(market, prices, self.scale, rounds, stride)
        self.work += (rounds + 2) * (6 * len(market.abilities.items) + 40 * len(market.cost) + 18 * len(prices)) + 1e5
        return Quote(ceiling, prices.copy(), budget_price, taken, market.earned - budget_price * market.cost)

    def rounded(self, ceiling: float) -> int:
        """Profits are sums of whole multiples of their common divisor, so the ceiling can be one too."""
        step = max(1, int(np.gcd.reduce(self.pool.profit)))
        everything = int(self.pool.profit[self.decided != OUT].sum())
        return min(everything, math.floor((ceiling + 1e-9 * abs(ceiling) + 1e-4) / step) * step)

    def tightened(self, root: Quote, known: float, work: float, should_stop: Callable[[], bool]) -> int:
        """Branch on projects, highest ceiling first, until `work` is spent or the `known` profit is proved."""
        self.work, tie_break = 0.0, itertools.count()
        least = self.pool.profit[self.goal.required].sum()
        known = max(known, least - 1)
        for _ in range(8):
            if self.rounded(root.ceiling) <= known or self.work > work / 2 or should_stop():
                break
            root = self.quote(root, 3)
        waiting = [(-root.ceiling, next(tie_break), self.decided, root)]
        while waiting and self.rounded(-waiting[0][0]) > known and self.work < work and not should_stop():
            ceiling, _, decided, quote = heapq.heappop(waiting)
            free = np.flatnonzero(decided == FREE)
            if len(free) == 0:
                return self.rounded(-ceiling)
            project = free[np.argmax((quote.taken * (1 - quote.taken) + 1e-6)[free] * self.pool.profit[free])]
            for decision in (OUT, IN):
                branch = decided.copy()
                branch[project] = decision
                child = self.quote(quote, 2, branch)._replace(merit=np.zeros(0))
                lower = min(child.ceiling, -ceiling, self.pool.profit[branch != OUT].sum())
                # A ceiling under the profit of the projects that it must take shows that no plan takes them.
                if self.rounded(lower) >= self.pool.profit[branch == IN].sum():
                    heapq.heappush(waiting, (-lower, next(tie_break), branch, child))
        return int(max(known, self.rounded(-waiting[0][0]) if waiting else known))
