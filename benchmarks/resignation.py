"""How little one resignation disturbs a plan, and what that calm costs against planning the rest afresh."""

import argparse
import csv
import random
import shutil
import tempfile
from pathlib import Path

from suite import markdown

import clusterhire


def without(source: Path, folder: Path, leaver: str, last_day: str) -> clusterhire.Problem:
    shutil.copytree(source, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    with (source / "experts.csv").open(newline="") as file:
        rows = [row | {"until": last_day} if row["name"] == leaver else row for row in csv.DictReader(file)]
    with (folder / "experts.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, [*{**rows[0], "until": ""}])
        writer.writeheader()
        writer.writerows(rows)
    return clusterhire.read(folder, calendar=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("firm", type=Path, help="a folder of tidy tables over dates")
    parser.add_argument("--as-of", default="2027-02-08")
    parser.add_argument("--last-day", default="2027-02-12")
    parser.add_argument("--open-rate", type=float)
    parser.add_argument("--seeds", type=int, default=3)
    arguments, rows = parser.parse_args(), []
    terms = {"net": True, "distance_price": 0, "open_rate": arguments.open_rate}
    for seed in range(arguments.seeds):
        plan = clusterhire.solve(clusterhire.read(arguments.firm, calendar=True), seed=seed, **terms)
        ahead = [task for task in plan.assignments if task.end >= arguments.as_of]
        leaver = random.Random(seed).choice(
            [task.expert for task in ahead if task.expert and task.start < arguments.as_of]
        )
        with tempfile.TemporaryDirectory() as folder:
            problem = without(arguments.firm, Path(folder), leaver, arguments.last_day)
        new = clusterhire.replan(problem, plan, as_of=arguments.as_of, seed=seed)
        free = clusterhire.replan(problem, plan, as_of=arguments.as_of, seed=seed, change_penalty=0)
        fresh = clusterhire.solve(problem, seed=seed, **terms)
        others, kept = [task for task in ahead if task.expert != leaver], set(new.assignments)
        shares = sum(task in kept for task in others) / len(others), new.value / free.value, new.value / fresh.value
        rows.append([seed, len(others), *(f"{share:.2%}" for share in shares), f"{new.seconds / fresh.seconds:.2f}"])
        print(*rows[-1], flush=True)
    print(markdown(["Seed", "Other tasks to come", "Stay", "Of no penalty", "Of a fresh solve", "Time"], rows))


if __name__ == "__main__":
    main()
