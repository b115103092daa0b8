"""`Rollout requires Assessment`"""

from collections.abc import Iterator

from clusterhire.messages import Message
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import PlanView
from clusterhire.model.table_rule import RowRule


class Requires(RowRule):
    """It says nothing of their dates: that is `after`."""

    word = "requires"
    meaning = "The subject is taken only if the object is."
    subject_kind = "project"
    needs_object = True

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.needs += self.project_pairs(data)

    def violations(self, view: PlanView) -> Iterator[Message]:
        lacking = [name for name in self.object.names if name not in view.taken]
        for name in view.taken_among(self.subject.names):
            for other in (other for other in lacking if self.binds(view.data, name, other)):
                yield self.violation(f"{name} requires {other}, which is not taken.", name, other)
