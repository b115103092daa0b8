"""How Numba is used: `kernel` for what Python calls, `inner` and `inline` for what only kernels call."""

from clusterhire.compiled.kernels import kernel, on_compile
from clusterhire.compiled.records import Float32, Int32, Records, records
from clusterhire.compiled.subroutines import as_int64, borrow, inline, inner, row_of, trailing_zeros

__all__ = [
    "Float32",
    "Int32",
    "Records",
    "as_int64",
    "borrow",
    "inline",
    "inner",
    "kernel",
    "on_compile",
    "records",
    "row_of",
    "trailing_zeros",
]
