"""Runs `search` and `exact` for a request with a calendar."""

import math
from dataclasses import replace

import numpy as np

from clusterhire.errors import InputError
from clusterhire.messages import Message, Remedy
from clusterhire.model.calendar import FULL_DAY
from clusterhire.model.draft import Draft
from clusterhire.model.objective import Objective
from clusterhire.solvers.dated.exact import prove as prove_schedule
from clusterhire.solvers.dated.instance import aims
from clusterhire.solvers.dated.instance.drafts import draft_of, placements_like, schedule_of
from clusterhire.solvers.dated.instance.formulation import DatedFormulation
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search import pipeline
from clusterhire.solvers.dated.search.context import Search
from clusterhire.solvers.request import Request
from clusterhire.solvers.runtime.control import Control
from clusterhire.solvers.runtime.outcome import Outcome
from clusterhire.solvers.runtime.scoring import Scoring

MOST_PEOPLE_WITH_DISTANCE = 15_000  # the search keeps every distance
_EFFORT_FOR_ANY_PLAN = 0.02  # naming a conflict takes many such searches
_EFFORT_FOR_A_CEILING, _EFFORT_NEAR_A_PLAN = 0.1, 0.125
_EFFORT_NEAR_PARTS = 0.08  # it takes as long, since work on parts is slower
_LEAST_SHARE_FOR_AN_AIM, _SHARES = 0.2, {"taken": 0.3, "open": 0.85}  # of what is left; the most, where all is required
_SHARE_FOR_THE_RICHEST = 0.06
_STAGES = {"taken": "keeping incumbents", "open": "staffing signed work"}


def check_size(request: Request) -> None:
    if request.weighs_distance and len(request.available) > MOST_PEOPLE_WITH_DISTANCE:
        text = (
            f"Over dates, distance can be weighed among at most {MOST_PEOPLE_WITH_DISTANCE:,} people, and this problem "
            f"has {len(request.available):,}. Leave it out with "
        )
        raise InputError(Message("too-large", text, Remedy("tradeoff", "1"), ", or plan one part of the firm."))
    if request.method == "exact":
        prove_schedule.check_size(request.dated_instance, request.weighs_distance)


def needs_no_search(request: Request) -> bool:
    """Whether HiGHS alone usually settles it, so that the search need not be compiled."""
    return prove_schedule.has_few_ties(request.dated_instance, request.weighs_distance)


def best(
    request: Request, objective: Objective, control: Control, start: Draft | None = None, known: Draft | None = None
) -> Outcome:
    """The best plan. `start` or `known` is a plan to search near, which may be broken."""
    if not (request.prices_closeness and objective.distance_price and request.distances.present):
        return _optimised(request, optimisation_for(request, objective, control), start or known)
    optimisation = optimisation_for(request, objective, control.part(1 - _SHARE_FOR_THE_RICHEST, is_heard=True))
    outcome = _optimised(request, optimisation, start or known)
    if outcome.draft is None or control.should_stop() or not optimisation.best.rank[1]:
        return outcome
    return outcome._replace(richest=_richest(request, objective, optimisation, control))


def _richest(request: Request, objective: Objective, close: DatedOptimisation, control: Control) -> Draft:
    """A short search from the plan, with distance free. It does as well as that plan on the aims before value."""
    free = optimisation_for(request, replace(objective, distance_price=0.0), control.part(1, "pricing closeness"))
    free.formulation = free.formulation._replace(most=close.formulation.most)
    free.effort.work = free.effort.work and _SHARE_FOR_THE_RICHEST * free.effort.work
    free.effort.may_use_highs = request.is_small
    pipeline.improve(Search(free, close.best, False, close.best, has_ties=False))
    best = free.best if free.best.feasible else close.best
    return draft_of(free.instance, best, free.hired(best))


def best_with_few_changes(
    request: Request, objective: Objective, control: Control, earlier: Draft, penalty: float
) -> Outcome:
    """Each new hire costs `penalty`, in money, and each start or task that stays as it was earns it."""
    is_usual = request.effort == 1 and request.is_local and not request.is_small
    effort = _EFFORT_NEAR_PARTS if request.dated_instance.has_parts else _EFFORT_NEAR_A_PLAN
    optimisation = optimisation_for(request.with_effort(effort) if is_usual else request, objective, control)
    instance, slip = optimisation.instance, np.full(len(request.data.projects.names), -1)
    slip[earlier.projects] = earlier.slip
    is_new = ~np.isin(np.arange(len(instance.fee)), [*earlier.hired, instance.open_person])
    same_start = instance.slips.items == slip[instance.start_project]
    optimisation.formulation = optimisation.formulation.with_change_penalties(
        instance, 100 * penalty, is_new, same_start, placements_like(instance, earlier)
    )
    outcome = _optimised(request, optimisation, earlier)
    if outcome.draft is not None and request.is_small:  # a proof with the penalties says nothing about the plain value
        ceiling = best(request, objective, control, outcome.draft).value_bound
        return outcome._replace(value_bound=min(outcome.value_bound or 0, ceiling or 0))
    return outcome


def with_ceiling(request: Request, objective: Objective, control: Control, draft: Draft) -> Outcome:
    """A short search gives the ceiling, among plans that do as well as this one on the aims before value."""
    optimisation = optimisation_for(request.with_effort(_EFFORT_FOR_A_CEILING), objective, control)
    schedule, formulation = schedule_of(optimisation.instance, draft), optimisation.formulation
    own = optimisation.shortfall(schedule)
    held = aims.aims_before_value(optimisation.instance, request.data.terms.open_rate is not None)
    optimisation.formulation = formulation._replace(
        most=formulation.most._replace(**{aim: getattr(own, aim) for aim in held})
    )
    pipeline.improve(Search(optimisation, schedule, False, schedule, has_ties=False))
    outcome = _outcome(optimisation)
    return outcome._replace(draft=draft, optimal=False, may_be_optimal=False, stopped_by="finished")


def any_plan(request: Request, control: Control) -> Outcome:
    optimisation = optimisation_for(request, Objective(), control)
    optimisation.effort.work = pipeline.usual_work(request.dated_instance) * _EFFORT_FOR_ANY_PLAN
    pipeline.find_any(Search(optimisation, None, request.method == "exact"))
    return _outcome(optimisation)


def optimisation_for(request: Request, objective: Objective, control: Control) -> DatedOptimisation:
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
    formulation = DatedFormulation.of(instance, scoring, np.append(asked.must_hire, False)[: len(instance.fee)])
    effort = request.effort_under(control, pipeline.usual_work(instance), pipeline.usual_patience(instance))
    effort.may_use_highs = not request.is_quick
    optimisation = DatedOptimisation(instance, formulation, distances, effort, request.seed)
    if asked.contradict_each_other or request.overload:
        optimisation.value_bound = -math.inf
    return optimisation


def _optimised(request: Request, optimisation: DatedOptimisation, start: Draft | None) -> Outcome:
    near, fallback, all_proved = start and schedule_of(optimisation.instance, start), None, True
    for aim in aims.aims_before_value(optimisation.instance, request.data.terms.open_rate is not None):
        if optimisation.impossible:
            break
        earlier = _for_aim(optimisation, aim)
        begin = near if fallback is None else fallback
        pipeline.improve(Search(earlier, begin, request.method == "exact", has_ties=False, is_aim=True))
        optimisation.effort.after(earlier.effort)
        if not earlier.best.feasible:
            return Outcome(None, earlier.impossible)
        fallback, all_proved = earlier.best, all_proved and earlier.proved
        reached = {aim: getattr(earlier.shortfall(fallback), aim)}
        optimisation.formulation = optimisation.formulation._replace(most=earlier.formulation.most._replace(**reached))
    search = Search(optimisation, near, request.method == "exact", fallback)
    if start and near and request.is_local and not request.is_small:
        search.is_local, search.moved = True, np.isin(np.arange(len(near.start)), start.projects) & (near.start < 0)
        search.newcomers = np.setdiff1d(request.experts_named(request.constraints.hire), start.hired)
    pipeline.improve(search)
    outcome = _outcome(optimisation)
    if all_proved or outcome.draft is None:
        return outcome
    stopped_by = optimisation.effort.control.cancelled_by or optimisation.effort.limit
    return outcome._replace(stopped_by=stopped_by, optimal=False, may_be_optimal=False)


def _for_aim(optimisation: DatedOptimisation, aim: aims.Aim) -> DatedOptimisation:
    """Its share of the effort grows with the share of the work that is required, since less is then left to choose."""
    whole, formulation = optimisation.instance, optimisation.formulation
    instance, scoring = aims.for_aim(whole, formulation.scoring, aim)
    own = DatedFormulation.of(instance, scoring, formulation.forced, formulation.most)._replace(
        thrift=aims.thrift(whole)
    )
    required = int(whole.seats_by_project @ whole.required) / max(1, int(whole.seats_by_project @ whole.can_start))
    share = _LEAST_SHARE_FOR_AN_AIM + (_SHARES[aim] - _LEAST_SHARE_FOR_AN_AIM) * min(1.0, required) ** 2
    effort = optimisation.effort.part(share, _STAGES[aim])
    earlier = DatedOptimisation(instance, own, optimisation.distances, effort, optimisation.seed)
    earlier.resolution = aims.resolution(whole)
    earlier.value_bound = -aims.DAY * whole.least_taken / FULL_DAY if aim == "taken" else 0.0
    return earlier


def _outcome(optimisation: DatedOptimisation) -> Outcome:
    if not optimisation.best.feasible:
        return Outcome(None, optimisation.impossible)
    formulation, effort, proved = optimisation.formulation, optimisation.effort, optimisation.proved
    ceiling = optimisation.plain_bound if formulation.has_change_penalties else optimisation.value_bound
    is_profit = not (
        formulation.has_change_penalties or formulation.scoring.per_distance or optimisation.instance.has_charges
    )
    return Outcome(
        draft_of(optimisation.instance, optimisation.best, optimisation.hired(optimisation.best)),
        proved,
        effort.control.cancelled_by or ("proof" if proved else effort.limit),
        proved and not formulation.has_change_penalties,
        None if formulation.scoring.per_spend else (ceiling if is_profit else optimisation.profit_bound) + 1e-3,
        ceiling,
    )
