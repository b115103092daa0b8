"""Annealing and the other tactics take turns on one formulation, and pool their best plans."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from clusterhire.solvers.runtime.effort import AbandonedError, Stall
from clusterhire.solvers.runtime.portfolio import Entry, Result
from clusterhire.solvers.undated.instance.formulation import Solution
from clusterhire.solvers.undated.search.annealing_rounds import Annealer
from clusterhire.solvers.undated.search.large import is_large
from clusterhire.solvers.undated.search.tactics import Exchanging, Sketching, SketchingAtLength, SolvingACore, Tactic

_HEAD_START = 4e6  # annealing alone settles most problems within this work
_LEAST_WEIGHT_OF_ANNEALING = 0.1
_FAR_OFF = 0.05  # as a share of the best value
_LEAST_TURN = 1e6  # a tactic that passes still waits before it is asked again


class Turns:
    def __init__(self, annealer: Annealer) -> None:
        self.annealer, self.effort = annealer, annealer.optimisation.effort
        self.stall = Stall(self.effort)
        self.annealing = Entry[Annealer | Tactic](annealer, _LEAST_WEIGHT_OF_ANNEALING)
        self.entries, scoring = [self.annealing], annealer.formulation.scoring
        if scoring.weighs_distance or not scoring.per_profit:
            return
        if is_large(annealer.optimisation.instance):
            self.entries = [Entry(SketchingAtLength(annealer))]
        else:
            kinds = SolvingACore, Exchanging, Sketching
            self.entries += [Entry(kind(annealer), due=_HEAD_START) for kind in kinds]

    def run_until(self, share: float, report: Callable[[Solution], None], done: Callable[[], bool]) -> None:
        """Take turns until this share of the effort is used. `report` gets each new best plan."""
        annealer = self.annealer
        with ThreadPoolExecutor(self.effort.threads) as threads, suppress(AbandonedError):
            while not (done() or self.stall.has_come or self.effort.should_stop()) and annealer.has_work_until(share):
                before = annealer.leader
                entry = min(self.entries, key=lambda one: one.due) if annealer.elite else self.annealing
                self._give_a_turn(entry, share, threads)
                if annealer.leader is not before:
                    report(annealer.leader)

    def _give_a_turn(self, entry: Entry[Annealer | Tactic], share: float, threads: ThreadPoolExecutor) -> None:
        annealer, spent = self.annealer, self.effort.spent
        best, standard, bound = annealer.leader.rank[0], annealer.standard, annealer.optimisation.profit_bound
        found = [plan for plan in entry.tactic.turn(share, threads) if plan.feasible]
        for plan in found if entry is not self.annealing else ():  # annealing learns from admitting its own
            annealer.admit(plan)
        top, work = max((plan.rank[0] for plan in found), default=-math.inf), self.effort.spent - spent
        self.stall.notice(annealer.leader.rank[0] if annealer.elite else -math.inf)
        if annealer.leader.rank[0] > best:
            result = Result.BEST
        elif top >= standard or annealer.optimisation.profit_bound < bound:
            result = Result.CLOSE
        else:
            result = Result.FAR_OFF if found and top < best - _FAR_OFF * abs(best) else Result.NOTHING
        entry.record(work if entry is self.annealing else max(work, _LEAST_TURN), result)
