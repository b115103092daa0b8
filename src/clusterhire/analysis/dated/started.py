"""What a replan must leave alone, since it has begun or was pinned."""

from dataclasses import replace

from clusterhire.model.api import Constraints, Data, DatedStaffing, Plan, dated_tasks, iso


def with_earlier_pins(data: Data, plan: Plan, rules: Constraints) -> tuple[Constraints, list[str]]:
    """The constraints with the plan's pinned starts and tasks, except where a newer constraint speaks of them."""
    dated, earlier, as_of = DatedStaffing(data), plan.constraints, plan.constraints.as_of or ""
    begun = {(task.project, task.role) for task in dated_tasks(plan) if task.start <= as_of}
    starts, tasks, lapsed = dict(rules.starts), list(rules.tasks), []
    for name, day in earlier.starts:
        project = data.projects.directory.find(name)
        if day <= as_of or project is None or (title := data.projects.names[project]) in (*rules.skip, *starts):
            continue
        if dated.slip_for(project, day) is None:
            lapsed.append(f"{name} can no longer start on {day}")
        else:
            starts[title] = day
    for name, title, who in (task for task in earlier.tasks if task[:2] not in begun):
        project, person = data.projects.directory.find(name), data.experts.directory.find(who)
        if project is None or person is None:
            continue
        if (role := dated.need_named(project, title)) is None or not dated.can_fill(person, role):
            lapsed.append(f"{who} can no longer do {title} on {name}")
            continue
        task = data.projects.names[project], dated.name_of(role), data.experts.names[person]
        if not (task[0] in rules.skip or task[2] in rules.exclude or task[:2] in {one[:2] for one in rules.tasks}):
            tasks.append(task)
    kept = replace(rules, starts=tuple(starts.items()), tasks=tuple(tasks))
    return kept, [f"{why}, so that pin is dropped." for why in lapsed]


def with_what_has_begun(data: Data, plan: Plan, rules: Constraints, as_of: str) -> tuple[Constraints, list[str]]:
    """The constraints with the plan's begun projects and tasks fixed, and a warning for each that cannot be."""
    tasks, dated, warnings = [task for task in dated_tasks(plan) if task.start <= as_of], DatedStaffing(data), []
    begun = {name for name, start in plan.starts.items() if start <= as_of} | {task.project for task in tasks}
    starts, fixed = {}, []
    for name in sorted(begun):
        project = data.projects.directory.find(name)
        if project is None or data.projects.names[project] in rules.skip:
            warnings.append(f"{name} has begun, but is dropped: it is {'gone' if project is None else 'skipped'}.")
            continue
        title = data.projects.names[project]
        starts[title] = plan.starts[name]
        if dated.slip_for(project, starts[title]) is None:
            starts[title] = iso(data.dated.start[project])
            warnings.append(f"{name} began on {plan.starts[name]}, but the tables now start it on {starts[title]}.")
        for task in (task for task in tasks if task.project == name):
            role, person = dated.need_named(project, task.role), data.experts.directory.find(task.expert)
            if role is None or person is None:
                warnings.append(f"{task.expert} began {task.role} on {name}, but the tables no longer have both.")
            else:
                fixed.append((title, dated.name_of(role), data.experts.names[person]))
    settled = {task[:2] for task in fixed}
    overruled = [name for name, day in rules.starts if starts.get(name, day) != day]
    overruled += [f"{task[1]} on {task[0]}" for task in rules.tasks if task[:2] in settled and task not in fixed]
    warnings += [f"{work} has begun, so its pin is not applied." for work in overruled]
    fixed += [task for task in rules.tasks if task[:2] not in settled]
    return replace(
        rules, as_of=as_of, starts=tuple((dict(rules.starts) | starts).items()), tasks=tuple(fixed)
    ), warnings
