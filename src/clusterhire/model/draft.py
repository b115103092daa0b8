"""A plan by index, which nobody has checked yet."""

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
        for row in sorted(self.rows.tolist(), key=lambda row: (row[0], row[1], row[4], row[2])):
            last = rows[-1] if rows else None
            if last and row[0] in wanted and (*last[:2], *last[3:]) == (*row[:3], row[4]):
                last[3] = row[3]
            elif last and last == row and row[0] in wanted and row[4] < WHOLE:
                last[4] = WHOLE
            else:
                rows.append(row)
        return Tasks(*ints(rows).reshape(-1, len(Tasks._fields)).T)

    def where(self, chosen: Array) -> "Tasks":
        """By flags, or by positions."""
        return Tasks._make(column[chosen] for column in self)
