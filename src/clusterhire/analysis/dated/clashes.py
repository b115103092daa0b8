"""Why a pinned project or task could not be done even if there were no other work to plan."""

from collections.abc import Iterator

import numpy as np

from clusterhire.analysis.dated.diary import Diary
from clusterhire.analysis.dated.hindrances import holder_for, lack_of_time
from clusterhire.analysis.dated.obstacles import Gap, blocked_role, gaps_at, worst_in_each_role
from clusterhire.analysis.dated.seats import Seat, seats_of
from clusterhire.model.api import Constraints, Data, primitives_of, rules_under


def clashes(data: Data, constraints: Constraints) -> Iterator[str]:
    primitives = primitives_of(data, rules_under(data, constraints))
    diary = Diary(primitives)
    for project in np.flatnonzero(primitives.must_take).tolist():
        name = data.projects.names[project]
        for gap in min((_unfillable(diary, project, slip) for slip in diary.slips(project)), key=len, default=[]):
            yield f"On {name}, {blocked_role(diary, gap)}"
        for role in data.dated.roles_of(project):
            for person, seats in _pinned_to(diary, project, role):
                holders = [holder_for(diary, person, seat) for seat in seats]
                keeps_begun_work = holders[0].state == "excluded" and not primitives.must_hire[person]
                if keeps_begun_work and lack_of_time(diary, person, seats[0])[0] == "free":
                    continue
                if all(holder.state != "free" for holder in holders):
                    yield f"For {data.dated.roles.names[role]} on {name}, {holders[0]}."


def _unfillable(diary: Diary, project: int, slip: int) -> list[Gap]:
    """A pinned part may be in the hands of someone whom the diary would not offer."""
    gaps = [] if diary.data.may_be_open[project] else gaps_at(diary, project, slip)
    return [gap for gap in worst_in_each_role(gaps) if gap.role not in diary.primitives.fixed_parts]


def _pinned_to(diary: Diary, project: int, role: int) -> Iterator[tuple[int, list[Seat]]]:
    """Each person, with the seats of which they must have one."""
    if slips := diary.slips(project):
        for person in diary.primitives.fixed.get(role, ()):
            yield person, [seat for slip in slips for seat in seats_of(diary.data, role, slip)]
        for person, *shape in diary.primitives.fixed_parts.get(role, ()):
            yield person, [Seat(role, *shape)]
