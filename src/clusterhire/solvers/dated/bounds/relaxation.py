"""A ceiling on earnings over dates, from prices on people's time.

The limits on each person's days are relaxed, with a price for each: the sum of loads, the two of `stepped`, the number
of tasks, and a clique for each small task. Every project then picks its best start and its cheapest people by itself.
Whatever the prices, what the projects earn that way, plus what the people are paid for their time, is a ceiling.
Prices follow demand by gradient steps with momentum, on choices that are softened at first and sharpen as they settle.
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
    Market,
    Offer,
    Price,
)
from clusterhire.solvers.runtime.acceptance import cooled
from clusterhire.solvers.runtime.stopping import Stop, goes_on

_SOFTNESS = 0.1, 0.002  # first and last, as shares of a mean task's profit
_MOMENTUM, _CLIQUE_STEP = 0.9, 3.0
_PROJECT_SOFTNESS, _HIRE_SOFTNESS = 2.0, 5.0  # relative to that of the choice among people
_WATCHED = 10.0  # a start that is this many times the softness behind waits for the next full look
_STEPS_BETWEEN_FULL_LOOKS = 5
_FAINT = 5.0  # a choice that is this many times the softness behind is left out


@inline
def toll_of(market: Market, role_at: int, slot_at: int, rank: int) -> float:
    """What the time that an option takes is worth."""
    role, slot = market.roles[role_at], market.slots[slot_at]
    person, last, toll = market.person[role.pair + rank], market.toll.shape[2] - 1, market.toll
    total = toll[person, slot.after, role.size] - toll[person, slot.first, role.size]
    total += role.load * (toll[person, slot.after, last] - toll[person, slot.first, last])
    if market.has_cliques[role.pair + rank]:
        for check in range(slot.first_check, slot.after_check):
            total += market.cliques[role.clique + rank * role.checks + check].price
    return float(total)


@inline
def _insert(offers: Records[Offer], first: int, at: int, rank: int, cost: float) -> None:
    """Put an offer at or before `at`, keeping the cheapest first."""
    while at > first and cost < offers[at - 1].cost:
        offers[at].rank, offers[at].cost = offers[at - 1].rank, offers[at - 1].cost
        at -= 1
    offers[at].rank, offers[at].cost = rank, cost


@inner
def list_cheapest(market: Market, role_at: int, slot_at: int, offers: Records[Offer], first: int, after: int) -> int:
    """Fill this part of `offers` with a slot's cheapest options, and return where they end."""
    role, able, totals, end = market.roles[role_at], market.slots[slot_at].able, market.totals[0], first
    on_spend = totals.per_spend + totals.budget_price
    for rank in range(role.width):
        if market.able[able + rank]:
            cost = on_spend * market.pay[role.pair + rank]
            if end == after and cost >= offers[end - 1].cost:
                break
            cost += toll_of(market, role_at, slot_at, rank)
            totals.work += 1.5
            if end < after or cost < offers[end - 1].cost:
                end = min(end + 1, after)
                _insert(offers, first, end - 1, rank, cost)
    return end


@inner
def _least_cost(market: Market, role_at: int, slot_at: int, look_at_all: bool) -> float:
    """What the slot's cheapest people cost: of all, or of those who were cheapest when all were last looked at."""
    role, slot, totals, offers = market.roles[role_at], market.slots[slot_at], market.totals[0], market.offers
    if look_at_all:
        slot.after_offer = list_cheapest(market, role_at, slot_at, offers, slot.offer, slot.offer + slot.most_offers)
    else:
        for at in range(slot.offer, slot.after_offer):
            rank = offers[at].rank
            pay = (totals.per_spend + totals.budget_price) * market.pay[role.pair + rank]
            _insert(offers, slot.offer, at, rank, pay + toll_of(market, role_at, slot_at, rank))
        totals.work += 1.5 * (slot.after_offer - slot.offer)
    total = 0.0
    for at in range(slot.offer, slot.offer + role.heads):
        total += offers[at].cost
    return total


@inner
def _demand(market: Market, role_at: int, slot_at: int, share: float) -> None:
    """Spread a share of the slot over its cheapest people, none of whom gets more than all of it."""
    slot, offers, softness = market.slots[slot_at], market.offers, market.totals[0].softness
    first, heads = slot.offer, market.roles[role_at].heads
    while True:
        total, end = 0.0, first
        while end < slot.after_offer and offers[end].cost - offers[first].cost < _FAINT * softness:
            offers[end].odds = math.exp((offers[first].cost - offers[end].cost) / softness)
            total += offers[end].odds
            end += 1
        if heads <= total:
            for at in range(first, end):
                _use(market, role_at, slot_at, offers[at].rank, share * heads * offers[at].odds / total)
            return
        _use(market, role_at, slot_at, offers[first].rank, share)
        first, heads = first + 1, heads - 1


@inline
def _use(market: Market, role_at: int, slot_at: int, rank: int, share: float) -> None:
    role, slot, totals = market.roles[role_at], market.slots[slot_at], market.totals[0]
    person, last = market.person[role.pair + rank], market.use.shape[2] - 1
    market.use[person, slot.first, role.size] += share
    market.use[person, slot.after, role.size] -= share
    market.use[person, slot.first, last] += share * role.load
    market.use[person, slot.after, last] -= share * role.load
    totals.spend += share * market.pay[role.pair + rank]
    totals.work += 1
    if rank < PEOPLE_WITH_CLIQUES and role.checks and (share > 0.03 or market.has_cliques[role.pair + rank]):
        market.has_cliques[role.pair + rank] = True
        for check in range(slot.first_check, slot.after_check):
            market.clique_use[role.clique + rank * role.checks + check] += share


@inner
def _let_project_choose(market: Market, project: int, look_at_all: bool) -> None:
    totals, first, after = market.totals[0], market.start_start[project], market.start_start[project + 1]
    first_role, after_role = market.role_start[project], market.role_start[project + 1]
    best, softness = -np.inf if market.required[project] else 0.0, totals.softness * _PROJECT_SOFTNESS
    for start in range(first, after):
        if market.possible[start] and (look_at_all or market.hopeful[start]):
            market.margin[start] = market.profit[project]
            for role in range(first_role, after_role):
                market.margin[start] -= _least_cost(market, role, market.roles[role].slot + start - first, look_at_all)
        best = max(best, market.margin[start])
    totals.ceiling += best
    totals.work += 3
    if best == -np.inf:
        return
    total = 0.0 if market.required[project] else math.exp(-best / softness)
    for start in range(first, after):
        total += math.exp((market.margin[start] - best) / softness)
        market.hopeful[start] = best - market.margin[start] < _WATCHED * softness
    for start in range(first, after):
        share = math.exp((market.margin[start] - best) / softness) / total
        if share > 0.005:
            for role in range(first_role, after_role):
                _demand(market, role, market.roles[role].slot + start - first, share)


@inline
def _move(price: Price, excess: float, step: float) -> float:
    price.drift = _MOMENTUM * price.drift + min(excess, 2.0)
    price.price += step * price.drift
    if price.price <= 0:
        price.price = price.drift = 0.0
    return price.price


@inner
def _reprice_days(market: Market, at: int, step: float) -> None:
    """Leaves `use` holding, for each size, the demand of that size and larger, and `toll` each period's own."""
    person, use, toll, last = market.people[at], market.use, market.toll, market.use.shape[2] - 1
    person.income = 0.0
    for period in range(market.free.shape[1]):
        level, halves, thirds, tasks = market.level[at, period], 0.0, 0.0, 0.0
        use[at, period + 1, last] += use[at, period, last]
        for size in range(last - 1, -1, -1):
            amount = use[at, period, size]
            use[at, period + 1, size] += amount
            halves += amount * market.weight[level, size, 0]
            thirds += amount * market.weight[level, size, 1]
            tasks += amount
            use[at, period, size] = tasks
        by_load = _move(
            market.prices[at, period, LOADS], use[at, period, last] / market.free[at, period] - person.hired, step
        )
        halves = _move(market.prices[at, period, HALVES], halves - person.hired, step)
        thirds = _move(market.prices[at, period, THIRDS], thirds - person.hired, step)
        tasks = _move(market.prices[at, period, TASKS], tasks * person.per_task - person.hired, step)
        person.income += by_load + halves + thirds + tasks
        use[at, period, last], toll[at, period + 1, last] = 0.0, by_load / market.free[at, period]
        before = 0.0
        for size in range(last):
            own = (
                halves * market.weight[level, size, 0]
                + thirds * market.weight[level, size, 1]
                + tasks * person.per_task
            )
            toll[at, period + 1, size], before = own - before, own


@inner
def _reprice_cliques(market: Market, role_at: int, rank: int, step: float) -> None:
    role = market.roles[role_at]
    at, last, total = market.person[role.pair + rank], market.use.shape[2] - 1, 0.0
    for check in range(role.checks):
        clique, period = role.clique + rank * role.checks + check, market.checks[role.check + check]
        size = market.shut_out[market.level[at, period], role.size]
        if size < last:
            excess = market.clique_use[clique] + market.use[at, period, size] - market.people[at].hired
            price = _move(market.cliques[clique], excess, step)
            market.toll[at, period + 1, size] += price
            total += price
        market.clique_use[clique] = 0.0
    market.people[at].income += total
    market.has_cliques[role.pair + rank] = total > 0
    market.totals[0].work += role.checks * 0.7


@inner
def _sum_tolls(market: Market, at: int) -> None:
    """Until now each entry has been its rise over the size before, in its period alone."""
    toll, last = market.toll, market.toll.shape[2] - 1
    for period in range(market.free.shape[1]):
        own = 0.0
        for size in range(last):
            own += toll[at, period + 1, size]
            toll[at, period + 1, size] = toll[at, period, size] + own
            market.use[at, period, size] = 0.0
        toll[at, period + 1, last] += toll[at, period, last]
    for size in range(last + 1):
        market.use[at, market.free.shape[1], size] = 0.0


@inner
def _let_all_choose(market: Market, look_at_all: bool) -> None:
    totals = market.totals[0]
    totals.ceiling, totals.spend = totals.budget_price * totals.budget if totals.budget_price else 0.0, 0.0
    for project in range(len(market.profit)):
        _let_project_choose(market, project, look_at_all)
    for person in market.people:
        gain = person.income - (totals.per_spend + totals.budget_price) * person.fee
        totals.ceiling += gain if person.forced else max(gain, 0.0)
        softness = min(_HIRE_SOFTNESS * totals.softness, person.fee / 2)
        person.hired = 1.0 if person.forced or not softness else 1 / (1 + math.exp(min(50.0, -gain / softness)))
        totals.spend += person.hired * person.fee
    if look_at_all:
        totals.lowest = min(totals.lowest, totals.ceiling)


@inner
def _reprice(market: Market) -> None:
    totals = market.totals[0]
    step = totals.step * totals.softness
    for person in range(len(market.people)):
        _reprice_days(market, person, step)
    for role in range(len(market.roles)):
        for rank in range(min(market.roles[role].width, PEOPLE_WITH_CLIQUES)):
            if market.has_cliques[market.roles[role].pair + rank]:
                _reprice_cliques(market, role, rank, step * _CLIQUE_STEP)
    for person in range(len(market.people)):
        _sum_tolls(market, person)
    if totals.budget < np.inf:
        excess = (totals.spend - totals.budget) / max(totals.spend, totals.budget, 1.0)
        totals.budget_drift = 0.5 * totals.budget_drift + excess
        rate = totals.softness / totals.scale * (totals.budget_price + 0.3)
        totals.budget_price = max(0.0, totals.budget_price + 2 * rate * totals.budget_drift)
    totals.work += market.toll.size * 0.4


@kernel
def settle(market: Market, stop: Stop, most_steps: int) -> None:
    """Move the prices until the work is done or the steps are. `totals.lowest` is then a ceiling on earnings."""
    _settle(borrow(market), borrow(stop), most_steps)


@inner
def _settle(market: Market, stop: Stop, most_steps: int) -> None:
    totals, steps = market.totals[0], 0
    totals.work = 0.0
    while True:
        totals.softness = totals.scale * cooled(
            _SOFTNESS[0], _SOFTNESS[1], max(totals.work / stop.work, steps / most_steps)
        )
        is_last = steps == most_steps or totals.lowest == -np.inf or not goes_on(stop, totals.work)
        _let_all_choose(market, is_last or steps % _STEPS_BETWEEN_FULL_LOOKS == 0)
        if is_last:
            return
        _reprice(market)
        steps += 1
