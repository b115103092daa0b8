"""A forecast's pictures: demand against capacity, the spread of the margin, and a heat map of shortage."""

from collections import defaultdict

import numpy as np
from markupsafe import Markup

from clusterhire.analysis.forecast.result import Forecast, Shortage
from clusterhire.arrays import Floats, Ints
from clusterhire.words import month_in_words
from clusterhire.writers.charts import ACCENT, INK, MUTED, WARM, svg_figure
from clusterhire.writers.forecast_brief import ForecastBrief


def fan_chart(forecast: Forecast) -> Markup:
    result: list[Markup] = []
    months = forecast.months * (2 if len(forecast.months) == 1 else 1)  # one month is drawn as a band
    places, step = np.arange(len(months)), len(months) // 7 + 1
    low, middle, high = np.array([one.demand for one in months]).reshape(-1, 3).T
    own, everyone = [one.capacity for one in months], [one.with_contractors for one in months]
    with svg_figure(5.2, 3, "fan", result) as figure:
        axes = figure.subplots()
        axes.fill_between(places, low, high, color=ACCENT, alpha=0.25, linewidth=0, label="Demand, 8 in 10")
        axes.plot(places, middle, color=ACCENT, linewidth=2, label="Median")
        if any(own):
            axes.plot(places, own, color=INK, linewidth=1.3, label="Staff and hires")
        if everyone != own:
            axes.plot(places, everyone, color=WARM, linewidth=1.3, linestyle="dashed", label="With contractors")
        axes.set_xticks(places[::step], [month_in_words(one.month) for one in months[::step]])
        axes.set(ylabel="Days", ylim=(0, None))
        axes.yaxis.set_major_formatter("{x:,.10g}")
        axes.grid(axis="y", color=MUTED, alpha=0.25)
        figure.legend(frameon=False, loc="outside upper center", ncols=4, fontsize=8, columnspacing=1, handlelength=1.4)
    return result[0]


def spread_of(brief: ForecastBrief) -> tuple[Ints, Floats]:
    """A histogram of the margins: its counts, and its edges."""
    margins = list(map(brief.margin, brief.forecast.values))
    return np.histogram(margins, min(20, 1 + int(np.sqrt(len(margins)))))


def spread_chart(brief: ForecastBrief) -> Markup:
    result: list[Markup] = []
    forecast, (counts, edges) = brief.forecast, spread_of(brief)
    with svg_figure(5.2, 3, "spread", result) as figure:
        axes = figure.subplots()
        axes.bar(edges[:-1], counts / counts.sum(), 0.92 * np.diff(edges), align="edge", color=ACCENT, alpha=0.55)
        axes.axvline(brief.margin(forecast.mean), color=INK, linewidth=1.6, label="Expected")
        for value, label in ((forecast.low, "10th and 90th percentiles"), (forecast.high, None)):
            axes.axvline(brief.margin(value), color=WARM, linewidth=1.3, linestyle="dashed", label=label)
        axes.set(ylabel="Share of outcomes")
        axes.locator_params(nbins=4)
        axes.xaxis.set_major_formatter("{x:,.10g}")
        axes.yaxis.set_major_formatter("{x:.0%}")
        figure.legend(frameon=False, loc="outside upper center", ncols=2, fontsize=8, handlelength=1.4)
    return result[0]


def heat_map(forecast: Forecast) -> dict[str, list[Shortage]]:
    """By skill, with a cell for each month. Only skills that may run short are there, and the shortest come first."""
    rows = defaultdict[str, list[Shortage]](list)
    for one in forecast.shortages:
        rows[one.skill].append(one)
    weights = {skill: sum(one.chance * (1 + one.days_short[2]) for one in own) for skill, own in rows.items()}
    return {skill: rows[skill] for skill in sorted(filter(weights.get, rows), key=lambda skill: -weights[skill])}
