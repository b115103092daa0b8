"""From the cells of a schedule, which has a column or a row for each week or month, to bookings, leave and roles."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from math import ceil, isclose
from typing import NamedTuple

from clusterhire.errors import message_of, quoted
from clusterhire.messages import Part, Remedy
from clusterhire.model.input.table import Parsed, Table
from clusterhire.model.input.working_time import MOST_SHARE
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.values import fold
from clusterhire.model.workweek import Workweek, date_of, iso
from clusterhire.readers.cells.skills import SkillLists
from clusterhire.readers.cells.vocabulary import english, says
from clusterhire.readers.tables.calendar.attendance import Attendance
from clusterhire.readers.tables.calendar.booking_rows import is_only_a_guess, warn_of_guessed_bookings
from clusterhire.readers.tables.calendar.date_doubts import doubt_about_weeks, is_a_plain_week, weeks_ahead
from clusterhire.readers.tables.calendar.horizon import first_day_of, in_percent
from clusterhire.readers.tables.calendar.periods import Span, UnclearPeriodsError, spans_of, with_its_year
from clusterhire.readers.tables.calendar.schedule_cells import amount_in, share_of, time_columns, unit_named, usual_unit
from clusterhire.readers.tables.calendar.schedule_rows import ScheduleRows
from clusterhire.readers.tables.calendar.spans import warn_of_double_counting
from clusterhire.readers.tables.rows.roster import filled_down
from clusterhire.readers.tables.sheets.reading import GRID_UNITS
from clusterhire.readers.tables.sheets.sheet import Columns
from clusterhire.readers.tables.skills.lists import Skills
from clusterhire.words import listing

_FREE_TIME = re.compile(r"\b(available|free|remaining) (hours|days|time|capacity)\b")
_NOBODY = re.compile(r"\W*\b(placeholder|tbd|tbc|unassigned)\b\W*", re.IGNORECASE)


class _Piece(NamedTuple):
    """A stretch of one row, at one share of a person's time."""

    at: int
    span: Span
    column: int
    cell: str
    share: float = 1.0


def schedule_tables(rows: ScheduleRows) -> dict[str, Table]:
    """By kind."""
    try:
        return {kind: table for kind, table in _Schedule(rows).tables().items() if table.rows}
    except UnclearPeriodsError as error:
        sheet, message = rows.sheet, error.message
        column = rows.periods[error.label] if rows.periods and error.label is not None else None
        if message.code in ("irregular-periods", "no-time-column"):
            ways = (" Correct it, or use ", sheet.ignoring(column), ".") if column else ()
            message = message.replace(
                parts=(*message.parts, *ways, " To leave the table out, use ", sheet.ignoring(), ".")
            )
        sheet.add_fault(None, column, message)
        return {}


class _Schedule:
    """Turns one schedule's cells into spans of days, each at one share of a person's time."""

    def __init__(self, rows: ScheduleRows) -> None:
        self.rows, self.sheet = rows, rows.sheet
        self.settings = self.sheet.reading.calendar or CalendarSettings()
        self.week = Workweek.parse(self.settings.workweek)
        self._before = cache(lambda day: int(self.week.before(day)))  # few days, asked for very often
        above = self.sheet.grid.rows[: max(self.sheet.header.at, 0)]
        self.titles = [self.sheet.grid.name, *map(" ".join, above)]

    def tables(self) -> dict[str, Table]:
        is_free_time = any(says(title, "free_time") or _FREE_TIME.search(english(title)) for title in self.titles)
        is_given = self.sheet.grid.source in self.sheet.reading.findings.given.get("bookings", ())
        if is_free_time and not (self.sheet.reading.grid_unit or is_given):
            text = "it seems to give free time, so it was not used. If it has bookings, use "
            fix = self.sheet.using_as("bookings"), ". If not, use ", self.sheet.ignoring(), "."
            self.sheet.warn("free-time-schedule", text, *fix)
            return {}
        if not self.rows.periods and "bookings" in self.rows.kinds and is_only_a_guess(self.sheet):
            warn_of_guessed_bookings(self.sheet)
        pieces, cells = defaultdict(list), self._cells()
        for kind, piece in self._with_shares(cells):
            is_part_of_a_day = piece.span[0] == piece.span[1] and piece.share < 0.85
            is_someones = self.rows.people.find(self.rows.persons[piece.at])
            pieces["bookings" if kind == "leave" and is_part_of_a_day and is_someones else kind].append(piece)
        if not pieces and not cells and not self.sheet.reading.findings.faults:
            text = "it was read as a schedule, and gives no bookings, leave or roles. If it should have none, use "
            self.sheet.warn("empty-schedule", text, self.sheet.ignoring(), ".")
        warn_of_double_counting(
            self.sheet, [self.rows.projects[piece.at] for piece in pieces["bookings"]], self.rows.work
        )
        return {
            "bookings": self._table(self._runs(pieces["bookings"])),
            "leave": self._table(self._runs(list(map(self._in_whole_days, pieces["leave"])))),
            "roles": self._roles(self._runs(self._in_lines(pieces["roles"]), by_cell=True)),
        }

    def _cells(self) -> list[_Piece]:
        """Those that hold something."""
        sheet, periods, rows = self.sheet, self.rows.periods, [at for at, kind in enumerate(self.rows.kinds) if kind]
        if periods:
            years, labels = self._years(), [sheet.headers[at] for at in periods]
            spans = {year: self._spans(labels, year=year) for year in {years[at] for at in rows}}
            places = [(at, span, column) for at in rows for column, span in zip(periods, spans[years[at]], strict=True)]
        else:
            places = self._one_period_a_row(rows)
        pieces = (_Piece(at, span, column, sheet.columns[column][at].strip()) for at, span, column in places)
        return [
            piece for piece in pieces if piece.cell and not says(piece.cell, "nothing") and not says(piece.cell, "idle")
        ]

    def _one_period_a_row(self, rows: Sequence[int]) -> list[tuple[int, Span, int]]:
        sheet, when = self.sheet, self.sheet.column_of("period") or 0
        if not (amounts := time_columns(sheet)):
            raise UnclearPeriodsError("no-time-column", "No column gives the time booked. Head it Hours, Days or %.")
        sheet.use(amounts[0], "time")
        heading = sheet.in_english[when]
        cells = [with_its_year(*pair, heading) for pair in zip(sheet.columns[when], self._years(), strict=True)]
        labels = list(dict.fromkeys(cells[at] for at in rows))
        spans = dict(zip(labels, self._spans(labels, heading) if labels else (), strict=True))
        return [(at, spans[cells[at]], amounts[0]) for at in rows]

    def _years(self) -> list[int | None]:
        """By row, where they have a column of their own."""
        if (column := self.sheet.column_of("year")) is None:
            return [None] * len(self.sheet.rows)
        cells = filled_down(self.sheet, self.sheet.columns[column])
        return [int(cell) if re.fullmatch(r"(19|20)\d\d", cell) else None for cell in cells]

    def _spans(self, labels: Sequence[str], heading: str | None = None, year: int | None = None) -> list[Span]:
        sheet, column = self.sheet, min(self.rows.periods, default=None)
        titled = (int(one) for title in self.titles for one in re.findall(r"(?<!\d)20\d\d(?!\d)", title))
        near = first_day_of(self.rows.work)
        spans, doubt = spans_of(
            labels, sheet.grid, self.week, self.settings.dates, year or next(titled, None), near, heading
        )
        if doubt:
            sheet.warn("periods-assumed", doubt, column=column, about=labels[0])
        ahead = [
            is_a_plain_week(label) * weeks_ahead(date_of(first + 3).year)
            for label, (first, _) in zip(labels, spans, strict=True)
        ]
        if sheet.reading.weeks == "weeknum":
            return [(first - 7 * weeks, last - 7 * weeks) for (first, last), weeks in zip(spans, ahead, strict=True)]
        if any(ahead) and sheet.reading.weeks is None:
            message = doubt_about_weeks(labels[at := ahead.index(1)], date_of(spans[at][0]))
            sheet.warn(message.code, *message.parts, column=column)
        return spans

    def _working_days(self, span: Span) -> int:
        return self._before(span[1] + 1) - self._before(span[0])

    def _with_shares(self, pieces: Sequence[_Piece]) -> Iterator[tuple[str, _Piece]]:
        """Each with its kind. Words in place of an amount are time off, or else the name of a full-time booking."""
        sheet, kinds, hours = self.sheet, self.rows.kinds, self.settings.hours_per_day
        amounts = {cell: amount_in(cell) for cell in {piece.cell for piece in pieces}}
        days = {span: self._working_days(span) for span in {piece.span for piece in pieces}}
        column = sheet.column_of("unit")
        beside = [None] * len(kinds) if column is None else list(map(unit_named, sheet.columns[column]))
        bare = [
            (found[0], days[one.span])
            for one in pieces
            if (found := amounts[one.cell]) and found[0] and not (found[1] or beside[one.at])
        ]
        said = [
            *self.titles,
            *(sheet.headers[at] for at, name in sheet.used.items() if name in ("time", "person", "role")),
        ]
        usual, named = usual_unit(sheet, said, bare, hours, "roles" in kinds and "bookings" not in kinds), set()
        attendance = Attendance(sheet, amounts)
        for piece in (piece for piece in pieces if usual and days[piece.span] and piece.cell not in attendance.present):
            kind, amount, shown = kinds[piece.at] or "", amounts[piece.cell], quoted(piece.cell)
            if amount is not None:
                share = share_of(amount[0], amount[1] or beside[piece.at] or usual or "", days[piece.span], hours)
                if share > MOST_SHARE and kind != "roles":
                    message = f"{shown} is over {MOST_SHARE:.0%} of one person's time. "
                    sheet.fault(piece.at, piece.column, "share-too-large", message, *self._ways_out(bare, usual))
                elif share:
                    yield kind, piece._replace(share=share)
            elif not says(piece.cell, "yes") and (kind == "roles" or re.match(r"[-\d#]", piece.cell)):
                sheet.fault(
                    piece.at,
                    piece.column,
                    "not-a-time",
                    f"{shown} is not an amount of time. Give hours, days or a percentage.",
                )
            else:
                if piece.cell in attendance.halves:
                    yield "bookings", piece._replace(share=0.5)
                    continue
                kind = "leave" if piece.cell in attendance.away else kind
                if kind == "bookings":
                    named.add(piece.cell)
                yield kind, piece
        if named:
            sheet.warn(
                "words-as-bookings",
                f"cells such as {listing(sorted(set(map(quoted, named))), 3)} were read as full-time bookings.",
                about=min(named),
            )

    def _ways_out(self, bare: Sequence[tuple[float, int]], usual: str | None) -> list[Part]:
        """For an amount that is too large: only another unit in which every plain number would do."""
        hours, column = self.settings.hours_per_day, self.sheet.fields.get("period", [0])[0]
        units = [
            unit
            for unit in GRID_UNITS
            if unit != usual
            and bare
            and all(share_of(number, unit, days, hours) <= MOST_SHARE for number, days in bare)
        ]
        ways: list[Part] = ["Correct it."]
        if not self.rows.periods and self.sheet.in_english[column] in ("date", "day"):
            return [*ways, f" If a row is for a week or a month, head column {self.sheet.label(column)} Week or Month."]
        return ["Correct it, or use ", Remedy.of("grid-unit", *units), "."] if units else ways

    def _in_whole_days(self, piece: _Piece) -> _Piece:
        """Leave is by the day, and a week's total does not say which."""
        working, first = self._working_days(piece.span), piece.span[0]
        away = min(working, max(1, ceil(piece.share * working - 0.05)))
        if away < working:
            fix = "For the true ones, give a table of leave."
            self.sheet.warn(
                "leave-days-assumed",
                f"time off for part of a week or a month was put on its first days. {fix}",
                at=piece.at,
                column=piece.column,
            )
        return piece._replace(span=(first, int(self.week.day_at(self.week.before(first) + away - 1))), share=1.0)

    def _in_lines(self, pieces: Sequence[_Piece]) -> Sequence[_Piece]:
        """With a row for each period, the rows of one role are one line of a grid, which one person is to staff."""
        if self.rows.periods:
            return pieces
        rows, lines, times, first = self.rows, [], Counter[object](), dict[object, int]()
        for piece in pieces:
            role = rows.projects[piece.at], rows.roles[piece.at], rows.skills[piece.at], rows.persons[piece.at]
            times[role, piece.span] += 1
            lines.append(piece._replace(at=first.setdefault((role, times[role, piece.span]), piece.at)))
        return lines

    def _runs(self, pieces: Sequence[_Piece], by_cell: bool = False) -> list[_Piece]:
        """Neighbours with one share become one piece. `by_cell` also joins 80 hours in a short and in a long month."""
        runs: list[_Piece] = []
        for piece in sorted(pieces):
            last = runs[-1] if runs else piece._replace(at=-1)
            is_next = last.at == piece.at and not self._working_days((last.span[1] + 1, piece.span[0] - 1))
            if is_next and (isclose(last.share, piece.share) or (by_cell and last.cell == piece.cell)):
                span, effort = (
                    (last.span[0], piece.span[1]),
                    sum(one.share * self._working_days(one.span) for one in (last, piece)),
                )
                runs[-1] = last._replace(span=span, share=effort / self._working_days(span))
            else:
                runs.append(piece)
        return runs

    def _table(self, pieces: Sequence[_Piece]) -> Table:
        names = (self.rows.persons[piece.at] for piece in pieces)
        working_day = cache(lambda number: iso(self.week.day_at(number)))
        columns: Columns = {
            "person": self.rows.people.resolved(["" if says(name, "time_off") else name for name in names]),
            "start": [working_day(self._before(piece.span[0])) for piece in pieces],
            "end": [working_day(self._before(piece.span[1] + 1) - 1) for piece in pieces],
            "load": [in_percent(piece.share) for piece in pieces],
        }
        places = {name: at for at, name in self.sheet.used.items() if name in ("person", "project", "role")}
        return replace(self.sheet.table(columns, places), rows=[self.sheet.rows[piece.at] for piece in pieces])

    def _roles(self, pieces: Sequence[_Piece]) -> Table:
        """Over a full load is shared by as few people as can carry it. Each stretch of a role gets a number."""
        rows, own = self.rows, self.rows.work.find(self.sheet.grid.name) or ""
        if pieces and "project" not in self.sheet.fields and not own:
            self.sheet.ask(["project"], "Its rows are roles, but no column gives their project.")
        heads = [ceil(piece.share - 1e-9) or 1 for piece in pieces]
        table = self._table(
            [piece._replace(share=piece.share / number) for piece, number in zip(pieces, heads, strict=True)]
        )
        projects = rows.work.resolved([rows.projects[piece.at].strip() or own for piece in pieces])
        titles = [rows.roles[piece.at] or _NOBODY.sub("", rows.persons[piece.at]) for piece in pieces]
        keys = list(zip(projects, map(fold, titles), strict=True))
        times, seen, names = Counter(keys), Counter[tuple[str, str]](), []
        for key, title in zip(keys, titles, strict=True):
            seen[key] += 1
            names.append(f"{title} {seen[key]}" if times[key] > 1 else title)
        skills = Parsed(self._skills(piece.at, title) for piece, title in zip(pieces, titles, strict=True))
        columns = {name: cells for name, cells in table.columns.items() if name != "person"}  # a placeholder is nobody
        return replace(
            table, columns=columns | {"project": projects, "role": names, "skills": skills, "headcount": heads}
        )

    def _skills(self, at: int, title: str) -> Skills:
        try:
            return SkillLists(self.sheet.level_words).parse(self.rows.skills[at].strip() or title)
        except ValueError as error:
            self.sheet.add_fault(at, None, message_of(error))
            return ()
