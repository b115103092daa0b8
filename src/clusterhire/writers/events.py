"""A plan's tasks as iCalendar events (RFC 5545)."""

import hashlib
from collections import Counter
from datetime import UTC, date, datetime, timedelta

from clusterhire.analysis.shared.roster import OPEN_SEAT, Roster
from clusterhire.model.api import dated_tasks
from clusterhire.words import count, printable


def as_events(roster: Roster) -> bytes:
    """An event's id depends only on who does what, so that importing a later plan moves it. No pay is given.

    Someone's further parts of one role are numbered. An open seat is a reminder, which takes nobody's time.
    """
    from icalendar import Calendar, Event

    calendar, now = Calendar(), datetime.now(UTC).replace(microsecond=0)
    calendar.add("prodid", "-//clusterhire//plan//EN")
    calendar.add("version", "2.0")
    seen = Counter[tuple[str, ...]]()
    for task in dated_tasks(roster.plan):
        event, names = Event(), (task.project, task.role, task.expert or "")
        key = "\0".join((*names, str(seen[names])) if seen[names] else names).encode(errors="replace")
        seen[names] += 1
        event.add("uid", f"{hashlib.sha256(key).hexdigest()[:32]}@clusterhire")
        event.add("dtstamp", now)
        work = f"{'part of ' if roster.is_a_part(task) else ''}{task.role} on {task.project}"
        event.add("summary", printable(f"{task.expert or OPEN_SEAT}: {work} ({task.load:.0%})"))
        if task.leave_days:
            event.add("description", f"It includes {count(task.leave_days, 'day')} of leave or holiday.")
        event.add("dtstart", date.fromisoformat(task.start))
        event.add("dtend", date.fromisoformat(task.end) + timedelta(1))  # the format leaves out its end
        event.add("transp", "OPAQUE" if task.load >= 1 and task.expert else "TRANSPARENT")
        calendar.add_component(event)
    return bytes(calendar.to_ical())
