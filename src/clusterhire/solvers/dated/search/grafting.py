"""Joins a plan that is to be kept with one that meets the aims before value.

The second has only the work that must be done, staffed with no thought for the first. A search from the first may never
get back within those aims, and one from the second would change everything.
"""

import numpy as np

from clusterhire.arrays import Flags, Floats, ints
from clusterhire.solvers.dated.instance.arrays import DatedInstance, Placements
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.dated.search.annealing_rounds import Outset
from clusterhire.solvers.dated.search.context import Search


def offer_grafts(search: Search) -> None:
    """One with just the projects in which the two differ by those aims, and one with all that must be done."""
    kept, sound, optimisation = search.start, search.fallback, search.optimisation
    if kept is None or sound is None or kept is sound or not optimisation.is_weighed:
        return
    instance, is_sound = optimisation.instance, sound.start >= 0
    differs = (_days(instance, kept) != _days(instance, sound)).any(axis=0) | search.disturbed
    for projects in (is_sound & differs, is_sound):
        own, others = (_tasks_on(instance, *pair) for pair in ((sound, projects), (kept, ~projects)))
        graft = Schedule(np.where(projects, sound.start, kept.start), Placements.joined(own, others))
        optimisation.offer(search.chain(Outset(graft), fill_up=False).best)  # where two tasks clash, it keeps the first


def projects_changed(instance: DatedInstance, before: Schedule, after: Schedule) -> Flags:
    rows = [set(map(tuple, np.column_stack(one.tasks).tolist())) for one in (before, after)]
    found = np.zeros(len(before.start), bool)
    found[instance.slot_project[ints([slot for slot, *_ in rows[0] ^ rows[1]])]] = True
    return found


def _tasks_on(instance: DatedInstance, schedule: Schedule, projects: Flags) -> Placements:
    return schedule.tasks.where(projects[instance.slot_project[schedule.tasks.slot]])


def _days(instance: DatedInstance, schedule: Schedule) -> Floats:
    """By project: a row of those that incumbents hold, and one of those that are open."""
    tasks, project = schedule.tasks, instance.slot_project[schedule.tasks.slot]
    kinds = instance.is_incumbent[tasks.pair], instance.people.items[tasks.pair] == instance.open_person
    return np.round([np.bincount(project, instance.effort_of(tasks) * kind, len(schedule.start)) for kind in kinds], 6)
