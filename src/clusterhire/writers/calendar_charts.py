"""The pictures of a plan over dates, as inline SVG."""

from typing import Any

import numpy as np
from markupsafe import Markup

from clusterhire.analysis.dated.timeline import Bar, Month, Timeline
from clusterhire.model.api import day_of
from clusterhire.words import printable
from clusterhire.writers.charts import ACCENT, MUTED, WARM, svg_figure

_MOST_LABELS = 120
_ROW_HEIGHT = 0.19  # inches


def timeline_chart(bars: list[Bar]) -> Markup:
    result: list[Markup] = []
    with svg_figure(9, _height(len(bars)), "timeline", result) as figure:
        axes = figure.subplots()
        rows, first = np.arange(len(bars)), np.array([bar.first_day for bar in bars])
        thick, late = min(8.0, 8.0 * _MOST_LABELS / len(bars)), 7 * np.array([bar.slip for bar in bars])
        axes.hlines(rows, first - late, first, color=WARM, linewidth=min(1.2, thick), linestyles="dotted")
        axes.hlines(rows, first, [bar.last_day + 1 for bar in bars], color=ACCENT, linewidth=thick)
        _label(axes, [bar.project for bar in bars])
        axes.grid(axis="x", alpha=0.25)
    return result[0]


def load_chart(timeline: Timeline) -> Markup:
    from matplotlib.colors import LinearSegmentedColormap

    result: list[Markup] = []
    colours = LinearSegmentedColormap.from_list("load", ["white", ACCENT]).with_extremes(bad="#e9d8c9")
    span = day_of(timeline.weeks[0]), day_of(timeline.weeks[-1]) + 7, len(timeline.people) - 0.5, -0.5
    with svg_figure(9, _height(len(timeline.people)) + 0.5, "load", result) as figure:
        axes = figure.subplots()
        image = axes.imshow(timeline.load, colours, vmin=0, vmax=1, aspect="auto", extent=span, interpolation="none")
        _label(axes, timeline.people)
        scale = axes.inset_axes((0.7, -0.3 / _height(len(timeline.people)), 0.3, 0.1 / _height(len(timeline.people))))
        figure.colorbar(image, scale, orientation="horizontal", format="{x:.0%}")
    return result[0]


def month_chart(months: list[Month], profit: str) -> Markup:
    result: list[Markup] = []
    with svg_figure(9, 2.8, "months", result) as figure:
        axes, places, step = figure.subplots(), np.arange(len(months)), len(months) // 13 + 1
        axes.bar(places - 0.2, [one.profit for one in months], 0.4, color=ACCENT, label=f"{profit}, before pay")
        axes.bar(places + 0.2, [one.spend for one in months], 0.4, color=MUTED, label="Spend")
        axes.set_xticks(places[::step], [one.month for one in months[::step]])
        axes.yaxis.set_major_formatter("{x:,.10g}")
        axes.legend(frameon=False)
    return result[0]


def _height(rows: int) -> float:
    return 0.7 + _ROW_HEIGHT * min(rows, _MOST_LABELS)


def _label(axes: Any, names: list[str]) -> None:
    """Names down the side, and dates along the top. Matplotlib counts days from 1970, as we do."""
    shown = names if len(names) <= _MOST_LABELS else []
    axes.set_yticks(range(len(shown)), [printable(name[:32]) for name in shown], fontsize=8)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.xaxis_date()
    axes.tick_params(top=False, labeltop=True, bottom=False, labelbottom=False, left=False)
