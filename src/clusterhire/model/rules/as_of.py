"""`--as-of DATE`"""

from collections.abc import Container, Iterator, Sequence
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
    """No project begins before this day, unless it has begun. In format 2, nor on it, unless its start is pinned."""

    option = field = "as_of"
    order = 9
    is_limit = True

    day: str
    pinned: frozenset[str]  # in format 2, the projects whose starts are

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
        last, begun = self._gone_by(data)
        weeks_gone = (day_of(last) - data.dated.begins) // 7 + 1
        for project, name in enumerate(data.projects.names):
            if data.history and name in data.history.closed:
                primitives.rule_out(project)
            elif name not in begun:
                primitives.limit_slip(project, first=weeks_gone[project])

    def violations(self, view: PlanView) -> Iterator[Message]:
        last, begun = self._gone_by(view.data)
        for name, start in view.plan.starts.items():
            if name not in begun and min([start, *(task.start for task in view.tasks_on[name])]) <= last:
                text = f"{name} would have had to begin by {last}, and did not."
                yield Message("begins-too-soon", text, subjects=(Subject("project", name),))

    def _gone_by(self, data: Data) -> tuple[str, Container[str]]:
        """The last day that is too soon, and the projects that have begun."""
        return (data.history.last_day, dict(data.history.starts)) if data.history else (self.day, self.pinned)

    def cited(self) -> Message:
        return self._as_flag(self.day, f"Nothing new begins before {day_in_words(self.day)}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        return f"what was planned before {pins[0].day} left alone"
