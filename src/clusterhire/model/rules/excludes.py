"""`client=Acme excludes client=Bolt`"""

from collections.abc import Iterator

from clusterhire.messages import Message
from clusterhire.model.primitives import NEVER_TOGETHER, Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import PlanView
from clusterhire.model.table_rule import RowRule


class Excludes(RowRule):
    """It holds both ways round."""

    word = "excludes"
    meaning = "The subject and the object are not both taken."
    subject_kind = "project"

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.lags += ((a, b, NEVER_TOGETHER) for a, b in self.project_pairs(data))

    def violations(self, view: PlanView) -> Iterator[Message]:
        for name, other in view.taken_together(self.subject.names, self.object.names):
            if self.binds(view.data, name, other):
                yield self.violation(f"{name} excludes {other}, and both are taken.", name, other)
