"""Functions that only kernels call. They must not allocate, and they stay ordinary functions for Python."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, register_jitable

from clusterhire.arrays import Ints, Ragged
from clusterhire.compiled.compatibility import shortcuts_work

Function = TypeVar("Function", bound=Callable[..., Any])
Fields = TypeVar("Fields")


def _register(function: Function, always_inline: bool) -> Function:
    if shortcuts_work():
        from clusterhire.compiled.linking import link

        return link(function, always_inline)
    return cast(Function, register_jitable(error_model="numpy")(function))


def inner(function: Function) -> Function:
    """Make a function callable from kernels."""
    return _register(function, always_inline=False)


def inline(function: Function) -> Function:
    """Like `inner`, for a function so small that the call would cost more than the body."""
    return _register(function, always_inline=True)


def borrow(fields: Fields) -> Fields:
    """A named tuple of arrays, to be passed by reference where that is possible. Only inner functions may get it."""
    return fields


if shortcuts_work():
    from clusterhire.compiled.borrowing import lend_in_place_of

    lend_in_place_of(borrow)
else:
    inline(borrow)


def _row(ragged: Ragged, at: int) -> Ints:
    return ragged.items[ragged.start[at] : ragged.start[at + 1]]


def _trailing_zeros(_: object, word: Any) -> Any:
    def count(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return word(word), count


# `Ragged.row` for kernels. It is pasted into its caller, since an inner function cannot return a view.
row_of = cast(Callable[[Ragged, int], Ints], numba.njit(inline="always")(_row))
trailing_zeros = cast(Callable[[int], int], intrinsic(_trailing_zeros))


# Numba compiles a function once for each width of integer that it is given, so callers widen theirs.
as_int64 = cast(Callable[[int], int], np.int64)
