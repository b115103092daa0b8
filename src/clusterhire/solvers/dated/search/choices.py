"""Picks each slot's most promising people, at the multipliers."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, offsets, runs
from clusterhire.compiled import Records, as_int64, borrow, inner, kernel, records
from clusterhire.solvers.dated.bounds.costs import insert, time_cost_of
from clusterhire.solvers.dated.bounds.lagrangian import RankedPerson, Relaxation
from clusterhire.solvers.dated.bounds.paths import look_at_everyone
from clusterhire.solvers.dated.bounds.subproblems import list_cheapest
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation

_PEOPLE_FOR_A_SLOT = 32  # beyond its heads
_PEOPLE_FOR_PARTS = 16  # who could do only some of a slot
_BLUR = 3.0  # the most that is added to a cost, in mean tasks' profits
_CHOICES_IN_ALL = 200_000  # a smaller problem lists more people for each slot, up to this total


class Listed(NamedTuple):
    """The choices, in the order of their slots."""

    slot: Ints
    pair: Ints
    time_cost: Floats
    is_whole: Flags


def promising_placements(optimisation: DatedOptimisation, relaxation: Relaxation) -> Listed:
    """The cheapest at the multipliers, and whoever is an incumbent or is favoured by a change penalty."""
    instance, each = optimisation.instance, max(_PEOPLE_FOR_A_SLOT, _CHOICES_IN_ALL // max(1, len(relaxation.slots)))
    widths, heads = instance.people.sizes(), instance.heads
    for_whole, for_parts = (
        np.minimum(widths, heads + each),
        np.minimum(widths, heads + _PEOPLE_FOR_PARTS) * relaxation.roles["may_split"],
    )
    room = offsets(np.column_stack((for_whole, for_parts))[instance.slot_role].ravel())
    cheapest = records(RankedPerson, room[-1])
    cheapest["rank"] = -1
    _list_all(relaxation, instance.slot_role, instance.possible[instance.starts.items], cheapest, room)
    filled = np.flatnonzero(cheapest["rank"] >= 0)
    slot = (np.searchsorted(room, filled, "right") - 1) // 2
    pair, time_cost = (
        instance.people.start[instance.slot_role[slot]] + cheapest["rank"][filled],
        cheapest["cost"][filled],
    )

    is_favoured = (optimisation.formulation.pair_charge < instance.pair_charge) | instance.is_incumbent
    is_favoured[optimisation.formulation.kept[:, 0]] = True
    is_favoured[runs(instance.people.start[:-1], instance.pins.all)] = False
    role = np.searchsorted(instance.people.start, favoured := np.flatnonzero(is_favoured), "right") - 1
    more, who = instance.starts.positions(role), np.repeat(favoured, instance.starts.sizes()[role])
    new = instance.is_able(more, who) | instance.may_split[instance.slot_role[more]]
    if len(more):
        new &= ~np.isin(more * len(instance.pay) + who, slot * len(instance.pay) + pair)
    slot, pair, time_cost = (
        np.append(more[new], slot),
        np.append(who[new], pair),
        np.append(np.zeros(new.sum()), time_cost),
    )
    listed = Listed(slot, pair, time_cost, instance.is_able(slot, pair))
    if not new.any() and not instance.is_incumbent.any():
        return listed
    order = np.lexsort((~instance.is_incumbent[pair], ~listed.is_whole, slot))
    return Listed._make(column[order] for column in listed)


@kernel
def _list_all(
    relaxation: Relaxation, slot_role: Ints, is_possible: Array, cheapest: Records[RankedPerson], room: Ints
) -> None:
    """Each slot has two stretches of `room`: for those who could do all of it, and for those who could do a part."""
    _list_each(borrow(relaxation), slot_role, is_possible, cheapest, room)


@inner
def _list_each(
    relaxation: Relaxation, slot_role: Ints, is_possible: Array, cheapest: Records[RankedPerson], room: Ints
) -> None:
    for slot in range(len(slot_role)):
        role, middle, after = slot_role[slot], room[2 * slot + 1], room[2 * slot + 2]
        if not is_possible[slot]:
            continue
        # Among many equals, every slot would list the same few if their costs were not blurred.
        is_sample = relaxation.roles[role].has_equals and middle - room[2 * slot] < relaxation.roles[role].width
        blur = _BLUR * relaxation.totals[0].scale if is_sample else 0.0
        list_cheapest(relaxation, role, slot, cheapest, room[2 * slot], middle, blur)
        if middle < after:
            _list_for_parts(relaxation, role, slot, cheapest, middle, after)
        for at in range(room[2 * slot], after):
            if cheapest[at].rank >= 0:
                cheapest[at].cost = time_cost_of(relaxation, role, slot, cheapest[at].rank)


@inner
def _list_for_parts(
    relaxation: Relaxation, role_at: int, slot_at: int, cheapest: Records[RankedPerson], first: int, after: int
) -> None:
    """Those who could not do all of it, by how near they come to its cheapest path."""
    role, end = relaxation.roles[role_at], first
    look_at_everyone(relaxation, role_at, slot_at)
    for rank in range(role.pins, role.width - role.may_be_open):
        behind = relaxation.watched[rank - role.pinned].cost
        is_near = behind < (np.inf if end < after else cheapest[end - 1].cost)
        if is_near and not relaxation.able[relaxation.slots[slot_at].able + rank]:
            end = min(end + 1, after)
            insert(cheapest, first, end - 1, as_int64(rank), behind)
