"""The columns that describe a firm as it is: who is on its payroll, what is signed, and who is in each role."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints, ints
from clusterhire.errors import BadValueError, quoted
from clusterhire.messages import Message, Subject
from clusterhire.model import values
from clusterhire.model.calendar import BLANK, CONTRACTOR, KINDS, NO, STAFF, USUAL_TARGET, YES, Calendar
from clusterhire.model.input.dated_columns import DatedColumns
from clusterhire.model.input.table import Findings, Table
from clusterhire.model.names import Directory, nearest
from clusterhire.model.parts import Experts, Projects
from clusterhire.words import listing

_SPLIT = {"": BLANK, "yes": YES, "true": YES, "no": NO, "false": NO}
_NOT_YET = frozenset({"not", "never", "un", "be", "unless", "until", "if", "once", "when", "almost", "nearly"})


def kind_word(cell: object) -> str:
    if (word := _word(cell)) in ("", *KINDS):
        return word
    near = nearest(word, KINDS, 0.75)
    fix = "Give staff, contractor or candidate." if near is None else f"Did you mean {quoted(near)}?"
    raise BadValueError("unknown-kind", f"{quoted(values.name_text(cell))} is not a kind of person. {fix}")


def target_too_large(share: float) -> str:
    return f"a target of {100 * share:g}% is more than all of their time. Give 0% to 100%."


def is_signed(cell: object) -> bool:
    """Any other status is that of a bid. One that may be meant as signed is an error."""
    if is_nearly_signed(cell):
        text = f"{quoted(values.name_text(cell))} is not quite the status signed. If the work is signed, write signed."
        raise BadValueError("nearly-signed", text)
    return _word(cell) == "signed"


def is_nearly_signed(cell: object) -> bool:
    """As Contract signed and Singed are, and Not signed and Assigned are not."""
    said = re.findall(r"[^\W_]+", _word(cell)[:200])
    has_it = any(word == "signed" or nearest(word, ["signed"], 0.8) for word in said)
    return has_it and _NOT_YET.isdisjoint(said) and _word(cell) != "signed"


def split_word(cell: object) -> str:
    if _word(cell) not in _SPLIT:
        text = f"{quoted(cell)} does not say whether the role may be done in parts. Give yes or no."
        raise BadValueError("bad-split", text)
    return _word(cell)


def with_contractors(cells: Sequence[str]) -> Sequence[str]:
    """A column of kinds, for tags. Beside staff or candidates, `kind=contractor` covers its blanks too."""
    if set(map(_word, set(cells))).isdisjoint(KINDS[1:]):
        return cells
    contractor = min((cell for cell in set(cells) if values.fold(cell) == KINDS[CONTRACTOR]), default=KINDS[CONTRACTOR])
    return [cell or contractor for cell in cells]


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
    shares = np.where(is_blank | (kind == CONTRACTOR), USUAL_TARGET, columns.shares(people, "target"))
    for at in np.flatnonzero(shares > 1).tolist():
        columns.findings.faults.append(people.fault(at, "target", "target-too-large", target_too_large(shares[at])))
    return shares


def with_needless_costs(people: Table) -> Table:
    """A blank cost is 0 for staff, and for anyone who has a rate."""
    if people.columns.keys().isdisjoint(("rate", "kind")):
        return people
    rows = zip(*(people.columns.get(name, [""] * len(people.rows)) for name in ("cost", "rate", "kind")), strict=True)
    costs = [
        0 if values.is_blank(cost) and (not values.is_blank(rate) or _word(kind) == KINDS[STAFF]) else cost
        for cost, rate, kind in rows
    ]
    return replace(people, columns=people.columns | {"cost": costs})


def staff_without_pay(people: Table, kind: Ints, findings: Findings) -> Iterator[Message]:
    has_no_rate = np.array(people.parsed("rate", values.is_blank, True, findings), bool)
    unpaid = np.flatnonzero(has_no_rate & (kind == STAFF)).tolist()
    if names := sorted(values.name_text(people.columns["name"][at]) for at in unpaid):
        text = f"These staff have no rate, so they add nothing to the payroll: {listing(names, 4)}."
        yield Message("staff-without-pay", text, subjects=tuple(Subject("expert", name) for name in names[:4]))


def signed(work: Table, findings: Findings) -> Flags:
    """No status is a fault, so one that is in doubt gets a warning."""
    doubts = Findings()
    flags = np.array(work.parsed("status", is_signed, False, doubts), bool)
    findings.warnings += doubts.faults
    return flags


def splits(roles: Table, findings: Findings) -> list[int]:
    return roles.parsed("split", lambda cell: _SPLIT[split_word(cell)], BLANK, findings)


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

    def lacks_any(person: int, role: int) -> bool:
        wanted = range(roles.skills.start[role], roles.skills.start[role + 1])
        levels = ((experts.level_of(person, roles.skills.items[at]), roles.level[at]) for at in wanted)
        return any(held == 0 or held < least for held, least in levels)

    lacking = [
        (experts.names[person], roles.names[role], projects.names[roles.project[role]])
        for person, role in zip(roles.incumbents.items.tolist(), roles.incumbents.owners().tolist(), strict=True)
        if lacks_any(person, role)
    ]
    if lacking:
        shown = listing([f"{name} ({role} on {project})" for name, role, project in lacking], 4)
        text = f"These lack the skills of a role that they are in, so it goes to others: {shown}. "
        subjects = tuple(Subject("expert", name) for name, _, _ in lacking)
        fix = "To keep them in it, add to their skills, or ask less of the role."
        yield Message("incumbent-lacks-skills", text, fix, subjects=subjects)


def _word(cell: object) -> str:
    return values.fold(values.name_text(cell)).removesuffix(".")
