"""`--skip PROJECT`"""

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
class Skip(Pin):
    """The project is not taken."""

    option = field = "skip"
    order = 4
    in_paper = True

    project: str

    @classmethod
    def checked(cls, data: Data, given: Any) -> tuple[str, ...]:
        return checked_names(given, data.projects.directory)

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        return [cls(name) for name in constraints.skip]

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.rule_out(data.projects.directory.index(self.project))

    def violations(self, view: PlanView) -> Iterator[Message]:
        if self.project in view.taken:
            yield Message(
                "skipped-but-taken",
                f"{self.project} is to be skipped, but taken.",
                subjects=(Subject("project", self.project),),
            )

    def cited(self) -> Message:
        return self._as_flag(self.project, f"Turn down {self.project}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        return f"{listing([pin.project for pin in pins], most)} skipped"
