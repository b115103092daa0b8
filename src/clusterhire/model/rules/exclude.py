"""`--exclude NAME`"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from clusterhire.messages import Message, Subject
from clusterhire.model.plan import Constraints, begun_tasks
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Pin, PlanView, checked_names
from clusterhire.model.values import fold
from clusterhire.words import listing


@dataclass(frozen=True)
class Exclude(Pin):
    """The person is not hired. That cannot undo a task that they have begun."""

    option = field = "exclude"
    order = 2
    in_paper = True

    expert: str
    begun: frozenset[tuple[str, str]]  # each with its project and its folded role

    @classmethod
    def checked(cls, data: Data, given: Any) -> tuple[str, ...]:
        return checked_names(given, data.experts.directory)

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        begun = begun_tasks(constraints)
        return [
            cls(name, frozenset((project, fold(role)) for project, role, who in begun if who == name))
            for name in constraints.exclude
        ]

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.available[data.experts.directory.index(self.expert)] = False

    def violations(self, view: PlanView) -> Iterator[Message]:
        if self.expert not in view.hired:
            return
        own = {(task.project, fold(task.role)) for task in view.plan.assignments if task.expert == self.expert}
        if not self.begun or own - self.begun:
            yield Message(
                "excluded-but-hired",
                f"{self.expert} is excluded, but hired.",
                subjects=(Subject("expert", self.expert),),
            )

    def cited(self) -> Message:
        return self._as_flag(self.expert, f"Leave out {self.expert}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        return f"{listing([pin.expert for pin in pins], most)} excluded"
