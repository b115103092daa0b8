"""One generated problem in detail: where the time goes, how good the plans are, and whether time limits hold."""

import argparse
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scale import BUDGET_EACH, command
from suite import markdown

import clusterhire
from clusterhire.network.distances import Distances

SOURCES, PEER_SOURCES = 1000, 8
STAGES = {"starting": "Project-Pick, for the price", "pricing": "Bound", "bounding": "Bound"}


class Stopwatch:
    """Gives each moment to exactly one stage."""

    def __init__(self, stage: str) -> None:
        self.seconds, self.stage, self.since = Counter(), stage, time.perf_counter()

    def enter(self, stage: str) -> None:
        now = time.perf_counter()
        self.seconds[self.stage] += now - self.since
        self.stage, self.since = stage, now

    @contextmanager
    def timing_distances(self) -> Iterator[None]:
        """Every stage asks for distances, and all of them come through one generator."""
        untimed = Distances._in_batches

        def timed(*arguments: object) -> Iterator:
            batches = untimed(*arguments)
            while True:
                interrupted = self.stage
                self.enter("Distances")
                batch = next(batches, None)
                self.enter(interrupted)
                if batch is None:
                    return
                yield batch

        with patch.object(Distances, "_in_batches", timed):
            yield


def profile(folder: Path, budget: int) -> tuple[clusterhire.Problem, clusterhire.Plan]:
    watch = Stopwatch("Reading")
    problem = clusterhire.read(folder, budget)
    watch.enter("Choosing candidates, loading kernels")
    with watch.timing_distances():
        plan = clusterhire.solve(problem, threads=2, progress=lambda now: watch.enter(STAGES.get(now.stage, "Search")))
        for extension in ("json", "xlsx", "html"):
            watch.enter(f"Writing .{extension}")
            clusterhire.save(problem, plan, folder.parent / f"plan.{extension}")
    watch.enter("")
    print(markdown(["Stage", "Seconds"], [[stage, f"{seconds:.1f}"] for stage, seconds in watch.seconds.items()]))
    return problem, plan


def against_project_pick(problem: clusterhire.Problem, plan: clusterhire.Plan) -> str:
    """Project-Pick at λ = 1, since below that it searches the network once for each person that it considers."""
    peer = clusterhire.solve(problem, method="project-pick", tradeoff=1)
    value = peer.profit - plan.distance_price * peer.communication_cost
    return f"The default plan's value is {plan.value:,.0f}, and Project-Pick's {value:,.0f}."


def against_scipy(problem: clusterhire.Problem) -> str:
    from scipy.sparse.csgraph import dijkstra

    distances = problem._data.distances(threads=1)
    people, graph = np.arange(SOURCES), problem._data.network.sparse()
    distances.table(people[:2], people[:2])
    started = time.perf_counter()
    ours = distances.table(people, people)
    middle = time.perf_counter()
    theirs = dijkstra(graph, indices=distances.node[:PEER_SOURCES], unweighted=True)[:, distances.node[people]]
    ratio = (time.perf_counter() - middle) * SOURCES / PEER_SOURCES / (middle - started)
    assert np.array_equal(ours[:PEER_SOURCES], theirs)
    return (
        f"On one thread, distances are {ratio:.0f} times faster than SciPy's, which is timed on {PEER_SOURCES} people."
    )


def gaps_to_the_bound(problem: clusterhire.Problem, budgets: list[int]) -> str:
    rows = []
    for budget in budgets:
        plan = clusterhire.solve(problem.replace(budget=budget), tradeoff=1, threads=2)
        gap = 1 - plan.profit / plan.profit_bound
        rows.append([f"{budget:,}", len(plan.projects), f"{plan.profit:,}", f"{plan.profit_bound:,}", f"{gap:.1%}"])
    return markdown(["Budget", "Projects taken", "Profit", "Bound", "Gap"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--experts", type=int, default=1_000_000)
    parser.add_argument("--projects", type=int, default=1000)
    arguments = parser.parse_args()
    command("demo")  # so that no timed run compiles
    with tempfile.TemporaryDirectory() as root:
        folder = Path(root, "tables")
        command("generate", "--out", folder, "--experts", arguments.experts, "--projects", arguments.projects)
        problem, plan = profile(folder, BUDGET_EACH * arguments.projects)
    print(against_project_pick(problem, plan), against_scipy(problem), sep="\n", flush=True)
    for limit in (5, 10, 20):
        seconds = clusterhire.solve(problem, time_limit=limit, threads=2).seconds
        print(f"With a time limit of {limit} s, it takes {seconds:.1f} s.", flush=True)
    print(gaps_to_the_bound(problem, [each * arguments.projects for each in (1, BUDGET_EACH, 5, 6)]))


if __name__ == "__main__":
    main()
