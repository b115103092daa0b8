"""Solves every case with this checkout and with another, at equal effort, and compares plans, values and times."""

import argparse
import json
import statistics
import subprocess
import sys
from pathlib import Path

from suite import Case, cases, markdown

import clusterhire

_DECISIONS = ("hired", "projects", "assignments", "profit_bound", "value_bound", "status")


def objectives(case: Case) -> dict[str, dict]:
    if case.flags or not case.has_network:
        return {"default": {}}
    closer = {"tradeoff": 0, "min_profit": case.figure("project_pick_profit")}
    return {"default": {}, "profit": {"tradeoff": 1}, "closer": closer}


def solve_here(case: Case, arguments: argparse.Namespace) -> dict[str, dict]:
    shared = {"iterations": arguments.iterations or None, "seed": arguments.seed, **case.options}
    problem, chosen = case.read(), {name: own for name, own in objectives(case).items() if arguments.objective in name}
    return {name: clusterhire.solve(problem, **shared, **own).to_dict() for name, own in chosen.items()}


def merit(name: str, ours: dict, theirs: dict) -> float:
    """Above 1 where our plan is the better."""
    if name == "closer":
        return theirs["communication_cost"] / ours["communication_cost"]
    return ours["value"] / theirs["value"] if theirs["value"] else 1.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bench", type=Path, help="a folder with suite.csv")
    parser.add_argument("python", help="the interpreter that has the other checkout installed")
    parser.add_argument("--iterations", type=int, default=300_000, help="0 for the default effort")
    parser.add_argument("--objective", default="", help="only default, profit or closer")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--repeats", type=int, default=1, help="the quickest of this many runs counts")
    parser.add_argument("--only", default="", help="only cases with this in their name")
    parser.add_argument("--solve", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    chosen = cases(arguments.bench, arguments.only)
    if arguments.solve:
        (case,) = (case for case in chosen if case.name == arguments.solve)
        print(json.dumps(solve_here(case, arguments)))
        return

    def solve_with(python: str, case: Case) -> dict[str, dict]:
        command = [python, __file__, *sys.argv[1:], "--solve", case.name]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    rows, ratios = [], []
    for case in chosen:
        pairs = [
            (solve_with(sys.executable, case), solve_with(arguments.python, case)) for _ in range(arguments.repeats)
        ]
        ours, theirs = pairs[0]
        differing = [name for name in ours if any(ours[name][key] != theirs[name][key] for key in _DECISIONS)]
        here, there = (sum(min(pair[side][name]["seconds"] for pair in pairs) for name in ours) for side in (0, 1))
        ratios.append(here / there)
        worst = min(merit(name, ours[name], theirs[name]) for name in ours)
        rows.append(
            [
                case.name,
                ", ".join(differing) or "none",
                f"{worst - 1:+.2%}",
                f"{here:.2f}",
                f"{there:.2f}",
                f"{ratios[-1]:.3f}",
            ]
        )
    print(markdown(["Case", "Plans that differ", "Least gain", "Seconds here", "Seconds there", "Ratio"], rows))
    print(f"Geometric mean {statistics.geometric_mean(ratios):.3f}, worst {max(ratios):.3f}.")


if __name__ == "__main__":
    main()
