"""What a plan leaves unstaffed: each open seat, who comes nearest, and what would close it. It is plain data."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.hindrances import Holder, holder_for, nearest_first, underqualified
from clusterhire.analysis.dated.proposals import Proposal, proposals
from clusterhire.analysis.dated.seats import Seat
from clusterhire.analysis.dated.side_plans import checks_allowed, money_after
from clusterhire.analysis.shared.account import MOST_SHOWN, Facts
from clusterhire.analysis.shared.roster import kind_of
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import ints
from clusterhire.model.api import EVERYONE, OPEN, WHOLE, grade_skill, money, pay_for

_MOST_WAYS = 2
_SEATS_WITH_A_SECOND_WAY = 12


@dataclass(frozen=True)
class Way:
    """One thing that would close a seat, with the rest of the plan as it is. The evaluator has passed the result.

    `kind` is free, swap, move bid, drop bid, split, slip, bookings, leave, level or buy in.
    """

    kind: str
    cost: float  # the profit lost, and the spend and the charges added; distance is not counted
    extra_budget: float
    people: list[Facts]  # who then has the seat: name, kind, start, end and load
    handed_on: list[Facts]  # for a swap, the tasks that others take from them: the same, with project and role
    details: Facts = field(default_factory=dict)  # what is to change: a project, a person, dates, levels or a rate


@dataclass(frozen=True)
class OpenSeat:
    """`ways` has the cheapest found first. It is None where there were too many seats to look for any."""

    project: str
    role: str
    skills: list[str]
    start: str
    end: str
    load: float
    days: float
    cost: float
    signed: bool
    holidays: int  # of its working days, for everyone
    nearest: list[Holder]
    ways: list[Way] | None


def open_seats(what_if: WhatIf, project: int | None = None, most: int | None = None) -> list[OpenSeat]:
    """The largest first, and signed work before bids. `most` is how many are wanted."""
    data, checks = what_if.data, checks_allowed(what_if)
    seats = [seat for seat in _seats(what_if) if project in (None, seat.project(data))][:most]
    return [
        _open_seat(what_if, seat, 0 if at >= checks else _MOST_WAYS if at < _SEATS_WITH_A_SECOND_WAY else 1)
        for at, seat in enumerate(seats)
    ]


def open_days_by_skill(what_if: WhatIf) -> dict[str, float]:
    """The most first. A role's skills are named together, without their levels, so the days add up."""
    data, totals = what_if.data, defaultdict[str, float](float)
    grade = grade_skill(data)
    for seat in _seats(what_if):
        skills = data.dated.roles.skills.row(seat.role).tolist()
        own = [data.skills[one] for one in skills if one != grade or len(skills) == 1]
        totals[" with ".join(own) or "any skill"] += seat.effort(data)
    return {skill: round(days, 2) for skill, days in sorted(totals.items(), key=lambda pair: -pair[1])}


def _seats(what_if: WhatIf) -> list[Seat]:
    data, seats = what_if.data, [seat for seat, _ in diary_of(what_if).tasks_of(OPEN)]
    return sorted(seats, key=lambda seat: (not data.dated.signed[seat.project(data)], -seat.effort(data), seat))


def _open_seat(what_if: WhatIf, seat: Seat, most_ways: int) -> OpenSeat:
    data, diary = what_if.data, diary_of(what_if)
    seated = [person for own, person in diary.team_in(seat.role) if own[:3] == seat[:3] and own.halves == WHOLE]
    people = nearest_first(diary, seat, np.setdiff1d(diary.holders(seat.role), seated))[:MOST_SHOWN].tolist()
    people += underqualified(diary, seat)[:1].tolist()
    ways = [_checked(what_if, seat, one) for one in islice(_unlike(what_if, seat), most_ways)] if most_ways else None
    return OpenSeat(
        *seat.names(data),
        _skills(what_if, seat.role),
        *seat.dates(data),
        load=seat.load(data),
        days=round(seat.effort(data), 2),
        cost=money(pay_for(data.open_pay, seat.paid_days(data))),
        signed=bool(data.dated.signed[seat.project(data)]),
        holidays=int(data.dated.away(ints([EVERYONE]), seat.first, seat.after).sum()),
        nearest=[holder_for(diary, person, seat) for person in people],
        ways=ways and sorted(ways, key=lambda way: way.cost),
    )


def _skills(what_if: WhatIf, role: int) -> list[str]:
    """With any grade last."""
    data, found, grade = what_if.data, [], []
    for skill, (label, level, _) in zip(data.dated.roles.skills.row(role), data.skills_of_role(role), strict=True):
        if skill == grade_skill(data):
            grade = [data.describe_skill(label, level)] if level else []
        else:
            found.append(data.describe_skill(label, level))
    return found + grade


def _unlike(what_if: WhatIf, seat: Seat) -> Iterator[Proposal]:
    """The cheapest of each kind."""
    kinds = set()
    for proposal in proposals(what_if, seat):
        if proposal.kind not in kinds:
            kinds.add(proposal.kind)
            yield proposal


def _checked(what_if: WhatIf, seat: Seat, proposal: Proposal) -> Way:
    plan, data = what_if.plan, what_if.data
    other = money_after(what_if, proposal.change, proposal.data)
    staying = {(own.role, person) for own, person in proposal.change.removed} if proposal.change.slips else set()
    people, handed_on = [], []
    for own, person in proposal.change.added:
        if person < len(data.experts.names) and (own.role, person) not in staying:
            name, (start, end), (project, role) = data.experts.names[person], own.dates(data), own.names(data)
            task = {"name": name, "kind": kind_of(data, name), "start": start, "end": end, "load": own.load(data)}
            if own.role == seat.role:
                people.append(task)
            else:
                handed_on.append(task | {"project": project, "role": role})
    cost = plan.profit - other.profit + other.spend - plan.spend + (other.charges or 0) - (plan.charges or 0)
    extra_budget = round((other.budget or 0) - (plan.budget or 0), 2)
    return Way(proposal.kind, round(cost, 2), extra_budget, people, handed_on, proposal.details)
