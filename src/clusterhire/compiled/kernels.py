"""Functions that Python calls."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from clusterhire.compiled.cache import cache_folder
from clusterhire.compiled.code_files import CodeFiles
from clusterhire.compiled.compatibility import shortcuts_work

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the interpreter lock."""
    folder, usual = cache_folder(), numba.config.CACHE_DIR
    variant = "linked" if shortcuts_work() else "plain"
    if numba.config.BOUNDSCHECK:  # Numba's cache does not tell code with the checks from code without them
        variant += "-checked"
    numba.config.CACHE_DIR = str(folder / variant) if folder else usual
    try:
        options = {"cache": folder is not None, "nogil": True, "error_model": "numpy"}
        options |= {"no_cfunc_wrapper": True} if shortcuts_work() else {}
        dispatcher = numba.njit(**options)(function)
    finally:
        numba.config.CACHE_DIR = usual
    # A Numba that has renamed these private parts keeps its own files.
    if folder and hasattr(cache := getattr(dispatcher, "_cache", None), "_cache_file"):
        source = function.__code__.co_filename, function.__qualname__
        identity = str((source, variant, numba.__version__, sys.implementation.cache_tag))
        vars(cache)["_cache_file"] = CodeFiles(folder, identity)
    return cast(Function, dispatcher)


@contextmanager
def on_compile(notify: Callable[[], object]) -> Iterator[None]:
    """Call `notify` whenever a function in this block has to be compiled, and not loaded from the cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        """Hears Numba's event for the start of a compilation."""

        def on_start(self, _: object) -> None:
            notify()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
