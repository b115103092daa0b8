"""What makes a staffing valid, and what it costs, over dates."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from clusterhire.arrays import Ints, Ragged, ints
from clusterhire.messages import Message
from clusterhire.model.calendar import FULL_DAY, MOST_LEAVE, NEVER, in_batches, pay_for, summed_by_day, ticks
from clusterhire.model.draft import OPEN, WHOLE, Draft, Tasks
from clusterhire.model.plan import DatedAssignment, Plan, Task, with_leave
from clusterhire.model.shapes import halves_in, is_well_shaped
from clusterhire.model.staffing import Staffing
from clusterhire.model.values import money
from clusterhire.model.workweek import day_of, iso

if TYPE_CHECKING:
    from clusterhire.network.distances import Distances


class DatedStaffing(Staffing):
    """The same checks and prices for roles, with their days, loads and rates."""

    @property
    def owner(self) -> Ints:
        return self.data.dated.roles.project

    @property
    def headcount(self) -> Ints:
        return self.data.dated.roles.headcount

    def needs_of(self, project: int) -> range:
        return self.data.dated.roles_of(project)

    def name_of(self, need: int) -> str:
        return self.data.dated.roles.names[need]

    def describe(self, need: int) -> str:
        """Such as `2 x Lead (Python at level 2, SQL)`."""
        name, heads = self.name_of(need), self.headcount[need]
        wanted = [self.data.describe_skill(label, level) for label, level, _ in self.data.skills_of_role(need)]
        is_its_skill = len(wanted) == 1 and wanted[0].startswith(name)
        one = wanted[0] if is_its_skill else f"{name} ({', '.join(wanted)})"
        return f"{heads} x {one}" if heads > 1 else one

    def can_fill(self, expert: int, need: int) -> bool:
        roles = self.data.dated.roles
        wanted = range(roles.skills.start[need], roles.skills.start[need + 1])
        levels = ((self.data.experts.level_of(expert, roles.skills.items[at]), roles.level[at]) for at in wanted)
        return all(held and held >= least for held, least in levels)

    def pay_by_task(self, tasks: Tasks) -> Ints:
        calendar, is_open = self.data.dated, tasks.person == OPEN
        rate = np.where(is_open, self.data.open_pay, calendar.day_pay[np.where(is_open, 0, tasks.person)])
        return ints(pay_for(rate, calendar.roles.effort_of(tasks) * self.data.weight[self.owner[tasks.role]]))

    def pay(self, draft: Draft) -> int:
        return int(self.pay_by_task(Tasks.of(draft)).sum())

    def open_days(self, draft: Draft) -> float:
        tasks = Tasks.of(draft)
        return round(math.fsum(self.data.dated.roles.effort_of(tasks)[tasks.person == OPEN].tolist()), 6)

    def slip_by_project(self, draft: Draft) -> Ints:
        slip = np.zeros(len(self.data.projects.names), np.int64)
        slip[draft.projects] = draft.slip
        return slip

    def weeks_by_role(self, draft: Draft) -> Ints:
        """Its project's slip, plus its own offset. A role that floats lies where its first task does."""
        calendar, tasks, slip = self.data.dated, Tasks.of(draft), self.slip_by_project(draft)[self.owner]
        if not calendar.most_offset.any():
            return slip
        first = np.full(len(slip), NEVER)
        np.minimum.at(first, tasks.role, tasks.first)
        offset = (first - calendar.days_of(np.arange(len(slip)), slip)[0]) // len(calendar.week)
        return slip + np.where(first < NEVER, np.clip(offset, 0, calendar.most_offset), 0)

    def communication(self, draft: Draft, distances: "Distances") -> tuple[float, int]:
        tasks = Tasks.of(draft).staffed
        return distance_within(zip(self.owner[tasks.role].tolist(), tasks.person.tolist(), strict=True), distances)

    def assignments(self, draft: Draft) -> tuple[Task, ...]:
        data, calendar, tasks = self.data, self.data.dated, Tasks.of(draft)
        tasks = tasks.where(np.lexsort((tasks.halves, tasks.after, tasks.person, tasks.first, tasks.role)))
        figures = calendar.roles.load_of(tasks), self.pay_by_task(tasks), calendar.days_away(tasks)
        columns = (column.tolist() for column in (tasks.role, tasks.person, *self.dates_of(tasks), *figures))
        return tuple(
            with_leave(
                DatedAssignment(
                    data.projects.names[self.owner[role]],
                    ";".join(data.skills[skill] for skill in calendar.roles.skills.row(role).tolist()),
                    None if person == OPEN else data.experts.names[person],
                    calendar.roles.names[role],
                    iso(start),
                    iso(end),
                    load,
                    money(pay),
                ),
                away,
            )
            for role, person, start, end, load, pay, away in zip(*columns, strict=True)
        )

    def dates_of(self, tasks: Tasks) -> tuple[Ints, Ints]:
        """Each one's first and last day. One that spans its role has the role's dates, even if on a weekend."""
        calendar, roles, days_a_week = self.data.dated, self.data.dated.roles, len(self.data.dated.week)
        first, after = calendar.days_of(tasks.role, 0)
        found, spans_it = [], (tasks.after - tasks.first == after - first) & ~roles.floats[tasks.role]
        for number, usual, date, back in ((tasks.first, first, roles.start, 0), (tasks.after, after, roles.end, 1)):
            weeks, rest = np.divmod(number - usual, days_a_week)
            is_own = spans_it & (rest == 0)
            found.append(np.where(is_own, date[tasks.role] + 7 * weeks, calendar.week.day_at(number - back)))
        return found[0], found[1]

    def starts(self, draft: Draft) -> dict[str, str]:
        days = self.data.dated.start[draft.projects] + 7 * draft.slip
        return {self.data.projects.names[at]: iso(day) for at, day in sorted(zip(draft.projects, days, strict=True))}

    def slip_for(self, project: int, start: str) -> int | None:
        """The slip at which a project starts on this date, if it can."""
        weeks, rest = divmod(day_of(start) - int(self.data.dated.start[project]), 7)
        return weeks if not rest and 0 <= weeks <= self.data.dated.most_slip[project] else None

    def completed(self, draft: Draft, plan: Plan, stated: list[Task], faults: list[Message]) -> Draft:
        projects, slips = self.data.projects, []
        starts = {projects.directory.find(name): start for name, start in plan.starts.items()}
        for project in draft.projects.tolist():
            slip = self.slip_for(project, starts[project]) if project in starts else None
            if slip is None:
                when = f"cannot start on {starts[project]}" if project in starts else "has no start"
                faults.append(self.fault("impossible-start", f"{projects.names[project]} {when}.", project=project))
            slips.append(slip or 0)
        return self._with_days(draft._replace(slip=ints(slips)), stated)

    def _with_days(self, draft: Draft, stated: list[Any]) -> Draft:
        """Where a role is not in parts, its tasks get its days as they are now, whatever the plan says of them."""
        calendar, (role, person) = self.data.dated, draft.tasks.T
        first = calendar.week.before(ints([day_of(task.start) for task in stated]))
        after = calendar.week.before(ints([day_of(task.end) for task in stated]) + 1)
        parts = Tasks(role, person, first, after, np.full(len(role), WHOLE))
        whole = calendar.whole_tasks(role, person, self.weeks_by_role(draft._replace(tasks=parts.rows))[role])
        is_a_part = self.data.may_split[role] & (np.bincount(role, minlength=1)[role] > self.headcount[role])
        for at in np.flatnonzero(is_a_part).tolist():
            parts.halves[at] = halves_in(self.data, role[at], stated[at].load) or WHOLE
        return draft._replace(tasks=np.where(is_a_part[:, None], parts.rows, whole.rows))

    def faults(self, draft: Draft) -> Iterator[Message]:
        yield from super().faults(draft)
        tasks = Tasks.of(draft)
        for project in np.unique(self.owner[tasks.role[tasks.person == OPEN]]).tolist():
            if project not in draft.projects or not self.data.may_be_open[project]:
                why = "is not signed" if project in draft.projects else "is not taken"
                text = f"{self.data.projects.names[project]} {why}, but has an open seat."
                yield self.fault("open-seat-not-allowed", text, project=project)
        for project in draft.projects[(draft.slip < 0) | (draft.slip > self.data.dated.most_slip[draft.projects])]:
            name = self.data.projects.names[project]
            yield self.fault("impossible-start", f"{name} cannot start on {self.starts(draft)[name]}.", project=project)

    def misfilled(self, draft: Draft) -> Iterator[Message]:
        calendar, tasks, weeks = self.data.dated, Tasks.of(draft), self.weeks_by_role(draft)
        for at in np.flatnonzero(~is_well_shaped(self.data, tasks, weeks[tasks.role])).tolist():
            days = " to ".join(iso(one[at]) for one in self.dates_of(tasks))
            text = (
                f"{self._work(tasks.role[at])} allows no task from {days} at {calendar.roles.load_of(tasks)[at]:.0%}."
            )
            yield self.fault("bad-part", text, project=self.owner[tasks.role[at]])
        by_role = Ragged.grouped(tasks.role, np.arange(len(tasks.role)), len(weeks))
        is_whole = (tasks.after - tasks.first == calendar.length[tasks.role]) & (tasks.halves == WHOLE)
        in_parts, people = set(tasks.role[~is_whole].tolist()), tasks.person.tolist()
        for role in (role for project in dict.fromkeys(draft.projects.tolist()) for role in self.needs_of(project)):
            if role in in_parts:
                yield from self._unevenly_shared(role, tasks.where(by_role.row(role)), weeks[role])
                continue
            team = [people[at] for at in by_role.row(role).tolist()]
            if not len(team) == len(set(team) - {OPEN}) + team.count(OPEN) == self.headcount[role]:
                names = ("an open seat" if at == OPEN else self.data.experts.names[at] for at in team)
                text = f"{self.data.projects.names[self.owner[role]]} needs {self.describe(role)}, and has "
                yield self.fault("wrong-headcount", f"{text}{', '.join(names) or 'nobody'}.", project=self.owner[role])

    def _unevenly_shared(self, role: int, parts: Tasks, weeks: int) -> Iterator[Message]:
        calendar, (people, row) = self.data.dated, np.unique(parts.person, return_inverse=True)
        first, after = calendar.days_of(role, weeks)
        halves = summed_by_day(len(people), first, after, row, parts.first, parts.after, parts.halves)
        for _, day in _first_days(halves.sum(axis=0, keepdims=True) != WHOLE * self.headcount[role]):
            has = f"{halves[:, day].sum() / WHOLE:g} on {iso(calendar.week.day_at(first + day))}"
            text = f"{self._work(role)} needs {self.headcount[role]} in it each day, and its parts add up to {has}."
            yield self.fault("wrong-headcount", text, project=self.owner[role])
        for at, day in _first_days((halves > WHOLE) & (people != OPEN)[:, None]):
            text = f"{self.data.experts.names[people[at]]} has more than one seat of {self._work(role)}"
            when = iso(calendar.week.day_at(first + day))
            yield self.fault("wrong-headcount", f"{text} on {when}.", people[at], self.owner[role])

    def _work(self, role: int) -> str:
        return f"{self.name_of(role)} on {self.data.projects.names[self.owner[role]]}"

    def overloads(self, draft: Draft) -> Iterator[Message]:
        calendar, experts, tasks = self.data.dated, self.data.experts, Tasks.of(draft).staffed
        tasks = tasks.where(tasks.first < tasks.after)
        if not len(tasks.role):
            return
        first, after = int(tasks.first.min()), int(tasks.after.max())
        for people in in_batches(np.unique(tasks.person), after - first):
            own = tasks.where(np.isin(tasks.person, people))
            table = len(people), first, after, np.searchsorted(people, own.person), own.first, own.after
            used, at_once = summed_by_day(*table, ticks(calendar.roles.load_of(own))), summed_by_day(*table, 1)
            free = calendar.free(people, first, after)
            for at, day in _first_days(used > free):
                has = f"{used[at, day] / FULL_DAY:.0%} of work, with {free[at, day] / FULL_DAY:.0%} free"
                text = f"{experts.names[people[at]]} is overbooked on {iso(calendar.week.day_at(first + day))}: {has}."
                yield self.fault("overbooked", text, people[at])
            for at, day in _first_days(at_once > experts.capacity[people, None]):
                has = f"{at_once[at, day]} tasks on {iso(calendar.week.day_at(first + day))}"
                text = f"{experts.names[people[at]]} has {has}, over a capacity of {experts.capacity[people[at]]}."
                yield self.fault("over-capacity", text, people[at])
        missed, days = calendar.days_away(tasks), tasks.after - tasks.first
        for at in np.flatnonzero(missed * MOST_LEAVE > days).tolist():
            person, role = tasks.person[at], tasks.role[at]
            if (calendar.runs_on == (role, person, tasks.first[at], tasks.after[at])).all(axis=1).any():
                continue
            text = f"{experts.names[person]} is away for {missed[at]} of the {days[at]} working days of "
            yield self.fault("too-much-leave", f"{text}{self._work(role)}.", person, self.owner[role])


def distance_within(places: Iterable[tuple[object, int]], distances: "Distances") -> tuple[float, int]:
    """From pairs of a project and a person: the communication cost, and how many pairs of teammates have no path."""
    if not distances.present:
        return 0.0, 0
    teams = defaultdict(set)
    for project, expert in places:
        teams[project].add(expert)
    pairs = ints([pair for team in teams.values() for pair in combinations(sorted(team), 2)]).reshape(-1, 2)
    lengths = distances.between(pairs[:, 0], pairs[:, 1])
    apart = int(np.isinf(lengths).sum())
    along_paths = math.fsum(lengths[np.isfinite(lengths)].tolist())
    return float(f"{along_paths * distances.unit + apart * distances.unreachable:.12g}"), apart


def _first_days(broken: np.ndarray) -> list[tuple[int, int]]:
    return [(int(at), int(broken[at].argmax())) for at in np.flatnonzero(broken.any(axis=1))]
