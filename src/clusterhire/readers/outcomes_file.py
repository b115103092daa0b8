"""Reads a list of equally likely outcomes: a row for each deal that would be won in each."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Flags
from clusterhire.errors import InputError, message_of
from clusterhire.messages import Message
from clusterhire.model.problem import Problem, data_of, findings_of
from clusterhire.model.values import fold, is_blank, name_text
from clusterhire.readers.cells.vocabulary import mentions
from clusterhire.readers.files.grid import Grid, column_letter, refuse
from clusterhire.readers.tables.discovery.folder import File
from clusterhire.readers.tables.sheets.reading import Reading

_WEIGHTS = frozenset({"weight", "probability", "chance", "likelihood"})
_HEADERS = ("outcome", "scenario"), ("project", "deal", "opportunity")


class _Row(NamedTuple):
    number: int
    outcome: str
    project: object


def read_outcomes(problem: Problem, place: Path) -> dict[str, Flags]:
    """From a CSV file, or from the sheet of a workbook that has the two headers."""

    def content() -> bytes:
        try:
            return place.read_bytes()
        except OSError as error:
            fix = "Give a number of outcomes to draw, or a file that lists them."
            raise refuse(str(place), "unreadable-file", f"{error.strerror}. {fix}") from None

    findings_of(problem).files.append(place)
    for grid in File(str(place), content).grids(Reading()):
        if found := _columns(grid):
            top, outcome, project = found
            padded = enumerate(([*row, *[""] * (1 + max(outcome, project))] for row in grid.rows), 1)
            rows = [_Row(at, row[outcome].strip(), row[project].strip()) for at, row in padded if at > top + 1]
            for at, header in enumerate(grid.rows[top]):
                if header.strip() and at not in (outcome, project) and mentions(header, _WEIGHTS):
                    text = (
                        "Outcomes are equally likely. To weigh one more, repeat it under another name, and delete this."
                    )
                    column = f"{column_letter(at)} ({header})"
                    raise InputError(Message("weighed-outcomes", text, source=grid.source, row=top + 1, column=column))
            labels = (f"{column_letter(at)} ({grid.rows[top][at]})" for at in (outcome, project))
            return _won(problem, (row for row in rows if row.outcome or row.project), grid.source, *labels)
    raise refuse(str(place), "no-outcomes", "It needs the headers outcome and project, and a row for each deal won.")


def _columns(grid: Grid) -> tuple[int, int, int] | None:
    """The header's row, and the two columns."""
    for at, row in enumerate(grid.rows[:10]):
        found = [next((column for column, cell in enumerate(row) if fold(cell) in names), None) for names in _HEADERS]
        if found[0] is not None and found[1] is not None:
            return at, found[0], found[1]
    return None


def outcomes_from(problem: Problem, given: Mapping[str, Iterable[str]] | Iterable[Iterable[str]]) -> dict[str, Flags]:
    """From the deals that each outcome wins, by its name or in a list."""

    def rows() -> Iterator[_Row]:
        named = given.items() if isinstance(given, Mapping) else ((f"O{at}", won) for at, won in enumerate(given, 1))
        for number, (name, won) in enumerate(named, 1):
            yield from (_Row(number, name_text(name), one) for one in ("", *([won] if isinstance(won, str) else won)))

    return _won(problem, rows(), "outcomes", "outcome", "project")


def _won(problem: Problem, rows: Iterable[_Row], source: str, outcome: str, project: str) -> dict[str, Flags]:
    directory, found, faults = data_of(problem).projects.directory, dict[str, Flags](), []
    for row in rows:
        won = found.setdefault(row.outcome, np.zeros(len(directory.names), bool))
        if not row.outcome:
            text = "The outcome has no name. Repeat it on each of its rows."
            faults.append(Message("missing-name", text, source=source, row=row.number, column=outcome))
        elif not is_blank(row.project):
            try:
                won[directory.index(row.project)] = True
            except InputError as error:
                fault = message_of(error).replace(source=source, row=row.number, column=project)
                faults.append(fault.replace(parts=(*fault.parts, " A deal that is lost is not in the tables.")))
    if faults or not found:
        raise InputError(faults or [Message("no-outcomes", "It lists no outcome. Give at least one.", source=source)])
    return found
