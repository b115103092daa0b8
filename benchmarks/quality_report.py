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


def profit_section(cases: list[Case], runs: dict) -> str:
    rows, speedups = [], []
    for case in cases:
        ours, peer, best = runs[case.name]["profit"], runs[case.name]["highs"], case.figure("best_profit")
        profit, seconds = middle(ours, "profit"), median(time_to(run, best) for run in ours)
        speedups.append(time_to(peer, best) / seconds)
        our_time = f"{seconds:.3f}" if profit >= best else f"over {seconds:.0f}"
        peer_time = (
            f"{time_to(peer, best):.2f}" if best_by(peer, math.inf) >= best - 1e-6 else f"over {peer['seconds']:.0f}"
        )
        bound = middle(runs[case.name]["priced"], "profit_bound")
        rows.append([case.name, f"{best:g}", f"{profit:g}", our_time, peer_time, change(bound / best)])
    headers = ["Case", "Optimum", "Ours", "Our time to it, s", "HiGHS's time to it, s", "Our bound"]
    summary = (
        f"HiGHS takes {geometric_mean(speedups):.1f} times as long to find the optimum, on geometric mean. A run that "
        "never finds it counts with its whole time. The bound is that of the priced runs."
    )
    return f"## Profit first\n\n{markdown(headers, rows)}\n{summary}\n"


def closeness_section(cases: list[Case], runs: dict) -> str:
    rows, values, costs = [], [], []
    for case in cases:
        own = runs[case.name]
        value, cost = middle(own["priced"], "value"), middle(own["closer"], "communication_cost")
        values.append(value / case.figure("best_value"))
        costs.append(cost / case.figure("best_communication"))
        against = f"{middle(own['quick'], 'value'):.1f}", f"{best_by(own['cp-sat'], math.inf):.1f}"
        rows.append([case.name, f"{value:.1f}", change(values[-1]), *against, f"{cost:.0f}", change(costs[-1])])
    rows.append(["Geometric mean", "", change(geometric_mean(values)), "", "", "", change(geometric_mean(costs))])
    headers = [
        "Case",
        "Value",
        "Against best known",
        "Value at 1 s",
        "CP-SAT's value",
        "Communication cost",
        "Against best known",
    ]
    note = "Value is at the suite's price. Communication cost is the least found at Project-Pick's profit or more."
    return f"## With distances\n\n{markdown(headers, rows)}\n{note}\n"


def records_section(cases: list[Case], runs: dict) -> str:
    rows, gaps = [], []
    for case in cases:
        record, own = case.figure("best_profit"), runs[case.name]
        gaps.append(middle(own["profit"], "profit") / record)
        rows.append(
            [case.name, f"{record:g}", middle(own["profit"], "profit"), change(gaps[-1]), middle(own["long"], "profit")]
        )
    rows.append(["Mean", "", "", change(mean(gaps)), ""])
    return f"## Published records\n\n{markdown(['Case', 'Record', 'Ours', 'Gap', 'Long run'], rows)}"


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
