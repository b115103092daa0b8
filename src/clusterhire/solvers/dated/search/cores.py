"""Core problems: small sets of placements among which HiGHS can find the best schedule quickly."""

from collections.abc import Iterable, Iterator

import numpy as np

from clusterhire.arrays import Ints, runs
from clusterhire.solvers.dated.instance.arrays import DatedInstance, Placements
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.dated.search.shortlist import HOPELESS, Shortlist

_PLACEMENTS_IN_A_WINDOW = 250
_SPARE_PEOPLE = 3  # for a slot, beyond its heads
_BLUR = 3.0  # periods of random noise in a start's distance from the middle of a window


def placements_of(instance: DatedInstance, plans: Iterable[Schedule], *more: Ints) -> Placements:
    """Those that the plans use, and `more`, which are rows of a slot and a pair."""
    found = list(more)
    for plan in plans:
        seats = np.flatnonzero(plan.pair >= 0)
        role = instance.seat_role[seats]
        found.append(
            np.column_stack((instance.slot_of(role, plan.start[instance.role_project[role]]), plan.pair[seats]))
        )
    return Placements(*np.unique(np.concatenate(found), axis=0).T)


def windows(instance: DatedInstance, shortlist: Shortlist, rng: np.random.Generator) -> Iterator[Ints]:
    """Without end: the promising starts around some day, each with its most promising people, as rows like those."""
    start, slots, count = instance.starts.items, shortlist.slots, len(instance.possible)
    middle = (
        np.bincount(start, instance.first + instance.after, count) / 2 / np.maximum(1, np.bincount(start, None, count))
    )
    is_hopeless = ~(shortlist.starts["margin"] > -HOPELESS * shortlist.mean_profit)
    sizes = np.minimum(
        slots["after_choice"] - slots["first_choice"], instance.heads[instance.slot_role] + _SPARE_PEOPLE
    )
    while True:
        remoteness = np.abs(middle - rng.choice(middle)) + _BLUR * rng.random(count)
        near = np.lexsort((remoteness[start], is_hopeless[start]))
        near = near[: np.searchsorted(np.cumsum(sizes[near]), _PLACEMENTS_IN_A_WINDOW) + 1]
        pairs = shortlist.choices["pair"][runs(slots["first_choice"][near].astype(np.int64), sizes[near])]
        yield np.column_stack((np.repeat(near, sizes[near]), pairs))
