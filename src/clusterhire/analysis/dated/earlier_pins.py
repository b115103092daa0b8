"""The pins of an earlier plan that a replan keeps."""

from dataclasses import replace

from clusterhire.analysis.dated.seats import Seat
from clusterhire.messages import Message, Subject
from clusterhire.model.api import (
    Constraints,
    Data,
    DatedStaffing,
    Plan,
    dated_tasks,
    day_of,
    halves_in,
    iso,
    weeks_that_hold,
)

PinnedPart = tuple[str, str, str, str, str, float]  # as in `Constraints.parts`


def with_earlier_pins(data: Data, plan: Plan, constraints: Constraints) -> tuple[Constraints, list[Message]]:
    """The constraints with the plan's pinned starts, tasks and parts, except where a newer one speaks of them.

    Those that only held begun work in place are not kept, since `started` makes them anew.
    """
    staffing, earlier, as_of = DatedStaffing(data), plan.constraints, plan.constraints.as_of or ""
    begun = {(task.project, task.role, task.expert) for task in dated_tasks(plan) if task.start <= as_of}
    starts, tasks, parts, lapsed = dict(constraints.starts), list(constraints.tasks), list(constraints.parts), []
    for name, day in earlier.starts:
        project = data.projects.directory.find(name)
        if day <= as_of or project is None or (title := data.projects.names[project]) in (*constraints.skip, *starts):
            continue
        if staffing.slip_for(project, day) is None:
            lapsed.append(_lapsed(name, f"{name} can no longer start on {day}"))
        else:
            starts[title] = day

    def as_named_now(name: str, title: str, who: str) -> tuple[int, tuple[str, str, str]] | None:
        """Its role and its names, if it still holds."""
        project, person = data.projects.directory.find(name), data.experts.directory.find(who)
        if project is None or person is None:
            return None
        if (role := staffing.need_named(project, title)) is None or not staffing.can_fill(person, role):
            lapsed.append(_lapsed(name, f"{who} can no longer do {title} on {name}"))
            return None
        task = data.projects.names[project], staffing.name_of(role), data.experts.names[person]
        is_given_anew = any(other[:2] == task[:2] for other in constraints.tasks)
        return None if task[0] in constraints.skip or task[2] in constraints.exclude or is_given_anew else (role, task)

    for found in (as_named_now(*task) for task in earlier.tasks if task not in begun):
        if found and not any(part[:2] == found[1][:2] for part in constraints.parts):
            tasks.append(found[1])
    for name, title, who, start, end, load in earlier.parts:
        is_ahead = start > as_of and not could_float_back(data, plan, (name, title), as_of)
        if not is_ahead or (found := as_named_now(name, title, who)) is None:
            continue
        if seat_for(data, found[0], start, end, load) is None:
            lapsed.append(_lapsed(name, f"{title} on {name} no longer allows {who}'s part from {start} to {end}"))
        elif not any(new[:2] == found[1][:2] and new[3] <= end and start <= new[4] for new in constraints.parts):
            parts.append((*found[1], start, end, load))
    return replace(constraints, starts=tuple(starts.items()), tasks=tuple(tasks), parts=tuple(parts)), lapsed


def could_float_back(data: Data, plan: Plan, names: tuple[str, str], as_of: str) -> bool:
    """Whether this role of this project floats, within dates that have opened by then."""
    calendar, project = data.dated, data.projects.directory.find(names[0])
    if project is None or names[0] not in plan.starts or not calendar.most_offset.any():
        return False
    if (role := calendar.role_named(project, names[1])) is None or not calendar.most_offset[role]:
        return False
    return iso(calendar.roles.start[role] + day_of(plan.starts[names[0]]) - calendar.start[project]) <= as_of


def seat_for(data: Data, role: int, start: str, end: str, load: float, slip: int | None = None) -> Seat | None:
    """If the role allows these days and this load, at this slip of its project or else at any."""
    calendar, halves = data.dated, halves_in(data, role, load)
    first, after = int(calendar.week.before(day_of(start))), int(calendar.week.before(day_of(end) + 1))
    weeks = weeks_that_hold(data, role, first, after)
    if slip is not None:
        weeks = [one for one in weeks if slip <= one <= slip + calendar.most_offset[role]]
    return Seat(role, first, after, halves) if halves and weeks else None


def _lapsed(project: str, why: str) -> Message:
    return about(project, "pin-lapsed", f"{why}, so that pin is dropped.")


def about(project: str, code: str, text: str) -> Message:
    return Message(code, text, subjects=(Subject("project", project),))
