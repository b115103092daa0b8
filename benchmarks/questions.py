"""Times explain against a solve, and compares replan with a fresh solve. Usage: questions.py BENCH [CASE]"""

import sys
import time
from pathlib import Path

from suite import cases

import clusterhire

if __name__ == "__main__":
    problem = cases(Path(sys.argv[1]), sys.argv[2] if sys.argv[2:] else "rare-25-b1050")[0].read()
    plan = clusterhire.solve(problem)
    busiest = max(plan.hired, key=[task.expert for task in plan.assignments].count)
    untaken = next(name for name in problem.projects if name not in plan.projects)
    outsider = next(name for name in problem.experts if name not in plan.hired)
    for question in ({"expert": busiest}, {"expert": outsider}, {"project": untaken}):
        started = time.perf_counter()
        kind = clusterhire.explain(problem, plan, **question).kind
        print(f"Explaining one {kind} takes {(time.perf_counter() - started) / plan.seconds:.2f} of a solve.")
    new = clusterhire.replan(problem, plan, exclude=[busiest])
    fresh = clusterhire.solve(problem, exclude=[busiest], distance_price=plan.distance_price)
    kept = len(set(new.hired) & set(plan.hired)) / (len(plan.hired) - 1)
    print(
        f"Replan keeps {kept:.0%} of the rest of the team, at {new.value / fresh.value:.2%} of a fresh solve's value."
    )
