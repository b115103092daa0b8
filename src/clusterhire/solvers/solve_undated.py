"""Runs `search` and `exact` for a request with no calendar."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from clusterhire.model.draft import Draft
from clusterhire.model.objective import Objective
from clusterhire.solvers.baselines import baseline
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.effort import Effort
from clusterhire.solvers.runtime.outcome import Outcome
from clusterhire.solvers.runtime.scoring import Scoring
from clusterhire.solvers.undated.exact.fewest_moves import fewest_moves
from clusterhire.solvers.undated.exact.prove import MOST_ENTRIES, prove
from clusterhire.solvers.undated.exact.richest import prove_richest
from clusterhire.solvers.undated.instance.formulation import Formulation, Solution
from clusterhire.solvers.undated.instance.optimisation import Optimisation, usual_patience, usual_work
from clusterhire.solvers.undated.search.context import Search
from clusterhire.solvers.undated.search.pipeline import find_any, improve
from clusterhire.solvers.undated.search.stages import break_ties

_SEARCH_SHARE_OF_EXACT = 0.15  # it only has to give HiGHS a good start
_BEFORE_TIES = 0.9  # HiGHS does not see ties, so the end of a time limit is kept for the search
_BRANCHING_EFFORT_OF_EXACT = 20
_MOST_WORK_FOR_GREEDY = 3e8
_WORK_OF_A_QUICK_ANSWER = 2e6
_SECONDS_FOR_A_QUICK_PROOF = 2.0
_EFFORT_FOR_ANY_PLAN = 0.02  # naming a conflict takes many such searches


def optimisation_for(request: Request, objective: Objective, control: Control) -> Optimisation:
    instance, asked, unit = request.instance, request.primitives, request.distances.unit
    weights = 1.0, float(objective.net), 100.0 * objective.distance_price * unit * request.distances.present
    limited = asked.max_communication is not None and request.distances.present
    scoring = Scoring(
        *((0.0, 0.0, 1.0) if objective.closest_first and request.distances.present else weights),
        net=float(objective.net),
        budget=float(request.spend_limit),
        min_profit=float(asked.min_profit),
        max_communication=(asked.max_communication or 0) / unit if limited else math.inf,
    )
    forced = asked.must_hire[instance.people]
    required = asked.must_take[instance.projects]
    effort = request.effort_under(control, usual_work(instance), usual_patience(instance))
    formulation = Formulation(scoring, forced, np.zeros(len(instance.people)), required)
    optimisation = Optimisation(instance, formulation, request.distances, effort, request.seed)
    if asked.contradict_each_other:
        optimisation.value_bound = -math.inf
    return optimisation


def best(
    request: Request, objective: Objective, control: Control, start: Draft | None = None, known: Draft | None = None
) -> Outcome:
    """The best plan. `start` is a plan to search near, which may be broken; `known` is a valid one."""
    optimisation = optimisation_for(request, objective, control)
    if known is not None and not optimisation.impossible:
        optimisation.offer_draft(known)
    _optimise(request, optimisation, start)
    richest = prove_richest(optimisation) if request.is_small and optimisation.best.feasible else None
    return _outcome(optimisation)._replace(richest=richest)


def best_with_few_changes(
    request: Request, objective: Objective, control: Control, earlier: Draft, penalty: float
) -> Outcome:
    """Each person hired or let go costs `penalty`, in money."""
    optimisation = optimisation_for(request, objective, control)
    # Where closeness comes first, the value is in units of distance.
    by_profit = optimisation.formulation.scoring.per_profit
    charge = 100 * penalty if by_profit else penalty / objective.distance_price / request.distances.unit
    optimisation.formulation.hire_charge[:] = np.where(np.isin(request.instance.people, earlier.hired), -charge, charge)
    _optimise(request, optimisation, earlier)
    outcome = _outcome(optimisation)
    return outcome._replace(draft=fewest_moves(optimisation, earlier)) if outcome.draft else outcome


def quick_answer(request: Request, control: Control, start: Draft, least_spend: bool, with_proof: bool) -> Outcome:
    """The most profit, or the least spend, whatever the distances. It is for questions with little left to decide."""
    optimisation = optimisation_for(request, Objective(), control)
    optimisation.effort.work = _WORK_OF_A_QUICK_ANSWER
    if least_spend:
        optimisation.formulation = optimisation.formulation.changed(per_profit=0.0, per_spend=1.0)
    improve(Search(optimisation, (_start_from(optimisation, start),)))
    if with_proof and not optimisation.settled and 10 * len(request.instance.holders.items) < MOST_ENTRIES:
        deadline = control.seconds + _SECONDS_FOR_A_QUICK_PROOF
        prove(optimisation, lambda: optimisation.effort.should_stop() or control.seconds > deadline)
    return _outcome(optimisation)


def any_plan(request: Request, control: Control) -> Outcome:
    optimisation = optimisation_for(request, Objective(), control)
    optimisation.effort.work = usual_work(request.instance) * _EFFORT_FOR_ANY_PLAN
    find_any(Search(optimisation))
    if request.method == "exact" and not optimisation.best.feasible and not optimisation.impossible:
        prove(optimisation, lambda: optimisation.best.feasible or optimisation.effort.should_stop())
    return _outcome(optimisation)


def _outcome(optimisation: Optimisation) -> Outcome:
    if not optimisation.best.feasible:
        return Outcome(None, optimisation.impossible)
    plain, proved = not optimisation.formulation.hire_charge.any(), optimisation.proved
    is_value = plain and optimisation.formulation.scoring.per_profit == 1
    return Outcome(
        optimisation.draft(),
        proved,
        optimisation.control.cancelled_by or ("proof" if proved else optimisation.effort.limit),
        # Closest first, the value is proved only once the profit among the closest teams is too.
        plain and proved and (is_value or optimisation.ties_settled),
        optimisation.profit_bound if optimisation.profit_bound < math.inf else None,
        optimisation.value_bound if is_value else None,
    )


def _start_from(optimisation: Optimisation, draft: Draft) -> Solution:
    """What is left of a plan in this instance. It may not be staffable."""
    instance, budget = optimisation.instance, optimisation.formulation.scoring.budget
    projects = np.isin(instance.projects, draft.projects) & instance.within_reach(budget)
    return Solution(np.flatnonzero(np.isin(instance.people, draft.hired)), np.flatnonzero(projects))


def _optimise(request: Request, optimisation: Optimisation, start: Draft | None) -> None:
    def greedy_plans(should_stop: Callable[[], bool]) -> Iterator[Draft]:
        # They search the network once for each person considered, which on a huge one would take hours.
        quick = len(request.instance.requirements) * request.distances.work_per_source < _MOST_WORK_FOR_GREEDY
        for method in ("project-pick", "expert-pick") if start is None and quick else ():
            yield baseline(request, method, request.paper_tradeoff, should_stop)

    if optimisation.impossible:
        return
    search = Search(optimisation, () if start is None else (_start_from(optimisation, start),), greedy_plans)
    if request.method == "search":
        improve(search)
    else:
        search.share, search.branching_effort = _SEARCH_SHARE_OF_EXACT, _BRANCHING_EFFORT_OF_EXACT
        improve(search)
        ties_matter = optimisation.distances.present and not optimisation.formulation.scoring.per_distance
        if not optimisation.settled:
            prove(optimisation, partial(optimisation.effort.out_of_time, _BEFORE_TIES if ties_matter else 1.0))
        if (
            optimisation.proved
            and not optimisation.ties_settled
            and optimisation.formulation.scoring.per_profit == 0
            and not optimisation.formulation.hire_charge.any()
        ):
            _prove_richest_of_the_closest(optimisation)
    break_ties(search)


def _prove_richest_of_the_closest(optimisation: Optimisation) -> None:
    """Where closeness comes first, profit is still part of the value, so it needs its own proof."""
    closest, net = optimisation.best, optimisation.formulation.scoring.net
    formulation = optimisation.formulation.changed(
        per_profit=1.0, per_spend=net, per_distance=0.0, max_communication=closest.communication
    )
    effort = Effort(optimisation.control.part(), optimisation.effort.work, optimisation.effort.threads)
    second = Optimisation(optimisation.instance, formulation, optimisation.distances, effort)
    second.offer(closest.team, closest.projects)
    prove(second, second.effort.should_stop)
    optimisation.offer(second.best.team, second.best.projects)
    optimisation.ties_settled = second.proved
