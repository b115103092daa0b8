"""A short run of HiGHS from a good plan, for use inside a search."""

from collections.abc import Callable
from typing import Any

from clusterhire.arrays import Floats
from clusterhire.solvers.runtime.effort import Effort
from clusterhire.solvers.runtime.highs.process import Message, run_highs
from clusterhire.solvers.runtime.highs.program import Program

# With a good start in hand, most of HiGHS's heuristics only take time.
_FROM_A_GOOD_START: dict[str, Any] = {
    "threads": 1,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
NO_HEURISTICS = _FROM_A_GOOD_START | {"mip_heuristic_run_rins": False, "mip_heuristic_effort": 0.0}  # for a proof
# For a better plan, many cheap nodes find more than cuts and restarts.
_OPTIONS = _FROM_A_GOOD_START | {"mip_allow_restart": False, "mip_allow_cut_separation_at_nodes": False}
_WORK_TO_START = 5e6
_WORK_FOR_AN_ITERATION = 8.0  # of the simplex method, for each row


def short_highs_run(
    program: Program,
    start: Floats,
    nodes: int,
    effort: Effort,
    should_stop: Callable[[], bool],
    on_plan: Callable[[Floats], object],
    on_bound: Callable[[float], object] = float,
) -> Message:
    """Run HiGHS for at most this many nodes. Its work is counted in simplex iterations, so that it is reproducible."""

    def charge(iterations: int) -> None:
        effort.spent += _WORK_TO_START + _WORK_FOR_AN_ITERATION * iterations * program.row_count

    started = effort.control.seconds
    options: dict[str, Any] = _OPTIONS | {"mip_max_nodes": nodes}
    last = run_highs(program, start, effort, should_stop, on_plan, on_bound, on_iterations=charge, **options)
    if last[0] == "stopped":  # by the clock, so its iterations are not known
        effort.spent += (effort.control.seconds - started) * effort.work_per_second * effort.threads
    return last
