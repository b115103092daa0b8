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

MIDDLE_SIZES = ((400, 40, 100), (800, 60, 120), (8000, 60, 100), (8000, 100, 100))  # experts, projects and budget
BLOCKS, BLOCK_EXPERTS, BLOCK_PROJECTS, PRICE = 20, 4000, 50, 4.5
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


def against(optimum: float, plans: list[clusterhire.Plan]) -> list[str]:
    profits = [plan.profit for plan in plans]
    figures = median(profits), min(profits), plans[0].profit_bound
    return [f"{optimum:,}", *(f"{figure / optimum - 1:+.2%}" for figure in figures)]


def middle_sizes(root: Path, arguments: argparse.Namespace) -> list[list[str]]:
    rows = []
    for experts, projects, budget in MIDDLE_SIZES:
        problem = clusterhire.read(made_up(root, experts, projects, 1), budget)
        proof = clusterhire.solve(problem, method="exact", tradeoff=1, threads=2, time_limit=arguments.proof)
        name = f"{experts:,} experts, {projects} projects" + " (not proved)" * (proof.status != "optimal")
        rows.append([name, *against(proof.profit, searched(problem, arguments, proof.profit))])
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
        best = clusterhire.solve(dear, method="exact", net=True, threads=2, time_limit=arguments.proof)
        assert best.status == "optimal"
        experts, projects = experts + people, projects + work
        budget, optimum = budget + round(best.spend / PRICE), optimum + best.profit
    plans = searched(clusterhire.Problem(experts, projects, budget), arguments, optimum)
    return [f"Planted: {len(experts):,} experts, {len(projects):,} projects", *against(optimum, plans)]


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
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as root:
        rows = [*middle_sizes(Path(root), arguments), planted(Path(root), arguments)]
        print(markdown(["Problem", "Optimum", "Median", "Worst", "Bound"], rows), flush=True)
        print(many_projects(Path(root), arguments))


if __name__ == "__main__":
    main()
