"""The paper's claims, each tested on the rows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats
from clusterhire.research.protocol import BUDGETS, METHODS, SWEPT, TRADEOFFS, Settings, tradeoff_of
from clusterhire.research.results import Results, interval

_GREEDY = ("project-pick", "expert-pick")
_MEETING, _SLIGHTLY, _ORDERS_OF_MAGNITUDE = 0.02, 0.25, 100


class Verdict(NamedTuple):
    claim: str
    passed: list[bool]  # in each setting
    ratios: list[float]
    ratio_of: str

    @property
    def word(self) -> str:
        return "holds" if all(self.passed) else "holds in part" if any(self.passed) else "does not hold"


Pairs = list[tuple[Floats, Floats]]


def _ratios(pairs: Pairs) -> list[float]:
    return [float(a.mean() / b.mean()) if b.mean() else float("inf") if a.mean() else 1.0 for a, b in pairs]


def _greater(pairs: Pairs) -> list[bool]:
    """Whether the whole 95% interval of the run-by-run difference is above 0."""
    return [mean > margin for mean, margin in (interval(a - b) for a, b in pairs)]


def verdicts(results: Results) -> Iterator[Verdict]:
    tight, large = ([(projects, budgets[end]) for projects, budgets in BUDGETS.items()] for end in (0, -1))
    everywhere = [(projects, budget) for projects, budgets in BUDGETS.items() for budget in budgets]

    def compared(figure: str, one: str, other: str, settings: list[tuple[int, int]]) -> Pairs:
        return [(results.of(figure, one, *setting), results.of(figure, other, *setting)) for setting in settings]

    for figure, does in (("profit", "earns more"), ("completed", "finishes more projects")):
        pairs = compared(figure, *_GREEDY, tight)
        yield Verdict(
            f"On a tight budget, Project-Pick {does}", _greater(pairs), _ratios(pairs), "Project-Pick / Expert-Pick"
        )
    ratios = _ratios(compared("profit", *_GREEDY, large) + compared("completed", *_GREEDY, large))
    yield Verdict("On a large budget they meet", [abs(ratio - 1) <= _MEETING for ratio in ratios], ratios, "the same")
    pairs = [pair for method in _GREEDY for pair in compared("profit", method, "random", everywhere)]
    yield Verdict("Both earn more than Random", _greater(pairs), _ratios([(b, a) for a, b in pairs]), "Random / greedy")
    ratios = _ratios(
        [pair for method in _GREEDY for pair in compared("communication_cost", "random", method, everywhere)]
    )
    passed = [ratio >= _ORDERS_OF_MAGNITUDE for ratio in ratios]
    yield Verdict("Random's communication cost is orders of magnitude higher", passed, ratios, "Random / greedy")
    pairs = compared("communication_cost", *_GREEDY, everywhere)
    ratios = _ratios([(b, a) for a, b in pairs])
    passed = [lower and ratio >= 1 - _SLIGHTLY for lower, ratio in zip(_greater(pairs), ratios, strict=True)]
    yield Verdict("Expert-Pick's communication cost is slightly lower", passed, ratios, "Expert-Pick / Project-Pick")
    for figure, name in (("profit", "Profit"), ("communication_cost", "Communication cost")):
        pairs = [
            (results.of(figure, method, *setting, TRADEOFFS[-1]), results.of(figure, method, *setting, TRADEOFFS[0]))
            for method in _GREEDY
            for setting in SWEPT.items()
        ]
        yield Verdict(
            f"{name} rises with λ", _greater(pairs), _ratios(pairs), f"λ = {TRADEOFFS[-1]} / λ = {TRADEOFFS[0]}"
        )


def summary(results: Results, settings: Settings, unreachable: float) -> str:
    drawn = "uniformly" if settings.skills == "uniform" else "in proportion to their holders"
    lines = [
        f"{settings.runs} runs, with seed {settings.seed}. Projects' skills are drawn {drawn}, "
        f"a pair with no path costs {unreachable:g}, and `search` has {settings.iterations:,} iterations.",
        "",
        "| Claim | Verdict | Settings where it holds | Ratio of means | Of |",
        "| --- | --- | ---: | ---: | --- |",
    ]
    for one in verdicts(results):
        span = f"{min(one.ratios):.3g} to {max(one.ratios):.3g}"
        lines.append(f"| {one.claim} | {one.word} | {sum(one.passed)} of {len(one.passed)} | {span} | {one.ratio_of} |")
    lines += [
        "",
        "| Method | Mean time, ms | Mean profit | Mean communication cost | Pairs with no path |",
        "| --- |" + " ---: |" * 4,
    ]
    for method in METHODS:
        names = ("seconds", "profit", "communication_cost", "unreachable_pairs", "team")
        seconds, profit, cost, apart, team = np.array(
            [
                [row[name] for name in names]
                for row in results.rows
                if (row["method"], row["tradeoff"]) == (method, tradeoff_of(method))
            ]
        ).T
        share = apart.sum() / max(1, (team * (team - 1) / 2).sum())
        lines.append(
            f"| {method} | {1000 * seconds.mean():.0f} | {profit.mean():,.0f} | {cost.mean():,.0f} | {share:.0%} |"
        )
    return "\n".join(lines) + "\n"
