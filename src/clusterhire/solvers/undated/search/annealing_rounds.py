"""Many annealing runs on one formulation, in rounds of growing length. Each starts from a good earlier plan."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from clusterhire.arrays import Floats, Ints, ints
from clusterhire.solvers.runtime.rng import generator
from clusterhire.solvers.runtime.rounds import run_round
from clusterhire.solvers.runtime.scoring import UNRANKED
from clusterhire.solvers.runtime.selection import even_tallies
from clusterhire.solvers.runtime.stopping import Stop
from clusterhire.solvers.undated.bounds.lagrangian import Duals
from clusterhire.solvers.undated.instance.formulation import Formulation, Solution, ranked
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.search.annealing_run import Preset, Run, anneal
from clusterhire.solvers.undated.search.operators import OPERATORS
from clusterhire.solvers.undated.search.shortlister import Shortlister, Subproblem, positive_totals
from clusterhire.solvers.undated.search.state import NEVER, TAKEN, TEAM, State, fresh_copy

# Plans in which people serve many projects need far higher temperatures than others, so the presets span a wide range.
PRESETS = (
    Preset(0.06, 0.005, 0.75, 2.0, 0.001),
    Preset(0.2, 0.015, 0.6, 2.0, 0.001),
    Preset(0.7, 0.04, 0.6, 1.0, 0.002),
    Preset(3.0, 0.7, 0.5, 0.6, 0.003),
    Preset(10.0, 3.0, 0.4, 0.4, 0.003),
)
_POLISH = Preset(0.05, 0.015, 0.9, 10.0, 0.0002)  # a cool run, which turns a nearly valid plan into a valid one
_FIRST_ODDS = (1.0, 1.0, 0.5, 0.3, 0.3)
_ELITE = 12  # how many plans are kept
# The length of a run, in work for each member and project of the plan.
_FIRST_RUN, _PERTURBED_RUN, _LONGEST_RUN = 1e3, 1e4, 1e5
_GROWTH = 1.15  # of that length, for each run made


class Annealer:
    """Prepares and learns from rounds of annealing runs, and keeps the *elite*: the best plans so far, best first.

    A run draws its preset with odds (wins / uses)^1.5, where a win is a plan at least as good as the elite's median.
    Once runs are long, most rounds are short runs from a perturbed start, as in iterated local search.
    """

    presets: tuple[Preset, ...] = PRESETS
    shortlister_kind = Shortlister
    runs_per_round = 8  # where work is counted; under a time limit there is one for each thread

    def __init__(
        self, optimisation: Optimisation, formulation: Formulation, duals: Duals, starts: list[Solution], stream: int
    ) -> None:
        """The first of `starts` sets the scale of the penalties. Starts may break the limits, or be unstaffable."""
        self.optimisation, self.formulation, self.starts = optimisation, formulation, starts
        self.rng = np.random.default_rng([optimisation.seed, stream])
        self.elite: list[Solution] = []
        self.shortlister = self.shortlister_kind(optimisation, formulation, duals, self.rng)
        self.rounds, self.run_length = 0, _FIRST_RUN
        self.tallies = even_tallies(len(OPERATORS))
        self.wins, self.uses = np.array(_FIRST_ODDS[: len(self.presets)]), np.ones(len(self.presets))
        self.penalty = self._first_penalty(starts[0])
        self.least_penalty = self.penalty * 1e-3

    @property
    def best(self) -> Solution:
        return self.elite[0] if self.elite else self.starts[0]

    @property
    def median_value(self) -> float:
        """The value of the elite's median plan."""
        return self.elite[len(self.elite) // 2].rank[0] if self.elite else math.inf

    @property
    def runs(self) -> int:
        effort = self.optimisation.effort
        return self.runs_per_round if effort.work is not None else max(2, effort.threads)

    @property
    def plan_size(self) -> int:
        return len(self.best.team) + len(self.best.projects) + 4

    def work_for_a_run(self, share: float) -> float:
        """What is left for each run of a round, before this share of the effort is used."""
        return max(self.optimisation.effort.work_until(share) / self.runs, 1e3)

    def has_work_until(self, share: float) -> bool:
        """Whether another round fits in this share of the effort. With no valid plan yet, the first always does."""
        tried = self.rounds or self.starts[0].feasible
        return not tried or self.optimisation.effort.work_until(share) >= self.runs * self.plan_size * _FIRST_RUN / 4

    def do_round(self, share: float, threads: ThreadPoolExecutor) -> list[Solution]:
        """Do one round within this share of the effort. Returns the runs' plans, except those equal to their starts."""
        if self.shortlister.due:
            self.template = self.shortlister.refresh(self.elite or self.starts, bool(self.elite), self.penalty[2])
        length, perturbed = self._plan_round(self.plan_size, self.work_for_a_run(share))
        candidates, presets, starts, prepared = self.shortlister.candidates, [], [], []
        for at in range(self.runs):
            presets.append(self._preset_for(at))
            starts.append(self._start_for(perturbed))
            prepared.append(
                self._prepare(self.presets[presets[at]], length, starts[at], candidates, self.template, perturbed)
            )
        found = self._run(prepared, candidates, threads)
        self._learn(presets, starts, prepared, found)
        self.rounds += 1
        if not perturbed:
            self.run_length = min(_LONGEST_RUN, self.run_length * _GROWTH**self.runs)
        return [plan for plan, start in zip(found, starts, strict=True) if plan.rank != start.rank]

    def polished(
        self,
        rough: list[Solution],
        subproblem: Subproblem,
        budget_multiplier: float,
        work: float,
        threads: ThreadPoolExecutor,
    ) -> list[Solution]:
        """Make valid plans of nearly valid ones, in cool runs among these candidates."""
        candidates, instance, formulation, duals = subproblem
        template = State.empty(instance, formulation, duals.reduced_profit, np.zeros((0, 0)))
        prepared = [self._prepare(_POLISH, work, start, candidates, template, False) for start in rough]
        for state, _ in prepared:
            state.now["budget_penalty"] = budget_multiplier
        return self._run([(state, run._replace(forget_start=False)) for state, run in prepared], candidates, threads)

    def _run(self, prepared: list[tuple[State, Run]], candidates: Ints, threads: ThreadPoolExecutor) -> list[Solution]:
        calls = [(partial(anneal, state, run), run.stop) for state, run in prepared]
        run_round(calls, self.optimisation.effort, threads)
        found = []
        for _, run in prepared:
            team, projects = (ints(row[: np.argmin(row)]) for row in run.best[[TEAM, TAKEN]])
            plan = ranked(self.optimisation.instance, self.formulation, candidates[team], projects, -run.best_rank[1])
            found.append(plan if run.best_rank[0] > -np.inf else plan._replace(rank=UNRANKED))
        return found

    def _plan_round(self, size: int, left: float) -> tuple[float, bool]:
        """The work for each run of the next round, out of what is `left` for it, and whether they start perturbed."""
        # Once runs have grown, most rounds are short perturbed ones, which take about two thirds of the work.
        odds = 2 * self.run_length / (2 * self.run_length + _PERTURBED_RUN)
        perturbed = self.run_length > _PERTURBED_RUN and bool(self.elite) and self.rng.random() < odds
        return min(size * (_PERTURBED_RUN if perturbed else self.run_length), left * 0.97), perturbed

    def _preset_for(self, run: int) -> int:
        odds = (self.wins / self.uses) ** 1.5
        return int(self.rng.choice(len(odds), p=odds / odds.sum()))

    def _start_for(self, perturbed: bool) -> Solution:
        plans = self.elite or self.starts
        return plans[0] if self.rng.random() < (0.2 if perturbed else 0.5) else plans[self.rng.integers(len(plans))]

    def _first_penalty(self, start: Solution) -> Floats:
        """The penalty for each of the three limits: a little more than a unit of it seems to be worth."""
        scoring = self.formulation.scoring
        profit, spend, communication = positive_totals(self.optimisation, self.formulation, start)
        per_profit = (
            scoring.per_profit or (scoring.per_spend * spend + 2 * scoring.per_distance * communication) / profit
        )
        budget_multiplier = max(self.shortlister.duals.budget_multiplier, 0.1 * profit / max(spend, scoring.budget))
        distance_penalty = profit / (2 * communication) * (scoring.max_communication < np.inf)
        return np.asarray(1.3 * per_profit * np.array([budget_multiplier, scoring.min_profit > 0, distance_penalty]))

    def _prepare(
        self, preset: Preset, work: float, start: Solution, candidates: Ints, template: State, perturbed: bool
    ) -> tuple[State, Run]:
        state = fresh_copy(template)
        state.rng[:] = generator(int(self.rng.integers(2**62)))
        now = state.now
        now["budget_penalty"], now["profit_penalty"], now["distance_penalty"] = self.penalty
        now["slack_reward"], now["stiffness"] = preset.slack_reward, max(1, len(start.projects)) / preset.soft_margin
        team = np.searchsorted(candidates, np.union1d(start.team, np.flatnonzero(self.formulation.forced)))
        projects = np.union1d(start.projects, np.flatnonzero(self.formulation.required))
        if perturbed:
            projects = self._perturb(state, projects)
        run = Run(
            scoring=self.formulation.scoring,
            team=team,
            projects=projects,
            stop=Stop.after(work),
            preset=preset,
            forget_start=bool(self.elite),
            least_penalty=self.least_penalty,
            tallies=self.tallies.copy(),
            best=np.full((2, state.lists.shape[1]), -1, np.int32),
            best_rank=np.array(UNRANKED),
        )
        return state, run

    def _perturb(self, state: State, projects: Ints) -> Ints:
        """Reverse one to three decisions on projects for a whole run, favouring those where the relaxation disagrees.

        A better plan can lie many trials away, beyond worse ones. Fixing the reversed decisions stops the run from
        simply undoing them.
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
        self, presets: list[int], starts: list[Solution], runs: list[tuple[State, Run]], found: list[Solution]
    ) -> None:
        """Admit a round's plans to the elite, and update the odds of presets and operators, and the first penalties."""
        median_value, best, penalties = self.median_value, self.best, []
        self.wins, self.uses = 0.1 + (self.wins - 0.1) * 0.99 ** len(runs), 1 + (self.uses - 1) * 0.99 ** len(runs)
        for preset, start, (state, run), plan in zip(presets, starts, runs, found, strict=True):
            self.uses[preset] += 1
            if not plan.feasible:
                continue
            if plan.rank[0] != start.rank[0] and plan.rank[0] >= median_value:
                self.wins[preset] += 1.0 if plan.rank[0] > best.rank[0] else 0.4
            self.admit(plan)
            if plan is self.best:
                self.tallies = run.tallies
            penalties.append([state.now[name][0] for name in ("budget_penalty", "profit_penalty", "distance_penalty")])
        if penalties:
            self.penalty = np.sqrt(self.penalty * np.median(penalties, axis=0))
        elif not self.elite:
            self.penalty = self.penalty * 2

    def admit(self, found: Solution) -> None:
        """Add a plan to the elite. It keeps one for each set of projects, so as not to fill with near copies."""
        twins = [plan for plan in self.elite if np.array_equal(plan.projects, found.projects)]
        if twins and twins[0].beats(found):
            return
        self.shortlister.notice(found.team)
        others = [plan for plan in self.elite if not twins or plan is not twins[0]]
        place = sum(plan.beats(found) for plan in others)
        self.elite = [*others[:place], found, *others[place:]][:_ELITE]
