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
    members: Ints  # in the instance's numbering
    distance: Floats  # empty where distance does not count


def leading(instance: Instance, merit: Floats, kept: Ints, size: int) -> Ints:
    """`kept`, and as many of each need's most promising holders as fit in about `size` places."""
    if len(instance.people) <= size // 2:
        return np.arange(len(instance.people))
    heads = int(instance.heads.max(initial=1))
    deepest = max(_DEPTHS[0], 2 * heads)
    standing = instance.standing(merit, deepest)
    standing[kept] = 0
    within = np.cumsum(np.bincount(standing, minlength=deepest))
    depths = [deepest, *(min(deepest, depth + heads - 1) for depth in _DEPTHS[1:])]
    return np.flatnonzero(standing < next((depth for depth in depths if within[depth - 1] <= size), depths[-1]))


def measured(
    members: Ints, instance: Instance, distances: Distances, old: Shortlist | None, poll: Callable[[], None]
) -> Shortlist:
    """Distances among `members`, with a search only from those who are new to the shortlist."""
    if len(members) > MOST_MEASURED:
        raise AbandonedError
    people = instance.people[members]
    if old is None:
        return Shortlist(members, distances.table(people, people, poll))
    known = np.isin(members, old.members)
    was = np.minimum(np.searchsorted(old.members, members), len(old.members) - 1)
    new_rows = distances.table(people[~known], people, poll)
    table = np.empty((len(members), len(members)))
    for at in np.flatnonzero(known):
        old.distance[was[at]].take(was, out=table[at], mode="clip")
    table[~known], table[:, ~known] = new_rows, new_rows.T
    return Shortlist(members, table)
