"""With this budget, whom do we hire, which projects do we take, and who does what?

The names in `__all__` are the library. Every module below this one is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from clusterhire.analysis.dated.availability import availability
    from clusterhire.analysis.explain import explain
    from clusterhire.analysis.frontier import frontier
    from clusterhire.analysis.replan import replan
    from clusterhire.analysis.sweep import sweep
    from clusterhire.errors import InputError, NoPlanError
    from clusterhire.forecasting import forecast
    from clusterhire.model.plan import Plan
    from clusterhire.model.problem import Problem
    from clusterhire.readers.plan_file import read_plan
    from clusterhire.readers.source import read
    from clusterhire.solvers.dispatch import solve
    from clusterhire.writers.save import save

__all__ = [
    "InputError",
    "NoPlanError",
    "Plan",
    "Problem",
    "availability",
    "explain",
    "forecast",
    "frontier",
    "read",
    "read_plan",
    "replan",
    "save",
    "solve",
    "sweep",
]

# Loaded on first use, so that `clusterhire --help` starts at once.
_HOMES = {
    "InputError": "errors",
    "NoPlanError": "errors",
    "Plan": "model.plan",
    "Problem": "model.problem",
    "availability": "analysis.dated.availability",
    "forecast": "forecasting",
    "frontier": "analysis.frontier",
    "explain": "analysis.explain",
    "replan": "analysis.replan",
    "sweep": "analysis.sweep",
    "read_plan": "readers.plan_file",
    "save": "writers.save",
    "read": "readers.source",
    "solve": "solvers.dispatch",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'clusterhire' has no attribute {name!r}")
    return getattr(import_module(f"clusterhire.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
