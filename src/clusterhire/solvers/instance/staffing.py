"""Who does what, as a flow from needs to hired experts, kept up to date as the team and the projects change.

A need that is *short* lacks someone. `settle` fills what it can, moving tasks between members where that helps, so a
shortfall that remains is real: no assignment of this team avoids it.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Ints
from clusterhire.compiled import inline, inner, kernel
from clusterhire.model.evaluate import Draft
from clusterhire.model.values import NO_LIMIT
from clusterhire.solvers.instance.arrays import Instance


def records(count: int, **fields: type) -> Array:
    """A zeroed array of records. A kernel finds all it knows of one expert in one cache line."""
    return np.zeros(count, np.dtype(list(fields.items()), align=True))


class Staffing(NamedTuple):
    experts: Array
    needs: Array
    arcs: Array  # one for each expert and need that they can fill, by expert
    serving: Array  # for each need, from its `first`, the arcs of its hired holders
    wants: Array  # the requirements, by project
    projects: Array
    shortages: Array  # the needs that may be short
    queue: Array  # the needs that the last search for a path reached
    counts: Array

    @staticmethod
    def empty(instance: Instance) -> "Staffing":
        i32, i64 = np.int32, np.int64
        experts = records(
            len(instance.people), first=i32, last=i32, spare=i32, capacity=i32, hired=i32, via=i32, seen=i64
        )
        experts["first"], experts["last"] = instance.abilities.start[:-1], instance.abilities.start[1:]
        experts["spare"] = experts["capacity"] = instance.capacity
        needs = records(
            instance.need_count, first=i32, members=i32, short=i32, demand=i32, limit=i32, listed=i32, via=i32, seen=i64
        )
        needs["first"], needs["limit"] = instance.holders.start[:-1], np.where(instance.heads > 1, 1, NO_LIMIT)
        arcs = records(len(instance.abilities.items), expert=i32, need=i32, flow=i32, place=i32)
        arcs["expert"], arcs["need"] = instance.abilities.owners(), instance.abilities.items
        wants = records(len(instance.requirements), need=i32, heads=i32)
        wants["need"], wants["heads"] = instance.needs.items, instance.headcount
        projects = records(len(instance.projects), first=i32, last=i32, taken=i32)
        projects["first"], projects["last"] = instance.needs.start[:-1], instance.needs.start[1:]
        lists = np.zeros(instance.need_count, i32), np.zeros(instance.need_count, i32)
        counts = records(1, shortages=i64, reached=i64, stamp=i64, work=i64)
        return Staffing(experts, needs, arcs, np.zeros(len(arcs), i32), wants, projects, *lists, counts)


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
    busy = staffing.arcs[staffing.arcs["flow"] > 0]
    busy = busy[np.argsort(busy["need"], kind="stable")]
    wanted = instance.wanted_by.items[staffing.projects["taken"][instance.owner[instance.wanted_by.items]] > 0]
    tasks = np.column_stack((np.repeat(wanted, instance.headcount[wanted]), np.repeat(busy["expert"], busy["flow"])))
    return instance.draft(team, np.flatnonzero(staffing.projects["taken"]), tasks)
