"""A plan's tasks as iCalendar events (RFC 5545)."""

from datetime import UTC, date, datetime, timedelta

from clusterhire.analysis.dated.succession import CANCELLED, events_of
from clusterhire.analysis.shared.roster import OPEN_SEAT, Roster
from clusterhire.model.api import Event, dated_tasks
from clusterhire.words import count, printable


class Diaries:
    """Importing a later plan's file moves, adds and cancels the events of an earlier one's. No pay is given."""

    def __init__(self, roster: Roster) -> None:
        self.by_person = dict[str | None, list[Event]]()
        self.events = list(events_of(roster.data, roster.plan))
        self._tasks = {(one.project, one.role, one.expert, *one[4:7]): one for one in dated_tasks(roster.plan)}
        for event in self.events:
            self.by_person.setdefault(event.expert, []).append(event)

    def of(self, person: str | None = None) -> bytes:
        """The whole firm's takes none of its reader's time. One person's marks them busy on firm, full-time work."""
        import icalendar

        calendar, now = icalendar.Calendar(), datetime.now(UTC).replace(microsecond=0)
        calendar.add("prodid", "-//clusterhire//plan//EN")
        calendar.add("version", "2.0")
        for one in self.events if person is None else self.by_person.get(person, ()):
            event, task = icalendar.Event(), None if one.status == CANCELLED else self._tasks.get(one[3:])
            is_busy = person is not None and one.load >= 1 and one.status == "CONFIRMED"
            event.add("uid", printable(one.uid))
            event.add("sequence", one.sequence)
            event.add("dtstamp", now)
            event.add("status", one.status)
            event.add("summary", printable(f"{one.expert or OPEN_SEAT}: {one.role} on {one.project} ({one.load:.0%})"))
            if task and task.leave_days:
                event.add("description", f"It includes {count(task.leave_days, 'day')} of leave or holiday.")
            event.add("dtstart", date.fromisoformat(one.start))
            event.add("dtend", date.fromisoformat(one.end) + timedelta(1))  # the format leaves out its end
            event.add("transp", "OPAQUE" if is_busy else "TRANSPARENT")
            calendar.add_component(event)
        if not calendar.subcomponents:  # the format asks for at least one part
            calendar.add_component(icalendar.Timezone.from_ical(_UTC))
        return bytes(calendar.to_ical())


_UTC = (
    "BEGIN:VTIMEZONE\nTZID:UTC\nBEGIN:STANDARD\nDTSTART:19700101T000000\nTZOFFSETFROM:+0000\nTZOFFSETTO:+0000\n"
    "END:STANDARD\nEND:VTIMEZONE\n"
)
