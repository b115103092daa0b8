"""Whose is the gap between a plan and its bound? It measures both against optima that are proved or planted."""

import argparse
import csv
import json
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from suite import markdown

import clusterhire
from clusterhire.research.generate import generate

# Experts, projects and budget. HiGHS proves hardly any with more projects.
MIDDLE_SIZES = ((120, 16, 50), (200, 20, 60), (400, 20, 50), (2000, 30, 60), (4000, 40, 60))
BLOCKS, BLOCK_EXPERTS, BLOCK_PROJECTS, PRICE = 20, 4000, 50, 3.5
MANY_BUDGETS = (1000, 3000)


def made_up(root: Path, experts: int, projects: int, seed: int) -> Path:
    folder = root / f"{experts}-{projects}-{seed}"
    generate(folder, experts, projects, 0, seed)
    return folder


def searched(problem: clusterhire.Problem, arguments: argparse.Namespace, optimum: float) -> list[clusterhire.Plan]:
    """Only the first seed runs on once it has the optimum, to finish its bound."""
    options = {"tradeoff": 1, "threads": 2, "time_limit": arguments.seconds}
    return [
        clusterhire.solve(problem, seed=seed, progress=lambda now, s=seed: s > 0 and now.profit == optimum, **options)
        for seed in range(arguments.seeds)
    ]


def against(optimum: float, problem: clusterhire.Problem, arguments: argparse.Namespace) -> list[str]:
    plans, quick = (
        searched(problem, arguments, optimum),
        clusterhire.solve(problem, tradeoff=1, time_limit=1, threads=2),
    )
    profits = [plan.profit for plan in plans]
    figures = median(profits), min(profits), quick.profit_bound, plans[0].profit_bound
    return [f"{optimum:,}", *(f"{figure / optimum - 1:+.2%}" for figure in figures)]


def proved(problem: clusterhire.Problem, arguments: argparse.Namespace, **options) -> clusterhire.Plan:
    """With hardly any search before it, so that the plan is HiGHS's own."""
    options |= {"progress": lambda now: now.seconds > arguments.proof}
    return clusterhire.solve(problem, method="exact", threads=2, iterations=2000, **options)


def middle_sizes(root: Path, arguments: argparse.Namespace) -> list[list[str]]:
    rows = []
    for experts, projects, budget in MIDDLE_SIZES:
        problem = clusterhire.read(made_up(root, experts, projects, 1), budget)
        proof = proved(problem, arguments, tradeoff=1)
        name = f"{experts:,} experts, {projects} projects" + " (not proved)" * (proof.status != "optimal")
        rows.append([name, *against(proof.profit, problem, arguments)])
    return rows


def planted(root: Path, arguments: argparse.Namespace) -> list[str]:
    """Firms that share no skill, side by side. HiGHS maximises each one's profit less a price on its spend.

    At the sum of those spends, no plan for all of them can earn more than the sum of those profits.
    """
    experts, projects, budget, optimum = [], [], 0, 0
    for block in range(BLOCKS):
        folder = made_up(root, BLOCK_EXPERTS, BLOCK_PROJECTS, 100 + block)
        people, work = (_renamed(folder / f"{name}.csv", block) for name in ("experts", "projects"))
        dear = clusterhire.Problem([one | {"cost": PRICE * int(one["cost"])} for one in people], work, 10**9)
        best = proved(dear, arguments, net=True)
        assert best.status == "optimal"
        experts, projects = experts + people, projects + work
        budget, optimum = budget + round(best.spend / PRICE), optimum + best.profit
    figures = against(optimum, clusterhire.Problem(experts, projects, budget), arguments)
    return [f"Planted: {len(experts):,} experts, {len(projects):,} projects", *figures]


def _renamed(path: Path, block: int) -> list[dict]:
    with open(path, newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [
        row | {"name": f"{block}-{row['name']}", "skills": row["skills"].replace("s", f"b{block}s")} for row in rows
    ]


def many_projects(root: Path, arguments: argparse.Namespace) -> str:
    folder, rows = made_up(root, 100_000, 1000, 1), []
    for budget in MANY_BUDGETS:
        plans = searched(clusterhire.read(folder, budget), arguments, -1)
        profits, other = [plan.profit for plan in plans], ""
        if arguments.python:
            words = "solve", folder, "--budget", budget, "--tradeoff", 1, "--threads", 2, "--time-limit", 120, "--json"
            command = [arguments.python, "-m", "clusterhire", *map(str, words)]
            other = f"{json.loads(subprocess.run(command, check=True, capture_output=True).stdout)['profit']:,}"
        rows.append([f"{budget:,}", f"{median(profits):,}", f"{min(profits):,}", other, f"{plans[0].profit_bound:,}"])
    return markdown(["Budget", "Median", "Worst", "The other at 120 s", "Bound"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", help="an interpreter that has another checkout installed, to compare with")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--proof", type=float, default=60, help="the seconds that a proof may take")
    parser.add_argument("--only-known", action="store_true", help="leave out the cases whose optimum is unknown")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as root:
        rows = [*middle_sizes(Path(root), arguments), planted(Path(root), arguments)]
        print(markdown(["Problem", "Optimum", "Median", "Worst", "Bound at 1 s", "Bound"], rows), flush=True)
        if not arguments.only_known:
            print(many_projects(Path(root), arguments))


if __name__ == "__main__":
    main()
