"""What makes a staffing valid, and what it costs, in one period. `dated_staffing` has the same over dates."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from clusterhire.arrays import Ints
from clusterhire.messages import Message, Subject
from clusterhire.model.draft import OPEN, Draft
from clusterhire.model.plan import Assignment, Plan, Task
from clusterhire.model.problem import Data
from clusterhire.model.values import fold

if TYPE_CHECKING:
    from clusterhire.network.distances import Distances


@dataclass(frozen=True)
class Staffing:
    """Checks and prices a draft's tasks. A need is what a task fills: a requirement here, and a role over dates."""

    data: Data

    @property
    def owner(self) -> Ints:
        return self.data.projects.owner

    @property
    def headcount(self) -> Ints:
        return self.data.projects.headcount

    def needs_of(self, project: int) -> range:
        return self.data.projects.requirements(project)

    def name_of(self, need: int) -> str:
        return self.data.skill_of(need)

    def describe(self, need: int) -> str:
        return self.data.describe_requirement(need)

    def can_fill(self, expert: int, need: int) -> bool:
        level = self.data.experts.level_of(expert, self.data.projects.skills.items[need])
        return bool(level and level >= self.data.projects.level[need])

    def need_named(self, project: int, name: str) -> int | None:
        return next((need for need in self.needs_of(project) if fold(self.name_of(need)) == fold(name)), None)

    def pay(self, draft: Draft) -> int:
        return 0

    def communication(self, draft: Draft, distances: "Distances") -> tuple[float, int]:
        return distances.communication(np.unique(draft.hired))

    def assignments(self, draft: Draft) -> tuple[Task, ...]:
        experts, projects = self.data.experts.names, self.data.projects.names
        return tuple(
            Assignment(projects[self.owner[need]], self.name_of(need), experts[expert])
            for need, expert in sorted(draft.tasks.tolist())
        )

    def starts(self, draft: Draft) -> dict[str, str]:
        return {}

    def completed(self, draft: Draft, plan: Plan, stated: list[Task], faults: list[Message]) -> Draft:
        """With the starts and the days that a stored plan gives. What cannot be is added to `faults`.

        The draft has a need and an expert for each of the `stated` tasks.
        """
        return draft

    def faults(self, draft: Draft) -> Iterator[Message]:
        experts, projects = self.data.experts, self.data.projects
        hired, chosen = Counter(draft.hired.tolist()), Counter(draft.projects.tolist())
        for names, counts in ((experts.names, hired), (projects.names, chosen)):
            twice = (names[at] for at, count in counts.items() if count > 1)
            yield from (Message("listed-twice", f"{name} is listed twice.") for name in twice)
        for need, expert in draft.tasks[draft.tasks[:, 1] != OPEN, :2].tolist():
            name, project = experts.names[expert], self.owner[need]
            title = projects.names[project]
            if expert not in hired:
                yield self.fault("works-unhired", f"{name} has a task on {title}, but is not hired.", expert, project)
            if project not in chosen:
                yield self.fault(
                    "task-not-taken", f"{name} has a task on {title}, which is not taken.", expert, project
                )
            if not self.can_fill(expert, need):
                yield self.fault(
                    "lacks-skills", f"{name} cannot fill {self.describe(need)} on {title}.", expert, project
                )
        yield from self.misfilled(draft)
        yield from self.overloads(draft)

    def misfilled(self, draft: Draft) -> Iterator[Message]:
        experts, projects, staff = self.data.experts, self.data.projects, defaultdict(list)
        for need, expert in draft.tasks.tolist():
            staff[need].append(expert)
        for project in dict.fromkeys(draft.projects.tolist()):
            for need in self.needs_of(project):
                if not len(staff[need]) == len(set(staff[need])) == self.headcount[need]:
                    filled = ", ".join(experts.names[at] for at in staff[need]) or "nobody"
                    text = f"{projects.names[project]} needs {self.describe(need)}, and has {filled}."
                    yield self.fault("wrong-headcount", text, project=project)

    def overloads(self, draft: Draft) -> Iterator[Message]:
        experts = self.data.experts
        for expert, load in Counter(draft.tasks[:, 1].tolist()).items():
            if load > experts.capacity[expert]:
                text = f"{experts.names[expert]} has {load} tasks, over a capacity of {experts.capacity[expert]}."
                yield self.fault("over-capacity", text, expert)

    def fault(self, code: str, text: str, expert: int | None = None, project: int | None = None) -> Message:
        subjects = [] if expert is None else [Subject("expert", self.data.experts.names[expert])]
        subjects += [] if project is None else [Subject("project", self.data.projects.names[project])]
        return Message(code, text, subjects=tuple(subjects))
