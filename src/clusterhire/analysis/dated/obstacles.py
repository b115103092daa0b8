"""Why a project is not taken, over dates: which role is short of people, when, and what they are doing."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from clusterhire.analysis.dated.diary import Diary
from clusterhire.analysis.dated.hindrances import Holder, holder_for
from clusterhire.analysis.dated.parts import halves_on_offer, week_edges
from clusterhire.analysis.dated.seats import Seat, seats_of
from clusterhire.model.api import WHOLE, DatedStaffing
from clusterhire.words import people

_MOST_HOLDERS_NAMED = 5


class Gap(NamedTuple):
    """Days of a role for which too few people are free, however it floats or is split, at this slip of its project."""

    seat: Seat
    slip: int
    missing: float  # people, in halves where the role may be shared

    @property
    def role(self) -> int:
        return self.seat.role


@dataclass(frozen=True)
class BlockedRole:
    """A gap by name and date, with everyone who has the skills."""

    role: str
    start: str
    end: str
    missing: float
    holders: list[Holder]

    def __str__(self) -> str:
        if not self.holders:
            return f"{self.role} cannot be filled, since nobody has its skills."
        shown = [str(one) for one in self.holders[:_MOST_HOLDERS_NAMED]]
        if others := len(self.holders) - len(shown):
            shown.append(f"{others:,} more have its skills")
        return f"{self.role} is {_heads(self.missing)} short from {self.start} to {self.end}: {'; '.join(shown)}."


def gaps_of(diary: Diary, project: int) -> list[Gap]:
    """Those at the start that lacks least, among any that its links allow."""
    least = None
    for slip in diary.slips_beside_plan(project) or diary.slips(project):
        if not (gaps := gaps_at(diary, project, slip)):
            return []
        if least is None or lack_in(diary, gaps) < lack_in(diary, least):
            least = gaps
    return least or []


def gaps_at(diary: Diary, project: int, slip: int) -> list[Gap]:
    found: list[Gap] = []
    for role in diary.data.dated.roles_of(project):
        at_each_offset = (_gaps_in(diary, seat, slip) for seat in seats_of(diary.data, role, slip))
        found += min(at_each_offset, key=lambda gaps: lack_in(diary, gaps))
    return found


def lack_in(diary: Diary, gaps: list[Gap]) -> float:
    """In people, each for the share of their role's days on which they are lacking."""
    return sum(gap.missing * (gap.seat.after - gap.seat.first) / diary.data.dated.length[gap.role] for gap in gaps)


def _gaps_in(diary: Diary, seat: Seat, slip: int) -> list[Gap]:
    heads = int(diary.data.dated.roles.headcount[seat.role])
    if (missing := heads - len(diary.with_time_for(diary.allowed_for(seat.role), seat))) <= 0:
        return []
    if not diary.data.may_split[seat.role]:
        return [Gap(seat, slip, missing)]
    edges, lacking = (seat.first + week_edges(diary, seat)).tolist(), WHOLE * heads - halves_on_offer(diary, seat)
    gaps, week = [], 0
    for halves, run in groupby(lacking.tolist()):
        begin, week = week, week + len(list(run))
        if halves > 0:
            missing = halves / WHOLE if halves % WHOLE else halves // WHOLE
            gaps.append(Gap(seat._replace(first=edges[begin], after=edges[week]), slip, missing))
    return gaps


def worst_in_each_role(gaps: list[Gap]) -> list[Gap]:
    by_role = groupby(gaps, lambda gap: gap.role)
    return [max(own, key=lambda gap: gap.missing * (gap.seat.after - gap.seat.first)) for _, own in by_role]


def blocked_role(diary: Diary, gap: Gap) -> BlockedRole:
    holders = [holder_for(diary, person, gap.seat) for person in diary.holders(gap.role).tolist()]
    holders.sort(key=lambda one: (one.state != "free", one.state != "busy", one.state != "barred"))
    return BlockedRole(DatedStaffing(diary.data).describe(gap.role), *gap.seat.dates(diary.data), gap.missing, holders)


def gap_in_words(diary: Diary, gap: Gap) -> str:
    role, (start, end) = DatedStaffing(diary.data).describe(gap.role), gap.seat.dates(diary.data)
    if not len(diary.holders(gap.role)):
        return f"Nobody has the skills for {role}."
    return f"{role} is {_heads(gap.missing)} short from {start} to {end}."


def _heads(missing: float) -> str:
    if missing % 1:
        return "half a person" if missing < 1 else f"{missing:g} people"
    return people(int(missing))
