"""Decides whom a campaign's runs may hire, and redraws that shortlist as its plans change."""

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.solvers.bound import Pricing, Quote
from clusterhire.solvers.goal import Goal, Solution
from clusterhire.solvers.search.shortlist import Shortlist, leading, measured
from clusterhire.solvers.search.walk import Walk
from clusterhire.solvers.task import NANOSECONDS_PER_WORK, Task


def sizes_of(task: Task, goal: Goal, solution: Solution) -> tuple[float, float, float]:
    """Profit, spend and communication cost, each kept above 0 and guessed if unknown."""
    pool, distances = task.pool, task.distances
    people = len(solution.team) or len(np.unique(pool.needs.select(solution.projects).items))
    guess = min(people**2 / 4 * distances.unreachable / distances.unit, goal.terms.max_communication)
    spend = pool.cost[solution.team].sum() or min(
        goal.terms.budget, people * pool.cheapest.sum() / max(1, pool.need_count)
    )
    profit = pool.profit[solution.projects].sum() or pool.profit.max(initial=1)
    return max(1.0, profit), max(1.0, spend), max(1.0, solution.communication or guess)


class Scout:
    def __init__(self, task: Task, goal: Goal, quote: Quote, rng: np.random.Generator) -> None:
        self.task, self.goal, self.quote, self.rng = task, goal, quote, rng
        self.shortlist: Shortlist | None = None
        self._next_refresh = 0.0

    @property
    def due(self) -> bool:
        return self.task.spent >= self._next_refresh

    def notice(self, team: Ints) -> None:
        """A run can start only from a team that is on the shortlist."""
        if self.shortlist is not None and not np.isin(team, self.shortlist.members).all():
            self._next_refresh = 0.0

    def refresh(self, plans: list[Solution], own_work: bool, distance_push: float) -> Walk:
        """Draw up the shortlist around `plans`, best first, and return an empty walk over it.

        `own_work` says that they are the campaign's findings, and not just its starts.
        """
        task, pool, terms = self.task, self.task.pool, self.goal.terms
        team, cost = plans[0].team, 0.0
        size = max(2000, 8 * len(team), 4 * pool.need_count)
        if terms.weighs_distance:
            affordable = task.whole_work * NANOSECONDS_PER_WORK / 4 / (task.distances.work_per_source + 8 * size)
            size = int(max(1.5 * len(team) + 100, min(size, affordable, 4500)))
        if len(pool.people) > size // 2:
            cost += self._reprice(plans[0], distance_push)
        kept = np.concatenate([np.flatnonzero(self.goal.forced), *(plan.team for plan in plans)])
        # Among equals, a different few get their turn each time.
        merit = self.quote.merit + self.rng.random(len(pool.people)) * 1e-3 * (1 + np.abs(self.quote.merit))
        members = self._members(merit, kept, size)
        everyone = len(members) == len(pool.people)
        if not everyone:
            hopeful = members[merit[members] >= -self._room(plans[0] if own_work else None)]
            if len(hopeful) < len(members):
                members = np.union1d(hopeful, leading(pool, merit, kept, 0))
        if terms.weighs_distance:
            new = len(members) if self.shortlist is None else len(np.setdiff1d(members, self.shortlist.members))
            cost += (new + len(team)) * task.distances.work_per_source + 8.0 * len(members) ** 2
            self.shortlist = measured(members, pool, task.distances, self.shortlist, task.poll)
        else:
            self.shortlist = Shortlist(members, np.zeros((0, 0)))
        wait_for = max(8 * cost / NANOSECONDS_PER_WORK, task.spent / 2 * terms.weighs_distance, task.spent / 20, 2e6)
        self._next_refresh = np.inf if everyone else task.spent + wait_for
        return Walk.empty(pool.among(members), self.goal.among(members), merit[members], self.shortlist.distance)

    def _members(self, merit: Floats, kept: Ints, size: int) -> Ints:
        return leading(self.task.pool, merit, kept, size)

    def _room(self, best: Solution | None) -> float:
        """The most that someone may lose at these prices. Beyond the ceiling's slack, they are in no better plan."""
        terms = self.goal.terms
        if terms.weighs_distance or not terms.per_profit or best is None or self.rng.random() < 0.2:
            return np.inf
        return max(0.0, self.quote.ceiling - best.rank[0]) * self.rng.uniform(0.1, 0.7)

    def _reprice(self, best: Solution, distance_push: float) -> float:
        """Bring the prices up to date with the best plan. Returns the work done."""
        if self.shortlist is None and not self.goal.terms.weighs_distance and not self.goal.fee.any():
            return 0.0
        pricing = Pricing(self.task.pool, self.goal)
        self.quote = pricing.quote(self.quote, 2, toll=self._toll(best, distance_push))
        return pricing.work

    def _toll(self, best: Solution, distance_push: float) -> Floats:
        """What each candidate would cost beside this plan's team, outside the budget, in units of profit."""
        task, terms = self.task, self.goal.terms
        profit, spend, communication = sizes_of(task, self.goal, best)
        per_profit = terms.per_profit or (2 * terms.per_spend * spend + 4 * terms.per_distance * communication) / profit
        toll = self.goal.fee + terms.per_spend * task.pool.cost
        if terms.weighs_distance:
            sums = task.distances.sums(task.pool.people[best.team], task.pool.people, task.poll)
            toll = toll + (terms.per_distance + distance_push) * sums
        return np.asarray(toll / per_profit)
