"""The campaign for plans of many hundreds of people and projects."""

from clusterhire.solvers.pool import Pool
from clusterhire.solvers.search.anneal import Style
from clusterhire.solvers.search.campaign import Campaign

_MANY_REQUIREMENTS = 3000


def is_large(pool: Pool) -> bool:
    return len(pool.requirements) > _MANY_REQUIREMENTS and len(pool.people) > _MANY_REQUIREMENTS


class LargeCampaign(Campaign):
    """Such a plan is many nearly separate decisions, so a few long runs beat many short ones.

    One project is a small step for it, so the limits can be soft and the pushes steady.
    """

    styles = (Style(0.25, 0.04, 0.95, 20.0, 0.0001), Style(0.12, 0.01, 0.9, 10.0, 0.0002))
    runs_per_round = 4
    growth = 1.7
    longest_run = 2e6

    def _detour_odds(self) -> float:
        return 0.0
