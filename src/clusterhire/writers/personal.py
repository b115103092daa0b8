"""One person's work and changes, ready to be sent to them. It has nobody's pay, and no one else's reasons."""

import io
import json
from dataclasses import dataclass
from typing import Any

from clusterhire.analysis.dated.news import News, news_of
from clusterhire.analysis.shared.roster import Roster
from clusterhire.model.api import DatedAssignment, Directory, Plan, dated_tasks, task_content
from clusterhire.words import count, listing, percent
from clusterhire.writers.worksheets import Rows, add_table, dated


@dataclass(frozen=True)
class Duty:
    """A task that is still to come, with what its person would ask about it."""

    task: DatedAssignment
    is_signed: bool
    teammates: tuple[str, ...]

    @property
    def status(self) -> str:
        return "Confirmed" if self.is_signed else "Tentative"


def person_named(roster: Roster, name: str) -> str:
    """As the plan or the tables spell it. Someone who has left may still be owed a word."""
    known = sorted({*roster.data.experts.names, *roster.plan.hired, *told(roster.plan)})
    return known[Directory(known, "expert").index(name)]


def told(plan: Plan) -> list[str]:
    """Those whose work has changed."""
    return list(plan.changes.people or ()) if plan.changes else []


class Notes:
    """Everyone's, from one pass over the plan."""

    def __init__(self, roster: Roster) -> None:
        self.roster, self._duties, self._news = roster, dict[str, list[Duty]](), dict[str | None, list[News]]()
        for task in sorted(filter(roster.is_ahead, dated_tasks(roster.plan)), key=lambda task: task.start):
            team = (one for one in roster.view.tasks_on[task.project] if roster.is_ahead(one))
            names = {one.expert for one in team if one.start <= task.end and task.start <= one.end}
            others = tuple(sorted(name for name in names if name and name != task.expert))
            duty = Duty(task, roster.ledger.earnings[task.project].signed, others)
            self._duties.setdefault(task.expert or "", []).append(duty)
        for one in news_of(roster):
            if not one.is_of_pay_alone:
                self._news.setdefault(one.task.expert, []).append(one)

    @property
    def people(self) -> list[str]:
        """Those who have work to come, or news."""
        return sorted(name for name in {*self._duties, *self._news} if name)

    def of(self, person: str) -> "Note":
        news = sorted(self._news.get(person, ()), key=lambda one: one.task.start)
        return Note(person, self.roster.plan, self._duties.get(person, []), news)


@dataclass(frozen=True)
class Note:
    """What one person is told."""

    person: str
    plan: Plan
    duties: list[Duty]
    news: list[News]

    @property
    def is_a_replan(self) -> bool:
        return self.plan.changes is not None and self.plan.changes.people is not None

    @property
    def remarks(self) -> list[str]:
        """News of their projects that leaves their tasks as they were."""
        own, changes = {one.task.project for one in self.duties}, self.plan.changes
        if changes is None:
            return []
        renamed = (one for one in changes.renamed if one.kind == "project" and one.after in own)
        confirmed = [f"{name} is signed, so that work is confirmed." for name in changes.signed if name in own]
        return [*confirmed, *(f"{one.before} is now called {one.after}." for one in renamed)]

    @property
    def headline(self) -> str:
        since = f" from {self.plan.constraints.as_of}" if self.plan.constraints.as_of else ""
        projects = len({one.task.project for one in self.duties})
        work = f"{count(len(self.duties), 'task')} on {count(projects, 'project')}" if projects else "no planned work"
        changed = (
            f" {count(len(self.changes), 'thing has', 'things have')} changed."
            if self.changes
            else " Nothing has changed."
        )
        return f"{self.person} has {work}{since}.{changed * self.is_a_replan}"

    @property
    def changes(self) -> list[str]:
        return [f"{one.task.role} on {one.task.project}: {one.words}" for one in self.news] + self.remarks

    def rows(self) -> Rows:
        rows: Rows = [("Project", "Role", "Start", "End", "Load", "Days of leave", "Status", "With")]
        for one in self.duties:
            task, team = one.task, "; ".join(one.teammates)
            when = dated(task.start), dated(task.end)
            rows.append((task.project, task.role, *when, task.load, task.leave_days, one.status, team))
        return rows

    def columns(self) -> dict[str, list[str]]:
        """For a terminal."""
        tasks = [one.task for one in self.duties]
        return {
            "Project": [task.project for task in tasks],
            "Role": [task.role for task in tasks],
            "When": [f"{task.start} to {task.end}" for task in tasks],
            ">Load": [percent(task.load) for task in tasks],
            "Status": [one.status.lower() for one in self.duties],
            "With": [listing(one.teammates, 3) if one.teammates else "" for one in self.duties],
        }

    def to_dict(self) -> dict[str, Any]:
        def unpaid(task: DatedAssignment | None) -> dict[str, Any] | None:
            return task and {key: value for key, value in task_content(task).items() if key != "cost"}

        return {
            "person": self.person,
            "as_of": self.plan.constraints.as_of,
            "assignments": [{**(unpaid(one.task) or {}), "tentative": not one.is_signed} for one in self.duties],
            "changes": [
                {"before": unpaid(one.before), "after": unpaid(one.after), "words": words}
                for one, words in zip(self.news, self.changes, strict=False)
            ],
            "remarks": self.remarks,
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), ensure_ascii=False, indent=2)

    def as_workbook(self) -> bytes:
        import xlsxwriter

        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
            add_table(book, "Work", self.rows(), title=self.headline)
            if self.changes:
                add_table(book, "Changes", [("What changed",), *((line,) for line in self.changes)])
        return content.getvalue()
