"""Links inner functions into a kernel unoptimised, so that they are optimised once, there.

With `numba.njit`, every function in a chain of calls is optimised and turned into machine code together with all that
it calls, which makes a search of small functions several times slower to compile. This and `borrowing` rest on private
parts of Numba, so `compatibility` decides whether they are used.
"""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from numba.core import compiler, types
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

Function = TypeVar("Function", bound=Callable[..., Any])

# One version of a function serves every width of integer, and every constant.
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


def link(function: Function, always_inline: bool) -> Function:
    declared = [_SCALARS.get(each.annotation) for each in inspect.signature(function).parameters.values()]

    @cache
    def compiled(arguments: tuple[Any, ...]) -> Any:
        return _compile(function, arguments, always_inline)

    class Typing(AbstractTemplate):  # type: ignore[misc]
        """Compiles the function for a call's argument types, and gives Numba the signature."""

        key = staticmethod(function)

        def generic(self, arguments: tuple[Any, ...], _: object) -> Any:
            given = zip(declared, arguments, strict=True)
            return compiled(tuple(scalar or argument for scalar, argument in given)).signature

    infer_global(function, types.Function(Typing))

    @lower_builtin(function, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = compiled(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, arguments)

    return function


def _compile(function: Function, arguments: tuple[Any, ...], always_inline: bool) -> Any:
    flags = compiler.Flags()
    flags.no_rewrites = flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model, flags.forceinline = False, "numpy", always_inline
    library = cpu_target.target_context.codegen().create_library(function.__name__)
    library._optimize_final_module = lambda: None
    library._finalize_final_module = lambda: setattr(library, "_finalized", True)
    contexts = cpu_target.typing_context, cpu_target.target_context
    return compiler.compile_extra(*contexts, function, arguments, None, flags, {}, library)
