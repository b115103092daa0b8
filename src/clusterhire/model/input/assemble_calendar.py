"""From tidy tables to a calendar. Every rule about valid dates, roles, bookings and leave is checked here."""

from collections.abc import Callable, Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats, Ints, Ragged, ints, offsets
from clusterhire.errors import BadValueError, InputError, quoted
from clusterhire.messages import Message, Remedy, Subject
from clusterhire.model import values
from clusterhire.model.calendar import BLANK, NEVER, TOLERANCE, Calendar, Roles, days_to_do, in_batches
from clusterhire.model.input import firm_columns
from clusterhire.model.input.assemble import total_too_large
from clusterhire.model.input.dated_columns import NOT_GIVEN, DatedColumns, before_the_start
from clusterhire.model.input.selector import Selector
from clusterhire.model.input.spans import bookings_in, leave_in, references
from clusterhire.model.input.table import Findings, Table
from clusterhire.model.input.working_time import MOST_SHARE
from clusterhire.model.names import Directory
from clusterhire.model.parts import Experts, Projects
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.values import Skill, fold
from clusterhire.model.workweek import day_of, iso
from clusterhire.words import count, listing

MOST_YEARS = 50


class DatedTables(NamedTuple):
    """All the tables of a problem over dates, and how their dates are read."""

    settings: CalendarSettings
    tables: Mapping[str, Table]  # by kind

    def table(self, kind: str) -> Table:
        return self.tables.get(kind) or Table(kind, {"project": [], "person": []}, [])


class _Role(NamedTuple):
    """A role as it was read, with its row for messages."""

    project: int
    name: str
    skills: list[tuple[int, float]]
    headcount: int
    load: float
    days: float  # NaN where none are given
    start: int
    end: int
    table: Table
    row: int
    floats: bool = False  # it has both a load and days
    split: int = BLANK
    incumbents: tuple[int, ...] = ()


def skills_of_roles(table: Table, findings: Findings) -> list[tuple[Skill, ...]]:
    """A role with no skills is taken to be named for its skill."""
    listed: list[tuple[Skill, ...]] = table.parsed("skills", values.skills, (), findings)
    names = table.parsed("role", values.name_text, "", findings)
    return [skills or (Skill(name),) * bool(name) for skills, name in zip(listed, names, strict=True)]


def assemble_calendar(
    dated: DatedTables,
    experts: Experts,
    projects: Projects,
    skills: tuple[str, ...],
    selector: Selector,
    findings: Findings,
) -> Calendar:
    columns = DatedColumns(dated.tables.values(), dated.settings, findings)
    people, work = dated.table("experts"), dated.table("projects")
    by_person, by_title = (np.argsort(np.array(table.names("name", findings), object)) for table in (people, work))
    rate, availability = columns.rates(people), columns.shares(people, "availability")
    joins, leaves = columns.days(people, "from"), columns.days(people, "until")
    columns.check_order(people, joins, leaves, "until")
    start, latest = columns.days(work, "start"), columns.days(work, "latest_start")
    end = columns.ends(work, start)
    columns.check_order(work, start, end, "end")
    roles = [
        *_roles_in_rows(work, by_title, columns.shares(work, "load"), projects, skills),
        *_listed_roles(dated.table("roles"), experts.directory, projects.directory, start[by_title], skills, columns),
    ]
    kind = firm_columns.kinds(people, findings)
    target = firm_columns.targets(people, kind, columns)
    bookings = bookings_in(dated.table("bookings"), experts.directory, columns)
    leave, leave_tags = leave_in([dated.table("leave"), dated.table("holidays")], selector, columns)
    findings.raise_faults()

    _fill_in_dates(work, by_title, start, end, roles, columns)
    columns.check_order(work, start, latest, "latest_start", "Correct it, or leave it blank if the start is fixed.")
    latest = np.maximum(latest, start)
    _check_horizon(
        work, {"start": start, "end": end, "latest_start": np.where(latest > start, latest, NOT_GIVEN)}, roles, columns
    )
    findings.raise_faults()
    start, end, latest = start[by_title], end[by_title], latest[by_title]
    calendar = Calendar(
        dated.settings,
        columns.week,
        rate[by_person],
        availability[by_person],
        joins[by_person],
        np.where(leaves == NOT_GIVEN, NEVER, leaves)[by_person],
        start,
        end,
        latest,
        _dated_roles(roles, start, end, columns, lambda project: (work, by_title[project])),
        bookings,
        leave,
        leave_tags,
        kind[by_person],
        target[by_person],
        firm_columns.signed(work, findings)[by_title],
    )
    findings.raise_faults()
    salaries = rate[by_person] * calendar.availability * np.ptp(calendar.employed, axis=0) * (calendar.kind > 0)
    if (rate.max() * calendar.effort * calendar.roles.headcount).sum() + salaries.sum() > 2**53:
        raise InputError(total_too_large(people, "rate"))
    findings.notes += firm_columns.staff_without_pay(people, kind, findings)
    findings.warnings += _overbooked(calendar, experts.names)
    findings.warnings += firm_columns.incumbents_without_skills(calendar, experts, projects)
    return calendar


def _roles_in_rows(
    work: Table, by_title: Ints, load: Floats, projects: Projects, skills: tuple[str, ...]
) -> list[_Role]:
    wanted = projects.owner, projects.skills.items, projects.level, projects.headcount, by_title[projects.owner]
    return [
        _Role(project, skills[skill], [(skill, level)], heads, load[row], np.nan, NOT_GIVEN, NOT_GIVEN, work, row)
        for project, skill, level, heads, row in zip(*(column.tolist() for column in wanted), strict=True)
    ]


def _listed_roles(
    table: Table,
    people: Directory,
    projects: Directory,
    project_start: Ints,
    skills: tuple[str, ...],
    columns: DatedColumns,
) -> list[_Role]:
    findings, number = columns.findings, {fold(label): at for at, label in enumerate(skills)}
    project = references(table, "project", projects, findings)
    names, heads = table.parsed("role", values.name_text, "", findings), table.parsed("headcount", _heads, 1, findings)
    load, days = columns.shares(table, "load"), columns.efforts(table)
    start = columns.days(table, "start")
    end = columns.ends(table, np.where(start == NOT_GIVEN, project_start[project], start))
    has_load = ~np.array(table.parsed("load", values.is_blank, True, findings), bool)
    splits, incumbents = firm_columns.splits(table, findings), firm_columns.incumbents(table, people, findings)
    roles = []
    for at, wanted in enumerate(skills_of_roles(table, findings)):
        if not wanted:
            message = "the role has no skills. Give at least one."
            findings.faults.append(table.fault(at, "skills", "role-without-skills", message))
        elif any(skill.headcount > 1 for skill in wanted):
            message = "one person must have all of a role's skills. Put the number of people under headcount."
            findings.faults.append(table.fault(at, "skills", "headcount-in-skills", message))
        least = dict(sorted((number[fold(skill.label)], skill.level or 0.0) for skill in wanted))
        name = names[at] or " and ".join(skills[skill] for skill in least)
        role = _Role(project[at], name, [*least.items()], heads[at], load[at], days[at], start[at], end[at], table, at)
        roles.append(role._replace(floats=has_load[at] and days[at] > 0, split=splits[at], incumbents=incumbents[at]))
    return roles


def _heads(value: object) -> int:
    try:
        if 0 < (heads := 1 if values.is_blank(value) else values.capacity(value)) <= 100_000:
            return heads
    except ValueError:
        pass
    raise BadValueError(
        "bad-headcount",
        f"{quoted(value)} is not a headcount. Give a whole number of people, and put part time under load.",
    )


def _fill_in_dates(
    work: Table, by_title: Ints, start: Ints, end: Ints, roles: list[_Role], columns: DatedColumns
) -> None:
    """A missing date comes from the project's roles if they all have their own, and otherwise from the horizon."""
    undated, settings = set(), columns.settings
    for days, side, extreme, given in ((start, "start", min, settings.first_day), (end, "end", max, settings.last_day)):
        own: dict[int, list[int]] = {row: [] for row in np.flatnonzero(days == NOT_GIVEN).tolist()}
        for role in roles:
            own.get(by_title[role.project], []).append(getattr(role, side))
        known = {*days.tolist(), *(getattr(role, side) for role in roles)} - {NOT_GIVEN}
        edge = day_of(given) if given else extreme(known, default=None)
        for row, dates in own.items():
            if dates and NOT_GIVEN not in dates:
                days[row] = extreme(dates)
            elif edge is None:
                message = f"no table gives any {side} date. Add dates, or set the horizon with "
                remedies = Remedy("from"), " and ", Remedy("until")
                raise InputError(work.fault(row, side, "no-horizon", message, *remedies, "."))
            else:
                days[row] = edge
                undated.add(row)
    columns.check_order(work, start, end, "end", "Give it both of its dates.")
    if undated:
        shown = [f"{work.columns['name'][row]} ({iso(start[row])} to {iso(end[row])})" for row in sorted(undated)]
        text = f"For lack of dates, these run to the edge of the horizon: {listing(shown, 3)}."
        subjects = tuple(Subject("project", str(work.columns["name"][row])) for row in sorted(undated))
        columns.findings.warnings.append(Message("undated-projects", text, subjects=subjects))


def _check_horizon(work: Table, own: dict[str, Ints], roles: list[_Role], columns: DatedColumns) -> None:
    """The date farthest from the rest is taken to be the wrong one."""
    dates = [(day, work, row, column) for column, days in own.items() for row, day in enumerate(days.tolist())]
    dates += [
        (day, role.table, role.row, side) for role in roles for side, day in (("start", role.start), ("end", role.end))
    ]
    dates = sorted((one for one in dates if one[0] != NOT_GIVEN), key=lambda one: one[0])
    first, middle, last = dates[0], dates[(len(dates) - 1) // 2], dates[-1]
    if last[0] - first[0] > MOST_YEARS * 365.25:
        _, table, row, column = first if middle[0] - first[0] > last[0] - middle[0] else last
        years = f"{(last[0] - first[0]) / 365.25:,.0f} years, over the limit of {MOST_YEARS}"
        columns.findings.faults.append(
            table.fault(row, column, "horizon-too-long", f"this date makes the horizon {years}. Check its year.")
        )


def _dated_roles(
    roles: list[_Role],
    project_start: Ints,
    project_end: Ints,
    columns: DatedColumns,
    row_of_project: Callable[[int], tuple[Table, int]],
) -> Roles:
    roles = sorted(roles, key=lambda role: (role.project, fold(role.name)))
    project, start, end = (ints([getattr(role, name) for role in roles]) for name in ("project", "start", "end"))
    start = np.where(start == NOT_GIVEN, project_start[project], start)
    end = np.where(end == NOT_GIVEN, project_end[project], end)
    working = columns.week.before(end + 1) - columns.week.before(start)
    effort = np.array([role.days for role in roles], float)
    load, has_both = np.array([role.load for role in roles], float), np.array([role.floats for role in roles], bool)
    floats = has_both & (days_to_do(effort, load) <= working)
    for at in np.flatnonzero(has_both & ~floats & (working > 0))[:1].tolist():
        text = f"{effort[at]:g} days at {load[at]:.0%} do not fit into {working[at]} working days, so the load is "
        fix = f"raised to {effort[at] / working[at]:.0%}. To let the role float, give it more time or fewer days."
        columns.findings.warnings.append(roles[at].table.fault(roles[at].row, "load", "load-and-days", text + fix))
    for at in np.flatnonzero(floats)[:1].tolist():
        others = f", and so for {count(int(floats.sum()) - 1, 'more role')}" if floats.sum() > 1 else ""
        text = f"with both days and a load, the role is done at that load in any weeks within its dates{others}. "
        fix = "To spread the days evenly, clear the load."
        columns.findings.notes.append(roles[at].table.fault(roles[at].row, "load", "roles-float", text + fix))
    load = np.where(np.isnan(effort) | floats, load, effort / np.maximum(working, 1))
    for at, role in enumerate(roles):
        if at and (role.project, fold(role.name)) == (roles[at - 1].project, fold(roles[at - 1].name)):
            text = f"the project has two roles called {quoted(role.name)}. Rename one, or use a headcount."
            column, fault = "role", Message("repeated-role", text)
        elif end[at] < start[at]:
            column, fault = "end", before_the_start(start[at], end[at])
        elif working[at] == 0:
            span = f"{iso(start[at])} to {iso(end[at])}"
            text = f"{span} has no working day for {quoted(role.name)}. Correct the dates, or use "
            column, fault = "end", Message("no-working-day", text, Remedy("workweek"), ".")
        elif load[at] > MOST_SHARE:
            text = f"{role.days:g} days for one person do not fit into {working[at]}. Give fewer, or more time."
            column, fault = "days", Message("too-many-days", text)
        else:
            continue
        has_no_dates = column == "end" and role.start == role.end == NOT_GIVEN
        table, row = row_of_project(role.project) if has_no_dates else (role.table, role.row)
        columns.findings.faults.append(table.located(row, column, fault))
    wanted = list(chain.from_iterable(role.skills for role in roles))
    return Roles(
        tuple(role.name for role in roles),
        project,
        Ragged(offsets([len(role.skills) for role in roles]), ints([skill for skill, _ in wanted])),
        np.array([level for _, level in wanted], float),
        ints([role.headcount for role in roles]),
        load,
        start,
        end,
        np.where(floats, effort, np.nan),
        ints([role.split for role in roles]),
        Ragged(offsets([len(role.incumbents) for role in roles]), ints([at for one in roles for at in one.incumbents])),
    )


def _overbooked(calendar: Calendar, names: tuple[str, ...]) -> list[Message]:
    first, after = calendar.week.before(np.add(calendar.horizon, (0, 1)))
    since = {}
    for people in in_batches(np.unique(calendar.bookings.person), after - first):
        over = calendar.booked(people, first, after) > calendar.working(people, first, after) + TOLERANCE
        for at in np.flatnonzero(over.any(axis=1)):
            since[names[people[at]]] = iso(calendar.week.day_at(first + over[at].argmax()))
    if not since:
        return []
    shown = listing([f"{name} (from {day})" for name, day in since.items()])
    text = f"Booked beyond their availability, and so given no task on those days: {shown}."
    subjects = (*(Subject("expert", name) for name in since), Subject("table", "bookings"))
    return [Message("overbooked", text, subjects=subjects)]
