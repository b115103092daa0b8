"""Links between projects: what they rule out before any search, and their form as linear rows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Ints, Ragged, ints, runs
from clusterhire.model.primitives import NEVER_TOGETHER, Primitives

_MOST_PASSES = 2000  # of propagation; stopping sooner only leaves some impossible starts for the search to find


class Links(NamedTuple):
    """Each is a table with a row for a link, and has no row that every plan would keep to."""

    needs: Ints  # (a, b): a is taken only if b is
    rivals: Ints  # (a, b) with a < b: they are not both taken
    lags: Ints  # (a, b, weeks): if both are taken, slip of a - slip of b >= weeks

    @staticmethod
    def of(primitives: Primitives) -> "Links":
        first, last = primitives.first_slip, primitives.last_slip
        needs, lags = ints(primitives.needs).reshape(-1, 2), ints(primitives.lags).reshape(-1, 3)
        a, b, weeks = lags.T
        can_break = (first[a] <= last[a]) & (first[b] <= last[b]) & (first[a] - last[b] < weeks)
        can_hold = last[a] - first[b] >= weeks
        rivals = np.sort(lags[can_break & ~can_hold, :2], axis=1)
        return Links(*(np.unique(rows, axis=0) for rows in (needs, rivals, lags[can_break & can_hold])))

    @property
    def size(self) -> int:
        return len(self.needs) + len(self.rivals) + len(self.lags)

    def are_kept(self, slip: Ints) -> bool:
        """`slip` is by project, and negative for one that is not taken."""
        taken, (a, b, weeks) = slip >= 0, self.lags.T
        return not (
            (taken[self.needs[:, 0]] & ~taken[self.needs[:, 1]]).any()
            or taken[self.rivals].all(axis=1).any()
            or (taken[a] & taken[b] & (slip[a] - slip[b] < weeks)).any()
        )

    def is_need(self, a: Ints, b: Ints) -> Flags:
        """For each pair: whether a needs b."""
        return np.isin(a << 32 | b, self.needs[:, 0] << 32 | self.needs[:, 1])

    def with_their_needs(self, projects: Flags) -> Flags:
        found, (a, b) = projects.copy(), self.needs.T
        while len(more := b[found[a] & ~found[b]]):
            found[more] = True
        return found

    def propagated(self, slips: Ragged, possible: Flags, required: Flags) -> Flags:
        """By start: those that are still possible, by bounds propagation.

        Wherever taking a means that b is taken too, a keeps only the starts that suit one of b's.
        """
        project, slip, possible = slips.owners(), slips.items, possible.copy()
        # A rival is a lag that no slip can meet.
        lags = np.concatenate((self.lags, np.column_stack((self.rivals, np.full(len(self.rivals), NEVER_TOGETHER)))))
        a, b, weeks = lags.T
        b_binds_a, a_binds_b = required[b] | self.is_need(a, b), required[a] | self.is_need(b, a)
        for _ in range(_MOST_PASSES if self.size else 0):
            first, last = np.full(len(required), NEVER_TOGETHER), np.full(len(required), -1)
            np.minimum.at(first, project[possible], slip[possible])
            np.maximum.at(last, project[possible], slip[possible])
            least, most = first.copy(), last.copy()
            most[self.needs[last[self.needs[:, 1]] < 0, 0]] = -1
            np.maximum.at(least, a[b_binds_a], (first[b] + weeks)[b_binds_a])
            np.minimum.at(most, b[a_binds_b], (last[a] - weeks)[a_binds_b])
            ruled_out = possible & ((slip < least[project]) | (slip > most[project]))
            if not ruled_out.any():
                break
            possible &= ~ruled_out
        return possible


class LinkRows(NamedTuple):
    """Each row says: the starts taken in one range, plus `sign` times those taken in another, are at most `limit`.

    With x for "this start is taken", a need is x(a) - x(b) <= 0, and rivals are x(a) + x(b) <= 1. A lag of w weeks
    has a row for each slip t of a: x(a, slip <= t) + x(b, slip > t - w) <= 1, or, where a also needs b, the stronger
    x(a, slip <= t) - x(b, slip <= t - w) <= 0. Project scheduling calls these disaggregated precedence constraints.
    """

    first: Ints
    after: Ints
    other_first: Ints
    other_after: Ints
    sign: Ints

    @property
    def limit(self) -> Ints:
        return (self.sign + 1) // 2

    @staticmethod
    def of(links: Links, slips: Ragged) -> "LinkRows":
        """The ranges are positions in `slips.items`, which may list only some of each project's starts."""
        blocks = [np.column_stack(np.broadcast_arrays(*block)) for block in _blocks(links, slips)]
        rows = LinkRows(*np.concatenate(blocks).T)
        can_bind = (rows.first < rows.after) & ((rows.sign < 0) | (rows.other_first < rows.other_after))
        return LinkRows._make(column[can_bind] for column in rows)


def _blocks(links: Links, slips: Ragged) -> Iterator[tuple[Ints, Ints, Ints, Ints, Ints | int]]:
    edge = slips.start
    for (a, b), sign in ((links.needs.T, -1), (links.rivals.T, 1)):
        yield edge[a], edge[a + 1], edge[b], edge[b + 1], sign
    count = slips.sizes()[links.lags[:, 0]]
    start, (a, b, weeks) = runs(edge[links.lags[:, 0]], count), np.repeat(links.lags, count, axis=0).T
    # Sorted keys of project and slip, to find where b's starts become too late for this start of a.
    keys = slips.owners() * 4 * NEVER_TOGETHER + slips.items
    too_late = np.searchsorted(keys, b * 4 * NEVER_TOGETHER + slips.items[start] - weeks, "right")
    binds = too_late < edge[b + 1]
    start, a, b, too_late = start[binds], a[binds], b[binds], too_late[binds]
    needs = links.is_need(a, b)
    other = np.where(needs, edge[b], too_late), np.where(needs, too_late, edge[b + 1])
    yield edge[a], start + 1, *other, np.where(needs, -1, 1)
