"""What is uncertain about the projects: the chance of winning each, and what it costs to try."""

from dataclasses import dataclass

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.messages import Message


@dataclass(frozen=True, eq=False, repr=False)
class Bids:
    """By project, with money in cents. A signed project has a probability of 1, and costs nothing to bid for."""

    probability: Floats
    cost: Ints
    # Most commands do without these columns, so what is wrong with them waits for one that needs them.
    faults: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()

    @property
    def are_uncertain(self) -> bool:
        return bool((self.probability < 1).any())

    @staticmethod
    def certain(projects: int) -> "Bids":
        return Bids(np.ones(projects), np.zeros(projects, np.int64))
