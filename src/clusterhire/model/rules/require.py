"""`--require PROJECT`"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from clusterhire.messages import Message, Subject
from clusterhire.model.plan import Constraints
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Pin, PlanView, checked_names
from clusterhire.words import listing


@dataclass(frozen=True)
class Require(Pin):
    """The project is taken, even at a loss."""

    option = field = "require"
    order = 3

    project: str

    @classmethod
    def checked(cls, data: Data, given: Any) -> tuple[str, ...]:
        return checked_names(given, data.projects.directory)

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        return [cls(name) for name in constraints.require]

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.must_take[data.projects.directory.index(self.project)] = True

    def violations(self, view: PlanView) -> Iterator[Message]:
        if self.project not in view.taken:
            yield Message(
                "not-taken", f"{self.project} is required, but not taken.", subjects=(Subject("project", self.project),)
            )

    def cited(self) -> Message:
        return self._as_flag(self.project, f"Take {self.project}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        return f"{listing([pin.project for pin in pins], most)} required"
