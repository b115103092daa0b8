"""Searches only near what is amiss, which is a new pin or an open seat. The rest of a good plan has nothing to gain."""

import numpy as np

from clusterhire.arrays import Flags
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.dated.search.annealing_rounds import Outset, cool
from clusterhire.solvers.dated.search.context import Search
from clusterhire.solvers.dated.search.grafting import projects_changed
from clusterhire.solvers.dated.search.shortlist import Shortlist

_TEMPERATURES = (0.05, 0.0015), (0.02, 0.0015)  # for one pair of chains, and then for another from the better
_CHANCES = 12  # of each kind, for the newcomers
_MOST_PROJECTS = 25  # beside those that are disturbed; with more, a chain loses among them what it gains
_NEAR_EACH_SHORTFALL, _TRIES_AT_A_SHORTFALL = 5, 2  # projects, and tries in a row that may fail
_WORK_FOR_A_SEAT = 2e4  # in one such try


def search_near_the_change(search: Search, start: Schedule, until: float) -> None:
    optimisation, effort, whole = search.optimisation, search.optimisation.effort, search.shortlist
    instance, is_near = optimisation.instance, _near(optimisation.instance, search.disturbed | _chances(search, start))
    for left, temperatures in zip((2, 1), _TEMPERATURES, strict=True):
        search.shortlist = _drawing_from(whole, is_near) if is_near.any() else whole
        chains = [search.chain(Outset(start)) for _ in range(2)]
        for chain in chains:
            chain.states[0].focus_on(np.flatnonzero(is_near[instance.role_project]))
        share = effort.share_used + (until - effort.share_used) / left
        cool(optimisation, chains, share, *temperatures, lambda: optimisation.proved)
        if optimisation.best.feasible:
            search.is_strict = search.fallback is not None and any(chain.is_lost for chain in chains)
            start, is_near = optimisation.best, is_near | projects_changed(instance, start, optimisation.best)
    search.shortlist = whole


def search_near_the_shortfall(search: Search, until: float) -> bool:
    """For an aim before value, until it stalls. False if the shortfall is not confined to a small part of the firm."""
    optimisation, effort, whole = search.optimisation, search.optimisation.effort, search.shortlist
    instance, failures = optimisation.instance, 0
    while failures < _TRIES_AT_A_SHORTFALL and not search.is_over and effort.work_until(until) > 2:
        best = optimisation.best
        project = instance.slot_project[best.tasks.slot]
        charges = np.bincount(project, optimisation.formulation.charge_of(instance, best.tasks), len(best.start))
        is_short = (best.start >= 0) & (
            charges + instance.start_charge[best.start] > instance.profit + optimisation.resolution
        )
        if not is_short.any():
            break
        is_near = _near(
            instance, is_short, _MOST_PROJECTS + _NEAR_EACH_SHORTFALL * int(is_short.sum()) * (1 + failures)
        )
        if not failures and 2 * is_near.sum() > instance.can_start.sum():
            return False
        search.shortlist = _drawing_from(whole, is_near)
        chain, search.shortlist = search.chain(Outset(best), 2), whole
        work = _WORK_FOR_A_SEAT * int(instance.seats_by_project @ is_near)
        cool(
            optimisation,
            [chain],
            min(until, effort.share_used + work / effort.whole_work),
            *_TEMPERATURES[0],
            lambda: optimisation.proved,
        )
        failures = 0 if optimisation.has_beaten(best) else failures + 1
    return True


def _drawing_from(shortlist: Shortlist, is_near: Flags) -> Shortlist:
    starts, roles = shortlist.start_draws, shortlist.role_draws
    return shortlist._replace(
        start_draws=starts[is_near[shortlist.starts["project"][starts]]],
        role_draws=roles[is_near[shortlist.roles["project"][roles]]],
        part=1.0,
    )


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
    project = instance.slot_project[tasks.slot]
    paid = np.bincount(project, instance.pay_of(tasks) + is_open * instance.profit[project], len(found))
    could_use = np.unique(instance.role_project[roles])
    for some, worth in ((could_use[start.start[could_use] < 0], margin), (np.flatnonzero(paid), paid)):
        found[some[np.argsort(-worth[some], kind="stable")[:_CHANCES]]] = True
    return found


def _near(instance: DatedInstance, is_disturbed: Flags, most: int = _MOST_PROJECTS) -> Flags:
    """By project: those, and the ones that compete with them most for people."""
    real = np.flatnonzero(instance.people.items != instance.open_person)
    role, person = instance.pair_role[real], instance.people.items[real]
    days = np.zeros((2, len(instance.profit)))
    days[0] = np.inf
    np.minimum.at(days[0], instance.slot_project, instance.first_day)
    np.maximum.at(days[1], instance.slot_project, instance.after_day)
    reliance = (instance.effort * instance.heads / np.maximum(instance.people.sizes(), 1))[role]
    wanted = np.bincount(person, reliance * is_disturbed[instance.role_project[role]], len(instance.fee))
    shared = np.bincount(instance.role_project[role], reliance * wanted[person], len(instance.profit))
    overlaps = (days[0] < days[1, is_disturbed].max(initial=0)) & (days[1] > days[0, is_disturbed].min(initial=np.inf))
    score = np.where(overlaps & instance.can_start & ~is_disturbed, shared, 0)
    is_near = is_disturbed.copy()
    best = np.argsort(-score, kind="stable")[:most]
    is_near[best[score[best] > 0]] = True
    return is_near
