"""One optimisation: what is asked, how much effort it may take, and what is known so far."""

import math
from dataclasses import dataclass, field

import numpy as np

from clusterhire.arrays import Ints, ints
from clusterhire.model.evaluate import Draft
from clusterhire.network.distances import Distances
from clusterhire.solvers.instance.arrays import Instance
from clusterhire.solvers.instance.formulation import Formulation, Solution, ranked
from clusterhire.solvers.instance.staffing import staffed
from clusterhire.solvers.runtime.control import Control

# Kernels count their work in units of about this many nanoseconds. An iteration is about one move.
NANOSECONDS_PER_WORK = 18.0
WORK_PER_ITERATION = 250
_USUAL_WORK = 8e8


class AbandonedError(Exception):
    """Ends a step that cannot be completed in the time or memory allowed."""


def usual_work(instance: Instance) -> float:
    size = len(instance.holders.items) + len(instance.requirements)
    return min(
        max(_USUAL_WORK, min(4e5 * len(instance.requirements), 2e3 * size, 8 * _USUAL_WORK)), 4e5 + 600.0 * size**2
    )


@dataclass(eq=False)
class Optimisation:
    instance: Instance
    formulation: Formulation
    distances: Distances
    control: Control
    work: float | None  # None where the control's time limit rules
    seed: int = 0
    threads: int = 1

    best: Solution = field(default_factory=lambda: Solution(ints(), ints()))
    profit_bound: float = math.inf
    value_bound: float = math.inf  # minus infinity once no plan can exist
    ties_settled: bool = False
    spent: float = 0.0
    work_per_second: float = 1e9 / NANOSECONDS_PER_WORK  # on one thread
    reserve: float = 0.0  # seconds kept back for checking the plan

    @property
    def impossible(self) -> bool:
        return self.value_bound == -math.inf

    @property
    def proved(self) -> bool:
        return self.best.feasible and self.best.rank[0] >= self.value_bound - 1e-7 - 1e-12 * abs(self.value_bound)

    def should_stop(self) -> bool:
        return self.control.should_stop() or self.control.remaining <= self.reserve

    def work_until(self, share: float) -> float:
        """The work, over all threads, that is left before this share of the effort is used."""
        if self.work is not None:
            return share * self.work - self.spent
        assert self.control.time_limit is not None
        seconds = share * (self.control.time_limit - self.reserve) - self.control.seconds
        return seconds * self.work_per_second * self.threads

    @property
    def whole_work(self) -> float:
        return self.work_until(1) - self.work_until(0)

    def offer(self, team: Ints, projects: Ints, communication: float | None = None) -> None:
        """Keep a staffable plan if it is the best so far."""
        if communication is None:
            if not ranked(self.instance, self.formulation, team, projects, 0.0).beats(self.best):
                return
            communication = self.distances.communication(self.instance.people[team])[0] / self.distances.unit
        solution = ranked(self.instance, self.formulation, team, projects, communication)
        if solution.beats(self.best):
            self.best = solution
            self.announce(solution, communication)

    def offer_draft(self, draft: Draft) -> None:
        """Keep another method's plan, without its idle hires, if it is the best so far."""
        team = np.union1d(
            np.searchsorted(self.instance.people, draft.tasks[:, 1]), np.flatnonzero(self.formulation.forced)
        )
        self.offer(team, np.searchsorted(self.instance.projects, draft.projects))

    def poll(self) -> None:
        if self.should_stop():
            raise AbandonedError

    def seconds_to_measure(self, people: int) -> float:
        """About how long the distances from this many people take, on this machine if it has proved slow."""
        return people * max(self.distances.work_per_source / 1e9 / self.threads, self.distances.seconds_per_member)

    def can_measure(self, people: int, share: float) -> bool:
        """Whether the distances from this many people fit in what is left of this share of the effort."""
        return people * self.distances.work_per_source / NANOSECONDS_PER_WORK < self.work_until(share)

    def announce(self, solution: Solution, communication: float | None) -> None:
        self.reserve = max(self.reserve, 1.2 * self.seconds_to_measure(len(solution.team)))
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
            rewards = -float(np.minimum(self.formulation.fee, 0).sum())
            self.value_bound = min(self.value_bound, scoring.per_profit * ceiling + rewards)
            self.control.report(profit_bound=float(self.profit_bound) / 100)

    def draft(self) -> Draft:
        draft = staffed(self.instance, self.best.team, self.best.projects)
        return draft._replace(hired=np.union1d(draft.tasks[:, 1], self.instance.people[self.formulation.forced]))
