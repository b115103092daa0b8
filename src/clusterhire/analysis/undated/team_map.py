"""The team as a drawing: each hire, the paths to their nearest teammates, and a place for everyone."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Floats, ints
from clusterhire.network.routes import routes

MOST_DRAWN = 200


@dataclass(frozen=True)
class TeamMap:
    """The people to draw, the links between them by position, and a point for each."""

    names: list[str]
    hire_number: list[int | None]  # the place in the plan's `hired`, or None for a go-between
    links: list[tuple[int, int]]
    places: Floats
    unconnected: list[str]  # hires with no path to any teammate who is drawn
    omitted: int

    def is_between_hires(self, link: tuple[int, int]) -> bool:
        return all(self.hire_number[end] is not None for end in link)

    @property
    def together(self) -> list[tuple[str, str]]:
        """The hires who have worked with each other."""
        return [(self.names[a], self.names[b]) for a, b in self.links if self.is_between_hires((a, b))]


def team_map(what_if: WhatIf) -> TeamMap | None:
    """A spanning tree of shortest paths joins each group that has paths, and every link between two hires is added."""
    from scipy.sparse.csgraph import minimum_spanning_tree

    distances, plan = what_if.request.distances, what_if.plan
    team = np.sort(what_if.draft.hired)[: MOST_DRAWN if len(distances.network.names) < 200_000 else 30]
    if not distances.present or len(team) < 2:
        return None
    apart = distances.table(team, team) * distances.unit
    reachable = distances.component[team][:, None] == distances.component[team]
    tree = minimum_spanning_tree(np.triu((apart + 1) * reachable, 1)).tocoo()
    pairs = set()
    for a in np.unique(tree.row):
        ends = ints(tree.col[tree.row == a])
        for path in routes(distances, team[a], team[ends], apart[a, ends].max()):
            pairs |= {tuple(sorted(pair)) for pair in pairwise(path)}
    network, nodes = distances.network, distances.node[team]
    for node in nodes[nodes >= 0]:
        for other in np.intersect1d(network.neighbour[network.start[node] : network.start[node + 1]], nodes):
            pairs.add(tuple(sorted((network.names[node], network.names[other]))))
    names = sorted({name for pair in pairs for name in pair})
    number, hires = {name: at for at, name in enumerate(names)}, {name: at for at, name in enumerate(plan.hired)}
    links = sorted((number[a], number[b]) for a, b in pairs)
    alone = [name for name in plan.hired[: len(team)] if name not in number]
    return TeamMap(
        names,
        [hires.get(name) for name in names],
        links,
        _layout(len(names), links),
        alone,
        len(plan.hired) - len(team),
    )


def _layout(count: int, links: list[tuple[int, int]]) -> Floats:
    """Stress majorisation (Gansner, Koren and North, 2004): drawn distances follow the number of links between."""
    from scipy.sparse.csgraph import shortest_path

    if not links:
        return np.zeros((0, 2))
    linked = np.zeros((count, count))
    linked[tuple(np.array(links).T)] = 1
    hops = shortest_path(linked, directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() * 0.6 + 1
    centred = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(-centred @ hops**2 @ centred / 2)
    places = vectors[:, [-1, -2]] * np.sqrt(np.abs(values[[-1, -2]])) + np.random.default_rng(0).normal(
        0, 0.1, (count, 2)
    )
    weight = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight, hermitian=True)
    for _ in range(80):
        pull = weight * hops / (np.hypot(*(np.subtract.outer(axis, axis) for axis in places.T)) + 1e-9)
        places = inverse @ (pull.sum(axis=1)[:, None] * places - pull @ places)
    return np.asarray(places)
