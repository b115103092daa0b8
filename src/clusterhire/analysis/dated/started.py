"""What a replan must leave alone, since it has begun or was pinned."""

from dataclasses import replace

from clusterhire.messages import Message, Subject
from clusterhire.model.api import Constraints, Data, DatedStaffing, Plan, dated_tasks, iso


def with_earlier_pins(data: Data, plan: Plan, constraints: Constraints) -> tuple[Constraints, list[Message]]:
    """The constraints with the plan's pinned starts and tasks, except where a newer constraint speaks of them."""
    staffing, earlier, as_of = DatedStaffing(data), plan.constraints, plan.constraints.as_of or ""
    begun = {(task.project, task.role) for task in dated_tasks(plan) if task.start <= as_of}
    starts, tasks, lapsed = dict(constraints.starts), list(constraints.tasks), []
    for name, day in earlier.starts:
        project = data.projects.directory.find(name)
        if day <= as_of or project is None or (title := data.projects.names[project]) in (*constraints.skip, *starts):
            continue
        if staffing.slip_for(project, day) is None:
            lapsed.append(_lapsed(name, f"{name} can no longer start on {day}"))
        else:
            starts[title] = day
    for name, title, who in (task for task in earlier.tasks if task[:2] not in begun):
        project, person = data.projects.directory.find(name), data.experts.directory.find(who)
        if project is None or person is None:
            continue
        if (role := staffing.need_named(project, title)) is None or not staffing.can_fill(person, role):
            lapsed.append(_lapsed(name, f"{who} can no longer do {title} on {name}"))
            continue
        task = data.projects.names[project], staffing.name_of(role), data.experts.names[person]
        if not (
            task[0] in constraints.skip
            or task[2] in constraints.exclude
            or task[:2] in {one[:2] for one in constraints.tasks}
        ):
            tasks.append(task)
    kept = replace(constraints, starts=tuple(starts.items()), tasks=tuple(tasks))
    return kept, lapsed


def with_what_has_begun(
    data: Data, plan: Plan, constraints: Constraints, as_of: str
) -> tuple[Constraints, list[Message]]:
    """The constraints with the plan's begun projects and tasks fixed, and a warning for each that cannot be."""
    tasks, staffing, warnings = [task for task in dated_tasks(plan) if task.start <= as_of], DatedStaffing(data), []
    begun = {name for name, start in plan.starts.items() if start <= as_of} | {task.project for task in tasks}
    starts, fixed = {}, []
    for name in sorted(begun):
        project = data.projects.directory.find(name)
        if project is None or data.projects.names[project] in constraints.skip:
            text = f"{name} has begun, but is dropped: it is {'gone' if project is None else 'skipped'}."
            warnings.append(_about(name, "begun-but-dropped", text))
            continue
        title = data.projects.names[project]
        starts[title] = plan.starts[name]
        if staffing.slip_for(project, starts[title]) is None:
            starts[title] = iso(data.dated.start[project])
            text = f"{name} began on {plan.starts[name]}, but the tables now start it on {starts[title]}."
            warnings.append(_about(name, "begun-but-moved", text))
        for task in (task for task in tasks if task.project == name):
            role, person = staffing.need_named(project, task.role), data.experts.directory.find(task.expert)
            if role is None or person is None:
                text = f"{task.expert} began {task.role} on {name}, but the tables no longer have both."
                warnings.append(_about(name, "begun-task-gone", text))
            else:
                fixed.append((title, staffing.name_of(role), data.experts.names[person]))
    settled = {task[:2] for task in fixed}
    overruled = [(name, name) for name, day in constraints.starts if starts.get(name, day) != day]
    overruled += [
        (task[0], f"{task[1]} on {task[0]}") for task in constraints.tasks if task[:2] in settled and task not in fixed
    ]
    warnings += [
        _about(name, "pin-overruled", f"{work} has begun, so its pin is not applied.") for name, work in overruled
    ]
    fixed += [task for task in constraints.tasks if task[:2] not in settled]
    all_starts = tuple((dict(constraints.starts) | starts).items())
    return replace(constraints, as_of=as_of, starts=all_starts, tasks=tuple(fixed)), warnings


def _lapsed(project: str, why: str) -> Message:
    return _about(project, "pin-lapsed", f"{why}, so that pin is dropped.")


def _about(project: str, code: str, text: str) -> Message:
    return Message(code, text, subjects=(Subject("project", project),))
