"""Who does what: a maximum flow from needs to hired experts, kept up to date as the team and the projects change.

A need is *short* if some of its tasks have nobody. `assign_tasks` fills what it can by augmenting paths (the
Ford-Fulkerson method), which move tasks between members. So if a need is still short afterwards, no assignment of this
team avoids a shortage.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Ints
from clusterhire.compiled import Int32, Records, inline, inner, kernel, records
from clusterhire.model.draft import Draft
from clusterhire.model.values import NO_LIMIT
from clusterhire.solvers.undated.instance.arrays import Instance


class Expert:
    """A candidate's node in the flow network."""

    first: Int32  # their arcs are from `first` to before `last`
    last: Int32
    spare: Int32  # capacity not in use
    capacity: Int32
    hired: Int32
    via: Int32  # the arc by which the search for a path reached them
    seen: int  # the `stamp` of the last search that reached them


class Need:
    """A need's node in the flow network."""

    first: Int32  # where its row of `serving` begins
    members: Int32  # hired holders
    short: Int32  # tasks that have nobody
    demand: Int32  # tasks that the taken projects ask for
    limit: Int32  # the most of its tasks that one person may take
    listed: Int32  # whether it is in `shortages`
    via: Int32  # `via` and `seen` are as for an expert
    seen: int


class Arc:
    """Joins an expert to a need that they can fill."""

    expert: Int32
    need: Int32
    flow: Int32  # how many of the need's tasks they do
    place: Int32  # in `serving`


class Requirement:
    """A project's demand for `heads` different holders of a need."""

    need: Int32
    heads: Int32


class Project:
    """Whether a project is taken, and where its requirements are."""

    first: Int32  # its requirements are from `first` to before `last`
    last: Int32
    taken: Int32


class Counts:
    """The staffing's counters, in one record so that kernels can change them."""

    shortages: int  # the length of `Staffing.shortages`
    reached: int  # the length of `Staffing.queue`
    stamp: int  # numbers the searches for a path
    work: int


class Staffing(NamedTuple):
    """A team, a set of projects, and the flow of tasks between them."""

    experts: Records[Expert]
    needs: Records[Need]
    arcs: Records[Arc]  # one for each expert and need that they can fill, by expert
    serving: Array  # for each need, from its `first`, the arcs of its hired holders
    requirements: Records[Requirement]  # by project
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
        requirements = records(Requirement, len(instance.requirements))
        requirements["need"], requirements["heads"] = instance.needs.items, instance.headcount
        projects = records(Project, len(instance.projects))
        projects["first"], projects["last"] = instance.needs.start[:-1], instance.needs.start[1:]
        serving, shortages, queue = (np.zeros(size, np.int32) for size in (len(arcs), len(needs), len(needs)))
        return Staffing(experts, needs, arcs, serving, requirements, projects, shortages, queue, records(Counts))


@inline
def _fall_short(staffing: Staffing, need: int, heads: int) -> None:
    staffing.needs[need].short += heads
    if not staffing.needs[need].listed:
        staffing.needs[need].listed = 1
        staffing.shortages[staffing.counts[0].shortages] = need
        staffing.counts[0].shortages += 1


@inline
def join(staffing: Staffing, expert: int) -> None:
    """Add an expert to the team, with no tasks yet."""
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
    """Remove an expert from the team. Their tasks are short until `assign_tasks` is called."""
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
    """Add a project. Its tasks are short until `assign_tasks` is called."""
    record = staffing.projects[project]
    record.taken = 1
    staffing.counts[0].work += record.last - record.first
    for at in range(record.first, record.last):
        staffing.needs[staffing.requirements[at].need].demand += staffing.requirements[at].heads
        _fall_short(staffing, staffing.requirements[at].need, staffing.requirements[at].heads)


@inline
def drop(staffing: Staffing, project: int) -> None:
    """Remove a project. Its needs give up their unfilled tasks first, and then free members' capacity."""
    record = staffing.projects[project]
    record.taken = 0
    staffing.counts[0].work += record.last - record.first
    for at in range(record.first, record.last):
        need, heads = staffing.needs[staffing.requirements[at].need], staffing.requirements[at].heads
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
def augment(staffing: Staffing, wanted: int) -> bool:
    """Fill one task of a need along an augmenting path, found breadth first: each member hands a task to the next.

    On failure `queue[:reached]` holds the needs that compete for the same fully loaded members. Only a new holder of
    one of those needs can help.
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
def assign_tasks(staffing: Staffing) -> bool:
    """Fill all the tasks that the team can, and return whether none is left. `shortages` then lists the short needs."""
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
        while need.short and need.members and augment(staffing, wanted):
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
        if staffing.needs[staffing.requirements[at].need].members < staffing.requirements[at].heads:
            return False
    return True


@inner
def take_in_order(staffing: Staffing, projects: Ints) -> None:
    """Take each of these projects that the team can staff beside the earlier ones."""
    for project in projects:
        if has_holders(staffing, project):
            take(staffing, project)
            if not assign_tasks(staffing):
                drop(staffing, project)
                assign_tasks(staffing)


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
