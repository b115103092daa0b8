"""One run of simulated annealing, and the merging of runs that went side by side.

A trial applies one operator, offers the time that it freed to other work, and is then kept by Metropolis's rule: a loss
of d passes with probability exp(-d / T). Otherwise the journal rolls it back. The budget, the minimum profit and the
cap on communication cost may be broken on the way, at a penalty that adapts (strategic oscillation).
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats
from clusterhire.compiled import Records, as_int64, borrow, inline, inner, kernel
from clusterhire.solvers.dated.instance.formulation import schedule_rank
from clusterhire.solvers.dated.search.changes import (
    CLOSE,
    OPEN,
    UNASSIGN,
    assign,
    change,
    drop,
    open_project,
    project_of,
    roll_back,
)
from clusterhire.solvers.dated.search.freed_time import reassign_to_freed_people, take_if_free, use_freed_time
from clusterhire.solvers.dated.search.linked import drop_unsupported
from clusterhire.solvers.dated.search.operators import apply_operator
from clusterhire.solvers.dated.search.state import Change, State, clashes_with_taken, fits, is_in_role
from clusterhire.solvers.runtime.acceptance import cooled, least_gain
from clusterhire.solvers.runtime.rng import uniform
from clusterhire.solvers.runtime.scoring import Rank, Scoring, outranks
from clusterhire.solvers.runtime.selection import Tally, choose, update_odds
from clusterhire.solvers.runtime.stopping import Stop, goes_on

_SLACK_REWARD = 0.7  # what room under a limit earns, as a share of what breaking it costs
_PENALTY_STEP = 0.002  # how fast the penalty on a limit adapts
_LEAST_WEIGHT_ON_TIME = 0.3  # each trial weighs time costs at a random share, from this up to 1
_NOISE = 0.5  # in the choice of people, as a share of the temperature
# A trial that is this far below being kept, in mean margins, skips looking for more projects, or for cheaper people.
_PRUNE, _NEAR = 0.1, 0.15
_TIE_DISTANCE = 10.0  # cents for a unit of distance, while ties are settled
_END_OF_MOVE = -1


class Run(NamedTuple):
    """One run's instructions, and where it leaves its findings."""

    scoring: Scoring
    stop: Stop
    start_temperature: (
        float  # the first and last temperatures, as shares of a mean project's margin; 0 only breaks ties
    )
    final_temperature: float
    shares: Floats  # of the work, by operator
    tallies: Records[Tally]
    best_start: Array
    best_pair: Array
    best_rank: Floats
    moves: Records[Change]  # those that were kept, if there is room, each ended by _END_OF_MOVE
    move_count: Array


@inline
def _over(excess: float, penalty: float) -> float:
    return penalty * (excess if excess > 0 else _SLACK_REWARD * excess) if penalty else 0.0


@inline
def _score(state: State, scoring: Scoring) -> float:
    """The value, with the limits as penalties, so that a run can cross them."""
    now = state.now[0]
    value = now.profit - scoring.per_spend * now.spend - scoring.per_distance * now.communication - now.charges
    value -= _over(now.spend - scoring.budget, now.budget_penalty)
    value -= _over(scoring.min_profit - now.profit, now.profit_penalty)
    return value - _over(now.communication - scoring.max_communication, now.distance_penalty)


@inline
def _rank(state: State, scoring: Scoring) -> Rank:
    now = state.now[0]
    if now.missing or now.broken_links:
        return -np.inf, 0.0, 0.0, 0.0
    return schedule_rank(scoring, now.profit, now.spend, now.communication, now.charges, now.slip)


@inline
def _adapted(penalty: float, broken: bool, usual: float) -> float:
    """A penalty rises while its limit is broken and falls while it is kept, so that the run keeps crossing it."""
    if broken:
        return min(max(penalty, 0.01 * usual) * (1 + _PENALTY_STEP), 1e6 * usual)
    return penalty * (1 - _PENALTY_STEP) if penalty > 1e-4 * usual else 0.0


@inner
def _adapt_weights(state: State, scoring: Scoring) -> None:
    now, shortlist, slope = state.now[0], state.shortlist, (1 + _SLACK_REWARD) / 2
    now.budget_penalty = _adapted(
        now.budget_penalty,
        now.spend > scoring.budget,
        shortlist.mean_profit / max(1.0, shortlist.mean_pay + shortlist.mean_fee),
    )
    now.profit_penalty = _adapted(
        now.profit_penalty, now.profit < scoring.min_profit, 1 + scoring.per_distance / shortlist.mean_profit
    )
    now.distance_penalty = _adapted(
        now.distance_penalty, now.communication > scoring.max_communication + 1e-9, shortlist.mean_profit / 10
    )
    now.on_profit = 1 + slope * now.profit_penalty
    now.on_spend = scoring.per_spend + slope * now.budget_penalty
    now.on_distance = scoring.per_distance + slope * now.distance_penalty


@inner
def _keep_if_best(state: State, run: Run) -> None:
    rank, best = _rank(state, run.scoring), run.best_rank
    if outranks(rank, (best[0], best[1], best[2], best[3])):
        best[0], best[1], best[2], best[3] = rank
        for project in range(len(state.start)):
            run.best_start[project] = state.start[project]
        for seat in range(len(state.seats)):
            run.best_pair[seat] = state.seats[seat].pair
        state.now[0].work += len(state.seats) / 20


@inline
def _remember(state: State, run: Run) -> None:
    count, changes = run.move_count[0], state.now[0].changes
    if count + changes < len(run.moves):
        for at in range(changes):
            run.moves[count + at] = state.journal[at]
        run.moves[count + changes].kind = _END_OF_MOVE
        run.move_count[0] += changes + 1


@inline
def _priced_gain(state: State) -> float:
    """What the projects that this trial has opened and closed are worth at the multipliers."""
    gain = 0.0
    for at in range(state.now[0].changes):
        entry = state.journal[at]
        if entry.kind in (OPEN, CLOSE):
            gain += (1 if entry.kind == OPEN else -1) * state.shortlist.starts[entry.start].margin
    return gain


@inner
def _try_an_operator(state: State, run: Run, temperature: float, scale: float) -> None:
    now, scoring, choice = state.now[0], run.scoring, choose(run.tallies, state.rng)
    tally, work, missing = run.tallies[choice], now.work, now.missing
    before, rank, least = _score(state, scoring), _rank(state, scoring), least_gain(state.rng, temperature)
    now.trial, now.least_gain, now.is_quick = now.trial + 1, least, 0
    now.on_time_cost = _LEAST_WEIGHT_ON_TIME + (1 - _LEAST_WEIGHT_ON_TIME) * uniform(state.rng)
    now.noise = _NOISE * temperature * uniform(state.rng) + 1e-9
    if apply_operator(state, choice):
        drop_unsupported(state)
        if now.is_quick or _priced_gain(state) > least - _PRUNE * scale:
            use_freed_time(state)
        if not now.is_quick and _score(state, scoring) - before > least - _NEAR * scale:
            reassign_to_freed_people(state)
        _keep_if_best(state, run)
        gain = _score(state, scoring) - before
        kept = gain >= least if now.missing == missing else now.missing < missing
        kept = kept if run.start_temperature else not outranks(rank, _rank(state, scoring))
        if kept and not now.broken_links:
            if gain or not run.start_temperature:
                _remember(state, run)
        else:
            roll_back(state, 0)
        now.changes = 0
    now.work += 5
    tally.work += now.work - work
    tally.tries += 1


@kernel
def anneal(state: State, run: Run) -> None:
    _cool(borrow(state), borrow(run))


@inner
def _cool(state: State, run: Run) -> None:
    now, shortlist, temperature, scale, trials = state.now[0], state.shortlist, 0.0, 1.0, 0
    now.work = 0.0
    while goes_on(run.stop, now.work):
        _adapt_weights(state, run.scoring)
        if trials % 16 == 0:
            worth = now.on_profit * shortlist.mean_profit
            scale = max(worth - now.on_spend * shortlist.mean_pay, 0.2 * worth)
            temperature = (
                scale * cooled(run.start_temperature, run.final_temperature, now.work / run.stop.work)
                if run.start_temperature
                else 0.0
            )
        if not run.start_temperature:  # repair then prefers what the ties do
            now.on_distance, now.on_spend = (
                now.on_distance + _TIE_DISTANCE * bool(len(shortlist.distance)),
                now.on_spend + 1e-6,
            )
        if now.trial % 512 == 0:
            for at in range(len(run.shares)):
                run.tallies[at].gain = run.tallies[at].work * run.shares[at]
            update_odds(run.tallies)
        _try_an_operator(state, run, temperature, scale)
        trials += 1


@kernel
def load(state: State, run: Run, start: Array, pair: Array, then: Array) -> None:
    """Put into an empty state all of a schedule that fits, and then each of the starts `then` that pays."""
    _load(borrow(state), borrow(run), start, pair, then)


@inner
def _load(state: State, run: Run, start: Array, pair: Array, then: Array) -> None:
    now = state.now[0]
    now.trial, now.on_time_cost = 1, 1.0
    _adapt_weights(state, run.scoring)
    for project in range(len(start)):
        if start[project] >= 0 and not clashes_with_taken(state, start[project]):
            open_project(state, start[project])
            for seat in range(
                state.shortlist.projects[project].first_seat, state.shortlist.projects[project].after_seat
            ):
                if pair[seat] < 0 or not _can_place(state, seat, pair[seat]):
                    roll_back(state, 0)
                    break
                assign(state, seat, pair[seat])
            now.changes = 0
    for project in range(len(start)):
        if state.start[project] >= 0 and state.projects[project].needs_missing:
            drop(state, project)
            drop_unsupported(state)
            now.changes = 0
    _keep_if_best(state, run)
    for one in then:
        if (
            state.start[state.shortlist.starts[one].project] < 0
            and take_if_free(state, one)
            and now.spend > run.scoring.budget
        ):
            roll_back(state, 0)
        now.changes = 0
    _keep_if_best(state, run)


@inline
def _can_place(state: State, at: int, pair: int) -> bool:
    seat, person = state.seats[at], state.shortlist.pairs[pair].person
    return (
        seat.pair < 0
        and fits(state, person, seat.first, seat.after, seat.load)
        and not is_in_role(state, person, seat.role)
    )


@inline
def _still_applies(state: State, entry: Change) -> bool:
    if entry.kind == OPEN:
        return bool(state.start[entry.subject] < 0)
    if entry.kind == CLOSE:
        return bool(state.start[entry.subject] == entry.start)
    if state.start[project_of(state, entry.subject)] != entry.start:
        return False
    return (
        state.seats[entry.subject].pair == entry.pair
        if entry.kind == UNASSIGN
        else _can_place(state, entry.subject, entry.pair)
    )


@kernel
def merge(state: State, run: Run, other: Run) -> None:
    """Repeat each move of another run from the same start, unless a move of this one has got in its way."""
    _merge(borrow(state), borrow(run), borrow(other))


@inner
def _merge(state: State, run: Run, other: Run) -> None:
    applies = True
    for at in range(other.move_count[0]):
        entry = other.moves[at]
        if entry.kind == _END_OF_MOVE:
            if applies and not state.now[0].broken_links:
                _keep_if_best(state, run)
            else:
                roll_back(state, 0)
            state.now[0].changes, applies = 0, True
        elif applies and _still_applies(state, entry):
            change(state, as_int64(entry.kind), as_int64(entry.subject), as_int64(entry.start), as_int64(entry.pair))
        else:
            applies = False
