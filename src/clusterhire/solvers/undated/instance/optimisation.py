"""One optimisation: what is asked, how much effort it may take, and what is known so far."""

import math
from dataclasses import dataclass, field

import numpy as np

from clusterhire.arrays import Ints, ints
from clusterhire.model.draft import Draft
from clusterhire.network.distances import Distances
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.effort import NANOSECONDS_PER_WORK, Effort
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation, Solution, ranked
from clusterhire.solvers.undated.instance.staffing import staffed

_USUAL_WORK = 8e8
_GRACE = 0.6  # seconds by which measuring a team may seem to overrun the limit, since that estimate is on the high side
_WORK_TO_SET_UP = 200.0  # for each pair of a need and a holder
_LEAST_PATIENCE, _PATIENCE = 4e7, 1e4  # the second is for each pair of requirements


def usual_work(instance: Instance) -> float:
    """The default effort, in units of work. It grows with the problem's size."""
    size = len(instance.holders.items) + len(instance.requirements)
    for_many_projects = min(1.2e5 * len(instance.requirements), 2e3 * size, 8 * _USUAL_WORK)
    work = min(max(_USUAL_WORK, for_many_projects), 4e5 + 600.0 * size**2)
    # Among a million people, the multipliers and the distances already take much of the time that a user will wait.
    return work - min(0.7 * work, _WORK_TO_SET_UP * size)


def usual_patience(instance: Instance) -> float:
    """How much work without a better plan ends a search. It is longer with many projects, where one can come late."""
    return min(max(_LEAST_PATIENCE, _PATIENCE * len(instance.requirements) ** 2), usual_work(instance) / 2)


@dataclass(eq=False)
class Optimisation:
    """A formulation of an instance, with the best plan and the bounds that every method adds to."""

    instance: Instance
    formulation: Formulation
    distances: Distances
    effort: Effort
    seed: int = 0

    best: Solution = field(default_factory=lambda: Solution(ints(), ints()))
    profit_bound: float = math.inf
    value_bound: float = math.inf  # minus infinity once no plan can exist
    ties_settled: bool = False  # `best` is proved best on the whole ranking, and not only on value

    @property
    def control(self) -> Control:
        return self.effort.control

    @property
    def impossible(self) -> bool:
        return self.value_bound == -math.inf

    @property
    def proved(self) -> bool:
        return self.best.feasible and self.best.rank[0] >= self.value_bound - 1e-7 - 1e-12 * abs(self.value_bound)

    @property
    def settled(self) -> bool:
        """Whether the best value is proved, or it is proved that there is no plan."""
        return self.proved or self.impossible

    def offer(self, team: Ints, projects: Ints, communication: float | None = None) -> None:
        """Keep a staffable plan if it is the best so far."""
        if communication is None:
            team, projects = self._measurable(np.sort(team), projects)
            if not ranked(self.instance, self.formulation, team, projects, 0.0).beats(self.best):
                return
            communication = self.distances.communication(self.instance.people[team])[0] / self.distances.unit
        solution = ranked(self.instance, self.formulation, team, projects, communication)
        if solution.beats(self.best):
            self.best = solution
            self.announce(solution, communication)

    def offer_draft(self, draft: Draft) -> None:
        """Keep another method's plan, without its idle hires, if it is the best so far."""
        self.offer(*self.decisions_in(draft))

    def decisions_in(self, draft: Draft) -> tuple[Ints, Ints]:
        """The draft's team, without idle hires, and its projects, in the instance's numbering."""
        busy, forced = np.searchsorted(self.instance.people, draft.tasks[:, 1]), np.flatnonzero(self.formulation.forced)
        return np.union1d(busy, forced), np.searchsorted(self.instance.projects, draft.projects)

    def by_priority(self, projects: Ints) -> Ints:
        """These projects with the required ones first, and then by falling profit."""
        return projects[np.lexsort((-self.instance.profit[projects], ~self.formulation.required[projects]))]

    def _measurable(self, team: Ints, projects: Ints) -> tuple[Ints, Ints]:
        """Cut the plan's least profitable projects until its team's distances can be found within the time limit."""
        instance, distances = self.instance, self.distances
        seconds = max(0.0, self.control.remaining) + _GRACE
        while distances.seconds_to_measure(len(team)) > seconds and not distances.knows(instance.people[team]):
            kept = self.by_priority(projects)[: int(0.8 * len(projects))]
            smaller = self.decisions_in(staffed(instance.among(team), np.arange(len(team)), kept))
            if not len(kept) or not ranked(instance, self.formulation, *smaller, 0.0).feasible:
                break
            team, projects = smaller
        return team, projects

    def affordable_searches(self, share: float) -> int:
        """How many searches of the whole network fit in what is left of this share of the effort."""
        return int(self.effort.work_until(share) * NANOSECONDS_PER_WORK / max(1.0, self.distances.work_per_source))

    def announce(self, solution: Solution, communication: float | None) -> None:
        """Report a plan as progress, and reserve the time that measuring its team's distances will take."""
        self.effort.reserve = max(self.effort.reserve, 1.2 * self.distances.seconds_to_measure(len(solution.team)))
        self.control.report(
            profit=float(self.instance.profit[solution.projects].sum()) / 100,
            communication_cost=None if communication is None else float(communication * self.distances.unit),
            team_size=len(solution.team),
        )

    def limit_profit(self, ceiling: float) -> None:
        """Record a proved ceiling on profit, and all that follows from it."""
        scoring = self.formulation.scoring
        self.profit_bound = min(self.profit_bound, ceiling)
        if ceiling < max(scoring.min_profit, self.instance.profit[self.formulation.required].sum()):
            self.value_bound = -math.inf
        else:
            rewards = -float(np.minimum(self.formulation.hire_charge, 0).sum())
            self.value_bound = min(self.value_bound, scoring.per_profit * ceiling + rewards)
            self.control.report(profit_bound=float(self.profit_bound) / 100)

    def draft(self) -> Draft:
        """The best plan with its tasks, in the problem's numbering."""
        draft = staffed(self.instance, self.best.team, self.best.projects)
        return draft._replace(hired=np.union1d(draft.tasks[:, 1], self.instance.people[self.formulation.forced]))
