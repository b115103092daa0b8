"""Brings distance into the Lagrangian bound.

At given multipliers a project picks its cheapest people. With a price on distance it must pick its cheapest team, which
branch and bound finds. Only some of its seats may take part, since leaving people out never adds to a team's distances.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats, Ints, ints
from clusterhire.compiled import Int32, Records, as_int64, borrow, inline, inner, kernel, records
from clusterhire.solvers.dated.bounds.costs import insert, money_cost
from clusterhire.solvers.dated.bounds.lagrangian import RankedPerson, Relaxation
from clusterhire.solvers.dated.bounds.paths import price_the_middle_week
from clusterhire.solvers.dated.bounds.subproblems import list_cheapest
from clusterhire.solvers.dated.instance.arrays import DatedInstance

_MOST_SEATS, _MOST_PEOPLE = 14, 100
_STEPS_FOR_WORK = 2.0
_MOST_SHARES = 20  # one search may take the steps of this many starts, since most need few
_ANYONE = -1  # a rank that stands for an open seat, or for all who are not listed; they are at no distance


class _Seat:
    role: Int32
    slot: Int32  # or -1 where its days are not known
    first: Int32  # its part of `listed`
    after: Int32
    at: Int32  # in `listed`: whom it is trying
    person: Int32
    best: int  # its pair in the cheapest team so far
    least: float  # that it can cost
    so_far: float  # beyond their least: the cost of the seats before it, with their distances


class _Teams(NamedTuple):
    distance: Floats
    price: float
    steps: int  # that each start adds to those left
    steps_left: Ints  # one number
    seats: Records[_Seat]
    listed: Records[RankedPerson]
    extra: Floats  # by start
    members: Ints  # by start and seat: the pair in its cheapest team, or -1


def cheapest_teams(relaxation: Relaxation, distance: Floats, price: float, work: float) -> tuple[Floats, Ints]:
    """By start: the least that distance adds to its cost at the present multipliers. With little work it is lower.

    Beside it are the pairs of that team, with -1 for any seat that nobody has.
    """
    steps = int(work * _STEPS_FOR_WORK / max(1, np.isfinite(relaxation.margin).sum()))
    listed = records(RankedPerson, _MOST_SEATS * (_MOST_PEOPLE + 1))
    extra, members = np.zeros(len(relaxation.margin)), np.full((len(relaxation.margin), _MOST_SEATS), -1)
    teams = _Teams(
        distance, float(price), steps, ints([_MOST_SHARES * steps]), records(_Seat, _MOST_SEATS), listed, extra, members
    )
    _price_teams(relaxation, teams)
    return extra, members


def pulls(instance: DatedInstance, distance: Floats, teams: Ints) -> Floats:
    """By pair: its person's distance to the others in the project's team, of which `teams` has a row for each."""
    role, total = instance.pair_role, np.zeros(len(instance.pay))
    for pairs in teams.T:
        other = pairs[instance.role_project[role]]
        # They would replace one of those in their own role.
        stays = np.where(role[other] == role, 1 - 1 / np.maximum(instance.heads[role], 1), 1.0) * (other >= 0)
        total += stays * distance[instance.people.items, instance.people.items[other]]
    return total


def ceiling_with(relaxation: Relaxation, start_project: Ints, added: Floats) -> float:
    """The ceiling at the present multipliers, if each start's margin were higher by this much."""
    best = np.tile(np.where(relaxation.required, -np.inf, 0.0), (2, 1))
    for row, margin in zip(best, (relaxation.margin, relaxation.margin + added), strict=True):
        np.maximum.at(row, start_project, margin)
    ceiling = float(relaxation.totals["ceiling"][0])
    return ceiling + float((best[1] - best[0]).sum()) if np.isfinite(ceiling) else ceiling


@kernel
def _price_teams(relaxation: Relaxation, teams: _Teams) -> None:
    _price_each(borrow(relaxation), borrow(teams))


@inner
def _price_each(relaxation: Relaxation, teams: _Teams) -> None:
    for project in range(len(relaxation.profit)):
        for start in range(relaxation.start_start[project], relaxation.start_start[project + 1]):
            if relaxation.margin[start] == -np.inf:
                continue
            teams.steps_left[0] += teams.steps
            seats = _lay_out(relaxation, teams, project, start - relaxation.start_start[project])
            for count in range(2, seats + 1):  # so that a search which is cut short leaves a bound
                extra = _cheapest_team(relaxation, teams, count)
                if extra < 0:
                    break
                teams.extra[start] = extra
                for at in range(count):
                    teams.members[start, at] = teams.seats[at].best


@inner
def _lay_out(relaxation: Relaxation, teams: _Teams, project: int, later: int) -> int:
    count = 0
    for role_at in range(relaxation.role_start[project], relaxation.role_start[project + 1]):
        role, first = relaxation.roles[role_at], count * (_MOST_PEOPLE + 1)
        is_listed = not (role.pins or role.offsets > 1)
        if count == _MOST_SEATS or not (is_listed or (role.width <= _MOST_PEOPLE and not role.may_be_open)):
            continue
        is_whole, slot, after = is_listed and not role.may_split, as_int64(role.slot + later), first + role.width
        if is_listed:
            after = _list_people(relaxation, teams.listed, role_at, slot, first)
        for rank in range(0 if is_listed else role.width):
            teams.listed[first + rank].rank, teams.listed[first + rank].cost = rank, 0.0
        for head in range(min(role.heads if is_listed else 1, _MOST_SEATS - count) if first < after else 0):
            seat, count = teams.seats[count], count + 1
            seat.role, seat.slot, seat.first, seat.after = role_at, slot if is_whole else -1, first, after
            seat.least = teams.listed[min(first + head, after - 1)].cost if is_whole else 0.0
    return count


@inline
def _list_people(relaxation: Relaxation, listed: Records[RankedPerson], role_at: int, slot: int, first: int) -> int:
    """The cheapest first. The list ends where anyone at all could be had."""
    role, after, last, anyone = relaxation.roles[role_at], first, first + _MOST_PEOPLE, np.inf
    if role.may_split:
        for rank in range(price_the_middle_week(relaxation, role_at, slot)):
            cost = relaxation.watched[rank].cost
            if role.may_be_open and rank == role.width - 1:
                anyone = cost
            elif cost < (np.inf if after < last else listed[after - 1].cost):
                after = min(after + 1, last)
                insert(listed, first, after - 1, rank, cost)
    else:
        after = list_cheapest(relaxation, role_at, slot, listed, first, last, 0.0)
        anyone = money_cost(relaxation, role_at, role.width - 1) if role.may_be_open else np.inf
    if after == last:
        anyone = min(anyone, listed[after - 1].cost)
    while after > first and listed[after - 1].cost >= anyone:
        after -= 1
    listed[after].rank, listed[after].cost = _ANYONE, anyone
    return after + (anyone < np.inf)


@inline
def _could_do_both(relaxation: Relaxation, person: int, one: _Seat, other: _Seat) -> bool:
    if one.slot < 0 or other.slot < 0:
        return True
    own, theirs = relaxation.slots[one.slot], relaxation.slots[other.slot]
    first, load = max(own.first, theirs.first), relaxation.roles[one.role].load + relaxation.roles[other.role].load
    return bool(first >= min(own.after, theirs.after) or load <= relaxation.free[person, first] + 1e-6)


@inline
def _joining(relaxation: Relaxation, teams: _Teams, depth: int) -> float:
    """What this seat's person adds in distance to those before it. It is infinite if they cannot have the seat."""
    seat, total, is_new = teams.seats[depth], 0.0, True
    for at in range(depth if seat.person >= 0 else 0):
        other, is_first = teams.seats[at], teams.seats[at].person >= 0
        if other.person == seat.person:
            is_new = False
            if not _could_do_both(relaxation, seat.person, seat, other):
                return np.inf
        for before in range(at):
            is_first = is_first and teams.seats[before].person != other.person
        total += teams.distance[seat.person, other.person] if is_first else 0.0
    return teams.price * total * is_new


@inner
def _cheapest_team(relaxation: Relaxation, teams: _Teams, count: int) -> float:
    """Of the first seats, beyond their least cost. It is -1 if the steps run out, or there is no such team."""
    best, depth, seats = np.inf, 0, teams.seats
    seats[0].at, seats[0].so_far = seats[0].first - 1, 0.0
    for _ in range(min(teams.steps_left[0] // 2, _MOST_SHARES * teams.steps)):
        teams.steps_left[0] -= 1
        seat = seats[depth]
        seat.at += 1
        if seat.at >= seat.after or seat.so_far + teams.listed[seat.at].cost - seat.least >= best:
            if not depth:
                return best if best < np.inf else -1.0
            depth -= 1
            continue
        rank = teams.listed[seat.at].rank
        seat.person = _ANYONE if rank == _ANYONE else relaxation.person[relaxation.roles[seat.role].pair + rank]
        cost = seat.so_far + teams.listed[seat.at].cost - seat.least + _joining(relaxation, teams, depth)
        if cost < best and depth + 1 == count:
            best = cost
            for at in range(count):
                rank = teams.listed[seats[at].at].rank
                seats[at].best = -1 if rank == _ANYONE else relaxation.roles[seats[at].role].pair + rank
        elif cost < best:
            depth += 1
            following = seats[depth]
            following.so_far, is_same_role = cost, following.role == seat.role
            following.at = seat.at - (rank == _ANYONE) if is_same_role else following.first - 1
    return -1.0
