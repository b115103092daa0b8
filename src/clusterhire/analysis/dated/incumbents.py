"""The days of their roles that incumbents do not keep, and why."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from clusterhire.analysis.dated.diary import Diary
from clusterhire.analysis.dated.hindrances import Holder, holder_for
from clusterhire.analysis.dated.seats import Seat, Team
from clusterhire.arrays import Ints
from clusterhire.model.api import OPEN, WHOLE
from clusterhire.words import days, listing, period


@dataclass(frozen=True)
class Loss:
    """A run of days on which others have an incumbent's role, or half of it. None among them is an open seat."""

    project: str
    role: str
    start: str
    end: str
    days: float
    incumbent: Holder  # with what keeps them from it
    covered_by: list[str | None]
    is_pinned: bool  # to one of those

    @property
    def reason(self) -> str:
        """Why, and who covers."""
        who = self.incumbent
        why = str(who)
        if who.state == "free":
            why = "A pin gives it to another" if self.is_pinned else f"{who.name} has the time, but is not given it"
        elif (who.start, who.end) == (self.start, self.end) and not (who.busy_with or who.works):
            why = f"{replace(who, start=None)} then"
        names = [name for name in self.covered_by if name]
        cover = f"{listing(names, 3)} {'cover' if names[1:] else 'covers'}" if names else "nobody covers"
        return f"{why}; {cover}{' some of' if names and None in self.covered_by else ''} it."

    def __str__(self) -> str:
        work = f"{days(self.days)} of {self.role} on {self.project}, {period(self.start, self.end)}"
        return f"{self.incumbent.name} loses {work}. {self.reason}"


def losses(diary: Diary, projects: Iterable[int] | None = None) -> list[Loss]:
    """On these taken projects, or on all. The longest come first."""
    roles = diary.data.dated.roles
    is_wanted = np.isin(roles.project, list(diary.slip_of if projects is None else projects))
    own = np.flatnonzero(is_wanted & (roles.incumbents.sizes() > 0)).tolist()
    return sorted((loss for role in own for loss in _losses_in(diary, role)), key=lambda loss: -loss.days)


def _losses_in(diary: Diary, role: int) -> Iterator[Loss]:
    """Each half of a seat that another has is counted against one incumbent only."""
    team = diary.team_in(role)
    if not (others := [task for task in team if not diary.is_incumbent(role, task[1])]):
        return
    whole = Seat(role, min(seat.first for seat, _ in team), max(seat.after for seat, _ in team))
    unclaimed = _halves_by_day(whole, others)
    for person in diary.data.dated.roles.incumbents.row(role).tolist():
        lost = np.minimum(unclaimed, WHOLE - _halves_by_day(whole, [task for task in team if task[1] == person]))
        unclaimed, after = unclaimed - lost, whole.first
        for halves, run in groupby(lost.tolist()):
            first, after = after, after + len(list(run))
            if halves:
                yield _loss(diary, person, Seat(role, first, after, halves), others)


def _halves_by_day(whole: Seat, team: Team) -> Ints:
    halves = np.zeros(whole.after - whole.first, np.int64)
    for seat, _ in team:
        halves[seat.first - whole.first : seat.after - whole.first] += seat.halves
    return halves


def _loss(diary: Diary, person: int, seat: Seat, others: Team) -> Loss:
    data, cover = diary.data, [task for task in others if task[0].first < seat.after and seat.first < task[0].after]
    return Loss(
        *seat.names(data),
        *seat.dates(data),
        days=round(seat.effort(data), 2),
        incumbent=holder_for(diary, person, seat),
        covered_by=list(dict.fromkeys(None if who == OPEN else data.experts.names[who] for _, who in cover)),
        is_pinned=any(diary.is_pinned(*task) for task in cover),
    )
