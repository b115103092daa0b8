"""The problem: experts, projects, a network and a budget."""

import copy
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints
from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model import values
from clusterhire.model.bids import Bids
from clusterhire.model.calendar import CANDIDATE, STAFF, Calendar, pay_for
from clusterhire.model.grades import names_of_grades, skill_at
from clusterhire.model.history import History
from clusterhire.model.input.advice import near_misses, unheld_skills, without_skills
from clusterhire.model.input.assemble import assemble, assemble_network
from clusterhire.model.input.assemble_calendar import DatedTables, assemble_calendar, skills_of_roles
from clusterhire.model.input.assemble_rules import assemble_rules
from clusterhire.model.input.bid_columns import bids_in
from clusterhire.model.input.dated_columns import checked_settings
from clusterhire.model.input.dead_ends import dead_ends
from clusterhire.model.input.firm_columns import with_needless_costs
from clusterhire.model.input.objects import table_from_objects
from clusterhire.model.input.selector import Selector
from clusterhire.model.input.table import FIELDS, Findings, Table
from clusterhire.model.parts import Experts, Projects
from clusterhire.model.plan import Plan
from clusterhire.model.table_rule import RowRule, TableRule
from clusterhire.model.tags import Kind, TagColumns
from clusterhire.model.terms import StaffingTerms
from clusterhire.model.values import Skill, option
from clusterhire.network.graph import Network

if TYPE_CHECKING:
    from clusterhire.network.distances import Distances

_NO_TERMS = StaffingTerms()


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """Everything but the budget, so that problems which differ only in that share it."""

    experts: Experts
    projects: Projects
    skills: tuple[str, ...]
    network: Network | None
    node: Ints
    calendar: Calendar | None = None
    expected: bool = False  # each profit is weighed by its probability
    weighs_pay: bool = False  # and so are its pay and charges, as with `net` over dates
    bids: Bids | None = None  # only over dates
    rules: tuple[TableRule, ...] = ()
    tag_columns: Mapping[Kind, TagColumns] = field(default_factory=dict)  # those that are not fields; only over dates
    ids: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by kind and name, for exports; only over dates
    terms: StaffingTerms = field(default_factory=StaffingTerms)  # from a request or a plan, and not from the tables
    history: History | None = None  # where the calendar has only the days that remain

    @staticmethod
    def from_tables(
        experts: Table, projects: Table, links: Table | None, findings: Findings, dated: DatedTables | None = None
    ) -> "Data":
        for_roles = skills_of_roles(dated.table("roles"), findings) if dated else []
        people, work, skills = assemble(
            with_needless_costs(experts), projects, findings, chain.from_iterable(for_roles)
        )
        calendar, rules, tag_columns = None, tuple[TableRule, ...](), {}
        if dated:
            selectors: dict[Kind, Selector] = {
                "expert": Selector(experts, people.directory, "expert"),
                "project": Selector(projects, work.directory, "project"),
            }
            calendar = assemble_calendar(dated, people, work, skills, selectors["expert"], findings)
            rules = assemble_rules(dated.tables.get("rules"), selectors, findings)
            tag_columns = {kind: selector.other_columns for kind, selector in selectors.items()}
            for selector in selectors.values():
                selector.report_doubts(findings)
        network, node = assemble_network(links, people, findings)
        bids = None if calendar is None else bids_in(projects, calendar.signed)
        data = Data(people, work, skills, network, node, calendar, bids=bids, rules=rules, tag_columns=tag_columns)
        wanted, asker = work.skills.items, work.owner
        if calendar is not None:
            wanted, asker = calendar.roles.skills.items, calendar.roles.project[calendar.roles.skills.owners()]
        findings.warnings += [*without_skills(work, asker), *unheld_skills(people, work, skills, wanted, asker)]
        findings.warnings += near_misses(people, data.network, data.node)
        findings.warnings += dead_ends(data)
        return data

    @property
    def dated(self) -> Calendar:
        """The calendar, for code that runs only where there is one."""
        assert self.calendar is not None
        return self.calendar

    @property
    def needs_format_3(self) -> bool:
        if (calendar := self.calendar) is None:
            return False
        if self.history is not None or self.weighs_pay:
            return True
        return bool(self.rules or any(calendar.leave_tags) or calendar.is_a_going_concern) or self.terms != _NO_TERMS

    def as_in_format_2(self) -> "Data":
        """Without all that came with format 3, for a plan that was made before it."""
        if not self.needs_format_3:
            return self
        return replace(self, rules=(), calendar=self.dated.as_in_format_2(), terms=_NO_TERMS, weighs_pay=False)

    def under(self, terms: StaffingTerms) -> "Data":
        return self if terms == self.terms else replace(self, terms=terms)

    def valued(self, net: bool) -> "Data":
        """Pay that comes out of an expected revenue is expected too."""
        weighs_pay = self.expected and net and self.bids is not None and self.bids.are_uncertain
        return self if weighs_pay == self.weighs_pay else replace(self, weighs_pay=weighs_pay)

    @cached_property
    def weight(self) -> Floats:
        """By project: what its pay and its charges count for."""
        return self.bids.probability if self.bids and self.weighs_pay else np.ones(len(self.projects.names))

    @cached_property
    def may_split(self) -> Flags:
        """By role."""
        return self.dated.roles.may_split(self.terms.split)

    @cached_property
    def may_be_open(self) -> Flags:
        """By project: whether it may have open seats."""
        return self.dated.signed | (self.terms.open_rate is not None)

    @property
    def open_pay(self) -> int:
        """For a day of an open seat, in cents."""
        return values.cents(self.terms.open_rate or 0)

    @cached_property
    def fee(self) -> Ints:
        """By expert, in cents: what hiring them adds to the spend before any task. A candidate's has their salary."""
        if (calendar := self.calendar) is None or not calendar.kind.any():
            return self.experts.cost
        salary = calendar.salaries(*calendar.employed) * (calendar.kind == CANDIDATE)
        return np.where(calendar.kind == STAFF, 0, self.experts.cost + salary)

    @cached_property
    def ids_by_name(self) -> tuple[dict[str, str], dict[str, str]]:
        """Every expert, and every project, with its id or ""."""
        people, work = self.ids.get("expert", {}), self.ids.get("project", {})
        return (
            {name: people.get(name, "") for name in self.experts.names},
            {name: work.get(name, "") for name in self.projects.names},
        )

    @cached_property
    def with_the_past(self) -> "Data":
        """With the calendar of all days, for what is said of a whole plan."""
        return self if self.history is None else replace(self, calendar=self.history.calendar)

    @cached_property
    def rule_rows(self) -> int:
        return sum(isinstance(rule, RowRule) for rule in self.rules)

    @cached_property
    def most_spend(self) -> int:
        """What no plan can exceed, in cents. It stands for the budget where there is none."""
        fees, calendar = int(self.fee.sum()), self.calendar
        if calendar is None:
            return fees
        pay = pay_for(max(calendar.day_pay.max(), self.open_pay), calendar.effort)
        rounding = 2 * calendar.length * self.may_split  # each part's pay may round up
        return fees + int(((pay + rounding) * calendar.roles.headcount).sum())

    @cached_property
    def digest(self) -> str:
        """The same for any two problems that differ only in the order of their rows."""
        if self.history is not None:
            return self.history.digest
        experts, projects, network = self.experts, self.projects, self.network
        arrays: list[Array] = [experts.cost, experts.capacity, *experts.holders, experts.level, self.node]
        arrays += [projects.profit, *projects.skills, projects.level, projects.headcount]
        arrays += [] if network is None else [network.start, network.neighbour, network.length]
        names = [*experts.names, *projects.names, *self.skills]
        if (calendar := self.calendar) is not None:
            names += [str(calendar.week), *calendar.roles.names]
            arrays += calendar.arrays()
            names += sorted(json.dumps(one.content) for rule in self.rules for one in rule.written_out(self))
        digest = hashlib.sha256("\0".join(names).encode(errors="replace"))
        for array in arrays:
            digest.update(array.tobytes())
        return digest.hexdigest()[:16]

    def distances(self, unreachable: float | None = None, threads: int = 1) -> "Distances":
        from clusterhire.network.distances import Distances

        return Distances(self.network, self.node, unreachable, threads)

    @cached_property
    def grade_names(self) -> dict[str, str]:
        return names_of_grades(self)

    def describe_skill(self, label: str, level: float | None) -> str:
        return skill_at(label, level, self.grade_names.get(f"{level or 0:g}"))

    def describe_requirement(self, requirement: int) -> str:
        projects = self.projects
        level, headcount = projects.level[requirement], projects.headcount[requirement]
        one = self.describe_skill(self.skill_of(requirement), level)
        return f"{headcount} x {one}" if headcount > 1 else one

    def skill_of(self, requirement: int) -> str:
        return self.skills[int(self.projects.skills.items[requirement])]

    def skills_of_role(self, role: int) -> list[Skill]:
        roles = self.dated.roles
        wanted = range(roles.skills.start[role], roles.skills.start[role + 1])
        return [Skill(self.skills[roles.skills.items[at]], float(roles.level[at]) or None) for at in wanted]


class Problem:
    """A read-only hiring problem.

    `experts` (name, cost, capacity, skills) and `projects` (name, profit, skills) are data frames, or lists of
    mappings, tuples or objects with those attributes. Skills are a string such as "2 x Python>=2;SQL", a list of such
    parts, or a mapping from skill to level. `network` is a NetworkX graph, or rows of (a, b, distance).

    With `calendar=True` the rows may have the calendar's columns too, and `roles`, `bookings`, `leave` and `rules` are
    tables of the same sort. Any further column of the experts or the projects can be named by a tag. The
    remaining arguments are those of `read`.
    """

    __slots__ = ("_budget", "_data", "_earlier", "_findings")

    def __init__(
        self,
        experts: Any,
        projects: Any,
        budget: float | None = None,
        network: Any = None,
        *,
        calendar: bool = False,
        roles: Any = None,
        bookings: Any = None,
        leave: Any = None,
        workweek: str | None = None,
        hours_per_day: float | None = None,
        dates: str | None = None,
        first_day: date | str | None = None,
        last_day: date | str | None = None,
        rules: Any = None,
    ) -> None:
        self._findings = Findings()
        self._earlier: Plan | None = None
        optional = {"collaborations": network, "roles": roles, "bookings": bookings, "leave": leave}
        if calendar:
            optional["rules"] = rules
        elif rules is not None:
            text = "The rules are not used, since they hold only over dates. Add calendar=True."
            self._findings.warnings.append(Message("rules-need-calendar", text))
        given = {"experts": experts, "projects": projects}
        given |= {kind: rows for kind, rows in optional.items() if rows is not None}
        if not calendar and (extra := given.keys() - FIELDS.keys()):
            raise InputError(Message("needs-calendar", f"{min(extra)} can be used only over dates. Add calendar=True."))
        tables = {kind: table_from_objects(kind, rows, self._findings, calendar) for kind, rows in given.items()}
        links, settings = (
            tables.pop("collaborations", None),
            checked_settings(workweek, hours_per_day, dates, first_day, last_day),
        )
        dated = DatedTables(settings, tables) if calendar else None
        self._data = Data.from_tables(tables["experts"], tables["projects"], links, self._findings, dated)
        self._budget = None if budget is None else option("budget", values.cents, budget)

    @property
    def budget(self) -> float | None:
        return None if self._budget is None else values.money(self._budget)

    @property
    def experts(self) -> tuple[str, ...]:
        """The experts' names, sorted."""
        return self._data.experts.names

    @property
    def projects(self) -> tuple[str, ...]:
        """The projects' names, sorted."""
        return self._data.projects.names

    @property
    def warnings(self) -> tuple[str, ...]:
        """What looked wrong in the input, without being an error."""
        return tuple(map(str, self._findings.warnings))

    @property
    def notes(self) -> tuple[str, ...]:
        """What was read from each table, and what was left out."""
        return tuple(map(str, self._findings.notes))

    def replace(self, *, budget: float | None) -> "Problem":
        """A copy with another budget."""
        other = copy.copy(self)
        other._budget = None if budget is None else option("budget", values.cents, budget)
        return other

    def __repr__(self) -> str:
        return f"<Problem: {len(self.experts):,} experts, {len(self.projects):,} projects, budget {self.budget}>"


def problem_of(data: Data, findings: Findings) -> Problem:
    """These are functions, and not methods, to keep them out of the public surface."""
    problem = Problem.__new__(Problem)
    problem._data, problem._findings, problem._budget, problem._earlier = data, findings, None, None
    return problem


def data_of(problem: Problem) -> Data:
    return problem._data


def findings_of(problem: Problem) -> Findings:
    return problem._findings


def with_data(problem: Problem, data: Data) -> Problem:
    other = copy.copy(problem)
    other._data = data
    return other


def after_plan(problem: Problem, earlier: Plan) -> Problem:
    """A copy in which the days before `as_of` are as this plan has them, whatever is asked of it."""
    other = copy.copy(problem)
    other._earlier = earlier
    return other


def earlier_plan(problem: Problem) -> Plan | None:
    return problem._earlier
