"""The placements that are parts of their slots: which are allowed, and a list of them all."""

from collections.abc import Iterator

import numpy as np

from clusterhire.arrays import Flags, Ints, ints, runs
from clusterhire.model.draft import WHOLE
from clusterhire.solvers.dated.instance.arrays import DatedInstance, Placements


def week_edges(instance: DatedInstance, slot: int) -> Ints:
    """The days on which a part of this slot may begin or end."""
    first, after, week = int(instance.first_day[slot]), int(instance.after_day[slot]), instance.days_a_week
    return ints([first, *range(first - first % week + week, after, week), after])


def week_counts(instance: DatedInstance) -> Ints:
    """By slot: how many weeks it touches."""
    return (instance.after_day - 1) // instance.days_a_week - instance.first_day // instance.days_a_week + 1


def halves_free(instance: DatedInstance, slot: int, people: Ints) -> Ints:
    """By person and week of the slot: how many halves of its load they could carry, with no other task."""
    role, periods = instance.slot_role[slot], instance.period_at[week_edges(instance, slot)]
    least = np.minimum.reduceat(instance.free[people, : periods[-1]], periods[:-1], axis=1)
    halves = np.where(
        least >= instance.load[role], WHOLE, instance.may_halve[role] & (least >= instance.half_load[role])
    )
    return np.where((people == instance.open_person)[:, None], WHOLE, halves)


def are_allowed(instance: DatedInstance, tasks: Placements) -> Flags:
    """By task: whether its slot may be cut so, and its person could do it if they had no other."""
    role, week = instance.slot_role[tasks.slot], instance.days_a_week
    first, after = instance.first_day[tasks.slot], instance.after_day[tasks.slot]
    begins_well = (tasks.first_day == first) | ((tasks.first_day > first) & (tasks.first_day % week == 0))
    ends_well = (tasks.after_day == after) | ((tasks.after_day < after) & (tasks.after_day % week == 0))
    is_whole, allowed = instance.is_whole(tasks), begins_well & ends_well & (tasks.first_day < tasks.after_day)
    may_be_cut = np.where(tasks.halves == WHOLE, instance.may_split[role], instance.may_halve[role])
    allowed &= np.where(is_whole, instance.is_able(tasks.slot, tasks.pair), may_be_cut)
    person, load = instance.people.items[tasks.pair], instance.load_of(tasks)
    for at in np.flatnonzero(allowed & ~is_whole & (person != instance.open_person)).tolist():
        days = tasks.first_day[at], tasks.after_day[at]
        has_time = instance.free[person[at], slice(*instance.period_at[list(days)])].min() >= load[at]
        allowed[at] = has_time and instance.absences.allow(role[at], person[at], *days)
    return np.asarray(allowed)


def most_parts(instance: DatedInstance) -> int:
    """At most how many of the placements are parts."""
    role, weeks = instance.slot_role, week_counts(instance)
    shapes = instance.may_split[role] * (weeks * (weeks + 1) // 2 * (1 + instance.may_halve[role]) - 1)
    people = instance.people.sizes() + instance.may_be_open * (instance.heads - 1)
    return int((shapes * people[role] * instance.possible[instance.starts.items]).sum())


def every_placement(instance: DatedInstance) -> Placements:
    """In the order of their slots. One that a plan may have several times is there as often."""
    at = np.flatnonzero(instance.able)
    slot = np.searchsorted(instance.able_start, at, "right") - 1
    found = instance.whole(slot, instance.people.start[instance.slot_role[slot]] + at - instance.able_start[slot])
    found = Placements.joined(with_pinned_days(instance, found), *_parts(instance))
    role, is_open = instance.slot_role[found.slot], instance.people.items[found.pair] == instance.open_person
    is_free = instance.rank_of(found.pair, role) >= instance.pins.all[role]
    # Two equal halves in one person's hands cost a split, and can save only the rounding of their pay and charge.
    is_rounded = (instance.day_pay[instance.people.items[found.pair]] > 0) | (instance.day_charge[found.pair] != 0)
    twins = np.where(
        (found.halves < WHOLE) & is_free & is_rounded & (instance.split_charge[instance.slot_role[found.slot]] < 2),
        2,
        1,
    )
    copies = np.repeat(np.arange(found.count), twins * np.where(is_open, instance.heads[role], 1))
    return found.where(copies[np.argsort(found.slot[copies], kind="stable")])


def with_pinned_days(instance: DatedInstance, tasks: Placements) -> Placements:
    """Those of a pair that stands for a pinned part get the days and the load of that part."""
    parts = instance.pins.parts
    if not parts.count:
        return tasks
    at = np.minimum(np.searchsorted(parts.pair, tasks.pair), parts.count - 1)
    is_pinned = parts.pair[at] == tasks.pair
    shapes = (np.where(is_pinned, pinned[at], own) for pinned, own in zip(parts[2:], tasks[2:], strict=True))
    return Placements(tasks.slot, tasks.pair, *shapes)


def _parts(instance: DatedInstance) -> Iterator[Placements]:
    role = instance.slot_role
    for slot in np.flatnonzero(instance.may_split[role] & instance.possible[instance.starts.items]).tolist():
        own = role[slot]
        pairs = runs(
            instance.people.start[[own]] + instance.pins.all[own],
            instance.people.sizes()[[own]] - instance.pins.all[own],
        )
        people, days = instance.people.items[pairs], week_edges(instance, slot)
        begin, end = np.triu_indices(len(days), 1)
        is_present, free = (
            instance.absences.allow(own, people[:, None], days[begin], days[end]),
            halves_free(instance, slot, people),
        )
        for halves in (WHOLE, 1) if instance.may_halve[own] else (WHOLE,):
            lacking = np.pad(np.cumsum(free < halves, axis=1), ((0, 0), (1, 0)))
            is_a_part = (end - begin < len(days) - 1) | (halves < WHOLE)
            who, which = np.nonzero(is_present & is_a_part & (lacking[:, end] == lacking[:, begin]))
            yield Placements(
                np.full(len(who), slot), pairs[who], days[begin[which]], days[end[which]], np.full(len(who), halves)
            )
