"""Among equal plans, earlier is better."""

import numpy as np

from clusterhire.model.calendar import summed_by_day
from clusterhire.model.primitives import NEVER_TOGETHER
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation


def started_earlier(optimisation: DatedOptimisation, schedule: Schedule) -> Schedule:
    """Move projects forward with their teams, until none can go."""
    instance, start, charge = optimisation.instance, schedule.start.copy(), optimisation.formulation.start_charge
    late = np.flatnonzero(start > instance.slips.start[:-1])
    if not len(late):
        return schedule
    seats = np.flatnonzero(schedule.pair >= 0)
    role, pair = instance.seat_role[seats], schedule.pair[seats]
    project, person, load = instance.role_project[role], instance.people.items[pair], instance.load[role]
    slot, edges = instance.slot_of(role, start[project]), np.searchsorted(project, np.arange(len(start) + 1))
    table = len(instance.fee), 0, instance.free.shape[1], person, instance.first[slot], instance.after[slot]
    free, spare = instance.free - summed_by_day(*table, load), instance.capacity[:, None] - summed_by_day(*table, 1)

    def occupy(tasks: slice, weeks: int, sign: int) -> bool:
        fits = True
        for who, at, ticks in zip(person[tasks], slot[tasks] - weeks, load[tasks], strict=True):
            span = who, slice(instance.first[at], instance.after[at])
            free[span] -= sign * ticks
            spare[span] -= sign
            fits = fits and (sign < 0 or (free[span].min() >= 0 and spare[span].min() >= 0))
        return fits

    def room_before(one: int) -> float:
        """In weeks, until it would break a lag."""
        _, earlier, lag = instance.links.lags[slice(*np.searchsorted(instance.links.lags[:, 0], (one, one + 1)))].T
        taken, slips = start[earlier] >= 0, instance.slips.items
        return float(np.min(slips[start[one]] - slips[start[earlier[taken]]] - lag[taken], initial=NEVER_TOGETHER))

    def move_forward(one: int) -> bool:
        tasks = slice(edges[one], edges[one + 1])
        weeks = np.arange(start[one] - instance.slips.start[one], 0, -1)
        weeks = weeks[weeks <= room_before(one)]
        able = instance.is_able(slot[tasks] - weeks[:, None], pair[tasks]).all(axis=1)
        weeks = weeks[able & (charge[start[one] - weeks] <= charge[start[one]])]
        if len(weeks):
            occupy(tasks, 0, -1)
            for sooner in [*weeks.tolist(), 0]:
                if occupy(tasks, sooner, 1):
                    slot[tasks] -= sooner
                    start[one] -= sooner
                    return bool(sooner)
                occupy(tasks, sooner, -1)
        return False

    while sum(map(move_forward, late.tolist())):
        pass
    return Schedule(start, schedule.pair)
