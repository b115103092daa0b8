"""`--max-communication COST`"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from clusterhire.messages import Message
from clusterhire.model import values
from clusterhire.model.plan import Constraints
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Pin, PlanView
from clusterhire.words import exactly


@dataclass(frozen=True)
class MaxCommunication(Pin):
    """A cap on the communication cost."""

    option = field = "max_communication"
    order = 8
    is_limit = True

    limit: float

    @classmethod
    def checked(cls, data: Data, given: Any) -> float | None:
        return None if given is None else values.option("max communication", values.number, given)

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        return [] if constraints.max_communication is None else [cls(constraints.max_communication)]

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.max_communication = self.limit

    def violations(self, view: PlanView) -> Iterator[Message]:
        if (cost := view.plan.communication_cost) > self.limit * (1 + 1e-9):
            yield Message(
                "over-max-communication", f"The communication cost of {cost} is over the limit of {self.limit}."
            )

    def cited(self) -> Message:
        return self._as_flag(self.limit, f"A communication cost of at most {exactly(self.limit)}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        return f"a communication cost of at most {exactly(pins[0].limit)}"
