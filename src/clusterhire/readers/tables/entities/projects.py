"""The projects, with what extra tables add: their needs, their amounts, or the rates that they are billed at."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from clusterhire.messages import Remedy
from clusterhire.model.input.table import Parsed, Table
from clusterhire.model.plan import CalendarSettings
from clusterhire.model.problem import Data
from clusterhire.model.values import fold
from clusterhire.readers.tables.calendar.horizon import Horizon
from clusterhire.readers.tables.entities.defaults import with_default
from clusterhire.readers.tables.entities.experts import ExpertTables
from clusterhire.readers.tables.entities.needs import (
    as_requirements,
    is_timeless,
    listed_needs,
    roles_table,
    standard_needs,
    take_loads_of_projects,
    told_apart,
)
from clusterhire.readers.tables.entities.project_roles import (
    as_roles,
    efforts_by_skill,
    efforts_of,
    spread_efforts,
    with_qualifications,
)
from clusterhire.readers.tables.entities.qualifications import Qualifications, by_name
from clusterhire.readers.tables.entities.tidy_table import projects_table
from clusterhire.readers.tables.money.bids import BidColumns
from clusterhire.readers.tables.money.billing import Billing, with_profits, work_over_dates
from clusterhire.readers.tables.money.profits import weighed
from clusterhire.readers.tables.rows.filters import warn_of_lost_deals
from clusterhire.readers.tables.rows.joins import Joined
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.columns import KnownSkills
from clusterhire.readers.tables.skills.lists import Skills


class ProjectTables:
    """Builds the tidy tables of projects and roles.

    `tables` has one for each sheet of projects, `roles` are for a calendar, and `wanted` is what they ask for.
    """

    def __init__(
        self,
        work: Roster,
        experts: ExpertTables,
        extras: Mapping[str, Sequence[Sheet]],
        demand: Sequence[Table],
        bids: BidColumns,
    ) -> None:
        """`extras` are by kind, and `demand` are the roles that schedules give."""
        self.work, self.reading = work, work.sheets[0].reading
        self._billing = Billing(self.reading)
        if self.reading.calendar:
            demand = [*demand, *(table for sheet in work.sheets for table in efforts_by_skill(sheet, experts.held))]
        self.qualifications = Qualifications(experts.people, [*extras["roles"], *extras["templates"], *work.sheets])
        needs = {sheet: listed_needs(sheet, work) for sheet in extras["roles"]}
        for sheet in extras["templates"]:
            have_their_own = {project for own in needs.values() for project, _ in own}
            standard = standard_needs(Joined.by_shared_columns(sheet, work, "type"))
            needs[sheet] = [need for need in standard if need[0] not in have_their_own]
        self._listed = {sheet: roles_table(sheet, own, experts.held, experts.people) for sheet, own in needs.items()}
        self._undated = [
            table
            for sheet, table in self._listed.items()
            if not self.reading.calendar or (is_timeless(table) and "requirement" not in sheet.fields)
        ]
        self.roles = [
            *demand,
            *(table for table in self._listed.values() if all(table is not one for one in self._undated)),
        ]
        self.wanted = KnownSkills(work.sheets, [*self._listed.values(), *demand], experts.held)

        required = as_requirements(self._undated, self.reading) if self._listed or demand else None
        amounts = [Joined.by_name(sheet, work) for sheet in extras["about_projects"]]
        statuses = [Joined.by_name(sheet, work) for sheet in extras["statuses"]]
        for extra in statuses:
            warn_of_lost_deals(extra.sheet)
        tables = [projects_table(sheet, work, amounts, experts.held, required, statuses) for sheet in work.sheets]
        for table in self.roles:
            take_loads_of_projects(table, tables, self.reading)
        if meanings := experts.skills_of_titles():
            for table in (*tables, *self.roles):
                _spell_out_titles(table, meanings)
        if self.reading.calendar:
            self._complete_roles(tables, self.reading.calendar)
        self._unpriced = {
            name.strip(): (table, at)
            for table in tables
            for at, name in enumerate(table.columns["name"])
            if not table.columns["profit"][at].strip()
        }
        if self._unpriced and self.reading.default_profit is None:
            for card, column in experts.title_columns.items():
                self._billing.learn_card(card, column)
            for sheet, table in self._listed.items():
                self._billing.learn_roles(sheet, table)
        for sheet, table in zip(work.sheets, tables, strict=True):
            bids.add_to(table, sheet)
        self._weights = bids.weights
        self.tables = [self._priced(table, sheet) for table, sheet in zip(tables, work.sheets, strict=True)]

    def _complete_roles(self, tables: Sequence[Table], settings: CalendarSettings) -> None:
        """With what their projects' rows, and the columns that they share with the people, say of them."""
        horizon, sheets = Horizon(settings, [*tables, *self.roles], self.work.sheets), self.work.sheets
        asked, efforts = dict[str, Skills](), dict[str, tuple[float, int]]()
        for sheet, table in zip(sheets, tables, strict=True):
            if rows := self.qualifications.asked_in(sheet):
                asked |= {name: skills for name, skills in by_name(sheet, rows).items() if skills}
            efforts |= efforts_of(table, horizon, sheet)
        own = [as_roles(table, {*asked, *efforts}) for table in tables if asked or efforts]
        listed = {id(table): sheet for sheet, table in self._listed.items()}
        roles = []
        for table in (*self.roles, *(table for table in own if table.rows)):
            sheet_of_roles = listed.get(id(table))
            by_row = self.qualifications.asked_in(sheet_of_roles) if sheet_of_roles else None
            qualified = with_qualifications(table, by_row, asked)
            roles.append(told_apart(qualified, sheet_of_roles) if sheet_of_roles else qualified)
        self.roles = roles
        self.reading.findings.warnings += spread_efforts(roles, efforts)

    def _priced(self, table: Table, sheet: Sheet) -> Table:
        """What is to be billed stands at 0 until the days of its roles are known."""
        profits = table.columns["profit"]
        if self._billing.rates:
            table.columns["profit"] = [cell.strip() or "0" for cell in profits]
        elif self.reading.default_profit is None and profits and not any(profits) and "profit" not in sheet.fields:
            sheet.ask(["profit"], "No column gives the profit.", more=(", or use ", Remedy("default-profit")))
            return table
        table = with_default(table, sheet, "profit", self.reading.default_profit)
        if self._weights:
            weights = [self._weights.get(name.strip(), Decimal(0)) for name in table.columns["name"]]
            table.columns["profit"] = weighed(table.columns["profit"], weights)
        return table

    def billed(self, data: Data) -> Data:
        """With a revenue for each project that has no amount, where there are billing rates."""
        if not self._billing.rates:
            return data
        work = work_over_dates(data) if data.calendar else self._billing.work_in(self._undated)
        revenues = self._billing.revenues(work, self._unpriced)
        self.reading.findings.raise_faults()
        return with_profits(data, {name: revenue * self._weights.get(name, 1) for name, revenue in revenues.items()})


def _spell_out_titles(table: Table, meanings: Mapping[str, Skills]) -> None:
    """Whoever asks for a title asks for its skills."""

    def spelt_out(skills: Skills) -> Skills:
        pairs = ((skill, one) for skill in skills for one in meanings.get(fold(skill.label), (skill,)))
        return tuple(one._replace(headcount=skill.headcount) for skill, one in pairs)

    rows = zip(table.columns["skills"], table.columns.get("role", [""] * len(table.rows)), strict=True)
    table.columns["skills"] = Parsed(spelt_out(skills) or meanings.get(fold(role), ()) for skills, role in rows)
