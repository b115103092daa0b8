"""The last ties, among staff, as objectives of the program over dates."""

import numpy as np

from clusterhire.arrays import Array, Floats, Ints, ints
from clusterhire.solvers.dated.exact.teams import groups
from clusterhire.solvers.dated.instance.arrays import DatedInstance, Placements
from clusterhire.solvers.runtime.highs.program import Program

_MOST_TANGENTS = 1000  # for one person
_MOST_PARTS = 3  # of one role in one person's hands, for the tangents
_PERCENT = 100.0  # uses of time are in percent, so that HiGHS's tolerances are small beside their squares


def workload_ties(program: Program, instance: DatedInstance, tasks: Placements, give: Ints) -> list[tuple[Ints, Array]]:
    """The skill to spare, and then the sum of squared distances from targets.

    A square is held above its tangent at each distance that its person could reach, which is exact at all of them.
    """
    if not instance.has_staff:
        return []
    workloads, use, squares = instance.workloads, _PERCENT * instance.use_of(tasks), []
    for person, own in enumerate(groups(instance.people.items[tasks.pair], len(instance.fee))):
        if len(own := own[use[own] > 0]):
            idle = _PERCENT * workloads.over_target[person]
            # With no bounds on these, HiGHS 1.16's presolve has called a wrong answer optimal.
            farthest = abs(idle) + _PERCENT + 1
            distance, square = program.add_columns(np.zeros(2), [-farthest, 0], [farthest, farthest**2])
            for sign in (1, -1):
                program.add_limit(np.append(give[own], distance), sign * np.append(use[own], -1), -sign * idle)
            reachable = idle + _sums(use[own], instance.slot_role[tasks.slot[own]], instance.may_split)
            rows = program.add_rows(len(reachable), reachable**2)
            program.put(rows, distance, 2 * reachable)
            program.put(rows, square, -1)
            squares.append(square)
    spare = workloads.spare_levels[tasks.pair] * instance.effort_of(tasks)
    return [(give, spare), (ints(squares), np.ones(len(squares)))]


def _sums(use: Floats, role: Ints, may_split: Array) -> Floats:
    """Each use of time that some of these tasks add up to, or an even spread if there are too many."""
    sums = np.zeros(1)
    for one in np.unique(role):
        own = np.unique(np.append(use[role == one], 0).round(9))
        for _ in range(_MOST_PARTS if may_split[one] else 1):
            sums = np.unique(np.add.outer(sums, own).round(7))
            if len(sums := sums[sums <= _PERCENT + 1e-4]) > _MOST_TANGENTS:
                return np.linspace(0, _PERCENT, _MOST_TANGENTS)
    return sums
