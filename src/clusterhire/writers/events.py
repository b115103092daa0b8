"""A plan's tasks as iCalendar events (RFC 5545)."""

import hashlib
from datetime import UTC, date, datetime, timedelta

from clusterhire.model.api import Plan, dated_tasks
from clusterhire.words import printable


def as_events(plan: Plan) -> bytes:
    """An event's id depends only on who does what, so that importing a later plan moves it. No pay is given."""
    from icalendar import Calendar, Event

    calendar, now = Calendar(), datetime.now(UTC).replace(microsecond=0)
    calendar.add("prodid", "-//clusterhire//plan//EN")
    calendar.add("version", "2.0")
    for task in dated_tasks(plan):
        event, key = Event(), "\0".join((task.project, task.role, task.expert or "")).encode(errors="replace")
        event.add("uid", f"{hashlib.sha256(key).hexdigest()[:32]}@clusterhire")
        event.add("dtstamp", now)
        event.add("summary", printable(f"{task.expert}: {task.role} on {task.project} ({task.load:.0%})"))
        event.add("dtstart", date.fromisoformat(task.start))
        event.add("dtend", date.fromisoformat(task.end) + timedelta(1))  # the format leaves out its end
        event.add("transp", "OPAQUE" if task.load >= 1 else "TRANSPARENT")
        calendar.add_component(event)
    return bytes(calendar.to_ical())
