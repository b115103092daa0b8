"""The pins of an earlier plan that a replan keeps."""

from dataclasses import replace
from typing import Any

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
    pins_of,
    weeks_that_hold,
)


def with_earlier_pins(data: Data, plan: Plan, constraints: Constraints) -> tuple[Constraints, list[Message]]:
    """The constraints with the plan's pinned starts, tasks and parts, except where a newer one speaks of them.

    Those on what has begun are not kept: the past is history, and people go on as incumbents.
    """
    staffing, earlier, as_of = DatedStaffing(data), plan.constraints, data.history.last_day if data.history else ""
    as_of = max(as_of, earlier.as_of or "") if earlier.pins_what_has_begun else as_of
    begun = {(task.project, task.role, task.expert) for task in dated_tasks(plan) if task.start <= as_of}
    running = dict(data.history.starts) if data.history else {}
    starts, tasks, parts, lapsed = dict(constraints.starts), list(constraints.tasks), list(constraints.parts), []
    for name, day in earlier.starts:
        project = data.projects.directory.find(name)
        if (
            day <= as_of
            or name in running
            or project is None
            or (title := data.projects.names[project]) in (*constraints.skip, *starts)
        ):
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
        if start <= as_of or (found := as_named_now(name, title, who)) is None:
            continue
        if seat_for(data, found[0], start, end, load) is None:
            lapsed.append(_lapsed(name, f"{title} on {name} no longer allows {who}'s part from {start} to {end}"))
        elif not any(new[:2] == found[1][:2] and new[3] <= end and start <= new[4] for new in constraints.parts):
            parts.append((*found[1], start, end, load))
    return replace(constraints, starts=tuple(starts.items()), tasks=tuple(tasks), parts=tuple(parts)), lapsed


def without_pins_to_blame(
    constraints: Constraints, given: Constraints, conflict: list[Message]
) -> tuple[Constraints, list[Message]]:
    """Without one pin of the conflict that came from an earlier plan, if there is any. `given` has the user's own."""
    own = pins_of(given)
    for pin in reversed(pins_of(constraints)):  # the narrowest kinds come last
        if pin in own or pin.cited() not in conflict:
            continue
        value = getattr(constraints, field := pin.field or "")
        if isinstance(value, tuple):
            at = type(pin).listed_in(constraints).index(pin)
            value = value[:at] + value[at + 1 :]
        fewer: dict[str, Any] = {field: value if isinstance(value, tuple) else None}
        text = f"No plan was found with {pin.condition([pin], 1)}, so that pin of the earlier plan is dropped."
        return replace(constraints, **fewer), [Message("pin-lapsed", text)]
    return constraints, []


def seat_for(data: Data, role: int, start: str, end: str, load: float, slip: int | None = None) -> Seat | None:
    """If the role allows these days and this load, at this slip of its project or else at any."""
    calendar, halves = data.dated, halves_in(data, role, load)
    first, after = int(calendar.week.before(day_of(start))), int(calendar.week.before(day_of(end) + 1))
    weeks = weeks_that_hold(data, role, first, after)
    if slip is not None:
        weeks = [one for one in weeks if slip <= one <= slip + calendar.most_offset[role]]
    return Seat(role, first, after, halves) if halves and weeks else None


def _lapsed(project: str, why: str) -> Message:
    return Message("pin-lapsed", f"{why}, so that pin is dropped.", subjects=(Subject("project", project),))
