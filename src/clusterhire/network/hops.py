"""Searches a network whose links are all alike from 64 people at once, each of whom owns one bit of a word.

After Then et al., "The More the Merrier: Efficient Multi-Source Graph Traversal" (2014).
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints, ints
from clusterhire.compiled import as_int64, inner, kernel, trailing_zeros
from clusterhire.network.paths import Graph

BATCH = 64


class Rims(NamedTuple):
    """For each target, all the nodes at some depth from it. A search that reaches one knows the rest of the way."""

    nodes: Array  # by target
    size: Ints
    depth: Ints

    @staticmethod
    def around(graph: Graph, targets: Ints, most: int) -> "Rims":
        """As deep as `most` nodes allow. A target with no node has no rim."""
        rims = Rims(np.zeros((len(targets), most), np.int32), np.zeros_like(targets), np.zeros_like(targets))
        _find_rims(graph, targets, rims)
        return rims


NO_RIMS = Rims(np.zeros((0, 1), np.int32), ints(), ints())


@kernel
def _find_rims(graph: Graph, targets: Ints, rims: Rims) -> None:
    seen_by, most = np.full(len(graph.start) - 1, -1, np.int32), rims.nodes.shape[1]
    for target in range(len(targets)):
        if targets[target] < 0:
            continue
        ball, first, after, count = rims.nodes[target], 0, 1, 1
        ball[0], seen_by[targets[target]] = targets[target], target
        while True:
            links = 0
            for node in ball[first:after]:
                links += graph.start[node + 1] - graph.start[node]
            for node in ball[first : after if links <= 2 * most else first]:  # or the next depth will hardly fit
                for link in range(graph.start[node], graph.start[node + 1] if count <= most else 0):
                    other = graph.neighbour[link]
                    if seen_by[other] != target:
                        if count < most:
                            ball[count], seen_by[other] = other, target
                        count += 1
            if count == after or count > most:
                break
            first, after = after, count
            rims.depth[target] += 1
        rims.size[target] = after - first
        for at in range(after - first):
            ball[at] = ball[first + at]


@inner
def _meet_rims(graph: Graph, rims: Rims, beyond: int, seen: Ints, hops: int, awaited: Ints, table: Floats) -> int:
    """Enter the distances of the sources that have just reached a rim, or with `beyond` of 1, a link short of it.

    Returns how many rim nodes are still waited for, which is 0 once all distances are known.
    """
    waiting = 0
    for target in range(len(awaited)):
        bits = 0
        for at in range(rims.size[target] if awaited[target] else 0):
            node = np.uint32(rims.nodes[target, at])
            bits |= seen[node]
            if beyond:
                for link in range(graph.start[node], graph.start[node + 1]):
                    bits |= seen[np.uint32(graph.neighbour[link])]
        bits &= awaited[target]
        awaited[target] ^= bits
        while bits:
            source = trailing_zeros(bits)
            table[target, source] = min(table[target, source], hops + beyond + rims.depth[target])
            bits &= bits - 1
        # A source inside the rim has to come to the target itself.
        waiting += rims.size[target] * (awaited[target] != 0 or hops + 1 < rims.depth[target])
    return waiting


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
def fill_hops(
    graph: Graph, sources: Ints, place: Array, table: Floats, summed: bool, rims: Rims, awaited: Ints
) -> None:
    """Fill `table[place[node], source]`, or with `summed` add all sources' distances to `table[place[node], 0]`.

    With rims it can stop early. `awaited` then has, for each target, the bits of the sources that can reach it.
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
        waiting = _meet_rims(graph, rims, as_int64(0), seen, hops, awaited, table)
        if 0 < waiting < size:  # then looking out from the rims may well be quicker than one more step
            waiting = _meet_rims(graph, rims, as_int64(1), seen, hops, awaited, table)
        if len(awaited) and not waiting:
            return
        if size > nodes // 20:
            count = _gather(graph, everyone, arrived, seen, arriving, following)
        else:
            count = _spread(graph, frontier[:size], arrived, seen, arriving, following)
        for node in frontier[:size]:
            arrived[node] = 0
        frontier, following, arrived, arriving, size, hops = following, frontier, arriving, arrived, count, hops + 1
