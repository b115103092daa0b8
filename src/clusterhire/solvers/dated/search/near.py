"""Searches only near what new pins have disturbed. The rest of a good plan has nothing to gain from them."""

import numpy as np

from clusterhire.arrays import Flags
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.dated.search.annealing_rounds import cool
from clusterhire.solvers.dated.search.context import Search

_TEMPERATURES = (0.05, 0.0015), (0.02, 0.0015)  # for one pair of chains, and then for another from the better
_CHANCES = 12  # of each kind, for the newcomers
_MOST_PROJECTS = 25  # beside those that are disturbed; with more, a chain loses among them what it gains


def search_near_the_change(search: Search, start: Schedule, until: float) -> None:
    optimisation, effort, whole = search.optimisation, search.optimisation.effort, search.shortlist
    instance, is_near = optimisation.instance, _near(optimisation.instance, search.disturbed | _chances(search, start))
    if is_near.any():
        draws = whole.start_draws[is_near[instance.start_project[whole.start_draws]]]
        search.shortlist = whole._replace(start_draws=draws)
    for left, temperatures in zip((2, 1), _TEMPERATURES, strict=True):
        chains = [search.chain(start, 1) for _ in range(2)]
        for chain in chains:
            chain.states[0].focus_on(np.flatnonzero(is_near[instance.role_project]))
        share = effort.share_used + (until - effort.share_used) / left
        cool(optimisation, chains, share, *temperatures, lambda: optimisation.proved)
        start = optimisation.best if optimisation.best.feasible else start
    search.shortlist = whole


def _chances(search: Search, start: Schedule) -> Flags:
    """By project, among those that could use a newcomer: the best that are left out, and those that pay others most."""
    instance, found = search.optimisation.instance, np.zeros(len(start.start), bool)
    if not len(search.newcomers):
        return found
    roles = np.unique(instance.pair_role[np.isin(instance.people.items, search.newcomers)])
    margin = np.full(len(found), -np.inf)
    np.maximum.at(margin, instance.start_project, search.shortlist.starts["margin"])
    tasks = start.tasks.where(np.isin(instance.slot_role[start.tasks.slot], roles))
    is_open = instance.people.items[tasks.pair] == instance.open_person
    project = instance.role_project[instance.slot_role[tasks.slot]]
    paid = np.bincount(project, instance.pay_of(tasks) + is_open * instance.profit[project], len(found))
    could_use = np.unique(instance.role_project[roles])
    for some, worth in ((could_use[start.start[could_use] < 0], margin), (np.flatnonzero(paid), paid)):
        found[some[np.argsort(-worth[some], kind="stable")[:_CHANCES]]] = True
    return found


def _near(instance: DatedInstance, is_disturbed: Flags) -> Flags:
    """By project: those, and the ones that compete with them most for people."""
    real = np.flatnonzero(instance.people.items != instance.open_person)
    role, person = instance.pair_role[real], instance.people.items[real]
    days = np.zeros((2, len(instance.profit)))
    days[0] = np.inf
    slot_project = instance.role_project[instance.slot_role]
    np.minimum.at(days[0], slot_project, instance.first_day)
    np.maximum.at(days[1], slot_project, instance.after_day)
    reliance = (instance.effort * instance.heads / np.maximum(instance.people.sizes(), 1))[role]
    wanted = np.bincount(person, reliance * is_disturbed[instance.role_project[role]], len(instance.fee))
    shared = np.bincount(instance.role_project[role], reliance * wanted[person], len(instance.profit))
    overlaps = (days[0] < days[1, is_disturbed].max(initial=0)) & (days[1] > days[0, is_disturbed].min(initial=np.inf))
    score = np.where(overlaps & ~is_disturbed, shared, 0)
    is_near = is_disturbed.copy()
    best = np.argsort(-score, kind="stable")[:_MOST_PROJECTS]
    is_near[best[score[best] > 0]] = True
    return is_near
