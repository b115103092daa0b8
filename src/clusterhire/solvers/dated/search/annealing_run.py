"""One run of simulated annealing, and the merging of runs that went side by side.

A trial applies one operator, offers the time that it freed to other work, and is then kept by Metropolis's rule: a loss
of d passes with probability exp(-d / T). Otherwise the journal rolls it back. The limits on the whole plan, such as
the budget, may be broken on the way, at a penalty that adapts (strategic oscillation).
"""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints
from clusterhire.compiled import Records, as_int64, borrow, inline, inner, kernel
from clusterhire.solvers.dated.instance.formulation import (
    SAME_DAYS,
    UNRANKED,
    DatedRank,
    is_better,
    value_of,
)
from clusterhire.solvers.dated.search.changes import CLOSE, OPEN, UNASSIGN, repeat, roll_back, shape
from clusterhire.solvers.dated.search.freed_time import charges_so_far, reassign_to_freed_people, use_freed_time
from clusterhire.solvers.dated.search.linked import drop_unsupported
from clusterhire.solvers.dated.search.operators import apply_operator
from clusterhire.solvers.dated.search.queries import fits, is_in_role
from clusterhire.solvers.dated.search.state import Change, State, Switch, Task
from clusterhire.solvers.dated.search.switches import make_switch
from clusterhire.solvers.runtime.acceptance import cooled, least_gain
from clusterhire.solvers.runtime.rng import uniform
from clusterhire.solvers.runtime.scoring import Scoring
from clusterhire.solvers.runtime.selection import Tally, choose, update_odds
from clusterhire.solvers.runtime.stopping import Stop

_SLACK_REWARD = 0.7  # what room under a limit earns, as a share of what breaking it costs
_PENALTY_STEP = 0.002  # how fast the penalty on a limit adapts
_LEAST_WEIGHT_ON_TIME = 0.3  # each trial weighs time costs at a random share, from this up to 1
_NOISE = 0.5  # in the choice of people, as a share of the temperature
# A trial that is this far below being kept, in mean margins, skips looking for more projects, or for cheaper people.
_PRUNE, _NEAR, _NEAR_WITH_DISTANCE = 0.1, 0.15, 0.4
_TIE_DISTANCE = 10.0  # cents for a unit of distance, while ties are settled
_LEAST_FOCUS = 60  # a switch gets the work for this many more roles, since even a few take some dozen trials
_END_OF_MOVE = -1


class Run(NamedTuple):
    """One run's instructions, and where it leaves its findings."""

    scoring: Scoring
    stop: Stop
    start_temperature: float  # this and the next are shares of a mean project's margin; 0 only breaks ties
    final_temperature: float
    operators: Ints
    shares: Floats  # of the work, beside `operators`
    tallies: Records[Tally]
    best_start: Array
    best_tasks: Records[Task]  # by seat
    best_rank: Floats  # and after it, the shortfall. While the first is infinite, no schedule is saved
    moves: Records[Change]  # those that were kept, if there is room, each ended by _END_OF_MOVE
    move_count: Array
    switches: Records[Switch]  # to make first


@inline
def _over(excess: float, penalty: float) -> float:
    return penalty * (excess if excess > 0 else _SLACK_REWARD * excess) if penalty else 0.0


@inline
def _value(state: State, scoring: Scoring) -> float:
    """Whatever the limits."""
    now = state.now[0]
    return now.profit - scoring.per_spend * now.spend - scoring.per_distance * now.communication - now.charges


@inline
def _score(state: State, scoring: Scoring) -> float:
    """The value, with the limits as penalties, so that a run can cross them."""
    now = state.now[0]
    value = now.profit - scoring.per_spend * now.spend - scoring.per_distance * now.communication
    value -= charges_so_far(state)
    if now.taken_penalty or now.open_penalty:
        value -= now.taken_penalty * max(0.0, now.taken - now.most_taken)
        value -= now.open_penalty * max(0.0, now.open - now.most_open)
    value -= _over(now.spend - scoring.budget, now.budget_penalty)
    value -= _over(scoring.min_profit - now.profit, now.profit_penalty)
    return value - _over(now.communication - scoring.max_communication, now.distance_penalty)


@inline
def is_within_limits(state: State) -> bool:
    now = state.now[0]
    return now.taken <= now.most_taken + SAME_DAYS and now.open <= now.most_open + SAME_DAYS


@inline
def standing(state: State, scoring: Scoring) -> tuple[DatedRank, float, float]:
    """The schedule's rank and its shortfall, as `is_better` takes them."""
    now = state.now[0]
    taken, opened = float(now.taken * (now.most_taken < np.inf)), float(now.open * (now.most_open < np.inf))
    if now.missing or now.broken_links or not is_within_limits(state):
        return UNRANKED, taken, opened
    value = value_of(scoring, now.profit, now.spend, now.communication, now.charges)
    return (
        (value, -now.communication, -now.spend, -now.slip, -float(now.splits), -now.spare, -now.off_target),
        taken,
        opened,
    )


@inline
def _adapted(penalty: float, broken: bool, usual: float) -> float:
    """A penalty rises while its limit is broken and falls while it is kept, so that the run keeps crossing it."""
    if broken:
        return min(max(penalty, 0.01 * usual) * (1 + _PENALTY_STEP), 1e6 * usual)
    return penalty * (1 - _PENALTY_STEP) if penalty > 1e-4 * usual else 0.0


@inner
def adapt_weights(state: State, scoring: Scoring) -> None:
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
    now.taken_penalty = _adapted(now.taken_penalty, now.taken > now.most_taken + SAME_DAYS, shortlist.steering.taken)
    now.open_penalty = _adapted(now.open_penalty, now.open > now.most_open + SAME_DAYS, shortlist.steering.open)
    now.on_profit = 1 + slope * now.profit_penalty
    now.on_spend = scoring.per_spend + shortlist.thrift + slope * now.budget_penalty
    now.on_distance = scoring.per_distance + slope * now.distance_penalty


@inner
def keep_if_best(state: State, run: Run) -> None:
    (rank, taken, opened), best, now = standing(state, run.scoring), run.best_rank, state.now[0]
    if best[0] < np.inf and is_better(
        rank, taken, opened, (best[0], best[1], best[2], best[3], best[4], best[5], best[6]), best[7], best[8]
    ):
        best[0], best[1], best[2], best[3], best[4], best[5], best[6] = rank
        best[7], best[8] = taken, opened
        if not now.only_required:  # no schedule with more of those days could beat this one
            now.most_taken = taken if now.most_taken < np.inf else np.inf
            now.most_open = opened if now.most_open < np.inf else np.inf
        for project in range(len(state.start)):
            run.best_start[project] = state.start[project]
        for at in range(now.unsaved):
            seat, task = state.seats[state.unsaved[at]], run.best_tasks[state.unsaved[at]]
            task.pair, task.slot, task.halves, seat.is_unsaved = seat.pair, seat.slot, seat.halves, 0
            task.first_day, task.after_day = seat.first_day, seat.after_day
        now.work += now.unsaved / 10 + len(state.start) / 200
        now.unsaved = 0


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


@inline
def _is_allowed(state: State) -> bool:
    now = state.now[0]
    return not now.broken_links and (not now.is_strict or is_within_limits(state))


@inner
def _try_an_operator(state: State, run: Run, temperature: float, scale: float) -> None:
    now, scoring, choice = state.now[0], run.scoring, choose(run.tallies, state.rng)
    tally, work, missing = run.tallies[choice], now.work, now.missing
    before, was, least = _score(state, scoring), standing(state, scoring), least_gain(state.rng, temperature)
    now.trial, now.least_gain, now.is_quick = now.trial + 1, least, 0
    now.on_time_cost = _LEAST_WEIGHT_ON_TIME + (1 - _LEAST_WEIGHT_ON_TIME) * uniform(state.rng)
    now.noise = _NOISE * temperature * uniform(state.rng) + 1e-9
    if apply_operator(state, run.operators[choice]):
        drop_unsupported(state)
        may_add = now.missing or not now.only_required
        if may_add and (now.is_quick or _priced_gain(state) > least - _PRUNE * scale):
            use_freed_time(state)
        near = _NEAR_WITH_DISTANCE if scoring.per_distance else _NEAR
        if not now.is_quick and _score(state, scoring) - before > least - near * scale:
            reassign_to_freed_people(state)
        keep_if_best(state, run)
        gain = _score(state, scoring) - before
        kept = gain >= least if now.missing == missing else now.missing < missing
        if not run.start_temperature:
            rank, taken, opened = standing(state, scoring)
            kept = not is_better(was[0], was[1], was[2], rank, taken, opened)
        if kept and _is_allowed(state):
            _remember(state, run)  # even if it gains nothing, since later moves build on it
        else:
            roll_back(state, 0)
        now.changes = 0
    now.work += 5
    now.sweep = (now.sweep + (now.work - work) / state.shortlist.sweep_work) % 1
    tally.work += now.work - work
    tally.tries += 1


@kernel
def anneal(state: State, run: Run) -> None:
    """Make the switches, each with a short search near it, and then cool. `now.work` is left with all the work done."""
    _anneal(borrow(state), borrow(run))


@inner
def _anneal(state: State, run: Run) -> None:
    now = state.now[0]
    now.work = 0.0
    for at in range(len(run.switches) + 1):
        work, first, before = run.stop.work, run.start_temperature, _value(state, run.scoring)
        if at < len(run.switches):
            make_switch(state, as_int64(run.switches[at].subject))
            work = run.switches[at].work * (now.focused + _LEAST_FOCUS) * (now.focused > 0)
            first, now.changes = run.final_temperature, 0
            run.best_rank[0] = np.inf  # no schedule is worth keeping until the terms are settled
        elif at:
            now.focused, run.best_rank[0] = 0, -np.inf
            keep_if_best(state, run)
        _cool(state, run, first, work)
        if at < len(run.switches):
            run.switches[at].gain = np.nan if now.missing else _value(state, run.scoring) - before


@inner
def _cool(state: State, run: Run, start_temperature: float, work: float) -> None:
    now, shortlist, temperature, scale, trials, begun = state.now[0], state.shortlist, 0.0, 1.0, 0, state.now[0].work
    while now.work - begun < work and not run.stop.halt[0]:
        adapt_weights(state, run.scoring)
        if trials % 16 == 0:
            worth = now.on_profit * shortlist.mean_profit
            scale = max(worth - now.on_spend * shortlist.mean_pay, 0.2 * worth)
            temperature = (
                scale * cooled(start_temperature, run.final_temperature, (now.work - begun) / work)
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


@inline
def _still_applies(state: State, entry: Change) -> bool:
    if entry.kind == OPEN:
        return bool(state.start[entry.subject] < 0)
    if state.start[state.shortlist.starts[entry.start].project] != entry.start:
        return False
    if entry.kind == CLOSE:
        return True
    seat, person = state.seats[entry.subject], state.shortlist.pairs[entry.pair].person
    if entry.kind == UNASSIGN:
        has_its_days = seat.first_day == entry.first_day and seat.after_day == entry.after_day
        return bool(
            has_its_days and seat.pair == entry.pair and seat.slot == entry.slot and seat.halves == entry.halves
        )
    if seat.pair >= 0:
        return False
    shape(state, seat, entry.slot, entry.first_day, entry.after_day, entry.halves)
    return fits(state, person, seat.first, seat.after, seat.load) and not is_in_role(state, person, seat)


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
            if applies and _is_allowed(state):
                keep_if_best(state, run)
            else:
                roll_back(state, 0)
            state.now[0].changes, applies = 0, True
        elif applies and _still_applies(state, entry):
            repeat(state, entry)
        else:
            applies = False
