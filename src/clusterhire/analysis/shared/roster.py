"""A plan joined with its tables: what every way of showing it needs."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from clusterhire.model.api import NO_LIMIT, DatedAssignment, Plan, Problem, Task, data_of, money


@dataclass(frozen=True)
class Member:
    """A hire. `cost` is their one-off cost and the pay for their tasks."""

    name: str
    cost: float
    capacity: int | None
    tasks: tuple[Task, ...]


@dataclass(frozen=True)
class Engagement:
    """A chosen project, with its tasks."""

    name: str
    profit: float
    tasks: tuple[Task, ...]


def members(problem: Problem, plan: Plan) -> list[Member]:
    experts, tasks = data_of(problem).experts, defaultdict(list)
    for task in plan.assignments:
        tasks[task.expert].append(task)
    found = ((name, experts.directory.index(name)) for name in plan.hired)
    return [
        Member(
            name,
            round(money(data_of(problem).fee[at]) + pay_of(tasks[name]), 2),
            None if experts.capacity[at] == NO_LIMIT else int(experts.capacity[at]),
            tuple(tasks[name]),
        )
        for name, at in found
    ]


def engagements(problem: Problem, plan: Plan) -> list[Engagement]:
    """The chosen projects, richest first."""
    projects, tasks = data_of(problem).projects, defaultdict(list)
    for task in plan.assignments:
        tasks[task.project].append(task)
    chosen = [
        Engagement(name, money(projects.profit[projects.directory.index(name)]), tuple(tasks[name]))
        for name in plan.projects
    ]
    return sorted(chosen, key=lambda project: -project.profit)


def skills_by(tasks: Iterable[Task], by: str) -> dict[str, list[str]]:
    """The skills or roles of these tasks for each "expert" or each "project", in the order of names."""
    skills = defaultdict(list)
    for task in tasks:
        skills[getattr(task, by)].append(task.role)
    return dict(sorted(skills.items()))


def duties(tasks: Iterable[Task], by: str = "expert") -> list[str]:
    """Such as `Ada (Python, SQL)`."""
    return [f"{name} ({', '.join(skills)})" for name, skills in skills_by(tasks, by).items()]


def pay_of(tasks: Iterable[Task]) -> float:
    return round(sum(task.cost for task in tasks if isinstance(task, DatedAssignment)), 2)


def pairs_of(plan: Plan) -> int:
    """How many pairs of people its communication cost is summed over."""
    members_of = Counter(project for project, _ in {(task.project, task.expert) for task in plan.assignments})
    return sum(size * (size - 1) // 2 for size in (members_of.values() if plan.calendar else [len(plan.hired)]))


def average_distance(plan: Plan) -> float | None:
    """Unlike the communication cost, it does not fall merely because the team is smaller."""
    return plan.communication_cost / pairs if (pairs := pairs_of(plan)) else None
