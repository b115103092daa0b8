"""Runs a suite over several seeds, checks every plan, runs the peers, and writes the table and chart for the docs."""

import argparse
import json
import os
import resource
from pathlib import Path

from quality_report import write_report
from suite import UNREACHABLE, Case, cases, run_peer

import clusterhire


def measure(case: Case, test: str, seed: int, seconds: float) -> dict:
    options = {
        "profit": {"tradeoff": 1},
        "priced": {"distance_price": case.figure("distance_price")},
        "closer": {"tradeoff": 0, "min_profit": case.figure("project_pick_profit")},
    }[test]
    found = []

    def watch(progress) -> bool:
        if progress.profit is not None:
            price = options.get("distance_price", 0)
            found.append((progress.seconds, progress.profit - price * (progress.communication_cost or 0)))
        return test == "profit" and (progress.profit or 0) >= case.figure("best_profit")

    shared = {"threads": 2, "unreachable_distance": UNREACHABLE, "time_limit": seconds, "seed": seed}
    plan = case.checked(clusterhire.solve(case.read(), progress=watch, **shared, **options))
    figures = ("profit", "profit_bound", "value", "communication_cost", "seconds")
    return {name: getattr(plan, name) for name in figures} | {"found": found}


def measure_case(case: Case, arguments: argparse.Namespace) -> dict:
    def seeds(test: str, seconds: float, count: int = arguments.seeds_with_distances) -> list[dict]:
        return [measure(case, test, seed, seconds) for seed in range(count)]

    runs = {"profit": seeds("profit", arguments.seconds, arguments.seeds)}
    if not case.has_network:
        return runs
    runs |= {test: seeds(test, arguments.seconds) for test in ("priced", "closer")} | {"quick": seeds("priced", 1)}
    for peer in ("highs", "cp-sat"):
        terms = case.figure("budget"), arguments.long, case.figure("distance_price"), UNREACHABLE
        runs[peer] = run_peer(peer, case.folder, case.projects, *terms)
    return runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bench", type=Path, help="a folder with suite.csv and score_plan.py")
    parser.add_argument("--out", type=Path, default=Path("docs"), help="where the table and chart go")
    parser.add_argument("--runs", type=Path, default=Path("quality-runs.json"), help="where every run is kept")
    parser.add_argument("--only", default="", help="only cases with this in their name")
    parser.add_argument("--seeds", type=int, default=5, help="for profit first, where a run stops at the reference")
    parser.add_argument("--seeds-with-distances", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--long", type=float, default=20, help="seconds for the peers")
    arguments = parser.parse_args()

    chosen, runs = cases(arguments.bench, arguments.only), {}
    for case in chosen:
        runs[case.name] = measure_case(case, arguments)
        arguments.runs.write_text(json.dumps(runs))
        print(case.name, flush=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    setting = (
        f"{arguments.seeds} seeds for profit and {arguments.seeds_with_distances} with distances, each with 2 threads "
        f"and {arguments.seconds:g} s, on {os.cpu_count()} cores. The peers had {arguments.long:g} s. "
        f"Peak memory was {peak:.0f} MB."
    )
    write_report(chosen, runs, setting, arguments.out)


if __name__ == "__main__":
    main()
