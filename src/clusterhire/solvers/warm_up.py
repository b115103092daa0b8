"""Gets the kernels ready before anyone's clock starts."""

import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack

from clusterhire.arrays import ints
from clusterhire.compiled import on_compile
from clusterhire.model.objective import Objective
from clusterhire.model.problem import Problem
from clusterhire.solvers.baselines import baseline
from clusterhire.solvers.bounds.lagrangian import Duals, Lagrangian
from clusterhire.solvers.exact.branch_and_bound import branch_and_bound
from clusterhire.solvers.instance.formulation import Solution
from clusterhire.solvers.instance.optimisation import Optimisation
from clusterhire.solvers.optimising import optimisation_for
from clusterhire.solvers.request import PAPER_METHODS, Request, core_count
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.search.annealer import Annealer

_loaded: set[str] = set()
_loading = threading.Lock()


def _toy(longer: float = 1) -> Request:
    experts = [("a", 1, 1, "x"), ("b", 1, 1, "y"), ("c", 1, 1, "z")]
    toy = Problem(experts, [("p", 9, "x;y"), ("q", 8, "y;z")], 2, [("a", "b", 1), ("b", "c", longer)])
    return Request.of(toy, {"threads": 1, "iterations": 1})


def _toy_optimisation() -> Optimisation:
    return optimisation_for(_toy(), Objective(), Control())


def _distances() -> None:
    for request in (_toy(1), _toy(2)):  # links of one length and of two take different searches
        request.distances.communication(request.instance.people)


def _annealing() -> None:
    optimisation = _toy_optimisation()
    duals = Duals(0.0, optimisation.formulation.fee, 1.0, optimisation.formulation.fee, optimisation.formulation.fee)
    Annealer(optimisation, optimisation.formulation, duals, [Solution(ints(), ints())], 0).run_until(
        1, lambda _: None, bool
    )


def _pricing() -> None:
    optimisation = _toy_optimisation()
    optimisation.instance.leading_holders(
        Lagrangian(optimisation.instance, optimisation.formulation).improved(None, 1).merit, 1
    )
    optimisation.draft()


def _paper(method: str) -> Callable[[], object]:
    return lambda: baseline(_toy(), method, 0.5, bool)


# The search's kernels, the slowest to compile first.
_STEPS: dict[str, Callable[[], object]] = {
    "annealing": _annealing,
    "enumeration": lambda: branch_and_bound(_toy_optimisation(), 1e3),
    "expert-pick": _paper("expert-pick"),
    "project-pick": _paper("project-pick"),
    "pricing": _pricing,
    "distances": _distances,
}


def load_kernels(method: str, control: Control) -> None:
    """Compile a method's kernels or load them from the cache, by running each on a toy problem."""
    if method in _loaded:
        return
    steps = [_distances, _paper("project-pick"), _paper(method)] if method in PAPER_METHODS else list(_STEPS.values())
    with _loading, control.paused(), ExitStack() as cleanup:
        compiling = False

        def notice() -> None:
            nonlocal compiling
            if not compiling:
                compiling = True
                control.report(stage="compiling")
                _speed_up(cleanup, method not in PAPER_METHODS)

        with on_compile(notice):
            for step in steps:
                step()
    _loaded.add(method)


def _speed_up(cleanup: ExitStack, with_helper: bool) -> None:
    if gc.isenabled():  # the compiler makes millions of objects, and frees few
        gc.disable()
        cleanup.callback(gc.enable)
    if with_helper and core_count() > 1 and sys.executable:
        # A second process fills the cache from the other end of the list. Nothing depends on its success.
        command = [sys.executable, "-P", "-m", __name__]
        with open(os.devnull, "r+b") as nowhere:
            helper = subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
        cleanup.enter_context(helper)
        cleanup.callback(helper.kill)


if __name__ == "__main__":
    gc.disable()
    for _step in reversed(list(_STEPS.values())[1:]):
        _step()
