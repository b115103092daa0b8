"""How far the ceiling is above the plan with the default objective, in which closeness counts."""

import argparse
import tempfile
from pathlib import Path
from statistics import median

from scale import command
from suite import markdown

import clusterhire

CASES = (
    ("firm-100-slip", {}),
    ("firm-300-slip", {}),
    ("rules-300", {}),
    ("payroll-70", {"open_rate": 1400}),
    ("payroll-300", {"open_rate": 1400}),
    ("firm-300-slip", {"split": True}),
)
FRESH = ((), ("--staff",), ("--staff", "--rules"))  # flags of generate, for 300 people


def row(name: str, folder: Path, options: dict) -> list[str]:
    problem = clusterhire.read(folder, calendar=True)
    terms = {"net": True, "unreachable_distance": 6, "time_limit": 10, "threads": 2} | options
    plans = [clusterhire.solve(problem, seed=seed, **terms) for seed in range(3)]
    gaps = [plan.value_bound / plan.value - 1 for plan in plans]
    found = [name, f"{median(plan.value for plan in plans):,.0f}", f"{median(gaps):.1%}", f"{max(gaps):.1%}"]
    print(*found, flush=True)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("calendars", type=Path)
    parser.add_argument("--seed", type=int, default=5, help="of the fresh firms")
    arguments = parser.parse_args()
    table = [row(name + " --split" * ("split" in own), arguments.calendars / name, own) for name, own in CASES]
    for flags in FRESH:
        with tempfile.TemporaryDirectory() as scratch:
            size = "--experts", 300, "--projects", 280, "--seed", arguments.seed
            command("generate", "--calendar", "--out", Path(scratch), *size, *flags)
            table.append(row(" ".join(("fresh", *flags)), Path(scratch), {}))
    print(markdown(["Firm", "Value", "Ceiling above it", "Worst"], table))


if __name__ == "__main__":
    main()
