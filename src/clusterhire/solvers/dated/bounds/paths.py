"""The subproblem of a role that may be done in parts: a shortest path through its weeks.

In each week a seat is with one person, either whole or as two halves. Moving it costs a split, or two for halves. Any
staffing of the role is a flow of such paths, with half a seat on each, so the shortest path times the seats is never
more than it costs. The path may give one person several seats, and it heeds leave only within each week. That loosens
the ceiling, and the multipliers on people's time take most of it back.
"""

import math

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.model.calendar import MOST_LEAVE
from clusterhire.solvers.dated.bounds.costs import insert, money_cost, time_cost_between, use_money, use_time
from clusterhire.solvers.dated.bounds.lagrangian import PEOPLE_WITH_CLIQUES, Relaxation

_ROUNDING = 2.0  # cents that a part can save, since its pay and its charge are rounded by themselves
_FAINTEST = -200.0  # the least exponent, so that the weights of paths do not vanish
_NEGLIGIBLE = 12.0  # a week that costs this many times the smoothing more than the least is left out


@inline
def _week_edge(relaxation: Relaxation, role_at: int, slot_at: int, week: int) -> int:
    first, days = relaxation.slots[slot_at].first_day, relaxation.totals[0].days_a_week
    return as_int64(min(max(first - first % days + week * days, first), first + relaxation.roles[role_at].length))


@inline
def _week_count(relaxation: Relaxation, role_at: int, slot_at: int) -> int:
    first, days = relaxation.slots[slot_at].first_day, relaxation.totals[0].days_a_week
    return as_int64((first % days + relaxation.roles[role_at].length - 1) // days + 1)


@inline
def _week_of_check(relaxation: Relaxation, role_at: int, slot_at: int, check: int) -> int:
    period = relaxation.checks[relaxation.roles[role_at].check + check]
    return as_int64(
        relaxation.week_of[period] - relaxation.slots[slot_at].first_day // relaxation.totals[0].days_a_week
    )


@inline
def _use_cliques(relaxation: Relaxation, role_at: int, slot_at: int, rank: int, week: int, share: float) -> None:
    role, slot = relaxation.roles[role_at], relaxation.slots[slot_at]
    if rank < PEOPLE_WITH_CLIQUES and role.checks and (share > 0.03 or relaxation.has_cliques[role.pair + rank]):
        relaxation.has_cliques[role.pair + rank] = True
        for check in range(slot.first_check, slot.after_check):
            if _week_of_check(relaxation, role_at, slot_at, check) == week:
                relaxation.clique_use[role.clique + rank * role.checks + check] += share


@inner
def _price_weeks(relaxation: Relaxation, role_at: int, slot_at: int, people: int) -> None:
    """Fill `week_cost` for the first of the `watched` people."""
    role, cost, totals = relaxation.roles[role_at], relaxation.week_cost, relaxation.totals[0]
    weeks, days = _week_count(relaxation, role_at, slot_at), totals.days_a_week
    begin, finish = as_int64(relaxation.slots[slot_at].first_day), relaxation.slots[slot_at].first_day + role.length
    slot = relaxation.slots[slot_at]
    for at in range(people):
        rank = relaxation.watched[at].rank
        person, daily = relaxation.person[role.pair + rank], money_cost(relaxation, role_at, rank) / role.length
        day, end = begin, begin - begin % days
        for week in range(weeks):
            end = min(end + days, finish)
            first, after, room = relaxation.period_at[day], relaxation.period_at[end], np.inf
            if person != totals.open_person:
                for period in range(first, after):
                    room = min(room, relaxation.free[person, period])
                if (relaxation.away[person, end] - relaxation.away[person, day]) * MOST_LEAVE > role.length:
                    room = -1.0
            cost[at, week, 0] = cost[at, week, 1] = np.inf
            if room >= role.load - 1e-8:
                cost[at, week, 0] = daily * (end - day) + time_cost_between(
                    relaxation.time_cost, person, first, after, role.size, role.load
                )
            if role.half_size >= 0 and room >= role.load / 2 - 1e-8:
                half = time_cost_between(relaxation.time_cost, person, first, after, role.half_size, role.load / 2)
                cost[at, week, 1] = daily * (end - day) + 2 * half
            day = end
        if relaxation.has_cliques[role.pair + rank]:
            for check in range(slot.first_check, slot.after_check):
                cost[at, _week_of_check(relaxation, role_at, slot_at, check), 0] += relaxation.cliques[
                    role.clique + rank * role.checks + check
                ].value
    totals.work += 0.7 * people * weeks


@inner
def _shortest(relaxation: Relaxation, role_at: int, weeks: int, people: int) -> float:
    """The cost of the shortest path. Each of `watched` is left with how near it came to them, as their cost."""
    cost, so_far, split = relaxation.week_cost, relaxation.weights, relaxation.roles[role_at].split_charge - _ROUNDING
    least = -relaxation.roles[role_at].split_charge  # the first task is no split
    for at in range(people):
        so_far[at, 0, 0] = so_far[at, 0, 1] = relaxation.watched[at].cost = np.inf
    for week in range(weeks):
        before, least = least, np.inf
        for at in range(people):
            so_far[at, 0, 0] = min(so_far[at, 0, 0], before + split) + cost[at, week, 0]
            so_far[at, 0, 1] = min(so_far[at, 0, 1], before + 2 * split) + cost[at, week, 1]
            least = min(least, so_far[at, 0, 0], so_far[at, 0, 1])
        if least == np.inf:
            break
        for at in range(people):
            behind = min(so_far[at, 0, 0], so_far[at, 0, 1]) - least
            relaxation.watched[at].cost = min(relaxation.watched[at].cost, behind)
    relaxation.totals[0].work += 0.2 * people * weeks
    return float(least)


@inner
def look_at_everyone(relaxation: Relaxation, role_at: int, slot_at: int) -> float:
    """The cost of one seat. `watched` is left with all who are not pinned to a whole one, as `_shortest` leaves it."""
    role = relaxation.roles[role_at]
    for rank in range(role.pinned, role.width):
        relaxation.watched[rank - role.pinned].rank = rank
    people = as_int64(role.width - role.pinned)
    _price_weeks(relaxation, role_at, slot_at, people)
    return _shortest(relaxation, role_at, _week_count(relaxation, role_at, slot_at), people)


@inner
def price_the_middle_week(relaxation: Relaxation, role_at: int, slot_at: int) -> int:
    """Leave `watched` with the least that giving each a task in that week adds to the cost. Returns how many.

    Every plan gives each seat to someone in that week, so those people can stand for the role in its team.
    """
    role, weeks = relaxation.roles[role_at], _week_count(relaxation, role_at, slot_at)
    least, people = look_at_everyone(relaxation, role_at, slot_at), as_int64(role.width - role.pinned)
    cost, paths, split, middle = relaxation.week_cost, relaxation.weights, role.split_charge - _ROUNDING, weeks // 2
    _shortest(relaxation, role_at, middle + 1, people)  # it leaves the paths up to that week in the first column
    for at in range(people):
        paths[at, 1, 0] = paths[at, 1, 1] = 0.0
    for week in range(weeks - 1, middle, -1):
        handed_on = np.inf  # the least from this week on, if the seat changes hands before it
        for at in range(people):
            for halved in range(2):
                paths[at, 1, halved] += cost[at, week, halved]
                handed_on = min(handed_on, paths[at, 1, halved] + (1 + halved) * split)
        for at in range(people):
            for halved in range(2):
                paths[at, 1, halved] = min(paths[at, 1, halved], handed_on)
    for at in range(people):
        whole, half = paths[at, 0, 0] + paths[at, 1, 0] - least, paths[at, 0, 1] + paths[at, 1, 1] - least
        relaxation.watched[at].cost = max(0.0, min(whole, half / 2))
    return people


@inner
def _price_the_listed(relaxation: Relaxation, role_at: int, slot_at: int) -> int:
    slot = relaxation.slots[slot_at]
    for at in range(slot.first_cheapest, slot.after_cheapest):
        relaxation.watched[at - slot.first_cheapest].rank = relaxation.cheapest[at].rank
    people = as_int64(slot.after_cheapest - slot.first_cheapest)
    _price_weeks(relaxation, role_at, slot_at, people)
    return people


@inner
def least_in_parts(relaxation: Relaxation, role_at: int, slot_at: int, look_at_all: bool) -> float:
    """For one seat: among all people, or among those who came nearest when all were last looked at."""
    role, slot = relaxation.roles[role_at], relaxation.slots[slot_at]
    if not look_at_all:
        return _shortest(
            relaxation,
            role_at,
            _week_count(relaxation, role_at, slot_at),
            _price_the_listed(relaxation, role_at, slot_at),
        )
    least, end = look_at_everyone(relaxation, role_at, slot_at), as_int64(slot.first_cheapest)
    after = slot.first_cheapest + slot.most_cheapest
    for at in range(role.width - role.pinned):
        one = relaxation.watched[at]
        if one.cost < (np.inf if end < after else relaxation.cheapest[end - 1].cost):
            end = min(end + 1, after)
            insert(relaxation.cheapest, as_int64(slot.first_cheapest), end - 1, as_int64(one.rank), one.cost)
    slot.after_cheapest = end
    return least


@inner
def demand_in_parts(relaxation: Relaxation, role_at: int, slot_at: int, seats: float) -> None:
    """Spread the seats over all paths by the softmax of their costs, with the forward-backward algorithm.

    `week_cost` is turned into each week's odds. `weights` has the forward weights, and in its last row their sums.
    """
    role, totals, odds, forward = (
        relaxation.roles[role_at],
        relaxation.totals[0],
        relaxation.week_cost,
        relaxation.weights,
    )
    people, weeks = _price_the_listed(relaxation, role_at, slot_at), _week_count(relaxation, role_at, slot_at)
    sums, entry = len(forward) - 1, math.exp(max(_FAINTEST / 2, -role.split_charge / totals.smoothing))
    for week in range(weeks):
        least, total = np.inf, 0.0
        for at in range(people):
            least = min(least, odds[at, week, 0], odds[at, week, 1])
        if least == np.inf:
            return
        for at in range(people):
            for halved in range(2):
                exponent = (least - odds[at, week, halved]) / totals.smoothing
                is_near = exponent > -_NEGLIGIBLE - 2 * role.split_charge / totals.smoothing
                odds[at, week, halved] = math.exp(max(_FAINTEST, exponent)) if is_near else 0.0
                stayed = forward[at, week - 1, halved] / forward[sums, week - 1, 0] if week else 0.0
                forward[at, week, halved] = (stayed + (entry * entry if halved else entry)) * odds[at, week, halved]
                total += forward[at, week, halved]
        forward[sums, week, 0] = total

    moved_on = 1.0  # the backward weight of all paths that change hands after this week
    for week in range(weeks - 1, -1, -1):
        day, end = _week_edge(relaxation, role_at, slot_at, week), _week_edge(relaxation, role_at, slot_at, week + 1)
        first, after, entering = relaxation.period_at[day], relaxation.period_at[end], 0.0
        for at in range(people):
            rank = relaxation.watched[at].rank
            person = relaxation.person[role.pair + rank]
            for halved in range(2):
                backward = (moved_on + (odds[at, week + 1, halved] if week + 1 < weeks else 0.0)) / forward[
                    sums, week, 0
                ]
                share = seats * forward[at, week, halved] * backward
                odds[at, week, halved] *= backward
                entering += (entry * entry if halved else entry) * odds[at, week, halved]
                if share > 1e-4:
                    use_money(relaxation, role_at, rank, share * (end - day) / role.length)
                    if person != totals.open_person:
                        size = role.half_size if halved else role.size
                        use_time(relaxation, person, first, after, size, role.load / (1 + halved), share * (1 + halved))
                        if not halved:
                            _use_cliques(relaxation, role_at, slot_at, rank, week, share)
        moved_on = entering
    totals.work += 1.0 * people * weeks
