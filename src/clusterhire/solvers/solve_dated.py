"""Runs `search` and `exact` for a request with a calendar."""

import math

import numpy as np

from clusterhire.errors import InputError
from clusterhire.model.draft import Draft
from clusterhire.model.objective import Objective
from clusterhire.solvers.dated.exact import prove as prove_schedule
from clusterhire.solvers.dated.instance.optimisation import Aim, Scheduling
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
        raise InputError(
            f"Over dates, distance can be weighed among at most {MOST_PEOPLE_WITH_DISTANCE:,} people, and this problem "
            f"has {len(request.available):,}. Leave it out with --tradeoff 1, or plan one part of the firm."
        )
    if request.method == "exact":
        prove_schedule.check_size(request.agenda, request.weighs_distance)


def best(
    request: Request, objective: Objective, control: Control, start: Draft | None = None, known: Draft | None = None
) -> Outcome:
    """The best plan. `start` or `known` is a plan to search near, which may be broken."""
    return _optimised(request, _scheduling_for(request, objective, control), start or known)


def best_with_few_changes(
    request: Request, objective: Objective, control: Control, earlier: Draft, penalty: float
) -> Outcome:
    """Each new hire costs `penalty`, in money, and each start or task that stays as it was earns it."""
    scheduling = _scheduling_for(request, objective, control)
    agenda, aim, slip = scheduling.agenda, scheduling.aim, np.full(len(request.data.projects.names), -1)
    slip[earlier.projects] = earlier.slip
    aim.hire_charge[np.setdiff1d(np.arange(len(agenda.fee)), earlier.hired)] = 100 * penalty
    aim.start_charge[agenda.slips.items == slip[agenda.start_project]] = -100 * penalty
    aim.pair_charge[[pair for _, pair in scheduling.pairs_of(earlier)]] = -100 * penalty
    outcome = _optimised(request, scheduling, earlier)
    if outcome.draft is not None and request.is_small:  # a proof with the charges says nothing about the plain value
        ceiling = best(request, objective, control, outcome.draft).value_bound
        return outcome._replace(value_bound=min(outcome.value_bound or 0, ceiling or 0))
    return outcome


def any_plan(request: Request, control: Control) -> Outcome:
    scheduling = _scheduling_for(request, Objective(), control)
    scheduling.effort.work = pipeline.usual_work(request.agenda) * _EFFORT_FOR_ANY_PLAN
    pipeline.find_any(Search(scheduling, None, request.method == "exact"))
    return _outcome(scheduling)


def _scheduling_for(request: Request, objective: Objective, control: Control) -> Scheduling:
    agenda, asked, distances = request.agenda, request.primitives, request.distances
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
    aim = Aim.plain(agenda, scoring)
    aim.forced[:], aim.required[:] = asked.must_hire, asked.must_take
    effort = request.effort_under(control, pipeline.usual_work(agenda), pipeline.usual_patience(agenda))
    scheduling = Scheduling(agenda, aim, distances, effort, request.seed)
    if asked.contradict_each_other:
        scheduling.value_bound = -math.inf
    return scheduling


def _optimised(request: Request, scheduling: Scheduling, start: Draft | None) -> Outcome:
    pipeline.improve(Search(scheduling, start and scheduling.schedule_of(start), request.method == "exact"))
    return _outcome(scheduling)


def _outcome(scheduling: Scheduling) -> Outcome:
    if not scheduling.best.feasible:
        return Outcome(None, scheduling.impossible)
    aim, effort, proved = scheduling.aim, scheduling.effort, scheduling.proved
    ceiling = scheduling.earnings_bound if aim.has_charges else scheduling.value_bound
    is_profit = not (aim.has_charges or aim.scoring.per_distance)
    return Outcome(
        scheduling.draft(scheduling.best),
        proved,
        effort.control.cancelled_by or ("proof" if proved else effort.limit),
        proved and not aim.has_charges,
        None if aim.scoring.per_spend else (ceiling if is_profit else scheduling.earnings_bound) + 1e-3,
        ceiling,
    )
