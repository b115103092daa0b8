"""The problem: experts, projects, a network and a budget."""

import copy
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from clusterhire.arrays import Array, Ints
from clusterhire.errors import InputError
from clusterhire.model import values
from clusterhire.model.advice import near_misses, unheld_skills
from clusterhire.model.assemble import assemble, assemble_network
from clusterhire.model.objects import table_from_objects
from clusterhire.model.parts import Experts, Projects
from clusterhire.model.table import Findings, Table
from clusterhire.network.graph import Network

if TYPE_CHECKING:
    from clusterhire.network.distances import Distances

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False, repr=False)
class Data:
    """Everything but the budget, so that problems which differ only in that share it."""

    experts: Experts
    projects: Projects
    skills: tuple[str, ...]
    network: Network | None
    node: Ints

    @staticmethod
    def from_tables(experts: Table, projects: Table, links: Table | None, findings: Findings) -> "Data":
        people, work, skills = assemble(experts, projects, findings)
        data = Data(people, work, skills, *assemble_network(links, people, findings))
        findings.warnings += [*unheld_skills(people, work, skills), *near_misses(people, data.network, data.node)]
        return data

    @cached_property
    def digest(self) -> str:
        """The same for any two problems that differ only in the order of their rows."""
        experts, projects, network = self.experts, self.projects, self.network
        arrays: list[Array] = [experts.cost, experts.capacity, *experts.holders, experts.level, self.node]
        arrays += [projects.profit, *projects.skills, projects.level, projects.headcount]
        arrays += [] if network is None else [network.start, network.neighbour, network.length]
        digest = hashlib.sha256("\0".join((*experts.names, *projects.names, *self.skills)).encode(errors="replace"))
        for array in arrays:
            digest.update(array.tobytes())
        return digest.hexdigest()[:16]

    def distances(self, unreachable: float | None = None, threads: int = 1) -> "Distances":
        from clusterhire.network.distances import Distances

        return Distances(self.network, self.node, unreachable, threads)

    def describe_requirement(self, requirement: int) -> str:
        projects = self.projects
        level, headcount = projects.level[requirement], projects.headcount[requirement]
        return (
            f"{headcount} x " * bool(headcount > 1) + self.skill_of(requirement) + f" at level {level:g}" * bool(level)
        )

    def skill_of(self, requirement: int) -> str:
        return self.skills[int(self.projects.skills.items[requirement])]


class Problem:
    """A read-only hiring problem.

    `experts` (name, cost, capacity, skills) and `projects` (name, profit, skills) are data frames, or lists of
    mappings, tuples or objects with those attributes. Skills are a string such as "2 x Python>=2;SQL", a list of such
    parts, or a mapping from skill to level. `network` is a NetworkX graph, or rows of (a, b, distance).
    """

    __slots__ = ("_budget", "_data", "_findings")

    def __init__(self, experts: Any, projects: Any, budget: float | None = None, network: Any = None) -> None:
        self._findings = Findings()
        table = partial(table_from_objects, findings=self._findings)
        links = None if network is None else table("collaborations", network)
        tables = table("experts", experts), table("projects", projects), links
        self._data = Data.from_tables(*tables, self._findings)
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
        return tuple(self._findings.warnings)

    def replace(self, *, budget: float | None) -> "Problem":
        """A copy with another budget."""
        other = copy.copy(self)
        other._budget = None if budget is None else option("budget", values.cents, budget)
        return other

    def __repr__(self) -> str:
        return f"<Problem: {len(self.experts):,} experts, {len(self.projects):,} projects, budget {self.budget}>"


def problem_of(data: Data, findings: Findings) -> Problem:
    """This and the next two are functions, and not methods, to keep them out of the public surface."""
    problem = Problem.__new__(Problem)
    problem._data, problem._findings, problem._budget = data, findings, None
    return problem


def data_of(problem: Problem) -> Data:
    return problem._data


def findings_of(problem: Problem) -> Findings:
    return problem._findings


def option(name: str, parse: Callable[[Any], Value], value: object) -> Value:
    """Parse an argument, and name it if it is bad."""
    try:
        return parse(value)
    except ValueError as error:
        raise InputError(f"The {name}: {error}") from None
