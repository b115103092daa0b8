"""Limits on one person's day that are sharper than the sum of loads, which lets two 60% tasks share most of it.

Loads and free time are whole percentages here, rounded down: whatever fits together before rounding still does after.
"""

import numpy as np

from clusterhire.arrays import Array, Flags, Floats
from clusterhire.model.calendar import FULL_DAY

PERCENT = FULL_DAY // 100


def stepped(load: Array, free: Array, steps: int) -> Floats:
    """Weights that sum to at most 1 for loads that fit: the dual feasible function of Fekete and Schepers (2001).

    With one step, a task over half of the free time takes all of it, and one under half takes none.
    """
    free = np.maximum(free, 1)
    whole, rest = np.divmod((steps + 1) * load, free)
    return np.minimum(np.where(rest == 0, load / free, whole / steps), 1.0)


def shuts_out(large: Array, small: Array, free: Array) -> Flags:
    """Whether a task is in a small one's clique: tasks of which a person can do only one, with the small one."""
    found: Flags = (2 * small <= free) & (large + small > free)
    return found
