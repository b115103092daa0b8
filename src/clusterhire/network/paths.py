"""Compiled shortest-path searches. All lengths here are in units of the shortest positive link."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints
from clusterhire.compiled import inline, inner, kernel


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
def push(scratch: Scratch, at: int, key: float, node: int) -> None:
    keys, nodes = scratch.heap_key, scratch.heap_node
    while at and keys[(at - 1) >> 1] > key:
        parent = (at - 1) >> 1
        keys[at], nodes[at] = keys[parent], nodes[parent]
        at = parent
    keys[at], nodes[at] = key, node


@inline
def pop(scratch: Scratch, last: int) -> None:
    keys, nodes = scratch.heap_key, scratch.heap_node
    at = 0
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += child + 1 < last and keys[child + 1] < keys[child]
        keys[at], nodes[at] = keys[child], nodes[child]
        at = child
    push(scratch, at, keys[last], nodes[last])


@inner
def _dijkstra(graph: Graph, scratch: Scratch, source: int) -> int:
    distance = scratch.distance
    distance[source], scratch.heap_key[0], scratch.heap_node[0] = 0.0, 0.0, source
    size, count = 1, 0
    while size:
        key, node = scratch.heap_key[0], scratch.heap_node[0]
        size -= 1
        pop(scratch, size)
        if key > distance[node]:
            continue
        scratch.settled[count] = node
        count += 1
        for link in range(graph.start[node], graph.start[node + 1]):
            other, through = graph.neighbour[link], key + graph.length[link]
            if through < distance[other]:
                distance[other] = through
                push(scratch, size, through, other)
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
