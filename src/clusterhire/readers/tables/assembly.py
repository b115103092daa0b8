"""From a folder's grids to a problem: the experts and projects first, and then every table that refers to them."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import PurePath

from clusterhire.errors import Fault, quoted
from clusterhire.model.assemble_calendar import DatedTables
from clusterhire.model.dates import written_day
from clusterhire.model.problem import Data, Problem, problem_of
from clusterhire.model.table import Parsed, Table, stacked
from clusterhire.model.values import fold
from clusterhire.readers.files.grid import Grid, refuse
from clusterhire.readers.tables.asides import drop_asides
from clusterhire.readers.tables.billing import Billing, with_profits, work_over_dates
from clusterhire.readers.tables.costs import settle_pay_columns
from clusterhire.readers.tables.dated_tables import offer_of_calendar, span_tables
from clusterhire.readers.tables.discovery import main_grids
from clusterhire.readers.tables.entities import experts_table, projects_table, with_default
from clusterhire.readers.tables.filters import rows_left_out
from clusterhire.readers.tables.folder import Folder
from clusterhire.readers.tables.joins import Joined
from clusterhire.readers.tables.needs import as_requirements, is_timeless, listed_needs, roles_table, standard_needs
from clusterhire.readers.tables.network import network_table
from clusterhire.readers.tables.profits import probabilities, weighed
from clusterhire.readers.tables.replay import record_choices
from clusterhire.readers.tables.roster import Roster
from clusterhire.readers.tables.schedules import Schedule, schedule_sheet
from clusterhire.readers.tables.sheet import Sheet
from clusterhire.readers.tables.sides import side_grids
from clusterhire.readers.tables.skill_columns import Known, known_from, skills_by_row
from clusterhire.readers.tables.skill_lists import Skills
from clusterhire.readers.tables.whole import doubts
from clusterhire.words import count, listing


def problem_from(folder: Folder, place: str) -> Problem:
    return _Assembly(folder, place).problem()


class _Assembly:
    def __init__(self, folder: Folder, place: str) -> None:
        self.folder, self.reading, self.findings = folder, folder.reading, folder.reading.findings
        self.sheets: list[Sheet] = []
        mains = main_grids(folder, place)
        for kind, grids in mains.items():
            if not any(map(any, grids[0].rows)):
                raise refuse(grids[0].source, f"It is empty. It needs a header row, and a row for each of the {kind}.")
        self.people, self.work = (Roster([self._sheet(grid, kind) for grid in grids]) for kind, grids in mains.items())
        if any(len(roster.name_columns) < len(roster.sheets) for roster in (self.people, self.work)):
            self.findings.raise_faults()
        spare = [grid for kind, grids in mains.items() for grid in folder.given.get(kind, ()) if grid not in grids]
        self.grids, self.with_skills = side_grids(folder, self.people, self.work, spare)
        self.dated: dict[str, list[Table]] = defaultdict(list)
        self.billing = Billing(self.reading)

    def _sheet(self, grid: Grid, kind: str) -> Sheet:
        self.sheets.append(
            schedule_sheet(grid, self.reading) if kind == "schedule" else Sheet.of(grid, kind, self.reading)
        )
        return self.sheets[-1]

    def _sides(self, name: str, kind: str) -> list[Sheet]:
        sheets = [self._sheet(grid, kind) for grid in self.grids[name]]
        for sheet in sheets:
            drop_asides(sheet)
            sheet.drop(rows_left_out(sheet), silently=True)
        return sheets

    def problem(self) -> Problem:
        self._learn_codes()
        by_title = self._sides("by_title", "experts")
        titles = {card: card.fields["title"][0] for card in by_title if "title" in card.fields}
        about_people = [Joined.by_name(sheet, self.people) for sheet in self._sides("about_people", "experts")]
        about_people += [Joined.by_shared_columns(sheet, self.people, "title") for sheet in by_title]
        for side in about_people:
            settle_pay_columns(side.sheet, is_card=side.sheet in by_title)
        about_work = [Joined.by_name(sheet, self.work) for sheet in self._sides("about_projects", "projects")]
        needs = {sheet: listed_needs(sheet, self.work) for sheet in self._sides("roles", "roles")}
        for sheet in self._sides("templates", "roles"):
            listed = {project for own in needs.values() for project, _ in own}
            needs[sheet] = [
                need
                for need in standard_needs(Joined.by_shared_columns(sheet, self.work, "type"))
                if need[0] not in listed
            ]

        holdings = [side for side in about_people if side.sheet.grid in self.with_skills]
        held = known_from([*self.people.sheets, *(side.sheet for side in holdings if any(side.rows.values()))])
        self._read_dated(held)
        roles = {sheet: roles_table(sheet, own, held) for sheet, own in needs.items()}
        wanted = known_from(self.work.sheets, [*roles.values(), *self.dated["roles"]], held.all)
        plain = [table for table in roles.values() if not self.reading.calendar or is_timeless(table)]
        self.dated["roles"] += [table for table in roles.values() if table not in plain]
        required = as_requirements(plain, self.reading) if roles or self.dated["roles"] else None
        projects = [projects_table(sheet, self.work, about_work, held, required) for sheet in self.work.sheets]
        skills = {side.sheet: skills_by_row(side.sheet, wanted)[0] for side in holdings}
        experts = [
            experts_table(sheet, self.people, about_people, wanted, _skills_by_name(sheet, holdings, skills))
            for sheet in self.people.sheets
        ]
        for side in (side for side in holdings if side.sheet in titles and not any(side.rows.values())):
            meanings = defaultdict[str, Skills](tuple)
            for title, own in zip(side.sheet.use(titles[side.sheet], "title"), skills[side.sheet], strict=True):
                meanings[fold(title)] += own
            for table in (*projects, *self.dated["roles"]):
                _spell_out_titles(table, meanings)

        unpriced = {
            name.strip(): (table, at)
            for table in projects
            for at, (name, cell) in enumerate(zip(table.columns["name"], table.columns["profit"], strict=True))
            if not cell.strip()
        }
        if unpriced and self.reading.default_profit is None:
            for card, column in titles.items():
                self.billing.learn_card(card, column)
            for sheet, table in roles.items():
                self.billing.learn_roles(sheet, table)
        weights = {name: weight for sheet in self.work.sheets for name, weight in probabilities(sheet).items()}
        projects = [
            self._priced(table, sheet, weights) for table, sheet in zip(projects, self.work.sheets, strict=True)
        ]
        sheets, links = network_table(self.grids["collaborations"], self.grids["history"], self.people)
        self.sheets += sheets
        self._check_options()

        tables = {"experts": stacked(experts), "projects": stacked(projects)}
        tables |= {kind: stacked(own) for kind, own in self.dated.items() if own}
        dated = DatedTables(self.reading.calendar, tables) if self.reading.calendar else None
        data = Data.from_tables(tables["experts"], tables["projects"], links, self.findings, dated)
        if self.billing.rates:
            revenues = self.billing.revenues(work_over_dates(data) if dated else self.billing.work_in(plain), unpriced)
            self.findings.raise_faults()
            data = with_profits(data, {name: revenue * weights.get(name, 1) for name, revenue in revenues.items()})
        self._report(data, dict(zip((*self.people.sheets, *self.work.sheets), (*experts, *projects), strict=True)))
        return problem_of(replace(data, expected=True) if self.reading.expected else data, self.findings)

    def _learn_codes(self) -> None:
        for sheet in self._sides("codes", "codes"):
            codes, names = (sheet.columns[sheet.column_of(name) or 0] for name in ("code", "skill"))
            self.reading.skill_names |= {
                fold(code): name.strip()
                for code, name in zip(codes, names, strict=True)
                if code.strip() and name.strip()
            }

    def _read_dated(self, held: Known) -> None:
        found = [
            span_tables(self._sheet(grid, kind), self.people, self.work)
            for kind in ("bookings", "leave", "holidays")
            for grid in self.grids[kind]
        ]
        found += [
            Schedule(self._sheet(grid, "schedule"), self.people, self.work, held, _first_start(self.work)).tables()
            for grid in self.grids["schedule"]
        ]
        for kind, table in (item for tables in found for item in tables.items()):
            self.dated[kind].append(table)

    def _priced(self, table: Table, sheet: Sheet, weights: dict[str, Decimal]) -> Table:
        """What billing will price stands at 0 until the days of its roles are known."""
        if self.billing.rates:
            table.columns["profit"] = [cell.strip() or "0" for cell in table.columns["profit"]]
        elif (
            self.reading.default_profit is None
            and table.rows
            and not any(table.columns["profit"])
            and "profit" not in sheet.fields
        ):
            sheet.ask(["profit"], "No column gives the profit.", more=", or use --default-profit")
            return table
        table = with_default(table, sheet, "profit", self.reading.default_profit)
        if weights:
            table.columns["profit"] = weighed(
                table.columns["profit"], [weights.get(name.strip(), Decimal(0)) for name in table.columns["name"]]
            )
        return table

    def _check_options(self) -> None:
        """An option that matched nothing is a slip. A question stands alone, since other faults only follow from it."""
        reading = self.reading
        found = "; ".join(
            f"{sheet.grid.source} has {', '.join(filter(None, sheet.headers))}"
            for sheet in (*self.people.sheets, *self.work.sheets)
        )
        for key in sorted(reading.columns.keys() - reading.used_columns):
            if reading.columns[key]:
                self.findings.faults.append(Fault(f"--column {key}={reading.columns[key]} matches no column: {found}."))
        for text in (text for text in reading.where if text not in reading.used_filters):
            self.findings.faults.append(Fault(f"--where {quoted(text)} matches no column with that value: {found}."))
        if any(fault.fields for fault in self.findings.faults):
            asked = {fault.source for fault in self.findings.faults if fault.fields}
            self.findings.faults = [
                fault for fault in self.findings.faults if fault.fields or fault.source not in asked
            ]
            self.findings.raise_faults()

    def _report(self, data: Data, tables: dict[Sheet, Table]) -> None:
        lines = [
            sheet.report(
                count(len(tables[sheet].rows), sheet.kind[:-1]) if sheet in tables else count(len(sheet.rows), "row")
            )
            for sheet in self.sheets
        ]
        self.findings.notes[:0] = [*lines, _overview(data)]
        if unused := self.folder.unused:
            self.findings.notes.append(f"Not used: {listing([PurePath(label).name for label in unused])}.")
        if data.calendar is None:
            self.findings.notes += offer_of_calendar(list(tables), unused)
        has_real_amounts = self.reading.default_cost is None and self.reading.default_profit is None
        of_files = dict.fromkeys(warning for sheet in self.sheets for warning in sheet.grid.warnings)
        self.findings.warnings[:0] = [*doubts(data, has_real_amounts), *of_files]
        record_choices(self.reading, self.sheets, list(tables))


def _skills_by_name(main: Sheet, sides: Sequence[Joined], skills: dict[Sheet, Parsed]) -> dict[str, Skills] | None:
    found: dict[str, Skills] = defaultdict(tuple)
    for side in sides:
        for name, rows in zip(main.names, side.rows[main], strict=False):
            found[name.strip()] += tuple(skill for at in rows for skill in skills[side.sheet][at])
    return found if any(found.values()) else None


def _spell_out_titles(table: Table, meanings: dict[str, Skills]) -> None:
    """Where experts have no titles, a project that asks for one asks for its skills."""
    roles = table.columns.get("role", [""] * len(table.rows))
    table.columns["skills"] = Parsed(
        tuple(
            one._replace(headcount=skill.headcount)
            for skill in skills
            for one in meanings.get(fold(skill.label), (skill,))
        )
        or meanings.get(fold(role), ())
        for skills, role in zip(table.columns["skills"], roles, strict=True)
    )


def _first_start(work: Roster) -> int | None:
    days = []
    for cell in {cell for sheet in work.sheets for at in sheet.fields.get("start", ()) for cell in sheet.columns[at]}:
        with suppress(ValueError):
            days.append(written_day(cell))
    return min(days, default=None)


def _overview(data: Data) -> str:
    skills = f"{len(data.skills):,} skills."
    if data.network is None:
        return f"{skills} There is no network, so closeness does not count."
    linked = int((data.node >= 0).sum())
    return (
        f"{skills} {data.network.link_count:,} links join {linked:,} of the experts, "
        f"and {len(data.network.names) - linked:,} go-betweens who are not experts."
    )
