"""A frontier or a sweep, in the sentences and columns that every format shares."""

from dataclasses import replace
from itertools import pairwise

from clusterhire.analysis.shared.changes import changes_between, charges_change, in_words
from clusterhire.analysis.shared.money import (
    earnings,
    earnings_word,
    is_in_a_firms_words,
    margin,
    payroll_period,
    score,
    score_word,
)
from clusterhire.analysis.shared.terms import under_rules, with_conditions
from clusterhire.model.api import Constraints, Problem, Series, data_of, profit_word
from clusterhire.words import amount, count, days, listing, signed
from clusterhire.writers.summary import STOPS


def series_headline(series: Series, problem: Problem | None = None, hide_pay: bool = False) -> str:
    """With the problem, it names the rules too."""
    last = series.plans[-1] if series.plans else None
    order = "the smallest budget to the largest"
    constraints = last.constraints if last else Constraints()
    if series.kind == "frontier":
        aim = "margin" if last and is_in_a_firms_words(last) else "profit"
        order = f"the lowest communication cost to the highest {aim}"
        constraints = replace(constraints, max_communication=None)
    pins = with_conditions(constraints, last)
    rules = under_rules(data_of(problem), series.plans[-1]) if problem and series.plans else ""
    rules = f",{rules}" if rules else ""
    budgets = count(len(series.unmet), "budget") if hide_pay else listing(list(map(amount, series.unmet)))
    unmet = f" No plan met the constraints at {budgets}." if series.unmet else ""
    stop = f" The run was {STOPS[series.stopped_by]}." if series.stopped_by in STOPS else ""
    headline = f"{count(len(series.plans), 'plan')}, from {order}{rules}{pins}.{unmet}{stop}"
    if last and last.open_rate is None and len({plan.open_days for plan in series.plans}) > 1:
        headline += " Fewer open days come before money."
    if problem and last and last.payroll and last.net:
        headline += f" The payroll is {amount(last.payroll)} {payroll_period(data_of(problem))}."
    return headline


def series_notes(series: Series) -> list[str]:
    """For each plan: the paper's optimum on a frontier, or what the step up to it buys in a sweep."""
    if series.kind == "frontier":
        return ["the paper's optimum" * (plan is series.paper_optimum) for plan in series.plans]
    notes = [""] * len(series.plans[:1])
    for before, after in pairwise(series.plans):
        changes = replace(changes_between(before, after), hired=(), released=())
        gain = signed(round(after.profit - before.profit, 2), amount)
        charges = charges_change(before, after)
        if changes.taken or changes.dropped:
            charged = f", {signed(charges, amount)} charges" if charges else ""
            notes.append(f"{gain} {profit_word(after).lower()}{charged}: {in_words(changes)}")
        else:
            gains = {
                f"{days(before.open_days - after.open_days)} fewer open": after.open_days < before.open_days,
                "a closer team": after.communication_cost < before.communication_cost,
                "lower charges": charges < 0,
            }
            notes.append(" and ".join(name for name, holds in gains.items() if holds) or "nothing more")
    return notes


def plotted(series: Series, hide_pay: bool) -> tuple[str, list[float]]:
    """The figure that stands for each plan in a chart, after its name. For a frontier it is the one that is traded."""
    plans = series.plans
    if series.kind == "frontier" and not hide_pay:
        return earnings_word(*plans), list(map(earnings, plans))
    return profit_word(*plans), [plan.profit for plan in plans]


def money_columns(series: Series, hide_pay: bool) -> dict[str, list[float]]:
    """By header, what follows the spend in a chart's table. One header means one sum, in either kind of series."""
    plans, is_charged = series.plans, any(plan.charges for plan in series.plans)
    columns = _margins(series, hide_pay)
    if is_charged:
        columns["Charges"] = [plan.charges or 0 for plan in plans]
    if not hide_pay and (is_charged or plans[0].net):
        columns[earnings_word(*plans)] = list(map(earnings, plans))
    if not hide_pay and is_charged and any(plan.distance_price for plan in plans):
        header = score_word(*plans) if is_in_a_firms_words(*plans) else "Value, after the price of distance"
        columns[header] = list(map(score, plans))
    return columns | _open_days(series)


def closing_columns(series: Series, hide_pay: bool) -> dict[str, list[float]]:
    """The same for the terminal and the workbook, which have room for one figure after the charges."""
    plans, columns = series.plans, _margins(series, hide_pay)
    if any(plan.charges for plan in plans):
        columns["Charges"] = [plan.charges or 0 for plan in plans]
        columns |= {} if hide_pay else {score_word(*plans): list(map(score, plans))}
    return columns | _open_days(series)


def _margins(series: Series, hide_pay: bool) -> dict[str, list[float]]:
    plans = series.plans
    if hide_pay or not plans or not is_in_a_firms_words(*plans):
        return {}
    payroll = {"Payroll": [plan.payroll for plan in plans]} if plans[0].payroll else {}
    return payroll | {"Margin": list(map(margin, plans))}


def _open_days(series: Series) -> dict[str, list[float]]:
    open_days = [round(plan.open_days, 2) for plan in series.plans]
    return {"Open days": open_days} if any(open_days) else {}
