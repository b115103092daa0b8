"""The steps that `stages` puts in order. Each is given the share of the effort by which it must end."""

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
from clusterhire.solvers.undated.search.large import is_large, with_distance_as_fees

_BOUND_SHARE = 0.02  # the first branches lower the ceiling most, and later ones hardly at all
_MOST_PRICING_PASSES = 8
_LEAST_SAMPLE, _LARGEST_SAMPLE = 4, 128  # of a team, to estimate the distance to all of it
_BRANCHING_WORK = 2.5e7  # about half a second
_PATIENCE_FOR_SPEND = 0.02  # once only spend is open, what a tree has left is mostly interchangeable plans


def price(search: Search, until: float) -> None:
    """Find the relaxation's prices, unless the constraints plainly cannot be met."""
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


def settle_prices(search: Search, until: float) -> None:
    """Many prices take longer to settle, and a large plan is too slow to put right from a poor start."""
    for _ in range(_MOST_PRICING_PASSES * is_large(search.optimisation.instance)):
        if search.optimisation.effort.out_of_time(until):
            return
        earlier, search.duals = search.duals, search.lagrangian.improved(search.duals, 3)
        if search.duals.ceiling > 0.995 * earlier.ceiling:
            return


def choose_starts(search: Search, until: float) -> None:
    """Record the prices' ceiling, and start from any plan in hand and from the projects that they favour."""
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
        annealer, until, lambda: bool(annealer.elite and profit[annealer.leader.projects].sum() >= scoring.min_profit)
    )
    search.starts.insert(0, annealer.leader)
    search.went_for_minimum = True


def anneal_on_estimated_distances(search: Search, until: float) -> None:
    """Give a priced search its start. If exact distances are out of reach, the estimates serve to the end."""
    optimisation, scoring = search.optimisation, search.optimisation.formulation.scoring
    if search.went_for_minimum or not (scoring.per_profit and scoring.per_distance):
        return
    estimated = _with_estimated_distances(search)
    shortlist = 24 * len(estimated.leader.team)  # with its redrawing, about how many exact distances would be needed
    if scoring.max_communication == math.inf and optimisation.affordable_searches(search.share) < shortlist:
        search.main = estimated
    else:
        search.anneal(estimated, until, until_proved=False)
        search.starts = [estimated.leader]


def _with_estimated_distances(search: Search) -> Annealer:
    optimisation, for_profit = search.optimisation, search.for_profit
    for_profit.starts = list(search.given) or search.starts[-1:]  # the prices' projects, and not Project-Pick's
    report = partial(search.report, for_profit)
    search.turns_of(for_profit).run_until(search.share, report, lambda: bool(for_profit.elite))
    first = for_profit.leader
    sample = min(_LARGEST_SAMPLE, optimisation.affordable_searches(search.share) // 3)
    if for_profit.elite and sample >= _LEAST_SAMPLE:
        with suppress(AbandonedError):
            with_fees, search.starts = with_distance_as_fees(optimisation, first, sample), [first]
            annealer = search.annealer(with_fees, FOR_THE_REST)
            if (start := ranked(optimisation.instance, with_fees, first.team, first.projects, 0.0)).feasible:
                annealer.admit(start)
            return annealer
    return for_profit


def anneal(search: Search, until: float) -> None:
    search.anneal(search.main, until)


def anneal_one_round(search: Search, until: float) -> None:
    search.anneal(search.main, until, lambda: search.main.rounds > 0)


def prove_by_branching(search: Search, until: float) -> None:
    optimisation, patience = search.optimisation, search.patience
    optimisation.control.report(stage="proving")
    if optimisation.proved and optimisation.formulation.scoring.per_profit:
        patience = 1.0 if optimisation.distances.present else _PATIENCE_FOR_SPEND
    branch_and_bound(optimisation, _BRANCHING_WORK * patience)


def offer_greedy_plans(search: Search, until: float) -> None:
    """This is why the search is never worse than the paper's methods."""
    optimisation = search.optimisation
    if search.greedy_plans is not None and not optimisation.proved and not optimisation.control.cancelled_by:
        for draft in search.greedy_plans(partial(optimisation.effort.out_of_time, until)):
            optimisation.offer_draft(draft)


def tighten_bound(search: Search, until: float) -> None:
    optimisation, formulation = search.optimisation, search.optimisation.formulation
    optimisation.control.report(stage="bounding")
    known = max(optimisation.instance.profit[optimisation.best.projects].sum(), formulation.scoring.min_profit - 1)
    if optimisation.ties_settled and formulation.for_profit(keep_cap=True).scoring == formulation.scoring:
        optimisation.limit_profit(optimisation.profit_bound if formulation.fee.any() else known)
    if optimisation.profit_bound > known:
        effort = optimisation.effort
        work = _BOUND_SHARE * min(effort.whole_work, 8 * effort.patience) * NANOSECONDS_PER_WORK
        optimisation.limit_profit(search.lagrangian.tightened(search.duals, known, work, effort.should_stop))
    optimisation.control.report(stage="searching")


def find_a_valid_plan(search: Search, until: float) -> None:
    if not search.optimisation.best.feasible:
        anneal(search, until)


def anneal_for_value(search: Search, until: float) -> None:
    """It ends at `until` where many plans will tie on value, and otherwise uses all the effort."""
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
    """Work on the next entry of the ranking with the value held still. After a proof, that ends once it stalls."""
    optimisation, formulation, best = search.optimisation, search.optimisation.formulation, search.optimisation.best
    instance, scoring = optimisation.instance, formulation.scoring
    if optimisation.ties_settled or not best.feasible or formulation.fee.any() or optimisation.effort.should_stop():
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
