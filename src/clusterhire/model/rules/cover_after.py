"""`--cover-after N`"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Self

from clusterhire.arrays import ints
from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model.plan import dated_tasks
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import PlanView, Rule
from clusterhire.words import count


@dataclass(frozen=True)
class CoverAfter(Rule):
    """No task spans more than this many working days in a row on which its person is away."""

    days: int

    @classmethod
    def implied_by(cls, data: Data) -> list[Self]:
        return [] if data.terms.cover_after is None else [cls(data.terms.cover_after)]

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.most_days_away = self.days

    def violations(self, view: PlanView) -> Iterator[Message]:
        for task in dated_tasks(view.plan):
            if task.expert is None or (task.leave_days or 0) <= self.days:
                continue
            person = ints([view.data.experts.directory.exact[task.expert]])
            away = view.data.dated.away(person, *view.working_days(task))[0]
            if (longest := max(len(list(run)) for is_away, run in groupby(away) if is_away)) > self.days:
                text = f"{task.expert} is away for {longest} working days in a row of {task.role} on {task.project}"
                subjects = Subject("expert", task.expert), Subject("project", task.project)
                yield Message("needs-cover", f"{text}, and more than {self.days} need cover.", subjects=subjects)

    def cited(self) -> Message:
        label = f"Cover for any absence of over {count(self.days, 'working day')}"
        return Message("cover-after", Remedy("cover-after", str(self.days), label))
