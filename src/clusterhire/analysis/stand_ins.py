"""Who could take a hire's place with no project lost. Teammates may swap tasks to make it work."""

from functools import cached_property

import numpy as np

from clusterhire.analysis.what_if import WhatIf
from clusterhire.arrays import Array, Flags, Ints, Ragged, ints
from clusterhire.compiled import inner, kernel, row_of
from clusterhire.model.plan import Plan
from clusterhire.solvers.staffing import Staffing, join, leave, make_room, settle, staffed, take_in_order


class StandIns:
    def __init__(self, what_if: WhatIf) -> None:
        self.what_if, self.request = what_if, what_if.loose(hire=what_if.plan.hired)
        self.pool = self.request.pool
        self.team = np.searchsorted(self.pool.people, what_if.draft.hired)
        self.projects = np.arange(len(self.pool.projects))

    def _search(self, members: Ints, first_only: bool) -> tuple[Flags, Flags, Flags]:
        spare, replaceable = np.zeros((2, len(members)), bool)
        able = np.zeros(len(self.pool.people), bool)
        staffing = Staffing.empty(self.pool)
        _try_outsiders(
            staffing, self.pool.holders, self.team, self.projects, members, first_only, spare, replaceable, able
        )
        return spare, replaceable, able

    @cached_property
    def irreplaceable(self) -> list[str]:
        spare, replaceable, _ = self._search(self.team, True)
        return [self.what_if.data.experts.names[at] for at in self.pool.people[self.team[~spare & ~replaceable]]]

    def for_hire(self, expert: int, most: int) -> tuple[bool, list[tuple[str, Plan]]]:
        """Whether the team needs no stand-in; and the best ones with their plans, those within the budget first."""
        pool, plan, distances = self.pool, self.what_if.plan, self.request.distances
        member = np.searchsorted(pool.people, [expert])
        spare, _, able = self._search(member, False)
        rest, outsiders = np.setdiff1d(self.team, member), np.flatnonzero(able)
        distance = distances.sums(pool.people[rest], pool.people[outsiders]) * distances.unit
        cost = pool.cost[outsiders]
        over = np.maximum(0, pool.cost[rest].sum() + cost - self.what_if.request.budget)
        order = np.lexsort((cost, distance, plan.distance_price * distance + plan.net * cost / 100, over))
        found = []
        for outsider in outsiders[order[:most]]:
            draft = staffed(pool, np.union1d(rest, ints([outsider])), self.projects)
            found.append(
                (self.what_if.data.experts.names[pool.people[outsider]], self.what_if.checked(self.request, draft))
            )
        return bool(spare[0]), found


@inner
def _count_help(s: Staffing, holders: Ragged, helps: Array) -> int:
    """Count the shortages that each person could ease, up to the first that they cannot. Returns how many there are."""
    for person in range(len(helps)):
        helps[person] = 0
    shortages: int = s.counts[0].shortages
    for at in range(shortages):
        make_room(s, s.shortages[at])  # it fails, and lists the needs of which a stand-in must hold one
        for place in range(s.counts[0].reached):
            for holder in row_of(holders, s.queue[place]):
                helps[holder] += helps[holder] == at
    return shortages


@kernel
def _try_outsiders(
    s: Staffing,
    holders: Ragged,
    team: Ints,
    projects: Ints,
    members: Ints,
    first_only: bool,
    spare: Flags,
    replaceable: Flags,
    able: Flags,
) -> None:
    for expert in team:
        join(s, expert)
    take_in_order(s, projects)
    helps = np.zeros(len(able), np.int32)
    for at in range(len(members)):
        leave(s, members[at])
        spare[at] = settle(s)
        if not spare[at]:
            shortages = _count_help(s, holders, helps)
            for outsider in range(len(helps)):
                if helps[outsider] == shortages and outsider != members[at] and not s.experts[outsider].hired:
                    join(s, outsider)
                    able[outsider] = settle(s)
                    replaceable[at] |= able[outsider]
                    leave(s, outsider)
                    settle(s)
                    if first_only and replaceable[at]:
                        break
        join(s, members[at])
        settle(s)
