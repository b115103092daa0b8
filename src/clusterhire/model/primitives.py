"""What rules ask of a plan, in the few forms that the solvers know. Everything is by index, and money is in cents."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints, ints

if TYPE_CHECKING:
    from clusterhire.model.problem import Data

NEVER_TOGETHER = 10**6  # as a lag in weeks: more than any project can slip


class Part(NamedTuple):
    """Someone's part of a role. Its days are the numbers of working days."""

    person: int
    first: int
    after: int
    halves: int


class Primitives:
    """Each rule adds to these. None can loosen what another has asked, so their order does not matter.

    Without dates every project has one start, at slip 0, and only hires, projects and limits can be ruled on.
    """

    def __init__(self, data: "Data") -> None:
        self.data = data
        people, projects = len(data.experts.names), len(data.projects.names)
        self.must_hire: Flags = np.zeros(people, bool)
        self.available: Flags = np.ones(people, bool)  # the others get no task but a fixed one
        self.must_take: Flags = np.zeros(projects, bool)
        # The weeks by which a project may start late. It cannot be taken if the first is above the last.
        self.first_slip: Ints = np.zeros(projects, np.int64)
        self.last_slip: Ints = np.zeros(projects, np.int64) if data.calendar is None else data.dated.most_slip.copy()
        self.fixed: dict[int, list[int]] = {}  # by role: the people who must be in it throughout
        self.fixed_parts: dict[int, list[Part]] = {}  # by role
        self.split_charge = 0  # for each task of a role beyond its headcount
        self.most_days_away: int | None = None  # in a row, within one task
        self.slip_charge: Floats = np.zeros(projects)  # for each week
        self.needs: list[tuple[int, int]] = []  # (a, b): a is taken only if b is
        # (a, b, n): if both are taken, slip of a - slip of b >= n.
        self.lags: list[tuple[int, int, int]] = []
        self.budget: int | None = None
        self.min_profit = 0
        self.max_communication: float | None = None
        self._barred: dict[int, list[Ints]] = defaultdict(list)  # by role
        self._day_charges: dict[int, list[tuple[Ints, float]]] = defaultdict(list)

    @property
    def contradict_each_other(self) -> bool:
        """Whether it is plain, with no search, that no plan meets them."""
        cannot_start = self.first_slip > self.last_slip
        return bool((self.must_hire & ~self.available).any() or (self.must_take & cannot_start).any())

    @property
    def has_day_charges(self) -> bool:
        return bool(self._day_charges)

    def limit_slip(self, project: int, first: int = 0, last: int = NEVER_TOGETHER) -> None:
        self.first_slip[project] = max(self.first_slip[project], first)
        self.last_slip[project] = min(self.last_slip[project], last)

    def rule_out(self, project: int) -> None:
        self.limit_slip(project, last=-1)

    def fix(self, role: int, person: int) -> None:
        self.fixed.setdefault(role, []).append(person)

    def fix_part(self, role: int, part: Part) -> None:
        self.fixed_parts.setdefault(role, []).append(part)

    def bar(self, people: Iterable[int], roles: Iterable[int]) -> None:
        """None of these people may fill any of these roles, even where the task is fixed."""
        barred = ints(sorted(people))
        for role in roles:
            self._barred[role].append(barred)

    def charge_days(self, people: Iterable[int], roles: Iterable[int], amount: float) -> None:
        """Charge each full day that one of these people works in one of these roles. A reward is negative."""
        charged = ints(sorted(people))
        for role in roles:
            self._day_charges[role].append((charged, amount))

    def is_barred(self, role: int, people: Ints) -> Flags:
        barred = np.zeros(len(people), bool)
        for group in self._barred.get(role, ()):
            barred |= _is_in(people, group)
        return barred

    def day_charge(self, role: int, people: Ints) -> Floats:
        """For each of these people: what a full day of theirs in this role is charged."""
        charge = np.zeros(len(people))
        for group, amount in self._day_charges.get(role, ()):
            charge += amount * _is_in(people, group)
        return charge


def _is_in(people: Ints, sorted_group: Ints) -> Flags:
    found: Flags = np.searchsorted(sorted_group, people, "right") > np.searchsorted(sorted_group, people)
    return found
