"""The one evaluator. It trusts no solver: it rechecks every rule and recomputes every figure."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from clusterhire.arrays import Ints, ints
from clusterhire.errors import quoted
from clusterhire.model.objective import Objective
from clusterhire.model.plan import Assignment, Constraints, Plan
from clusterhire.model.problem import Data
from clusterhire.model.values import cents, fold, money

if TYPE_CHECKING:
    from clusterhire.network.distances import Distances


class Draft(NamedTuple):
    """A plan by index, which nobody has checked yet."""

    hired: Ints
    projects: Ints
    tasks: Ints  # rows of (requirement, expert)


@dataclass(frozen=True)
class Evaluator:
    data: Data
    budget: int
    objective: Objective
    constraints: Constraints
    distances: "Distances"

    @staticmethod
    def for_plan(data: Data, plan: Plan) -> "Evaluator":
        """The terms that a plan records."""
        objective = Objective(plan.distance_price, plan.net, plan.tradeoff, plan.paper_tradeoff)
        distances = data.distances(plan.unreachable_distance)
        return Evaluator(data, cents(plan.budget), objective, plan.constraints, distances)

    def accept(self, draft: Draft, method: str) -> Plan:
        """The checked plan. A fault here is a solver's bug, and nobody may see its plan."""
        plan = self._measure(draft, method)
        if faults := [*self._staffing_faults(draft), *self._limit_faults(plan)]:
            raise AssertionError(f"{method} made an invalid plan, which is a bug: {faults[:5]}")
        return plan

    def reassess(self, plan: Plan) -> Plan:
        """A valid plan's decisions, checked and measured under these terms."""
        return self.accept(self.draft_of(plan)[0], plan.method)

    def faults(self, plan: Plan) -> list[str]:
        """Everything wrong with a stored plan: unknown names, broken rules and misstated figures."""
        draft, faults = self.draft_of(plan)
        true = self._measure(draft, plan.method)
        faults += [*self._staffing_faults(draft), *self._limit_faults(true)]
        for name in ("profit", "spend", "communication_cost", "unreachable_pairs", "value", "paper_objective"):
            stated, actual = getattr(plan, name), getattr(true, name)
            slack = 0 if name in ("profit", "spend") else 1e-6
            if stated is not None and not math.isclose(stated, actual, rel_tol=slack + 1e-15, abs_tol=1e-6):
                faults.append(f"The plan gives {name} as {stated}, but it is {actual}.")
        if plan.profit_bound is not None and plan.profit_bound < true.profit:
            faults.append(f"The plan gives profit_bound as {plan.profit_bound}, but it earns {true.profit}.")
        return faults

    def draft_of(self, plan: Plan) -> tuple[Draft, list[str]]:
        """As much of a stored plan as the tables still hold, and what they do not."""
        experts, projects = self.data.experts.directory, self.data.projects.directory
        hired, chosen = [experts.find(name) for name in plan.hired], [projects.find(name) for name in plan.projects]
        faults = [
            f"There is no {kind} called {quoted(name)}."
            for kind, names, found in (("expert", plan.hired, hired), ("project", plan.projects, chosen))
            for name, at in zip(names, found, strict=True)
            if at is None
        ]
        tasks = []
        for task in plan.assignments:
            project, expert = projects.find(task.project), experts.find(task.expert)
            wanted = () if project is None else self.data.projects.requirements(project)
            matching = [at for at in wanted if fold(self.data.skill_of(at)) == fold(task.skill)]
            if matching and expert is not None:
                tasks.append((matching[0], expert))
            else:
                faults.append(f"The tables have no task {quoted(task.skill)} on {task.project} for {task.expert}.")
        team, taken = (ints([at for at in found if at is not None]) for found in (hired, chosen))
        return Draft(team, taken, ints(tasks).reshape(-1, 2)), faults

    def _measure(self, draft: Draft, method: str) -> Plan:
        experts, projects, objective = self.data.experts, self.data.projects, self.objective
        hired, chosen = sorted(set(draft.hired.tolist())), sorted(set(draft.projects.tolist()))
        profit, spend = money(projects.profit[chosen].sum()), money(experts.cost[hired].sum())
        communication, apart = self.distances.communication(ints(hired))
        share = profit / (money(projects.profit.sum()) or 1)
        return Plan(
            method=method,
            budget=money(self.budget),
            spend=spend,
            profit=profit,
            communication_cost=communication,
            unreachable_distance=self.distances.unreachable,
            unreachable_pairs=apart,
            distance_price=objective.distance_price,
            value=float(f"{objective.value(profit, spend, communication):.14g}"),
            paper_objective=objective.paper_value(share, communication / self.distances.unit),
            tradeoff=objective.tradeoff,
            paper_tradeoff=objective.paper_tradeoff,
            net=objective.net,
            constraints=self.constraints,
            tables=self.data.digest,
            hired=tuple(experts.names[at] for at in hired),
            projects=tuple(projects.names[at] for at in chosen),
            assignments=tuple(
                Assignment(projects.names[projects.owner[at]], self.data.skill_of(at), experts.names[expert])
                for at, expert in sorted(draft.tasks.tolist())
            ),
        )

    def _staffing_faults(self, draft: Draft) -> Iterator[str]:
        experts, projects = self.data.experts, self.data.projects
        hired, chosen = Counter(draft.hired.tolist()), Counter(draft.projects.tolist())
        for names, counts in ((experts.names, hired), (projects.names, chosen)):
            yield from (f"{names[at]} is listed twice." for at, count in counts.items() if count > 1)
        staff = defaultdict(list)
        for requirement, expert in draft.tasks.tolist():
            staff[requirement].append(expert)
            name, project = experts.names[expert], projects.owner[requirement]
            level = experts.level_of(expert, projects.skills.items[requirement])
            if expert not in hired:
                yield f"{name} has a task on {projects.names[project]}, but is not hired."
            if project not in chosen:
                yield f"{name} has a task on {projects.names[project]}, which is not taken."
            if level == 0 or level < projects.level[requirement]:
                yield f"{name} cannot fill {self.data.describe_requirement(requirement)} on {projects.names[project]}."
        for project in chosen:
            for requirement in projects.requirements(project):
                people = staff[requirement]
                if not len(people) == len(set(people)) == projects.headcount[requirement]:
                    filled = ", ".join(experts.names[at] for at in people) or "nobody"
                    wanted = self.data.describe_requirement(requirement)
                    yield f"{projects.names[project]} needs {wanted}, and has {filled}."
        for expert, load in Counter(draft.tasks[:, 1].tolist()).items():
            if load > experts.capacity[expert]:
                yield f"{experts.names[expert]} has {load} tasks, over a capacity of {experts.capacity[expert]}."

    def _limit_faults(self, plan: Plan) -> Iterator[str]:
        rules, hired, chosen = self.constraints, set(plan.hired), set(plan.projects)
        if cents(plan.spend) > self.budget:
            yield f"The spend of {plan.spend} is over the budget of {plan.budget}."
        yield from (f"{name} must be hired, and is not." for name in rules.hire if name not in hired)
        yield from (f"{name} is excluded, but hired." for name in rules.exclude if name in hired)
        yield from (f"{name} is required, but not taken." for name in rules.require if name not in chosen)
        yield from (f"{name} is to be skipped, but taken." for name in rules.skip if name in chosen)
        if rules.min_profit is not None and plan.profit < rules.min_profit:
            yield f"The profit of {plan.profit} is under the minimum of {rules.min_profit}."
        if rules.max_communication is not None and plan.communication_cost > rules.max_communication * (1 + 1e-9):
            yield f"The communication cost of {plan.communication_cost} is over the limit of {rules.max_communication}."
