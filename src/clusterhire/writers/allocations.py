"""A plan's tasks as the rows that a resource planner takes in, and as a grid of people by week."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from clusterhire.analysis.shared.roster import Roster
from clusterhire.model.api import DatedAssignment, dated_tasks, day_of, iso, working_days
from clusterhire.writers.worksheets import Rows


class Allocations:
    """Open seats are left out, since they are nobody's, and so are the days that are history. No pay is given."""

    def __init__(self, roster: Roster, person: str | None) -> None:
        self.roster, self.calendar, history = roster, roster.data.dated, roster.history
        tasks = [task for task in dated_tasks(roster.plan) if task.expert and person in (None, task.expert)]
        tasks = [history.rest_of(task) if history else task for task in tasks if roster.is_ahead(task)]
        self.tasks = sorted(tasks, key=lambda task: (task.expert, task.start))

    def by_task(self) -> Rows:
        header = "Person", "Person id", "Project", "Project code", "Role", "Status"
        rows: Rows = [(*header, "Start date", "End date", "Hours per day", "Total hours")]
        for task in self.tasks:
            hours = self._hours(task)
            total = hours * working_days(self.calendar.week, task.start, task.end)
            rows.append((*self._labels(task), task.start, task.end, round(hours, 6), round(total, 2)))
        return rows

    def for_runn(self) -> Rows:
        """Runn counts in whole minutes, and has no mark for a tentative assignment but its note."""
        who = "Person Identifier", "Person Name", "Project Identifier", "Project Name", "Role Name"
        rows: Rows = [(*who, "Start Date", "End Date", "Minutes per day", "Note")]
        for task in self.tasks:
            name, number, project, code, role, status = self._labels(task)
            minutes = max(1, round(60 * self._hours(task)))
            rows.append((number or name, name, code or project, project, role, task.start, task.end, minutes, status))
        return rows

    def by_week(self) -> Rows:
        """Hours in each week, which is named by its first day."""
        week, hours = self.calendar.week, defaultdict[Sequence[str], dict[int, float]](lambda: defaultdict(float))
        for task in self.tasks:
            for first in range(week.week_of(day_of(task.start)), day_of(task.end) + 1, 7):
                days = working_days(week, max(task.start, iso(first)), min(task.end, iso(first + 6)))
                if days:
                    hours[self._labels(task)][first] += days * self._hours(task)
        known = [first for own in hours.values() for first in own]
        weeks = range(min(known), max(known) + 1, 7) if known else range(0)
        header = "Person", "Person id", "Project", "Project code", "Role", "Status", "Unit"
        rows = [(*labels, "hours", *(round(own[one], 4) or None for one in weeks)) for labels, own in hours.items()]
        return [(*header, *map(iso, weeks)), *rows]

    def _hours(self, task: DatedAssignment) -> float:
        return task.load * self.calendar.settings.hours_per_day

    def _labels(self, task: DatedAssignment) -> tuple[str, str, str, str, str, str]:
        ledger, name = self.roster.ledger, task.expert or ""
        status = "Confirmed" if ledger.earnings[task.project].signed else "Tentative"
        return (
            name,
            ledger.experts.get(name, ""),
            task.project,
            ledger.projects.get(task.project, ""),
            task.role,
            status,
        )


LAYOUTS: dict[str, Callable[[Allocations], Rows]] = {
    "allocations": Allocations.by_task,
    "runn": Allocations.for_runn,
    "weeks": Allocations.by_week,
}
