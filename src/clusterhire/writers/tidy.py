"""Writes tables in the tidy form."""

import csv
import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TextIO

import numpy as np

from clusterhire.arrays import Ragged
from clusterhire.model.api import (
    BLANK,
    CALENDAR_FIELDS,
    CONTRACTOR,
    EVERYONE,
    FIELDS,
    FIRM_FIELDS,
    KINDS,
    NEVER,
    NO,
    NO_LIMIT,
    RULE_FIELDS,
    SETTINGS_FORMAT,
    USUAL_TARGET,
    YES,
    Bids,
    Data,
    RowRule,
    Skill,
    header_key,
    iso,
    rule_columns,
)
from clusterhire.writers.files import claim_folder, replacing

TABLE_FILES = [f"{kind}.csv" for kind in FIELDS]
SETTINGS_FILE = "settings.json"

_SPLITS = {BLANK: "", YES: "yes", NO: "no"}
_FORMULA = re.compile(r"'*[=+\-@]")
# A label that a reader could take for a list, a level, a headcount or a placeholder.
_MISLEADING = re.compile(
    r"[;,|\n\r\t·；，、・=≥()\[\]{}:×•‣⁃»›\u2190-\u2bff\uf000-\uf8ff\U0001f300-\U0001faff]| [-–/xX*~]"
    r"|(?<![A-Za-z])[xX] |[xX] (?![A-Za-z])"
    r"|^([-–—*~].*|[+>o]\s.*|\d+[.)]\s.*|(?i:n/a|none|null|nan))$"
)

Rows = Iterable[Sequence[object]]
TidyTable = tuple[tuple[str, ...], Rows]  # its header, and the rows below it


def write_csv(file: TextIO, rows: Rows) -> None:
    """Text that a spreadsheet would run as a formula gets an apostrophe, which the reader takes off again."""
    guarded = ([f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row] for row in rows)
    csv.writer(file).writerows(guarded)


def write_tables(folder: Path, *tables: Rows) -> None:
    """The rows of the experts, the projects and the collaborations."""
    write_folder(folder, dict(zip(FIELDS, zip(FIELDS.values(), tables, strict=True), strict=True)))


def write_folder(folder: Path, tables: Mapping[str, TidyTable], choices: Mapping[str, object] | None = None) -> None:
    """All the files appear together, or none does. `choices` are how the tables were read, and become settings."""
    names = [*(f"{kind}.csv" for kind in tables), *([SETTINGS_FILE] if choices else [])]
    claim_folder(folder, names)
    with replacing(*(folder / name for name in names)) as drafts:
        if choices:
            settings = {"settings_format": SETTINGS_FORMAT, **choices}
            drafts[-1].write_text(
                json.dumps(settings, indent=2, ensure_ascii=False) + "\n", "utf-8", "backslashreplace"
            )
        for draft, (header, rows) in zip(drafts, tables.values(), strict=False):
            with open(draft, "w", newline="", encoding="utf-8") as file:
                write_csv(file, [header])
                write_csv(file, rows)


def write_tidy(folder: Path, data: Data, choices: Mapping[str, object] | None = None) -> None:
    write_folder(folder, tidy_tables(data), choices)


def tidy_tables(data: Data, every_tag_column: bool = False) -> dict[str, TidyTable]:
    """By kind. The usual columns are followed by the rules' own, then the firm's, those for tags, and any ids.

    These and the table of rules are there only where they are used, or with `every_tag_column`.
    """
    if data.calendar is None:
        return {kind: (FIELDS[kind], rows) for kind, rows in tidy_rows(data).items()}
    tables = {kind: (CALENDAR_FIELDS[kind], rows) for kind, rows in tidy_rows(data).items()}
    for kind, added in _added_columns(data, every_tag_column).items():
        header, rows = tables[kind]
        cells = zip(rows, *added.values(), strict=True)
        tables[kind] = (*header, *added), ((*row, *more) for row, *more in cells)
    tables["leave"] = CALENDAR_FIELDS["leave"], _leave(data)
    if every_tag_column or any(isinstance(rule, RowRule) for rule in data.rules):
        tables["rules"] = RULE_FIELDS, _rules(data)
    return tables


def _added_columns(data: Data, every_tag_column: bool) -> dict[str, dict[str, Sequence[str]]]:
    """By kind of table, and then by header."""
    tagged = {("expert", tag.column) for tag in data.dated.leave_tags if tag}
    amounts: dict[str, dict[str, str]] = {}
    for rule in data.rules:
        if isinstance(rule, RowRule):
            tagged |= {(rule.subject_kind, rule.subject.column), ("project", rule.object.column)}
        else:
            amounts.setdefault(rule.word, {})[rule.subject.text] = _number(rule.amount)
    firm = firm_columns(data, every_tag_column)
    found = dict(firm)
    for kind, columns in data.tag_columns.items():
        names = data.experts.names if kind == "expert" else data.projects.names
        words = [word for word in rule_columns(f"{kind}s") if every_tag_column or word in amounts]
        own: dict[str, Sequence[str]] = {
            word: [amounts.get(word, {}).get(name, "") for name in names] for word in words
        }
        own |= (fields := firm.get(f"{kind}s", {}))
        own |= _bid_columns(data, every_tag_column) if kind == "project" else {}
        for header in (header for header in columns if every_tag_column or (kind, header) in tagged):
            # A tag's column that has a field's header reads as that field does, and may say more, as a status can.
            own[header_key(header) if header_key(header) in fields else header] = columns[header]
        if ids := data.ids.get(kind):
            own = {header: cells for header, cells in own.items() if header_key(header) != "id"}
            own["id"] = [ids.get(name, "") for name in names]
        found[f"{kind}s"] = own
    return found


def _bid_columns(data: Data, even_unused: bool) -> dict[str, Sequence[str]]:
    """Beside profits that are weighed already, a probability would be applied twice."""
    bids, signed, found = data.bids or Bids.certain(len(data.projects.names)), data.dated.signed.tolist(), {}
    if even_unused or (bids.are_uncertain and not data.expected):
        shares = zip(bids.probability.tolist(), signed, strict=True)
        found["probability"] = [
            _share(share) if bids.are_uncertain and not is_signed else "" for share, is_signed in shares
        ]
    if even_unused or bids.cost.any():
        found["bid_cost"] = [_money(cost) if cost else "" for cost in bids.cost.tolist()]
    return dict(found)


def firm_columns(data: Data, even_unused: bool = False) -> dict[str, dict[str, Sequence[str]]]:
    """By kind of table, and then by field."""
    calendar, roles = data.dated, data.dated.roles
    targets = zip(calendar.target.tolist(), calendar.kind.tolist(), strict=True)
    columns: dict[str, tuple[object, Iterable[str]]] = {  # whether each is used, and its cells
        "kind": (calendar.kind.any(), (KINDS[kind] for kind in calendar.kind.tolist())),
        "target": (
            (calendar.target != USUAL_TARGET).any(),
            ("" if kind == CONTRACTOR else _share(target) for target, kind in targets),
        ),
        "status": (calendar.signed.any(), ("signed" if signed else "" for signed in calendar.signed.tolist())),
        "person": (len(roles.incumbents.items), (_incumbents(data, role) for role in range(len(roles.names)))),
        "split": (roles.split.any(), (_SPLITS[split] for split in roles.split.tolist())),
    }
    return {
        kind: {field: list(columns[field][1]) for field in fields if even_unused or columns[field][0]}
        for kind, fields in FIRM_FIELDS.items()
    }


def _incumbents(data: Data, role: int) -> str:
    names = [data.experts.names[at] for at in data.dated.roles.incumbents.row(role).tolist()]
    return names_cell(names, lambda cell: data.experts.directory.find(cell) is not None)


def names_cell(names: Sequence[str], is_a_name: Callable[[str], bool]) -> str:
    """As JSON where semicolons between the names could be misread."""
    cell = ";".join(names)
    is_unclear = re.search(r"[;|\n\r\[]", "".join(names)) or is_a_name(cell)
    return json.dumps(names, ensure_ascii=False) if len(names) > 1 and is_unclear else cell


def _leave(data: Data) -> Iterator[Sequence[object]]:
    """The spans that came from one row with a tag become that row again."""
    calendar, spans_seen = data.dated, Counter[object]()
    for who, start, end, _, tag in zip(*calendar.leave, calendar.leave_tags, strict=True):
        if tag is None or tag.column not in data.tag_columns["expert"]:
            yield "" if who == EVERYONE else data.experts.names[who], _day(start), _day(end)
            continue
        if spans_seen[tag.text, start, end] % len(tag.names) == 0:
            yield tag.text, _day(start), _day(end)
        spans_seen[tag.text, start, end] += 1


def _rules(data: Data) -> Iterator[Sequence[object]]:
    for rule in (rule for rule in data.rules if isinstance(rule, RowRule)):
        for row in rule.written_out(data):
            has_amount = row.amount or row.amount_is_money
            yield row.subject.text, row.word, row.object.text, _number(row.amount) if has_amount else ""


def tidy_rows(data: Data) -> dict[str, Rows]:
    """By kind of table, without their headers."""
    if (calendar := data.calendar) is None:
        return {"experts": _experts(data), "projects": _projects(data), "collaborations": _links(data)}
    people = zip(_experts(data), calendar.rate, calendar.availability, calendar.joins, calendar.leaves, strict=True)
    work = zip(_projects(data), calendar.start, calendar.end, calendar.latest_start, strict=True)
    bookings, leave = (zip(*spans, strict=True) for spans in (calendar.bookings, calendar.leave))
    names = dict(enumerate(data.experts.names)) | {EVERYONE: ""}
    return {
        "experts": (
            (*row, _number(round(rate / 100, 8)), _share(share), *map(_day, span)) for row, rate, share, *span in people
        ),
        "projects": ((*row[:2], "", *map(_day, days), "") for row, *days in work),  # their skills are in the roles
        "collaborations": _links(data),
        "roles": _roles(data),
        "bookings": ((names[who], _day(start), _day(end), _share(load)) for who, start, end, load in bookings),
        "leave": ((names[who], _day(start), _day(end)) for who, start, end, _ in leave),
    }


def _roles(data: Data) -> Iterator[Sequence[object]]:
    roles = data.dated.roles
    for at, name in enumerate(roles.names):
        project, skills = data.projects.names[roles.project[at]], skills_cell(data.skills_of_role(at), ">=")
        yield (
            project,
            name,
            skills,
            roles.headcount[at],
            _share(roles.load[at]),
            _number(roles.floating_days[at]) if roles.floats[at] else "",
            _day(roles.start[at]),
            _day(roles.end[at]),
        )


def _day(day: int) -> str:
    return iso(day) if abs(day) < NEVER else ""


def _share(share: float) -> str:
    return f"{_number(round(100 * share, 10))}%"


def _experts(data: Data) -> Iterator[Sequence[object]]:
    experts = data.experts
    skill, level = experts.holders.owners().tolist(), experts.level.tolist()
    held = Ragged.grouped(experts.holders.items, np.arange(len(skill)), len(experts.names))
    for at, name in enumerate(experts.names):
        skills = [
            Skill(data.skills[skill[one]], None if level[one] == 1 else level[one]) for one in held.row(at).tolist()
        ]
        yield (
            name,
            _money(experts.cost[at]),
            "" if experts.capacity[at] == NO_LIMIT else experts.capacity[at],
            skills_cell(skills, "="),
        )


def _projects(data: Data) -> Iterator[Sequence[object]]:
    projects = data.projects
    for at, name in enumerate(projects.names):
        wanted = projects.requirements(at)
        skills = [
            Skill(data.skill_of(one), float(projects.level[one]) or None, int(projects.headcount[one]))
            for one in wanted
        ]
        yield name, _money(projects.profit[at]), skills_cell(skills, ">=")


def _links(data: Data) -> Iterator[Sequence[object]]:
    if data.network is None:
        return
    names = data.network.names
    for a, b, length in zip(*(column.tolist() for column in data.network.links()), strict=True):
        yield names[a], names[b], _number(length)
    for alone in np.flatnonzero(np.diff(data.network.start) == 0):  # named only in a link to themselves
        yield names[alone], names[alone], 0


def _money(cents: int) -> str:
    return f"{cents // 100}.{cents % 100:02}".removesuffix(".00")


def _number(value: float) -> str:
    return np.format_float_positional(value, trim="-")


def skills_cell(skills: list[Skill], sign: str) -> str:
    if any(_MISLEADING.search(skill.label) for skill in skills):
        return json.dumps(
            [dict(zip(("skill", "level", "headcount"), skill, strict=True)) for skill in skills], ensure_ascii=False
        )
    return ";".join(
        f"{heads} x " * (heads > 1) + label + ("" if level is None else sign + _number(level))
        for label, level, heads in skills
    )
