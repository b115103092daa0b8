"""The Lagrangian relaxation of the profit problem, and the prices that solve it.

Projects pay for their requirements and experts are paid for them, at a price for *cover* (having a holder on the
team) and a price for each *task* (which capacity limits). Projects and experts then decide apart, the experts as a
fractional knapsack. Whatever the prices, the total is a ceiling on profit. The volume algorithm (Barahona and Anbil,
2000) lowers it toward that of the linear relaxation.
"""

from typing import Any, NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints, Ragged
from clusterhire.compiled import inline, inner, kernel, row_of
from clusterhire.solvers.undated.instance.arrays import Instance

FREE, OUT, IN = 0, 1, 2


class Relaxation(NamedTuple):
    """Prices are one array: cover for each requirement, then a task for each need."""

    needs: Ragged
    headcount: Floats
    profit: Floats
    decided: Ints  # by project: FREE, OUT or IN
    abilities: Ragged
    cost: Floats
    capacity: Floats
    surcharge: Floats  # by expert: charged on top of the cost, outside the budget
    forced: Flags
    most_tasks: Floats  # by need: how many of its tasks one person could take
    budget: float
    # Filled by each evaluation:
    earned: Floats  # by expert, less the surcharge
    taken: Floats
    need_price: Floats
    supply: Floats  # holders hired for each need, then tasks offered
    order: Ints
    last_price: Floats  # of budget, as its only item

    @staticmethod
    def of(instance: Instance, budget: float, forced: Flags, decided: Ints, surcharge: Floats) -> "Relaxation":
        people, needs = len(instance.people), instance.need_count
        given = (
            instance.needs,
            instance.headcount.astype(float),
            instance.profit.astype(float),
            decided,
            instance.abilities,
        )
        experts = instance.cost.astype(float), instance.capacity.astype(float), surcharge, forced
        filled: tuple[Any, Any, Any, Any, Any, Any] = (
            np.zeros(people),
            np.zeros(len(decided)),
            np.zeros(needs),
            np.zeros(2 * needs),
            np.zeros(people, np.int64),
            np.zeros(1),
        )
        return Relaxation(*given, *experts, instance.wanted_by.sizes().astype(float), float(budget), *filled)


@inline
def _task_income(relaxation: Relaxation, task_price: Floats, expert: int, share: float) -> float:
    """What the expert's capacity earns on the best-paid tasks. Their supply grows by `share` of what they take."""
    left, income, ceiling, last = relaxation.capacity[expert], 0.0, np.inf, -1
    while left > 0:
        best, price = -1, -1.0
        for need in row_of(relaxation.abilities, expert):
            after_last = task_price[need] < ceiling or (task_price[need] == ceiling and need > last)
            if after_last and task_price[need] > price:
                best, price = need, task_price[need]
        if best < 0 or (price == 0 and share == 0):
            break
        tasks = min(left, relaxation.most_tasks[best])
        relaxation.supply[len(task_price) + best] += share * tasks
        left, income, ceiling, last = left - tasks, income + tasks * price, price, best
    return income


@inner
def _budget_price(relaxation: Relaxation, least: float, budget: float) -> tuple[float, float]:
    """The fractional knapsack's critical earnings per cost, by quickselect; 0 unless it is above `least`.

    Also returns the share of those at exactly that ratio who fit.
    """
    low = high = 0
    for expert in range(len(relaxation.cost)):
        relaxation.order[high] = expert
        is_open = (relaxation.cost[expert] > 0) & (not relaxation.forced[expert])
        high += is_open & (relaxation.earned[expert] / relaxation.cost[expert] > least)
    while low < high:
        middle = relaxation.order[(low + high) // 2]
        pivot, above, at, below = relaxation.earned[middle] / relaxation.cost[middle], low, low, high
        cost_above = cost_equal = 0.0
        while at < below:
            expert = relaxation.order[at]
            ratio = relaxation.earned[expert] / relaxation.cost[expert]
            if ratio > pivot:
                relaxation.order[at], relaxation.order[above] = relaxation.order[above], expert
                above, at, cost_above = above + 1, at + 1, cost_above + relaxation.cost[expert]
            elif ratio < pivot:
                below -= 1
                relaxation.order[at], relaxation.order[below] = relaxation.order[below], expert
            else:
                at, cost_equal = at + 1, cost_equal + relaxation.cost[expert]
        if cost_above > budget:
            high = above
        elif cost_above + cost_equal > budget:
            return pivot, (budget - cost_above) / cost_equal
        else:
            low, budget = below, budget - cost_above - cost_equal
    return 0.0, 0.0


@inner
def _experts_answer(relaxation: Relaxation, task_price: Floats) -> tuple[float, float]:
    """The experts' total, and the price of budget."""
    budget, total = relaxation.budget, 0.0
    for expert in range(len(relaxation.cost)):
        earned, tasks, income = -relaxation.surcharge[expert], 0.0, 0.0
        for need in row_of(relaxation.abilities, expert):
            earned += relaxation.need_price[need]
            if task_price[need] > 0:
                tasks, income = (
                    tasks + relaxation.most_tasks[need],
                    income + relaxation.most_tasks[need] * task_price[need],
                )
        earned += income if tasks <= relaxation.capacity[expert] else _task_income(relaxation, task_price, expert, 0.0)
        relaxation.earned[expert] = earned
        if relaxation.forced[expert]:
            budget -= relaxation.cost[expert]
    # The price seldom falls far, and few earn nearly as much as it.
    price, critical_share = _budget_price(relaxation, 0.8 * relaxation.last_price[0], max(budget, 0.0))
    if price == 0 and relaxation.last_price[0] > 0:
        price, critical_share = _budget_price(relaxation, 0.0, max(budget, 0.0))
    relaxation.last_price[0] = price
    for expert in range(len(relaxation.cost)):
        ratio = relaxation.earned[expert] / relaxation.cost[expert]
        share = 1.0 if relaxation.forced[expert] or ratio > price else critical_share if ratio == price else 0.0
        if share > 0:
            total += share * relaxation.earned[expert]
            _task_income(relaxation, task_price, expert, share)
            for need in row_of(relaxation.abilities, expert):
                relaxation.supply[need] += share
    return total, price


@inner
def _evaluate(relaxation: Relaxation, prices: Floats, slope: Floats) -> tuple[float, float]:
    """The ceiling at these prices and the price of budget. `slope` becomes demand less supply."""
    requirements, needs, total = len(relaxation.headcount), len(relaxation.need_price), 0.0
    task_price = prices[requirements:]
    for need in range(needs):
        relaxation.need_price[need] = relaxation.supply[need] = relaxation.supply[needs + need] = slope[
            requirements + need
        ] = 0.0
    for project in range(len(relaxation.profit)):
        margin = relaxation.profit[project]
        for at in range(relaxation.needs.start[project], relaxation.needs.start[project + 1]):
            margin -= relaxation.headcount[at] * (prices[at] + task_price[relaxation.needs.items[at]])
            relaxation.need_price[relaxation.needs.items[at]] += prices[at]
        relaxation.taken[project] = relaxation.decided[project] == IN or (
            relaxation.decided[project] == FREE and margin > 0
        )
        total += margin * relaxation.taken[project]
    income, budget_price = _experts_answer(relaxation, task_price)
    for project in range(len(relaxation.profit)):
        for at in range(relaxation.needs.start[project], relaxation.needs.start[project + 1]):
            slope[at] = (
                relaxation.headcount[at] * relaxation.taken[project] - relaxation.supply[relaxation.needs.items[at]]
            )
            slope[requirements + relaxation.needs.items[at]] += relaxation.headcount[at] * relaxation.taken[project]
    for need in range(needs):
        slope[requirements + need] -= relaxation.supply[needs + need]
    return total + income, budget_price


@kernel
def improve_prices(
    relaxation: Relaxation, best: Floats, scale: Floats, rounds: int, stride: float
) -> tuple[float, float, Floats]:
    """Move `best` in place toward a lower ceiling, each price at its `scale`.

    Returns that ceiling, the price of budget, and how often each project was taken. `earned` is left as at `best`.
    """
    trial, slope, direction = best.copy(), np.empty(len(best)), np.empty(len(best))
    taken, ceiling, failures = np.empty(len(relaxation.profit)), np.inf, 0
    for step in range(rounds + 1 + (rounds > 0)):
        # If they may have moved, the last evaluation is at the best prices again.
        total, budget_price = _evaluate(relaxation, best if step > rounds else trial, slope)
        blend = max(1 / (step + 1), 0.08)
        for at in range(len(best)):
            direction[at] = slope[at] if step == 0 else blend * slope[at] + (1 - blend) * direction[at]
        for at in range(len(taken)):
            taken[at] = relaxation.taken[at] if step == 0 else blend * relaxation.taken[at] + (1 - blend) * taken[at]
        if total < ceiling and step <= rounds:
            for at in range(len(best)):
                best[at] = trial[at]
            ceiling, failures, stride = total, 0, stride * 1.15
        else:
            failures += 1
            stride *= 0.85 if failures > 3 else 1.0
        norm = 1e-9
        for at in range(len(best)):
            if best[at] > 0 or direction[at] > 0:
                norm += scale[at] * direction[at] ** 2
        length = min(stride, 1.0) * max(abs(ceiling), 1.0) / max(norm, 1e-3 * abs(ceiling))
        for at in range(len(best)):
            trial[at] = max(0.0, best[at] + length * scale[at] * direction[at])
    return total, budget_price, taken
