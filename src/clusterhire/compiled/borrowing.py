"""Lets a kernel pass a named tuple of arrays by reference.

Numba passes a tuple as all its parts, seven words for each array. For the search that is over a hundred arguments in
every call, which slows both the code and its compilation. A borrowed tuple is one pointer with the same attributes.
It lives on the stack of the kernel that borrowed it, so only inner functions may receive it.
"""

from typing import Any

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, models, register_model, type_callable


class _Borrowed(types.Type):  # type: ignore[misc]
    """Numba's type for a pointer to a named tuple."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Borrowed({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"Borrowed{self.target.instance_class.__name__}", ()


@register_model(_Borrowed)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    """Tells Numba to represent a `_Borrowed` as one pointer."""

    def __init__(self, manager: Any, borrowed: _Borrowed) -> None:
        super().__init__(manager, borrowed, manager.lookup(borrowed.target).get_value_type().as_pointer())


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    """Gives a `_Borrowed` the attributes of its tuple. A tuple inside it is borrowed too."""

    key = _Borrowed

    def generic_resolve(self, borrowed: _Borrowed, name: str) -> Any:
        field = borrowed.target[borrowed.target.fields.index(name)]
        return _Borrowed(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(_Borrowed)  # type: ignore[untyped-decorator]
def _load(context: Any, builder: Any, borrowed: _Borrowed, pointer: Any, name: str) -> Any:
    at = borrowed.target.fields.index(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, at)
    if isinstance(borrowed.target[at], types.BaseNamedTuple):
        return address
    value = builder.load(address)
    if context.enable_nrt:
        context.nrt.incref(builder, borrowed.target[at], value)
    return value


def lend_in_place_of(function: Any) -> None:
    """In kernels, a call of `function` then borrows its argument."""

    @type_callable(function)  # type: ignore[untyped-decorator]
    def typing(_: object) -> Any:
        return lambda fields: _Borrowed(fields)

    @lower_builtin(function, types.BaseNamedTuple)  # type: ignore[untyped-decorator]
    def store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])
