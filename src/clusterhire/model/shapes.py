"""The days and the loads that a task may have in its role."""

from typing import Any

import numpy as np

from clusterhire.arrays import Flags
from clusterhire.model.draft import WHOLE, Tasks
from clusterhire.model.problem import Data


def is_well_shaped(data: Data, tasks: Tasks, weeks: Any) -> Flags:
    """By task: whether it is all of a seat, or a part that its role allows. `weeks` is as in `Calendar.days_of`."""
    calendar, (role, _, first, after, halves) = data.dated, tasks
    begin, end = calendar.days_of(role, weeks)
    begins_well = (first == begin) | ((first > begin) & (calendar.week.place_in_week(first) == 0))
    ends_well = (after == end) | ((after < end) & (calendar.week.place_in_week(after) == 0))
    is_a_part = begins_well & ends_well & (first < after) & ((halves == WHOLE) | calendar.roles.can_be_halved[role])
    found: Flags = ((first == begin) & (after == end) & (halves == WHOLE)) | (is_a_part & data.may_split[role])
    return found


def weeks_that_hold(data: Data, role: int, first: int, after: int) -> list[int]:
    """Each sum of a slip and an offset at which a task in this role could have these days."""
    calendar = data.dated
    weeks = np.arange(calendar.most_slip[calendar.roles.project[role]] + calendar.most_offset[role] + 1)
    task = Tasks(*np.broadcast_arrays(role, weeks, first, after, WHOLE))
    return list(weeks[is_well_shaped(data, task, weeks)].tolist())


def halves_in(data: Data, role: int, load: float) -> int | None:
    """How many halves of its role's load a task carries, or None if the role allows no such load."""
    roles = data.dated.roles
    if abs(load - roles.load[role]) <= 1e-6:
        return WHOLE
    is_half = abs(load - roles.load[role] / 2) <= 1e-6
    return 1 if is_half and data.may_split[role] and roles.can_be_halved[role] else None
