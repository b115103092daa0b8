"""Decides whom an annealer's runs may hire, and redraws that shortlist as its plans change."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.solvers.runtime.effort import NANOSECONDS_PER_WORK
from clusterhire.solvers.undated.bounds.lagrangian import Duals, Lagrangian
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation, Solution
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.search.shortlist import Shortlist, top_holders, with_distances
from clusterhire.solvers.undated.search.state import State


def positive_totals(
    optimisation: Optimisation, formulation: Formulation, solution: Solution
) -> tuple[float, float, float]:
    """Profit, spend and communication cost, each kept above 0 and guessed if unknown."""
    instance, distances = optimisation.instance, optimisation.distances
    people = len(solution.team) or len(np.unique(instance.needs.select(solution.projects).items))
    guess = min(people**2 / 4 * distances.unreachable / distances.unit, formulation.scoring.max_communication)
    spend = instance.cost[solution.team].sum() or min(
        formulation.scoring.budget, people * instance.cheapest.sum() / max(1, instance.need_count)
    )
    profit = instance.profit[solution.projects].sum() or instance.profit.max(initial=1)
    return max(1.0, profit), max(1.0, spend), max(1.0, solution.communication or guess)


class Subproblem(NamedTuple):
    """An instance, its formulation and its duals, restricted to some of the candidates."""

    candidates: Ints
    instance: Instance
    formulation: Formulation
    duals: Duals


class Shortlister:
    """Keeps one annealer's shortlist, and the multipliers by which its candidates are chosen."""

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
    def candidates(self) -> Ints:
        assert self.shortlist is not None
        return self.shortlist.candidates

    def among(self, candidates: Ints) -> Subproblem:
        duals = self.duals._replace(reduced_profit=self.duals.reduced_profit[candidates])
        return Subproblem(
            candidates, self.optimisation.instance.among(candidates), self.formulation.among(candidates), duals
        )

    def notice(self, team: Ints) -> None:
        """Make a refresh due if this team is not all on the shortlist, since no run could start from it."""
        if self.shortlist is not None and not np.isin(team, self.shortlist.candidates).all():
            self._next_refresh = 0.0

    def refresh(self, plans: list[Solution], are_own: bool, distance_penalty: float) -> State:
        """Draw up the shortlist around `plans`, best first, and return an empty state over it.

        `are_own` says that the annealer found these plans, and was not just given them as starts.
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
            are_current = (
                self.shortlist is None and not scoring.weighs_distance and not self.formulation.hire_charge.any()
            )
            cost += 0.0 if are_current else self.update_multipliers(plans[0], distance_penalty) * NANOSECONDS_PER_WORK
        kept = np.concatenate([np.flatnonzero(self.formulation.forced), *(plan.team for plan in plans)])
        # A little noise breaks ties differently each time.
        reduced_profit = self.duals.reduced_profit + self.rng.random(len(instance.people)) * 1e-3 * (
            1 + np.abs(self.duals.reduced_profit)
        )
        candidates = self._candidates(reduced_profit, kept, size)
        everyone = len(candidates) == len(instance.people)
        if not everyone:
            hopeful = candidates[reduced_profit[candidates] >= -self._largest_loss(plans[0] if are_own else None)]
            if len(hopeful) < len(candidates):
                candidates = np.union1d(hopeful, top_holders(instance, reduced_profit, kept, 0))
        if scoring.weighs_distance:
            new = (
                len(candidates) if self.shortlist is None else len(np.setdiff1d(candidates, self.shortlist.candidates))
            )
            cost += (new + len(team)) * optimisation.distances.work_per_source + 8.0 * len(candidates) ** 2
            self.shortlist = with_distances(
                candidates, instance, optimisation.distances, self.shortlist, optimisation.effort.poll
            )
        else:
            self.shortlist = Shortlist(candidates, np.zeros((0, 0)))
        wait_for = max(
            8 * cost / NANOSECONDS_PER_WORK,
            optimisation.effort.spent / 2 * scoring.weighs_distance,
            optimisation.effort.spent / 20,
            2e6,
        )
        self._next_refresh = np.inf if everyone else optimisation.effort.spent + wait_for
        return State.empty(
            instance.among(candidates),
            self.formulation.among(candidates),
            reduced_profit[candidates],
            self.shortlist.distance,
        )

    def _candidates(self, reduced_profit: Floats, kept: Ints, size: int) -> Ints:
        return top_holders(self.optimisation.instance, reduced_profit, kept, size)

    def _largest_loss(self, best: Solution | None) -> float:
        """How far below 0 a candidate's reduced profit may be.

        By reduced-cost fixing, anyone who loses more than the gap between the ceiling and the best plan is in no better
        plan. This takes a random part of that gap, and now and then sets no limit.
        """
        scoring = self.formulation.scoring
        if scoring.weighs_distance or not scoring.per_profit or best is None or self.rng.random() < 0.2:
            return np.inf
        return max(0.0, self.duals.ceiling - best.rank[0]) * self.rng.uniform(0.1, 0.7)

    def update_multipliers(self, best: Solution, distance_penalty: float, passes: int = 2) -> float:
        """Bring the multipliers up to date with the best plan. Returns the work done."""
        lagrangian = Lagrangian(self.optimisation.instance, self.formulation)
        self.duals = lagrangian.improved(self.duals, passes, surcharge=self._surcharge(best, distance_penalty))
        return lagrangian.work / NANOSECONDS_PER_WORK

    def _surcharge(self, best: Solution, distance_penalty: float) -> Floats:
        """What each candidate would cost beside this plan's team, outside the budget, in units of profit."""
        optimisation, scoring = self.optimisation, self.formulation.scoring
        profit, spend, communication = positive_totals(optimisation, self.formulation, best)
        per_profit = (
            scoring.per_profit or (2 * scoring.per_spend * spend + 4 * scoring.per_distance * communication) / profit
        )
        surcharge = self.formulation.hire_charge + scoring.per_spend * optimisation.instance.cost
        if scoring.weighs_distance:
            sums = optimisation.distances.sums(
                optimisation.instance.people[best.team], optimisation.instance.people, optimisation.effort.poll
            )
            surcharge = surcharge + (scoring.per_distance + distance_penalty) * sums
        return np.asarray(surcharge / per_profit)
