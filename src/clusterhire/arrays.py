"""Array types, and the ragged list that the model and the solvers share."""

from typing import Any, NamedTuple, TypeVar

import numpy as np
import numpy.typing as npt

Ints = npt.NDArray[np.int64]
Floats = npt.NDArray[np.float64]
Flags = npt.NDArray[np.bool_]
Array = npt.NDArray[Any]

_Array = TypeVar("_Array", bound=Array)


def frozen(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def ints(values: Any = ()) -> Ints:
    return np.array(values, dtype=np.int64)


def offsets(sizes: npt.ArrayLike) -> Ints:
    """Where each of a series of runs starts, and where the last one ends."""
    return np.concatenate((ints([0]), np.cumsum(sizes, dtype=np.int64)))


def runs(first: Ints, count: Ints) -> Ints:
    """`count` consecutive numbers from each `first`."""
    return np.arange(count.sum()) + np.repeat(first - offsets(count)[:-1], count)


class Ragged(NamedTuple):
    """A list of integer lists: row `i` is `items[start[i]:start[i + 1]]`."""

    start: Ints
    items: Ints

    @staticmethod
    def grouped(keys: Ints, items: Ints, rows: int) -> "Ragged":
        """Put each item in the row of its key, keeping their order."""
        narrow = keys.astype(np.uint16) if rows <= 2**16 else keys  # NumPy then sorts by radix
        return Ragged(offsets(np.bincount(keys, minlength=rows)), items[np.argsort(narrow, kind="stable")])

    def row(self, at: int) -> Ints:
        return self.items[self.start[at] : self.start[at + 1]]

    def sizes(self) -> Ints:
        return np.diff(self.start)

    def owners(self) -> Ints:
        """The row of each item."""
        return np.repeat(np.arange(len(self.start) - 1), self.sizes())

    def positions(self, rows: Ints) -> Ints:
        """Where the items of the given rows stand in `items`, row after row."""
        return runs(self.start[rows], self.start[rows + 1] - self.start[rows])

    def select(self, rows: Ints) -> "Ragged":
        return Ragged(offsets(self.start[rows + 1] - self.start[rows]), self.items[self.positions(rows)])

    def transposed(self, rows: int) -> "Ragged":
        return Ragged.grouped(self.items, self.owners(), rows)
