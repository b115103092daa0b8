"""From the tables of bookings and of leave to spans of days."""

from collections.abc import Sequence

import numpy as np

from clusterhire.arrays import Ints, ints
from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model import values
from clusterhire.model.calendar import EVERYONE, Spans
from clusterhire.model.input.dated_columns import NOT_GIVEN, DatedColumns
from clusterhire.model.input.selector import Selector
from clusterhire.model.input.table import MISSING_NAME, Findings, Table
from clusterhire.model.names import Directory
from clusterhire.model.tags import Selection

MOST_SPANS_OF_LEAVE = 2_000_000


def references(table: Table, column: str, directory: Directory, findings: Findings) -> Ints:
    """The person or the project that each cell names."""

    def parse(cell: object) -> int:
        if values.is_blank(cell):
            raise InputError(MISSING_NAME)
        return directory.index(values.name_text(cell))

    return ints(table.parsed(column, parse, 0, findings))


def bookings_in(table: Table, people: Directory, columns: DatedColumns) -> Spans:
    spans = _spans(table, references(table, "person", people, columns.findings), columns, is_leave=False)
    return _rows(spans, np.lexsort(spans[::-1]))


def leave_in(
    tables: Sequence[Table], selector: Selector, columns: DatedColumns
) -> tuple[Spans, tuple[Selection | None, ...]]:
    """A row with a tag becomes a span for each of its people. Beside each span is the tag that it came from."""
    number, parts, tags = selector.directory.exact, [], list[Selection | None]()
    for table in tables:
        whose: list[Selection | None] = table.parsed(
            "person", lambda cell: None if values.is_blank(cell) else selector.select(cell), None, columns.findings
        )
        sizes = ints([len(one.names) if one else 1 for one in whose])
        if sizes.sum() > MOST_SPANS_OF_LEAVE:
            text = (
                f"the tags make over {MOST_SPANS_OF_LEAVE:,} absences. Leave out past years, or join days into spans."
            )
            raise InputError(table.fault(int(sizes.argmax()), "person", "too-many-pairs", text))
        spans = _rows(
            _spans(table, np.zeros_like(sizes), columns, is_leave=True), np.repeat(np.arange(len(sizes)), sizes)
        )
        people = (map(number.__getitem__, one.names) if one else [EVERYONE] for one in whose)
        parts.append(spans._replace(person=ints([person for group in people for person in group])))
        tags += (
            one if one and one.is_tag else None for one, size in zip(whose, sizes, strict=True) for _ in range(size)
        )
    spans = Spans._make(map(np.concatenate, zip(*parts, strict=True)))
    order = np.lexsort(spans[::-1])
    return _rows(spans, order), tuple(tags[at] for at in order.tolist())


def _spans(table: Table, person: Ints, columns: DatedColumns, is_leave: bool) -> Spans:
    start = columns.days(table, "start")
    end = columns.ends(table, start)
    blank = {
        name: np.array(table.parsed(name, values.is_blank, False, columns.findings), bool)
        for name in ("start", "end", "duration", "load")
    }
    missing = Message("missing-date", "the date is missing. Fill it in, or delete the row.")
    columns.fault_where(table, blank["start"], "start", missing)
    if is_leave:
        end = np.where(end == NOT_GIVEN, columns.days(table, "start", last=True), end)
    else:
        columns.fault_where(table, blank["end"] & blank["duration"], "end", missing)
    columns.check_order(table, start, end, "end")
    load, days = columns.shares(table, "load"), columns.efforts(table)
    working = np.maximum(columns.week.before(end + 1) - columns.week.before(start), 1)
    return Spans(person, start, end, np.where(blank["load"] & ~np.isnan(days), days / working, load))


def _rows(spans: Spans, rows: Ints) -> Spans:
    return Spans._make(column[rows] for column in spans)
