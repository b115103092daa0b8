"""Solves a core with HiGHS: the problem restricted to a few of the candidates, with most projects fixed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints
from clusterhire.solvers.runtime.highs.short_run import short_highs_run
from clusterhire.solvers.undated.exact.program import HiringProgram
from clusterhire.solvers.undated.instance.formulation import Formulation, Solution
from clusterhire.solvers.undated.instance.optimisation import Optimisation

_MOST_PAIRS = 40_000  # of a requirement and a holder
_NODES = 600


@dataclass
class CoreResult:
    """What HiGHS found in a core."""

    plan: Solution  # within HiGHS's tolerances, so it must be checked
    ceiling: float = math.inf  # on the value of any plan that it could choose
    is_solved: bool = False


def best_among(
    optimisation: Optimisation,
    formulation: Formulation,
    core: Ints,
    start: Solution,
    held: Flags,
    should_stop: Callable[[], bool],
) -> CoreResult:
    """The `held` projects stay taken or not, as in `start`. The formulation must not weigh distance."""
    instance, effort, found = optimisation.instance.among(core), optimisation.effort, CoreResult(start)
    if instance.holders.sizes()[instance.needs.items].sum() > _MOST_PAIRS:
        return found
    taken = np.isin(np.arange(len(held)), start.projects)
    among = replace(formulation.among(core), required=formulation.required | (held & taken))
    narrowed = replace(optimisation, instance=instance, formulation=among)
    program = HiringProgram(narrowed, np.ones(len(core), bool), ~held | taken)
    known = np.concatenate((np.isin(core, start.team), taken))

    def on_plan(columns: Floats) -> None:
        if ((chosen := columns > 0.5) != known).any():
            found.plan = Solution(core[chosen[program.hire]], np.flatnonzero(chosen[program.take]))

    def on_bound(ceiling: float) -> None:
        found.ceiling = ceiling

    outcome, value = short_highs_run(program, known.astype(float), _NODES, effort, should_stop, on_plan, on_bound)
    if outcome == "optimal":
        found.ceiling, found.is_solved = value + 1e-6 * program.step, True
    return found
