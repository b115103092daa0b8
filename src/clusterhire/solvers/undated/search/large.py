"""How the search differs for plans of many hundreds of people and projects."""

from dataclasses import replace

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.solvers.undated.instance.arrays import Instance
from clusterhire.solvers.undated.instance.formulation import Formulation, Solution
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.search.annealing_rounds import Annealer
from clusterhire.solvers.undated.search.annealing_run import Preset
from clusterhire.solvers.undated.search.shortlist import top_holders
from clusterhire.solvers.undated.search.shortlister import Shortlister

_MANY_REQUIREMENTS = 3000
_PROBE = 2e3  # work for each member and project in the first round, which finds a plan and measures the machine's speed


def is_large(instance: Instance) -> bool:
    return len(instance.requirements) > _MANY_REQUIREMENTS and len(instance.people) > _MANY_REQUIREMENTS


def wide_shortlist(instance: Instance, reduced_profit: Floats, kept: Ints, size: int) -> Ints:
    """A shortlist mostly by reduced profit over all needs, since a large team's members each serve several."""
    spread = top_holders(instance, reduced_profit, kept, size // 3)
    others = (
        np.flatnonzero(reduced_profit >= np.partition(reduced_profit, -size)[-size])
        if size < len(reduced_profit)
        else np.arange(len(reduced_profit))
    )
    others = others[np.argsort(-reduced_profit[others], kind="stable")[:size]]
    return np.union1d(spread, others[~np.isin(others, spread)][: max(0, size - len(spread))])


class _WideShortlister(Shortlister):
    """A shortlister that uses `wide_shortlist`."""

    def _candidates(self, reduced_profit: Floats, kept: Ints, size: int) -> Ints:
        return wide_shortlist(self.optimisation.instance, reduced_profit, kept, size)


class LongRunAnnealer(Annealer):
    """An annealer for large plans. They are many nearly separate decisions, so one long run beats many short ones.

    One project is a small part of such a plan, so the presets have wide margins and penalties that adapt slowly.
    """

    presets = (Preset(0.22, 0.04, 0.95, 20.0, 0.0001), Preset(0.1, 0.02, 0.9, 10.0, 0.0002))
    shortlister_kind = _WideShortlister
    runs_per_round = 2

    def _plan_round(self, size: int, left: float) -> tuple[float, bool]:
        # A run that the clock cuts short has not cooled, so under a time limit a quarter is kept for another run.
        most = left * (0.97 if self.optimisation.effort.work is not None or left < 20 * size * _PROBE else 0.75)
        return most if self.elite else min(most, size * _PROBE * 2**self.rounds), False

    def _preset_for(self, run: int) -> int:
        """Alternate hot and cool. A hot run improves on its start only if it gets more work than went into that."""
        return run % 2

    def _start_for(self, perturbed: bool) -> Solution:
        return self.best


def with_distance_as_charges(optimisation: Optimisation, plan: Solution, sample: int) -> Formulation:
    """Replace the communication cost by a hire charge: distance price × the candidate's distance to this plan's team.

    That linear estimate needs shortest paths from the team's members alone. In a large team, a person's distance to the
    rest hardly depends on just who they are, so a `sample` of the members will do.
    """
    instance, price = optimisation.instance, optimisation.formulation.scoring.per_distance
    some = np.random.default_rng(optimisation.seed).permutation(plan.team)[:sample]
    sums = optimisation.distances.sums(instance.people[some], instance.people, optimisation.effort.poll)
    charges = price * sums * len(plan.team) / max(1, len(some))
    # A high price shrinks the team, and so each person's distance to it. If a team s times the size earns
    # profit × s^0.6 and pays charged × s² / 2, then the best s is (0.6 × profit / charged)^(1 / 1.4).
    profit, charged = instance.profit[plan.projects].sum(), charges[plan.team].sum()
    shrunk = min(1.0, (0.6 * profit / max(charged, 1e-9)) ** (1 / 1.4))
    formulation = optimisation.formulation.changed(per_distance=0.0, max_communication=np.inf)
    return replace(formulation, hire_charge=formulation.hire_charge + shrunk * charges)
