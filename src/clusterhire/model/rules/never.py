"""`Ada never client=Acme`"""

from collections.abc import Iterator

from clusterhire.messages import Message
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import PlanView
from clusterhire.model.table_rule import RowRule


class Never(RowRule):
    """It holds against a pinned task too, which is then a conflict."""

    word = "never"
    meaning = "The person has no task on the project."
    subject_kind = "expert"

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.bar(*self.people_and_roles(data))

    def violations(self, view: PlanView) -> Iterator[Message]:
        for task in view.tasks_of(self.subject.names, self.object.names):
            text = f"{task.expert} may never work on {task.project}, but is its {task.role}."
            yield self.violation(text, str(task.expert), task.project)
