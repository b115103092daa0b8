"""Two exports of one schedule, such as a tool's by team and by project, hold the same time twice."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import combinations

from clusterhire.model.input.spans import bookings_in
from clusterhire.model.input.table import Table, rows_of
from clusterhire.model.names import Directory
from clusterhire.model.values import fold
from clusterhire.readers.tables.calendar.horizon import Horizon
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.words import people

_Profile = frozenset[tuple[int, float]]  # each working day on which someone's load changes, and by how much


def booked_once(tables: Mapping[Sheet, Table], horizon: Horizon) -> list[Table]:
    """Someone whom two tables book alike on every day is booked by the one that says more."""
    kept = dict(tables)
    profiles = {sheet: _profiles(table, horizon) for sheet, table in tables.items()} if len(tables) > 1 else {}
    for fuller, other in combinations(sorted(profiles, key=lambda sheet: -len(_projects(sheet))), 2):
        shared = profiles[fuller].keys() & profiles[other].keys()
        alike = {name for name in shared if profiles[fuller][name] == profiles[other][name]}
        if not alike or 2 * len(alike) < len(shared) or not _projects(other) <= _projects(fuller):
            continue
        text = f"it books {people(len(alike))} just as {fuller.grid.short_name.removeprefix('#')} does"
        if _projects(fuller):
            rows = [at for at, name in enumerate(kept[other].columns["person"]) if name not in alike]
            kept[other] = rows_of(kept[other], rows)
            other.note("booked-once", f"{text}, so that time counts once.")
        if alike != shared or not _projects(fuller):
            rest = ", and others differently" if alike != shared else ""
            other.warn("booked-twice", f"{text}{rest}. If it only repeats that, use ", other.ignoring(), ".")
    return list(kept.values())


def _projects(sheet: Sheet) -> set[str]:
    return {fold(cell) for at in sheet.fields.get("project", ()) for cell in set(sheet.columns[at])} - {""}


def _profiles(table: Table, horizon: Horizon) -> dict[str, _Profile]:
    names = sorted({name.strip() for name in table.columns["person"]} | {"?"})
    spans, before = bookings_in(table, Directory(names, "expert"), horizon.columns), horizon.columns.week.before
    steps: dict[int, Counter[int]] = defaultdict(Counter)
    for person, first, after, load in zip(
        spans.person, before(spans.start), before(spans.end + 1), spans.load, strict=True
    ):
        steps[person].update({first: load})
        steps[person].subtract({after: load})
    return {
        names[person]: frozenset((int(day), round(step, 4)) for day, step in own.items() if round(step, 4))
        for person, own in steps.items()
    }
