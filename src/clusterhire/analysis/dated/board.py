"""Every person and every project by week, as plain data for the page's timeline. Days count from its first."""

import numpy as np

from clusterhire.analysis.dated.diary import Diary, diary_of, diary_over
from clusterhire.analysis.dated.earlier_pins import seat_for
from clusterhire.analysis.dated.hindrances import holder_for
from clusterhire.analysis.dated.seats import Seat
from clusterhire.analysis.dated.side_plans import check_all_could_take
from clusterhire.analysis.dated.timeline import bars_of, days_between, weeks_of
from clusterhire.analysis.shared.account import Facts
from clusterhire.analysis.shared.roster import Roster, kind_of
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Ragged
from clusterhire.model.api import (
    EVERYONE,
    Data,
    DatedAssignment,
    DatedStaffing,
    Draft,
    dated_tasks,
    day_of,
    grade_skill,
    iso,
    money,
)

_WEEKS_OF_ROOM = 6  # after the last project, to move one into
_MOST_LINKS = 12  # for each project


def board_of(what_if: WhatIf) -> Facts:
    data, calendar = what_if.data, what_if.data.dated
    roster, history = what_if.roster, data.history
    begins = min([calendar.horizon[0], *(day_of(one.start) for one in roster.ledger.earnings.values())])
    months = np.array(calendar.horizon, "datetime64[D]").astype("datetime64[M]")
    edges = np.arange(months[0], months[1] + 2).astype("datetime64[D]").astype(np.int64)
    first = calendar.week.week_of(begins)
    last = calendar.week.week_of(calendar.horizon[1]) + 7 * _WEEKS_OF_ROOM + 6
    diary = diary_over(what_if, first, last, int(edges[0]), int(edges[-1]))
    load = np.nan_to_num(np.rint(100 * weeks_of(diary, first, last).load), nan=-1).astype(int)
    load[:, : (day_of(history.first_day) - first) // 7 if history else 0] = 0  # which is not drawn
    free = days_between(diary, edges)[1].round(1) * what_if.primitives.available[:, None]
    held = Ragged.grouped(data.experts.holders.items, data.experts.holders.owners(), len(load))
    people: list[Facts] = [
        {
            "name": name,
            "kind": kind_of(data, name),
            "skills": held.row(at).tolist(),
            "load": load[at].tolist(),
            "free": free[at].tolist(),
            "spans": [],
        }
        for at, name in enumerate(data.experts.names)
    ]
    holidays: list[Facts] = []
    for kind, spans in (("booking", calendar.bookings), ("leave", calendar.leave)):
        for who, start, end, share in zip(*(column.tolist() for column in spans), strict=True):
            if start <= last and end >= first:
                span = {"kind": kind, "from": start - first, "to": end - first, "load": share}
                (holidays if who == EVERYONE else people[who]["spans"]).append(span)
    open_roles: dict[tuple[str, str], Facts] = {}
    for task in dated_tasks(what_if.roster.plan):
        if task.expert is None and roster.is_ahead(task):
            row = open_roles.setdefault((task.project, task.role), _open_role(data, task))
        elif task.expert is not None and (person := data.experts.directory.find(task.expert)) is not None:
            row = people[person]
        else:  # a seat that was open, or someone who has gone
            continue
        row["spans"].append(_span(roster, task, first))
    return {
        "first": iso(first),
        "as_of": history and day_of(history.day) - first,
        "weeks": load.shape[1],
        "months": list(map(iso, edges[:-1].tolist())),
        "skills": data.skills,
        "grade": grade_skill(data),
        "holidays": holidays,
        "open_roles": list(open_roles.values()),
        "people": people,
        "projects": _projects(what_if, diary, first),
    }


def _span(roster: Roster, task: DatedAssignment, first: int) -> Facts:
    span = {"kind": "task", "from": day_of(task.start) - first, "to": day_of(task.end) - first, "load": task.load}
    span |= {"project": task.project, "role": task.role}
    marks = {"part": roster.is_a_part(task), "away": task.leave_days, "past": not roster.is_ahead(task)}
    return span | {key: own for key, own in marks.items() if own}


def _open_role(data: Data, task: DatedAssignment) -> Facts:
    """It is drawn as a person is, with its open seats for tasks."""
    role = data.dated.role_named(data.projects.directory.index(task.project), task.role)
    skills = [] if role is None else data.dated.roles.skills.row(role).tolist()
    return {"name": task.role, "project": task.project, "skills": skills, "spans": []}


def _projects(what_if: WhatIf, diary: Diary, first: int) -> list[Facts]:
    """One that is not taken stands at its earliest start."""
    data, calendar, taken = what_if.data, what_if.data.dated, set(what_if.plan.projects)
    slips = DatedStaffing(data).slip_by_project(what_if.draft)
    skills, found, begun = calendar.roles.skills, [], dict(data.history.starts) if data.history else {}
    for bar in bars_of(data, Draft(what_if.draft.hired, np.arange(len(slips)), what_if.draft.tasks, slips)):
        at = data.projects.directory.index(bar.project)
        earning = what_if.roster.ledger.earnings[bar.project] if bar.project in begun else None
        if earning is None and bar.last_day + 7 * calendar.most_slip[at] < calendar.horizon[0]:
            continue
        own = skills.items[skills.start[calendar.role_start[at]] : skills.start[calendar.role_start[at + 1]]]
        found.append(
            {
                "name": bar.project,
                "taken": bar.project in taken,
                "signed": bool(calendar.signed[at]),
                "profit": money(data.projects.profit[at]),
                "from": (day_of(earning.start) if earning else bar.first_day) - first,
                "to": (day_of(earning.end) if earning else bar.last_day) - first,
                "begun": earning is not None,
                "standing": what_if.roster.standing(bar.project) if bar.project in taken else None,
                "start": int(calendar.start[at]) + 7 * bar.slip - first,
                "slip": bar.slip,
                "most_slip": int(calendar.most_slip[at]),
                "skills": np.unique(own).tolist(),
                "links": _links(diary, at),
            }
        )
    return sorted(found, key=lambda one: (one["from"] - 7 * one["slip"], one["name"]))


def _links(diary: Diary, project: int) -> list[Facts]:
    """Rivals list each other, and of two in order the later lists the earlier. Taken projects come first."""
    own = dict.fromkeys((link.other, link.kind) for link in diary.links.get(project, ()) if link.kind != "precedes")
    shown = sorted(own, key=lambda link: link[0] not in diary.slip_of)[:_MOST_LINKS]
    return [{"to": diary.data.projects.names[other], "kind": kind} for other, kind in shown]


def takers(what_if: WhatIf, project: str, role: str, part: tuple[str, str, float] | None = None) -> list[Facts]:
    """Who else has a role's skills, and what stands in their way. Those who are free come first.

    `part` is the dates and the load of one task, where that may be less than the whole role.
    """
    data, diary, at = what_if.data, diary_of(what_if), what_if.data.projects.directory.index(project)
    if (need := data.dated.role_named(at, role)) is None:
        return []
    seat = Seat(need, *map(int, data.dated.days_of(need, DatedStaffing(data).weeks_by_role(what_if.draft)[need])))
    if part and data.history:
        part = max(part[0], data.history.first_day), *part[1:]
    seat = (part and seat_for(data, need, *part)) or seat
    seated = [who for own, who in diary.team_in(need) if own.first < seat.after and seat.first < own.after]
    others = diary.cheapest_first(seat, np.setdiff1d(diary.holders(need), seated))
    states = [holder_for(diary, who, seat).state for who in others.tolist()]
    check_all_could_take(what_if, seat, others[[state == "free" for state in states]])
    found: list[Facts] = [
        {"name": (name := data.experts.names[who]), "kind": kind_of(data, name), "state": state, "cost": money(cost)}
        for who, state, cost in zip(others.tolist(), states, diary.cost(seat, others), strict=True)
    ]
    if data.rules:
        found = [one | {"charges": money(cents)} for one, cents in zip(found, diary.charge(seat, others), strict=True)]
    return sorted(found, key=lambda one: (one["state"] != "free", one["state"] != "busy"))
