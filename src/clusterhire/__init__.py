"""With this budget, whom do we hire, which projects do we take, and who does what?

The names in `__all__` are the library. Every module below this one is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from clusterhire.analysis.frontier import frontier
    from clusterhire.errors import InputError, NoPlanError
    from clusterhire.model.plan import Plan
    from clusterhire.model.problem import Problem
    from clusterhire.readers.source import read
    from clusterhire.solvers.dispatch import solve

__all__ = ["InputError", "NoPlanError", "Plan", "Problem", "frontier", "read", "solve"]

# Loaded on first use, so that `clusterhire --help` starts at once.
_HOMES = {
    "InputError": "errors",
    "NoPlanError": "errors",
    "Plan": "model.plan",
    "Problem": "model.problem",
    "frontier": "analysis.frontier",
    "read": "readers.source",
    "solve": "solvers.dispatch",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'clusterhire' has no attribute {name!r}")
    return getattr(import_module(f"clusterhire.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
