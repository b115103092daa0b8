"""Plans that differ from the given one by a few tasks, with all else held still. Each passes the evaluator."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.dated.seats import Change, Seat, Team, as_tasks
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Ints, ints
from clusterhire.model.api import Data, DatedStaffing, Draft, Evaluator, Plan, Tasks, cents, day_of, money
from clusterhire.network.distances import Distances

# The evaluator checks a whole plan at a time, so a large plan has fewer side plans.
_LEAST_CHECKS, _TASKS_CHECKED_IN_ALL = 12, 200_000


class Addition(NamedTuple):
    """A way to add a project: a start, and a team of people who are free then."""

    project: int
    slip: int
    team: Team
    is_cheapest: bool = True  # proved so

    @property
    def change(self) -> Change:
        return Change(added=self.team, slips={self.project: self.slip})


def checks_allowed(what_if: WhatIf) -> int:
    """For one list, such as that of the projects left out."""
    return max(_LEAST_CHECKS, _TASKS_CHECKED_IN_ALL // (1 + len(what_if.draft.tasks) + len(what_if.evaluator.rules)))


def with_project(what_if: WhatIf, addition: Addition) -> Plan:
    return _checked(what_if.evaluator, draft_after(what_if, addition.change))


def with_stand_ins(what_if: WhatIf, seat: Seat, person: int, team: Team) -> Plan:
    """The question is who could take the task over, so a pin on that one task is set aside."""
    data, constraints = what_if.data, what_if.evaluator.constraints
    task = *seat.names(data), data.experts.names[person]
    others = replace(
        constraints,
        tasks=tuple(pin for pin in constraints.tasks if pin != task),
        parts=tuple(
            pin for pin in constraints.parts if pin[:3] != task or data.dated.week.before(day_of(pin[3])) != seat.first
        ),
    )
    if others != constraints and not what_if.primitives.available[person]:  # they keep their other begun work
        others = replace(others, exclude=tuple(name for name in others.exclude if name != task[2]))
    draft = draft_after(what_if, Change([(seat, person)], team))
    return _checked(replace(what_if.evaluator, constraints=others), draft)


def money_after(what_if: WhatIf, change: Change, data: Data | None = None) -> Plan:
    """The changed plan, checked against these other tables if any are given. Its distances are not measured."""
    evaluator = replace(what_if.evaluator, data=data or what_if.data, distances=what_if.once(_without_distances))
    return _checked(evaluator, draft_after(what_if, change))


def check_all_could_take(what_if: WhatIf, seat: Seat, people: Ints) -> None:
    """One check for any number of people, by putting them all in the seat at once. A fault here is a bug."""
    crowded = draft_after(what_if, Change(added=[(seat, person) for person in people.tolist()]))
    evaluator = replace(what_if.evaluator, budget=None, distances=what_if.once(_without_distances))
    overloads = DatedStaffing(what_if.data).overloads(crowded)
    if faults := [*(fault for _, fault in evaluator.broken_rules(crowded)), *overloads]:
        raise AssertionError(f"Someone who was thought free is not, which is a bug: {faults[0]}")


def draft_after(what_if: WhatIf, change: Change) -> Draft:
    """Whoever is left with no task leaves the plan, unless they must be in it."""
    draft = what_if.draft
    rows = np.concatenate((Tasks.of(draft).rows, as_tasks(change.added).rows))
    is_kept = np.ones(len(rows), bool)
    for row in as_tasks(change.removed).rows:
        is_kept[np.flatnonzero(is_kept & (rows == row).all(axis=1))[0]] = False
    busy, relieved = Tasks(*rows[is_kept].T).staffed.person, as_tasks(change.removed).staffed.person
    staying = np.setdiff1d(draft.hired, relieved[~what_if.primitives.must_hire[relieved]])
    slips = change.slips_after(dict(zip(draft.projects.tolist(), draft.slip.tolist(), strict=True)))
    return Draft(np.union1d(staying, busy), ints(list(slips)), rows[is_kept], ints(list(slips.values())))


def _without_distances(what_if: WhatIf) -> Distances:
    return replace(what_if.data, network=None).distances()


def _checked(evaluator: Evaluator, draft: Draft) -> Plan:
    """Under every rule but the limits on spend and communication. Its budget is the least that it needs.

    A start past a project's latest is checked against tables that allow it.
    """
    data, calendar = evaluator.data, evaluator.data.dated
    if (is_late := draft.slip > calendar.most_slip[draft.projects]).any():
        latest, late = calendar.latest_start.copy(), draft.projects[is_late]
        latest[late] = calendar.start[late] + 7 * draft.slip[is_late]
        data = replace(data, calendar=replace(calendar, latest_start=latest))
    constraints = replace(evaluator.constraints, max_communication=None)
    plan = replace(evaluator, data=data, budget=None, constraints=constraints).accept(draft, "search")
    return plan if evaluator.budget is None else replace(plan, budget=money(max(evaluator.budget, cents(plan.spend))))
