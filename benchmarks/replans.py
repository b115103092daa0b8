"""A replan without one of the busiest people, beside the solve that it starts from. Run it with any checkout."""

import argparse
from collections import Counter
from pathlib import Path
from statistics import median

import clusterhire


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("plan", type=Path, help="it is made if it is not there, so that two checkouts can share it")
    arguments = parser.parse_args()
    problem = clusterhire.read(arguments.folder, calendar=True)
    solved = clusterhire.solve(problem, net=True, threads=2)
    if not arguments.plan.exists():
        clusterhire.save(problem, solved, arguments.plan)
    plan = clusterhire.read_plan(arguments.plan)
    busiest = [name for name, _ in Counter(task.expert for task in plan.assignments).most_common(3)]
    replans = [clusterhire.replan(problem, plan, exclude=[name], threads=2) for name in busiest]
    seconds = median(new.seconds for new in replans)
    print(f"A replan takes {seconds:.1f} s, which is {seconds / solved.seconds:.2f} of a solve.")
    for name, new in zip(busiest, replans, strict=True):
        moved = len(set(plan.assignments) - set(new.assignments))
        print(f"Without {name}, the value changes by {new.value / plan.value - 1:+.2%}, and {moved} tasks change.")


if __name__ == "__main__":
    main()
