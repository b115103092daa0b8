"""The network: who is linked to whom, and how far apart."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from clusterhire.arrays import Array, Floats, Ints


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Undirected links between people, numbered in the order of their names. Only people named in a link are here."""

    names: tuple[str, ...]
    start: Ints
    neighbour: Array  # int32: a search reads it more than anything else
    length: Floats

    @staticmethod
    def from_links(names: tuple[str, ...], a: Ints, b: Ints, length: Floats) -> "Network":
        """Self-links are dropped, and of repeated links the shortest is kept."""
        if not (apart := a != b).all():
            a, b, length = a[apart], b[apart], length[apart]
        keys = np.concatenate((a << 32 | b, b << 32 | a))
        if len(length) and length.min() < length.max():
            order = np.argsort(keys)
            keys, length = keys[order], length.take(order, mode="wrap")
        else:
            keys.sort()  # several times quicker than finding the order
            length = np.tile(length, 2)
        if (is_repeat := keys[1:] == keys[:-1]).any():
            first = np.flatnonzero(np.append(True, ~is_repeat))
            keys, length = keys[first], np.minimum.reduceat(length, first)
        return Network(names, np.searchsorted(keys, np.arange(len(names) + 1) << 32), keys.astype(np.int32), length)

    @property
    def link_count(self) -> int:
        return len(self.neighbour) // 2

    def links(self) -> tuple[Ints, Ints, Floats]:
        """Each link once."""
        source = np.repeat(np.arange(len(self.names)), np.diff(self.start))
        once = source < self.neighbour
        return source[once], self.neighbour[once].astype(np.int64), self.length[once]

    def with_twin(self, node: int, name: str) -> "Network":
        """With one more person, last of all, who has this one's links, and a shortest link to them."""
        own, (a, b, length) = slice(self.start[node], self.start[node + 1]), self.links()
        others = np.append(self.neighbour[own], node)
        a, b = np.append(a, others), np.append(b, np.full(len(others), len(self.names)))
        return Network.from_links((*self.names, name), a, b, np.concatenate((length, self.length[own], [self.unit])))

    @cached_property
    def unit(self) -> float:
        """The shortest positive link, or 1 where there is none."""
        positive = self.length[self.length > 0]
        return float(positive.min()) if len(positive) else 1.0

    @cached_property
    def uniform(self) -> bool:
        """Whether counting links is enough to measure a path."""
        return bool((self.length == self.unit).all())

    @cached_property
    def _survey(self) -> tuple[Ints, float]:
        """Each node's component, and the greatest distance from any component's best-linked person."""
        from clusterhire.network.paths import Graph, Scratch, label_components

        graph, component = Graph(self.start, self.neighbour, self.length, self.uniform), np.zeros_like(self.start[1:])
        by_links = np.argsort(-np.diff(self.start), kind="stable")
        depth = label_components(graph, Scratch.for_graph(graph), by_links, component)
        return component, depth * (self.unit if self.uniform else 1.0)

    @property
    def component(self) -> Ints:
        return self._survey[0]

    @property
    def default_unreachable(self) -> float:
        """Just over twice the greatest distance from a component's best-linked person.

        Any path can go by way of that person, so no distance is longer; and it is found in one search.
        """
        depth = self._survey[1]
        return float(f"{2 * depth + min(self.unit, depth / 5):.12g}") if depth else self.unit

    def sparse(self) -> Any:
        """A SciPy matrix. It is built from its parts, because that keeps links of length 0."""
        from scipy.sparse import csr_array

        return csr_array((self.length, self.neighbour, self.start.astype(np.int32)), shape=(len(self.names),) * 2)
