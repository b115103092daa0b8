"""The steps of the search over dates. Each passes if it has nothing to do."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from clusterhire.arrays import Ints, frozen, ints
from clusterhire.solvers.dated.bounds.lagrangian import Market, market_for
from clusterhire.solvers.dated.bounds.relaxation import settle
from clusterhire.solvers.dated.exact import prove as prove_schedule
from clusterhire.solvers.dated.instance.arrays import Agenda
from clusterhire.solvers.dated.instance.optimisation import Schedule, Scheduling
from clusterhire.solvers.dated.search.annealing_rounds import Chain, cool
from clusterhire.solvers.dated.search.cores import options_of, windows
from clusterhire.solvers.dated.search.earlier import started_earlier
from clusterhire.solvers.dated.search.shortlist import Shortlist, shortlist_for
from clusterhire.solvers.dated.search.warm_up import load_schedule_kernels
from clusterhire.solvers.runtime.effort import AbandonedError, Stall
from clusterhire.solvers.runtime.rounds import run_round
from clusterhire.solvers.runtime.stopping import Stop

START_TEMPERATURE, FINAL_TEMPERATURE = 0.08, 0.0015  # as shares of a mean project's margin
_TEMPERATURE_FOR_ONE_PROJECT = 2.0  # among a few projects, a way from one plan to another may give up a whole one
_TEMPERATURE_NEAR_A_PLAN = 0.02
_MOST_PRICE_STEPS = 1500
_NODES_OF_A_QUICK_PROOF, _NODES_FOR_A_WINDOW = 300, 100
_PATIENCE_FOR_WINDOWS = 0.25  # each is far less work than a chain
_MOST_PEOPLE_FOR_TIES = 3000  # beyond this, a table of all distances costs more than ties are worth
_WORK_FOR_A_SEAT = 1e5  # a chain that gets this much gains little from more
_TEMPERATURE_FOR_A_SMALLER_TEAM = 0.05
_WORK_TO_REPLACE_SOMEONE = 2e5  # for each seat, at most: a try ends when it succeeds, and starting afresh did worse
_WORK_BETWEEN_LOOKS = 3e5
_UNTIL_TIES = 0.98
_NOBODY = frozen(ints())
_SECONDS_KEPT_FOR_A_SEAT = 3e-5  # for checking the plan
_PACE_OF_PRICING = 0.6  # against the clock, beside annealing


@dataclass(eq=False)
class Search:
    scheduling: Scheduling
    start: Schedule | None  # a plan to search near
    is_exact: bool
    streams: int = 0  # of random numbers, used so far
    elite: list[Schedule] = field(default_factory=list)

    @cached_property
    def market(self) -> Market:
        load_schedule_kernels(self.scheduling.effort.control)
        return market_for(self.scheduling.agenda, self.scheduling.aim)

    @cached_property
    def shortlist(self) -> Shortlist:
        return shortlist_for(self.scheduling, self.market)

    @property
    def is_over(self) -> bool:
        return self.scheduling.settled or self.scheduling.effort.should_stop()

    def chain(self, start: Schedule, lanes: int, fill_up: bool = True, barred: Ints = _NOBODY) -> Chain:
        """One that begins with this schedule, and whatever else is worth taking at the prices."""
        starts, self.streams = self.shortlist.starts, self.streams + 1
        order = np.lexsort((-starts["margin"], -self.shortlist.projects["required"][starts["project"]]))
        then = order[starts["margin"][order] > -np.inf] if fill_up else ints()
        price = float(self.market.totals["budget_price"][0])
        return Chain(self.scheduling, self.shortlist, start, lanes, self.streams, price, then, barred)

    @property
    def only_fees_are_left(self) -> bool:
        """Whether every project is taken, and most of the spend is one-off costs."""
        scheduling, best = self.scheduling, self.scheduling.best
        fees = scheduling.agenda.fee[scheduling.hired(best)].sum()
        all_taken = (
            best.feasible and (best.start[scheduling.agenda.start_project[scheduling.agenda.possible]] >= 0).all()
        )
        return bool(all_taken and scheduling.aim.scoring.per_spend and 2 * fees > scheduling.spend(best))


def work_for_a_chain(agenda: Agenda) -> float:
    return _WORK_FOR_A_SEAT * (len(agenda.seat_role) + 10)


def survey(search: Search, until: float) -> None:
    """What can be said without searching: the empty plan, a first ceiling, and plain conflicts."""
    scheduling, agenda, aim = search.scheduling, search.scheduling.agenda, search.scheduling.aim
    scheduling.effort.reserve = _SECONDS_KEPT_FOR_A_SEAT * len(agenda.seat_role)
    possible = np.bincount(agenda.start_project, agenda.possible, len(agenda.profit)) > 0
    scheduling.limit_earnings(float(agenda.profit[possible].sum()))
    short = agenda.profit[possible].sum() < aim.scoring.min_profit
    if short or (aim.required & ~possible).any() or agenda.fee[aim.forced].sum() > aim.scoring.budget:
        scheduling.limit_earnings(-math.inf)
        return
    scheduling.offer(scheduling.empty)
    if not possible.any():  # the empty plan is the only one, and the operators would have no start to draw
        scheduling.value_bound, scheduling.ties_settled = scheduling.best.rank[0], True
        return
    if aim.scoring.weighs_distance:
        with suppress(AbandonedError):
            scheduling.weigh_distances()
    if search.start is not None and scheduling.is_weighed:
        seats = search.start.start[agenda.role_project[agenda.seat_role]] >= 0
        if (search.start.pair[seats] >= 0).all() and scheduling.fits(search.start):
            scheduling.offer(search.start)


def prove_if_small(search: Search, until: float) -> None:
    scheduling, agenda = search.scheduling, search.scheduling.agenda
    if scheduling.ties_settled:
        return
    if scheduling.is_weighed and prove_schedule.is_small(agenda, scheduling.aim.scoring.weighs_distance):
        if with_ties := prove_schedule.is_small(agenda, scheduling.distances.present):
            _weigh_for_ties(scheduling)
        out_of_time = partial(scheduling.effort.out_of_time, until)
        prove_schedule.prove(scheduling, out_of_time, with_ties, threads=1, mip_max_nodes=_NODES_OF_A_QUICK_PROOF)


def price(search: Search, until: float) -> None:
    """Put prices on people's time. They give the ceiling, and tell the search which work and people are promising."""
    scheduling, effort = search.scheduling, search.scheduling.effort
    if scheduling.ties_settled or effort.should_stop():
        return
    market = search.market
    effort.control.report(stage="pricing")
    stop = Stop.after(max(1.0, effort.work_for_one_until(until) * _PACE_OF_PRICING))
    with ThreadPoolExecutor(1) as thread:
        run_round([(partial(settle, market, stop, _MOST_PRICE_STEPS), stop)], effort, thread)
    ceiling = float(market.totals["lowest"][0])
    scheduling.limit_earnings(ceiling if ceiling == -math.inf else math.floor(ceiling + 1e-9 * abs(ceiling) + 1e-3))


def anneal(search: Search, until: float) -> None:
    """Two chains at a time while each can be thorough, and otherwise one chain with several lanes."""
    scheduling, effort = search.scheduling, search.scheduling.effort
    if search.is_over:
        return
    effort.control.report(stage="searching")
    hot = max(START_TEMPERATURE, _TEMPERATURE_FOR_ONE_PROJECT / len(scheduling.empty.start))
    start, start_temperature = (
        (scheduling.empty, hot) if search.start is None else (search.start, _TEMPERATURE_NEAR_A_PLAN)
    )
    pairs, stall = min(50, int(effort.work_until(until) / work_for_a_chain(scheduling.agenda) / 2)), Stall(effort)
    if not pairs or scheduling.aim.scoring.weighs_distance:  # nothing will be recombined
        until = max(until, _UNTIL_TIES * (not search.is_exact))
    for left in range(max(1, pairs), 0, -1):
        chains = [search.chain(start, 1), search.chain(start, 1)] if pairs else [search.chain(start, 2)]
        share = effort.share_used + (until - effort.share_used) / left
        cool(
            scheduling,
            chains,
            share,
            start_temperature,
            FINAL_TEMPERATURE,
            lambda: scheduling.proved or search.only_fees_are_left,
        )
        search.elite += [chain.best for chain in chains if chain.best.feasible]
        start_temperature = hot
        if search.only_fees_are_left:
            _shrink_team(search, until)
        stall.notice(scheduling.best.rank[0])
        if search.is_over or stall.has_come or effort.work_until(until) <= 2:
            return


def _shrink_team(search: Search, until: float) -> None:
    """Annealing cannot feel a fee that is tiny beside a profit. So bar a hire, and win back the projects that go."""
    scheduling, effort, agenda, failures = search.scheduling, search.scheduling.effort, search.scheduling.agenda, 0
    while not search.is_over and effort.work_until(until) > 2:
        best, hired = scheduling.best, scheduling.hired(scheduling.best)
        tasks = np.bincount(agenda.people.items[best.pair[best.pair >= 0]], minlength=len(hired))
        dear = np.flatnonzero(hired & ~scheduling.aim.forced & (agenda.fee > 0))
        if not len(dear):
            return
        dear = dear[np.argsort(tasks[dear] / agenda.fee[dear], kind="stable")]
        outside = np.flatnonzero(~hired & (agenda.fee > 0))
        chains = [
            search.chain(best, 1, barred=np.append(outside, dear[(2 * failures + side) % len(dear)])) for side in (0, 1)
        ]
        work = 2 * _WORK_TO_REPLACE_SOMEONE * (len(best.pair) + 10) * (1 + failures)
        share = min(until, effort.share_used + work / effort.whole_work)
        improved = partial(scheduling.has_beaten, best)
        cool(
            scheduling, chains, share, _TEMPERATURE_FOR_A_SMALLER_TEAM, FINAL_TEMPERATURE, improved, _WORK_BETWEEN_LOOKS
        )
        failures = 0 if improved() else failures + 1


def solve_cores(search: Search, until: float) -> None:
    """HiGHS chooses among the options of the chains' best plans, and then among those of one window after another."""
    scheduling, agenda, effort = search.scheduling, search.scheduling.agenda, search.scheduling.effort
    if search.is_over or len(search.elite) < 2 or scheduling.aim.scoring.weighs_distance or not len(agenda.first):
        return
    effort.control.report(stage="recombining")
    out_of_time, stall = partial(effort.out_of_time, until), Stall(effort, _PATIENCE_FOR_WINDOWS)
    options = options_of(agenda, (scheduling.best, *search.elite))
    prove_schedule.best_among(scheduling, options, _NODES_OF_A_QUICK_PROOF, out_of_time)
    for window in windows(agenda, search.shortlist, np.random.default_rng(scheduling.seed)):
        stall.notice(scheduling.best.rank[0])
        if search.is_over or stall.has_come or effort.work_until(until) <= 0 or effort.control.failures:
            return
        options = options_of(agenda, [scheduling.best], window)
        prove_schedule.best_among(scheduling, options, _NODES_FOR_A_WINDOW, out_of_time)


def look_for_any_plan(search: Search, until: float) -> None:
    scheduling = search.scheduling
    if not search.is_over:
        cool(
            scheduling,
            [search.chain(scheduling.empty, 1)],
            until,
            START_TEMPERATURE,
            FINAL_TEMPERATURE,
            lambda: scheduling.best.feasible,
        )
    if search.is_exact and not (search.is_over or scheduling.best.feasible):
        prove_schedule.prove(scheduling, lambda: scheduling.best.feasible or scheduling.effort.should_stop(), False)


def prove(search: Search, until: float) -> None:
    if not search.is_over:
        prove_schedule.prove(search.scheduling, partial(search.scheduling.effort.out_of_time, until), False)


def break_ties(search: Search, until: float) -> None:
    """Keep the value, and look for a closer team, a lower spend and earlier starts."""
    scheduling, effort = search.scheduling, search.scheduling.effort
    if scheduling.ties_settled or not scheduling.best.feasible or not (scheduling.best.start >= 0).any():
        return
    if not effort.should_stop():
        effort.control.report(stage="breaking ties")
        if len(scheduling.agenda.fee) <= _MOST_PEOPLE_FOR_TIES:
            _weigh_for_ties(scheduling)
        search.shortlist = search.shortlist._replace(distance=scheduling.table)
        share = effort.share_used + 300 * (len(scheduling.empty.pair) + 1000) / effort.whole_work
        until = max(until, effort.share_used + 1 - _UNTIL_TIES)  # HiGHS's last turn may have overrun its share
        cool(scheduling, [search.chain(scheduling.best, 2, fill_up=False)], min(until, share), 0.0, 0.0)
    scheduling.offer(started_earlier(scheduling, scheduling.best))


def _weigh_for_ties(scheduling: Scheduling) -> None:
    with suppress(AbandonedError):
        scheduling.weigh_distances()
