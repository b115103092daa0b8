"""What makes a staffing valid, and what it costs, over dates."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from clusterhire.arrays import Ints, ints
from clusterhire.messages import Message
from clusterhire.model.calendar import FULL_DAY, MOST_LEAVE, in_batches, pay_for, summed_by_day, ticks
from clusterhire.model.draft import Draft
from clusterhire.model.plan import DatedAssignment, Plan, Task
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
        wanted = [
            f"{label} at level {level:g}" if level else label for label, level, _ in self.data.skills_of_role(need)
        ]
        is_its_skill = len(wanted) == 1 and wanted[0].startswith(name)
        one = wanted[0] if is_its_skill else f"{name} ({', '.join(wanted)})"
        return f"{heads} x {one}" if heads > 1 else one

    def can_fill(self, expert: int, need: int) -> bool:
        roles = self.data.dated.roles
        wanted = range(roles.skills.start[need], roles.skills.start[need + 1])
        levels = ((self.data.experts.level_of(expert, roles.skills.items[at]), roles.level[at]) for at in wanted)
        return all(held and held >= least for held, least in levels)

    def pay_by_task(self, tasks: Ints) -> Ints:
        return ints(pay_for(self.data.dated.rate[tasks[:, 1]], self.data.dated.effort[tasks[:, 0]]))

    def pay(self, draft: Draft) -> int:
        return int(self.pay_by_task(draft.tasks).sum())

    def slip_by_project(self, draft: Draft) -> Ints:
        slip = np.zeros(len(self.data.projects.names), np.int64)
        slip[draft.projects] = draft.slip
        return slip

    def days_by_task(self, draft: Draft) -> tuple[Ints, Ints]:
        """Each task's first working day, and the one after its last."""
        role = draft.tasks[:, 0]
        return self.data.dated.days_of(role, self.slip_by_project(draft)[self.owner[role]])

    def communication(self, draft: Draft, distances: "Distances") -> tuple[float, int]:
        if not distances.present:
            return 0.0, 0
        teams = defaultdict(set)
        for project, expert in zip(self.owner[draft.tasks[:, 0]].tolist(), draft.tasks[:, 1].tolist(), strict=True):
            teams[project].add(expert)
        pairs = ints([pair for team in teams.values() for pair in combinations(sorted(team), 2)]).reshape(-1, 2)
        lengths = distances.between(pairs[:, 0], pairs[:, 1])
        apart = int(np.isinf(lengths).sum())
        along_paths = math.fsum(lengths[np.isfinite(lengths)].tolist())
        return float(f"{along_paths * distances.unit + apart * distances.unreachable:.12g}"), apart

    def assignments(self, draft: Draft) -> tuple[Task, ...]:
        data, roles, tasks = self.data, self.data.dated.roles, draft.tasks[np.lexsort(draft.tasks.T[::-1])]
        late = 7 * self.slip_by_project(draft)[self.owner]
        return tuple(
            DatedAssignment(
                data.projects.names[self.owner[role]],
                ";".join(data.skills[skill] for skill in roles.skills.row(role).tolist()),
                data.experts.names[expert],
                roles.names[role],
                iso(roles.start[role] + late[role]),
                iso(roles.end[role] + late[role]),
                float(roles.load[role]),
                money(pay),
            )
            for (role, expert), pay in zip(tasks.tolist(), self.pay_by_task(tasks).tolist(), strict=True)
        )

    def starts(self, draft: Draft) -> dict[str, str]:
        days = self.data.dated.start[draft.projects] + 7 * draft.slip
        return {self.data.projects.names[at]: iso(day) for at, day in sorted(zip(draft.projects, days, strict=True))}

    def slip_for(self, project: int, start: str) -> int | None:
        """The slip at which a project starts on this date, if it can."""
        weeks, rest = divmod(day_of(start) - int(self.data.dated.start[project]), 7)
        return weeks if not rest and 0 <= weeks <= self.data.dated.most_slip[project] else None

    def with_slips(self, draft: Draft, plan: Plan, faults: list[Message]) -> Draft:
        projects, slips = self.data.projects, []
        starts = {projects.directory.find(name): start for name, start in plan.starts.items()}
        for project in draft.projects.tolist():
            slip = self.slip_for(project, starts[project]) if project in starts else None
            if slip is None:
                when = f"cannot start on {starts[project]}" if project in starts else "has no start"
                faults.append(self.fault("impossible-start", f"{projects.names[project]} {when}.", project=project))
            slips.append(slip or 0)
        return draft._replace(slip=ints(slips))

    def faults(self, draft: Draft) -> Iterator[Message]:
        yield from super().faults(draft)
        for project in draft.projects[(draft.slip < 0) | (draft.slip > self.data.dated.most_slip[draft.projects])]:
            name = self.data.projects.names[project]
            yield self.fault("impossible-start", f"{name} cannot start on {self.starts(draft)[name]}.", project=project)

    def overloads(self, draft: Draft) -> Iterator[Message]:
        if not len(draft.tasks):
            return
        calendar, experts = self.data.dated, self.data.experts
        (role, person), (begin, end) = draft.tasks.T, self.days_by_task(draft)
        first, after = int(begin.min()), int(end.max())
        for people in in_batches(np.unique(person), after - first):
            own = np.flatnonzero(np.isin(person, people))
            row = np.searchsorted(people, person[own])
            table = len(people), first, after, row, begin[own], end[own]
            used, at_once = summed_by_day(*table, ticks(calendar.roles.load[role[own]])), summed_by_day(*table, 1)
            free = calendar.free(people, first, after)
            for at, day in _first_days(used > free):
                has = f"{used[at, day] / FULL_DAY:.0%} of work, with {free[at, day] / FULL_DAY:.0%} free"
                text = f"{experts.names[people[at]]} is overbooked on {iso(calendar.week.day_at(first + day))}: {has}."
                yield self.fault("overbooked", text, people[at])
            for at, day in _first_days(at_once > experts.capacity[people, None]):
                has = f"{at_once[at, day]} tasks on {iso(calendar.week.day_at(first + day))}"
                text = f"{experts.names[people[at]]} has {has}, over a capacity of {experts.capacity[people[at]]}."
                yield self.fault("over-capacity", text, people[at])
            away = np.pad(np.cumsum(calendar.away(people, first, after), axis=1), ((0, 0), (1, 0)))
            missed = away[row, end[own] - first] - away[row, begin[own] - first]
            for at in np.flatnonzero(missed * MOST_LEAVE > end[own] - begin[own]).tolist():
                task, days = own[at], f"{missed[at]} of the {end[own[at]] - begin[own[at]]} working days"
                work = f"{self.name_of(role[task])} on {self.data.projects.names[self.owner[role[task]]]}"
                text = f"{experts.names[person[task]]} is away for {days} of {work}."
                yield self.fault("too-much-leave", text, person[task], self.owner[role[task]])


def _first_days(broken: np.ndarray) -> list[tuple[int, int]]:
    return [(int(at), int(broken[at].argmax())) for at in np.flatnonzero(broken.any(axis=1))]
