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
        primitives.budget = self.cents

    def violations(self, view: PlanView) -> Iterator[Message]:
        if cents(view.plan.spend) > self.cents:
            yield Message("over-budget", f"The spend of {view.plan.spend} is over the budget of {money(self.cents)}.")

    def cited(self) -> Message:
        return self._as_flag(money(self.cents), f"A budget of {amount(money(self.cents))}")
