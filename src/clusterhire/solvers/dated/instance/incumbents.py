"""How much of their roles incumbents could hold, if each project were the only one.

Only days beyond that count as taken from them. So a bid is not refused because its incumbent has a holiday in it.
"""

from dataclasses import replace

import numpy as np

from clusterhire.arrays import Ints
from clusterhire.model.draft import WHOLE
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.instance.parts import halves_free, week_edges


def with_claims(instance: DatedInstance) -> DatedInstance:
    if not instance.is_incumbent.any():
        return instance
    by_start = np.zeros((2, len(instance.possible)), np.int64)
    for role in np.unique(instance.pair_role[instance.is_incumbent]).tolist():
        slots = np.arange(instance.starts.start[role], instance.starts.start[role + 1])
        held = np.array([_most_held(instance, slot) for slot in slots.tolist()])
        starts = np.unique(instance.starts.items[slots])
        by_start[:, starts] += held.reshape(len(starts), -1, 2).max(axis=1).T
    claim, ceiling = np.zeros((2, len(instance.profit)), np.int64)
    for totals, own in zip((claim, ceiling), by_start * instance.possible, strict=True):
        np.maximum.at(totals, instance.start_project, own)
    return replace(instance, claim=claim, least_taken=int((claim - ceiling).sum()))


def _most_held(instance: DatedInstance, slot: int) -> tuple[int, int]:
    """In ticks: what the incumbents are sure to be able to hold, and what they cannot exceed. These seldom differ."""
    role = instance.slot_role[slot]
    pairs = instance.people.start[role] + np.flatnonzero(
        instance.is_incumbent[slice(*instance.people.start[role : role + 2])]
    )
    people, heads = np.unique(instance.people.items[pairs]), int(instance.heads[role])
    is_whole_seat = ~np.isin(pairs, instance.pins.parts.pair) & instance.is_able(np.full(len(pairs), slot), pairs)
    seats = min(heads, int(is_whole_seat.sum()))
    if not instance.may_split[role] or seats == min(heads, len(people)):
        everything = int(seats * instance.load[role] * instance.length[role])
        return everything, everything
    days, free = week_edges(instance, slot), halves_free(instance, slot, people)
    # Without the rule on leave, each week can be taken by itself.
    ceiling = int(np.minimum(free.sum(axis=0), WHOLE * heads) @ np.diff(days))
    is_exact = len(people) <= heads and not ((free == 1).any(axis=1) & (free == WHOLE).any(axis=1)).any()
    halves = 1 if instance.may_halve[role] else WHOLE
    held = sum(
        halves * _take_a_lane(instance, role, people, days, free, halves)
        for _ in range(WHOLE * min(heads, len(people)) // halves)
    )
    return held * int(instance.load[role]) // WHOLE, (held if is_exact else ceiling) * int(instance.load[role]) // WHOLE


def _take_a_lane(instance: DatedInstance, role: int, people: Ints, days: Ints, free: Ints, halves: int) -> int:
    """The most days that parts of this size can cover, one after another. It takes their time out of `free`."""
    lacking = np.pad(np.cumsum(free < halves, axis=1), ((0, 0), (1, 0)))
    most, last = np.zeros(len(days), np.int64), dict[int, tuple[int, int]]()
    for end in range(1, len(days)):
        fits = (lacking[:, :end] == lacking[:, [end]]) & instance.absences.allow(
            role, people[:, None], days[:end], days[end]
        )
        gains = np.where(fits, most[:end] + days[end] - days[:end], 0)
        most[end] = max(most[end - 1], gains.max())
        if most[end] > most[end - 1]:
            last[end] = divmod(int(gains.argmax()), end)
    end = len(days) - 1
    while end:
        who, begin = last.get(end, (0, end - 1))
        free[who, begin:end] -= halves * (end in last)
        end = begin
    return int(most[-1])
