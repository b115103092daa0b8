"""The columns that describe a firm as it is: who is on its payroll, what is signed, and who is in each role."""

from collections.abc import Iterator

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints, ints
from clusterhire.errors import BadValueError, quoted
from clusterhire.messages import Message, Subject
from clusterhire.model import values
from clusterhire.model.calendar import BLANK, CONTRACTOR, KINDS, NO, USUAL_TARGET, YES, Calendar
from clusterhire.model.input.dated_columns import DatedColumns
from clusterhire.model.input.table import Findings, Table
from clusterhire.model.names import Directory, nearest
from clusterhire.model.parts import Experts, Projects
from clusterhire.words import listing

_SPLIT = {"": BLANK, "yes": YES, "true": YES, "no": NO, "false": NO}


def kinds(people: Table, findings: Findings) -> Ints:
    """A column that names no staff and no candidate is taken to be about something else."""
    words = people.parsed("kind", _word, "", findings)
    unknown = [at for at, word in enumerate(words) if word and word not in KINDS]
    is_ours = any(nearest(word, KINDS[1:], 0.75) for word in set(words))
    for at in unknown if is_ours else unknown[:1]:
        text = f"{quoted(words[at])} is not a kind of person{'' if is_ours else ', so they count as a contractor'}. "
        fault = people.fault(at, "kind", "unknown-kind", text, "Give staff, contractor or candidate.")
        (findings.faults if is_ours else findings.warnings).append(fault)
    return ints([KINDS.index(word) if word in KINDS else CONTRACTOR for word in words])


def targets(people: Table, kind: Ints, columns: DatedColumns) -> Floats:
    """They are read only where someone is employed."""
    if (kind == CONTRACTOR).all():
        return np.full(len(kind), USUAL_TARGET)
    is_blank = np.array(people.parsed("target", values.is_blank, True, columns.findings), bool)
    return np.where(is_blank, USUAL_TARGET, columns.shares(people, "target"))


def signed(work: Table, findings: Findings) -> Flags:
    """Any other status is that of a bid."""
    return np.array(work.parsed("status", lambda cell: _word(cell) == "signed", False, findings), bool)


def splits(roles: Table, findings: Findings) -> list[int]:
    def parse(cell: object) -> int:
        if _word(cell) not in _SPLIT:
            text = f"{quoted(cell)} does not say whether the role may be done in parts. Give yes or no."
            raise BadValueError("bad-split", text)
        return _SPLIT[_word(cell)]

    return roles.parsed("split", parse, BLANK, findings)


def incumbents(roles: Table, people: Directory, findings: Findings) -> list[tuple[int, ...]]:
    """A cell has names with semicolons between them, or is a list of names."""

    def parse(cell: object) -> tuple[int, ...]:
        names = cell if isinstance(cell, list | tuple | set) else [values.name_text(cell)]
        if isinstance(cell, str) and people.find(cell.strip()) is None:  # a name may itself hold a semicolon
            names = cell.split(";")
        return tuple(sorted({people.index(values.name_text(name)) for name in names if not values.is_blank(name)}))

    return roles.parsed("person", parse, (), findings)


def incumbents_without_skills(calendar: Calendar, experts: Experts, projects: Projects) -> Iterator[Message]:
    roles = calendar.roles
    lacking = [
        (experts.names[person], roles.names[role], projects.names[roles.project[role]])
        for role in np.flatnonzero(roles.incumbents.sizes()).tolist()
        for person in np.setdiff1d(roles.incumbents.row(role), calendar.holders(experts, role)).tolist()
    ]
    if lacking:
        shown = listing([f"{name} ({role} on {project})" for name, role, project in lacking], 4)
        text = f"These lack the skills of a role that they are in, so it goes to others: {shown}. "
        subjects = tuple(Subject("expert", name) for name, _, _ in lacking)
        fix = "To keep them in it, add to their skills, or ask less of the role."
        yield Message("incumbent-lacks-skills", text, fix, subjects=subjects)


def _word(cell: object) -> str:
    return values.fold(values.name_text(cell))
