"""One run of simulated annealing over the moves."""

import math
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints
from clusterhire.compiled import borrow, inline, inner, kernel
from clusterhire.solvers.chance import uniform
from clusterhire.solvers.goal import Terms, outranks, rank_of
from clusterhire.solvers.search.moves import MOVES, make_move
from clusterhire.solvers.search.repair import cover, prune, requote
from clusterhire.solvers.search.walk import TAKEN, TEAM, Walk, commit, current_energy, hire, roll_back, take

# The rows of `Course.tally`, which has a column for each move.
GAIN, WORK, TRIES, ODDS = range(4)
_LEAST_SHARE = 0.03


class Style(NamedTuple):
    heat: float  # the first and last temperatures, as shares of an average member's burden
    chill: float
    relief: float  # what room under a limit earns, as a share of what breaking it costs
    leeway: float  # how far a limit can be broken before it gets steep, in average projects
    agility: float  # how fast the push against a limit adapts


class Course(NamedTuple):
    """One run's instructions, and where it leaves its findings."""

    terms: Terms
    team: Ints  # to start from
    projects: Ints
    work: float
    style: Style
    forget_start: bool
    least_push: Floats  # against the budget, the minimum profit and the communication limit
    halt: Array
    tally: Floats
    best: Array  # the best plan's TEAM and TAKEN lists, each ended by -1
    best_rank: Floats


@inline
def _pushed(push: float, broken: bool, least: float, rate: float) -> float:
    """A limit is pushed against harder while it is broken, so that the walk keeps crossing it."""
    return min(1e7 * least, max(least, push * (1 + rate if broken else 1 - rate * 0.6)))


@inner
def _adapt_weights(w: Walk, least: Floats, rate: float) -> None:
    now = w.now[0]
    now.budget_push = _pushed(now.budget_push, now.spend > now.budget, least[0], rate)
    now.profit_push = _pushed(now.profit_push, now.profit < now.min_profit, least[1], rate)
    now.distance_push = _pushed(now.distance_push, now.communication > now.max_communication, least[2], rate)
    slope = (1 + now.relief) / 2
    now.on_spend = now.per_spend + slope * now.budget_push
    now.on_distance = now.per_distance + slope * now.distance_push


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
def _keep_if_best(w: Walk, course: Course) -> None:
    now, best = w.now[0], course.best_rank
    rank = rank_of(course.terms, now.profit, now.spend, now.communication, now.fees)
    if outranks(rank, (best[0], best[1], best[2], best[3])):
        best[0], best[1], best[2], best[3] = rank
        for at in range(now.team):
            course.best[TEAM, at] = w.lists[TEAM, at]
        for at in range(now.taken):
            course.best[TAKEN, at] = w.lists[TAKEN, at]
        course.best[TEAM, now.team] = course.best[TAKEN, now.taken] = -1


@kernel
def anneal(walk: Walk, course: Course) -> None:
    """Walk on from an empty `Walk`. It does nothing if the required projects cannot be staffed."""
    _start(borrow(walk), borrow(course))


@inner
def _start(w: Walk, course: Course) -> None:
    w.now[0].trial = 1
    _adapt_weights(w, course.least_push, 0.0)
    for expert in course.team:
        hire(w, expert)
        commit(w)
    for project in course.projects:
        take(w, project)
    requote(w)
    if not cover(w):
        return
    prune(w)
    commit(w)
    _keep_if_best(w, course)

    _walk_on(w, course)


@inner
def _walk_on(w: Walk, course: Course) -> None:
    now, counts, style = w.now[0], w.s.counts[0], course.style
    started, start_value = counts.work, course.best_rank[0]
    next_quote, temperature, scale, left_start = 0, 0.0, 0.0, False
    while counts.work - started < course.work and not course.halt[0]:
        if now.trial % 32 == 1:
            done = (counts.work - started) / course.work
            mean_burden = (now.on_spend * max(now.spend, 1) + 2 * now.on_distance * now.communication) / max(
                1, now.team
            )
            scale = 0.95 * scale + 0.05 * mean_burden if scale else mean_burden + 1e-9
            temperature = scale * style.heat * (style.chill / style.heat) ** done
            if done > 0.2 and not left_start:
                # The caller knows the start. Forgetting it lets this run report where it went instead.
                left_start = True
                if course.best_rank[0] == start_value and course.forget_start:
                    course.best_rank[0] = -np.inf
            if now.trial % 256 == 1:
                _update_odds(course.tally)
            if counts.work > next_quote:
                requote(w)
                next_quote = counts.work + 20 * (len(w.holders) + len(w.wanting))
        _adapt_weights(w, course.least_push, style.agility)
        _try_a_move(w, course, temperature, scale)


@inline
def _try_a_move(w: Walk, course: Course, temperature: float, scale: float) -> None:
    counts, tally = w.s.counts[0], course.tally
    w.now[0].trial += 1
    move, draw = 0, uniform(w.chance) * tally[ODDS, MOVES - 1]
    while tally[ODDS, move] < draw:
        move += 1
    before, work, gain = current_energy(w), counts.work, -np.inf
    if make_move(w, move):
        _keep_if_best(w, course)
        gain = current_energy(w) - before
    if gain < temperature * math.log(uniform(w.chance) + 1e-300):
        roll_back(w, 0)
    elif gain > 0:
        tally[GAIN, move] += gain / scale
    commit(w)
    counts.work += 10
    tally[WORK, move] += counts.work - work
    tally[TRIES, move] += 1
