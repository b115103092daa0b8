"""The last stage over dates: it keeps the value, and settles the ties in their order."""

from contextlib import suppress

from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.search.annealing_rounds import Outset, cool
from clusterhire.solvers.dated.search.context import Search
from clusterhire.solvers.dated.search.earlier import started_earlier
from clusterhire.solvers.dated.search.workloads import settle_workloads
from clusterhire.solvers.runtime.effort import AbandonedError

_MOST_PEOPLE_FOR_TIES = 3000  # beyond this, a table of all distances costs more than ties are worth
UNTIL_TIES = 0.98


def break_ties(search: Search, until: float) -> None:
    """Keep the value, and look for a closer team, a lower spend, earlier starts, fewer splits and better workloads."""
    optimisation, effort = search.optimisation, search.optimisation.effort
    if optimisation.ties_settled or not optimisation.best.feasible or not (optimisation.best.start >= 0).any():
        return
    if not effort.should_stop():
        effort.control.report(stage="breaking ties")
        if len(optimisation.instance.fee) <= _MOST_PEOPLE_FOR_TIES:
            weigh_for_ties(optimisation)
        _weigh_all_ties(search)
        share = effort.share_used + 300 * (optimisation.instance.seat_count + 1000) / effort.whole_work
        until = max(until, effort.share_used + 1 - UNTIL_TIES)  # HiGHS's last turn may have overrun its share
        cool(optimisation, [search.chain(Outset(optimisation.best), 2, fill_up=False)], min(until, share), 0.0, 0.0)
    optimisation.offer(started_earlier(optimisation, optimisation.best))
    if optimisation.instance.has_staff and optimisation.is_weighed:
        _weigh_all_ties(search)
        chain, instance = search.chain(Outset(optimisation.best), fill_up=False), optimisation.instance
        settle_workloads(chain.states[0], chain.runs[0], instance.able, instance.able_start)
        if chain.beats(optimisation.best):
            optimisation.offer(chain.best)


def _weigh_all_ties(search: Search) -> None:
    optimisation, workloads = search.optimisation, search.optimisation.instance.workloads
    search.shortlist = search.shortlist._replace(distance=optimisation.table)
    if optimisation.instance.has_staff:
        search.shortlist = search.shortlist._replace(use_per_day=workloads.per_day, spare_levels=workloads.spare_levels)


def weigh_for_ties(optimisation: DatedOptimisation) -> None:
    with suppress(AbandonedError):
        optimisation.weigh_distances(optimisation.effort.poll)
