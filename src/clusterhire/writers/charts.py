"""Charts as inline SVG. A point or a person links to `#plan-N` or `#expert-N`, which the page may act on."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from markupsafe import Markup

from clusterhire.analysis.team_map import TeamMap
from clusterhire.model.api import Series, profit_word
from clusterhire.words import printable

INK, ACCENT, MUTED, WARM = "#1d2b33", "#1f6f80", "#9aa8b0", "#c8662a"
_MOST_LABELS = 45
_STYLE: Any = {
    "svg.fonttype": "none",
    "font.size": 9,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": MUTED,
}
_drawing = threading.Lock()  # Matplotlib's settings are global


@contextmanager
def svg_figure(width: float, height: float, name: str, result: list[Markup]) -> Iterator[Any]:
    import warnings

    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with _drawing, rc_context(_STYLE | {"svg.hashsalt": name}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, with its own fonts
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    # Matplotlib escapes all text. Links must stay in the page, and ids must not repeat between charts.
    svg = text.getvalue().replace(' target="_blank"', "").replace('<g id="', f'<g id="{name}-')
    result.append(Markup(svg[svg.index("<svg") :]))


def series_chart(series: Series) -> Markup:
    result: list[Markup] = []
    plans, frontier = series.plans, series.kind == "frontier"
    x = [plan.communication_cost if frontier else plan.budget or 0 for plan in plans]
    panels: dict[str, list[float]] = {profit_word(*plans): [plan.profit for plan in plans]}
    if not frontier:
        panels["Communication cost"] = [plan.communication_cost for plan in plans]
        panels["Projects"] = [len(plan.projects) for plan in plans]
    with svg_figure(9, 3.2, series.kind, result) as figure:
        grid = figure.subplots(1, len(panels), squeeze=False, width_ratios=[1.6, 1, 1][: len(panels)])[0]
        for axes, (label, y) in zip(grid, panels.items(), strict=True):
            axes.step(x, y, where="post", color=MUTED, linewidth=1.2)
            for at, plan in enumerate(plans):
                marked = plan is series.paper_optimum
                axes.plot(
                    x[at],
                    y[at],
                    "D" if marked else "o",
                    color=WARM if marked else ACCENT,
                    markersize=7,
                    url=f"#plan-{at}",
                )
                if marked:
                    axes.annotate(
                        "the paper's optimum", (x[at], y[at]), (9, -3), textcoords="offset points", color=WARM
                    )
            axes.set(xlabel="Communication cost (lower is a closer team)" if frontier else "Budget", ylabel=label)
            axes.locator_params(nbins=8 if frontier else 4, integer=label == "Projects")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter("{x:,.10g}")
            axes.grid(alpha=0.25)
    return result[0]


def team_chart(team: TeamMap) -> Markup:
    from matplotlib.collections import LineCollection

    result: list[Markup] = []
    crowded = len(team.names) > _MOST_LABELS
    degree = [sum(at in link for link in team.links) for at in range(len(team.names))]
    labelled = set(sorted(range(len(degree)), key=lambda at: -degree[at])[: 14 if crowded else None])
    with svg_figure(9, 6.5 if crowded else 4.2, "team", result) as figure:
        axes = figure.subplots()
        axes.add_collection(
            LineCollection([team.places[list(link)] for link in team.links], colors=MUTED, linewidths=0.9)
        )
        for at, (name, place, hire) in enumerate(zip(team.names, team.places, team.hire_number, strict=True)):
            hired = hire is not None
            style = (
                {"color": ACCENT, "url": f"#expert-{hire}"} if hired else {"color": MUTED, "markerfacecolor": "white"}
            )
            axes.plot(*place, "o", markersize=(10 if hired else 7) * (0.6 if crowded else 1), **style)
            if at in labelled:
                halo = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}
                words = {
                    "ha": "center",
                    "color": INK if hired else "#66757e",
                    "fontsize": 7.5 if crowded else 9,
                    "bbox": halo,
                }
                axes.annotate(
                    printable(name[:28]), place, (0, 6 if crowded else 8), textcoords="offset points", **words
                )
        axes.margins(0.08)
        axes.set_axis_off()
    return result[0]
