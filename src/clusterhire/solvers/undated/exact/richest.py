"""On a small problem, proves the highest possible profit, so that a plan can show what it gave up for a closer team."""

from dataclasses import replace

from clusterhire.model.draft import Draft
from clusterhire.solvers.undated.exact.branch_and_bound import branch_and_bound
from clusterhire.solvers.undated.instance.optimisation import Optimisation

_WORK = 2.5e7  # about half a second


def prove_richest(optimisation: Optimisation) -> Draft | None:
    """Lower the ceiling on profit to the maximum. Where distance has a price, return the best plan without it."""
    scoring = optimisation.formulation.scoring
    if scoring.per_profit and not (scoring.per_spend or scoring.per_distance) and optimisation.proved:
        optimisation.limit_profit(optimisation.instance.profit[optimisation.best.projects].sum())
        return None
    richest = _best_if_distance_is_free(optimisation, per_spend=0.0)
    if richest.proved:
        optimisation.limit_profit(richest.best.rank[0])
    if not scoring.per_distance:
        return None
    if scoring.net:
        richest = _best_if_distance_is_free(optimisation, per_spend=1.0)
    return richest.draft() if richest.proved else None


def _best_if_distance_is_free(optimisation: Optimisation, per_spend: float) -> Optimisation:
    formulation = optimisation.formulation.changed(per_profit=1.0, per_spend=per_spend, per_distance=0.0)
    effort = replace(optimisation.effort, control=optimisation.control.part())
    other = Optimisation(optimisation.instance, formulation, optimisation.distances, effort)
    other.offer(optimisation.best.team, optimisation.best.projects, optimisation.best.communication)
    branch_and_bound(other, _WORK)
    return other
