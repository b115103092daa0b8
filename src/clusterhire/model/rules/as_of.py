"""`replan --as-of DATE`"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model.input.dated_columns import typed_day
from clusterhire.model.plan import Constraints
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Pin, PlanView
from clusterhire.model.workweek import day_of
from clusterhire.words import day_in_words


@dataclass(frozen=True)
class AsOf(Pin):
    """No project begins on or before this day, unless its start is pinned. `replan` pins whatever has begun."""

    option = field = "as_of"
    order = 9
    is_limit = True

    day: str
    pinned: frozenset[str]  # the projects whose starts are

    @classmethod
    def checked(cls, data: Data, given: Any) -> str | None:
        if given is None:
            return None
        if data.calendar is None:
            fix = " needs a plan over dates. Make one with ", Remedy("calendar"), ", or leave it out."
            raise InputError(Message("needs-calendar", Remedy("as-of"), *fix))
        return typed_day(Remedy("as-of"), given, data.calendar.settings.dates)

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        return [] if constraints.as_of is None else [cls(constraints.as_of, frozenset(dict(constraints.starts)))]

    def impose(self, data: Data, primitives: Primitives) -> None:
        weeks_gone = (day_of(self.day) - data.dated.begins) // 7 + 1
        for project, name in enumerate(data.projects.names):
            if name not in self.pinned:
                primitives.limit_slip(project, first=weeks_gone[project])

    def violations(self, view: PlanView) -> Iterator[Message]:
        for name, start in view.plan.starts.items():
            if name not in self.pinned and min([start, *(task.start for task in view.tasks_on[name])]) <= self.day:
                text = f"{name} would have had to begin by {self.day}, and did not."
                yield Message("begins-too-soon", text, subjects=(Subject("project", name),))

    def cited(self) -> Message:
        return self._as_flag(self.day, f"Nothing new begins by {day_in_words(self.day)}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        return f"all that has begun by {pins[0].day} left alone"
