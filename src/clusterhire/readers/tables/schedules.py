"""From a grid with a column for each week or month to bookings, leave and roles. Each row says which it is."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from math import ceil, isclose
from typing import NamedTuple

from clusterhire.errors import quoted
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.table import Parsed, Table
from clusterhire.model.values import Skill, fold
from clusterhire.model.working_time import MOST_SHARE
from clusterhire.model.workweek import Workweek, day_of, iso
from clusterhire.readers.cells.headers import is_known_header, named_like
from clusterhire.readers.cells.skills import SkillLists
from clusterhire.readers.cells.vocabulary import english, mentions, says, words
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.dated_tables import warn_of_double_counting
from clusterhire.readers.tables.filters import rows_left_out
from clusterhire.readers.tables.header import header_of
from clusterhire.readers.tables.joins import reference_to
from clusterhire.readers.tables.periods import Span, UnclearPeriodsError, is_period, period_row, spans_of
from clusterhire.readers.tables.roster import Roster, check_for_namesakes, filled_down, stated_names
from clusterhire.readers.tables.schedule_cells import amount_in, share_of, unit_named, usual_unit
from clusterhire.readers.tables.settings import Reading
from clusterhire.readers.tables.sheet import Columns, Sheet
from clusterhire.readers.tables.skill_columns import Known
from clusterhire.words import listing


class _Entry(NamedTuple):
    at: int
    column: int
    span: Span
    cell: str


class _Piece(NamedTuple):
    """A stretch of one row, at one share of a person's time."""

    at: int
    first: int
    last: int
    share: float
    cell: str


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
    return Sheet.of(grid, "schedule", reading, header_of(grid, "schedule", reading, at, cells))


class Schedule:
    def __init__(self, sheet: Sheet, people: Roster, work: Roster, held: Known, near: int | None) -> None:
        """`near` is a day close to which the periods lie, for those that give no year."""
        self.sheet, self.people, self.work, self.held = sheet, people, work, held
        self.settings = sheet.reading.calendar or CalendarSettings()
        self.week = Workweek.parse(self.settings.workweek)
        self.near = day_of(self.settings.first_day) if self.settings.first_day else near
        self.periods = [at for at, header in enumerate(sheet.headers) if at and is_period(header)]
        for at in self.periods:
            sheet.release(at)
            sheet.use(at, "time")
        self.titles = [sheet.grid.name, *(" ".join(row) for row in sheet.grid.rows[: max(sheet.header.at, 0)])]
        sheet.drop(rows_left_out(sheet), silently=True)
        self.persons, self.projects, self.roles = self._labels()
        self.kinds = self._kinds()

    def tables(self) -> dict[str, Table]:
        """By kind."""
        sheet, pieces = self.sheet, defaultdict(list)
        if (
            any(
                says(title, "free_time")
                or re.search(r"\b(available|free|remaining) (hours|days|time|capacity)\b", english(title))
                for title in self.titles
            )
            and not sheet.reading.grid_unit
        ):
            sheet.warn(
                "it seems to give free time, and not bookings, so it was not used. If it has bookings, use --grid-unit."
            )
            return {}
        for kind, piece in self._pieces(self._entries()):
            pieces[kind].append(piece)
        warn_of_double_counting(sheet, [self.projects[piece.at] for piece in pieces["bookings"]], self.work)
        found = {
            "bookings": self._table(_runs(pieces["bookings"], self.week, by_cell=False), with_load=True),
            "leave": self._table(_runs(list(self._whole_days(pieces["leave"])), self.week, by_cell=False)),
            "roles": self._roles(_runs(pieces["roles"], self.week, by_cell=True)),
        }
        sheet.passed_over += [sheet.rows[at] for at, kind in enumerate(self.kinds) if kind is None]
        return {kind: table for kind, table in found.items() if table.rows}

    def _labels(self) -> tuple[Sequence[str], Sequence[str], Sequence[str]]:
        sheet, blank = self.sheet, [""] * len(self.sheet.rows)
        who, what = reference_to(self.people, sheet, "person"), reference_to(self.work, sheet, "project")
        if "project" not in sheet.fields and what:
            sheet.give(what.columns[0], "project")
        stated = (who.claim(sheet, "person"), who.columns[0]) if who else stated_names(sheet, "person")
        if "role" not in sheet.fields and "skills" not in sheet.fields:
            known = (at for at in sheet.unread() if any(fold(cell) in self.held.all for cell in set(sheet.columns[at])))
            if (column := next(known, None)) is not None:
                sheet.give(column, "role")
        project, role, skills = (
            blank if (at := sheet.column_of(name)) is None else sheet.columns[at]
            for name in ("project", "role", "skills")
        )
        self.skills = skills
        roles = [one.strip() or other.strip() for one, other in zip(role, skills, strict=True)]
        if stated is None:
            return blank, filled_down(sheet, project), roles
        check_for_namesakes(sheet, stated[1], stated[0], self.people)
        by_person = not all(stated[0]) and stated[1] < min(sheet.fields.get("project", [len(sheet.headers)]))
        return (
            (filled_down(sheet, stated[0], sheet.fields.get("role", ())) if by_person else stated[0]),
            (project if by_person or stated[1] == 0 else filled_down(sheet, project, sheet.unread())),
            roles,
        )

    def _kinds(self) -> list[str | None]:
        """For each row: bookings, leave, roles, or None where it is no data."""
        sheet, is_leave = self.sheet, bool({"leave", "holidays"} & {*named_like(self.sheet.grid.name)})
        texts = [at for at in range(len(sheet.headers)) if at not in self.periods]
        off_columns = [at for at in texts if says(sheet.headers[at], "time_off")]
        kinds: list[str | None] = []
        for at, (person, project, role) in enumerate(zip(self.persons, self.projects, self.roles, strict=True)):
            labels = [sheet.columns[column][at] for column in texts if sheet.columns[column][at].strip()]
            name = self.people.find(person)
            is_off = any(says(label, "time_off") for label in labels) or any(
                sheet.columns[column][at].strip() for column in off_columns
            )
            sums_up = any(
                says(label, "free_time")
                or says(label, "summary")
                or re.search(r"^(grand |sub)?total\b| total$|^scheduled$", english(label))
                for label in labels
                if not (self.work.find(label) or self.people.find(label))
                and label in (person, project, role, labels[0])
            )
            if (
                sums_up
                or not labels
                or name in self.people.left_out
                or (self.work.find(project) in self.work.left_out and not name)
            ):
                kinds.append(None)
            elif is_off or is_leave:
                kinds.append("leave" if name or not mentions(person, words("placeholder")) else None)
            elif name is None and (
                fold(person) in self.held.all
                or (role and not person.strip())
                or any(mentions(label, words("placeholder")) for label in labels)
            ):
                kinds.append("roles")
            else:
                kinds.append(
                    "bookings"
                    if person.strip() or any(sheet.columns[column][at].strip() for column in self.periods)
                    else None
                )
        return self._without_subtotals(kinds)

    def _without_subtotals(self, kinds: list[str | None]) -> list[str | None]:
        """A person's row with no project, beside rows that have one, may only add those up."""
        rows = defaultdict(list)
        for at, kind in enumerate(kinds):
            rows[self.persons[at]] += [at] * (kind in ("bookings", "leave"))

        def total(some: Sequence[int], column: int) -> float:
            return sum((amount_in(self.sheet.columns[column][at]) or (0,))[0] for at in some)

        for own in rows.values():
            for at in (
                at
                for at in own
                if kinds[at] == "bookings" and not self.projects[at].strip() and "project" in self.sheet.fields
            ):
                rests = (
                    [one for one in own if one != at],
                    [one for one in own if one != at and kinds[one] == "bookings"],
                )
                if any(
                    rest
                    and self.periods
                    and all(isclose(total([at], column), total(rest, column)) for column in self.periods)
                    for rest in rests
                ):
                    kinds[at] = None
        return kinds

    def _entries(self) -> list[_Entry]:
        """The cells that hold something. With no periods across, each row has its own, beside one amount."""
        sheet, rows = self.sheet, [at for at, kind in enumerate(self.kinds) if kind]
        if self.periods:
            spans = self._spans([sheet.headers[at] for at in self.periods])
            found = (
                _Entry(at, column, span, sheet.columns[column][at].strip())
                for at in rows
                for column, span in zip(self.periods, spans, strict=False)
            )
        else:
            when = sheet.column_of("period") or 0
            column = next(
                (
                    at
                    for at in sheet.unread()
                    if unit_named(sheet.headers[at], True) or re.search("load|allocation", sheet.in_english[at])
                ),
                None,
            )
            if column is None:
                sheet.fault(None, None, "No column gives the time booked. Head it Hours, Days or %.")
                return []
            prefix = "w/e " if "ending" in sheet.in_english[when] else ""
            dates = sorted({sheet.columns[when][at] for at in rows}, key=lambda cell: self._spans([cell], quietly=True))
            by_date = dict(zip(dates, self._spans([prefix + cell for cell in dates]), strict=False))
            cells = sheet.use(column, "time")
            found = (_Entry(at, column, by_date[sheet.columns[when][at]], cells[at].strip()) for at in rows if by_date)
        return [
            entry for entry in found if entry.cell and not says(entry.cell, "nothing") and not says(entry.cell, "idle")
        ]

    def _spans(self, headers: Sequence[str], quietly: bool = False) -> list[Span]:
        years = [year for title in self.titles for year in re.findall(r"(?<!\d)20\d\d(?!\d)", title)]
        try:
            spans, doubt = spans_of(
                headers, self.sheet.grid, self.week, self.settings.dates, int(years[0]) if years else None, self.near
            )
        except UnclearPeriodsError as error:
            self.sheet.fault(None, None, str(error)) if not quietly else None
            return []
        if doubt and not quietly:
            self.sheet.warn(doubt)
        return spans

    def _working_days(self, span: Span) -> int:
        return int(self.week.before(span[1] + 1) - self.week.before(span[0]))

    def _pieces(self, entries: Sequence[_Entry]) -> Iterator[tuple[str, _Piece]]:
        sheet, hours = self.sheet, self.settings.hours_per_day
        amounts = {cell: amount_in(cell) for cell in {entry.cell for entry in entries}}
        days = {span: self._working_days(span) for span in {entry.span for entry in entries}}
        beside = (
            [None] * len(sheet.rows)
            if (at := sheet.column_of("unit")) is None
            else list(map(unit_named, sheet.columns[at]))
        )
        bare = [
            (amount[0], days[one.span])
            for one in entries
            if (amount := amounts[one.cell]) and amount[0] and not (amount[1] or beside[one.at])
        ]
        said = [
            *self.titles,
            *(sheet.headers[at] for at, name in sheet.used.items() if name in ("time", "person", "role")),
        ]
        if (
            usual := usual_unit(sheet, said, bare, hours, "roles" in self.kinds and "bookings" not in self.kinds)
        ) is None:
            return
        named = set()
        for entry in (entry for entry in entries if days[entry.span]):
            kind, amount = self.kinds[entry.at] or "", amounts[entry.cell]
            share = (
                1.0
                if amount is None
                else share_of(amount[0], amount[1] or beside[entry.at] or usual, days[entry.span], hours)
            )
            if amount is None and (kind == "roles" or re.match(r"[-\d#]", entry.cell)) and not says(entry.cell, "yes"):
                sheet.fault(
                    entry.at,
                    entry.column,
                    f"{quoted(entry.cell)} is not an amount of time. Give hours, days or a percentage.",
                )
            elif share > MOST_SHARE and kind != "roles":
                sheet.fault(
                    entry.at,
                    entry.column,
                    f"{quoted(entry.cell)} is over {MOST_SHARE:.0%} of one person's time. Correct it, or use --grid-unit.",
                )
            elif share:
                kind = "leave" if amount is None and says(entry.cell, "time_off") else kind
                named.update([entry.cell] * (amount is None and kind == "bookings"))
                yield kind, _Piece(entry.at, *entry.span, share, entry.cell)
        if named:
            sheet.warn(f"cells such as {listing(sorted(map(quoted, named)), 3)} were read as full-time bookings.")

    def _whole_days(self, pieces: Sequence[_Piece]) -> Iterator[_Piece]:
        """Leave is by the day, and a week's total does not say which."""
        for piece in pieces:
            working = self._working_days((piece.first, piece.last))
            away = min(working, ceil(piece.share * working - 0.05) or 1)
            if away < working:
                self.sheet.warn(
                    "time off for part of a week or a month was put on its first days. For the true ones, give a table of leave."
                )
            yield piece._replace(last=int(self.week.day_at(self.week.before(piece.first) + away - 1)), share=1.0)

    def _table(self, pieces: Sequence[_Piece], with_load: bool = False) -> Table:
        names = [self.persons[piece.at] for piece in pieces]
        columns: Columns = {
            "person": self.people.resolved(["" if says(name, "time_off") else name for name in names]),
            "start": [iso(self.week.day_at(self.week.before(piece.first))) for piece in pieces],
            "end": [iso(self.week.day_at(self.week.before(piece.last + 1) - 1)) for piece in pieces],
        }
        columns |= {"load": [f"{100 * piece.share:.10f}%" for piece in pieces]} if with_load else {}
        places = {name: at for at, name in self.sheet.used.items() if name in ("person", "project", "role")}
        return replace(self.sheet.table(columns, places), rows=[self.sheet.rows[piece.at] for piece in pieces])

    def _roles(self, pieces: Sequence[_Piece]) -> Table:
        """More than a full load is shared by as few people as can carry it. A role that changes has a name for each stretch."""
        heads = [ceil(piece.share - 1e-9) for piece in pieces]
        table = self._table(
            [piece._replace(share=piece.share / number) for piece, number in zip(pieces, heads, strict=True)],
            with_load=True,
        )
        own = self.work.find(self.sheet.grid.name) or ""
        projects = self.work.resolved([self.projects[piece.at].strip() or own for piece in pieces])
        if pieces and "project" not in self.sheet.fields and not own:
            self.sheet.ask(["project"], "Its rows are roles, but no column gives their project.")
        titles = [
            self.roles[piece.at]
            or re.sub(r"(?i)\W*\b(placeholder|tbd|tbc|unassigned)\b\W*", "", self.persons[piece.at])
            for piece in pieces
        ]
        rows, names, lists = defaultdict(list), [], SkillLists(self.sheet.level_words)
        for at, key in enumerate(zip(projects, map(fold, titles), strict=True)):
            rows[key].append(at)
        for at, (project, title) in enumerate(zip(projects, titles, strict=True)):
            alike = rows[project, fold(title)]
            names.append(f"{title} {alike.index(at) + 1}" if alike[1:] else title)
        skills = Parsed(self._skills(lists, piece.at, title) for piece, title in zip(pieces, titles, strict=True))
        columns = {name: cells for name, cells in table.columns.items() if name != "person"}
        return replace(
            table, columns=columns | {"project": projects, "role": names, "skills": skills, "headcount": heads}
        )

    def _skills(self, lists: SkillLists, at: int, title: str) -> tuple[Skill, ...]:
        try:
            return lists.parse(self.skills[at].strip() or title)
        except ValueError as error:
            self.sheet.fault(at, None, str(error))
            return ()


def _runs(pieces: Sequence[_Piece], week: Workweek, by_cell: bool) -> list[_Piece]:
    """Neighbours with one share become one piece. `by_cell` also joins 80 hours in a short month and in a long one."""
    runs: list[_Piece] = []
    for piece in sorted(pieces):
        last = runs[-1] if runs else None
        if (
            last
            and last.at == piece.at
            and week.before(last.last + 1) == week.before(piece.first)
            and (isclose(last.share, piece.share) or (by_cell and last.cell == piece.cell))
        ):
            before, added = (int(week.before(one.last + 1) - week.before(one.first)) for one in (last, piece))
            runs[-1] = last._replace(
                last=piece.last, share=(last.share * before + piece.share * added) / (before + added)
            )
        else:
            runs.append(piece)
    return runs
