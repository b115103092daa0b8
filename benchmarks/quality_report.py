"""Turns the runs of `quality.py` into a page of tables and a chart."""

import math
from pathlib import Path
from statistics import geometric_mean, mean, median

from suite import Case, markdown


def middle(runs: list[dict], figure: str) -> float:
    return median(run[figure] for run in runs)


def time_to(run: dict, target: float) -> float:
    """When a run first reached the target; if it never did, how long it ran."""
    return min((seconds for seconds, value in run["found"] if value >= target - 1e-6), default=run["seconds"])


def best_by(run: dict, seconds: float) -> float:
    return max((value for at, value in run["found"] if at <= seconds), default=0)


def change(ratio: float) -> str:
    return f"{round(ratio - 1, 4) + 0.0:+.2%}"


def reaching(runs: list[dict], target: float) -> list[str]:
    """How many seeds reached the target, how far off the worst was, and the median and the longest time to it."""
    hits, times = sum(run["profit"] >= target for run in runs), [time_to(run, target) for run in runs]
    worst = change(min(run["profit"] for run in runs) / target)
    middling = f"{median(times):.3f}" if 2 * hits > len(runs) else "never"
    return [f"{hits} of {len(runs)}", worst, middling, f"{max(times):.3f}" if hits == len(runs) else "never"]


REACHING = ["Seeds that reach it", "Worst", "Median time to it, s", "Longest, s"]


def profit_section(cases: list[Case], runs: dict) -> str:
    rows, speedups = [], []
    for case in cases:
        ours, peer, best = runs[case.name]["profit"], runs[case.name]["highs"], case.figure("best_profit")
        speedups.append(time_to(peer, best) / median(time_to(run, best) for run in ours))
        peer_time = (
            f"{time_to(peer, best):.2f}" if best_by(peer, math.inf) >= best - 1e-6 else f"over {peer['seconds']:.0f}"
        )
        bound = middle(runs[case.name]["priced"], "profit_bound")
        rows.append([case.name, f"{best:g}", *reaching(ours, best), peer_time, change(bound / best)])
    headers = ["Case", "Optimum", *REACHING, "HiGHS's time to it, s", "Our bound"]
    summary = (
        f"HiGHS takes {geometric_mean(speedups):.1f} times our median time to find the optimum, on geometric mean. A "
        "run that never finds it counts with its whole time. The bound is that of the priced runs."
    )
    return f"## Profit first\n\n{markdown(headers, rows)}\n{summary}\n"


def closeness_section(cases: list[Case], runs: dict) -> str:
    rows, ratios = [], []
    for case in cases:
        own, value, cost = runs[case.name], case.figure("best_value"), case.figure("best_communication")
        values = [run["value"] / value for run in own["priced"]]
        costs = [run["communication_cost"] / cost for run in own["closer"]]
        quick, peer = middle(own["quick"], "value") / value, best_by(own["cp-sat"], math.inf) / value
        ratios.append((median(values), min(values), quick, median(costs), max(costs)))
        figures = [change(ratio) for ratio in ratios[-1]]
        rows.append(
            [case.name, f"{value:g}", *figures[:3], change(peer) if peer else "no plan", f"{cost:.0f}", *figures[3:]]
        )
    means = [change(geometric_mean(column)) for column in zip(*ratios, strict=True)]
    rows.append(["Geometric mean", "", *means[:3], "", "", *means[3:]])
    headers = ["Case", "Best value known", "Median", "Worst", "At 1 s", "CP-SAT", "Least cost known", "Median", "Worst"]
    note = "Value is at the suite's price. Cost is the least communication cost at Project-Pick's profit or more."
    return f"## With distances\n\n{markdown(headers, rows)}\n{note}\n"


def records_section(cases: list[Case], runs: dict) -> str:
    records = {case.name: case.figure("best_profit") for case in cases}
    rows = [[name, f"{record:g}", *reaching(runs[name]["profit"], record)] for name, record in records.items()]
    return f"## Published records\n\n{markdown(['Case', 'Record', *REACHING], rows)}"


def draw_chart(cases: list[Case], runs: dict, path: Path) -> None:
    import numpy as np
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.6), layout="constrained")
    panels = (("profit", "highs", "HiGHS", "best_profit"), ("priced", "cp-sat", "CP-SAT", "best_value"))
    for axes, (test, peer, label, reference) in zip(figure.subplots(1, 2), panels, strict=True):
        for name, key in (("clusterhire", test), (label, peer)):
            tries = {case.name: [runs[case.name][key]] if key == peer else runs[case.name][key] for case in cases}
            times = np.geomspace(0.01, max(run["seconds"] for own in tries.values() for run in own), 120)
            shares = [
                mean(median(best_by(run, at) for run in tries[case.name]) / case.figure(reference) for case in cases)
                for at in times
            ]
            axes.step(times, 100 * np.array(shares), where="post", label=name)
        title = "Profit first" if test == "profit" else "Distance priced"
        axes.set(xscale="log", xlabel="Seconds", ylabel="Mean share of the best known, %", title=title)
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path, dpi=110)


def write_report(cases: list[Case], runs: dict, setting: str, folder: Path) -> None:
    linked, plain = ([case for case in cases if case.has_network == wanted] for wanted in (True, False))
    parts = [
        "# Quality results\n",
        f"`benchmarks/quality.py` writes this page; see [the method](benchmarks.md).\n{setting}\n",
    ]
    (folder / "images").mkdir(parents=True, exist_ok=True)
    if linked:
        draw_chart(linked, runs, folder / "images" / "quality.png")
        parts += [
            "![Quality against time](images/quality.png)\n",
            profit_section(linked, runs),
            closeness_section(linked, runs),
        ]
    if plain:
        parts.append(records_section(plain, runs))
    (folder / "quality-results.md").write_text("\n".join(parts), encoding="utf-8")
