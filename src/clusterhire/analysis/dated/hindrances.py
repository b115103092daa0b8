"""What keeps someone from a seat, and on which days."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from clusterhire.analysis.dated.diary import Diary
from clusterhire.analysis.dated.seats import Seat, Team
from clusterhire.arrays import Flags, Ints, ints
from clusterhire.model.api import FULL_DAY, TOLERANCE, Data, grade_skill, iso, skill_at, ticks
from clusterhire.words import listing, period

_STATES = {"unavailable": "can take no task", "booked": "is booked", "barred": "is barred by a rule"}


@dataclass(frozen=True)
class Holder:
    """Someone who has a role's skills, or nearly, and what keeps them from it."""

    name: str
    state: str  # free, busy, booked, on leave, unavailable, excluded, barred or underqualified
    busy_with: list[dict[str, str]] = field(default_factory=list)
    start: str | None = None  # the first and the last of the days that fall short, or of their leave
    end: str | None = None
    levels: list[dict[str, str | float]] = field(default_factory=list)  # each skill that is held below what is asked
    works: dict[str, str | float] = field(default_factory=dict)  # if unavailable: from, until, or availability

    @property
    def hindrance(self) -> str:
        if self.busy_with:
            until = {task["project"]: task["end"] for task in sorted(self.busy_with, key=lambda task: task["end"])}
            since = {
                task["project"]: task["start"]
                for task in sorted(self.busy_with, key=lambda task: task["start"], reverse=True)
            }
            return "is busy with " + listing([f"{name} {period(since[name], end)}" for name, end in until.items()], 2)
        if self.levels:
            return ", and ".join(map(_shortfall_in_words, self.levels[:3]))
        if "availability" in self.works:
            return f"works only {self.works['availability']:.0%} of the time"
        if self.works:
            return "is there only " + " and ".join(f"{side} {day}" for side, day in self.works.items())
        when = f" {period(self.start, self.end)}" if self.start and self.end else ""
        return _STATES.get(self.state, f"is {self.state}") + when

    def __str__(self) -> str:
        return f"{self.name} {self.hindrance}"


def holder_for(diary: Diary, person: int, seat: Seat) -> Holder:
    data, name, own = diary.data, diary.data.experts.names[person], ints([person])
    if levels := levels_lacking(data, person, seat.role):
        return Holder(name, "underqualified", levels=levels)
    if diary.is_excluded(seat.role, own)[0]:
        return Holder(name, "excluded")
    if diary.primitives.is_barred(seat.role, own)[0]:
        return Holder(name, "barred")
    state, days = lack_of_time(diary, person, seat)
    if state == "free":
        return Holder(name, state)
    work = [
        dict(zip(("project", "role", "start", "end"), (*other.names(data), *other.dates(data)), strict=True))
        for other, _ in (tasks_in_the_way(diary, person, seat) if state == "busy" else ())
    ]
    start, end = data.dated.week.day_at(seat.first + np.flatnonzero(days)[[0, -1]])
    start, end = _whole_absence(data, person, start, end) if state == "on leave" else (start, end)
    works = _limits(data, person, seat) if state == "unavailable" else {}
    return Holder(name, state, work, iso(start), iso(end), works=works)


def _whole_absence(data: Data, person: int, start: int, end: int) -> tuple[int, int]:
    """Their leave may begin before the seat does, and end after it."""
    leave = data.dated.leave
    own = (leave.person == person) & (leave.start <= end) & (leave.end >= start)
    return int(leave.start[own].min(initial=start)), int(leave.end[own].max(initial=end))


def _limits(data: Data, person: int, seat: Seat) -> dict[str, str | float]:
    calendar = data.dated
    if ticks(calendar.availability[person]) + TOLERANCE < ticks(seat.load(data)):
        return {"availability": float(calendar.availability[person])}
    first, last = calendar.week.day_at(ints([seat.first, seat.after - 1]))
    found: dict[str, str | float] = {"from": iso(calendar.joins[person])} if calendar.joins[person] > first else {}
    return found | ({"until": iso(calendar.leaves[person])} if calendar.leaves[person] < last else {})


def lack_of_time(diary: Diary, person: int, seat: Seat) -> tuple[str, Flags]:
    """Their state as far as time goes, and the seat's days that it is about."""
    calendar, own = diary.data.dated, ints([person])
    load, days = ticks(seat.load(diary.data)), diary.days(own, seat)
    absent = calendar.working(own, seat.first, seat.after)[0] + TOLERANCE < load
    if (absent := absent | (diary.data.experts.capacity[person] == 0)).any():
        return "unavailable", absent
    if diary.is_too_much_away(days.away)[0]:
        return "on leave", days.away[0]
    if not (short := ~diary.has_time(own, seat, days)[0]).any():
        return "free", short
    booked = calendar.free(own, seat.first, seat.after)[0] < load
    return ("booked", booked) if booked.any() else ("busy", short)


def tasks_in_the_way(diary: Diary, person: int, seat: Seat) -> Team:
    """Those that they have on the days that fall short."""
    own = ints([person])
    when = seat.first + np.flatnonzero(~diary.has_time(own, seat, diary.days(own, seat))[0])
    return [task for task in diary.tasks_of(person) if ((task[0].first <= when) & (when < task[0].after)).any()]


def nearest_first(diary: Diary, seat: Seat, people: Ints) -> Ints:
    """By how much of the seat's work they have the time for. Those whom a rule keeps from it come last."""
    days = diary.days(people, seat)
    could_do = (np.clip(days.free / FULL_DAY, 0, seat.load(diary.data)) * ~days.away).sum(axis=1).round(3)
    is_allowed = np.isin(people, diary.allowed_among(seat.role, people))
    return ints(people[np.lexsort((-could_do, ~is_allowed))])


def levels_lacking(data: Data, person: int, role: int) -> list[dict[str, str | float]]:
    skills = zip(data.dated.roles.skills.row(role).tolist(), data.skills_of_role(role), strict=True)
    found: list[dict[str, str | float]] = []
    for skill, wanted in skills:
        levels = {"held": data.experts.level_of(person, skill), "asked": wanted.level or 0}
        if not levels["held"] or levels["held"] < levels["asked"]:
            known = data.grade_names if skill == grade_skill(data) else {}
            names = {f"{key}_name": known[f"{level:g}"] for key, level in levels.items() if f"{level:g}" in known}
            found.append({"skill": wanted.label, **levels, **names})
    return found


def level_held(level: Mapping[str, Any]) -> str:
    """One of `levels_lacking`, in words."""
    return skill_at(level["skill"], level["held"], level.get("held_name"))


def underqualified(diary: Diary, seat: Seat) -> Ints:
    """Those who are free for the seat and have its skills, but at too low a level. The nearest come first."""
    experts, roles = diary.data.experts, diary.data.dated.roles
    people, lacking = np.arange(len(experts.names)), np.zeros(len(experts.names))
    for at in range(*roles.skills.start[seat.role : seat.role + 2]):
        span = slice(*experts.holders.start[roles.skills.items[at] : roles.skills.items[at] + 2])
        people = np.intersect1d(people, experts.holders.items[span], assume_unique=True)
        lacking[experts.holders.items[span]] += np.maximum(0, roles.level[at] - experts.level[span])
    people = diary.with_time_for(diary.allowed_among(seat.role, people[lacking[people] > 0]), seat)
    people = diary.cheapest_first(seat, people)
    return ints(people[np.argsort(lacking[people], kind="stable")])


def _shortfall_in_words(level: dict[str, str | float]) -> str:
    if not level["held"]:
        return f"lacks {level['skill']}"
    return f"has {level_held(level)}, where {level.get('asked_name') or format(level['asked'], 'g')} is asked"
