"""The pictures of a plan over dates. Those with a row for each name are HTML, so that they break across pages."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from clusterhire.analysis.dated.timeline import Bar, Month, Timeline
from clusterhire.model.api import date_of, day_of
from clusterhire.writers.charts import ACCENT, MUTED, svg_figure

_MOST_MONTHS_NAMED = 8
_SHADES = 10


class Scale(NamedTuple):
    """Days as percentages of a picture's width."""

    first: int
    days: int

    @staticmethod
    def of(timeline: Timeline) -> "Scale":
        return Scale(day_of(timeline.weeks[0]), 7 * len(timeline.weeks))

    def place(self, day: int) -> float:
        return round(100 * max(0, day - self.first) / self.days, 2)

    def months(self) -> list[tuple[float, str]]:
        days = [day for day in range(self.first, self.first + int(0.9 * self.days)) if date_of(day).day == 1]
        days = days[:: len(days) // _MOST_MONTHS_NAMED + 1]
        days = [self.first] * (not days or self.place(days[0]) > 12) + days
        return [(self.place(day), f"{date_of(day):%b %Y}") for day in days]

    def bar(self, bar: Bar) -> tuple[float, float, float]:
        """Where it was due to start, where it starts, and where it ends."""
        return self.place(bar.first_day - 7 * bar.slip), self.place(bar.first_day), self.place(bar.last_day + 1)


def load_gradient(loads: Sequence[float]) -> str:
    """One person's weeks as a CSS background, which is far lighter than a cell for each."""
    stops, done = [], 0
    for shade, run in groupby(None if math.isnan(load) else round(load * _SHADES) for load in loads):
        begin, done = done, done + len(list(run))
        colour = "#e9d8c9" if shade is None else f"{ACCENT}{12 + 243 * shade // _SHADES:02x}"
        stops.append(f"{colour} {100 * begin / len(loads):.1f}% {100 * done / len(loads):.1f}%")
    return f"linear-gradient(90deg,{','.join(stops)})"


def month_chart(months: list[Month], profit: str, with_spend: bool) -> Markup:
    result: list[Markup] = []
    with svg_figure(9, 2.6, "months", result) as figure:
        axes, places, step = figure.subplots(), np.arange(len(months)), len(months) // 13 + 1
        axes.bar(
            places - 0.2 * with_spend, [one.profit for one in months], 0.4, color=ACCENT, label=f"{profit}, before pay"
        )
        if with_spend:
            axes.bar(places + 0.2, [one.spend for one in months], 0.4, color=MUTED, label="Spend")
        axes.set_xticks(places[::step], [f"{date_of(day_of(one.month + '-01')):%b %Y}" for one in months[::step]])
        axes.yaxis.set_major_formatter("{x:,.10g}")
        figure.legend(frameon=False, loc="outside upper right", ncols=2)
    return result[0]
