"""What the stages of one search over dates hand on to each other."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from clusterhire.arrays import Flags, Ints, ints
from clusterhire.solvers.dated.bounds.lagrangian import Relaxation, relaxation_for
from clusterhire.solvers.dated.bounds.relaxation import optimise_multipliers
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.instance.drafts import with_incumbents
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search.annealing_rounds import Chain, Outset
from clusterhire.solvers.dated.search.shortlist import Shortlist
from clusterhire.solvers.dated.search.shortlisting import link_densities, shortlist_for
from clusterhire.solvers.dated.search.warm_up import load_schedule_kernels
from clusterhire.solvers.runtime.stopping import Stop

_LARGE_FEE = 0.2  # as a share of a mean profit
_WEIGHT_ON_PROFIT = 0.16  # beside the margin, in a first plan: a large project is the hardest to fit in later
_SHARE_FOR_PRICING = 0.25
_WORK_FOR_A_SEAT = 1e5  # a chain that gets this much gains little from more
_LONGER_AMONG_LAGS = 5.0  # a trial there moves a whole sequence, so a chain needs this much more work
_LONGER_IN_PARTS = 2.0  # and so much more for each seat that may be split


def work_for_a_chain(instance: DatedInstance) -> float:
    seats = instance.seat_count + _LONGER_IN_PARTS * int(instance.heads @ instance.may_split)
    return _WORK_FOR_A_SEAT * (seats + 10) * (1 + _LONGER_AMONG_LAGS * link_densities(instance)[0])


@dataclass(eq=False)
class Search:
    """One optimisation's multipliers, shortlist and best plans, each made when it is first needed."""

    optimisation: DatedOptimisation
    start: Schedule | None  # a plan to search near
    is_exact: bool
    fallback: Schedule | None = None  # one that meets the limits from earlier aims
    has_ties: bool = True  # False where only the value is wanted
    is_aim: bool = False  # one before value
    is_local: bool = False  # `start` was a good plan before some pins were added, so only what they disturb is searched
    moved: Flags | bool = False  # by project: it was taken, and cannot keep its start
    newcomers: Ints = field(default_factory=ints)  # they are pinned, and were not in `start`
    is_strict: bool = False  # its chains never pass the limits from earlier aims
    streams: int = 0  # of random numbers, used so far
    elite: list[Schedule] = field(default_factory=list)

    @cached_property
    def relaxation(self) -> Relaxation:
        load_schedule_kernels(self.optimisation.effort.control)
        effort = self.optimisation.effort
        work = _SHARE_FOR_PRICING * effort.work_for_one_until(1)
        return relaxation_for(self.optimisation.instance, self.optimisation.formulation, work=work)

    @cached_property
    def shortlist(self) -> Shortlist:
        if self.relaxation.totals["lowest"][0] == math.inf:  # there was no pricing, and it needs the margins
            optimise_multipliers(self.relaxation, Stop.after(1), 0)
        return shortlist_for(self.optimisation, self.relaxation)

    @property
    def disturbed(self) -> Flags:
        """By project: whether `start` lacks some of its staffing, or lacks it though it is required."""
        instance, start = self.optimisation.instance, self.start or self.base
        project = instance.slot_project[start.tasks.slot]
        needed = np.bincount(instance.role_project, instance.heads * instance.effort, len(instance.profit))
        is_short = np.bincount(project, instance.effort_of(start.tasks), len(needed)) < needed - 1e-6
        pinned = np.bincount(instance.role_project, instance.pins.all, len(needed)) > 0
        return np.asarray((is_short & ((start.start >= 0) | instance.required)) | pinned | self.moved)

    @cached_property
    def is_hurried(self) -> bool:
        """Whether its whole effort is less than one thorough chain takes. A search near a change needs far less."""
        return not self.is_local and self.optimisation.effort.whole_work < work_for_a_chain(self.optimisation.instance)

    @property
    def is_over(self) -> bool:
        return self.optimisation.settled or self.optimisation.effort.should_stop()

    @cached_property
    def base(self) -> Schedule:
        """What a chain begins with, where it is not near a plan."""
        return with_incumbents(self.optimisation.instance)

    def chain(self, outset: Outset, lanes: int = 1, fill_up: bool = True) -> Chain:
        """With `fill_up`, it also begins with whatever else is worth taking at the multipliers."""
        shortlist, starts, self.streams = self.shortlist, self.shortlist.starts, self.streams + 1
        if fill_up:
            merit = starts["margin"] + _WEIGHT_ON_PROFIT * self.optimisation.instance.profit[starts["project"]]
            is_required = self.optimisation.formulation.required[starts["project"]]
            order = np.lexsort((-merit, ~is_required))
            order = order[merit[order] > -np.inf]
            by_force = int((is_required | (merit > 0))[order].sum()) * (self.is_hurried and self.start is None)
            outset = outset._replace(then=order, by_force=by_force)
        if outset.shaping:
            shortlist = shortlist._replace(time_cost=self.relaxation.time_cost)
        outset = outset._replace(budget_penalty=float(self.relaxation.totals["budget_multiplier"][0]))
        chain = Chain(self.optimisation, shortlist, outset, lanes, self.streams, self.is_hurried)
        chain.states[0].now["is_strict"] = self.is_strict
        return chain

    def promising_hires(self, by_the_best: bool = False) -> Ints:
        """Among those whose whole cost is a large fee, as a salary is: whom the relaxation hires, or the best plan."""
        optimisation, shortlist = self.optimisation, self.shortlist
        is_salaried = (shortlist.fee > _LARGE_FEE * shortlist.mean_profit) & (shortlist.day_pay == 0)
        is_hired = optimisation.hired(optimisation.best) if by_the_best else self.relaxation.people["hired"] > 0.5
        return np.flatnonzero(is_hired & is_salaried)

    @property
    def suits_highs(self) -> bool:
        """Whether core problems are worth their time. With distances, or links everywhere, their programs are weak."""
        is_mostly_linked = max(link_densities(self.optimisation.instance)) > 0.5
        is_weak = is_mostly_linked or self.optimisation.formulation.scoring.weighs_distance
        return self.optimisation.effort.may_use_highs and not is_weak

    @property
    def only_fees_are_left(self) -> bool:
        """Whether every project is taken, and most of the spend is one-off costs."""
        optimisation, best = self.optimisation, self.optimisation.best
        fees = optimisation.instance.fee[optimisation.hired(best)].sum()
        all_taken = best.feasible and (best.start[optimisation.instance.can_start] >= 0).all()
        return bool(all_taken and optimisation.formulation.scoring.per_spend and 2 * fees > optimisation.spend(best))
