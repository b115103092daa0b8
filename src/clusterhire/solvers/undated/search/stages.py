"""The stages that `pipeline` puts in order. Each is given the share of the effort by which it must end."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from clusterhire.arrays import ints
from clusterhire.solvers.runtime.effort import NANOSECONDS_PER_WORK, AbandonedError
from clusterhire.solvers.undated.exact.branch_and_bound import branch_and_bound, is_small
from clusterhire.solvers.undated.instance.formulation import Solution, ranked
from clusterhire.solvers.undated.instance.optimisation import Optimisation, usual_work
from clusterhire.solvers.undated.instance.staffing import staffed
from clusterhire.solvers.undated.search.annealing_rounds import Annealer
from clusterhire.solvers.undated.search.context import FOR_PROFIT, FOR_THE_REST, FOR_TIES, Search
from clusterhire.solvers.undated.search.large import is_large, with_distance_as_charges

_BOUND_SHARE = 0.02  # the first branches lower the ceiling most, and later ones hardly at all
_MOST_REFINEMENTS = 8
_LEAST_SAMPLE, _LARGEST_SAMPLE = 4, 128  # of a team, to estimate the distance to all of it
_BRANCHING_WORK = 2.5e7  # about half a second
# Once only the tie on spend is open, the rest of the tree is mostly interchangeable plans.
_BRANCHING_EFFORT_FOR_SPEND = 0.02


def find_multipliers(search: Search, until: float) -> None:
    """Find the first Lagrange multipliers, unless the constraints plainly cannot be met."""
    optimisation = search.optimisation
    optimisation.control.report(stage="pricing")
    if not optimisation.formulation.required.any():
        free_projects = np.flatnonzero(optimisation.instance.needs.sizes() == 0)
        optimisation.offer(np.flatnonzero(optimisation.formulation.forced), free_projects)
    if _plainly_impossible(optimisation):
        optimisation.value_bound = -math.inf
    else:
        search.duals = search.lagrangian.improved(None, 2)


def _plainly_impossible(optimisation: Optimisation) -> bool:
    instance, scoring, distances = optimisation.instance, optimisation.formulation.scoring, optimisation.distances
    forced, required = (
        np.flatnonzero(optimisation.formulation.forced),
        np.flatnonzero(optimisation.formulation.required),
    )
    everyone = np.arange(len(instance.people))
    return bool(
        instance.cost[forced].sum() > scoring.budget
        or not instance.within_reach(scoring.budget)[required].all()
        or (len(required) and len(staffed(instance, everyone, required).projects) < len(required))
        or distances.communication(instance.people[forced])[0] / distances.unit > scoring.max_communication * (1 + 1e-9)
    )


def refine_multipliers(search: Search, until: float) -> None:
    """On a large problem, go on until the multipliers converge, since annealing is slow to mend a poor start there."""
    if not is_large(search.optimisation.instance):
        return
    for _ in range(_MOST_REFINEMENTS):
        if search.optimisation.effort.out_of_time(until):
            return
        earlier, search.duals = search.duals, search.lagrangian.improved(search.duals, 3)
        if search.duals.ceiling > 0.995 * earlier.ceiling:
            return


def choose_starts(search: Search, until: float) -> None:
    """Record the relaxation's ceiling, and start from any plan in hand and from the projects that it mostly takes."""
    optimisation, formulation = search.optimisation, search.optimisation.formulation
    optimisation.limit_profit(search.lagrangian.rounded(search.duals.ceiling))
    if optimisation.best.feasible and len(optimisation.best.team) > formulation.forced.sum():
        search.starts.insert(0, optimisation.best)
    wants_profit = formulation.scoring.per_profit or formulation.scoring.min_profit
    favoured = search.duals.taken > 0.5 if wants_profit else formulation.required
    search.starts.append(Solution(ints(), np.flatnonzero(favoured)))
    optimisation.control.report(stage="searching")


def reach_minimum_profit(search: Search, until: float) -> None:
    """A minimum profit is reached soonest by maximising profit, which needs no distances."""
    optimisation, scoring = search.optimisation, search.optimisation.formulation.scoring
    if scoring.min_profit == 0 or optimisation.best.feasible or scoring.max_communication < math.inf:
        return
    annealer, profit = search.for_profit, optimisation.instance.profit
    search.anneal(
        annealer, until, lambda: bool(annealer.elite and profit[annealer.best.projects].sum() >= scoring.min_profit)
    )
    search.starts.insert(0, annealer.best)
    search.sought_minimum_profit = True


def anneal_on_estimated_distances(search: Search, until: float) -> None:
    """Where distance has a price, find a start with it estimated as hire charges.

    If exact distances would take too long, the estimates are used for the whole search.
    """
    optimisation, scoring = search.optimisation, search.optimisation.formulation.scoring
    if search.sought_minimum_profit or not (scoring.per_profit and scoring.per_distance):
        return
    estimated = _with_estimated_distances(search)
    shortlist = 24 * len(estimated.best.team)  # with its redrawing, about how many exact distances would be needed
    if scoring.max_communication == math.inf and optimisation.affordable_searches(search.share) < shortlist:
        search.main = estimated
    else:
        search.anneal(estimated, until, until_proved=False)
        search.starts = [estimated.best]


def _with_estimated_distances(search: Search) -> Annealer:
    """Find a first team by profit alone, and return an annealer that charges for distance from that team."""
    optimisation, for_profit = search.optimisation, search.for_profit
    for_profit.starts = list(search.given) or search.starts[-1:]  # the relaxation's projects, not Project-Pick's
    report = partial(search.report, for_profit)
    search.portfolio_of(for_profit).run_until(search.share, report, lambda: bool(for_profit.elite))
    first = for_profit.best
    sample = min(_LARGEST_SAMPLE, optimisation.affordable_searches(search.share) // 3)
    if for_profit.elite and sample >= _LEAST_SAMPLE:
        with suppress(AbandonedError):
            with_charges, search.starts = with_distance_as_charges(optimisation, first, sample), [first]
            annealer = search.annealer(with_charges, FOR_THE_REST)
            if (start := ranked(optimisation.instance, with_charges, first.team, first.projects, 0.0)).feasible:
                annealer.admit(start)
            return annealer
    return for_profit


def anneal(search: Search, until: float) -> None:
    search.anneal(search.main, until)


def anneal_one_round(search: Search, until: float) -> None:
    search.anneal(search.main, until, lambda: search.main.rounds > 0)


def prove_by_branching(search: Search, until: float) -> None:
    optimisation, factor = search.optimisation, search.branching_effort
    optimisation.control.report(stage="proving")
    if optimisation.proved and optimisation.formulation.scoring.per_profit:
        factor = 1.0 if optimisation.distances.present else _BRANCHING_EFFORT_FOR_SPEND
    branch_and_bound(optimisation, _BRANCHING_WORK * factor)


def offer_greedy_plans(search: Search, until: float) -> None:
    """Offer the plans of the paper's methods, so that the search is never worse than they are."""
    optimisation = search.optimisation
    if search.greedy_plans is not None and not optimisation.proved and not optimisation.control.cancelled_by:
        for draft in search.greedy_plans(partial(optimisation.effort.out_of_time, until)):
            optimisation.offer_draft(draft)


def tighten_bound(search: Search, until: float) -> None:
    """Lower the ceiling on profit by branching on projects in the Lagrangian relaxation."""
    optimisation, formulation = search.optimisation, search.optimisation.formulation
    optimisation.control.report(stage="bounding")
    known = max(optimisation.instance.profit[optimisation.best.projects].sum(), formulation.scoring.min_profit - 1)
    if optimisation.ties_settled and formulation.for_profit(keep_cap=True).scoring == formulation.scoring:
        optimisation.limit_profit(optimisation.profit_bound if formulation.hire_charge.any() else known)
    if optimisation.profit_bound > known:
        effort = optimisation.effort
        work = _BOUND_SHARE * min(effort.whole_work, 8 * effort.patience) * NANOSECONDS_PER_WORK
        optimisation.limit_profit(search.lagrangian.tightened(search.duals, known, work, effort.should_stop))
    optimisation.control.report(stage="searching")


def find_a_valid_plan(search: Search, until: float) -> None:
    if not search.optimisation.best.feasible:
        anneal(search, until)


def anneal_for_value(search: Search, until: float) -> None:
    """The main stage. It ends at `until` where many plans will tie on value, and otherwise uses all the effort."""
    optimisation, scoring = search.optimisation, search.optimisation.formulation.scoring
    closest_of_all = scoring.per_profit == 0 and scoring.min_profit == 0
    ties_matter = optimisation.distances.present and (scoring.per_distance == 0 or closest_of_all)
    if optimisation.best.feasible:
        anneal(search, until if ties_matter else 1.0)


def look_for_any_plan(search: Search, until: float) -> None:
    optimisation = search.optimisation
    if not optimisation.best.feasible and is_small(optimisation.instance):
        optimisation.formulation = optimisation.formulation.changed(per_profit=0.0, per_spend=0.0, per_distance=1.0)
        branch_and_bound(optimisation, _BRANCHING_WORK / 5)
    if not optimisation.best.feasible and not optimisation.impossible:
        annealer = search.annealer(optimisation.formulation.for_profit(keep_cap=True), FOR_PROFIT)
        tighten_bound(search, until)
        search.anneal(annealer, until, lambda: optimisation.best.feasible)


def break_ties(search: Search) -> None:
    """Fix the value, and optimise the next entry of the ranking. If the value is proved, stop once that stalls."""
    optimisation, formulation, best = search.optimisation, search.optimisation.formulation, search.optimisation.best
    instance, scoring = optimisation.instance, formulation.scoring
    if (
        optimisation.ties_settled
        or not best.feasible
        or formulation.hire_charge.any()
        or optimisation.effort.should_stop()
    ):
        return
    if scoring.per_distance == 0:
        held = {"min_profit": float(instance.profit[best.projects].sum()) * bool(scoring.per_profit)}
        held["budget"] = float(instance.cost[best.team].sum()) if scoring.per_spend else scoring.budget
        present = float(optimisation.distances.present)
        formulation = formulation.changed(per_profit=0.0, per_spend=1 - present, per_distance=present, **held)
    elif scoring.per_profit == 0:
        formulation = formulation.changed(per_profit=1.0, per_distance=0.0, max_communication=best.communication)
    else:
        return
    optimisation.control.report(stage="breaking ties")
    search.starts, search.share = [best], 1.0
    annealer, effort = search.annealer(formulation, FOR_TIES), optimisation.effort
    if optimisation.proved:
        effort.patience = min(effort.patience, usual_work(instance))
    search.anneal(annealer, 1.0, until_proved=False)
