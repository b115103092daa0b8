"""Someone who is not in the tables: what they would be paid, and the tables with them in."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Ints, Ragged, ints
from clusterhire.model.api import (
    CANDIDATE,
    CONTRACTOR,
    NEVER,
    NO_LIMIT,
    Data,
    Experts,
    Primitives,
    TableRule,
    grades_of,
)

_CONTRACTORS_PREMIUM = 1.5  # over a salary, where the tables have people of only one of the two kinds


class Newcomer(NamedTuple):
    """A full-time person. Money is in cents."""

    levels: dict[int, float]  # by skill
    kind: int
    rate: float
    cost: int
    like: int  # the holder whose links and tags they have
    is_tagged: bool  # False where those tags would bar them from the very work that they are wanted for
    joins: int = -NEVER


def newcomer_for(data: Data, primitives: Primitives, role: int, kind: int) -> Newcomer:
    """A contractor or a candidate, who is paid the median of those of that kind who come nearest to the role."""
    roles = data.dated.roles
    wanted = range(*roles.skills.start[role : role + 2])
    levels = {int(roles.skills.items[at]): max(1.0, float(roles.level[at])) for at in wanted}
    circles = _circles(data, role, levels)
    is_barred = primitives.is_barred(role, peers := circles[0])
    peers = peers if is_barred.all() else peers[~is_barred]
    is_of_kind = (data.dated.kind == CONTRACTOR) == (kind == CONTRACTOR)
    like = _median(data, peers[is_of_kind[peers]] if is_of_kind[peers].any() else peers)
    rate, cost = _pay(data, circles, kind)
    return Newcomer(levels, kind, rate, cost, like, not is_barred.all())


def _circles(data: Data, role: int, levels: dict[int, float]) -> list[Ints]:
    """Ever wider: holders with the least skill to spare, all holders, those as skilled in anything, and everyone."""
    experts, holders = data.experts, data.dated.holders(data.experts, role)
    held = np.array([sum(experts.level_of(person, skill) for skill in levels) for person in holders.tolist()])
    as_skilled = [
        np.unique(experts.holders.items[is_asked & (experts.level >= max(levels.values(), default=0))])
        for is_asked in (np.isin(experts.holders.owners(), list(levels)), True)
    ]
    circles = [holders[held == held.min(initial=np.inf)], holders, *as_skilled, np.arange(len(experts.names))]
    return [circle for circle in circles if len(circle)]


def _pay(data: Data, circles: list[Ints], kind: int) -> tuple[float, int]:
    """A rate and a one-off cost. A rate of 0 says nothing of what someone is paid, so it counts only if all are 0."""
    calendar, cost = data.dated, data.experts.cost
    is_of_kind = (calendar.kind == CONTRACTOR) == (kind == CONTRACTOR)
    if paid := [own for circle in circles if len(own := circle[is_of_kind[circle] & (calendar.rate[circle] > 0)])]:
        rate, fee = float(calendar.rate[typical := _median(data, paid[0])]), int(cost[typical])
    elif paid := [own for circle in circles if len(own := circle[calendar.rate[circle] > 0])]:
        rate, fee = float(calendar.rate[_median(data, paid[0])]), 0
        rate = rate * _CONTRACTORS_PREMIUM if kind == CONTRACTOR else rate / _CONTRACTORS_PREMIUM
    else:
        rate, fee = 0.0, int(cost[_median(data, circles[0])])
    if kind == CANDIDATE:  # what staff once cost to bring in is not in the tables
        fees = np.sort(cost[calendar.kind == CANDIDATE])
        fee = int(fees[len(fees) // 2]) if len(fees) else 0
    return round(rate), fee


def _median(data: Data, people: Ints) -> int:
    return int(people[np.lexsort((data.experts.cost[people], data.dated.rate[people]))[len(people) // 2]])


def covers_by_tag(rule: TableRule, person: str) -> bool:
    """Whether the rule covers them through a tag, such as their office, and not by their name."""
    return rule.subject_kind == "expert" and rule.subject.is_tag and person in rule.subject.names


def with_grade(data: Data, newcomer: Newcomer) -> Newcomer:
    """Where grade is a skill that the role does not ask for, they have that of the holder whom they are like."""
    skill = grades_of(data).skill
    if skill is None or skill in newcomer.levels or not (level := data.experts.level_of(newcomer.like, skill)):
        return newcomer
    return newcomer._replace(levels=newcomer.levels | {skill: level})


def with_newcomer(data: Data, newcomer: Newcomer, name: str = "A recruit") -> Data:
    """They come last of all the people."""
    experts, calendar, like = data.experts, data.dated, newcomer.like
    skills = np.append(experts.holders.owners(), ints(list(newcomer.levels)))
    people = np.append(experts.holders.items, ints([len(experts.names)] * len(newcomer.levels)))
    while experts.directory.find(name) is not None:
        name += "*"
    network, node = data.network, -1
    if network is not None and data.node[like] >= 0:  # no two experts may share a node
        network, node = network.with_twin(data.node[like], name), len(network.names)
    rules = tuple(
        replace(rule, subject=rule.subject._replace(names=(*rule.subject.names, name)))
        if newcomer.is_tagged and covers_by_tag(rule, experts.names[like])
        else rule
        for rule in data.rules
    )
    columns = data.tag_columns.get("expert", {})
    return replace(
        data,
        rules=rules,
        tag_columns={
            **data.tag_columns,
            "expert": {header: (*cells, cells[like]) for header, cells in columns.items()},
        },
        network=network,
        node=np.append(data.node, node),
        experts=Experts(
            (*experts.names, name),
            np.append(experts.cost, newcomer.cost),
            np.append(experts.capacity, NO_LIMIT),
            Ragged.grouped(skills, people, len(data.skills)),
            np.append(experts.level, list(newcomer.levels.values()))[np.argsort(skills, kind="stable")],
        ),
        calendar=replace(
            calendar,
            rate=np.append(calendar.rate, newcomer.rate),
            availability=np.append(calendar.availability, 1),
            joins=np.append(calendar.joins, newcomer.joins),
            leaves=np.append(calendar.leaves, NEVER),
            kind=np.append(calendar.kind, newcomer.kind),
            target=np.append(calendar.target, calendar.target[like]),
        ),
    )
