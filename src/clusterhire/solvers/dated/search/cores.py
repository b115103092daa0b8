"""Core problems: small sets of placements among which HiGHS can find the best schedule quickly."""

from collections.abc import Iterable, Iterator

import numpy as np

from clusterhire.arrays import ints, runs
from clusterhire.solvers.dated.instance.arrays import DatedInstance, Placements
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.dated.instance.parts import with_pinned_days
from clusterhire.solvers.dated.search.shortlist import HOPELESS, Shortlist

_PLACEMENTS_IN_A_WINDOW = 250
_SPARE_PEOPLE = 3  # for a slot, beyond its heads
_BLUR = 3.0  # periods of random noise in a start's distance from the middle of a window


def placements_of(plans: Iterable[Schedule], *more: Placements) -> Placements:
    """Those that the plans use, and `more`. One that a plan has several times is there as often."""
    found = []
    for tasks in (*(plan.tasks for plan in plans), *more):
        rows, counts = np.unique(np.column_stack(tasks), axis=0, return_counts=True)
        found.append(np.column_stack((np.repeat(rows, counts, axis=0), runs(np.zeros_like(counts), counts))))
    return Placements(*np.unique(np.concatenate(found), axis=0).T[:-1])


def windows(instance: DatedInstance, shortlist: Shortlist, rng: np.random.Generator) -> Iterator[Placements]:
    """Without end: the promising starts around some day, each with its most promising people."""
    start, slots, count = instance.starts.items, shortlist.slots, len(instance.possible)
    middle = (
        np.bincount(start, instance.first + instance.after, count) / 2 / np.maximum(1, np.bincount(start, None, count))
    )
    is_hopeless = ~(shortlist.starts["margin"] > -HOPELESS * shortlist.mean_profit)
    sizes = np.minimum(slots["after_whole"] - slots["first_choice"], instance.heads[instance.slot_role] + _SPARE_PEOPLE)
    while True:
        remoteness = np.abs(middle - rng.choice(middle)) + _BLUR * rng.random(count)
        near = np.lexsort((remoteness[start], is_hopeless[start]))
        near = near[: np.searchsorted(np.cumsum(sizes[near]), _PLACEMENTS_IN_A_WINDOW) + 1]
        pairs = shortlist.choices["pair"][runs(slots["first_choice"][near].astype(np.int64), sizes[near])]
        role, pins = instance.slot_role[near], instance.pins.all[instance.slot_role[near]]
        pinned = instance.whole(np.repeat(near, pins), runs(instance.people.start[role], pins))
        pinned = with_pinned_days(instance, pinned.where(instance.is_able(pinned.slot, pinned.pair)))
        yield Placements.joined(instance.whole(np.repeat(near, sizes[near]), ints(pairs)), pinned)
