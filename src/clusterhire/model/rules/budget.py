"""`--budget AMOUNT`"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from clusterhire.messages import Message
from clusterhire.model.plan import Constraints
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Pin, PlanView
from clusterhire.model.values import cents, money
from clusterhire.words import amount


@dataclass(frozen=True)
class Budget(Pin):
    """The most that a plan may spend. It belongs to the problem, so it is not among a plan's `constraints`."""

    option, field = "budget", None
    order = 0
    is_limit = in_paper = True

    cents: int

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        return []

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.budget = self._left(data)

    def violations(self, view: PlanView) -> Iterator[Message]:
        if cents(view.plan.spend) > (left := self._left(view.data)):
            still = ("", "") if left == self.cents else (" still to come", "what is left of ")
            text = f"The spend{still[0]} of {view.plan.spend} is over {still[1]}the budget of {money(self.cents)}."
            yield Message("over-budget", text)

    def _left(self, data: Data) -> int:
        return max(0, self.cents - (data.history.spent if data.history else 0))

    def cited(self) -> Message:
        return self._as_flag(money(self.cents), f"A budget of {amount(money(self.cents))}")
