"""`--start PROJECT=DATE`"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model.dated_staffing import DatedStaffing
from clusterhire.model.input.dated_columns import typed_day
from clusterhire.model.plan import Constraints, begun_under
from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Data
from clusterhire.model.rule import Pin, PlanView, as_list, dated_only
from clusterhire.model.workweek import iso
from clusterhire.words import day_in_words, listing


@dataclass(frozen=True)
class Start(Pin):
    """The project is taken, and starts on this day."""

    option, field = "start", "starts"
    order = 5

    project: str
    day: str
    has_begun: bool  # then `replan` pinned it, and not the user

    @classmethod
    def checked(cls, data: Data, given: Any) -> tuple[tuple[str, str], ...]:
        """From a mapping of projects to dates, or pairs, or texts such as "Audit=2027-03-08"."""
        starts: dict[str, str] = {}
        for pin in dated_only(data, cls, given.items() if isinstance(given, Mapping) else given):
            name, day = _checked_pin(data, pin.rsplit("=", 1) if isinstance(pin, str) else as_list(pin))
            if starts.setdefault(name, day) != day:
                text = f"{name} is to start on both {starts[name]} and {day}. Keep one."
                raise InputError(Message("two-starts", text, subjects=(Subject("project", name),)))
        return tuple(sorted(starts.items()))

    @classmethod
    def listed_in(cls, constraints: Constraints) -> list[Self]:
        begun = begun_under(constraints)
        return [cls(project, day, project in begun) for project, day in constraints.starts]

    def impose(self, data: Data, primitives: Primitives) -> None:
        project = data.projects.directory.index(self.project)
        primitives.must_take[project] = True
        if (slip := DatedStaffing(data).slip_for(project, self.day)) is None:
            primitives.rule_out(project)
        else:
            primitives.limit_slip(project, slip, slip)

    def violations(self, view: PlanView) -> Iterator[Message]:
        if view.plan.starts.get(self.project) != self.day:
            text = f"{self.project} must start on {self.day}, and does not."
            yield Message("wrong-start", text, subjects=(Subject("project", self.project),))

    def cited(self) -> Message:
        if self.has_begun:
            return Message("has-begun", Remedy("as-of"), f", by which {self.project} has started, on {self.day}")
        return self._as_flag(f"{self.project}={self.day}", f"Start {self.project} on {day_in_words(self.day)}")

    @classmethod
    def condition(cls, pins: Sequence[Self], most: int) -> str:
        own = [f"{pin.project} starting on {pin.day}" for pin in pins if not pin.has_begun]
        return listing(own, most) if own else ""


def _checked_pin(data: Data, parts: list[Any]) -> tuple[str, str]:
    day = typed_day(Remedy("start"), parts[-1], data.dated.settings.dates) if len(parts) == 2 else None
    if day is None:
        example = Remedy("start", '"Audit=2027-03-08"')
        raise InputError(Message("bad-pin", Remedy("start"), " takes a project and a date, as in ", example, "."))
    project = data.projects.directory.index(parts[0])
    name, first, weeks = data.projects.names[project], data.dated.start[project], data.dated.most_slip[project]
    if DatedStaffing(data).slip_for(project, day) is None:
        later = f", or whole weeks later up to {iso(first + 7 * weeks)}" if weeks else ""
        text = (
            f"{name} cannot start on {day}. It can start on {iso(first)}{later}. "
            "Choose such a day, or change its dates in the projects."
        )
        raise InputError(Message("impossible-start", text, subjects=(Subject("project", name),)))
    return name, day
