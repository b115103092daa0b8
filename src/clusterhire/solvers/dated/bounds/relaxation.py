"""Solves the Lagrangian dual over dates, which gives a ceiling on the value before distance.

The limits that tie projects together, A x <= b, are relaxed, each with a multiplier u >= 0. They are the limits on each
person's periods (the sum of loads, the two of `stepped`, the number of tasks, and a clique for each small task), the
budget, and the links between projects.
 Each project can then choose its start and its people by itself, and for any u

    L(u) = u·b + the sum over projects of max(0, the best start's profit - pay - charges - time costs - link cost)

is a ceiling, where each cost is u·A of a column. L is minimised by gradient descent with momentum on a
smoothed L: each max is replaced by a softmax, whose temperature (`smoothing`) falls geometrically. The ceiling itself
is always taken from the true L.
"""

import math

import numpy as np

from clusterhire.compiled import Records, borrow, inline, inner, kernel
from clusterhire.solvers.dated.bounds.lagrangian import (
    HALVES,
    LOADS,
    PEOPLE_WITH_CLIQUES,
    TASKS,
    THIRDS,
    Multiplier,
    RankedPerson,
    Relaxation,
)
from clusterhire.solvers.runtime.acceptance import cooled
from clusterhire.solvers.runtime.stopping import Stop, goes_on

_SMOOTHING = 0.1, 0.002  # first and last, as shares of a mean task's profit
_MOMENTUM, _CLIQUE_STEP = 0.9, 3.0
_PROJECT_SMOOTHING, _HIRE_SMOOTHING = 2.0, 5.0  # relative to that of the choice among people
_WATCHED = 10.0  # a start that is this many times the smoothing behind waits for the next full look
_STEPS_BETWEEN_FULL_LOOKS = 5
_NEGLIGIBLE = 5.0  # a choice that is this many times the smoothing behind is left out


@inline
def time_cost_of(relaxation: Relaxation, role_at: int, slot_at: int, rank: int) -> float:
    """What the time that this person would spend in this slot is worth, at the multipliers."""
    role, slot = relaxation.roles[role_at], relaxation.slots[slot_at]
    person, last, time_cost = (
        relaxation.person[role.pair + rank],
        relaxation.time_cost.shape[2] - 1,
        relaxation.time_cost,
    )
    total = time_cost[person, slot.after, role.size] - time_cost[person, slot.first, role.size]
    total += role.load * (time_cost[person, slot.after, last] - time_cost[person, slot.first, last])
    if relaxation.has_cliques[role.pair + rank]:
        for check in range(slot.first_check, slot.after_check):
            total += relaxation.cliques[role.clique + rank * role.checks + check].value
    return float(total)


@inline
def _insert(cheapest: Records[RankedPerson], first: int, at: int, rank: int, cost: float) -> None:
    """Put a person at or before `at`, keeping the cheapest first."""
    while at > first and cost < cheapest[at - 1].cost:
        cheapest[at].rank, cheapest[at].cost = cheapest[at - 1].rank, cheapest[at - 1].cost
        at -= 1
    cheapest[at].rank, cheapest[at].cost = rank, cost


@inner
def list_cheapest(
    relaxation: Relaxation, role_at: int, slot_at: int, cheapest: Records[RankedPerson], first: int, after: int
) -> int:
    """Fill this part of `cheapest` with a slot's cheapest people, and return where they end."""
    role, able, totals, end = relaxation.roles[role_at], relaxation.slots[slot_at].able, relaxation.totals[0], first
    on_spend = totals.per_spend + totals.budget_multiplier
    for rank in range(role.width):
        if relaxation.able[able + rank]:
            cost = on_spend * relaxation.pay[role.pair + rank]
            if end == after and cost + role.least_charge >= cheapest[end - 1].cost:
                break
            cost += relaxation.charge[role.pair + rank] + time_cost_of(relaxation, role_at, slot_at, rank)
            totals.work += 1.5
            if end < after or cost < cheapest[end - 1].cost:
                end = min(end + 1, after)
                _insert(cheapest, first, end - 1, rank, cost)
    return end


@inner
def _least_cost(relaxation: Relaxation, role_at: int, slot_at: int, look_at_all: bool) -> float:
    """What the slot's cheapest people cost: of all, or of those who were cheapest when all were last looked at."""
    role, slot, totals, cheapest = (
        relaxation.roles[role_at],
        relaxation.slots[slot_at],
        relaxation.totals[0],
        relaxation.cheapest,
    )
    if look_at_all:
        slot.after_cheapest = list_cheapest(
            relaxation, role_at, slot_at, cheapest, slot.first_cheapest, slot.first_cheapest + slot.most_cheapest
        )
    else:
        for at in range(slot.first_cheapest, slot.after_cheapest):
            rank = cheapest[at].rank
            pay = (totals.per_spend + totals.budget_multiplier) * relaxation.pay[role.pair + rank]
            pay += relaxation.charge[role.pair + rank]
            _insert(cheapest, slot.first_cheapest, at, rank, pay + time_cost_of(relaxation, role_at, slot_at, rank))
        totals.work += 1.5 * (slot.after_cheapest - slot.first_cheapest)
    total = 0.0
    for at in range(slot.first_cheapest, slot.first_cheapest + role.heads):
        total += cheapest[at].cost
    return total


@inner
def _demand(relaxation: Relaxation, role_at: int, slot_at: int, share: float) -> None:
    """Spread a share of the slot over its cheapest people, none of whom gets more than all of it."""
    slot, cheapest, smoothing = relaxation.slots[slot_at], relaxation.cheapest, relaxation.totals[0].smoothing
    first, heads = slot.first_cheapest, relaxation.roles[role_at].heads
    while True:
        total, end = 0.0, first
        while end < slot.after_cheapest and cheapest[end].cost - cheapest[first].cost < _NEGLIGIBLE * smoothing:
            cheapest[end].odds = math.exp((cheapest[first].cost - cheapest[end].cost) / smoothing)
            total += cheapest[end].odds
            end += 1
        if heads <= total:
            for at in range(first, end):
                _use(relaxation, role_at, slot_at, cheapest[at].rank, share * heads * cheapest[at].odds / total)
            return
        _use(relaxation, role_at, slot_at, cheapest[first].rank, share)
        first, heads = first + 1, heads - 1


@inline
def _use(relaxation: Relaxation, role_at: int, slot_at: int, rank: int, share: float) -> None:
    role, slot, totals = relaxation.roles[role_at], relaxation.slots[slot_at], relaxation.totals[0]
    person, last = relaxation.person[role.pair + rank], relaxation.use.shape[2] - 1
    relaxation.use[person, slot.first, role.size] += share
    relaxation.use[person, slot.after, role.size] -= share
    relaxation.use[person, slot.first, last] += share * role.load
    relaxation.use[person, slot.after, last] -= share * role.load
    totals.spend += share * relaxation.pay[role.pair + rank]
    totals.work += 1
    if rank < PEOPLE_WITH_CLIQUES and role.checks and (share > 0.03 or relaxation.has_cliques[role.pair + rank]):
        relaxation.has_cliques[role.pair + rank] = True
        for check in range(slot.first_check, slot.after_check):
            relaxation.clique_use[role.clique + rank * role.checks + check] += share


@inner
def _solve_project(relaxation: Relaxation, project: int, look_at_all: bool) -> None:
    """Add the project's term to the ceiling, and its softmax share of each start to the demand for time."""
    totals, first, after = relaxation.totals[0], relaxation.start_start[project], relaxation.start_start[project + 1]
    first_role, after_role = relaxation.role_start[project], relaxation.role_start[project + 1]
    best, smoothing = -np.inf if relaxation.required[project] else 0.0, totals.smoothing * _PROJECT_SMOOTHING
    for start in range(first, after):
        if relaxation.possible[start] and (look_at_all or relaxation.hopeful[start]):
            relaxation.margin[start] = (
                relaxation.profit[project] - relaxation.start_charge[start] - relaxation.link_cost[start]
            )
            for role in range(first_role, after_role):
                relaxation.margin[start] -= _least_cost(
                    relaxation, role, relaxation.roles[role].slot + start - first, look_at_all
                )
        best = max(best, relaxation.margin[start])
    totals.ceiling += best
    totals.work += 3
    if best == -np.inf:
        return
    total = 0.0 if relaxation.required[project] else math.exp(-best / smoothing)
    for start in range(first, after):
        total += math.exp((relaxation.margin[start] - best) / smoothing)
        relaxation.hopeful[start] = best - relaxation.margin[start] < _WATCHED * smoothing
    for start in range(first, after):
        share = math.exp((relaxation.margin[start] - best) / smoothing) / total
        relaxation.share_before[start + 1] = share  # summed by `_update_links`
        if share > 0.005:
            for role in range(first_role, after_role):
                _demand(relaxation, role, relaxation.roles[role].slot + start - first, share)


@inline
def _step(multiplier: Multiplier, excess: float, step: float) -> float:
    """One projected step with momentum. `excess` is the gradient: how far demand is over the limit."""
    multiplier.velocity = _MOMENTUM * multiplier.velocity + min(excess, 2.0)
    multiplier.value += step * multiplier.velocity
    if multiplier.value <= 0:
        multiplier.value = multiplier.velocity = 0.0
    return multiplier.value


@inner
def _update_days(relaxation: Relaxation, at: int, step: float) -> None:
    """Leaves `use` holding, for each size, the demand of that size and larger, and `time_cost` each period's own."""
    person, use, time_cost, last = (
        relaxation.people[at],
        relaxation.use,
        relaxation.time_cost,
        relaxation.use.shape[2] - 1,
    )
    person.income = 0.0
    for period in range(relaxation.free.shape[1]):
        level, halves, thirds, tasks = relaxation.level[at, period], 0.0, 0.0, 0.0
        use[at, period + 1, last] += use[at, period, last]
        for size in range(last - 1, -1, -1):
            amount = use[at, period, size]
            use[at, period + 1, size] += amount
            halves += amount * relaxation.weight[level, size, 0]
            thirds += amount * relaxation.weight[level, size, 1]
            tasks += amount
            use[at, period, size] = tasks
        by_load = _step(
            relaxation.multipliers[at, period, LOADS],
            use[at, period, last] / relaxation.free[at, period] - person.hired,
            step,
        )
        halves = _step(relaxation.multipliers[at, period, HALVES], halves - person.hired, step)
        thirds = _step(relaxation.multipliers[at, period, THIRDS], thirds - person.hired, step)
        tasks = _step(relaxation.multipliers[at, period, TASKS], tasks * person.per_task - person.hired, step)
        person.income += by_load + halves + thirds + tasks
        use[at, period, last], time_cost[at, period + 1, last] = 0.0, by_load / relaxation.free[at, period]
        before = 0.0
        for size in range(last):
            own = (
                halves * relaxation.weight[level, size, 0]
                + thirds * relaxation.weight[level, size, 1]
                + tasks * person.per_task
            )
            time_cost[at, period + 1, size], before = own - before, own


@inner
def _update_cliques(relaxation: Relaxation, role_at: int, rank: int, step: float) -> None:
    role = relaxation.roles[role_at]
    at, last, total = relaxation.person[role.pair + rank], relaxation.use.shape[2] - 1, 0.0
    for check in range(role.checks):
        clique, period = role.clique + rank * role.checks + check, relaxation.checks[role.check + check]
        size = relaxation.shut_out[relaxation.level[at, period], role.size]
        if size < last:
            excess = relaxation.clique_use[clique] + relaxation.use[at, period, size] - relaxation.people[at].hired
            value = _step(relaxation.cliques[clique], excess, step)
            relaxation.time_cost[at, period + 1, size] += value
            total += value
        relaxation.clique_use[clique] = 0.0
    relaxation.people[at].income += total
    relaxation.has_cliques[role.pair + rank] = total > 0
    relaxation.totals[0].work += role.checks * 0.7


@inner
def _sum_time_costs(relaxation: Relaxation, at: int) -> None:
    """Turn differences between sizes, by period, into running sums over periods: a task's cost is then two look-ups."""
    time_cost, last = relaxation.time_cost, relaxation.time_cost.shape[2] - 1
    for period in range(relaxation.free.shape[1]):
        own = 0.0
        for size in range(last):
            own += time_cost[at, period + 1, size]
            time_cost[at, period + 1, size] = time_cost[at, period, size] + own
            relaxation.use[at, period, size] = 0.0
        time_cost[at, period + 1, last] += time_cost[at, period, last]
    for size in range(last + 1):
        relaxation.use[at, relaxation.free.shape[1], size] = 0.0


@inner
def _solve_subproblems(relaxation: Relaxation, look_at_all: bool) -> None:
    totals = relaxation.totals[0]
    totals.ceiling, totals.spend = totals.budget_multiplier * totals.budget if totals.budget_multiplier else 0.0, 0.0
    totals.ceiling += totals.link_limits
    for project in range(len(relaxation.profit)):
        _solve_project(relaxation, project, look_at_all)
    for person in relaxation.people:
        gain = person.income - (totals.per_spend + totals.budget_multiplier) * person.fee
        totals.ceiling += gain if person.forced else max(gain, 0.0)
        smoothing = min(_HIRE_SMOOTHING * totals.smoothing, person.fee / 2)
        person.hired = 1.0 if person.forced or not smoothing else 1 / (1 + math.exp(min(50.0, -gain / smoothing)))
        totals.spend += person.hired * person.fee
    if look_at_all:
        totals.lowest = min(totals.lowest, totals.ceiling)


@inner
def _update_links(relaxation: Relaxation) -> None:
    """A row covers ranges of starts, so shares are read from running sums, and costs are written as differences."""
    totals, before, cost = relaxation.totals[0], relaxation.share_before, relaxation.link_cost
    cost[0] = totals.link_limits = 0.0
    for start in range(1, len(before)):
        before[start] += before[start - 1]
        cost[start] = 0.0
    for at in range(len(relaxation.link_rows)):
        row = relaxation.link_rows[at]
        used = before[row.after] - before[row.first] + row.sign * (before[row.other_after] - before[row.other_first])
        value = _step(relaxation.link_multipliers[at], used - row.limit, row.step * totals.smoothing)
        totals.link_limits += value * row.limit
        cost[row.first] += value
        cost[row.after] -= value
        cost[row.other_first] += row.sign * value
        cost[row.other_after] -= row.sign * value
    for start in range(1, len(cost)):
        cost[start] += cost[start - 1]
        before[start] = 0.0
    totals.work += 0.5 * len(relaxation.link_rows) + 0.2 * len(cost)


@inner
def _update_multipliers(relaxation: Relaxation) -> None:
    totals = relaxation.totals[0]
    step = totals.step * totals.smoothing
    for person in range(len(relaxation.people)):
        _update_days(relaxation, person, step)
    for role in range(len(relaxation.roles)):
        for rank in range(min(relaxation.roles[role].width, PEOPLE_WITH_CLIQUES)):
            if relaxation.has_cliques[relaxation.roles[role].pair + rank]:
                _update_cliques(relaxation, role, rank, step * _CLIQUE_STEP)
    for person in range(len(relaxation.people)):
        _sum_time_costs(relaxation, person)
    if len(relaxation.link_rows):
        _update_links(relaxation)
    if totals.budget < np.inf:
        excess = (totals.spend - totals.budget) / max(totals.spend, totals.budget, 1.0)
        totals.budget_velocity = 0.5 * totals.budget_velocity + excess
        rate = totals.smoothing / totals.scale * (totals.budget_multiplier + 0.3)
        totals.budget_multiplier = max(0.0, totals.budget_multiplier + 2 * rate * totals.budget_velocity)
    totals.work += relaxation.time_cost.size * 0.4


@kernel
def optimise_multipliers(relaxation: Relaxation, stop: Stop, most_steps: int) -> None:
    """Move the multipliers until the work is done or the steps are. `totals.lowest` is then a ceiling on earnings."""
    _optimise_multipliers(borrow(relaxation), borrow(stop), most_steps)


@inner
def _optimise_multipliers(relaxation: Relaxation, stop: Stop, most_steps: int) -> None:
    totals, steps = relaxation.totals[0], 0
    totals.work = 0.0
    while True:
        totals.smoothing = totals.scale * cooled(
            _SMOOTHING[0], _SMOOTHING[1], max(totals.work / stop.work, steps / most_steps)
        )
        is_last = steps == most_steps or totals.lowest == -np.inf or not goes_on(stop, totals.work)
        _solve_subproblems(relaxation, is_last or steps % _STEPS_BETWEEN_FULL_LOOKS == 0)
        if is_last:
            return
        _update_multipliers(relaxation)
        steps += 1
