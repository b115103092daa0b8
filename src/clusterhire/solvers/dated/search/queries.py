"""What can be asked of a schedule that is being searched."""

import numpy as np

from clusterhire.compiled import inline
from clusterhire.model.calendar import FULL_DAY, MOST_LEAVE
from clusterhire.model.draft import WHOLE
from clusterhire.solvers.dated.bounds.costs import time_cost_between
from clusterhire.solvers.dated.instance.arrays import NOBODY
from clusterhire.solvers.dated.search.shortlist import FOLLOWS, Link
from clusterhire.solvers.dated.search.state import Seat, State


@inline
def first_seat_of(state: State, project: int) -> int:
    """The head of its list of seats, which `following` goes on from."""
    own = state.shortlist.projects[project]
    return int(own.first_seat if own.first_seat < own.after_seat else NOBODY)


@inline
def next_in_role(state: State, at: int) -> int:
    following = state.seats[at].following
    return int(following if following >= 0 and state.seats[following].role == state.seats[at].role else NOBODY)


@inline
def first_slot_of(state: State, role: int, start: int) -> int:
    return int(state.shortlist.roles[role].slot_less_start + start * state.shortlist.roles[role].offsets)


@inline
def is_present(state: State, role: int, person: int, first_day: int, after_day: int) -> bool:
    """Whether the rules on leave let them have a task on these days."""
    away, too_long = state.shortlist.absences.away, state.shortlist.absences.too_long
    since = min(first_day + state.shortlist.absences.most_in_a_row, after_day)
    is_covered = too_long[person, after_day] == too_long[person, since]
    is_there = (away[person, after_day] - away[person, first_day]) * MOST_LEAVE <= after_day - first_day
    known = state.shortlist.absences.runs_on
    for at in range(0 if is_there else len(known)):
        if known[at, 0] == role and known[at, 1] == person and known[at, 2] == first_day and known[at, 3] == after_day:
            is_there = True
    return bool(is_covered and is_there)


@inline
def fits(state: State, person: int, first: int, after: int, load: int) -> bool:
    free, row = state.free, np.uint64(person)
    if (
        min(free[row, np.uint64(first)], free[row, np.uint64(after - 1)], free[row, np.uint64((first + after) >> 1)])
        < load
    ):
        return False
    least = free[row, np.uint64(first)]
    for period in range(np.uint64(first), np.uint64(after)):
        least = min(least, free[row, period])
    state.now[0].work += 0.5 + (after - first) / 64
    if least < load:
        return False
    if state.spare_tasks.shape[1]:
        for period in range(first, after):
            if state.spare_tasks[person, period] == 0:
                return False
    return True


@inline
def is_in_role(state: State, person: int, seat: Seat) -> bool:
    """Whether this seat would give them more than the role's load on some day, with those that they have."""
    at = state.shortlist.roles[seat.role].first_seat if person != state.shortlist.open_person else NOBODY
    while at >= 0:
        one, at = state.seats[at], next_in_role(state, at)
        if one.person == person and one.first_day < seat.after_day and seat.first_day < one.after_day:
            if one.halves + seat.halves > WHOLE:
                return True
            first, after, later = max(one.first_day, seat.first_day), min(one.after_day, seat.after_day), at
            while later >= 0:
                other, later = state.seats[later], next_in_role(state, later)
                if other.person == person and other.first_day < after and first < other.after_day:
                    return True
    return False


@inline
def distance_to_team(state: State, person: int, project: int) -> float:
    """What the person would add to the project's communication cost, or -1 if they are on it already."""
    total, at, seen = 0.0, first_seat_of(state, project), 0
    while at >= 0:
        seat = state.seats[at]
        if seat.is_first:
            if seat.person == person:
                return -1.0
            total += state.shortlist.distance[seat.person, person]
        at, seen = seat.following, seen + 1
    state.now[0].work += seen / 8
    return total


@inline
def distance_saved(state: State, person: int, seat: Seat) -> float:
    """About how much closer the team would be with this person in a filled seat."""
    at, before, after, is_new = first_seat_of(state, state.shortlist.roles[seat.role].project), 0.0, 0.0, True
    while at >= 0:
        other = state.seats[at]
        if other.is_first and other.person != seat.person:
            before += state.shortlist.distance[other.person, seat.person]
            after += state.shortlist.distance[other.person, person]
            is_new = is_new and other.person != person
        at = other.following
    state.now[0].work += 0.7
    return before - after * is_new


@inline
def breaks_lag(state: State, lag: Link, start: int) -> bool:
    """Whether this start of the lag's own project is too near the other's, if that is taken."""
    if state.start[lag.other] < 0:
        return False
    lead = state.shortlist.starts[start].slip - state.shortlist.starts[state.start[lag.other]].slip
    return bool((lead if lag.kind == FOLLOWS else -lead) < lag.weeks)


@inline
def clashes_with_taken(state: State, start: int) -> bool:
    """Whether a rival is taken, or a lag would be broken."""
    project = state.shortlist.starts[start].project
    found = state.projects[project].rivals_taken > 0
    for at in range(state.shortlist.projects[project].first_link, state.shortlist.projects[project].after_lag):
        found = found or breaks_lag(state, state.shortlist.links[at], start)
    return found


@inline
def is_settled(state: State, at: int) -> bool:
    """Whether this filled seat has an incumbent who must stay, and for all of it."""
    return bool(state.seats[at].is_whole and state.shortlist.pairs[state.seats[at].pair].is_settled)


@inline
def is_barred(state: State, person: int) -> bool:
    return bool(state.people[person].barred_until >= state.now[0].trial)


@inline
def is_on_offer(state: State, project: int) -> bool:
    """Whether it is not taken, and may be."""
    return bool(state.start[project] < 0 and (state.projects[project].required or not state.now[0].only_required))


@inline
def time_cost_in(state: State, person: int, seat: Seat) -> float:
    """What the person's time in this seat is worth at the multipliers."""
    shortlist, role = state.shortlist, state.shortlist.roles[seat.role]
    first, after = shortlist.priced_period_at[seat.first_day], shortlist.priced_period_at[seat.after_day]
    size = role.size if seat.halves == WHOLE else role.half_size
    return time_cost_between(shortlist.time_cost, person, first, after, size, seat.load / FULL_DAY)
