"""How much signed work is left open, and what allowing splits does to each firm of a suite. Every plan is checked."""

import argparse
from pathlib import Path
from statistics import median

from calendar_quality import checked_plan
from suite import Case, cases, markdown


def signed_work(root: Path, seeds: range, seconds: float) -> str:
    rows = []
    for folder in sorted(root.glob("signed-*")):
        case = Case(root, {"case": folder.name, "folder": folder.name, "flags": "--net --distance-price 0"})
        plans, calendar = [checked_plan(case, seed, seconds) for seed in seeds], case.read()._data.dated
        days, work = [plan.open_days for plan in plans], calendar.effort @ calendar.roles.headcount
        rows.append([case.name, f"{work:,.0f}", median(days), max(days), f"{median(one.seconds for one in plans):.1f}"])
    return markdown(["Case", "Days of work", "Open days", "Worst", "Seconds"], rows)


def splits(root: Path, only: str, seeds: range, seconds: float) -> str:
    rows = []
    for case in cases(root, only):
        whole, split = ([checked_plan(case, seed, seconds, split=on).value for seed in seeds] for on in (False, True))
        rows.append([case.name, *(f"{value / median(whole) - 1:+.2%}" for value in (median(split), min(split)))])
        print(*rows[-1], flush=True)
    return markdown(["Case", "Gain from --split", "Worst"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bench", type=Path, help="a folder with suite.csv, and firms named signed-*")
    parser.add_argument("--only", default="firm", help="splits are tried on cases with this in their name")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    terms = range(arguments.seeds), arguments.seconds
    print(signed_work(arguments.bench, *terms), splits(arguments.bench, arguments.only, *terms), sep="\n")


if __name__ == "__main__":
    main()
