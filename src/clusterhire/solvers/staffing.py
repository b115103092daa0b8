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
from clusterhire.solvers.pool import Pool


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
    def empty(pool: Pool) -> "Staffing":
        i32, i64 = np.int32, np.int64
        experts = records(len(pool.people), first=i32, last=i32, spare=i32, capacity=i32, hired=i32, via=i32, seen=i64)
        experts["first"], experts["last"] = pool.abilities.start[:-1], pool.abilities.start[1:]
        experts["spare"] = experts["capacity"] = pool.capacity
        needs = records(
            pool.need_count, first=i32, members=i32, short=i32, demand=i32, limit=i32, listed=i32, via=i32, seen=i64
        )
        needs["first"], needs["limit"] = pool.holders.start[:-1], np.where(pool.heads > 1, 1, NO_LIMIT)
        arcs = records(len(pool.abilities.items), expert=i32, need=i32, flow=i32, place=i32)
        arcs["expert"], arcs["need"] = pool.abilities.owners(), pool.abilities.items
        wants = records(len(pool.requirements), need=i32, heads=i32)
        wants["need"], wants["heads"] = pool.needs.items, pool.headcount
        projects = records(len(pool.projects), first=i32, last=i32, taken=i32)
        projects["first"], projects["last"] = pool.needs.start[:-1], pool.needs.start[1:]
        lists = np.zeros(pool.need_count, i32), np.zeros(pool.need_count, i32)
        counts = records(1, shortages=i64, reached=i64, stamp=i64, work=i64)
        return Staffing(experts, needs, arcs, np.zeros(len(arcs), i32), wants, projects, *lists, counts)


@inline
def _fall_short(s: Staffing, need: int, heads: int) -> None:
    s.needs[need].short += heads
    if not s.needs[need].listed:
        s.needs[need].listed = 1
        s.shortages[s.counts[0].shortages] = need
        s.counts[0].shortages += 1


@inline
def join(s: Staffing, expert: int) -> None:
    person = s.experts[expert]
    person.hired = 1
    s.counts[0].work += person.last - person.first
    for at in range(person.first, person.last):
        need = s.needs[s.arcs[at].need]
        s.arcs[at].place = need.first + need.members
        s.serving[need.first + need.members] = at
        need.members += 1


@inline
def leave(s: Staffing, expert: int) -> None:
    """The expert's tasks fall short."""
    person = s.experts[expert]
    person.hired, person.spare = 0, person.capacity
    s.counts[0].work += person.last - person.first
    for at in range(person.first, person.last):
        arc = s.arcs[at]
        need = s.needs[arc.need]
        need.members -= 1
        moved = s.serving[need.first + need.members]
        s.serving[arc.place], s.arcs[moved].place = moved, arc.place
        if arc.flow:
            _fall_short(s, arc.need, arc.flow)
            arc.flow = 0


@inline
def take(s: Staffing, project: int) -> None:
    """The project's tasks fall short."""
    work = s.projects[project]
    work.taken = 1
    s.counts[0].work += work.last - work.first
    for at in range(work.first, work.last):
        s.needs[s.wants[at].need].demand += s.wants[at].heads
        _fall_short(s, s.wants[at].need, s.wants[at].heads)


@inline
def drop(s: Staffing, project: int) -> None:
    work = s.projects[project]
    work.taken = 0
    s.counts[0].work += work.last - work.first
    for at in range(work.first, work.last):
        need, heads = s.needs[s.wants[at].need], s.wants[at].heads
        need.demand -= heads
        unfilled = min(heads, need.short)
        need.short -= unfilled
        heads -= unfilled
        place = need.first
        while heads:
            arc = s.arcs[s.serving[place]]
            freed = min(heads, arc.flow)
            arc.flow -= freed
            s.experts[arc.expert].spare += freed
            heads -= freed
            place += 1


@inner
def make_room(s: Staffing, wanted: int) -> bool:
    """Fill one head of a need along an augmenting path: each member on it hands a task to the next.

    On failure `queue[:reached]` holds the needs that compete for the same full members. Only a new holder of one of
    those can help.
    """
    counts = s.counts[0]
    counts.stamp += 1
    s.queue[0], s.needs[wanted].seen = wanted, counts.stamp
    head, counts.reached = 0, 1
    while head < counts.reached:
        need = s.needs[s.queue[head]]
        head += 1
        for place in range(need.first, need.first + need.members):
            arc = s.arcs[s.serving[place]]
            person = s.experts[arc.expert]
            if arc.flow >= need.limit or person.seen == counts.stamp:
                continue
            person.seen, person.via = counts.stamp, s.serving[place]
            if person.spare:
                person.spare -= 1
                arc.flow += 1
                while arc.need != wanted:
                    given_up = s.arcs[s.needs[arc.need].via]
                    given_up.flow -= 1
                    arc = s.arcs[s.experts[given_up.expert].via]
                    arc.flow += 1
                s.needs[wanted].short -= 1
                return True
            counts.work += person.last - person.first
            for at in range(person.first, person.last):
                other = s.needs[s.arcs[at].need]
                if s.arcs[at].flow and other.seen != counts.stamp:
                    other.seen, other.via = counts.stamp, at
                    s.queue[counts.reached] = s.arcs[at].need
                    counts.reached += 1
    return False


@inner
def settle(s: Staffing) -> bool:
    """Fill all that the team can. Afterwards `shortages` lists just the short needs; returns True if there are none."""
    counts, kept = s.counts[0], 0
    counts.work += counts.shortages
    for at in range(counts.shortages):
        wanted = s.shortages[at]
        need = s.needs[wanted]
        for place in range(need.first, need.first + need.members):
            if not need.short:
                break
            arc = s.arcs[s.serving[place]]
            given = min(need.short, s.experts[arc.expert].spare, need.limit - arc.flow)
            arc.flow += given
            s.experts[arc.expert].spare -= given
            need.short -= given
        while need.short and need.members and make_room(s, wanted):
            pass
        if need.short:
            s.shortages[kept] = wanted
            kept += 1
        else:
            need.listed = 0
    counts.shortages = kept
    return kept == 0


@inner
def has_holders(s: Staffing, project: int) -> bool:
    """Whether the team has the skills for a project, capacity aside."""
    for at in range(s.projects[project].first, s.projects[project].last):
        if s.needs[s.wants[at].need].members < s.wants[at].heads:
            return False
    return True


@inner
def take_in_order(s: Staffing, projects: Ints) -> None:
    """Take each of these projects that the team can staff beside the earlier ones."""
    for project in projects:
        if has_holders(s, project):
            take(s, project)
            if not settle(s):
                drop(s, project)
                settle(s)


@kernel
def _staff(s: Staffing, team: Ints, projects: Ints) -> None:
    for expert in team:
        join(s, expert)
    take_in_order(s, projects)


def staffed(pool: Pool, team: Ints, projects: Ints) -> Draft:
    """The plan in which `team` takes all it can of `projects`, in their order."""
    s = Staffing.empty(pool)
    _staff(s, team, projects)
    busy = s.arcs[s.arcs["flow"] > 0]
    busy = busy[np.argsort(busy["need"], kind="stable")]
    wanted = pool.wanted_by.items[s.projects["taken"][pool.owner[pool.wanted_by.items]] > 0]
    tasks = np.column_stack((np.repeat(wanted, pool.headcount[wanted]), np.repeat(busy["expert"], busy["flow"])))
    return pool.draft(team, np.flatnonzero(s.projects["taken"]), tasks)
