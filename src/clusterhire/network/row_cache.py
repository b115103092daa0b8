"""Distance rows for kernels that cannot say beforehand whose they will need."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints
from clusterhire.compiled import inner, kernel
from clusterhire.network.distances import Distances
from clusterhire.network.paths import Graph, Scratch, fill_row

MEMORY_CAP = 96 * 2**20


class RowCache(NamedTuple):
    """Distances among a fixed list of people, in units. When it is full, the oldest row goes."""

    graph: Graph
    scratch: Scratch
    node: Ints
    place: Array
    unreachable: float
    rows: Floats
    slot_of: Ints
    owner: Ints
    searches: Ints

    @staticmethod
    def among(distances: Distances, people: Ints, memory_cap: int = MEMORY_CAP) -> "RowCache":
        slots = max(1, min(len(people), memory_cap // (8 * max(1, len(people)))))
        return RowCache(
            distances.graph,
            Scratch.for_graph(distances.graph),
            distances.node[people],
            distances.places(people),
            distances.unreachable / distances.unit if len(people) else 0.0,  # it takes a search of the whole network
            np.empty((slots, len(people))),
            np.full(len(people), -1),
            np.full(slots, -1),
            np.zeros(1, np.int64),
        )


@inner
def slot(cache: RowCache, person: int) -> int:
    """Where in `rows` this person's distances are, after a search if need be."""
    if cache.slot_of[person] < 0:
        free = cache.searches[0] % len(cache.owner)
        cache.searches[0] += 1
        if cache.owner[free] >= 0:
            cache.slot_of[cache.owner[free]] = -1
        cache.owner[free], cache.slot_of[person] = person, free
        row = cache.rows[free]
        for other in range(len(row)):
            row[other] = cache.unreachable
        row[person] = 0.0
        if cache.node[person] >= 0:
            fill_row(cache.graph, cache.scratch, cache.node[person], cache.place, row)
    return int(cache.slot_of[person])


@kernel
def add_row(cache: RowCache, person: int, sums: Floats) -> None:
    """Add this person's distance to everyone's sum."""
    row = cache.rows[slot(cache, person)]
    for other in range(len(row)):
        sums[other] += row[other]
