"""A small kernel that uses every shortcut. Run as a script, it fails unless the kernel gives the right answer."""

from typing import NamedTuple

from clusterhire.arrays import Ragged, ints
from clusterhire.compiled import Int32, Records, borrow, inline, inner, kernel, records, row_of


class _Total:
    """A record with fields of two types."""

    items: Int32
    mean: float


class _Parts(NamedTuple):
    """A named tuple with another inside it, to be borrowed."""

    lists: Ragged
    total: Records[_Total]


@inline
def _add(parts: _Parts, item: int) -> None:
    parts.total[0].items += item


@inner
def _mean(parts: _Parts, row: int) -> float:
    for item in row_of(parts.lists, row):
        _add(parts, item)
    return parts.total[0].items / len(row_of(parts.lists, row))


@kernel
def _probe(parts: _Parts) -> None:
    parts.total[0].mean = _mean(borrow(parts), 1)


if __name__ == "__main__":
    _parts = _Parts(Ragged(ints([0, 1, 3]), ints([5, 2, 7])), records(_Total))
    _probe(_parts)
    raise SystemExit(int(_parts.total["mean"][0] != 4.5))
