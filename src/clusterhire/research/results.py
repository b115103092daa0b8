"""The rows of an experiment, by setting, with confidence intervals."""

from collections import defaultdict
from typing import Any

import numpy as np

from clusterhire.arrays import Floats
from clusterhire.research.protocol import tradeoff_of


class Results:
    def __init__(self, rows: list[dict[str, Any]]) -> None:
        self.rows = rows
        self._by_setting = defaultdict(list)
        for row in sorted(rows, key=lambda row: row["run"]):
            self._by_setting[row["method"], row["projects"], row["budget"], row["tradeoff"]].append(row)

    def of(self, figure: str, method: str, projects: int, budget: int, tradeoff: float | None = None) -> Floats:
        """One value for each run, in order, so that two methods can be compared on the same projects."""
        return np.array(
            [row[figure] for row in self._by_setting[method, projects, budget, tradeoff or tradeoff_of(method)]], float
        )


def interval(values: Floats) -> tuple[float, float]:
    """The mean, and the half-width of its 95% confidence interval by Student's t."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return float(values.mean()), float("inf")
    return float(values.mean()), float(stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / np.sqrt(len(values)))
