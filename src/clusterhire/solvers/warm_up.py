"""Gets the kernels ready before anyone's clock starts."""

import gc
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from clusterhire.arrays import ints
from clusterhire.model.objective import Objective
from clusterhire.model.problem import Problem
from clusterhire.network.hops import Rims
from clusterhire.network.meeting import Marks, meet
from clusterhire.network.paths import Scratch
from clusterhire.solvers.baselines import baseline
from clusterhire.solvers.request import PAPER_METHODS, Request
from clusterhire.solvers.runtime.compiling import get_ready
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.stopping import Stop
from clusterhire.solvers.solve_undated import optimisation_for
from clusterhire.solvers.undated.bounds.lagrangian import Duals, Lagrangian
from clusterhire.solvers.undated.exact.branch_and_bound import branch_and_bound
from clusterhire.solvers.undated.instance.formulation import Solution
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.search.annealing_rounds import Annealer
from clusterhire.solvers.undated.search.bundles import bundles_for
from clusterhire.solvers.undated.search.soft_annealing import anneal_soft_plan
from clusterhire.solvers.undated.search.soft_plan import SoftPlan
from clusterhire.solvers.undated.search.tabu import TabuState, tabu_search


def _toy(longer: float = 1) -> Request:
    experts = [("a", 1, 1, "x"), ("b", 1, 1, "y"), ("c", 1, 1, "z")]
    toy = Problem(experts, [("p", 9, "x;y"), ("q", 8, "y;z")], 2, [("a", "b", 1), ("b", "c", longer)])
    return Request.of(toy, {"threads": 1, "iterations": 1})


def _toy_optimisation() -> Optimisation:
    return optimisation_for(_toy(), Objective(), Control())


def _distances() -> None:
    for request in (_toy(1), _toy(2)):  # links of one length and of two take different searches
        request.distances.communication(request.instance.people)


def _meeting() -> None:
    distances, nodes = _toy(2).distances, ints([0])
    Rims.around(distances.graph, nodes, 1)
    marks, scratch = Marks.around(distances.graph, nodes, 1), Scratch.for_graph(distances.graph)
    meet(distances.graph, scratch, marks, nodes, np.ones((1, 1), bool), np.zeros((1, 1)))


def _toy_duals(optimisation: Optimisation) -> Duals:
    zeros = optimisation.formulation.hire_charge
    return Duals(0.0, zeros, 1.0, zeros, zeros)


def _annealing() -> None:
    optimisation = _toy_optimisation()
    annealer = Annealer(optimisation, optimisation.formulation, _toy_duals(optimisation), [Solution(ints(), ints())], 0)
    annealer.do_round(1, ThreadPoolExecutor(1))


def _tabu_search() -> None:
    optimisation = _toy_optimisation()
    bundles = bundles_for(optimisation.instance, optimisation.formulation, optimisation.formulation.hire_charge)
    tabu_search(TabuState.empty(bundles, 2, 0), bundles, Stop.after(1))


def _soft_annealing() -> None:
    optimisation = _toy_optimisation()
    plan = SoftPlan.empty(optimisation.instance, optimisation.formulation, _toy_duals(optimisation), 0)
    anneal_soft_plan(plan, Stop.after(1), 1.0)


def _lagrangian() -> None:
    optimisation = _toy_optimisation()
    optimisation.instance.leading_holders(
        Lagrangian(optimisation.instance, optimisation.formulation).improved(None, 1).reduced_profit, 1
    )
    optimisation.draft()


def _branching() -> None:
    branch_and_bound(_toy_optimisation(), 1e3)


@cache
def _paper(method: str) -> Callable[[], object]:
    return lambda: baseline(_toy(), method, 0.5, bool)


# The slowest to compile comes first.
_SEARCH = [
    _annealing,
    _soft_annealing,
    _branching,
    _tabu_search,
    _paper("expert-pick"),
    _paper("project-pick"),
    _lagrangian,
    _distances,
]


def load_kernels(method: str, control: Control) -> None:
    """Compile a method's kernels or load them from the cache, by running each on a toy problem."""
    if method in PAPER_METHODS:
        get_ready([_distances, _paper("project-pick"), _paper(method)], control, None)
    else:
        get_ready(_SEARCH, control, [sys.executable, "-P", "-m", __name__])


def load_distance_kernels(request: Request, control: Control) -> None:
    if request.distances.present:
        get_ready([_distances, _meeting] if request.distances.is_vast else [_distances], control, None)


if __name__ == "__main__":
    gc.disable()
    for _step in reversed(_SEARCH[1:]):
        _step()
