"""From tidy tables to arrays. Every rule about a valid problem is checked here, whatever its source."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, compress, count, repeat
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Floats, Ints, Ragged, frozen, ints, offsets
from clusterhire.errors import quoted
from clusterhire.messages import Message, Part, Remedy
from clusterhire.model import values
from clusterhire.model.input.table import Findings, Table
from clusterhire.model.parts import Experts, Projects
from clusterhire.model.values import Skill, fold
from clusterhire.network.graph import Network

_LARGEST_TOTAL = 2**53  # cents: beyond it, floats skip whole numbers


class _Listed(NamedTuple):
    """Every skill that a table lists, one entry for each mention."""

    owner: Ints
    skill: Ints
    level: Floats  # NaN where none is given
    headcount: Ints


class _Mentions(NamedTuple):
    """The same before skills have their numbers."""

    distinct: list[Skill]
    which: Ints
    owner: Ints

    @staticmethod
    def of(rows: Sequence[tuple[Skill, ...]]) -> "_Mentions":
        code: dict[Skill, int] = defaultdict(count().__next__)
        which = np.fromiter(map(code.__getitem__, chain.from_iterable(rows)), np.int64)
        return _Mentions(list(code), which, np.repeat(np.arange(len(rows)), np.fromiter(map(len, rows), np.int64)))

    def listed(self, number: dict[str, int]) -> _Listed:
        return _Listed(
            self.owner,
            ints([number[skill.label] for skill in self.distinct])[self.which],
            np.array([skill.level for skill in self.distinct], np.float64)[self.which],
            ints([skill.headcount for skill in self.distinct])[self.which],
        )


def assemble(
    experts: Table, projects: Table, findings: Findings, for_roles: Iterable[Skill] = ()
) -> tuple[Experts, Projects, tuple[str, ...]]:
    """`for_roles` are skills that a calendar's roles ask for."""
    people, by_person = _sorted_names(experts, findings)
    titles, by_title = _sorted_names(projects, findings)
    cost = _money(experts, "cost", findings)[by_person]
    capacity = ints(experts.parsed("capacity", values.capacity, 0, findings))[by_person]
    profit = _money(projects, "profit", findings)[by_title]
    held: list[tuple[Skill, ...]] = experts.parsed("skills", values.skills, (), findings)
    wanted: list[tuple[Skill, ...]] = projects.parsed("skills", values.skills, (), findings)

    offered, asked = _Mentions.of(held), _Mentions.of(wanted)
    labels, number = _skill_numbers(set(offered.distinct), {*asked.distinct, *for_roles})
    holding = _without_repeats(offered.listed(number), experts, labels, findings)
    needing = _without_repeats(asked.listed(number), projects, labels, findings)
    for at in holding.owner[holding.headcount > 1]:
        message = "a headcount such as 2 x belongs in a project. Remove it."
        findings.faults.append(experts.fault(at, "skills", "headcount-for-a-person", message))
    findings.raise_faults()

    kept = holding.level != 0
    person, skill = np.argsort(by_person)[holding.owner[kept]], holding.skill[kept]
    order = np.argsort(person, kind="stable")
    start, order = Ragged.grouped(skill[order], order, len(labels))
    holders = Ragged(frozen(start), frozen(person[order]))
    level = np.nan_to_num(holding.level[kept][order], nan=1.0)

    project = np.argsort(by_title)[needing.owner]
    order = np.lexsort((needing.skill, project))
    skills = Ragged(frozen(offsets(np.bincount(project, minlength=len(titles)))), frozen(needing.skill[order]))
    minimum, headcount = np.nan_to_num(needing.level[order]), needing.headcount[order]
    return (
        Experts(people, frozen(cost), frozen(capacity), holders, frozen(level)),
        Projects(titles, frozen(profit), skills, frozen(minimum), frozen(headcount)),
        labels,
    )


def assemble_network(links: Table | None, experts: Experts, findings: Findings) -> tuple[Network | None, Ints]:
    """The network, and each expert's node in it: -1 for someone with no links."""
    node = np.full(len(experts.names), -1)
    if links is None or not links.rows:
        return None, frozen(node)
    a, b = links.coded_names("a", findings), links.coded_names("b", findings)
    ends = a.distinct + b.distinct
    length = np.array(links.parsed("distance", values.distance, 1.0, findings))
    findings.raise_faults()

    known = experts.directory.exact
    person = np.fromiter(map(known.get, ends, repeat(-1)), np.int64, len(ends))
    others = list(compress(ends, (person < 0).tolist()))
    meant = {name: experts.directory.find(name) for name in set(others)}
    strangers = sorted(name for name, found in meant.items() if found is None)
    meant.update(zip(strangers, count(len(known))))
    person[person < 0] = ints([meant[name] for name in others])

    all_names = (*experts.names, *strangers)
    linked = np.flatnonzero(np.bincount(person)).tolist()
    if strangers:
        linked.sort(key=all_names.__getitem__)
    node = np.full(len(all_names), -1)
    node[linked] = np.arange(len(linked))
    nodes = node[person][a.codes], node[person][len(a.distinct) :][b.codes]
    network = Network.from_links(tuple(map(all_names.__getitem__, linked)), *nodes, length)
    return network, frozen(node[: len(known)])


def _sorted_names(table: Table, findings: Findings) -> tuple[tuple[str, ...], Ints]:
    names = table.names("name", findings)
    if not names:
        findings.faults.append(Message("no-rows", "The table has no rows. Add at least one.", source=table.source))
    if len(set(names)) < len(names):
        first: dict[str, int] = {}
        for at, name in enumerate(names):
            if name and first.setdefault(name, at) != at:
                earlier = table.origin(first[name])[0].source
                elsewhere = f" of {earlier}" if earlier != table.origin(at)[0].source else ""
                rows = f"row {table.rows[first[name]]}{elsewhere} and row {table.rows[at]}"
                parts: list[Part] = [f"{quoted(name)} is in both {rows}. Tell the names apart, or keep one row."]
                if table.origin(at)[0].headers and not elsewhere:  # it is from a file
                    parts += " If another column names the rows, use ", Remedy("column", "name=HEADER"), "."
                findings.faults.append(table.fault(at, "name", "repeated-name", *parts))
    order = sorted(range(len(names)), key=names.__getitem__)
    return tuple(map(names.__getitem__, order)), ints(order)


def _money(table: Table, column: str, findings: Findings) -> Ints:
    before = len(findings.faults)
    amounts = table.parsed(column, values.cents, 0, findings)
    if sum(amounts) > _LARGEST_TOTAL:
        findings.faults.append(total_too_large(table, column))
    if len(findings.faults) == before and any(map(values.finer_than_a_cent, set(table.columns[column]))):
        text = f"some amounts of {column} were rounded to the nearest cent."
        findings.warnings.append(Message("rounded-to-cents", text, source=table.source, cell=table.cell(None, column)))
    return ints(amounts)


def total_too_large(table: Table, column: str) -> Message:
    text = "The total is too large to keep exact. Use a larger unit."
    return Message("total-too-large", text, source=table.source, column=column, cell=table.cell(None, column))


def _skill_numbers(held: set[Skill], wanted: set[Skill]) -> tuple[tuple[str, ...], dict[str, int]]:
    """Skills in the order of their names, and the number for each spelling.

    The spelling shown does not depend on row order: a project's comes first, unless it is all capitals.
    """
    asked = {skill.label for skill in wanted}
    spellings = {label: fold(label) for label in asked | {skill.label for skill in held}}
    shown: dict[str, str] = {}
    for label in sorted(spellings, key=lambda label: (label.isupper(), label not in asked, label)):
        shown.setdefault(spellings[label], label)
    number = {key: at for at, key in enumerate(sorted(shown))}
    return tuple(shown[key] for key in number), {label: number[key] for label, key in spellings.items()}


def _without_repeats(listed: _Listed, table: Table, labels: tuple[str, ...], findings: Findings) -> _Listed:
    """A skill listed twice in a row counts once if both mentions agree, and is a fault if not."""
    keys = listed.owner * len(labels) + listed.skill
    if np.diff(np.sort(keys)).all():
        return listed
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    level = np.nan_to_num(listed.level, nan=1.0)
    differs = (level != level[first][which]) | (listed.headcount != listed.headcount[first][which])
    for at in np.flatnonzero(differs):
        message = f"{quoted(labels[listed.skill[at]])} is listed twice, with different levels or counts. Keep one."
        findings.faults.append(table.fault(listed.owner[at], "skills", "skill-listed-differently", message))
    again = np.flatnonzero(first[which] != np.arange(len(which)))[0]
    message = f"{quoted(labels[listed.skill[again]])} is listed twice. A repeated skill counts once."
    findings.warnings.append(table.fault(listed.owner[again], "skills", "repeated-skill", message))
    return _Listed._make(column[first] for column in listed)
