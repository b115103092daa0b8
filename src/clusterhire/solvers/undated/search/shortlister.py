"""Decides whom an annealer's runs may hire, and redraws that shortlist as its plans change."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.solvers.runtime.effort import NANOSECONDS_PER_WORK
from clusterhire.solvers.undated.bounds.lagrangian import Duals, Lagrangian
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation, Solution
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.search.shortlist import Shortlist, leading, measured
from clusterhire.solvers.undated.search.state import State


def sizes_of(optimisation: Optimisation, formulation: Formulation, solution: Solution) -> tuple[float, float, float]:
    """Profit, spend and communication cost, each kept above 0 and guessed if unknown."""
    instance, distances = optimisation.instance, optimisation.distances
    people = len(solution.team) or len(np.unique(instance.needs.select(solution.projects).items))
    guess = min(people**2 / 4 * distances.unreachable / distances.unit, formulation.scoring.max_communication)
    spend = instance.cost[solution.team].sum() or min(
        formulation.scoring.budget, people * instance.cheapest.sum() / max(1, instance.need_count)
    )
    profit = instance.profit[solution.projects].sum() or instance.profit.max(initial=1)
    return max(1.0, profit), max(1.0, spend), max(1.0, solution.communication or guess)


class Among(NamedTuple):
    """A problem and its prices, with only some of the candidates."""

    members: Ints
    instance: Instance
    formulation: Formulation
    duals: Duals


class Shortlister:
    def __init__(
        self, optimisation: Optimisation, formulation: Formulation, duals: Duals, rng: np.random.Generator
    ) -> None:
        self.optimisation, self.formulation, self.duals, self.rng = optimisation, formulation, duals, rng
        self.shortlist: Shortlist | None = None
        self._next_refresh = 0.0

    @property
    def due(self) -> bool:
        return self.optimisation.effort.spent >= self._next_refresh

    @property
    def members(self) -> Ints:
        assert self.shortlist is not None
        return self.shortlist.members

    def among(self, members: Ints) -> Among:
        duals = self.duals._replace(merit=self.duals.merit[members])
        return Among(members, self.optimisation.instance.among(members), self.formulation.among(members), duals)

    def notice(self, team: Ints) -> None:
        """A run can start only from a team that is on the shortlist."""
        if self.shortlist is not None and not np.isin(team, self.shortlist.members).all():
            self._next_refresh = 0.0

    def refresh(self, plans: list[Solution], own_work: bool, distance_penalty: float) -> State:
        """Draw up the shortlist around `plans`, best first, and return an empty state over it.

        `own_work` says that they are the annealer's findings, and not just its starts.
        """
        optimisation, instance, scoring = self.optimisation, self.optimisation.instance, self.formulation.scoring
        team, cost = plans[0].team, 0.0
        size = max(2000, 8 * len(team), 4 * instance.need_count)
        if scoring.weighs_distance:
            affordable = (
                optimisation.effort.whole_work
                * NANOSECONDS_PER_WORK
                / 4
                / (optimisation.distances.work_per_source + 8 * size)
            )
            size = int(max(1.5 * len(team) + 100, min(size, affordable, 4500)))
        if len(instance.people) > size // 2:
            is_priced = self.shortlist is None and not scoring.weighs_distance and not self.formulation.fee.any()
            cost += 0.0 if is_priced else self.reprice(plans[0], distance_penalty) * NANOSECONDS_PER_WORK
        kept = np.concatenate([np.flatnonzero(self.formulation.forced), *(plan.team for plan in plans)])
        # Among equals, a different few get their turn each time.
        merit = self.duals.merit + self.rng.random(len(instance.people)) * 1e-3 * (1 + np.abs(self.duals.merit))
        members = self._members(merit, kept, size)
        everyone = len(members) == len(instance.people)
        if not everyone:
            hopeful = members[merit[members] >= -self._room(plans[0] if own_work else None)]
            if len(hopeful) < len(members):
                members = np.union1d(hopeful, leading(instance, merit, kept, 0))
        if scoring.weighs_distance:
            new = len(members) if self.shortlist is None else len(np.setdiff1d(members, self.shortlist.members))
            cost += (new + len(team)) * optimisation.distances.work_per_source + 8.0 * len(members) ** 2
            self.shortlist = measured(
                members, instance, optimisation.distances, self.shortlist, optimisation.effort.poll
            )
        else:
            self.shortlist = Shortlist(members, np.zeros((0, 0)))
        wait_for = max(
            8 * cost / NANOSECONDS_PER_WORK,
            optimisation.effort.spent / 2 * scoring.weighs_distance,
            optimisation.effort.spent / 20,
            2e6,
        )
        self._next_refresh = np.inf if everyone else optimisation.effort.spent + wait_for
        return State.empty(
            instance.among(members), self.formulation.among(members), merit[members], self.shortlist.distance
        )

    def _members(self, merit: Floats, kept: Ints, size: int) -> Ints:
        return leading(self.optimisation.instance, merit, kept, size)

    def _room(self, best: Solution | None) -> float:
        """The most that someone may lose at these prices. Beyond the ceiling's slack, they are in no better plan."""
        scoring = self.formulation.scoring
        if scoring.weighs_distance or not scoring.per_profit or best is None or self.rng.random() < 0.2:
            return np.inf
        return max(0.0, self.duals.ceiling - best.rank[0]) * self.rng.uniform(0.1, 0.7)

    def reprice(self, best: Solution, distance_penalty: float, passes: int = 2) -> float:
        """Bring the prices up to date with the best plan. Returns the work done."""
        lagrangian = Lagrangian(self.optimisation.instance, self.formulation)
        self.duals = lagrangian.improved(self.duals, passes, surcharge=self._surcharge(best, distance_penalty))
        return lagrangian.work / NANOSECONDS_PER_WORK

    def _surcharge(self, best: Solution, distance_penalty: float) -> Floats:
        """What each candidate would cost beside this plan's team, outside the budget, in units of profit."""
        optimisation, scoring = self.optimisation, self.formulation.scoring
        profit, spend, communication = sizes_of(optimisation, self.formulation, best)
        per_profit = (
            scoring.per_profit or (2 * scoring.per_spend * spend + 4 * scoring.per_distance * communication) / profit
        )
        surcharge = self.formulation.fee + scoring.per_spend * optimisation.instance.cost
        if scoring.weighs_distance:
            sums = optimisation.distances.sums(
                optimisation.instance.people[best.team], optimisation.instance.people, optimisation.effort.poll
            )
            surcharge = surcharge + (scoring.per_distance + distance_penalty) * sums
        return np.asarray(surcharge / per_profit)
