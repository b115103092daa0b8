"""The Lagrangian subproblems: at given multipliers, each project picks its start and its people by itself."""

import math

import numpy as np

from clusterhire.compiled import Records, as_int64, inline, inner
from clusterhire.solvers.dated.bounds.costs import insert, insert_if_among, money_cost, time_cost_of, use_seat
from clusterhire.solvers.dated.bounds.lagrangian import RankedPerson, Relaxation
from clusterhire.solvers.dated.bounds.paths import demand_in_parts, least_in_parts
from clusterhire.solvers.runtime.rng import scattered

_PROJECT_SMOOTHING, _HIRE_SMOOTHING = 2.0, 5.0  # relative to that of the choice among people
_WATCHED = 10.0  # a start that is this many times the smoothing behind waits for the next full look
_NEGLIGIBLE = 5.0  # a choice that is this many times the smoothing behind is left out


@inner
def list_cheapest(
    relaxation: Relaxation,
    role_at: int,
    slot_at: int,
    cheapest: Records[RankedPerson],
    first: int,
    after: int,
    blur: float,
) -> int:
    """Fill this part of `cheapest` with the cheapest people for all of a slot, and return where they end.

    Each cost is raised by up to `blur`, which must be 0 for a ceiling.
    """
    role, able, totals, end = relaxation.roles[role_at], relaxation.slots[slot_at].able, relaxation.totals[0], first
    on_spend = totals.per_spend + totals.budget_multiplier
    least_charge = role.least_charge - relaxation.claims[role.project].value * role.load * role.length
    for rank in range(role.pins, role.width - role.may_be_open):
        if relaxation.able[able + rank]:
            if end == after and on_spend * relaxation.pay[role.pair + rank] + least_charge >= cheapest[end - 1].cost:
                break
            cost = money_cost(relaxation, role_at, rank) + time_cost_of(relaxation, role_at, slot_at, rank)
            if blur:
                cost += blur * scattered(slot_at, rank)
            totals.work += 1.5
            if end < after or cost < cheapest[end - 1].cost:
                end = min(end + 1, after)
                insert(cheapest, first, end - 1, rank, cost)
    return end


@inline
def _list_everyone(relaxation: Relaxation, role_at: int, slot_at: int) -> None:
    role, slot = relaxation.roles[role_at], relaxation.slots[slot_at]
    end, real = slot.first_cheapest, role.width - role.may_be_open
    for rank in range(role.pins, real + role.heads * role.may_be_open):  # every seat may be open
        if rank >= real or relaxation.able[slot.able + rank]:
            relaxation.cheapest[end].rank = min(rank, real)
            end += 1
    slot.after_cheapest = end


@inner
def _least_for_whole_seats(relaxation: Relaxation, role_at: int, slot_at: int, look_at_all: bool) -> float:
    """What the slot's cheapest people cost: of all, or of those who were cheapest when all were last looked at."""
    role, slot, cheapest = relaxation.roles[role_at], relaxation.slots[slot_at], relaxation.cheapest
    first, after = as_int64(slot.first_cheapest), as_int64(slot.first_cheapest + slot.most_cheapest)
    has_room_for_all = slot.most_cheapest >= role.width + role.heads * role.may_be_open
    if look_at_all and has_room_for_all and not slot.after_cheapest:
        _list_everyone(relaxation, role_at, slot_at)
    if look_at_all and not has_room_for_all:
        end = list_cheapest(relaxation, role_at, slot_at, cheapest, first, after, 0.0)
        for _ in range(role.heads * role.may_be_open):  # every seat may be open
            cost = money_cost(relaxation, role_at, role.width - 1)
            if end < after or cost < cheapest[end - 1].cost:
                end = min(end + 1, after)
                insert(cheapest, first, end - 1, role.width - 1, cost)
        slot.after_cheapest = end
    else:
        for at in range(first, slot.after_cheapest):
            rank = as_int64(cheapest[at].rank)
            cost = money_cost(relaxation, role_at, rank) + time_cost_of(relaxation, role_at, slot_at, rank)
            insert_if_among(cheapest, first, role.heads, at, rank, cost)
        relaxation.totals[0].work += 1.5 * (slot.after_cheapest - first)
    if slot.after_cheapest < first + role.heads:
        return np.inf
    total = 0.0
    for at in range(first, first + role.heads):
        total += cheapest[at].cost
    return total


@inline
def _least_cost(relaxation: Relaxation, role_at: int, first_slot: int, look_at_all: bool) -> float:
    """Of a role at one start, at the best of its offsets."""
    role, least = relaxation.roles[role_at], np.inf
    for slot_at in range(first_slot, first_slot + role.offsets):
        slot, cost = relaxation.slots[slot_at], 0.0
        for rank in range(role.pins):
            cost += 0.0 if relaxation.able[slot.able + rank] else np.inf
        for rank in range(role.pinned):
            cost += money_cost(relaxation, role_at, rank) + time_cost_of(relaxation, role_at, slot_at, rank)
        if role.heads and role.may_split:
            cost += role.heads * least_in_parts(relaxation, role_at, slot_at, look_at_all)
        elif role.heads:
            cost += _least_for_whole_seats(relaxation, role_at, slot_at, look_at_all)
        slot.cost, least = cost, min(least, cost)
    return least


@inner
def _demand_whole_seats(relaxation: Relaxation, role_at: int, slot_at: int, share: float) -> None:
    """Spread a share of the slot over its cheapest people, none of whom gets more than all of it."""
    slot, cheapest, smoothing = relaxation.slots[slot_at], relaxation.cheapest, relaxation.totals[0].smoothing
    first, heads = slot.first_cheapest, relaxation.roles[role_at].heads
    while True:
        total = 0.0
        for at in range(first, slot.after_cheapest):
            behind = (cheapest[at].cost - cheapest[first].cost) / smoothing
            cheapest[at].odds = math.exp(-behind) if behind < _NEGLIGIBLE else 0.0
            total += cheapest[at].odds
        if heads <= total:
            for at in range(first, slot.after_cheapest):
                if cheapest[at].odds:
                    use_seat(relaxation, role_at, slot_at, cheapest[at].rank, share * heads * cheapest[at].odds / total)
            return
        use_seat(relaxation, role_at, slot_at, cheapest[first].rank, share)
        first, heads = first + 1, heads - 1


@inner
def _demand(relaxation: Relaxation, role_at: int, first_slot: int, share: float) -> None:
    """Spread a share of the role over its offsets at one start, and over their people."""
    role, slots, smoothing = relaxation.roles[role_at], relaxation.slots, relaxation.totals[0].smoothing
    least, total = np.inf, 0.0
    for slot in range(first_slot, first_slot + role.offsets):
        least = min(least, slots[slot].cost)
    for slot in range(first_slot, first_slot + role.offsets if role.offsets > 1 else 0):
        total += math.exp((least - slots[slot].cost) / smoothing)
    for slot in range(first_slot, first_slot + role.offsets):
        own = share * math.exp((least - slots[slot].cost) / smoothing) / total if role.offsets > 1 else share
        if own > 0.002:
            for rank in range(role.pinned):
                use_seat(relaxation, role_at, slot, rank, own)
            if role.heads and role.may_split:
                demand_in_parts(relaxation, role_at, slot, own * role.heads)
            elif role.heads:
                _demand_whole_seats(relaxation, role_at, slot, own)


@inline
def _first_slot(relaxation: Relaxation, role_at: int, later: int) -> int:
    return relaxation.roles[role_at].slot + later * relaxation.roles[role_at].offsets


@inner
def _solve_project(relaxation: Relaxation, project: int, look_at_all: bool) -> None:
    """Add the project's term to the ceiling, and its softmax share of each start to the demand for time."""
    totals, first, after = relaxation.totals[0], relaxation.start_start[project], relaxation.start_start[project + 1]
    first_role, after_role = relaxation.role_start[project], relaxation.role_start[project + 1]
    claim, chance = relaxation.claims[project], relaxation.chance[project]
    claim.lacking = 0.0
    best, smoothing = -np.inf if relaxation.required[project] else 0.0, totals.smoothing * _PROJECT_SMOOTHING
    for start in range(first, after):
        if relaxation.possible[start] and (look_at_all or relaxation.hopeful[start]):
            relaxation.margin[start] = (
                relaxation.profit[project] - relaxation.start_charge[start] - relaxation.link_cost[start] / chance
            ) - claim.value * claim.days
            for role in range(first_role, after_role):
                relaxation.margin[start] -= _least_cost(
                    relaxation, role, _first_slot(relaxation, role, start - first), look_at_all
                )
        best = max(best, relaxation.margin[start])
    totals.ceiling += chance * best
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
            claim.lacking += share * claim.days
            for role in range(first_role, after_role):
                _demand(relaxation, role, _first_slot(relaxation, role, start - first), chance * share)


@inner
def solve_projects(relaxation: Relaxation, first: int, after: int, look_at_all: bool) -> None:
    """Those in this part of `order`."""
    relaxation.totals[0].ceiling = relaxation.totals[0].spend = relaxation.totals[0].open = 0.0
    for at in range(first, after):
        _solve_project(relaxation, relaxation.order[at], look_at_all)


@inner
def complete_ceiling(relaxation: Relaxation, look_at_all: bool) -> None:
    """With all but the projects' terms."""
    totals, reward = relaxation.totals[0], 0.0
    totals.ceiling += totals.budget_multiplier * totals.budget if totals.budget_multiplier else 0.0
    totals.ceiling += totals.link_limits + totals.open_multiplier * totals.may_open
    for claim in relaxation.claims:
        reward = max(reward, claim.value)
    totals.ceiling += reward * totals.may_take
    for person in relaxation.people:
        gain = person.income - (totals.per_spend + totals.budget_multiplier) * person.fee
        totals.ceiling += gain if person.forced else max(gain, 0.0)
        smoothing = min(_HIRE_SMOOTHING * totals.smoothing, person.fee / 2)
        person.hired = 1.0 if person.forced or not smoothing else 1 / (1 + math.exp(min(50.0, -gain / smoothing)))
        totals.spend += person.hired * person.fee
    if look_at_all:
        totals.lowest = min(totals.lowest, totals.ceiling)
