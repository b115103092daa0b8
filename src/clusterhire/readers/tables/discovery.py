"""Decides which file or sheet is which table."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from clusterhire.errors import Fault, InputError
from clusterhire.model.values import fold
from clusterhire.readers.cells.headers import DATED_TABLES, VOCABULARY, named_like, plain_header
from clusterhire.readers.files.grid import Grid, refuse
from clusterhire.readers.files.text_files import text_grids
from clusterhire.readers.files.workbooks import is_workbook, workbook_grids
from clusterhire.readers.tables.dated import dated_grids, kind_by_name
from clusterhire.readers.tables.links import matrix_corner
from clusterhire.readers.tables.own_output import output_kind
from clusterhire.readers.tables.settings import Reading
from clusterhire.readers.tables.sheet import header_row

EXTENSIONS = frozenset({".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods"})
NETWORK = {"collaborations", "history"}


class _OwnOutputError(InputError):
    pass


@dataclass(frozen=True)
class File:
    """A file that is read only if it is needed."""

    label: str
    content: Callable[[], bytes]

    @property
    def stem(self) -> str:
        return PurePath(self.label).stem

    def grids(self, reading: Reading, may_be_a_plan: bool = False) -> list[Grid]:
        content = self.content()
        sheets = workbook_grids(content, self.label) if is_workbook(content) else None
        if not may_be_a_plan and (kind := output_kind(content, sheets or ())):
            fix = "Give the experts and projects that it was made from."
            raise _OwnOutputError(
                Fault(f"This is {kind} that clusterhire wrote, not a firm's tables. {fix}", self.label)
            )
        if sheets is None:
            return text_grids(content, self.label, self.stem, reading.encoding)
        grids = [grid for grid in sheets if any(map(any, grid.rows))]
        if len(grids) == 1 and (fold(self.stem) in reading.vocabulary or not named_like(grids[0].name)):
            grids[0].name = self.stem
        return grids


def is_table_file(name: str) -> bool:
    """Lock files and hidden files are not."""
    return PurePath(name).suffix.lower() in EXTENSIONS and not name.startswith(("~", "."))


def sheet_for(kind: str, file: File, sheet_name: str | None, reading: Reading) -> Grid:
    """The table in a file that the user named for it."""
    grids = file.grids(reading, may_be_a_plan=kind == "history")  # an old plan does say who worked together
    if sheet_name is not None:
        found = [grid for grid in grids if fold(grid.source) == fold(f"{file.label}#{sheet_name}")]
    else:
        found = grids if len(grids) == 1 else _best(kind, grids, reading)
    if len(found) != 1:
        sheets = ", ".join(grid.source for grid in grids) or "none"
        raise refuse(file.label, f"Say which sheet has the {kind}, with --{kind} FILE#SHEET. The sheets are: {sheets}.")
    return found[0]


def discover(files: Sequence[File], kinds: Collection[str], reading: Reading) -> dict[str, Grid]:
    """A grid for each of these kinds that the files have, and perhaps one for "rates"."""
    wanted, grids, unopened = set(kinds) - DATED_TABLES.keys(), [], []
    dated_kinds = [kind for kind in DATED_TABLES if kind in kinds]
    tidy = {fold(file.stem) for file in files} & set(VOCABULARY)
    settled = wanted - NETWORK <= tidy and (bool(tidy & NETWORK) or not wanted >= NETWORK)
    for file in files:
        name = fold(file.stem)
        for_calendar = bool(dated_kinds) and name not in VOCABULARY and (not settled or bool(kind_by_name(name)))
        if name not in wanted and (settled or name in VOCABULARY) and not for_calendar:
            unopened.append(file.label)
            continue
        try:
            grids += file.grids(reading, may_be_a_plan=name == "history")
        except _OwnOutputError:
            if len(files) == 1:
                raise
            unopened.append(f"{file.label} (clusterhire's own output)")
        except InputError as error:
            if (
                name in wanted
                or len(files) == 1
                or wanted.intersection(named_like(name)) - tidy
                or kind_by_name(name) in dated_kinds
            ):
                raise
            reading.findings.warnings.append(f"Passed over a file that cannot be read. {error}")
    found = dated_grids(grids, dated_kinds, reading)
    grids = [grid for grid in grids if grid not in found.values()]
    for kind in sorted(wanted):
        best = _best(kind, grids, reading)
        if len(best) > 1:
            listed = " and ".join(grid.source for grid in best)
            raise InputError(f"{listed} could each be the {kind}. Name one with --{kind}, or remove the other.")
        found |= dict(zip([kind], best, strict=False))
    cards = [grid for grid in grids if grid not in found.values() and _kind_of(grid, reading) == "rates"]
    if len(cards) == 1:
        found["rates" if "experts" in found or "experts" not in wanted else "experts"] = cards[0]
    if ignored := unopened + [grid.source for grid in grids if grid not in found.values()]:
        reading.unused = ignored
        names = [PurePath(label).name for label in ignored]
        reading.findings.notes.append(
            f"Not used: {', '.join(names[:6])}" + f" and {len(names) - 6} more" * (len(names) > 6) + "."
        )
    return found


def _best(kind: str, grids: Sequence[Grid], reading: Reading) -> list[Grid]:
    """Those with the tidy name; failing that, with the columns and a name like it; failing that, with the columns."""
    if exact := [grid for grid in grids if fold(grid.name) == kind]:
        return exact
    if kind in DATED_TABLES:
        return list(dated_grids(grids, [kind], reading).values())
    ranked = defaultdict(list)
    for grid in grids:
        if fold(grid.name) not in VOCABULARY and _kind_of(grid, reading) == kind:
            ranked[kind not in named_like(grid.name)].append(grid)
    return ranked[False] or ranked[True]


def _kind_of(grid: Grid, reading: Reading) -> str | None:
    """What its columns make it, with its name as a hint where they leave doubt."""
    found = {kind: header_row(grid, kind, reading) for kind in VOCABULARY}
    experts, projects, pairs, history = (found[kind][1].keys() for kind in VOCABULARY)
    at = found["experts"][0]
    headers = grid.rows[at] if grid.rows else []
    hints, width = named_like(grid.name), sum(map(bool, headers))
    listed = "skills" in experts or any(plain_header(header).startswith("skill") for header in headers)
    person = bool(experts & {"name", "first", "email", "id"})
    if {"a", "b"} <= pairs and not listed and "project" not in history and "cost" not in experts:
        return "collaborations"
    if "project" in history and history & {"person", "members", "first"} and not listed:
        by_team = (
            plain_header(headers[found["history"][1]["project"][0]]) in ("team", "client")
            if at == found["history"][0]
            else False
        )
        if "history" in hints or not (
            by_team or "profit" in projects or "capacity" in experts or hints[:1] == ["experts"]
        ):
            return "history"
    if (
        "profit" in projects
        and "name" in projects
        and ("cost" not in experts or hints[:1] == ["projects"] or "project" in history)
    ):
        return "projects" if hints[:1] != ["experts"] else "experts"
    if matrix_corner(grid) is not None:
        return "collaborations"
    if "cost" in experts and not listed and (width - len(experts) < 3 or "rate" in fold(grid.name)):
        return "rates"
    if hints[:1] == ["projects"] and "name" in projects and width > 1:
        return "projects"
    if (
        (person or "experts" in hints)
        and width > 1
        and (listed or experts & {"cost", "capacity", "rate"} or hints[:1] == ["experts"])
    ):
        return "experts" if experts or width > 2 else None
    return "collaborations" if hints[:1] == ["collaborations"] and width > 1 else None
