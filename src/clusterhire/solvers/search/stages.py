"""The search from start to finish: prices, a first plan, proofs where they are cheap, annealing, and ties."""

import itertools
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

import numpy as np

from clusterhire.arrays import ints
from clusterhire.model.evaluate import Draft
from clusterhire.solvers.bound import Pricing
from clusterhire.solvers.enumeration import enumerate_plans, is_small
from clusterhire.solvers.goal import Goal, Solution, ranked
from clusterhire.solvers.search.campaign import Campaign
from clusterhire.solvers.search.from_above import FromAbove
from clusterhire.solvers.search.large import LargeCampaign, is_large, with_distance_as_fees
from clusterhire.solvers.staffing import staffed
from clusterhire.solvers.task import NANOSECONDS_PER_WORK, AbandonedError, Task

Rivals = Callable[[Callable[[], bool]], Iterable[Draft]]

# Shares of the effort:
_OPENING, _RIVALS, _STALLED, _ESTIMATED, _GIVE_UP, _BEFORE_TIES = 0.12, 0.25, 0.3, 0.4, 0.6, 0.85
_BOUND = 0.02
_MORE_PRICING = 8
_ENUMERATION_WORK = 2.5e7


class Search:
    def __init__(self, task: Task, starts: Iterable[Solution] = ()) -> None:
        self.task, self.pricing, self.given = task, Pricing(task.pool, task.goal), list(starts)
        self.starts = list(self.given)

    def optimise(self, share: float, rivals: Rivals | None = None, patience: float = 1.0) -> None:
        """Improve the task's value for this share of its effort. `patience` scales the work of enumeration."""
        task = self.task
        if not self._begin():
            return
        main = self._main_campaign(share)
        if is_large(task.pool):
            # Branching on a few of so many projects would hardly lower the bound.
            self._offer_rivals(rivals)
        else:
            self._open(main, share, patience)
            self._offer_rivals(rivals)
            if not task.impossible:
                self._tighten()
            if task.ties_settled:
                return
            if _is_profit_alone(task.goal) and not task.goal.fee.any():
                self._anneal(main, share * _STALLED)
                self._try_from_above(main, share * (_BEFORE_TIES - 0.05))
        if not task.best.feasible:
            self._anneal(main, share * _GIVE_UP)
        if task.best.feasible:  # otherwise the rest of the time goes to finding the conflict
            self._anneal(main, share * (_BEFORE_TIES if self._ties_matter() else 1.0))

    def find_any(self) -> None:
        """Stop at the first plan that meets the constraints, or at a proof that none does."""
        task = self.task
        if not self._begin() or task.best.feasible:
            return
        if is_small(task.pool):
            task.goal = task.goal.changed(per_profit=0.0, per_spend=0.0, per_distance=1.0)
            enumerate_plans(task, _ENUMERATION_WORK / 5)
        if not task.best.feasible and not task.impossible:
            campaign = self._campaign(task.goal.changed(**_PROFIT_ONLY | _limits(task.goal)), 0)
            self._tighten()
            self._anneal(campaign, 1.0, lambda: task.best.feasible)

    def break_ties(self) -> None:
        """Use the effort that is left on the next entry of the ranking, holding the value where it is."""
        task, terms, best = self.task, self.task.goal.terms, self.task.best
        if task.ties_settled or not best.feasible or task.goal.fee.any() or task.should_stop():
            return
        if terms.per_distance == 0:
            held = {"min_profit": float(task.pool.profit[best.projects].sum()) * bool(terms.per_profit)}
            held["budget"] = float(task.pool.cost[best.team].sum()) if terms.per_spend else terms.budget
            present = float(task.distances.present)
            goal = task.goal.changed(per_profit=0.0, per_spend=1 - present, per_distance=present, **held)
        elif terms.per_profit == 0:
            goal = task.goal.changed(per_profit=1.0, per_distance=0.0, max_communication=best.communication)
        else:
            return
        task.control.report(stage="breaking ties")
        self.starts = [best]
        self._anneal(self._campaign(goal, 2), 1.0, until_proved=False)

    def _open(self, main: Campaign, share: float, patience: float) -> None:
        """Find a good plan, and prove it if the problem is small."""
        small = is_small(self.task.pool)
        self._anneal(main, share * _OPENING, lambda: small and main.rounds > 0)
        if small:
            self.task.control.report(stage="proving")
            enumerate_plans(self.task, _ENUMERATION_WORK * patience)

    def _offer_rivals(self, rivals: Rivals | None) -> None:
        task = self.task
        if rivals is not None and not task.ties_settled and not task.proved and not task.control.cancelled_by:
            for draft in rivals(lambda: task.should_stop() or (task.work is None and task.work_until(_RIVALS) < 0)):
                task.offer_draft(draft)

    def _main_campaign(self, share: float) -> Campaign:
        """The campaign that gets most of the effort, after any cheaper one that gives it a start."""
        task, terms = self.task, self.task.goal.terms
        for_profit = self._campaign(task.goal.changed(**_PROFIT_ONLY), 0)
        if terms.min_profit > 0 and not task.best.feasible and terms.max_communication == math.inf:
            # A minimum profit is reached soonest by maximising profit, which needs no distances.
            self._anneal(for_profit, share * _OPENING / 2, lambda: self._reaches_minimum(for_profit))
            self.starts.insert(0, for_profit.leader)
        elif is_large(task.pool) and terms.per_profit and terms.per_distance:
            estimated = self._on_estimated_distances(for_profit, share)
            # Exact distances are needed for a shortlist several times the size of the team.
            if terms.max_communication == math.inf and not task.can_measure(24 * len(estimated.leader.team), share):
                return estimated
            self._anneal(estimated, share * _ESTIMATED, until_proved=False)
            self.starts = [estimated.leader]
        return for_profit if _is_profit_alone(task.goal) else self._campaign(task.goal, 1)

    def _on_estimated_distances(self, for_profit: Campaign, share: float) -> Campaign:
        task = self.task
        for_profit.starts = self.given or self.starts[-1:]  # the prices' choice of projects, and not Project-Pick's
        for_profit.run_until(share, partial(self._report, for_profit), lambda: bool(for_profit.elite))
        if for_profit.elite and task.can_measure(3 * len(for_profit.leader.team), share):
            with suppress(AbandonedError):
                fees, self.starts = with_distance_as_fees(task, for_profit.leader), [for_profit.leader]
                campaign = self._campaign(fees, 3)
                if (start := ranked(task.pool, fees, *for_profit.leader[:2], 0.0)).feasible:
                    campaign.admit(start)
                return campaign
        return for_profit

    def _try_from_above(self, main: Campaign, share: float) -> None:
        """Worth it only where the search has stalled, and the prices are a good guide."""
        task, best = self.task, main.leader
        if main.improved_at > task.spent / 2 or not main.elite or main.scout.quote.ceiling > 1.05 * best.rank[0]:
            return
        for stream in itertools.count(3):
            if task.proved or task.impossible or task.should_stop():
                return
            above = FromAbove(task, self.pricing.quote(main.scout.quote, 4), best, stream)
            above.run_until(share, lambda _: None, partial(getattr, above, "fits"))
            if not above.fits:
                return
            best = ranked(task.pool, main.goal, above.leader.team, above.leader.projects, 0.0)
            main.admit(best)
            task.offer(best.team, best.projects)

    def _ties_matter(self) -> bool:
        terms = self.task.goal.terms
        closest_of_all = terms.per_profit == 0 and terms.per_distance > 0 and terms.min_profit == 0
        return self.task.distances.present and (terms.per_distance == 0 or closest_of_all)

    def _begin(self) -> bool:
        """Find prices and a first plan. Returns False if the constraints plainly cannot be met."""
        task, pool, goal = self.task, self.task.pool, self.task.goal
        task.control.report(stage="pricing")
        forced, required = np.flatnonzero(goal.forced), np.flatnonzero(goal.required)
        if len(required) == 0:
            task.offer(forced, np.flatnonzero(pool.needs.sizes() == 0))
        if (
            pool.cost[forced].sum() > goal.terms.budget
            or not pool.within_reach(goal.terms.budget)[required].all()
            or (len(required) and len(staffed(pool, np.arange(len(pool.people)), required).projects) < len(required))
            or task.distances.communication(pool.people[forced])[0] / task.distances.unit
            > goal.terms.max_communication * (1 + 1e-9)
        ):
            task.value_bound = -math.inf
            return False
        self.quote = self.pricing.quote(None, 2)
        # Many prices take longer to settle, and a large plan is too slow to put right from a poor start.
        for _ in range(_MORE_PRICING * is_large(pool)):
            if task.should_stop() or (task.work is None and task.work_until(_GIVE_UP) < 0):
                break
            earlier, self.quote = self.quote, self.pricing.quote(self.quote, 3)
            if self.quote.ceiling > 0.995 * earlier.ceiling:
                break
        task.limit_profit(self.pricing.rounded(self.quote.ceiling))
        if task.best.feasible and len(task.best.team) > len(forced):
            self.starts.insert(0, task.best)
        favoured = self.quote.taken > 0.5 if goal.terms.per_profit or goal.terms.min_profit else goal.required
        self.starts.append(Solution(ints(), np.flatnonzero(favoured)))
        task.control.report(stage="searching")
        return not task.impossible

    def _campaign(self, goal: Goal, stream: int) -> Campaign:
        kind = LargeCampaign if is_large(self.task.pool) else Campaign
        return kind(self.task, goal, self.quote, list(self.starts), stream)

    def _reaches_minimum(self, campaign: Campaign) -> bool:
        profit = self.task.pool.profit[campaign.leader.projects].sum()
        return bool(campaign.elite and profit >= self.task.goal.terms.min_profit)

    def _anneal(
        self, campaign: Campaign, share: float, enough: Callable[[], bool] = bool, until_proved: bool = True
    ) -> None:
        task = self.task

        def done() -> bool:
            at_bound = not campaign.goal.terms.weighs_distance and campaign.leader.rank[0] >= task.value_bound
            return task.impossible or enough() or (until_proved and (task.proved or at_bound))

        campaign.run_until(share, partial(self._report, campaign), done)
        if campaign.elite and not campaign.goal.terms.weighs_distance:
            task.offer(campaign.leader.team, campaign.leader.projects)

    def _report(self, campaign: Campaign, solution: Solution) -> None:
        task = self.task
        if campaign.goal.terms.weighs_distance:
            task.offer(solution.team, solution.projects, solution.communication)
        elif not task.distances.present or not task.best.feasible:
            task.offer(solution.team, solution.projects)
        elif (task.goal.terms.per_distance == 0 or is_large(task.pool)) and solution.rank[0] > task.best.rank[0]:
            task.announce(solution, None)  # its distances can wait until the stage ends

    def _tighten(self) -> None:
        task = self.task
        task.control.report(stage="bounding")
        known = max(task.pool.profit[task.best.projects].sum(), task.goal.terms.min_profit - 1)
        if task.ties_settled and task.goal.terms._replace(**_PROFIT_ONLY | _limits(task.goal)) == task.goal.terms:
            task.limit_profit(known if not task.goal.fee.any() else task.profit_bound)
        work = min(_BOUND * task.whole_work * NANOSECONDS_PER_WORK, 1e9)
        if task.profit_bound > known:
            task.limit_profit(self.pricing.tightened(self.quote, known, work, task.should_stop))
        task.control.report(stage="searching")


_PROFIT_ONLY = {
    "per_profit": 1.0,
    "per_spend": 0.0,
    "per_distance": 0.0,
    "min_profit": 0.0,
    "max_communication": math.inf,
}


def _is_profit_alone(goal: Goal) -> bool:
    return goal.terms._replace(**_PROFIT_ONLY) == goal.terms._replace(min_profit=0.0)


def _limits(goal: Goal) -> dict[str, float]:
    limited = goal.terms.max_communication < math.inf
    return {"min_profit": goal.terms.min_profit, "max_communication": goal.terms.max_communication} if limited else {}
