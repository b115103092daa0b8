"""`Ada prefers client=Acme`, at a reward for each day"""

from collections.abc import Iterator

from clusterhire.model import values
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Charge, PlanView
from clusterhire.model.table_rule import RowRule


class Prefers(RowRule):
    """The reward is a negative charge: it raises the value, and is not profit. Where rows overlap, they add up."""

    word = "prefers"
    meaning = "Each full day that the person works on the project earns the amount."
    subject_kind = "expert"
    amount_is = "a day"
    amount_is_money = True
    is_hard = False

    @classmethod
    def checked_amount(cls, cell: object) -> float:
        return values.money(values.cents(cell))

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.charge_days(*self.people_and_roles(data), -values.cents(self.amount))

    def charges(self, view: PlanView) -> Iterator[Charge]:
        for task in view.tasks_of(self.subject.names, self.object.names):
            yield Charge(task, -100 * self.amount * view.full_days(task) * view.weight(task.project))
