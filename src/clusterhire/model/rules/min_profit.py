"""`--min-profit AMOUNT`"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from clusterhire.messages import Message
from clusterhire.model import values
from clusterhire.model.plan import Constraints
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Pin, PlanView
from clusterhire.model.values import cents, money
from clusterhire.words import amount


@dataclass(frozen=True)
class MinProfit(Pin):
    """The least that the chosen projects must earn, before any spend."""

    option = field = "min_profit"
    order = 7
    is_limit = True

    limit: float

    @classmethod
    def checked(cls, data: Data, given: Any) -> float | None:
        return None if given is None else money(values.option("min profit", cents, given))

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        return [] if constraints.min_profit is None else [cls(constraints.min_profit)]

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.min_profit = max(0, cents(self.limit) - _earned(data))

    def violations(self, view: PlanView) -> Iterator[Message]:
        if (profit := money(cents(view.plan.profit) + _earned(view.data))) < self.limit:
            yield Message("under-min-profit", f"The profit of {profit} is under the minimum of {self.limit}.")

    def cited(self) -> Message:
        return self._as_flag(self.limit, f"A profit of at least {amount(self.limit)}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        return f"a profit of at least {amount(pins[0].limit)}"


def _earned(data: Data) -> int:
    return data.history.earned if data.history else 0
