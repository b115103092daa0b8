"""The paper's methods on a suite, and their speed against the line-by-line transcription in the tests."""

import argparse
import csv
import resource
import sys
import time
from pathlib import Path

from suite import UNREACHABLE, Case, cases, markdown

import clusterhire

sys.path.append(str(Path(__file__).parent.parent / "tests"))


def as_firm(case: Case):
    from firms import Firm

    def rows(path: Path) -> list[list[str]]:
        with open(path, newline="", encoding="utf-8") as file:
            return list(csv.reader(file))[1:]

    experts = {
        name: (float(cost), int(capacity), dict.fromkeys(filter(None, skills.split(";")), 1))
        for name, cost, capacity, skills in rows(case.folder / "experts.csv")
    }
    projects = {
        name: (float(profit), dict.fromkeys(skills.split(";"), (0, 1))) for name, profit, skills in rows(case.projects)
    }
    return Firm(
        experts, projects, [(a, b, 1) for a, b in rows(case.folder / "collaborations.csv")], case.figure("budget")
    )


def solved(case: Case, method: str) -> clusterhire.Plan:
    return clusterhire.solve(case.read(), method=method, unreachable_distance=UNREACHABLE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bench", type=Path, help="a folder with suite.csv and score_plan.py")
    parser.add_argument("--timed", default="rare-25-b1050", help="the case on which the transcription is timed")
    arguments = parser.parse_args()

    timed = cases(arguments.bench, arguments.timed)[0]
    plans = {method: solved(timed, method) for method in ("project-pick", "expert-pick", "random")}
    print(f"Peak memory on {timed.name}: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    rows = []
    for case in cases(arguments.bench):
        project, expert, random = (case.checked(solved(case, method)) for method in plans)
        references = (case.row[f"{method}_pick_profit"] or "-" for method in ("project", "expert"))
        profits = [f"{plan.profit} ({known})" for plan, known in zip((project, expert), references, strict=True)]
        times = [f"{plan.seconds:.3f}" for plan in (project, expert, random)]
        rows.append([case.name, *profits, random.profit, *times])
    headers = ["Case", "Project-Pick (reference)", "Expert-Pick (reference)", "Random", "PP, s", "EP, s", "Random, s"]
    print(markdown(headers, rows))

    from transcription import Paper

    for method in ("project-pick", "expert-pick"):
        firm, started = as_firm(timed), time.perf_counter()
        hired, _, tasks = getattr(Paper(firm, 0.5, UNREACHABLE), method.replace("-", "_"))()
        seconds, plan = time.perf_counter() - started, plans[method]
        same = (hired, tasks) == (set(plan.hired), set(plan.assignments))
        print(f"{method}: {seconds / plan.seconds:.0f} times faster than the transcription; identical plan: {same}")


if __name__ == "__main__":
    main()
