"""Simulated annealing on all threads, in rounds.

A chain is one schedule that is cooled from start to end. A large problem has time for only one, so its chain gets
several lanes: copies that each make their own moves for a round, after which the moves are merged into the first.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Ints, frozen, ints
from clusterhire.compiled import records
from clusterhire.solvers.dated.instance.arrays import NOBODY, Placements
from clusterhire.solvers.dated.instance.formulation import UNRANKED, Schedule, Shortfall
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search.annealing_run import Run, anneal, merge
from clusterhire.solvers.dated.search.loading import load
from clusterhire.solvers.dated.search.operators import shares_for
from clusterhire.solvers.dated.search.shortlist import Shortlist
from clusterhire.solvers.dated.search.state import Change, State, Switch, Task
from clusterhire.solvers.runtime.acceptance import cooled
from clusterhire.solvers.runtime.rounds import run_round
from clusterhire.solvers.runtime.selection import even_tallies
from clusterhire.solvers.runtime.stopping import Stop

_WORK_ALONE = 3e6  # in a round, for a chain with one lane
_WORK_FOR_A_SEAT = 60.0  # in a round, for a lane: any more, and the lanes' moves would often collide
_LEAST_WORK = 1e5
_TRIAL_OF_A_HIRE, _END_OF_SHAPING = 0.6, 0.9  # as shares of the cooling
_BETWEEN_OFFERS = 0.05  # as a share of the cooling, where lanes make the rounds short
_HOPELESS = 1e5  # a penalty, in its usual sizes
_NO_TASKS = Placements.joined()
NONE = frozen(ints())


class Outset(NamedTuple):
    """What a chain begins with."""

    schedule: Schedule
    then: Ints = NONE  # starts to take next, each if it fits and pays
    barred: Ints = NONE  # people who get no task
    # These count as hired at first, busy or not. A large fee is otherwise never paid, as no one project covers it.
    on_trial: Ints = NONE
    by_force: int = 0  # so many of the first in `then` may hand others' tasks on, to make room
    budget_penalty: float = 0.0
    # The share of each task's time cost that counts against it at first. A short run then keeps time free where the
    # multipliers say that it is wanted, which it has too few trials to find out by itself.
    shaping: float = 0.0


class Chain:
    """One Markov chain of simulated annealing, with a state and a run for each of its lanes."""

    def __init__(
        self,
        optimisation: DatedOptimisation,
        shortlist: Shortlist,
        outset: Outset,
        lanes: int = 1,
        stream: int = 0,
        is_hurried: bool = False,
    ) -> None:
        instance, formulation, start = optimisation.instance, optimisation.formulation, outset.schedule
        self._fee, self._hire_charge, self._shaping = instance.fee, formulation.hire_charge, outset.shaping
        self._on_trial = outset.on_trial[~formulation.forced[outset.on_trial]]
        operators, shares = shares_for(shortlist, formulation, is_hurried)
        pool = 2 * (int(instance.heads @ instance.may_split) + max(0, start.tasks.count - instance.seat_count) + 32)
        self.states = [
            State.empty(optimisation, shortlist, pool * instance.has_parts, stream, lane) for lane in range(lanes)
        ]
        seats = len(self.states[0].seats)
        self.runs = [
            Run(
                scoring=formulation.scoring,
                stop=Stop.after(0),
                start_temperature=0.0,
                final_temperature=0.0,
                operators=operators,
                shares=shares,
                tallies=even_tallies(len(shares)),
                best_start=optimisation.empty.start.copy(),
                best_tasks=records(Task, seats),
                best_rank=np.array([np.inf if lane else UNRANKED[0], *UNRANKED[1:], 0.0, 0.0]),
                moves=records(Change, (40_000 + 16 * seats) * bool(lane)),
                move_count=ints([0]),
                switches=records(Switch, 0),
            )
            for lane in range(lanes)
        ]
        self.runs[0].best_tasks["pair"] = NOBODY
        self.states[0].now["budget_penalty"], self.states[0].now["shaping"] = outset.budget_penalty, outset.shaping
        self.states[0].bar(outset.barred)
        self._count_trials(1)
        tasks = records(Task, start.tasks.count)
        for name, column in start.tasks._asdict().items():
            tasks[name] = column
        load(self.states[0], self.runs[0], start.start, tasks, outset.then.copy(), outset.by_force)

    def _count_trials(self, sign: int) -> None:
        state, tasks = self.states[0], self.states[0].people["tasks"]
        tasks[self._on_trial] += sign
        idle = self._on_trial[tasks[self._on_trial] == (sign > 0)]
        state.now["spend"] += sign * self._fee[idle].sum()
        state.now["charges"] += sign * self._hire_charge[idle].sum()

    def advance(self, done: float) -> None:
        """Withdraw what only helps it to begin, now that this share of the cooling is done."""
        self.states[0].now["shaping"] = self._shaping * max(0.0, 1 - done / _END_OF_SHAPING)
        if done > _TRIAL_OF_A_HIRE and len(self._on_trial):
            self._count_trials(-1)
            self._on_trial = NONE

    @property
    def is_lost(self) -> bool:
        """Whether it has long been past a limit from an earlier aim, whatever the penalty."""
        now, usual = self.states[0].now, self.states[0].shortlist.steering
        return bool(
            np.any((now["taken_penalty"] > _HOPELESS * usual.taken) | (now["open_penalty"] > _HOPELESS * usual.open))
        )

    def beats(self, schedule: Schedule) -> bool:
        return _standing(self.runs[0]).beats(schedule)

    @property
    def best(self) -> Schedule:
        run = self.runs[0]
        filled = (run.best_tasks["pair"] >= 0) & _standing(run).feasible
        return _standing(run)._replace(
            tasks=Placements._make(ints(run.best_tasks[name][filled]) for name in Placements._fields)
        )

    def calls(
        self, work: float, start_temperature: float, final_temperature: float
    ) -> list[tuple[Callable[[], object], Stop]]:
        calls: list[tuple[Callable[[], object], Stop]] = []
        for state, run in zip(self.states, self.runs, strict=True):
            if state is not self.states[0]:
                state.copy_from(self.states[0])
            run.move_count[0], stop = 0, Stop.after(work)
            calls.append(
                (
                    partial(
                        anneal,
                        state,
                        run._replace(
                            stop=stop, start_temperature=start_temperature, final_temperature=final_temperature
                        ),
                    ),
                    stop,
                )
            )
        return calls

    def merge_lanes(self) -> None:
        for other in self.runs[1:]:
            merge(self.states[0], self.runs[0], other)


def _standing(run: Run) -> Schedule:
    """The run's best schedule, without its tasks."""
    *rank, taken, opened = run.best_rank.tolist()
    return Schedule(run.best_start, _NO_TASKS, tuple(rank), Shortfall(taken, opened))


def cool(
    optimisation: DatedOptimisation,
    chains: list[Chain],
    until: float,
    start_temperature: float,
    final_temperature: float,
    enough: Callable[[], bool] = bool,
    alone: float = _WORK_ALONE,
) -> None:
    """Cool the chains by the time this share of the effort is used. Their best plans are offered."""
    effort, lanes, done = optimisation.effort, sum(len(chain.states) for chain in chains), 0.0
    each = alone if lanes == len(chains) else max(_LEAST_WORK, _WORK_FOR_A_SEAT * optimisation.instance.seat_count)
    offered = -np.inf
    with ThreadPoolExecutor(effort.threads) as threads:
        while done < 1 and (left := effort.work_until(until) / lanes) > 1 and not (effort.should_stop() or enough()):
            work = min(each, left)
            begin, done = done, 1.0 if work == left else done + (1 - done) * work / left
            span = [
                cooled(start_temperature, final_temperature, share) if start_temperature else 0.0
                for share in (begin, done)
            ]
            run_round([call for chain in chains for call in chain.calls(work, *span)], effort, threads)
            for chain in chains:
                chain.merge_lanes()
                chain.advance(done)
            if done > offered + _BETWEEN_OFFERS or lanes == len(chains):
                offered = done
                _offer_best(optimisation, chains)
    _offer_best(optimisation, chains)


def _offer_best(optimisation: DatedOptimisation, chains: list[Chain]) -> None:
    for chain in chains:
        if chain.beats(optimisation.best):
            optimisation.offer(chain.best)
