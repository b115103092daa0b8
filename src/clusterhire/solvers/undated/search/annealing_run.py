"""One run of simulated annealing, as an adaptive large neighbourhood search (Ropke and Pisinger, 2006).

Each trial applies one of `operators` and is rolled back unless Metropolis's rule accepts it. The plan may break the
budget, the minimum profit and the cap on communication cost, against penalties that adapt (see
`totals.penalised_value`). Only a plan within all three is kept as the run's best.
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints
from clusterhire.compiled import Records, borrow, inline, inner, kernel
from clusterhire.solvers.runtime.acceptance import cooled, least_gain
from clusterhire.solvers.runtime.scoring import Scoring, outranks, rank_of
from clusterhire.solvers.runtime.selection import Tally, choose, update_odds
from clusterhire.solvers.runtime.stopping import Stop, goes_on
from clusterhire.solvers.undated.search.operators import apply_operator
from clusterhire.solvers.undated.search.repair import hire_until_staffed, prune, update_estimates
from clusterhire.solvers.undated.search.state import TAKEN, TEAM, State, commit, current_value, hire, roll_back, take


class Preset(NamedTuple):
    """The parameters of one annealing run."""

    start_temperature: float  # both temperatures are multiples of an average member's marginal cost
    final_temperature: float
    slack_reward: float  # what a unit of room under a limit earns, as a share of the penalty for a unit over it
    soft_margin: float  # how far a limit can be broken before its penalty gets steep, in average projects
    adaptation_rate: float  # the share by which a penalty rises in each trial that breaks its limit


class Run(NamedTuple):
    """One run's instructions, and the arrays in which it leaves its best plan."""

    scoring: Scoring
    team: Ints  # to start from
    projects: Ints
    stop: Stop
    preset: Preset
    forget_start: bool  # report the best plan that it moved to, even if that is worse than its start
    least_penalty: Floats  # against the budget, the minimum profit and the communication limit
    tallies: Records[Tally]
    best: Array  # the best plan's TEAM and TAKEN lists, each ended by -1
    best_rank: Floats


@inline
def _adapted(penalty: float, broken: bool, least: float, rate: float) -> float:
    """A penalty rises while its limit is broken and falls while it is kept, so that the run keeps crossing it."""
    return min(1e7 * least, max(least, penalty * (1 + rate if broken else 1 - rate * 0.6)))


@inner
def _adapt_weights(state: State, least: Floats, rate: float) -> None:
    """Adapt the three penalties, and from them the weights of spend and distance in a marginal cost."""
    now = state.now[0]
    now.budget_penalty = _adapted(now.budget_penalty, now.spend > now.budget, least[0], rate)
    now.profit_penalty = _adapted(now.profit_penalty, now.profit < now.min_profit, least[1], rate)
    now.distance_penalty = _adapted(now.distance_penalty, now.communication > now.max_communication, least[2], rate)
    slope = (1 + now.slack_reward) / 2
    now.spend_weight = now.per_spend + slope * now.budget_penalty
    now.distance_weight = now.per_distance + slope * now.distance_penalty


@inner
def _keep_if_best(state: State, run: Run) -> None:
    now, best = state.now[0], run.best_rank
    rank = rank_of(run.scoring, now.profit, now.spend, now.communication, now.charges)
    if outranks(rank, (best[0], best[1], best[2], best[3])):
        best[0], best[1], best[2], best[3] = rank
        for at in range(now.team):
            run.best[TEAM, at] = state.lists[TEAM, at]
        for at in range(now.taken):
            run.best[TAKEN, at] = state.lists[TAKEN, at]
        run.best[TEAM, now.team] = run.best[TAKEN, now.taken] = -1


@kernel
def anneal(state: State, run: Run) -> None:
    """Start from an empty `State`. It does nothing if the required projects cannot be staffed."""
    _start(borrow(state), borrow(run))


@inner
def _start(state: State, run: Run) -> None:
    state.now[0].trial = 1
    _adapt_weights(state, run.least_penalty, 0.0)
    for expert in run.team:
        hire(state, expert)
        commit(state)
    for project in run.projects:
        take(state, project)
    update_estimates(state)
    if not hire_until_staffed(state):
        return
    prune(state)
    commit(state)
    _keep_if_best(state, run)
    _cool(state, run)


@inner
def _cool(state: State, run: Run) -> None:
    """Make trials until the run's work is spent, lowering the temperature as it goes."""
    now, counts, preset = state.now[0], state.staffing.counts[0], run.preset
    started, start_value = counts.work, run.best_rank[0]
    next_estimate, temperature, scale, left_start = 0, 0.0, 0.0, False
    while goes_on(run.stop, counts.work - started):
        if now.trial % 32 == 1:
            done = (counts.work - started) / run.stop.work
            marginal_costs = now.spend_weight * max(now.spend, 1) + 2 * now.distance_weight * now.communication
            mean_cost = marginal_costs / max(1, now.team)
            scale = 0.95 * scale + 0.05 * mean_cost if scale else mean_cost + 1e-9
            temperature = scale * cooled(preset.start_temperature, preset.final_temperature, done)
            if done > 0.2 and not left_start:
                # The caller already has the start, and a different good plan adds variety to the elite.
                left_start = True
                if run.best_rank[0] == start_value and run.forget_start:
                    run.best_rank[0] = -np.inf
            if now.trial % 256 == 1:
                update_odds(run.tallies)
            if counts.work > next_estimate:
                update_estimates(state)
                next_estimate = counts.work + 20 * (len(state.holders) + len(state.wanting))
        _adapt_weights(state, run.least_penalty, preset.adaptation_rate)
        _try_an_operator(state, run, temperature, scale)


@inline
def _try_an_operator(state: State, run: Run, temperature: float, scale: float) -> None:
    counts = state.staffing.counts[0]
    state.now[0].trial += 1
    choice = choose(run.tallies, state.rng)
    tally, before, work, gain = run.tallies[choice], current_value(state), counts.work, -np.inf
    if apply_operator(state, choice):
        _keep_if_best(state, run)
        gain = current_value(state) - before
    if gain < least_gain(state.rng, temperature):
        roll_back(state, 0)
    elif gain > 0:
        tally.gain += gain / scale
    commit(state)
    counts.work += 10
    tally.work += counts.work - work
    tally.tries += 1
