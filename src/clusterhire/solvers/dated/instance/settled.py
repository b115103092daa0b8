"""Roles whose incumbents must stay, once the fewest days taken from them are known.

Their time is then as good as booked. Saying so gives a far lower ceiling than a multiplier on their claim does.
"""

from dataclasses import replace

import numpy as np

from clusterhire.arrays import Flags, runs
from clusterhire.model.calendar import in_batches, summed_by_day
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.instance.formulation import SAME_DAYS
from clusterhire.solvers.dated.instance.periods import least_between


def settled_slots(instance: DatedInstance, most_taken: float) -> Flags:
    """Those that every plan has, with an incumbent in each seat: giving up any of it would take too many days."""
    role, pair = instance.slot_role, np.flatnonzero(instance.is_incumbent)
    if not len(pair) or np.isinf(most_taken):
        return np.zeros(len(role), bool)
    is_live = instance.possible[instance.starts.items]
    least_loss = np.where(instance.may_split, instance.half_load, instance.load * instance.length)
    is_settled = (
        instance.required[instance.role_project]
        & (np.bincount(role, is_live, len(instance.heads)) == 1)
        & (np.bincount(instance.pair_role[pair], minlength=len(instance.heads)) == instance.heads)
        & (instance.pins.all == 0)
        & (least_loss > most_taken + SAME_DAYS - instance.least_taken)
    )
    slots = np.flatnonzero(is_settled[role] & is_live)
    slot, pair = np.repeat(slots, instance.heads[role[slots]]), pair[is_settled[instance.pair_role[pair]]]
    is_settled[role[slot[~instance.is_able(slot, pair)]]] = False
    return np.asarray(is_settled[role] & is_live)


def settled_pairs(instance: DatedInstance, is_settled: Flags) -> Flags:
    """The incumbents of those slots."""
    return instance.is_incumbent & np.isin(instance.pair_role, instance.slot_role[is_settled])


def with_time_booked(instance: DatedInstance, is_settled: Flags) -> DatedInstance:
    """Only their incumbents can have those slots, and the time that they take is no longer free."""
    if not is_settled.any():
        return instance
    slots, able = np.flatnonzero(is_settled), instance.able.copy()
    roles, widths = instance.slot_role[slots], instance.people.sizes()[instance.slot_role[slots]]
    is_kept = instance.is_incumbent[pairs := instance.people.positions(roles)]
    person, slot = instance.people.items[pairs[is_kept]], np.repeat(slots, widths)[is_kept]
    days = instance.first[slot], instance.after[slot]
    used = summed_by_day(
        len(instance.fee), 0, instance.free.shape[1], person, *days, instance.load[instance.slot_role[slot]]
    )
    free = np.maximum(instance.free - used, 0).astype(instance.free.dtype)
    for some in in_batches(np.unique(person), max(free.shape[1], 4 * len(able) // len(free))):
        pair = np.flatnonzero(np.isin(instance.people.items, some))
        slot = instance.starts.positions(instance.pair_role[pair])
        pair, role = np.repeat(pair, instance.starts.sizes()[instance.pair_role[pair]]), instance.slot_role[slot]
        row, rank = np.searchsorted(some, instance.people.items[pair]), instance.rank_of(pair, role)
        first, after = instance.first[slot], instance.after[slot]
        room = least_between(free[some], row, first, np.maximum(after, first + 1))
        is_unable = (after > first) & (room < instance.load[role]) & (rank >= instance.pins.all[role])
        able[(instance.able_start[slot] + rank)[is_unable]] = False
    able[runs(instance.able_start[slots], widths)] = is_kept
    is_whole = np.isin(np.arange(len(instance.heads)), roles)
    return replace(
        instance,
        free=free,
        able=able,
        may_split=instance.may_split & ~is_whole,
        may_halve=instance.may_halve & ~is_whole,
        may_be_open=instance.may_be_open & ~is_whole,
    )
