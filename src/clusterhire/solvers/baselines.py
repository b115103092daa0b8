"""Runs the paper's three methods, and takes the price of distance from one of them."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from clusterhire.arrays import ints
from clusterhire.model.dated_staffing import DatedStaffing
from clusterhire.model.draft import Draft
from clusterhire.model.objective import Objective, derived_price, overriding_price
from clusterhire.model.values import money
from clusterhire.network.distances import Distances
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.undated.paper.expert_pick import expert_pick
from clusterhire.solvers.undated.paper.project_pick import project_pick
from clusterhire.solvers.undated.paper.random_groups import random_groups

_SHARE_FOR_A_BOUND = 0.05
_MOST_PARTS_OF_A_LINK = 10_000


def baseline(request: Request, method: str, tradeoff: float, should_stop: Callable[[], bool]) -> Draft:
    instance, distances, data = request.instance, request.distances, request.data
    if method == "random":
        weights = tradeoff / max(1, data.projects.profit.sum()), 1 - tradeoff
        return random_groups(
            instance, data.experts.cost, request.available, distances, weights, request.seed, should_stop
        )
    return (expert_pick if method == "expert-pick" else project_pick)(instance, distances, tradeoff, should_stop)


def objective_of(request: Request, control: Control) -> tuple[Objective, Draft | None]:
    """The objective, and the plan that its price was taken from if there is one."""
    reference = None
    data, distances, tradeoff = request.data, request.distances, request.tradeoff
    all_profit = money(data.projects.profit.sum()) or 1
    if tradeoff is None:
        price = request.distance_price or 0.0
    elif tradeoff == 1 or not distances.present:
        price = 0.0
    elif tradeoff == 0:
        least, most = request.dated_instance.charge_range if data.needs_format_3 else (0, 0)
        at_stake = all_profit + money(request.budget) * request.net + money(int(most - least))
        # Without dates the search ranks by closeness itself. Over dates it has only this price to go by.
        price = overriding_price(at_stake, distances.unit if data.calendar is None else _least_difference(distances))
    elif data.calendar is not None:
        price = derived_price(tradeoff, *_each_project_alone(request), all_profit, distances.unit)
    else:
        reference = _reference_plan(request, control)
        profit = money(data.projects.profit[reference.projects].sum())
        communication, _ = distances.communication(reference.hired)
        price = derived_price(tradeoff, profit, communication, all_profit, distances.unit)
    return Objective(price, request.net, tradeoff, request.paper_tradeoff), reference


def _least_difference(distances: Distances) -> float:
    """The greatest length of which every distance is a multiple, so that no two communication costs differ by less.

    It is never under a set share of the shortest link, since its price would then drown the money in rounding.
    """
    parts, lengths = 1, distances.network.length
    if len(np.unique(distances.component)) > 1:
        lengths = np.append(lengths, distances.unreachable)
    for length in np.unique(lengths) / distances.unit:
        parts = math.lcm(parts, Fraction(length).limit_denominator(100 * _MOST_PARTS_OF_A_LINK).denominator)
        if parts >= _MOST_PARTS_OF_A_LINK:
            break
    return distances.unit / min(parts, _MOST_PARTS_OF_A_LINK)


def _reference_plan(request: Request, control: Control) -> Draft:
    """Project-Pick's. Under a short time limit it may be the only plan, so it grows while it can be measured."""
    distances = request.distances

    def are_enough(hires: int) -> bool:
        return distances.seconds_to_measure(hires) > control.remaining - _SHARE_FOR_A_BOUND * (control.time_limit or 0)

    return project_pick(request.instance, distances, 1.0, control.should_stop, are_enough)


def _each_project_alone(request: Request) -> tuple[float, float]:
    """Project-Pick has no dates. In its place stands every project, with its cheapest team at its first start."""
    instance = request.dated_instance
    possible = np.flatnonzero(instance.possible)
    projects, first = np.unique(instance.start_project[possible], return_index=True)
    seats = [
        (instance.roles.items[role], person)
        for project, start in zip(projects, possible[first], strict=True)
        for role in range(instance.roles.start[project], instance.roles.start[project + 1])
        for person in instance.able_people(int(instance.slot_of(role, start)))[: instance.heads[role]]
        if person != instance.open_person
    ]
    roles, people = ints(seats).reshape(-1, 2).T
    draft = Draft(ints(), projects, request.data.dated.whole_tasks(roles, people, 0).rows)
    communication, _ = DatedStaffing(request.data).communication(draft, request.distances)
    return money(request.data.projects.profit[projects].sum()), communication
