"""Who lies on the shortest paths between experts."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from clusterhire.network.distances import Distances


def routes(distances: Distances, source: int, targets: Iterable[int], within: float) -> list[list[str]]:
    """The names along a shortest path to each target, both ends included. Every target must be `within` reach."""
    from scipy.sparse.csgraph import dijkstra

    network, start = distances.network, int(distances.node[source])
    search: Any = dijkstra  # its stubs lack this combination of arguments
    _, before = search(network.sparse(), indices=start, return_predecessors=True, limit=within * (1 + 1e-9))
    found = []
    for target in targets:
        path = [int(distances.node[target])]
        while path[-1] != start:
            path.append(int(before[path[-1]]))
        found.append([network.names[node] for node in reversed(path)])
    return found


def nearest_teammates(distances: Distances, member: int, team: np.ndarray, most: int) -> list[tuple[float, list[str]]]:
    """The distance and path to each of the closest teammates who have a path."""
    others = team[(team != member) & (distances.component[team] == distances.component[member])]
    if len(others) == 0:
        return []
    apart = distances.table(np.array([member]), others)[0] * distances.unit
    closest = np.argsort(apart, kind="stable")[:most]
    paths = routes(distances, member, others[closest], apart[closest].max())
    return [(float(f"{length:.12g}"), path) for length, path in zip(apart[closest], paths, strict=True)]
