"""A firm of 4,200 people and 4,000 projects: how soon a search comes near the value of a long one."""

import resource
import tempfile
from pathlib import Path
from statistics import median

from scale import command
from suite import markdown

import clusterhire

# Flags of generate, options of solve, the short limits and the long one.
FIRMS = {
    "Plain": ((), {}, (1, 10), 120),
    "Rules, staff and splits": (("--rules", "--staff"), {"split": True}, (30,), 300),
}


def main() -> None:
    table = []
    for name, (flags, options, limits, long_limit) in FIRMS.items():
        with tempfile.TemporaryDirectory() as scratch:
            command("generate", "--calendar", "--out", Path(scratch), "--experts", 4200, "--projects", 4000, *flags)
            problem = clusterhire.read(scratch, calendar=True)
        terms = {"net": True, "tradeoff": 1, "threads": 2} | options
        long = clusterhire.solve(problem, time_limit=long_limit, seed=9, **terms).value
        for limit in limits:
            plans = [clusterhire.solve(problem, time_limit=limit, seed=seed, **terms) for seed in range(3)]
            shares = (f"{pick(plan.value for plan in plans) / long - 1:+.2%}" for pick in (median, min))
            gap, took = median(one.value_bound / one.value - 1 for one in plans), median(one.seconds for one in plans)
            table.append([name, limit, f"{took:.1f}", long_limit, *shares, f"{gap:.0%}"])
            print(*table[-1], f"{long:,.0f}", flush=True)
    print(markdown(["Firm", "Limit", "Seconds", "Long limit", "Median", "Worst", "Bound above value"], table))
    print(f"Peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB.")


if __name__ == "__main__":
    main()
