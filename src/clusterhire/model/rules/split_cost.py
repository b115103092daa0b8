"""`--split-cost AMOUNT`"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from clusterhire.messages import Message, Remedy
from clusterhire.model.calendar import pay_for
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Charge, PlanView, Rule
from clusterhire.model.values import cents
from clusterhire.words import amount


@dataclass(frozen=True)
class SplitCost(Rule):
    """Each task of a role beyond its headcount is charged this much."""

    is_hard = False

    amount: float

    @classmethod
    def implied_by(cls, data: Data) -> list[Self]:
        return [cls(data.terms.split_cost)] if data.terms.split_cost else []

    def impose(self, data: Data, primitives: Primitives) -> None:
        primitives.split_charge = cents(self.amount)

    def charges(self, view: PlanView) -> Iterator[Charge]:
        calendar = view.data.dated
        for project, tasks in view.tasks_on.items():
            by_role = defaultdict(list)
            for task in tasks:
                by_role[task.role].append(task)
            at = view.data.projects.directory.exact.get(project)  # the tables need not have one that is history
            for role in () if at is None else calendar.roles_of(at):
                beyond = by_role[calendar.roles.names[role]][calendar.roles.headcount[role] :]
                yield from (Charge(task, pay_for(cents(self.amount), view.weight(project))) for task in beyond)

    def cited(self) -> Message:
        return Message("split-cost", Remedy("split-cost", f"{self.amount:g}", f"{amount(self.amount)} for each split"))
