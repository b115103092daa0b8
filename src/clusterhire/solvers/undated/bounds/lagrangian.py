"""A proved ceiling on profit by Lagrangian relaxation. Its multipliers also tell the search which candidates to try."""

import heapq
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.solvers.undated.bounds.relaxation import FREE, IN, OUT, Relaxation, improve_multipliers
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation

_CORE_PER_NEED = 4
_STEPS = 60


class Duals(NamedTuple):
    """A set of Lagrange multipliers, and what the relaxation gives at them."""

    ceiling: float  # on profit
    multipliers: Floats  # cover for each requirement, and then tasks for each need
    budget_multiplier: float  # the profit that one more cent of budget would add
    taken: Floats  # by project: how often the relaxation took it, from 0 to 1
    reduced_profit: Floats  # by candidate: what they earn at these multipliers - budget_multiplier × cost


class Lagrangian:
    """Finds multipliers for one instance and formulation. Its `work` is counted in nanoseconds, roughly."""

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
        self.first_multipliers = np.concatenate(
            (cover * (self.decided[instance.owner] != OUT), np.zeros(instance.need_count))
        )
        demand = instance.wanted_by.sizes()
        task = np.bincount(instance.needs.items, cover, instance.need_count) / demand**2 / 4
        self.scale = np.concatenate((cover, task)) + 1e-3

    def improved(
        self, start: Duals | None, passes: int, decided: Ints | None = None, surcharge: Floats | None = None
    ) -> Duals:
        """Improve the multipliers on a core of promising candidates, and after each pass evaluate them on everybody."""
        instance, formulation = self.instance, self.formulation
        decided = self.decided if decided is None else decided
        surcharge = np.zeros(len(instance.people)) if surcharge is None else surcharge
        everybody = Relaxation.of(instance, formulation.scoring.budget, formulation.forced, decided, surcharge)
        multipliers = (self.first_multipliers if start is None else start.multipliers).copy()
        if len(instance.people) <= 2 * _CORE_PER_NEED * instance.need_count:
            return self._improve(everybody, multipliers, passes * _STEPS, 0.1 if start is None else 0.02)
        best = latest = self._improve(everybody, multipliers, 0, 0.0)
        core = formulation.forced.copy()
        for done in range(passes):
            core[instance.leading_holders(latest.reduced_profit, _CORE_PER_NEED)] = True
            core[latest.reduced_profit >= 0] = True
            candidates = np.flatnonzero(core)
            relaxation = Relaxation.of(
                instance.among(candidates),
                formulation.scoring.budget,
                formulation.forced[candidates],
                decided,
                surcharge[candidates],
            )
            taken = self._improve(relaxation, multipliers, _STEPS, 0.1 if start is None and done < 2 else 0.02).taken
            latest = self._improve(everybody, multipliers, 0, 0.0)._replace(taken=taken)
            self.work += 40 * len(instance.holders.items) + 3e5
            best = min(latest, best, key=lambda duals: duals.ceiling)
        return best

    def _improve(self, relaxation: Relaxation, multipliers: Floats, steps: int, step_size: float) -> Duals:
        ceiling, budget_multiplier, taken = improve_multipliers(relaxation, multipliers, self.scale, steps, step_size)
        self.work += (steps + 2) * (
            6 * len(relaxation.abilities.items) + 40 * len(relaxation.cost) + 18 * len(multipliers)
        ) + 1e5
        return Duals(
            ceiling,
            multipliers.copy(),
            budget_multiplier,
            taken,
            relaxation.earned - budget_multiplier * relaxation.cost,
        )

    def rounded(self, ceiling: float) -> int:
        """Round a ceiling down to a multiple of the profits' greatest common divisor, as every plan's profit is."""
        step = max(1, int(np.gcd.reduce(self.instance.profit)))
        everything = int(self.instance.profit[self.decided != OUT].sum())
        return min(everything, math.floor((ceiling + 1e-9 * abs(ceiling) + 1e-4) / step) * step)

    def tightened(self, root: Duals, known: float, work: float, should_stop: Callable[[], bool]) -> int:
        """Best-first branch and bound on projects, until `work` is spent or the `known` profit is proved the most."""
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
                child = self.improved(duals, 2, branch)._replace(reduced_profit=np.zeros(0))
                lower = min(child.ceiling, -ceiling, self.instance.profit[branch != OUT].sum())
                # A branch is infeasible if its ceiling is below the profit of the projects that it must take.
                if self.rounded(lower) >= self.instance.profit[branch == IN].sum():
                    heapq.heappush(waiting, (-lower, next(tie_break), branch, child))
        return int(max(known, self.rounded(-waiting[0][0]) if waiting else known))
