"""When a kernel stops. It counts its work and never reads a clock, which is what makes runs repeat."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array
from clusterhire.compiled import inline


class Stop(NamedTuple):
    """Ends a run after an amount of work, or when another thread asks."""

    work: float
    halt: Array  # one flag, which another thread may raise

    @staticmethod
    def after(work: float) -> "Stop":
        return Stop(float(work), np.zeros(1, np.uint8))


@inline
def goes_on(stop: Stop, work_done: float) -> bool:
    return work_done < stop.work and not stop.halt[0]
