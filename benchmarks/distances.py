"""The distances within a team, against SciPy's Dijkstra, on one thread."""

import argparse
import time
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import dijkstra

import clusterhire

TEAM, PEER_SOURCES = 500, 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="tables from generate")
    data = clusterhire.read(parser.parse_args().folder)._data
    distances, people, graph = data.distances(threads=1), np.arange(TEAM), data.network.sparse()
    distances.table(people[:2], people[:2])
    started = time.perf_counter()
    ours = distances.table(people, people) * distances.unit
    middle = time.perf_counter()
    theirs = dijkstra(graph, indices=distances.node[:PEER_SOURCES], unweighted=data.network.uniform)
    ratio = (time.perf_counter() - middle) * TEAM / PEER_SOURCES / (middle - started)
    assert np.allclose(ours[:PEER_SOURCES], theirs[:, distances.node[people]])
    print(f"For a team of {TEAM}, {ratio:.0f} times faster than SciPy, which is timed on {PEER_SOURCES} members.")


if __name__ == "__main__":
    main()
