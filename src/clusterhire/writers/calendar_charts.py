"""The pictures of a plan over dates. Those with a row for each name are HTML, so that they break across pages."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from clusterhire.analysis.dated.months import Month
from clusterhire.analysis.dated.timeline import Bar, Timeline
from clusterhire.analysis.shared.money import spend_word
from clusterhire.model.api import DatedAssignment, Plan, date_of, day_of, profit_word
from clusterhire.words import month_in_words
from clusterhire.writers.charts import ACCENT, MUTED, WARM, svg_figure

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

    def task(self, task: DatedAssignment) -> tuple[float, float]:
        return self.place(day_of(task.start)), self.place(day_of(task.end) + 1)


def load_gradient(loads: Sequence[float]) -> str:
    """One person's weeks as a CSS background, which is far lighter than a cell for each."""
    stops, done = [], 0
    for shade, run in groupby(None if math.isnan(load) else round(load * _SHADES) for load in loads):
        begin, done = done, done + len(list(run))
        colour = "#e9d8c9" if shade is None else f"{ACCENT}{12 + 243 * shade // _SHADES:02x}"
        stops.append(f"{colour} {100 * begin / len(loads):.1f}% {100 * done / len(loads):.1f}%")
    return f"linear-gradient(90deg,{','.join(stops)})"


def month_chart(months: list[Month], plan: Plan, with_pay: bool) -> Markup:
    result: list[Markup] = []
    with svg_figure(9, 2.6, "months", result) as figure:
        axes, places, step = figure.subplots(), np.arange(len(months)), len(months) // 13 + 1
        earned = [one.profit for one in months]
        axes.bar(places - (0.2 if with_pay else 0), earned, 0.4, color=ACCENT, label=profit_word(plan))
        payroll = [one.payroll for one in months]
        if with_pay and any(payroll):
            axes.bar(places + 0.2, payroll, 0.4, color=MUTED, label="Payroll")
        if with_pay:
            colour = WARM if any(payroll) else MUTED
            axes.bar(places + 0.2, [one.spend for one in months], 0.4, payroll, color=colour, label=spend_word(plan))
        axes.set_xticks(places[::step], [month_in_words(one.month) for one in months[::step]])
        axes.yaxis.set_major_formatter("{x:,.10g}")
        figure.legend(frameon=False, loc="outside upper right", ncols=3)
    return result[0]
