"""From the chosen grids to a problem."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import chain

from clusterhire.errors import Fault, quoted
from clusterhire.model.assemble_calendar import DatedTables
from clusterhire.model.names import Directory
from clusterhire.model.problem import Data, Problem, problem_of
from clusterhire.model.table import Parsed, Table
from clusterhire.model.values import distance, fold
from clusterhire.readers.cells.headers import DATED_TABLES, plain_header
from clusterhire.readers.files.grid import Grid, refuse
from clusterhire.readers.tables.dated import Columns, cost_as_rate, dated_table, offer_of_calendar
from clusterhire.readers.tables.entities import aliases, entity_table, people_names
from clusterhire.readers.tables.history import history_table
from clusterhire.readers.tables.links import matrix_corner, matrix_table, pair_table
from clusterhire.readers.tables.rate_card import costs_from
from clusterhire.readers.tables.settings import Reading
from clusterhire.readers.tables.sheet import Sheet, header_row
from clusterhire.readers.tables.skill_columns import mentioned_skills, skills_by_row


def problem_from(grids: dict[str, Grid], reading: Reading) -> Problem:
    findings = reading.findings
    for grid in grids.values():
        findings.warnings += grid.warnings
    for kind in ("experts", "projects"):
        if not any(map(any, grids[kind].rows)):
            raise refuse(grids[kind].source, f"It is empty. It needs a header row, and a row for each of the {kind}.")
    people, work = Sheet.of(grids["experts"], "experts", reading), Sheet.of(grids["projects"], "projects", reading)

    def rates(sheet: Sheet) -> Sequence[str] | None:
        return costs_from(Sheet.of(grids["rates"], "experts", reading), sheet) if "rates" in grids else None

    extra = {kind: Sheet.of(grids[kind], kind, reading) for kind in DATED_TABLES if kind in grids}
    if reading.calendar:
        cost_as_rate(people)
    askers = [work, *(sheet for kind, sheet in extra.items() if kind == "roles")]
    experts = entity_table(people, lambda: set().union(*map(mentioned_skills, askers)), rates)
    projects = entity_table(work, partial(mentioned_skills, people), rates, skills_are_optional="roles" in extra)
    if "rates" in grids and "cost" in people.fields:
        findings.notes.append(f"Not used: {grids['rates'].source}, as the experts have their own costs.")
    names = _Names(experts.columns["name"] if experts else (), aliases(people))
    networks = [_network(grids[kind], kind, reading, names) for kind in ("collaborations", "history") if kind in grids]
    tables = {kind: _dated(sheet, names) for kind, sheet in extra.items()}
    for key in reading.columns.keys() - reading.used_columns:
        found = "; ".join(
            f"{sheet.grid.source} has {', '.join(filter(None, sheet.headers))}" for sheet in (people, work)
        )
        findings.faults.append(Fault(f"--column {key}={reading.columns[key]} matches no column: {found}."))
    if experts is None or projects is None or (tables and any(fault.fields for fault in findings.faults)):
        findings.raise_faults()
    assert experts is not None and projects is not None
    dated = (
        DatedTables(reading.calendar, {"experts": experts, "projects": projects} | tables) if reading.calendar else None
    )
    links = _joined([table for _, table in networks if table], reading)
    data = Data.from_tables(experts, projects, links, findings, dated)

    lines = [people.summary(f"{len(experts.rows):,} experts"), work.summary(f"{len(projects.rows):,} projects")]
    lines += [
        sheet.summary(f"{len(sheet.rows):,} rows") for sheet in (*extra.values(), *(sheet for sheet, _ in networks))
    ]
    findings.notes[:0] = [*lines, _overview(data)]
    if not dated:
        findings.notes += offer_of_calendar((people, work), reading.unused)
    if "revenue" in (header := plain_header(work.headers[work.fields["profit"][0]])):
        findings.notes.append(
            f"{quoted(header)} is taken as profit. If salaries have yet to come out of it, use --net."
        )
    return problem_of(data, findings)


class _Names:
    """Turns the ways in which other tables refer to experts into their names."""

    def __init__(self, names: Sequence[str], other_names: dict[str, str]) -> None:
        self.other_names = other_names
        self.directory = cache(lambda: Directory([name.strip() for name in names], "expert"))

    def expert(self, reference: str) -> str | None:
        at = self.directory().find(reference.strip())
        return self.other_names.get(fold(reference)) if at is None else self.directory().names[at]

    def resolved(self, references: Sequence[str]) -> Sequence[str]:
        meant = {reference: self.expert(reference) or reference for reference in set(references)}
        return [meant[reference] for reference in references]

    def without_aliases(self, references: Sequence[str]) -> Sequence[str]:
        """Enough for pairs, whose spellings the model matches by itself."""
        return self.resolved(references) if self.other_names else references


def _dated(sheet: Sheet, names: _Names) -> Table:
    columns: Columns = {}
    places = {}
    if sheet.kind == "roles":
        columns["skills"], column = skills_by_row(sheet, set, optional=True)
        places = {} if column is None else {"skills": column}
    elif found := people_names(sheet, "person"):
        columns["person"], places["person"] = names.resolved(found[0]), found[1]
    return dated_table(sheet, columns, places)


def _network(grid: Grid, kind: str, reading: Reading, names: _Names) -> tuple[Sheet, Table | None]:
    pairs = header_row(grid, "collaborations", reading)[1].keys() >= {"a", "b"}
    if kind == "collaborations" and not pairs and (corner := matrix_corner(grid)):
        sheet = Sheet.of(grid, kind, reading, corner[0])
        return sheet, matrix_table(sheet, corner[1], names.without_aliases)
    if kind == "history" or (not pairs and "project" in header_row(grid, "history", reading)[1]):
        sheet = Sheet.of(grid, "history", reading)
        return sheet, history_table(sheet, names.resolved, lambda name: names.expert(name) is not None)
    sheet = Sheet.of(grid, kind, reading)
    if not sheet.rows:
        sheet.warn("it has no links, so closeness does not count.")
    return sheet, pair_table(sheet, names.without_aliases) if any(sheet.headers) else None


def _joined(tables: list[Table], reading: Reading) -> Table | None:
    """Links and a history together make one network."""
    if len(tables) < 2:
        return tables[0] if tables else None
    ends = {end: list(chain.from_iterable(table.names(end, reading.findings) for table in tables)) for end in "ab"}
    lengths = Parsed(chain.from_iterable(table.parsed("distance", distance, 1.0, reading.findings) for table in tables))
    return Table(
        tables[0].source,
        {**ends, "distance": lengths},
        [row for table in tables for row in table.rows],
        tables[0].headers,
    )


def _overview(data: Data) -> str:
    skills = f"{len(data.skills):,} skills."
    if data.network is None:
        return f"{skills} There is no network, so closeness does not count."
    linked = int((data.node >= 0).sum())
    return (
        f"{skills} {data.network.link_count:,} links join {linked:,} of the experts, "
        f"and {len(data.network.names) - linked:,} go-betweens who are not experts."
    )
