"""Things that might close an open seat, each alone and with the rest of the plan held still. None is checked yet."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from clusterhire.analysis.dated.diary import diary_of
from clusterhire.analysis.dated.hindrances import (
    lack_of_time,
    levels_lacking,
    nearest_first,
    tasks_in_the_way,
    underqualified,
)
from clusterhire.analysis.dated.making_room import dropped, may_lose, moved, other_slips, refilled
from clusterhire.analysis.dated.newcomers import newcomer_for, with_newcomer
from clusterhire.analysis.dated.parts import filled
from clusterhire.analysis.dated.prices import cost_of
from clusterhire.analysis.dated.seats import Change, Seat, Team
from clusterhire.analysis.shared.account import Facts
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import ints
from clusterhire.model.api import (
    CONTRACTOR,
    EVERYONE,
    OPEN,
    YES,
    Data,
    Findings,
    cents,
    iso,
    money,
    pay_for,
    problem_of,
)
from clusterhire.solvers.api import Request

_MOST_HOLDERS_TRIED = 6
_MOST_WEEKS_LATE = 4  # past a project's latest start
_MOST_SLIPS_TRIED = _MOST_ROWS_TRIED = 8
_MOST_LEVELS_LOWER = 1  # a junior in a lead's seat would always look the cheapest way
_LONGEST_HOLIDAY = 31  # in days; more is parental leave or the like


class Proposal(NamedTuple):
    """`kind` and `details` are as in `open_seats.Way`. `cost` is an estimate, in cents."""

    kind: str
    change: Change
    cost: int
    details: Facts
    data: Data | None = None  # the tables as they would have to be


def proposals(what_if: WhatIf, seat: Seat) -> list[Proposal]:
    """The cheapest first. Of equals, those that ask least of the firm."""
    return sorted(_Proposer(what_if, seat).all(), key=lambda proposal: proposal.cost)


def buying_in(what_if: WhatIf, seat: Seat) -> Proposal | None:
    """A contractor who is not in the tables. Holidays for everyone may rule out even them."""
    diary, data = diary_of(what_if), what_if.data
    if diary.is_too_much_away(data.dated.away(ints([EVERYONE]), seat.first, seat.after))[0]:
        return None
    newcomer = newcomer_for(diary.data, diary.primitives, seat.role, CONTRACTOR)._replace(cost=0, is_tagged=False)
    change = Change([(seat, OPEN)], [(seat, len(data.experts.names))])
    cost, details = int(pay_for(newcomer.rate, seat.paid_days(data))), {"rate": money(round(newcomer.rate))}
    return Proposal("buy in", change, cost, details, with_newcomer(replace(data, network=None), newcomer))


class _Proposer:
    """Its diary is the plan's, with the seat empty."""

    def __init__(self, what_if: WhatIf, seat: Seat) -> None:
        self.what_if, self.data, self.seat = what_if, what_if.data, seat
        self.emptied = Change(removed=[(seat, OPEN)])
        self.diary = diary_of(what_if).changed(self.emptied)

    def all(self) -> Iterator[Proposal]:
        diary, seat = self.diary, self.seat
        if team := filled(diary, seat):
            yield self._proposal("free", Change(added=team))
        holders = nearest_first(diary, seat, diary.allowed_for(seat.role))[:_MOST_HOLDERS_TRIED].tolist()
        states = {person: lack_of_time(diary, person, seat)[0] for person in holders}
        for person in (person for person in holders if states[person] == "busy"):
            yield from self._by_making_room(person)
        yield from self._by_splitting()
        for state, table in (("booked", "bookings"), ("on leave", "leave")):
            for person in (person for person in holders if states[person] == state):
                yield from self._by_rescheduling(table, person)
        yield from self._by_asking_less()
        yield from self._by_slipping()
        if self.data.terms.open_rate is None and (bought := buying_in(self.what_if, seat)):
            yield bought

    def _proposal(self, kind: str, change: Change, data: Data | None = None, **details: Any) -> Proposal:
        change = self.emptied + change
        return Proposal(kind, change, cost_of(diary_of(self.what_if), change), details, data)

    def _by_making_room(self, person: int) -> Iterator[Proposal]:
        """The first of their tasks, or of their bids, that would alone leave them the time; or else all such tasks."""
        diary, seat, data = self.diary, self.seat, self.data
        in_the_way = [task for task in tasks_in_the_way(diary, person, seat) if task[0].role != seat.role]
        given = Change(added=[(seat, person)])

        def leaves_time(tasks: Team) -> bool:
            return bool(len(diary.changed(Change(removed=tasks)).with_time_for(ints([person]), seat)))

        movable = [task for task in in_the_way if may_lose(diary, task)]
        for tasks in [[task] for task in movable] + ([movable] if movable[1:] else []):
            if leaves_time(tasks) and (others := refilled(diary.changed(Change(tasks) + given), tasks)):
                yield self._proposal("swap", Change(tasks) + given + others)
                break
        for project in dict.fromkeys(task[0].project(data) for task in in_the_way):
            team, slip = diary.team_on(project), diary.slip_of[project]
            if project == seat.project(data) or data.dated.signed[project] or not leaves_time(team):
                continue
            name, without = data.projects.names[project], diary.changed(Change(team) + given)
            slips = other_slips(diary, project)[:_MOST_SLIPS_TRIED]
            if move := next(filter(None, (moved(without, project, team, slip, one - slip) for one in slips)), None):
                yield self._proposal("move bid", Change(team) + given + move, **self._new_start(project, move))
            if drop := dropped(diary, project):
                yield self._proposal("drop bid", drop + given, project=name)

    def _by_splitting(self) -> Iterator[Proposal]:
        data, role = self.data, self.seat.role
        if not data.may_split[role] and (team := filled(self.diary, self.seat, may_split=True)) and team[1:]:
            split = np.where(np.arange(len(data.may_split)) == role, YES, data.dated.roles.split)
            other = replace(data, calendar=replace(data.dated, roles=replace(data.dated.roles, split=split)))
            proposal = self._proposal("split", Change(added=team), other)
            if data.terms.split_cost is None:
                usual = Request.of(problem_of(other, Findings()), {"net": True}).data.terms.split_cost or 0
                other = other.under(replace(data.terms, split_cost=usual))
                proposal = proposal._replace(data=other, cost=proposal.cost + cents(usual) * (len(team) - 1))
            yield proposal

    def _by_slipping(self) -> Iterator[Proposal]:
        """A project that has its people already, or a pinned start, is not taken past its latest start."""
        data, diary, project = self.data, diary_of(self.what_if), self.seat.project(self.data)
        has_people = data.dated.roles.incumbents.sizes()[data.dated.roles_of(project)].any()
        is_settled = has_people or data.projects.names[project] in dict(self.what_if.plan.constraints.starts)
        team, slip = diary.team_on(project), diary.slip_of[project]
        without = diary.changed(Change(team))
        for other in other_slips(diary, project, 0 if is_settled else _MOST_WEEKS_LATE)[:_MOST_SLIPS_TRIED]:
            if move := moved(without, project, team, slip, other - slip, (self.seat, OPEN)):
                change = Change(team) + move
                yield Proposal("slip", change, cost_of(diary, change), self._new_start(project, move))
                return

    def _new_start(self, project: int, move: Change) -> Facts:
        calendar, slip = self.data.dated, move.slips[project] or 0
        start, late = iso(calendar.start[project] + 7 * slip), max(0, slip - int(calendar.most_slip[project]))
        return {"project": self.data.projects.names[project], "start": start, "weeks_past_latest": late}

    def _by_rescheduling(self, table: str, person: int) -> Iterator[Proposal]:
        """The seat's days of one row of their bookings or leave. An office's holiday and a long absence stay."""
        calendar, seat = self.data.dated, self.seat
        spans, (first, last) = getattr(calendar, table), calendar.week.day_at(ints([seat.first, seat.after - 1]))
        rows = np.flatnonzero((spans.person == person) & (spans.start <= last) & (spans.end >= first)).tolist()
        if table == "leave":
            rows = [row for row in rows if calendar.leave_tags[row] is None]
            rows = [row for row in rows if spans.end[row] - spans.start[row] < _LONGEST_HOLIDAY]
        for row in sorted(rows, key=lambda row: spans.end[row] - spans.start[row])[:_MOST_ROWS_TRIED]:
            others = spans._replace(load=np.where(np.arange(len(spans.load)) == row, 0.0, spans.load))
            data = replace(self.data, calendar=replace(calendar, **{table: others}))
            if len(self.diary.with_time_of(person, data).with_time_for(ints([person]), seat)):
                dates = {"start": iso(max(first, spans.start[row])), "end": iso(min(last, spans.end[row]))}
                dates |= {"row_start": iso(spans.start[row]), "row_end": iso(spans.end[row])}
                name = self.data.experts.names[person]
                yield self._proposal(table, Change(added=[(seat, person)]), data, person=name, **dates)
                return

    def _by_asking_less(self) -> Iterator[Proposal]:
        data, roles, role = self.data, self.data.dated.roles, self.seat.role
        for person in underqualified(self.diary, self.seat)[:1].tolist():
            levels, level = levels_lacking(data, person, role), roles.level.copy()
            if any(float(one["asked"]) - float(one["held"]) > _MOST_LEVELS_LOWER for one in levels):
                return
            for at in range(*roles.skills.start[role : role + 2]):
                level[at] = min(level[at], data.experts.level_of(person, roles.skills.items[at]))
            other = replace(data, calendar=replace(data.dated, roles=replace(roles, level=level)))
            yield self._proposal("level", Change(added=[(self.seat, person)]), other, levels=levels)
