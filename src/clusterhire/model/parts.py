"""The experts and the projects as arrays, each numbered in the order of its name. Money is in cents."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from clusterhire.arrays import Floats, Ints, Ragged
from clusterhire.model.names import Directory


@dataclass(frozen=True, eq=False, repr=False)
class Experts:
    names: tuple[str, ...]
    cost: Ints
    capacity: Ints
    holders: Ragged  # for each skill, in the order of their names
    level: Floats  # beside `holders.items`

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.names, "expert")

    def qualified(self, skill: int, level: float) -> Ints:
        span = slice(self.holders.start[skill], self.holders.start[skill + 1])
        return self.holders.items[span][self.level[span] >= level]

    def level_of(self, expert: int, skill: int) -> float:
        holders = self.holders.row(skill)
        at = int(np.searchsorted(holders, expert))
        held = at < len(holders) and holders[at] == expert
        return float(self.level[self.holders.start[skill] + at]) if held else 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Projects:
    """A requirement is a position in `skills.items`."""

    names: tuple[str, ...]
    profit: Ints
    skills: Ragged
    level: Floats  # 0 where any holder will do
    headcount: Ints

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.names, "project")

    @cached_property
    def owner(self) -> Ints:
        """The project of each requirement."""
        return self.skills.owners()

    def requirements(self, project: int) -> range:
        return range(self.skills.start[project], self.skills.start[project + 1])
