"""A search is a list of stages, which share out its effort."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

Search = TypeVar("Search")


class Stage(NamedTuple, Generic[Search]):
    """A step passes if it has nothing to do, and what it leaves of its share goes to those after it."""

    step: Callable[[Search, float], None]
    until: float = 1.0  # the share of all the effort by which it must end
