"""Runs `search` and `exact` for a request."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from clusterhire.model.evaluate import Draft
from clusterhire.model.objective import Objective
from clusterhire.model.values import cents
from clusterhire.solvers.baselines import baseline
from clusterhire.solvers.exact.prove import prove
from clusterhire.solvers.instance.formulation import Formulation, Scoring, Solution
from clusterhire.solvers.instance.optimisation import WORK_PER_ITERATION, Optimisation, usual_work
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.search.stages import Search

_SEARCH_SHARE_OF_EXACT = 0.15
_PATIENCE_OF_EXACT = 20
_MOST_WORK_FOR_RIVALS = 3e8


def optimisation_for(request: Request, objective: Objective, control: Control) -> Optimisation:
    instance, rules, unit = request.instance, request.constraints, request.distances.unit
    weights = 1.0, float(objective.net), 100.0 * objective.distance_price * unit * request.distances.present
    limited = rules.max_communication is not None and request.distances.present
    scoring = Scoring(
        *((0.0, 0.0, 1.0) if objective.closest_first and request.distances.present else weights),
        net=float(objective.net),
        budget=float(request.budget),
        min_profit=float(cents(rules.min_profit or 0)),
        max_communication=(rules.max_communication or 0) / unit if limited else math.inf,
    )
    forced = np.isin(instance.people, request.experts_named(rules.hire))
    required = np.isin(instance.projects, request.projects_named(rules.require))
    work = None if control.time_limit is not None else usual_work(instance) * request.effort
    if request.iterations is not None:
        work = float(request.iterations * WORK_PER_ITERATION)
    formulation = Formulation(scoring, forced, np.zeros(len(instance.people)), required)
    optimisation = Optimisation(instance, formulation, request.distances, control, work, request.seed, request.threads)
    if set(rules.hire) & set(rules.exclude) or set(rules.require) & set(rules.skip):
        optimisation.value_bound = -math.inf
    return optimisation


def optimise(
    request: Request, optimisation: Optimisation, starts: list[Solution] | None = None, against_greedy: bool = True
) -> None:
    def rivals(should_stop: Callable[[], bool]) -> Iterator[Draft]:
        # They search the network once for each person considered, which on a huge one would take hours.
        quick = len(request.instance.requirements) * request.distances.work_per_source < _MOST_WORK_FOR_RIVALS
        for method in ("project-pick", "expert-pick") if against_greedy and quick else ():
            yield baseline(request, method, request.paper_tradeoff, should_stop)

    if optimisation.impossible:
        return
    search = Search(optimisation, starts or ())
    if request.method == "search":
        search.optimise(1.0, rivals)
    else:
        search.optimise(_SEARCH_SHARE_OF_EXACT, rivals, _PATIENCE_OF_EXACT)
        # With a time limit, the last part is kept for ties, which HiGHS does not see.
        spare = (
            0.9
            if optimisation.work is None
            and optimisation.distances.present
            and not optimisation.formulation.scoring.per_distance
            else math.inf
        )
        if not optimisation.proved and not optimisation.impossible:
            prove(optimisation, lambda: optimisation.should_stop() or optimisation.work_until(spare) < 0)
        if (
            optimisation.proved
            and not optimisation.ties_settled
            and optimisation.formulation.scoring.per_profit == 0
            and not optimisation.formulation.fee.any()
        ):
            _prove_richest_of_the_closest(optimisation)
    search.break_ties()


def _prove_richest_of_the_closest(optimisation: Optimisation) -> None:
    """Where closeness comes first, profit is still part of the value, so it needs its own proof."""
    best, net = optimisation.best, optimisation.formulation.scoring.net
    formulation = optimisation.formulation.changed(
        per_profit=1.0, per_spend=net, per_distance=0.0, max_communication=best.communication
    )
    second = Optimisation(
        optimisation.instance, formulation, optimisation.distances, optimisation.control.part(), optimisation.work
    )
    second.offer(best.team, best.projects)
    prove(second, second.should_stop)
    optimisation.offer(second.best.team, second.best.projects)
    optimisation.ties_settled = second.proved
