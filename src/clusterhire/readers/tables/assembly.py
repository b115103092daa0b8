"""From a folder's grids to a problem: the experts and projects first, and then every table that refers to them."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath

from clusterhire.errors import InputError, quoted
from clusterhire.messages import Message, Remedy
from clusterhire.model.input.assemble_calendar import DatedTables
from clusterhire.model.input.table import Table, stacked
from clusterhire.model.problem import Data, Problem, problem_of
from clusterhire.model.values import fold
from clusterhire.readers.files.grid import Grid, refuse
from clusterhire.readers.tables.accounting import UNREAD
from clusterhire.readers.tables.accounting.columns import warn_of_unread_columns
from clusterhire.readers.tables.accounting.firm import Firm
from clusterhire.readers.tables.accounting.tables import warn_of_unused_tables
from clusterhire.readers.tables.calendar.attendance import codes_in
from clusterhire.readers.tables.calendar.booking_rows import DatesElsewhere
from clusterhire.readers.tables.calendar.date_doubts import with_dates_checked
from clusterhire.readers.tables.calendar.horizon import Horizon
from clusterhire.readers.tables.calendar.rule_sheets import rule_sheet
from clusterhire.readers.tables.calendar.rules_and_tags import RulesAndTags
from clusterhire.readers.tables.calendar.schedule_rows import schedule_sheet
from clusterhire.readers.tables.calendar.spans import offer_of_calendar
from clusterhire.readers.tables.calendar.timetables import Timetables
from clusterhire.readers.tables.discovery.assumptions import read_assumptions
from clusterhire.readers.tables.discovery.extra_tables import extra_grids
from clusterhire.readers.tables.discovery.folder import Folder
from clusterhire.readers.tables.discovery.ignored import warn_of_idle_ignores
from clusterhire.readers.tables.discovery.main_tables import main_grids
from clusterhire.readers.tables.discovery.replay import record_choices
from clusterhire.readers.tables.discovery.rule_tables import warn_of_unused_rules
from clusterhire.readers.tables.entities.experts import ExpertTables
from clusterhire.readers.tables.entities.projects import ProjectTables
from clusterhire.readers.tables.figures import figures_of
from clusterhire.readers.tables.money.bids import BidColumns
from clusterhire.readers.tables.network.combined import network_table
from clusterhire.readers.tables.plausibility import IMPLAUSIBLE, plausibility_warnings
from clusterhire.readers.tables.rows.filters import rows_left_out
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.rows.totals_and_notes import drop_totals_and_notes
from clusterhire.readers.tables.sheets.reading import field_key
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.sheets.unread import guess_fields
from clusterhire.words import count, listing

# The kinds of extra table, and the fields that each has.
_ABOUT_PEOPLE = dict.fromkeys(("about_people", "by_title", "kinds_and_targets"), "experts")
_ABOUT_WORK = {"roles": "roles", "templates": "roles", "about_projects": "projects", "statuses": "projects"}
_MOST_CODES = 60


def problem_from(folder: Folder, place: str) -> Problem:
    sheets: list[Sheet] = []
    try:
        return _Assembly(folder, place, sheets).problem()
    except InputError as error:
        text, guessed = "It only seems to be bookings. If it is not, use ", folder.reading.guessed
        sources = sorted({fault.source for fault in error.faults} & guessed.keys())
        ways_out = [Message("only-a-guess", text, guessed[source], ".", source=source) for source in sources]
        raise InputError([*ways_out, *error.faults]) from None
    finally:
        folder.reading.outlines = [sheet.outline() for sheet in sheets]


class _Assembly:
    """One reading of a folder, from finding its tables to reporting what was read."""

    def __init__(self, folder: Folder, place: str, sheets: list[Sheet]) -> None:
        """`sheets` gets all that are read, even if the reading fails."""
        self.folder, self.reading, self.findings = folder, folder.reading, folder.reading.findings
        self.sheets = sheets
        read_assumptions(folder)
        mains = main_grids(folder, place)
        for kind, grids in mains.items():
            if not any(map(any, grids[0].rows)):
                raise refuse(
                    grids[0].source,
                    "empty-table",
                    f"It is empty. It needs a header row, and a row for each of the {kind}.",
                )
        self.people, self.work = (Roster([self._sheet(grid, kind) for grid in grids]) for kind, grids in mains.items())
        if any(len(roster.name_columns) < len(roster.sheets) for roster in (self.people, self.work)):
            self.findings.raise_faults()
        spare = [grid for kind, grids in mains.items() for grid in folder.given.get(kind, ()) if grid not in grids]
        self.grids, self.with_skills = extra_grids(folder, self.people, self.work, spare)

    def problem(self) -> Problem:
        self._learn_codes()
        bids = BidColumns(self.work, self._take_grid)
        rules = self._rules() if self.reading.calendar else None
        about_people = {name: self._extras(name, kind) for name, kind in _ABOUT_PEOPLE.items()}
        experts = ExpertTables(self.people, about_people, self.with_skills)
        times = Timetables(self._dated_sheets(), self.people, self.work, experts.held)
        about_work = {name: self._extras(name, kind) for name, kind in _ABOUT_WORK.items()}
        projects = ProjectTables(self.work, experts, about_work, times.demand, bids)
        pairs = zip(experts.tables(projects.wanted), self.people.sheets, strict=True)
        parts = {"experts": [projects.qualifications.added_to(*pair) for pair in pairs], "projects": projects.tables}
        if self.reading.calendar:
            horizon = Horizon(self.reading.calendar, [*projects.tables, *projects.roles], self.sheets)
            elsewhere = DatesElsewhere(self.work, projects.tables, self._take_unused)
            parts |= times.tables(parts["experts"], experts.named, horizon, elsewhere) | {"roles": projects.roles}
            parts = {kind: [with_dates_checked(one, self.reading) for one in own] for kind, own in parts.items()}
        expert_tables = parts["experts"]
        sheets, links = network_table(self.grids["collaborations"], self.grids["history"], self.people)
        self.sheets += sheets
        if rules:
            parts = rules.completed(parts, self.sheets, experts.held, projects.wanted)
        self._check_options()

        tables = {kind: stacked(own) for kind, own in parts.items() if own}
        calendar = DatedTables(self.reading.calendar, tables) if self.reading.calendar else None
        self.reading.dated_tables = calendar
        data = projects.billed(Data.from_tables(tables["experts"], tables["projects"], links, self.findings, calendar))
        self._report(
            data, dict(zip((*self.people.sheets, *self.work.sheets), (*expert_tables, *projects.tables), strict=True))
        )
        self._account(data)
        self.sheets += bids.sheets
        ids = {"expert": self.people.ids, "project": self.work.ids} if calendar and self.reading.infers else {}
        if data.bids:
            faults, warnings = (*bids.doubts.faults, *data.bids.faults), tuple(bids.doubts.warnings)
            data = replace(data, bids=replace(data.bids, faults=faults, warnings=warnings))
        return problem_of(replace(data, expected=self.reading.expected, ids=ids), self.findings)

    def _sheet(self, grid: Grid, kind: str) -> Sheet:
        special = {"schedule": schedule_sheet, "rules": rule_sheet}.get(kind)
        sheet = special(grid, self.reading) if special else Sheet.of(grid, kind, self.reading)
        guess_fields(sheet)
        self.sheets.append(sheet)
        return sheet

    def _rules(self) -> RulesAndTags:
        sheets = [self._sheet(grid, "rules") for grid in self.grids["rules"]]
        return RulesAndTags(sheets, self.people, self.work, self.grids, self._take_unused)

    def _take_grid(self, is_wanted: Callable[[Grid], bool]) -> Grid | None:
        grid = next(filter(is_wanted, self.folder.grids), None)
        return grid and self.folder.take([grid])[0]

    def _take_unused(self, is_wanted: Callable[[Grid], bool], kind: str) -> Sheet | None:
        grid = self._take_grid(is_wanted)
        return None if grid is None else self._sheet(grid, kind)

    def _extras(self, name: str, kind: str) -> list[Sheet]:
        sheets = [self._sheet(grid, kind) for grid in self.grids[name]]
        for sheet in sheets:
            drop_totals_and_notes(sheet)
            if name not in ("kinds_and_targets", "statuses"):  # to leave a row out there would leave nobody out
                sheet.drop(rows_left_out(sheet), silently=True)
        return sheets

    def _learn_codes(self) -> None:
        for sheet in self._extras("codes", "codes"):
            codes, names = (sheet.columns[sheet.column_of(name) or 0] for name in ("code", "skill"))
            pairs = zip(map(fold, codes), map(str.strip, names), strict=True)
            self.reading.skill_names |= {code: name for code, name in pairs if code and name}

    def _dated_sheets(self) -> list[Sheet]:
        if self.grids["schedule"] or self.grids["leave"]:
            self._learn_day_codes()
        kinds = ("bookings", "leave", "holidays", "schedule")
        return [self._sheet(grid, kind) for kind in kinds for grid in self.grids[kind]]

    def _learn_day_codes(self) -> None:
        for grid in [grid for grid in self.folder.grids if len(grid.rows) <= _MOST_CODES]:
            if len(codes := codes_in(grid.rows)) > 1:
                self.reading.day_codes |= codes
                self.folder.take([grid])
                self.findings.notes.append(
                    Message("day-codes-read", "it is the key to some codes.", source=grid.source)
                )

    def _account(self, data: Data) -> None:
        firm = Firm(data, self.people, self.work, self.sheets, self.folder.grids)
        warn_of_unread_columns(firm)
        warn_of_unused_tables(firm)
        warn_of_idle_ignores(self.reading)
        # A terminal shows only the first few, and many others may follow from these.
        self.findings.warnings.sort(
            key=lambda one: not one.code.startswith((IMPLAUSIBLE, "rules-need-calendar", UNREAD))
        )

    def _check_options(self) -> None:
        """An option that matched nothing is a slip. A question stands alone, since other faults only follow from it."""
        reading, faults, mains = self.reading, self.findings.faults, (*self.people.sheets, *self.work.sheets)
        found = "; ".join(f"{sheet.grid.source} has {', '.join(filter(None, sheet.headers))}" for sheet in mains)
        for sheet in self.sheets:
            sheet.note_idle_choices()
        for key, header in reading.columns.items():
            if header and key not in reading.used_columns:
                field = field_key(key).rpartition(".")[2].replace("_", " ")
                choice = Remedy("column", f"{key}={header}", f"your choice of “{header}” for the {field}")
                faults.append(Message("unmatched-column", choice, f" matches no column: {found}."))
        for text in (text for text in reading.where if text not in reading.used_filters):
            problem = f" {quoted(text)} matches no column with that value: {found}."
            faults.append(Message("unmatched-filter", Remedy("where"), problem))
        if asked := {fault.source for fault in faults if fault.fields}:
            faults[:] = [fault for fault in faults if fault.fields or fault.source not in asked]
            self.findings.raise_faults()

    def _report(self, data: Data, mains: dict[Sheet, Table]) -> None:
        sizes = {sheet: count(len(table.rows), sheet.kind.removesuffix("s")) for sheet, table in mains.items()}
        lines = [sheet.report(sizes.get(sheet) or count(len(sheet.rows), "row")) for sheet in self.sheets]
        self.findings.notes[:0] = [*lines, Message("overview", _overview(data))]
        if unused := self.folder.unused:
            self.findings.notes.append(
                Message("not-used", f"Not used: {listing([PurePath(label).name for label in unused])}.")
            )
        if data.calendar:
            figures = " ".join(f"{label}: {text}." for label, text in figures_of(data).items())
            self.findings.notes.append(Message("figures", figures))
        self.folder.open_rules()
        waiting_rules = warn_of_unused_rules(self.folder, self.work)
        if data.calendar is None:
            self.findings.notes += offer_of_calendar(list(mains), unused, waiting_rules)
        has_real_amounts = self.reading.default_cost is None and self.reading.default_profit is None
        of_files = dict.fromkeys(warning for sheet in self.sheets for warning in sheet.grid.warnings)
        self.findings.warnings[:0] = [*plausibility_warnings(data, has_real_amounts), *of_files]
        files = (PurePath(sheet.grid.source.removesuffix(f"#{sheet.grid.name}")).name for sheet in self.sheets)
        self.findings.sources = sorted(set(files))
        self.findings.currency = max(self.reading.currencies, key=len, default="")  # USD says more than $
        record_choices(self.reading, self.sheets, list(mains))


def _overview(data: Data) -> str:
    skills = f"{count(len(data.skills), 'skill')}."
    if data.network is None:
        return f"{skills} There is no network, so closeness does not count."
    linked = int((data.node >= 0).sum())
    return (
        f"{skills} {data.network.link_count:,} links join {linked:,} of the experts, "
        f"and {len(data.network.names) - linked:,} go-betweens who are not experts."
    )
