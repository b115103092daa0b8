"""Decides what each remaining grid is, mostly by which of its columns name the experts or the projects."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from clusterhire.errors import Fault
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import DATED_KINDS, named_like
from clusterhire.readers.cells.vocabulary import mentions, words
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.tables.folder import Folder
from clusterhire.readers.tables.joins import Reference, reference_to, shared_columns
from clusterhire.readers.tables.links import matrix_corner
from clusterhire.readers.tables.network import ends_by_agreement
from clusterhire.readers.tables.periods import period_row
from clusterhire.readers.tables.roster import Roster
from clusterhire.readers.tables.sheet import Sheet
from clusterhire.readers.tables.skill_columns import Known, has_skills, known_from
from clusterhire.readers.tables.skill_lists import list_columns

NETWORK_KINDS = ("collaborations", "history")


class _Mains:
    """The experts and the projects, and what they lack."""

    def __init__(self, people: Roster, work: Roster) -> None:
        self.people, self.work, self.reading = people, work, people.sheets[0].reading

    @cached_property
    def held(self) -> Known:
        return known_from(self.people.sheets)

    @cached_property
    def wanted(self) -> Known:
        return known_from(self.work.sheets)

    @cached_property
    def people_have_skills(self) -> bool:
        return all(has_skills(sheet, self.wanted) for sheet in self.people.sheets)

    @cached_property
    def work_has_skills(self) -> bool:
        return all(has_skills(sheet, self.held) for sheet in self.work.sheets)

    def lacks(self, *fields: str) -> bool:
        """Whether a row has none of these."""
        sheets = self.work.sheets if "profit" in fields else self.people.sheets
        columns = ([sheet.columns[at] for name in fields for at in sheet.fields.get(name, ())] for sheet in sheets)
        return any(not any(map(all, own)) for own in columns)

    @property
    def are_whole(self) -> bool:
        listed = all(list_columns(sheet) for sheet in (*self.people.sheets, *self.work.sheets))
        return listed and not self.lacks("cost", "rate") and not self.lacks("profit")


class _Side:
    def __init__(self, grid: Grid, mains: _Mains) -> None:
        self.grid, self.mains, self.hints = grid, mains, named_like(grid.name)
        self._trials: dict[str, Sheet] = {}

    def read_as(self, kind: str) -> Sheet:
        if kind not in self._trials:
            self._trials[kind] = Sheet.on_trial(self.grid, kind, self.mains.reading)
        return self._trials[kind]

    @cached_property
    def who(self) -> Reference | None:
        return reference_to(self.mains.people, self.read_as("experts"))

    @cached_property
    def what(self) -> Reference | None:
        return reference_to(self.mains.work, self.read_as("roles"))

    def is_bare_id(self, reference: Reference | None, kind: str) -> bool:
        return reference is None or self.read_as(kind).in_english[reference.columns[0]] in ("id", "code")

    def kind(self) -> str | None:
        name, dated = fold(self.grid.name), self.mains.reading.calendar is not None
        if dated and name not in NETWORK_KINDS and self._is_schedule():
            return "schedule"
        if name in NETWORK_KINDS or (dated and name in DATED_KINDS and name != "roles"):
            return name
        if not any(map(any, self.grid.rows)) or len(self.read_as("experts").headers) < 2:
            return None
        tests = [self._dated] * dated + [self._codes, self._network, self._keyed, self._by_shared_column, self._hinted]
        return next(filter(None, (test() for test in tests)), None)

    def _is_schedule(self) -> bool:
        fields = self.read_as("schedule").fields
        is_long = "period" in fields and "bookings" in self.hints and "end" not in self.read_as("bookings").fields
        return is_long or period_row(self.grid) is not None

    def _dated(self) -> str | None:
        sheet = self.read_as("bookings")
        named = next((kind for kind in self.hints if kind in ("holidays", "leave")), None)
        if named or any(mentions(header, frozenset({"leave", "absence", "time off"})) for header in sheet.headers):
            if "start" in self.read_as("leave").fields and (named or not sheet.fields.keys() & {"project", "load"}):
                return named or "leave"
        has_span = "start" in sheet.fields and not sheet.fields.keys().isdisjoint(("end", "duration"))
        is_past = self.hints[:1] == ["history"] and "bookings" not in self.hints
        has_load = "bookings" in self.hints or not sheet.fields.keys().isdisjoint(("load", "days"))
        is_someones = self.who is not None or (sheet.fields.keys() & {"person", "first"} and "bookings" in self.hints)
        is_a_contract = "project" not in sheet.fields and self.read_as("experts").fields.keys() & {
            "cost",
            "rate",
            "skills",
        }
        return "bookings" if has_span and has_load and is_someones and not is_past and not is_a_contract else None

    def _codes(self) -> str | None:
        sheet = self.read_as("codes")
        if not {"code", "skill"} <= sheet.fields.keys() or "level" in self.read_as("experts").fields:
            return None
        columns = [sheet.fields[name][0] for name in ("code", "skill")]
        says_so = "skills" in self.hints or any("skill" in sheet.in_english[at] for at in columns)
        is_unique = all(len(set(sheet.columns[at])) == len(sheet.rows) for at in columns[:1])
        stands_alone = self.is_bare_id(self.who, "experts") and self.is_bare_id(self.what, "roles")
        return "codes" if says_so and is_unique and stands_alone and not self._has_lists(sheet, columns[1]) else None

    @staticmethod
    def _has_lists(sheet: Sheet, column: int) -> bool:
        return any(";" in cell for cell in sheet.columns[column]) or sheet.in_english[column] == "skills"

    def _network(self) -> str | None:
        people, history = self.read_as("experts"), self.read_as("history")
        listed, hinted = bool(list_columns(people)), "history" in self.hints
        is_pairs = {"a", "b"} <= self.read_as("collaborations").fields.keys()
        if is_pairs and not listed and "project" not in history.fields and "cost" not in people.fields:
            return "collaborations"
        stated = [at for name in ("person", "members", "first") for at in history.fields.get(name, ())]
        by_cells = self.who is not None and not self.is_bare_id(self.who, "experts")
        is_staffed = by_cells or any(history.in_english[at] not in ("name", "id", "people") for at in stated)
        if "project" in history.fields and (is_staffed or (stated and hinted)):
            by_team = history.in_english[history.fields["project"][0]] in ("team", "client")
            is_other = "profit" in self.read_as("projects").fields or "capacity" in people.fields or listed or by_team
            has_gaps = period_row(self.grid) and not all(
                all(history.columns[at]) for at in (*stated[:1], *history.fields["project"])
            )
            if not has_gaps and (hinted or not (is_other or self.hints[:1] == ["experts"])):
                return "history"
        return "collaborations" if matrix_corner(self.grid) is not None else None

    def _keyed(self) -> str | None:
        """By a column of names or ids. A bare id may fit both sides, and then the table's name decides."""
        for_work = self.what is not None and (
            self.who is None
            or (
                self.is_bare_id(self.who, "experts")
                and (not self.is_bare_id(self.what, "roles") or {"roles", "projects"} & {*self.hints})
            )
        )
        if for_work:
            if self._gives_needs():
                return "roles"
            return (
                "about_projects" if "profit" in self.read_as("projects").fields and self.mains.lacks("profit") else None
            )
        return "about_people" if self.who is not None and self._adds_to_people() else None

    def _gives_needs(self) -> bool:
        sheet, mains = self.read_as("roles"), self.mains
        has_role = "role" in sheet.fields and (
            sheet.in_english[sheet.fields["role"][0]] not in ("name", "title") or "roles" in self.hints
        )
        if not (has_role or has_skills(sheet, mains.held)) or (
            "profit" in self.read_as("projects").fields and not has_role
        ):
            return False
        if mains.reading.calendar:
            return not mains.work_has_skills or has_role or bool({"roles", "skills", "templates"} & {*self.hints})
        return not mains.work_has_skills or (
            not has_role and fold(self.grid.name) != "roles" and bool({"roles", "skills"} & {*self.hints})
        )

    def _adds_to_people(self) -> bool:
        fields, mains = self.read_as("experts").fields, self.mains
        wants_pay = mains.lacks("cost", "rate") and bool(fields.keys() & {"cost", "rate", "bill"})
        return (
            wants_pay
            or self.gives_skills
            or ("capacity" in fields and mains.lacks("capacity") and "capacity" not in mains.people.sheets[0].fields)
        )

    @cached_property
    def gives_skills(self) -> bool:
        sheet, mains = self.read_as("experts"), self.mains
        is_wish = mentions(self.grid.name, words("not_held") | words("stale"))
        is_wanted = not mains.people_have_skills or ("skills" in self.hints and "cost" not in sheet.fields)
        is_matrix = "skills" in self.hints and len(sheet.unread()) > 1
        return is_wanted and not is_wish and (is_matrix or has_skills(sheet, mains.wanted))

    def _by_shared_column(self) -> str | None:
        people, roles, mains = self.read_as("experts"), self.read_as("roles"), self.mains
        if (self.who is not None and not self.is_bare_id(self.who, "experts")) or not self.is_bare_id(
            self.what, "roles"
        ):
            return None
        keys = [
            theirs
            for main in mains.work.sheets
            for theirs, _ in shared_columns(roles, main)
            if theirs not in roles.fields.get("role", ()) or list_columns(roles)
        ]
        if keys and ("templates" in self.hints or not mains.work_has_skills) and self._gives_needs():
            return "templates"
        has_pay = bool(people.fields.keys() & {"cost", "rate", "bill"})
        if any(shared_columns(people, main) for main in mains.people.sheets):
            if (has_pay and mains.lacks("cost", "rate")) or (list_columns(people) and self.gives_skills):
                return "by_title"
        if "title" in people.fields and (
            (has_pay and mains.lacks("profit")) or (list_columns(people) and not mains.held.titles)
        ):
            return "by_title"
        return None

    def _hinted(self) -> str | None:
        if (
            fold(self.grid.name) == "roles"
            and self.mains.reading.calendar
            and "project" in self.read_as("roles").fields
        ):
            return "roles"
        sheet = self.read_as("collaborations")
        if self.hints[:1] == ["collaborations"] or (
            len(sheet.headers) < 5 and ends_by_agreement(sheet, self.mains.people)
        ):
            return "collaborations"
        return "history" if self.hints[:1] == ["history"] and self.who and len(sheet.headers) == 2 else None


def side_grids(
    folder: Folder, people: Roster, work: Roster, spare: Sequence[Grid]
) -> tuple[dict[str, list[Grid]], set[Grid]]:
    """The grids of each kind, and those of them that give the experts skills. `spare` ones were given, and must serve."""
    mains = _Mains(people, work)
    if folder.closed and not mains.are_whole:
        folder.open(
            lambda file: bool(folder.reading.calendar) or fold(file.stem) not in ("bookings", "leave", "holidays")
        )
    found: dict[str, list[_Side]] = defaultdict(list)
    for side in (_Side(grid, mains) for grid in (*spare, *folder.grids)):
        if (kind := side.kind()) and kind not in folder.given:
            found[kind].append(side)
        elif side.grid in spare:
            side_sheet = side.read_as("experts")
            message = "No column of it names the experts or the projects, or it adds nothing to them. Leave it out."
            people.sheets[0].reading.findings.faults.append(Fault(message, side_sheet.grid.source))
    if folder.is_settled:  # a tidy network is the whole of it
        for kind in NETWORK_KINDS:
            found[kind] = [
                side
                for side in found[kind]
                if fold(side.grid.name).startswith(kind) or side.grid.source != side.grid.source.partition("#")[0]
            ]
    for kind in NETWORK_KINDS:
        found[kind] = _best_named(kind, found[kind])
    skilled = [side for kind in ("about_people", "by_title") for side in found[kind] if side.gives_skills]
    named = [side for side in skilled if "skills" in side.hints or side.grid in spare]
    passed = set(skilled) - set(named or skilled)
    grids = {
        kind: folder.take(side.grid for side in sides if side not in passed or "cost" in side.read_as("experts").fields)
        for kind, sides in found.items()
    }
    given = {kind: own for kind, own in folder.given.items() if kind not in ("experts", "projects")}
    for kind in DATED_KINDS:
        schedules = [grid for grid in given.get(kind, ()) if _Side(grid, mains)._is_schedule()]
        grids["schedule"] = grids.get("schedule", []) + schedules
        given[kind] = [grid for grid in given.get(kind, ()) if grid not in schedules] or grids.get(kind, [])
    return defaultdict(list, grids | given), {side.grid for side in named or skilled}


def _best_named(kind: str, sides: list[_Side]) -> list[_Side]:
    """Those with the tidy name; failing that, with a name like it; failing that, all."""
    tidy = any(fold(side.grid.name) == kind for side in sides)
    fresh = [side for side in sides if not mentions(side.grid.name, words("stale") - {"past", "history"})] or sides
    named = [side for side in fresh if (fold(side.grid.name).startswith(kind) if tidy else kind in side.hints)]
    return named or fresh
