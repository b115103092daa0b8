"""Many annealing runs on one formulation, in rounds of growing length, with the best plans kept as starts."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from clusterhire.arrays import Floats, Ints, ints
from clusterhire.solvers.runtime import rng as rng
from clusterhire.solvers.runtime.rounds import run_round
from clusterhire.solvers.runtime.scoring import UNRANKED
from clusterhire.solvers.runtime.selection import even_tallies
from clusterhire.solvers.runtime.stopping import Stop
from clusterhire.solvers.undated.bounds.lagrangian import Duals
from clusterhire.solvers.undated.instance.formulation import Formulation, Solution, ranked
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.search.annealing_run import Run, Style, anneal
from clusterhire.solvers.undated.search.operators import OPERATORS
from clusterhire.solvers.undated.search.shortlister import Among, Shortlister, sizes_of
from clusterhire.solvers.undated.search.state import NEVER, TAKEN, TEAM, State, fresh_copy

# Plans in which people are shared widely need far more start_temperature than sparse ones. Each style earns its turns.
STYLES = (
    Style(0.06, 0.005, 0.75, 2.0, 0.001),
    Style(0.2, 0.015, 0.6, 2.0, 0.001),
    Style(0.7, 0.04, 0.6, 1.0, 0.002),
    Style(3.0, 0.7, 0.5, 0.6, 0.003),
    Style(10.0, 3.0, 0.4, 0.4, 0.003),
)
_POLISH = Style(0.05, 0.015, 0.9, 10.0, 0.0002)
_FIRST_ODDS = (1.0, 1.0, 0.5, 0.3, 0.3)
_ELITE = 12
# The length of a run, in work for each member and project of the plan.
_FIRST_RUN, _DETOUR, _LONGEST_RUN = 1e3, 1e4, 1e5
_GROWTH = 1.15  # of that length, for each run made


class Annealer:
    styles: tuple[Style, ...] = STYLES
    shortlister_kind = Shortlister
    runs_per_round = 8  # where work is counted; under a time limit there is one for each thread

    def __init__(
        self, optimisation: Optimisation, formulation: Formulation, duals: Duals, starts: list[Solution], stream: int
    ) -> None:
        """The first of `starts` sets the scales. They need not be within the limits, nor even staffable."""
        self.optimisation, self.formulation, self.starts = optimisation, formulation, starts
        self.rng = np.random.default_rng([optimisation.seed, stream])
        self.elite: list[Solution] = []
        self.shortlister = self.shortlister_kind(optimisation, formulation, duals, self.rng)
        self.rounds, self.run_length = 0, _FIRST_RUN
        self.tallies = even_tallies(len(OPERATORS))
        self.wins, self.turns = np.array(_FIRST_ODDS[: len(self.styles)]), np.ones(len(self.styles))
        self.penalty = self._first_penalty(starts[0])
        self.least_penalty = self.penalty * 1e-3

    @property
    def leader(self) -> Solution:
        return self.elite[0] if self.elite else self.starts[0]

    @property
    def standard(self) -> float:
        """The value of a middling plan among the elite."""
        return self.elite[len(self.elite) // 2].rank[0] if self.elite else math.inf

    @property
    def runs(self) -> int:
        effort = self.optimisation.effort
        return self.runs_per_round if effort.work is not None else max(2, effort.threads)

    @property
    def plan_size(self) -> int:
        return len(self.leader.team) + len(self.leader.projects) + 4

    def work_for_a_run(self, share: float) -> float:
        """What is left for each run of a round, before this share of the effort is used."""
        return max(self.optimisation.effort.work_until(share) / self.runs, 1e3)

    def has_work_until(self, share: float) -> bool:
        """Without a valid plan in hand, one round is run however little is left."""
        tried = self.rounds or self.starts[0].feasible
        return not tried or self.optimisation.effort.work_until(share) >= self.runs * self.plan_size * _FIRST_RUN / 4

    def turn(self, share: float, threads: ThreadPoolExecutor) -> list[Solution]:
        """One round. It returns the plans that are not just where their runs began."""
        if self.shortlister.due:
            self.template = self.shortlister.refresh(self.elite or self.starts, bool(self.elite), self.penalty[2])
        length, detours = self._next_round(self.plan_size, self.work_for_a_run(share))
        members, styles, starts, prepared = self.shortlister.members, [], [], []
        for at in range(self.runs):
            styles.append(self._style_for(at))
            starts.append(self._start_for(detours))
            prepared.append(self._prepare(self.styles[styles[at]], length, starts[at], members, self.template, detours))
        found = self._run(prepared, members, threads)
        self._learn(styles, starts, prepared, found)
        self.rounds += 1
        if not detours:
            self.run_length = min(_LONGEST_RUN, self.run_length * _GROWTH**self.runs)
        return [plan for plan, start in zip(found, starts, strict=True) if plan.rank != start.rank]

    def polished(
        self, rough: list[Solution], among: Among, budget_price: float, work: float, threads: ThreadPoolExecutor
    ) -> list[Solution]:
        """Make valid plans of nearly valid ones, in cool runs among these candidates."""
        members, instance, formulation, duals = among
        template = State.empty(instance, formulation, duals.merit, np.zeros((0, 0)))
        prepared = [self._prepare(_POLISH, work, start, members, template, False) for start in rough]
        for state, _ in prepared:
            state.now["budget_penalty"] = budget_price
        return self._run([(state, run._replace(forget_start=False)) for state, run in prepared], members, threads)

    def _run(self, prepared: list[tuple[State, Run]], members: Ints, threads: ThreadPoolExecutor) -> list[Solution]:
        calls = [(partial(anneal, state, run), run.stop) for state, run in prepared]
        run_round(calls, self.optimisation.effort, threads)
        found = []
        for _, run in prepared:
            team, projects = (ints(row[: np.argmin(row)]) for row in run.best[[TEAM, TAKEN]])
            plan = ranked(self.optimisation.instance, self.formulation, members[team], projects, -run.best_rank[1])
            found.append(plan if run.best_rank[0] > -np.inf else plan._replace(rank=UNRANKED))
        return found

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

    def _first_penalty(self, start: Solution) -> Floats:
        scoring, (profit, spend, communication) = (
            self.formulation.scoring,
            sizes_of(self.optimisation, self.formulation, start),
        )
        per_profit = (
            scoring.per_profit or (scoring.per_spend * spend + 2 * scoring.per_distance * communication) / profit
        )
        budget_price = max(self.shortlister.duals.budget_price, 0.1 * profit / max(spend, scoring.budget))
        distance_price = profit / (2 * communication) * (scoring.max_communication < np.inf)
        return np.asarray(1.3 * per_profit * np.array([budget_price, scoring.min_profit > 0, distance_price]))

    def _prepare(
        self, style: Style, work: float, start: Solution, members: Ints, template: State, detour: bool
    ) -> tuple[State, Run]:
        state = fresh_copy(template)
        state.rng[:] = rng.generator(int(self.rng.integers(2**62)))
        now = state.now
        now["budget_penalty"], now["profit_penalty"], now["distance_penalty"] = self.penalty
        now["relief"], now["stiffness"] = style.relief, max(1, len(start.projects)) / style.leeway
        team = np.searchsorted(members, np.union1d(start.team, np.flatnonzero(self.formulation.forced)))
        projects = np.union1d(start.projects, np.flatnonzero(self.formulation.required))
        if detour:
            projects = self._detour(state, projects)
        run = Run(
            scoring=self.formulation.scoring,
            team=team,
            projects=projects,
            stop=Stop.after(work),
            style=style,
            forget_start=bool(self.elite),
            least_penalty=self.least_penalty,
            tallies=self.tallies.copy(),
            best=np.full((2, state.lists.shape[1]), -1, np.int32),
            best_rank=np.array(UNRANKED),
        )
        return state, run

    def _detour(self, state: State, projects: Ints) -> Ints:
        """Reverse a few decisions on projects for a whole run, most likely those that the relaxation doubts.

        A better plan can be many steps away, behind plans that are worse. Held there, a run has to make the best of it.
        """
        taken = np.isin(np.arange(len(state.projects)), projects)
        doubt = (np.abs(self.shortlister.duals.taken - taken) + 0.03) * (
            (state.projects["barred"] == 0) & ~self.formulation.required
        )
        if not doubt.any():
            return projects
        for project in set(self.rng.choice(len(doubt), self.rng.integers(1, 4), p=doubt / doubt.sum())):
            taken[project] = state.projects["required"][project] = not taken[project]
            state.projects["barred"][project] = NEVER
        return np.flatnonzero(taken)

    def _learn(
        self, styles: list[int], starts: list[Solution], runs: list[tuple[State, Run]], found: list[Solution]
    ) -> None:
        standard, leader, penalties = self.standard, self.leader, []
        self.wins, self.turns = 0.1 + (self.wins - 0.1) * 0.99 ** len(runs), 1 + (self.turns - 1) * 0.99 ** len(runs)
        for style, start, (state, run), plan in zip(styles, starts, runs, found, strict=True):
            self.turns[style] += 1
            if not plan.feasible:
                continue
            if plan.rank[0] != start.rank[0] and plan.rank[0] >= standard:
                self.wins[style] += 1.0 if plan.rank[0] > leader.rank[0] else 0.4
            self.admit(plan)
            if plan is self.leader:
                self.tallies = run.tallies
            penalties.append([state.now[name][0] for name in ("budget_penalty", "profit_penalty", "distance_penalty")])
        if penalties:
            self.penalty = np.sqrt(self.penalty * np.median(penalties, axis=0))
        elif not self.elite:
            self.penalty = self.penalty * 2

    def admit(self, found: Solution) -> None:
        """The elite keeps one plan for each set of projects, so that it does not fill with copies of the best."""
        twins = [plan for plan in self.elite if np.array_equal(plan.projects, found.projects)]
        if twins and twins[0].beats(found):
            return
        self.shortlister.notice(found.team)
        others = [plan for plan in self.elite if not twins or plan is not twins[0]]
        place = sum(plan.beats(found) for plan in others)
        self.elite = [*others[:place], found, *others[place:]][:_ELITE]
