"""Distances among a few people in a vast, weighted network, by searches that meet half way.

Each target marks the nodes nearest to it. A search from a source then stops once no unseen node could lead to a shorter
path to any target. Where most people are a few links apart, both reach a tiny part of the network. After Knopp et al.,
"Computing Many-to-Many Shortest Paths Using Highway Hierarchies" (2007), without the hierarchy.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints, offsets
from clusterhire.compiled import inline, inner, kernel
from clusterhire.network.paths import Graph, Scratch, pop, push


class Marks(NamedTuple):
    start: Ints  # by node: its place in the next two
    target: Array
    distance: Floats
    radius: Floats  # by target: every node nearer than this has its mark

    @staticmethod
    def around(graph: Graph, nodes: Ints, size: int) -> "Marks":
        """`size` marks for each target, at most. A target with no node has none."""
        marked, distance = np.full((len(nodes), size), -1, np.int32), np.zeros((len(nodes), size))
        radius = np.full(len(nodes), np.inf)
        _mark(graph, Scratch.for_graph(graph), nodes, marked, distance, radius)
        place = np.flatnonzero(marked >= 0)
        node, place = np.divmod(np.sort(marked.ravel()[place].astype(np.int64) * marked.size + place), marked.size)
        start = offsets(np.bincount(node, minlength=len(graph.start) - 1))
        return Marks(start, (place // size).astype(np.int32), distance.ravel()[place], radius)


class _Front(NamedTuple):
    size: int  # of the heap
    reached: int  # how many nodes have a distance, listed in `settled`


@inline
def _begin(scratch: Scratch, source: int) -> _Front:
    scratch.distance[source], scratch.heap_key[0], scratch.heap_node[0], scratch.settled[0] = 0.0, 0.0, source, source
    return _Front(1, 1)


@inner
def _expand(graph: Graph, scratch: Scratch, front: _Front) -> _Front:
    """Take the nearest node from the heap, and reach its neighbours."""
    key, node, size, reached = scratch.heap_key[0], scratch.heap_node[0], front.size - 1, front.reached
    pop(scratch, size)
    for link in range(graph.start[node], graph.start[node + 1] if key == scratch.distance[node] else 0):
        other, through = graph.neighbour[link], key + graph.length[link]
        if through < scratch.distance[other]:
            if scratch.distance[other] == np.inf:
                scratch.settled[reached] = other
                reached += 1
            scratch.distance[other] = through
            push(scratch, size, through, other)
            size += 1
    return _Front(size, reached)


@kernel
def _mark(graph: Graph, scratch: Scratch, nodes: Ints, marked: Array, distance: Floats, radius: Floats) -> None:
    for target in range(len(nodes)):
        if nodes[target] < 0:
            continue
        front, count = _begin(scratch, nodes[target]), 0
        while front.size and count < marked.shape[1]:
            if scratch.heap_key[0] == scratch.distance[scratch.heap_node[0]]:
                marked[target, count], distance[target, count] = scratch.heap_node[0], scratch.heap_key[0]
                count += 1
            front = _expand(graph, scratch, front)
        if front.size:
            radius[target] = scratch.heap_key[0]
        for node in scratch.settled[: front.reached]:
            scratch.distance[node] = np.inf


@kernel
def meet(graph: Graph, scratch: Scratch, marks: Marks, sources: Ints, reachable: Array, table: Floats) -> None:
    """Fill each source's row of `table`, which starts as infinite. `reachable` is laid out like it.

    On a shortest path, the node before the first marked one is at least the radius from the target. So once all nodes
    within the best distance less the radius have been expanded, that distance is exact.
    """
    for at in range(len(sources)):
        front, row, enough, is_done = _begin(scratch, sources[at]), table[at], 64, False
        while not is_done:
            while front.size and front.reached < enough:
                front = _expand(graph, scratch, front)
            for node in scratch.settled[: front.reached]:
                for mark in range(marks.start[node], marks.start[node + 1]):
                    through = scratch.distance[node] + marks.distance[mark]
                    row[marks.target[mark]] = min(row[marks.target[mark]], through)
            is_done, enough = True, 2 * front.reached
            for target in range(len(row) if front.size else 0):
                if reachable[at, target] and not row[target] - marks.radius[target] <= scratch.heap_key[0]:
                    is_done = False
        for node in scratch.settled[: front.reached]:
            scratch.distance[node] = np.inf
