"""Proves plain overload at once: work that must be done needs more of a skill than its holders have time for."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Ints, Ragged, ints
from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model.calendar import FULL_DAY, MOST_LEAVE, TOLERANCE, summed_by_day
from clusterhire.model.problem import Data
from clusterhire.model.workweek import iso
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.words import amount, listing

_MOST_GROUPS = 200  # of holders, the busiest first
_MOST_WINDOW_EDGES = 60


class Overload(NamedTuple):
    """These roles need more than these people have, by so many ticks in these working days."""

    roles: Ints  # in the instance's numbering
    people: Ints
    first: int
    after: int
    short: int


def overload_in(data: Data, instance: DatedInstance) -> Overload | None:
    """None does not mean that there is a plan."""
    roles = np.flatnonzero(instance.required[instance.role_project] & ~instance.may_be_open)
    for role in roles[~instance.can_start[instance.role_project[roles]] & ~instance.may_split[roles]].tolist():
        if found := _too_few(data, instance, role):
            return found
    found_in_groups = (_too_much(data, instance, own, people) for own, people in _groups(data, instance, roles))
    return next(filter(None, found_in_groups), None)


def in_words(data: Data, instance: DatedInstance, overload: Overload) -> Message:
    calendar, roles = data.dated, instance.roles.items[overload.roles]
    wanted = [{skill.label for skill in data.skills_of_role(role)} for role in roles.tolist()]
    skills = sorted(set.intersection(*wanted) or set.union(*wanted))
    projects = [data.projects.names[at] for at in np.unique(calendar.roles.project[roles])]
    holders = listing([data.experts.names[at] for at in overload.people], 4)
    days = " to ".join(iso(calendar.week.day_at(day)) for day in (overload.first, overload.after - 1))
    short = amount(round(overload.short / FULL_DAY, 2))
    why = f"more than {holders} can give then" if len(overload.people) else "it, and nobody who may do the work has it"
    return Message(
        "overload",
        f"{listing(skills)}: {short} {'day' if short == '1' else 'days'} short from {days}. ",
        f"{listing(projects, 4)} {'needs' if len(projects) == 1 else 'need'} {why}. ",
        "To get a plan with open seats, use ",
        Remedy("open-rate"),
        ", or give the work the status signed.",
        subjects=(*(Subject("skill", name) for name in skills), *(Subject("project", name) for name in projects)),
    )


def _days_of(instance: DatedInstance, roles: Ints) -> tuple[Ints, Ints]:
    """The first working day of each role's earliest slot, and of its latest."""
    first = instance.origin + instance.first_day
    return first[instance.starts.start[roles]], first[instance.starts.start[roles + 1] - 1]


def _too_few(data: Data, instance: DatedInstance, role: int) -> Overload | None:
    """For a role that is not split: at its best start, too few of its people have the time, and little enough leave."""
    people, best = np.unique(instance.people.row(role)), None
    if not len(people) and len(data.dated.holders(data.experts, instance.roles.items[role])):
        return None  # a rule is to blame
    for first in (instance.origin + instance.first_day[slice(*instance.starts.start[role : role + 2])]).tolist():
        days = first, first + int(instance.length[role])
        has_time = data.dated.free(people, *days).min(axis=1) >= instance.load[role]
        is_there = data.dated.away(people, *days).sum(axis=1) * MOST_LEAVE <= instance.length[role]
        missing = int(instance.heads[role] - (has_time & is_there).sum())
        if missing <= 0:
            return None
        found = Overload(ints([role]), people, *days, missing * int(instance.load[role] * instance.length[role]))
        best = found if best is None or found.short < best.short else best
    return best


def _groups(data: Data, instance: DatedInstance, roles: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Sets of people, each with the roles that only they can fill: those of one role, or of all that want one skill."""
    if not len(roles := roles[instance.people.sizes()[roles] > 0]):
        return
    from scipy.sparse import csr_array

    rows = [np.unique(instance.people.row(role)) for role in roles.tolist()]
    skills = data.dated.roles.skills.select(instance.roles.items[roles]).transposed(len(data.skills))
    by_skill = (
        reduce(np.union1d, (rows[at] for at in skills.row(one))) for one in np.flatnonzero(skills.sizes()).tolist()
    )
    groups = list({own.tobytes(): own for own in (*rows, *by_skill)}.values())

    def matrix(lists: list[Array]) -> csr_array:
        ragged = Ragged(np.cumsum([0, *map(len, lists)]), np.concatenate(lists))
        return csr_array((np.ones(len(ragged.items)), ragged.items, ragged.start), (len(lists), len(instance.fee)))

    shared = (matrix(groups) @ matrix(rows).T).tocoo()
    is_within = shared.data == ints([len(own) for own in rows])[shared.col]
    within = Ragged.grouped(ints(shared.row[is_within]), roles[shared.col[is_within]], len(groups))
    work = np.bincount(within.owners(), (instance.effort * instance.heads)[within.items], len(groups))
    for at in np.argsort(-work / [len(own) for own in groups], kind="stable")[:_MOST_GROUPS].tolist():
        yield within.row(at), groups[at]


def _too_much(data: Data, instance: DatedInstance, roles: Ints, people: Ints) -> Overload | None:
    """First on the days that each role covers wherever it lies, and then over spans that it cannot leave."""
    (earliest, latest), length, heads = _days_of(instance, roles), instance.length[roles], instance.heads[roles]
    first, after, load = int(earliest.min()), int((latest + length).max()), instance.load[roles]
    free, is_fixed = data.dated.free(people, first, after), latest < earliest + length

    def demand(chosen: Array, amounts: Array) -> Array:
        own = chosen & is_fixed
        return ints(summed_by_day(1, first, after, ints(0), latest[own], (earliest + length)[own], amounts[own])[0])

    excesses = [demand(is_fixed, heads * load) - free.sum(axis=0)]
    for least in np.unique(load[load > 0]).tolist():  # tasks that cannot be halved do not fill the gaps between them
        room = np.minimum(free // least, instance.capacity[people, None]).sum(axis=0)
        excesses.append(least * (demand((load >= least) & ~instance.may_halve[roles], heads) - room))
    excess = np.max(excesses, axis=0)
    if (is_over := excess > TOLERANCE).any():
        begin = int(is_over.argmax())
        end = begin + int(np.append(is_over[begin:], False).argmin())
        busy = roles[is_fixed & (latest < first + end) & (first + begin < earliest + length)]
        return Overload(busy, people, first + begin, first + end, int(excess[begin:end].sum()))
    if (earliest == latest).all():
        return None

    edges = np.unique(np.concatenate((earliest, latest + length)))
    edges = edges[:: len(edges) // _MOST_WINDOW_EDGES + 1]
    since, until = (edges[side, None] for side in np.triu_indices(len(edges), 1))
    overlaps = [np.minimum(until, start + length) - np.maximum(since, start) for start in (earliest, latest)]
    inside, before = np.maximum(np.minimum(*overlaps), 0), np.append(0, np.cumsum(free.sum(axis=0)))
    excess = inside @ (heads * load) - (before[until[:, 0] - first] - before[since[:, 0] - first])
    if not len(excess) or excess.max() <= TOLERANCE * (after - first):
        return None
    at = int(excess.argmax())
    return Overload(roles[inside[at] > 0], people, int(since[at, 0]), int(until[at, 0]), int(excess[at]))
