"""Gives HiGHS a few of the candidates to choose from."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from clusterhire.arrays import Floats, Ints
from clusterhire.solvers.exact.highs import run_highs
from clusterhire.solvers.exact.hiring_program import HiringProgram
from clusterhire.solvers.instance.formulation import Formulation, Solution
from clusterhire.solvers.instance.optimisation import Optimisation

_MOST_PAIRS = 40_000  # of a requirement and a holder
# With a good start in hand, many cheap nodes find more than cuts, restarts and most of HiGHS's heuristics.
_OPTIONS: dict[str, Any] = {
    "threads": 1,
    "mip_max_nodes": 600,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_WORK_TO_START = 5e6
_WORK_FOR_AN_ITERATION = 8.0  # of the simplex method, for each row


@dataclass
class Found:
    plan: Solution  # within HiGHS's tolerances, so it must be checked
    ceiling: float = math.inf  # on the value of any plan among the core
    is_solved: bool = False


def best_among(
    optimisation: Optimisation, formulation: Formulation, core: Ints, start: Solution, should_stop: Callable[[], bool]
) -> Found:
    """The formulation must not weigh distance. Its work is counted in HiGHS's iterations, so that it repeats."""
    instance, effort, found = optimisation.instance.among(core), optimisation.effort, Found(start)
    if instance.holders.sizes()[instance.needs.items].sum() > _MOST_PAIRS:
        return found
    narrowed = replace(optimisation, instance=instance, formulation=formulation.among(core))
    program = HiringProgram(narrowed, np.ones(len(core), bool))
    known = np.concatenate((np.isin(core, start.team), np.isin(np.arange(len(program.take)), start.projects)))

    def on_plan(columns: Floats) -> None:
        if ((chosen := columns > 0.5) != known).any():
            found.plan = Solution(core[chosen[program.hire]], np.flatnonzero(chosen[program.take]))

    def on_bound(ceiling: float) -> None:
        found.ceiling = ceiling

    def on_iterations(count: int) -> None:
        effort.spent += _WORK_TO_START + _WORK_FOR_AN_ITERATION * count * program.row_count

    started = effort.control.seconds
    outcome, value = run_highs(
        program, known.astype(float), effort, should_stop, on_plan, on_bound, on_iterations=on_iterations, **_OPTIONS
    )
    if outcome == "stopped":  # by the clock, so its iterations are not known
        effort.spent += (effort.control.seconds - started) * effort.work_per_second * effort.threads
    elif outcome == "optimal":
        found.ceiling, found.is_solved = value + 1e-6 * program.step, True
    return found
