"""The days before a plan's `as_of`, which stay as an earlier plan had them.

The solvers and the checks see only the days still to come: `remaining` cuts the tables down to those, `ahead` does
the same to a plan, and `joined` puts the past back.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from clusterhire.model.calendar import Calendar
from clusterhire.model.ledger import Earning, Fee, Ledger
from clusterhire.model.plan import DatedAssignment, Plan, dated_tasks, with_leave
from clusterhire.model.values import cents, fold
from clusterhire.model.workweek import day_of, iso


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """What has happened by a day. None of it is checked against today's tables."""

    day: str  # the first that is not history
    calendar: Calendar  # as the tables have it
    digest: str  # of those tables
    tasks: tuple[DatedAssignment, ...] = ()  # up to the day, with those that were to run longest first
    to_come: tuple[DatedAssignment, ...] = ()  # as the earlier plan had them
    starts: tuple[tuple[str, str], ...] = ()  # of the projects that have begun
    closed: frozenset[str] = frozenset()  # those of them that the tables no longer have, or that are skipped
    ledger: Ledger = Ledger()  # noqa: RUF009 (nothing changes it). Of these projects, and of the fees that are due
    payroll: float = 0  # for all of the plan's days
    waived: frozenset[tuple[str, str, str]] = frozenset()  # links that events have overtaken: rule, subject and object

    @cached_property
    def today(self) -> int:
        """The number of the first working day that is not history."""
        return int(self.calendar.week.before(day_of(self.day)))

    @cached_property
    def first_day(self) -> str:
        """The date of that working day."""
        return iso(self.calendar.week.day_at(self.today))

    @cached_property
    def last_day(self) -> str:
        """The last working day that is history."""
        return iso(self.calendar.week.day_at(self.today - 1))

    @cached_property
    def spent(self) -> int:
        """In cents, as is the next."""
        costs = *(task.cost for task in self.tasks), *(fee.amount for fee in self.ledger.fees.values())
        return sum(map(cents, costs))

    @cached_property
    def earned(self) -> int:
        """By the projects that are closed."""
        return sum(cents(self.ledger.earnings[name].revenue) for name in self.closed)

    @cached_property
    def people(self) -> frozenset[str]:
        return frozenset({*self.ledger.fees, *(task.expert for task in self.tasks if task.expert is not None)})

    def is_ahead(self, task: DatedAssignment) -> bool:
        """Whether any of it is still to come."""
        return task.end >= self.first_day

    def has_begun(self, task: DatedAssignment) -> bool:
        return task.start <= self.last_day

    def rest_of(self, task: DatedAssignment) -> DatedAssignment:
        """For a task that is ahead. Its cost is still that of all of it."""
        return task._replace(start=self.first_day) if self.has_begun(task) else task

    def ahead(self, plan: Plan) -> Plan:
        """A plan's decisions for the days to come. Its figures are not cut down."""
        tasks = tuple(self.rest_of(task) for task in dated_tasks(plan) if self.is_ahead(task))
        wanted = {task.expert for task in tasks} | set(plan.constraints.hire)
        starts = {name: day for name, day in plan.starts.items() if name not in self.closed}
        return replace(
            plan,
            hired=tuple(name for name in plan.hired if name in wanted or name not in self.people),
            projects=tuple(name for name in plan.projects if name not in self.closed),
            starts=starts,
            assignments=tasks,
        )

    def joined(self, ahead: Iterable[DatedAssignment]) -> tuple[DatedAssignment, ...]:
        """All tasks. Where someone simply carries on, the past and the rest are one task again."""
        running, found = defaultdict[object, list[DatedAssignment]](list), list[DatedAssignment]()
        for task in self.tasks:
            (running[_seat(task)] if task.end >= self.last_day else found).append(task)
        # A task may end on a Friday or on its role's Sunday, and time passing must not turn one into the other.
        ends = {self._ending(task): task.end for task in self.to_come}
        ahead = [with_leave(one._replace(end=ends.get(self._ending(one), one.end)), one.leave_days) for one in ahead]
        apart = Counter(self._ending(task) for task in self.to_come if not self.has_begun(task))  # and they stay so
        for task in sorted(ahead, key=lambda task: task.end, reverse=True):
            apart[self._ending(task)] -= 1
            if task.start <= self.first_day and apart[self._ending(task)] < 0 and (own := running[_seat(task)]):
                past, away = own.pop(0), task.leave_days or 0
                whole = task._replace(start=past.start, cost=round(past.cost + task.cost, 2))
                found.append(with_leave(whole, (past.leave_days or 0) + away))
            else:
                found.append(task)
        found += (task for own in running.values() for task in own)
        return tuple(sorted(found, key=_order))

    def _ending(self, task: DatedAssignment) -> object:
        return _seat(task), max(task.start, self.first_day), int(self.calendar.week.before(day_of(task.end) + 1))

    def whole_ledger(self, ahead: Ledger) -> Ledger:
        earnings: dict[str, Earning] = ahead.earnings | self.ledger.earnings
        fees: dict[str, Fee] = ahead.fees | self.ledger.fees
        return replace(ahead, earnings=dict(sorted(earnings.items())), fees=fees, payroll=self.ledger.payroll)


def _seat(task: DatedAssignment) -> object:
    return task.project, fold(task.role), task.expert, round(task.load, 6)


def _order(task: DatedAssignment) -> tuple[object, ...]:
    """That of a plan with no history."""
    return task.project, fold(task.role), task.start, task.expert is None, task.expert or "", task.end, task.load
