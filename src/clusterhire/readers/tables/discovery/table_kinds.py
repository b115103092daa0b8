"""Decides what one grid beside the main tables is, mostly by which of its columns name the experts or the projects."""

import re
from collections.abc import Sequence
from functools import cached_property

from clusterhire.model.rules import rule_columns
from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import DATED_KINDS, named_like
from clusterhire.readers.cells.vocabulary import english, mentions, words
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.calendar.booking_rows import key_to_dates
from clusterhire.readers.tables.calendar.horizon import days_in, first_day_of
from clusterhire.readers.tables.calendar.periods import is_period, period_row
from clusterhire.readers.tables.calendar.schedule_cells import time_columns, unit_named
from clusterhire.readers.tables.discovery.rule_tables import is_table_of_rules
from clusterhire.readers.tables.network.combined import ends_by_agreement
from clusterhire.readers.tables.network.links import matrix_corner
from clusterhire.readers.tables.rows.joins import Reference, reference_to, shared_columns
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.header import ROWS_JUDGED, is_tidy
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.sheets.unread import Column, guess_fields
from clusterhire.readers.tables.skills.columns import KnownSkills, has_skills
from clusterhire.readers.tables.skills.lists import list_columns
from clusterhire.readers.tables.skills.matrix import matrix_columns

NETWORK_KINDS = ("collaborations", "history")
PAY_FIELDS = ("cost", "rate", "bill")


class MainTables:
    """The experts and the projects, and what they lack."""

    def __init__(self, people: Roster, work: Roster, spare_grids: Sequence[Grid]) -> None:
        self.people, self.work, self.reading = people, work, people.sheets[0].reading
        self.spare_grids = spare_grids

    @cached_property
    def first_day(self) -> int | None:
        return first_day_of(self.work)

    @cached_property
    def held(self) -> KnownSkills:
        return KnownSkills(self.people.sheets)

    @cached_property
    def wanted(self) -> KnownSkills:
        return KnownSkills(self.work.sheets)

    @cached_property
    def people_lack_skills(self) -> bool:
        return not all(has_skills(sheet, self.wanted) for sheet in self.people.sheets)

    @cached_property
    def work_lacks_skills(self) -> bool:
        return not all(has_skills(sheet, self.held) for sheet in self.work.sheets)

    def lack(self, *fields: str) -> bool:
        """Whether some row may have none of these."""
        sheets = self.work.sheets if "profit" in fields else self.people.sheets
        columns = ([sheet.columns[at] for name in fields for at in sheet.fields.get(name, ())] for sheet in sheets)
        return any(not any(map(all, own)) for own in columns)

    def are_complete(self) -> bool:
        listed = all(list_columns(sheet) for sheet in (*self.people.sheets, *self.work.sheets))
        return listed and not self.lack("cost", "rate") and not self.lack("profit")


class ExtraTable:
    """A grid whose kind is not yet known. Each of its tests gives the kind that it is, or None."""

    def __init__(self, grid: Grid, mains: MainTables) -> None:
        self.grid, self.mains, self.name, self.hints = grid, mains, fold(grid.name), named_like(grid.name)
        self.is_dated = mains.reading.calendar is not None
        self._trials: dict[str, Sheet] = {}

    def read_as(self, kind: str) -> Sheet:
        if kind not in self._trials:
            self._trials[kind] = Sheet.on_trial(self.grid, kind, self.mains.reading)
            if self.is_dated and kind in ("bookings", "leave", "holidays"):
                guess_fields(self._trials[kind])
        return self._trials[kind]

    def has(self, kind: str, *fields: str) -> bool:
        return not self.read_as(kind).fields.keys().isdisjoint(fields)

    def is_named(self, *kinds: str) -> bool:
        return not set(kinds).isdisjoint(self.hints)

    @cached_property
    def who(self) -> Reference | None:
        return reference_to(self.mains.people, self.read_as("experts"))

    @cached_property
    def what(self) -> Reference | None:
        return reference_to(self.mains.work, self.read_as("roles"))

    @property
    def names_people(self) -> bool:
        """Whether a column surely names experts. A bare id does not, as it agrees with any that counts from 1."""
        return bool(self.who and self.read_as("experts").in_english[self.who.columns[0]] not in ("id", "code"))

    @property
    def names_projects(self) -> bool:
        return bool(self.what and self.read_as("roles").in_english[self.what.columns[0]] not in ("id", "code"))

    def kind(self) -> str | None:
        if self.name in NETWORK_KINDS or (self.is_dated and self._is_tidy()):
            return self.name
        if is_table_of_rules(self.grid, self.mains.work):
            return "rules"
        if self.is_dated and self.is_schedule():
            return "schedule" if self._could_be_ours() else None
        if self.is_dated and self.name in ("bookings", "leave", "holidays"):
            return self.name
        if len(self.read_as("experts").headers) < 2 and not self.is_named("holidays"):
            return None
        dated = [self._leave, self._working_time, self._bookings] if self.is_dated else []
        tests = [
            *dated,
            self._codes,
            self._pairs,
            self._history,
            self._by_reference,
            self._templates,
            self._by_title,
            self._by_name_alone,
        ]
        kind = next(filter(None, (test() for test in tests)), None)
        # People who are listed under Conflicts have not worked together.
        return None if kind in NETWORK_KINDS and self.is_named("rules") else kind

    def _is_tidy(self) -> bool:
        return self.name in DATED_KINDS and bool(self.grid.rows) and is_tidy(self.grid.rows[0], self.name, True)

    def is_schedule(self) -> bool:
        """With a column for each period, or a row. A mere date beside a role is its start, and no period."""
        if self.has("schedule", "period") and not self.has("bookings", "end", "duration"):
            sheet = self.read_as("schedule")
            is_a_span = sheet.in_english[sheet.fields["period"][0]] not in ("date", "day")
            if self.is_named("bookings") or (is_a_span and self.names_projects and self.has("schedule", "role")):
                return True
            units = {unit_named(sheet.in_english[at], True) for at in time_columns(sheet)[:1]}
            has_time = units and (is_a_span or units & {"hours", "percent", "fte"})
            is_a_log = mentions(self.grid.name, words("log")) or self.is_named("leave", "holidays", "history")
            is_other = is_a_log or self._working_time()
            if has_time and self.names_people and not is_other and self._reaches_the_horizon("schedule", "period"):
                return True
        return period_row(self.grid) is not None and not self._is_a_gantt_chart()

    def _is_a_gantt_chart(self) -> bool:
        """Its rows have their own dates, and its periods hold only bars: colours, or one mark."""
        sheet = self.read_as("bookings")
        marks = {
            cell.strip()
            for at, header in enumerate(sheet.headers)
            if at and is_period(header)
            for cell in sheet.columns[at]
        }
        return (
            self._has_spans
            and not any(re.search(r"\w\w|[2-9]", mark) for mark in marks)
            and (len(marks - {"", "0"}) < 2)
        )

    def _could_be_ours(self) -> bool:
        """A budget by month is no schedule, and must not hold up the reading."""
        if not {*DATED_KINDS, "history"}.isdisjoint(self.hints) or self.mains.work.find(self.grid.name):
            return True
        cells = {cell for row in self.grid.rows[:ROWS_JUDGED] for cell in row if contents.is_text(cell)}
        return any(self.mains.people.find(cell) or fold(cell) in self.mains.held for cell in cells) or self.has(
            "schedule", "person", "first", "role"
        )

    @property
    def _has_spans(self) -> bool:
        return self.has("bookings", "start") and self.has("bookings", "end", "duration")

    def _reaches_the_horizon(self, kind: str, *fields: str) -> bool:
        """Whether it is about days that are to be planned, and so is no mere history."""
        first, sheet = self.mains.first_day, self.read_as(kind)
        if first is None or not self.mains.reading.infers:
            return False
        columns = [at for name in fields for at in sheet.fields.get(name, ())]
        cells = (row[at] for row in self.grid.rows[sheet.header.at + 1 :] for at in columns if at < len(row))
        return max(days_in(cells, last=True), default=first - 1) >= first

    def _working_time(self) -> str | None:
        """Contracts, or shares of full time from a date on."""
        sheet = self.read_as("experts").copy_on_trial()
        if (
            not (self.names_people and self.mains.reading.infers)
            or self.has("bookings", "project")
            or self.is_named("bookings", "history")
        ):
            return None
        guess_fields(sheet)
        is_so_called = mentions(self.grid.name, words("working_time"))
        for column in (Column(sheet, at) for at in sheet.fields.get("availability", ())):
            is_a_load = column.at in self.read_as("bookings").fields.get("load", ()) and self._has_spans
            is_a_guess = "availability" in sheet.header.likely or not column.shares
            if is_so_called or not (is_a_load or is_a_guess or self.has("schedule", "period")):
                return "about_people"
        return "about_people" if {"workdays", "days_off"} & sheet.fields.keys() else None

    def _leave(self) -> str | None:
        named = next((kind for kind in self.hints if kind in ("holidays", "leave")), None)
        if named == "holidays" and self.who and self.has("holidays", "person", "first") and self.has("holidays", "end"):
            named = "leave"  # people's own holidays
        elif "holiday" in english(self.grid.name).split() and not (self.who or self.has("holidays", "person", "first")):
            named = "holidays"
        if mentions(self.grid.name, words("balance")):
            return None
        headed = any("leave" in named_like(header) for header in self.read_as("leave").headers)
        is_leave = named or (headed and not self.has("bookings", "project"))
        return named or "leave" if is_leave and self.has("leave", "start") else None

    def _bookings(self) -> str | None:
        is_named = self.is_named("bookings")
        has_span, has_time = self._has_spans, self.has("bookings", "load", "days")
        is_someones = self.who is not None or (is_named and self.has("bookings", "person", "first"))
        is_a_contract = not self.has("bookings", "project") and self.has("experts", "cost", "rate", "skills")
        is_a_contract |= mentions(self.grid.name, words("balance"))
        if not is_someones or is_a_contract or (self.is_named("history") and not is_named):
            return None
        if has_span:
            return "bookings" if is_named or has_time or self._is_a_list_of_tasks() else None
        if not (self.who and self.mains.reading.infers and self.has("bookings", "load")):
            return None
        sheet = self.read_as("bookings")
        has_shares = all(Column(sheet, at).shares for at in sheet.fields["load"])
        has_dates = self.has("bookings", "start") or any(key_to_dates(sheet, grid) for grid in self.mains.spare_grids)
        return "bookings" if has_shares and (has_dates or (self.names_projects and self.mains.first_day)) else None

    def _is_a_list_of_tasks(self) -> bool:
        """Courses and certificates have people and dates too."""
        about_work = any(
            mentions(text, words("about_work")) for text in (self.grid.name, *self.read_as("bookings").headers)
        )
        return about_work and self.names_people and self._reaches_the_horizon("bookings", "start", "end")

    def _codes(self) -> str | None:
        sheet = self.read_as("codes")
        if not {"code", "skill"} <= sheet.fields.keys() or self.names_people or self.names_projects:
            return None
        code, skill = (sheet.fields[name][0] for name in ("code", "skill"))
        says_so = self.is_named("skills") or "skill" in sheet.in_english[code] + sheet.in_english[skill]
        is_a_list = len(set(sheet.columns[code])) == len(sheet.rows) and not any(
            ";" in cell for cell in sheet.columns[skill]
        )
        is_held = self.who is not None and self.has("experts", "level")
        return "codes" if says_so and is_a_list and not is_held else None

    def _pairs(self) -> str | None:
        has_ends = self.has("collaborations", "a") and self.has("collaborations", "b")
        is_other = self.has("history", "project") or self.has("experts", "cost", "skills")
        return "collaborations" if (has_ends and not is_other) or matrix_corner(self.grid) else None

    def _history(self) -> str | None:
        sheet = self.read_as("history")
        people = [at for name in ("person", "members", "first") for at in sheet.fields.get(name, ())]
        is_staffed = self.names_people or any(sheet.in_english[at] not in ("name", "id", "people") for at in people)
        if "project" not in sheet.fields or not (is_staffed or (people and self.is_named("history"))):
            return None
        if "person" in sheet.header.likely and not self.names_people and not self.is_named("history"):
            return None  # phases and deliverables have names too
        project = sheet.fields["project"][0]
        if period_row(self.grid) is not None and not all(all(sheet.columns[at]) for at in (project, *people[:1])):
            return None  # a schedule with gaps, which only a calendar can read
        is_a_team = sheet.in_english[project] in ("team", "client", "job", "job title") or self.hints[:1] == ["experts"]
        is_other = is_a_team or self.has("projects", "profit") or self.has("experts", "capacity", "skills")
        return "history" if self.is_named("history") or not is_other else None

    def _by_reference(self) -> str | None:
        """By a column of names or ids. A bare id may fit both main tables, and then the grid's name decides."""
        if (
            self.what
            and not self.names_people
            and (self.names_projects or not self.who or self.is_named("roles", "projects"))
        ):
            if self._gives_needs():
                return "roles"
            gives_profit = self.has("projects", "profit") and self.mains.lack("profit")
            return "about_projects" if gives_profit or self._adds_rule_column(self.mains.work) else None
        gives_pay = self.has("experts", *PAY_FIELDS) and self.mains.lack("cost", "rate")
        gives_capacity = self.has("experts", "capacity") and "capacity" not in self.mains.people.sheets[0].fields
        adds = gives_pay or gives_capacity or self._adds_rule_column(self.mains.people)
        return "about_people" if self.who and (adds or self.gives_skills) else None

    def _adds_rule_column(self, roster: Roster) -> bool:
        return self.has(
            roster.kind, *(name for name in rule_columns(roster.kind) if name not in roster.sheets[0].fields)
        )

    def _could_have_skills(self, kind: str, known: KnownSkills) -> bool:
        """The other table's skills may be in an extra table too, so a matrix gets the benefit of the doubt."""
        sheet = self.read_as(kind)
        return has_skills(sheet, known) or len(matrix_columns(sheet, ())) > (
            0 if self.is_named("skills", "roles") else 1
        )

    @cached_property
    def gives_skills(self) -> bool:
        is_a_wish = mentions(self.grid.name, words("not_held") | words("stale"))
        is_wanted = self.mains.people_lack_skills or (self.is_named("skills") and not self.has("experts", "cost"))
        return is_wanted and not is_a_wish and self._could_have_skills("experts", self.mains.wanted)

    def _gives_needs(self) -> bool:
        sheet = self.read_as("roles")
        has_roles = any(
            sheet.in_english[at] not in ("name", "title") or self.is_named("roles")
            for at in sheet.fields.get("role", ())
        )
        if not has_roles and (self.has("projects", "profit") or not self._could_have_skills("roles", self.mains.held)):
            return False
        if self.mains.work_lacks_skills:
            return True
        if self.is_dated:
            return has_roles or self.is_named("roles", "skills", "templates")
        return not has_roles and self.name != "roles" and self.is_named("roles", "skills", "templates")

    def _templates(self) -> str | None:
        sheet = self.read_as("roles")
        if self.names_people or self.names_projects or not (self.is_named("templates") or self.mains.work_lacks_skills):
            return None
        keys = {theirs for main in self.mains.work.sheets for theirs, _ in shared_columns(sheet, main)}
        keys -= set() if list_columns(sheet) else set(sheet.fields.get("role", ()))
        return "templates" if keys and self._gives_needs() else None

    def _by_title(self) -> str | None:
        """A rate card, or a table of each title's skills. Where the experts have no titles, it is for projects."""
        sheet, mains = self.read_as("experts"), self.mains
        if self.names_people or self.names_projects:
            return None
        has_pay, listed = self.has("experts", *PAY_FIELDS), bool(list_columns(sheet))
        is_joined = any(shared_columns(sheet, main) for main in mains.people.sheets)
        for_people = is_joined and ((has_pay and mains.lack("cost", "rate")) or (listed and self.gives_skills))
        for_projects = "title" in sheet.fields and (
            (has_pay and mains.lack("profit")) or (listed and not mains.held.titles)
        )
        return "by_title" if for_people or for_projects else None

    def _by_name_alone(self) -> str | None:
        """The weakest evidence, tried last: the grid's own name, or two columns that both name experts."""
        if self.name == "roles" and self.is_dated and self.has("roles", "project"):
            return "roles"
        sheet = self.read_as("collaborations")
        if self.hints[:1] == ["collaborations"] or (
            len(sheet.headers) < 5 and ends_by_agreement(sheet, self.mains.people)
        ):
            return "collaborations"
        return "history" if self.is_named("history") and self.who and len(sheet.headers) == 2 else None
