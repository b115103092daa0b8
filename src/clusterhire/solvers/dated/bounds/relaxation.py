"""Solves the Lagrangian dual over dates, which gives a ceiling on the value before distance.

The limits that tie projects together, A x <= b, are relaxed, each with a multiplier u >= 0. They are the limits on each
person's periods (the sum of loads, the two of `stepped`, the number of tasks, and a clique for each small task), the
budget, the links between projects, and the days that incumbents keep and that are open.
 Each project can then choose its start and its people by itself, and for any u

    L(u) = u·b + the sum over projects of max(0, the best start's profit - pay - charges - time costs - link cost)

is a ceiling, where each cost is u·A of a column. L is minimised by gradient descent with momentum on a smoothed L: each
max is replaced by a softmax, whose temperature (`smoothing`) falls geometrically. The ceiling is always the true L.
"""

import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from clusterhire.compiled import as_int64, borrow, inline, inner, kernel
from clusterhire.solvers.dated.bounds.lagrangian import (
    HALVES,
    LOADS,
    PEOPLE_WITH_CLIQUES,
    TASKS,
    THIRDS,
    Multiplier,
    Relaxation,
)
from clusterhire.solvers.dated.bounds.subproblems import complete_ceiling, solve_projects
from clusterhire.solvers.runtime.acceptance import cooled
from clusterhire.solvers.runtime.stopping import Stop, goes_on

_SMOOTHING = 0.1, 0.002  # first and last, as shares of a mean task's profit
_MOMENTUM, _CLIQUE_STEP, _CLAIM_STEP = 0.9, 3.0, 3.0
_OPEN_STEP, _MOST_OPEN = 0.05, 30.0  # the multiplier on open days moves by ratios, up to this many times its first
_STEADY = 0.7  # the least cosine between two steps that do not swing
_SHORTER, _LONGER, _LEAST_STEP = 0.8, 1.02, 0.1
_SETBACK = 0.004  # a swing that raises the ceiling by a smaller share does no harm
_STEPS_BETWEEN_FULL_LOOKS = 5
_ALL, _PROJECTS, _MULTIPLIERS = range(3)  # what a call of the kernel does: every step, or one half of one


@inline
def _step(multiplier: Multiplier, excess: float, step: float) -> float:
    """One projected step with momentum. `excess` is the gradient: how far demand is over the limit."""
    multiplier.velocity = _MOMENTUM * multiplier.velocity + min(excess, 2.0)
    multiplier.value += step * multiplier.velocity
    if multiplier.value <= 0:
        multiplier.value = multiplier.velocity = 0.0
    return multiplier.value


@inline
def _velocity(relaxation: Relaxation, person: int, period: int) -> float:
    total = 0.0
    for limit in range(relaxation.multipliers.shape[2]):
        total += relaxation.multipliers[person, period, limit].velocity
    return total


@inner
def _adapt_step(relaxation: Relaxation) -> None:
    """Multipliers that swing to and fro are overshooting, as they do where teams are large and full time."""
    totals = relaxation.totals[0]
    swings = totals.swing < _STEADY * math.sqrt(totals.speed_before * totals.speed)
    is_set_back = totals.ceiling > totals.lowest + _SETBACK * abs(totals.lowest)
    if swings and is_set_back:
        totals.step = max(_LEAST_STEP * totals.most_step, totals.step * _SHORTER)
    elif not (swings or is_set_back):
        totals.step = min(totals.most_step, totals.step * _LONGER)
    totals.swing = totals.speed_before = totals.speed = 0.0


@inner
def _update_days(relaxation: Relaxation, at: int, step: float) -> None:
    """Leaves `use` holding, for each size, the demand of that size and larger, and `time_cost` each period's own."""
    person, use, time_cost, last = (
        relaxation.people[at],
        relaxation.use,
        relaxation.time_cost,
        relaxation.use.shape[2] - 1,
    )
    person.income, totals = 0.0, relaxation.totals[0]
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
        was = _velocity(relaxation, at, period)
        by_load = _step(
            relaxation.multipliers[at, period, LOADS],
            use[at, period, last] / relaxation.free[at, period] - person.hired,
            step,
        )
        halves = _step(relaxation.multipliers[at, period, HALVES], halves - person.hired, step)
        thirds = _step(relaxation.multipliers[at, period, THIRDS], thirds - person.hired, step)
        tasks = _step(relaxation.multipliers[at, period, TASKS], tasks * person.per_task - person.hired, step)
        now = _velocity(relaxation, at, period)
        totals.swing += was * now
        totals.speed_before += was * was
        totals.speed += now * now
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
def _update_claims(relaxation: Relaxation) -> None:
    totals = relaxation.totals[0]
    for claim in relaxation.claims:
        if claim.days:
            excess = claim.lacking / claim.days
            claim.value = min(_step(claim, excess, _CLAIM_STEP * totals.smoothing / claim.days), totals.most_reward)


@inner
def _update_multipliers(relaxation: Relaxation) -> None:
    totals = relaxation.totals[0]
    step = totals.step * totals.smoothing
    for person in range(len(relaxation.people) - (totals.open_person >= 0)):
        _update_days(relaxation, person, step)
    _adapt_step(relaxation)
    for role in range(len(relaxation.roles)):
        for rank in range(min(relaxation.roles[role].width, PEOPLE_WITH_CLIQUES)):
            if relaxation.has_cliques[relaxation.roles[role].pair + rank]:
                _update_cliques(relaxation, role, rank, step * _CLIQUE_STEP)
    for person in range(len(relaxation.people)):
        _sum_time_costs(relaxation, person)
    if len(relaxation.link_rows):
        _update_links(relaxation)
    if totals.most_reward:
        _update_claims(relaxation)
    if totals.open_multiplier:
        excess = (totals.open - totals.may_open) / max(totals.open, totals.may_open)
        moved = totals.open_multiplier * math.exp(_OPEN_STEP * excess)
        totals.open_multiplier = min(moved, _MOST_OPEN * totals.usual_open_multiplier)
    if totals.budget < np.inf:
        excess = (totals.spend - totals.budget) / max(totals.spend, totals.budget, 1.0)
        totals.budget_velocity = 0.5 * totals.budget_velocity + excess
        rate = totals.smoothing / totals.scale * (totals.budget_multiplier + 0.3)
        totals.budget_multiplier = max(0.0, totals.budget_multiplier + 2 * rate * totals.budget_velocity)
    totals.work += relaxation.time_cost.size * 0.4


def optimise_multipliers(relaxation: Relaxation, stop: Stop, most_steps: int) -> None:
    """Move the multipliers until the work is done or the steps are. `totals.lowest` is then a ceiling on earnings."""
    relaxation.totals["work"] = 0.0
    _descend(relaxation, stop, most_steps, 0, 0, len(relaxation.profit), _ALL)


def optimise_in_two_lanes(relaxation: Relaxation, stop: Stop, most_steps: int, threads: int, seconds: float) -> None:
    """The same for a large problem, with half of the projects in each lane.

    Its pace depends on the machine's cache, so it goes by the clock if `seconds` is finite.
    """
    names = "use", "totals", "week_cost", "weights", "watched"  # all else that a project writes is its own
    other = relaxation._replace(**{name: getattr(relaxation, name).copy() for name in names})
    totals, projects, steps = relaxation.totals, len(relaxation.profit), 0
    middle, started = projects // 2, time.perf_counter()
    totals["work"], other.use[:] = 0.0, 0.0
    with ThreadPoolExecutor(min(2, threads)) as lanes:
        while steps >= 0:
            np.copyto(np.asarray(other.totals), np.asarray(totals))
            work = float(totals["work"][0])
            whole = (work + 1) * seconds / (time.perf_counter() - started) if seconds < np.inf else stop.work
            own = Stop(whole, stop.halt.copy())  # both lanes must see the same
            if work >= whole or totals["lowest"][0] == -np.inf:
                own.halt[0] = 1
            theirs = lanes.submit(_descend, other, own, most_steps, steps, middle, projects, _PROJECTS)
            lanes.submit(_descend, relaxation, own, most_steps, steps, 0, middle, _PROJECTS).result()
            theirs.result()
            for name in ("ceiling", "spend", "open", "work"):
                totals[name] += other.totals[name] - (work if name == "work" else 0)
            relaxation.use[:] += other.use
            other.use[:] = 0.0
            steps = _descend(relaxation, Stop(np.inf, own.halt), most_steps, steps, 0, 0, _MULTIPLIERS)


@kernel
def _descend(relaxation: Relaxation, stop: Stop, most_steps: int, steps: int, first: int, after: int, part: int) -> int:
    """Returns the number of the next step, or -1 after the last."""
    return _take_steps(borrow(relaxation), borrow(stop), most_steps, steps, first, after, part)


@inner
def _take_steps(
    relaxation: Relaxation, stop: Stop, most_steps: int, steps: int, first: int, after: int, part: int
) -> int:
    totals = relaxation.totals[0]
    while True:
        is_last = steps == most_steps or totals.lowest == -np.inf or not goes_on(stop, totals.work)
        look_at_all = is_last or steps % _STEPS_BETWEEN_FULL_LOOKS == 0
        if part != _MULTIPLIERS:
            done = max(totals.work / stop.work, steps / max(1, most_steps))
            totals.smoothing = totals.scale * cooled(_SMOOTHING[0], _SMOOTHING[1], done)
            solve_projects(relaxation, first, after, look_at_all)
        if part == _PROJECTS:
            return steps
        complete_ceiling(relaxation, look_at_all)
        if is_last:
            return as_int64(-1)
        _update_multipliers(relaxation)
        steps += 1
        if part == _MULTIPLIERS:
            return steps
