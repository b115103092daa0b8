"""Why a pinned project or task could not be done even if there were no other work to plan."""

from collections.abc import Iterator

import numpy as np

from clusterhire.analysis.dated.diary import Diary
from clusterhire.analysis.dated.obstacles import Holder, blocked_role, gaps_at
from clusterhire.arrays import ints
from clusterhire.model.api import Constraints, Data, primitives_of, rules_under


def clashes(data: Data, constraints: Constraints) -> Iterator[str]:
    primitives = primitives_of(data, rules_under(data, constraints))
    diary = Diary(primitives)
    for project in np.flatnonzero(primitives.must_take).tolist():
        name, slips = data.projects.names[project], diary.slips(project)
        for gap in min((gaps_at(diary, project, slip) for slip in slips), key=len, default=[]):
            yield f"On {name}, {blocked_role(diary, gap)}"
        for role in data.dated.roles_of(project):
            for person in primitives.fixed.get(role, ()):
                states = [diary.hindrances(ints([person]), role, slip)[0][0] for slip in slips]
                if states and "free" not in states:
                    holder = Holder(data.experts.names[person], states[0], [])
                    yield f"For {data.dated.roles.names[role]} on {name}, {holder}."
