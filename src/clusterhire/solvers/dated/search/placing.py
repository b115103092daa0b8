"""Fills a seat with people who are free: whole, in parts, or by leaving it open."""

import numpy as np

from clusterhire.compiled import as_int64, inline, inner
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.search.changes import assign, project_of
from clusterhire.solvers.dated.search.cover import cover, joining_cost, open_cost
from clusterhire.solvers.dated.search.queries import fits, is_barred, is_in_role, is_present
from clusterhire.solvers.dated.search.shortlist import Choice
from clusterhire.solvers.dated.search.state import Seat, State
from clusterhire.solvers.runtime.rng import uniform

_TRY_PARTS = 0.7  # the chance of looking for cheaper parts, though someone is free for the whole


@inline
def task_cost(state: State, choice: Choice, seat: Seat) -> float:
    now = state.now[0]
    return seat.portion * (now.on_spend * choice.pay + choice.charge + now.on_time_cost * choice.time_cost)


@inline
def may_take(state: State, person: int, seat: Seat) -> bool:
    """Apart from their time. For a whole seat, they must be one of those who could do all of it."""
    if is_barred(state, person) or is_in_role(state, person, seat):
        return False
    return bool(seat.is_whole or is_present(state, seat.role, person, seat.first_day, seat.after_day))


@inline
def last_choice(state: State, seat: Seat) -> int:
    """Where the choices for this seat end."""
    return int(
        state.shortlist.slots[seat.slot].after_whole if seat.is_whole else state.shortlist.slots[seat.slot].after_choice
    )


@inner
def best_free_pair(state: State, at: int) -> int:
    """Its cost is left in `now.found_cost`."""
    seat, now, choices = state.seats[at], state.now[0], state.shortlist.choices
    first, after, project = (
        state.shortlist.slots[seat.slot].first_choice,
        last_choice(state, seat),
        project_of(state, at),
    )
    if seat.pin >= 0:
        person, now.found_cost = state.shortlist.pairs[seat.pin].person, -np.inf
        return as_int64(
            seat.pin
            if fits(state, person, seat.first, seat.after, seat.load) and may_take(state, person, seat)
            else NOBODY
        )
    best, least = NOBODY, np.inf
    for place_in_list in range(first, after):
        choice = choices[place_in_list]
        cost = task_cost(state, choice, seat)
        if cost < least and fits(state, choice.person, seat.first, seat.after, seat.load):
            cost += joining_cost(state, choice.person, project) + now.noise * uniform(state.rng)
            if cost < least and may_take(state, choice.person, seat):
                best, least = choice.pair, cost
    now.work += 1 + (after - first) * 0.3
    now.found_cost = least
    return as_int64(best)


@inline
def _parts_may_pay(state: State, seat: Seat, pair: int, cost: float) -> bool:
    role, slot = state.shortlist.roles[seat.role], state.shortlist.slots[seat.slot]
    if pair < 0 or pair == role.open_pair:
        return True
    if role.has_incumbents:
        return not state.shortlist.pairs[pair].is_incumbent
    saving = cost - task_cost(state, state.shortlist.choices[slot.first_choice], seat)
    return saving > role.split_guide and uniform(state.rng) < _TRY_PARTS


@inner
def place(state: State, at: int, may_open: bool) -> bool:
    """Fill a seat in the cheapest way that ejects nobody.

    Without `may_open`, it is left open only where someone who is free would cost more.
    """
    seat, role = state.seats[at], state.shortlist.roles[state.seats[at].role]
    pair = best_free_pair(state, at)
    cost, may_open = state.now[0].found_cost, role.open_pair >= 0 and (may_open or pair >= 0)
    if seat.pin < 0:
        if may_open and seat.portion * open_cost(state, seat.role) < cost:
            pair, cost = as_int64(role.open_pair), seat.portion * open_cost(state, seat.role)
        if role.may_split and _parts_may_pay(state, seat, pair, cost) and cover(state, at, cost, may_open):
            return True
    if pair >= 0:
        assign(state, at, pair)
    return pair >= 0
