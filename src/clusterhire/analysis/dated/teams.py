"""The best team for a project, among the people who are free. Whole tasks are chosen by branch and bound."""

from collections import defaultdict
from functools import cache, partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.dated.diary import Diary
from clusterhire.analysis.dated.parts import filled
from clusterhire.analysis.dated.prices import price_of
from clusterhire.analysis.dated.seats import Change, Seat, Team, seats_of
from clusterhire.arrays import Ints
from clusterhire.model.api import ticks

_MOST_TRIES = 400  # beside a few for each seat


class Found(NamedTuple):
    """A team, if one was found. `proved` says that none is cheaper, or with no team that none exists."""

    team: Team | None
    proved: bool


class _Candidate(NamedTuple):
    """Someone who is free for a role. The amounts are prices, as `_price` gives them."""

    person: int
    task: int
    fee: int  # paid once, however many of the project's roles they take
    least: int  # the task, and the share of the fee that it bears if they take every role that they can


def best_team(diary: Diary, project: int, slip: int) -> Found:
    """Only whole tasks on fixed days are all tried, so nothing is proved where a role may float, split or be open."""
    data, roles = diary.data, diary.data.dated.roles_of(project)
    found = _cheapest_whole_team(diary, project, slip)
    is_flexible = data.may_split[roles].any() or data.dated.most_offset[roles].any() or data.may_be_open[project]
    if not (is_flexible or data.dated.roles.incumbents.sizes()[roles].any()):
        return found
    teams = [team for team in (found.team, _role_by_role(diary, project, slip)) if team is not None]
    if (team := min(teams, key=partial(price_of, diary), default=None)) is None:
        return Found(None, found.proved and not is_flexible)
    costs_nothing = len(team) == data.dated.roles.headcount[roles].sum() and not price_of(diary, team).spend
    return Found(team, bool(costs_nothing) and not diary.primitives.has_day_charges)


def _role_by_role(diary: Diary, project: int, slip: int) -> Team | None:
    """Roles with incumbents choose first, and then those with the fewest holders."""
    data, roles, team = diary.data, diary.data.dated.roles, Team()
    order = {
        role: (not len(roles.incumbents.row(role)), len(diary.holders(role))) for role in data.dated.roles_of(project)
    }
    for role in sorted(order, key=order.__getitem__):
        options = (_every_head(diary, seat) for seat in seats_of(data, role, slip))
        if (own := min(filter(None, options), key=partial(price_of, diary), default=None)) is None:
            return None
        diary, team = diary.changed(Change(added=own)), team + own
    return team


def _every_head(diary: Diary, seat: Seat) -> Team | None:
    data, team = diary.data, Team()
    for _ in range(data.dated.roles.headcount[seat.role]):
        others = diary.changed(Change(added=team)) if team else diary
        if (own := filled(others, seat, bool(data.may_be_open[seat.project(data)]))) is None:
            return None
        team += own
    return team


def _cheapest_whole_team(diary: Diary, project: int, slip: int) -> Found:
    """By what it takes off the plan's value, and then by its spend. A role floats to where the most people are free."""
    heads, free = diary.data.dated.roles.headcount, dict[Seat, Ints]()
    for role in diary.data.dated.roles_of(project):
        options = ((seat, diary.free_for(seat)) for seat in seats_of(diary.data, role, slip))
        seat, people = max(options, key=lambda option: len(option[1]))
        if len(people) < heads[role]:
            return Found(None, True)
        free[seat] = people
    by_scarcity = sorted(free, key=lambda seat: len(free[seat]) - heads[seat.role])
    search = _Search(diary, [seat for seat in by_scarcity for _ in range(heads[seat.role])])
    fees = diary.data.fee * ~diary.hired
    roles_open = np.bincount(np.concatenate([np.zeros(0, int), *free.values()]), minlength=len(fees))
    shares = fees // np.maximum(1, roles_open)
    # Fees are seldom shared in full, so the first pass counts them whole. It gives the second a team to beat.
    proved = search.run({seat: search.candidates(seat, people, fees, fees) for seat, people in free.items()})
    if (shares < fees).any():
        proved = search.run({seat: search.candidates(seat, people, fees, shares) for seat, people in free.items()})
    return Found(search.best, proved)


def _price(diary: Diary, cost: int, charges: int = 0) -> int:
    """One number that orders by the loss of value, and then by cost. Both are in cents."""
    return (charges + (cost if diary.net else 0)) * 2**64 + cost


class _Search:
    """Fills the seats in turn, cheapest people first, and backs out of any choice that cannot beat the best team."""

    def __init__(self, diary: Diary, seats: list[Seat]) -> None:
        self.diary, self.seats, self.tries = diary, seats, _MOST_TRIES + 4 * len(seats)
        self.has_time_for = cache(self._has_time_for)
        self.best: Team | None = None
        self.best_price = 0

    def _has_time_for(self, person: int, *seats: Seat) -> bool:
        """They are free for each of these alone."""
        if len(seats) == 1:
            return True
        diary = self.diary
        free, at_once = diary.free[person].astype(np.int64), diary.at_once[person].copy()
        for seat in seats:
            free[diary.columns(seat)] -= ticks(seat.load(diary.data))
            at_once[diary.columns(seat)] += 1
        return bool(free.min() >= 0 and at_once.max() <= diary.data.experts.capacity[person])

    def candidates(self, seat: Seat, people: Ints, fees: Ints, shares: Ints) -> list[_Candidate]:
        """By their least price. Those whom no number of tries would reach are left out."""
        diary = self.diary
        pay, charge = diary.cost(seat, people) - fees[people], diary.charge(seat, people)
        least = pay + shares[people]
        order = np.lexsort((least, charge + (least if diary.net else 0)))[: self.tries]
        rows = np.column_stack((people, pay, charge, fees[people], least))[order].tolist()
        return [
            _Candidate(person, _price(diary, pay, charge), _price(diary, fee), _price(diary, least, charge))
            for person, pay, charge, fee, least in rows
        ]

    def run(self, candidates: dict[Seat, list[_Candidate]]) -> bool:
        """Returns whether it ended before its tries did."""
        seats, duties = self.seats, defaultdict[int, list[Seat]](list)
        first_seat = {role: at for at, role in reversed(list(enumerate(seats)))}
        cheapest = [candidates[role][at - first_seat[role]].least for at, role in enumerate(seats)]
        least_from = list(accumulate(reversed(cheapest), initial=0))[::-1]  # by seat, for it and those after it
        ranks, rank, least, price = list[int](), 0, [0], [0]  # the last two are running totals
        for _ in range(self.tries):
            seat = len(ranks)
            if seat == len(seats) and (self.best is None or price[-1] < self.best_price):
                self.best = [(role, candidates[role][at].person) for role, at in zip(seats, ranks, strict=True)]
                self.best_price = price[-1]
            one = candidates[seats[seat]][rank] if seat < len(seats) and rank < len(candidates[seats[seat]]) else None
            if one is None or (self.best and least[-1] + one.least + least_from[seat + 1] >= self.best_price):
                if not ranks:
                    return True
                rank = ranks.pop()
                duties[candidates[seats[seat - 1]][rank].person].pop()
                del least[-1], price[-1]
                rank += 1
            elif self.has_time_for(one.person, *duties[one.person], seats[seat]):
                least.append(least[-1] + one.least)
                price.append(price[-1] + one.task + (0 if duties[one.person] else one.fee))
                duties[one.person].append(seats[seat])
                ranks.append(rank)
                rank = rank + 1 if seats[seat + 1 : seat + 2] == [seats[seat]] else 0
            else:
                rank += 1
        return False
