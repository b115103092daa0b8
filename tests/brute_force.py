"""Every plan of a small firm, found by trying all of them."""

import itertools
import random
from functools import cache
from typing import NamedTuple


class Option(NamedTuple):
    team: frozenset
    projects: frozenset
    profit: float
    spend: float
    communication: float


def subsets(items):
    return [frozenset(part) for size in range(len(items) + 1) for part in itertools.combinations(items, size)]


def all_plans(firm, unreachable):
    """Every staffable pair of a team and projects, whatever the budget."""
    between = firm.distance(unreachable)

    @cache
    def staffable(team, projects):
        if any(not staffable(team, projects - {one}) for one in projects):
            return False
        return any(staffable(team - {one}, projects) for one in team) or firm.can_staff(team, projects)

    plans = []
    for team in subsets(firm.experts):
        spend = round(sum(firm.experts[name][0] for name in team), 2)
        communication = sum(itertools.starmap(between, itertools.combinations(team, 2)))
        for projects in subsets(firm.projects):
            if staffable(team, projects):
                profit = round(sum(firm.projects[name][0] for name in projects), 2)
                plans.append(Option(team, projects, profit, spend, communication))
    return plans


def allowed(plans, budget, hire=(), exclude=(), require=(), skip=(), min_profit=0, max_communication=1e18, **_):
    return [
        plan
        for plan in plans
        if plan.spend <= budget
        and plan.team >= set(hire)
        and plan.projects >= set(require)
        and not plan.team & set(exclude)
        and not plan.projects & set(skip)
        and plan.profit >= min_profit
        and plan.communication <= max_communication + 1e-9
    ]


def ranking(plan, profit, spend, communication):
    """How the design orders plans under the objective that `plan` records."""
    earnings = profit - spend * plan.net
    value = 0 if plan.tradeoff == 0 else earnings - plan.distance_price * communication
    return tuple(round(figure, 6) for figure in (value, -communication, earnings, -spend))


def random_options(firm, seed):
    rng = random.Random(seed)
    options = rng.choice([{}, {"tradeoff": 1}, {"tradeoff": 0.5}, {"tradeoff": 0}, {"distance_price": 0.7}])
    extras = {
        "net": True,
        "hire": rng.sample(sorted(firm.experts), rng.randint(1, 2)),
        "exclude": rng.sample(sorted(firm.experts), rng.randint(1, 2)),
        "require": rng.sample(sorted(firm.projects), 1),
        "skip": rng.sample(sorted(firm.projects), 1),
        "min_profit": rng.choice([10, 20, 35.5]),
        "max_communication": rng.choice([0, 1, 5, 15]),
    }
    return options | {name: value for name, value in extras.items() if rng.random() < 0.25}
