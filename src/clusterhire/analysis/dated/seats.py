"""Seats, the people in them, and changes to a plan in those terms."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from clusterhire.arrays import ints
from clusterhire.model.api import OPEN, WHOLE, Data, DatedStaffing, Draft, Tasks, iso


class Seat(NamedTuple):
    """One head of a role on its days, or a part of that. Days are the numbers of working days."""

    role: int
    first: int
    after: int
    halves: int = WHOLE

    def load(self, data: Data) -> float:
        return float(data.dated.roles.load[self.role]) * self.halves / WHOLE

    def effort(self, data: Data) -> float:
        """In days."""
        return self.load(data) * (self.after - self.first)

    def paid_days(self, data: Data) -> float:
        """The same, unless its pay is weighed by a probability."""
        return self.effort(data) * float(data.weight[self.project(data)])

    def project(self, data: Data) -> int:
        return int(data.dated.roles.project[self.role])

    def names(self, data: Data) -> tuple[str, str]:
        """Of its project and its role."""
        return data.projects.names[self.project(data)], data.dated.roles.names[self.role]

    def dates(self, data: Data) -> tuple[str, str]:
        start, end = DatedStaffing(data).dates_of(as_tasks([(self, OPEN)]))
        return iso(start[0]), iso(end[0])

    def later(self, days: int) -> "Seat":
        return self._replace(first=self.first + days, after=self.after + days)


Placed = tuple[Seat, int]  # with its person, or OPEN
Team = list[Placed]


@dataclass(frozen=True)
class Change:
    """Tasks that a plan loses and gains. `slips` has the projects that move or come in, and None for one that goes."""

    removed: Team = field(default_factory=list)
    added: Team = field(default_factory=list)
    slips: Mapping[int, int | None] = field(default_factory=dict)

    def __add__(self, later: "Change") -> "Change":
        removed, added = Counter(self.removed + later.removed), Counter(self.added + later.added)
        return Change(
            list((removed - added).elements()), list((added - removed).elements()), {**self.slips, **later.slips}
        )

    def slips_after(self, slips: Mapping[int, int]) -> dict[int, int]:
        return {project: slip for project, slip in {**slips, **self.slips}.items() if slip is not None}


def seats_of(data: Data, role: int, slip: int) -> list[Seat]:
    """All of one head, at each offset that the role may have."""
    calendar = data.dated
    earliest = Seat(role, *map(int, calendar.days_of(role, slip)))
    return [earliest.later(offset * len(calendar.week)) for offset in range(calendar.most_offset[role] + 1)]


def team_of(draft: Draft) -> Team:
    rows = Tasks.of(draft).rows.tolist()
    return [(Seat(role, first, after, halves), person) for role, person, first, after, halves in rows]


def as_tasks(team: Iterable[Placed]) -> Tasks:
    rows = [(seat.role, person, seat.first, seat.after, seat.halves) for seat, person in team]
    return Tasks(*ints(rows).reshape(-1, len(Tasks._fields)).T)
