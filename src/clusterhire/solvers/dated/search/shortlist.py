"""What the search reads and never changes: the agenda as records, with each slot's most promising people."""

from typing import NamedTuple

import numpy as np

from clusterhire.arrays import Array, Floats, Ints, offsets
from clusterhire.compiled import Float32, Int32, Records, borrow, inner, kernel, records
from clusterhire.solvers.dated.bounds.lagrangian import Market, Offer
from clusterhire.solvers.dated.bounds.relaxation import list_cheapest
from clusterhire.solvers.dated.instance.arrays import Agenda
from clusterhire.solvers.dated.instance.optimisation import Scheduling

_PEOPLE_FOR_A_SLOT, _CHOICES_IN_ALL = 24, 200_000  # it lists more than the first, up to the second
_APPEAL = 0.15  # a start that loses this share of a mean profit at the prices is tried 1/e as often
HOPELESS = 0.15  # and one that loses this much is not offered freed time
_FEW_CHOICES = 1000  # among so few, passing any over saves nothing


class Project:
    first_role: Int32
    after_role: Int32
    first_seat: Int32
    after_seat: Int32
    first_start: Int32
    after_start: Int32
    required: Int32
    profit: float


class Start:
    project: Int32
    slip: Int32
    charge: float
    margin: float  # at the prices


class Role:
    project: Int32
    heads: Int32
    load: Int32
    first_seat: Int32
    slot_less_start: Int32  # its slot at a start is this plus the start
    worth: Float32  # a seat's share of the project's profit


class Slot:
    first: Int32
    after: Int32
    first_choice: Int32
    after_choice: Int32


class Pair:
    person: int
    pay: float
    charge: float


class Choice:
    person: Int32
    pair: Int32
    pay: Float32
    charge: Float32
    toll: Float32


class Opening:
    """A choice, seen from its person."""

    first: Int32
    after: Int32
    reach: Int32  # the latest `after` of this one and the person's earlier ones
    load: Int32
    project: Int32
    start: Int32
    role: Int32
    pair: Int32


class Shortlist(NamedTuple):
    projects: Records[Project]
    starts: Records[Start]
    roles: Records[Role]
    slots: Records[Slot]
    pairs: Records[Pair]
    choices: Records[Choice]
    openings: Records[Opening]  # by person, and then by first period
    opening_start: Ints
    fee: Floats
    hire_charge: Floats
    distance: Floats  # empty where it is not weighed
    lottery: Array  # starts, each as often as it should be tried
    required: Ints
    longest: int  # slot, in periods
    mean_profit: float
    mean_pay: float  # of a project, with its cheapest people
    mean_fee: float


def shortlist_for(scheduling: Scheduling, market: Market) -> Shortlist:
    agenda, aim = scheduling.agenda, scheduling.aim
    projects, starts = records(Project, len(agenda.profit)), records(Start, len(agenda.possible))
    roles, slots, pairs = (
        records(Role, len(agenda.heads)),
        records(Slot, len(agenda.first)),
        records(Pair, len(agenda.pay)),
    )
    for name, edges in (
        ("role", agenda.roles.start),
        ("seat", agenda.seat_start[agenda.roles.start]),
        ("start", agenda.slips.start),
    ):
        projects[f"first_{name}"], projects[f"after_{name}"] = edges[:-1], edges[1:]
    projects["profit"], projects["required"] = agenda.profit, aim.required
    starts["project"], starts["slip"] = agenda.start_project, agenda.slips.items
    starts["charge"], starts["margin"] = aim.start_charge, market.margin - aim.start_charge
    roles["project"], roles["heads"], roles["load"] = agenda.role_project, agenda.heads, agenda.load
    roles["first_seat"], roles["worth"] = agenda.seat_start[:-1], _worth(agenda)
    roles["slot_less_start"] = agenda.starts.start[:-1] - agenda.slips.start[agenda.role_project]
    pairs["person"], pairs["pay"], pairs["charge"] = agenda.people.items, agenda.pay, aim.pair_charge
    slot, pair, toll = _promising_options(scheduling, market)
    choices, edges = records(Choice, len(pair)), offsets(np.bincount(slot, minlength=len(slots)))
    choices["pair"], choices["toll"] = pair, toll
    for name in ("person", "pay", "charge"):
        choices[name] = pairs[name][pair]
    slots["first"], slots["after"] = agenda.first, agenda.after
    slots["first_choice"], slots["after_choice"] = edges[:-1], edges[1:]

    possible = np.flatnonzero(agenda.possible)
    wanted = np.unique(agenda.start_project[possible])
    mean_profit = max(1.0, agenda.profit[wanted].sum() / max(1, len(wanted)))
    staffed = np.isin(agenda.role_project, wanted)
    mean_pay = (agenda.pay[agenda.people.start[:-1][staffed]] * agenda.heads[staffed]).sum() / max(1, len(wanted))
    loss = np.where(aim.required[agenda.start_project], 0, np.maximum(0, -starts["margin"])) / mean_profit
    hopeful = (loss[agenda.starts.items[slot]] < HOPELESS) | (len(slot) < _FEW_CHOICES)
    tickets = 1 + 15 * np.exp(-loss[possible] / _APPEAL)
    return Shortlist(
        projects,
        starts,
        roles,
        slots,
        pairs,
        choices,
        *_openings(agenda, slot[hopeful], pair[hopeful]),
        agenda.fee,
        aim.hire_charge,
        scheduling.table,
        np.repeat(possible, tickets.astype(np.int64)).astype(np.int32),
        np.flatnonzero(aim.required),
        int((agenda.after - agenda.first).max(initial=1)),
        float(mean_profit),
        float(mean_pay),
        float(agenda.fee.mean()),
    )


def _worth(agenda: Agenda) -> Floats:
    slot = agenda.starts.start[:-1]
    size = (agenda.load + 1.0) * (agenda.after[slot] - agenda.first[slot] + 1)
    whole = np.bincount(agenda.role_project, size * agenda.heads, len(agenda.profit))
    worth: Floats = (agenda.profit + 1)[agenda.role_project] * size / whole[agenda.role_project]
    return worth


def _promising_options(scheduling: Scheduling, market: Market) -> tuple[Ints, Ints, Floats]:
    """Slot, pair and toll: the cheapest at the prices, and whoever a charge favours."""
    agenda, each = scheduling.agenda, max(_PEOPLE_FOR_A_SLOT, _CHOICES_IN_ALL // max(1, len(market.slots)))
    room = offsets(np.minimum(agenda.people.sizes(), agenda.heads + each)[agenda.slot_role])
    offers = records(Offer, room[-1])
    offers["rank"] = -1
    _list_all(market, agenda.slot_role, offers, room)
    listed = np.flatnonzero(offers["rank"] >= 0)
    slot = np.searchsorted(room, listed, "right") - 1
    pair = agenda.people.start[agenda.slot_role[slot]] + offers["rank"][listed]
    on_spend = market.totals["per_spend"][0] + market.totals["budget_price"][0]
    toll = offers["cost"][listed] - on_spend * agenda.pay[pair]
    if not len(favoured := np.flatnonzero(scheduling.aim.pair_charge < 0)):
        return slot, pair, toll
    role = np.searchsorted(agenda.people.start, favoured, "right") - 1
    more = agenda.starts.positions(role)
    who = np.repeat(favoured, agenda.starts.sizes()[role])
    new = agenda.is_able(more, who)
    new &= ~np.isin(more * len(agenda.pay) + who, slot * len(agenda.pay) + pair)
    slot, pair, toll = np.append(more[new], slot), np.append(who[new], pair), np.append(np.zeros(new.sum()), toll)
    order = np.argsort(slot, kind="stable")
    return slot[order], pair[order], toll[order]


@kernel
def _list_all(market: Market, slot_role: Ints, offers: Records[Offer], room: Ints) -> None:
    _list_each(borrow(market), slot_role, offers, room)


@inner
def _list_each(market: Market, slot_role: Ints, offers: Records[Offer], room: Ints) -> None:
    for slot in range(len(slot_role)):
        list_cheapest(market, slot_role[slot], slot, offers, room[slot], room[slot + 1])


def _openings(agenda: Agenda, slot: Ints, pair: Ints) -> tuple[Records[Opening], Ints]:
    periods = agenda.free.shape[1] + 1
    lane = agenda.people.items[pair].astype(np.int64) * periods
    order = np.argsort(lane + agenda.first[slot], kind="stable")
    slot, pair, lane, openings = slot[order], pair[order], lane[order], records(Opening, len(order))
    openings["first"], openings["after"], openings["pair"] = agenda.first[slot], agenda.after[slot], pair
    openings["reach"] = np.maximum.accumulate(lane + agenda.after[slot]) - lane
    openings["role"], openings["start"] = agenda.slot_role[slot], agenda.starts.items[slot]
    openings["load"], openings["project"] = agenda.load[openings["role"]], agenda.role_project[openings["role"]]
    return openings, offsets(np.bincount(lane // periods, minlength=len(agenda.fee)))
