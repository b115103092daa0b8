"""A mixed-integer program that maximises, built block by block. Every row is an upper limit."""

from typing import Any, NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, ints

# HiGHS rejects a coefficient of 1e15, and its tolerances lose their meaning well before that.
_LARGEST_WEIGHT, _LARGEST_GAIN = 2.0**20, 2.0**30
# HiGHS takes 0.999999 for 1, so it may pass a plan that is a few millionths over a limit.
_BEYOND_TOLERANCE = 1e-5
MOST_RUNS = 25  # of one proof: each after the first is without a plan that only those tolerances allowed


class Packed(NamedTuple):
    """A program as HiGHS takes it. Its objective times `scale` is the program's."""

    gain: Floats
    lower: Floats
    upper: Floats
    integer: Array
    limit: Floats
    row_start: Array
    column: Array
    weight: Floats
    scale: float
    ties: tuple[Floats, ...] = ()  # further objectives, each for plans that are equal in those before it


class Program:
    """A mixed-integer program being built: maximise gain · x, with weights · x ≤ limit in each row."""

    def __init__(self, step: float = 1.0) -> None:
        """`step` is a unit in which most gains are whole numbers, which HiGHS can exploit."""
        self.step = step
        self._columns: list[Array] = [np.zeros((4, 0))]
        self._entries: list[Array] = [np.zeros((3, 0))]
        self._limits: list[Array] = [np.zeros(0)]
        self.column_count = self.row_count = 0
        self.ties: list[tuple[Ints, Array]] = []  # columns and their weights: sums to minimise among equal plans
        self.communication: tuple[Ints, Array] = ints(), np.zeros(0)  # likewise, where distances are weighed

    def add_columns(self, gain: Array, lower: Any, upper: Any, integer: bool = False) -> Ints:
        self._columns.append(np.array(np.broadcast_arrays(gain, lower, upper, integer), float))
        self.column_count += len(gain)
        return np.arange(self.column_count - len(gain), self.column_count)

    def add_rows(self, count: int, upper: Any) -> Ints:
        self._limits.append(np.broadcast_to(upper, count))
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def put(self, rows: Ints, columns: Ints, weights: Any) -> None:
        self._entries.append(np.array(np.broadcast_arrays(rows, columns, weights), float))

    def add_limit(self, columns: Ints, weights: Any, limit: float) -> None:
        self.put(self.add_rows(1, limit), columns, weights)

    def at_most(self, columns: Ints, group: Ints, limit: Ints, weights: Any = 1) -> None:
        """The columns of each group sum to no more than its column in `limit`."""
        rows = self.add_rows(len(limit), 0)
        self.put(rows[group], columns, weights)
        self.put(rows, limit, -1)

    def rule_out_plan(self, chosen: Flags) -> None:
        """A no-good cut: these values of the first columns may not come again."""
        self.add_limit(np.arange(len(chosen)), np.where(chosen, 1, -1), chosen.sum() - 1)

    def rule_out_communication(self, cost: float) -> None:
        """For a cost that is just over the cap. A great many plans may have it, too many to rule out one by one."""
        self.add_limit(*self.communication, cost * (1 - _BEYOND_TOLERANCE))

    def packed(self) -> Packed:
        gain, lower, upper, integer = np.concatenate(self._columns, axis=1)
        entries = np.concatenate(self._entries, axis=1)
        row, column, weight = entries[:, np.argsort(entries[0], kind="stable")]
        row, largest = row.astype(np.int64), np.zeros(self.row_count)
        np.maximum.at(largest, row, np.abs(weight))
        row_scale = _shrinking(largest, _LARGEST_WEIGHT)
        scale = self.step * float(_shrinking(np.abs(gain).max(initial=0) / self.step, _LARGEST_GAIN))
        return Packed(
            gain / scale,
            lower,
            upper,
            integer > 0,
            np.concatenate(self._limits) / row_scale,
            np.searchsorted(row, np.arange(self.row_count + 1)).astype(np.int32),
            column.astype(np.int32),
            weight / row_scale[row],
            scale,
            tuple(
                -np.bincount(columns, weights, len(gain)) / _shrinking(np.max(weights), _LARGEST_WEIGHT)
                for columns, weights in self.ties
                if np.any(weights)
            ),
        )


def _shrinking(size: Any, most: float) -> Any:
    """The least power of two that brings a size within `most`. Dividing by one rounds nothing."""
    return 2.0 ** np.ceil(np.log2(np.maximum(size / most, 1.0)))
