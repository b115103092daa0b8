"""How Numba is used: `kernel` for what Python calls, `inner` and `inline` for what only kernels call."""

from clusterhire.compiled.borrowing import borrow
from clusterhire.compiled.kernels import kernel, on_compile
from clusterhire.compiled.subroutines import inline, inner, row_of

__all__ = ["borrow", "inline", "inner", "kernel", "on_compile", "row_of"]
