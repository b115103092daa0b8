"""Profit first on networks that the search was not developed on, drawn afresh from a dblp dump."""

import argparse
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
from scale import command
from suite import markdown

import clusterhire
from clusterhire.research.projects import draw_projects

# Options of import-dblp, how many projects, whether common skills are asked for more often, and the budget.
CASES = (
    (("--first-year", 2008), 200, False, 1500),
    (("--last-year", 2008), 150, False, 900),
    (("--min-titles", 3), 250, False, 4000),
    (("--min-papers", 2), 120, False, 700),
    (("--first-year", 2005), 50, True, 120),
    (("--last-year", 2010), 70, True, 200),
)


def problem_for(folder: Path, projects: int, by_holders: bool, budget: int, seed: int) -> clusterhire.Problem:
    data = clusterhire.read(folder)._data
    holders = data.experts.holders.sizes()
    work = draw_projects(list(data.skills), holders if by_holders else None, projects, np.random.default_rng(seed))
    rows = (f"{name},{profit},{';'.join(skills)}\n" for name, profit, skills in work)
    (folder / "projects.csv").write_text("name,profit,skills\n" + "".join(rows), encoding="utf-8")
    return clusterhire.read(folder, budget)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dump", type=Path)
    parser.add_argument("--draw", type=int, default=1, help="another number gives other capacities and projects")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--proof", type=float, default=60, help="the seconds that a proof may take")
    arguments, rows = parser.parse_args(), []
    for options, projects, by_holders, budget in CASES:
        with tempfile.TemporaryDirectory() as root:
            command("import-dblp", arguments.dump, "--out", root, "--seed", arguments.draw, *options)
            problem = problem_for(Path(root), projects, by_holders, budget, arguments.draw)
        shared = {"tradeoff": 1, "threads": 2}
        proof = clusterhire.solve(problem, method="exact", time_limit=arguments.proof, seed=99, **shared)
        shared |= {"time_limit": 10, "progress": lambda now, best=proof.profit_bound: now.profit == best}
        profits = [clusterhire.solve(problem, seed=seed, **shared).profit for seed in range(arguments.seeds)]
        figures = [f"{profit / proof.profit - 1:+.2%}" for profit in (median(profits), min(profits))]
        optimum = f"{proof.profit:,}" + f" to {proof.profit_bound:,}" * (proof.profit < proof.profit_bound)
        rows.append(
            [f"`{options[0]} {options[1]}`", f"{projects} {'common' if by_holders else 'rare'}", optimum, *figures]
        )
    print(markdown(["Network", "Projects", "Optimum", "Median", "Worst"], rows))


if __name__ == "__main__":
    main()
