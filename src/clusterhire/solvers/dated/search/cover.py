"""Covers an empty seat in parts, with people who are free: a shortest path through its weeks.

The seat is cut only where someone's free time begins or ends, or where that saves more than a split costs. It is tried
as one lane of whole parts, and as two lanes of halves, and the cheaper way is taken.
"""

import numpy as np

from clusterhire.compiled import inline, inner
from clusterhire.model.draft import WHOLE
from clusterhire.solvers.dated.search.changes import assign, has_room, roll_back, shape
from clusterhire.solvers.dated.search.queries import (
    distance_to_team,
    fits,
    is_barred,
    is_in_role,
    is_present,
    next_in_role,
)
from clusterhire.solvers.dated.search.seats import borrow_seat, week_edge
from clusterhire.solvers.dated.search.state import MOST_HELPERS, Seat, State
from clusterhire.solvers.runtime.rng import uniform

_MOST_WHO_COULD_DO_ALL = 24  # among the helpers, so that there is room for those who could not
_COST, _HELPER, _SINCE = range(3)  # the columns of `State.path`


@inline
def joining_cost(state: State, person: int, project: int) -> float:
    """What it costs to have them on the project at all, whatever their task."""
    now, cost = state.now[0], 0.0
    if state.people[person].tasks == 0:
        cost += now.on_spend * state.shortlist.fee[person] + state.shortlist.hire_charge[person]
    if now.on_distance:
        cost += now.on_distance * max(0.0, distance_to_team(state, person, project))
    return cost


@inline
def open_cost(state: State, role: int) -> float:
    """Of leaving a whole seat open."""
    pair = state.shortlist.pairs[state.shortlist.roles[role].open_pair]
    return state.now[0].on_spend * pair.pay + pair.charge + pair.steering


@inline
def _measure_free_time(state: State, helper: int, person: int, seat: Seat, weeks: int) -> bool:
    """Fill the helper's row of `halves_free`, and say whether they have any."""
    role, free, row = state.shortlist.roles[seat.role], state.free, np.uint64(person)
    least, found, after = role.half_load if role.may_halve else role.load, 0, seat.first
    for week in range(weeks):
        first, after = after, state.shortlist.period_at[week_edge(state, seat.first_day, seat.after_day, week + 1)]
        room = free[row, np.uint64(first)]
        for period in range(np.uint64(first + 1), np.uint64(after if room >= least else 0)):
            room = min(room, free[row, period])
        for period in range(first, after if state.spare_tasks.shape[1] else 0):
            room = room if state.spare_tasks[person, period] else -1
        state.halves_free[helper, week] = WHOLE if room >= role.load else room >= least
        found += room >= least
    state.now[0].work += 0.5 + 0.2 * weeks
    return found > 0


@inline
def _less_what_they_hold(state: State, helper: int, person: int, seat: Seat, weeks: int) -> None:
    at, days = state.shortlist.roles[seat.role].first_seat, state.shortlist.days_a_week
    while at >= 0:
        task, at = state.seats[at], next_in_role(state, at)
        if task.person == person:
            first, last = (
                task.first_day // days - seat.first_day // days,
                (task.after_day - 1) // days - seat.first_day // days,
            )
            for week in range(max(0, first), min(weeks, last + 1)):
                state.halves_free[helper, week] = min(state.halves_free[helper, week], WHOLE - task.halves)


@inner
def _gather_helpers(state: State, seat: Seat, weeks: int, may_open: bool) -> int:
    now, slot, role = state.now[0], state.shortlist.slots[seat.slot], state.shortlist.roles[seat.role]
    count, at = 0, slot.first_choice
    while at < slot.after_choice and count < MOST_HELPERS:
        choice, helper = state.shortlist.choices[at], state.helpers[count]
        if not is_barred(state, choice.person) and _measure_free_time(state, count, choice.person, seat, weeks):
            _less_what_they_hold(state, count, choice.person, seat, weeks)
            helper.pair, helper.person = choice.pair, choice.person
            helper.daily = (
                now.on_spend * choice.pay + choice.charge + now.on_time_cost * choice.time_cost
            ) / role.length
            helper.joining = joining_cost(state, choice.person, role.project) + now.noise * uniform(state.rng)
            count += 1
        at = max(at + 1, slot.after_whole if count == _MOST_WHO_COULD_DO_ALL else 0)
    if may_open and role.open_pair >= 0:
        helper = state.helpers[count]
        helper.pair, helper.person = role.open_pair, state.shortlist.open_person
        helper.daily, helper.joining = open_cost(state, seat.role) / role.length, 0.0
        for week in range(weeks):
            state.halves_free[count, week] = WHOLE
        count += 1
    return count


@inner
def _cheapest_lane(state: State, seat: Seat, weeks: int, helpers: int, halves: int) -> float:
    """Its cost, with a split for each part. `state.path` is left with the way back."""
    path, split, steps = state.path, state.shortlist.roles[seat.role].split_guide, 0
    path[0, _COST] = 0.0
    for end in range(1, weeks + 1):
        path[end, _COST], after_day = np.inf, week_edge(state, seat.first_day, seat.after_day, end)
        is_reached, last_edge = False, week_edge(state, seat.first_day, seat.after_day, end - 1)
        for at in range(helpers):
            helper, since = state.helpers[at], end
            if state.halves_free[at, end - 1] < halves:
                helper.least = np.inf
                continue
            daily, is_reached = helper.daily * halves / WHOLE, True
            helper.least = min(helper.least if end > 1 else np.inf, path[end - 1, _COST] - daily * last_edge)
            fixed = split + helper.joining + daily * after_day
            while helper.least + fixed < path[end, _COST] and since and state.halves_free[at, since - 1] >= halves:
                since, steps = since - 1, steps + 1
                first_day = week_edge(state, seat.first_day, seat.after_day, since)
                cost = path[since, _COST] - daily * first_day + fixed
                if cost < path[end, _COST] and is_present(state, seat.role, helper.person, first_day, after_day):
                    path[end, _COST], path[end, _HELPER], path[end, _SINCE] = cost, at, since
        steps += helpers
        if not is_reached:
            path[weeks, _COST] = np.inf
            break
    state.now[0].work += 0.15 * steps
    return float(path[weeks, _COST])


@inner
def _note_lane(state: State, weeks: int, halves: int, first: int, count: int) -> int:
    """Add the path's parts to `state.parts`, and return where they end. Two equal halves from `first` on are joined."""
    end = weeks
    while end:
        helper, since, at = int(state.path[end, _HELPER]), int(state.path[end, _SINCE]), first
        while at < count and not (
            state.parts[at].slot == helper and state.parts[at].first_day == since and state.parts[at].after_day == end
        ):
            at += 1
        part = state.parts[at]
        part.slot, part.first_day, part.after_day, part.halves = helper, since, end, WHOLE if at < count else halves
        count, end = max(count, at + 1), since
    return count


@inline
def _use_up(state: State, first: int, after: int) -> None:
    for at in range(first, after):
        part = state.parts[at]
        state.helpers[part.slot].joining = 0.0
        for week in range(part.first_day, part.after_day):
            state.halves_free[part.slot, week] -= 1


@inner
def _assign_parts(state: State, at: int, first: int, after: int) -> bool:
    seat, changes = state.seats[at], state.now[0].changes
    slot, first_day, after_day, halves = seat.slot, seat.first_day, seat.after_day, seat.halves
    for place in range(first, after):
        part, own = state.parts[place], at if place == first else borrow_seat(state)
        helper = state.helpers[part.slot]
        if own >= 0:
            one, days = (
                state.seats[own],
                (
                    week_edge(state, first_day, after_day, part.first_day),
                    week_edge(state, first_day, after_day, part.after_day),
                ),
            )
            shape(state, one, slot, days[0], days[1], part.halves)
            if (
                has_room(state)
                and fits(state, helper.person, one.first, one.after, one.load)
                and not is_in_role(state, helper.person, one)
            ):
                assign(state, own, helper.pair)
                continue
        roll_back(state, changes)
        shape(state, seat, slot, first_day, after_day, halves)
        return False
    return True


@inner
def cover(state: State, at: int, limit: float, may_open: bool) -> bool:
    """Fill the seat in parts, if that can be done for less than `limit`."""
    seat, days = state.seats[at], state.shortlist.days_a_week
    split = state.shortlist.roles[seat.role].split_guide
    weeks = (seat.after_day - 1) // days - seat.first_day // days + 1
    helpers, first, after = _gather_helpers(state, seat, weeks, may_open), 0, 0
    cost = _cheapest_lane(state, seat, weeks, helpers, seat.halves) - split
    if cost < limit:
        limit, after = cost, _note_lane(state, weeks, seat.halves, 0, 0)
    if seat.halves == WHOLE and state.shortlist.roles[seat.role].may_halve:
        cost = _cheapest_lane(state, seat, weeks, helpers, 1)
        if (
            cost < np.inf and 2 * (cost - split) < limit + split
        ):  # the second lane is seldom much cheaper than the first
            middle = _note_lane(state, weeks, 1, after, after)
            _use_up(state, after, middle)
            cost += _cheapest_lane(state, seat, weeks, helpers, 1) - split
            if cost < np.inf:
                end = _note_lane(state, weeks, 1, after, middle)
                for place in range(after, middle):
                    cost -= split * (state.parts[place].halves == WHOLE)
                if cost < limit:
                    first, after = after, end
    return first < after and _assign_parts(state, at, first, after)
