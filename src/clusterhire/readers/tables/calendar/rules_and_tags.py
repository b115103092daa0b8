"""One reading's rules and tags: which columns the tags need, where those are, and which rows still hold."""

from collections.abc import Iterable, Mapping, Sequence

from clusterhire.model.input.table import Table
from clusterhire.model.rules import row_kinds
from clusterhire.model.tags import Kind
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.calendar.booking_rows import TakeUnused
from clusterhire.readers.tables.calendar.lapsed_rules import leave_in_force, leave_out_dependants, rules_in_force
from clusterhire.readers.tables.calendar.linked_projects import rules_in_columns
from clusterhire.readers.tables.calendar.rule_rows import rule_tables
from clusterhire.readers.tables.calendar.tag_columns import RosterColumns, headers_in_tags
from clusterhire.readers.tables.rows.roster import Roster
from clusterhire.readers.tables.sheets.sheet import Sheet
from clusterhire.readers.tables.skills.columns import KnownSkills


class RulesAndTags:
    """It is made before any table is joined to the projects, since a rule may leave some of them out."""

    def __init__(
        self, sheets: Sequence[Sheet], people: Roster, work: Roster, grids: Mapping[str, list[Grid]], take: TakeUnused
    ) -> None:
        """`sheets` are those of rules, and `grids` are the extra tables by kind."""
        self._take, self._findings = take, people.sheets[0].reading.findings
        self._rules = [table for sheet in sheets for table in rule_tables(sheet, people, work)]
        self._rules += [table for sheet in work.sheets for table in rules_in_columns(sheet, work)]
        self._columns: dict[Kind, RosterColumns] = {
            "expert": RosterColumns(people, [*grids["about_people"], *grids["by_title"], *grids["kinds_and_targets"]]),
            "project": RosterColumns(work, [*grids["about_projects"], *grids["statuses"]]),
        }
        self._wanted: dict[Kind, set[str]] = {"expert": set(), "project": set()}
        for table in self._rules:
            self._want("project", table.columns["object"])
            for word, kind in row_kinds().items():
                rows = zip(table.columns["subject"], table.columns["rule"], strict=True)
                self._want(kind.subject_kind, (subject for subject, rule in rows if rule == word))
        leave_out_dependants(self._rules, self._columns["project"], self._findings)

    def _want(self, kind: Kind, cells: Iterable[str]) -> None:
        """A table that adds nothing else is joined once a tag names one of its columns."""
        columns, wanted = self._columns[kind], self._wanted[kind]
        wanted |= headers_in_tags(cell for cell in set(cells) if "=" in cell and not columns.roster.find(cell))
        while wanted and (sheet := self._take(lambda grid: columns.can_join(grid, wanted), columns.kind)):
            columns.join(sheet)

    def completed(
        self, tables: Mapping[str, list[Table]], sheets: Sequence[Sheet], held: KnownSkills, asked: KnownSkills
    ) -> dict[str, list[Table]]:
        """The tables by kind, with the rules, and with all that tags need. `sheets` are all that have been read."""
        people, work, findings = self._columns["expert"], self._columns["project"], self._findings
        leave = tables.get("leave", [])
        self._want("expert", (cell for table in leave for cell in table.columns["person"]))
        return {
            **tables,
            "experts": people.added_to(tables["experts"], sheets, asked, self._wanted["expert"]),
            "projects": work.added_to(tables["projects"], sheets, held, self._wanted["project"]),
            "leave": [leave_in_force(table, people, findings) for table in leave],
            "rules": [rules_in_force(table, self._columns, findings) for table in self._rules],
        }
