"""What each row of a schedule is: someone's bookings, their leave, a role that a project needs, or a sum of others."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest
from math import isclose

from clusterhire.model.values import fold
from clusterhire.readers.cells import contents
from clusterhire.readers.cells.headers import is_known_header, named_like
from clusterhire.readers.cells.vocabulary import cues, english, mentions, says, words
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.calendar.periods import is_period, period_row
from clusterhire.readers.tables.calendar.schedule_cells import amount_in, unit_named
from clusterhire.readers.tables.rows.filters import rows_left_out
from clusterhire.readers.tables.rows.joins import reference_to
from clusterhire.readers.tables.rows.roster import Roster, check_for_namesakes, filled_down, stated_names
from clusterhire.readers.tables.sheets.header import header_of
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.columns import KnownSkills

_SUM = re.compile(r"^(grand |sub)?total\b| total$|^scheduled$")


def schedule_sheet(grid: Grid, reading: Reading) -> Sheet:
    """The names of the columns on the left may stand a row above or below the periods."""
    if (at := period_row(grid)) is None:
        return Sheet.of(grid, "schedule", reading)
    cells = [cell.strip() for cell in grid.rows[at]]
    left = next(column for column, cell in enumerate(cells) if column and is_period(cell))
    for other in (at + 1, at - 1) if not any(map(is_known_header, cells[:left])) else ():
        if 0 <= other < len(grid.rows) and any(map(is_known_header, labels := grid.rows[other][:left])):
            cells[:left] = [label.strip() or own for own, label in zip_longest(cells[:left], labels, fillvalue="")]
            at = max(at, other)
            break
    cells, at = _one_column_a_period(grid, cells, at)
    return Sheet.of(
        grid, "schedule", reading, header_of(grid, "schedule", reading, at, _without_spare(grid, cells, at))
    )


def _one_column_a_period(grid: Grid, cells: list[str], at: int) -> tuple[list[str], int]:
    """A month may stand over several columns, such as Hours and FTE. Only the one that is read keeps it."""
    row = max(at, (period_row(grid) or 0) + 1)
    labels = [cell.strip() for cell in grid.rows[row]] if row < len(grid.rows) else []
    groups, period = defaultdict(list), ""
    for column, (cell, label) in enumerate(zip_longest(cells, labels, fillvalue="")):
        period = cell if column and is_period(cell) else "" if cell else period
        if period and (label == "%" or contents.is_text(label)):
            groups[period].append(column)
    sets = {tuple(fold(labels[column]) for column in own) for own in groups.values()}
    if len(sets) != 1 or len(groups) < 2 or len(set(*sets)) < 2:
        return cells, at

    def merit(column: int) -> tuple[bool, bool, bool]:
        label = english(labels[column])
        is_other = says(label, "free_time") or mentions(label, words("other_fact") | words("free_time"))
        return (
            not is_other,
            mentions(label, cues("days") - {"hours", "hrs"} | {"booked", "plan", "forecast"}),
            bool(unit_named(label)),
        )

    headers = [*cells, *[""] * (len(labels) - len(cells))]
    for period, own in groups.items():
        best = max(own, key=merit)
        for column in own:
            headers[column] = f"{period} ({labels[column]})" if column == best else f"{labels[column]} for {period}"
    return headers, row


def _without_spare(grid: Grid, cells: list[str], at: int) -> list[str]:
    """A template for 31 days has empty columns at its end, whose dates repeat earlier ones."""
    body = grid.rows[at + 1 :]
    repeats = (column for column, cell in enumerate(cells) if column and cell in cells[1:column] and is_period(cell))
    spare = {column for column in repeats if not any(column < len(row) and row[column].strip(" 0-") for row in body)}
    return ["" if column in spare else cell for column, cell in enumerate(cells)]


class ScheduleRows:
    """For each row: its person, project, role and skills, and in `kinds` the table that it goes to, or None."""

    def __init__(self, sheet: Sheet, people: Roster, work: Roster, held: KnownSkills) -> None:
        self.sheet, self.people, self.work, self.held = sheet, people, work, held
        self.periods = [at for at, header in enumerate(sheet.headers) if at and is_period(header)]
        for at in self.periods:
            sheet.release(at)
            sheet.use(at, "time")
        sheet.drop(rows_left_out(sheet), silently=True)
        if not self.periods and "availability" in sheet.fields:  # there, a row's hours are for its period
            sheet.release(sheet.fields["availability"][0])
        who = reference_to(people, sheet, "person")
        stated = (who.claim(sheet, "person"), who.columns[0]) if who else stated_names(sheet, "person")
        self._find_project_and_role()
        self.projects, titles, self.skills = (self._column(name) for name in ("project", "role", "skills"))
        self.roles = [title.strip() or skills.strip() for title, skills in zip(titles, self.skills, strict=True)]
        self.persons: Sequence[str] = stated[0] if stated else [""] * len(sheet.rows)
        # Whichever is on the left heads a group of rows, and may be given in the first of them only.
        if stated and stated[1] < min(sheet.fields.get("project", [len(sheet.headers)])):
            self.persons = filled_down(sheet, self.persons, sheet.fields.get("role", ()))
        else:
            self.projects = filled_down(sheet, self.projects, sheet.unread() if stated else ())
        if stated:
            check_for_namesakes(sheet, stated[1], self.persons, people)
        sheet.names = people.resolved([name.strip() for name in self.persons])
        self._labelled = [at for at in range(len(sheet.headers)) if at not in self.periods]
        self.kinds = [self._kind(at) for at in range(len(sheet.rows))]
        self._pass_over_subtotals()
        sheet.passed_over += [row for row, kind in zip(sheet.rows, self.kinds, strict=True) if kind is None]

    def _column(self, field: str) -> Sequence[str]:
        at = self.sheet.column_of(field)
        return [""] * len(self.sheet.rows) if at is None else self.sheet.columns[at]

    def _find_project_and_role(self) -> None:
        sheet = self.sheet
        if "project" not in sheet.fields and (what := reference_to(self.work, sheet, "project")):
            sheet.give(what.columns[0], "project")
        for at in sheet.unread():
            if sheet.fields.keys().isdisjoint(("role", "skills")) and self.held & set(map(fold, sheet.columns[at])):
                sheet.give(at, "role")

    def _kind(self, at: int) -> str | None:
        sheet, person, role = self.sheet, self.persons[at], self.roles[at]
        labels = {column: cell for column in self._labelled if (cell := sheet.columns[column][at].strip())}
        name, is_nobody = (
            self.people.find(person),
            any(mentions(cell, words("placeholder")) for cell in labels.values()),
        )
        if not labels or any(map(self._is_a_sum, {person, self.projects[at], role, labels[min(labels)]})):
            return None
        if name in self.people.left_out or (name is None and self.work.find(self.projects[at]) in self.work.left_out):
            return None
        is_off = any(
            says(cell, "time_off") or says(sheet.headers[column], "time_off") for column, cell in labels.items()
        )
        if is_off or not {"leave", "holidays"}.isdisjoint(named_like(sheet.grid.name)):
            return "leave" if name or not is_nobody else None
        if name is None and (is_nobody or fold(person) in self.held or (role and not person.strip())):
            return "roles"
        return (
            "bookings" if person.strip() or any(sheet.columns[column][at].strip() for column in self.periods) else None
        )

    def _is_a_sum(self, label: str) -> bool:
        is_so_called = says(label, "free_time") or says(label, "summary") or _SUM.search(english(label))
        return bool(is_so_called) and not (self.work.find(label) or self.people.find(label))

    def _pass_over_subtotals(self) -> None:
        """A person's row with no project, beside rows that have one, may only add those up, with or without leave."""
        rows: dict[str, list[int]] = defaultdict(list)
        for at, kind in enumerate(self.kinds):
            rows[self.persons[at]] += [at] * (kind in ("bookings", "leave"))
        for own in rows.values() if "project" in self.sheet.fields and self.periods else ():
            for at in (at for at in own if self.kinds[at] == "bookings" and not self.projects[at].strip()):
                rest = [one for one in own if one != at]
                if self._adds_up(at, rest) or self._adds_up(at, [one for one in rest if self.kinds[one] == "bookings"]):
                    self.kinds[at] = None

    def _adds_up(self, at: int, others: Sequence[int]) -> bool:
        def total(rows: Sequence[int], column: int) -> float:
            return sum((amount_in(self.sheet.columns[column][row]) or (0,))[0] for row in rows)

        return bool(others) and all(isclose(total([at], column), total(others, column)) for column in self.periods)
