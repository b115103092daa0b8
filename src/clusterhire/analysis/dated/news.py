"""What a replan changes for each person and each project, and what in the tables brought it about."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from clusterhire.analysis.dated.succession import paired
from clusterhire.analysis.shared.roster import OPEN_SEAT, Roster
from clusterhire.arrays import ints
from clusterhire.model.api import (
    MOST_LEAVE,
    TOLERANCE,
    Data,
    DatedAssignment,
    DatedStaffing,
    day_of,
    fold,
    iso,
    primitives_of,
    ticks,
)
from clusterhire.words import count, listing, period


@dataclass(frozen=True)
class News:
    """One task that is new, gone or changed. `cause` is empty where no one thing in the tables explains it."""

    before: DatedAssignment | None
    after: DatedAssignment | None
    cause: str = ""
    others: tuple[str, ...] = ()  # who had the days that it gains, or who has those that it loses

    @property
    def task(self) -> DatedAssignment:
        task = self.after or self.before
        assert task is not None
        return task

    @property
    def moves_work(self) -> bool:
        """Whether days or loads differ, and not only what they cost or the leave within them."""
        return not (self.before and self.after and self.before[4:7] == self.after[4:7])

    @property
    def is_of_pay_alone(self) -> bool:
        old, new = self.before, self.after
        return bool(old and new and not self.moves_work and old.leave_days in (None, new.leave_days))

    @property
    def change(self) -> str:
        """To follow the name of the task, or of its person."""
        old, new = self.before, self.after
        if old is None or new is None:
            days = f"{period(self.task.start, self.task.end)} at {self.task.load:.0%}"
            return f"new, {days}" if old is None else f"cancelled (it was {days})"
        parts = []
        if old.start != new.start and old.end != new.end:
            parts.append(f"now {period(new.start, new.end)}, not {period(old.start, old.end)}")
        elif old.start != new.start:
            parts.append(f"now starts on {new.start}, not {old.start}")
        elif old.end != new.end:
            parts.append(f"now ends on {new.end}, not {old.end}")
        if old.load != new.load:
            parts.append(f"now at {new.load:.0%}, not {old.load:.0%}")
        if not parts and not self.is_of_pay_alone:
            parts.append(f"now has {count(new.leave_days or 0, 'day')} of leave or holiday, not {old.leave_days}")
        return listing(parts) if parts else "the same days, at another cost or with other skills"

    @property
    def words(self) -> str:
        """All that follows the name."""
        is_a_gain = self.before is None or (self.after is not None and _days(self.after) > _days(self.before))
        others = f"{'Taken over from' if is_a_gain else 'Handed to'} {listing(self.others, 3)}." if self.others else ""
        return " ".join(filter(None, (f"{self.change}.", self.cause and f"{self.cause}.", others)))


def _days(task: DatedAssignment) -> float:
    return task.load * (day_of(task.end) - day_of(task.start) + 1)


def news_of(roster: Roster) -> list[News]:
    """In the order of their projects and roles. There is none unless the plan is from a replan over dates."""
    changes = roster.plan.changes
    if changes is None or changes.people is None:
        return []
    by_role = defaultdict[tuple[str, str], list[News]](list)
    for work in (*changes.people.values(), *filter(None, [changes.open_seats])):
        for old, new in paired(work.before, work.after):
            if old != new or (old and new and old.leave_days not in (None, new.leave_days)):
                by_role[(one := News(old, new)).task.project, fold(one.task.role)].append(one)
    causes = _Causes(roster)
    return [
        News(one.before, one.after, causes.of(one, moved), _others(one, moved))
        for _, own in sorted(by_role.items())
        for moved in [[one for one in own if one.moves_work]]
        for one in sorted(own, key=lambda one: (one.task.start, one.before is None))
    ]


def by_person(news: list[News]) -> dict[str | None, list[str]]:
    """By name, with the open seats first. Those whose days all stay as they were come last."""
    found, moved = defaultdict(list), {one.task.expert for one in news if one.moves_work}
    for one in sorted(news, key=lambda one: (one.task.expert not in moved, one.task.expert or "", one.task.start)):
        found[one.task.expert].append(f"{one.task.role} on {one.task.project}: {one.words}")
    return dict(found)


def by_project(news: list[News]) -> dict[str, list[str]]:
    """Only where work moves."""
    found = defaultdict(list)
    for one in (one for one in news if one.moves_work):
        found[one.task.project].append(f"{one.task.role}, {one.task.expert or OPEN_SEAT.lower()}: {one.change}.")
    return dict(found)


def _span(one: DatedAssignment | None, other: DatedAssignment | None) -> tuple[str, str] | None:
    """From the first to the last day on which one has more of the work than the other."""
    if one is None:
        return None
    if other is None or other.load < one.load or other.end < one.start or one.end < other.start:
        return one.start, one.end
    start = one.start if one.start < other.start else iso(day_of(other.end) + 1)
    end = one.end if one.end > other.end else iso(day_of(other.start) - 1)
    return (start, end) if start <= end and (one.start < other.start or one.end > other.end) else None


def _others(one: News, own: list[News]) -> tuple[str, ...]:
    def overlap(a: tuple[str, str] | None, b: tuple[str, str] | None) -> bool:
        return bool(a and b and a[0] <= b[1] and b[0] <= a[1])

    gained, lost = _span(one.after, one.before), _span(one.before, one.after)
    names = (
        other.task.expert or "an open seat"
        for other in own
        if other.task.expert != one.task.expert
        if overlap(gained, _span(other.before, other.after)) or overlap(lost, _span(other.after, other.before))
    )
    return tuple(dict.fromkeys(names))


class _Causes:
    """It holds an old task against today's tables, and names the first thing that it no longer fits."""

    def __init__(self, roster: Roster) -> None:
        self.data: Data = roster.data
        self.roster, self.plan = roster, roster.plan
        self.rules = primitives_of(roster.data, roster.data.rules)

    def of(self, one: News, own: list[News]) -> str:
        return next(self._found(one, own), "") if one.moves_work else ""

    def _found(self, one: News, own: list[News]) -> Iterator[str]:
        data, plan, task, changes = self.data, self.plan, one.task, self.plan.changes
        assert changes is not None
        lost, project = _span(one.before, one.after), data.projects.directory.find(task.project)
        if project is None:
            yield "The project is lost, or no longer in the tables"
            return
        if task.project in plan.constraints.skip:
            yield "The project is skipped"
        if (role := data.dated.role_named(project, task.role)) is None:
            yield "The role is no longer in the tables"
            return
        if task.project in changes.taken:
            yield "The project is signed" if data.dated.signed[project] else "The project is now taken on"
        if lost and task.expert is not None:
            yield from self._hindrances(task.expert, role, *lost, (one.before or task).load)
        if task.project in changes.dropped:
            yield "The plan no longer takes the project"
        for shift in changes.shifted:
            if shift.project == task.project:
                yield f"The project now starts on {shift.after}"
        yield from self._of_the_role(own)

    def _of_the_role(self, own: list[News]) -> Iterator[str]:
        """If its tasks gain or lose work between them, the role itself has changed."""
        roster, task = self.roster, own[0].task
        was, now = ([side for one in own if (side := getattr(one, key))] for key in ("before", "after"))
        if abs(sum(map(roster.view.full_days, was)) - sum(map(roster.view.full_days, now))) < 1e-6:
            return
        tasks = [one for one in roster.view.tasks_on[task.project] if fold(one.role) == fold(task.role)]
        is_new = not was and len(now) == len(tasks)
        yield "The role is new" if is_new else "The role's dates, load or headcount have changed"

    def _hindrances(self, name: str, role: int, start: str, end: str, load: float) -> Iterator[str]:
        data, calendar, person = self.data, self.data.dated, self.data.experts.directory.find(name)
        if person is None:
            yield f"{name} is no longer in the tables"
            return
        own, (first, after) = ints([person]), calendar.week.before(ints([day_of(start), day_of(end) + 1])).tolist()
        if name in self.plan.constraints.exclude:
            yield f"{name} is excluded"
        if calendar.leaves[person] < day_of(end):
            yield f"{name}'s last day is {iso(calendar.leaves[person])}"
        if calendar.joins[person] > day_of(start):
            yield f"{name}'s first day is {iso(calendar.joins[person])}"
        if not DatedStaffing(data).can_fill(person, role):
            yield f"{name} no longer has what the role asks for"
        if self.rules.is_barred(role, own)[0]:
            yield f"A rule keeps {name} from the project"
        if (calendar.working(own, first, after) + TOLERANCE < ticks(load)).any():
            yield f"{name} works only {calendar.availability[person]:.0%} of the time"
        away, booked = calendar.away(own, first, after)[0], calendar.free(own, first, after)[0] < ticks(load)
        is_much = MOST_LEAVE * away.sum() > len(away) or away.sum() > (self.plan.cover_after or len(away))
        for days, what in ((away & is_much, "is away"), (booked, "has another booking")):
            if days.any():
                found = np.flatnonzero(days)
                longest = max(np.split(found, np.flatnonzero(np.diff(found) > 1) + 1), key=len)
                dates = calendar.week.day_at(first + longest[[0, -1]])
                yield f"{name} {what} {period(*map(iso, dates))}"
