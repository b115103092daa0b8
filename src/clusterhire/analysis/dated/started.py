"""What a replan must leave alone, since it has begun."""

from dataclasses import replace

from clusterhire.model.api import CalendarRules, Constraints, Data, Plan, dated_tasks, iso


def with_what_has_begun(data: Data, plan: Plan, rules: Constraints, as_of: str) -> tuple[Constraints, list[str]]:
    """The constraints with the plan's begun projects and tasks fixed, and a warning for each that cannot be."""
    tasks, dated, warnings = [task for task in dated_tasks(plan) if task.start <= as_of], CalendarRules(data), []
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
    return replace(rules, as_of=as_of, starts=tuple(starts.items()), tasks=tuple(fixed)), warnings
