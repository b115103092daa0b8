"""A portfolio of heuristics: annealing and the others work on one formulation, and share one elite of plans."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from clusterhire.solvers.runtime.effort import AbandonedError, Stall
from clusterhire.solvers.runtime.work_shares import Success, WorkShare
from clusterhire.solvers.undated.instance.formulation import Solution
from clusterhire.solvers.undated.search.annealing_rounds import Annealer
from clusterhire.solvers.undated.search.heuristics import (
    CoreMip,
    Heuristic,
    LongSoftAnnealing,
    SoftAnnealing,
    TabuSearch,
)
from clusterhire.solvers.undated.search.large import is_large

_HEAD_START = 4e6  # the work before the other heuristics begin; annealing alone settles most problems within it
_LEAST_WEIGHT_OF_ANNEALING = 0.1
_FAR_OFF = 0.05  # as a share of the best value
_LEAST_ROUND = 1e6  # the work charged to a heuristic that did nothing, so that it waits before it is asked again


class Portfolio:
    """Gives each next round to the heuristic that is due, so that those which lately did well get the most work."""

    def __init__(self, annealer: Annealer) -> None:
        self.annealer, self.effort = annealer, annealer.optimisation.effort
        self.stall = Stall(self.effort)
        self.annealing = WorkShare[Annealer | Heuristic](annealer, _LEAST_WEIGHT_OF_ANNEALING)
        self.shares, scoring = [self.annealing], annealer.formulation.scoring
        if scoring.weighs_distance or not scoring.per_profit:
            return
        if is_large(annealer.optimisation.instance):
            self.shares = [WorkShare(LongSoftAnnealing(annealer))]
        else:
            kinds = CoreMip, TabuSearch, SoftAnnealing
            self.shares += [WorkShare(kind(annealer), due=_HEAD_START) for kind in kinds]

    def run_until(self, share: float, report: Callable[[Solution], None], done: Callable[[], bool]) -> None:
        """Do rounds until this share of the effort is used. `report` gets each new best plan."""
        annealer = self.annealer
        with ThreadPoolExecutor(self.effort.threads) as threads, suppress(AbandonedError):
            while not (done() or self.stall.is_stalled or self.effort.should_stop()) and annealer.has_work_until(share):
                before = annealer.best
                work_share = min(self.shares, key=lambda one: one.due) if annealer.elite else self.annealing
                self._do_round(work_share, share, threads)
                if annealer.best is not before:
                    report(annealer.best)

    def _do_round(self, work_share: WorkShare[Annealer | Heuristic], share: float, threads: ThreadPoolExecutor) -> None:
        annealer, spent = self.annealer, self.effort.spent
        before, median_value, bound = annealer.best.rank[0], annealer.median_value, annealer.optimisation.profit_bound
        found = [plan for plan in work_share.heuristic.do_round(share, threads) if plan.feasible]
        for plan in found if work_share is not self.annealing else ():  # the annealer admits its own
            annealer.admit(plan)
        top, work = max((plan.rank[0] for plan in found), default=-math.inf), self.effort.spent - spent
        self.stall.notice(annealer.best.rank[0] if annealer.elite else -math.inf)
        if annealer.best.rank[0] > before:
            success = Success.BEST
        elif top >= median_value or annealer.optimisation.profit_bound < bound:
            success = Success.CLOSE
        else:
            success = Success.FAR_OFF if found and top < before - _FAR_OFF * abs(before) else Success.NOTHING
        work_share.record(work if work_share is self.annealing else max(work, _LEAST_ROUND), success)
