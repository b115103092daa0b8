"""What the paper's two algorithms share: their state, their normalised scales and their way of breaking ties."""

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints, ints
from clusterhire.model.draft import Draft
from clusterhire.network.distances import Distances
from clusterhire.network.row_cache import RowCache, add_row
from clusterhire.solvers.undated.instance.arrays import Instance

TIE = 1 - 1e-9  # scores this close are equal, so that rounding never decides


def first_best(scores: Floats, tie: float = TIE) -> int:
    """The argmax. Everything is numbered in the order of its name, so the first of equals wins by name."""
    return int(np.argmax(scores >= scores.max() * tie))


def ratio(gain: Floats | float, cost: Floats) -> Floats:
    """gain / cost, unbounded where the cost is 0."""
    quotient = np.full(len(cost), np.inf)
    np.divide(gain, cost, out=quotient, where=cost > 0)
    return quotient


class Greedy:
    """ℰ, 𝒫 and b of the pseudocode, with what is left of each Cap(e) and PS(p)."""

    def __init__(self, instance: Instance, distances: Distances, tradeoff: float) -> None:
        self.instance = instance
        # Without a network there is no communication term, whatever λ is.
        self.tradeoff = tradeoff if distances.present else 1.0
        positive = instance.cost[instance.cost > 0]
        self.cost = instance.cost / (positive.min() if len(positive) else 1)
        self.profit = instance.profit / max(1, instance.profit.max(initial=0))
        self.cache = RowCache.among(distances, instance.people if self.tradeoff < 1 else ints())

        self.hired = np.zeros(len(instance.people), bool)
        self.spent = 0
        self.distance_to_team = np.zeros(len(instance.people))
        self.capacity = instance.capacity.copy()
        self.open_heads = instance.headcount.copy()
        self.open_requirements = instance.needs.sizes()
        self.tasks: list[tuple[int, int]] = []

    def affordable(self) -> Flags:
        """ℛ of line 3."""
        return ~self.hired & (self.instance.cost <= self.instance.budget - self.spent)

    def score(self, profit_term: Floats, distance: Floats) -> Floats:
        """λ·term + (1-λ)/distance: Equations 1 and 3. The first hire has nobody to be distant from."""
        if self.tradeoff == 1 or not self.hired.any():
            return profit_term
        closeness = ratio(1 - self.tradeoff, distance)
        return self.tradeoff * profit_term + closeness if self.tradeoff else closeness

    def hire(self, expert: int) -> None:
        self.hired[expert] = True
        self.spent += int(self.instance.cost[expert])
        if self.tradeoff < 1:
            add_row(self.cache, expert, self.distance_to_team)

    def open_to(self, expert: int) -> Ints:
        """The open requirements that an expert can fill, rarest skill first."""
        instance = self.instance
        requirements = instance.wanted_by.select(instance.abilities.row(expert)).items
        requirements = requirements[self.open_heads[requirements] > 0]
        return requirements[np.lexsort((requirements, instance.rarity[instance.needs.items[requirements]]))]

    def assign(self, expert: int, requirement: int) -> None:
        self.tasks.append((requirement, expert))
        self.capacity[expert] -= 1
        self.open_heads[requirement] -= 1
        if self.open_heads[requirement] == 0:
            self.open_requirements[self.instance.owner[requirement]] -= 1

    def draft(self) -> Draft:
        """Everyone who was paid, with the tasks of finished projects only."""
        finished = self.open_requirements == 0
        tasks = ints([task for task in self.tasks if finished[self.instance.owner[task[0]]]])
        return self.instance.draft(np.flatnonzero(self.hired), np.flatnonzero(finished), tasks)
