"""Who does what, as a flow from needs to hired experts, kept up to date as the team and the projects change.

A need that is *short* lacks someone. `settle` fills what it can, moving tasks between members where that helps, so a
shortfall that remains is real: no assignment of this team avoids it.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Ints
from clusterhire.compiled import Int32, Records, inline, inner, kernel, records
from clusterhire.model.draft import Draft
from clusterhire.model.values import NO_LIMIT
from clusterhire.solvers.undated.instance.arrays import Instance


class Expert:
    first: Int32  # their arcs are from `first` to before `last`
    last: Int32
    spare: Int32
    capacity: Int32
    hired: Int32
    via: Int32  # the arc by which the search for a path reached them
    seen: int  # the last search that did


class Need:
    first: Int32  # its place in `serving`
    members: Int32  # hired holders
    short: Int32
    demand: Int32
    limit: Int32  # the most of its tasks that one person may take
    listed: Int32  # whether it is in `shortages`
    via: Int32
    seen: int


class Arc:
    expert: Int32
    need: Int32
    flow: Int32  # tasks
    place: Int32  # in `serving`


class Requirement:
    need: Int32
    heads: Int32


class Project:
    first: Int32  # its requirements are from `first` to before `last`
    last: Int32
    taken: Int32


class Counts:
    shortages: int
    reached: int
    stamp: int  # numbers the searches for a path
    work: int


class Staffing(NamedTuple):
    experts: Records[Expert]
    needs: Records[Need]
    arcs: Records[Arc]  # one for each expert and need that they can fill, by expert
    serving: Array  # for each need, from its `first`, the arcs of its hired holders
    wants: Records[Requirement]  # by project
    projects: Records[Project]
    shortages: Array  # the needs that may be short
    queue: Array  # the needs that the last search for a path reached
    counts: Records[Counts]

    @staticmethod
    def empty(instance: Instance) -> "Staffing":
        experts = records(Expert, len(instance.people))
        experts["first"], experts["last"] = instance.abilities.start[:-1], instance.abilities.start[1:]
        experts["spare"] = experts["capacity"] = instance.capacity
        needs = records(Need, instance.need_count)
        needs["first"], needs["limit"] = instance.holders.start[:-1], np.where(instance.heads > 1, 1, NO_LIMIT)
        arcs = records(Arc, len(instance.abilities.items))
        arcs["expert"], arcs["need"] = instance.abilities.owners(), instance.abilities.items
        wants = records(Requirement, len(instance.requirements))
        wants["need"], wants["heads"] = instance.needs.items, instance.headcount
        projects = records(Project, len(instance.projects))
        projects["first"], projects["last"] = instance.needs.start[:-1], instance.needs.start[1:]
        serving, shortages, queue = (np.zeros(size, np.int32) for size in (len(arcs), len(needs), len(needs)))
        return Staffing(experts, needs, arcs, serving, wants, projects, shortages, queue, records(Counts))


@inline
def _fall_short(staffing: Staffing, need: int, heads: int) -> None:
    staffing.needs[need].short += heads
    if not staffing.needs[need].listed:
        staffing.needs[need].listed = 1
        staffing.shortages[staffing.counts[0].shortages] = need
        staffing.counts[0].shortages += 1


@inline
def join(staffing: Staffing, expert: int) -> None:
    person = staffing.experts[expert]
    person.hired = 1
    staffing.counts[0].work += person.last - person.first
    for at in range(person.first, person.last):
        need = staffing.needs[staffing.arcs[at].need]
        staffing.arcs[at].place = need.first + need.members
        staffing.serving[need.first + need.members] = at
        need.members += 1


@inline
def leave(staffing: Staffing, expert: int) -> None:
    """The expert's tasks fall short."""
    person = staffing.experts[expert]
    person.hired, person.spare = 0, person.capacity
    staffing.counts[0].work += person.last - person.first
    for at in range(person.first, person.last):
        arc = staffing.arcs[at]
        need = staffing.needs[arc.need]
        need.members -= 1
        moved = staffing.serving[need.first + need.members]
        staffing.serving[arc.place], staffing.arcs[moved].place = moved, arc.place
        if arc.flow:
            _fall_short(staffing, arc.need, arc.flow)
            arc.flow = 0


@inline
def take(staffing: Staffing, project: int) -> None:
    """The project's tasks fall short."""
    work = staffing.projects[project]
    work.taken = 1
    staffing.counts[0].work += work.last - work.first
    for at in range(work.first, work.last):
        staffing.needs[staffing.wants[at].need].demand += staffing.wants[at].heads
        _fall_short(staffing, staffing.wants[at].need, staffing.wants[at].heads)


@inline
def drop(staffing: Staffing, project: int) -> None:
    work = staffing.projects[project]
    work.taken = 0
    staffing.counts[0].work += work.last - work.first
    for at in range(work.first, work.last):
        need, heads = staffing.needs[staffing.wants[at].need], staffing.wants[at].heads
        need.demand -= heads
        unfilled = min(heads, need.short)
        need.short -= unfilled
        heads -= unfilled
        place = need.first
        while heads:
            arc = staffing.arcs[staffing.serving[place]]
            freed = min(heads, arc.flow)
            arc.flow -= freed
            staffing.experts[arc.expert].spare += freed
            heads -= freed
            place += 1


@inner
def make_room(staffing: Staffing, wanted: int) -> bool:
    """Fill one head of a need along an augmenting path: each member on it hands a task to the next.

    On failure `queue[:reached]` holds the needs that compete for the same full members. Only a new holder of one of
    those can help.
    """
    counts = staffing.counts[0]
    counts.stamp += 1
    staffing.queue[0], staffing.needs[wanted].seen = wanted, counts.stamp
    head, counts.reached = 0, 1
    while head < counts.reached:
        need = staffing.needs[staffing.queue[head]]
        head += 1
        for place in range(need.first, need.first + need.members):
            arc = staffing.arcs[staffing.serving[place]]
            person = staffing.experts[arc.expert]
            if arc.flow >= need.limit or person.seen == counts.stamp:
                continue
            person.seen, person.via = counts.stamp, staffing.serving[place]
            if person.spare:
                person.spare -= 1
                arc.flow += 1
                while arc.need != wanted:
                    given_up = staffing.arcs[staffing.needs[arc.need].via]
                    given_up.flow -= 1
                    arc = staffing.arcs[staffing.experts[given_up.expert].via]
                    arc.flow += 1
                staffing.needs[wanted].short -= 1
                return True
            counts.work += person.last - person.first
            for at in range(person.first, person.last):
                other = staffing.needs[staffing.arcs[at].need]
                if staffing.arcs[at].flow and other.seen != counts.stamp:
                    other.seen, other.via = counts.stamp, at
                    staffing.queue[counts.reached] = staffing.arcs[at].need
                    counts.reached += 1
    return False


@inner
def settle(staffing: Staffing) -> bool:
    """Fill all that the team can. Afterwards `shortages` lists just the short needs; returns True if there are none."""
    counts, kept = staffing.counts[0], 0
    counts.work += counts.shortages
    for at in range(counts.shortages):
        wanted = staffing.shortages[at]
        need = staffing.needs[wanted]
        for place in range(need.first, need.first + need.members):
            if not need.short:
                break
            arc = staffing.arcs[staffing.serving[place]]
            given = min(need.short, staffing.experts[arc.expert].spare, need.limit - arc.flow)
            arc.flow += given
            staffing.experts[arc.expert].spare -= given
            need.short -= given
        while need.short and need.members and make_room(staffing, wanted):
            pass
        if need.short:
            staffing.shortages[kept] = wanted
            kept += 1
        else:
            need.listed = 0
    counts.shortages = kept
    return kept == 0


@inner
def has_holders(staffing: Staffing, project: int) -> bool:
    """Whether the team has the skills for a project, capacity aside."""
    for at in range(staffing.projects[project].first, staffing.projects[project].last):
        if staffing.needs[staffing.wants[at].need].members < staffing.wants[at].heads:
            return False
    return True


@inner
def take_in_order(staffing: Staffing, projects: Ints) -> None:
    """Take each of these projects that the team can staff beside the earlier ones."""
    for project in projects:
        if has_holders(staffing, project):
            take(staffing, project)
            if not settle(staffing):
                drop(staffing, project)
                settle(staffing)


@kernel
def _staff(staffing: Staffing, team: Ints, projects: Ints) -> None:
    for expert in team:
        join(staffing, expert)
    take_in_order(staffing, projects)


def staffed(instance: Instance, team: Ints, projects: Ints) -> Draft:
    """The plan in which `team` takes all it can of `projects`, in their order."""
    staffing = Staffing.empty(instance)
    _staff(staffing, team, projects)
    arcs, busy = staffing.arcs, np.flatnonzero(staffing.arcs["flow"])
    busy = busy[np.argsort(arcs["need"][busy], kind="stable")]
    wanted = instance.wanted_by.items[staffing.projects["taken"][instance.owner[instance.wanted_by.items]] > 0]
    tasks = np.column_stack(
        (np.repeat(wanted, instance.headcount[wanted]), np.repeat(arcs["expert"][busy], arcs["flow"][busy]))
    )
    return instance.draft(team, np.flatnonzero(staffing.projects["taken"]), tasks)
