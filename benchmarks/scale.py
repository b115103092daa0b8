"""Time and memory against size, each run in a process of its own, and the chart for the docs."""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

from reading import bare_pass
from suite import markdown

BUDGET_EACH = 3  # for each project; it pays for about half of them


def command(*words: object) -> tuple[float, float]:
    """The seconds and peak megabytes of a clusterhire command."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "clusterhire", *map(str, words)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"Failed: {words}")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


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


def weigh(folder: Path) -> None:
    """As a history would: two people with n joint projects are 1/n apart, and most have one."""
    path, rng = folder / "collaborations.csv", random.Random(0)
    with open(path, encoding="utf-8") as plain, open(folder / "weighted", "w", encoding="utf-8") as weighted:
        weighted.write(next(plain))
        for line in plain:
            weighted.write(f"{line.rpartition(',')[0]},{1 / (1 + int(rng.expovariate(0.9)))}\n")
    (folder / "weighted").replace(path)


def measure(folder: Path, projects: int) -> list[float]:
    solve, plan = ("solve", folder, "--budget", BUDGET_EACH * projects, "--threads", 2), folder.with_suffix(".json")
    before = timeit.repeat(lambda: bare_pass(folder), number=1, repeat=2)
    seconds, memory = command(*solve, "--json")
    bare = statistics.median(before + timeit.repeat(lambda: bare_pass(folder), number=1, repeat=2))
    command(*solve, "--time-limit", 5, "--out", plan)
    limited = json.loads(plan.read_text(encoding="utf-8"))["seconds"]
    plan.unlink()
    return [round(seconds, 1), round(seconds / bare, 1), round(memory), round(limited, 1)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--sizes",
        default=",".join(f"{10**power}x{projects}" for projects in (10, 1000) for power in (4, 5, 6)),
        help="EXPERTSxPROJECTS; the last is also run with weighted links",
    )
    parser.add_argument("--chart", type=Path, default=Path("docs/images/scale.png"))
    arguments = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as root:
        command("generate", "--out", Path(root, "first"), "--experts", 100_000, "--projects", 10)
        command("solve", Path(root, "first"), "--budget", 10, "--iterations", 1)  # so that no timed run compiles
        for size in arguments.sizes.split(","):
            (experts, projects), folder = map(int, size.split("x")), Path(root, size)
            command("generate", "--out", folder, "--experts", experts, "--projects", projects)
            rows.append([experts, projects, *measure(folder, projects)])
        draw(rows, arguments.chart)
        weigh(folder)
        rows.append([f"{experts}, weighted", projects, *measure(folder, projects)])
    print(markdown(["Experts", "Projects", "Seconds", "Bare passes", "Peak MB", "With a limit of 5 s"], rows))


if __name__ == "__main__":
    main()
