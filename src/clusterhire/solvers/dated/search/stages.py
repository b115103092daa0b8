"""The stages of the search over dates. Each is given the share of the effort by which it must end."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from clusterhire.arrays import Ints
from clusterhire.solvers.dated.exact import prove as prove_schedule
from clusterhire.solvers.dated.instance.drafts import is_complete
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.dated.search.annealing_rounds import NONE, Chain, Outset, cool
from clusterhire.solvers.dated.search.context import Search, work_for_a_chain
from clusterhire.solvers.dated.search.cores import placements_of, windows
from clusterhire.solvers.dated.search.grafting import offer_grafts
from clusterhire.solvers.dated.search.near import search_near_the_change, search_near_the_shortfall
from clusterhire.solvers.dated.search.proof import is_worth_a_try, trying_a_proof
from clusterhire.solvers.dated.search.ties import UNTIL_TIES, weigh_for_ties
from clusterhire.solvers.runtime.effort import AbandonedError, Stall

START_TEMPERATURE, FINAL_TEMPERATURE = 0.08, 0.0015  # as shares of a mean project's margin
_TEMPERATURE_FOR_ONE_PROJECT = 2.0  # divided by the number of projects: among a few, a run must be able to drop one
_TEMPERATURE_NEAR_A_PLAN = 0.02
_WORK_TO_START_HOT = 6e4  # for each seat; with less, a chain could not make up for what the heat undoes
_NODES_OF_A_QUICK_PROOF, _NODES_FOR_A_WINDOW = 300, 100
_PATIENCE_FOR_A_QUICK_PROOF = 8e6  # a few seconds
_PATIENCE_FOR_WINDOWS = 0.25  # as a share of annealing's patience, since a window is far less work than a chain
# Among many rivals a plan changes only by whole projects, so the temperatures are raised to these.
_TEMPERATURES_AMONG_RIVALS = 0.25, 0.03
_TEMPERATURES_WITH_DISTANCE = 0.2, 0.0022  # a team that is close holds together, and takes more heat to move
_SHAPING_IN_A_HURRY = 0.5  # a run with more time gains nothing from it
_TEMPERATURE_FOR_A_SMALLER_TEAM = 0.05
_WORK_TO_REPLACE_SOMEONE = 2e5  # for each seat, at most; a try ends as soon as it succeeds
_TIME_TO_BEGIN_AGAIN = 0.3, 0.6  # as shares of a chain's work; while it is hot, it may yet come back
_WORK_BETWEEN_LOOKS = 3e5
_WORK_FOR_A_SKETCH = 5e3  # for each seat
_SECONDS_KEPT_FOR_A_SEAT = 2.3e-5  # for checking the plan


def survey(search: Search, until: float) -> None:
    """What can be said without searching: the empty plan, a first ceiling, and plain conflicts."""
    optimisation = search.optimisation
    instance, formulation = optimisation.instance, optimisation.formulation
    optimisation.effort.reserve = _SECONDS_KEPT_FOR_A_SEAT * instance.seat_count
    optimisation.effort.begun = optimisation.effort.control.seconds  # or setting up would eat the first stage's share
    possible = instance.can_start
    optimisation.limit_earnings(float(instance.profit[possible].sum()) - instance.charge_range[0])
    short = instance.profit[possible].sum() < formulation.scoring.min_profit
    if (
        short
        or (formulation.required & ~possible).any()
        or instance.fee[formulation.forced].sum() > formulation.scoring.budget
    ):
        optimisation.limit_earnings(-math.inf)
        return
    optimisation.offer(optimisation.empty)
    if not possible.any():  # the empty plan is the only one, and the operators would have no start to draw
        optimisation.value_bound, optimisation.ties_settled = optimisation.best.rank[0], True
        return
    if formulation.scoring.weighs_distance:
        with suppress(AbandonedError):
            optimisation.weigh_distances(optimisation.effort.poll_for_cancel)  # there is no plan without them
    for known in (search.start, search.fallback) if optimisation.is_weighed else ():
        if known is not None and is_complete(instance, known) and optimisation.fits(known):
            optimisation.offer(known)


def prove_if_small(search: Search, until: float) -> None:
    optimisation, instance = search.optimisation, search.optimisation.instance
    if (
        optimisation.ties_settled
        or (optimisation.proved and not search.has_ties)
        or not optimisation.effort.may_use_highs
    ):
        return
    if optimisation.is_weighed and prove_schedule.is_small(instance, optimisation.formulation.scoring.weighs_distance):
        if with_ties := search.has_ties and prove_schedule.has_few_ties(instance, optimisation.distances.present):
            weigh_for_ties(optimisation)
        out_of_time = partial(optimisation.effort.out_of_time, until)
        limits = {"threads": 1, "mip_max_nodes": _NODES_OF_A_QUICK_PROOF, "patience": _PATIENCE_FOR_A_QUICK_PROOF}
        prove_schedule.prove(optimisation, out_of_time, with_ties, **limits)


def sketch(search: Search, until: float) -> None:
    """A short search with no multipliers. It often meets an aim before value in full, which ends that aim."""
    optimisation = search.optimisation
    if not optimisation.settled and optimisation.is_weighed:
        chain = search.chain(Outset(search.start or search.base))
        until = min(
            until,
            optimisation.effort.share_used
            + _WORK_FOR_A_SKETCH * optimisation.instance.seat_count / optimisation.effort.whole_work,
        )
        cool(
            optimisation,
            [chain],
            until,
            _TEMPERATURE_NEAR_A_PLAN,
            FINAL_TEMPERATURE,
            lambda: optimisation.proved,
            _WORK_BETWEEN_LOOKS,
        )
        del search.shortlist


def anneal(search: Search, until: float) -> None:
    """Two chains at a time while each can be thorough, and otherwise one chain with several lanes."""
    optimisation, effort = search.optimisation, search.optimisation.effort
    if search.is_over:
        if not optimisation.settled and (search.fallback is not None or not (optimisation.best.start >= 0).any()):
            _first_plan(search)
        return
    effort.control.report(stage="searching")
    offer_grafts(search)
    if search.is_local and search.start is not None:
        search_near_the_change(search, search.start, max(until, UNTIL_TIES))
        return
    hot, cold = _temperatures(search)
    start, start_temperature = (
        (search.base, hot) if search.start is None else (search.start, max(_TEMPERATURE_NEAR_A_PLAN, cold))
    )
    pairs, stall = min(50, int(effort.work_until(until) / work_for_a_chain(optimisation.instance) / 2)), Stall(effort)
    search.is_strict = not pairs and search.fallback is not None and optimisation.best.feasible
    if not ((pairs and search.suits_highs) or is_worth_a_try(search)):  # HiGHS will have nothing to do
        until = max(until, UNTIL_TIES * (not search.is_exact))
    for left in range(max(1, pairs), 0, -1):
        hires = [search.promising_hires(by_the_best) for by_the_best in (False, bool(search.elite))]
        if start_temperature < hot:  # a search near a plan stays near its hires
            hires = [NONE, NONE]
        share = effort.share_used + (until - effort.share_used) / left
        _cool_within_limits(search, start, hires if pairs else hires[:1], share, (start_temperature, cold))
        start_temperature = hot
        if search.only_fees_are_left:
            _shrink_team(search, until)
        stall.notice(optimisation.best.rank[0])
        if search.is_over or stall.is_stalled or effort.work_until(until) <= 2:
            return


def _temperatures(search: Search) -> tuple[float, float]:
    """The first and the last, for a chain that is not near a plan."""
    optimisation, instance = search.optimisation, search.optimisation.instance
    warmth = min(1.0, optimisation.effort.whole_work / (_WORK_TO_START_HOT * max(1, instance.seat_count)))
    hot, cold = START_TEMPERATURE, FINAL_TEMPERATURE
    if optimisation.formulation.scoring.per_distance:
        hot, cold = hot + warmth * (_TEMPERATURES_WITH_DISTANCE[0] - hot), _TEMPERATURES_WITH_DISTANCE[1]
    hottest, coldest = (search.shortlist.rival_density * one for one in _TEMPERATURES_AMONG_RIVALS)
    least = max(_TEMPERATURE_NEAR_A_PLAN, _TEMPERATURE_FOR_ONE_PROJECT / len(instance.profit), hottest)
    return max(hot * warmth, least), max(cold, coldest)


def anneal_for_an_aim(search: Search, until: float) -> None:
    """A large firm has no time to anneal every project for the sake of a few open seats."""
    may_stay_near = search.is_aim and search.is_hurried and search.optimisation.best.feasible
    if not (may_stay_near and search_near_the_shortfall(search, until)):
        anneal(search, until)


def _cool_within_limits(
    search: Search, start: Schedule, hires: list[Ints], until: float, temperatures: tuple[float, float]
) -> None:
    """A chain for each of `hires`. One may pass the limits from earlier aims on its way, which most often helps.

    Where it cannot find its way back, all its work would be lost. It then begins again from the best plan, and from
    there on every chain keeps strictly to those limits.
    """
    optimisation, lanes, begun = search.optimisation, 2 // len(hires), search.optimisation.effort.share_used
    can_return = search.fallback is not None and optimisation.best.feasible

    def chain_from(schedule: Schedule, on_trial: Ints) -> Chain:
        shaping = _SHAPING_IN_A_HURRY * (search.is_hurried and search.start is None)
        return search.chain(Outset(schedule, on_trial=on_trial, shaping=shaping), lanes)

    def is_lost() -> bool:
        return can_return and not search.is_strict and any(chain.is_lost for chain in chains)

    def is_enough() -> bool:
        done = (optimisation.effort.share_used - begun) / max(1e-9, until - begun)
        gives_up = _TIME_TO_BEGIN_AGAIN[0] < done < _TIME_TO_BEGIN_AGAIN[1] and is_lost()
        return optimisation.proved or search.only_fees_are_left or gives_up

    chains = [chain_from(optimisation.best if search.is_strict else start, own) for own in hires]
    if can_return and not chains[-1].best.feasible:
        chains[-1] = chain_from(optimisation.best, hires[-1])
    cool(optimisation, chains, until, *temperatures, is_enough)
    search.elite += [chain.best for chain in chains if chain.best.feasible]
    if is_lost():
        search.is_strict = True
        if optimisation.effort.work_until(until) > 2 and not search.is_over:
            _cool_within_limits(search, start, hires, until, temperatures)


def _first_plan(search: Search) -> None:
    """Where setting up has taken all the time, a greedy plan a little late is of more use than none.

    An earlier aim's plan has only the work that must be done, so the rest is added to that.
    """
    if search.optimisation.is_weighed and not search.optimisation.effort.control.cancelled_by:
        search.optimisation.offer(search.chain(Outset(search.fallback or search.start or search.base)).best)


def _shrink_team(search: Search, until: float) -> None:
    """Lower the one-off costs, once every project is taken.

    The temperature is set by profits, so a far smaller fee is lost in the noise. Instead, bar one hire at a time, and
    anneal until the projects that this drops are all taken again.
    """
    optimisation, failures = search.optimisation, 0
    instance, effort = optimisation.instance, optimisation.effort
    while not search.is_over and effort.work_until(until) > 2:
        best, hired = optimisation.best, optimisation.hired(optimisation.best)
        tasks = np.bincount(instance.people.items[best.tasks.pair], minlength=len(hired))
        dear = np.flatnonzero(hired & ~optimisation.formulation.forced & (instance.fee > 0))
        if not len(dear):
            return
        dear = dear[np.argsort(tasks[dear] / instance.fee[dear], kind="stable")]
        outside = np.flatnonzero(~hired & (instance.fee > 0))
        chains = [
            search.chain(Outset(best, barred=np.append(outside, dear[(2 * failures + side) % len(dear)])))
            for side in (0, 1)
        ]
        work = 2 * _WORK_TO_REPLACE_SOMEONE * (instance.seat_count + 10) * (1 + failures)
        share = min(until, effort.share_used + work / effort.whole_work)
        improved = partial(optimisation.has_beaten, best)
        cool(
            optimisation,
            chains,
            share,
            _TEMPERATURE_FOR_A_SMALLER_TEAM,
            FINAL_TEMPERATURE,
            improved,
            _WORK_BETWEEN_LOOKS,
        )
        failures = 0 if improved() else failures + 1


def solve_cores_or_prove(search: Search, until: float) -> None:
    with trying_a_proof(search, partial(search.optimisation.effort.out_of_time, until)):
        solve_cores(search, until)


def solve_cores(search: Search, until: float) -> None:
    """HiGHS chooses among the placements of the chains' best plans, and then of one window of time after another."""
    optimisation, instance, effort = search.optimisation, search.optimisation.instance, search.optimisation.effort
    if search.is_over or len(search.elite) < 2 or not search.suits_highs or not len(instance.first):
        return
    effort.control.report(stage="recombining")
    out_of_time, stall = partial(effort.out_of_time, until), Stall(effort, _PATIENCE_FOR_WINDOWS)
    placements = placements_of((optimisation.best, *search.elite))
    prove_schedule.best_among(optimisation, placements, _NODES_OF_A_QUICK_PROOF, out_of_time)
    for window in windows(instance, search.shortlist, np.random.default_rng(optimisation.seed)):
        stall.notice(optimisation.best.rank[0])
        if search.is_over or stall.is_stalled or effort.work_until(until) <= 0 or effort.control.failures:
            return
        placements = placements_of([optimisation.best], window)
        prove_schedule.best_among(optimisation, placements, _NODES_FOR_A_WINDOW, out_of_time)


def look_for_any_plan(search: Search, until: float) -> None:
    optimisation = search.optimisation
    if not search.is_over:
        cool(
            optimisation,
            [search.chain(Outset(search.base))],
            until,
            START_TEMPERATURE,
            FINAL_TEMPERATURE,
            lambda: optimisation.best.feasible,
        )
    if search.is_exact and not (search.is_over or optimisation.best.feasible):
        prove_schedule.prove(
            optimisation, lambda: optimisation.best.feasible or optimisation.effort.should_stop(), False
        )


def prove(search: Search, until: float) -> None:
    if not search.is_over:
        prove_schedule.prove(search.optimisation, partial(search.optimisation.effort.out_of_time, until), False)
