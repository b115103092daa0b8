"""Every table that takes people's time, brought together as bookings and leave."""

from collections.abc import Sequence

from clusterhire.model.input.table import Table
from clusterhire.readers.tables.calendar.booking_rows import DatesElsewhere
from clusterhire.readers.tables.calendar.horizon import Horizon
from clusterhire.readers.tables.calendar.repeated_bookings import booked_once
from clusterhire.readers.tables.calendar.schedule_rows import ScheduleRows
from clusterhire.readers.tables.calendar.schedules import schedule_tables
from clusterhire.readers.tables.calendar.spans import span_tables
from clusterhire.readers.tables.calendar.working_patterns import WorkingPatterns
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.columns import KnownSkills


class Timetables:
    """Schedules are read at once, since their `demand` is part of the projects. The rest needs the projects' dates."""

    def __init__(self, sheets: Sequence[Sheet], people: Roster, work: Roster, held: KnownSkills) -> None:
        self._sheets, self._people = sheets, people
        schedules = (sheet for sheet in sheets if sheet.kind == "schedule")
        self._scheduled = {sheet: schedule_tables(ScheduleRows(sheet, people, work, held)) for sheet in schedules}
        self.demand = [own["roles"] for own in self._scheduled.values() if "roles" in own]

    def tables(
        self, experts: Sequence[Table], about_people: Sequence[Sheet], horizon: Horizon, elsewhere: DatesElsewhere
    ) -> dict[str, list[Table]]:
        """By kind, with the experts, whose working time other tables may give."""
        spans = (sheet for sheet in self._sheets if sheet not in self._scheduled)
        found = {sheet: span_tables(sheet, self._people, horizon, elsewhere) for sheet in spans} | self._scheduled
        for sheet in (
            sheet for sheet, own in found.items() if sheet.passed_over and not sheet.rows and not sheet.header.is_tidy
        ):
            sheet.warn("no-rows-read", "none of its rows was read. If it should have none, use ", sheet.ignoring(), ".")
        patterns = WorkingPatterns(experts, horizon)
        for sheet in (*about_people, *self._scheduled):
            patterns.add_working_time(sheet)
        for sheet in (*self._people.sheets, *about_people):
            patterns.add_hours_by_weekday(sheet)
            patterns.add_days_off(sheet)
            patterns.add_lead_times(sheet, elsewhere.projects)
        bookings = booked_once({sheet: own["bookings"] for sheet, own in found.items() if "bookings" in own}, horizon)
        leave = [own["leave"] for own in found.values() if "leave" in own]
        return {"experts": patterns.experts, "bookings": bookings + patterns.bookings, "leave": leave + patterns.leave}
