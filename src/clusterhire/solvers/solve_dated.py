"""Runs `search` and `exact` for a request with a calendar."""

import math

import numpy as np

from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.model.draft import Draft
from clusterhire.model.objective import Objective
from clusterhire.solvers.dated.exact import prove as prove_schedule
from clusterhire.solvers.dated.instance.formulation import DatedFormulation
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search import pipeline
from clusterhire.solvers.dated.search.stages import Search
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.outcome import Outcome
from clusterhire.solvers.runtime.scoring import Scoring

MOST_PEOPLE_WITH_DISTANCE = 15_000  # the search keeps every distance
_EFFORT_FOR_ANY_PLAN = 0.02  # naming a conflict takes many such searches


def check_size(request: Request) -> None:
    if request.weighs_distance and len(request.available) > MOST_PEOPLE_WITH_DISTANCE:
        text = (
            f"Over dates, distance can be weighed among at most {MOST_PEOPLE_WITH_DISTANCE:,} people, and this problem "
            f"has {len(request.available):,}. Leave it out with "
        )
        raise InputError(Message("too-large", text, Remedy("tradeoff", "1"), ", or plan one part of the firm."))
    if request.method == "exact":
        prove_schedule.check_size(request.dated_instance, request.weighs_distance)


def best(
    request: Request, objective: Objective, control: Control, start: Draft | None = None, known: Draft | None = None
) -> Outcome:
    """The best plan. `start` or `known` is a plan to search near, which may be broken."""
    return _optimised(request, _optimisation_for(request, objective, control), start or known)


def best_with_few_changes(
    request: Request, objective: Objective, control: Control, earlier: Draft, penalty: float
) -> Outcome:
    """Each new hire costs `penalty`, in money, and each start or task that stays as it was earns it."""
    optimisation = _optimisation_for(request, objective, control)
    instance, slip = optimisation.instance, np.full(len(request.data.projects.names), -1)
    slip[earlier.projects] = earlier.slip
    is_new, same_pair = ~np.isin(np.arange(len(instance.fee)), earlier.hired), np.zeros(len(instance.pay), bool)
    same_pair[[pair for _, pair in optimisation.pairs_of(earlier)]] = True
    same_start = instance.slips.items == slip[instance.start_project]
    optimisation.formulation = optimisation.formulation.with_change_penalties(
        100 * penalty, is_new, same_start, same_pair
    )
    outcome = _optimised(request, optimisation, earlier)
    if outcome.draft is not None and request.is_small:  # a proof with the penalties says nothing about the plain value
        ceiling = best(request, objective, control, outcome.draft).value_bound
        return outcome._replace(value_bound=min(outcome.value_bound or 0, ceiling or 0))
    return outcome


def any_plan(request: Request, control: Control) -> Outcome:
    optimisation = _optimisation_for(request, Objective(), control)
    optimisation.effort.work = pipeline.usual_work(request.dated_instance) * _EFFORT_FOR_ANY_PLAN
    pipeline.find_any(Search(optimisation, None, request.method == "exact"))
    return _outcome(optimisation)


def _optimisation_for(request: Request, objective: Objective, control: Control) -> DatedOptimisation:
    instance, asked, distances = request.dated_instance, request.primitives, request.distances
    limited = asked.max_communication is not None and distances.present
    scoring = Scoring(
        per_profit=1.0,
        per_spend=float(objective.net),
        per_distance=100.0 * objective.distance_price * distances.unit * distances.present,
        net=float(objective.net),
        budget=float(request.spend_limit) if request.spend_limit < request.data.most_spend else math.inf,
        min_profit=float(asked.min_profit),
        max_communication=(asked.max_communication or 0) / distances.unit if limited else math.inf,
    )
    formulation = DatedFormulation.of(instance, scoring, asked.must_hire)
    effort = request.effort_under(control, pipeline.usual_work(instance), pipeline.usual_patience(instance))
    optimisation = DatedOptimisation(instance, formulation, distances, effort, request.seed)
    if asked.contradict_each_other:
        optimisation.value_bound = -math.inf
    return optimisation


def _optimised(request: Request, optimisation: DatedOptimisation, start: Draft | None) -> Outcome:
    pipeline.improve(Search(optimisation, start and optimisation.schedule_of(start), request.method == "exact"))
    return _outcome(optimisation)


def _outcome(optimisation: DatedOptimisation) -> Outcome:
    if not optimisation.best.feasible:
        return Outcome(None, optimisation.impossible)
    formulation, effort, proved = optimisation.formulation, optimisation.effort, optimisation.proved
    ceiling = optimisation.earnings_bound if formulation.has_change_penalties else optimisation.value_bound
    is_profit = not (
        formulation.has_change_penalties or formulation.scoring.per_distance or optimisation.instance.has_charges
    )
    return Outcome(
        optimisation.draft(optimisation.best),
        proved,
        effort.control.cancelled_by or ("proof" if proved else effort.limit),
        proved and not formulation.has_change_penalties,
        None if formulation.scoring.per_spend else (ceiling if is_profit else optimisation.profit_bound) + 1e-3,
        ceiling,
    )
