"""Why a pinned project or task could not be done even if there were no other work to plan."""

from collections.abc import Iterator

from clusterhire.analysis.dated.diary import NO_PLAN, Diary
from clusterhire.analysis.dated.obstacles import Holder, blocked_role, gaps_at
from clusterhire.model.api import Constraints, Data, DatedStaffing


def clashes(data: Data, pins: Constraints) -> Iterator[str]:
    diary, rules, starts = Diary(data, NO_PLAN, pins), DatedStaffing(data), dict(pins.starts)
    for name in dict.fromkeys((*starts, *pins.require, *(task[0] for task in pins.tasks))):
        project = data.projects.directory.index(name)
        slips = [rules.slip_for(project, starts[name]) or 0] if name in starts else diary.slips(project)
        for gap in min((gaps_at(diary, project, slip) for slip in slips), key=len, default=[]):
            yield f"On {name}, {blocked_role(diary, gap)}"
        for _, title, who in (task for task in pins.tasks if task[0] == name):
            role, person = rules.need_named(project, title) or 0, data.experts.directory.index(who)
            states = [diary.hindrance(person, role, slip)[0] for slip in slips]
            if states and "free" not in states:
                yield f"For {title} on {name}, {Holder(who, states[0], [])}."
