"""`--hire NAME`"""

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
class Hire(Pin):
    """The person is hired, even if they get no task."""

    option = field = "hire"
    order = 1

    expert: str

    @classmethod
    def checked(cls, data: Data, given: Any) -> tuple[str, ...]:
        return checked_names(given, data.experts.directory)

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        return [cls(name) for name in constraints.hire]

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.must_hire[data.experts.directory.index(self.expert)] = True

    def violations(self, view: PlanView) -> Iterator[Message]:
        if self.expert not in view.hired:
            yield Message(
                "not-hired", f"{self.expert} must be hired, and is not.", subjects=(Subject("expert", self.expert),)
            )

    def cited(self) -> Message:
        return self._as_flag(self.expert, f"Hire {self.expert}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        return f"{listing([pin.expert for pin in pins], most)} hired"
