"""What the search reads and never changes: the instance as records, with each slot's most promising people."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints, offsets
from clusterhire.compiled import Float32, Int32, Records, borrow, inner, kernel, records
from clusterhire.solvers.dated.bounds.lagrangian import RankedPerson, Relaxation
from clusterhire.solvers.dated.bounds.subproblems import list_cheapest
from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.instance.optimisation import DatedOptimisation

_PEOPLE_FOR_A_SLOT = 24  # beyond its heads
_CHOICES_IN_ALL = 200_000  # a smaller problem lists more people for each slot, up to this total
_APPEAL = 0.15  # a start that loses this share of a mean profit at the multipliers is drawn 1/e as often
HOPELESS = 0.15  # and one that loses this much is not offered freed time
_FEW_CHOICES = 1000  # with fewer, even hopeless starts are offered freed time, since that costs little
_MANY_RIVALS = 4
FOLLOWS, PRECEDES, NEEDS, NEEDED_BY, RIVAL = range(5)


class Project:
    """A project, with its ranges of roles, seats and starts. A range runs from `first_` up to `after_`."""

    first_role: Int32
    after_role: Int32
    first_seat: Int32
    after_seat: Int32
    first_start: Int32
    after_start: Int32
    first_link: Int32
    after_lag: Int32  # its lags come first among its links
    after_link: Int32
    required: Int32
    profit: float


class Start:
    """A project with one slip."""

    project: Int32
    slip: Int32
    first: Int32  # the periods that its roles span
    after: Int32
    charge: float
    margin: float  # profit less pay, charges and time costs, at the multipliers


class Link:
    """A link as one of its two projects sees it. In a lag, the follower's slip is at least `weeks` more."""

    kind: Int32
    other: Int32
    weeks: Int32


class Role:
    """A role, or the part of one that a fixed person fills."""

    project: Int32
    heads: Int32
    load: Int32
    first_seat: Int32
    slot_less_start: Int32  # its slot at a start is this plus the start
    worth: Float32  # a seat's share of the project's profit


class Slot:
    """A role at one start: its periods, and its range of choices."""

    first: Int32
    after: Int32
    first_choice: Int32
    after_choice: Int32


class Pair:
    """A role and someone who may fill it."""

    person: int
    pay: float
    charge: float


class Choice:
    """One of a slot's most promising people."""

    person: Int32
    pair: Int32
    pay: Float32
    charge: Float32
    time_cost: Float32


class PersonChoice:
    """A choice, filed under its person, to find the work that their freed time could go to."""

    first: Int32
    after: Int32
    reach: Int32  # the latest `after` of this one and the person's earlier ones
    load: Int32
    project: Int32
    start: Int32
    role: Int32
    pair: Int32


class Shortlist(NamedTuple):
    """The instance as records for the kernels. Each slot lists only the people who look cheapest."""

    projects: Records[Project]
    starts: Records[Start]
    links: Records[Link]
    roles: Records[Role]
    slots: Records[Slot]
    pairs: Records[Pair]
    choices: Records[Choice]
    person_choices: Records[PersonChoice]  # by person, and then by first period
    person_choice_start: Ints
    fee: Floats
    hire_charge: Floats
    distance: Floats  # empty where it is not weighed
    start_draws: Array  # starts, each as often as it should be tried
    required: Ints
    with_lags: Ints  # projects that can start
    with_rivals: Ints
    lag_density: float  # these two are from `link_densities`
    rival_density: float
    longest: int  # slot, in periods
    mean_profit: float
    mean_pay: float  # of a project, with its cheapest people
    mean_fee: float


def shortlist_for(optimisation: DatedOptimisation, relaxation: Relaxation) -> Shortlist:
    instance, formulation = optimisation.instance, optimisation.formulation
    projects, starts = records(Project, len(instance.profit)), records(Start, len(instance.possible))
    roles, slots, pairs = (
        records(Role, len(instance.heads)),
        records(Slot, len(instance.first)),
        records(Pair, len(instance.pay)),
    )
    for name, edges in (
        ("role", instance.roles.start),
        ("seat", instance.seat_start[instance.roles.start]),
        ("start", instance.slips.start),
    ):
        projects[f"first_{name}"], projects[f"after_{name}"] = edges[:-1], edges[1:]
    projects["profit"], projects["required"] = instance.profit, formulation.required
    starts["project"], starts["slip"] = instance.start_project, instance.slips.items
    starts["charge"], starts["margin"] = (
        formulation.start_charge,
        relaxation.margin - (formulation.start_charge - instance.start_charge),
    )
    starts["first"] = instance.free.shape[1]
    np.minimum.at(starts["first"], instance.starts.items, instance.first)
    np.maximum.at(starts["after"], instance.starts.items, instance.after)
    roles["project"], roles["heads"], roles["load"] = instance.role_project, instance.heads, instance.load
    roles["first_seat"], roles["worth"] = instance.seat_start[:-1], _worth(instance)
    roles["slot_less_start"] = instance.starts.start[:-1] - instance.slips.start[instance.role_project]
    pairs["person"], pairs["pay"], pairs["charge"] = instance.people.items, instance.pay, formulation.pair_charge
    slot, pair, time_cost = _promising_placements(optimisation, relaxation)
    choices, edges = records(Choice, len(pair)), offsets(np.bincount(slot, minlength=len(slots)))
    choices["pair"], choices["time_cost"] = pair, time_cost
    for name in ("person", "pay", "charge"):
        choices[name] = pairs[name][pair]
    slots["first"], slots["after"] = instance.first, instance.after
    slots["first_choice"], slots["after_choice"] = edges[:-1], edges[1:]

    possible = np.flatnonzero(instance.possible)
    wanted = np.unique(instance.start_project[possible])
    mean_profit = max(1.0, instance.profit[wanted].sum() / max(1, len(wanted)))
    staffed = np.isin(instance.role_project, wanted)
    mean_pay = (instance.pay[instance.people.start[:-1][staffed]] * instance.heads[staffed]).sum() / max(1, len(wanted))
    loss = np.where(formulation.required[instance.start_project], 0, np.maximum(0, -starts["margin"])) / mean_profit
    hopeful = (loss[instance.starts.items[slot]] < HOPELESS) | (len(slot) < _FEW_CHOICES)
    copies = 1 + 15 * np.exp(-loss[possible] / _APPEAL)
    return Shortlist(
        projects,
        starts,
        _links_by_project(instance, projects),
        roles,
        slots,
        pairs,
        choices,
        *_by_person(instance, slot[hopeful], pair[hopeful]),
        instance.fee,
        formulation.hire_charge,
        optimisation.table,
        np.repeat(possible, copies.astype(np.int64)).astype(np.int32),
        np.flatnonzero(formulation.required),
        np.intersect1d(instance.links.lags[:, :2], wanted),
        np.intersect1d(instance.links.rivals, wanted),
        *link_densities(instance),
        int((instance.after - instance.first).max(initial=1)),
        float(mean_profit),
        float(mean_pay),
        float(instance.fee.mean()),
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


def _promising_placements(optimisation: DatedOptimisation, relaxation: Relaxation) -> tuple[Ints, Ints, Floats]:
    """Slot, pair and time cost: the cheapest at the multipliers, and whoever a change penalty favours."""
    instance, each = optimisation.instance, max(_PEOPLE_FOR_A_SLOT, _CHOICES_IN_ALL // max(1, len(relaxation.slots)))
    room = offsets(np.minimum(instance.people.sizes(), instance.heads + each)[instance.slot_role])
    cheapest = records(RankedPerson, room[-1])
    cheapest["rank"] = -1
    _list_all(relaxation, instance.slot_role, cheapest, room)
    listed = np.flatnonzero(cheapest["rank"] >= 0)
    slot = np.searchsorted(room, listed, "right") - 1
    pair = instance.people.start[instance.slot_role[slot]] + cheapest["rank"][listed]
    on_spend = relaxation.totals["per_spend"][0] + relaxation.totals["budget_multiplier"][0]
    time_cost = cheapest["cost"][listed] - on_spend * instance.pay[pair] - instance.pair_charge[pair]
    if not len(favoured := np.flatnonzero(optimisation.formulation.pair_charge < instance.pair_charge)):
        return slot, pair, time_cost
    role = np.searchsorted(instance.people.start, favoured, "right") - 1
    more = instance.starts.positions(role)
    who = np.repeat(favoured, instance.starts.sizes()[role])
    new = instance.is_able(more, who)
    new &= ~np.isin(more * len(instance.pay) + who, slot * len(instance.pay) + pair)
    slot, pair, time_cost = (
        np.append(more[new], slot),
        np.append(who[new], pair),
        np.append(np.zeros(new.sum()), time_cost),
    )
    order = np.argsort(slot, kind="stable")
    return slot[order], pair[order], time_cost[order]


@kernel
def _list_all(relaxation: Relaxation, slot_role: Ints, cheapest: Records[RankedPerson], room: Ints) -> None:
    _list_each(borrow(relaxation), slot_role, cheapest, room)


@inner
def _list_each(relaxation: Relaxation, slot_role: Ints, cheapest: Records[RankedPerson], room: Ints) -> None:
    for slot in range(len(slot_role)):
        list_cheapest(relaxation, slot_role[slot], slot, cheapest, room[slot], room[slot + 1])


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
    person_choices["role"], person_choices["start"] = instance.slot_role[slot], instance.starts.items[slot]
    person_choices["load"], person_choices["project"] = (
        instance.load[person_choices["role"]],
        instance.role_project[person_choices["role"]],
    )
    return person_choices, offsets(np.bincount(lane // periods, minlength=len(instance.fee)))
