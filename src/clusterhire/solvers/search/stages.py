"""The search from start to finish: prices, a first plan, proofs where they are cheap, annealing, and ties."""

import itertools
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

import numpy as np

from clusterhire.arrays import ints
from clusterhire.model.evaluate import Draft
from clusterhire.solvers.bounds.lagrangian import Lagrangian
from clusterhire.solvers.exact.branch_and_bound import branch_and_bound, is_small
from clusterhire.solvers.instance.formulation import Formulation, Solution, ranked
from clusterhire.solvers.instance.optimisation import NANOSECONDS_PER_WORK, AbandonedError, Optimisation
from clusterhire.solvers.instance.staffing import staffed
from clusterhire.solvers.search.annealer import Annealer
from clusterhire.solvers.search.from_above import FromAbove
from clusterhire.solvers.search.large import LongRunAnnealer, is_large, with_distance_as_fees

Rivals = Callable[[Callable[[], bool]], Iterable[Draft]]

# Shares of the effort:
_OPENING, _RIVALS, _STALLED, _ESTIMATED, _GIVE_UP, _BEFORE_TIES = 0.12, 0.25, 0.3, 0.4, 0.6, 0.85
_BOUND = 0.02
_MORE_PRICING = 8
_ENUMERATION_WORK = 2.5e7


class Search:
    def __init__(self, optimisation: Optimisation, starts: Iterable[Solution] = ()) -> None:
        self.optimisation, self.lagrangian, self.given = (
            optimisation,
            Lagrangian(optimisation.instance, optimisation.formulation),
            list(starts),
        )
        self.starts = list(self.given)

    def optimise(self, share: float, rivals: Rivals | None = None, patience: float = 1.0) -> None:
        """Improve the optimisation's value for this share of its effort. `patience` scales the work of enumeration."""
        optimisation = self.optimisation
        if not self._begin():
            return
        main = self._main_campaign(share)
        if is_large(optimisation.instance):
            # Branching on a few of so many projects would hardly lower the bound.
            self._offer_rivals(rivals)
        else:
            self._open(main, share, patience)
            self._offer_rivals(rivals)
            if not optimisation.impossible:
                self._tighten()
            if optimisation.ties_settled:
                return
            if _is_profit_alone(optimisation.formulation) and not optimisation.formulation.fee.any():
                self._anneal(main, share * _STALLED)
                self._try_from_above(main, share * (_BEFORE_TIES - 0.05))
        if not optimisation.best.feasible:
            self._anneal(main, share * _GIVE_UP)
        if optimisation.best.feasible:  # otherwise the rest of the time goes to finding the conflict
            self._anneal(main, share * (_BEFORE_TIES if self._ties_matter() else 1.0))

    def find_any(self) -> None:
        """Stop at the first plan that meets the constraints, or at a proof that none does."""
        optimisation = self.optimisation
        if not self._begin() or optimisation.best.feasible:
            return
        if is_small(optimisation.instance):
            optimisation.formulation = optimisation.formulation.changed(per_profit=0.0, per_spend=0.0, per_distance=1.0)
            branch_and_bound(optimisation, _ENUMERATION_WORK / 5)
        if not optimisation.best.feasible and not optimisation.impossible:
            annealer = self._campaign(
                optimisation.formulation.changed(**_PROFIT_ONLY | _limits(optimisation.formulation)), 0
            )
            self._tighten()
            self._anneal(annealer, 1.0, lambda: optimisation.best.feasible)

    def break_ties(self) -> None:
        """Use the effort that is left on the next entry of the ranking, holding the value where it is."""
        optimisation, scoring, best = self.optimisation, self.optimisation.formulation.scoring, self.optimisation.best
        if (
            optimisation.ties_settled
            or not best.feasible
            or optimisation.formulation.fee.any()
            or optimisation.should_stop()
        ):
            return
        if scoring.per_distance == 0:
            held = {"min_profit": float(optimisation.instance.profit[best.projects].sum()) * bool(scoring.per_profit)}
            held["budget"] = float(optimisation.instance.cost[best.team].sum()) if scoring.per_spend else scoring.budget
            present = float(optimisation.distances.present)
            formulation = optimisation.formulation.changed(
                per_profit=0.0, per_spend=1 - present, per_distance=present, **held
            )
        elif scoring.per_profit == 0:
            formulation = optimisation.formulation.changed(
                per_profit=1.0, per_distance=0.0, max_communication=best.communication
            )
        else:
            return
        optimisation.control.report(stage="breaking ties")
        self.starts = [best]
        self._anneal(self._campaign(formulation, 2), 1.0, until_proved=False)

    def _open(self, main: Annealer, share: float, patience: float) -> None:
        """Find a good plan, and prove it if the problem is small."""
        small = is_small(self.optimisation.instance)
        self._anneal(main, share * _OPENING, lambda: small and main.rounds > 0)
        if small:
            self.optimisation.control.report(stage="proving")
            branch_and_bound(self.optimisation, _ENUMERATION_WORK * patience)

    def _offer_rivals(self, rivals: Rivals | None) -> None:
        optimisation = self.optimisation
        if (
            rivals is not None
            and not optimisation.ties_settled
            and not optimisation.proved
            and not optimisation.control.cancelled_by
        ):
            for draft in rivals(
                lambda: (
                    optimisation.should_stop() or (optimisation.work is None and optimisation.work_until(_RIVALS) < 0)
                )
            ):
                optimisation.offer_draft(draft)

    def _main_campaign(self, share: float) -> Annealer:
        """The annealer that gets most of the effort, after any cheaper one that gives it a start."""
        optimisation, scoring = self.optimisation, self.optimisation.formulation.scoring
        for_profit = self._campaign(optimisation.formulation.changed(**_PROFIT_ONLY), 0)
        if scoring.min_profit > 0 and not optimisation.best.feasible and scoring.max_communication == math.inf:
            # A minimum profit is reached soonest by maximising profit, which needs no distances.
            self._anneal(for_profit, share * _OPENING / 2, lambda: self._reaches_minimum(for_profit))
            self.starts.insert(0, for_profit.leader)
        elif is_large(optimisation.instance) and scoring.per_profit and scoring.per_distance:
            estimated = self._on_estimated_distances(for_profit, share)
            # Exact distances are needed for a shortlist several times the size of the team.
            if scoring.max_communication == math.inf and not optimisation.can_measure(
                24 * len(estimated.leader.team), share
            ):
                return estimated
            self._anneal(estimated, share * _ESTIMATED, until_proved=False)
            self.starts = [estimated.leader]
        return for_profit if _is_profit_alone(optimisation.formulation) else self._campaign(optimisation.formulation, 1)

    def _on_estimated_distances(self, for_profit: Annealer, share: float) -> Annealer:
        optimisation = self.optimisation
        for_profit.starts = self.given or self.starts[-1:]  # the prices' choice of projects, and not Project-Pick's
        for_profit.run_until(share, partial(self._report, for_profit), lambda: bool(for_profit.elite))
        if for_profit.elite and optimisation.can_measure(3 * len(for_profit.leader.team), share):
            with suppress(AbandonedError):
                fees, self.starts = with_distance_as_fees(optimisation, for_profit.leader), [for_profit.leader]
                annealer = self._campaign(fees, 3)
                if (start := ranked(optimisation.instance, fees, *for_profit.leader[:2], 0.0)).feasible:
                    annealer.admit(start)
                return annealer
        return for_profit

    def _try_from_above(self, main: Annealer, share: float) -> None:
        """Worth it only where the search has stalled, and the prices are a good guide."""
        optimisation, best = self.optimisation, main.leader
        if (
            main.improved_at > optimisation.spent / 2
            or not main.elite
            or main.shortlister.duals.ceiling > 1.05 * best.rank[0]
        ):
            return
        for stream in itertools.count(3):
            if optimisation.proved or optimisation.impossible or optimisation.should_stop():
                return
            above = FromAbove(optimisation, self.lagrangian.improved(main.shortlister.duals, 4), best, stream)
            above.run_until(share, lambda _: None, partial(getattr, above, "fits"))
            if not above.fits:
                return
            best = ranked(optimisation.instance, main.formulation, above.leader.team, above.leader.projects, 0.0)
            main.admit(best)
            optimisation.offer(best.team, best.projects)

    def _ties_matter(self) -> bool:
        scoring = self.optimisation.formulation.scoring
        closest_of_all = scoring.per_profit == 0 and scoring.per_distance > 0 and scoring.min_profit == 0
        return self.optimisation.distances.present and (scoring.per_distance == 0 or closest_of_all)

    def _begin(self) -> bool:
        """Find prices and a first plan. Returns False if the constraints plainly cannot be met."""
        optimisation, instance, formulation = (
            self.optimisation,
            self.optimisation.instance,
            self.optimisation.formulation,
        )
        optimisation.control.report(stage="pricing")
        forced, required = np.flatnonzero(formulation.forced), np.flatnonzero(formulation.required)
        if len(required) == 0:
            optimisation.offer(forced, np.flatnonzero(instance.needs.sizes() == 0))
        if (
            instance.cost[forced].sum() > formulation.scoring.budget
            or not instance.within_reach(formulation.scoring.budget)[required].all()
            or (
                len(required)
                and len(staffed(instance, np.arange(len(instance.people)), required).projects) < len(required)
            )
            or optimisation.distances.communication(instance.people[forced])[0] / optimisation.distances.unit
            > formulation.scoring.max_communication * (1 + 1e-9)
        ):
            optimisation.value_bound = -math.inf
            return False
        self.duals = self.lagrangian.improved(None, 2)
        # Many prices take longer to settle, and a large plan is too slow to put right from a poor start.
        for _ in range(_MORE_PRICING * is_large(instance)):
            if optimisation.should_stop() or (optimisation.work is None and optimisation.work_until(_GIVE_UP) < 0):
                break
            earlier, self.duals = self.duals, self.lagrangian.improved(self.duals, 3)
            if self.duals.ceiling > 0.995 * earlier.ceiling:
                break
        optimisation.limit_profit(self.lagrangian.rounded(self.duals.ceiling))
        if optimisation.best.feasible and len(optimisation.best.team) > len(forced):
            self.starts.insert(0, optimisation.best)
        favoured = (
            self.duals.taken > 0.5
            if formulation.scoring.per_profit or formulation.scoring.min_profit
            else formulation.required
        )
        self.starts.append(Solution(ints(), np.flatnonzero(favoured)))
        optimisation.control.report(stage="searching")
        return not optimisation.impossible

    def _campaign(self, formulation: Formulation, stream: int) -> Annealer:
        kind = LongRunAnnealer if is_large(self.optimisation.instance) else Annealer
        return kind(self.optimisation, formulation, self.duals, list(self.starts), stream)

    def _reaches_minimum(self, annealer: Annealer) -> bool:
        profit = self.optimisation.instance.profit[annealer.leader.projects].sum()
        return bool(annealer.elite and profit >= self.optimisation.formulation.scoring.min_profit)

    def _anneal(
        self, annealer: Annealer, share: float, enough: Callable[[], bool] = bool, until_proved: bool = True
    ) -> None:
        optimisation = self.optimisation

        def done() -> bool:
            at_bound = (
                not annealer.formulation.scoring.weighs_distance and annealer.leader.rank[0] >= optimisation.value_bound
            )
            return optimisation.impossible or enough() or (until_proved and (optimisation.proved or at_bound))

        annealer.run_until(share, partial(self._report, annealer), done)
        if annealer.elite and not annealer.formulation.scoring.weighs_distance:
            optimisation.offer(annealer.leader.team, annealer.leader.projects)

    def _report(self, annealer: Annealer, solution: Solution) -> None:
        optimisation = self.optimisation
        if annealer.formulation.scoring.weighs_distance:
            optimisation.offer(solution.team, solution.projects, solution.communication)
        elif not optimisation.distances.present or not optimisation.best.feasible:
            optimisation.offer(solution.team, solution.projects)
        elif (optimisation.formulation.scoring.per_distance == 0 or is_large(optimisation.instance)) and solution.rank[
            0
        ] > optimisation.best.rank[0]:
            optimisation.announce(solution, None)  # its distances can wait until the stage ends

    def _tighten(self) -> None:
        optimisation = self.optimisation
        optimisation.control.report(stage="bounding")
        known = max(
            optimisation.instance.profit[optimisation.best.projects].sum(),
            optimisation.formulation.scoring.min_profit - 1,
        )
        if (
            optimisation.ties_settled
            and optimisation.formulation.scoring._replace(**_PROFIT_ONLY | _limits(optimisation.formulation))
            == optimisation.formulation.scoring
        ):
            optimisation.limit_profit(known if not optimisation.formulation.fee.any() else optimisation.profit_bound)
        work = min(_BOUND * optimisation.whole_work * NANOSECONDS_PER_WORK, 1e9)
        if optimisation.profit_bound > known:
            optimisation.limit_profit(self.lagrangian.tightened(self.duals, known, work, optimisation.should_stop))
        optimisation.control.report(stage="searching")


_PROFIT_ONLY = {
    "per_profit": 1.0,
    "per_spend": 0.0,
    "per_distance": 0.0,
    "min_profit": 0.0,
    "max_communication": math.inf,
}


def _is_profit_alone(formulation: Formulation) -> bool:
    return formulation.scoring._replace(**_PROFIT_ONLY) == formulation.scoring._replace(min_profit=0.0)


def _limits(formulation: Formulation) -> dict[str, float]:
    limited = formulation.scoring.max_communication < math.inf
    return (
        {"min_profit": formulation.scoring.min_profit, "max_communication": formulation.scoring.max_communication}
        if limited
        else {}
    )
