"""The Lagrangian subproblems: at given multipliers, each project picks its start and its people by itself."""

import math

import numpy as np

from clusterhire.compiled import Records, inline, inner
from clusterhire.solvers.dated.bounds.lagrangian import (
    PEOPLE_WITH_CLIQUES,
    RankedPerson,
    Relaxation,
)

_PROJECT_SMOOTHING, _HIRE_SMOOTHING = 2.0, 5.0  # relative to that of the choice among people
_WATCHED = 10.0  # a start that is this many times the smoothing behind waits for the next full look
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


@inner
def solve_subproblems(relaxation: Relaxation, look_at_all: bool) -> None:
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
