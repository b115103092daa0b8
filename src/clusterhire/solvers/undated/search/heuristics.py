"""The heuristics that run beside annealing in the `portfolio`, wherever the value does not depend on distances."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from clusterhire.arrays import Flags, Ints, ints
from clusterhire.solvers.runtime.rounds import run_round
from clusterhire.solvers.runtime.stopping import Stop
from clusterhire.solvers.undated.bounds.lagrangian import Duals, Lagrangian
from clusterhire.solvers.undated.exact.core import best_among
from clusterhire.solvers.undated.instance.formulation import Solution, ranked
from clusterhire.solvers.undated.instance.staffing import staffed
from clusterhire.solvers.undated.search.annealing_rounds import Annealer
from clusterhire.solvers.undated.search.bundles import bundles_for
from clusterhire.solvers.undated.search.large import wide_shortlist
from clusterhire.solvers.undated.search.soft_annealing import anneal_soft_plan
from clusterhire.solvers.undated.search.soft_plan import SoftPlan
from clusterhire.solvers.undated.search.tabu import TabuState, tabu_search

_FIRST_TABU_RUN, _LONGEST_TABU_RUN = 1e6, 1.5e7
_ROUNDS_PER_FULL_ROUND, _SHARE_LEFT_OUT = 3, 0.02
_LARGEST_TABLE = 1_000_000  # slots times bundles
_FIRST_SOFT_RUN, _LONGEST_SOFT_RUN = 1e4, 2e6  # work for each member and project of the plan
_SOFT_CANDIDATES_PER_NEED = 12
_SLICES = 12  # a soft plan is annealed in several runs, so that it ends on time whatever the machine's speed
_SHARE_FOR_POLISH = 0.06
_CLOSE_CEILING = 1.08  # with a looser relaxation, HiGHS gets nowhere
_LEAST_WORK_FOR_A_CORE = 3e7  # starting HiGHS takes a third of it
_SHARE_FOR_A_CORE = 0.3


class Heuristic:
    """A way to look for better plans, which shares an annealer's elite, shortlist and random generator."""

    def __init__(self, annealer: Annealer) -> None:
        self.annealer, self.optimisation, self.effort = annealer, annealer.optimisation, annealer.optimisation.effort
        self.rounds = 0

    def do_round(self, share: float, threads: ThreadPoolExecutor) -> list[Solution]:
        """Do some work, ending before this share of the effort is used, and return the plans found."""
        raise NotImplementedError

    def _seed(self) -> int:
        return int(self.annealer.rng.integers(2**62))

    def _staffed(self, team: Ints, projects: Ints) -> Solution:
        """The plan in which this team takes what it can of these projects, with no idle hire."""
        instance, formulation = self.optimisation.instance, self.annealer.formulation
        forced = np.flatnonzero(formulation.forced)
        draft = staffed(instance, np.union1d(team, forced), self.optimisation.by_priority(projects))
        return ranked(instance, formulation, *self.optimisation.decisions_in(draft), 0.0)


class TabuSearch(Heuristic):
    """Tabu search over bundles. It is best where skills have few holders or projects few skills, and capacity is ample.

    One round in three uses all the bundles, and the others only those that such rounds often added.
    """

    people, is_too_large = ints(), False

    def do_round(self, share: float, threads: ThreadPoolExecutor) -> list[Solution]:
        annealer, best = self.annealer, self.annealer.best
        if self.is_too_large:
            return []
        if not self.rounds or not np.isin(best.team, self.people).all():
            self._list_bundles()
        slots = min(self.bundles.number, 2 * min(len(best.team), len(best.projects)) + 16)
        self.is_too_large = slots * self.bundles.number > _LARGEST_TABLE
        if self.is_too_large or not slots:
            return []
        self.rounds += 1
        work = min(_FIRST_TABU_RUN * 1.5 ** min(self.rounds, 20), _LONGEST_TABU_RUN, annealer.work_for_a_run(share))
        is_full = self.rounds % _ROUNDS_PER_FULL_ROUND == 1 or not self.times_added.any()
        bundles = self.bundles if is_full else self.bundles.among(self._often_added())
        runs = [(TabuState.empty(bundles, slots, self._seed()), Stop.after(work)) for _ in range(annealer.runs)]
        run_round([(partial(tabu_search, state, bundles, stop), stop) for state, stop in runs], self.effort, threads)
        if is_full:
            self.times_added += sum(state.times_added for state, _ in runs)
        found, people = [], len(self.candidates)
        for state, _ in runs:
            elements = np.unique(bundles.elements.select(state.best[state.best >= 0]).items)
            found.append(
                self._staffed(self.candidates[elements[elements < people]], elements[elements >= people] - people)
            )
        return found

    def _often_added(self) -> Ints:
        """The bundles that make up nearly all additions so far. Without the rest, steps are several times quicker."""
        order = np.argsort(-self.times_added, kind="stable")
        enough = (1 - _SHARE_LEFT_OUT * self.annealer.rng.random()) * self.times_added.sum()
        return np.sort(order[: np.searchsorted(np.cumsum(self.times_added[order]), enough) + 1])

    def _list_bundles(self) -> None:
        annealer, team = self.annealer, self.annealer.best.team
        reduced_profit = annealer.shortlister.duals.reduced_profit.copy()
        reduced_profit[team] += np.ptp(reduced_profit) + 1
        self.candidates = np.union1d(annealer.shortlister.candidates, team)
        instance = self.optimisation.instance.among(self.candidates)
        formulation = annealer.formulation.among(self.candidates)
        self.bundles = bundles_for(instance, formulation, reduced_profit[self.candidates])
        self.times_added = np.zeros(self.bundles.number, np.int64)
        self.people = self.candidates[np.flatnonzero(np.diff(self.bundles.start)[: len(self.candidates)])]


class SoftAnnealing(Heuristic):
    """Anneals soft plans, and makes them valid by a cool ordinary run. It is best where there are many projects.

    Each round starts afresh, and is twice as long as the last, up to a limit.
    """

    length = _FIRST_SOFT_RUN

    def do_round(self, share: float, threads: ThreadPoolExecutor) -> list[Solution]:
        annealer, effort, instance = self.annealer, self.effort, self.optimisation.instance
        duals, forced = annealer.shortlister.duals, np.flatnonzero(annealer.formulation.forced)
        candidates = wide_shortlist(
            instance, duals.reduced_profit, forced, _SOFT_CANDIDATES_PER_NEED * instance.need_count
        )
        subproblem = annealer.shortlister.among(candidates)
        plans = [
            SoftPlan.empty(subproblem.instance, subproblem.formulation, subproblem.duals, self._seed())
            for _ in range(annealer.runs)
        ]
        work = annealer.work_for_a_run(share)
        work /= max(1, work // (self.length * annealer.plan_size))
        self.length = min(2 * self.length, _LONGEST_SOFT_RUN)
        end = min(share, effort.share_used + work * len(plans) / effort.whole_work)
        polish = _SHARE_FOR_POLISH * (end - effort.share_used)
        for done in range(_SLICES):
            if effort.should_stop():
                return []
            left = max(1.0, effort.work_until(end - polish)) / len(plans)
            runs = [(plan, Stop.after(left / (_SLICES - done))) for plan in plans]
            until = (done + 1) / _SLICES
            run_round([(partial(anneal_soft_plan, one, stop, until), stop) for one, stop in runs], effort, threads)
        rough = [
            Solution(candidates[one.best_team[: np.argmin(one.best_team)]], np.flatnonzero(one.best_projects))
            for one in plans
        ]
        multiplier = float(np.mean([one.now["base_multiplier"] for one in plans]))
        return annealer.polished(rough, subproblem, multiplier, annealer.work_for_a_run(end), threads)


class LongSoftAnnealing(SoftAnnealing):
    """Soft annealing at full length from the first round, since a short one finds nothing of use on a large problem."""

    length = _LONGEST_SOFT_RUN


class CoreMip(Heuristic):
    """HiGHS solves a core problem, much as in kernel search. It is best where the relaxation's ceiling is close.

    The core's candidates are those of the elite and those of highest reduced profit. Only the most doubtful decisions
    on projects are open. Both sets grow when HiGHS solves the core, and shrink when it cannot. With every project open,
    any plan is either within HiGHS's bound or hires someone outside the core, so that

        profit ≤ max(HiGHS's bound, the relaxation's ceiling + min(0, the highest reduced profit outside the core))
    """

    extra_candidates = 270.0  # how many are taken by reduced profit, beyond about a team's size
    open_projects = 60.0

    def do_round(self, share: float, threads: ThreadPoolExecutor) -> list[Solution]:
        annealer, effort, best = self.annealer, self.effort, self.annealer.best
        share = max(share, 2 * _SHARE_FOR_A_CORE)  # it cannot be resumed, so it may overrun an early stage
        is_hopeless = annealer.shortlister.duals.ceiling > _CLOSE_CEILING**2 * best.rank[0]
        if is_hopeless or effort.work_until(share) < _LEAST_WORK_FOR_A_CORE:
            return []
        effort.spent += annealer.shortlister.update_multipliers(best, 0.0, passes=6)
        duals = annealer.shortlister.duals
        if duals.ceiling > _CLOSE_CEILING * best.rank[0]:
            return []
        core, held = self._core(duals), self._held(duals)
        self.rounds += 1
        out_of_time = partial(effort.out_of_time, min(share, effort.share_used + _SHARE_FOR_A_CORE))
        found = best_among(self.optimisation, annealer.formulation, core, best, held, out_of_time)
        if not found.is_solved:
            self.open_projects = 0.7 * min(self.open_projects, len(held))
            self.extra_candidates *= 0.8
        elif not held.any():
            self.extra_candidates *= 1.5
        elif found.plan is best:
            self.open_projects *= 2
        if annealer.formulation.is_profit_alone and not annealer.formulation.hire_charge.any() and not held.any():
            outside = duals.ceiling + min(0.0, np.delete(duals.reduced_profit, core).max(initial=-np.inf))
            lagrangian = Lagrangian(self.optimisation.instance, annealer.formulation)
            ceiling = min(duals.ceiling, max(found.ceiling, outside, best.rank[0]))
            self.optimisation.limit_profit(lagrangian.rounded(ceiling))
        return [] if found.plan is best else [self._staffed(found.plan.team, found.plan.projects)]

    def _held(self, duals: Duals) -> Flags:
        """Flags for the projects that stay as in the best plan: all but the most doubtful.

        A decision is doubtful if the relaxation or other elite plans disagree with it, or its reduced profit is near 0.
        """
        annealer, instance = self.annealer, self.optimisation.instance
        taken = np.array([np.isin(np.arange(len(instance.projects)), plan.projects) for plan in annealer.elite])
        for_cover, for_a_task = np.split(duals.multipliers, [len(instance.owner)])
        payments = instance.headcount * (for_cover + for_a_task[instance.needs.items])
        margin = np.abs(instance.profit - np.bincount(instance.owner, payments, len(instance.projects)))
        doubt = np.abs(duals.taken - taken[0]) + 0.2 * (taken != taken[0]).mean(axis=0)
        doubt += 0.02 * annealer.rng.random(len(doubt)) / (1 + 10 * margin / max(1.0, margin.mean()))
        return np.isin(np.arange(len(doubt)), np.argsort(-doubt)[: int(self.open_projects)], invert=True)

    def _core(self, duals: Duals) -> Ints:
        """The core's candidates. After the first round, noise is added to reduced profits so that the cores differ."""
        annealer, best = self.annealer, self.annealer.best
        slack = duals.ceiling - best.rank[0]
        blur = 0.1 * slack / math.sqrt(len(best.team) + 1) * bool(self.rounds)
        by_reduced_profit = np.argsort(
            -duals.reduced_profit - blur * annealer.rng.standard_normal(len(duals.reduced_profit)), kind="stable"
        )
        favoured = by_reduced_profit[: int(min(len(by_reduced_profit), 1.2 * len(best.team) + self.extra_candidates))]
        hopeful = favoured[duals.reduced_profit[favoured] >= -slack]
        return np.unique(np.concatenate([hopeful, *(plan.team for plan in annealer.elite)]))
