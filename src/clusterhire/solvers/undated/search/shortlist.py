"""The candidates that the search looks at, and the distances between them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.network.distances import Distances
from clusterhire.solvers.runtime.effort import AbandonedError
from clusterhire.solvers.undated.instance.arrays import Instance

MOST_MEASURED = 9000  # their table takes 650 MB
_DEPTHS = (40, 25, 16, 10, 6, 4, 2, 1)


@dataclass(frozen=True, eq=False)
class Shortlist:
    """The candidates that annealing may hire, with the table of distances between them."""

    candidates: Ints  # in the instance's numbering
    distance: Floats  # empty where distance does not count


def top_holders(instance: Instance, reduced_profit: Floats, kept: Ints, size: int) -> Ints:
    """`kept`, and as many of each need's holders of highest reduced profit as fit in about `size` places."""
    if len(instance.people) <= size // 2:
        return np.arange(len(instance.people))
    heads = int(instance.heads.max(initial=1))
    deepest = max(_DEPTHS[0], 2 * heads)
    best_place = instance.best_place(reduced_profit, deepest)
    best_place[kept] = 0
    within = np.cumsum(np.bincount(best_place, minlength=deepest))
    depths = [deepest, *(min(deepest, depth + heads - 1) for depth in _DEPTHS[1:])]
    return np.flatnonzero(best_place < next((depth for depth in depths if within[depth - 1] <= size), depths[-1]))


def with_distances(
    candidates: Ints, instance: Instance, distances: Distances, old: Shortlist | None, poll: Callable[[], None]
) -> Shortlist:
    """A shortlist of these candidates. Shortest paths are found only from those who were not on the `old` one."""
    if len(candidates) > MOST_MEASURED:
        raise AbandonedError
    people = instance.people[candidates]
    if old is None:
        return Shortlist(candidates, distances.table(people, people, poll))
    known = np.isin(candidates, old.candidates)
    was = np.minimum(np.searchsorted(old.candidates, candidates), len(old.candidates) - 1)
    new_rows = distances.table(people[~known], people, poll)
    table = np.empty((len(candidates), len(candidates)))
    for at in np.flatnonzero(known):
        old.distance[was[at]].take(was, out=table[at], mode="clip")
    table[~known], table[:, ~known] = new_rows, new_rows.T
    return Shortlist(candidates, table)
