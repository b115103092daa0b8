"""A search is a list of stages, which share out its effort."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

Search = TypeVar("Search")


class Stage(NamedTuple, Generic[Search]):
    """One entry of a pipeline. Effort that it does not need is left to the later ones."""

    step: Callable[[Search, float], None]
    until: float = 1.0  # the share of all the effort by which it must end
