"""Among equal plans, earlier is better."""

import numpy as np

from clusterhire.model.calendar import summed_by_day
from clusterhire.model.primitives import NEVER_TOGETHER
from clusterhire.solvers.dated.instance.arrays import Placements
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.instance.parts import are_allowed

_QUICK = 200  # late projects; so few are moved even when the time is up


def started_earlier(optimisation: DatedOptimisation, schedule: Schedule) -> Schedule:
    """Move projects forward with their teams, until none can go."""
    instance, start, charge = optimisation.instance, schedule.start.copy(), optimisation.formulation.start_charge
    is_late = start > instance.slips.start[:-1]
    is_late[instance.role_project[instance.pins.all > instance.pins.whole]] = False  # a pinned part has its dates
    if not len(late := np.flatnonzero(is_late)):
        return schedule
    tasks, period = schedule.tasks.where(np.argsort(schedule.tasks.slot, kind="stable")), instance.period_at
    person, load, role = instance.people.items[tasks.pair], instance.load_of(tasks), instance.slot_role[tasks.slot]
    edges = np.searchsorted(instance.role_project[role], np.arange(len(start) + 1))
    table = len(instance.fee), 0, instance.free.shape[1], person, period[tasks.first_day], period[tasks.after_day]
    free, spare = instance.free - summed_by_day(*table, load), instance.capacity[:, None] - summed_by_day(*table, 1)

    def moved(own: slice, weeks: int) -> Placements:
        slot, pair, first_day, after_day, halves = (column[own] for column in tasks)
        days = weeks * instance.days_a_week
        return Placements(slot - weeks * instance.offsets[role[own]], pair, first_day - days, after_day - days, halves)

    def occupy(own: slice, weeks: int, sign: int) -> bool:
        fits, (_, _, first_day, after_day, _) = True, moved(own, weeks)
        for who, first, after, ticks in zip(person[own], period[first_day], period[after_day], load[own], strict=True):
            if who != instance.open_person:
                free[who, first:after] -= sign * ticks
                spare[who, first:after] -= sign
                fits = fits and (sign < 0 or (free[who, first:after].min() >= 0 and spare[who, first:after].min() >= 0))
        return fits

    def room_before(one: int) -> float:
        """In weeks, until it would break a lag."""
        _, earlier, lag = instance.links.lags[slice(*np.searchsorted(instance.links.lags[:, 0], (one, one + 1)))].T
        taken, slips = start[earlier] >= 0, instance.slips.items
        return float(np.min(slips[start[one]] - slips[start[earlier[taken]]] - lag[taken], initial=NEVER_TOGETHER))

    def move_forward(one: int) -> bool:
        own, weeks = slice(edges[one], edges[one + 1]), np.arange(start[one] - instance.slips.start[one], 0, -1)
        sooner = start[one] - weeks
        weeks = weeks[(weeks <= room_before(one)) & instance.possible[sooner] & (charge[sooner] <= charge[start[one]])]
        whole = np.flatnonzero(instance.is_whole(moved(own, 0))) + own.start  # most moves fail this quick test
        slots = tasks.slot[whole] - weeks[:, None] * instance.offsets[role[whole]]
        if not len(weeks := weeks[instance.is_able(slots, tasks.pair[whole]).all(axis=1)]):
            return False
        occupy(own, 0, -1)
        for weeks_sooner in weeks.tolist():
            if occupy(own, weeks_sooner, 1) and are_allowed(instance, moved(own, weeks_sooner)).all():
                for column, new in zip(tasks, moved(own, weeks_sooner), strict=True):
                    column[own] = new
                start[one] -= weeks_sooner
                return True
            occupy(own, weeks_sooner, -1)
        occupy(own, 0, 1)
        return False

    project = instance.role_project[role]
    _, team_member = np.unique(project * len(instance.fee) + person, return_inverse=True)
    other_load = np.bincount(team_member, load)[team_member] - load  # at most, on the same project

    def worth_a_try() -> list[int]:
        """Most late projects have, at every earlier start, someone who is busy with other work on their first day."""
        lateness, found = start - instance.slips.start[:-1], np.zeros(len(start), bool)
        for weeks in range(1, int(lateness[late].max()) + 1):
            at = np.flatnonzero(is_late[project] & (lateness[project] >= weeks))
            first = period[tasks.first_day[at] - weeks * instance.days_a_week]
            is_busy = (free[person[at], first] + other_load[at] < load[at]) & (first < period[tasks.first_day[at]])
            is_busy &= person[at] != instance.open_person
            found |= is_late & (lateness >= weeks) & (np.bincount(project[at], is_busy, len(start)) == 0)
        return np.flatnonzero(found).tolist()

    control, reserve = optimisation.effort.control, optimisation.effort.reserve / 2
    while sum(move_forward(one) for one in worth_a_try() if len(late) < _QUICK or control.remaining > reserve):
        pass
    return Schedule(start, tasks)
