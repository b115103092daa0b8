"""Figures 1 to 7 of the paper, with `search` beside its methods."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from clusterhire.arrays import Floats
from clusterhire.research.protocol import BUDGETS, METHODS, SWEPT, TRADEOFFS
from clusterhire.research.results import Results, interval
from clusterhire.writers.files import write_file

FIGURE_FILES = [f"figure-{number}.png" for number in range(1, 8)]

_LABELS = {"profit": "Total profit", "communication_cost": "Communication cost", "completed": "Completed projects"}
_LOOKS = dict(zip(METHODS, ("o-C0", "s--C1", "^:C7", "D-C2"), strict=True))


def draw_figures(results: Results, folder: Path) -> None:
    from matplotlib.figure import Figure

    figures = []
    for name in _LABELS:
        figures.append(Figure(figsize=(12, 3.1), layout="constrained"))
        for axes, (projects, budgets) in zip(figures[-1].subplots(1, len(BUDGETS)), BUDGETS.items(), strict=True):
            curves = {method: [results.of(name, method, projects, budget) for budget in budgets] for method in METHODS}
            _plot(axes, name, budgets, curves)
            axes.set(xlabel="Budget", title=f"{projects} projects")
    for name in ("profit", "communication_cost"):
        for projects, budget in SWEPT.items():
            figures.append(Figure(figsize=(4.2, 3.1), layout="constrained"))
            axes = figures[-1].subplots()
            curves = {
                method: [results.of(name, method, projects, budget, at) for at in TRADEOFFS] for method in METHODS
            }
            _plot(axes, name, TRADEOFFS, curves)
            axes.set(xlabel="λ", title=f"{projects} projects, budget {budget:,}")
    for figure, file_name in zip(figures, FIGURE_FILES, strict=True):
        figure.axes[0].legend(fontsize=8)
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=100)
        write_file(folder / file_name, image.getvalue())


def _plot(axes: Any, name: str, x: tuple[float, ...], curves: dict[str, list[Floats]]) -> None:
    """Means with 95% bands. As in the paper, Random is left out of the communication cost, which it would flatten."""
    for method, samples in curves.items():
        if method != "random" or name != "communication_cost":
            mean, margin = np.array([interval(sample) for sample in samples]).T
            (line,) = axes.plot(x, mean, _LOOKS[method], label=method, markersize=4)
            if np.isfinite(margin).all():
                axes.fill_between(
                    x, np.maximum(0, mean - margin), mean + margin, color=line.get_color(), alpha=0.2, linewidth=0
                )
    axes.set_ylabel(_LABELS[name])
    axes.grid(alpha=0.25)
