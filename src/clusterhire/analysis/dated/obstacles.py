"""Why a project is not taken, over dates: which role is short of people, when, and what they are doing."""

from dataclasses import dataclass
from typing import NamedTuple

from clusterhire.analysis.dated.diary import Diary
from clusterhire.model.api import DatedStaffing, iso
from clusterhire.words import listing, people

_MOST_HOLDERS_NAMED = 5
_STATES = {"unavailable": "does not work enough then", "booked": "is booked", "barred": "is barred by a rule"}


class Gap(NamedTuple):
    """A role for which too few people are free, if its project starts this many weeks late."""

    role: int
    slip: int
    missing: int  # people


@dataclass(frozen=True)
class Holder:
    """Someone who has a role's skills, and what keeps them from it."""

    name: str
    state: str  # free, busy, booked, on leave, unavailable, excluded or barred
    busy_with: list[dict[str, str]]

    def __str__(self) -> str:
        work = [f"{task['project']} until {task['end']}" for task in self.busy_with]
        state = f"is busy with {listing(work, 2)}" if work else _STATES.get(self.state, f"is {self.state}")
        return f"{self.name} {state}"


@dataclass(frozen=True)
class BlockedRole:
    """A gap by name and date, with everyone who has the skills."""

    role: str
    start: str
    end: str
    missing: int
    holders: list[Holder]

    def __str__(self) -> str:
        if not self.holders:
            return f"{self.role} cannot be filled, since nobody has its skills."
        shown = [str(one) for one in self.holders[:_MOST_HOLDERS_NAMED]]
        if others := len(self.holders) - len(shown):
            shown.append(f"{others:,} more have its skills")
        return f"{self.role} is {people(self.missing)} short from {self.start} to {self.end}: {'; '.join(shown)}."


def gaps_of(diary: Diary, project: int) -> list[Gap]:
    """The roles with too few people free, at the start that lacks fewest, among any that its links allow."""
    at_each_start = (gaps_at(diary, project, slip) for slip in diary.slips_beside_plan(project) or diary.slips(project))
    return min(at_each_start, key=lambda gaps: sum(gap.missing for gap in gaps), default=[])


def gaps_at(diary: Diary, project: int, slip: int) -> list[Gap]:
    calendar = diary.data.dated
    lack = {
        role: calendar.roles.headcount[role] - len(diary.free_for(role, slip)) for role in calendar.roles_of(project)
    }
    return [Gap(role, slip, int(missing)) for role, missing in lack.items() if missing > 0]


def dates_of(diary: Diary, gap: Gap) -> tuple[str, str]:
    roles = diary.data.dated.roles
    return iso(roles.start[gap.role] + 7 * gap.slip), iso(roles.end[gap.role] + 7 * gap.slip)


def blocked_role(diary: Diary, gap: Gap) -> BlockedRole:
    data, roles, holders = diary.data, diary.data.dated.roles, []
    late = 7 * DatedStaffing(data).slip_by_project(diary.draft)[roles.project]
    able = diary.holders(gap.role)
    for person, (state, tasks) in zip(able.tolist(), diary.hindrances(able, gap.role, gap.slip), strict=True):
        work = [
            {
                "project": data.projects.names[roles.project[role]],
                "role": roles.names[role],
                "start": iso(roles.start[role] + late[role]),
                "end": iso(roles.end[role] + late[role]),
            }
            for role in diary.draft.tasks[tasks, 0]
        ]
        holders.append(Holder(data.experts.names[person], state, work))
    holders.sort(key=lambda one: (one.state != "free", one.state != "busy", one.state != "barred"))
    return BlockedRole(DatedStaffing(data).describe(gap.role), *dates_of(diary, gap), gap.missing, holders)


def gap_in_words(diary: Diary, gap: Gap) -> str:
    role, (start, end) = DatedStaffing(diary.data).describe(gap.role), dates_of(diary, gap)
    if not len(diary.holders(gap.role)):
        return f"Nobody has the skills for {role}."
    return f"{role} is {people(gap.missing)} short from {start} to {end}."
