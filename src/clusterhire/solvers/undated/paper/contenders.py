"""Who could win a pick in Project-Pick at λ = 1, where a common skill has far too many holders to look at them all.

Someone who can fill just one of a project's requirements never beats a cheaper holder of it who is still free. So each
requirement needs only its cheapest holders, and those who can also fill another of the project's.
"""

import numpy as np

from clusterhire.arrays import Ints, Ragged, offsets
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.paper.greedy import TIE

_FIRST_DEPTH = 200
_WORTH_NARROWING = 10  # times the depth, in holders of the commonest need
_MOST_LISTED = 30_000_000


class Contenders:
    """The holders worth looking at, as `needs` and `holders` to be used in place of the instance's.

    Once they are narrowed, each requirement is a need of its own.
    """

    def __init__(self, instance: Instance, by_profit_alone: bool) -> None:
        self.instance, self.needs, self.holders = instance, instance.needs, instance.holders
        self._largest_cover = int(np.bincount(instance.owner, instance.headcount).max(initial=0))
        self._hired_holders = np.zeros(instance.need_count, np.int64)
        self._depth: int | None = None
        if by_profit_alone:
            self._narrow(_FIRST_DEPTH + self._largest_cover)

    def strike_off(self, hired: Ints) -> None:
        """Count these new hires, and list more holders before the cheapest ones of any need can run out."""
        if self._depth is not None:
            np.add.at(self._hired_holders, self.instance.abilities.select(hired).items, 1)
            if (used := int(self._hired_holders.max()) + self._largest_cover) >= self._depth:
                self._narrow(4 * used)

    def _narrow(self, depth: int) -> None:
        instance = self.instance
        self.needs, self.holders, self._depth = instance.needs, instance.holders, None
        if instance.holders.sizes().max(initial=0) <= _WORTH_NARROWING * depth:
            return
        cheap = [
            _among_cheapest(instance.cost[instance.holders.row(need)], depth) for need in range(instance.need_count)
        ]
        skills, rows, listed = np.zeros(len(instance.people), np.int32), [], 0
        for project in range(len(instance.projects)):
            needs = instance.needs.row(project)
            for need in needs:
                skills[instance.holders.row(need)] += 1
            for need in needs:
                holders = instance.holders.row(need)
                rows.append(holders[cheap[need] | (skills[holders] > 1)])
                listed += len(rows[-1])
            for need in needs:
                skills[instance.holders.row(need)] = 0
            if listed > _MOST_LISTED:
                return
        self.needs = Ragged(instance.needs.start, np.arange(len(rows)))
        self.holders, self._depth = Ragged(offsets([len(row) for row in rows]), np.concatenate(rows)), depth


def _among_cheapest(cost: Ints, depth: int) -> np.ndarray:
    """Flags for the `depth` cheapest, and for any who tie with the next."""
    return cost * TIE**2 <= (np.partition(cost, depth)[depth] if len(cost) > depth else np.inf)
