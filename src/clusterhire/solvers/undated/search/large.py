"""The annealer for plans of many hundreds of people and projects."""

from dataclasses import replace

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation, Solution
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.search.annealing_rounds import Annealer
from clusterhire.solvers.undated.search.annealing_run import Style
from clusterhire.solvers.undated.search.shortlist import leading
from clusterhire.solvers.undated.search.shortlister import Shortlister

_MANY_REQUIREMENTS = 3000
_PROBE = 2e3  # work for each member and project, in the round that finds a first plan and the machine's pace


def is_large(instance: Instance) -> bool:
    return len(instance.requirements) > _MANY_REQUIREMENTS and len(instance.people) > _MANY_REQUIREMENTS


def widely(instance: Instance, merit: Floats, kept: Ints, size: int) -> Ints:
    """A shortlist of mostly the best value overall: a large team is made of people who each serve several needs."""
    spread = leading(instance, merit, kept, size // 3)
    others = np.flatnonzero(merit >= np.partition(merit, -size)[-size]) if size < len(merit) else np.arange(len(merit))
    others = others[np.argsort(-merit[others], kind="stable")[:size]]
    return np.union1d(spread, others[~np.isin(others, spread)][: max(0, size - len(spread))])


class _WideShortlister(Shortlister):
    def _members(self, merit: Floats, kept: Ints, size: int) -> Ints:
        return widely(self.optimisation.instance, merit, kept, size)


class LongRunAnnealer(Annealer):
    """Such a plan is many nearly separate decisions, so one long run beats any number of short ones.

    One project is a small step for it, so the limits can be soft and the penalties steady.
    """

    styles = (Style(0.22, 0.04, 0.95, 20.0, 0.0001), Style(0.1, 0.02, 0.9, 10.0, 0.0002))
    shortlister_kind = _WideShortlister
    runs_per_round = 2

    def _next_round(self, size: int, left: float) -> tuple[float, bool]:
        # A run that the clock cuts short is still hot, so under a time limit a quarter is kept for a second.
        whole = left * (0.97 if self.optimisation.effort.work is not None or left < 20 * size * _PROBE else 0.75)
        return whole if self.elite else min(whole, size * _PROBE * 2**self.rounds), False

    def _style_for(self, run: int) -> int:
        """Heat pays only with more work than the start had, so half the runs stay cool."""
        return run % 2

    def _start_for(self, detour: bool) -> Solution:
        return self.leader


def with_distance_as_fees(optimisation: Optimisation, plan: Solution, sample: int) -> Formulation:
    """Charge each candidate for their distance from this plan's team, which takes a search from its members alone.

    In a large team, that hardly depends on who else is in it, so a sample of this many members will do.
    """
    instance, price = optimisation.instance, optimisation.formulation.scoring.per_distance
    some = np.random.default_rng(optimisation.seed).permutation(plan.team)[:sample]
    sums = optimisation.distances.sums(instance.people[some], instance.people, optimisation.effort.poll)
    fees = price * sums * len(plan.team) / max(1, len(some))
    # A high price will shrink the team, and the fees with it. This is by how much, if profit goes as size^0.6.
    profit, charged = instance.profit[plan.projects].sum(), fees[plan.team].sum()
    shrunk = min(1.0, (0.6 * profit / max(charged, 1e-9)) ** (1 / 1.4))
    formulation = optimisation.formulation.changed(per_distance=0.0, max_communication=np.inf)
    return replace(formulation, fee=formulation.fee + shrunk * fees)
