"""The projects' column `delay_cost`"""

from collections.abc import Iterator

from clusterhire.model import values
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Charge, PlanView
from clusterhire.model.table_rule import ColumnRule


class DelayCost(ColumnRule):
    """The weeks are counted from the project's `start`."""

    word = "delay_cost"
    meaning = "Charged for each week that the project starts late."
    subject_kind = "project"
    is_hard = False

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.slip_charge[data.projects.directory.exact[self.subject.text]] += values.cents(self.amount)

    def charges(self, view: PlanView) -> Iterator[Charge]:
        for name in view.taken_among(self.subject.names):
            yield Charge(name, 100 * self.amount * max(0, view.days_late(name)) / 7 * view.weight(name))
