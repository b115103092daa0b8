"""A proved ceiling on profit, and the prices behind it, which also tell the search who is worth a look."""

import heapq
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.solvers.undated.bounds.relaxation import FREE, IN, OUT, Relaxation, improve_prices
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation

_CORE_PER_NEED = 4
_ROUNDS = 60


class Duals(NamedTuple):
    ceiling: float
    prices: Floats
    budget_price: float
    taken: Floats  # by project, from 0 to 1
    merit: Floats  # by candidate: what they earn at these prices, less what they cost


class Lagrangian:
    """Finds prices for one instance and formulation, and counts the work in about nanoseconds."""

    def __init__(self, instance: Instance, formulation: Formulation) -> None:
        self.instance, self.formulation, self.work = instance, formulation, 0.0
        self.decided = np.where(
            formulation.required, IN, np.where(instance.within_reach(formulation.scoring.budget), FREE, OUT)
        )
        # At first, each project shares its profit among its requirements by what their cheapest holders cost.
        weight = (instance.cheapest[instance.needs.items] + 1.0) * instance.headcount
        cover = (
            weight
            / np.bincount(instance.owner, weight)[instance.owner]
            * instance.profit[instance.owner]
            / instance.headcount
        )
        self.first_prices = np.concatenate(
            (cover * (self.decided[instance.owner] != OUT), np.zeros(instance.need_count))
        )
        crowd = instance.wanted_by.sizes()
        task = np.bincount(instance.needs.items, cover, instance.need_count) / crowd**2 / 4
        self.scale = np.concatenate((cover, task)) + 1e-3

    def improved(
        self, start: Duals | None, passes: int, decided: Ints | None = None, surcharge: Floats | None = None
    ) -> Duals:
        """Improve the prices on a core of promising candidates, and after each pass evaluate them on everybody."""
        instance, formulation = self.instance, self.formulation
        decided = self.decided if decided is None else decided
        surcharge = np.zeros(len(instance.people)) if surcharge is None else surcharge
        everybody = Relaxation.of(instance, formulation.scoring.budget, formulation.forced, decided, surcharge)
        prices = (self.first_prices if start is None else start.prices).copy()
        if len(instance.people) <= 2 * _CORE_PER_NEED * instance.need_count:
            return self._improve(everybody, prices, passes * _ROUNDS, 0.1 if start is None else 0.02)
        best = latest = self._improve(everybody, prices, 0, 0.0)
        core = formulation.forced.copy()
        for done in range(passes):
            core[instance.leading_holders(latest.merit, _CORE_PER_NEED)] = True
            core[latest.merit >= 0] = True
            members = np.flatnonzero(core)
            relaxation = Relaxation.of(
                instance.among(members),
                formulation.scoring.budget,
                formulation.forced[members],
                decided,
                surcharge[members],
            )
            taken = self._improve(relaxation, prices, _ROUNDS, 0.1 if start is None and done < 2 else 0.02).taken
            latest = self._improve(everybody, prices, 0, 0.0)._replace(taken=taken)
            self.work += 40 * len(instance.holders.items) + 3e5
            best = min(latest, best, key=lambda duals: duals.ceiling)
        return best

    def _improve(self, relaxation: Relaxation, prices: Floats, rounds: int, stride: float) -> Duals:
        ceiling, budget_price, taken = improve_prices(relaxation, prices, self.scale, rounds, stride)
        self.work += (rounds + 2) * (
            6 * len(relaxation.abilities.items) + 40 * len(relaxation.cost) + 18 * len(prices)
        ) + 1e5
        return Duals(ceiling, prices.copy(), budget_price, taken, relaxation.earned - budget_price * relaxation.cost)

    def rounded(self, ceiling: float) -> int:
        """Profits are sums of whole multiples of their common divisor, so the ceiling can be one too."""
        step = max(1, int(np.gcd.reduce(self.instance.profit)))
        everything = int(self.instance.profit[self.decided != OUT].sum())
        return min(everything, math.floor((ceiling + 1e-9 * abs(ceiling) + 1e-4) / step) * step)

    def tightened(self, root: Duals, known: float, work: float, should_stop: Callable[[], bool]) -> int:
        """Branch on projects, highest ceiling first, until `work` is spent or the `known` profit is proved."""
        self.work, tie_break = 0.0, itertools.count()
        least = self.instance.profit[self.formulation.required].sum()
        known = max(known, least - 1)
        for _ in range(8):
            if self.rounded(root.ceiling) <= known or self.work > work / 2 or should_stop():
                break
            root = self.improved(root, 3)
        waiting = [(-root.ceiling, next(tie_break), self.decided, root)]
        while waiting and self.rounded(-waiting[0][0]) > known and self.work < work and not should_stop():
            ceiling, _, decided, duals = heapq.heappop(waiting)
            free = np.flatnonzero(decided == FREE)
            if len(free) == 0:
                return self.rounded(-ceiling)
            project = free[np.argmax((duals.taken * (1 - duals.taken) + 1e-6)[free] * self.instance.profit[free])]
            for decision in (OUT, IN):
                branch = decided.copy()
                branch[project] = decision
                child = self.improved(duals, 2, branch)._replace(merit=np.zeros(0))
                lower = min(child.ceiling, -ceiling, self.instance.profit[branch != OUT].sum())
                # A ceiling under the profit of the projects that it must take shows that no plan takes them.
                if self.rounded(lower) >= self.instance.profit[branch == IN].sum():
                    heapq.heappush(waiting, (-lower, next(tie_break), branch, child))
        return int(max(known, self.rounded(-waiting[0][0]) if waiting else known))
