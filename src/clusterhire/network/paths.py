"""Compiled shortest-path searches. All lengths here are in units of the shortest positive link."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints
from clusterhire.compiled import inline, inner, kernel, trailing_zeros

BATCH = 64


class Graph(NamedTuple):
    start: Ints
    neighbour: Array
    length: Floats
    uniform: bool


class Scratch(NamedTuple):
    """One search's working memory. Between searches every distance is infinite."""

    distance: Floats
    settled: Ints
    heap_key: Floats
    heap_node: Array

    @staticmethod
    def for_graph(graph: Graph) -> "Scratch":
        nodes, entries = len(graph.start) - 1, 1 if graph.uniform else len(graph.neighbour) + 1
        return Scratch(
            np.full(nodes, np.inf), np.empty(nodes, np.int64), np.empty(entries), np.empty(entries, np.int32)
        )


@inner
def _breadth_first(graph: Graph, scratch: Scratch, source: int) -> int:
    distance, settled = scratch.distance, scratch.settled
    distance[source], settled[0] = 0.0, source
    head, count = 0, 1
    while head < count:
        node = settled[head]
        head += 1
        for link in range(graph.start[node], graph.start[node + 1]):
            other = graph.neighbour[link]
            if distance[other] == np.inf:
                distance[other], settled[count] = distance[node] + 1, other
                count += 1
    return count


@inline
def _push(scratch: Scratch, at: int, key: float, node: int) -> None:
    keys, nodes = scratch.heap_key, scratch.heap_node
    while at and keys[(at - 1) >> 1] > key:
        parent = (at - 1) >> 1
        keys[at], nodes[at] = keys[parent], nodes[parent]
        at = parent
    keys[at], nodes[at] = key, node


@inline
def _pop(scratch: Scratch, last: int) -> None:
    keys, nodes = scratch.heap_key, scratch.heap_node
    at = 0
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += child + 1 < last and keys[child + 1] < keys[child]
        keys[at], nodes[at] = keys[child], nodes[child]
        at = child
    _push(scratch, at, keys[last], nodes[last])


@inner
def _dijkstra(graph: Graph, scratch: Scratch, source: int) -> int:
    distance = scratch.distance
    distance[source], scratch.heap_key[0], scratch.heap_node[0] = 0.0, 0.0, source
    size, count = 1, 0
    while size:
        key, node = scratch.heap_key[0], scratch.heap_node[0]
        size -= 1
        _pop(scratch, size)
        if key > distance[node]:
            continue
        scratch.settled[count] = node
        count += 1
        for link in range(graph.start[node], graph.start[node + 1]):
            other, through = graph.neighbour[link], key + graph.length[link]
            if through < distance[other]:
                distance[other] = through
                _push(scratch, size, through, other)
                size += 1
    return count


@inner
def _search(graph: Graph, scratch: Scratch, source: int) -> int:
    """Returns how many nodes it settled, nearest first."""
    return _breadth_first(graph, scratch, source) if graph.uniform else _dijkstra(graph, scratch, source)


@kernel
def label_components(graph: Graph, scratch: Scratch, order: Ints, component: Ints) -> float:
    """Give each node the first in `order` that it can reach. Returns the greatest distance from any of those."""
    depth = 0.0
    for centre in order:
        if scratch.distance[centre] == np.inf:
            for node in scratch.settled[: _search(graph, scratch, centre)]:
                component[node], depth = centre, max(depth, scratch.distance[node])
    return depth


@inner
def fill_row(graph: Graph, scratch: Scratch, source: int, place: Array, row: Floats) -> None:
    """Write the distance from `source` at `row[place[node]]`, for each node that it reaches and that has a place."""
    for node in scratch.settled[: _search(graph, scratch, source)]:
        if place[node] >= 0:
            row[place[node]] = scratch.distance[node]
        scratch.distance[node] = np.inf


@kernel
def fill_rows(graph: Graph, scratch: Scratch, sources: Ints, place: Array, table: Floats) -> None:
    """`fill_row` for each source, one search at a time."""
    for at in range(len(sources)):
        fill_row(graph, scratch, sources[at], place, table[at])


@inner
def _spread(graph: Graph, frontier: Array, arrived: Ints, seen: Ints, arriving: Ints, following: Array) -> int:
    """One step outward from a small frontier. Returns the size of the next."""
    count = 0
    for node in frontier:
        for link in range(graph.start[node], graph.start[node + 1]):
            other = graph.neighbour[link]
            new = arrived[node] & ~seen[other]
            if new:
                following[count] = other
                count += arriving[other] == 0
                seen[other] |= new
                arriving[other] |= new
    return count


@inner
def _gather(graph: Graph, everyone: int, arrived: Ints, seen: Ints, arriving: Ints, following: Array) -> int:
    """The same for a large frontier: each node asks its neighbours, which only reads at random and is far quicker."""
    count = 0
    for node in range(len(seen)):
        if seen[node] != everyone:
            bits = 0
            for link in range(graph.start[node], graph.start[node + 1]):
                bits |= arrived[np.uint32(graph.neighbour[np.uint64(link)])]
            arriving[node] = bits & ~seen[node]
            seen[node] |= bits
            following[count] = node
            count += arriving[node] != 0
    return count


@kernel
def fill_hops(graph: Graph, sources: Ints, place: Array, table: Floats, summed: bool) -> None:
    """Search a uniform graph from up to 64 sources at once, each owning one bit of a word.

    It fills `table[place[node], source]`, or with `summed` adds all sources' distances to `table[place[node], 0]`.
    After Then et al., "The More the Merrier: Efficient Multi-Source Graph Traversal" (2014).
    """
    nodes, size, hops, everyone = len(graph.start) - 1, len(sources), 0, 0
    seen, arrived, arriving = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    frontier, following = np.empty(nodes + 1, np.int32), np.empty(nodes + 1, np.int32)
    for at in range(size):
        frontier[at], seen[sources[at]], arrived[sources[at]] = sources[at], 1 << at, 1 << at
        everyone |= 1 << at
    while size:
        for node in frontier[:size]:
            bits = arrived[node] if place[node] >= 0 else 0
            while bits:
                if summed:
                    table[place[node], 0] += hops
                else:
                    table[place[node], trailing_zeros(bits)] = hops
                bits &= bits - 1
        if size > nodes // 20:
            count = _gather(graph, everyone, arrived, seen, arriving, following)
        else:
            count = _spread(graph, frontier[:size], arrived, seen, arriving, following)
        for node in frontier[:size]:
            arrived[node] = 0
        frontier, following, arrived, arriving, size, hops = following, frontier, arriving, arrived, count, hops + 1
