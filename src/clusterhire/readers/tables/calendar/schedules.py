"""From the cells of a schedule, which has a column or a row for each week or month, to bookings, leave and roles."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from math import ceil, isclose
from typing import NamedTuple

from clusterhire.errors import message_of, quoted
from clusterhire.messages import Remedy
from clusterhire.model.input.dates import written_day
from clusterhire.model.input.table import Parsed, Table
from clusterhire.model.input.working_time import MOST_SHARE
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.values import fold
from clusterhire.model.workweek import Workweek, day_of, iso
from clusterhire.readers.cells.skills import SkillLists
from clusterhire.readers.cells.vocabulary import english, says
from clusterhire.readers.tables.calendar.periods import Span, UnclearPeriodsError, spans_of
from clusterhire.readers.tables.calendar.schedule_cells import amount_in, share_of, unit_named, usual_unit
from clusterhire.readers.tables.calendar.schedule_rows import ScheduleRows
from clusterhire.readers.tables.calendar.spans import warn_of_double_counting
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
        rows.sheet.add_fault(None, None, error.message)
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
        if is_free_time and not self.sheet.reading.grid_unit:
            self.sheet.warn(
                "free-time-schedule",
                "it seems to give free time, so it was not used. If it has bookings, use ",
                Remedy("grid-unit"),
                ".",
            )
            return {}
        pieces = defaultdict(list)
        for kind, piece in self._with_shares(self._cells()):
            pieces[kind].append(piece)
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
            spans = dict(zip(periods, self._spans([sheet.headers[at] for at in periods]), strict=True))
            places = [(at, span, column) for at in rows for column, span in spans.items()]
        else:
            places = self._one_period_a_row(rows)
        pieces = (_Piece(at, span, column, sheet.columns[column][at].strip()) for at, span, column in places)
        return [
            piece for piece in pieces if piece.cell and not says(piece.cell, "nothing") and not says(piece.cell, "idle")
        ]

    def _one_period_a_row(self, rows: Sequence[int]) -> list[tuple[int, Span, int]]:
        sheet, when = self.sheet, self.sheet.column_of("period") or 0
        amounts = [
            at
            for at in sheet.unread()
            if unit_named(sheet.headers[at], True) or re.search("load|allocation", sheet.in_english[at])
        ]
        if not amounts:
            raise UnclearPeriodsError("no-time-column", "No column gives the time booked. Head it Hours, Days or %.")
        sheet.use(amounts[0], "time")
        labels = list(dict.fromkeys(sheet.columns[when][at] for at in rows))
        spans = dict(zip(labels, self._spans(labels, sheet.in_english[when]), strict=True))
        return [(at, spans[sheet.columns[when][at]], amounts[0]) for at in rows]

    def _spans(self, labels: Sequence[str], heading: str | None = None) -> list[Span]:
        years = [int(year) for title in self.titles for year in re.findall(r"(?<!\d)20\d\d(?!\d)", title)]
        spans, doubt = spans_of(
            labels, self.sheet.grid, self.week, self.settings.dates, next(iter(years), None), self._first_day(), heading
        )
        if doubt:
            self.sheet.warn("periods-assumed", doubt, column=min(self.rows.periods, default=None), about=labels[0])
        return spans

    def _first_day(self) -> int | None:
        """Of the horizon, as far as it is known yet."""
        days = []
        sheets = self.rows.work.sheets
        for cell in {cell for sheet in sheets for at in sheet.fields.get("start", ()) for cell in sheet.columns[at]}:
            with suppress(ValueError):
                days.append(written_day(cell))
        return day_of(self.settings.first_day) if self.settings.first_day else min(days, default=None)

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
        for piece in (piece for piece in pieces if usual and days[piece.span]):
            kind, amount, shown = kinds[piece.at] or "", amounts[piece.cell], quoted(piece.cell)
            if amount is not None:
                share = share_of(amount[0], amount[1] or beside[piece.at] or usual or "", days[piece.span], hours)
                if share > MOST_SHARE and kind != "roles":
                    message = f"{shown} is over {MOST_SHARE:.0%} of one person's time. Correct it, or use "
                    sheet.fault(piece.at, piece.column, "share-too-large", message, Remedy("grid-unit"), ".")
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
                kind = "leave" if says(piece.cell, "time_off") else kind
                if kind == "bookings":
                    named.add(piece.cell)
                yield kind, piece
        if named:
            sheet.warn(
                "words-as-bookings",
                f"cells such as {listing(sorted(set(map(quoted, named))), 3)} were read as full-time bookings.",
                about=min(named),
            )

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
            "load": [f"{100 * piece.share:.10f}%" for piece in pieces],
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
