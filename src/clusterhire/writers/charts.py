"""Charts as inline SVG. A point or a person links to `#plan-N` or `#expert-N`, which the page may act on."""

import io
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from markupsafe import Markup

from clusterhire.analysis.shared.roster import average_distance
from clusterhire.analysis.undated.team_map import TeamMap
from clusterhire.model.api import Series
from clusterhire.words import printable
from clusterhire.writers.series import plotted

INK, ACCENT, MUTED, WARM = "#1d2b33", "#1f6f80", "#9aa8b0", "#c8662a"
_QUIET = "#566570"
# The page has a dark mode, in which these take other values.
_VARIABLES = {INK: "ink", "#000000": "ink", _QUIET: "quiet", ACCENT: "accent", "#ffffff": "paper"}
_STYLED_COLOUR = re.compile(r"(?<=fill: )#\w{6}|(?<=stroke: )#\w{6}")
_STYLE_ATTRIBUTE = re.compile(r'<[^>]* style="[^"]*"')
_MOST_LABELS = 45
_IN_ORDER = "Plan, by rising budget"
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
    # The tables beside a chart say the same to a screen reader, and offer the same links to the keyboard.
    svg = text.getvalue().replace(' target="_blank"', "").replace('<g id="', f'<g id="{name}-')
    svg = _STYLE_ATTRIBUTE.sub(lambda tag: _STYLED_COLOUR.sub(_as_variable, tag[0]), svg[svg.index("<svg") :])
    result.append(
        Markup(svg.replace("<svg", '<svg aria-hidden="true"', 1).replace("<a xlink", '<a tabindex="-1" xlink'))
    )


def _as_variable(colour: re.Match[str]) -> str:
    return f"var(--{_VARIABLES[colour[0]]})" if colour[0] in _VARIABLES else colour[0]


def series_chart(series: Series, with_pay: bool = True) -> Markup:
    """Dots with no line between them, since nothing is known of what lies between."""
    result: list[Markup] = []
    plans, (across, x) = series.plans, _across(series, with_pay)
    name, figures = plotted(series, not with_pay)
    panels: dict[str, Sequence[float | None]] = {
        name: figures,
        "Team size": [len(plan.hired) for plan in plans],
    }
    if any(plan.communication_cost for plan in plans):
        panels["Average distance"] = list(map(average_distance, plans))
    with svg_figure(9, 3.2, series.kind, result) as figure:
        grid = figure.subplots(1, len(panels), sharex=True, width_ratios=[1.6, 1, 1][: len(panels)])
        for axes, (label, y) in zip(grid, panels.items(), strict=True):
            for at, plan in enumerate(plans):
                marked = plan is series.paper_optimum
                style = {"marker": "D", "color": WARM} if marked else {"marker": "o", "color": ACCENT}
                if y[at] is not None:
                    axes.plot(x[at], y[at], markersize=7, url=f"#plan-{at}", **style)
            axes.set(xlabel=across, ylabel=label)
            axes.locator_params(axis="x", nbins=3, integer=across == _IN_ORDER)
            axes.locator_params(axis="y", nbins=5, integer=label == "Team size")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter("{x:,.10g}")
            axes.grid(color=MUTED, alpha=0.25)
    return result[0]


def _across(series: Series, with_pay: bool) -> tuple[str, Sequence[float]]:
    """The label of the x axis, and each plan's place on it."""
    if series.kind == "frontier":
        return "Communication cost", [plan.communication_cost for plan in series.plans]
    if with_pay:
        return "Budget", [plan.budget or 0 for plan in series.plans]
    return _IN_ORDER, range(1, len(series.plans) + 1)


def team_chart(team: TeamMap) -> Markup:
    from matplotlib.collections import LineCollection

    result: list[Markup] = []
    crowded = len(team.names) > _MOST_LABELS
    degree = [sum(at in link for link in team.links) for at in range(len(team.names))]
    labelled = set(sorted(range(len(degree)), key=lambda at: -degree[at])[: 14 if crowded else None])
    with svg_figure(9, 6.5 if crowded else 4.2, "team", result) as figure:
        axes = figure.subplots()
        for is_direct, line in ((False, (MUTED, 0.9, "dashed")), (True, (ACCENT, 1.2 if crowded else 1.8, "solid"))):
            ends = [team.places[list(link)] for link in team.links if team.is_between_hires(link) == is_direct]
            axes.add_collection(LineCollection(ends, colors=line[0], linewidths=line[1], linestyles=line[2]))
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
                    "color": INK if hired else _QUIET,
                    "fontsize": 7.5 if crowded else 9,
                    "bbox": halo,
                }
                axes.annotate(
                    printable(name[:28]), place, (0, 6 if crowded else 8), textcoords="offset points", **words
                )
        axes.margins(0.08)
        axes.set_axis_off()
    return result[0]
