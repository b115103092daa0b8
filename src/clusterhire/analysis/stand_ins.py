"""Who could take a hire's place with no project lost. Teammates may swap tasks to make it work."""

from functools import cached_property

import numpy as np

from clusterhire.analysis.what_if import WhatIf
from clusterhire.arrays import Array, Flags, Ints, Ragged, ints
from clusterhire.compiled import inner, kernel, row_of
from clusterhire.model.plan import Plan
from clusterhire.solvers.instance.staffing import Staffing, join, leave, make_room, settle, staffed, take_in_order


class StandIns:
    def __init__(self, what_if: WhatIf) -> None:
        self.what_if, self.request = what_if, what_if.loose(hire=what_if.plan.hired)
        self.instance = self.request.instance
        self.team = np.searchsorted(self.instance.people, what_if.draft.hired)
        self.projects = np.arange(len(self.instance.projects))

    def _search(self, members: Ints, first_only: bool) -> tuple[Flags, Flags, Flags]:
        spare, replaceable = np.zeros((2, len(members)), bool)
        able = np.zeros(len(self.instance.people), bool)
        staffing = Staffing.empty(self.instance)
        _try_outsiders(
            staffing, self.instance.holders, self.team, self.projects, members, first_only, spare, replaceable, able
        )
        return spare, replaceable, able

    @cached_property
    def irreplaceable(self) -> list[str]:
        spare, replaceable, _ = self._search(self.team, True)
        return [self.what_if.data.experts.names[at] for at in self.instance.people[self.team[~spare & ~replaceable]]]

    def for_hire(self, expert: int, most: int) -> tuple[bool, list[tuple[str, Plan]]]:
        """Whether the team needs no stand-in; and the best ones with their plans, those within the budget first."""
        instance, plan, distances = self.instance, self.what_if.plan, self.request.distances
        member = np.searchsorted(instance.people, [expert])
        spare, _, able = self._search(member, False)
        rest, outsiders = np.setdiff1d(self.team, member), np.flatnonzero(able)
        distance = distances.sums(instance.people[rest], instance.people[outsiders]) * distances.unit
        cost = instance.cost[outsiders]
        over = np.maximum(0, instance.cost[rest].sum() + cost - self.what_if.request.budget)
        order = np.lexsort((cost, distance, plan.distance_price * distance + plan.net * cost / 100, over))
        found = []
        for outsider in outsiders[order[:most]]:
            draft = staffed(instance, np.union1d(rest, ints([outsider])), self.projects)
            found.append(
                (self.what_if.data.experts.names[instance.people[outsider]], self.what_if.checked(self.request, draft))
            )
        return bool(spare[0]), found


@inner
def _count_help(staffing: Staffing, holders: Ragged, helps: Array) -> int:
    """Count the shortages that each person could ease, up to the first that they cannot. Returns how many there are."""
    for person in range(len(helps)):
        helps[person] = 0
    shortages: int = staffing.counts[0].shortages
    for at in range(shortages):
        make_room(staffing, staffing.shortages[at])  # it fails, and lists the needs of which a stand-in must hold one
        for place in range(staffing.counts[0].reached):
            for holder in row_of(holders, staffing.queue[place]):
                helps[holder] += helps[holder] == at
    return shortages


@kernel
def _try_outsiders(
    staffing: Staffing,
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
        join(staffing, expert)
    take_in_order(staffing, projects)
    helps = np.zeros(len(able), np.int32)
    for at in range(len(members)):
        leave(staffing, members[at])
        spare[at] = settle(staffing)
        if not spare[at]:
            shortages = _count_help(staffing, holders, helps)
            for outsider in range(len(helps)):
                if helps[outsider] == shortages and outsider != members[at] and not staffing.experts[outsider].hired:
                    join(staffing, outsider)
                    able[outsider] = settle(staffing)
                    replaceable[at] |= able[outsider]
                    leave(staffing, outsider)
                    settle(staffing)
                    if first_only and replaceable[at]:
                        break
        join(staffing, members[at])
        settle(staffing)
