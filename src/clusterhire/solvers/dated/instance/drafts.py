"""Between a plan's draft, in the problem's numbering, and a schedule in an instance's."""

import numpy as np

from clusterhire.arrays import Flags, Ints, ints
from clusterhire.model.calendar import summed_by_day
from clusterhire.model.draft import OPEN, WHOLE, Draft, Tasks
from clusterhire.solvers.dated.instance.arrays import DatedInstance, Placements
from clusterhire.solvers.dated.instance.formulation import NOT_TAKEN, Schedule
from clusterhire.solvers.dated.instance.parts import are_allowed, with_pinned_days


def draft_of(instance: DatedInstance, schedule: Schedule, hired: Flags) -> Draft:
    tasks, taken, team = schedule.tasks, np.flatnonzero(schedule.start >= 0), np.flatnonzero(hired)
    role, person = instance.roles.items[instance.slot_role[tasks.slot]], instance.people.items[tasks.pair]
    days = tasks.first_day + instance.origin, tasks.after_day + instance.origin
    rows = Tasks(role, np.where(person == instance.open_person, OPEN, person), *days, tasks.halves).rows
    return Draft(team[team != instance.open_person], taken, rows, instance.slips.items[schedule.start[taken]])


def schedule_of(instance: DatedInstance, draft: Draft) -> Schedule:
    """What is left of a plan in this instance. Some seats may be empty, and some people overbooked."""
    start = np.full(len(instance.profit), NOT_TAKEN)
    for project, slip in zip(draft.projects.tolist(), draft.slip.tolist(), strict=True):
        for at in instance.slips.start[project] + np.flatnonzero(instance.slips.row(project) == slip):
            start[project] = at if instance.possible[at] else NOT_TAKEN
    tasks = placements_like(instance, draft)
    start_of_task = instance.starts.items[tasks.slot]
    tasks = tasks.where(start[instance.start_project[start_of_task]] == start_of_task)
    return Schedule(start, tasks.where(are_allowed(instance, tasks)))


def placements_like(instance: DatedInstance, draft: Draft) -> Placements:
    """A draft's tasks, where this instance has their roles and people.

    Those of a project that cannot keep its start are moved with it, to the nearest start that it has.
    """
    given, slip, rows = Tasks.of(draft), dict(zip(draft.projects.tolist(), draft.slip.tolist(), strict=True)), []
    begins = dict[int, int]()
    for source, first in zip(given.role.tolist(), given.first.tolist(), strict=True):
        begins[source] = min(first, begins.get(source, first))
    places = np.searchsorted(instance.roles.items, given.role).tolist()
    for role, (source, person, first, after, halves) in zip(places, given.rows.tolist(), strict=True):
        if role == len(instance.heads) or instance.roles.items[role] != source:
            continue
        project, week = int(instance.role_project[role]), instance.days_a_week
        slips, was = instance.slips.row(project), slip.get(project, 0)
        now = min(max(was, int(slips[0])), int(slips[-1]))
        shift, slot = (
            (now - was) * week - instance.origin,
            int(instance.slot_of(role, instance.slips.start[project] + now - slips[0])),
        )
        slot += min(max((begins[source] + shift - instance.first_day[slot]) // week, 0), instance.offsets[role] - 1)
        shape = first + shift, after + shift, halves
        for pair in _pairs_for(instance, slot, instance.open_person if person == OPEN else person, shape)[:1]:
            rows.append((slot, pair, *shape))
    return Placements(*ints(rows).reshape(-1, len(Placements._fields)).T)


def _pairs_for(instance: DatedInstance, slot: int, person: int, shape: tuple[int, int, int]) -> list[int]:
    """The pair of a pin stands only for the very task that is pinned."""
    role = instance.slot_role[slot]
    pairs: Ints = instance.people.start[role] + np.flatnonzero(instance.people.row(role) == person)
    if instance.pins.all[role]:
        pinned = with_pinned_days(instance, instance.whole(np.full(len(pairs), slot), pairs))
        is_it = (np.column_stack(pinned[2:]) == shape).all(axis=1)
        pairs = pairs[is_it | (instance.rank_of(pairs, role) >= instance.pins.all[role])]
    return list(pairs.tolist())


def is_complete(instance: DatedInstance, schedule: Schedule) -> bool:
    """Whether every pin is met, and each role's tasks add up to its headcount with nobody in two seats."""
    tasks, is_taken = schedule.tasks, schedule.start[instance.role_project] >= 0
    role, person = instance.slot_role[tasks.slot], instance.people.items[tasks.pair]
    is_pinned = instance.rank_of(tasks.pair, role) < instance.pins.all[role]
    days = np.bincount(role, tasks.halves * (tasks.after_day - tasks.first_day), len(is_taken))
    if (days != is_taken * instance.heads * instance.length * WHOLE).any():
        return False
    if len(np.unique(tasks.pair[is_pinned])) != instance.pins.all[is_taken].sum():
        return False
    is_real = person != instance.open_person
    for own, groups, most in ((slice(None), role, instance.heads), (is_real, role * len(instance.fee) + person, None)):
        keys, row = np.unique(groups[own], return_inverse=True)
        first = (tasks.first_day - instance.first_day[tasks.slot])[own]
        length = (tasks.after_day - tasks.first_day)[own]
        halves = summed_by_day(
            len(keys), 0, int(instance.length.max(initial=1)), row, first, first + length, tasks.halves[own]
        )
        if (halves.max(axis=1) > WHOLE * (1 if most is None else most[keys])).any():
            return False
    return True


def with_incumbents(instance: DatedInstance) -> Schedule:
    """The required projects that have incumbents, at their first starts, with those who could keep a whole seat."""
    start, pair = np.full(len(instance.profit), NOT_TAKEN), np.flatnonzero(instance.is_incumbent)
    role = np.searchsorted(instance.people.start, pair, "right") - 1
    is_wanted = (instance.required & instance.can_start)[instance.role_project[role]]
    pair, role, possible = pair[is_wanted], role[is_wanted], np.flatnonzero(instance.possible)
    project = instance.role_project[role]
    start[project] = possible[np.searchsorted(possible, instance.slips.start[project])]
    tasks = instance.whole(instance.slot_of(role, start[project]), pair)
    return Schedule(start, tasks.where(instance.is_able(tasks.slot, pair) & ~np.isin(pair, instance.pins.parts.pair)))
