"""Time and memory against size, each run in a process of its own, and the chart for the docs."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from reading import bare_pass
from suite import markdown

import clusterhire

BUDGET_EACH = 3  # for each project; it pays for about half of them
SOURCES, PEER_SOURCES = 1000, 8


def command(*words: object) -> tuple[str, float, float]:
    """The output, seconds and peak megabytes of a clusterhire command."""
    started = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(
            [sys.executable, "-m", "clusterhire", *map(str, words)], stdout=output, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"Failed: {words}")
        output.seek(0)
        return output.read(), time.perf_counter() - started, usage.ru_maxrss / 1024


def against_project_pick(problem: clusterhire.Problem, plan: dict) -> str:
    """Project-Pick at λ = 1, since below that it searches the network once for each person that it considers."""
    peer = clusterhire.solve(problem, method="project-pick", tradeoff=1)
    value = peer.profit - plan["distance_price"] * peer.communication_cost
    return f"The default plan's value is {plan['value']:,.0f}, and Project-Pick's {value:,.0f}."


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


def draw(rows: list[list], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.2), layout="constrained")
    for axes, column, label in zip(figure.subplots(1, 2), (2, 4), ("Seconds", "Peak memory, MB"), strict=True):
        for projects in sorted({row[1] for row in rows}):
            own = [row for row in rows if row[1] == projects]
            axes.loglog([row[0] for row in own], [row[column] for row in own], "o-", label=f"{projects:,} projects")
        axes.set(xlabel="Experts", ylabel=label)
        axes.grid(alpha=0.3, which="both")
    figure.axes[0].legend()
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sizes",
        default=",".join(f"{10**power}x{projects}" for projects in (10, 100, 1000) for power in (4, 5, 6)),
        help="EXPERTSxPROJECTS",
    )
    parser.add_argument("--chart", type=Path, default=Path("docs/images/scale.png"))
    arguments = parser.parse_args()
    command("demo")  # so that no timed run compiles
    rows = []
    with tempfile.TemporaryDirectory() as root:
        for size in arguments.sizes.split(","):
            (experts, projects), folder = map(int, size.split("x")), Path(root, size)
            command("generate", "--out", folder, "--experts", experts, "--projects", projects)
            solve = "solve", folder, "--budget", BUDGET_EACH * projects, "--threads", 2, "--json"
            started = time.perf_counter()
            bare_pass(folder)
            bare = time.perf_counter() - started
            output, seconds, memory = command(*solve)
            rows.append([experts, projects, round(seconds, 1), round(seconds / bare), round(memory)])
        print(markdown(["Experts", "Projects", "Seconds", "Bare passes", "Peak MB"], rows), flush=True)
        draw(rows, arguments.chart)
        problem = clusterhire.read(folder, BUDGET_EACH * projects)
    richest = clusterhire.solve(problem, tradeoff=1, threads=2)
    print(
        f"Profit first earns {richest.profit:,}, {1 - richest.profit / richest.profit_bound:.1%} under its bound.",
        flush=True,
    )
    print(against_project_pick(problem, json.loads(output)), against_scipy(problem), sep="\n", flush=True)
    print(f"With a time limit of 20 s, it takes {clusterhire.solve(problem, time_limit=20, threads=2).seconds:.1f} s.")


if __name__ == "__main__":
    main()
