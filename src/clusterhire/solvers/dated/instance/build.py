"""From the tables and the rules' primitives to an instance."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Flags, Floats, Ints, Ragged, ints, offsets, runs
from clusterhire.errors import InputError
from clusterhire.messages import Message
from clusterhire.model.calendar import FULL_DAY, STAFF, pay_for
from clusterhire.model.draft import WHOLE
from clusterhire.model.primitives import Part, Primitives
from clusterhire.model.problem import Data
from clusterhire.model.values import NO_LIMIT
from clusterhire.solvers.dated.instance.arrays import NOBODY, DatedInstance, Pins, Placements, Workloads
from clusterhire.solvers.dated.instance.incumbents import with_claims
from clusterhire.solvers.dated.instance.links import Links
from clusterhire.solvers.dated.instance.periods import Slots, time_tables
from clusterhire.solvers.dated.instance.possible import rule_out_the_impossible

MOST_PLACEMENTS = 200_000_000
MOST_PERSON_PERIODS = 50_000_000


class _Candidates(NamedTuple):
    """Who may fill one role: its pinned people come first."""

    people: Array
    whole_pins: int = 0
    dated_pins: tuple[Part, ...] = ()  # the last of its pins: first any that last the whole role, and then the parts
    part_pins: int = 0


def instance_of(data: Data, primitives: Primitives) -> DatedInstance:
    calendar, count = data.dated, np.maximum(primitives.last_slip - primitives.first_slip + 1, 0)
    slips = Ragged(offsets(count), runs(primitives.first_slip, count))
    source = np.flatnonzero(count[calendar.roles.project])
    project, ways, may_split = calendar.roles.project[source], calendar.most_offset[source] + 1, data.may_split[source]
    open_person = len(data.experts.names) if data.may_be_open[project].any() else NOBODY
    candidates = _candidates(data, primitives, source, count[project] * ways, open_person)
    lists = [one.people for one in candidates]
    people = Ragged(offsets([len(one) for one in lists]), np.concatenate([np.zeros(0, np.int32), *lists]))

    # One person gains nothing by a split, except to cut an absence in two, or to save a cent's rounding.
    weight = data.weight[project]
    split_charge = pay_for(primitives.split_charge, weight)
    may_pay = (split_charge < 2) | (primitives.most_days_away is not None)
    may_split = may_split & ((people.sizes() > 1) | np.isin(source, list(primitives.fixed_parts)) | may_pay)
    slot_start = offsets(count[project] * ways)
    role = np.repeat(np.arange(len(source)), np.diff(slot_start))
    later, offset = np.divmod(np.arange(len(role)) - slot_start[role], ways[role])
    starts = Ragged(slot_start, slips.start[project[role]] + later)
    begin, end = calendar.days_of(source[role], slips.items[starts.items] + offset)
    origin = int(begin.min() - calendar.week.place_in_week(begin.min())) if len(begin) else 0
    runs_on = calendar.runs_on[np.isin(calendar.runs_on[:, 0], source)] - (0, 0, origin, origin)
    runs_on[:, 0] = np.searchsorted(source, runs_on[:, 0])
    slots = Slots(origin, begin - origin, end - origin, starts, calendar.roles.load[source], may_split, runs_on)
    if slots.columns(len(calendar.week), (calendar.kind == STAFF).any()) * len(data.fee) > MOST_PERSON_PERIODS:
        raise _too_large(f"{MOST_PERSON_PERIODS:,} people times days on which a task can begin or end")
    tables = time_tables(calendar, slots, people, open_person, primitives.most_days_away)

    def with_open(by_person: Array, value: float) -> Array:
        return by_person if open_person == NOBODY else np.append(by_person, value)

    links, pins = Links.of(primitives), _pins(candidates, people, origin)
    instance = DatedInstance(
        origin=origin,
        days_a_week=len(calendar.week),
        period_at=tables.period_at,
        fee=with_open(data.fee.astype(float), 0),
        day_pay=with_open(calendar.day_pay, data.open_pay),
        capacity=with_open(data.experts.capacity, NO_LIMIT),
        free=tables.free,
        open_person=open_person,
        absences=tables.absences,
        workloads=_workloads(data, source, people, len(tables.free)),
        profit=data.projects.profit.astype(float),
        slips=slips,
        roles=Ragged(offsets(np.bincount(project, minlength=len(count))), source),
        heads=calendar.roles.headcount[source],
        share=calendar.roles.load[source],
        weight=weight,
        length=calendar.length[source],
        may_split=may_split,
        may_halve=may_split & calendar.roles.can_be_halved[source],
        may_be_open=np.array([open_person in one[-1:] for one in lists], bool),
        offsets=ways,
        pins=pins,
        people=people,
        day_charge=_day_charges(primitives, source, people),
        is_incumbent=_incumbents(data, source, people),
        starts=starts,
        first_day=slots.first_day,
        able=tables.able,
        possible=np.ones(len(slips.items), bool),
        start_charge=pay_for(primitives.slip_charge[slips.owners()] * slips.items, data.weight[slips.owners()]),
        split_charge=split_charge,
        claim=np.zeros(len(count), np.int64),
        least_taken=0,
        links=links,
        required=links.with_their_needs(primitives.must_take),
    )
    rule_out_the_impossible(instance, _dated_pins(candidates, people, origin))
    return with_claims(instance)


def _too_large(limit: str) -> InputError:
    fix = "Plan a shorter time, or one part of the firm, or allow less slip."
    return InputError(Message("too-large", f"A calendar can have at most {limit}. {fix}"))


def _candidates(data: Data, primitives: Primitives, roles: Ints, slots: Ints, open_person: int) -> list[_Candidates]:
    calendar, size, found = data.dated, 0, []
    by_skills: dict[object, Array] = {}
    for role, slot_count in zip(roles.tolist(), slots.tolist(), strict=True):
        if (skills := tuple(data.skills_of_role(role))) not in by_skills:
            holders = calendar.holders(data.experts, role)
            holders = holders[data.experts.capacity[holders] > 0]
            by_skills[skills] = holders[np.argsort(calendar.day_pay[holders], kind="stable")].astype(np.int32)
        # Only the skills are shared between roles. Whatever a rule says of this role comes after the cache.
        holders = by_skills[skills][~primitives.is_barred(role, by_skills[skills])]
        last = [open_person] if data.may_be_open[calendar.roles.project[role]] else []
        found.append(_candidates_for(data, primitives, role, holders, np.array(last, np.int32)))
        if (size := size + (len(found[-1].people) + 10) * slot_count) > MOST_PLACEMENTS:
            raise _too_large(f"{MOST_PLACEMENTS:,} choices of a role, a start and someone with its skills")
    return found


def _candidates_for(data: Data, primitives: Primitives, role: int, holders: Array, last: Array) -> _Candidates:
    """Nobody at all where its pins cannot be met."""
    others = holders[primitives.available[holders]]
    if role not in primitives.fixed and role not in primitives.fixed_parts:
        return _Candidates(np.concatenate((others, last)))
    calendar, dated = data.dated, primitives.fixed_parts.get(role, [])
    long = [one for one in dated if (one.after - one.first, one.halves) == (calendar.length[role], WHOLE)]
    parts = [one for one in dated if one not in long]
    whole = [*sorted({*primitives.fixed.get(role, ())} - {one.person for one in long}), *(one.person for one in long)]
    pinned, heads = np.array([*whole, *(one.person for one in parts)], np.int32), calendar.roles.headcount[role]
    if len(whole) + bool(parts) > heads or not np.isin(pinned, holders).all():
        return _Candidates(holders[:0])
    rest = [] if len(whole) == heads else [others[~np.isin(others, whole)], last]
    return _Candidates(np.concatenate((pinned, *rest)), len(whole), (*long, *parts), len(parts))


def _dated_pins(candidates: list[_Candidates], people: Ragged, origin: int) -> Placements:
    rows = [
        (NOBODY, pair, part.first - origin, part.after - origin, part.halves)
        for role, one in enumerate(candidates)
        for pair, part in enumerate(
            one.dated_pins, people.start[role] + one.whole_pins + one.part_pins - len(one.dated_pins)
        )
    ]
    return Placements(*ints(rows).reshape(-1, len(Placements._fields)).T)


def _pins(candidates: list[_Candidates], people: Ragged, origin: int) -> Pins:
    whole, parts = ints([one.whole_pins for one in candidates]), ints([one.part_pins for one in candidates])
    dated = _dated_pins(candidates, people, origin)
    return Pins(whole, whole + parts, dated.where(np.isin(dated.pair, runs(people.start[:-1] + whole, parts))))


def _day_charges(primitives: Primitives, source: Ints, people: Ragged) -> Floats:
    charges = np.zeros(len(people.items))
    for at, role in enumerate(source.tolist() if primitives.has_day_charges else ()):
        own = slice(people.start[at], people.start[at + 1])
        charges[own] = primitives.day_charge(role, people.items[own])
    return charges


def _incumbents(data: Data, source: Ints, people: Ragged) -> Flags:
    found, incumbents = np.zeros(len(people.items), bool), data.dated.roles.incumbents
    for at in np.flatnonzero(incumbents.sizes()[source]).tolist():
        found[people.start[at] : people.start[at + 1]] = np.isin(people.row(at), incumbents.row(source[at]))
    return found


def _workloads(data: Data, source: Ints, people: Ragged, count: int) -> Workloads:
    calendar, per_day, over_target = data.dated, np.zeros(count), np.zeros(count)
    if not len(staff := np.flatnonzero(calendar.kind == STAFF)):
        return Workloads(per_day, over_target, np.zeros(0))
    working, booked = calendar.time_in_horizon(staff)
    staff, working, booked = (one[working > 0] for one in (staff, working, booked))
    per_day[staff], over_target[staff] = FULL_DAY / working, booked / working - calendar.target[staff]
    spare, experts, held = np.zeros(len(people.items)), data.experts, np.zeros(count)
    for at, role in enumerate(source.tolist()):
        for place in range(calendar.roles.skills.start[role], calendar.roles.skills.start[role + 1]):
            skill = calendar.roles.skills.items[place]
            own = slice(experts.holders.start[skill], experts.holders.start[skill + 1])
            held[experts.holders.items[own]] = experts.level[own]
            above = held[people.row(at)] - (calendar.roles.level[place] or 1)
            spare[people.start[at] : people.start[at + 1]] += np.maximum(above, 0)
    return Workloads(per_day, over_target, spare * (per_day[people.items] > 0))
