"""Who could take a member's place with no project lost. Teammates may swap tasks to make it work."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Ints, Ragged
from clusterhire.compiled import inner, kernel, row_of
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.staffing import Staffing, assign_tasks, augment, join, leave, take_in_order


class StandIns(NamedTuple):
    """Which members the team can do without, and who could replace the others."""

    spare: Flags  # by member asked about: the rest could do their work
    replaceable: Flags  # by member asked about: some outsider could stand in
    able: Flags  # by candidate: they could stand in


def find_stand_ins(instance: Instance, team: Ints, members: Ints, first_only: bool) -> StandIns:
    """The team staffs all the instance's projects. With `first_only`, one stand-in for each member is enough."""
    cover = StandIns(np.zeros(len(members), bool), np.zeros(len(members), bool), np.zeros(len(instance.people), bool))
    projects = np.arange(len(instance.projects))
    _try_outsiders(Staffing.empty(instance), instance.holders, team, projects, members, first_only, cover)
    return cover


@inner
def _count_help(staffing: Staffing, holders: Ragged, helps: Array) -> int:
    """Count the shortages that each person could ease, up to the first that they cannot. Returns how many there are."""
    for person in range(len(helps)):
        helps[person] = 0
    shortages: int = staffing.counts[0].shortages
    for at in range(shortages):
        augment(staffing, staffing.shortages[at])  # it fails, and lists the needs of which a stand-in must hold one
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
    cover: StandIns,
) -> None:
    spare, replaceable, able = cover
    for expert in team:
        join(staffing, expert)
    take_in_order(staffing, projects)
    helps = np.zeros(len(able), np.int32)
    for at in range(len(members)):
        leave(staffing, members[at])
        spare[at] = assign_tasks(staffing)
        if not spare[at]:
            shortages = _count_help(staffing, holders, helps)
            for outsider in range(len(helps)):
                if helps[outsider] == shortages and outsider != members[at] and not staffing.experts[outsider].hired:
                    join(staffing, outsider)
                    able[outsider] = assign_tasks(staffing)
                    replaceable[at] |= able[outsider]
                    leave(staffing, outsider)
                    assign_tasks(staffing)
                    if first_only and replaceable[at]:
                        break
        join(staffing, members[at])
        assign_tasks(staffing)
