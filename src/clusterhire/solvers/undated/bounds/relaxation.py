"""The Lagrangian relaxation of the profit problem, and the multipliers that make its bound low.

With x_e = 1 if expert e is hired and y_p = 1 if project p is taken, two families of constraints are relaxed:

    cover, with multiplier u_r:  heads_r × y_p ≤ the hired holders of r,          for each requirement r of each p
    tasks, with multiplier v_n:  the tasks that projects ask for ≤ those offered,  for each need n

Projects and experts can then be chosen separately, and for any u, v ≥ 0 this is a ceiling on profit:

    L(u, v) = Σ_p max(0, profit_p - Σ_r heads_r × (u_r + v_n(r)))  +  max Σ_e earned_e × x_e within the budget

Here earned_e is the sum of u_r over the requirements that e holds, plus v_n for the best tasks that fit their capacity.
The second term is a fractional knapsack, whose critical ratio is the budget's multiplier. The volume algorithm
(Barahona and Anbil, 2000), a subgradient method with averaged directions, lowers L toward the bound of the linear
relaxation.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints, Ragged
from clusterhire.compiled import inline, inner, kernel, row_of
from clusterhire.solvers.undated.instance.arrays import Instance

FREE, OUT, IN = 0, 1, 2


class Relaxation(NamedTuple):
    """The relaxation's data and working memory.

    The multipliers are passed beside it as one array: u for each requirement, and then v for each need.
    """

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
    taken: Floats  # by project: y
    cover_multiplier: Floats  # by need: the sum of u over its requirements
    supply: Floats  # holders hired for each need, then tasks offered
    order: Ints  # of experts, for quickselect
    last_multiplier: Floats  # the budget's, as its only item

    @staticmethod
    def of(instance: Instance, budget: float, forced: Flags, decided: Ints, surcharge: Floats) -> "Relaxation":
        people, needs = len(instance.people), instance.need_count
        return Relaxation(
            needs=instance.needs,
            headcount=instance.headcount.astype(float),
            profit=instance.profit.astype(float),
            decided=decided,
            abilities=instance.abilities,
            cost=instance.cost.astype(float),
            capacity=instance.capacity.astype(float),
            surcharge=surcharge,
            forced=forced,
            most_tasks=instance.wanted_by.sizes().astype(float),
            budget=float(budget),
            earned=np.zeros(people),
            taken=np.zeros(len(decided)),
            cover_multiplier=np.zeros(needs),
            supply=np.zeros(2 * needs),
            order=np.zeros(people, np.int64),
            last_multiplier=np.zeros(1),
        )


@inline
def _task_income(relaxation: Relaxation, task_multiplier: Floats, expert: int, share: float) -> float:
    """What the expert earns by filling their capacity with the tasks of highest multiplier.

    Those tasks are added to the supply, times the `share` of the expert that is hired.
    """
    left, income, ceiling, last = relaxation.capacity[expert], 0.0, np.inf, -1
    while left > 0:
        best, multiplier = -1, -1.0
        for need in row_of(relaxation.abilities, expert):
            after_last = task_multiplier[need] < ceiling or (task_multiplier[need] == ceiling and need > last)
            if after_last and task_multiplier[need] > multiplier:
                best, multiplier = need, task_multiplier[need]
        if best < 0 or (multiplier == 0 and share == 0):
            break
        tasks = min(left, relaxation.most_tasks[best])
        relaxation.supply[len(task_multiplier) + best] += share * tasks
        left, income, ceiling, last = left - tasks, income + tasks * multiplier, multiplier, best
    return income


@inner
def _budget_multiplier(relaxation: Relaxation, least: float, budget: float) -> tuple[float, float]:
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
def _solve_for_experts(relaxation: Relaxation, task_multiplier: Floats) -> tuple[float, float]:
    """Solve the experts' knapsack. Returns what those hired earn, and the budget's multiplier."""
    budget, total = relaxation.budget, 0.0
    for expert in range(len(relaxation.cost)):
        earned, tasks, income = -relaxation.surcharge[expert], 0.0, 0.0
        for need in row_of(relaxation.abilities, expert):
            earned += relaxation.cover_multiplier[need]
            if task_multiplier[need] > 0:
                tasks += relaxation.most_tasks[need]
                income += relaxation.most_tasks[need] * task_multiplier[need]
        earned += (
            income if tasks <= relaxation.capacity[expert] else _task_income(relaxation, task_multiplier, expert, 0.0)
        )
        relaxation.earned[expert] = earned
        if relaxation.forced[expert]:
            budget -= relaxation.cost[expert]
    # The budget's multiplier seldom falls by a fifth in one step, so first search only the few experts above that.
    multiplier, critical_share = _budget_multiplier(relaxation, 0.8 * relaxation.last_multiplier[0], max(budget, 0.0))
    if multiplier == 0 and relaxation.last_multiplier[0] > 0:
        multiplier, critical_share = _budget_multiplier(relaxation, 0.0, max(budget, 0.0))
    relaxation.last_multiplier[0] = multiplier
    for expert in range(len(relaxation.cost)):
        ratio = relaxation.earned[expert] / relaxation.cost[expert]
        share = (
            1.0 if relaxation.forced[expert] or ratio > multiplier else critical_share if ratio == multiplier else 0.0
        )
        if share > 0:
            total += share * relaxation.earned[expert]
            _task_income(relaxation, task_multiplier, expert, share)
            for need in row_of(relaxation.abilities, expert):
                relaxation.supply[need] += share
    return total, multiplier


@inner
def _evaluate(relaxation: Relaxation, multipliers: Floats, subgradient: Floats) -> tuple[float, float]:
    """Return L at these multipliers and the budget's multiplier. `subgradient` becomes demand less supply."""
    requirements, needs, total = len(relaxation.headcount), len(relaxation.cover_multiplier), 0.0
    task_multiplier = multipliers[requirements:]
    for need in range(needs):
        relaxation.cover_multiplier[need] = relaxation.supply[need] = relaxation.supply[needs + need] = 0.0
        subgradient[requirements + need] = 0.0
    for project in range(len(relaxation.profit)):
        margin = relaxation.profit[project]
        for at in range(relaxation.needs.start[project], relaxation.needs.start[project + 1]):
            margin -= relaxation.headcount[at] * (multipliers[at] + task_multiplier[relaxation.needs.items[at]])
            relaxation.cover_multiplier[relaxation.needs.items[at]] += multipliers[at]
        relaxation.taken[project] = relaxation.decided[project] == IN or (
            relaxation.decided[project] == FREE and margin > 0
        )
        total += margin * relaxation.taken[project]
    income, budget_multiplier = _solve_for_experts(relaxation, task_multiplier)
    for project in range(len(relaxation.profit)):
        for at in range(relaxation.needs.start[project], relaxation.needs.start[project + 1]):
            subgradient[at] = (
                relaxation.headcount[at] * relaxation.taken[project] - relaxation.supply[relaxation.needs.items[at]]
            )
            subgradient[requirements + relaxation.needs.items[at]] += (
                relaxation.headcount[at] * relaxation.taken[project]
            )
    for need in range(needs):
        subgradient[requirements + need] -= relaxation.supply[needs + need]
    return total + income, budget_multiplier


@kernel
def improve_multipliers(
    relaxation: Relaxation, best: Floats, scale: Floats, steps: int, step_size: float
) -> tuple[float, float, Floats]:
    """Run the volume algorithm, changing the multipliers `best` in place. Each step tries

        max(0, best + length × scale × direction),  with length = step_size × L / Σ scale × direction²

    where `direction` is an exponential average of the subgradients. `step_size` grows after a success and shrinks after
    several failures. Returns the lowest L, the budget's multiplier, and the same average of y for each project.
    `earned` is left as it is at `best`.
    """
    tried, subgradient, direction = best.copy(), np.empty(len(best)), np.empty(len(best))
    taken, ceiling, failures = np.empty(len(relaxation.profit)), np.inf, 0
    for step in range(steps + 1 + (steps > 0)):
        # After any steps, evaluate once more at the best multipliers, so that `earned` belongs to them.
        total, budget_multiplier = _evaluate(relaxation, best if step > steps else tried, subgradient)
        blend = max(1 / (step + 1), 0.08)
        for at in range(len(best)):
            direction[at] = subgradient[at] if step == 0 else blend * subgradient[at] + (1 - blend) * direction[at]
        for at in range(len(taken)):
            taken[at] = relaxation.taken[at] if step == 0 else blend * relaxation.taken[at] + (1 - blend) * taken[at]
        if total < ceiling and step <= steps:
            for at in range(len(best)):
                best[at] = tried[at]
            ceiling, failures, step_size = total, 0, step_size * 1.15
        else:
            failures += 1
            step_size *= 0.85 if failures > 3 else 1.0
        norm = 1e-9
        for at in range(len(best)):
            if best[at] > 0 or direction[at] > 0:
                norm += scale[at] * direction[at] ** 2
        length = min(step_size, 1.0) * max(abs(ceiling), 1.0) / max(norm, 1e-3 * abs(ceiling))
        for at in range(len(best)):
            tried[at] = max(0.0, best[at] + length * scale[at] * direction[at])
    return total, budget_multiplier, taken
