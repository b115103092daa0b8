"""Gets the calendar's kernels ready. A small problem seldom needs them, so it waits until it does."""

import gc
import sys

import numpy as np

from clusterhire.model.primitives import Primitives
from clusterhire.model.problem import Problem, data_of
from clusterhire.solvers.dated.bounds.lagrangian import Relaxation, relaxation_for
from clusterhire.solvers.dated.bounds.relaxation import optimise_multipliers
from clusterhire.solvers.dated.bounds.teams import cheapest_teams
from clusterhire.solvers.dated.instance.build import instance_of
from clusterhire.solvers.dated.instance.formulation import DatedFormulation
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search.annealing_rounds import Chain, Outset
from clusterhire.solvers.dated.search.shortlisting import shortlist_for
from clusterhire.solvers.dated.search.workloads import settle_workloads
from clusterhire.solvers.runtime.compiling import get_ready
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.effort import Effort
from clusterhire.solvers.runtime.scoring import Scoring
from clusterhire.solvers.runtime.stopping import Stop


def _toy() -> tuple[DatedOptimisation, Relaxation]:
    data = data_of(Problem([("a", 1, 1, "x")], [("p", 9, "x", "2027-01-04", "2027-01-05")], calendar=True))
    instance = instance_of(data, Primitives(data))
    formulation = DatedFormulation.of(instance, Scoring(1.0, 1.0, 0.0, 1.0, np.inf, 0.0, np.inf), np.zeros(1, bool))
    return DatedOptimisation(instance, formulation, data.distances(), Effort(Control(), 1.0)), relaxation_for(
        instance, formulation
    )


def _annealing() -> None:
    optimisation, relaxation = _toy()
    chain = Chain(optimisation, shortlist_for(optimisation, relaxation), Outset(optimisation.empty), 2)
    chain.calls(0, 1.0, 1.0)[0][0]()
    chain.merge_lanes()


def _settling() -> None:
    optimisation, relaxation = _toy()
    chain = Chain(optimisation, shortlist_for(optimisation, relaxation), Outset(optimisation.empty))
    settle_workloads(chain.states[0], chain.runs[0], optimisation.instance.able, optimisation.instance.able_start)


def _pricing() -> None:
    optimise_multipliers(_toy()[1], Stop.after(1), 1)


def _teams() -> None:
    cheapest_teams(_toy()[1], np.zeros((1, 1)), 1.0, 1.0)


def load_team_kernel(control: Control) -> None:
    get_ready([_teams], control, None)


def load_schedule_kernels(control: Control) -> None:
    get_ready([_annealing, _settling, _pricing], control, [sys.executable, "-P", "-m", __name__])


if __name__ == "__main__":
    gc.disable()
    _pricing()
    _teams()
