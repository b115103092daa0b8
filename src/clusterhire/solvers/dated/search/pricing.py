"""The stage that finds the Lagrange multipliers. They give the ceiling, and say which work and people are promising."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from clusterhire.solvers.dated.bounds.lagrangian import Relaxation, is_large
from clusterhire.solvers.dated.bounds.relaxation import optimise_in_two_lanes, optimise_multipliers
from clusterhire.solvers.dated.bounds.teams import ceiling_with, cheapest_teams, pulls
from clusterhire.solvers.dated.search.context import Search
from clusterhire.solvers.dated.search.shortlisting import link_densities
from clusterhire.solvers.dated.search.warm_up import load_team_kernel
from clusterhire.solvers.runtime.rounds import run_round
from clusterhire.solvers.runtime.stopping import Stop

_MOST_STEPS = 1500
_PACE = 0.6  # its units of work in a second, as a share of annealing's
# For a slot of a large problem. The least gives a few steps, and enough gives the few dozen that help a search most.
_LEAST_WORK, _ENOUGH_WORK, _MOST_SHARE = 200.0, 1400.0, 0.4
_SHARE_IN_A_HURRY = 0.12
_SHARE_BEFORE_DISTANCE, _SHARE_FOR_TEAMS = 0.2, 0.1
_LAST_LOOK = 4.0  # gets this many times the work of the others, since its ceiling is the one that counts
_ROUNDS, _PULL = 3, 0.5  # the second is the share of a distance that each of the two people is charged


def price(search: Search, until: float) -> None:
    optimisation, effort = search.optimisation, search.optimisation.effort
    if optimisation.ties_settled or effort.should_stop() or (optimisation.proved and not search.has_ties):
        return
    relaxation, per_distance = search.relaxation, optimisation.formulation.scoring.per_distance
    if is_large(optimisation.instance) and search.has_ties and not search.is_exact:
        wanted = _ENOUGH_WORK * _live_slots(search) / max(1.0, effort.work_for_one_until(1))
        until = max(min(until, _SHARE_IN_A_HURRY) if search.is_hurried else until, min(wanted, _MOST_SHARE))
    until *= 1 - 0.7 * max(link_densities(optimisation.instance))  # among many links they guide the search less well
    with_distance = bool(per_distance and len(optimisation.table))
    if with_distance:
        load_team_kernel(effort.control)
    effort.control.report(stage="pricing")
    _optimise(search, until, _SHARE_BEFORE_DISTANCE if with_distance else 1.0)
    optimisation.limit_earnings(_in_cents(float(relaxation.totals["lowest"][0])))
    if not with_distance or search.is_over:
        return
    _price_distance(search, until)


def _price_distance(search: Search, until: float) -> None:
    """Teams are too slow to find in every step. So between two looks at them, charges stand in for their distances."""
    optimisation, effort, plain = search.optimisation, search.optimisation.effort, search.relaxation
    instance, price = optimisation.instance, optimisation.formulation.scoring.per_distance
    rounds = 1 if is_large(instance) or search.is_local else _ROUNDS
    work, pull = _SHARE_FOR_TEAMS * effort.work_for_one_until(until), np.zeros(len(instance.pay))
    for done in range(rounds + 1):
        _look(plain)
        optimisation.limit_earnings(_in_cents(float(plain.totals["ceiling"][0])))
        own = 0.0 if effort.should_stop() else work * (_LAST_LOOK if done == rounds else 1)
        costs, teams = cheapest_teams(plain, optimisation.table, price, own)
        ceiling, margin = ceiling_with(plain, instance.start_project, -costs), plain.margin - costs
        optimisation.limit_value(ceiling + 1e-9 * abs(ceiling) + 1e-3)
        if done == rounds or search.is_over:
            _look(search.relaxation)  # the search goes by the charges too
            if not is_large(instance):  # it then has the time to try the starts whose teams seem far apart
                plain.margin[:] += costs
            return
        best, has_a_start = np.full((len(instance.profit), teams.shape[1]), -1), instance.slips.sizes() > 0
        best[has_a_start] = teams[np.lexsort((-margin, instance.start_project))[instance.slips.start[:-1][has_a_start]]]
        pull += (_PULL * price * pulls(instance, optimisation.table, best) - pull) / (done + 1)
        _look(charged := plain._replace(charge=plain.charge + pull))
        rest = np.subtract(charged.margin, margin, out=np.zeros(len(margin)), where=np.isfinite(margin))
        search.relaxation = charged._replace(start_charge=plain.start_charge + rest)
        plain.totals["lowest"] = math.inf
        _optimise(search, until, (1 - _SHARE_FOR_TEAMS) / (rounds - done))


def _look(relaxation: Relaxation) -> None:
    """Work out the margins and the ceiling at the present multipliers."""
    optimise_multipliers(relaxation, Stop.after(1), 0)
    relaxation.use[:], relaxation.clique_use[:], relaxation.share_before[:] = 0.0, 0.0, 0.0


def _optimise(search: Search, until: float, share: float) -> None:
    effort, relaxation = search.optimisation.effort, search.relaxation
    steps = int(_MOST_STEPS * share)
    stop = Stop.after(max(1.0, share * effort.work_for_one_until(until) * _PACE))
    call = partial(optimise_multipliers, relaxation, stop, steps)
    if is_large(search.optimisation.instance):
        seconds = math.inf if effort.work is not None else max(1e-3, stop.work / _PACE / effort.work_per_second)
        steps *= effort.work_for_one_until(until) > _LEAST_WORK * _live_slots(search)
        call = partial(optimise_in_two_lanes, relaxation, stop, steps, effort.threads, seconds)
    speed = effort.work_per_second
    with ThreadPoolExecutor(1) as thread:
        run_round([(call, stop)], effort, thread)
    effort.work_per_second = speed  # one thread's pricing says little of how fast all will anneal


def _live_slots(search: Search) -> int:
    instance = search.optimisation.instance
    return int(instance.possible[instance.starts.items].sum())


def _in_cents(ceiling: float) -> float:
    return math.floor(ceiling + 1e-9 * abs(ceiling) + 1e-3) if np.isfinite(ceiling) else ceiling
