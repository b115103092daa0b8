"""Warns where every table is valid and yet together they make no sense, as with costs in thousands."""

from collections.abc import Iterator

import numpy as np

from clusterhire.arrays import Array
from clusterhire.messages import Message, Part, Remedy, Subject
from clusterhire.model.calendar import pay_for
from clusterhire.model.problem import Data
from clusterhire.model.values import NO_LIMIT, money
from clusterhire.words import amount, count

IMPLAUSIBLE = "implausible-"  # how the code of each of these warnings begins

_HARDLY_ANY = 0.34
_FEWEST_HOURS = 15  # a typical capacity from here on is more like a week's hours than a number of tasks
_PROFIT_PER_COST = (1 / 50, 1000)  # profits run at several costs, so a slip of a thousand either way lands outside
_MOST_BETWEEN_RATES = 8  # a day's pay is 8 times an hour's, and a month's is 22 times a day's
_KINDS_OF_PEOPLE = ("contractors", "staff", "candidates")  # in the model's order


def plausibility_warnings(data: Data, has_real_amounts: bool) -> list[Message]:
    of_money = list(_rates(data)) or list(_scales(data) if has_real_amounts else ())
    return [*_skills(data), *_network(data), *_capacities(data), *of_money]


def _warning(code: str, table: str, *parts: Part) -> Message:
    return Message(f"{IMPLAUSIBLE}{code}", "CHECK THE TABLES. ", *parts, subjects=(Subject("table", table),))


def _skills(data: Data) -> Iterator[Message]:
    needs = data.projects if data.calendar is None else data.calendar.roles
    wanted, holders = needs.skills.items, data.experts.holders
    highest = np.zeros(len(data.skills))
    held = holders.sizes() > 0
    highest[held] = np.maximum.reduceat(data.experts.level, holders.start[:-1][held]) if held.any() else 0
    distinct = np.flatnonzero(np.bincount(wanted))
    if not len(distinct):
        yield _warning(
            "no-skills-required",
            "projects",
            "No project requires any skill, so a plan would take them all and hire nobody.",
        )
    elif held[distinct].mean() < _HARDLY_ANY:
        yield _warning(
            "skills-disagree",
            "experts",
            f"The projects ask for {count(len(distinct), 'skill')}, ",
            f"and the experts have {held[distinct].sum():,} of them. ",
            "See that both tables use the same names, or name the right column with ",
            Remedy("column", "skills=HEADER"),
            ".",
        )
    elif (highest[wanted] >= needs.level)[held[wanted]].mean() < _HARDLY_ANY:
        yield _warning(
            "levels-unmet",
            "experts",
            f"Projects ask for levels up to {needs.level.max():g}, and hardly any is met. ",
            "See that both tables use one scale, or name the experts' levels with ",
            Remedy("column", "level=HEADER"),
            ".",
        )
    elif 0 < needs.level.max() <= 10 and 2 * (highest > 10).sum() > held.sum():
        yield _warning(
            "scales-differ",
            "experts",
            f"Experts have levels up to {highest.max():g} and projects ask for {needs.level.max():g} at most. ",
            "Use one scale.",
        )


def _network(data: Data) -> Iterator[Message]:
    if data.network is None:
        return
    linked, nodes, experts = int((data.node >= 0).sum()), len(data.network.names), len(data.node)
    if linked < min(2, experts) or linked < _HARDLY_ANY * min(nodes, experts):
        yield _warning(
            "network-of-strangers",
            "collaborations",
            f"The network joins {linked:,} of the {experts:,} experts, so it says next to nothing about them. ",
            "It must refer to people by their names, e-mail addresses or ids in the experts' table.",
        )


def _capacities(data: Data) -> Iterator[Message]:
    limits = data.experts.capacity[data.experts.capacity < NO_LIMIT]
    if len(limits) and (typical := np.median(limits)) >= _FEWEST_HOURS:
        usual = (limits % 5 == 0) | (limits % 4 == 0) | ((limits >= 35) & (limits <= 42))
        if usual.mean() > 0.8:
            yield _warning(
                "capacity-like-hours",
                "experts",
                f"A typical capacity is {typical:g}, which looks like hours or a percentage. ",
                "A capacity counts the tasks that a person can take. Use ",
                Remedy("column", "capacity="),
                " to do without it.",
            )


def _rates(data: Data) -> Iterator[Message]:
    """One column may have salaries for staff and day rates for contractors."""
    if (calendar := data.calendar) is None:
        return
    by_kind = {name: _typical(calendar.rate[calendar.kind == kind]) for kind, name in enumerate(_KINDS_OF_PEOPLE)}
    rates = sorted((rate, name) for name, rate in by_kind.items() if rate)
    if rates and rates[-1][0] > _MOST_BETWEEN_RATES * rates[0][0]:
        low, high = (f"{amount(money(rate))} for {name}" for rate, name in (rates[0], rates[-1]))
        yield _warning(
            "rates-out-of-scale",
            "experts",
            f"A typical day's pay is {high} and {low}. ",
            "Give any rate that is not by the day its unit, as in 60000 per year.",
        )


def _scales(data: Data) -> Iterator[Message]:
    cost, profit = data.fee, data.projects.profit
    if (calendar := data.calendar) is not None and calendar.rate.any() and len(calendar.effort):
        cost = pay_for(np.median(calendar.rate[calendar.rate > 0]), calendar.effort)
    usual_cost, usual_profit = _typical(cost), _typical(profit)
    if usual_cost and usual_profit and not _PROFIT_PER_COST[0] <= usual_profit / usual_cost <= _PROFIT_PER_COST[1]:
        yield _warning(
            "amounts-out-of-scale",
            "projects",
            f"A typical cost is {amount(money(usual_cost))} and a typical profit {amount(money(usual_profit))}. ",
            "See that both are in one unit, and that neither is in thousands.",
        )


def _typical(cents: Array) -> int:
    return int(np.median(cents[cents > 0])) if cents.any() else 0
