"""What the constraints leave open over dates: which people, which starts, and which tasks are settled."""

from collections import defaultdict

import numpy as np

from clusterhire.arrays import Flags
from clusterhire.model.dated_staffing import DatedStaffing
from clusterhire.model.plan import Constraints
from clusterhire.model.problem import Data
from clusterhire.model.workweek import day_of
from clusterhire.solvers.dated.instance.arrays import Openings


def openings_under(data: Data, constraints: Constraints, available: Flags) -> Openings:
    calendar, rules, project_named = data.dated, DatedStaffing(data), data.projects.directory.index
    first, last = np.zeros_like(calendar.most_slip), calendar.most_slip.copy()
    if constraints.as_of is not None:
        first = np.maximum(0, (day_of(constraints.as_of) - calendar.begins) // 7 + 1)
    for name, day in constraints.starts:
        slip = rules.slip_for(project_named(name), day)
        first[project_named(name)], last[project_named(name)] = (0, -1) if slip is None else (slip, slip)
    last[list(map(project_named, constraints.skip))] = -1
    fixed = defaultdict(list)
    for name, title, person in constraints.tasks:
        if (role := rules.need_named(project_named(name), title)) is None:
            last[project_named(name)] = -1
        else:
            fixed[role].append(data.experts.directory.index(person))
    return Openings(available, first, last, fixed)
