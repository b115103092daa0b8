"""Makes a made-up firm a going concern: with staff in grades, vacancies, signed work, and roles in parts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from clusterhire.model.api import CALENDAR_FIELDS, FIRM_FIELDS

_TARGETS = {1: "85%", 2: "75%", 3: "60%"}  # by grade
_ONE_CANDIDATE_IN = 12  # of those who are not contractors
_RECRUITING_FEE = 6000
_SHARE_SIGNED = 0.4  # of projects, as far as the staff can carry them
_SHARE_WITH_INCUMBENTS = 0.7  # of signed projects
_ONE_LONG_LEAVE_IN = 12  # of staff
_SHARE_THAT_SPLIT = _SHARE_THAT_FLOAT = 0.08  # of roles

Record = dict[str, Any]
Tables = dict[str, tuple[tuple[str, ...], Sequence[Sequence[Any]]]]  # by kind: the header and the rows


class _Busy(NamedTuple):
    start: date
    end: date
    percent: int


def with_staff_added(tables: Tables, grades: Sequence[int], rng: np.random.Generator) -> Tables:
    """`tables` are tidy ones over dates, in which only contractors have a one-off cost."""
    firm = {kind: [dict(zip(header, row, strict=True)) for row in rows] for kind, (header, rows) in tables.items()}
    first, last = min(one["start"] for one in firm["projects"]), max(one["end"] for one in firm["projects"])
    weeks = (last - first).days // 7 + 1
    _employ(firm["experts"], grades, {"from": first + timedelta(weeks=weeks // 5), "until": last}, rng)
    candidates = {person["name"] for person in firm["experts"] if person["kind"] == "candidate"}
    for kind in ("bookings", "leave"):
        firm[kind] = [row for row in firm[kind] if row["person"] not in candidates]
    _shape_roles(firm, rng)
    _sign(firm, rng)
    staff = [person["name"] for person in firm["experts"] if person["kind"] == "staff"]
    for name in rng.permutation(staff).tolist()[::_ONE_LONG_LEAVE_IN]:  # last, so that some signed work needs cover
        start = first + timedelta(weeks=int(rng.integers(weeks)))
        firm["leave"].append(
            {"person": name, "start": start, "end": start + timedelta(7 * int(rng.integers(3, 7)) - 3)}
        )
    headers = {kind: (*fields, *FIRM_FIELDS.get(kind, ())) for kind, fields in CALENDAR_FIELDS.items()}
    return {kind: (own, [[row.get(name, "") for name in own] for row in firm[kind]]) for kind, own in headers.items()}


def _employ(people: Sequence[Record], grades: Sequence[int], vacancy: Record, rng: np.random.Generator) -> None:
    """`vacancy` has the dates of every candidate."""
    for person, grade in zip(people, grades, strict=True):
        person |= {"kind": "contractor"} if person["cost"] else {"kind": "staff", "target": _TARGETS[grade]}
        person |= {"skills": f"{person['skills']};Grade={grade}", "grade": grade}
    employed = [person for person in people if person["kind"] == "staff"]
    for at in rng.permutation(len(employed)).tolist()[1::_ONE_CANDIDATE_IN]:
        employed[at] |= {"kind": "candidate", "cost": _RECRUITING_FEE, **vacancy}


def _shape_roles(firm: Mapping[str, list[Record]], rng: np.random.Generator) -> None:
    """Each asks for a grade, and a few may split or float."""
    weeks = {project["name"]: (project["end"] - project["start"]).days // 7 + 1 for project in firm["projects"]}
    for role in firm["roles"]:
        skill, _, level = role["skills"].partition(">=")
        grade = int(rng.integers(2, 4)) if level else 1 + int(rng.random() < 0.25)
        role |= {"skill": skill, "level": int(level or 1), "grade": grade, "skills": f"{role['skills']};Grade>={grade}"}
        if (draw := rng.random()) < _SHARE_THAT_SPLIT:
            role["split"] = "yes"
        elif draw < _SHARE_THAT_SPLIT + _SHARE_THAT_FLOAT and weeks[role["project"]] > 1:
            role["days"] = f"{5 * (weeks[role['project']] // 2) * _percent(role['load']) / 100:g}"


def _sign(firm: Mapping[str, list[Record]], rng: np.random.Generator) -> None:
    """The earliest projects for which staff are free, leave aside."""
    holders, roles, diaries = defaultdict(list), defaultdict(list), defaultdict[str, list[_Busy]](list)
    staff = [person for person in firm["experts"] if person["kind"] == "staff"]
    for person in sorted(staff, key=lambda person: person["grade"]):
        for skill, _, level in (held.partition("=") for held in person["skills"].split(";")):
            holders[skill].append((person, int(level)))
    for role in firm["roles"]:
        roles[role["project"]].append(role)
    for booking in firm["bookings"]:
        diaries[booking["person"]].append(_Busy(booking["start"], booking["end"], _percent(booking["load"])))
    to_sign = max(1, round(_SHARE_SIGNED * len(firm["projects"])))
    for project in sorted(firm["projects"], key=lambda project: project["start"]):
        own = roles[project["name"]]
        if to_sign == 0 or (team := _team(project, own, holders, diaries)) is None:
            continue
        to_sign -= 1
        project |= {"status": "signed", "latest_start": ""}
        is_under_way = rng.random() < _SHARE_WITH_INCUMBENTS
        for role, names in zip(own, team, strict=True):
            role["person"] = ";".join(names) if is_under_way else ""
            for name in names:
                diaries[name].append(_Busy(project["start"], project["end"], _percent(role["load"])))


def _team(
    project: Record,
    roles: Sequence[Record],
    holders: Mapping[str, list[tuple[Record, int]]],
    diaries: Mapping[str, list[_Busy]],
) -> list[list[str]] | None:
    """By role, the most junior who fit and have the time. All work that overlaps the project counts as at once."""
    team, added = list[list[str]](), defaultdict[str, int](int)

    def free(person: Record) -> int:
        busy = (one for one in diaries[person["name"]] if one.start <= project["end"] and project["start"] <= one.end)
        return _percent(person["availability"]) - sum(one.percent for one in busy) - added[person["name"]]

    for role in roles:
        able = (
            one for one, level in holders[role["skill"]] if level >= role["level"] and one["grade"] >= role["grade"]
        )
        names = [person["name"] for person in able if free(person) >= _percent(role["load"])][: role["headcount"]]
        if len(names) < role["headcount"]:
            return None
        team.append(names)
        for name in names:
            added[name] += _percent(role["load"])
    return team


def _percent(cell: str) -> int:
    return int(cell.removesuffix("%"))
