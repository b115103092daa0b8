"""What a replan must leave alone, since it has begun."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from clusterhire.analysis.dated.diary import Diary
from clusterhire.analysis.dated.earlier_pins import PinnedPart, about, could_float_back, seat_for
from clusterhire.analysis.dated.seats import Change, Seat, seats_of
from clusterhire.messages import Message
from clusterhire.model.api import (
    WHOLE,
    Constraints,
    Data,
    DatedAssignment,
    DatedStaffing,
    Plan,
    dated_tasks,
    fold,
    iso,
    primitives_of,
    rules_under,
)


def with_what_has_begun(
    data: Data, plan: Plan, constraints: Constraints, as_of: str
) -> tuple[Constraints, list[Message]]:
    """The constraints with the plan's begun projects and tasks fixed, and a warning for each that cannot be."""
    tasks = [task for task in dated_tasks(plan) if task.start <= as_of]
    begun = {name for name, start in plan.starts.items() if start <= as_of} | {task.project for task in tasks}
    begun |= {one.project for one in dated_tasks(plan) if could_float_back(data, plan, (one.project, one.role), as_of)}
    starts, warnings = {}, []
    for name in sorted(begun):
        project = data.projects.directory.find(name)
        if project is None or data.projects.names[project] in constraints.skip:
            text = f"{name} has begun, but is dropped: it is {'gone' if project is None else 'skipped'}."
            warnings.append(about(name, "begun-but-dropped", text))
            tasks = [task for task in tasks if task.project != name]
            continue
        title = data.projects.names[project]
        starts[title] = plan.starts[name]
        if DatedStaffing(data).slip_for(project, starts[title]) is None:
            starts[title] = iso(data.dated.start[project])
            text = f"{name} began on {plan.starts[name]}, but the tables now start it on {starts[title]}."
            warnings.append(about(name, "begun-but-moved", text))
    fixed, parts = _as_pins(data, plan, tasks, starts, warnings)
    settled = {pin[:2] for pin in (*fixed, *parts)}
    kept = {pin[:3] for pin in (*fixed, *parts)}
    too_soon = [part for part in constraints.parts if part[:2] in settled and part[3] <= as_of and part not in parts]
    too_late = [task for task in constraints.tasks if task[:2] in settled and task not in kept]
    overruled = [(name, name) for name, day in constraints.starts if starts.get(name, day) != day]
    overruled += [(name, f"{role} on {name}") for name, role, _ in (*too_late, *(part[:3] for part in too_soon))]
    warnings += [
        about(name, "pin-overruled", f"{work} has begun, so its pin is not applied.") for name, work in overruled
    ]
    held = replace(
        constraints,
        as_of=as_of,
        starts=tuple((dict(constraints.starts) | starts).items()),
        tasks=(*fixed, *(task for task in constraints.tasks if task[:2] not in settled)),
        parts=tuple(dict.fromkeys((*parts, *(part for part in constraints.parts if part not in too_soon)))),
    )
    return replace(held, parts=(*held.parts, *_floats_held_still(data, plan, held, as_of))), warnings


def backdated(plan: Plan, new: Plan) -> list[Message]:
    """No pin holds an open seat, nor a floating role whose person is gone, so the new plan may fill days gone by."""
    as_of, before = new.constraints.as_of or "", {(task.project, fold(task.role)) for task in dated_tasks(plan)}
    pinned = {pin[:3] for pin in (*new.constraints.tasks, *new.constraints.parts)}
    found = [task for task in dated_tasks(new) if task.expert and task.start <= as_of and plan.charges is not None]
    return [
        about(
            task.project,
            "backdated",
            f"{task.expert} is given {task.role} on {task.project} from {task.start}, which is not after {as_of}. "
            "Check the days that have gone by.",
        )
        for task in found
        if (task.project, task.role, task.expert) not in pinned and (task.project, fold(task.role)) in before
    ]


def _as_pins(
    data: Data, plan: Plan, tasks: list[DatedAssignment], starts: dict[str, str], warnings: list[Message]
) -> tuple[list[tuple[str, str, str]], list[PinnedPart]]:
    """A part, and a task in a role that floats, is pinned with its dates. Any other follows its role."""
    calendar, sizes = data.dated, Counter((task.project, task.role) for task in plan.assignments)
    fixed, parts = [], []
    for task in (task for task in tasks if task.expert is not None):
        project, person = data.projects.directory.index(task.project), data.experts.directory.find(task.expert or "")
        if (role := calendar.role_named(project, task.role)) is None or person is None:
            text = f"{task.expert} began {task.role} on {task.project}, but the tables no longer have both."
            warnings.append(about(task.project, "begun-task-gone", text))
            continue
        pin = data.projects.names[project], calendar.roles.names[role], data.experts.names[person]
        seat = seat_for(
            data, role, task.start, task.end, task.load, DatedStaffing(data).slip_for(project, starts[pin[0]])
        )
        is_whole = seat is not None and seat.halves == WHOLE and seat.after - seat.first == calendar.length[role]
        was_split = plan.charges is not None and sizes[task.project, task.role] > calendar.roles.headcount[role]
        if seat is not None and (calendar.most_offset[role] or not is_whole):
            parts.append((*pin, task.start, task.end, seat.load(data)))
        elif is_whole or not was_split:
            fixed.append(pin)
        else:
            text = f"{task.expert} began a part of {task.role} on {task.project}, which the role no longer allows."
            warnings.append(about(task.project, "begun-task-gone", text))
    return fixed, parts


def _floats_held_still(data: Data, plan: Plan, constraints: Constraints, as_of: str) -> Iterator[PinnedPart]:
    """The tasks of roles that have not begun, and could float into days gone by. Each is held if it still can be."""
    spoken_for = {pin[:2] for pin in (*constraints.tasks, *constraints.parts)}
    ahead = [task for task in dated_tasks(plan) if task.start > as_of and (task.project, task.role) not in spoken_for]
    if not (ahead := [task for task in ahead if could_float_back(data, plan, (task.project, task.role), as_of)]):
        return
    diary = _with_pinned_tasks(data, constraints)
    for task in ahead:
        project, person = data.projects.directory.index(task.project), data.experts.directory.find(task.expert or "")
        role, slips = data.dated.role_named(project, task.role), diary.slips(project)
        seat = None if role is None or not slips else seat_for(data, role, task.start, task.end, task.load, slips[0])
        if seat is not None and person is not None and person in diary.free_for(seat):
            diary = diary.changed(Change(added=[(seat, person)]))
            yield *seat.names(data), data.experts.names[person], task.start, task.end, seat.load(data)


def _with_pinned_tasks(data: Data, constraints: Constraints) -> Diary:
    asked = primitives_of(data, rules_under(data, constraints))
    held = [(Seat(role, *part[1:]), part.person) for role, parts in asked.fixed_parts.items() for part in parts]
    for role, people in asked.fixed.items():
        seat = seats_of(data, role, int(asked.first_slip[data.dated.roles.project[role]]))[0]
        held += [(seat, person) for person in people]
    return Diary(asked).changed(Change(added=held))
