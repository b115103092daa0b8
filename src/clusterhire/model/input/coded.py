"""A long column of text that holds each distinct cell once, so that work on it is done once for each."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from clusterhire.arrays import Array

Cell = TypeVar("Cell")


class Coded(Sequence[str]):
    def __init__(self, distinct: list[str], codes: Array) -> None:
        """`codes` has each row's place in `distinct`, which is in order of first appearance."""
        self.distinct, self.codes = distinct, codes

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return list(map(self.distinct.__getitem__, self.codes[at].tolist()))
        return self.distinct[self.codes[at]]

    def __iter__(self) -> Iterator[str]:
        return iter(self.distinct if len(self.distinct) == len(self) else self.spread(self.distinct))

    def __contains__(self, cell: object) -> bool:
        return cell in self.distinct

    def spread(self, values: Sequence[Cell]) -> list[Cell]:
        """From a value for each distinct cell to one for each row."""
        by_row: list[Cell] = np.fromiter(values, object, len(values))[self.codes].tolist()
        return by_row


def some_of_each(cells: Sequence[str]) -> Sequence[str]:
    """Every value of a column at least once."""
    return cells.distinct if isinstance(cells, Coded) else cells


def looked_up(values: Mapping[str, Cell], cells: Sequence[str]) -> list[Cell]:
    found = list(map(values.__getitem__, some_of_each(cells)))
    return cells.spread(found) if isinstance(cells, Coded) else found
