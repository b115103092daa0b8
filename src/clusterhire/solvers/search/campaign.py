"""Many annealing runs toward one goal, in rounds of growing length.

A round's runs are set up before any starts and read in order after all end, so threads change nothing but the speed.
"""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats, Ints, ints
from clusterhire.solvers import chance
from clusterhire.solvers.bound import Quote
from clusterhire.solvers.goal import UNRANKED, Goal, Solution, ranked
from clusterhire.solvers.search.anneal import Course, Style, anneal
from clusterhire.solvers.search.moves import MOVES
from clusterhire.solvers.search.scout import Scout, sizes_of
from clusterhire.solvers.search.walk import NEVER, TAKEN, TEAM, Walk, fresh_copy
from clusterhire.solvers.task import AbandonedError, Task

# Plans in which people are shared widely need far more heat than sparse ones. Each style earns its turns.
STYLES = (
    Style(0.06, 0.005, 0.75, 2.0, 0.001),
    Style(0.2, 0.015, 0.6, 2.0, 0.001),
    Style(0.7, 0.04, 0.6, 1.0, 0.002),
    Style(3.0, 0.7, 0.5, 0.6, 0.003),
    Style(10.0, 3.0, 0.4, 0.4, 0.003),
)
_FIRST_ODDS = (1.0, 1.0, 0.5, 0.3, 0.3)
_ELITE = 12
# The length of a run, in work for each member and project of the plan.
_FIRST_RUN, _DETOUR, _LONGEST_RUN = 1e3, 1e4, 1e5
_GROWTH = 1.15  # of that length, for each run made
_WORK_WORTH_A_THREAD = 2e4


class _Run(NamedTuple):
    style: int
    start: Solution
    walk: Walk
    course: Course


class Campaign:
    styles: tuple[Style, ...] = STYLES
    scout_kind = Scout
    runs_per_round = 8  # where work is counted; under a time limit there is one for each thread

    def __init__(self, task: Task, goal: Goal, quote: Quote, starts: list[Solution], stream: int) -> None:
        """The first of `starts` sets the scales. They need not be within the limits, nor even staffable."""
        self.task, self.goal, self.starts = task, goal, starts
        self.rng = np.random.default_rng([task.seed, stream])
        self.elite: list[Solution] = []
        self.scout = self.scout_kind(task, goal, quote, self.rng)
        self.rounds, self.run_length = 0, _FIRST_RUN
        self.tally = np.ones((4, MOVES))
        self.wins, self.turns = np.array(_FIRST_ODDS[: len(self.styles)]), np.ones(len(self.styles))
        self.push = self._first_push(starts[0])
        self.least_push = self.push * 1e-3
        self.improved_at = 0.0

    @property
    def leader(self) -> Solution:
        return self.elite[0] if self.elite else self.starts[0]

    def run_until(self, share: float, report: Callable[[Solution], None], done: Callable[[], bool]) -> None:
        """Run rounds until this share of the task's effort is used. `report` gets each new best plan."""
        task = self.task
        runs = self.runs_per_round if task.work is not None else max(2, task.threads)
        with ThreadPoolExecutor(task.threads) as threads, suppress(AbandonedError):
            while not done() and not task.should_stop():
                size = len(self.leader.team) + len(self.leader.projects) + 4
                tried = self.rounds or self.starts[0].feasible
                if tried and task.work_until(share) < runs * size * _FIRST_RUN / 4:
                    break
                if self.scout.due:
                    self.template = self.scout.refresh(self.elite or self.starts, bool(self.elite), self.push[2])
                length, detours = self._next_round(size, max(task.work_until(share) / runs, 1e3))
                prepared = [self._prepare(self._style_for(run), length, detours) for run in range(runs)]
                self._execute(prepared, threads)
                before, self.rounds = self.leader, self.rounds + 1
                self._learn(prepared)
                if self.leader is not before:
                    self.improved_at = task.spent if self.leader.rank[0] > before.rank[0] else self.improved_at
                    report(self.leader)
                if not detours:
                    self.run_length = min(_LONGEST_RUN, self.run_length * _GROWTH**runs)

    def _next_round(self, size: int, left: float) -> tuple[float, bool]:
        """The work for each run, of what is `left` for it, and whether they are detours."""
        # Once runs have grown, most rounds are short detours, which take about two thirds of the work.
        odds = 2 * self.run_length / (2 * self.run_length + _DETOUR)
        detours = self.run_length > _DETOUR and bool(self.elite) and self.rng.random() < odds
        return min(size * (_DETOUR if detours else self.run_length), left * 0.97), detours

    def _style_for(self, run: int) -> int:
        odds = (self.wins / self.turns) ** 1.5
        return int(self.rng.choice(len(odds), p=odds / odds.sum()))

    def _start_for(self, detour: bool) -> Solution:
        plans = self.elite or self.starts
        return plans[0] if self.rng.random() < (0.2 if detour else 0.5) else plans[self.rng.integers(len(plans))]

    def _first_push(self, start: Solution) -> Floats:
        terms, (profit, spend, communication) = self.goal.terms, sizes_of(self.task, self.goal, start)
        per_profit = terms.per_profit or (terms.per_spend * spend + 2 * terms.per_distance * communication) / profit
        budget_price = max(self.scout.quote.budget_price, 0.1 * profit / max(spend, terms.budget))
        distance_price = profit / (2 * communication) * (terms.max_communication < np.inf)
        return np.asarray(1.3 * per_profit * np.array([budget_price, terms.min_profit > 0, distance_price]))

    def _prepare(self, style: int, work: float, detour: bool) -> _Run:
        assert self.scout.shortlist is not None
        start, walk = self._start_for(detour), fresh_copy(self.template)
        walk.chance[:] = chance.generator(int(self.rng.integers(2**62)))
        now = walk.now
        now["budget_push"], now["profit_push"], now["distance_push"] = self.push
        now["relief"], now["stiffness"] = (
            self.styles[style].relief,
            max(1, len(start.projects)) / self.styles[style].leeway,
        )
        team = np.searchsorted(self.scout.shortlist.members, np.union1d(start.team, np.flatnonzero(self.goal.forced)))
        projects = np.union1d(start.projects, np.flatnonzero(self.goal.required))
        if detour:
            projects = self._detour(walk, projects)
        findings = self.tally.copy(), np.full((2, walk.lists.shape[1]), -1, np.int32), np.array(UNRANKED)
        orders = self.goal.terms, team, projects, float(work), self.styles[style], bool(self.elite), self.least_push
        return _Run(style, start, walk, Course(*orders, np.zeros(1, np.uint8), *findings))

    def _detour(self, walk: Walk, projects: Ints) -> Ints:
        """Reverse a few decisions on projects for a whole run, most likely those that the relaxation doubts.

        A better plan can be many steps away, behind plans that are worse. Held there, a run has to make the best of it.
        """
        taken = np.isin(np.arange(len(walk.projects)), projects)
        doubt = (np.abs(self.scout.quote.taken - taken) + 0.03) * ((walk.projects["barred"] == 0) & ~self.goal.required)
        if not doubt.any():
            return projects
        for project in set(self.rng.choice(len(doubt), self.rng.integers(1, 4), p=doubt / doubt.sum())):
            taken[project] = walk.projects["required"][project] = not taken[project]
            walk.projects["barred"][project] = NEVER
        return np.flatnonzero(taken)

    def _execute(self, runs: list[_Run], threads: ThreadPoolExecutor) -> None:
        task, started = self.task, time.perf_counter()
        if runs[0].course.work < _WORK_WORTH_A_THREAD:
            for run in runs:
                anneal(run.walk, run.course)
        else:
            futures = [threads.submit(anneal, run.walk, run.course) for run in runs]
            try:
                while wait(futures, timeout=0.02).not_done and not task.should_stop():
                    pass
            finally:
                for run in runs:
                    run.course.halt[0] = 1
            for future in futures:
                future.result()
        work = sum(run.course.work for run in runs)
        task.spent += work
        task.work_per_second = (task.work_per_second + work / task.threads / (time.perf_counter() - started)) / 2

    def _learn(self, runs: list[_Run]) -> None:
        assert self.scout.shortlist is not None
        standard, leader = self.elite[len(self.elite) // 2] if self.elite else None, self.leader
        self.wins, self.turns = 0.1 + (self.wins - 0.1) * 0.99 ** len(runs), 1 + (self.turns - 1) * 0.99 ** len(runs)
        members, pushes = self.scout.shortlist.members, []
        for run in runs:
            self.turns[run.style] += 1
            team, projects = (ints(row[: np.argmin(row)]) for row in run.course.best[[TEAM, TAKEN]])
            found = ranked(self.task.pool, self.goal, members[team], projects, -run.course.best_rank[1])
            if run.course.best_rank[0] == -np.inf or not found.feasible:
                continue
            if standard is not None and found.rank[0] != run.start.rank[0] and found.rank[0] >= standard.rank[0]:
                self.wins[run.style] += 1.0 if found.rank[0] > leader.rank[0] else 0.4
            self.admit(found)
            if found is self.leader:
                self.tally = run.course.tally
            pushes.append([run.walk.now[name][0] for name in ("budget_push", "profit_push", "distance_push")])
        if pushes:
            self.push = np.sqrt(self.push * np.median(pushes, axis=0))
        elif not self.elite:
            self.push = self.push * 2

    def admit(self, found: Solution) -> None:
        """The elite keeps one plan for each set of projects, so that it does not fill with copies of the best."""
        twins = [plan for plan in self.elite if np.array_equal(plan.projects, found.projects)]
        if twins and twins[0].beats(found):
            return
        self.scout.notice(found.team)
        others = [plan for plan in self.elite if not twins or plan is not twins[0]]
        place = sum(plan.beats(found) for plan in others)
        self.elite = [*others[:place], found, *others[place:]][:_ELITE]
