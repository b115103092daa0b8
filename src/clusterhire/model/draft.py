"""A plan by index, which nobody has checked yet."""

from typing import NamedTuple

from clusterhire.arrays import Ints, frozen, ints


class Draft(NamedTuple):
    hired: Ints
    projects: Ints
    tasks: Ints  # rows of (requirement, expert), or over dates of (role, expert)
    slip: Ints = frozen(ints())  # over dates: the weeks by which each of `projects` starts late
