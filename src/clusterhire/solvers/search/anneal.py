"""One run of simulated annealing over the moves."""

import math
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints
from clusterhire.compiled import borrow, inline, inner, kernel
from clusterhire.solvers.instance.formulation import Scoring, outranks, rank_of
from clusterhire.solvers.runtime.chance import uniform
from clusterhire.solvers.search.operators import MOVES, make_move
from clusterhire.solvers.search.repair import cover, prune, update_estimates
from clusterhire.solvers.search.state import TAKEN, TEAM, State, commit, current_value, hire, roll_back, take

# The rows of `Run.tally`, which has a column for each move.
GAIN, WORK, TRIES, ODDS = range(4)
_LEAST_SHARE = 0.03


class Style(NamedTuple):
    heat: float  # the first and last temperatures, as shares of an average member's burden
    chill: float
    relief: float  # what room under a limit earns, as a share of what breaking it costs
    leeway: float  # how far a limit can be broken before it gets steep, in average projects
    agility: float  # how fast the push against a limit adapts


class Run(NamedTuple):
    """One run's instructions, and where it leaves its findings."""

    scoring: Scoring
    team: Ints  # to start from
    projects: Ints
    work: float
    style: Style
    forget_start: bool
    least_penalty: Floats  # against the budget, the minimum profit and the communication limit
    halt: Array
    tally: Floats
    best: Array  # the best plan's TEAM and TAKEN lists, each ended by -1
    best_rank: Floats


@inline
def _adapted(penalty: float, broken: bool, least: float, rate: float) -> float:
    """A limit is pushed against harder while it is broken, so that the walk keeps crossing it."""
    return min(1e7 * least, max(least, penalty * (1 + rate if broken else 1 - rate * 0.6)))


@inner
def _adapt_weights(state: State, least: Floats, rate: float) -> None:
    now = state.now[0]
    now.budget_penalty = _adapted(now.budget_penalty, now.spend > now.budget, least[0], rate)
    now.profit_penalty = _adapted(now.profit_penalty, now.profit < now.min_profit, least[1], rate)
    now.distance_penalty = _adapted(now.distance_penalty, now.communication > now.max_communication, least[2], rate)
    slope = (1 + now.relief) / 2
    now.on_spend = now.per_spend + slope * now.budget_penalty
    now.on_distance = now.per_distance + slope * now.distance_penalty


@inner
def _update_odds(tally: Floats) -> None:
    """Give each move a share of the work by what it has lately gained for its work."""
    total = odds = 0.0
    for move in range(MOVES):
        total += tally[GAIN, move] / tally[WORK, move]
    for move in range(MOVES):
        share = _LEAST_SHARE + tally[GAIN, move] / tally[WORK, move] / (total + 1e-300)
        odds += share * tally[TRIES, move] / tally[WORK, move]
        tally[ODDS, move] = odds
        tally[GAIN, move] *= 0.9
        tally[WORK, move] = 0.9 * tally[WORK, move] + 10
        tally[TRIES, move] = 0.9 * tally[TRIES, move] + 0.1


@inner
def _keep_if_best(state: State, run: Run) -> None:
    now, best = state.now[0], run.best_rank
    rank = rank_of(run.scoring, now.profit, now.spend, now.communication, now.fees)
    if outranks(rank, (best[0], best[1], best[2], best[3])):
        best[0], best[1], best[2], best[3] = rank
        for at in range(now.team):
            run.best[TEAM, at] = state.lists[TEAM, at]
        for at in range(now.taken):
            run.best[TAKEN, at] = state.lists[TAKEN, at]
        run.best[TEAM, now.team] = run.best[TAKEN, now.taken] = -1


@kernel
def anneal(state: State, run: Run) -> None:
    """State on from an empty `State`. It does nothing if the required projects cannot be staffed."""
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
    if not cover(state):
        return
    prune(state)
    commit(state)
    _keep_if_best(state, run)

    _walk_on(state, run)


@inner
def _walk_on(state: State, run: Run) -> None:
    now, counts, style = state.now[0], state.staffing.counts[0], run.style
    started, start_value = counts.work, run.best_rank[0]
    next_estimate, temperature, scale, left_start = 0, 0.0, 0.0, False
    while counts.work - started < run.work and not run.halt[0]:
        if now.trial % 32 == 1:
            done = (counts.work - started) / run.work
            mean_burden = (now.on_spend * max(now.spend, 1) + 2 * now.on_distance * now.communication) / max(
                1, now.team
            )
            scale = 0.95 * scale + 0.05 * mean_burden if scale else mean_burden + 1e-9
            temperature = scale * style.heat * (style.chill / style.heat) ** done
            if done > 0.2 and not left_start:
                # The caller knows the start. Forgetting it lets this run report where it went instead.
                left_start = True
                if run.best_rank[0] == start_value and run.forget_start:
                    run.best_rank[0] = -np.inf
            if now.trial % 256 == 1:
                _update_odds(run.tally)
            if counts.work > next_estimate:
                update_estimates(state)
                next_estimate = counts.work + 20 * (len(state.holders) + len(state.wanting))
        _adapt_weights(state, run.least_penalty, style.agility)
        _try_a_move(state, run, temperature, scale)


@inline
def _try_a_move(state: State, run: Run, temperature: float, scale: float) -> None:
    counts, tally = state.staffing.counts[0], run.tally
    state.now[0].trial += 1
    move, draw = 0, uniform(state.chance) * tally[ODDS, MOVES - 1]
    while tally[ODDS, move] < draw:
        move += 1
    before, work, gain = current_value(state), counts.work, -np.inf
    if make_move(state, move):
        _keep_if_best(state, run)
        gain = current_value(state) - before
    if gain < temperature * math.log(uniform(state.chance) + 1e-300):
        roll_back(state, 0)
    elif gain > 0:
        tally[GAIN, move] += gain / scale
    commit(state)
    counts.work += 10
    tally[WORK, move] += counts.work - work
    tally[TRIES, move] += 1
