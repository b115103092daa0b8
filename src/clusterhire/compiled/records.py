"""Arrays of records, whose fields have types. A kernel finds all that it knows of one expert in one cache line."""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, Protocol, TypeVar, cast, get_type_hints, overload

import numpy as np

from clusterhire.arrays import Array

Int32 = Annotated[int, np.int32]
Float32 = Annotated[float, np.float32]
Row = TypeVar("Row", covariant=True)


class Records(Protocol[Row]):
    """A NumPy structured array. A kernel reads `array[at].field`, and Python fills `array["field"]`."""

    @overload
    def __getitem__(self, at: int, /) -> Row: ...
    @overload
    def __getitem__(self, field: str, /) -> Array: ...
    def __setitem__(self, place: int | str, values: Any, /) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Row]: ...
    def copy(self) -> "Records[Row]": ...


def records(row: type[Row], count: int = 1) -> Records[Row]:
    """Zeroed records with the fields that the class `row` annotates: `float`, `int`, `Int32` or `Float32`."""
    return cast(Records[Row], np.zeros(count, _layout(cast(Any, row))))


@cache
def _layout(row: type) -> np.dtype[Any]:
    kinds = {float: np.float64, int: np.int64, Int32: np.int32, Float32: np.float32}
    fields = get_type_hints(row, include_extras=True)
    return np.dtype([(name, kinds[kind]) for name, kind in fields.items()], align=True)
