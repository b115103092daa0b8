"""Prices people's time for the mean outcome. That gives a ceiling, a first guess, and one shortlist for all.

Each deal is taken to earn, and to need, only its chance's share. Any staffing of every outcome, averaged, is a solution
of that relaxed problem, so its Lagrangian bound is a ceiling on the mean value of any decision (Jensen's inequality).
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats
from clusterhire.solvers.dated.bounds.lagrangian import relaxation_for
from clusterhire.solvers.dated.bounds.relaxation import optimise_multipliers
from clusterhire.solvers.dated.instance.formulation import NO_LIMITS
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search.shortlist import Shortlist
from clusterhire.solvers.dated.search.shortlisting import shortlist_for
from clusterhire.solvers.forecast.choices import Choices
from clusterhire.solvers.runtime.rounds import run_round
from clusterhire.solvers.runtime.stopping import Stop

_MOST_STEPS = 600
_PACE = 0.6  # units of work in a second, as a share of annealing's
_LEAST_CHANCE = 1e-6


class Prices(NamedTuple):
    ceiling: float  # after the costs of hires and bids
    gain: Floats  # by subject: what choosing it is worth at these prices
    shortlist: Shortlist


def priced(choices: Choices, optimisation: DatedOptimisation, chance: Floats, until: float) -> Prices:
    """`chance` is by subject: the share of outcomes in which it is active, if it is chosen."""
    instance, effort, people = choices.instance, optimisation.effort, choices.people
    is_sure = choices.active(choices.fixed, np.ones(len(chance), bool))
    # A deal that cannot be won is priced as if it almost never were, which can only raise the ceiling.
    share, is_unlikely = np.maximum(chance[people:], _LEAST_CHANCE), chance[people:] < _LEAST_CHANCE
    cost = np.where(choices.fixed, 0, choices.cost)
    # A lag holds within each outcome, and says little of their mean.
    mean = replace(
        instance,
        profit=instance.profit - np.where(is_unlikely, 0, cost[people:] / share),
        fee=instance.fee + cost[:people],
        links=instance.links._replace(lags=instance.links.lags[:0]),
    )
    formulation = optimisation.formulation._replace(required=is_sure[people:] & ~is_unlikely, most=NO_LIMITS)
    relaxation = relaxation_for(mean, formulation, share)
    stop = Stop.after(max(1.0, _PACE * effort.work_for_one_until(until)))
    with ThreadPoolExecutor(1) as thread:
        run_round([(partial(optimise_multipliers, relaxation, stop, _MOST_STEPS), stop)], replace(effort), thread)
    best = np.full(len(share), -np.inf)
    np.maximum.at(best, instance.start_project, relaxation.margin)
    gain = np.concatenate((relaxation.people["income"] - mean.fee, chance[people:] * np.maximum(best, -1e18)))
    ceiling = float(relaxation.totals["lowest"][0] - choices.cost @ choices.fixed)
    everything = optimisation.formulation._replace(required=instance.can_start)
    shortlist = shortlist_for(replace(optimisation, formulation=everything), relaxation)
    return Prices(math.ceil(ceiling + 1e-9 * abs(ceiling)) if math.isfinite(ceiling) else ceiling, gain, shortlist)
