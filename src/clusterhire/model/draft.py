"""A plan by index, which nobody has checked yet."""

from itertools import groupby, permutations
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Ints, frozen, ints

OPEN = 2**30  # in place of a person, for an open seat; it is past the end of every array, so it cannot pass for one
WHOLE = 2  # a role's load, in halves


class Draft(NamedTuple):
    hired: Ints
    projects: Ints
    tasks: Ints  # rows of (requirement, expert), or over dates the rows of `Tasks`
    slip: Ints = frozen(ints())  # over dates: the weeks by which each of `projects` starts late


class Tasks(NamedTuple):
    """The columns of a draft's tasks over dates. Days are the numbers of working days, and include any slip."""

    role: Ints
    person: Ints  # or OPEN
    first: Ints
    after: Ints  # the working day after its last
    halves: Ints  # of the role's load: 1, or WHOLE

    @staticmethod
    def of(draft: Draft) -> "Tasks":
        return Tasks(*draft.tasks.reshape(-1, len(Tasks._fields)).T)

    @property
    def rows(self) -> Ints:
        return np.column_stack(np.broadcast_arrays(*self)).astype(np.int64)

    @property
    def staffed(self) -> "Tasks":
        """Without the open seats."""
        return self.where(self.person != OPEN)

    def joined_in(self, *roles: int) -> "Tasks":
        """With one task in these roles wherever someone's part goes straight on into another at the same load.

        Two halves that they have on the same days become a whole.
        """
        rows, wanted = list[list[int]](), set(roles)
        for (role, _), group in groupby(sorted(self.rows.tolist()), lambda row: row[:2]):
            own = list(group)
            rows += _joined(own) if role in wanted else own
        return Tasks(*ints(rows).reshape(-1, len(Tasks._fields)).T)

    def where(self, chosen: Array) -> "Tasks":
        """By flags, or by positions."""
        return Tasks._make(column[chosen] for column in self)


def _joined(rows: list[list[int]]) -> list[list[int]]:
    """One person's tasks in one role. Each join may allow another."""
    for one, other in permutations(rows, 2):
        if one[3:] == [other[2], other[4]]:
            one[3] = other[3]
        elif one == other and one[4] < WHOLE:
            one[4] = WHOLE
        else:
            continue
        return _joined([row for row in rows if row is not other])
    return rows
