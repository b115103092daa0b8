"""Shortest-path distances between experts, found when asked for and only from the people asked about."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, Ragged, ints
from clusterhire.network.graph import Network
from clusterhire.network.hops import BATCH, NO_RIMS, Rims, fill_hops
from clusterhire.network.meeting import Marks, meet
from clusterhire.network.paths import Graph, Scratch, fill_rows

_NO_NETWORK = Network((), ints([0]), np.zeros(0, np.int32), np.zeros(0))
_LINKS_WORTH_A_THREAD = 10_000
_LINKS_IN_CACHE = 2_000_000  # beyond it, a search mostly waits for memory
_TEAMS_KEPT, _LARGEST_TEAM_KEPT = 256, 2000
_MOST_MARKS = 8_000_000
_WORK_TO_MEET = 14_000.0  # for each node that a search must reach
_LEAST_NODES_TO_MEET = 30_000


class Distances:
    """Distances between experts, given by their indices. Without a network every distance is 0.

    Tables and sums are in units of the shortest positive link, so that no solver depends on the unit of distance.
    """

    def __init__(self, network: Network | None, node: Ints, unreachable: float | None = None, threads: int = 1) -> None:
        self.network, self.node, self.threads = network or _NO_NETWORK, node, threads
        self.present = network is not None
        self.unit, self._unreachable = self.network.unit, unreachable
        self._teams: dict[bytes, tuple[float, int]] = {}
        self._latest = ints(), np.zeros((0, 0))
        self._seconds_per_member = 0.0  # as timed on the latest large team

    @property
    def unreachable(self) -> float:
        if self._unreachable is not None:
            return self._unreachable
        return self.network.default_unreachable if self.present else 0.0

    @cached_property
    def graph(self) -> Graph:
        network = self.network
        length = np.zeros(0) if network.uniform else network.length / self.unit
        return Graph(network.start, network.neighbour, length, network.uniform)

    @cached_property
    def component(self) -> Ints:
        """Each expert's component. Someone with no links has one to themselves."""
        labels = len(self.network.names) + np.arange(len(self.node))
        if self.present:
            labels[self.node >= 0] = self.network.component[self.node[self.node >= 0]]
        return labels

    @property
    def work_per_source(self) -> float:
        """Roughly the nanoseconds that one person's distances take. It sizes work; it never reads a clock."""
        links = len(self.network.neighbour)
        return links * (0.6 if self.network.uniform else 40.0) * (1.7 if links > _LINKS_IN_CACHE else 1.0)

    @property
    def is_vast(self) -> bool:
        """Whether searches that meet half way can be the quicker ones."""
        return len(self.network.names) >= _LEAST_NODES_TO_MEET

    def work_per_member(self, people: int) -> float:
        """The same for one person's distances to only so many others."""
        if not self.is_vast:
            return self.work_per_source
        rate = _WORK_TO_MEET * (1 if self.network.uniform else 3)
        return min(self.work_per_source, rate * len(self.network.names) / self._marks_each(people))

    def seconds_to_measure(self, people: int) -> float:
        """About how long a team's distances take, on this machine if it has proved slow. For time limits alone."""
        return people * max(self.work_per_member(people) / 1e9 / self.threads, self._seconds_per_member)

    def _marks_each(self, targets: int) -> int:
        """How many nodes around a target to keep: searches meet soonest near the square root of them all."""
        return max(1, min(3 * math.isqrt(len(self.network.names)), _MOST_MARKS // max(1, targets)))

    def places(self, people: Ints) -> Array:
        """For each node of the network, its position among `people`, or -1."""
        place = np.full(len(self.network.names), -1, np.int32)
        linked = np.flatnonzero(self.node[people] >= 0)
        place[self.node[people[linked]]] = linked
        return place

    def blocks(self, sources: Ints, targets: Ints) -> Iterator[tuple[Ints, Floats]]:
        """Yield positions among `sources`, and their distances to `targets`: infinite where no path exists.

        A source with no other target in its component needs no search, and is in no block.
        """
        by_meeting = self.work_per_member(len(targets)) * len(targets) < self.work_per_source * len(sources)
        if not self.is_vast or not by_meeting:
            return self._in_batches(partial(self._to_all, self.places(targets), len(targets)), sources, targets)
        around = self.graph, self.node[targets], self._marks_each(len(targets))
        if self.graph.uniform:
            search = partial(self._to_rims, Rims.around(*around), self.places(targets), targets)
        else:
            search = partial(self._to_marks, Marks.around(*around), targets)
        return self._in_batches(search, sources, targets, BATCH)

    def _to_all(self, place: Array, targets: int, nodes: Ints) -> Floats:
        if self.graph.uniform:
            table = np.full((targets, len(nodes)), np.inf)
            fill_hops(self.graph, nodes, place, table, False, NO_RIMS, ints())
            return table.T
        table = np.full((len(nodes), targets), np.inf)
        fill_rows(self.graph, Scratch.for_graph(self.graph), nodes, place, table)
        return table

    def _to_rims(self, rims: Rims, place: Array, targets: Ints, nodes: Ints) -> Floats:
        table = np.full((len(targets), len(nodes)), np.inf)
        awaited = (1 << np.arange(len(nodes))) @ self._connected(nodes, targets)
        fill_hops(self.graph, nodes, place, table, False, rims, awaited)
        return table.T

    def _to_marks(self, marks: Marks, targets: Ints, nodes: Ints) -> Floats:
        table = np.full((len(nodes), len(targets)), np.inf)
        meet(self.graph, Scratch.for_graph(self.graph), marks, nodes, self._connected(nodes, targets), table)
        return table

    def _connected(self, nodes: Ints, people: Ints) -> Flags:
        return np.asarray(self.network.component[nodes, None] == self.component[people])

    def table(self, sources: Ints, targets: Ints, poll: Callable[[], object] = int) -> Floats:
        """All distances from `sources` to `targets`. `poll` is called between batches, and may raise to give up."""
        unreachable = self.unreachable / self.unit
        table = np.full((len(sources), len(targets)), unreachable)
        for rows, block in self.blocks(sources, targets):
            table[rows] = np.where(block == np.inf, unreachable, block)
            poll()
        _, rows, columns = np.intersect1d(sources, targets, assume_unique=True, return_indices=True)
        table[rows, columns] = 0
        return table

    def between(self, a: Ints, b: Ints) -> Floats:
        """The distance of each pair of different people: infinite where no path exists."""
        (sources, row), (targets, column) = np.unique(a, return_inverse=True), np.unique(b, return_inverse=True)
        pairs, found = Ragged.grouped(row, np.arange(len(a)), len(sources)), np.full(len(a), np.inf)
        for rows, block in self.blocks(sources, targets):
            some = pairs.select(rows)
            found[some.items] = block[some.owners(), column[some.items]]
        return found

    def sums(self, team: Ints, people: Ints, poll: Callable[[], object] = int) -> Floats:
        """Each person's summed distance to the team, without ever holding a row for each member."""
        place = self.places(people)

        def search(nodes: Ints) -> Floats:
            total = np.zeros((len(people), 1))
            if self.graph.uniform:
                fill_hops(self.graph, nodes, place, total, True, NO_RIMS, ints())
            else:
                scratch = Scratch.for_graph(self.graph)
                for at in range(len(nodes)):
                    row = np.zeros((1, len(people)))
                    fill_rows(self.graph, scratch, nodes[at : at + 1], place, row)
                    total += row.T
            return total[:, 0]

        sums: Floats = (len(team) - self._reached(people, team)).astype(np.float64) * (self.unreachable / self.unit)
        for _, total in self._in_batches(search, team, people):
            sums += total
            poll()
        return sums

    def communication(self, team: Ints) -> tuple[float, int]:
        """The team's communication cost, in the network's own unit, and how many of its pairs have no path."""
        if not self.present or len(team) < 2:
            return 0.0, 0
        team = np.sort(team)
        key = team.tobytes()
        if key not in self._teams:
            if len(self._teams) >= _TEAMS_KEPT:
                self._teams.clear()
            apart = int((len(team) - self._reached(team, team)).sum()) // 2
            along_paths = math.fsum(block[block < np.inf].sum() for block in self._within(team)) / 2
            # Twelve digits drop the rounding noise of a sum such as 0.1 + 0.2.
            self._teams[key] = float(f"{along_paths * self.unit + apart * self.unreachable:.12g}"), apart
        return self._teams[key]

    def knows(self, team: Ints) -> bool:
        """Whether the team's communication cost needs no search."""
        return np.sort(team).tobytes() in self._teams or bool(np.isin(team, self._latest[0]).all())

    def _within(self, team: Ints) -> Iterator[Floats]:
        """Blocks of a sorted team's distances. A plan is often the last one less its idle hires, so those are kept."""
        earlier, table = self._latest
        if np.isin(team, earlier).all():
            places = np.searchsorted(earlier, team)
            yield table[np.ix_(places, places)]
            return
        started, is_kept = time.perf_counter(), self.is_vast and len(team) <= _LARGEST_TEAM_KEPT
        table = np.full((len(team) * is_kept,) * 2, np.inf)
        for rows, block in self.blocks(team, team):
            if is_kept:
                table[rows] = block
            yield block
        if is_kept:
            self._latest = team, table
        if len(team) >= BATCH:
            self._seconds_per_member = (time.perf_counter() - started) / len(team)

    def _reached(self, people: Ints, others: Ints) -> Ints:
        """How many of `others` share each person's component, the person included."""
        theirs, own = np.sort(self.component[others]), self.component[people]
        return np.searchsorted(theirs, own, "right") - np.searchsorted(theirs, own, "left")

    def _in_batches(
        self, search: Callable[[Ints], Floats], sources: Ints, targets: Ints, size: int = 0
    ) -> Iterator[tuple[Ints, Floats]]:
        rows = np.flatnonzero(self._reached(sources, targets) > np.isin(sources, targets))
        rows = rows[np.argsort(self.component[sources[rows]], kind="stable")]
        size = size or (BATCH if self.graph.uniform else int(np.clip(1e8 // max(1, self.work_per_source), 1, BATCH)))
        batches = [rows[at : at + size] for at in range(0, len(rows), size)]
        if self.threads == 1 or len(batches) < 2 or self.network.link_count < _LINKS_WORTH_A_THREAD:
            yield from ((batch, search(self.node[sources[batch]])) for batch in batches)
            return
        with ThreadPoolExecutor(self.threads) as pool:
            # A few batches at a time, so that finished blocks do not pile up in memory.
            for at in range(0, len(batches), self.threads):
                wave = batches[at : at + self.threads]
                yield from zip(wave, pool.map(search, [self.node[sources[batch]] for batch in wave]), strict=True)
