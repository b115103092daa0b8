"""The board's page: a plan over dates in the few figures that fit on one sheet, however large the firm."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from clusterhire.analysis.dated.months import Month, months_of
from clusterhire.analysis.dated.news import news_of
from clusterhire.analysis.shared.roster import Member, Roster
from clusterhire.model.api import DatedAssignment
from clusterhire.words import count, month_in_words, people
from clusterhire.writers.brief import Brief
from clusterhire.writers.summary import money_moved

MOST_LINES = 5  # in each list
_MOST_COLUMNS = 9


class Column(NamedTuple):
    """A month, or a longer period where there are too many."""

    label: str
    money: Month
    use: float | None


@dataclass(frozen=True)
class FrontPage:
    """It needs no search, so it is quick at any size."""

    brief: Brief

    @cached_property
    def _months(self) -> list[Month]:
        return months_of(self.brief.what_if.roster)

    @cached_property
    def columns(self) -> list[Column]:
        use = self.brief.use
        groups = next((found for label in _PERIODS if len(found := self._grouped(label)) <= _MOST_COLUMNS), {})
        days = dict(zip(use.months, use.firm.days_by_month, strict=True)) if use else {}
        bench = dict(zip(use.months, use.firm.bench_days_by_month, strict=True)) if use else {}
        columns = []
        for label, own in groups.items():
            working, free = (sum(table.get(one.month, 0) for one in own) for table in (days, bench))
            columns.append(Column(label, _summed(own), 1 - free / working if working else None))
        return columns

    def _grouped(self, label: Callable[[str], str]) -> dict[str, list[Month]]:
        groups = defaultdict(list)
        for one in self._months:
            groups[label(one.month)].append(one)
        return groups

    @property
    def total(self) -> Month:
        return _summed(self._months)

    @cached_property
    def holes(self) -> list[tuple[DatedAssignment, float]]:
        """Each with its days, the largest first."""
        roster = self.brief.what_if.roster
        return sorted(((seat, roster.view.full_days(seat)) for seat in roster.holes), key=lambda hole: -hole[1])

    def to_bring_in(self, kind: str | None) -> list[Member]:
        """Those who have not begun yet, soonest first."""
        roster = self.brief.what_if.roster
        there = roster.history.people if roster.history else ()
        own = [one for one in roster.members if one.kind == kind and one.name not in there]
        return sorted(own, key=self.first_day)

    @staticmethod
    def first_day(member: Member) -> str:
        starts = (task.start for task in member.tasks if isinstance(task, DatedAssignment))
        return member.periods[0][0] if member.periods else min(starts, default="")

    @property
    def changes(self) -> list[tuple[str, tuple[str, ...]]]:
        """Headings, each with its projects."""
        if (changes := self.brief.plan.changes) is None:
            return []
        shifted = tuple(one.project for one in changes.shifted)
        lists = {
            "Taken on": changes.taken,
            "Now signed": changes.signed,
            "Dropped": changes.dropped,
            "Ended early": changes.stopped,
            "New start": shifted,
        }
        return [(title, names) for title, names in lists.items() if names]

    @property
    def moves(self) -> str:
        return money_moved(self.brief.plan, self.brief.cover.hide_pay)

    @property
    def affected(self) -> str:
        news = [one for one in news_of(Roster(self.brief.problem, self.brief.plan)) if one.moves_work]
        names, projects = {one.task.expert for one in news} - {None}, {one.task.project for one in news}
        return f"Days or loads change for {people(len(names))}, on {count(len(projects), 'project')}." if news else ""


def _summed(months: list[Month]) -> Month:
    return Month("", *(round(sum(getattr(one, name) for one in months), 2) for name in Month._fields[1:]))


_PERIODS: tuple[Callable[[str], str], ...] = (
    month_in_words,
    lambda month: f"Q{(int(month[5:]) + 2) // 3} {month[:4]}",
    lambda month: month[:4],
    lambda month: f"{month[:3]}0s",
)
