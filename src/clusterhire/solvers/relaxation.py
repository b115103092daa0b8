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
from clusterhire.solvers.pool import Pool

FREE, OUT, IN = 0, 1, 2


class Market(NamedTuple):
    """Prices are one array: cover for each requirement, then a task for each need."""

    needs: Ragged
    headcount: Floats
    profit: Floats
    decided: Ints  # by project: FREE, OUT or IN
    abilities: Ragged
    cost: Floats
    capacity: Floats
    toll: Floats  # by expert: charged on top of the cost, outside the budget
    forced: Flags
    most_tasks: Floats  # by need: how many of its tasks one person could take
    budget: float
    # Filled by each evaluation:
    earned: Floats  # by expert, less the toll
    taken: Floats
    need_price: Floats
    supply: Floats  # holders hired for each need, then tasks offered
    order: Ints

    @staticmethod
    def of(pool: Pool, budget: float, forced: Flags, decided: Ints, toll: Floats) -> "Market":
        people, needs = len(pool.people), pool.need_count
        given = pool.needs, pool.headcount.astype(float), pool.profit.astype(float), decided, pool.abilities
        experts = pool.cost.astype(float), pool.capacity.astype(float), toll, forced
        filled: tuple[Any, Any, Any, Any, Any] = (
            np.zeros(people),
            np.zeros(len(decided)),
            np.zeros(needs),
            np.zeros(2 * needs),
            np.zeros(people, np.int64),
        )
        return Market(*given, *experts, pool.wanted_by.sizes().astype(float), float(budget), *filled)


@inline
def _task_income(m: Market, task_price: Floats, expert: int, share: float) -> float:
    """What the expert's capacity earns on the best-paid tasks. Their supply grows by `share` of what they take."""
    left, income, ceiling, last = m.capacity[expert], 0.0, np.inf, -1
    while left > 0:
        best, price = -1, -1.0
        for need in row_of(m.abilities, expert):
            after_last = task_price[need] < ceiling or (task_price[need] == ceiling and need > last)
            if after_last and task_price[need] > price:
                best, price = need, task_price[need]
        if best < 0 or (price == 0 and share == 0):
            break
        tasks = min(left, m.most_tasks[best])
        m.supply[len(task_price) + best] += share * tasks
        left, income, ceiling, last = left - tasks, income + tasks * price, price, best
    return income


@inner
def _budget_price(m: Market, count: int, budget: float) -> tuple[float, float]:
    """The fractional knapsack's critical earnings per cost among `order[:count]`, by quickselect.

    Also returns the share of those at exactly that ratio who fit.
    """
    low, high = 0, count
    while low < high:
        middle = m.order[(low + high) // 2]
        pivot, above, at, below = m.earned[middle] / m.cost[middle], low, low, high
        cost_above = cost_equal = 0.0
        while at < below:
            expert = m.order[at]
            ratio = m.earned[expert] / m.cost[expert]
            if ratio > pivot:
                m.order[at], m.order[above] = m.order[above], expert
                above, at, cost_above = above + 1, at + 1, cost_above + m.cost[expert]
            elif ratio < pivot:
                below -= 1
                m.order[at], m.order[below] = m.order[below], expert
            else:
                at, cost_equal = at + 1, cost_equal + m.cost[expert]
        if cost_above > budget:
            high = above
        elif cost_above + cost_equal > budget:
            return pivot, (budget - cost_above) / cost_equal
        else:
            low, budget = below, budget - cost_above - cost_equal
    return 0.0, 0.0


@inner
def _experts_answer(m: Market, task_price: Floats) -> tuple[float, float]:
    """The experts' total, and the price of budget."""
    count, budget, total = 0, m.budget, 0.0
    for expert in range(len(m.cost)):
        earned, tasks, income = -m.toll[expert], 0.0, 0.0
        for need in row_of(m.abilities, expert):
            earned += m.need_price[need]
            if task_price[need] > 0:
                tasks, income = tasks + m.most_tasks[need], income + m.most_tasks[need] * task_price[need]
        earned += income if tasks <= m.capacity[expert] else _task_income(m, task_price, expert, 0.0)
        m.earned[expert] = earned
        if m.forced[expert]:
            budget -= m.cost[expert]
        elif earned > 0 and m.cost[expert] > 0:
            m.order[count] = expert
            count += 1
    price, critical_share = _budget_price(m, count, max(budget, 0.0))
    for expert in range(len(m.cost)):
        ratio = m.earned[expert] / m.cost[expert]
        share = 1.0 if m.forced[expert] or ratio > price else critical_share if ratio == price else 0.0
        if share > 0:
            total += share * m.earned[expert]
            _task_income(m, task_price, expert, share)
            for need in row_of(m.abilities, expert):
                m.supply[need] += share
    return total, price


@inner
def _evaluate(m: Market, prices: Floats, slope: Floats) -> tuple[float, float]:
    """The ceiling at these prices and the price of budget. `slope` becomes demand less supply."""
    requirements, needs, total = len(m.headcount), len(m.need_price), 0.0
    task_price = prices[requirements:]
    for need in range(needs):
        m.need_price[need] = m.supply[need] = m.supply[needs + need] = slope[requirements + need] = 0.0
    for project in range(len(m.profit)):
        margin = m.profit[project]
        for at in range(m.needs.start[project], m.needs.start[project + 1]):
            margin -= m.headcount[at] * (prices[at] + task_price[m.needs.items[at]])
            m.need_price[m.needs.items[at]] += prices[at]
        m.taken[project] = m.decided[project] == IN or (m.decided[project] == FREE and margin > 0)
        total += margin * m.taken[project]
    income, budget_price = _experts_answer(m, task_price)
    for project in range(len(m.profit)):
        for at in range(m.needs.start[project], m.needs.start[project + 1]):
            slope[at] = m.headcount[at] * m.taken[project] - m.supply[m.needs.items[at]]
            slope[requirements + m.needs.items[at]] += m.headcount[at] * m.taken[project]
    for need in range(needs):
        slope[requirements + need] -= m.supply[needs + need]
    return total + income, budget_price


@kernel
def improve_prices(m: Market, best: Floats, scale: Floats, rounds: int, stride: float) -> tuple[float, float, Floats]:
    """Move `best` in place toward a lower ceiling, each price at its `scale`.

    Returns that ceiling, the price of budget, and how often each project was taken. `m.earned` is left as at `best`.
    """
    trial, slope, direction = best.copy(), np.empty(len(best)), np.empty(len(best))
    taken, ceiling, failures = np.empty(len(m.profit)), np.inf, 0
    for step in range(rounds + 2):
        # The last evaluation is at the best prices again.
        total, budget_price = _evaluate(m, best if step > rounds else trial, slope)
        blend = max(1 / (step + 1), 0.08)
        for at in range(len(best)):
            direction[at] = slope[at] if step == 0 else blend * slope[at] + (1 - blend) * direction[at]
        for at in range(len(taken)):
            taken[at] = m.taken[at] if step == 0 else blend * m.taken[at] + (1 - blend) * taken[at]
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
