"""Questions about who can do what, which need no optimisation. People and projects are in the problem's numbering."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Ints
from clusterhire.model.draft import Draft
from clusterhire.solvers.request import Request
from clusterhire.solvers.undated.instance.staffing import staffed
from clusterhire.solvers.undated.instance.stand_ins import find_stand_ins


class Scarcity(NamedTuple):
    requirement: int  # one of those that ask for it
    holders: int
    tasks: int


def scarce_requirements(request: Request) -> list[Scarcity]:
    """Those with hardly a holder or a task to spare, the scarcest first."""
    instance = request.instance
    wanted = np.bincount(instance.needs.items, instance.headcount, instance.need_count)
    capacity = np.minimum(instance.capacity[instance.holders.items], 1000)
    supply, holders = np.bincount(instance.holders.owners(), capacity, instance.need_count), instance.holders.sizes()
    example = instance.requirements[instance.wanted_by.items[instance.wanted_by.start[:-1]]]
    return [
        Scarcity(int(example[need]), int(holders[need]), int(wanted[need]))
        for need in np.lexsort((supply / wanted, holders - instance.heads))
        if holders[need] <= instance.heads[need] + 1 or supply[need] <= wanted[need]
    ]


def projects_by_likely_cost(request: Request) -> Ints:
    """Those whose skills all have holders, the cheapest-looking first."""
    instance = request.instance
    cheapest, dearest_skill = instance.cheapest[instance.needs.items], np.zeros(len(instance.projects))
    np.maximum.at(dearest_skill, instance.owner, cheapest)
    estimate = dearest_skill + np.bincount(instance.owner, cheapest, len(instance.projects))
    hopeful = np.flatnonzero(instance.within_reach(np.inf))
    return instance.projects[hopeful[np.argsort(estimate[hopeful], kind="stable")]]


def irreplaceable(request: Request, team: Ints) -> Ints:
    """The members without whom the request's projects need more than one new hire, or cannot all be done."""
    members = np.searchsorted(request.instance.people, team)
    found = find_stand_ins(request.instance, members, members, True)
    return team[~found.spare & ~found.replaceable]


def stand_ins(request: Request, team: Ints, member: int) -> tuple[bool, Ints]:
    """Whether the rest could do a member's work, and otherwise everyone who could take their place."""
    people = request.instance.people
    found = find_stand_ins(request.instance, np.searchsorted(people, team), np.searchsorted(people, [member]), False)
    return bool(found.spare[0]), people[found.able]


def staffed_by(request: Request, team: Ints) -> Draft:
    """The plan in which this team takes all it can of the request's projects."""
    instance = request.instance
    return staffed(instance, np.searchsorted(instance.people, team), np.arange(len(instance.projects)))
