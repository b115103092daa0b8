"""Makes the shortlist, from an instance and the multipliers."""

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints, ints, offsets, runs
from clusterhire.compiled import Records, records
from clusterhire.solvers.dated.bounds.lagrangian import Relaxation
from clusterhire.solvers.dated.instance.arrays import NOBODY, DatedInstance
from clusterhire.solvers.dated.instance.formulation import DatedFormulation
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation
from clusterhire.solvers.dated.instance.settled import settled_pairs, settled_slots
from clusterhire.solvers.dated.search.choices import Listed, promising_placements
from clusterhire.solvers.dated.search.shortlist import (
    FOLLOWS,
    HOPELESS,
    NEEDED_BY,
    NEEDS,
    PRECEDES,
    RIVAL,
    Choice,
    Home,
    Link,
    Pair,
    PersonChoice,
    Project,
    Role,
    Shortlist,
    Slot,
    Start,
)

_APPEAL = 0.15  # a start that loses this share of a mean profit at the multipliers is drawn 1/e as often
_FEW_CHOICES = 1000  # with fewer, even hopeless starts are offered freed time, since that costs little
_MANY_RIVALS = 4
# Among so many projects, a search waits on memory unless it stays in one part of the firm for a while.
_MANY_PROJECTS, _PROJECTS_IN_A_PART = 1200, 150
_SWEEPS, _MOST_WORK_IN_A_SWEEP = 120, 5000.0  # the second is for each project
_LEAST_SPLIT = 0.002  # as a share of a mean profit


def shortlist_for(optimisation: DatedOptimisation, relaxation: Relaxation) -> Shortlist:
    instance, formulation = optimisation.instance, optimisation.formulation
    roles, pairs = _roles(instance), _pairs(instance, formulation)
    projects, starts = _projects(instance, roles), _starts(instance, formulation, relaxation)
    listed = promising_placements(optimisation, relaxation)
    choices = records(Choice, len(listed.pair))
    choices["pair"], choices["time_cost"] = listed.pair, listed.time_cost
    choices["person"], choices["pay"] = pairs["person"][listed.pair], pairs["pay"][listed.pair]
    choices["charge"] = (pairs["charge"] + pairs["steering"])[listed.pair]
    choices["charge"] -= formulation.penalty * np.isin(listed.pair, formulation.kept[:, 0])

    possible = instance.slips.positions(relaxation.order)
    possible = possible[starts["margin"][possible] > -np.inf]
    wanted = np.unique(instance.start_project[possible])
    mean_profit = max(1.0, instance.profit[wanted].sum() / max(1, len(wanted)))
    staffed = np.isin(instance.role_project, wanted)
    mean_pay = (instance.pay[instance.people.start[:-1][staffed]] * instance.heads[staffed]).sum() / max(1, len(wanted))
    loss = np.where(formulation.required[instance.start_project], 0, np.maximum(0, -starts["margin"])) / mean_profit
    hopeful = (loss[instance.starts.items[listed.slot]] < HOPELESS) | (len(listed.slot) < _FEW_CHOICES)
    hopeful &= listed.is_whole | _could_share(instance, listed)
    roles["split_guide"] = np.maximum(instance.split_charge, _LEAST_SPLIT * mean_profit)
    roles["size"], roles["half_size"] = relaxation.roles["size"], relaxation.roles["half_size"]
    copies = 1 + 15 * np.exp(-loss[possible] / _APPEAL)
    person_choices, person_choice_start = _by_person(instance, listed.slot[hopeful], listed.pair[hopeful])
    lag_density, rival_density = link_densities(instance)
    in_order = instance.roles.positions(relaxation.order)
    in_order = in_order[staffed[in_order]]
    return Shortlist(
        projects=projects,
        starts=starts,
        links=_links_by_project(instance, projects),
        roles=roles,
        homes=_homes(instance, roles),
        slots=_slots(instance, listed, relaxation),
        pairs=pairs,
        choices=choices,
        person_choices=person_choices,
        person_choice_start=person_choice_start,
        fee=instance.fee,
        hire_charge=formulation.hire_charge,
        day_pay=instance.day_pay,
        open_person=instance.open_person,
        period_at=instance.period_at,
        priced_period_at=relaxation.period_at,
        time_cost=np.zeros((0, 0, 0)),
        days_a_week=instance.days_a_week,
        absences=instance.absences,
        kept=np.ascontiguousarray(formulation.kept),
        penalty=float(formulation.penalty),
        thrift=formulation.thrift,
        steering=formulation.steering(instance),
        use_per_day=np.zeros(0),
        spare_levels=np.zeros(0),
        distance=optimisation.table,
        start_draws=np.repeat(possible, copies.astype(np.int64)).astype(np.int32),
        role_draws=np.repeat(in_order, instance.heads[in_order]).astype(np.int32),
        part=_PROJECTS_IN_A_PART / len(wanted) if len(wanted) > _MANY_PROJECTS else 1.0,
        sweep_work=max(1e5, min(_MOST_WORK_IN_A_SWEEP * len(wanted), optimisation.effort.work_until(1) / _SWEEPS)),
        required=np.flatnonzero(formulation.required),
        with_lags=np.intersect1d(instance.links.lags[:, :2], wanted),
        with_rivals=np.intersect1d(instance.links.rivals, wanted),
        lag_density=lag_density,
        rival_density=rival_density,
        longest=int((instance.after - instance.first).max(initial=1)),
        mean_profit=float(mean_profit),
        mean_pay=float(mean_pay),
        mean_fee=float(instance.fee.mean()),
    )


def _projects(instance: DatedInstance, roles: Records[Role]) -> Records[Project]:
    projects, seats = records(Project, len(instance.profit)), np.append(0, roles["after_seat"])
    for name, edges in (
        ("role", instance.roles.start),
        ("seat", seats[instance.roles.start]),
        ("start", instance.slips.start),
    ):
        projects[f"first_{name}"], projects[f"after_{name}"] = edges[:-1], edges[1:]
    projects["profit"], projects["split_credit"] = instance.profit, instance.split_credit
    projects["heads"], projects["claim"] = instance.seats_by_project, instance.claim
    return projects


def _starts(instance: DatedInstance, formulation: DatedFormulation, relaxation: Relaxation) -> Records[Start]:
    starts = records(Start, len(instance.possible))
    starts["project"], starts["slip"] = instance.start_project, instance.slips.items
    starts["charge"] = formulation.start_charge
    starts["margin"] = relaxation.margin - (formulation.start_charge - instance.start_charge)
    starts["first"] = instance.free.shape[1]
    np.minimum.at(starts["first"], instance.starts.items, instance.first)
    np.maximum.at(starts["after"], instance.starts.items, instance.after)
    return starts


def _roles(instance: DatedInstance) -> Records[Role]:
    roles, pins = records(Role, len(instance.heads)), instance.pins
    for name in ("load", "half_load", "may_split", "may_halve", "length", "offsets", "share", "weight"):
        roles[name] = getattr(instance, name)
    roles["split_charge"] = instance.split_charge * instance.may_split
    roles["project"], roles["heads"], roles["worth"] = (
        instance.role_project,
        instance.heads - pins.whole,
        _worth(instance),
    )
    for name, edges in (("seat", offsets(instance.heads + pins.all - pins.whole)), ("pair", instance.people.start)):
        roles[f"first_{name}"], roles[f"after_{name}"] = edges[:-1], edges[1:]
    roles["open_pair"] = np.where(instance.may_be_open, roles["after_pair"] - 1, NOBODY)
    roles["has_incumbents"][instance.pair_role[instance.is_incumbent]] = True
    roles["slot_less_start"] = (
        instance.starts.start[:-1] - instance.slips.start[instance.role_project] * instance.offsets
    )
    return roles


def _homes(instance: DatedInstance, roles: Records[Role]) -> Records[Home]:
    homes, pins = records(Home, int(roles["after_seat"].max(initial=0))), instance.pins
    homes["pin"] = NOBODY
    homes["pin"][runs(ints(roles["first_seat"]), pins.all)] = runs(instance.people.start[:-1], pins.all)
    for name in ("first_day", "after_day", "halves"):
        homes[name][np.isin(homes["pin"], pins.parts.pair)] = getattr(pins.parts, name)
    return homes


def _slots(instance: DatedInstance, listed: Listed, relaxation: Relaxation) -> Records[Slot]:
    slots = records(Slot, len(instance.first))
    edges = offsets(np.bincount(listed.slot, minlength=len(slots)))
    slots["role"], slots["start"], slots["first_day"] = instance.slot_role, instance.starts.items, instance.first_day
    slots["first"], slots["after"], slots["cost"] = instance.first, instance.after, relaxation.slots["cost"]
    slots["first_choice"], slots["after_choice"] = edges[:-1], edges[1:]
    slots["after_whole"] = edges[:-1] + np.bincount(listed.slot[listed.is_whole], minlength=len(slots))
    return slots


def _pairs(instance: DatedInstance, formulation: DatedFormulation) -> Records[Pair]:
    pairs, kept = records(Pair, len(instance.pay)), formulation.kept[:, 0]
    pairs["person"], pairs["pay"], pairs["charge"] = instance.people.items, instance.pay, formulation.pair_charge
    pairs["is_incumbent"], pairs["day_charge"] = instance.is_incumbent, instance.day_charge
    pairs["is_settled"] = settled_pairs(instance, settled_slots(instance, formulation.most.taken))
    if any(formulation.steering(instance)):
        pairs["steering"] = formulation.day_steering(instance) * instance.effort[instance.pair_role]
    pairs["first_kept"][kept], pairs["after_kept"][kept] = (
        np.searchsorted(kept, kept),
        np.searchsorted(kept, kept, "right"),
    )
    return pairs


def _could_share(instance: DatedInstance, listed: Listed) -> Flags:
    """By choice: whether the role has halves, and the person's leave allows one from its first day to its last."""
    if not instance.has_parts:
        return np.zeros(len(listed.slot), bool)
    days = instance.first_day[listed.slot], instance.after_day[listed.slot]
    return instance.may_halve[instance.slot_role[listed.slot]] & instance.absences.allow(
        instance.slot_role[listed.slot], instance.people.items[listed.pair], *days
    )


def link_densities(instance: DatedInstance) -> tuple[float, float]:
    """How far lags, and rivals, rule the problem: near 0 while a minority of projects has them, and 1 where all do."""
    projects = len(instance.profit)
    with_lags = np.bincount(instance.links.lags[:, :2].ravel(), minlength=projects) > 0
    with_many_rivals = np.bincount(instance.links.rivals.ravel(), minlength=projects) > _MANY_RIVALS
    return float(with_lags.mean() ** 4), float(with_many_rivals.mean() ** 4)


def _links_by_project(instance: DatedInstance, projects: Records[Project]) -> Records[Link]:
    """Each link twice, once for each end. It also fills in where each project's are."""
    needs, rivals, lags = instance.links
    ends = [
        np.column_stack(np.broadcast_arrays(rows[:, own], kind, rows[:, 1 - own], rows[:, 2] if rows is lags else 0))
        for rows, kinds in ((lags, (FOLLOWS, PRECEDES)), (needs, (NEEDS, NEEDED_BY)), (rivals, (RIVAL, RIVAL)))
        for own, kind in enumerate(kinds)
    ]
    table = np.concatenate(ends)
    owner, *fields = table[np.argsort(table[:, 0], kind="stable")].T
    links, edges = records(Link, len(owner)), offsets(np.bincount(owner, minlength=len(projects)))
    links["kind"], links["other"], links["weeks"] = fields
    projects["first_link"], projects["after_link"] = edges[:-1], edges[1:]
    projects["after_lag"] = edges[:-1] + np.bincount(lags[:, :2].ravel(), minlength=len(projects))
    return links


def _worth(instance: DatedInstance) -> Floats:
    """By role: one seat's share of the project's profit, in proportion to its load and its length."""
    slot = instance.starts.start[:-1]
    size = (instance.load + 1.0) * (instance.after[slot] - instance.first[slot] + 1)
    project_size = np.bincount(instance.role_project, size * instance.heads, len(instance.profit))
    worth: Floats = (instance.profit + 1)[instance.role_project] * size / project_size[instance.role_project]
    return worth


def _by_person(instance: DatedInstance, slot: Ints, pair: Ints) -> tuple[Records[PersonChoice], Ints]:
    periods = instance.free.shape[1] + 1
    lane = instance.people.items[pair].astype(np.int64) * periods
    order = np.argsort(lane + instance.first[slot], kind="stable")
    slot, pair, lane, person_choices = slot[order], pair[order], lane[order], records(PersonChoice, len(order))
    person_choices["first"], person_choices["after"], person_choices["pair"] = (
        instance.first[slot],
        instance.after[slot],
        pair,
    )
    person_choices["reach"] = np.maximum.accumulate(lane + instance.after[slot]) - lane
    person_choices["slot"], person_choices["start"] = slot, instance.starts.items[slot]
    role = instance.slot_role[slot]
    person_choices["load"] = np.where(instance.may_halve, instance.half_load, instance.load)[role]
    person_choices["project"] = instance.role_project[role]
    return person_choices, offsets(np.bincount(lane // periods, minlength=len(instance.fee)))
