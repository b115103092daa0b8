"""Other ways than annealing to look for a better plan. They serve wherever the value is a plain sum, with no distances.

A tactic's `turn` does some work, within a share of the effort, and returns the valid plans that it found.
"""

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
from clusterhire.solvers.undated.search.crews import crews_for
from clusterhire.solvers.undated.search.exchange import Table, exchange
from clusterhire.solvers.undated.search.large import widely
from clusterhire.solvers.undated.search.sketch import Sketch
from clusterhire.solvers.undated.search.sweeps import sweep

_FIRST_EXCHANGE, _LONGEST_EXCHANGE = 1e6, 1.5e7
_TURNS_FOR_A_WIDE_ONE, _SHARE_LEFT_OUT = 3, 0.02
_LARGEST_TABLE = 1_000_000  # seats times crews
_FIRST_SKETCH, _LONGEST_SKETCH = 1e4, 2e6  # work for each member and project of the plan
_SKETCHED_FOR_A_NEED = 12
_SLICES = 12  # a sketch is run in slices, so that it ends on time whatever the machine's pace
_SHARE_FOR_POLISH = 0.06
_CLOSE_CEILING = 1.08  # with a looser relaxation, HiGHS gets nowhere
_LEAST_WORK_FOR_A_CORE = 3e7  # starting HiGHS takes a third of it
_SHARE_FOR_A_CORE = 0.3


class Tactic:
    def __init__(self, annealer: Annealer) -> None:
        self.annealer, self.optimisation, self.effort = annealer, annealer.optimisation, annealer.optimisation.effort
        self.turns = 0

    def turn(self, share: float, threads: ThreadPoolExecutor) -> list[Solution]:
        raise NotImplementedError

    def _seed(self) -> int:
        return int(self.annealer.rng.integers(2**62))

    def _staffed(self, team: Ints, projects: Ints) -> Solution:
        """The plan in which this team takes what it can of these projects, with no idle hire."""
        instance, formulation = self.optimisation.instance, self.annealer.formulation
        forced = np.flatnonzero(formulation.forced)
        draft = staffed(instance, np.union1d(team, forced), self.optimisation.by_priority(projects))
        return ranked(instance, formulation, *self.optimisation.decisions_in(draft), 0.0)


class Exchanging(Tactic):
    """Best where skills have few holders or projects few skills, and capacity is ample."""

    people, is_too_large = ints(), False

    def turn(self, share: float, threads: ThreadPoolExecutor) -> list[Solution]:
        annealer, leader = self.annealer, self.annealer.leader
        if self.is_too_large:
            return []
        if not self.turns or not np.isin(leader.team, self.people).all():
            self._draw_up_crews()
        seats = min(self.crews.number, 2 * min(len(leader.team), len(leader.projects)) + 16)
        self.is_too_large = seats * self.crews.number > _LARGEST_TABLE
        if self.is_too_large or not seats:
            return []
        self.turns += 1
        work = min(_FIRST_EXCHANGE * 1.5 ** min(self.turns, 20), _LONGEST_EXCHANGE, annealer.work_for_a_run(share))
        is_wide = self.turns % _TURNS_FOR_A_WIDE_ONE == 1 or not self.brought.any()
        crews = self.crews if is_wide else self.crews.among(self._much_brought())
        runs = [(Table.empty(crews, seats, self._seed()), Stop.after(work)) for _ in range(annealer.runs)]
        run_round([(partial(exchange, table, crews, stop), stop) for table, stop in runs], self.effort, threads)
        if is_wide:
            self.brought += sum(table.brought for table, _ in runs)
        found, people = [], len(self.members)
        for table, _ in runs:
            parts = np.unique(crews.parts.select(table.best[table.best >= 0]).items)
            found.append(self._staffed(self.members[parts[parts < people]], parts[parts >= people] - people))
        return found

    def _much_brought(self) -> Ints:
        """Most crews are hardly ever the best step. Without them, steps are several times quicker."""
        order = np.argsort(-self.brought, kind="stable")
        enough = (1 - _SHARE_LEFT_OUT * self.annealer.rng.random()) * self.brought.sum()
        return np.sort(order[: np.searchsorted(np.cumsum(self.brought[order]), enough) + 1])

    def _draw_up_crews(self) -> None:
        annealer, team = self.annealer, self.annealer.leader.team
        merit = annealer.shortlister.duals.merit.copy()
        merit[team] += np.ptp(merit) + 1
        self.members = np.union1d(annealer.shortlister.members, team)
        instance, formulation = self.optimisation.instance.among(self.members), annealer.formulation.among(self.members)
        self.crews = crews_for(instance, formulation, merit[self.members])
        self.brought = np.zeros(self.crews.number, np.int64)
        self.people = self.members[np.flatnonzero(np.diff(self.crews.start)[: len(self.members)])]


class Sketching(Tactic):
    """Best where there are many projects. Each turn starts afresh, and is twice as long as the last, up to a point."""

    length = _FIRST_SKETCH

    def turn(self, share: float, threads: ThreadPoolExecutor) -> list[Solution]:
        annealer, effort, instance = self.annealer, self.effort, self.optimisation.instance
        duals, forced = annealer.shortlister.duals, np.flatnonzero(annealer.formulation.forced)
        members = widely(instance, duals.merit, forced, _SKETCHED_FOR_A_NEED * instance.need_count)
        among = annealer.shortlister.among(members)
        sketches = [
            Sketch.empty(among.instance, among.formulation, among.duals, self._seed()) for _ in range(annealer.runs)
        ]
        work = annealer.work_for_a_run(share)
        work /= max(1, work // (self.length * annealer.plan_size))
        self.length = min(2 * self.length, _LONGEST_SKETCH)
        end = min(share, effort.share_used + work * len(sketches) / effort.whole_work)
        polish = _SHARE_FOR_POLISH * (end - effort.share_used)
        for done in range(_SLICES):
            if effort.should_stop():
                return []
            left = max(1.0, effort.work_until(end - polish)) / len(sketches)
            runs = [(sketch, Stop.after(left / (_SLICES - done))) for sketch in sketches]
            until = (done + 1) / _SLICES
            run_round([(partial(sweep, one, stop, until), stop) for one, stop in runs], effort, threads)
        rough = [
            Solution(members[one.best_team[: np.argmin(one.best_team)]], np.flatnonzero(one.best_projects))
            for one in sketches
        ]
        price = float(np.mean([one.now["settled_price"] for one in sketches]))
        return annealer.polished(rough, among, price, annealer.work_for_a_run(end), threads)


class SketchingAtLength(Sketching):
    """For a large problem, where a short turn finds nothing of use."""

    length = _LONGEST_SKETCH


class SolvingACore(Tactic):
    """HiGHS chooses among the people of the best plans and those whom the prices favour. Best near the ceiling.

    It may reverse only the most doubtful decisions on projects. The sets grow once it exhausts them. Whoever is
    outside the core lowers the ceiling by what they lose at the prices, so once every project is open, HiGHS's bound
    gives one for the whole problem.
    """

    reach = 270.0  # how many more than a team are taken by merit
    open_projects = 60.0

    def turn(self, share: float, threads: ThreadPoolExecutor) -> list[Solution]:
        annealer, effort, leader = self.annealer, self.effort, self.annealer.leader
        share = max(share, 2 * _SHARE_FOR_A_CORE)  # it cannot be resumed, so it may overrun an early stage
        is_hopeless = annealer.shortlister.duals.ceiling > _CLOSE_CEILING**2 * leader.rank[0]
        if is_hopeless or effort.work_until(share) < _LEAST_WORK_FOR_A_CORE:
            return []
        effort.spent += annealer.shortlister.reprice(leader, 0.0, passes=6)
        duals = annealer.shortlister.duals
        if duals.ceiling > _CLOSE_CEILING * leader.rank[0]:
            return []
        core, held = self._core(duals), self._held(duals)
        self.turns += 1
        out_of_time = partial(effort.out_of_time, min(share, effort.share_used + _SHARE_FOR_A_CORE))
        found = best_among(self.optimisation, annealer.formulation, core, leader, held, out_of_time)
        if not found.is_solved:
            self.open_projects, self.reach = 0.7 * min(self.open_projects, len(held)), 0.8 * self.reach
        elif not held.any():
            self.reach *= 1.5
        elif found.plan is leader:
            self.open_projects *= 2
        if annealer.formulation.is_profit_alone and not annealer.formulation.fee.any() and not held.any():
            outside = duals.ceiling + min(0.0, np.delete(duals.merit, core).max(initial=-np.inf))
            lagrangian = Lagrangian(self.optimisation.instance, annealer.formulation)
            ceiling = min(duals.ceiling, max(found.ceiling, outside, leader.rank[0]))
            self.optimisation.limit_profit(lagrangian.rounded(ceiling))
        return [] if found.plan is leader else [self._staffed(found.plan.team, found.plan.projects)]

    def _held(self, duals: Duals) -> Flags:
        """A decision is doubtful if the relaxation or other good plans disagree with it, or the prices nearly do."""
        annealer, instance = self.annealer, self.optimisation.instance
        taken = np.array([np.isin(np.arange(len(instance.projects)), plan.projects) for plan in annealer.elite])
        for_cover, for_a_task = np.split(duals.prices, [len(instance.owner)])
        charges = instance.headcount * (for_cover + for_a_task[instance.needs.items])
        margin = np.abs(instance.profit - np.bincount(instance.owner, charges, len(instance.projects)))
        doubt = np.abs(duals.taken - taken[0]) + 0.2 * (taken != taken[0]).mean(axis=0)
        doubt += 0.02 * annealer.rng.random(len(doubt)) / (1 + 10 * margin / max(1.0, margin.mean()))
        return np.isin(np.arange(len(doubt)), np.argsort(-doubt)[: int(self.open_projects)], invert=True)

    def _core(self, duals: Duals) -> Ints:
        """After the first turn, merit is blurred a little, so that no core is tried twice."""
        annealer, leader = self.annealer, self.annealer.leader
        slack = duals.ceiling - leader.rank[0]
        blur = 0.1 * slack / math.sqrt(len(leader.team) + 1) * bool(self.turns)
        by_merit = np.argsort(-duals.merit - blur * annealer.rng.standard_normal(len(duals.merit)), kind="stable")
        favoured = by_merit[: int(min(len(by_merit), 1.2 * len(leader.team) + self.reach))]
        hopeful = favoured[duals.merit[favoured] >= -slack]
        return np.unique(np.concatenate([hopeful, *(plan.team for plan in annealer.elite)]))
