"""The cheapest team for a project, among the people who are free. It is found by branch and bound."""

from collections import defaultdict
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.dated.diary import Diary, Team
from clusterhire.arrays import Ints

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


def cheapest_team(diary: Diary, project: int, slip: int) -> Found:
    """Cheapest by what it takes off the plan's value, and then by what it adds to the spend."""
    roles, free = diary.data.dated.roles, {}
    for role in diary.data.dated.roles_of(project):
        free[role] = diary.free_for(role, slip)
        if len(free[role]) < roles.headcount[role]:
            return Found(None, True)
    by_scarcity = sorted(free, key=lambda role: len(free[role]) - roles.headcount[role])
    search = _Search(diary, slip, [role for role in by_scarcity for _ in range(roles.headcount[role])])
    fees = diary.data.fee * ~diary.hired
    roles_open = np.bincount(np.concatenate([np.zeros(0, int), *free.values()]), minlength=len(fees))
    shares = fees // np.maximum(1, roles_open)
    # Fees are seldom shared in full, so the first pass counts them whole. It gives the second a team to beat.
    proved = search.run({role: search.candidates(role, people, fees, fees) for role, people in free.items()})
    if (shares < fees).any():
        proved = search.run({role: search.candidates(role, people, fees, shares) for role, people in free.items()})
    return Found(search.best, proved)


def price_of(diary: Diary, team: Team, other_charges: int = 0) -> int:
    return _price(diary, diary.cost_of(team), other_charges + sum(diary.charge_of(*task) for task in team))


def _price(diary: Diary, cost: int, charges: int = 0) -> int:
    """One number that orders by the loss of value, and then by cost. Both are in cents."""
    return (charges + (cost if diary.net else 0)) * 2**64 + cost


class _Search:
    """Fills the seats in turn, cheapest people first, and backs out of any choice that cannot beat the best team."""

    def __init__(self, diary: Diary, slip: int, seats: list[int]) -> None:
        self.diary, self.seats, self.tries = diary, seats, _MOST_TRIES + 4 * len(seats)
        self.has_time_for = cache(lambda person, *roles: diary.has_time_for(person, list(roles), slip))
        self.best: Team | None = None
        self.best_price = 0

    def candidates(self, role: int, people: Ints, fees: Ints, shares: Ints) -> list[_Candidate]:
        """By their least price. Those whom no number of tries would reach are left out."""
        diary = self.diary
        pay, charge = diary.cost(role, people) - fees[people], diary.charge(role, people)
        least = pay + shares[people]
        order = np.lexsort((least, charge + (least if diary.net else 0)))[: self.tries]
        rows = np.column_stack((people, pay, charge, fees[people], least))[order].tolist()
        return [
            _Candidate(person, _price(diary, pay, charge), _price(diary, fee), _price(diary, least, charge))
            for person, pay, charge, fee, least in rows
        ]

    def run(self, candidates: dict[int, list[_Candidate]]) -> bool:
        """Returns whether it ended before its tries did."""
        seats, duties = self.seats, defaultdict[int, list[int]](list)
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
