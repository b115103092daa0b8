"""Runs a suite of calendars over several seeds, checks every plan, runs the peers, and prints a table."""

import argparse
import resource
from pathlib import Path
from statistics import geometric_mean, median

from suite import Case, cases, checker, markdown, run_peer

import clusterhire


def checked_plan(case: Case, seed: int, seconds: float, **more: object) -> clusterhire.Plan:
    plan = clusterhire.solve(case.read(), threads=2, time_limit=seconds, seed=seed, **case.options | more)
    if faults := checker(case.root / "score_schedule.py").score(case.folder, plan.to_dict())[1]:
        raise SystemExit(f"{case.name}, seed {seed}: {faults}")
    return plan


def peer_values(case: Case, seconds: float) -> list[float | None]:
    flags = case.flags
    if flags.distance_price or flags.split or flags.open_rate or not seconds:
        return [None, None]
    terms = case.folder, flags.budget or "inf", int(bool(flags.net)), seconds
    return [run_peer(peer, *terms, script="calendar_peers.py")["value"] for peer in ("highs", "cp-sat")]


def against(value: float | None, best: float) -> str:
    return "" if value is None else f"{value / best - 1:+.2%}" if value > 0 else "no plan"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bench", type=Path, help="a suite's CSV file, or a folder with suite.csv")
    parser.add_argument("--only", default="", help="only cases with this in their name")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--peer-seconds", type=float, default=120, help="0 leaves the peers out")
    parser.add_argument("--peers-on", default="firm", help="the peers run on cases with this in their name")
    arguments = parser.parse_args()

    table, ratios, seeds = [], [], range(arguments.seeds)
    for case in cases(arguments.bench, arguments.only):
        plans, best = [checked_plan(case, seed, arguments.seconds) for seed in seeds], case.figure("best_value")
        values, quick = [plan.value for plan in plans], median(checked_plan(case, seed, 1).value for seed in seeds)
        peers = peer_values(case, arguments.peer_seconds * (arguments.peers_on in case.name))
        gap = median(plan.value_bound / plan.value - 1 for plan in plans)
        shares = [against(value, best) for value in (median(values), min(values), quick, *peers)]
        table.append([case.name, f"{best:,.0f}", *shares, f"{gap:.1%}", median(len(plan.hired) for plan in plans)])
        ratios.append(median(values) / best)
        print(*table[-1], flush=True)
    headers = ["Case", "Reference", "Median", "Worst", "At 1 s", "HiGHS", "CP-SAT", "Bound above value", "People"]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"\n{markdown(headers, table)}\nGeometric mean {geometric_mean(ratios) - 1:+.2%}; peak {peak:.0f} MB.")


if __name__ == "__main__":
    main()
